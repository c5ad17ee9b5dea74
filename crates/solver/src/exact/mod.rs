//! Methods that prove.

mod assignments;
pub(crate) mod bnb;
pub(crate) mod cbc;
mod fixings;
pub(crate) mod milp;
pub mod program;
pub(crate) mod quick_tests;
pub(crate) mod tables;

use crate::model::assumptions::{Declaration, declare};
use crate::model::{Flows, Model};

const FIRST_BOUND: Declaration = declare! {
    "the first bound",
    needs: [EverybodyServed],
    models: [RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost],
    // It takes its figure for the queues from `Objective::least_at_facilities`, which has its own declarations.
    ignores: [
        Queues, ServerSupply, ServerCost, StaffingLimits, QueueStandards, Periods, Groups, Budget, Capacities,
        SiteRates, Distance, PlannedAssignment,
    ],
    declines: [LongestTrip],
};

/// A bound that takes no time: the trips with every site open, the cheapest sites, and one shared queue.
fn first_bound(model: &Model) -> f64 {
    if !FIRST_BOUND.applies_to(model) {
        // No cost is negative.
        return 0.0;
    }
    Flows::of(model, &model.sites.all().collect::<Vec<_>>()).trip_cost(model)
        + model.sites.least_cost()
        + model.objective.least_at_facilities()
}
