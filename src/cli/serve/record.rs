//! A scenario as it is kept, on the disk or for undoing: an ordinary result, and the recipe that it answers.

use std::path::Path;
use std::sync::Arc;

use queueloc_core::files::json;
use queueloc_core::plan::RESULT_FORMAT;
use serde::{Deserialize, Serialize};

use super::fault::Fault;
use super::folder::Folder;
use super::recipe::Recipe;
use super::scenario::{Asked, Mend, Scenario};
use super::source::fingerprint;
use crate::report::panel::Brief;
use crate::{Error, NodeId, Outcome};

/// The newest version of the format of `scenario.json`.
const FORMAT: u32 = 1;

pub struct Record {
    pub about: About,
    /// Whether a search found its plan. That is known only of a record that is made in this run.
    pub is_a_solved_plan: bool,
    /// The text of `result.json`.
    result: String,
}

/// The contents of `scenario.json`.
#[derive(Clone, Serialize, Deserialize)]
pub struct About {
    format: u32,
    /// What the user calls it. It is empty until it is saved.
    pub name: String,
    /// Its place in the order in which the scenarios were saved.
    pub number: u64,
    pub recipe: Recipe,
    /// The id and the name of each site that the recipe holds. Another scenario's files may use that id for another site.
    #[serde(default)]
    sites: Vec<(NodeId, String)>,
    /// A hash of the question and the result together.
    seal: String,
    mends: Vec<Mend>,
    pub brief: Brief,
}

impl About {
    pub fn read(folder: &Folder, path: &str) -> Result<Self, Error> {
        let file = format!("{path}/scenario.json");
        json::parse_versioned(&folder.read(&file)?, FORMAT).map_err(|error| error.in_file(Path::new(&file)))
    }

    /// Whether the two are of the same question, and have the same result.
    pub fn is_the_same_as(&self, other: &Self) -> bool {
        self.seal == other.seal
    }
}

impl Record {
    pub fn of(scenario: &Scenario) -> Self {
        let (result, recipe) = (scenario.outcome.to_json(), scenario.asked.recipe.clone());
        let (seal, mends, brief) =
            (seal(&scenario.asked, &result), scenario.mends.clone(), scenario.panel.brief.clone());
        let sites = scenario.panel.sites.iter().filter(|(site, _)| recipe.holds.contains_key(site)).cloned().collect();
        let about = About { format: FORMAT, name: String::new(), number: 0, recipe, sites, seal, mends, brief };
        Self { about, is_a_solved_plan: scenario.is_from_a_search() && scenario.outcome.objective.is_some(), result }
    }

    pub fn read(folder: &Folder, path: &str) -> Result<Self, Error> {
        Ok(Self {
            about: About::read(folder, path)?,
            is_a_solved_plan: false,
            result: folder.read(&format!("{path}/result.json"))?,
        })
    }

    /// A crash between its two files leaves a seal that does not fit, which costs the proof and nothing else.
    pub fn write(&self, folder: &Folder, path: &str) -> Result<(), Error> {
        folder.write(&format!("{path}/result.json"), &self.result)?;
        folder.write(&format!("{path}/scenario.json"), json::to_lines(&self.about))
    }

    /// The scenario, with a notice if a file has changed since it was kept. Its plan is then evaluated again, since what was
    /// proved of the old question may be false of the new one.
    pub fn restored(
        &self,
        folder: &Folder,
        earlier: Option<&Arc<Asked>>,
    ) -> Result<(Scenario, Option<&'static str>), Fault> {
        let asked = Asked::new(self.about.recipe.clone(), folder, earlier)?;
        let outcome: Outcome = json::parse_versioned(&self.result, RESULT_FORMAT)
            .map_err(|error| error.in_file(Path::new("result.json")))?;
        if self.about.seal == seal(&asked, &self.result) {
            return Ok((Scenario { mends: self.about.mends.clone(), ..asked.answered(outcome)? }, None));
        }
        let notice = "The files of this scenario have changed since it was kept. Its plan has new figures, and no proof until you solve again.";
        Ok((asked.adapting(&outcome, &[])?, Some(notice)))
    }
}

fn seal(asked: &Asked, result: &str) -> String {
    format!("{:016x}", fingerprint([&asked.fingerprint.to_string(), result]))
}
