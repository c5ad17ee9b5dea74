//! Proofs of infeasibility that take no search.

use std::cmp::Reverse;

use crate::model::assumptions::{Declaration, declare};
use crate::model::{Flows, Model, Site, Vertex};

/// A simple reason why a model has no plan.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstruction {
    /// Service alone takes longer than `max_wait`.
    ServiceTooSlow,
    /// Even one queue that everybody shares needs more servers than there are, in the busiest period.
    TooFewServersForDemand {
        /// The servers that the shared queue needs.
        needed: u32,
    },
    /// The fewest sites that may open need more servers than there are, without any customers.
    TooFewServersForSites {
        /// The sum of the least servers of the sites that need fewest.
        needed: u64,
    },
    /// The sites that may open cannot hold all the servers that must be used.
    TooLittleRoom {
        /// The servers that the roomiest sites hold together.
        room: u64,
    },
    /// Somebody has no site that they may use, even with every site open.
    OutOfReach,
    /// A zone, which a planned assignment sends whole, has more demand than any site can take.
    ZoneTooLarge {
        /// The vertex of the largest zone.
        zone: Vertex,
        /// Its mean rate.
        rate: f64,
    },
    /// The sites that may open cannot take all the zones between them.
    TooLittleCapacity {
        /// The mean arrival rate that the roomiest of them take together.
        most: f64,
    },
}

type Test = fn(&Model) -> Option<Obstruction>;

/// Each test looks at a few rules. It may ignore the others, because more rules cannot make a plan feasible.
const TESTS: [(Test, Declaration); 6] = [
    (
        slow_service,
        declare! {
            "the test of the service time",
            // It looks at the fastest servers.
            needs: [],
            models: [Queues, QueueStandards, SiteRates],
            ignores: [
                RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost, ServerSupply, ServerCost,
                StaffingLimits, Periods, Groups, Budget, Capacities, Distance, LongestTrip, PlannedAssignment,
            ],
            declines: [],
        },
    ),
    (
        too_few_for_the_demand,
        declare! {
            "the test by one shared queue",
            needs: [Pooling, EverybodyServed],
            models: [Queues, ServerSupply, QueueStandards, Periods, SiteRates],
            ignores: [
                RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost, ServerCost, StaffingLimits, Groups,
                Budget, Capacities, Distance, LongestTrip, PlannedAssignment,
            ],
            declines: [],
        },
    ),
    (
        too_few_for_the_sites,
        declare! {
            "the test of the sites' least servers",
            needs: [],
            models: [RequiredSites, FacilityRange, Queues, ServerSupply, StaffingLimits],
            ignores: [
                SiteCosts, ForbiddenTrips, FarCost, ServerCost, QueueStandards, Periods, Groups, Budget, Capacities,
                SiteRates, Distance, LongestTrip, PlannedAssignment,
            ],
            declines: [],
        },
    ),
    (
        too_little_room,
        declare! {
            "the test of the sites' room for servers",
            needs: [],
            models: [RequiredSites, FacilityRange, Queues, ServerSupply, StaffingLimits],
            ignores: [
                SiteCosts, ForbiddenTrips, FarCost, ServerCost, QueueStandards, Periods, Groups, Budget, Capacities,
                SiteRates, Distance, LongestTrip, PlannedAssignment,
            ],
            declines: [],
        },
    ),
    (
        out_of_reach,
        declare! {
            "the test with every site open",
            needs: [EverybodyServed],
            models: [ForbiddenTrips, FarCost],
            ignores: [
                RequiredSites, FacilityRange, SiteCosts, Queues, ServerSupply, ServerCost, StaffingLimits,
                QueueStandards, Periods, Groups, Budget, Capacities, SiteRates, Distance, LongestTrip,
                PlannedAssignment,
            ],
            declines: [],
        },
    ),
    (
        zones_do_not_fit,
        declare! {
            "the test of the sites' room for zones",
            needs: [EverybodyServed, ConvexQueueCost],
            models: [
                RequiredSites, FacilityRange, Queues, ServerSupply, StaffingLimits, QueueStandards, Periods, Capacities,
                SiteRates, PlannedAssignment,
            ],
            ignores: [SiteCosts, ForbiddenTrips, FarCost, ServerCost, Groups, Budget, Distance, LongestTrip],
            declines: [],
        },
    ),
];

impl Obstruction {
    /// The first simple reason why `model` has no plan. It may have no plan even if none is found.
    pub fn find(model: &Model) -> Option<Self> {
        TESTS.iter().filter(|(_, declaration)| declaration.applies_to(model)).find_map(|(test, _)| test(model))
    }
}

fn slow_service(model: &Model) -> Option<Obstruction> {
    model.queues.as_ref()?.service_is_too_slow().then_some(Obstruction::ServiceTooSlow)
}

fn too_few_for_the_demand(model: &Model) -> Option<Obstruction> {
    let needed = model.queues.as_ref()?.least_staffed(model.demand.least_total() * model.calendar.peak(), 1).servers();
    (needed > model.server_limit()?).then_some(Obstruction::TooFewServersForDemand { needed })
}

fn too_few_for_the_sites(model: &Model) -> Option<Obstruction> {
    let (available, min) = (model.server_limit()?, |site: Site| model.sites[site].staffing.min);
    let needed = most_favourable(model, min).take(model.sites.cardinality.fewest()).map(min).map(u64::from).sum();
    (needed > u64::from(available)).then_some(Obstruction::TooFewServersForSites { needed })
}

fn too_little_room(model: &Model) -> Option<Obstruction> {
    let (servers, max) = (model.queues.as_ref()?.supply.quota(), |site: Site| model.sites[site].staffing.max);
    let roomiest = most_favourable(model, |site| Reverse(max(site))).take(model.sites.cardinality.most());
    let room = roomiest.map(max).map(u64::from).sum();
    (room < u64::from(servers)).then_some(Obstruction::TooLittleRoom { room })
}

/// Opening more sites makes no trip longer, so whoever is stranded with every site open always is.
fn out_of_reach(model: &Model) -> Option<Obstruction> {
    let is_hopeless =
        model.objective.trip_cost.can_strand && Flows::of(model, &model.sites.all().collect::<Vec<_>>()).stranded > 0;
    is_hopeless.then_some(Obstruction::OutOfReach)
}

fn zones_do_not_fit(model: &Model) -> Option<Obstruction> {
    let limits = model.assigns_zones().then(|| model.highest_loads())?;
    let &(zone, rate) = model.demand.points.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    if limits.iter().all(|&limit| rate > limit) {
        return Some(Obstruction::ZoneTooLarge { zone, rate });
    }
    let limit = |site: Site| limits[site].max(0.0);
    let roomiest = most_favourable(model, |site| Reverse(limit(site).to_bits())).take(model.sites.cardinality.most());
    let most: f64 = roomiest.map(limit).sum();
    (most < model.demand.total).then_some(Obstruction::TooLittleCapacity { most })
}

/// The required sites, and then the others with the lowest `key` first.
fn most_favourable<K: Ord>(model: &Model, key: impl Fn(Site) -> K) -> impl Iterator<Item = Site> {
    let (required, mut optional) = model.sites.required_and_optional();
    optional.sort_by_key(|&site| key(site));
    required.into_iter().chain(optional)
}
