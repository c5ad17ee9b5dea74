//! The scenario that is being worked on, its form and its history, and what each action does to them.

use std::collections::VecDeque;
use std::sync::Arc;

use queueloc_core::files::json;
use queueloc_core::words::{capitalised, count};

use super::action::Action;
use super::fault::Fault;
use super::folder::Folder;
use super::form::{FORM, Settings};
use super::recipe::{Added, Recipe};
use super::record::Record;
use super::scenario::{Asked, Scenario};
use super::shelf::{REMOVED, Shelf};
use super::town;
use crate::report::glossary::Glossary;
use crate::{Error, NodeId};

/// The folder that always holds the scenario on the desk.
pub const WORKING: &str = "working";
const FORM_FILE: &str = "working/form.json";
/// How many steps can be undone.
const MOST_STEPS: usize = 100;

#[derive(Default)]
pub struct Desk {
    pub scenario: Option<Arc<Scenario>>,
    /// It grows whenever the user changes the scenario, and not when a search improves its plan.
    pub revision: u64,
    /// The form as it has been typed, which the scenario may not have yet.
    pub form: Settings,
    /// Why the form could not be used.
    pub fault: Option<Fault>,
    /// What the user should know of the last step.
    pub notice: Option<String>,
    pub past: VecDeque<Record>,
    pub future: Vec<Record>,
    pub shelf: Shelf,
}

/// What an action leaves for the workbench to do about the search.
#[derive(PartialEq, Eq)]
pub enum Next {
    Nothing,
    Solve,
    Stop,
}

impl Desk {
    /// The desk as it was left. A scenario that cannot be opened is put aside, so that nothing is written over it.
    pub fn restored(folder: &Folder) -> Result<Self, Error> {
        let form = folder.read(FORM_FILE).and_then(|text| json::parse(&text)).map(filled_in).unwrap_or_default();
        let mut desk = Self { form, shelf: Shelf::read(folder), ..Self::default() };
        if folder.has(&format!("{WORKING}/scenario.json")) {
            match Record::read(folder, WORKING).map_err(Fault::from).and_then(|record| record.restored(folder, None)) {
                Ok((scenario, notice)) => {
                    (desk.scenario, desk.notice) = (Some(Arc::new(scenario)), notice.map(str::to_owned))
                }
                Err(fault) => {
                    let aside = folder.free_path(REMOVED, WORKING);
                    folder.rename(WORKING, &aside)?;
                    desk.notice =
                        Some(format!("The last scenario could not be opened, and is now in {aside}. {}", fault.text));
                }
            }
        }
        Ok(desk)
    }

    pub fn write_form(&self, folder: &Folder) -> Result<(), Error> {
        folder.write(FORM_FILE, json::to_lines(&self.form))
    }

    /// An action that is refused leaves the scenario as it was.
    pub fn take(&mut self, action: Action, folder: &Folder) -> Result<Next, Fault> {
        match action {
            Action::Type { settings } => {
                self.fault.take_if(|fault| {
                    fault.field.as_ref().is_some_and(|field| {
                        self.form.get(field) != settings.get(field) && settings.contains_key(field)
                    })
                });
                self.form = filled_in(std::mem::take(&mut self.form).into_iter().chain(settings).collect());
            }
            Action::Afresh => (self.form, self.fault) = Default::default(),
            Action::Revert => self.show_its_form(None),
            Action::Town => return Ok(self.ask(town::settings(folder)?, Next::Solve, folder, Recipe::default())),
            Action::Ask { settings, solves } => {
                let earlier = self.scenario.as_ref().map(|scenario| scenario.asked.recipe.clone()).unwrap_or_default();
                return Ok(self.ask(settings, if solves { Next::Solve } else { Next::Nothing }, folder, earlier));
            }
            Action::Solve => {
                self.adopt(self.current()?);
                return Ok(Next::Solve);
            }
            Action::Stop => return Ok(Next::Stop),
            Action::Mend { position } => return self.mend(position, folder),
            Action::Hold { site, hold } => self.what_if(folder, |recipe| {
                recipe.holds.remove(&site);
                recipe.holds.extend(hold.map(|hold| (site, hold)));
            })?,
            Action::Add { at } => self.add(at, folder)?,
            Action::Describe { site, name, cost } => self.describe(&site, [name.trim(), cost.trim()], folder)?,
            Action::Withdraw { site } => self.withdraw(&site, folder)?,
            Action::Release => self.what_if(folder, |recipe| (recipe.holds, recipe.added) = Default::default())?,
            Action::Today => {
                let scenario = self.current()?;
                let today =
                    scenario.today()?.ok_or_else(|| Fault::new("The question names no file with today's plan."))?;
                let plan = today.plan().ok_or_else(|| Fault::new("Today's plan opens no site."))?;
                self.adopt(Arc::new(scenario.asked.answered(crate::evaluate(&scenario.asked.problem, &plan)?)?));
            }
            Action::Undo => self.step(true, folder)?,
            Action::Redo => self.step(false, folder)?,
            Action::Save { name } => self.shelf.save(folder, &name, &*self.current()?)?,
            Action::Open { path } => {
                let (scenario, notice) = self.shelf.open(folder, &path, self.asked())?;
                self.adopt(Arc::new(scenario));
                self.show_its_form(notice);
            }
            Action::Remove { path } => {
                self.notice = Some(format!("The scenario's files are now in {}.", self.shelf.remove(folder, &path)?));
            }
        }
        Ok(Next::Nothing)
    }

