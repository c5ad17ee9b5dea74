//! Demand as a finite list of clients, each with its nearest sites in order.

use super::segments;
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::relax::contract::Context;
use crate::model::{Place, Ranker, Sampling, Shortlists, Site};

#[derive(Default)]
pub(crate) struct Clients {
    pub rates: Vec<f64>,
    /// Where each client's entries end.
    ends: Vec<usize>,
    sites: Vec<Site>,
    /// The mean cost of a trip, finite and rising along each client's entries.
    costs: Vec<f64>,
    /// For each client, the least cost of a site that it does not list; infinite if it may use no other.
    pub beyond: Vec<f64>,
    /// Whether each client goes, whole, to its first open site. If not, only some division of the
    /// clients among the open sites is known to have a plan's loads and no more than its travel.
    pub is_ordered: bool,
}

/// How streets become clients.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cutting {
    /// Exact segments if there are few enough, and otherwise as many samples as fit.
    Finest,
    /// Samples that cut each street into this many pieces. The first clients are the vertices with demand, in order.
    Samples(usize),
}

impl Clients {
    /// With `depth` sites on each list. None if the time ran out.
    pub(super) fn new(context: Context<'_>, depth: usize, cutting: Cutting) -> Option<Self> {
        let (model, tuning) = (context.model, &context.tuning.assignment);
        let lists = Shortlists::new(&model.travel, context.reach, depth, || context.stop.is_due())?;
        match cutting {
            Cutting::Samples(pieces) => Self::sampled(context, &lists, Sampling::even(&model.demand, pieces)),
            Cutting::Finest if segments::fit(model, &lists, tuning.most_segment_entries / depth) => {
                let mut clients = Self { is_ordered: true, ..Self::default() };
                segments::cut(model, &lists, context.stop)?
                    .for_each(|(rate, entries)| clients.push(&lists, rate, entries));
                Some(clients)
            }
            Cutting::Finest => {
                context.probe.took(Path::SampledStreets);
                let room = (tuning.most_entries / depth).saturating_sub(model.travel.vertices());
                let (demand, streets) = (&model.demand, model.demand.streets.len());
                let sampling = match model.objective.tariff.rules.far_cost {
                    Some(_) => Sampling::nearest(demand, room.min(tuning.cuts_with_far_cost * streets)),
                    None => {
                        Sampling::even(demand, (1 + room.checked_div(streets).unwrap_or(0)).min(tuning.most_pieces))
                    }
                };
                Self::sampled(context, &lists, sampling)
            }
        }
    }

    fn sampled(Context { model, stop, .. }: Context<'_>, lists: &Shortlists, sampling: Sampling<'_>) -> Option<Self> {
        // Without queues nothing is lost by sending each sample, whole, to its nearest site.
        let mut clients = Self { is_ordered: model.queues.is_none(), ..Self::default() };
        let mut ranker = Ranker::new(lists);
        let (trips, at_vertices) =
            (model.trips(), model.demand.vertices().into_iter().map(|vertex| sampling.at(vertex)));
        for sample in at_vertices.chain(sampling.inside_streets()) {
            if stop.is_due() {
                return None;
            }
            let own_rate = if let Place::Vertex(vertex) = sample.place { model.demand.at_vertex[vertex] } else { 0.0 };
            let entries =
                ranker.at(sample.place).iter().map(|&(site, ticks)| (site, trips.sample(ticks, sample.spread)));
            clients.push(lists, own_rate + sample.rate, entries);
        }
        Some(clients)
    }

    /// `entries` are drawn from `lists`, best first, and may end with sites whose cost is infinite.
    fn push(&mut self, lists: &Shortlists, rate: f64, entries: impl Iterator<Item = (Site, f64)>) {
        let first = self.sites.len();
        for (site, cost) in entries.take_while(|entry| entry.1.is_finite()) {
            self.sites.push(site);
            self.costs.push(cost);
        }
        let is_cut_short = lists.may_go_on(self.sites.len() - first);
        self.beyond.push(self.costs.last().copied().filter(|_| is_cut_short).unwrap_or(f64::INFINITY));
        self.rates.push(rate);
        self.ends.push(self.sites.len());
    }

    pub fn len(&self) -> usize {
        self.rates.len()
    }

    /// A client's sites, best first, and their costs.
    #[inline]
    pub fn entries(&self, client: usize) -> (&[Site], &[f64]) {
        let range = client.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[client];
        (&self.sites[range.clone()], &self.costs[range])
    }

    /// The cost of the site at `place` on a client's list, or of its last.
    pub fn cost_at(&self, client: usize, place: usize) -> f64 {
        let costs = self.entries(client).1;
        costs.get(place).or(costs.last()).copied().unwrap_or(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::bnb::Tuning;
    use crate::model::{Flows, Reach};
    use crate::testing::{Shape, no_stop, random_model, random_sites};

    #[test]
    fn segments_give_a_plans_exact_flows_and_samples_no_more_than_its_travel() {
        for seed in 0..500 {
            let model = &random_model(seed, Shape::MEDIUM);
            let (open, reach) = (random_sites(model, seed), &Reach::new(model, || false));
            let context = Context { model, reach, stop: &no_stop(), tuning: &Tuning::default(), probe: &() };
            let expected = Flows::of(model, &open);
            let flows = |cutting| {
                let clients = Clients::new(context, model.sites.len() - open.len() + 1, cutting).unwrap();
                let mut flows =
                    Flows { travel: model.objective.approach, arrivals: vec![0.0; open.len()], ..Flows::default() };
                for (client, rate) in clients.rates.iter().enumerate() {
                    let (sites, costs) = clients.entries(client);
                    let first = sites.iter().position(|site| open.contains(site)).unwrap();
                    flows.travel += rate * costs[first];
                    flows.arrivals[open.iter().position(|&site| site == sites[first]).unwrap()] += rate;
                }
                flows
            };
            let exact = flows(Cutting::Finest);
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
