//! The layers and the columns of the files in the form, for its lists to choose from.

use std::collections::HashMap;
use std::path::Path;

use queueloc_import::Survey;
use serde_json::{Map, Value, json};

use super::folder::Folder;
use super::form::Settings;
use crate::message::Setting;

/// Each field that holds a table, with the setting that chooses its layer.
const TABLES: [(&str, Option<Setting>); 7] = [
    ("streets", Some(Setting::Layer)),
    ("matrix", Some(Setting::Layer)),
    ("candidates", Some(Setting::CandidatesLayer)),
    ("demand_points", Some(Setting::DemandLayer)),
    ("backdrop", Some(Setting::BackdropLayer)),
    ("nodes", None),
    ("baseline", None),
];

/// It looks into a field's file again only when that file or its layer has changed.
#[derive(Default)]
pub struct Lists(HashMap<&'static str, ((String, Option<String>), Survey)>);

impl Lists {
    /// The `layers` and the `columns` under the name of each field that has a file.
    pub fn of(&mut self, settings: &Settings, folder: &Folder) -> Map<String, Value> {
        let lists = TABLES.into_iter().filter_map(|(field, chooser)| {
            let path = folder.uploaded(settings.get(field)?).ok()?;
            let key = (path, chooser.and_then(|chooser| settings.get(chooser.name())).cloned());
            if self.0.get(field).is_none_or(|known| known.0 != key) {
                let survey =
                    Survey::of(Path::new(&key.0), chooser.unwrap_or(Setting::CandidatesLayer), key.1.as_deref());
                self.0.insert(field, (key, survey));
            }
            let (_, Survey { layers, columns }) = self.0.get(field)?;
            Some((field.to_owned(), json!({"layers": layers, "columns": columns})))
        });
        lists.collect()
    }
}
