//! The instance that a scenario starts from, which is read or imported once for any number of what-ifs.

use std::hash::Hasher;
use std::sync::Mutex;

use super::fault::{Fault, without_folders};
use super::form::{FORM, Settings};
use super::recipe::Flags;
use crate::Instance;
use crate::cli::{flags, import};
use crate::report::Colours;

pub struct Source {
    /// The arguments that it was made by.
    made_by: (Option<(String, Vec<String>)>, String),
    pub instance: Instance,
    /// It differs, all but certainly, from that of any other instance.
    pub fingerprint: u64,
    /// What the import says that it read, as labels with their sentences. It is empty if there was no import.
    pub account: Vec<(String, String)>,
    pub warnings: Vec<Fault>,
    /// The import's preview, as a page.
    pub preview: Option<String>,
    /// The colour that each site last had, so that a what-if does not repaint the whole map.
    pub colours: Mutex<Colours>,
}

impl Source {
    pub fn load(flags: &Flags, settings: &Settings) -> Result<Self, Fault> {
        let in_the_form = |error| Fault::of_error(&error, settings);
        let made_by = (flags.import.clone(), flags.instance.clone());
        let Some((file, flags)) = &flags.import else {
            let instance = Instance::read(&flags.instance).map_err(in_the_form)?;
            let fingerprint = fingerprint([instance.to_json()]);
            return Ok(Self {
                made_by,
                instance,
                fingerprint,
                account: Vec::new(),
                warnings: Vec::new(),
                preview: None,
                colours: Mutex::default(),
            });
        };
        let args: import::Args =
            flags::parse(&[flags, &["--".into(), file.clone()][..]].concat(), |name| FORM.label(name))?;
        let mut options = args.options().map_err(in_the_form)?;
        options.preview = true;
        let imported = crate::import::import(&args.file, &options).map_err(in_the_form)?;
        let summary = without_folders(&imported.typed_summary().spelled(super::fault::spelled));
        // A line of the summary is a label, two spaces or more, and a sentence.
        let entry = |line: &str| {
            line.split_once("  ")
                .map_or((String::new(), line.into()), |(label, text)| (label.into(), text.trim().into()))
        };
        Ok(Self {
            made_by,
            fingerprint: fingerprint([imported.instance.to_json()]),
            account: summary.lines().map(entry).collect(),
            warnings: imported.typed_warnings().iter().map(Fault::of_message).collect(),
            instance: imported.instance,
            preview: imported.preview,
            colours: Mutex::default(),
        })
    }

    pub fn is_that_of(&self, flags: &Flags) -> bool {
        self.made_by.0 == flags.import && self.made_by.1 == flags.instance
    }
}

/// A hash of some texts that is the same on every system and in every release.
pub fn fingerprint(texts: impl IntoIterator<Item = impl AsRef<str>>) -> u64 {
    let mut hasher = fnv::FnvHasher::default();
    texts.into_iter().for_each(|text| [text.as_ref().as_bytes(), b"\0"].iter().for_each(|bytes| hasher.write(bytes)));
    hasher.finish()
}
