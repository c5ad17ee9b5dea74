//! A study as TOML.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use queueloc_core::error::{Error, Result};
use queueloc_core::files::{json, text};
use queueloc_core::message::Setting;
use queueloc_core::problem::Problem;
use queueloc_core::words::{printable, quoted};
use queueloc_solver::paper::Parameters;
use serde::Deserialize;

use super::study::{Arm, REFERENCE, Settings, Study, Subject};
use crate::generate::Generator;

const MAX_RUNS: usize = 10_000_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StudyFile {
    #[serde(default)]
    presets: Vec<String>,
    #[serde(default)]
    preset_seed: u64,
    #[serde(default)]
    files: Vec<PathBuf>,
    seeds: Option<Seeds>,
    time_limit: Option<f64>,
    gap: Option<f64>,
    threads: Option<usize>,
    /// The time limit of one `auto` run on each instance.
    reference_time_limit: Option<f64>,
    #[serde(default)]
    certify_references: bool,
    methods: Vec<MethodEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct MethodEntry {
    method: String,
    label: Option<String>,
    warm_start: Option<String>,
    #[serde(default)]
    parameters: Parameters,
    seeds: Option<Seeds>,
    time_limit: Option<f64>,
    gap: Option<f64>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "seeds must be a count or a list of whole numbers")]
enum Seeds {
    Count(u64),
    List(Vec<u64>),
}

impl Study {
    /// Reads a study file, and loads and checks every instance that it names.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let read = || {
            let file = parse(&text::read(path)?)?;
            let arms = file.arms()?;
            let files: Vec<PathBuf> = file.files.iter().map(|name| path.parent().unwrap_or(path).join(name)).collect();
            let mut study = Self::new(&file.presets, file.preset_seed, &files, arms)?;
            study.files.push(path.to_owned());
            Ok(study)
        };
        // Here a method or a preset is a key of the file, which no front end spells otherwise.
        read().map_err(|error: Error| error.relocated(|place| place.to_string()).in_file(path))
    }

    /// A preset may be a range, such as `paper-01..24`.
    pub(super) fn new(presets: &[String], preset_seed: u64, files: &[PathBuf], arms: Vec<Arm>) -> Result<Self> {
        let mut instances = Vec::new();
        for name in presets.iter().flat_map(|entry| expand(entry)) {
            let generator = Generator { seed: preset_seed, ..Generator::preset(&name)? };
            instances.push(Subject::new(name, Problem::new(generator.generate()?)?)?);
        }
        for path in files {
            instances.push(Subject::new(
                path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
                Problem::read(path)?,
            )?);
        }
        if instances.is_empty() || arms.is_empty() {
            return Err(Error::input(
                "",
                "the study has nothing to run",
                "give presets or files, and at least one [[methods]] table",
            ));
        }
        distinct(
            "instances",
            instances.iter().map(|subject| subject.name.as_str()),
            "list it once, or rename one file",
        )?;
        distinct("methods", arms.iter().map(|arm| arm.label.as_str()), "give each its own label")?;
        if instances.len().saturating_mul(arms.iter().map(|arm| arm.seeds.len()).sum()) > MAX_RUNS {
            return Err(Error::input("", format!("the study has over {MAX_RUNS} runs"), "split it"));
        }
        instances.iter().try_for_each(|subject| arms.iter().try_for_each(|arm| arm.check_can_run(subject)))?;
        Ok(Self { instances, arms, files: files.to_vec() })
    }
}

fn parse(text: &str) -> Result<StudyFile> {
    toml::from_str(text).map_err(|error| {
        let line = error
            .span()
            .and_then(|span| text.get(..span.start))
            .map(|before| format!("line {}", before.matches('\n').count() + 1));
        let (fault, mend) = json::explain_key(error.message())
            .unwrap_or_else(|| (printable(error.message().trim()), "see docs/experiments.md".into()));
        Error::input(line.unwrap_or_default(), fault, mend)
    })
}

