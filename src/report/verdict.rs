//! The opening of a page or a workbook: what the problem is, and what is known of its plan.

use queueloc_core::message::NoteKind;
use queueloc_core::plan::Outcome;
use queueloc_core::words::{capitalised, count, printable, significant};
use queueloc_solver::{Status, StopReason};

use super::wording::{Term, Wording, percent};

/// A plan is called good only if it is proved to be within this share of the best.
const GOOD_GAP: f64 = 0.05;

pub(super) fn title(wording: &Wording<'_>) -> String {
    let name = wording.problem.instance().name.as_deref().filter(|name| !name.trim().is_empty());
    name.map_or_else(|| wording.say("A plan of sites"), printable)
}

/// The size of the problem, in one line.
pub(super) fn facts(wording: &Wording<'_>) -> String {
    let (instance, model) = (wording.problem.instance(), &wording.problem.model);
    let places = count(model.demand.points.len(), "place");
    let whereabouts = match (&instance.matrix, instance.straight) {
        (Some(_), _) if instance.has_areas() => format!("in {}", count(model.demand.points.len(), "zone")),
        (Some(_), _) => format!("at {places}, with trips from a table"),
        (None, Some(_)) => format!("at {places}, with trips in straight lines"),
        (None, None) if instance.has_edge_times() => {
            format!("on {} with their own travel times", count(instance.streets().count(), "street"))
        }
        (None, None) => format!("on {}", count(instance.streets().count(), "street")),
    };
    let sites = count(model.sites.len(), "possible site");
    format!("{sites} for {} customers {} {whereabouts}", significant(model.demand.total, 4), wording.period)
}

/// A headline, and a sentence or two on what is proved or why there is no plan.
pub(super) fn verdict(wording: &Wording<'_>, outcome: &Outcome) -> (&'static str, String) {
    let reason =
        outcome.reason.as_deref().map(|reason| capitalised(&wording.message(reason)) + ".").unwrap_or_default();
    let (better, whole) = match wording.has_costs {
        _ if wording.is_for_the_longest_trip() => ("has a shorter longest trip", "the longest trip"),
        true if wording.terms.contains(&Term::Travel) => {
            ("keeps to the rules at a lower cost, counting customers' time", "the cost, counting customers' time")
        }
        true => ("keeps to the rules at a lower cost", "the cost"),
        false => ("costs customers less time", "customers' time"),
    };
    let more = if outcome.stopped_by == Some(StopReason::TimeLimit) { " More time may narrow that." } else { "" };
    let is_a_what_if = wording.problem.warnings.iter().any(|note| note.kind == NoteKind::WhatIf);
    match (outcome.status, outcome.gap) {
        (Status::Optimal, _) => {
            let step = outcome.objective.and_then(|value| wording.problem.model.objective.tolerance.step_at(value));
            let tolerance = if step.is_some() { "" } else { ", to within one part in a million" };
            let servers = if wording.problem.model.queues.is_some() { " and servers" } else { "" };
            let claim = format!("It is proved that no other choice of sites{servers} {better}{tolerance}.");
            (if is_a_what_if { "This is the best plan with these what-ifs" } else { "This is the best plan" }, claim)
        }
        (Status::Feasible, Some(gap)) => (
            if gap <= GOOD_GAP {
                "A good plan, not proved best"
            } else {
                "A workable plan, which may be far from the best"
            },
            format!(
                "It is proved that no plan{} saves more than {} of {whole}.{more}",
                if is_a_what_if { " with these what-ifs" } else { "" },
                percent(gap)
            ),
        ),
        (Status::Feasible, None) => (
            "A workable plan",
            "It keeps to every rule. Nothing is proved about how much better another could be.".into(),
        ),
        (Status::Infeasible, _) if outcome.facilities.is_empty() => {
            (if is_a_what_if { "No plan can work with these what-ifs" } else { "No plan can work" }, reason)
        }
        (Status::Infeasible, _) => ("This plan does not work", reason),
        (Status::Unknown, _) => ("No plan was found", reason),
    }
}
