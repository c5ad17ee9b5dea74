//! Errors and warnings as the page shows them, in which a setting is a field of the form.

use std::path::Path;

use queueloc_core::words::capitalised;
use serde::Serialize;

use super::folder::UPLOADS;
use super::form::{FORM, Settings};
use crate::Error;
use crate::cli::flags::Misuse;
use crate::message::{Mention, Message, Place, Value};

/// Something that the user is told, with the fields that can put it right.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Fault {
    pub text: String,
    /// The field that it belongs beside.
    pub field: Option<String>,
    /// The fields that it names.
    pub named: Vec<String>,
}

impl Fault {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn at(field: &str, text: impl Into<String>) -> Self {
        Self { field: Some(field.into()), ..Self::new(text) }
    }

    pub fn of_message(message: &Message) -> Self {
        let text = without_folders(&message.spelled(spelled));
        let mut named: Vec<String> =
            message.mentions().filter_map(|mention| field_of(mention.setting.name())).collect();
        named.dedup();
        Self { text: sentence(&text), field: None, named }
    }

    /// It goes beside the setting that is at fault, or else the first that would mend it, or else the file that it is in.
    pub fn of_error(error: &Error, settings: &Settings) -> Self {
        let Error::Input(input) = error else { return Self::new(sentence(&error.to_string())) };
        let own = match error.place() {
            Some(Place::Setting(setting)) => field_of(setting.name()),
            // An instance's keys have the names of the settings.
            _ => {
                field_of(&input.place.trim_start_matches("--").split('.').next().unwrap_or_default().replace('-', "_"))
            }
        };
        let fault = match own {
            Some(_) => Self::of_message(&input.typed_fault().then("; ").then(input.typed_mend())),
            None => Self::of_message(&error.message()),
        };
        let mend = input.typed_mend().mentions().find_map(|mention| field_of(mention.setting.name()));
        let is_its_file = |upload: &str| input.file.as_deref() == Some(&Path::new(UPLOADS).join(upload));
        let file = settings.iter().find(|(_, upload)| is_its_file(upload)).map(|(field, _)| field.clone());
        Self { field: own.or(mend).or(file), ..fault }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::of_error(&error, &Settings::new())
    }
}

impl From<Misuse> for Fault {
    fn from(Misuse { keyword, fault, mend }: Misuse) -> Self {
        // A setting's own reader says what is wrong with the value, as well as how to mend it.
        let text = if mend.contains("; ") { mend } else { format!("{fault}; {mend}") };
        Self { field: field_of(&keyword), ..Self::new(sentence(&text)) }
    }
}

/// The field for a setting or a key of the instance. A few have a plainer twin on the short form.
fn field_of(name: &str) -> Option<String> {
    let name = match name {
        "service_rate" => "service_time",
        "min_facilities" => "facilities",
        name => name,
    };
    FORM.field(name).map(|field| field.name.clone())
}

pub fn spelled(Mention { setting, value, .. }: &Mention) -> String {
    let label = FORM.label(setting.name());
    match value {
        Some(Value::Text(value) | Value::Number(value)) => format!("{label} set to {value}"),
        _ => label,
    }
}

/// `text` with a path such as `files/3/sites.csv` cut down to the name that the user knows.
pub fn without_folders(text: &str) -> String {
    let uploads = format!("{UPLOADS}/");
    let mut pieces = text.split(&uploads);
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| match piece.split_once('/').filter(|(set, _)| set.parse::<u64>().is_ok()) {
        Some((_, name)) => text + name,
        None => text + &uploads + piece,
    })
}

/// `text` with a full stop, and with a capital unless it begins with the name of a file.
fn sentence(text: &str) -> String {
    let begins_with_a_file =
        text.split(": ").next().is_some_and(|first| first.contains('.') && first.len() < text.len());
    let stop = if text.ends_with(['.', '?']) { "" } else { "." };
    (if begins_with_a_file { text.to_owned() } else { capitalised(text) }) + stop
}
