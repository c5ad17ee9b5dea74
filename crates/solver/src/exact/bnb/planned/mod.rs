//! The proof for a plan that assigns its zones. A set of sites no longer fixes the plan, so the tree branches on where
//! zones go as well. `docs/methods/planned.md` explains it at more length.
//!
//! | Module | Job |
//! |---|---|
//! | [`lagrangian`] | The bound at given multipliers, and the fixings that it allows. |
//! | [`knapsack`] | One site's part of that bound. |
//! | [`ascent`] | The search for multipliers. |
//! | [`node`] | Bounding a node, and branching. |
//! | [`plans`] | The heuristic's share of the work. |
//! | [`whole`] | Rounding bounds up. |
//!
//! The bound is that of Holmberg, Rönnqvist and Yuan (1999) and of Ceselli and Righini (2005), with a queue's cost in
//! each knapsack.

mod ascent;
mod knapsack;
mod lagrangian;
mod node;
mod plans;
mod whole;

use std::sync::Arc;

use ascent::{Ascent, Pace};
use lagrangian::Lagrangian;
use node::{Active, Explored};
use plans::Plans;
use rayon::prelude::*;
use whole::Wholeness;

use super::probe::Probe;
use super::relax::Limits;
use super::search::{Frontier, Node};
use super::tuning::Tuning;
use crate::error::Oversize;
use crate::exact::assignments::{Domain, Pairs};
use crate::exact::fixings::Fixings;
use crate::model::assumptions::{Declaration, declare};
use crate::model::{Curves, Model, ShadowPrices, Zones};
use crate::run::{Run, Stop, lanes};
use crate::statistics::BnbStatistics;

pub(crate) const DECLARATION: Declaration = declare! {
    "the search over assignments",
    // A facility's cost must not fall as its load grows, and the curves give out servers greedily.
    needs: [EverybodyServed, ConvexQueueCost],
    // The supply of servers and the budget have prices in the bound, and the evaluator keeps to them at the leaves.
    models: [
        RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost, Queues, ServerSupply, ServerCost,
        StaffingLimits, QueueStandards, Periods, Groups, Budget, Capacities, SiteRates, Distance, PlannedAssignment,
    ],
    ignores: [],
    declines: [LongestTrip],
};

/// The most pairs of a zone and a candidate. With the lists that a search makes of them, they take about 1 GB.
const MOST_PAIRS: usize = 20_000_000;
const ROOT_PACE: Pace = Pace { first_factor: 1.0, patience: 20, steps_per_round: 25 };
/// The root is branched on once the factor of its steps is below this.
const LEAST_ROOT_FACTOR: f64 = 1e-3;
/// A step never aims at a bound that is higher by more than this share.
const WIDEST_AIM: f64 = 0.1;
/// A batch has this many nodes for each thread.
const NODES_PER_THREAD: usize = 4;

/// What every node of one proof works with.
struct Planning<'a> {
    zones: &'a Zones<'a>,
    curves: Curves<'a>,
    /// How fast each zone's multiplier moves.
    weights: Vec<f64>,
    wholeness: Wholeness,
    stop: &'a Stop,
    probe: &'a dyn Probe,
}

/// What a waiting node keeps beside its fixings.
struct Waiting {
    pairs: Pairs,
    multipliers: Vec<f64>,
}

impl<'a> Planning<'a> {
    /// Servers and money have the prices that they have in the run's best plan.
    fn new(run: &'a Run<'a>, zones: &'a Zones<'a>, probe: &'a dyn Probe) -> Self {
        let prices = run.best().map_or_else(ShadowPrices::default, |plan| plan.prices(run.model));
        let mean_rate = run.model.demand.total / zones.len() as f64;
        let weights = zones.rates.iter().map(|rate| (rate / mean_rate).max(0.2).sqrt()).collect();
        Self {
            zones,
            curves: Curves::new(run.model, prices),
            weights,
            wholeness: Wholeness::of(zones),
            stop: &run.stop,
            probe,
        }
    }

    fn limits(&self, run: &Run<'_>) -> Limits {
        let objective = &run.model.objective;
        let cutoff = self.wholeness.cutoff(run.cutoff()).min(objective.ceiling);
        Limits { incumbent: run.incumbent(), cutoff, scale: objective.scale }
    }

    fn widest_aim(&self, bound: f64) -> f64 {
        WIDEST_AIM * bound.abs().max(self.zones.model.objective.scale)
    }

    /// Reports a bound on every plan. One that reaches the ceiling proves that there is none.
    fn publish(&self, run: &Run<'_>, bound: f64) {
        run.raise_bound(if bound >= run.model.objective.ceiling {
            f64::INFINITY
        } else {
            self.wholeness.rounded_up(bound)
        });
    }

    /// Each zone starts from the cost of the site at which about its own share of the open ones would be nearer.
    fn first_multipliers(&self, facilities: usize) -> Vec<f64> {
        let model = self.zones.model;
        let (place, load) = (model.sites.len() / (2 * facilities), model.demand.total / facilities as f64);
        let first = |(choices, rate): (&Vec<_>, &f64)| {
            let of_site = |&(site, cost): &(_, f64)| {
                cost + rate * self.curves.of(site).slope_at(load.min(0.7 * self.curves.of(site).limit))
            };
            choices.get(place).or(choices.last()).map_or(0.0, of_site)
        };
        self.zones.choices.iter().zip(&self.zones.rates).map(first).collect()
    }
}

