//! A result in its other forms, and the writing of files.

use std::path::PathBuf;

use pyo3::prelude::*;
use queueloc::import::{Backdrop, BackdropFile};
use queueloc::{Error, Outcome, OutputFile, PlanReport};

use crate::errors::{Failure, spelled};
use crate::instances::Problem;
use crate::plans::Given;
use crate::tables::Rows;
use crate::task::Task;

/// What to draw behind a map: a file or a table, with its column of names, its layer and its coordinate system.
#[derive(FromPyObject)]
pub struct Behind(Rows, Option<String>, Option<String>, Option<String>);

impl Behind {
    fn read(self, problem: &queueloc::Problem) -> Result<Backdrop, Failure> {
        let mut file = BackdropFile::of(self.0.data()?);
        (file.names, file.layer, file.crs) = (self.1, self.2, self.3);
        Ok(file.read(problem.instance())?)
    }
}

/// The bytes of a result in the form that a file's ending names. `notes` replace the result's own. The warnings that
/// follow the bytes are about the backdrop.
#[pyfunction]
pub fn report(
    problem: &Problem,
    result: String,
    notes: Vec<String>,
    form: String,
    backdrop: Option<Behind>,
) -> PyResult<Task> {
    let problem = problem.0.clone();
    Task::start(move |_| {
        let mut outcome: Outcome = serde_json::from_str(&result).map_err(|error| Error::Internal(error.to_string()))?;
        outcome.notes = notes;
        let backdrop = backdrop.map(|backdrop| backdrop.read(&problem)).transpose()?;
        let report = || {
            PlanReport::new(&problem, &outcome).map(|report| backdrop.iter().fold(report, PlanReport::with_backdrop))
        };
        let bytes = match form.as_str() {
            "zones" | "groups" => report()?.to_table(form == "zones")?.into_bytes(),
            "txt" => queueloc::summary(&problem, &outcome).into_bytes(),
            "html" => report()?.to_html()?.into_bytes(),
            "svg" => report()?.to_svg()?.into_bytes(),
            "csv" => report()?.to_csv().into_bytes(),
            "geojson" => report()?.to_geojson().into_bytes(),
            "gpkg" => report()?.to_gpkg()?,
            "xlsx" => report()?.to_xlsx()?,
            _ => return Err(Error::Internal(format!("there is no form {form}")).into()),
        };
        Ok((bytes, backdrop.iter().flat_map(Backdrop::warnings).map(spelled).collect::<Vec<_>>()))
    })
}

/// Each node with its demand, its facility and the time of its trip.
#[pyfunction]
pub fn assignments(problem: &Problem, plan: Given) -> PyResult<Task> {
    let problem = problem.0.clone();
    Task::start(move |_| {
        let all = queueloc::assignments(&problem, &plan.plan(&problem)?)?.into_iter();
        Ok(all.map(|one| (one.node.to_string(), one.demand, one.facility.to_string(), one.trip)).collect::<Vec<_>>())
    })
}

/// Writes a file whole or not at all, and never over one of `inputs`.
#[pyfunction]
pub fn write(py: Python<'_>, path: PathBuf, contents: &[u8], inputs: Vec<PathBuf>) -> Result<(), Failure> {
    let inputs: Vec<_> = inputs.iter().map(PathBuf::as_path).collect();
    Ok(py.detach(|| OutputFile::new(&path, &inputs)?.write(contents))?)
}
