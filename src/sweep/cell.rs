//! The solve of one cell.

use std::collections::HashSet;
use std::time::Instant;

use queueloc_core::error::{Error, Result};
use queueloc_core::message::{NoteKind, Place};
use queueloc_core::plan::{Outcome, Plan};
use queueloc_core::problem::Problem;
use queueloc_core::updated;
use queueloc_solver::Status;

use super::choices::{Choice, Choices};
use crate::options::{Options, WarmStart};

/// The cell's result. If the cell is over one of our limits, which proves nothing about its plans, the result is
/// unknown and comes with that refusal.
pub(super) fn solve(
    (choices, choice): (&mut Choices, &Choice),
    neighbour: Option<&Outcome>,
    options: &Options,
) -> Result<(Outcome, Option<Error>)> {
    let without_plan = |status: Status, error: &Error| {
        updated!(Outcome { reason: Some(error.to_string()), ..Outcome::without_plan(status, "none") })
    };
    let (has_sites, began) = (choices.has_sites_to_choose(choice), Instant::now());
    let refusal = match choices.problem_for(choice).map(|problem| solve_from(problem, neighbour, options, began)) {
        Ok(Ok(outcome)) => return Ok((outcome, None)),
        Err(error) if !has_sites => return Ok((without_plan(Status::Infeasible, &error), None)),
        Err(error) => error,
        Ok(Err(error)) if error.place() == Some(Place::Whole) => error,
        // A fault in the options, or a key that the method does not know, is not this cell's alone.
        Ok(Err(error)) => return Err(error),
    };
    Ok((without_plan(Status::Unknown, &refusal), Some(refusal)))
}

/// The time limit counts from when the cell `began`, which was before its problem was made.
fn solve_from(problem: &Problem, neighbour: Option<&Outcome>, options: &Options, began: Instant) -> Result<Outcome> {
    let start = neighbour.filter(|_| options.method.algorithm().is_none()).map(|outcome| resized(problem, outcome));
    let warm_start = start.map_or_else(|| options.warm_start.clone(), WarmStart::Plan);
    // The other cells show what would allow a plan, and how many sites are worth opening.
    let options = Options {
        warm_start,
        time_limit: options.time_limit.map(|limit| limit.saturating_sub(began.elapsed())),
        find_mends: false,
        advise_on_tokens: false,
        alternatives: 1,
        price_rules: false,
        ..options.clone()
    };
    let outcome = crate::solve::solve(problem, &options)?;
    // That a neighbour's sites do not suit this cell is no news to the user.
    let notes = outcome.typed_notes().into_iter().filter(|note| note.kind != NoteKind::InfeasibleStart).collect();
    Ok(outcome.with_notes(notes))
}

/// A neighbour's sites, with other candidates to make up the number. Local search soon moves those.
fn resized(problem: &Problem, neighbour: &Outcome) -> Plan {
    let sites = &problem.model.sites;
    let open: HashSet<_> = neighbour.facilities.iter().map(|facility| &facility.node).collect();
    let mut order: Vec<_> = sites.all().collect();
    order.sort_by_cached_key(|&site| (!sites[site].required, !open.contains(problem.site_id(site))));
    order.truncate(neighbour.facilities.len().clamp(sites.cardinality.fewest(), sites.cardinality.most()));
    Plan::open(order.into_iter().map(|site| problem.site_id(site).clone()))
}
