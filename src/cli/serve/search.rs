//! A solve that shows each better plan and bound while it runs.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use queueloc_core::plan::{outcome_of, priced};
use queueloc_solver::model::relative_gap;
use queueloc_solver::{GivenPlan, LatestPlan};

use super::fault::Fault;
use super::scenario::Scenario;
use crate::cli::search::supervised;
use crate::solve::{Given, solve_given};
use crate::{Interrupt, Options, Outcome};

/// The method of a result that was taken from a search before it had ended.
const UNFINISHED: &str = "unfinished";
const LEAST_PAUSE: Duration = Duration::from_millis(200);
/// After a plan has been shown, the search is left alone for this many times as long as that took.
const PAUSE_FACTOR: u32 = 6;

/// Solves the question of a scenario from its plan, calls `show` now and then with the best so far, and returns the result.
pub fn run(from: &Scenario, interrupt: Interrupt, show: impl Fn(Scenario)) -> Result<Scenario, Fault> {
    let (asked, problem, started) = (&from.asked, &from.asked.problem, Instant::now());
    let options = asked.args.search.applied_to(Options { interrupt, advise_on_tokens: true, ..supervised() });
    let start = from.outcome.plan().and_then(|plan| priced(problem, &plan.unstaffed()).ok());
    let known = start.filter(|start| problem.model.sites.allow(&start.sites)).map(|start| GivenPlan::of(&start));
    let (latest, proved, (sender, receiver)) = (LatestPlan::default(), Mutex::new(None), mpsc::channel::<()>());
    let bound = || proved.lock().unwrap_or_else(PoisonError::into_inner);
    let given = Given { known, latest: Some(latest.clone()), ..Given::default() };
    let ended = std::thread::scope(|scope| {
        // Nothing is ever sent. The sender is dropped when the solve ends, however it ends, and that wakes this thread.
        let solving = scope.spawn(move || {
            let _sender = sender;
            solve_given(problem, &options, given, |now| *bound() = now.lower_bound)
        });
        let (mut best, mut pause): (Option<Outcome>, _) = (None, LEAST_PAUSE);
        while receiver.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
            let (began, bound): (_, Option<f64>) = (Instant::now(), *bound());
            let better =
                latest.take().map(|plan| outcome_of(problem, &plan, UNFINISHED).with_notes(problem.warnings.clone()));
            let Some(mut outcome) = better.or_else(|| best.clone().filter(|best| best.lower_bound < bound)) else {
                continue;
            };
            outcome.lower_bound = bound.zip(outcome.objective).map(|(bound, objective)| bound.min(objective));
            outcome.gap =
                outcome.objective.zip(outcome.lower_bound).map(|(objective, bound)| relative_gap(objective, bound));
            outcome.seconds = started.elapsed().as_secs_f64();
            asked.answered(best.insert(outcome).clone()).into_iter().for_each(&show);
            pause = LEAST_PAUSE.max(PAUSE_FACTOR * began.elapsed());
        }
        solving.join()
    });
    let outcome = ended
        .map_err(|_| Fault::new("The search ended without a result. This is a fault in queueloc; please report it."))?;
    asked.answered(outcome.map_err(|error| Fault::of_error(&error, &asked.recipe.settings))?)
}
