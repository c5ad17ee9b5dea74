//! The saved scenarios. Each is a folder with an ordinary instance and result, and with the recipe that made them.

use std::sync::Arc;

use queueloc_core::words::quoted;
use serde::Serialize;

use super::fault::Fault;
use super::folder::Folder;
use super::recipe::Recipe;
use super::record::{About, Record};
use super::scenario::{Asked, Scenario};

const SAVED: &str = "scenarios";
/// What is taken off the shelf or the desk is moved here, and is never deleted.
pub const REMOVED: &str = "removed";
/// A scenario is written here first, and is moved among the others only when it is whole.
const BEING_SAVED: &str = "working/saving";
const LONGEST_NAME: usize = 80;

#[derive(Default, Serialize)]
pub struct Shelf {
    /// In the order in which they were saved.
    pub saved: Vec<Saved>,
    /// Why each of the other folders among them cannot be read.
    unreadable: Vec<Fault>,
}

#[derive(Serialize)]
pub struct Saved {
    /// Its folder, such as `scenarios/Keep the quay`.
    pub path: String,
    #[serde(flatten)]
    pub about: About,
}

impl Shelf {
    pub fn read(folder: &Folder) -> Self {
        let mut shelf = Self::default();
        for path in folder.names_in(SAVED).iter().map(|name| format!("{SAVED}/{name}")) {
            match About::read(folder, &path) {
                Ok(about) => shelf.saved.push(Saved { path, about }),
                Err(error) => shelf.unreadable.push(error.into()),
            }
        }
        shelf.saved.sort_by_key(|saved| saved.about.number);
        shelf
    }

    /// It never replaces a scenario.
    pub fn save(&mut self, folder: &Folder, name: &str, scenario: &Scenario) -> Result<(), Fault> {
        let (name, mut record) = (name.trim(), Record::of(scenario));
        if !(1..=LONGEST_NAME).contains(&name.chars().count()) {
            return Err(Fault::new(format!("Give the scenario a name of up to {LONGEST_NAME} letters.")));
        } else if self.saved.iter().any(|saved| saved.about.name == name) {
            return Err(Fault::new(format!(
                "A scenario is called {} already. Give another name, or remove that one.",
                quoted(name)
            )));
        }
        record.about.name = name.to_owned();
        record.about.number = self.saved.last().map_or(0, |last| last.about.number).saturating_add(1);
        folder.write(&format!("{BEING_SAVED}/instance.json"), scenario.asked.problem.instance().to_json())?;
        record.write(folder, BEING_SAVED)?;
        folder.rename(BEING_SAVED, &folder.free_path(SAVED, name))?;
        *self = Self::read(folder);
        Ok(())
    }

    /// The scenario, and any notice about it. If its recipe no longer works, its own instance is opened in place of that.
    pub fn open(
        &self,
        folder: &Folder,
        path: &str,
        earlier: Option<&Arc<Asked>>,
    ) -> Result<(Scenario, Option<String>), Fault> {
        let mut record = Record::read(folder, &self.at(path)?.path)?;
        let cause = match record.restored(folder, earlier) {
            Ok((scenario, notice)) => return Ok((scenario, notice.map(str::to_owned))),
            Err(cause) => cause.text,
        };
        let upload = folder.upload_once("instance.json", &folder.read(&format!("{path}/instance.json"))?)?;
        record.about.recipe = Recipe { settings: [("instance".into(), upload)].into(), ..Recipe::default() };
        let notice = format!(
            "{cause} So the scenario was opened from its own instance, and has no proof until you solve again."
        );
        Ok((record.restored(folder, earlier)?.0, Some(notice)))
    }

    /// Moves a scenario out of the list without deleting it, and returns where it now is.
    pub fn remove(&mut self, folder: &Folder, path: &str) -> Result<String, Fault> {
        let place = folder.free_path(REMOVED, &self.at(path)?.about.name);
        folder.rename(path, &place)?;
        *self = Self::read(folder);
        Ok(place)
    }

    fn at(&self, path: &str) -> Result<&Saved, Fault> {
        self.saved
            .iter()
            .find(|saved| saved.path == path)
            .ok_or_else(|| Fault::new("That scenario is no longer in the folder."))
    }
}
