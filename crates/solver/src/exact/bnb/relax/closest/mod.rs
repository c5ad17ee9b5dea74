//! The closest-assignment relaxation: the assignment relaxation, with customers' own choice priced in.
//!
//! With long queues and short trips, the assignment relaxation gives one huge facility nearly
//! everybody, and opens the others almost empty. Customers would not pass an open site like that.
//!
//! # The Lagrangian
//!
//! Demand is a [`lattice`] of transitions. A transition `c` has a rate `r_c` and a trip cost `t_c`. Its customers have
//! passed the set of sites `S`, and come to site `j`. Let `z_S` be whether all of `S` is closed, and `x_c`
//! whether the transition ends at its site. Every plan has, for the transition from `S` to `T = S + j`,
//!
//! ```text
//! z_T = z_S - x_c      and      z_T <= 1 - y_j
//! ```
//!
//! with `z = 1` for the empty set, and `z = 0` for a set that cannot be closed. The equation gets the multiplier
//! `r_c p_c`, the transition's price, and the inequality gets `r_c eta_c >= 0`. Prices are kept such that every `z`
//! drops out: what the transitions to a set pay, less their `eta`, is what the transitions from it are paid. So each is
//! its `eta`, plus a share of the prices further on, plus its own `delta` less the mean `delta` of the transitions to
//! its set.
//!
//! ```text
//! L = constant + (sum of r_c p_c from the empty set) - sum r_c eta_c - (nu - s) C + min { sum of v_j over the open sites }
//! v_j = f_j + sum r_c eta_c + min over k, and x in [0, 1], of  Q_k(sum r_c x_c) + nu k - sum r_c (p_c - t_c) x_c
//! ```
//!
//! The sums in `v_j` are over the transitions at `j`, and the transition from the empty set has `x_c = 1`. The inner
//! minimum is the same [`subproblem`](super::subproblem) as in the assignment relaxation, with other margins.
//!
//! # Why it is a bound
//!
//! A plan's own `x` and `z` give its loads and its travel exactly, and meet every constraint. With `eta >= 0` its
//! Lagrangian cost is therefore at most its objective. Customers who are followed no further go *elsewhere*, and pay
//! for their next trip and for the lowest slope in use, which is no more than any site's bound would charge them.
//! The multipliers follow the gradient of a smoothed Lagrangian, but the bound is never smoothed.
//!
//! # Models
//!
//! It supports models with queues or capacities. Without either, the objective alone sends everyone to their closest site.
//! `docs/methods/closest-assignment.md` explains it at more length.
//!
//! # Sources
//!
//! Closest assignment is constraint (9) of Golabi, Izbirak and Arkat (2018), here in its form without
//! a big M. Wang, Batta and Rump (2002), "Algorithms for a facility location problem with stochastic
//! customer demand and immobile servers", is the same question with one server at each site. The
//! steps are those of Kingma and Ba (2015), "Adam: a method for stochastic optimization".

mod adam;
mod gathering;
mod keys;
mod lagrangian;
mod lattice;
mod offers;
mod smoothing;

use std::sync::Arc;

use adam::{Adam, Annealing};
use keys::Keys;
use lagrangian::{Lagrangian, Multipliers};

use super::contract::{Context, Limits, Obstacle, Relaxation, Report, Start};
use super::prices::Prices;
use super::subproblem::Subproblems;
use crate::exact::bnb::step::{Kind, Shortcoming};
use crate::exact::fixings::Fixings;
use crate::model::assumptions::{Declaration, declare};
use crate::model::{Model, Site};

/// No lattice is begun on a network with more vertices and streets than this, however few of them have demand.
const MOST_PLACES: usize = 200_000;
/// The depth and the headroom double when a root stalls with more than this share of the customers followed no further.
const TOLERATED_DEPARTURES: f64 = 0.01;

pub(crate) struct ClosestAssignment<'a> {
    lagrangian: Lagrangian<'a>,
    /// The number of transitions at the root.
    transitions: usize,
    /// Whether a lattice that follows customers further is likely to fit.
    can_deepen: bool,
}

