//! What each site's facility costs at each load, once servers and money have prices.

use std::collections::HashMap;

use rayon::prelude::*;

use super::ShadowPrices;
use crate::model::{Model, Site};

/// A table has at least the first number of cells, and at most the second.
const CELLS: [usize; 2] = [32, 2048];
/// Within those limits, all the tables together price about this many queues.
const MOST_QUEUES: usize = 50_000;
/// Two sums of the same rates can differ by this share, so a load is taken to be that much less than it seems.
const ROUNDING: f64 = 1e-12;

/// The [cost of a facility](ShadowPrices::of_facility) for every site. It never falls as the load grows.
pub(crate) struct Curves<'a> {
    model: &'a Model,
    prices: ShadowPrices,
    /// Sites with the same limits and the same service rate share a curve.
    pub kinds: Vec<Curve>,
    pub kind_of: Vec<usize>,
}

/// The cost of a facility by its load, without anything that its site is charged for opening.
pub(crate) struct Curve {
    /// No feasible plan gives it a higher load. It is negative if the site can never open.
    pub limit: f64,
    cells_per_load: f64,
    /// The cost at the start of each cell.
    costs: Vec<f64>,
    /// The corners of a convex function that is nowhere above the cost, and the slope that leads to each.
    hull: Vec<Corner>,
}

#[derive(Clone, Copy)]
struct Corner {
    load: f64,
    cost: f64,
    slope: f64,
}

impl<'a> Curves<'a> {
    pub fn new(model: &'a Model, prices: ShadowPrices) -> Self {
        let (examples, kind_of) = model.kinds_of_sites();
        let cells = (MOST_QUEUES / (examples.len() * model.calendar.periods.len())).clamp(CELLS[0], CELLS[1]);
        let cells = if model.queues.is_some() { cells } else { 1 };
        let curve = |&site: &Site| {
            Curve::new(highest_load(model, site), cells, |load| {
                prices.of_facility(model, site, load) - prices.of_site(model, site)
            })
        };
        let kinds = examples.par_iter().map(curve).collect();
        Self { model, prices, kinds, kind_of }
    }

    #[inline]
    pub fn of(&self, site: Site) -> &Curve {
        &self.kinds[self.kind_of[site]]
    }

    /// The curve of a site at a load within its limit, worked out afresh and not read from the table.
    #[inline]
    pub fn exactly(&self, site: Site, load: f64) -> f64 {
        let load = (load - ROUNDING * self.model.demand.total).max(0.0);
        self.prices.of_facility(self.model, site, load) - self.prices.of_site(self.model, site)
    }

    /// What it costs to open a site, at these prices.
    #[inline]
    pub fn opening(&self, site: Site) -> f64 {
        self.model.sites[site].cost + self.prices.of_site(self.model, site)
    }

    pub fn refund(&self) -> f64 {
        self.prices.refund(self.model)
    }
}

impl Model {
    /// One site for each different choice of limits and service rate, and for each site the position of its own among those.
    pub(crate) fn kinds_of_sites(&self) -> (Vec<Site>, Vec<usize>) {
        let (mut numbers, mut examples) = (HashMap::new(), Vec::new());
        let kind = |site: Site| {
            let rules = self.sites[site];
            let limits = (rules.staffing.min, rules.staffing.max, rules.capacity.to_bits());
            *numbers.entry((limits, rules.service_rate.map(f64::to_bits))).or_insert_with(|| {
                examples.push(site);
                examples.len() - 1
            })
        };
        let kind_of = self.sites.all().map(kind).collect();
        (examples, kind_of)
    }

    /// For each site, the [limit](Curve::limit) of its load.
    pub(crate) fn highest_loads(&self) -> Vec<f64> {
        let (examples, kind_of) = self.kinds_of_sites();
        let limits: Vec<f64> = examples.into_iter().map(|site| highest_load(self, site)).collect();
        kind_of.into_iter().map(|kind| limits[kind]).collect()
    }
}

/// A load that is a shade above the highest that a site can take.
fn highest_load(model: &Model, site: Site) -> f64 {
    let (room, slack) = (model.possible_staffing(site).max, ROUNDING * model.demand.total);
    let is_too_slow = model.queues.as_ref().is_some_and(|queues| model.queues_at(queues, site).service_is_too_slow());
    let fits = |load: f64| model.queues.is_none() || model.least_servers(site, load * model.calendar.peak()) <= room;
    let (mut low, mut high) = (0.0, model.most_arrivals(site).min(model.demand.total));
    if is_too_slow || !fits(low) {
        return -1.0;
    }
    while !fits(high) && high - low > 0.1 * slack {
        let middle = f64::midpoint(low, high);
        *if fits(middle) { &mut low } else { &mut high } = middle;
    }
    high + 0.5 * slack
}

impl Curve {
    fn new(limit: f64, cells: usize, cost: impl Fn(f64) -> f64) -> Self {
        let width = limit.max(0.0) / cells as f64;
        let costs: Vec<f64> = (0..cells).map(|cell| cost(cell as f64 * width * (1.0 - 1e-9))).collect();
        // Throughout a cell the cost is at least that at its start, so the hull passes under the far end of each step.
        let mut hull = vec![Corner { load: 0.0, cost: costs[0], slope: 0.0 }];
        for (cell, &cost) in costs.iter().enumerate().filter(|_| width > 0.0) {
            let load = if cell + 1 == cells { limit } else { (cell + 1) as f64 * width };
            let from = |last: &Corner| (cost - last.cost) / (load - last.load);
            while hull.len() > 1 && hull.last().is_some_and(|last| from(last) <= last.slope) {
                hull.pop();
            }
            hull.push(Corner { load, cost, slope: from(&hull[hull.len() - 1]).max(0.0) });
        }
        Self { limit, cells_per_load: if width > 0.0 { width.recip() } else { 0.0 }, costs, hull }
    }

    /// A quick lower bound on the cost at a load.
    #[inline]
    pub fn floor(&self, load: f64) -> f64 {
        self.costs[((load * self.cells_per_load) as usize).min(self.costs.len() - 1)]
    }

    /// About the cost at a load within the limit. It proves nothing.
    #[inline]
    pub fn estimate(&self, load: f64) -> f64 {
        let position = load * self.cells_per_load;
        match self.costs.get(position as usize..position as usize + 2) {
            Some(&[start, end]) => start + (end - start) * position.fract(),
            _ => self.costs[self.costs.len() - 1],
        }
    }

    /// The corner up to which the hull rises by no more than `slope`, which must not be negative.
    #[inline]
    fn corner(&self, slope: f64) -> Corner {
        self.hull[self.hull.partition_point(|corner| corner.slope <= slope).max(1) - 1]
    }

    /// The load up to which each further customer costs no more than `slope`, by the hull.
    #[inline]
    pub fn reach(&self, slope: f64) -> f64 {
        self.corner(slope).load
    }

    /// A lower bound on `cost - slope * load`, over all the loads within the limit.
    #[inline]
    pub fn least_below(&self, slope: f64) -> f64 {
        let Corner { load, cost, .. } = self.corner(slope);
        cost - slope * load
    }

    /// The slope of the hull just beyond a load.
    #[inline]
    pub fn slope_at(&self, load: f64) -> f64 {
        self.hull[self.hull.partition_point(|corner| corner.load <= load).min(self.hull.len() - 1)].slope
    }
}
