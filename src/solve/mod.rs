//! Hands a problem to the solver, and puts its answer in the user's terms.

mod further;
mod lifting;
mod mends;
mod restaffing;
mod rules;
mod tokens;

use std::time::Duration;

use mends::Wanted;
#[cfg(not(queueloc_library_only))]
pub(crate) use mends::offers;
use queueloc_core::error::{Error, Result};
use queueloc_core::files::OutputFile;
use queueloc_core::message::{Message, message};
use queueloc_core::message::{Note, NoteKind, Setting};
use queueloc_core::plan::{Outcome, Plan, faults, priced, solved, solver_error, with_queues_carried_over};
use queueloc_core::problem::Problem;
use queueloc_core::updated;
use queueloc_solver::{GivenPlan, LatestPlan, Progress, Settings, Status, Stop};

use crate::certificate::solve_and_write;
use crate::options::{Options, WarmStart};

/// The search for mends gets at most this long, if the solve has a time limit at all.
const MOST_MENDING: Duration = Duration::from_secs(20);
/// If alternatives or the prices of rules are to follow, the first plan may take this share of the time.
const FIRST_SHARE: f64 = 0.5;
/// If servers are to be added for the queues that carry over, the searches may take this share of the time.
const SHARE_BEFORE_RESTAFFING: f64 = 0.9;
const MAX_THREADS: usize = 1024;

/// Finds the best plan that `options` allow, and proves what it can about it.
///
/// An infeasible problem or a spent time limit is a [`Status`](crate::Status), not an error.
pub fn solve(problem: &Problem, options: &Options) -> Result<Outcome> {
    solve_with_progress(problem, options, |_| {})
}

/// [`solve`], calling `observer` whenever the plan or the bound improves.
pub fn solve_with_progress(
    problem: &Problem,
    options: &Options,
    observer: impl Fn(&Progress) + Sync,
) -> Result<Outcome> {
    solve_given(problem, options, Given::default(), observer)
}

/// [`solve_with_progress`], which also writes a `certificate` for [`check_certificate`](crate::check_certificate).
///
/// The ordinary search gets the first 30% of the time limit, and the search for the certificate has the rest. The result's
/// `certificate` says what the file proves, which can be less than the result does. A solve that is cut short still writes a
/// valid file. A planned assignment, the longest trip and `staff_for_carry_over` are refused before any search.
pub fn solve_with_certificate(
    problem: &Problem,
    options: &Options,
    certificate: &OutputFile,
    observer: impl Fn(&Progress) + Sync,
) -> Result<Outcome> {
    solve_given(problem, options, Given { certificate: Some(certificate), ..Given::default() }, observer)
}

/// What one solve may be given beside its options. The solves that follow from it, such as those for mends, do not get it.
#[derive(Default)]
pub(crate) struct Given<'a> {
    /// A plan that is known, as well as the warm start.
    pub known: Option<GivenPlan>,
    pub certificate: Option<&'a OutputFile>,
    /// Where to leave each better plan while the search runs.
    pub latest: Option<LatestPlan>,
}

