//! Which relaxation works next.
//!
//! No relaxation is best on all instances, and nothing cheap tells which will be. So they compete,
//! under one rule:
//!
//! 1. The leader solves its root, and is rebuilt finer whenever its coarseness holds it back.
//! 2. Once its tree has had a head start and has not finished, the relaxations that support the
//!    model challenge it one after another, from the leader's root. A leader whose root has left a
//!    wide gap gets neither a head start nor finer streets.
//! 3. The challenger's root goes on alone while it is ahead, or too young to judge. Otherwise the
//!    outcome is in doubt, and the two get equal work.
//! 4. The challenger is promoted if it gets clearly ahead, or is ahead when the trial ends, and then
//!    faces the next. Otherwise it is dismissed.
//!
//! The relaxations differ only in the terms of their [`Trial`]. The rule reads counts of work, never
//! the clock, so a proof takes the same course on every run. It only decides: it runs nothing.

use super::relax::{Catchment, Closest, Limits, Obstacle, Radius, Relaxation};
use super::search::{Phase, Standing};
use super::step::{Dismissal, Kind, Shortcoming, Step};
use super::tuning::{Trial, Tuning};
use crate::model::Model;

/// All that the rule looks at.
pub(super) struct Situation {
    pub leader: Standing,
    pub challenger: Option<Standing>,
    pub limits: Limits,
    pub is_stopped: bool,
    pub is_settled: bool,
}

impl Situation {
    fn is_over(&self) -> bool {
        let is_exhausted = |standing: &Standing| standing.phase == Phase::Exhausted;
        self.is_stopped || self.is_settled || self.challenger.iter().chain([&self.leader]).any(is_exhausted)
    }
}

/// A relaxation that has yet to be tried.
#[derive(Clone, Copy)]
struct Entrant {
    kind: Kind,
    terms: Trial,
    /// The work that the leader's tree gets first.
    head_start: u64,
}

/// The trial in progress.
#[derive(Clone, Copy)]
struct Contest {
    terms: Trial,
    /// The leader's gap when it began.
    gap: f64,
    /// The work that the leader and the challenger had done when the outcome came into doubt.
    level: [u64; 2],
}

impl Contest {
    /// Whether the challenger's root goes on alone, being ahead or too young to judge.
    fn is_unopposed(&self, leader: Standing, challenger: Standing) -> bool {
        let is_ahead = challenger.bound > leader.bound;
        matches!(challenger.phase, Phase::Root { rounds, .. } if is_ahead || rounds <= self.terms.grace_rounds)
    }
}

pub(super) struct Schedule {
    /// In the order of their trials.
    entrants: Vec<Entrant>,
    contest: Option<Contest>,
    budget: u64,
}

impl Schedule {
    /// A good plan opens about so many `facilities`.
    pub fn new(model: &Model, facilities: usize, tuning: &Tuning, budget: Option<u64>) -> Self {
        let all = [
            (Kind::Radius, Radius::supports(model, tuning), tuning.radius.trial),
            (Kind::Closest, Closest::supports(model, tuning), tuning.closest.trial),
            (Kind::Catchment, Catchment::supports(model, tuning), tuning.catchment.trial),
        ];
        let pairs = (model.sites.len() * model.size()) as u64;
        let entrants = all
            .into_iter()
            .filter(|&(_, is_supported, terms)| {
                is_supported && terms.is_held && (budget.is_none() || terms.within_budget)
            })
            .map(|(kind, _, terms)| {
                let head_start = terms.head_start.saturating_add(terms.head_start_per_pair.saturating_mul(pairs));
                Entrant { kind, terms, head_start: if facilities > terms.most_facilities { 0 } else { head_start } }
            });
        Self { entrants: entrants.collect(), contest: None, budget: budget.unwrap_or(u64::MAX) }
    }

