//! All that the user has chosen for a scenario, and the flags that say the same.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::fault::Fault;
use super::folder::Folder;
use super::form::{FORM, Field, Kind, Settings};
use crate::{NodeId, Plan};

/// Where the commands that are shown keep an imported instance.
const IMPORTED: &str = "instance.json";
const LONGEST_LINE: usize = 100;
/// The fields that say where the sites and the map come from. If one changes, an id may stand for another site.
const PLACES: [&str; 8] =
    ["instance", "streets", "matrix", "candidates", "demand_points", "layer", "candidates_layer", "transpose"];

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    pub settings: Settings,
    pub holds: BTreeMap<NodeId, Hold>,
    pub added: Vec<Added>,
}

/// What a site is held to.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Hold {
    Open,
    Closed,
    Staff(u32),
}

/// A site that was added on the map.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Added {
    /// Its node, once it has been placed.
    pub site: Option<NodeId>,
    pub at: [f64; 2],
    /// Such as `900/day`. It is empty if the user has given none.
    pub cost: String,
    pub name: String,
}

/// The arguments of the commands that repeat a scenario. A flag is one word, such as `--max-trip=30min`.
#[derive(Clone, PartialEq)]
pub struct Flags {
    /// The file to import, and the flags of that import. There is none if the scenario starts from an instance.
    pub import: Option<(String, Vec<String>)>,
    /// The path of the instance.
    pub instance: String,
    /// Those that `solve` and `evaluate` share.
    pub question: Vec<String>,
    /// Those of `solve` alone.
    pub search: Vec<String>,
}

impl Recipe {
    pub fn has_the_places_of(&self, other: &Self) -> bool {
        PLACES.iter().all(|&field| self.settings.get(field) == other.settings.get(field))
    }

    /// An import is given the whole question, since the way in which it reads the files can depend on any part of that.
    pub fn flags(&self, folder: &Folder) -> Result<Flags, Fault> {
        let path = |name: &str| self.settings.get(name).map(|upload| path_of(name, upload, folder)).transpose();
        let (instance, mut question, mut search) = (path("instance")?, Vec::new(), Vec::new());
        let mut import = match (&instance, path("streets")?, path("matrix")?, path("demand_points")?) {
            (Some(_), ..) => None,
            (_, Some(_), Some(_), _) => {
                return Err(Fault::at("matrix", "Trips follow either streets or a matrix. Take one of the two away."));
            }
            (_, Some(streets), ..) => Some((streets, Vec::new())),
            (_, _, Some(matrix), _) => Some((matrix, vec!["--matrix".to_owned()])),
            (.., Some(points)) => Some((points, vec!["--straight".to_owned()])),
            _ => {
                return Err(Fault::at(
                    "streets",
                    "Give the streets or a travel matrix. With only a file of demand, trips are straight lines.",
                ));
            }
        };
        let is_straight = !["streets", "matrix"].iter().any(|&file| self.settings.contains_key(file));
        let is_the_main_file = |field: &Field| field.name == "matrix" || is_straight && field.name == "demand_points";
        for field in FORM.fields().filter(|field| !is_the_main_file(field)) {
            let (Some(text), commands) = (self.settings.get(&field.name), field.commands) else { continue };
            let (word, is_drawn) = (word_for(field, text, folder)?, field.name.starts_with("backdrop"));
            let import = import.as_mut().filter(|_| commands.import && !is_drawn);
            // The file of today's plan is read by `solve`, and may be written as the imported files are.
            let is_solved_with =
                commands.solve && (import.is_none() || ["encoding", "decimal"].contains(&field.keyword()));
            import.into_iter().for_each(|(_, flags)| flags.push(word.clone()));
            (if commands.search { &mut search } else { &mut question }).extend(is_solved_with.then_some(word));
        }
        question.extend(self.what_ifs());
        Ok(Flags { import, instance: instance.unwrap_or(IMPORTED.into()), question, search })
    }

    fn what_ifs(&self) -> impl Iterator<Item = String> {
        let listed = |entry: fn(Hold) -> Option<String>| {
            let entries =
                self.holds.iter().filter_map(|(site, &hold)| Some(Plan::escaped(site.as_str()) + &entry(hold)?));
            entries.collect::<Vec<_>>().join(",")
        };
        let added = self.added.iter().map(|Added { at: [x, y], cost, name, .. }| format!("{x},{y},{cost},{name}"));
        let lists = [
            ("add-sites", added.collect::<Vec<_>>().join(";")),
            ("keep-open", listed(|hold| (hold == Hold::Open).then(String::new))),
            ("keep-closed", listed(|hold| (hold == Hold::Closed).then(String::new))),
            ("staff", listed(|hold| if let Hold::Staff(servers) = hold { Some(format!("={servers}")) } else { None })),
        ];
        lists.into_iter().filter(|list| !list.1.is_empty()).map(|(flag, list)| format!("--{flag}={list}"))
    }
}

impl Flags {
    /// The command that makes the instance, if there is one.
    pub fn import_command(&self) -> Option<String> {
        self.import.as_ref().map(|(file, flags)| command(&["import", file, "-o", IMPORTED], flags))
    }

    pub fn solve_command(&self) -> String {
        command(&["solve", &self.instance, "--report", "report.html"], &[&self.question[..], &self.search].concat())
    }

    pub fn evaluate_command(&self, result: &str) -> String {
        command(&["evaluate", &self.instance, result, "--report", "figures.html"], &self.question)
    }
}

/// `text` as one word of a POSIX shell.
pub fn shell_word(text: &str) -> String {
    shlex::Quoter::new().allow_nul(true).quote(text).unwrap_or_default().into_owned()
}

fn command(words: &[&str], flags: &[String]) -> String {
    let flag = |flag: &String| {
        flag.split_once('=').map_or(flag.clone(), |(name, value)| format!("{name}={}", shell_word(value)))
    };
    let mut lines = vec!["queueloc".to_owned()];
    for word in words.iter().copied().map(shell_word).chain(flags.iter().map(flag)) {
        match lines.last_mut().filter(|line| line.len() + word.len() < LONGEST_LINE) {
            Some(line) => line.extend([" ", &word]),
            None => lines.push(word),
        }
    }
    lines.join(" \\\n    ")
}

fn path_of(field: &str, upload: &str, folder: &Folder) -> Result<String, Fault> {
    folder.uploaded(upload).map_err(|error| Fault { field: Some(field.into()), ..error.into() })
}

fn word_for(field: &Field, text: &str, folder: &Folder) -> Result<String, Fault> {
    let flag = format!("--{}", field.keyword().replace('_', "-"));
    match field.kind {
        _ if text.contains(char::is_control) => {
            Err(Fault::at(&field.name, "It has a character that cannot be typed. Type it again."))
        }
        Kind::Switch => Ok(flag),
        Kind::File => Ok(format!("{flag}={}", path_of(&field.name, text, folder)?)),
        // The flag would take any other text for the path of a file.
        Kind::Count if text != "all" && text.parse::<u32>().is_err() => {
            Err(Fault::at(&field.name, "Give a whole number, or all."))
        }
        _ => Ok(format!("{flag}={text}")),
    }
}
