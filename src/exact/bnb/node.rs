//! Bounding one part of the search, and dividing it if it survives.

use std::sync::Arc;

use super::selection::Selection;
use crate::exact::fixings::{Fixings, Opening};
use crate::problem::Site;
use crate::run::Stop;

/// A node gets at most this many legs of ascent.
const MOST_LEGS: usize = 8;
/// It is divided once this many more legs like its last would not reach the cutoff.
const LEGS_AHEAD: f64 = 4.0;

/// A relaxation whose bound can be raised by adjusting its multipliers.
pub(crate) trait Bounding: Sync {
    type Prices: Send + Sync;
    type Climb<'a>: Climb<Prices = Self::Prices>
    where
        Self: 'a;

    fn climb_from(&self, node: &Node<Self::Prices>, limits: Limits) -> Self::Climb<'_>;

    /// About the memory that one waiting node takes.
    fn node_bytes(&self) -> usize;
}

/// An adjustment of multipliers in progress.
pub(crate) trait Climb {
    type Prices;

    /// Adjusts them for a while, and returns a bound on the plans that agree with `fixings`, which must leave a choice.
    fn leg(&mut self, fixings: &Fixings, limits: Limits, stop: &Stop) -> f64;

    fn standing(&self) -> &Standing;

    /// The search branches on the free site for which this is highest.
    fn doubt(&self, site: Site) -> f64;

    fn into_prices(self) -> Self::Prices;
}

/// What a climb has to show after a leg.
#[derive(Default)]
pub(crate) struct Standing {
    pub selection: Selection,
    /// How far each site is open in the relaxation.
    pub openness: Vec<f64>,
    /// Evaluations of the relaxation so far.
    pub steps: u64,
    /// List entries read, or their equivalent: a measure of time that is the same on every run.
    pub work: u64,
}

/// The plans that agree with some fixings.
pub(crate) struct Node<P> {
    pub fixings: Fixings,
    pub bound: f64,
    /// Where its climb starts.
    pub prices: Arc<P>,
}

/// What the search is measured against.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// The best plan's objective; infinite if there is none.
    pub incumbent: f64,
    /// A part whose bound reaches this is dropped.
    pub cutoff: f64,
}

impl Limits {
    /// How far `bound` has to rise; a guess if there is no plan.
    pub fn room_above(self, bound: f64) -> f64 {
        if self.incumbent.is_finite() { self.incumbent - bound } else { 0.1 * bound.abs() }
    }
}

/// `scale`, if it can be divided by.
pub(super) fn usable(scale: f64, otherwise: f64) -> f64 {
    if scale > 0.0 && scale.is_normal() { scale } else { otherwise }
}

/// What became of a node. Every plan of it is in a child, is no better than `least_dropped`, or, if there are no children, is `sites`.
pub(super) struct Explored<P> {
    pub children: Vec<Node<P>>,
    pub least_dropped: f64,
    /// The facility set that the relaxation suggests, or the only one left.
    pub sites: Option<Vec<Site>>,
    pub steps: u64,
    pub work: u64,
}

/// A node being bounded, leg by leg.
pub(super) struct Ascent<C> {
    pub climb: C,
    pub fixings: Fixings,
    /// On the plans that agree with `fixings`.
    pub bound: f64,
    pub least_dropped: f64,
}

impl<C: Climb> Ascent<C> {
    pub fn new(climb: C, fixings: Fixings, bound: f64) -> Self {
        Self { climb, fixings, bound, least_dropped: f64::INFINITY }
    }

    /// Whether there is still a choice of plans that could be worth finding.
    pub fn is_open(&self, limits: Limits) -> bool {
        self.bound < limits.cutoff && !self.fixings.is_contradictory() && self.fixings.only_set().is_none()
    }

    /// Climbs, and fixes what the bound then allows. Returns the leg's own bound. The node must be open.
    pub fn leg(&mut self, limits: Limits, stop: &Stop) -> f64 {
        let bound = self.climb.leg(&self.fixings, limits, stop);
        self.bound = self.bound.max(bound);
        if self.bound < limits.cutoff {
            self.least_dropped =
                self.least_dropped.min(self.climb.standing().selection.fix(&mut self.fixings, limits.cutoff));
        }
        bound
    }

    pub fn suggestion(&self) -> Vec<Site> {
        self.fixings.completed_by(|site| self.climb.standing().openness[site])
    }

    /// Divides what is left, by opening and closing one site.
    pub fn finish(self, limits: Limits) -> Explored<C::Prices> {
        let Standing { selection, steps, work, .. } = self.climb.standing();
        let mut explored = Explored {
            children: Vec::new(),
            least_dropped: self.least_dropped,
            sites: None,
            steps: *steps,
            work: *work,
        };
        if self.bound >= limits.cutoff {
            explored.least_dropped = explored.least_dropped.min(self.bound);
        } else if !self.fixings.is_contradictory() {
            explored.sites = Some(self.fixings.only_set().unwrap_or_else(|| self.suggestion()));
        }
        if let Some(site) = self
            .fixings
            .sites(Opening::Free)
            .max_by(|&a, &b| self.climb.doubt(a).total_cmp(&self.climb.doubt(b)))
            .filter(|_| self.is_open(limits))
        {
            let sides = [
                (Opening::Closed, selection.bound_if_closed(site)),
                (Opening::Open, selection.bound_if_open(&self.fixings, site)),
            ];
            let prices = Arc::new(self.climb.into_prices());
            explored.children = sides
                .map(|(opening, bound)| Node {
                    fixings: self.fixings.with(site, opening),
                    bound: bound.max(self.bound),
                    prices: prices.clone(),
                })
                .into();
        }
        explored
    }
}

/// Goes on with a node for as long as it looks like reaching the cutoff soon.
pub(super) fn explore<B: Bounding>(
    bounding: &B,
    node: &Node<B::Prices>,
    limits: Limits,
    stop: &Stop,
) -> Explored<B::Prices> {
    let mut ascent = Ascent::new(bounding.climb_from(node, limits), node.fixings.clone(), node.bound);
    let mut before = f64::NEG_INFINITY;
    for _ in 0..MOST_LEGS {
        if !ascent.is_open(limits) {
            break;
        }
        let bound = ascent.leg(limits, stop);
        if (bound - before) * LEGS_AHEAD < limits.cutoff - bound || stop.is_due() {
            break;
        }
        before = bound;
    }
    ascent.finish(limits)
}
