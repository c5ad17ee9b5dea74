//! What a study consists of.

use std::path::PathBuf;
use std::time::Duration;

use queueloc_core::error::Result;
use queueloc_core::problem::Problem;
use queueloc_core::words::quoted;
use queueloc_solver::paper::Parameters;
use serde::{Deserialize, Serialize};

use super::fingerprint;
use crate::certificate::as_checked;
use crate::options::{Options, WarmStart};

/// The label of the runs that only establish each instance's optimum.
pub(super) const REFERENCE: &str = "reference";

/// Instances, and the methods and seeds to run on each.
#[derive(Debug)]
pub struct Study {
    pub(super) instances: Vec<Subject>,
    pub(super) arms: Vec<Arm>,
    /// The files that it was read from.
    pub(super) files: Vec<PathBuf>,
}

/// An instance under study.
#[derive(Debug)]
pub(super) struct Subject {
    pub name: String,
    pub problem: Problem,
    /// Changes when the instance does, so that a log cannot mix two under one name.
    pub fingerprint: String,
}

impl Subject {
    pub fn new(name: String, problem: Problem) -> Result<Self> {
        Ok(Self { name, fingerprint: fingerprint::of(problem.instance())?, problem })
    }
}

/// One method with its settings, and the seeds to run it with.
#[derive(Clone, Debug)]
pub(super) struct Arm {
    pub label: String,
    pub settings: Settings,
    pub seeds: Vec<u64>,
}

impl Arm {
    /// Refuses an instance with a key that the method, its warm start or its certificate does not know.
    pub fn check_can_run(&self, subject: &Subject) -> Result<()> {
        if self.settings.certifies {
            as_checked(&subject.problem, "leave out this instance, or certify_references")
                .map_err(|error| error.relocated(|_| quoted(&subject.name)))?;
        }
        let options = self.settings.options()?;
        let start = if let WarmStart::Heuristic(method) = options.warm_start { Some(method) } else { None };
        let mut of_the_paper = start.into_iter().chain([options.method]).filter(|method| method.algorithm().is_some());
        of_the_paper
            .try_for_each(|method| {
                subject.problem.require_the_papers_model(method.name(), "use memetic, or leave out this instance")
            })
            .map_err(|error| error.relocated(|_| format!("{} on {}", quoted(&self.label), quoted(&subject.name))))
    }
}

/// Everything but the seed that decides a run, as the log records it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Settings {
    pub method: String,
    pub warm_start: String,
    pub parameters: Parameters,
    /// In seconds; none for no limit.
    pub time_limit: Option<f64>,
    pub gap: f64,
    pub threads: usize,
    /// Whether the run writes a certificate, and checks it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub certifies: bool,
}

impl Settings {
    pub fn options(&self) -> Result<Options> {
        let options = Options {
            method: self.method.parse()?,
            warm_start: if self.warm_start == "none" {
                WarmStart::None
            } else {
                WarmStart::Heuristic(self.warm_start.parse()?)
            },
            parameters: self.parameters.clone(),
            time_limit: self.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
            gap: self.gap,
            threads: Some(self.threads),
            // A study compares the times of methods, and the search for a mend is no part of any.
            find_mends: false,
            ..Options::default()
        };
        options.check().map(|()| options)
    }
}

/// One run to be made.
pub(super) struct Task<'a> {
    pub subject: &'a Subject,
    pub arm: &'a Arm,
    pub seed: u64,
    pub position: usize,
}

impl Study {
    /// Every run, in the order that shards divide them.
    pub(super) fn runs(&self) -> impl Iterator<Item = Task<'_>> {
        let all = self.instances.iter().flat_map(|subject| {
            self.arms.iter().flat_map(move |arm| arm.seeds.iter().map(move |&seed| (subject, arm, seed)))
        });
        all.zip(1..).map(|((subject, arm, seed), position)| Task { subject, arm, seed, position })
    }
}
