//! Works out what a result's plan changes from today's.

use queueloc_solver::model::Evaluation;

use super::{Change, Comparison, CostChanges, Facility, Outcome, SiteChange, TripChange, faults, outcome_of, priced};
use crate::error::Result;
use crate::problem::Problem;

/// What `outcome` changes from the `old` plan, about which there are these `notes`.
pub fn compared(problem: &Problem, old: &Evaluation, notes: Vec<String>, outcome: &Outcome) -> Result<Comparison> {
    let new = outcome.plan().map(|plan| priced(problem, &plan)).transpose()?;
    let today = outcome_of(problem, old, "evaluate");
    let change = |figure: fn(&Evaluation) -> f64| Change::new(Some(figure(old)), new.as_ref().map(figure));
    // A result without waiting shows the servers that its sites would need, not those that they have.
    let with_queues = |figure| Change::new(change(figure).before, outcome.waiting.and(change(figure).after));
    let before = if new.is_some() { &today.facilities[..] } else { &[] };
    let [opened, closed, restaffed] = site_changes(before, &outcome.facilities);
    let sent = new.as_ref().map(|new| [old, new].map(|plan| plan.destinations(&problem.model)));
    Ok(Comparison {
        breaks: faults(problem, old),
        notes,
        opened,
        closed,
        restaffed,
        costs: CostChanges {
            travel: change(|plan| plan.terms.travel),
            waiting: with_queues(|plan| plan.terms.waiting),
            sites: change(|plan| plan.terms.sites),
            servers: change(|plan| plan.terms.servers),
            far: change(|plan| plan.terms.far),
            total: with_queues(|plan| plan.terms.total()),
        },
        travel: change(|plan| plan.flows.travel),
        waiting: with_queues(|plan| plan.waiting),
        far_demand: problem.instance().max_trip.map(|_| change(|plan| plan.flows.far)),
        longer: sent.as_ref().map(|[old, new]| TripChange::between(&problem.model, old, new)),
        shorter: sent.as_ref().map(|[old, new]| TripChange::between(&problem.model, new, old)),
        detours: today.detours,
        reassigned: sent.iter().flat_map(|[old, new]| super::moves::between(problem, old, new)).collect(),
        trips: today.trips,
        facilities: today.facilities,
    })
}

/// The sites that open, that close, and that are restaffed.
fn site_changes(before: &[Facility], after: &[Facility]) -> [Vec<SiteChange>; 3] {
    let [old, new] = [before, after].map(|plan| {
        plan.iter().map(|facility| (&facility.node, facility.servers)).collect::<std::collections::HashMap<_, _>>()
    });
    let change = |Facility { node, name, .. }: &Facility| SiteChange {
        node: node.clone(),
        name: name.clone(),
        servers_before: old.get(node).copied().flatten(),
        servers_after: new.get(node).copied().flatten(),
    };
    let (kept, opened): (Vec<_>, Vec<_>) = after.iter().map(change).partition(|site| old.contains_key(&site.node));
    let closed = before.iter().filter(|facility| !new.contains_key(&facility.node)).map(change).collect();
    [opened, closed, kept.into_iter().filter(|site| site.servers_before != site.servers_after).collect()]
}
