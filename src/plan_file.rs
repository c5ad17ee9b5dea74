//! A plan from a file, which is a result, a rota, or a table that says where each zone is sent.

use std::path::Path;

use queueloc_core::error::Result;
use queueloc_core::files::{CsvOptions, text};
use queueloc_core::plan::Plan;
use queueloc_core::problem::Problem;
use queueloc_import::{RotaFile, assigned};

/// Reads the plan in a result file or, for a problem with periods, a rota in CSV or a workbook.
///
/// A rota has the columns `site`, `period` and `servers`, or a column for each site, or a column for each period. A
/// shift may stand for its periods.
pub fn read_plan(problem: &Problem, path: impl AsRef<Path>, csv: &CsvOptions) -> Result<Plan> {
    let path = path.as_ref();
    // A pipe can be read only once, and is taken to hold a result.
    let is_a_table = || text::read_bytes(path).is_ok_and(|bytes| text::first_visible(&bytes) != Some(b'{'));
    match !problem.instance().periods.is_empty() && path.is_file() && is_a_table() {
        true => RotaFile::open(path, problem, csv)?.plan(),
        false => Plan::read(path),
    }
}

/// Reads the plan in a `column` of any table or layer that an import reads, for a problem with a planned assignment. It also
/// returns what the user should know of how the file was read.
///
/// In a file of zones, the column names each zone's site. In a file of sites, it lists the zones of each site, and a column
/// `staff` may give the servers.
pub fn read_assignment(
    problem: &Problem,
    path: impl AsRef<Path>,
    column: &str,
    csv: &CsvOptions,
) -> Result<(Plan, Vec<String>)> {
    assigned::read(path.as_ref(), column, problem, csv).map_err(|error| error.in_file(path.as_ref()))
}
