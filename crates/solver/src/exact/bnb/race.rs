//! The relaxations that compete for a proof, taking the steps that the schedule gives them.

use super::relax::{Assignment, Catchment, ClosestAssignment, Radius, Relaxation, Start};
use super::schedule::{Schedule, Situation};
use super::search::{Contender, Proof, Search};
use super::step::{Kind, Shortcoming, Step};

type Entry<'a> = Box<dyn Contender<'a> + 'a>;

pub(super) struct Race<'a> {
    leader: Entry<'a>,
    challenger: Option<Entry<'a>>,
    schedule: Schedule,
    work_left: u64,
}

impl<'a> Race<'a> {
    /// Starts a race with the assignment relaxation in the lead. It ends after `most_work`, if that is given.
    /// Returns none if the time ran out.
    pub fn new(start: Start, schedule: Schedule, most_work: Option<u64>, proof: &mut Proof<'a>) -> Option<Self> {
        Some(Self {
            leader: begin(Kind::Assignment, start, proof)?,
            challenger: None,
            schedule,
            work_left: most_work.unwrap_or(u64::MAX),
        })
    }

    /// Takes at least one step, and goes on until the steps have done so much `work`, or the proof is waiting for a
    /// plan from the heuristic. Returns none once the race is over.
    pub fn run_for(mut self, work: u64, proof: &mut Proof<'a>) -> Option<Self> {
        loop {
            let before = proof.hints.work;
            self = self.step(proof)?;
            self.work_left = self.work_left.checked_sub(proof.hints.work - before)?;
            if proof.hints.work >= work || proof.hints.is_awaited {
                return Some(self);
            }
        }
    }

    fn step(mut self, proof: &mut Proof<'a>) -> Option<Self> {
        let step = self.schedule.next(&Situation {
            leader: self.leader.standing(),
            challenger: self.challenger.as_ref().map(|challenger| challenger.standing()),
            limits: proof.limits(),
            is_stopped: proof.run.stop.is_due(),
            is_settled: proof.run.is_settled(),
        });
        proof.context.probe.scheduled(step);
        match step {
            Step::AdvanceLeader => self.leader.advance(proof),
            Step::AdvanceChallenger => self.challenger.as_mut()?.advance(proof),
            Step::Curtail => {
                self.leader.curtail();
                self.leader.advance(proof);
            }
            Step::Refine(shortcoming) => self.leader = refined(self.leader, shortcoming, proof)?,
            Step::RefineChallenger(shortcoming) => self.challenger = refined(self.challenger?, shortcoming, proof),
            Step::Challenge(kind) => self.challenger = begin(kind, self.leader.restart(proof).afresh(kind), proof),
            Step::Promote(kind) => {
                self.leader = self.challenger.take()?;
                proof.record_leader(kind);
            }
            Step::Dismiss(..) => self.challenger = None,
            Step::Yield | Step::Finish => return None,
        }
        Some(self)
    }
}

/// Builds a search again with longer lists or finer clients. Returns none if the time ran out, or if it would not fit.
fn refined<'a>(coarse: Entry<'a>, shortcoming: Shortcoming, proof: &mut Proof<'a>) -> Option<Entry<'a>> {
    let (kind, start) = (coarse.standing().kind, coarse.restart(proof).refined(shortcoming));
    // The old search's lists take most of the memory, so they are freed before the longer ones are made.
    drop(coarse);
    begin(kind, start, proof)
}

/// Starts the search by one relaxation, at its root. Returns none if the time ran out, or if it would not fit.
fn begin<'a>(kind: Kind, start: Start, proof: &mut Proof<'a>) -> Option<Entry<'a>> {
    fn boxed<'a, R: Relaxation<'a> + 'a>(start: Start, proof: &mut Proof<'a>) -> Option<Entry<'a>> {
        Some(Box::new(Search::<R>::new(start, proof)?))
    }
    log::debug!("starting the {kind:?} relaxation, to beat {}", start.to_beat);
    match kind {
        Kind::Assignment => boxed::<Assignment<'a>>(start, proof),
        Kind::Catchment => boxed::<Catchment<'a>>(start, proof),
        Kind::ClosestAssignment => boxed::<ClosestAssignment<'a>>(start, proof),
        Kind::Radius => boxed::<Radius<'a>>(start, proof),
    }
}
