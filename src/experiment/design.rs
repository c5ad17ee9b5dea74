//! Taguchi designs over the levels of the paper's Table 1.

use std::path::PathBuf;

use queueloc_core::error::{Error, Result};
use queueloc_core::message::Setting;
use queueloc_solver::paper::{Factor, Parameters};

use super::study::{Arm, Settings, Study};
use super::study_file::seeds_up_to;
use crate::options::Method;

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
            Error::typed(
                Setting::Method.in_words(),
                format!("{method} has no parameters to tune"),
                "use paper-ga, paper-ma or paper-sa",
            )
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
                certifies: false,
            };
            Ok(Arm { label: self.label(i), settings, seeds: seeds_up_to(seeds)? })
        };
        Study::new(presets, 0, files, self.trials.iter().enumerate().map(arm).collect::<Result<_>>()?)
    }

    pub(super) fn label(&self, trial: usize) -> String {
        format!("{} trial {}", self.method, trial + 1)
    }

    pub(super) fn parameters(&self, levels: &[usize]) -> Parameters {
        let mut parameters = Parameters::default();
        self.factors.iter().zip(levels).for_each(|(factor, &level)| parameters.set(factor.name, factor.levels[level]));
        parameters
    }
}
