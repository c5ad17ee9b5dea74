//! The objective: its terms, and what is known of its values before any search.
//!
//! ```text
//! objective = constant + the cost of each trip + each open site's own cost
//!           + the cost of its queue + the cost of its servers
//! ```
//!
//! Methods build their figures from these: [`Trips`](super::Trips), [`SiteRules::cost`](super::SiteRules::cost),
//! [`Queues::cost`](super::Queues::cost) and [`Queues::server_cost`](super::Queues::server_cost). With periods, each
//! term is its mean over time. Where the goal is the longest trip, the terms only decide how a plan is staffed.

use super::assumptions::{Declaration, declare};
use super::flows::Flows;
use super::optimality::Tolerance;
use super::trips::TripCost;
use super::{Goal, Model, Queues};

/// Every bound starts from [`Objective::constant`], the travel and the time in service that no plan changes.
pub(crate) const CONSTANT: Declaration = declare! {
    "the constant part of the objective",
    needs: [EverybodyServed],
    models: [Queues, Periods, SiteRates, LongestTrip],
    // None of these makes a service quicker than at the fastest site, or changes a trip that has no choice of ways.
    ignores: [
        RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost, ServerSupply, ServerCost, StaffingLimits,
        QueueStandards, Groups, Budget, Capacities, Distance, PlannedAssignment,
    ],
    declines: [],
};

/// [`Objective::least_queueing`] is the cost of one queue that everybody shares.
const POOLED_QUEUE: Declaration = declare! {
    "the bound by one shared queue",
    needs: [Pooling, EverybodyServed, ConvexQueueCost],
    models: [Queues, ServerSupply, ServerCost, QueueStandards, Periods, SiteRates],
    // These take plans away, or add to other terms of the objective.
    ignores: [
        RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost, StaffingLimits, Groups, Budget, Capacities,
        Distance, PlannedAssignment,
    ],
    declines: [LongestTrip],
};

/// [`Objective::ceiling`] must be above every feasible plan, so it must model every rule that can raise a cost.
const CEILING: Declaration = declare! {
    "the ceiling on the objective",
    needs: [ConvexQueueCost],
    models: [
        FacilityRange, SiteCosts, ForbiddenTrips, FarCost, Queues, ServerCost, StaffingLimits, QueueStandards, Periods,
        SiteRates,
    ],
    // It is above the dearest choice of sites, and above the most servers that a best allocation gives to each.
    ignores: [RequiredSites, ServerSupply, Groups, Budget, Capacities, Distance, PlannedAssignment],
    declines: [LongestTrip],
};

/// The [`step`] must divide every plan's objective, so it must model every rule that adds a term.
const STEP: Declaration = declare! {
    "the step of the objective",
    // A customer who could be shared between two sites would not travel a whole number of ticks.
    needs: [ClosestAssignment, EverybodyServed],
    models: [SiteCosts, FarCost, Queues, ServerCost, Periods, LongestTrip],
    // These only take plans away, or change a time at the sites that has no step in any case.
    ignores: [
        RequiredSites, FacilityRange, ForbiddenTrips, ServerSupply, StaffingLimits, QueueStandards, Groups, Budget,
        Capacities, SiteRates, Distance,
    ],
    declines: [PlannedAssignment],
};

/// What is known of every plan's objective before any search.
#[derive(Clone, Debug)]
pub struct Objective {
    pub trip_cost: TripCost,
    server_cost: f64,
    /// The part of the constant that is travel: along one-way streets and loops, before there is a choice of ways.
    pub approach: f64,
    /// The part of the constant that is time in service, which is what the fastest servers would take.
    pub service: f64,
    /// No plan's queues and servers cost less, since one shared queue beats separate ones.
    pub least_queueing: f64,
    /// How close a bound must come to a plan to prove it optimal.
    pub tolerance: Tolerance,
    /// Where every site costs the same and the rest of the objective has a coarser step than the whole: the cost of a
    /// site, and that step. For example, with sites at 120 and servers at 35 the whole has a step of 5, but the plans
    /// with 8 sites cost 960 and a multiple of 35.
    step_beside_sites: Option<(f64, Tolerance)>,
    /// No feasible facility set is worth as much as this, so a bound that reaches it proves infeasibility.
    pub ceiling: f64,
    /// No feasible plan's trips and sites cost more than this.
    pub most_before_queues: f64,
    /// A positive size to set scales by before any plan is known. No proof may depend on it.
    pub scale: f64,
}

/// A plan's objective, term by term.
#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    pub travel: f64,
    /// Time at facilities, service included.
    pub waiting: f64,
    pub sites: f64,
    pub servers: f64,
    pub far: f64,
}

