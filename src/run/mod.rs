//! What all methods share during a solve: the best plan, the best bound, and when to stop.

mod stop;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use stop::Interrupt;
pub(crate) use stop::Stop;

use crate::error::{Error, Result};
use crate::message::{Message, Note, NoteKind};
use crate::model::{Evaluation, Model, Shortage, Site};
use crate::plan::{Outcome, PROOF_GAP, Progress, Statistics, Status, StopReason, diagnosis};
use crate::problem::Problem;

/// A bound this far above a plan, relatively, is a contradiction and not a rounding error.
const CONTRADICTION: f64 = 1e-6;
/// The trace gets an entry for a new bound alone at most this often, as a share of the time so far.
const TRACE_SPACING: f64 = 0.05;

pub(crate) type Observer<'a> = &'a (dyn Fn(&Progress) + Sync);

/// The number of threads that a search divides its work for. One thread takes the same course as two.
pub(crate) fn lanes() -> usize {
    rayon::current_num_threads().max(2)
}

/// One solve in progress.
pub(crate) struct Run<'a> {
    /// Only for the words of the outcome. Methods see the model.
    problem: &'a Problem,
    pub model: &'a Model,
    pub stop: Stop,
    pub seed: u64,
    /// The relative gap at which to stop.
    pub target_gap: f64,
    observer: Observer<'a>,
    record: Mutex<Record>,
}

#[derive(Default)]
struct Record {
    best: Option<Evaluation>,
    /// Infinite when every plan has been ruled out.
    lower_bound: Option<f64>,
    nearest_miss: Option<(Shortage, Vec<Site>)>,
    trace: Vec<Progress>,
    statistics: Statistics,
    notes: Vec<Note>,
}

