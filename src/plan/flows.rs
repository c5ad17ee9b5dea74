//! Where the customers go once the open sites are known.

use crate::problem::{Near, Problem, Site, Vertex};
use crate::queue::Staffing;

/// The travel and the arrival rates that a facility set brings about.
#[derive(Clone, Debug, Default)]
pub(crate) struct Flows {
    /// Customer-time spent travelling per unit of time.
    pub travel: f64,
    /// The arrival rate (`gamma`) at each open site.
    pub arrivals: Vec<f64>,
}

impl Flows {
    /// The flows to `open`, with arrival rates in the same order.
    pub fn of(problem: &Problem, open: &[Site]) -> Self {
        let nearest = problem.nearest(open);
        let mut slots = vec![0; problem.sites.len()];
        open.iter().enumerate().for_each(|(slot, &site)| slots[site] = slot);
        Self::given(problem, open.len(), |vertex| nearest[vertex], |site| slots[site])
    }

    /// The flows to `count` sites, given each vertex's nearest and each site's place among the arrival rates.
    #[inline]
    pub fn given(
        problem: &Problem,
        count: usize,
        nearest: impl Fn(Vertex) -> Near,
        slot: impl Fn(Site) -> usize,
    ) -> Self {
        let (mut ticks, mut arrivals) = (problem.demand.approach, vec![0.0; count]);
        for &(vertex, rate) in &problem.demand.points {
            let near = nearest(vertex);
            ticks += rate * near.distance as f64;
            arrivals[slot(near.site)] += rate;
        }
        for street in &problem.demand.streets {
            let (from, to) = (nearest(street.from), nearest(street.to));
            let split = street.split(from.distance, to.distance);
            ticks += split.travel;
            arrivals[slot(from.site)] += split.from;
            arrivals[slot(to.site)] += split.to;
        }
        Self { travel: ticks * problem.tick_time, arrivals }
    }

    /// Each of `open` as the allocation of servers sees it.
    pub fn facilities(&self, problem: &Problem, open: &[Site]) -> Vec<(f64, Staffing)> {
        self.arrivals.iter().zip(open).map(|(&rate, &site)| (rate, problem.sites[site].staffing)).collect()
    }
}
