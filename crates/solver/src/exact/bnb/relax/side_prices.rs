//! Multipliers for the side constraints: the groups, the distances from earlier plans, and the sites' part of a budget.
//!
//! Each is an inequality `sum a_j y_j <= b` over the open sites. For any multiplier `mu >= 0`, a plan that meets it has
//! `mu (sum a_j y_j - b) <= 0`. So a bound stays valid if each site is charged `mu a_j` more, and `mu b` is given back.
//! For example, if a district must keep a site and none of its sites is worth opening, each is paid a bonus that is just
//! enough for the best of them to open.
//!
//! The multipliers are fitted afresh to the sites' values at every step, one inequality at a time. Each goes half way
//! between the values at which the last site that it needs changes sides and the next one would, as in Wedelin (1995),
//! "An algorithm for large scale 0-1 integer programming with application to airline crew scheduling".

use super::rounding::ROUNDING;
use crate::exact::fixings::{Fixings, Opening};
use crate::model::{Inequality, Site};

/// The inequalities are gone through at most this many times.
const MOST_PASSES: usize = 8;

#[derive(Clone, Default)]
pub(super) struct SidePrices {
    /// What each free site is charged for opening. It is empty if nothing is.
    charges: Vec<f64>,
    /// What the bound gives back, with an allowance for rounding.
    pub refund: f64,
    /// The multiplier of each side constraint. It is empty if there are none.
    pub multipliers: Vec<f64>,
}

/// An inequality over the free sites that can open.
struct Row {
    terms: Vec<(Site, f64)>,
    limit: f64,
    multiplier: f64,
}

impl SidePrices {
    /// Prices that suit sites whose `values` are what opening them adds to a bound.
    pub fn new(fixings: &Fixings, values: &[f64]) -> Self {
        let is_choice = |site: Site| fixings.of(site) == Opening::Free && values[site].is_finite();
        let row = |Inequality { terms, limit }: &Inequality| Row {
            terms: terms.iter().copied().filter(|term| is_choice(term.0)).collect(),
            limit: terms
                .iter()
                .filter(|term| fixings.of(term.0) == Opening::Open)
                .fold(*limit, |left, term| left - term.1),
            multiplier: 0.0,
        };
        let mut rows: Vec<Row> = fixings.inequalities().map(row).collect();
        if rows.is_empty() {
            return Self::default();
        }
        // The number of sites needs no price, as the selection keeps to it. But it shifts which sites are worth opening.
        let mut counts = [(1.0, fixings.most_to_open()), (-1.0, fixings.fewest_to_open())].map(|(sign, count)| {
            row(&Inequality {
                terms: fixings.sites(Opening::Free).map(|site| (site, sign)).collect(),
                limit: sign * count as f64,
            })
        });
        let (mut adjusted, mut turns) = (values.to_vec(), Vec::new());
        for _ in 0..MOST_PASSES {
            counts.iter_mut().for_each(|row| row.fit(&mut adjusted, &mut turns));
            if rows.iter().all(|row| row.is_settled(&adjusted)) {
                break;
            }
            rows.iter_mut().for_each(|row| row.fit(&mut adjusted, &mut turns));
        }
        let multipliers = rows.iter().map(|row| row.multiplier).collect();
        let mut prices = Self { charges: vec![0.0; values.len()], refund: 0.0, multipliers };
        for Row { terms, limit, multiplier } in rows.iter().filter(|row| row.multiplier > 0.0) {
            terms.iter().for_each(|&(site, weight)| prices.charges[site] += multiplier * weight);
            let size = terms.iter().fold(limit.abs(), |size, term| size + term.1.abs());
            prices.refund += multiplier * (limit + ROUNDING * size);
        }
        prices
    }

    #[inline]
    pub fn charge(&self, site: Site) -> f64 {
        self.charges.get(site.index()).copied().unwrap_or(0.0)
    }
}

impl Row {
    /// By how much the sites whose value is negative pass the limit.
    fn excess(&self, values: &[f64]) -> f64 {
        self.terms.iter().filter(|term| values[term.0] < 0.0).fold(-self.limit, |sum, term| sum + term.1)
    }

    /// Whether it is met, and has no slack if it has a price.
    fn is_settled(&self, values: &[f64]) -> bool {
        let excess = self.excess(values);
        excess == 0.0 || excess < 0.0 && self.multiplier == 0.0
    }

    /// Sets the multiplier so that the sites whose value is then negative just meet the inequality, and puts it into the
    /// `values`. `turns` is working memory.
    fn fit(&mut self, values: &mut [f64], turns: &mut Vec<(f64, f64)>) {
        self.terms.iter().for_each(|&(site, weight)| values[site] -= self.multiplier * weight);
        let mut excess = self.excess(values);
        self.multiplier = 0.0;
        if excess <= 0.0 {
            return;
        }
        // For each site that adds to the excess: the multiplier at which it changes sides, and what that takes off.
        let wrong = self.terms.iter().filter(|&&(site, weight)| (values[site] < 0.0) == (weight > 0.0));
        turns.clear();
        turns.extend(wrong.map(|&(site, weight)| ((values[site] / weight).abs(), weight.abs())));
        turns.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (at, &(turn, weight)) in turns.iter().enumerate() {
            (self.multiplier, excess) = (turn, excess - weight);
            if excess == 0.0 {
                self.multiplier = turns.get(at + 1).map_or(turn * (1.0 + 1e-6), |next| turn.midpoint(next.0));
            }
            if excess <= 0.0 {
                break;
            }
        }
        self.terms.iter().for_each(|&(site, weight)| values[site] += self.multiplier * weight);
    }
}
