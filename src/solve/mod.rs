//! Picks a method, and joins the warm start to the proof.

mod mends;
mod tokens;

use std::time::Duration;

use crate::error::{Error, Result};
use crate::exact::cbc::Cbc;
use crate::exact::{bnb, milp, tables};
use crate::heuristic::memetic::Memetic;
use crate::heuristic::paper;
use crate::message::{NoteKind, Setting, message};
use crate::model::{Evaluation, Reach, Site};
use crate::options::{Method, Options, WarmStart};
use crate::plan::{Outcome, Plan, Progress, Status, WarmStartStatistics, diagnosis};
use crate::problem::Problem;
use crate::run::{Run, Stop};

/// A warm start leaves at least the rest of the time to the proof.
const WARM_START_SHARE: f64 = 0.5;
/// The search for mends gets at most this long, if the solve has a time limit at all.
const MOST_MENDING: Duration = Duration::from_secs(20);
const MAX_THREADS: usize = 1024;

/// How the exact methods are chosen and tuned. No value here can change what is true of a result.
pub(crate) struct Strategy<'a> {
    /// `auto` chooses `tables` up to this effort.
    pub quick_tables: f64,
    /// Up to this effort, `auto` turns to `tables` if `bnb` has not finished after as much work, which
    /// takes about a quarter of the time. Few facilities with long queues and short trips are hard to
    /// bound, but easy to list.
    pub affordable_tables: f64,
    pub bnb: bnb::Tuning,
    pub probe: &'a dyn bnb::Probe,
}

impl Default for Strategy<'_> {
    /// `tables` takes some hundredths of a second at the first effort, and some seconds at the second.
    fn default() -> Self {
        Self { quick_tables: 5e6, affordable_tables: 3e9, bnb: bnb::Tuning::default(), probe: &() }
    }
}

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
    solve_knowing(problem, options, None, observer)
}

/// A solve that has the sites of a `known` plan as well as its warm start.
pub(crate) fn solve_knowing(
    problem: &Problem,
    options: &Options,
    known: Option<&[Site]>,
    observer: impl Fn(&Progress) + Sync,
) -> Result<Outcome> {
    solve_by(&Strategy::default(), problem, options, known, observer)
}

pub(crate) fn solve_by(
    strategy: &Strategy<'_>,
    problem: &Problem,
    options: &Options,
    known: Option<&[Site]>,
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
    let run = Run::new(problem, stop.clone(), options.seed, options.gap, &observer);
    known.and_then(|sites| run.offer(sites));
    let mut outcome = pool.install(|| solve_run(problem, run, strategy, options))?;
    if outcome.status == Status::Infeasible && options.find_mends && problem.instance().oldest_format() > 1 {
        let stop = stop.after_at_most(MOST_MENDING);
        let plain = Options { seed: options.seed, cbc_worker: options.cbc_worker.clone(), ..Options::default() };
        let solver = |problem: &Problem, any_will_do: bool| {
            let run = Run::new(problem, stop.clone(), plain.seed, f64::from(any_will_do), &|_| {});
            pool.install(|| solve_run(problem, run, &Strategy::default(), &plain))
        };
        outcome.mends = mends::find(problem, &solver)?;
        let sentences = outcome.mends.iter().map(|mend| mends::in_words(problem, mend));
        outcome.reason = Some(outcome.reason.take().into_iter().chain(sentences).collect::<Vec<_>>().join(". "));
        outcome.seconds = stop.seconds();
    }
    Ok(Outcome { threads: Some(pool.current_num_threads()), ..outcome })
}

fn solve_run(problem: &Problem, run: Run<'_>, strategy: &Strategy<'_>, options: &Options) -> Result<Outcome> {
    let method = match options.method {
        Method::Auto if tables::effort(&problem.model) <= strategy.quick_tables => Method::Tables,
        Method::Auto => Method::Bnb,
        method => method,
    };
    log::info!("{method} on {} nodes and {} candidates", problem.ids.len(), problem.model.sites.len());
    let given = match &options.warm_start {
        WarmStart::Plan(plan) => Some(starting_sites(problem, &run, plan)?),
        _ => None,
    };
    let method = if diagnosis::plainly_infeasible(problem).is_some() {
        run.raise_bound(f64::INFINITY);
        method
    } else {
        search(&run, strategy, method, options, given)?
    };
    if let Some(advice) =
        run.best().filter(|_| options.advise_on_tokens).and_then(|best| tokens::advice(run.model, &best))
    {
        run.note(NoteKind::TokenFacilities, advice);
    }
    run.finish(method.name())
}