impl Terms {
    pub fn total(&self) -> f64 {
        self.travel + self.waiting + self.sites + self.servers + self.far
    }
}

impl Objective {
    /// An objective that knows only what trips cost, for a model that is still being put together.
    pub(super) fn unknown(trip_cost: TripCost) -> Self {
        Self {
            trip_cost,
            server_cost: 0.0,
            approach: 0.0,
            service: 0.0,
            least_queueing: 0.0,
            tolerance: Tolerance::default(),
            step_beside_sites: None,
            ceiling: f64::INFINITY,
            most_before_queues: f64::INFINITY,
            scale: 1.0,
        }
    }

    pub(crate) fn of(model: &Model) -> Self {
        let Model { demand, travel, sites, .. } = model;
        let (queues, trip_cost) = (model.queues.as_ref(), model.objective.trip_cost);
        let (time_cost, far_cost) = (trip_cost.rules.time_cost, trip_cost.rules.far_cost.unwrap_or(0.0));
        let (server_cost, most) = (queues.map_or(0.0, |queues| queues.server_cost), sites.cardinality.most() as f64);
        let service = queues.map_or(0.0, |queues| time_cost * queues.load(demand.total));
        let pooled = |queues: &Queues| model.calendar.mean(|_, shift| queues.pooled_cost(shift, demand.total));
        let least_queueing = queues.filter(|_| POOLED_QUEUE.applies_to(model)).map_or(0.0, pooled);
        let dearest_site = sites.all().map(|site| sites[site].cost).fold(0.0, f64::max);
        let dearest_trip = trip_cost.longest_allowed(travel) * trip_cost.per_tick + far_cost;
        let most_before_queues = demand.total * dearest_trip + most * dearest_site;

        // A trip across the map is far longer than a usual one, and most are not far.
        let usual_trips = 1e-3 * demand.total * dearest_trip;
        let sizes = [service + least_queueing + dearest_site, usual_trips, 1.0];
        let scale = sizes.into_iter().find(|&size| size > 0.0).unwrap_or(1.0);

        let most_at_facilities = queues.map_or(0.0, |queues| {
            let minimum = sites.all().map(|site| sites[site].staffing.min).fold(queues.most_useful, u32::max);
            let stay = if time_cost * demand.total > 0.0 { queues.max_wait.unwrap_or(f64::INFINITY) } else { 0.0 };
            time_cost * demand.total * stay + server_cost * most * f64::from(minimum)
        });
        // The factor and the addition keep it clear of rounding, and above 0.
        let ceiling = 2.0 * (most_before_queues + most_at_facilities) + 1e-3 * scale;
        // A longest trip is no sum, so no part of it is constant.
        let [approach, service] =
            if model.goal == Goal::LongestTrip { [0.0; 2] } else { [demand.approach * trip_cost.per_tick, service] };
        let site_costs = || sites.all().map(|site| sites[site].cost);
        let [whole, rest] =
            [site_costs().collect(), Vec::new()].map(|costs| step(model, costs).filter(|_| STEP.applies_to(model)));
        let is_coarser = whole.zip(rest).is_some_and(|(whole, rest)| rest > 1.5 * whole);
        let step_beside_sites = (is_coarser && site_costs().all(|cost| cost == dearest_site))
            .then_some((dearest_site, Tolerance { step: rest }));
        Self {
            trip_cost,
            server_cost,
            approach,
            service,
            least_queueing,
            tolerance: Tolerance { step: whole },
            step_beside_sites,
            ceiling: if CEILING.applies_to(model) { ceiling } else { f64::INFINITY },
            most_before_queues,
            scale,
        }
    }

    /// The same objective, with so much travel in its constant: rate times distance, in ticks.
    pub(super) fn with_approach(&self, approach: f64) -> Self {
        Self { approach: approach * self.trip_cost.per_tick, ..*self }
    }

    /// Whether [`rounded_up_with`](Self::rounded_up_with) can raise a bound further than the objective's step does.
    pub fn has_a_step_beside_sites(&self) -> bool {
        self.step_beside_sites.is_some()
    }

    /// A lower bound on the plans that open exactly `count` sites, raised to the next value that such a plan can have.
    pub fn rounded_up_with(&self, count: usize, bound: f64) -> f64 {
        self.step_beside_sites.filter(|_| self.tolerance.step_at(bound).is_some()).map_or(bound, |(cost, rest)| {
            let sites = cost * count as f64;
            // The factor allows for the evaluator, which adds the sites' costs one by one.
            ((sites + rest.rounded_up(bound - sites)) * (1.0 - 1e-12)).max(bound)
        })
    }

    /// The part that no plan changes.
    pub fn constant(&self) -> f64 {
        self.service + self.approach
    }

