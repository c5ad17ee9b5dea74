//! The flag that names the column in which a table says where each zone is sent.

use std::path::Path;

use crate::{Error, Result};

#[derive(clap::Args)]
pub struct AssignmentArgs {
    /// With a planned assignment, the column that says where each zone goes, in a table that is given as a plan or a baseline.
    /// In a file of zones it names their sites, and in a file of sites it lists their zones
    #[arg(long, value_name = "NAME", help_heading = "Before and after")]
    assignment_column: Option<String>,
}

impl AssignmentArgs {
    /// The column to read, unless the file is a result, which holds its own assignment.
    pub fn column_in(&self, file: &Path) -> Option<&str> {
        self.assignment_column.as_deref().filter(|_| !crate::baseline::is_a_result(file))
    }

    /// Fails if a column is named, and none of the command's `plans` is a table.
    pub fn check<'a>(&self, plans: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        if self.assignment_column.is_none() || plans.into_iter().any(|file| self.column_in(file).is_some()) {
            return Ok(());
        }
        let mend = "give a file of zones or of sites as the plan or the baseline, or leave it out";
        Err(Error::input("--assignment-column", "there is no table to find it in", mend))
    }
}
