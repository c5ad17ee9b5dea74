//! From a user's plan to the evaluator, and from its figures to a result.

use std::collections::HashMap;
use std::time::Instant;

use queueloc_solver::Status;
use queueloc_solver::model::{Evaluation, Spread, Terms};

use super::moves;
use super::sending::sending_of;
use super::{CostTerms, Facility, Outcome, Plan, TripChange, TripTimes, faults, with_queues_carried_over};
use crate::error::Result;
use crate::message::{Note, NoteKind};
use crate::problem::{Minimize, Problem};

/// The figures of `plan`. Its status is [`Status::Infeasible`], with a reason, if it breaks a rule.
///
/// A plan that gives no servers has them allocated optimally. It is an error for a plan to name a
/// node that is not a candidate.
pub fn evaluate(problem: &Problem, plan: &Plan) -> Result<Outcome> {
    let start = Instant::now();
    let evaluation = priced(problem, plan)?;
    let note = plan.note_on_assignment(problem).map(|text| Note::new(NoteKind::Unclassified, text));
    Ok(evaluated(problem, &evaluation, note, start))
}

/// The result of an evaluation that began at `start`, with the problem's own notes before any further `note`.
pub(super) fn evaluated(problem: &Problem, plan: &Evaluation, note: Option<Note>, start: Instant) -> Outcome {
    let notes = problem.warnings.iter().cloned().chain(note).collect();
    let outcome = with_queues_carried_over(problem, outcome_of(problem, plan, "evaluate").with_notes(notes), false);
    Outcome { seconds: start.elapsed().as_secs_f64(), ..outcome }
}

/// A user's plan with its figures, whether or not it is feasible.
pub fn priced(problem: &Problem, plan: &Plan) -> Result<Evaluation> {
    let model = &problem.model;
    let (sites, rota) = plan.resolve(problem)?;
    let flows = plan.flows(problem, &sites)?;
    Ok(match rota {
        Some(rota) => Evaluation::new(model, sites, if model.queues.is_some() { rota } else { Vec::new() }, flows),
        None => Evaluation::allocated_to(model, sites.clone(), flows.clone())
            .unwrap_or_else(|_| Evaluation::understaffed(model, sites, flows)),
    })
}

/// The plan as a result with no bound.
pub fn outcome_of(problem: &Problem, plan: &Evaluation, method: &str) -> Outcome {
    let (model, feasible) = (&problem.model, plan.is_feasible());
    let destinations = plan.destinations(model);
    let Terms { travel, waiting, sites, servers, far } = plan.terms;
    let mut facilities: Vec<Facility> = (0..plan.sites.len()).map(|slot| Facility::of(problem, plan, slot)).collect();
    let assignment = sending_of(problem, plan);
    let slots: HashMap<_, usize> = plan.sites.iter().map(|&site| problem.site_id(site)).zip(0..).collect();
    for (node, site) in assignment.iter().flatten() {
        facilities[slots[site]].assigned.get_or_insert_default().push(node.clone());
    }
    let closest = model.is_planned.then(|| model.travel.nearest(&plan.sites));
    let moves = closest.iter().flat_map(|closest| moves::between(problem, closest, &destinations));
    let is_told_apart = problem.instance().budget.is_some() || problem.instance().minimize != Minimize::Cost;
    Outcome {
        spending: facilities
            .iter()
            .filter_map(|facility| facility.cost)
            .reduce(|sum, cost| sum + cost)
            .filter(|_| is_told_apart),
        far_demand: problem.instance().max_trip.map(|_| plan.flows.far),
        costs: waiting.is_finite().then_some(CostTerms { travel, waiting, sites, servers, far }),
        trips: TripTimes::of(&Spread::given(model, &destinations)),
        objective: feasible.then_some(plan.objective),
        travel: Some(plan.flows.travel),
        waiting: plan.waiting.is_finite().then_some(plan.waiting),
        reason: (!feasible).then(|| faults(problem, plan).join("; ")),
        facilities,
        assignment,
        detours: closest.as_ref().map(|closest| TripChange::between(model, closest, &destinations)),
        detoured: moves.filter(|it| it.longer_by > 0.0).collect(),
        ..Outcome::without_plan(if feasible { Status::Feasible } else { Status::Infeasible }, method)
    }
}
