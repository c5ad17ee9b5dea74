//! Running a study: in parallel, in shards, and on from where its log ends.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::{Mutex, PoisonError, mpsc};

use queueloc_core::error::{Error, Result};
use queueloc_core::files::OutputFile;
use queueloc_core::words::quoted;
use queueloc_solver::{CbcWorker, Interrupt};

use super::journal::{Entry, FORMAT, Journal, Size};
use super::references::certified;
use super::study::{Study, Task};
use crate::options::Options;
use crate::solve::solve;

/// One of several equal parts of a study, written `I/N` with `I` from 1 to `N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// A part of a file name that tells it from the others.
    pub fn name(self) -> String {
        format!("shard-{}-of-{}", self.number, self.count)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parsed = text
            .split_once('/')
            .and_then(|(number, count)| Some(Self { number: number.parse().ok()?, count: count.parse().ok()? }));
        parsed
            .filter(|shard| (1..=shard.count).contains(&shard.number))
            .ok_or_else(|| Error::input("", format!("{} is not a shard", quoted(text)), "give I/N, with I from 1 to N"))
    }
}

/// How to run a study. None of it changes a plan.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// Default: the whole study.
    pub shard: Option<Shard>,
    /// Runs at a time. Default: as many as fill the cores.
    pub jobs: Option<usize>,
    /// Ends the study. Runs that it cuts short are not logged.
    pub interrupt: Interrupt,
    /// As in [`Options::cbc_worker`]. Without one, runs that use CBC wait for each other.
    pub cbc_worker: Option<CbcWorker>,
}

/// How far a study, or its shard, has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// All its runs.
    pub total: usize,
    /// Those that were in the log at the start.
    pub resumed: usize,
    /// Those in the log now.
    pub done: usize,
}

impl Study {
    /// Does the runs that `log` lacks, appending each as it finishes and then calling `observer`.
    ///
    /// A run that fails does not stop the others; the first such error is returned at the end.
    pub fn run(&self, log: &Path, options: &RunOptions, mut observer: impl FnMut(Tally)) -> Result<Tally> {
        if OutputFile::new(log, &self.files.iter().map(PathBuf::as_path).collect::<Vec<_>>())?.is_stream() {
            let fault = "a log is read back to resume a study, so it cannot be a pipe or a device";
            return Err(Error::input("", fault, "name a file").in_file(log));
        }
        let (mut journal, logged) = Journal::open(log)?;
        self.check_against(&logged).map_err(|error| error.in_file(log))?;
        let finished: HashSet<_> = logged.iter().map(|entry| (&entry.instance, &entry.label, entry.seed)).collect();
        let Shard { number, count } = options.shard.unwrap_or(Shard { number: 1, count: 1 });
        let (resumed, waiting): (Vec<_>, Vec<_>) = self
            .runs()
            .skip(number - 1)
            .step_by(count)
            .partition(|task| finished.contains(&(&task.subject.name, &task.arm.label, task.seed)));
        let mut tally = Tally { total: resumed.len() + waiting.len(), resumed: resumed.len(), done: resumed.len() };
        observer(tally);

        let jobs = options.jobs.unwrap_or_else(|| self.jobs_to_fill_cores()).clamp(1, 1024).min(waiting.len());
        let waiting = Mutex::new(waiting.into_iter());
        let next = || {
            waiting.lock().unwrap_or_else(PoisonError::into_inner).next().filter(|_| !options.interrupt.is_triggered())
        };
        std::thread::scope(|scope| {
            let (sender, finished) = mpsc::channel();
            for sender in vec![sender; jobs] {
                scope.spawn(move || {
                    std::iter::from_fn(next).try_for_each(|task| sender.send(self.run_one(task, log, options)).ok())
                });
            }
            let mut first_error = None;
            for entry in finished {
                match entry {
                    Ok(None) => {}
                    Ok(Some(entry)) => {
                        journal.append(&entry)?;
                        tally.done += 1;
                        observer(tally);
                    }
                    Err(error) => first_error = first_error.or(Some(error)),
                }
            }
            first_error.map_or(Ok(tally), Err)
        })
    }

    fn jobs_to_fill_cores(&self) -> usize {
        let threads = self.arms.iter().map(|arm| arm.settings.threads).max().unwrap_or(1);
        std::thread::available_parallelism().map_or(1, usize::from) / threads.max(1)
    }

    /// A log may be resumed only with the instances and settings that it was begun with.
    fn check_against(&self, logged: &[Entry]) -> Result<()> {
        for entry in logged {
            let changed = if self
                .instances
                .iter()
                .any(|subject| subject.name == entry.instance && subject.fingerprint != entry.fingerprint)
            {
                format!("instance {}", quoted(&entry.instance))
            } else if self.arms.iter().any(|arm| arm.label == entry.label && arm.settings != entry.settings) {
                format!("method {}", quoted(&entry.label))
            } else {
                continue;
            };
            return Err(Error::input(
                "",
                format!("{changed} has changed since these runs were logged"),
                "start a new log, or undo the change",
            ));
        }
        Ok(())
    }

    /// None if it was interrupted.
    fn run_one(
        &self,
        Task { subject, arm, seed, position }: Task<'_>,
        log: &Path,
        options: &RunOptions,
    ) -> Result<Option<Entry>> {
        let (problem, cardinality) = (&subject.problem, subject.problem.model.sites.cardinality);
        let settings = Options {
            seed,
            interrupt: options.interrupt.clone(),
            cbc_worker: options.cbc_worker.clone(),
            ..arm.settings.options()?
        };
        let which = format!("{} on {} with seed {seed}", quoted(&arm.label), quoted(&subject.name));
        let result = if arm.settings.certifies {
            certified(subject, &settings, log, &self.files)
        } else {
            solve(problem, &settings)
        };
        let result = result.map_err(|error| match error {
            Error::Internal(fault) => Error::Internal(format!("{which}: {fault}")),
            other => other.relocated(|_| which),
        })?;
        Ok((!options.interrupt.is_triggered()).then(|| Entry {
            format: FORMAT,
            instance: subject.name.clone(),
            fingerprint: subject.fingerprint.clone(),
            size: Size {
                nodes: problem.ids.len(),
                servers: problem.instance().servers,
                candidates: problem.model.sites.len(),
                facilities: cardinality.most(),
                min_facilities: cardinality.fixed().is_none().then(|| cardinality.fewest()),
            },
            label: arm.label.clone(),
            settings: arm.settings.clone(),
            seed,
            position,
            result,
        }))
    }
}