    /// Decides, and assumes that the step is then taken.
    pub fn next(&mut self, situation: &Situation) -> Step {
        let leader = situation.leader;
        let step = match situation.challenger.zip(self.contest.as_mut()) {
            Some((challenger, contest)) => {
                if contest.is_unopposed(leader, challenger) {
                    contest.level = [leader.work, challenger.work];
                }
                let contest = *contest;
                self.in_trial(situation, challenger, contest)
            }
            None => self.between_trials(situation),
        };
        if let Step::Challenge(_) = step {
            let (gap, level) = (situation.limits.gap_above(leader.bound), [leader.work, 0]);
            self.contest = Some(Contest { terms: self.entrants.remove(0).terms, gap, level });
            // The leader has shown that it will not finish soon.
            self.entrants.iter_mut().for_each(|entrant| entrant.head_start = 0);
        }
        if !matches!(step, Step::AdvanceLeader | Step::AdvanceChallenger) {
            log::debug!("{step:?}, with the leader at {}", leader.bound);
        }
        step
    }

    fn between_trials(&self, situation: &Situation) -> Step {
        let leader = situation.leader;
        let (entrant, gap) = (self.entrants.first(), situation.limits.relative_gap(leader.bound));
        let urgent = entrant.filter(|entrant| gap > entrant.terms.wide_gap && situation.limits.incumbent.is_finite());
        match leader.phase {
            _ if situation.is_stopped => Step::Finish,
            Phase::Root { obstacle: Some(Obstacle::TooCoarse(shortcoming)), has_stalled, .. } => match urgent {
                Some(entrant) if has_stalled && shortcoming == Shortcoming::RoughStreets => {
                    Step::Challenge(entrant.kind)
                }
                _ => Step::Refine(shortcoming),
            },
            Phase::Root { rounds, .. } => match entrant {
                Some(entrant) if entrant.head_start == 0 && rounds >= entrant.terms.leaders_rounds => Step::Curtail,
                _ => Step::AdvanceLeader,
            },
            _ if situation.is_over() => Step::Finish,
            Phase::Tree { root_work } if leader.work - root_work >= self.budget => Step::Yield,
            Phase::Tree { root_work } => match entrant {
                Some(entrant) if urgent.is_some() || leader.work - root_work >= entrant.head_start => {
                    Step::Challenge(entrant.kind)
                }
                _ => Step::AdvanceLeader,
            },
            Phase::Decided | Phase::Exhausted => Step::AdvanceLeader,
        }
    }

    fn in_trial(&self, situation: &Situation, challenger: Standing, contest: Contest) -> Step {
        let (leader, terms) = (situation.leader, contest.terms);
        let (promote, dismiss) = (Step::Promote(challenger.kind), |why| Step::Dismiss(challenger.kind, why));
        let verdict = |why| if challenger.bound > leader.bound { promote } else { dismiss(why) };
        let fair_turn = match leader.work - contest.level[0] < challenger.work - contest.level[1] {
            true => Step::AdvanceLeader,
            false => Step::AdvanceChallenger,
        };
        match challenger.phase {
            Phase::Decided | Phase::Exhausted => promote,
            _ if situation.is_over() => verdict(Dismissal::Overtaken),
            Phase::Root { obstacle: Some(Obstacle::Intractable), .. } => dismiss(Dismissal::Intractable),
            Phase::Root { obstacle: Some(Obstacle::TooCoarse(shortcoming)), .. } => Step::RefineChallenger(shortcoming),
            Phase::Root { .. } if contest.is_unopposed(leader, challenger) => Step::AdvanceChallenger,
            Phase::Root { rounds, .. } if rounds >= terms.most_rounds_behind || challenger.work > self.budget => {
                dismiss(Dismissal::BehindAtRoot)
            }
            Phase::Root { .. } => fair_turn,
            Phase::Tree { .. } if challenger.bound >= leader.bound + terms.clear_lead * contest.gap => promote,
            Phase::Tree { root_work } if challenger.work >= terms.length_in_roots.saturating_mul(root_work) => {
                verdict(Dismissal::Behind)
            }
            Phase::Tree { .. } => fair_turn,
        }
    }
}
