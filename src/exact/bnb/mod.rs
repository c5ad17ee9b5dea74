//! The `bnb` method: branch and bound over which sites open, with Lagrangian bounds that include the queues.
//!
//! | Module | Job |
//! |---|---|
//! | [`relax`] | Four relaxations behind one trait. Each bounds the plans that agree with some fixings. |
//! | [`search`] | A tree for any one relaxation, and the accounts that turn its nodes into a proof. |
//! | [`schedule`] | Which relaxation works next, as a [`Step`]. |
//! | [`tuning`] | Every number that changes the speed of a proof. None changes its truth. |
//! | [`probe`] | What tests see of a proof in progress. |
//!
//! Each relaxation has a tree of its own that covers every plan, so any one of them is a proof, and
//! a tree can be thrown away at any time. The assignment relaxation leads at first. The others
//! challenge the leader in turn, and the last to win its trial finishes the proof.

mod probe;
mod relax;
mod schedule;
mod search;
mod step;
mod tuning;

pub(crate) use probe::Probe;
pub(crate) use tuning::Tuning;

use crate::exact::fixings::Fixings;
use crate::heuristic::memetic::Memetic;
use crate::model::Reach;
use crate::run::Run;
use relax::{Assignment, Catchment, Closest, Context, Radius, Relaxation, Start};
use schedule::{Schedule, Situation};
use search::{Contender, PrimalHeuristic, Proof, Search};
use step::{Kind, Step};

/// How one proof is to be run.
pub(crate) struct Request<'a> {
    /// Of the model to work on, which is the run's or one that is presolved from it.
    pub reach: &'a Reach<'a>,
    /// A search that takes turns with the proof: it gives plans, and gets the relaxations' suggestions.
    pub memetic: Option<Memetic<'a>>,
    /// The proof is left unfinished once a tree has done this much work.
    pub budget: Option<u64>,
    pub tuning: &'a Tuning,
    pub probe: &'a dyn Probe,
}

/// Raises the run's bound until it is settled, must stop, or the budget is spent.
pub(crate) fn solve<'a>(run: &'a Run<'a>, Request { reach, memetic, budget, tuning, probe }: Request<'a>) {
    let context = Context { model: reach.model, reach, stop: &run.stop, tuning, probe };
    let fixings = Fixings::new(run.model);
    let proof = &mut Proof::new(run, context, PrimalHeuristic::new(run, context, memetic));
    if let Some(sites) = fixings.only_set() {
        return proof.publish(run.offer(&sites).unwrap_or(f64::INFINITY));
    }
    run.raise_bound(super::first_bound(context.model));

    // No cost is negative.
    let start = Start { bound: 0.0, ..Start::new(fixings, proof.limits(), run.best()) };
    let Some(mut leader) = begin(Kind::Assignment, start, proof) else { return };
    let mut challenger: Option<Box<dyn Contender<'a> + 'a>> = None;
    let mut schedule = Schedule::new(context.model, run.facilities(), tuning, budget);
    loop {
        let situation = Situation {
            leader: leader.standing(),
            challenger: challenger.as_ref().map(|challenger| challenger.standing()),
            limits: proof.limits(),
            is_stopped: run.stop.is_due(),
            is_settled: run.is_settled(),
        };
        let step = schedule.next(&situation);
        probe.scheduled(step);
        match step {
            Step::AdvanceLeader => leader.advance(proof),
            Step::AdvanceChallenger => challenger.iter_mut().for_each(|challenger| challenger.advance(proof)),
            Step::Curtail => {
                leader.curtail();
                leader.advance(proof);
            }
            Step::Refine(shortcoming) => {
                let start = leader.restart(proof).refined(shortcoming);
                // Its lists are most of the memory, so they go before the longer ones are made.
                drop(leader);
                let Some(finer) = begin(situation.leader.kind, start, proof) else { return };
                leader = finer;
            }
            Step::RefineChallenger(shortcoming) => {
                let coarse = challenger.take().map(|coarse| (coarse.standing().kind, coarse.restart(proof)));
                challenger = coarse.and_then(|(kind, start)| begin(kind, start.refined(shortcoming), proof));
            }
            Step::Challenge(kind) => challenger = begin(kind, leader.restart(proof).afresh(), proof),
            Step::Promote(kind) => {
                leader = challenger.take().unwrap_or(leader);
                proof.record_leader(kind);
            }
            Step::Dismiss(..) => challenger = None,
            Step::Yield | Step::Finish => return,
        }
    }
}

/// The search by one relaxation, at its root. None if it could not be built.
fn begin<'a>(kind: Kind, start: Start, proof: &mut Proof<'a>) -> Option<Box<dyn Contender<'a> + 'a>> {
    fn boxed<'a, R: Relaxation<'a> + 'a>(start: Start, proof: &mut Proof<'a>) -> Option<Box<dyn Contender<'a> + 'a>> {
        Some(Box::new(Search::<R>::new(start, proof)?))
    }
    log::debug!("starting the {kind:?} relaxation, to beat {}", start.to_beat);
    match kind {
        Kind::Assignment => boxed::<Assignment<'a>>(start, proof),
        Kind::Catchment => boxed::<Catchment<'a>>(start, proof),
        Kind::Closest => boxed::<Closest<'a>>(start, proof),
        Kind::Radius => boxed::<Radius<'a>>(start, proof),
    }
}

#[cfg(test)]
mod tests;
