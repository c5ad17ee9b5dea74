//! The `bnb` method: branch and bound over which sites open, with Lagrangian bounds that include the queues.
//!
//! | Module | Job |
//! |---|---|
//! | [`relax`] | Four relaxations behind one trait. Each bounds the plans that agree with some fixings. |
//! | [`search`] | A tree for any one relaxation, and the record of dropped parts that makes its bound a proof. |
//! | [`schedule`] | Which relaxation works next, as a [`Step`](step::Step). |
//! | [`race`] | The relaxations that compete, taking those steps. |
//! | [`primal`] | The search for plans that goes on beside them. |
//! | [`certify`] | A second search, which writes down a proof that can be checked without the solver. |
//! | [`tuning`] | The settings that change the speed of a proof, each with the range in which the proof stays true. |
//! | [`probe`] | What tests see of a proof in progress. |
//!
//! Each relaxation has a tree of its own that covers every plan, so any one tree is a complete proof, and the others
//! can be thrown away at any time. The assignment relaxation starts. If its tree is slow to finish, the other
//! relaxations are tried against it in turn, and the last one to win finishes the proof.
//!
//! `docs/methods.md` has a glossary, and works a tiny instance through a bound and a branch.

pub(crate) mod certify;
pub(crate) mod planned;
mod primal;
mod probe;
mod race;
mod relax;
mod schedule;
mod search;
mod step;
mod tuning;

use primal::PrimalHeuristic;
pub(crate) use probe::Probe;
use race::Race;
use relax::{Assignment, Context, Relaxation, Start};
use schedule::Schedule;
use search::Proof;
pub(crate) use tuning::{Trial, Tuning};

use crate::exact::fixings::Fixings;
use crate::heuristic::memetic::Memetic;
use crate::model::Reach;
use crate::model::assumptions::{Declaration, declare};
use crate::run::{Interrupt, Run};

/// The tree branches only on whether sites open. Once a set of sites is left, the evaluator's price for it is final.
pub(crate) const TREE: Declaration = declare! {
    "the search over sets of sites",
    needs: [ClosestAssignment],
    // The fixings keep to these, and every relaxation chooses its sites within the fixings.
    models: [RequiredSites, FacilityRange, Groups, Distance],
    // The evaluator prices each set that the tree comes to, and the relaxations answer for themselves.
    ignores: [
        SiteCosts, ForbiddenTrips, FarCost, Queues, ServerSupply, ServerCost, StaffingLimits, QueueStandards, Periods,
        Budget, Capacities, SiteRates,
    ],
    declines: [LongestTrip, PlannedAssignment],
};

/// Every proof starts with the assignment relaxation, so the method applies only where that does.
pub(crate) const FIRST_RELAXATION: Declaration = Assignment::DECLARATION;

/// How one proof is to be run.
pub(crate) struct Request<'a> {
    /// The stored shortest paths of the model to work on. That is the run's own model, or one that is presolved from
    /// it.
    pub reach: &'a Reach<'a>,
    /// No feasible plan has fewer sites than this.
    pub fewest: usize,
    /// A memetic search to continue beside the proof. It supplies plans, and starts from what the relaxations suggest.
    pub memetic: Option<Memetic<'a>>,
    /// The proof is left unfinished once a tree has done this much work.
    pub budget: Option<u64>,
    /// It is also left once all the roots and trees together have done this much.
    pub most_work: Option<u64>,
    pub tuning: &'a Tuning,
    pub probe: &'a dyn Probe,
}

/// Raises the run's bound until it is settled, must stop, or the budget is spent.
pub(crate) fn solve<'a>(run: &'a Run<'a>, request: Request<'a>) {
    let Request { reach, fewest, memetic, budget, most_work, tuning, probe } = request;
    let context = Context { model: reach.model, reach, stop: &run.stop, tuning, probe };
    let mut fixings = Fixings::new(run.model);
    fixings.limit_count(fewest..=usize::MAX);
    fixings.propagate();
    let proof = &mut Proof::new(run, context);
    if !fixings.leaves_a_choice() {
        return proof.publish(fixings.only_set().and_then(|sites| run.offer(&sites)).unwrap_or(f64::INFINITY));
    }
    run.raise_bound(super::first_bound(context.model));
    if run.stop.is_due() && run.best().is_some() {
        return run.statistics(|statistics| _ = statistics.bnb.get_or_insert_default());
    }

    // No cost is negative, so 0 is a bound to start from.
    let start = Start { bound: 0.0, ..Start::new(fixings, proof.limits(), run.best()) };
    let mut heuristic = PrimalHeuristic::new(run, context, memetic);
    let mut race = Race::new(start, Schedule::new(context.model, run.facilities(), tuning, budget), most_work, proof);
    while let Some(running) = race {
        heuristic.take_up(run, std::mem::take(&mut proof.hints));
        race = match heuristic.turn_due() {
            Some(work) => beside(&mut heuristic, run, || running.run_for(work, proof)),
            None => running.run_for(0, proof),
        };
    }
}

/// Runs a `stretch` of the race while the heuristic takes a turn, on another thread if there is one.
///
/// The plans that the heuristic finds are offered to the run only when both are done. If the race finishes the proof in
/// the meantime, they are thrown away, so that the threads' timing cannot change which plan a proof returns. If the
/// race was stopped by the clock or the user, they are kept.
fn beside<'a>(
    heuristic: &mut PrimalHeuristic<'a>,
    run: &Run<'_>,
    stretch: impl FnOnce() -> Option<Race<'a>>,
) -> Option<Race<'a>> {
    let recall = Interrupt::default();
    let stop = run.stop.or_on(recall.clone());
    let race = rayon::in_place_scope(|scope| {
        scope.spawn(|_| heuristic.take_turn(&stop));
        let race = stretch();
        if race.is_none() {
            recall.trigger();
        }
        race
    });
    if race.is_some() || run.stop.is_due() && !run.is_settled() {
        heuristic.hand_in(run);
    }
    race
}

#[cfg(test)]
mod tests;
