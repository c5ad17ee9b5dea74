//! The Lagrangian of one node, in which each zone has a multiplier in place of the rule that it goes to one site.
//!
//! ```text
//! L   = constant - refund + sum lambda_i + min { sum of v_j over the open sites }
//! v_j = f_j + min over sets S of  curve_j(load of S) - sum over S of (lambda_i - c_ij)
//! ```
//!
//! A plan's own sets are among those choices, and its multipliers cancel, so `L` is no more than its objective. A zone
//! with one site left has no multiplier, and is in every set of that site.

use super::knapsack::{Item, Knapsack, Set};
use crate::exact::assignments::Domain;
use crate::exact::bnb::relax::Selection;
use crate::exact::fixings::Opening;
use crate::model::{Curves, Site, Zones};

/// The bound gives up this share of the sizes of its terms, for their rounding errors.
const ROUNDING: f64 = 1e-12;

pub(super) struct Lagrangian<'a> {
    zones: &'a Zones<'a>,
    curves: &'a Curves<'a>,
    /// The zones that have a choice, and for each site, those that may go to it with the cost of that.
    pub undecided: Vec<u32>,
    offers: Vec<Vec<(u32, f64)>>,
    /// The part of the bound that no multiplier changes.
    base: f64,
    pub knapsacks: Vec<Knapsack>,
    sets: [Vec<Set>; 2],
    /// The sites that the last evaluation chose, with its bound.
    pub selection: Selection,
    pub work: u64,
}

impl<'a> Lagrangian<'a> {
    pub fn new(zones: &'a Zones<'a>, curves: &'a Curves<'a>) -> Self {
        let sites = zones.model.sites.len();
        let (offers, knapsacks) = (vec![Vec::new(); sites], (0..sites).map(|_| Knapsack::default()).collect());
        let (undecided, sets, selection) = Default::default();
        Self { zones, curves, undecided, offers, base: 0.0, knapsacks, sets, selection, work: 0 }
    }

    /// Turns to a domain that has been propagated.
    pub fn turn_to(&mut self, domain: &Domain) {
        self.offers.iter_mut().for_each(Vec::clear);
        self.knapsacks.iter_mut().for_each(|knapsack| knapsack.certain = 0.0);
        self.undecided.clear();
        self.base = self.zones.model.objective.constant();
        for zone in 0..self.zones.len() {
            if let Some(site) = domain.pairs.only_site_of(zone) {
                self.knapsacks[site].certain += self.zones.rates[zone];
                self.base += self.zones.cost(zone, site);
            } else {
                self.undecided.push(zone as u32);
                domain
                    .pairs
                    .sites_of(zone)
                    .for_each(|site| self.offers[site].push((zone as u32, self.zones.cost(zone, site))));
            }
        }
        self.work += 8 * domain.pairs.len() as u64;
    }

    /// Evaluates it at some multipliers, and returns the bound. Only the knapsacks of the chosen sites are searched.
    pub fn evaluate(&mut self, domain: &Domain, multipliers: &[f64]) -> f64 {
        let (curves, rates) = (self.curves, &self.zones.rates);
        let mut values = vec![f64::INFINITY; self.offers.len()];
        let of_zones = self.undecided.iter().map(|&zone| multipliers[zone as usize]);
        let mut size = self.base + curves.refund() + of_zones.clone().map(f64::abs).sum::<f64>();
        for site in domain.fixings.live() {
            let knapsack = &mut self.knapsacks[site];
            let item = |&(zone, cost): &(u32, f64)| Item {
                zone,
                rate: rates[zone as usize],
                profit: multipliers[zone as usize] - cost,
            };
            knapsack.items.clear();
            knapsack.items.extend(self.offers[site].iter().map(item).filter(|item| item.profit > 0.0));
            knapsack.bound(curves, site);
            values[site] = curves.opening(site) + knapsack.value;
            size += curves.opening(site) + knapsack.items.iter().map(|item| item.profit).sum::<f64>();
            self.work += (10 + self.offers[site].len() + 12 * knapsack.items.len()) as u64;
        }
        let base = self.base - curves.refund() + of_zones.sum::<f64>() - ROUNDING * size;
        loop {
            self.selection = Selection::new(&domain.fixings, base, values.clone());
            let mut has_risen = false;
            for &site in &self.selection.chosen {
                let knapsack = &mut self.knapsacks[site];
                if !knapsack.is_searched {
                    self.work += 8 * knapsack.search(curves, site, &mut self.sets);
                    has_risen |= knapsack.value > knapsack.by_slope;
                    values[site] = curves.opening(site) + knapsack.value;
                }
            }
            if !has_risen {
                return self.selection.bound;
            }
        }
    }

    /// Each pair of a zone and a site in the last evaluation's solution, apart from the zones with one site left.
    pub fn taken(&self) -> impl Iterator<Item = (usize, Site)> + '_ {
        let of_site = |&site: &Site| self.knapsacks[site].taken.iter().map(move |&zone| (zone as usize, site));
        self.selection.chosen.iter().flat_map(of_site)
    }

    /// Takes from a domain the sites and the pairs with which the last evaluation would reach `cutoff`. It must have been
    /// made at these `multipliers`. Returns the least bound so dropped.
    pub fn fix(&self, domain: &mut Domain, multipliers: &[f64], cutoff: f64) -> f64 {
        let if_open = |site: Site| match domain.fixings.of(site) {
            Opening::Free => self.selection.sides(site)[1].1,
            _ => self.selection.bound,
        };
        let if_open: Vec<f64> = self.zones.model.sites.all().map(if_open).collect();
        let mut least_dropped = f64::INFINITY;
        let mut is_dropped = |bound: f64| {
            least_dropped = least_dropped.min(if bound >= cutoff { bound } else { f64::INFINITY });
            bound >= cutoff
        };
        for zone in self.undecided.iter().map(|&zone| zone as usize) {
            let mut needed_by = None;
            domain.pairs.retain(zone, |site| {
                let (knapsack, profit) = (&self.knapsacks[site], multipliers[zone] - self.zones.cost(zone, site));
                let margin = knapsack.margin(&Item { zone: 0, rate: self.zones.rates[zone], profit });
                // The factor allows for rounding, as the bound's own allowance does not cover these terms.
                let by_slope = |loss: f64| knapsack.by_slope - knapsack.value + loss * (1.0 - 1e-9);
                if margin > 0.0
                    && domain.fixings.of(site) == Opening::Open
                    && is_dropped(if_open[site] + by_slope(margin))
                {
                    needed_by = Some(site);
                }
                !is_dropped(if_open[site] + by_slope(-margin).max(-profit * (1.0 - 1e-9)).max(0.0))
            });
            needed_by.into_iter().for_each(|only| domain.pairs.retain(zone, |site| site == only));
        }
        least_dropped.min(self.selection.fix(&mut domain.fixings, cutoff))
    }
}
