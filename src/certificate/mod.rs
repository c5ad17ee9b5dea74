//! Certificates, in the user's terms. The solver searches for one, and the crate `queueloc-check` checks it.

mod checking;
mod writing;

pub use checking::{CertificateCheck, check_certificate};
use queueloc_check as check;
use queueloc_core::error::{Error, Result};
use queueloc_core::message::Message;
use queueloc_core::problem::Problem;
use queueloc_solver::Status;
pub(crate) use writing::solve_and_write;

/// A problem as the checker reads it. `without` says what to do if certificates do not cover it.
pub(crate) fn as_checked(problem: &Problem, without: impl Into<Message>) -> Result<check::Instance> {
    check::Instance::from_json(&problem.instance().to_json()).map_err(|error| refusal(error, without))
}

fn status(checked: check::Status) -> Status {
    match checked {
        check::Status::Optimal => Status::Optimal,
        check::Status::Feasible => Status::Feasible,
        check::Status::Infeasible => Status::Infeasible,
        check::Status::Unknown => Status::Unknown,
    }
}

/// The checker's error, with its mend. `without` says what to do about an instance that certificates do not cover.
fn refusal(error: check::Error, without: impl Into<Message>) -> Error {
    match error {
        check::Error::Uncovered(what) => Error::typed("", format!("certificates do not cover {what}"), without),
        check::Error::Instance(fault) => Error::typed("", format!("the checker cannot take it: {fault}"), without),
        check::Error::Certificate(fault) => Error::input("", fault, "copy the certificate again, or write a new one"),
    }
}
