//! Which relaxation works next.
//!
//! No relaxation is best on all instances, and nothing cheap tells which will be. So they compete. The one whose tree
//! is being grown is the *leader*, and another that is being tried against it is the *challenger*.
//!
//! 1. The leader solves its root. It is built again with finer clients whenever coarse ones hold its bound back.
//! 2. Once its tree no longer looks like finishing soon, the other relaxations that support the model challenge it, one
//!    after another. Each starts from the sites that the leader's root has fixed.
//! 3. A challenger's root goes on alone while it is ahead, or is too young to judge. Otherwise the outcome is in doubt,
//!    and the two get equal work.
//! 4. The challenger is promoted or dismissed by the terms of its [`Trial`]. One that is promoted faces the next.
//!
//! The schedule reads counts of work and never the clock, so a proof takes the same course on every run. It only
//! decides, and [`Race`](super::race::Race) takes the steps.

use super::relax::{Catchment, ClosestAssignment, Limits, Obstacle, Radius, Relaxation};
use super::search::{Phase, Standing};
use super::step::{Dismissal, Kind, Shortcoming, Step};
use super::tuning::{Trial, Tuning};
use crate::model::Model;

/// A tree's pace is first measured when it has done this many times the work of its root.
const FIRST_MEASUREMENT: u64 = 2;

/// Everything that the schedule looks at to choose the next step.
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
    /// It challenges the leader once the leader's tree looks like taking more than this many times the work of its root.
    patience: f64,
}

/// How fast the leader's tree is closing its gap. It is measured each time that the tree's work has doubled.
#[derive(Clone, Copy)]
struct Pace {
    /// The tree's work and its bound at the last measurement.
    work: u64,
    bound: f64,
    /// The work that the tree would take in all, if it went on as it did between the last two measurements. A tree
    /// nearly always slows down, so this is seldom too high.
    forecast: f64,
}

impl Pace {
    /// The pace after a tree has reached a `bound` with so much `work`. The first measurement waits for `least_work`.
    fn updated(self, (work, least_work): (u64, u64), bound: f64, limits: Limits) -> Self {
        if work < least_work.max(2 * self.work).max(1) {
            return self;
        }
        let left = limits.gap_above(bound).min(limits.cutoff - bound);
        let to_come = (work - self.work) as f64 * left / (bound - self.bound).max(f64::MIN_POSITIVE);
        Self { work, bound, forecast: work as f64 + to_come }
    }
}

/// The trial in progress.
#[derive(Clone, Copy)]
struct Contest {
    terms: Trial,
    /// The leader's gap when the trial began.
    gap: f64,
    /// The work that the leader and the challenger had done when the outcome came into doubt.
    level: [u64; 2],
}

impl Contest {
    /// Whether the challenger's root goes on alone, being ahead or too young to judge.
    fn is_unopposed(&self, leader: Standing, challenger: Standing) -> bool {
        let is_ahead = challenger.bound > leader.bound;
        let is_young = |rounds: usize| match self.terms {
            Trial::Handover { .. } => true,
            Trial::AtRoot { grace_rounds, .. } | Trial::InTree { grace_rounds, .. } => rounds <= grace_rounds,
        };
        matches!(challenger.phase, Phase::Root { rounds, .. } if is_ahead || is_young(rounds))
    }
}

pub(super) struct Schedule {
    /// In the order of their trials.
    entrants: Vec<Entrant>,
    contest: Option<Contest>,
    pace: Option<Pace>,
    budget: u64,
}

impl Schedule {
    /// Lists the relaxations that may challenge the first one. `facilities` is about how many sites a good plan opens.
    pub fn new(model: &Model, facilities: usize, tuning: &Tuning, budget: Option<u64>) -> Self {
        let all = [
            (Kind::Radius, Radius::supports(model), tuning.radius.trial),
            (Kind::ClosestAssignment, ClosestAssignment::supports(model), tuning.closest.trial),
            (Kind::Catchment, Catchment::supports(model), tuning.catchment.trial),
        ];
        let entrants = all.into_iter().filter_map(|(kind, is_supported, trial)| {
            let mut terms = trial.filter(|_| is_supported)?;
            let patience = match terms {
                Trial::Handover { most_facilities, .. } if facilities > most_facilities => 0.0,
                Trial::InTree { .. } if budget.is_some() => return None,
                _ => *terms.patience(),
            };
            Some(Entrant { kind, terms, patience })
        });
        Self { entrants: entrants.collect(), contest: None, pace: None, budget: budget.unwrap_or(u64::MAX) }
    }

