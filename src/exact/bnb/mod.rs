//! The `bnb` method: branch and bound over facility sets, with Lagrangian bounds that include the queues.

mod cells;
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
use node::{Ascent, Climb};
use proof::Proof;
use relaxation::Relaxation;
use scout::Scout;
use tree::Tree;

/// The second relaxation is given up if it is still behind the first after this many legs.
const TRIAL_LEGS: usize = 10;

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
    let fixings = root.fixings.clone();
    let mut tree = Tree::new(&relaxation, root, tree::MAX_BYTES);
    let first_turn = cells::effort(problem).unwrap_or(u64::MAX).min(most_work);
    if tree.search(&mut proof, first_turn) || first_turn == most_work {
        return;
    }
    if !prove_by_cells(&mut proof, reach, fixings, &mut tree, most_work) {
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
    let has_choice = !fixings.is_contradictory() && fixings.only_set().is_none();
    let Some((cells, duals)) = has_choice.then(|| Cells::new(proof.run, reach, &fixings, proof.limits())).flatten()
    else {
        return false;
    };
    log::debug!("bounding by catchments, to beat {}", rival.least_bound());
    let mut ascent = Ascent::new(cells.at_root(duals), fixings, f64::NEG_INFINITY);
    let mut matched = 0;
    let give_up = |proof: &mut Proof<'_>, legs: usize, bound: f64, climb: &Cooling<'_>| {
        let work = climb.standing().work;
        let unmatched = work - std::mem::replace(&mut matched, work);
        // The first leg only finds its feet.
        bound < rival.least_bound()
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

#[cfg(test)]
mod tests;
