//! Bounding one part of the search, and dividing it if it survives.

use std::sync::Arc;

use super::markets::Markets;
use super::relaxation::{Prices, Relaxation, tune};
use super::volume::Volume;
use crate::exact::fixings::{Fixings, Opening};
use crate::problem::Site;
use crate::run::Stop;

/// The plans that agree with some fixings.
#[derive(Clone)]
pub(super) struct Node {
    pub fixings: Fixings,
    pub bound: f64,
    /// Where its ascent starts.
    pub prices: Arc<Prices>,
}

/// What the search is measured against.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// The best plan's objective; infinite if there is none.
    pub incumbent: f64,
    /// A part whose bound reaches this is dropped.
    pub cutoff: f64,
}

/// What became of a node. Every plan of it is in a child, is `sites`, or is no better than `least_dropped`.
pub(super) struct Explored {
    pub children: Vec<Node>,
    pub least_dropped: f64,
    /// The facility set that the relaxation suggests, or the only one left.
    pub sites: Option<Vec<Site>>,
    pub steps: u64,
    pub work: u64,
}

/// A node's ascent, leg by leg.
pub(super) struct Ascent<'a> {
    relaxation: &'a Relaxation<'a>,
    pub volume: Volume<'a>,
    pub fixings: Fixings,
    /// On the plans that agree with `fixings`.
    pub bound: f64,
    pub least_dropped: f64,
}

impl<'a> Ascent<'a> {
    pub fn new(relaxation: &'a Relaxation<'a>, node: &Node, markets: Markets) -> Self {
        Self {
            relaxation,
            volume: Volume::new(relaxation, Prices::clone(&node.prices), markets),
            fixings: node.fixings.clone(),
            bound: node.bound,
            least_dropped: f64::INFINITY,
        }
    }

    /// Whether there is still a choice of plans that could be worth finding.
    pub fn is_open(&self, limits: Limits) -> bool {
        self.bound < limits.cutoff && !self.fixings.is_contradictory() && self.fixings.only_set().is_none()
    }

    /// Climbs, and fixes what the bound then allows. The node must be open.
    pub fn leg(&mut self, steps: u32, limits: Limits, stop: &Stop) {
        self.volume.climb(&self.fixings, steps, limits.incumbent, limits.cutoff, stop);
        self.bound = if self.relaxation.lacks_servers(&self.volume.markets, &self.fixings) {
            f64::INFINITY
        } else {
            self.bound.max(self.volume.best.bound)
        };
        if self.bound < limits.cutoff {
            self.least_dropped = self.least_dropped.min(self.volume.best.fix(&mut self.fixings, limits.cutoff));
        }
    }

    pub fn suggestion(&self) -> Vec<Site> {
        self.fixings.completed_by(|site| self.volume.openness[site])
    }

    /// Branches on the site that the relaxation is least sure of. Also gives back the working memory.
    pub fn finish(self, limits: Limits) -> (Explored, Markets) {
        let mut explored = Explored {
            children: Vec::new(),
            least_dropped: self.least_dropped,
            sites: None,
            steps: self.volume.steps,
            work: self.volume.work,
        };
        if self.bound >= limits.cutoff {
            explored.least_dropped = explored.least_dropped.min(self.bound);
        } else if !self.fixings.is_contradictory() {
            explored.sites = Some(self.fixings.only_set().unwrap_or_else(|| self.suggestion()));
        }
        let doubt = |site: Site| {
            let openness = self.volume.openness[site];
            openness * (tune("DOUBT", 1.2) - openness)
        };
        if let Some(site) = self
            .fixings
            .sites(Opening::Free)
            .max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)))
            .filter(|_| self.is_open(limits))
        {
            let (prices, best) = (Arc::new(self.volume.prices), &self.volume.best);
            let sides = [
                (Opening::Closed, best.bound_if_closed(site)),
                (Opening::Open, best.bound_if_open(&self.fixings, site)),
            ];
            explored.children = sides
                .map(|(opening, bound)| Node {
                    fixings: self.fixings.with(site, opening),
                    bound: bound.max(self.bound),
                    prices: prices.clone(),
                })
                .to_vec();
        }
        (explored, self.volume.markets)
    }
}

/// Goes on with a node for as long as it looks like reaching the cutoff soon.
pub(super) fn explore(
    relaxation: &Relaxation<'_>,
    node: &Node,
    limits: Limits,
    markets: &mut Markets,
    stop: &Stop,
) -> Explored {
    let mut ascent = Ascent::new(relaxation, node, std::mem::take(markets));
    ascent.volume.boldness = tune("NBOLD", 0.3);
    let mut before = f64::NEG_INFINITY;
    for _ in 0..tune("LEGS", 8.0) as usize {
        if !ascent.is_open(limits) {
            break;
        }
        ascent.leg(tune("LEG", 20.0) as u32, limits, stop);
        let bound = ascent.volume.best.bound;
        if (bound - before) * tune("AHEAD", 4.0) < limits.cutoff - bound || stop.is_due() {
            break;
        }
        before = bound;
    }
    let explored;
    (explored, *markets) = ascent.finish(limits);
    explored
}
