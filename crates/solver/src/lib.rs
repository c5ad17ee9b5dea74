//! The solver of queueloc: its model, its heuristics and its bounds. Numbers go in, and numbers come out.
//!
//! It knows no ids and no file format, and needs no C++ compiler unless the feature `bundled-cbc` is on. Only the API
//! of the `queueloc` crate is kept stable, so a program that uses this crate directly should pin its version.
//!
//! Describe a problem as an [`Input`](model::Input), check it into a [`Model`](model::Model), and [`solve`] it. Here
//! two of the three junctions of a road are to get a facility, and the two facilities share three servers:
//!
//! ```
//! use queueloc_solver::model::{Geography, Input, Link, Model, QueueRules, Vertex};
//! use queueloc_solver::{Settings, Status, Stop, solve};
//!
//! // Each street has a length, and a rate of customers who appear along it.
//! let [a, b, c] = [0, 1, 2].map(Vertex);
//! let streets = vec![(Link::two_way(a, b, 4), 6.0), (Link::two_way(b, c, 2), 3.0)];
//! let mut input = Input::new(Geography::Streets { vertices: 3, streets }, [a, b, c], 2);
//! input.queues = Some(QueueRules::plain(3, 8.0));
//!
//! let solution = solve(&Model::new(input)?, &Settings::default(), &Stop::never())?;
//! assert_eq!(solution.status, Status::Optimal);
//! assert_eq!(solution.plan.unwrap().servers.iter().sum::<u32>(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Module | Job |
//! |---|---|
//! | [`model`] | Demand, travel, sites, queues and the objective, with the one evaluator that prices every plan |
//! | [`model::assumptions`] | What each bound may rely on, and the declarations in which it says so |
//! | `run` | The best plan, the best bound and the clock of one solve |
//! | `heuristic` | Methods that find plans and prove nothing |
//! | `exact` | Methods that prove: `tables`, `milp` and `bnb`, which can also write a certificate |
//! | `solve` | Picks a method, and joins its warm start to its proof; finds the longest trip by covering |

// Nothing names this crate, but linking it is what brings in the bundled CBC.
#[cfg(feature = "bundled-cbc")]
extern crate cbc_src;

mod error;
mod exact;
mod heuristic;
// The model's accessors are many and small, and most are explained by the type that they belong to.
#[allow(missing_docs)]
pub mod model;
pub mod random;
mod run;
mod settings;
mod solve;
pub mod statistics;
mod strategy;
#[cfg(test)]
mod testing;
mod vectors;

pub use error::{Error, Oversize};
pub use exact::bnb::certify::CertificateWriter;
pub use exact::cbc::CbcWorker;
#[cfg(feature = "cbc")]
pub use exact::cbc::serve_cbc;
pub use exact::milp::check_size as check_milp_size;
pub use exact::program;
pub use exact::quick_tests::Obstruction;
pub use heuristic::paper::{self, Parameters};
pub use run::{
    GivenPlan, Interrupt, LatestPlan, Progress, Remark, Solution, Status, Stop, StopReason, check_agreement,
};
pub use settings::{Heuristic, Method, Settings, WarmStart};
pub use solve::{milp_program, refined_milp_program, solve, solve_and_certify, solve_with_progress};
pub use strategy::Mechanism;