impl<'a> Run<'a> {
    pub fn new(problem: &'a Problem, stop: Stop, seed: u64, target_gap: f64, observer: Observer<'a>) -> Self {
        let record = Mutex::new(Record { notes: problem.warnings.clone(), ..Record::default() });
        Self { problem, model: &problem.model, stop, seed, target_gap, observer, record }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prices `sites` with the best allocation and keeps them if they are the best so far.
    /// Returns their objective if they are feasible.
    pub fn offer(&self, sites: &[Site]) -> Option<f64> {
        self.offer_plan(
            Evaluation::allocated(self.model, sites).map_err(|shortage| self.note_miss(shortage, sites)).ok()?,
        )
    }

    /// Remembers the infeasible set that lacks least, to say what would mend the instance.
    pub fn note_miss(&self, shortage: Shortage, sites: &[Site]) {
        let mut record = self.record();
        let key = |shortage: &Shortage| (shortage.servers, shortage.overflow);
        if record.nearest_miss.as_ref().is_none_or(|(least, _)| key(&shortage) < key(least)) {
            record.nearest_miss = Some((shortage, sites.to_vec()));
        }
    }

    /// Keeps a priced plan if it is the best so far. Returns its objective if it is feasible.
    pub fn offer_plan(&self, plan: Evaluation) -> Option<f64> {
        let objective = plan.is_feasible().then_some(plan.objective)?;
        let mut record = self.record();
        if record.best.as_ref().is_none_or(|best| objective < best.objective) {
            log::info!("plan {objective} after {:.3} s", self.stop.seconds());
            record.best = Some(plan);
            self.report(&mut record, true);
        }
        Some(objective)
    }

    /// Records a proof that no plan is below `bound`.
    pub fn raise_bound(&self, bound: f64) {
        let mut record = self.record();
        if bound > record.lower_bound.unwrap_or(f64::NEG_INFINITY) {
            record.lower_bound = Some(bound.max(0.0));
            self.report(&mut record, false);
        }
    }

    fn report(&self, record: &mut Record, is_new_plan: bool) {
        let now = record.progress(self.stop.seconds());
        if is_new_plan || record.trace.last().is_none_or(|last| now.seconds > last.seconds * (1.0 + TRACE_SPACING)) {
            record.trace.push(now);
        }
        (self.observer)(&now);
    }

    pub fn best(&self) -> Option<Evaluation> {
        self.record().best.clone()
    }

    /// How many sites the best plan opens; a guess if there is none.
    pub fn facilities(&self) -> usize {
        self.record().best.as_ref().map_or(self.model.sites.cardinality.typical(), |best| best.sites.len())
    }

    /// The best plan's objective; infinite if there is none.
    pub fn incumbent(&self) -> f64 {
        self.record().best.as_ref().map_or(f64::INFINITY, |plan| plan.objective)
    }

    /// A part of the search whose bound reaches this holds nothing worth finding.
    pub fn cutoff(&self) -> f64 {
        // Just inside the target, so that rounding cannot leave the gap above it.
        self.incumbent() * (1.0 - (self.target_gap * (1.0 - 1e-6)).max(1e-9))
    }

    /// Whether the bound has come as close to the best plan as was asked, or has ruled out every plan.
    pub fn is_settled(&self) -> bool {
        let record = self.record();
        record.lower_bound == Some(f64::INFINITY)
            || record.progress(0.0).gap().is_some_and(|gap| gap <= self.target_gap.max(PROOF_GAP))
    }

    pub fn statistics<T>(&self, update: impl FnOnce(&mut Statistics) -> T) -> T {
        update(&mut self.record().statistics)
    }

    /// Tells the user something, once.
    pub fn note(&self, kind: NoteKind, message: impl Into<Message>) {
        let note = Note::new(kind, message);
        let mut record = self.record();
        if !record.notes.contains(&note) {
            record.notes.push(note);
        }
    }

    /// The outcome, unless the bound and the plan contradict each other.
    pub fn finish(self, method: &str) -> Result<Outcome> {
        let mut record = std::mem::take(&mut *self.record());
        let last = record.progress(self.stop.seconds());
        if let Some(best) = &record.best {
            check_agreement(method, best.objective, record.lower_bound)?;
        }
        let mut outcome = match (&record.best, record.lower_bound) {
            (Some(best), _) => {
                Outcome { lower_bound: last.lower_bound, gap: last.gap(), ..best.outcome(self.problem, method) }
            }
            (None, Some(f64::INFINITY)) => {
                let searched = || {
                    diagnosis::after_search(
                        self.problem,
                        record.nearest_miss.as_ref().map(|(_, sites)| sites.as_slice()),
                    )
                };
                let reason = diagnosis::plainly_infeasible(self.problem).unwrap_or_else(searched);
                Outcome { reason: Some(reason), ..Outcome::without_plan(Status::Infeasible, method) }
            }
            (None, lower_bound) => Outcome {
                lower_bound,
                reason: Some(self.why_unknown(&record)),
                ..Outcome::without_plan(Status::Unknown, method)
            },
        };
        if outcome.gap.is_some_and(|gap| gap <= PROOF_GAP) {
            outcome.status = Status::Optimal;
        }
        record.trace.push(last);
        Ok(Outcome {
            seconds: last.seconds,
            stopped_by: Some(match outcome.status {
                Status::Optimal | Status::Infeasible => StopReason::Proof,
                _ if outcome.gap.is_some_and(|gap| gap <= self.target_gap) => StopReason::Gap,
                _ => self.stop.reason().unwrap_or(StopReason::Finished),
            }),
            seed: Some(self.seed),
            statistics: record.statistics,
            trace: record.trace,
            ..outcome.with_notes(record.notes)
        })
    }

    fn why_unknown(&self, record: &Record) -> String {
        let miss = record.nearest_miss.as_ref().map(|(shortage, _)| {
            format!(" (the nearest miss is out by {})", crate::words::count(shortage.servers, "server"))
        });
        let advice = if self.stop.is_due() { "allow more time" } else { "try an exact method" };
        format!(
            "no feasible plan was found{}, and none was ruled out; {advice}, or {}",
            miss.unwrap_or_default(),
            if self.model.objective.tariff.can_strand { "relax a standard" } else { "add servers" }
        )
    }
}

/// Fails if a method's bound, infinite for "infeasible", is above the objective of a feasible plan.
pub(crate) fn check_agreement(method: &str, objective: f64, lower_bound: Option<f64>) -> Result<()> {
    let Some(bound) = lower_bound.filter(|&bound| bound > objective * (1.0 + CONTRADICTION)) else { return Ok(()) };
    let claim = if bound.is_finite() { format!("no plan is below {bound}") } else { "there is no plan".into() };
    Err(Error::Internal(format!("{method} found that {claim}, yet a plan has objective {objective}")))
}

impl Record {
    fn progress(&self, seconds: f64) -> Progress {
        let objective = self.best.as_ref().map(|plan| plan.objective);
        let lower_bound =
            self.lower_bound.map(|bound| bound.min(objective.unwrap_or(bound))).filter(|bound| bound.is_finite());
        Progress { seconds, objective, lower_bound }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{example, unlimited_run};

    #[test]
    fn a_bound_above_a_plan_is_an_error_and_never_a_result() {
        let problem = example();
        for excess in [1.001, f64::INFINITY] {
            let run = unlimited_run(&problem);
            let objective = run.offer(&[Site(0), Site(2)]).unwrap();
            run.raise_bound(objective * excess);
            assert!(matches!(run.finish("test"), Err(Error::Internal(_))));
        }
    }

    #[test]
    fn the_gap_decides_between_optimal_and_feasible() {
        let problem = example();
        for (share, status) in [(1.0 - 5e-7, Status::Optimal), (1.0 - 2e-6, Status::Feasible)] {
            let run = unlimited_run(&problem);
            run.raise_bound(run.offer(&[Site(0), Site(2)]).unwrap() * share);
            assert_eq!(run.finish("test").unwrap().status, status);
        }
    }
}
