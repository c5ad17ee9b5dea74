//! Demand as a finite list of clients, each with its nearest sites in order.

use std::ops::Range;

use super::prices::Home;
use super::segments;
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::relax::contract::Context;
use crate::model::{Evaluation, Model, Place, Ranker, Sampling, Shortlists, Site};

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
    /// What the finest cutting would be, if these are rougher.
    pub(super) finer: Option<Finer>,
    pub(super) homes: Vec<Home>,
    /// For each vertex, a client that is at it or next to it, if there is one.
    pub(super) at_vertex: Vec<u32>,
}

/// How streets become clients.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cutting {
    /// Exact segments if there are few enough, and otherwise as many samples as fit.
    Finest,
    /// Exact segments if there are very few, and otherwise one sample at each vertex.
    Quickest,
    /// Samples that cut each street into this many pieces. The first clients are the vertices with demand, in order.
    Samples(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Finer {
    Segments,
    Samples,
}

impl Clients {
    /// With `depth` sites on each list. None if the time ran out.
    pub(super) fn new(context: Context<'_>, depth: usize, cutting: Cutting) -> Option<Self> {
        let (model, tuning) = (context.model, &context.tuning.assignment);
        let lists = Shortlists::new(&model.travel, context.reach, depth, || context.stop.is_due())?;
        let fit = |entries: usize| model.demand.streets.is_empty() || segments::fit(model, &lists, entries / depth);
        match cutting {
            Cutting::Samples(pieces) => Self::sampled(context, &lists, Sampling::even(&model.demand, pieces)),
            Cutting::Quickest if fit(tuning.quick_entries.min(tuning.most_segment_entries)) => {
                segments::cut(context, &lists)
            }
            Cutting::Quickest => {
                let finer = Some(if fit(tuning.most_segment_entries) { Finer::Segments } else { Finer::Samples });
                Some(Self { finer, ..Self::sampled(context, &lists, Sampling::even(&model.demand, 1))? })
            }
            Cutting::Finest if fit(tuning.most_segment_entries) => segments::cut(context, &lists),
            Cutting::Finest => {
                context.probe.took(Path::SampledStreets);
                let room = (tuning.usual_entries / depth).saturating_sub(model.travel.vertices());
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
        let mut clients = Self::empty(model, model.queues.is_none());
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
            clients.push(lists, (sample.place.into(), own_rate + sample.rate), entries);
            if let Place::Vertex(vertex) = sample.place {
                clients.at_vertex[vertex] = clients.len() as u32 - 1;
            }
        }
        Some(clients)
    }

    pub(super) fn empty(model: &Model, is_ordered: bool) -> Self {
        Self { is_ordered, at_vertex: vec![u32::MAX; model.travel.vertices()], ..Self::default() }
    }

    /// `entries` are drawn from `lists`, best first, and may end with sites whose cost is infinite.
    pub(super) fn push(
        &mut self,
        lists: &Shortlists,
        (home, rate): (Home, f64),
        entries: impl Iterator<Item = (Site, f64)>,
    ) {
        let first = self.sites.len();
        for (site, cost) in entries.take_while(|entry| entry.1.is_finite()) {
            self.sites.push(site);
            self.costs.push(cost);
        }
        let is_cut_short = lists.may_go_on(self.sites.len() - first);
        self.beyond.push(self.costs.last().copied().filter(|_| is_cut_short).unwrap_or(f64::INFINITY));
        self.rates.push(rate);
        self.homes.push(home);
        self.ends.push(self.sites.len());
    }

    /// Adds demand to a client that has the same sites in the same order. Its costs become the means over both.
    pub(super) fn merge(&mut self, client: usize, rate: f64, costs: impl Iterator<Item = f64>) {
        self.rates[client] += rate;
        let (range, share) = (self.range(client), rate / self.rates[client]);
        let own = &mut self.costs[range];
        own.iter_mut().zip(costs).for_each(|(mean, cost)| *mean = (1.0 - share) * *mean + share * cost);
        if let Some(&last) = own.last().filter(|_| self.beyond[client].is_finite()) {
            self.beyond[client] = last;
        }
    }

    /// By how much the clients make the trips of a plan cheaper than they are. Infinite without a plan.
    pub(super) fn understatement(&self, model: &Model, plan: Option<&Evaluation>) -> f64 {
        let Some(plan) = plan else { return f64::INFINITY };
        let mut opens = vec![false; model.sites.len()];
        plan.sites.iter().for_each(|&site| opens[site] = true);
        let mut nearest = None;
        let mut trip = |client: usize| {
            let (sites, costs) = self.entries(client);
            let listed = sites.iter().position(|&site| opens[site]).map(|first| costs[first]);
            listed.unwrap_or_else(|| {
                let near = nearest.get_or_insert_with(|| model.travel.nearest(&plan.sites))[self.homes[client].ends[0]];
                model.trips().sample(near.distance as f64, 0.0)
            })
        };
        let sampled: f64 = (0..self.len()).map(|client| self.rates[client] * trip(client)).sum();
        plan.terms.travel + plan.terms.far - model.objective.approach - sampled
    }

    /// The entries of all the lists.
    pub fn size(&self) -> usize {
        self.sites.len()
    }

    #[inline]
    fn range(&self, client: usize) -> Range<usize> {
        client.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[client]
    }

    pub fn len(&self) -> usize {
        self.rates.len()
    }

    /// A client's sites, best first, and their costs.
    #[inline]
    pub fn entries(&self, client: usize) -> (&[Site], &[f64]) {
        (&self.sites[self.range(client)], &self.costs[self.range(client)])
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
