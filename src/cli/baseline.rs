//! The flag that names today's plan.

use std::path::{Path, PathBuf};

use super::assignment::AssignmentArgs;
use crate::{Baseline, CsvOptions, Problem, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Before and after")]
pub struct BaselineArgs {
    /// Compare with today's plan: a result file, a rota, a list such as a=3,c=2 or a,c, or a file of sites with a column
    /// "existing" and perhaps "staff". With --assignment-column, it is a file of zones or of sites
    #[arg(long, value_name = "FILE|SITES")]
    baseline: Option<PathBuf>,
}

impl BaselineArgs {
    /// The file that is read, if the flag names one.
    pub fn file(&self) -> Option<&Path> {
        // A folder may well have the name of a site.
        self.baseline.as_deref().filter(|path| path.exists() && !path.is_dir())
    }

    pub fn read<'a>(
        &self,
        problem: &'a Problem,
        columns: &AssignmentArgs,
        csv: &CsvOptions,
    ) -> Result<Option<Baseline<'a>>> {
        let Some(source) = &self.baseline else { return Ok(None) };
        let from_file = || match columns.column_in(source) {
            Some(column) => Baseline::read_assignment(problem, source, column, csv),
            None => Baseline::read(problem, source, csv),
        };
        let baseline = match self.file() {
            Some(_) => from_file(),
            // A mistyped file name gets the error of a missing file, not that of an unknown site.
            None => Baseline::parse(problem, &source.to_string_lossy())
                .or_else(|error| if looks_like_a_file(source) { from_file() } else { Err(error) }),
        };
        baseline.map(Some)
    }
}

fn looks_like_a_file(source: &Path) -> bool {
    let is_known = |ending: &std::ffi::OsStr| {
        "csv tsv txt json geojson geojsonl gz bz2 zip shp gpkg xlsx ods kml kmz"
            .split(' ')
            .any(|known| ending.eq_ignore_ascii_case(known))
    };
    source.is_dir() || source.extension().is_some_and(is_known)
}
