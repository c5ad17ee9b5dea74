//! Taguchi designs over the levels of the paper's Table 1, and where their responses come from.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::report::{Grid, mean};
use super::study::{Arm, Settings, Study};
use super::study_file::seeds_up_to;
use super::{Results, Tuning};
use crate::error::{Error, Result};
use crate::files::sheet::{CsvOptions, Sheet, simplified};
use crate::heuristic::paper::{Factor, Parameters};
use crate::options::Method;
use crate::words::count;

/// An orthogonal array: L9 for the GA's four parameters, and L27 for the five of the MA and the SA.
#[derive(Clone, Debug)]
pub struct Design {
    pub(super) method: Method,
    pub(super) factors: &'static [Factor],
    /// Each trial's level of each factor, from 0, in the order of the paper's Table 2.
    pub(super) trials: Vec<Vec<usize>>,
}

impl Design {
    /// The design for one of the paper's algorithms.
    pub fn new(method: Method) -> Result<Self> {
        let algorithm = method.algorithm().ok_or_else(|| {
            Error::input("method", format!("{method} has no parameters to tune"), "use paper-ga, paper-ma or paper-sa")
        })?;
        let factors = algorithm.factors();
        let l9 = (0..9).map(|i| (i / 3, i % 3)).map(|(a, b)| vec![a, b, (a + b) % 3, (2 * a + b) % 3]);
        let trials = if factors.len() == 4 {
            l9.collect()
        } else {
            l9.flat_map(|row| (0..3).map(move |e| [row.as_slice(), &[e]].concat())).collect()
        };
        Ok(Self { method, factors, trials })
    }

    /// The study that runs each trial on generator presets and instance files, with seeds 1 to `seeds`.
    pub fn study(&self, presets: &[String], files: &[PathBuf], seeds: u64) -> Result<Study> {
        let arm = |(i, levels): (usize, &Vec<usize>)| {
            let (method, warm_start) = (self.method.to_string(), "none".into());
            let settings = Settings {
                method,
                warm_start,
                parameters: self.parameters(levels),
                time_limit: None,
                gap: 0.0,
                threads: 1,
            };
            Ok(Arm { label: self.label(i), settings, seeds: seeds_up_to(seeds)? })
        };
        Study::new(presets, 0, files, self.trials.iter().enumerate().map(arm).collect::<Result<_>>()?)
    }

    /// Analyses the runs of `study`, which [`study`](Self::study) made, in its `log`. A trial's response is its mean objective.
    pub fn analyse_log(&self, study: &Study, log: &Path) -> Result<Tuning> {
        let mut results = Results::read(&[log], &CsvOptions::default())?;
        let wanted: HashSet<_> =
            study.runs().map(|task| (&task.subject.name, &task.arm.label, Some(task.seed))).collect();
        results.runs.retain(|run| {
            wanted.contains(&(&run.instance, &run.method, run.details.as_ref().and_then(|(_, result)| result.seed)))
        });
        if results.runs.len() < wanted.len() {
            return Err(Error::input(
                "",
                format!("the log lacks {}", count(wanted.len() - results.runs.len(), "run")),
                "finish the study",
            )
            .in_file(log));
        }
        results.choose(&(0..self.trials.len()).map(|i| self.label(i)).collect::<Vec<_>>())?;
        let grid = Grid::new(&results);
        // Leaving out a run without a plan would reward the trial that failed.
        let worst: Vec<Option<f64>> =
            grid.rows.iter().map(|row| row.cells.iter().filter_map(|cell| cell.worst()).reduce(f64::max)).collect();
        let objectives = |trial: usize| {
            grid.rows
                .iter()
                .zip(&worst)
                .flat_map(move |(row, &worst)| row.cells[trial].0.iter().filter_map(move |run| run.objective.or(worst)))
        };
        let mut tuning = self
            .analyse(&(0..self.trials.len()).map(|trial| mean(objectives(trial)).unwrap_or(0.0)).collect::<Vec<_>>())?;
        tuning.failures = results.runs.iter().filter(|run| run.objective.is_none()).count();
        Ok(tuning)
    }

    /// Analyses a CSV file's `response` column. Its rows are the trials in order, or as a `trial` column numbers them.
    pub fn analyse_csv(&self, path: &Path, csv: &CsvOptions) -> Result<Tuning> {
        let (name, short_name) = (simplified(self.method.name()), self.method.name().trim_start_matches("paper-"));
        let names = ["response", "objective", short_name, &name];
        let sheet = Sheet::read(path, csv, "a column response", |cells| {
            cells.iter().any(|cell| names.contains(&cell.as_str()))
        })?;
        let column = sheet.required(&names, "add it")?;
        let responses = sheet.numbers(column, |cell| cell == "-")?;
        let numbers = sheet
            .column(&["trial", "run", "#"])?
            .map_or_else(|| Ok((1..=sheet.len()).map(|i| i as f64).collect()), |column| sheet.all_numbers(column))?;
        let mut trials: Vec<(f64, f64)> =
            numbers.into_iter().zip(responses).filter_map(|(number, response)| Some((number, response?))).collect();
        trials.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some(missing) = (1..=trials.len()).find(|&number| trials[number - 1].0 != number as f64) {
            return Err(Error::input(
                "",
                format!("trial {missing} has no response, or another has two"),
                "give one for each trial",
            )
            .in_file(path));
        }
        self.analyse(&trials.into_iter().map(|(_, response)| response).collect::<Vec<_>>())
            .map_err(|error| error.in_file(path))
    }

    /// Analyses one response for each trial, where smaller is better.
    pub fn analyse(&self, responses: &[f64]) -> Result<Tuning> {
        if responses.len() != self.trials.len()
            || !responses.iter().all(|response| response.is_finite() && *response > 0.0)
        {
            let fault = format!(
                "{} needs {} positive responses, and there are {}",
                self.method,
                self.trials.len(),
                responses.iter().filter(|&&response| response > 0.0).count()
            );
            return Err(Error::input("", fault, "give one for each trial"));
        }
        Ok(Tuning::new(self.clone(), responses))
    }

    fn label(&self, trial: usize) -> String {
        format!("{} trial {}", self.method, trial + 1)
    }

    pub(super) fn parameters(&self, levels: &[usize]) -> Parameters {
        let mut parameters = Parameters::default();
        self.factors.iter().zip(levels).for_each(|(factor, &level)| parameters.set(factor.name, factor.levels[level]));
        parameters
    }
}
