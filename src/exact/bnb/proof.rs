//! The accounts of a proof: what has been dropped, and so what bound stands.

use super::node::Limits;
use super::scout::Scout;
use crate::plan::BnbStatistics;
use crate::problem::Problem;
use crate::run::Run;

pub(super) struct Proof<'a> {
    pub run: &'a Run<'a>,
    pub scout: Scout<'a>,
    pub statistics: BnbStatistics,
    /// The lowest bound of any part that was dropped, or priced exactly.
    least_dropped: f64,
    /// Every objective is a whole multiple of this, if it is not 0.
    grain: f64,
    /// No feasible plan's objective is as high as this.
    ceiling: f64,
}

impl<'a> Proof<'a> {
    pub fn new(run: &'a Run<'a>, scout: Scout<'a>) -> Self {
        Self {
            run,
            scout,
            statistics: BnbStatistics::default(),
            least_dropped: f64::INFINITY,
            grain: grain(run.problem),
            ceiling: ceiling(run.problem),
        }
    }

    pub fn limits(&self) -> Limits {
        let (incumbent, cutoff) = (self.run.incumbent(), self.run.cutoff());
        // A bound just above the next possible objective down rules that one out too.
        let by_grain = if self.is_on_grain(incumbent) { incumbent - 0.99 * self.grain } else { f64::INFINITY };
        Limits { incumbent, cutoff: cutoff.min(by_grain).min(self.ceiling) }
    }

    pub fn drop_part(&mut self, bound: f64) {
        self.least_dropped = self.least_dropped.min(bound);
    }

    /// Reports a bound on all that the root has not dropped.
    pub fn publish_root(&mut self, bound: f64) {
        let bound = bound.max(self.statistics.root_bound.unwrap_or(0.0));
        self.statistics.root_bound = Some(bound.min(self.run.incumbent())).filter(|bound| bound.is_finite());
        self.publish(bound);
    }

    /// Reports the bound, given that on the parts that are still open.
    pub fn publish(&self, open_bound: f64) {
        let mut bound = open_bound.min(self.least_dropped);
        if self.is_on_grain(bound) {
            bound = (bound / self.grain - 0.005).ceil() * self.grain;
        }
        let bound = if bound >= self.ceiling { f64::INFINITY } else { bound };
        // It is not capped by the best plan, so that a bound above that shows up as a contradiction.
        self.run.raise_bound(bound);
        self.run.statistics(|statistics| statistics.bnb = Some(self.statistics.clone()));
    }

    /// Whether the grain is coarse enough to be seen at this size.
    fn is_on_grain(&self, value: f64) -> bool {
        value.abs() < 1e9 * self.grain
    }
}

/// Whole numbers of customers at nodes, with no queues, travel a whole number of ticks.
fn grain(problem: &Problem) -> f64 {
    let demand = &problem.demand;
    let is_whole = problem.queues.is_none()
        && demand.streets.is_empty()
        && demand.approach == 0.0
        && demand.points.iter().all(|point| point.1.fract() == 0.0);
    if is_whole { problem.tick_time } else { 0.0 }
}

/// Nobody travels further than all edges together, or stays longer than `max_wait`.
fn ceiling(problem: &Problem) -> f64 {
    let longest_trip = problem.network.links.iter().map(|link| link.length as f64).sum::<f64>() * problem.tick_time;
    let max_wait = problem.queues.as_ref().and_then(|queues| queues.max_wait).filter(|_| problem.demand.total > 0.0);
    max_wait.map_or(f64::INFINITY, |max_wait| 2.0 * problem.demand.total * (longest_trip + max_wait))
}
