//! What can be asked of an instance: the commands of the same names.

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;
use queueloc::cli::search::{SearchArgs, SolveArgs};
use queueloc::{ExportOptions, Grouping, Outcome, OutputFile, Progress, WarmStart, cli};

use crate::errors::{Failure, spelled};
use crate::flags::{parse, reworded};
use crate::instances::Problem;
use crate::plans::Given;
use crate::task::{Task, Worker};

/// A heuristic's name or "none", or a plan.
#[derive(FromPyObject)]
pub enum Start {
    Method(String),
    Plan(Given),
}

impl Start {
    fn resolved(&self, problem: &queueloc::Problem) -> Result<WarmStart, Failure> {
        Ok(match self {
            Self::Method(name) if name == "none" => WarmStart::None,
            Self::Method(name) => WarmStart::Heuristic(name.parse()?),
            Self::Plan(plan) => WarmStart::Plan(plan.plan(problem)?),
        })
    }
}

/// A result's JSON, and its notes and its reason in Python's words.
fn answered(
    problem: &queueloc::Problem,
    (baseline, by): (Option<Given>, Vec<String>),
    ask: impl FnOnce() -> Result<Outcome, Failure>,
) -> Result<(String, Vec<String>, Option<String>), Failure> {
    let baseline = baseline.map(|today| today.baseline(problem)).transpose()?;
    let groupings: Vec<Grouping<'_>> =
        by.iter().map(|column| Grouping::new(problem, column)).collect::<Result<_, _>>()?;
    let mut outcome = ask()?;
    outcome.baseline = baseline.map(|today| today.compare(&outcome)).transpose()?;
    groupings.iter().try_for_each(|grouping| grouping.add_to(&mut outcome))?;
    let notes = outcome.typed_notes().iter().map(|note| spelled(&note.message)).collect();
    Ok((outcome.to_json(), notes, outcome.typed_reason().as_ref().map(spelled)))
}

#[pyfunction]
pub fn solve(
    problem: &Problem,
    flags: Vec<OsString>,
    start: Start,
    baseline: Option<Given>,
    by: Vec<String>,
    certificate: Option<(PathBuf, Vec<PathBuf>)>,
    worker: Option<Py<Worker>>,
) -> PyResult<Task> {
    let problem = problem.0.clone();
    Task::start(move |watch| {
        let file = certificate
            .map(|(path, inputs)| OutputFile::new(&path, &inputs.iter().map(PathBuf::as_path).collect::<Vec<_>>()))
            .transpose()?;
        let mut options = parse::<SolveArgs>(&flags)?.applied_to(watch.options(worker));
        (options.warm_start, options.advise_on_tokens) = (start.resolved(&problem)?, true);
        let report = |now: &Progress| watch.report(&[Some(now.seconds), now.objective, now.lower_bound, now.gap()]);
        answered(&problem, (baseline, by), || match &file {
            Some(file) => Ok(queueloc::solve_with_certificate(&problem, &options, file, report)?),
            None => Ok(queueloc::solve_with_progress(&problem, &options, report)?),
        })
    })
}

/// The checker's verdict as JSON and as text.
#[pyfunction]
pub fn check(problem: &Problem, certificate: PathBuf) -> PyResult<Task> {
    let problem = problem.0.clone();
    Task::start(move |_| {
        let check = queueloc::check_certificate(&problem.instance().to_json(), certificate)?;
        Ok((check.to_json(), check.to_string()))
    })
}

#[pyfunction]
pub fn evaluate(problem: &Problem, plan: Given, baseline: Option<Given>, by: Vec<String>) -> PyResult<Task> {
    let problem = problem.0.clone();
    Task::start(move |_| {
        answered(&problem, (baseline, by), || Ok(queueloc::evaluate(&problem, &plan.plan(&problem)?)?))
    })
}

/// The verdict as JSON and as text.
#[pyfunction]
pub fn verify(
    problem: &Problem,
    plan: Given,
    objective: Option<String>,
    flags: Vec<OsString>,
    start: Start,
    worker: Option<Py<Worker>>,
) -> PyResult<Task> {
    let problem = problem.0.clone();
    Task::start(move |watch| {
        let mut options = parse::<SearchArgs>(&flags)?.applied_to(watch.options(worker));
        options.warm_start = start.resolved(&problem)?;
        let claim = objective.iter().try_fold(plan.claim(&problem)?, |claim, value| claim.with_objective(value))?;
        let verdict = queueloc::verify(&problem, &claim, &options)?;
        Ok((verdict.to_json(), verdict.to_string()))
    })
}

/// The figures as JSON and as text.
#[pyfunction]
pub fn simulate(problem: &Problem, plan: Given, flags: Vec<OsString>) -> PyResult<Task> {
    let problem = problem.0.clone();
    Task::start(move |watch| {
        let mut options = parse::<cli::simulate::Args>(&flags)?.options(&problem).map_err(reworded)?;
        options.interrupt = watch.options(None).interrupt;
        let simulation = queueloc::simulate(&problem, &plan.plan(&problem)?, &options)?;
        Ok((simulation.to_json(), simulation.to_string()))
    })
}

/// The sweep in each of its forms, by their files' endings, and any warnings.
#[pyfunction]
pub fn sweep(problem: &Problem, flags: Vec<OsString>, worker: Option<Py<Worker>>) -> PyResult<Task> {
    let problem = problem.0.clone();
    Task::start(move |watch| {
        let options = parse::<cli::sweep::Args>(&flags)?.options(watch.options(worker))?;
        let sweep =
            queueloc::sweep(&problem, &options, |done, all| watch.report(&[done, all].map(|n| Some(n as f64))))?;
        let forms = [
            ("json", sweep.to_json()),
            ("txt", sweep.to_text()),
            ("csv", sweep.to_csv()),
            ("svg", sweep.to_svg()?),
            ("html", sweep.to_html()?),
        ];
        Ok((forms.to_vec(), sweep.warnings().iter().map(spelled).collect::<Vec<_>>()))
    })
}

#[pyfunction]
pub fn export(
    problem: &Problem,
    flags: Vec<OsString>,
    plan: Option<Given>,
    worker: Option<Py<Worker>>,
) -> PyResult<Task> {
    let problem = problem.0.clone();
    Task::start(move |watch| {
        let (arguments, mut options) = (parse::<cli::export::Args>(&flags)?, ExportOptions::default());
        options.plan = plan.map(|plan| plan.plan(&problem)).transpose()?;
        options.refine = arguments.refinement(|| watch.options(worker));
        Ok(queueloc::export(&problem, arguments.format().map_err(reworded)?, &options)?)
    })
}
