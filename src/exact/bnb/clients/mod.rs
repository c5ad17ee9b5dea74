//! Demand as a finite list of clients, each with its nearest sites in order.

mod samples;
mod segments;
mod shortlists;

use crate::problem::reach::Reach;
use crate::problem::{Problem, Site};
use crate::run::Stop;
use shortlists::Shortlists;

/// The most list entries over all clients, at 12 bytes each.
pub(super) const MAX_ENTRIES: usize = 16_000_000;
/// Beyond this many entries, exact segments make the bound too slow to be worth their exactness.
const MAX_SEGMENT_ENTRIES: usize = 8_000_000;

#[derive(Default)]
pub(super) struct Clients {
    pub rates: Vec<f64>,
    /// Where each client's entries end.
    ends: Vec<usize>,
    sites: Vec<Site>,
    /// Mean travel time, rising along each client's entries. A site that is not listed is no nearer than the last.
    costs: Vec<f64>,
    /// Whether each client goes, whole, to its first open site. If not, only some division of the
    /// clients among the open sites is known to have a plan's loads and no more than its travel.
    pub is_ordered: bool,
}

/// How streets become clients.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cutting {
    /// Exact segments if there are few enough, and otherwise samples.
    Best,
    /// Samples that cut each street into this many pieces. The first clients are the vertices with demand, in order.
    Samples(usize),
}

impl Clients {
    /// None if the time ran out.
    pub fn new(problem: &Problem, reach: &Reach<'_>, depth: usize, cutting: Cutting, stop: &Stop) -> Option<Self> {
        let lists = Shortlists::new(problem, reach, depth, stop)?;
        let pieces = match cutting {
            Cutting::Samples(pieces) => pieces,
            Cutting::Best if segments::fit(problem, &lists, MAX_SEGMENT_ENTRIES / depth) => {
                return segments::cut(problem, &lists, stop);
            }
            Cutting::Best => (MAX_ENTRIES / depth)
                .saturating_sub(problem.ids.len())
                .checked_div(problem.demand.streets.len())
                .map_or(1, |more| 1 + more.min(3)),
        };
        samples::take(problem, &lists, pieces, stop)
    }

    fn push(&mut self, rate: f64, entries: impl Iterator<Item = (Site, f64)>) {
        for (site, cost) in entries {
            self.sites.push(site);
            self.costs.push(cost);
        }
        self.rates.push(rate);
        self.ends.push(self.sites.len());
    }

    pub fn len(&self) -> usize {
        self.rates.len()
    }

    #[inline]
    pub fn entries(&self, client: usize) -> (&[Site], &[f64]) {
        let range = client.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[client];
        (&self.sites[range.clone()], &self.costs[range])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::Flows;
    use crate::testing::{Shape, no_stop, random_problem, random_sites};

    #[test]
    fn segments_give_a_plans_exact_flows_and_samples_no_more_than_its_travel() {
        for seed in 0..500 {
            let problem = random_problem(seed, Shape::MEDIUM);
            let (open, reach) = (random_sites(&problem, seed), Reach::new(&problem, || false));
            let expected = Flows::of(&problem, &open);
            let flows = |cutting| {
                let clients =
                    Clients::new(&problem, &reach, problem.sites.len() - open.len() + 1, cutting, &no_stop()).unwrap();
                let mut flows =
                    Flows { travel: problem.demand.approach * problem.tick_time, arrivals: vec![0.0; open.len()] };
                for (client, rate) in clients.rates.iter().enumerate() {
                    let (sites, costs) = clients.entries(client);
                    let first = sites.iter().position(|site| open.contains(site)).unwrap();
                    flows.travel += rate * costs[first];
                    flows.arrivals[open.iter().position(|&site| site == sites[first]).unwrap()] += rate;
                }
                flows
            };
            let exact = flows(Cutting::Best);
            assert!((exact.travel - expected.travel).abs() <= 1e-12 * expected.travel, "seed {seed}");
            assert!(
                exact.arrivals.iter().zip(&expected.arrivals).all(|(ours, theirs)| (ours - theirs).abs() < 1e-10),
                "seed {seed}"
            );
            let [coarse, fine] = [1, 64].map(|pieces| flows(Cutting::Samples(pieces)).travel);
            assert!(
                coarse <= fine * (1.0 + 1e-12)
                    && fine <= expected.travel * (1.0 + 1e-12)
                    && fine >= expected.travel * 0.999,
                "seed {seed}"
            );
        }
    }
}
