//! How demand is cut into clients.

use super::segments;
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::relax::clients::{Clients, Finer};
use crate::exact::bnb::relax::contract::Context;
use crate::model::assumptions::{Declaration, declare};
use crate::model::{Patch, Place, Ranker, Sampling, Shortlists};

/// With a `far_cost` and no patches, a street is cut at this many places on average. A sample pays that cost only if all its customers
/// are far, which leaves a gap in proportion to the length of a piece, and not to its square.
const CUTS_WITH_FAR_COST: usize = 24;
/// Exact segments are [ordered](Clients::is_ordered): each goes whole to the first open site on its list. That lets
/// demand with the same ranking be merged, and lets a site count on the clients that have no better one.
const SEGMENTS: Declaration = declare! {
    "the cutting of demand into exact segments",
    needs: [ClosestAssignment],
    // A list ends before a forbidden trip, and a segment's cost includes its share of far trips.
    models: [ForbiddenTrips, FarCost],
    ignores: [
        RequiredSites, FacilityRange, SiteCosts, Queues, ServerSupply, ServerCost, StaffingLimits, QueueStandards,
        Periods, Groups, Budget, Capacities, SiteRates, Distance, LongestTrip,
    ],
    declines: [PlannedAssignment],
};

/// How streets become clients. Under a `max_trip`, the first two add [patches](Patch) to their samples. If neither
/// time nor loads count, the patches are all the clients.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cutting {
    /// Exact segments if there are few enough, and otherwise as many samples as fit.
    Finest,
    /// Exact segments if there are very few, and otherwise one sample at each vertex.
    Quickest,
    /// Samples that cut each street into this many pieces. The first clients are the vertices with demand, in order.
    Samples(usize),
}

impl Cutting {
    /// Cuts the demand into clients that each list `depth` sites. Returns none if the time ran out.
    pub fn clients(self, context: Context<'_>, depth: usize) -> Option<Clients> {
        let (model, tuning) = (context.model, &context.tuning.assignment);
        let patches = || {
            let is_of_use = !matches!(self, Self::Samples(_)) && !model.travel.has_gaps();
            is_of_use.then(|| context.reach.patches(|| context.stop.is_due())).flatten()
        };
        let is_all_that_counts = model.objective.trip_cost.per_tick == 0.0 && !model.loads_matter();
        if let Some(patches) = is_all_that_counts.then(patches).flatten() {
            context.probe.took(Path::PatchesAlone);
            let mut clients = Clients::empty(model, true);
            clients.add_patches(model, patches);
            return Some(clients);
        }
        let lists = Shortlists::new(&model.travel, context.reach, depth, || context.stop.is_due())?;
        let fit = |entries: usize| {
            SEGMENTS.applies_to(model)
                && (model.demand.streets.is_empty() || segments::fit(model, &lists, entries / depth))
        };
        match self {
            Self::Samples(pieces) => sampled(context, &lists, Sampling::even(&model.demand, pieces), None),
            Self::Quickest if fit(tuning.quick_entries.min(tuning.most_segment_entries)) => {
                segments::cut(context, &lists)
            }
            Self::Quickest => {
                let finer = if fit(tuning.most_segment_entries) { Finer::Segments } else { Finer::Samples };
                Some(sampled(context, &lists, Sampling::even(&model.demand, 1), patches())?.rougher_than(finer))
            }
            Self::Finest if fit(tuning.most_segment_entries) => segments::cut(context, &lists),
            Self::Finest => {
                context.probe.took(Path::SampledStreets);
                let room = (tuning.usual_entries / depth).saturating_sub(model.travel.vertices());
                let (demand, streets) = (&model.demand, model.demand.streets.len());
                let sampling = match model.objective.trip_cost.rules.far_cost {
                    Some(_) if patches().is_none() => Sampling::nearest(demand, room.min(CUTS_WITH_FAR_COST * streets)),
                    _ => Sampling::even(demand, (1 + room.checked_div(streets).unwrap_or(0)).min(tuning.most_pieces)),
                };
                sampled(context, &lists, sampling, patches())
            }
        }
    }
}

/// The samples, followed by the `patches` if there are any. Those then charge exactly for the far trips, so the samples
/// must not.
fn sampled(
    Context { model, stop, probe, .. }: Context<'_>,
    lists: &Shortlists,
    sampling: Sampling<'_>,
    patches: Option<&[Patch]>,
) -> Option<Clients> {
    let is_never_far = patches.is_some() && model.objective.trip_cost.rules.far_cost.is_some();
    // Where loads do not matter, nothing is lost by sending each sample, whole, to its nearest site.
    let mut clients = Clients::empty(model, !model.loads_matter());
    let mut ranker = Ranker::new(lists);
    let (trips, at_vertices) = (model.trips(), model.demand.vertices().into_iter().map(|vertex| sampling.at(vertex)));
    for sample in at_vertices.chain(sampling.inside_streets()) {
        if stop.is_due() {
            return None;
        }
        let own_rate = if let Place::Vertex(vertex) = sample.place { model.demand.at_vertex[vertex] } else { 0.0 };
        let spread = if is_never_far { f64::INFINITY } else { sample.spread };
        let entries = ranker.at(sample.place).iter().map(|&(site, ticks)| (site, trips.sample(ticks, spread)));
        clients.push(lists, (sample.place.into(), own_rate + sample.rate), entries);
        if let Place::Vertex(vertex) = sample.place {
            clients.at_vertex[vertex] = clients.len() as u32 - 1;
        }
    }
    if let Some(patches) = patches {
        probe.took(Path::PatchesBesideSamples);
        clients.add_patches(model, patches);
    }
    Some(clients)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::bnb::Tuning;
    use crate::model::{Flows, Reach};
    use crate::run::Stop;
    use crate::testing::{Shape, random_model, random_sites};

    #[test]
    fn segments_give_a_plans_exact_flows_and_samples_no_more_than_its_travel() {
        for seed in 0..500 {
            let model = &random_model(seed, Shape::MEDIUM);
            let (open, reach) = (random_sites(model, seed), &Reach::new(model, || false));
            let context = Context { model, reach, stop: &Stop::never(), tuning: &Tuning::default(), probe: &() };
            let expected = Flows::of(model, &open);
            let flows = |cutting: Cutting| {
                let clients = cutting.clients(context, model.sites.len() - open.len() + 1).unwrap();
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
