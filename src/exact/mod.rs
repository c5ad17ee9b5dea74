//! Methods that prove.

pub(crate) mod bnb;
pub(crate) mod cbc;
mod fixings;
pub(crate) mod milp;
pub(crate) mod program;
pub(crate) mod rankings;
pub(crate) mod tables;

use crate::plan::Flows;
use crate::problem::Problem;

/// A bound that takes no time: every site open, and one shared queue.
fn first_bound(problem: &Problem) -> f64 {
    Flows::of(problem, &problem.all_sites().collect::<Vec<_>>()).travel + problem.least_waiting()
}
