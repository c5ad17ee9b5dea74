//! Reference runs that certify their optima.

use std::path::{Path, PathBuf};

use queueloc_core::error::{Error, Result};
use queueloc_core::files::OutputFile;
use queueloc_core::plan::Outcome;

use super::study::Subject;
use crate::certificate::check_certificate;
use crate::options::Options;
use crate::solve::solve_with_certificate;

/// Solves an instance, and checks the certificate of that solve. The instance and the certificate are left in a folder beside
/// the `log`: for `paper.jsonl`, they are `paper-certificates/NAME.json` and `NAME.cert`. Neither replaces one of the `inputs`.
pub(super) fn certified(subject: &Subject, options: &Options, log: &Path, inputs: &[PathBuf]) -> Result<Outcome> {
    let folder = log.with_file_name(format!("{}-certificates", log.file_stem().unwrap_or_default().to_string_lossy()));
    std::fs::create_dir_all(&folder).map_err(|cause| Error::writing(&folder, cause))?;
    let inputs: Vec<&Path> = inputs.iter().map(PathBuf::as_path).collect();
    let file = |ending: &str| OutputFile::new(&folder.join(format!("{}.{ending}", subject.name)), &inputs);
    let (text, certificate) = (subject.problem.instance().to_json(), file("cert")?);
    file("json")?.write(&text)?;
    let outcome = solve_with_certificate(&subject.problem, options, &certificate, |_| {})?;
    // A run that was interrupted is not logged, so its check would be wasted.
    let check =
        (!options.interrupt.is_triggered()).then(|| check_certificate(&text, certificate.path())).transpose()?;
    match check.and_then(|check| check.faults.into_iter().next()) {
        Some(fault) => Err(Error::Internal(format!("the checker does not confirm the certificate: {fault}"))),
        None => Ok(outcome),
    }
}
