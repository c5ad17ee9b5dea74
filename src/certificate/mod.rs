//! Certificates, in the user's terms. The solver searches for one, and the crate `queueloc-check` checks it.

mod checking;
mod writing;

pub use checking::{CertificateCheck, check_certificate};
use queueloc_check as check;
use queueloc_core::error::Error;
use queueloc_solver::Status;
pub(crate) use writing::solve_and_write;

fn status(checked: check::Status) -> Status {
    match checked {
        check::Status::Optimal => Status::Optimal,
        check::Status::Feasible => Status::Feasible,
        check::Status::Infeasible => Status::Infeasible,
        check::Status::Unknown => Status::Unknown,
    }
}

/// The checker's error, with its mend. `without` says what to do about an instance that certificates do not cover.
fn refusal(error: check::Error, without: impl Into<queueloc_core::message::Message>) -> Error {
    match error {
        check::Error::Uncovered(what) => Error::typed("", format!("certificates do not cover {what}"), without),
        check::Error::Instance(fault) => Error::typed("", format!("the checker cannot take it: {fault}"), without),
        check::Error::Certificate(fault) => Error::input("", fault, "copy the certificate again, or write a new one"),
    }
}
