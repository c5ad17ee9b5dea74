//! The `bnb` method: branch and bound over facility sets, with Lagrangian bounds that include the queues.

mod cells;
mod claims;
mod clients;
mod frontier;
mod ladder;
mod markets;
mod node;
mod proof;
mod relaxation;
mod root;
mod scout;
mod selection;
mod subproblem;
mod tree;
mod volume;

use crate::exact::fixings::Fixings;
use crate::heuristic::memetic::Memetic;
use crate::problem::reach::Reach;
use crate::run::Run;
use cells::{Cells, Cooling};
use claims::Claims;
use node::{Ascent, Climb};
use proof::Proof;
use relaxation::Relaxation;
use scout::Scout;
use tree::Tree;

/// Where catchments do not suit, the first relaxation's tree gets this much work, some tenths of a second, before claims are tried.
const FIRST_TURN: u64 = 500_000_000;
/// The relaxation by catchments is given up if it is still behind the first after this many legs.
const TRIAL_LEGS: usize = 10;
/// The relaxation by claims samples the streets, so it cannot help with a relative gap below this.
const LEAST_GAP_FOR_CLAIMS: f64 = 0.004;
/// It takes over at once if its root closes this share of the gap.
const CLEAR_LEAD: f64 = 0.25;
/// Otherwise both trees are searched up to this many times the work of that root, and the one ahead goes on.
const TRIAL_ROOTS: u64 = 3;

/// With a `memetic` search, the two take turns: it gives plans, and gets the relaxation's suggestions.
/// A tree ends early once it has done `most_work`.
pub(crate) fn solve<'a>(run: &'a Run<'a>, reach: &'a Reach<'a>, memetic: Option<Memetic<'a>>, most_work: u64) {
    let problem = run.problem;
    let fixings = Fixings::new(problem);
    let mut proof = Proof::new(run, Scout::new(run, reach, memetic));
    if let Some(sites) = fixings.only_set() {
        return proof.publish(run.offer(&sites).unwrap_or(f64::INFINITY));
    }
    run.raise_bound(super::first_bound(problem));
    let Some((relaxation, root)) = root::first(&mut proof, reach, fixings) else { return };
    let (fixings, server_price) = (root.fixings.clone(), root.prices.server);
    let mut tree = Tree::new(&relaxation, root, tree::MAX_BYTES);
    let first_turn = cells::effort(problem).unwrap_or(FIRST_TURN).min(most_work);
    if tree.search(&mut proof, first_turn) || first_turn == most_work {
        return;
    }
    if prove_by_cells(&mut proof, reach, fixings.clone(), &mut tree, most_work) {
        return;
    }
    // Claims pay only in a long search.
    if most_work < u64::MAX || !prove_by_claims(&mut proof, &relaxation, fixings, server_price, &mut tree) {
        tree.search(&mut proof, most_work);
    }
}

/// Starts afresh from the root's `fixings`. While it is behind the `rival`, that gets as much work
/// as it does. Returns false if it has given up, and the rest is left to the rival.
fn prove_by_cells(
    proof: &mut Proof<'_>,
    reach: &Reach<'_>,
    fixings: Fixings,
    rival: &mut Tree<'_, Relaxation<'_>>,
    most_work: u64,
) -> bool {
    let is_suited =
        cells::effort(proof.run.problem).is_some() && !fixings.is_contradictory() && fixings.only_set().is_none();
    let Some((cells, duals)) = is_suited.then(|| Cells::new(proof.run, reach, &fixings, proof.limits())).flatten()
    else {
        return false;
    };
    log::debug!("bounding by catchments, to beat {}", rival.least_bound());
    let mut ascent = Ascent::new(cells.at_root(duals), fixings, f64::NEG_INFINITY);
    let mut matched = 0;
    let give_up = |proof: &mut Proof<'_>, legs: usize, bound: f64, climb: &Cooling<'_>| {
        let work = climb.standing().work;
        let unmatched = work - std::mem::replace(&mut matched, work);
        // Being behind after the first leg, which only finds its feet, is no reason to stop.
        climb.is_swamped
            || bound < rival.least_bound()
                && legs > 1
                && (legs >= TRIAL_LEGS || work > most_work || rival.search(proof, unmatched))
    };
    if !root::climb(proof, &mut ascent, give_up) || ascent.is_open(proof.limits()) && ascent.bound < rival.least_bound()
    {
        return false;
    }
    proof.statistics.catchments = true;
    Tree::new(&cells, root::into_node(ascent), tree::MAX_BYTES).search(proof, most_work);
    true
}

/// Starts afresh from the root's fixings and price of a server. Returns false if it is no better than the `rival`.
fn prove_by_claims(
    proof: &mut Proof<'_>,
    first: &Relaxation<'_>,
    fixings: Fixings,
    server_price: f64,
    rival: &mut Tree<'_, Relaxation<'_>>,
) -> bool {
    let (run, limits) = (proof.run, proof.limits());
    let room = limits.room_above(rival.least_bound());
    let is_wanted = room > LEAST_GAP_FOR_CLAIMS * limits.incumbent && !run.is_settled();
    let cuts = claims::cuts(run.problem).filter(|_| is_wanted);
    let Some(claims) = cuts.and_then(|cuts| Claims::new(first, cuts, &run.stop)) else { return false };
    log::debug!("bounding by claims, to beat {}", rival.least_bound());
    let mut ascent = Ascent::new(claims.at_root(&fixings, server_price, room), fixings, f64::NEG_INFINITY);
    root::climb(proof, &mut ascent, |_, _, _, _| false);
    let root_work = ascent.climb.standing().work;
    let mut tree = Tree::new(&claims, root::into_node(ascent), tree::MAX_BYTES);
    let is_over = tree.least_bound() < rival.least_bound() + CLEAR_LEAD * room
        && (rival.search(proof, TRIAL_ROOTS * root_work) || tree.search(proof, (TRIAL_ROOTS - 1) * root_work));
    if tree.least_bound() <= rival.least_bound() {
        return is_over;
    }
    proof.statistics.claims = true;
    tree.search(proof, u64::MAX);
    true
}

#[cfg(test)]
mod tests;
