//! The long ascent at the root of a tree, in stages of a few rounds.

use super::node::Active;
use super::proof::Proof;
use crate::exact::bnb::relax::Relaxation;
use crate::exact::fixings::Fixings;

#[derive(PartialEq, Eq)]
pub(super) enum Progress {
    Rising,
    /// More rounds would gain less than branching.
    Stalled,
}

pub(super) struct Root<A> {
    pub node: Active<A>,
    pub rounds: usize,
    /// Whether the present stage is to be the last.
    pub is_curtailed: bool,
    /// The stages that have been reviewed.
    stages: usize,
    /// The best bound of these multipliers. The node's may be higher, if it inherited one.
    best: f64,
    /// That bound, and the work done, when the stage began.
    stage_start: (f64, u64),
}

impl<A> Root<A> {
    pub fn new(ascent: A, fixings: Fixings, bound: f64) -> Self {
        let node = Active::new(ascent, fixings, bound);
        Self {
            node,
            rounds: 0,
            is_curtailed: false,
            stages: 0,
            best: f64::NEG_INFINITY,
            stage_start: (f64::NEG_INFINITY, 0),
        }
    }

    /// Reviews the stage if one has just ended, and otherwise takes a round.
    pub fn advance<'a, R: Relaxation<'a, Ascent = A>>(&mut self, relaxation: &R, proof: &mut Proof<'a>) -> Progress {
        if !self.node.is_open(proof.limits()) {
            return Progress::Stalled;
        }
        let stage_rounds = proof.context.tuning.search.rounds_per_stage;
        if self.rounds == (self.stages + 1) * stage_rounds || self.node.has_ended::<R>(false) {
            return self.review::<R>(proof);
        }
        let steps = R::report(&self.node.ascent).steps;
        self.best = self.best.max(self.node.round(relaxation, proof.context, proof.limits()));
        self.rounds += 1;
        proof.statistics.steps += R::report(&self.node.ascent).steps - steps;
        proof.drop_part(self.node.least_dropped);
        proof.record_root(self.node.bound);
        Progress::Rising
    }

    /// Passes the relaxation's suggestion to the heuristic, and judges whether another stage is worth its time.
    fn review<'a, R: Relaxation<'a, Ascent = A>>(&mut self, proof: &mut Proof<'a>) -> Progress {
        let (tuning, work) = (&proof.context.tuning.search, R::report(&self.node.ascent).work);
        let (before, work_before) = std::mem::replace(&mut self.stage_start, (self.best, work));
        self.stages += 1;
        log::debug!("root bound {} after {:.3} s", self.best, proof.run.stop.seconds());
        proof.heuristic.set_guide(self.node.guide::<R>(), &self.node.fixings);
        // Suggestions change quickly at first, and slowly later.
        if self.stages.is_power_of_two() && work as f64 >= tuning.first_suggestion * proof.heuristic.least_turn() {
            proof.heuristic.follow(self.node.suggestion::<R>());
        }
        proof.heuristic.keep_pace(work - work_before, self.node.suggestion::<R>());
        let has_ended = |proof: &Proof<'a>| {
            let is_slow = (self.best - before) * tuning.stages_ahead < proof.limits().gap_above(self.best);
            self.node.has_ended::<R>(is_slow || self.is_curtailed || self.stages >= tuning.most_stages)
                || self.rounds >= tuning.most_rounds
        };
        if !has_ended(proof) {
            return Progress::Rising;
        }
        // A better plan makes the gap worth more rounds.
        proof.heuristic.follow(self.node.suggestion::<R>());
        if has_ended(proof) { Progress::Stalled } else { Progress::Rising }
    }
}
