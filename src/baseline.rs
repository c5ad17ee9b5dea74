//! Today's plan, as the measure of a new one.

use std::path::Path;

use queueloc_core::error::{Error, Result};
use queueloc_core::files::{CsvOptions, json, text};
use queueloc_core::message::{Place, Setting};
use queueloc_core::plan::{Comparison, Outcome, Plan, compared};
use queueloc_core::problem::Problem;
use queueloc_core::words::count;
use queueloc_import::{RotaFile, existing};
use queueloc_solver::model::{Evaluation, Goal, Near, Supply};

/// The plan that is in place today. It may break any of the problem's rules.
///
/// ```
/// use queueloc::{Baseline, Candidate, Edge, Instance, Options, Plan, Problem};
///
/// let streets = vec![Edge::new("a", "b", 4.0, 6.0), Edge::new("b", "c", 4.0, 6.0)];
/// let problem = Problem::new(Instance::new(1, streets, ["a", "b"].map(Candidate::new).to_vec()))?;
/// let today = Baseline::new(&problem, &Plan::open(["a"]))?;
///
/// let mut outcome = queueloc::solve(&problem, &Options::default())?;
/// let comparison = today.compare(&outcome)?;
/// assert_eq!(comparison.opened[0].node.as_str(), "b");
/// assert_eq!(comparison.longer.map(|longer| longer.share), Some(0.25));
/// // The summary, the page and the JSON show a comparison that the outcome holds.
/// outcome.baseline = Some(comparison);
/// # Ok::<(), queueloc::Error>(())
/// ```
#[derive(Debug)]
pub struct Baseline<'a> {
    problem: &'a Problem,
    today: Evaluation,
    notes: Vec<String>,
}

impl<'a> Baseline<'a> {
    /// `plan` must open only candidates. If it gives no servers, the comparison's notes say which were assumed.
    pub fn new(problem: &'a Problem, plan: &Plan) -> Result<Self> {
        let (sites, rota) = plan.resolve(problem).map_err(as_baseline)?;
        let (model, mut notes) = (&problem.model, Vec::new());
        let flows = plan.flows(problem, &sites).map_err(as_baseline)?;
        notes.extend(plan.note_on_assignment(problem).map(str::to_owned));
        let rota = match (&model.queues, rota) {
            (Some(_), Some(rota)) => rota,
            (None, rota) => {
                notes.extend(rota.map(|_| "the instance has no queues, so today's servers are not used".to_owned()));
                Vec::new()
            }
            (Some(queues), None) => {
                let facilities = flows.facilities(&sites);
                let (rota, assumed) = match (model.allocate(&facilities), queues.supply) {
                    (Ok(best), Supply::Exactly(all)) => {
                        (best.rota, format!("the instance's {}, shared in the best way", count(all, "server")))
                    }
                    (Ok(best), _) if model.goal == Goal::Time => {
                        (best.rota, "the servers that save most time within the limits".into())
                    }
                    (Ok(best), _) => (best.rota, "the servers that cost least and meet the standards".into()),
                    (Err(_), _) => (model.least_rota(&facilities), "the fewest servers that each needs".into()),
                };
                notes.push(format!("today's servers were not given, so its sites are assumed to have {assumed}"));
                rota
            }
        };
        let nearest = model.travel.nearest(&sites);
        if model.demand.points.iter().any(|point| nearest[point.0] == Near::NONE) {
            notes.push("today's figures leave out the customers who can use none of its sites".into());
        }
        if sites.iter().all(|&site| model.sites[site].required) {
            notes.push("the instance requires every one of today's sites, so none of them can close".into());
        }
        Ok(Self { problem, today: Evaluation::new(model, sites, rota, flows), notes })
    }

    /// From a list such as `a=3,c=2` or `a,c`, as [`Plan::parse`] reads it.
    pub fn parse(problem: &'a Problem, list: &str) -> Result<Self> {
        Self::new(problem, &Plan::parse(list).map_err(as_baseline)?)
    }

    /// From a result file, from a rota as [`read_plan`](crate::read_plan) reads it, or from a file of sites (any table or
    /// layer that an import reads) with a column `existing` and perhaps `staff`.
    pub fn read(problem: &'a Problem, path: impl AsRef<Path>, csv: &CsvOptions) -> Result<Self> {
        let path = path.as_ref();
        let read = || {
            let (plan, notes) = match result_in(&text::read_bytes(path)?) {
                Some(result) => (Plan::from_result_json(&result).map_err(as_baseline)?, Vec::new()),
                // The reader of sites opens the file again, which a pipe does not allow.
                None if !path.is_file() => {
                    return Err(Error::input("", "a table of sites cannot be read from a pipe", "save it as a file"));
                }
                None => match RotaFile::open(path, problem, csv) {
                    Ok(rota) if !problem.instance().periods.is_empty() => (rota.plan()?, Vec::new()),
                    _ => existing::read(path, problem, csv)?,
                },
            };
            Self::with_notes(problem, (plan, notes))
        };
        read().map_err(|error: Error| error.in_file(path))
    }

    /// From a `column` that says where each zone is sent, as [`read_assignment`](crate::read_assignment) reads it.
    pub fn read_assignment(
        problem: &'a Problem,
        path: impl AsRef<Path>,
        column: &str,
        csv: &CsvOptions,
    ) -> Result<Self> {
        Self::with_notes(problem, crate::plan_file::read_assignment(problem, path, column, csv)?)
    }

    fn with_notes(problem: &'a Problem, (plan, notes): (Plan, Vec<String>)) -> Result<Self> {
        let mut baseline = Self::new(problem, &plan)?;
        baseline.notes.extend(notes);
        Ok(baseline)
    }

    /// Today's plan as a result of its own.
    #[cfg(not(queueloc_library_only))]
    pub(crate) fn outcome(&self) -> Outcome {
        queueloc_core::plan::outcome_of(self.problem, &self.today, "evaluate")
    }

    /// What `outcome`, which must be of the same problem, changes.
    pub fn compare(&self, outcome: &Outcome) -> Result<Comparison> {
        compared(self.problem, &self.today, self.notes.clone(), outcome)
    }
}

/// An error about a plan as a whole, placed at the baseline. One with a place in a file keeps that.
fn as_baseline(error: Error) -> Error {
    match error.place() {
        Some(Place::Setting(Setting::Plan)) => error.relocated(|_| Setting::Baseline.in_words()),
        _ => error,
    }
}

/// Whether a file holds a result, and no table. A pipe can be read only once, and is taken to hold a result.
pub(crate) fn is_a_result(path: &Path) -> bool {
    path.exists() && !path.is_file() || text::read_bytes(path).is_ok_and(|bytes| result_in(&bytes).is_some())
}

/// The text of a JSON file that is not a layer of GeoJSON, Esri or Overpass.
fn result_in(bytes: &[u8]) -> Option<String> {
    #[derive(serde::Deserialize)]
    struct Keys {
        #[serde(rename = "type")]
        kind: Option<serde::de::IgnoredAny>,
        #[serde(alias = "elements")]
        features: Option<serde::de::IgnoredAny>,
    }
    let text = text::decode(bytes).ok().filter(|_| text::first_visible(bytes) == Some(b'{'))?;
    json::parse::<Keys>(&text).is_ok_and(|keys| keys.kind.or(keys.features).is_none()).then_some(text)
}
