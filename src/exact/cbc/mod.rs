//! The one place that talks to CBC.
//!
//! CBC can overrun its time limit, swallow Ctrl-C, print to standard output and abort the process.
//! Run in a worker process, none of that reaches the caller. Nothing it returns is believed until
//! it has been checked against the program.

mod call;
mod extras;
mod worker;

use serde::{Deserialize, Serialize};

pub use worker::{CbcWorker, serve_cbc};

use super::program::Program;
use crate::run::Stop;
use worker::Child;

/// How to solve a program.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Settings {
    /// Solve the linear relaxation alone.
    pub relaxed: bool,
    /// A solution to start from.
    pub start: Option<Vec<f64>>,
    /// Solutions at or above this are of no interest.
    pub cutoff: Option<f64>,
    /// Stop when the bound is this close to the best solution.
    pub absolute_gap: f64,
    /// CBC's own parameters, by name.
    pub parameters: Vec<(String, String)>,
    /// Filled in from the run's clock.
    pub seconds: Option<f64>,
}

impl Settings {
    /// The `parameters` that switch off these features of CBC.
    pub fn switched_off(features: &[&str]) -> Vec<(String, String)> {
        features.iter().map(|&feature| (feature.to_owned(), "off".to_owned())).collect()
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Answer {
    /// Whether the search ran to its end.
    pub finished: bool,
    /// The best solution, if there is one below the cutoff.
    pub values: Option<Vec<f64>>,
    /// No solution is below this. A finished search that has no bound found the program infeasible.
    pub bound: Option<f64>,
    /// Of a relaxation: each column's reduced cost.
    pub reduced_costs: Vec<f64>,
    pub nodes: u64,
    /// Whether CBC took the start, if there was one. It drops an infeasible one in silence.
    pub start_accepted: Option<bool>,
}

/// Why there is no answer.
#[derive(Debug, PartialEq)]
pub(crate) enum Failure {
    /// Time ran out, or the run was interrupted.
    Stopped,
    /// CBC crashed or talked nonsense.
    Broken(String),
}

/// CBC, in a worker process if there is a command to start one.
pub(crate) struct Cbc {
    worker: Option<CbcWorker>,
    child: Option<Child>,
}

impl Cbc {
    pub fn new(worker: Option<CbcWorker>) -> Self {
        Self { worker, child: None }
    }

    pub fn solve(&mut self, program: &Program, settings: &Settings, stop: &Stop) -> Result<Answer, Failure> {
        if stop.is_due() {
            return Err(Failure::Stopped);
        }
        let settings = Settings { seconds: stop.remaining().map(|time| time.as_secs_f64()), ..settings.clone() };
        let answer = match &self.worker {
            None => call::solve(program, &settings).map_err(Failure::Broken)?,
            Some(worker) => {
                // A child that fails is dropped, which kills it. The next call starts another.
                let mut child = self.child.take().map_or_else(|| Child::start(worker), Ok)?;
                let answer = child.solve(program, &settings, stop)?;
                self.child = Some(child);
                answer
            }
        };
        checked(answer, program, settings.relaxed)
    }
}

fn checked(mut answer: Answer, program: &Program, relaxed: bool) -> Result<Answer, Failure> {
    if answer.values.as_ref().is_some_and(|values| !program.accepts(values, relaxed)) {
        if answer.finished {
            return Err(Failure::Broken("CBC returned a solution that breaks the model".into()));
        }
        answer.values = None;
    }
    Ok(answer)
}

#[cfg(test)]
mod tests;
