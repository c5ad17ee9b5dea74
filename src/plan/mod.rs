//! Plans, the one evaluator that prices them, and the outcome of a solve.

mod choice;
pub(crate) mod diagnosis;
mod evaluation;
mod flows;
mod outcome;
pub mod statistics;
mod violations;

pub use choice::Plan;
pub(crate) use evaluation::Evaluation;
pub use evaluation::evaluate;
pub(crate) use flows::Flows;
pub(crate) use outcome::{FORMAT as RESULT_FORMAT, PROOF_GAP, relative_gap};
pub use outcome::{Facility, Outcome, Progress, Status, StopReason};
pub(crate) use statistics::*;
