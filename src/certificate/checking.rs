//! Hands a certificate to the checker, and words its verdict.

use std::fmt;
use std::path::Path;

use queueloc_check::{self as check, MOST_PACKED_BYTES};
use queueloc_core::error::{Error, Result};
use queueloc_core::files::{json, text};
use queueloc_core::words::{printable, significant};
use queueloc_solver::Status;
use queueloc_solver::model::relative_gap;
use serde::Serialize;

use super::{refusal, status};
use crate::report::percent;

/// What the checker has worked out from a certificate and an instance. No figure here is copied from the certificate.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CertificateCheck {
    /// Whether the certificate proves what it claims. That claim may be only a gap: see the `status`.
    pub confirmed: bool,
    /// What is proved.
    pub status: Status,
    /// The cost of the certificate's plan, rounded up, if that plan keeps every rule.
    pub objective: Option<f64>,
    /// No plan has a lower objective than this. It is none if there is no plan at all.
    pub lower_bound: Option<f64>,
    /// `(objective - lower_bound) / objective`.
    pub gap: Option<f64>,
    /// Each way in which the certificate fails to prove its claim.
    pub faults: Vec<String>,
}

/// Checks the `certificate` file that [`solve_with_certificate`](crate::solve_with_certificate) has written, against the
/// text of an `instance` file. The checker reads that text for itself, and uses no part of the solver.
///
/// A certificate that does not prove its claim is no error. One that cannot be read is.
pub fn check_certificate(instance: &str, certificate: impl AsRef<Path>) -> Result<CertificateCheck> {
    let path = certificate.as_ref();
    if std::fs::metadata(path).is_ok_and(|about| about.len() > MOST_PACKED_BYTES) {
        return Err(Error::input("", "no certificate is over 1 GiB", "give the file that a solve wrote").in_file(path));
    }
    let refused = |error: check::Error| match error {
        check::Error::Certificate(_) => refusal(error, "").in_file(path),
        _ => refusal(error, "give the instance that the certificate was written for"),
    };
    let check::Verdict { status: checked, objective, lower_bound, faults } =
        check::check(instance, &text::read_bytes(path)?).map_err(refused)?;
    let gap = objective.zip(lower_bound).map(|(objective, bound)| relative_gap(objective, bound));
    Ok(CertificateCheck { confirmed: faults.is_empty(), status: status(checked), objective, lower_bound, gap, faults })
}

impl CertificateCheck {
    /// What `queueloc check --json` prints.
    pub fn to_json(&self) -> String {
        json::to_lines(self)
    }
}

impl fmt::Display for CertificateCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let proved = match (self.status, self.gap) {
            (Status::Optimal, _) => "the plan is optimal".into(),
            (Status::Infeasible, _) => "there is no plan".into(),
            (_, Some(gap)) => {
                format!("the plan is within {} of the best, and is not shown to be optimal", percent(gap))
            }
            (_, None) => "a bound, and no plan".into(),
        };
        let verdict = if self.confirmed { "confirmed" } else { "NOT confirmed" };
        writeln!(f, "Verdict    the certificate's claim is {verdict}")?;
        self.faults.iter().try_for_each(|fault| writeln!(f, "Fault      {}", printable(fault)))?;
        writeln!(f, "Proved     {proved}")?;
        self.objective.iter().try_for_each(|&objective| writeln!(f, "Objective  {}", significant(objective, 10)))?;
        self.lower_bound
            .iter()
            .try_for_each(|&bound| writeln!(f, "Bound      no plan is below {}", significant(bound, 10)))
    }
}