    pub fn asked(&self) -> Option<&Arc<Asked>> {
        self.scenario.as_ref().map(|scenario| &scenario.asked)
    }

    fn current(&self) -> Result<Arc<Scenario>, Fault> {
        self.scenario
            .clone()
            .ok_or_else(|| Fault::new("There is no scenario yet. Start from the town, an instance or your files."))
    }

    /// Makes a step that can be undone.
    fn adopt(&mut self, scenario: Arc<Scenario>) {
        self.past.extend(self.scenario.replace(scenario).as_deref().map(Record::of));
        self.past.drain(..self.past.len().saturating_sub(MOST_STEPS));
        self.future.clear();
        (self.revision, self.notice) = (self.revision + 1, None);
    }

    fn show_its_form(&mut self, notice: Option<String>) {
        self.form = self.asked().map(|asked| asked.recipe.settings.clone()).unwrap_or_default();
        (self.fault, self.notice) = (None, notice);
    }

    /// Puts the question of a form. The plan and the what-ifs of the `earlier` recipe go with it, if it is about the same places.
    fn ask(&mut self, settings: Settings, next: Next, folder: &Folder, earlier: Recipe) -> Next {
        self.form = filled_in(settings);
        let fresh = Recipe { settings: self.form.clone(), ..Recipe::default() };
        let last = self.scenario.clone().filter(|_| fresh.has_the_places_of(&earlier));
        let what_ifs = |recipe: &Recipe| recipe.holds.len() + recipe.added.len();
        let earlier_what_ifs = what_ifs(&earlier);
        let recipe = if last.is_some() { Recipe { settings: fresh.settings, ..earlier } } else { fresh };
        let scenario = Asked::new(recipe, folder, self.asked()).and_then(|asked| match last {
            Some(last) if Arc::ptr_eq(&last.asked, &asked) => Ok(last),
            Some(last) if !last.outcome.facilities.is_empty() => asked.adapting(&last.outcome, &[]).map(Arc::new),
            _ => asked.unsolved().map(Arc::new),
        });
        self.fault = scenario.as_ref().err().cloned();
        let Ok(scenario) = scenario else { return Next::Nothing };
        let dropped = earlier_what_ifs - what_ifs(&scenario.asked.recipe);
        self.adopt(scenario);
        self.notice = (dropped > 0).then(|| {
            format!("The sites have changed, which has dropped {}. Undo goes back.", count(dropped, "what-if"))
        });
        next
    }

    fn mend(&mut self, position: usize, folder: &Folder) -> Result<Next, Fault> {
        let scenario = self.current()?;
        let mend = scenario.mends.get(position).ok_or_else(|| Fault::new("That mend is no longer on offer."))?;
        let mut settings = scenario.asked.recipe.settings.clone();
        settings.extend(mend.settings.clone());
        // An import has no earlier value for "none" to lift, and a number of servers replaces a share of busy time.
        let is_idle = |field: &str, text: &str| {
            text == "none" && mend.settings.contains_key(field) && scenario.asked.flags.import.is_some()
        };
        settings.retain(|field, text| {
            !is_idle(field, text) && (field != "utilization" || !mend.settings.contains_key("servers"))
        });
        let next = self.ask(settings, Next::Solve, folder, scenario.asked.recipe.clone());
        self.fault.clone().map_or(Ok(next), Err)
    }