pub(crate) fn solve_given(
    problem: &Problem,
    options: &Options,
    given: Given<'_>,
    observer: impl Fn(&Progress) + Sync,
) -> Result<Outcome> {
    let stop = Stop::new(options.time_limit, options.interrupt.clone());
    let pool = thread_pool(options.threads)?;
    options.check()?;
    let warm_start = if let WarmStart::Heuristic(method) = options.warm_start { Some(method) } else { None };
    if let Some(method) =
        [Some(options.method), warm_start].into_iter().flatten().find(|method| method.algorithm().is_some())
    {
        problem.require_the_papers_model(method.name(), "use memetic in its place")?;
    }
    let goes_further = options.alternatives > 1 || options.price_rules;
    let restaffs = options.staff_for_carry_over;
    if restaffs && (problem.instance().periods.is_empty() || problem.model.queues.is_none()) {
        let mend = message!["leave it out, or give queues and ", Setting::Periods];
        return Err(Error::typed(Setting::StaffForCarryOver, "the instance has no queues that carry over", mend));
    }
    if restaffs && given.certificate.is_some() {
        let mend = message!["leave out either it or ", Setting::Certificate];
        return Err(Error::typed(
            Setting::StaffForCarryOver,
            "certificates do not cover the servers that it adds",
            mend,
        ));
    }
    let searches = if restaffs { stop.after_share(SHARE_BEFORE_RESTAFFING) } else { stop.clone() };
    let first = if goes_further { searches.after_share(FIRST_SHARE) } else { searches.clone() };
    let mut outcome = pool.install(|| solve_once(problem, options, given, &first, &observer))?;
    if goes_further {
        outcome = pool.install(|| further::add_to(outcome, problem, options, &searches))?;
    }
    let finished = |plan: Outcome| {
        let plan = if restaffs { restaffing::restaffed(problem, plan, &stop)? } else { plan };
        Ok(with_queues_carried_over(problem, plan, !restaffs))
    };
    outcome = pool.install(|| finished(outcome))?;
    outcome.alternatives = pool.install(|| outcome.alternatives.into_iter().map(finished).collect::<Result<_>>())?;
    if restaffs {
        outcome.seconds = stop.seconds();
    }
    if outcome.status == Status::Infeasible && options.find_mends {
        let stop = stop.after_at_most(MOST_MENDING);
        let solver = |problem: &Problem, wanted: Wanted| {
            let (gap, known_bound) = if let Wanted::Best(bound) = wanted { (0.0, bound) } else { (1.0, None) };
            let (seed, cbc_worker) = (options.seed, options.cbc_worker.clone());
            let settings = updated!(Settings { gap, known_bound, seed, cbc_worker, ..Settings::default() });
            let solution = pool.install(|| queueloc_solver::solve(&problem.model, &settings, &stop));
            Ok(solved(problem, solution.map_err(solver_error)?, [None, None]))
        };
        outcome.mends = mends::find(problem, &solver)?;
        let figures = outcome.mends.iter().map(|mend| mends::in_words(problem, mend));
        let lifted = lifting::in_words(problem, &solver, &outcome.mends)?;
        let has_rules = !problem.instance().groups.is_empty() || problem.instance().budget.is_some();
        let conflict = has_rules.then(|| lifting::conflict(problem, &solver)).transpose()?.flatten();
        let cause = outcome.reason.take().unwrap_or_default().into();
        outcome.set_reason(
            conflict
                .into_iter()
                .chain(figures)
                .chain(lifted)
                .fold(cause, |reason: Message, sentence| message![reason, ". ", sentence]),
        );
        outcome.seconds = stop.seconds();
    }
    (outcome.seed, outcome.threads) = (Some(options.seed), Some(pool.current_num_threads()));
    Ok(outcome)
}

/// One call of the solver, without the search for mends.
fn solve_once(
    problem: &Problem,
    options: &Options,
    Given { known, certificate, latest }: Given<'_>,
    stop: &Stop,
    observer: impl Fn(&Progress) + Sync,
) -> Result<Outcome> {
    let (mut settings, mut on_the_start) = (options.settings(), None);
    (settings.known, settings.latest) = (known, latest);
    if let WarmStart::Plan(plan) = &options.warm_start {
        let start;
        (start, on_the_start) = starting_plan(problem, plan)?;
        settings.warm_start = queueloc_solver::WarmStart::Plan(start);
    }
    let (solution, certified) = match certificate {
        Some(file) => solve_and_write(problem, (&settings, stop), file, observer).map(|both| (both.0, Some(both.1)))?,
        None => (
            queueloc_solver::solve_with_progress(&problem.model, &settings, stop, observer).map_err(solver_error)?,
            None,
        ),
    };
    let plan = solution.plan.as_ref().filter(|_| options.advise_on_tokens);
    let on_tokens = plan.and_then(|plan| tokens::advice(&problem.model, plan));
    let notes = [on_the_start, on_tokens.map(|advice| Note::new(NoteKind::TokenFacilities, advice))];
    Ok(updated!(Outcome { certificate: certified, ..solved(problem, solution, notes) }))
}

/// A plan to start from, with a note if it is infeasible. Its sites may lack servers, but must be a choice that the problem
/// allows. Its assignment is used if the problem lets a plan have one.
fn starting_plan(problem: &Problem, plan: &Plan) -> Result<(GivenPlan, Option<Note>)> {
    let plan =
        if problem.model.is_planned { plan.clone().unstaffed() } else { Plan::open(plan.sites().iter().cloned()) };
    let start = priced(problem, &plan).map_err(|error| error.relocated(|_| Setting::WarmStart.called("plan")))?;
    let faults = faults(problem, &start).join("; ");
    if !problem.model.sites.allow(&start.sites) {
        return Err(Error::typed(Setting::WarmStart.in_words(), faults, "start from a plan for this instance"));
    }
    let note = Note::new(NoteKind::InfeasibleStart, format!("the starting plan is infeasible: {faults}"));
    let note = (!start.is_feasible()).then_some(note);
    Ok((GivenPlan::of(&start), note))
}

pub(crate) fn thread_pool(threads: Option<usize>) -> Result<rayon::ThreadPool> {
    let threads =
        threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS));
    if !(1..=MAX_THREADS).contains(&threads) {
        return Err(Error::typed(
            Setting::Threads.in_words(),
            format!("cannot run on {threads}"),
            format!("give 1 to {MAX_THREADS}"),
        ));
    }
    // CBC recurses deeply when it runs in this process.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(32 << 20).build();
    pool.map_err(|error| {
        Error::typed(Setting::Threads.in_words(), format!("{threads} could not be started ({error})"), "use fewer")
    })
}
