//! Checks a claim about a problem: that a plan is feasible, has a certain value, and is optimal.

mod claim;
mod printed;
mod solution_files;
mod ties;
mod verdict;

pub use claim::Claim;
use queueloc_core::error::Result;
use queueloc_core::plan::{Outcome, outcome_of, priced, solver_error};
use queueloc_core::problem::Problem;
use queueloc_solver::model::{PROOF_GAP, Tolerance, relative_gap};
use queueloc_solver::{GivenPlan, Status, check_agreement};
pub use verdict::{Finding, Verdict};

use crate::options::{Options, WarmStart};
use crate::solve::{Given, solve, solve_given};

/// Checks `claim` with the evaluator, and against a solve under `options`.
///
/// With the default warm start, the solve also starts from the claimed plan. With
/// [`WarmStart::None`] it knows nothing of it.
pub fn verify(problem: &Problem, claim: &Claim, options: &Options) -> Result<Verdict> {
    let plan = claim.plan.as_ref().map(|plan| priced(problem, plan)).transpose()?;
    let feasible = plan.as_ref().filter(|plan| plan.is_feasible());
    // A claim that there is no plan needs a proof, and no advice.
    let options = &Options { find_mends: false, alternatives: 1, price_rules: false, ..options.clone() };
    let best = match (feasible, &options.warm_start) {
        (Some(plan), WarmStart::Heuristic(_)) => {
            solve_given(problem, options, Given { known: Some(GivenPlan::of(plan)), ..Given::default() }, |_| {})?
        }
        _ => solve(problem, options)?,
    };
    let value = feasible.map(|plan| plan.objective);
    if let Some(value) = value {
        check_agreement(
            &best.method,
            value,
            if best.status == Status::Infeasible { Some(f64::INFINITY) } else { best.lower_bound },
        )
        .map_err(solver_error)?;
    }
    let value_is_right = claim.objective.as_ref().zip(value).map(|(claimed, value)| claimed.admits(value).into());
    let differs = plan.as_ref().filter(|plan| !plan.is_feasible() || value_is_right == Some(Finding::Refuted));
    let least_known = best.objective.into_iter().chain(value).reduce(f64::min);
    let tolerance = problem.model.objective.tolerance;
    Ok(Verdict {
        feasible: plan.as_ref().map(|plan| plan.is_feasible().into()),
        value: value_is_right,
        optimal: value.map(|value| optimality(value, &best, tolerance)),
        bound: claim.lower_bound.map(|bound| bound_holds(bound, least_known, &best, tolerance)),
        claimed_objective: claim.objective.as_ref().map(|claimed| claimed.value),
        gap: value.zip(best.lower_bound).map(|(value, bound)| relative_gap(value, bound)),
        tie: differs.and_then(|plan| ties::explanation(problem, plan, claim)),
        plan: plan.map(|plan| outcome_of(problem, &plan, "evaluate")),
        best,
        is_in_hours: problem.is_in_hours(),
    })
}

fn optimality(value: f64, best: &Outcome, tolerance: Tolerance) -> Finding {
    // No bound is above a plan, so a plan that would be too low for a proof rules one out.
    if best.objective.is_some_and(|objective| !tolerance.proves(value, objective)) {
        Finding::Refuted
    } else if best.lower_bound.is_some_and(|bound| tolerance.proves(value, bound)) {
        Finding::Confirmed
    } else {
        Finding::Undecided
    }
}

/// An infinite `bound` is the claim that there is no plan.
fn bound_holds(bound: f64, least_known: Option<f64>, best: &Outcome, tolerance: Tolerance) -> Finding {
    // Another solver's bound has its own rounding errors. It is forgiven those, but never a whole step.
    let bound = tolerance.cutoff_by_step(bound).unwrap_or(0.0).max(bound * (1.0 - PROOF_GAP));
    if least_known.is_some_and(|objective| objective < bound) {
        Finding::Refuted
    } else if best.status == Status::Infeasible || best.lower_bound.is_some_and(|proved| proved >= bound) {
        Finding::Confirmed
    } else {
        Finding::Undecided
    }
}