    fn what_if(&mut self, folder: &Folder, change: impl FnOnce(&mut Recipe)) -> Result<(), Fault> {
        let scenario = self.current()?;
        let mut recipe = scenario.asked.recipe.clone();
        change(&mut recipe);
        if recipe == scenario.asked.recipe {
            return Ok(());
        }
        let asked = Asked::new(recipe, folder, Some(&scenario.asked))?;
        let new: Vec<NodeId> = asked
            .recipe
            .added
            .iter()
            .skip(scenario.asked.recipe.added.len())
            .filter_map(|added| added.site.clone())
            .collect();
        self.adopt(Arc::new(asked.adapting(&scenario.plan_to_change()?, &new)?));
        Ok(())
    }

    fn add(&mut self, at: [f64; 2], folder: &Folder) -> Result<(), Fault> {
        let scenario = self.current()?;
        let instance = scenario.asked.problem.instance();
        let noun = capitalised(&Glossary::new(&instance.words).say("new site")).replace(';', "");
        let is_free = |name: &String| instance.candidates.iter().all(|site| site.name.as_ref() != Some(name));
        let name = (1..).map(|number| format!("{noun} {number}")).find(is_free).unwrap_or_default();
        self.what_if(folder, |recipe| recipe.added.push(Added { site: None, at, cost: String::new(), name }))
    }

    fn describe(&mut self, site: &NodeId, [name, cost]: [&str; 2], folder: &Folder) -> Result<(), Fault> {
        if name.is_empty() || name.contains(|letter: char| letter == ';' || letter.is_control()) {
            return Err(Fault::new("Give the site a name that has no semicolon in it."));
        } else if cost.contains([',', ';']) {
            return Err(Fault::new("Write the cost without a separator, as in 1200/day."));
        }
        self.what_if(folder, |recipe| {
            for added in recipe.added.iter_mut().filter(|added| added.site.as_ref() == Some(site)) {
                (added.name, added.cost) = (name.to_owned(), cost.to_owned());
            }
        })
    }

    /// The other added sites are moved onto their junctions, so that none of them takes the junction that this one frees.
    fn withdraw(&mut self, site: &NodeId, folder: &Folder) -> Result<(), Fault> {
        let scenario = self.current()?;
        let nodes = &scenario.asked.problem.instance().nodes;
        self.what_if(folder, |recipe| {
            recipe.added.retain(|added| added.site.as_ref() != Some(site));
            for added in &mut recipe.added {
                let node = nodes.iter().find(|node| added.site.as_ref() == Some(&node.id));
                added.at = node.and_then(|node| Some([node.x?, node.y?])).unwrap_or(added.at);
            }
        })
    }

    /// Goes one step back, or one step forward again.
    fn step(&mut self, is_back: bool, folder: &Folder) -> Result<(), Fault> {
        let (left, record) = (self.current()?, if is_back { self.past.back() } else { self.future.last() });
        let record = record.ok_or_else(|| Fault::new("There is no further step."))?;
        let (scenario, notice) = record.restored(folder, Some(&left.asked))?;
        if is_back {
            self.past.pop_back();
            self.future.push(Record::of(&left));
        } else {
            self.future.pop();
            self.past.push_back(Record::of(&left));
        }
        let has_another_form = scenario.asked.recipe.settings != left.asked.recipe.settings;
        (self.scenario, self.revision, self.notice) =
            (Some(Arc::new(scenario)), self.revision + 1, notice.map(str::to_owned));
        if has_another_form {
            self.show_its_form(self.notice.clone());
        }
        Ok(())
    }
}

/// Those of some `settings` that are fields of the form and are not blank.
fn filled_in(settings: Settings) -> Settings {
    let trimmed = settings.into_iter().map(|(field, text)| (field, text.trim().to_owned()));
    trimmed.filter(|(field, text)| !text.is_empty() && FORM.field(field).is_some()).collect()
}
