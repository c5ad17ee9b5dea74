//! The `bnb` method: branch and bound over facility sets, with Lagrangian bounds that include the queues.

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
use crate::plan::Flows;
use crate::problem::reach::Reach;
use crate::run::Run;
use proof::Proof;
use scout::Scout;
use tree::Tree;

/// With a `memetic` search, the two take turns: it gives plans, and gets the relaxation's suggestions.
pub(crate) fn solve<'a>(run: &'a Run<'a>, reach: &'a Reach<'a>, memetic: Option<Memetic<'a>>) {
    let problem = run.problem;
    let fixings = Fixings::new(problem);
    let mut proof = Proof::new(run, Scout::new(run, reach, memetic));
    if let Some(sites) = fixings.only_set() {
        run.offer(&sites);
    } else {
        run.raise_bound(first_bound(run));
        let Some((relaxation, nodes)) = root::bound(&mut proof, reach, fixings) else { return };
        let mut tree = Tree::new(&relaxation, nodes);
        tree.search(&mut proof, u64::MAX);
        return proof.publish(tree.least_bound());
    }
    proof.publish(f64::INFINITY);
}

/// A bound that takes no time: every site open, and one shared queue.
fn first_bound(run: &Run<'_>) -> f64 {
    let problem = run.problem;
    let pooled = problem.queues.as_ref().map_or(0.0, |queues| queues.pooled_queue_length(problem.demand.total));
    Flows::of(problem, &problem.all_sites().collect::<Vec<_>>()).travel + problem.service_time() + pooled
}