impl StudyFile {
    fn arms(&self) -> Result<Vec<Arm>> {
        let mut arms: Vec<Arm> = self
            .methods
            .iter()
            .enumerate()
            .map(|(i, entry)| {
                self.arm(entry).map_err(|error| error.relocated(|place| format!("methods[{i}], {place}")))
            })
            .collect::<Result<_>>()?;
        if self.reference_time_limit.is_some() {
            let entry = MethodEntry {
                method: "auto".into(),
                label: None,
                warm_start: None,
                parameters: Parameters::default(),
                seeds: Some(Seeds::Count(1)),
                time_limit: self.reference_time_limit,
                gap: Some(0.0),
            };
            let mut arm = Arm { label: REFERENCE.into(), ..self.arm(&entry)? };
            arm.settings.certifies = self.certify_references;
            arms.push(arm);
        } else if self.certify_references {
            return Err(Error::input(
                "certify_references",
                "there are no reference runs",
                "give reference_time_limit too",
            ));
        }
        Ok(arms)
    }

    fn arm(&self, entry: &MethodEntry) -> Result<Arm> {
        let seconds = entry.time_limit.or(self.time_limit).unwrap_or(60.0);
        if seconds.is_nan() || seconds < 0.0 {
            return Err(Error::input(
                "time_limit",
                format!("it cannot be {seconds}"),
                "give seconds, or inf for no limit",
            ));
        }
        let settings = Settings {
            method: entry.method.clone(),
            warm_start: entry.warm_start.clone().unwrap_or_else(|| "memetic".into()),
            parameters: entry.parameters.clone(),
            time_limit: seconds.is_finite().then_some(seconds),
            gap: entry.gap.or(self.gap).unwrap_or(0.0),
            threads: self.threads.unwrap_or(1),
            certifies: false,
        };
        settings.options()?;
        let label = entry.label.clone().unwrap_or_else(|| match entry.warm_start.as_deref() {
            None => entry.method.clone(),
            Some("none") => format!("{}, cold", entry.method),
            Some(start) => format!("{} from {start}", entry.method),
        });
        if label == REFERENCE {
            return Err(Error::input("label", format!("\"{REFERENCE}\" is reserved"), "choose another"));
        }
        let seeds = match entry.seeds.as_ref().or(self.seeds.as_ref()).unwrap_or(&Seeds::Count(1)) {
            Seeds::Count(count) => seeds_up_to(*count)?,
            Seeds::List(seeds) if !seeds.is_empty() && seeds.iter().collect::<HashSet<_>>().len() == seeds.len() => {
                seeds.clone()
            }
            Seeds::List(_) => {
                return Err(Error::input("seeds", "the list is empty or has a repeat", "list each seed once"));
            }
        };
        Ok(Arm { label, settings, seeds })
    }
}

pub(super) fn seeds_up_to(count: u64) -> Result<Vec<u64>> {
    let fits = (1..=1_000_000).contains(&count);
    fits.then(|| (1..=count).collect())
        .ok_or_else(|| Error::typed(Setting::Seeds.in_words(), format!("cannot run {count}"), "give 1 to 1000000"))
}

/// The names in a range of presets. Anything else is left for the generator to judge.
fn expand(entry: &str) -> Vec<String> {
    let range = || {
        let (first, last) = entry.split_once("..")?;
        let (family, first) = first.rsplit_once('-')?;
        let rows = first.parse::<u8>().ok()?..=last.trim_start_matches(family).trim_start_matches('-').parse().ok()?;
        (!rows.is_empty()).then(|| rows.map(|row| format!("{family}-{row:02}")).collect())
    };
    range().unwrap_or_else(|| vec![entry.to_owned()])
}

fn distinct<'a>(place: &str, mut names: impl Iterator<Item = &'a str>, mend: &str) -> Result<()> {
    let mut seen = HashSet::new();
    names
        .find(|&name| !seen.insert(name))
        .map_or(Ok(()), |name| Err(Error::input(place, format!("two are called {}", quoted(name)), mend)))
}
