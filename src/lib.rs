//! Which `p` sites on a street network should open, and how should `C` servers be shared among
//! them, so that customers spend the least time travelling and queueing?
//!
//! Customers appear all along the streets, go to the closest open site and join an M/M/c queue.
//! Describe that as an [`Instance`], check it into a [`Problem`], and [`solve`] it:
//!
//! ```
//! use queueloc::{Candidate, Edge, Instance, Options, Problem, Status};
//!
//! let streets = vec![Edge::new("a", "b", 4.0, 6.0), Edge::new("b", "c", 2.0, 3.0)];
//! let mut instance = Instance::new(2, streets, ["a", "b", "c"].map(Candidate::new).to_vec());
//! instance.servers = Some(3);
//! instance.service_rate = Some(8.0);
//!
//! let outcome = queueloc::solve(&Problem::new(instance)?, &Options::default())?;
//! assert_eq!(outcome.status, Status::Optimal);
//! assert_eq!(outcome.facilities.len(), 2);
//! # Ok::<(), queueloc::Error>(())
//! ```
//!
//! A [`Question`] adds a range of sites, costs and standards to an instance, from text such as `900/day` and `20min`.
//!
//! Errors and warnings name settings as the command line does. [`message`] lets another front end spell them.

mod baseline;
mod certificate;
#[cfg(not(queueloc_library_only))]
#[doc(hidden)]
pub mod cli;
pub mod experiment;
mod export;
mod generate;
pub mod import;
pub mod message;
mod options;
mod plan_file;
mod report;
mod simulate;
mod solve;
mod sweep;
#[cfg(test)]
mod testing;
mod verify;

pub use baseline::Baseline;
pub use certificate::{CertificateCheck, check_certificate};
pub use export::{ExportFormat, ExportOptions, export};
pub use generate::{Generator, TravelKind};
pub use options::{Method, Options, WarmStart};
pub use plan_file::{read_assignment, read_plan};
pub use queueloc_core::error::{Error, InputError, Result};
pub use queueloc_core::files::{CsvOptions, OutputFile};
pub use queueloc_core::plan::{
    Assignment, Breakdown, CarriedOver, Certified, Change, Comparison, CostChanges, CostTerms, CustomerGroup,
    Experience, Facility, Grouping, Mend, Move, Outcome, PeriodFigures, Plan, Remedy, RulePrice, SiteChange,
    TripChange, TripTimes, assignments, evaluate,
};
pub use queueloc_core::problem::{
    AssignmentRule, Candidate, DrawnStreet, Edge, Group, Instance, Matrix, Minimize, Node, NodeId, OpenHours, Period,
    Problem, ServiceLevel, Straight, Units, Words, ZoneShares, ZoneValue,
};
pub use queueloc_core::question::{Posed, Question, Timetable};
pub use queueloc_import::assigned::plan_assigning;
pub use queueloc_import::read_periods;
pub use queueloc_solver::{CbcWorker, Interrupt, Parameters, Progress, Status, StopReason, serve_cbc, statistics};
pub use report::{PlanReport, summary, trips_to_csv};
pub use simulate::{
    ApproximationError, Compliance, Estimate, ServiceTime, SimulatedFacility, SimulatedPeriod, Simulation,
    SimulationOptions, simulate,
};
pub use solve::{solve, solve_with_certificate, solve_with_progress};
pub use sweep::{Costs, Sweep, SweepCell, SweepOptions, sweep};
pub use verify::{Claim, Finding, Verdict, verify};
