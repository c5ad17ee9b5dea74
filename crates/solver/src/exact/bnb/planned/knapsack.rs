//! One site's best choice of zones: a knapsack whose cost is a curve of its load.
//!
//! Give each customer a price `g`, the *slope*. Then `curve(load) - profits` is at least
//! `min (curve(a) - g a)`, less the margin `profit - g rate` of every zone for which that is positive. A set of zones is
//! worth more than that bound by at least the margins of the zones in which it differs from those. So only the zones
//! with small margins need to be tried both ways, which is the core of Pisinger (1997).

use crate::model::{Curves, Site};

/// The search ends once it has so many sets that no other dominates, and settles for a bound.
const MOST_SETS: usize = 400;

/// A zone whose multiplier is above the cost of its trips to the site, by its `profit`.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub zone: u32,
    pub rate: f64,
    pub profit: f64,
}

#[derive(Default)]
pub(super) struct Knapsack {
    pub items: Vec<Item>,
    /// The load of the zones that have no other site left.
    pub certain: f64,
    pub slope: f64,
    /// The bound by that slope, on the curve less the profits.
    pub by_slope: f64,
    /// The best bound so far. It is the least value itself if the search has run to its end.
    pub value: f64,
    pub is_searched: bool,
    /// The zones of the best set that the search found.
    pub taken: Vec<u32>,
}

/// A set of zones. It differs from those with positive margins in the items whose bits are set in `flips`.
#[derive(Clone, Copy)]
pub(super) struct Set {
    load: f64,
    profit: f64,
    /// The margins that it forgoes.
    loss: f64,
    flips: u64,
}

impl Knapsack {
    /// Chooses the slope at which the most profitable customers meet the curve, and bounds the value by it.
    pub fn bound(&mut self, curves: &Curves<'_>, site: Site) {
        let curve = curves.of(site);
        self.items.sort_unstable_by(|a, b| (b.profit / b.rate).total_cmp(&(a.profit / a.rate)));
        let (mut load, mut last_in, mut first_out) = (self.certain, f64::INFINITY, 0.0);
        for item in &self.items {
            let ratio = item.profit / item.rate;
            let reach = curve.reach(ratio);
            if load + item.rate > reach {
                (first_out, last_in) = (ratio, if load < reach { ratio } else { last_in });
                break;
            }
            (load, last_in) = (load + item.rate, ratio);
        }
        self.slope = curve.slope_at(load).min(last_in).max(first_out);
        let margins: f64 = self.items.iter().map(|item| self.margin(item).max(0.0)).sum();
        let least = curve.least_below(self.slope) + self.slope * self.certain - margins;
        // A steep slope makes large terms that cancel, so the allowance for rounding goes by their size.
        self.by_slope =
            if self.certain > curve.limit { f64::INFINITY } else { least - 1e-13 * self.slope * curve.limit };
        (self.value, self.is_searched) = (self.by_slope, false);
    }

    #[inline]
    pub fn margin(&self, item: &Item) -> f64 {
        item.profit - self.slope * item.rate
    }

    /// Finds the best set, by a dynamic program over the items in the order of their margins. Returns its work.
    pub fn search(&mut self, curves: &Curves<'_>, site: Site, [sets, merged]: &mut [Vec<Set>; 2]) -> u64 {
        let (curve, slope) = (curves.of(site), self.slope);
        let margin = |item: &Item| item.profit - slope * item.rate;
        self.items.sort_unstable_by(|a, b| margin(a).abs().total_cmp(&margin(b).abs()));
        let mut first = Set { load: self.certain, profit: 0.0, loss: 0.0, flips: 0 };
        for item in self.items.iter().filter(|item| margin(item) > 0.0) {
            (first.load, first.profit) = (first.load + item.rate, first.profit + item.profit);
        }
        let (mut best, mut work, mut untried) = ((f64::INFINITY, 0), self.items.len(), f64::INFINITY);
        let consider = |set: &Set, best: &mut (f64, u64)| {
            if set.load <= curve.limit && curve.floor(set.load) - set.profit < best.0 {
                let value = curves.exactly(site, set.load) - set.profit;
                *best = if value < best.0 { (value, set.flips) } else { *best };
            }
        };
        consider(&first, &mut best);
        sets.clear();
        sets.push(first);
        for (place, item) in self.items.iter().enumerate() {
            let (loss, sign) = (margin(item).abs(), if margin(item) > 0.0 { -1.0 } else { 1.0 });
            // Every later item loses at least as much as this one, so these are the sets that can still gain.
            let room = best.0 - self.by_slope - loss;
            sets.retain(|set| set.loss < room);
            if sets.is_empty() || sets.len() > MOST_SETS || place == u64::BITS as usize {
                untried = sets.iter().map(|set| self.by_slope + set.loss + loss).fold(untried, f64::min);
                break;
            }
            let flipped = |set: &Set| Set {
                load: set.load + sign * item.rate,
                profit: set.profit + sign * item.profit,
                loss: set.loss + loss,
                flips: set.flips | 1 << place,
            };
            let (mut old, mut new) = (sets.iter().copied().peekable(), sets.iter().map(flipped).peekable());
            merged.clear();
            while let Some(set) =
                old.next_if(|set| new.peek().is_none_or(|new| set.load <= new.load)).or_else(|| new.next())
            {
                // A set with more load and no more profit than another can never do better.
                if merged.last().is_none_or(|last| set.profit > last.profit) {
                    if set.flips >> place == 1 {
                        consider(&set, &mut best);
                    }
                    merged.push(set);
                }
            }
            work += merged.len();
            std::mem::swap(sets, merged);
        }
        let is_taken = |&(place, item): &(usize, &Item)| {
            (margin(item) > 0.0) != (best.1.checked_shr(place as u32).unwrap_or(0) & 1 == 1)
        };
        self.taken.clear();
        self.taken.extend(self.items.iter().enumerate().filter(is_taken).map(|(_, item)| item.zone));
        (self.value, self.is_searched) = (best.0.min(untried).max(self.by_slope), true);
        work as u64
    }
}
