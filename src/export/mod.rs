//! The model in other solvers' formats. Names in them hold positions only, so any id is safe.

mod expression;
mod gams;
mod linear;
pub(crate) mod minlp;
mod nl;

use std::fmt::Write;

use queueloc_core::error::{Error, Result};
use queueloc_core::message::Setting;
use queueloc_core::plan::{Plan, diagnosis, faults, priced, solver_error};
use queueloc_core::problem::Problem;
use queueloc_solver::model::{Evaluation, Rankings};
use queueloc_solver::program::Program;
use queueloc_solver::{Status, Stop, check_milp_size, milp_program, refined_milp_program};

use crate::options::{Method, Options};
use crate::solve::thread_pool;

/// A file format for other solvers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// The paper's `Z_kj` MINLP as a GAMS program, for any of its MINLP solvers.
    Gams,
    /// The same MINLP in AMPL's `.nl` format.
    Nl,
    /// The linearised MILP, a lower bound, in CPLEX's LP format.
    Lp,
    /// The same MILP in free MPS format.
    Mps,
}

/// What an export holds besides the model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// A feasible plan: the MINLP's starting values, or where the MILP gets exact tangents. Default: none.
    pub plan: Option<Plan>,
    /// Solve the MILP under these options first, adding tangents until its optimum is the true one.
    /// Their method and gap are not used, and it is an error if they stop it early. Default: do not.
    pub refine: Option<Options>,
}

/// The text of a file that states `problem` in `format`.
pub fn export(problem: &Problem, format: ExportFormat, options: &ExportOptions) -> Result<String> {
    let is_linear = matches!(format, ExportFormat::Lp | ExportFormat::Mps);
    if !is_linear {
        let mend = match check_milp_size(&problem.model) {
            Ok(()) => "export lp or mps, which hold every key",
            Err(_) => "export a smaller instance as lp or mps, which hold every key",
        };
        problem.require_the_papers_model("the MINLP", mend)?;
    }
    let too_large = |fault: queueloc_solver::Oversize| Error::input("", fault.to_string(), "export a smaller instance");
    if is_linear { check_milp_size(&problem.model).map_err(too_large) } else { minlp::check_size(problem) }?;
    if options.refine.is_some() && !is_linear {
        return Err(Error::typed(
            Setting::Refine.in_words(),
            "the MINLP is exact and has no tangents",
            "refine only lp and mps",
        ));
    }
    let plan = options.plan.as_ref().map(|plan| feasible(problem, plan)).transpose()?;
    let rankings = all_rankings(problem)?;
    Ok(match format {
        ExportFormat::Gams => gams::write(problem, &rankings, plan.as_ref()),
        ExportFormat::Nl => nl::write(&minlp::Minlp::new(problem, &rankings), plan.as_ref()),
        ExportFormat::Lp => linear::lp(problem, &linear_program(problem, &rankings, plan, options.refine.as_ref())?),
        ExportFormat::Mps => linear::mps(problem, &linear_program(problem, &rankings, plan, options.refine.as_ref())?),
    })
}

pub(crate) fn all_rankings(problem: &Problem) -> Result<Rankings> {
    Rankings::new(&problem.model, || false).ok_or_else(|| Error::Internal("a run without a limit was stopped".into()))
}

fn feasible(problem: &Problem, plan: &Plan) -> Result<Evaluation> {
    let plan = priced(problem, plan)?;
    if plan.is_feasible() {
        Ok(plan)
    } else {
        Err(Error::typed(Setting::Plan.in_words(), faults(problem, &plan).join("; "), "give a feasible plan"))
    }
}

fn linear_program(
    problem: &Problem,
    rankings: &Rankings,
    plan: Option<Evaluation>,
    refine: Option<&Options>,
) -> Result<Program> {
    let Some(options) = refine else { return milp_program(&problem.model, rankings, plan).map_err(solver_error) };
    let stop = Stop::new(options.time_limit, options.interrupt.clone());
    if let Some(reason) = diagnosis::plainly_infeasible(problem) {
        return Err(Error::typed(
            Setting::Refine.in_words(),
            format!("there is no optimum, as {reason}"),
            "or export without refining",
        ));
    }
    Options { method: Method::Milp, gap: 0.0, ..options.clone() }.check()?;
    let refine = || refined_milp_program(&problem.model, rankings, plan, (&options.settings(), &stop));
    let (program, solution) = thread_pool(options.threads)?.install(refine).map_err(solver_error)?;
    match solution.status {
        Status::Optimal | Status::Infeasible => Ok(program),
        _ => Err(Error::typed(
            Setting::Refine.in_words(),
            "the MILP was not solved to the end",
            "allow more time, or export without refining for a lower bound",
        )),
    }
}

/// Comment lines, each starting with `mark`, that give the id of each candidate's number, and of each zone's if the plan
/// assigns them.
fn legend(problem: &Problem, mark: &str) -> String {
    let title = problem.instance().name.as_deref().map(|name| format!(" from {}", harmless(name)));
    let mut text = format!(
        "{mark} Written by queueloc {}{}. The candidates, by number:\n",
        env!("CARGO_PKG_VERSION"),
        title.unwrap_or_default()
    );
    for site in problem.model.sites.all() {
        let _ = writeln!(text, "{mark}   {} is {}", site.0 + 1, harmless(problem.site_id(site).as_str()));
    }
    if problem.model.assigns_zones() {
        let _ = writeln!(text, "{mark} The zones, by number:");
        for (zone, number) in problem.model.demand.vertices().into_iter().zip(1..) {
            let _ = writeln!(text, "{mark}   {number} is {}", harmless(problem.ids[zone].as_str()));
        }
    }
    text
}

/// A user's text for a comment: short, and with nothing but letters, digits and a few safe marks.
fn harmless(text: &str) -> String {
    const LONGEST: usize = 150;
    let mut safe = String::new();
    for c in text.chars() {
        if safe.len() > LONGEST {
            return safe + "...";
        }
        let _ = if c.is_ascii_alphanumeric() || " -_.".contains(c) {
            write!(safe, "{c}")
        } else {
            write!(safe, "<U+{:04X}>", u32::from(c))
        };
    }
    safe
}

/// A number that reads back exactly, without hundreds of zeros.
fn exact(value: f64) -> String {
    if value == 0.0 {
        "0".into()
    } else if (1e-4..1e15).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}
