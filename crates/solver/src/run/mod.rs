//! What all methods share during a solve: the best plan, the best bound, and when to stop.

mod given;
mod latest;
mod solution;
mod stop;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use given::GivenPlan;
pub use latest::LatestPlan;
pub use solution::{Progress, Remark, Solution, Status, StopReason};
pub use stop::{Interrupt, Stop};

use crate::error::Error;
use crate::model::{Evaluation, Model, Shortage, Site};
use crate::statistics::Statistics;

/// A bound that is above a plan by more than this share is a contradiction, and not a rounding error.
const CONTRADICTION: f64 = 1e-6;
/// Where the objective has no step, a search does not look for plans that are better by less than this share.
const LEAST_GAIN: f64 = 1e-9;
/// The trace gets an entry for a new bound alone at most this often, as a share of the time so far.
const TRACE_SPACING: f64 = 0.05;

pub(crate) type Observer<'a> = &'a (dyn Fn(&Progress) + Sync);

/// The number of threads that a search divides its work for. One thread takes the same course as two.
pub(crate) fn lanes() -> usize {
    rayon::current_num_threads().max(2)
}

/// One solve in progress.
pub(crate) struct Run<'a> {
    pub model: &'a Model,
    pub stop: Stop,
    pub seed: u64,
    /// The relative gap at which to stop.
    pub target_gap: f64,
    /// Where each better plan is shown, if somebody watches.
    pub latest: Option<&'a LatestPlan>,
    observer: Observer<'a>,
    record: Mutex<Record>,
}

#[derive(Default)]
struct Record {
    best: Option<Evaluation>,
    /// The best lower bound so far. It is infinite when every plan has been ruled out.
    lower_bound: Option<f64>,
    nearest_miss: Option<(Shortage, Vec<Site>)>,
    trace: Vec<Progress>,
    statistics: Statistics,
    remarks: Vec<Remark>,
}

impl<'a> Run<'a> {
    pub fn new(model: &'a Model, stop: Stop, seed: u64, target_gap: f64, observer: Observer<'a>) -> Self {
        Self { model, stop, seed, target_gap, latest: None, observer, record: Mutex::default() }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prices `sites` with the best allocation and keeps them if they are the best so far.
    /// Returns their objective if they are feasible.
    pub fn offer(&self, sites: &[Site]) -> Option<f64> {
        self.offer_given(&GivenPlan::opening(sites.to_vec()))
    }

    /// The same for a plan that may assign its customers.
    pub fn offer_given(&self, given: &GivenPlan) -> Option<f64> {
        let priced = Evaluation::allocated_to(self.model, given.sites.clone(), given.flows(self.model));
        self.offer_plan(priced.map_err(|shortage| self.note_miss(shortage, &given.sites)).ok()?)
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
            self.latest.inspect(|latest| latest.put(&plan));
            record.best = Some(plan);
            self.report(&mut record, true);
        }
        Some(objective)
    }

    /// Keeps a feasible plan in place of the best, if it is no worse.
    pub fn prefer(&self, plan: Evaluation) {
        let mut record = self.record();
        if plan.is_feasible() && record.best.as_ref().is_none_or(|best| plan.objective <= best.objective) {
            record.best = Some(plan);
        }
    }

    /// Records a proof that no plan is below `bound`. It is rounded up to the objective's step, if there is one.
    pub fn raise_bound(&self, bound: f64) {
        let bound = self.model.objective.tolerance.rounded_up(bound);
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

    /// The best lower bound so far, which is 0 if none has been proved.
    pub fn lower_bound(&self) -> f64 {
        self.record().lower_bound.unwrap_or(0.0)
    }

    /// A part of the search whose bound reaches this holds nothing worth finding.
    pub fn cutoff(&self) -> f64 {
        let incumbent = self.incumbent();
        // It is just inside the target, so that rounding cannot leave the gap above that.
        let by_target = incumbent * (1.0 - self.target_gap * (1.0 - 1e-6));
        by_target
            .min(self.model.objective.tolerance.cutoff_by_step(incumbent).unwrap_or(incumbent * (1.0 - LEAST_GAIN)))
    }

    /// Whether the bound has proved the best plan, has come as close to it as was asked, or has ruled out every plan.
    pub fn is_settled(&self) -> bool {
        let record = self.record();
        let now = record.progress(0.0);
        record.lower_bound == Some(f64::INFINITY) || self.is_proof(now) || self.meets_the_target(now)
    }

    fn is_proof(&self, progress: Progress) -> bool {
        let proves = |(objective, bound)| self.model.objective.tolerance.proves(objective, bound);
        progress.objective.zip(progress.lower_bound).is_some_and(proves)
    }

    fn meets_the_target(&self, progress: Progress) -> bool {
        progress.gap().is_some_and(|gap| gap <= self.target_gap)
    }

    pub fn statistics<T>(&self, update: impl FnOnce(&mut Statistics) -> T) -> T {
        update(&mut self.record().statistics)
    }

    /// Tells the user something, once.
    pub fn remark(&self, remark: Remark) {
        let mut record = self.record();
        if !record.remarks.contains(&remark) {
            record.remarks.push(remark);
        }
    }

    /// The solution, unless the bound and the plan contradict each other.
    pub fn finish(self, method: &'static str) -> Result<Solution, Error> {
        let record = std::mem::take(&mut *self.record());
        let last = record.progress(self.stop.seconds());
        let Record { best, lower_bound, nearest_miss, mut trace, statistics, remarks } = record;
        if let Some(best) = &best {
            check_agreement(method, best.objective, lower_bound)?;
        }
        let status = match best {
            Some(_) if self.is_proof(last) => Status::Optimal,
            Some(_) => Status::Feasible,
            None if lower_bound == Some(f64::INFINITY) => Status::Infeasible,
            None => Status::Unknown,
        };
        let stopped_by = match status {
            Status::Optimal | Status::Infeasible => StopReason::Proof,
            _ if self.meets_the_target(last) => StopReason::Gap,
            _ => self.stop.reason().unwrap_or(StopReason::Finished),
        };
        trace.push(last);
        Ok(Solution { status, method, plan: best, last, stopped_by, nearest_miss, trace, statistics, remarks })
    }
}

/// Fails if a method's bound, which is infinite for "infeasible", is above the objective of a feasible plan.
pub fn check_agreement(method: &str, objective: f64, lower_bound: Option<f64>) -> Result<(), Error> {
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
        let model = example();
        for excess in [1.001, f64::INFINITY] {
            let run = unlimited_run(&model);
            let objective = run.offer(&[Site(0), Site(2)]).unwrap();
            run.raise_bound(objective * excess);
            assert!(matches!(run.finish("test"), Err(Error::Internal(_))));
        }
    }

    #[test]
    fn the_gap_decides_between_optimal_and_feasible() {
        let model = example();
        for (share, status) in [(1.0 - 5e-7, Status::Optimal), (1.0 - 2e-6, Status::Feasible)] {
            let run = unlimited_run(&model);
            run.raise_bound(run.offer(&[Site(0), Site(2)]).unwrap() * share);
            assert_eq!(run.finish("test").unwrap().status, status);
        }
    }
}
