//! Other solvers' answers to our exports. Each layout is told by its own marks, and has its own reader.

mod ampl;
mod cbc;
mod gams;
mod highs;
mod listing;
mod milp;

use std::path::Path;

use queueloc_core::error::{Error, Result};
use queueloc_core::files::text;
use queueloc_core::message::{Message, Setting, message};
use queueloc_core::plan::Plan;
use queueloc_core::problem::Problem;
use queueloc_core::words::{number, quoted};
use queueloc_solver::model::Site;

use super::Claim;

/// A nonlinear solver meets its equations and integrality only to about 1e-6.
const SOLVER_TOLERANCE: f64 = 1e-5;
const ONE_SOLUTION: &str = "keep one solution in the file";
const AS_WRITTEN: &str = "use the file as the solver wrote it";

/// A line that is not blank, trimmed, with its number.
type Line<'a> = (usize, &'a str);

impl Claim {
    /// Reads a result file, or another solver's answer to an [`export`](crate::export) of `problem`:
    /// the GAMS program's solution file, an AMPL `.sol`, or a MILP solver's solution file.
    pub fn read(problem: &Problem, path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let text = text::read(path)?;
        let claim =
            if text.trim_start().starts_with('{') { Self::from_result_json(&text) } else { parse(problem, &text) };
        claim.map_err(|error| error.in_file(path))
    }
}

fn parse(problem: &Problem, text: &str) -> Result<Claim> {
    let lines: Vec<Line<'_>> = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty()).collect();
    let as_minlp = || problem.require_the_papers_model("the MINLP", same_instance()).map(|()| problem);
    if lines.first().is_some_and(|(_, line)| line.starts_with("queueloc-gams-solution")) {
        gams::read(as_minlp()?, &lines)
    } else if let Some(options) = lines.iter().position(|&(_, line)| line == "Options") {
        ampl::read(as_minlp()?, &lines[options + 1..])
    } else {
        let answer = cbc::read(&lines).or_else(|| highs::read(&lines)).unwrap_or_else(|| listing::read(&lines));
        answer?.claim(problem)
    }
}

fn same_instance() -> Message {
    message![
        "verify it against the instance that was exported, with the same ",
        Setting::Facilities,
        " and ",
        Setting::Servers,
        ", costs and standards"
    ]
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

fn is_number(word: &str) -> bool {
    word.parse::<f64>().is_ok()
}

fn unreadable((at, line): Line<'_>, mend: &str) -> Error {
    at_line(at, &format!("cannot read {}", quoted(line)), mend)
}

fn claim(problem: &Problem, sites: Vec<(Site, u32)>) -> Claim {
    Claim::new(Plan::staffed(sites.into_iter().map(|(site, servers)| (problem.site_id(site).clone(), servers))))
}

fn candidate(problem: &Problem, at: usize, number: &str) -> Result<Site> {
    let position = number.parse::<usize>().ok().filter(|position| (1..=problem.model.sites.len()).contains(position));
    position
        .map(|position| Site::new(position - 1))
        .ok_or_else(|| at_line(at, &format!("there is no candidate number {}", quoted(number)), same_instance()))
}

fn figure(at: usize, word: &str) -> Result<f64> {
    let value = word.parse::<f64>().ok().filter(|value| value.is_finite());
    value.ok_or_else(|| at_line(at, &format!("{} is not a finite number", quoted(word)), AS_WRITTEN))
}

fn whole(at: usize, value: f64) -> Result<u32> {
    let rounded = value.round() as u32;
    let fault = || {
        at_line(
            at,
            &format!("{} should be a whole number, so this is not a plan", number(value)),
            "a relaxation has such values, so check that the solver found a plan, or give a file that has its status",
        )
    };
    ((value - f64::from(rounded)).abs() <= 1e-3).then_some(rounded).ok_or_else(fault)
}

fn at_line(line: usize, fault: &str, mend: impl Into<Message>) -> Error {
    Error::typed(format!("line {line}"), fault, mend)
}
