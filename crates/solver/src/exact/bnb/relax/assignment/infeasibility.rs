//! Proofs that no plan agrees with some fixings. The Lagrangian would show these only as its multipliers ran to
//! infinity.

use super::lagrangian::Multipliers;
use super::neighbourhoods::{Neighbourhood, Neighbourhoods};
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::relax::contract::Context;
use crate::exact::bnb::relax::rounding::{CERTAIN_LOAD, ROUNDING};
use crate::exact::fixings::{Fixings, Opening};
use crate::model::assumptions::{Declaration, declare};
use crate::model::{Model, Site};

const COVER: Declaration = declare! {
    "the test that some customer is left without a site",
    needs: [EverybodyServed],
    models: [RequiredSites, FacilityRange, ForbiddenTrips],
    // More rules cannot make a plan feasible.
    ignores: [
        SiteCosts, FarCost, Queues, ServerSupply, ServerCost, StaffingLimits, QueueStandards, Periods, Groups, Budget,
        Capacities, SiteRates, Distance, LongestTrip, PlannedAssignment,
    ],
    declines: [],
};

const SERVERS: Declaration = declare! {
    "the test that the servers cannot go round",
    // It takes the customers who are certain to come from the segments, which have their own declaration.
    needs: [ConvexQueueCost],
    models: [
        RequiredSites, FacilityRange, Queues, ServerSupply, StaffingLimits, QueueStandards, Periods, Budget, SiteRates,
    ],
    // More rules cannot make a plan feasible.
    ignores: [SiteCosts, ForbiddenTrips, FarCost, ServerCost, Groups, Capacities, Distance, LongestTrip, PlannedAssignment],
    declines: [],
};

pub(super) fn is_proved(
    context: Context<'_>,
    offered: &Neighbourhoods,
    fixings: &Fixings,
    multipliers: &Multipliers,
) -> bool {
    let model = context.model;
    if model.objective.trip_cost.can_strand
        && COVER.applies_to(model)
        && (offered.has_stranded || lacks_cover(model, offered, fixings, multipliers))
    {
        context.probe.took(Path::Uncovered);
        return true;
    }
    SERVERS.applies_to(model) && (lacks_servers(model, offered, fixings) || lacks_money(model, offered, fixings))
}

/// Whether the multipliers prove that every choice of sites leaves some customer without one, as a Farkas certificate
/// does.
///
/// Each client whose list holds every site that it may use gets a weight, from its multiplier. A site *reaches* the
/// weight of the clients that may use it. A feasible plan's sites must together reach at least the whole weight. So if
/// even the sites that reach most fall short of that, no plan exists.
fn lacks_cover(model: &Model, offered: &Neighbourhoods, fixings: &Fixings, multipliers: &Multipliers) -> bool {
    let weight = |((&client, rate), beyond): ((&u32, &f64), &f64)| {
        if beyond.is_infinite() { rate * f64::from(multipliers.net[client as usize].max(0.0)) } else { 0.0 }
    };
    let weights: Vec<f64> = offered.active.iter().zip(&offered.rates).zip(&offered.beyond).map(weight).collect();
    let reached_by = |site: Site| {
        let in_district = |(first, own): (usize, &Neighbourhood)| {
            let clients = own.all().into_iter().flat_map(|offers| &offers.clients);
            clients.map(|&client| weights[first + client as usize]).sum::<f64>()
        };
        offered.of(site).map(in_district).sum()
    };
    let reached: Vec<f64> = model.sites.all().map(reached_by).collect();
    let most: f64 = fixings.completed_by(usize::MAX, |site| reached[site]).into_iter().map(|site| reached[site]).sum();
    most < CERTAIN_LOAD * weights.iter().sum::<f64>()
}

/// Whether every choice of sites needs more servers than there are for its certain clients alone, or
/// has too little room for those that must be used.
fn lacks_servers(model: &Model, offered: &Neighbourhoods, fixings: &Fixings) -> bool {
    let Some((queues, limit)) = model.queues.as_ref().zip(model.server_limit()) else { return false };
    let need = |site: Site, rate: f64| f64::from(model.least_servers(site, rate * model.calendar.peak()));
    let least_need = least_total(model, offered, fixings, need);
    let room = |site: Site| f64::from(model.sites[site].staffing.max);
    let most_room: f64 = fixings.completed_by(usize::MAX, room).into_iter().map(room).sum();
    least_need > f64::from(limit) || most_room < f64::from(queues.supply.quota())
}

/// Whether every choice of sites costs more than the budget, with only the servers that its certain clients need.
fn lacks_money(model: &Model, offered: &Neighbourhoods, fixings: &Fixings) -> bool {
    model.budget.as_ref().is_some_and(|budget| {
        let cost =
            |site: Site, rate: f64| budget.site_costs[site] + budget.server_cost * model.least_mean_servers(site, rate);
        least_total(model, offered, fixings, cost) * (1.0 - ROUNDING) > budget.limit
    })
}

/// The least sum, over any choice of sites, of an amount that each needs for its certain rate. No amount is negative.
fn least_total(model: &Model, offered: &Neighbourhoods, fixings: &Fixings, amount: impl Fn(Site, f64) -> f64) -> f64 {
    let of_site = |site: Site| match fixings.of(site) {
        Opening::Closed => 0.0,
        _ => amount(site, offered.certain_rate(site) * CERTAIN_LOAD),
    };
    let amounts: Vec<f64> = model.sites.all().map(of_site).collect();
    fixings.completed_by(0, |site| -amounts[site]).into_iter().map(|site| amounts[site]).sum()
}
