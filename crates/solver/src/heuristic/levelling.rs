//! Fits the zones of a plan to the servers that its sites have.
//!
//! An annealing tunes each site's load to the servers that it would choose at a price. A limited supply may then give it one
//! fewer, which leaves a long queue beside sites that have room. This descent moves zones until no such move pays.

use crate::model::{Evaluation, Model, ShiftQueue, Site, Zones};
use crate::run::Stop;

/// A zone tries so many of its cheapest open sites.
const SITES_TRIED: usize = 5;
/// The zones are gone through at most so many times.
const MOST_SWEEPS: usize = 100;

/// The `plan` after the descent, with its servers allocated afresh. It is never worse.
pub(super) fn levelled(zones: &Zones<'_>, plan: Evaluation, stop: &Stop) -> Evaluation {
    let (model, mut sent, mut loads) = (zones.model, zones.sent_by(&plan), plan.flows.arrivals.clone());
    let slot_of = |site: Site| plan.sites.binary_search(&site).ok();
    let near =
        |choices: &Vec<(Site, f64)>| choices.iter().filter_map(|choice| slot_of(choice.0)).take(SITES_TRIED).collect();
    let near: Vec<Vec<usize>> = zones.choices.iter().map(near).collect();
    let mut costs: Vec<f64> = loads.iter().enumerate().map(|(slot, &load)| cost_at(model, &plan, slot, load)).collect();
    for _ in (0..MOST_SWEEPS).take_while(|_| !stop.is_due()) {
        let mut has_moved = false;
        for (zone, &rate) in zones.rates.iter().enumerate() {
            let Some(from) = slot_of(sent[zone]) else { continue };
            let without = cost_at(model, &plan, from, (loads[from] - rate).max(0.0));
            let saved = zones.cost(zone, sent[zone]) + costs[from] - without;
            let offers = near[zone].iter().filter(|&&to| to != from).map(|&to| {
                let with = cost_at(model, &plan, to, loads[to] + rate);
                (zones.cost(zone, plan.sites[to]) + with - costs[to], to, with)
            });
            if let Some((_, to, with)) =
                offers.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|it| it.0 < saved * (1.0 - 1e-9))
            {
                (loads[from], loads[to]) = (loads[from] - rate, loads[to] + rate);
                (costs[from], costs[to], sent[zone], has_moved) = (without, with, plan.sites[to], true);
            }
        }
        if !has_moved {
            break;
        }
    }
    zones.plan(plan.sites.clone(), &sent).filter(|after| after.objective < plan.objective).unwrap_or(plan)
}

/// What the queues of one of a plan's facilities would cost at another load. It is infinite if that breaks a rule.
fn cost_at(model: &Model, plan: &Evaluation, slot: usize, load: f64) -> f64 {
    let site = plan.sites[slot];
    let Some(queues) = model.queues.as_ref().filter(|_| load <= model.most_arrivals(site)) else {
        return f64::INFINITY;
    };
    let queues = model.queues_at(queues, site);
    let of_shifts = model.calendar.mean(|number, shift| {
        let servers = plan.rota[number][slot];
        let is_feasible = queues.feasible(load * shift.peak.demand, servers).is_some();
        if is_feasible {
            queues.weight * ShiftQueue::new(shift, queues.load(load), servers).length()
        } else {
            f64::INFINITY
        }
    });
    of_shifts + load * model.slower_service(site)
}
