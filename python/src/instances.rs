//! The ways to an instance.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use queueloc::import::{Array, Data, ImportOptions, Source, import_from};
use queueloc::{Instance, NodeId, cli};
use serde_json::json;

use crate::errors::{Failure, spelled};
use crate::flags::{parse, reworded};
use crate::import_options::{self, Given};
use crate::tables::{Columns, Network, Rows};
use crate::task::Task;

/// A checked instance.
#[pyclass(frozen, module = "queueloc._core")]
pub struct Problem(pub Arc<queueloc::Problem>);

impl Problem {
    fn of(instance: Instance) -> Result<Self, Failure> {
        Ok(Self(Arc::new(queueloc::Problem::new(instance)?)))
    }
}

#[pymethods]
impl Problem {
    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.instance().to_json())
    }

    /// The few facts that Python shows of it, as JSON.
    fn outline(&self) -> String {
        let instance = self.0.instance();
        let outline = json!({
            "name": instance.name,
            "crs": instance.crs,
            "time_unit": instance.units.as_ref().map(|units| &units.time),
            "facilities": [instance.min_facilities.unwrap_or(instance.facilities), instance.facilities],
            "candidates": instance.candidates.iter().map(|site| &site.node).collect::<Vec<_>>(),
            "periods": (0..instance.periods.len()).map(|period| self.0.period_name(period)).collect::<Vec<_>>(),
            "total_demand": instance.total_demand(),
            "has_positions": instance.nodes.iter().any(|node| node.x.is_some()),
        });
        outline.to_string()
    }
}

#[pyfunction]
pub fn read(path: PathBuf) -> PyResult<Task> {
    Task::start(move |_| Ok(Problem(Arc::new(queueloc::Problem::read(path)?))))
}

#[pyfunction]
pub fn from_json(text: String) -> PyResult<Task> {
    Task::start(move |_| Problem::of(Instance::from_json(&text)?))
}

#[pyfunction]
pub fn generate(flags: Vec<OsString>) -> PyResult<Task> {
    Task::start(move |_| Problem::of(parse::<cli::generate::Args>(&flags)?.instance().map_err(reworded)?))
}

/// The same instance with other costs, standards or numbers, and any warnings.
#[pyfunction]
pub fn pose(problem: &Problem, flags: Vec<OsString>) -> PyResult<Task> {
    let problem = problem.0.clone();
    Task::start(move |_| {
        let posed = parse::<cli::input::InstanceArgs>(&flags)?.question()?.pose(problem.instance().clone())?;
        Ok((Problem(Arc::new(posed.problem)), posed.warnings.iter().map(spelled).collect::<Vec<_>>()))
    })
}

/// What an import is given besides its main input.
#[derive(FromPyObject)]
pub struct Request {
    keywords: Vec<(String, Given)>,
    /// The sites and the demand, where they are tables and not keywords.
    sites: Option<Columns>,
    demand: Option<Columns>,
    /// For each row of the sites, what to call it if the import finds no name.
    site_names: Vec<String>,
    /// For each candidate, its own cost.
    site_costs: Option<Vec<f64>>,
}

/// The zones, the sites, and the minutes from each zone to each site.
type Trips = (Vec<String>, Vec<String>, Vec<Vec<f64>>);

/// What an import gives, as a dictionary.
#[derive(IntoPyObject)]
struct Account {
    problem: Problem,
    summary: String,
    warnings: Vec<String>,
    preview: Option<String>,
    trip_matrix: Option<Trips>,
    companions: Vec<OsString>,
    site_rows: Vec<Option<String>>,
    demand_rows: Vec<Option<String>>,
}

impl Request {
    fn run(self, source: impl FnOnce(&ImportOptions) -> Result<Source, Failure>) -> Result<Account, Failure> {
        let mut options = import_options::of(&self.keywords)?;
        self.sites.map(Columns::table).transpose()?.into_iter().for_each(|sites| options.set_sites(Data::Table(sites)));
        self.demand
            .map(Columns::table)
            .transpose()?
            .into_iter()
            .for_each(|demand| options.set_demand(Data::Table(demand)));
        let mut imported = import_from(source(&options)?, &options)?;
        let candidates = &mut imported.instance.candidates;
        let rows = imported.rows.sites.iter().zip(self.site_names).rev();
        let mut names: HashMap<&NodeId, String> = rows.filter_map(|(id, name)| Some((id.as_ref()?, name))).collect();
        for site in candidates.iter_mut().filter(|site| site.name.is_none()) {
            site.name = names.remove(&site.node).filter(|name| name != site.node.as_str());
        }
        if let Some(costs) = self.site_costs {
            if costs.len() != candidates.len() {
                let fault = format!("it has {} values for {} sites", costs.len(), candidates.len());
                return Err(Failure::of_keyword("site_cost", fault, "give one for each site, or one number for all"));
            }
            candidates.iter_mut().zip(costs).for_each(|(site, cost)| site.cost = Some(cost));
        }
        let texts = |ids: &[Option<NodeId>]| ids.iter().map(|id| id.as_ref().map(NodeId::to_string)).collect();
        Ok(Account {
            summary: spelled(&imported.typed_summary()),
            warnings: imported.typed_warnings().iter().map(spelled).collect(),
            site_rows: texts(&imported.rows.sites),
            demand_rows: texts(&imported.rows.demand),
            preview: imported.preview,
            trip_matrix: imported.trip_matrix.map(|trips| (trips.rows, trips.columns, trips.values)),
            companions: imported.companions.into_iter().map(PathBuf::into_os_string).collect(),
            problem: Problem::of(imported.instance)?,
        })
    }
}

#[pyfunction]
pub fn import_rows(request: Request, rows: Rows) -> PyResult<Task> {
    Task::start(move |_| request.run(|options| Ok(Source::new(rows.data()?, options))))
}

#[pyfunction]
pub fn import_graph(request: Request, network: Network) -> PyResult<Task> {
    Task::start(move |_| request.run(|_| Ok(Source::Graph(Box::new(network.graph()?)))))
}

/// Whether a frame with these columns has a row for each pair of an origin and a site.
#[pyfunction]
pub fn lists_pairs(columns: Vec<String>, keywords: Vec<(String, Given)>) -> PyResult<bool> {
    Ok(queueloc::import::lists_pairs(&columns, &import_options::of(&keywords)?))
}

/// `values` yields each row as the bytes of its doubles, so that no array of any layout is copied whole.
#[pyfunction]
pub fn import_matrix(
    request: Request,
    rows: Vec<String>,
    columns: Vec<String>,
    values: &Bound<'_, PyAny>,
    demand: Option<Vec<f64>>,
) -> PyResult<Task> {
    let row = |row: PyResult<Bound<'_, PyAny>>| {
        let bytes = row?.cast_into::<PyBytes>()?;
        Ok(bytes.as_bytes().as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect())
    };
    let values = values.try_iter()?.map(row).collect::<PyResult<_>>()?;
    let mut array = Array::new(rows, columns, values);
    array.demand = demand;
    Task::start(move |_| request.run(|_| Ok(Source::Array(array))))
}