pub(crate) fn check_size(model: &Model) -> Result<(), Oversize> {
    let (zones, sites) = (model.demand.points.len(), model.sites.len());
    if zones * sites <= MOST_PAIRS {
        return Ok(());
    }
    Err(Oversize(format!(
        "{zones} zones and {sites} candidates are over the limit of {MOST_PAIRS} pairs for an assignment"
    )))
}

/// Raises the run's bound until it is settled, must stop, or has done the `most_work`.
pub(crate) fn solve(run: &Run<'_>, most_work: Option<u64>, tuning: &Tuning, probe: &dyn Probe) {
    run.raise_bound(crate::exact::first_bound(run.model));
    let Some(zones) = &Zones::new(run.model, || run.stop.is_due()) else { return };
    let mut plans = Plans::new(run, zones, tuning);
    plans.first();
    let mut statistics = BnbStatistics { clients: zones.len() as u64, ..BnbStatistics::default() };
    let is_over = |work: u64| run.is_settled() || run.stop.is_due() || most_work.is_some_and(|most| work >= most);

    let planning = &Planning::new(run, zones, probe);
    let mut lagrangians: Vec<_> = (0..lanes()).map(|_| Lagrangian::new(zones, &planning.curves)).collect();
    let work_of = |lagrangians: &[Lagrangian<'_>]| lagrangians.iter().map(|lagrangian| lagrangian.work).sum::<u64>();
    let domain = Domain { fixings: Fixings::new(run.model), pairs: Pairs::all(zones) };
    let mut root =
        Active::new(domain, Ascent::new(zones, planning.first_multipliers(run.facilities()), ROOT_PACE), 0.0);
    while root.round(planning, &mut lagrangians[0], planning.limits(run)) {
        root.plan.take().and_then(|plan| run.offer_plan(plan));
        planning.publish(run, root.bound.min(root.least_dropped));
        plans.take_turn(vec![root.suggestion()], work_of(&lagrangians));
        if root.ascent.factor < LEAST_ROOT_FACTOR || is_over(work_of(&lagrangians)) {
            break;
        }
    }
    log::debug!("the root of the assignments has the bound {}, after {} steps", root.bound, root.ascent.steps);

    let mut frontier = Frontier::new(tuning.search.frontier_bytes, run.model.sites.len());
    let (mut explored, mut least_dropped) = (vec![root.branch(planning, planning.limits(run))], f64::INFINITY);
    loop {
        let mut suggestions = Vec::new();
        for Explored { children, multipliers, least_dropped: dropped, plan, suggestion, steps } in explored {
            plan.and_then(|plan| run.offer_plan(plan));
            suggestions.extend(suggestion);
            (least_dropped, statistics.nodes, statistics.steps) =
                (least_dropped.min(dropped), statistics.nodes + 1, statistics.steps + steps);
            for (Domain { fixings, pairs }, bound) in children {
                let bytes = pairs.bytes() + size_of_val(&multipliers[..]);
                frontier.push(Node {
                    fixings,
                    bound,
                    multipliers: Arc::new(Waiting { pairs, multipliers: multipliers.clone() }),
                    bytes,
                });
            }
        }
        planning.publish(run, frontier.least_bound().min(least_dropped));
        statistics.root_bound.get_or_insert(run.lower_bound().min(run.incumbent()));
        if frontier.is_empty() || is_over(work_of(&lagrangians)) {
            break;
        }
        plans.take_turn(suggestions, work_of(&lagrangians));
        let nodes: Vec<_> = std::iter::from_fn(|| frontier.pop()).take(NODES_PER_THREAD * lanes()).collect();
        explored = explore_batch(planning, &mut lagrangians, &nodes, planning.limits(run));
    }
    statistics.root_bound = statistics.root_bound.filter(|bound| bound.is_finite());
    run.statistics(|all| all.bnb = Some(statistics));
}

/// Explores some nodes against the same limits, so that the threads' timing cannot change the search.
fn explore_batch(
    planning: &Planning<'_>,
    lagrangians: &mut [Lagrangian<'_>],
    nodes: &[Node<Waiting>],
    limits: Limits,
) -> Vec<Explored> {
    let lanes = lagrangians.len();
    let of_lane = |(lane, lagrangian): (usize, &mut Lagrangian<'_>)| {
        let explore = |Node { fixings, bound, multipliers: waiting, .. }: &Node<Waiting>| {
            let domain = Domain { fixings: fixings.clone(), pairs: waiting.pairs.clone() };
            node::explore(planning, lagrangian, (domain, waiting.multipliers.clone(), *bound), limits)
        };
        nodes.iter().skip(lane).step_by(lanes).map(explore).collect::<Vec<_>>()
    };
    lagrangians.par_iter_mut().enumerate().flat_map_iter(of_lane).collect()
}