impl<'a> Relaxation<'a> for ClosestAssignment<'a> {
    const KIND: Kind = Kind::ClosestAssignment;
    const DECLARATION: Declaration = declare! {
        "the closest-assignment relaxation",
        // The subproblems have their own declarations.
        needs: [ClosestAssignment, EverybodyServed, ConvexQueueCost],
        models: [
            RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost, Queues, ServerSupply, ServerCost,
            StaffingLimits, QueueStandards, Periods, Groups, Budget, Capacities, SiteRates, Distance,
        ],
        ignores: [],
        declines: [LongestTrip, PlannedAssignment],
    };
    type Multipliers = Multipliers;
    type Ascent = Adam;

    fn is_practical(model: &Model) -> bool {
        model.loads_matter() && model.demand.total > 0.0 && model.size() <= MOST_PLACES
    }

    fn at_root(context: Context<'a>, start: &Start) -> Option<(Self, Adam)> {
        let (tuning, keys) = (&context.tuning.closest, Keys::new(context.model.sites.len()));
        let prices = start.prices.clone().or_else(|| Prices::first(context, start))?;
        let scales = prices.scales;
        let doublings = start.refinement.doublings;
        let depth = (tuning.least_depth << doublings, tuning.headroom * f64::from(1 << doublings) * scales.unit);
        let (lattice, net) = gathering::gather(context, (&start.fixings, &keys), |home| prices.at(home), depth)?;
        let delta: Vec<f32> = net.iter().map(|net| (net / scales.unit) as f32).collect();
        let first =
            Multipliers { eta: vec![0.0; delta.len()], lattice: Arc::new(lattice), delta, server: prices.server };
        let first = first.under(&start.fixings, &keys).0;
        let transitions = first.delta.len();
        log::debug!("{transitions} transitions between {} sets", first.lattice.sets);
        let subproblems = Subproblems::new(context, scales, start.guide.as_ref(), tuning.slope_bits)?;
        let lagrangian = Lagrangian { context, keys, scales, subproblems };
        let adam = Adam::new(
            &lagrangian,
            first,
            Annealing::at_root(tuning.root_steps_per_round),
            start.limits.gap_above(start.to_beat),
        );
        let can_deepen = doublings < tuning.most_doublings && 4 * transitions <= tuning.most_transitions;
        Some((Self { lagrangian, transitions, can_deepen }, adam))
    }

    fn resume(&self, multipliers: &Multipliers, fixings: &Fixings, gap: f64) -> Adam {
        let keys = &self.lagrangian.keys;
        Adam::new(&self.lagrangian, multipliers.under(fixings, keys).0, Annealing::BELOW_ROOT, gap)
    }

    fn ascend(&self, adam: &mut Adam, fixings: &Fixings, limits: Limits) -> f64 {
        adam.round(&self.lagrangian, fixings, limits)
    }

    fn report(adam: &Adam) -> &Report {
        &adam.report
    }

    fn obstacle(&self, adam: &Adam, _: f64, has_stalled: bool) -> Option<Obstacle> {
        let is_too_shallow = adam.departed > TOLERATED_DEPARTURES;
        (has_stalled && self.can_deepen && is_too_shallow).then_some(Obstacle::TooCoarse(Shortcoming::ShortLists))
    }

    /// Branches on a site that is about half open, and prefers one with many servers. Once the large facilities are
    /// placed, the rule that nobody passes an open site starts to bind the small ones.
    fn branching_score(adam: &Adam, site: Site) -> f64 {
        let openness = adam.report.openness[site];
        openness * (1.0 - openness) * adam.smoothed.servers_at(site).max(1.0)
    }

    fn multipliers(&self, adam: Adam) -> Multipliers {
        adam.into_multipliers(&self.lagrangian)
    }

    fn bytes(&self, Multipliers { lattice, delta, eta, .. }: &Multipliers) -> usize {
        size_of_val(&lattice.transitions[..]) + size_of_val(&delta[..]) + size_of_val(&eta[..])
    }

    fn clients(&self) -> usize {
        self.transitions
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Input, QueueRules, Vertex};
    use crate::testing::road;

    #[test]
    fn a_large_network_is_not_supported_however_little_of_it_has_demand() {
        let is_supported = |nodes: usize| {
            let mut input = Input::new(road(nodes, |at| f64::from(at == 0)), (0..50).map(Vertex), 2);
            input.queues = Some(QueueRules::plain(4, 1.0));
            ClosestAssignment::supports(&Model::new(input).unwrap())
        };
        assert_eq!([is_supported(100), is_supported(250_000)], [true, false]);
    }
}
