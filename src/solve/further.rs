//! The solves that may follow the first plan: its alternatives, and the price of each rule.

use queueloc_core::error::Result;
use queueloc_core::message::{Note, NoteKind};
use queueloc_core::plan::{Outcome, RulePrice, priced, solved, solver_error};
use queueloc_core::problem::Problem;
use queueloc_core::words::count;
use queueloc_solver::model::Site;
use queueloc_solver::{GivenPlan, Settings, Status, Stop};

use super::rules::Rule;
use crate::options::{Options, WarmStart};

/// Adds what `options` ask for to an `outcome`. Each solve may take an even share of the time that is left.
pub(super) fn add_to(mut outcome: Outcome, problem: &Problem, options: &Options, stop: &Stop) -> Result<Outcome> {
    let Some((plan, objective)) = outcome.plan().zip(outcome.objective) else { return Ok(outcome) };
    let (plan, mut notes) = (priced(problem, &plan)?, outcome.typed_notes());
    let rules = if options.price_rules { Rule::all_of(problem.instance()) } else { Vec::new() };
    let mut shares = (1..options.alternatives + rules.len()).rev().map(|left| stop.after_share((left as f64).recip()));
    let mut settings = match options.warm_start {
        WarmStart::Heuristic(method) if method.algorithm().is_none() => options.settings(),
        WarmStart::None => options.settings(),
        _ => Options { warm_start: Options::default().warm_start, parameters: Default::default(), ..options.clone() }
            .settings(),
    };
    if options.alternatives > 1 {
        let note;
        (outcome.alternatives, note) = alternatives(problem, plan.sites.clone(), options, (&settings, &mut shares))?;
        notes.extend(note);
    }
    // The plan is still feasible without a rule, so no solve ends above it.
    settings.known = Some(GivenPlan::of(&plan));
    for (rule, stop) in rules.into_iter().zip(shares) {
        // Without its budget, a question of the least time may have no answer.
        let Ok(lifted) = Problem::new(rule.lifted(problem.instance())) else { continue };
        let solution = queueloc_solver::solve(&lifted.model, &settings, &stop).map_err(solver_error)?;
        let saving = |value: Option<f64>| value.map(|value| (objective - value).max(0.0));
        let found = saving(solution.last.objective);
        let at_most = if solution.status == Status::Optimal { found } else { saving(solution.last.lower_bound) };
        outcome.rule_prices.push(RulePrice::new(rule.in_words(problem), found.unwrap_or(0.0), at_most));
    }
    Ok(outcome.with_notes(notes))
}

/// The plans that follow the one with these `sites`, and a note if there are fewer than were asked for.
fn alternatives(
    problem: &Problem,
    mut sites: Vec<Site>,
    options: &Options,
    (settings, shares): (&Settings, &mut impl Iterator<Item = Stop>),
) -> Result<(Vec<Outcome>, Option<Note>)> {
    let (mut model, mut found) = (problem.model.clone(), Vec::new());
    for stop in shares.take(options.alternatives - 1) {
        model.keep_apart_from(&sites, options.differ_by);
        let began = stop.seconds();
        let solution = queueloc_solver::solve(&model, settings, &stop).map_err(solver_error)?;
        let Some(plan) = &solution.plan else {
            let (others, distance) = (count(found.len() + 1, "plan"), count(options.differ_by, "site"));
            let text = match solution.status {
                Status::Infeasible => {
                    format!("no further plan exists that differs by {distance} from the {others} given")
                }
                _ => format!(
                    "no further plan was found that differs by {distance} from the {others} given, and none was ruled out"
                ),
            };
            return Ok((found, Some(Note::new(NoteKind::Unclassified, text))));
        };
        sites.clone_from(&plan.sites);
        let mut alternative = solved(problem, solution, [None, None]);
        alternative.seconds -= began;
        alternative.trace.iter_mut().for_each(|point| point.seconds -= began);
        found.push(alternative);
    }
    Ok((found, None))
}