    /// Chooses the next step. The caller must take it, because the schedule's own state moves on.
    pub fn next(&mut self, situation: &Situation) -> Step {
        let leader = situation.leader;
        if let Phase::Tree { root_work } = leader.phase {
            let pace = self.pace.unwrap_or(Pace { work: 0, bound: leader.bound, forecast: 0.0 });
            let work = (leader.work - root_work, FIRST_MEASUREMENT * root_work);
            self.pace = Some(pace.updated(work, leader.bound, situation.limits));
        }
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
            // The leader has shown that it will not finish soon, so later challengers do not wait.
            self.entrants.iter_mut().for_each(|entrant| entrant.patience = 0.0);
        }
        if !matches!(step, Step::AdvanceLeader | Step::AdvanceChallenger) {
            log::debug!("{step:?}, with the leader at {} after {} work", leader.bound, leader.work);
        }
        step
    }

    fn between_trials(&self, situation: &Situation) -> Step {
        let leader = situation.leader;
        let (entrant, gap) = (self.entrants.first(), situation.limits.relative_gap(leader.bound));
        // A leader that has left a wide gap is challenged at once, without a tree or finer streets.
        let is_wide = |entrant: &&Entrant| matches!(entrant.terms, Trial::InTree { wide_gap, .. } if gap > wide_gap);
        let urgent = entrant.filter(is_wide).filter(|_| situation.limits.incumbent.is_finite());
        match leader.phase {
            _ if situation.is_stopped => Step::Finish,
            Phase::Root { obstacle: Some(Obstacle::TooCoarse(shortcoming)), has_stalled, .. } => match urgent {
                Some(entrant) if has_stalled && shortcoming == Shortcoming::RoughStreets => {
                    Step::Challenge(entrant.kind)
                }
                _ => Step::Refine(shortcoming),
            },
            Phase::Root { rounds, .. } => match entrant {
                Some(&Entrant { terms: Trial::Handover { leaders_rounds, .. }, patience: 0.0, .. })
                    if rounds >= leaders_rounds =>
                {
                    Step::Curtail
                }
                _ => Step::AdvanceLeader,
            },
            _ if situation.is_over() => Step::Finish,
            Phase::Tree { root_work } if leader.work - root_work >= self.budget => Step::Yield,
            Phase::Tree { root_work } => {
                let forecast = self.pace.map_or(0.0, |pace| pace.forecast).max((leader.work - root_work) as f64);
                let is_due = |entrant: &&Entrant| urgent.is_some() || forecast >= entrant.patience * root_work as f64;
                entrant.filter(is_due).map_or(Step::AdvanceLeader, |entrant| Step::Challenge(entrant.kind))
            }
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
            Phase::Root { rounds, .. } => match terms {
                Trial::AtRoot { most_rounds_behind, .. }
                    if rounds >= most_rounds_behind || challenger.work > self.budget =>
                {
                    dismiss(Dismissal::BehindAtRoot)
                }
                _ => fair_turn,
            },
            Phase::Tree { root_work } => {
                let leads_by = |gaps: f64| challenger.bound >= leader.bound + gaps * contest.gap;
                match terms {
                    Trial::Handover { most_lag, .. } if leads_by(-most_lag) => promote,
                    Trial::AtRoot { .. } if leads_by(0.0) => promote,
                    Trial::InTree { clear_lead, .. } if leads_by(clear_lead) => promote,
                    Trial::InTree { length_in_roots, .. }
                        if challenger.work < length_in_roots.saturating_mul(root_work) =>
                    {
                        fair_turn
                    }
                    _ => verdict(Dismissal::Behind),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_forecast_is_the_work_at_which_the_last_pace_would_close_the_gap() {
        let limits = Limits { incumbent: 100.0, cutoff: 100.0, scale: 1.0 };
        let first = Pace { work: 0, bound: 90.0, forecast: 0.0 };
        assert_eq!(first.updated((10, 20), 91.0, limits).forecast, 0.0);
        let second = first.updated((20, 20), 92.0, limits);
        assert_eq!(second.forecast, 100.0);
        assert_eq!(second.updated((39, 20), 99.0, limits).forecast, 100.0);
        assert_eq!(second.updated((40, 20), 96.0, limits).forecast, 60.0);
        assert!(second.updated((40, 20), 92.0, limits).forecast > 1e100);
    }
}