/// Returns the method that had the last word.
fn search(
    run: &Run<'_>,
    strategy: &Strategy<'_>,
    method: Method,
    options: &Options,
    given: Option<Vec<Site>>,
) -> Result<Method> {
    if method.is_heuristic() {
        heuristic(run, method, options, given, &run.stop);
        return Ok(method);
    }
    match method {
        Method::Milp => milp::check_size(run.model, message!["use ", Setting::Method.with_text("bnb")])?,
        Method::Tables => tables::check_size(run.model)?,
        _ => {}
    }
    let cbc = &mut Cbc::new(options.cbc_worker.clone());
    let (tuning, probe) = (&strategy.bnb, strategy.probe);
    if method == Method::Bnb && options.method == Method::Auto && !matches!(options.warm_start, WarmStart::None) {
        let listing = Some(tables::effort(run.model)).filter(|&effort| effort <= strategy.affordable_tables);
        presolved(run, &run.stop, |reach| {
            let (memetic, budget) = (joined_search(run, options, given, reach), listing.map(|effort| effort as u64));
            bnb::solve(run, bnb::Request { reach, memetic: Some(memetic), budget, tuning, probe });
        });
        if listing.is_none() || run.is_settled() || run.stop.is_due() {
            return Ok(method);
        }
        return tables::solve(run, cbc).map(|()| Method::Tables);
    }
    warm_start(run, options, given);
    match method {
        Method::Milp => milp::solve(run, cbc),
        Method::Tables => tables::solve(run, cbc)?,
        _ => presolved(run, &run.stop, |reach| {
            bnb::solve(run, bnb::Request { reach, memetic: None, budget: None, tuning, probe });
        }),
    }
    Ok(method)
}

/// Does some `work` on the run's model, made as small as it can be.
fn presolved(run: &Run<'_>, stop: &Stop, work: impl FnOnce(&Reach<'_>)) {
    let smaller = run.model.presolved(|| stop.is_due());
    let model = smaller.as_ref().unwrap_or(run.model);
    log::debug!("presolved to {} nodes and {} streets", model.travel.vertices(), model.demand.streets.len());
    work(&Reach::new(model, || stop.is_due()));
}

/// A memetic search that has had its first turn. It takes the rest beside `bnb`, and so stops
/// as soon as there is a proof.
fn joined_search<'a>(
    run: &'a Run<'a>,
    options: &Options,
    given: Option<Vec<Site>>,
    reach: &'a Reach<'a>,
) -> Memetic<'a> {
    let mut memetic = Memetic::new(reach, run.seed);
    let first_turn = run.stop.after_share(WARM_START_SHARE);
    if options.warm_start == WarmStart::Heuristic(Method::Memetic) {
        memetic.first_descents(&first_turn);
        memetic.offer_best(run);
        record_warm_start(run, Method::Memetic.name(), &first_turn);
    } else {
        warm_start(run, options, given.clone());
        memetic.adopt(given.or(run.best().map(|best| best.sites)).into_iter().collect(), &first_turn);
        memetic.offer_best(run);
    }
    memetic.record(run);
    memetic
}

fn heuristic(run: &Run<'_>, method: Method, options: &Options, given: Option<Vec<Site>>, stop: &Stop) {
    if let Some(algorithm) = method.algorithm() {
        return paper::search(run, algorithm, &options.parameters, stop);
    }
    presolved(run, stop, |reach| Memetic::new(reach, run.seed).search(run, given, stop));
}

pub(crate) fn warm_start(run: &Run<'_>, options: &Options, given: Option<Vec<Site>>) {
    let stop = run.stop.after_share(WARM_START_SHARE);
    let source = match &options.warm_start {
        WarmStart::None => return,
        WarmStart::Heuristic(method) => {
            heuristic(run, *method, options, None, &stop);
            // The paper's algorithms allocate servers by search, and may not have found the best way.
            run.best().and_then(|best| run.offer(&best.sites));
            method.name()
        }
        WarmStart::Plan(_) => {
            given.and_then(|sites| run.offer(&sites));
            "plan"
        }
    };
    record_warm_start(run, source, &stop);
}

fn record_warm_start(run: &Run<'_>, source: &str, stop: &Stop) {
    if stop.is_due() && !run.stop.is_due() {
        run.note(
            NoteKind::WarmStartCutShort,
            "the warm start was stopped at half the time limit, so another run may give another of equally good \
             plans; allow more time",
        );
    }
    let objective = run.best().map(|best| best.objective);
    let record = WarmStartStatistics { source: source.into(), objective, seconds: run.stop.seconds() };
    run.statistics(|statistics| statistics.warm_start = Some(record));
}

/// The sites of a plan to start from. They may lack servers, but must be a choice that the problem allows.
fn starting_sites(problem: &Problem, run: &Run<'_>, plan: &Plan) -> Result<Vec<Site>> {
    let start = Evaluation::of_plan(problem, &Plan::open(plan.sites().iter().cloned()))
        .map_err(|error| error.relocated(|_| Setting::WarmStart.called("plan")))?;
    let has_required = problem.model.sites.required_and_optional().0.iter().all(|site| start.sites.contains(site));
    if !problem.model.sites.cardinality.allows(start.sites.len()) || !has_required {
        return Err(Error::typed(
            Setting::WarmStart.in_words(),
            start.faults(problem).join("; "),
            "start from a plan for this instance",
        ));
    }
    if !start.is_feasible() {
        run.note(
            NoteKind::InfeasibleStart,
            format!("the starting plan is infeasible: {}", start.faults(problem).join("; ")),
        );
    }
    Ok(start.sites)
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