    /// A lower bound on what any plan pays at its facilities, for service, queues and servers together.
    pub fn least_at_facilities(&self) -> f64 {
        self.service + self.least_queueing
    }

    /// The terms of a plan with these flows, this customer-time at facilities, sites that cost so much, and so many
    /// servers on average.
    pub fn terms(&self, flows: &Flows, waiting: f64, sites: f64, servers: f64) -> Terms {
        let rules = self.trip_cost.rules;
        Terms {
            travel: rules.time_cost * flows.travel,
            waiting: if waiting.is_finite() { rules.time_cost * waiting } else { waiting },
            sites,
            servers: self.server_cost * servers,
            far: rules.far_cost.unwrap_or(0.0) * flows.far,
        }
    }
}

/// The objective has a step if each of its terms is a whole number of some amount, and the amounts have a common
/// divisor. The term for the sites is taken to be made of `site_costs`.
fn step(model: &Model, site_costs: Vec<f64>) -> Option<f64> {
    let Model { demand, calendar, queues, goal, objective, .. } = model;
    if *goal == Goal::LongestTrip {
        return Some(model.shortest_step_of_a_trip());
    }
    let (queues, trip_cost) = (queues.as_ref(), objective.trip_cost);
    let (per_tick, far_cost) = (trip_cost.per_tick, trip_cost.rules.far_cost.unwrap_or(0.0));
    // Whole numbers of customers at vertices travel a whole number of ticks, and are far in whole numbers.
    let is_whole =
        demand.streets.is_empty() && demand.approach == 0.0 && demand.points.iter().all(|point| point.1.fract() == 0.0);
    let has_waiting = queues.is_some() && trip_cost.rules.time_cost > 0.0;
    if has_waiting || !is_whole && per_tick + far_cost > 0.0 {
        return None;
    }
    let server_cost = queues.map_or(0.0, |queues| queues.server_cost);
    if server_cost > 0.0 && !calendar.has_whole_slots {
        return None;
    }
    // Servers are paid for by the slot.
    let amounts = [per_tick, far_cost, server_cost / calendar.slots];
    let all = amounts.into_iter().chain(site_costs);
    common_divisor(&all.filter(|&amount| amount > 0.0).collect::<Vec<_>>())
}

/// The greatest amount that all of `amounts` are whole multiples of, to within rounding, if they are
/// all the same or are decimals of a few digits.
fn common_divisor(amounts: &[f64]) -> Option<f64> {
    const MOST_DIGITS: i32 = 9;
    let largest = amounts.iter().copied().reduce(f64::max)?;
    if amounts.iter().all(|&amount| amount == largest) {
        return Some(largest);
    }
    let unit = 10f64.powi(largest.log10().floor() as i32 - MOST_DIGITS);
    let in_units = |amount: &f64| {
        let whole = (amount / unit).round();
        ((amount / unit - whole).abs() <= 1e-14 * whole).then_some(whole as u64)
    };
    fn euclid(one: u64, other: u64) -> u64 {
        if other == 0 { one } else { euclid(other, one % other) }
    }
    let divisor = amounts.iter().map(in_units).try_fold(0, |so_far, units| Some(euclid(so_far, units?)))?;
    Some(divisor as f64 * unit)
}

#[cfg(test)]
mod tests {
    use crate::testing::{
        Literal, Shape, board_instance, model_of, planning_instance, random_instance, whole_instance,
    };

    #[test]
    fn every_objective_is_on_the_step_and_between_the_floor_and_the_ceiling() {
        let (mut with_step, mut with_ceiling) = (0, 0);
        for seed in 0..4000 {
            let instance = [random_instance, whole_instance, planning_instance, planning_instance, board_instance]
                [seed as usize % 5](seed, Shape::SMALL);
            let (literal, known) = (Literal::new(&instance), model_of(&instance).objective);
            let plans = literal.facility_sets().into_iter().map(|open| (open.len(), literal.objective(&open)));
            for (count, value) in plans.filter(|plan| plan.1.is_finite()) {
                assert!(known.rounded_up_with(count, value * (1.0 - 1e-9)) <= value, "seed {seed}");
                let floor = known.approach + known.least_at_facilities();
                assert!(floor <= value * (1.0 + 1e-9) && value < known.ceiling, "seed {seed}");
                assert!(
                    known.tolerance.step.is_none_or(|step| (value / step - (value / step).round()).abs() < 1e-6),
                    "seed {seed}"
                );
            }
            with_step += u32::from(known.tolerance.step.is_some());
            with_ceiling += u32::from(known.ceiling.is_finite());
        }
        assert!(with_step > 200 && with_ceiling > 50, "{with_step} and {with_ceiling}");
    }
}
