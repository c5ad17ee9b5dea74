//! The comparison of a study's methods.

mod grid;
mod plots;
mod significance;
mod tables;

pub(super) use grid::{Grid, mean};
use queueloc_core::error::Result;
use queueloc_core::words::{quoted, some_of};
use queueloc_solver::Status;

use super::Results;
use super::results::Observation;
use crate::report::document::Document;

/// Tables, tests of significance and plots for some [`Results`].
pub struct Report {
    document: Document,
    /// The table of instances by methods, with full precision.
    csv: String,
    others: Vec<(String, String)>,
}

/// A sentence on what the certificates of the reference runs prove, if there are any.
fn certificates(results: &Results) -> Option<String> {
    let status_of = |run: &Observation| Some(run.details.as_ref()?.1.certificate?.status);
    let certified: Vec<_> =
        results.runs.iter().filter_map(|run| Some((run.instance.as_str(), status_of(run)?))).collect();
    let is_open = |(_, status): &&(&str, Status)| matches!(status, Status::Feasible | Status::Unknown);
    let open: Vec<&str> = certified.iter().filter(is_open).map(|run| run.0).collect();
    let (proved, all) = (certified.len() - open.len(), results.instances().len());
    let rest = if open.is_empty() { String::new() } else { format!(" They prove only a bound for {}.", some_of(open)) };
    (!certified.is_empty())
        .then(|| format!("Checked certificates prove the reference of {proved} of {all} instances.{rest}"))
}

impl Report {
    /// Compares the methods in `results`.
    pub fn new(results: &Results) -> Result<Self> {
        let grid = Grid::new(results);
        let mut document = Document::default();
        document.table("Runs", tables::runs(&grid, false));
        document.table("Average gap and seconds", tables::side_by_side(&grid));
        document.table("Methods, best first", tables::ranking(&grid));
        if grid.rows.iter().any(|row| !row.is_proved()) {
            document.remark("Gaps are measured from the optimum, or where it is marked ~, from the best plan known, which is not proved.");
        }
        for row in grid.rows.iter().filter(|row| row.is_contradictory()) {
            document.remark(format!(
                "Warning: on {}, an objective is below the proved bound, so it is not of the same problem.",
                quoted(row.instance)
            ));
        }
        certificates(results).into_iter().for_each(|remark| document.remark(remark));
        if let Some(proofs) = tables::proofs(&grid) {
            document.table("Proofs (means; seconds include the warm start)", proofs);
        }
        let mut others = significance::add_to(&mut document, &grid);
        results.warnings.iter().for_each(|warning| document.remark(format!("Warning: {warning}")));
        others.extend(plots::all(&grid)?);
        Ok(Self { document, csv: tables::runs(&grid, true).to_csv(), others })
    }

    /// Its tables, aligned for a terminal.
    pub fn to_text(&self) -> String {
        self.document.to_text()
    }

    /// Its tables in Markdown.
    pub fn to_markdown(&self) -> String {
        self.document.to_markdown()
    }

    /// One row for each instance and method.
    pub fn to_csv(&self) -> String {
        self.csv.clone()
    }

    /// Every form of it, as file names and contents: Markdown, CSV tables and SVG plots.
    pub fn files(&self) -> Vec<(String, String)> {
        [("report.md".into(), self.to_markdown()), ("runs.csv".into(), self.to_csv())]
            .into_iter()
            .chain(self.others.clone())
            .collect()
    }
}
