//! Chooses the clients and the tables that a certificate asks its checker to make. The choice decides how strong the
//! bounds are and how long they take, and never whether they are valid.

use std::collections::HashSet;

use queueloc_check::{FORMAT, Header, WHOLE_DEMAND};

use crate::exact::bnb::relax::Clients;
use crate::model::{Evaluation, Model, Queues, Site};

/// A client's first list has this many sites, plus [`DEPTH_PER_SHARE`] times the candidates for each facility.
const LEAST_DEPTH: usize = 4;
const DEPTH_PER_SHARE: usize = 2;
/// The lists of the clients at the nodes never have more entries than this in all.
const MOST_ENTRIES: usize = 16_000_000;
/// The clients are exact if cutting the streets compares no more pairs of sites than this.
const MOST_PAIRS: usize = 20_000_000;
/// A queue's cost bends over about the square root of its load. That much load is cut into so many cells.
const CELLS_PER_BEND: f64 = 128.0;
/// Loads are likely up to this many times the largest in the best plan.
const LIKELY_LOADS: f64 = 2.5;
/// Beyond those, each cell is wider by this share of its load.
const WIDE_CELL: f64 = 0.01;
/// The cells are widened until the tables take about so many steps of Erlang's recursion.
const MOST_TABLE_STEPS: f64 = 4e6;
/// A cell starts this share above the highest load that some number of servers can take.
const PAST_A_LIMIT: f64 = 1e-8;

/// The layout to start from, given the best `plan` so far.
pub(super) fn first(model: &Model, plan: Option<&Evaluation>) -> Header {
    let facilities = plan.map_or(model.sites.cardinality.typical(), |plan| plan.sites.len());
    let depth = (LEAST_DEPTH + DEPTH_PER_SHARE * model.sites.len() / facilities).min(deepest(model));
    let sizes = [plan.map_or(model.objective.ceiling, |plan| plan.objective), model.objective.scale];
    let scale = sizes.into_iter().find(|size| size.is_normal()).unwrap_or(1.0);
    let loads = model.queues.as_ref().map(|queues| loads(model, queues, plan)).unwrap_or_default();
    Header { certificate: FORMAT, scale, depth, exact: can_be_exact(model, depth), loads }
}

/// The same layout with lists that are twice as long, if they can be longer.
pub(super) fn deeper(model: &Model, layout: &Header) -> Option<Header> {
    let depth = Some((2 * layout.depth).min(deepest(model))).filter(|&depth| depth > layout.depth)?;
    Some(Header { depth, exact: can_be_exact(model, depth), ..layout.clone() })
}

fn deepest(model: &Model) -> usize {
    model.sites.len().min(MOST_ENTRIES / model.travel.vertices()).max(1)
}

fn can_be_exact(model: &Model, depth: usize) -> bool {
    model.demand.streets.len().saturating_mul(depth * depth) <= MOST_PAIRS
}

/// The shares of the demand at which the cells of the tables start.
fn loads(model: &Model, queues: &Queues, plan: Option<&Evaluation>) -> Vec<f64> {
    let (total, calendar) = (model.demand.total, &model.calendar);
    let (whole_load, mut seen) = (model.offered_load() * calendar.peak(), HashSet::new());
    if !whole_load.is_normal() {
        return Vec::new();
    }
    let kind = |site: Site| (model.sites[site].staffing.range(), model.sites[site].service_rate.map(f64::to_bits));
    let kinds: Vec<Site> = model.sites.all().filter(|&site| seen.insert(kind(site))).collect();
    let largest = plan.map(|plan| plan.flows.arrivals.iter().fold(0.0, |most, rate| rate.max(most)) / total);
    let likely = (LIKELY_LOADS * largest.unwrap_or(1.0 / model.sites.cardinality.typical() as f64)).min(1.0);

    let steps_of = |share: f64| {
        let of_kind = |&site: &Site| {
            let load = model.queues_at(queues, site).load(share * total * calendar.peak());
            (load + 8.0).min(model.sites[site].staffing.max.into())
        };
        kinds.iter().map(of_kind).sum::<f64>() * calendar.periods.len() as f64
    };
    // Where time costs nothing, a site's cost changes only at the highest load that each number of servers can take.
    let (mut shares, is_curved) = (Vec::new(), model.objective.trip_cost.rules.time_cost > 0.0);
    let has_standards = queues.max_wait.is_some() || queues.service_level.is_some();
    if has_standards || !is_curved {
        let mut seen = HashSet::new();
        for own in kinds.iter().map(|&site| model.queues_at(queues, site)) {
            for shift in calendar.shifts.iter().filter(|shift| {
                !own.service_is_too_slow() && seen.insert([own.service_rate, shift.peak.demand].map(f64::to_bits))
            }) {
                let limits = (1..=model.most_at_a_site()).map(|servers| own.capacity_in(shift, servers) / total);
                shares.extend(limits.take_while(|&share| share < likely).map(|share| share * (1.0 + PAST_A_LIMIT)));
            }
        }
    }
    let (mut share, mut even) = (0.0, Vec::new());
    while share < 1.0 {
        let bend = (share * whole_load).max(1.0).sqrt() / whole_load;
        let narrow = if is_curved { bend / CELLS_PER_BEND } else { bend };
        share += narrow.min(1.0 / CELLS_PER_BEND) + if share > likely { WIDE_CELL * share } else { 0.0 };
        even.push(share as f32 as f64);
    }
    shares.extend(even.into_iter().filter(|&share| share < 1.0));
    shares.sort_by(f64::total_cmp);
    let steps: f64 = shares.iter().map(|&share| steps_of(share)).sum();
    shares.into_iter().step_by((steps / MOST_TABLE_STEPS) as usize + 1).collect()
}

/// The checker's clients, as the relaxations take them.
pub(super) fn clients(model: &Model, checker: &queueloc_check::Relaxation<'_>, layout: &Header) -> Clients {
    let ((theirs, unit), mut clients) = (checker.clients(), Clients::empty(model, layout.exact));
    for client in theirs {
        let rate = model.demand.total * client.load.max(1) as f64 / WHOLE_DEMAND as f64;
        let per_customer = |cost: i64| cost as f64 * unit / rate;
        let entries = client.sites.iter().map(|&(site, cost)| (Site(site), per_customer(cost)));
        clients.push_homeless(rate, entries, client.beyond.map_or(f64::INFINITY, per_customer));
    }
    clients
}
