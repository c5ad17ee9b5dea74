//! The fields of the form, which `form.toml` lists. Each stands for a flag of `import` or of `solve`.

use std::collections::{BTreeMap, HashSet};
use std::sync::LazyLock;

use clap::{Args, Command};
use serde::{Deserialize, Serialize};

use crate::cli::import;
use crate::cli::input::InstanceArgs;
use crate::cli::outcome::OutcomeArgs;
use crate::cli::search::SolveArgs;

/// The text of each field that is filled in, by the field's name.
pub type Settings = BTreeMap<String, String>;

/// The flags of `solve` that a scenario can have.
#[derive(clap::Args)]
pub struct Solving {
    #[command(flatten)]
    pub instance: InstanceArgs,
    #[command(flatten)]
    pub search: SolveArgs,
    #[command(flatten)]
    pub output: OutcomeArgs,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Form {
    sections: Vec<Section>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Section {
    title: String,
    #[serde(default)]
    is_folded: bool,
    fields: Vec<Field>,
}

/// `form.toml` says what each of these keys means.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Field {
    pub name: String,
    flag: Option<String>,
    pub label: String,
    hint: String,
    pub kind: Kind,
    of: Vec<String>,
    options: Vec<(String, String)>,
    suffix: String,
    /// The commands that have its flag.
    #[serde(skip_deserializing)]
    pub commands: Commands,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct Commands {
    pub import: bool,
    pub solve: bool,
    /// Whether it only steers the search, so that `evaluate` does not take it.
    pub search: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    #[default]
    Text,
    File,
    Switch,
    List,
    Column,
    Layer,
    Count,
    Time,
    Rate,
    Hours,
    Level,
}

pub static FORM: LazyLock<Form> = LazyLock::new(|| {
    // A test checks that the file can be read.
    let mut form: Form = toml::from_str(include_str!("form.toml")).unwrap_or_default();
    let (import, solve, search) = (flags_of::<import::Args>(), flags_of::<Solving>(), flags_of::<SolveArgs>());
    for field in form.sections.iter_mut().flat_map(|section| &mut section.fields) {
        let [import, solve, search] = [&import, &solve, &search].map(|flags| flags.contains(field.keyword()));
        field.commands = Commands { import, solve, search };
    }
    form
});

impl Form {
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.sections.iter().flat_map(|section| &section.fields)
    }

    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields().find(|field| field.name == name)
    }

    /// What a sentence calls the field with this name.
    pub fn label(&self, name: &str) -> String {
        self.field(name).map_or_else(|| name.replace('_', " "), |field| format!("“{}”", field.label))
    }
}

impl Field {
    /// Its flag, as an identifier.
    pub fn keyword(&self) -> &str {
        self.flag.as_deref().unwrap_or(&self.name)
    }
}

fn flags_of<A: Args>() -> HashSet<String> {
    let command = A::augment_args(Command::new("queueloc"));
    command.get_arguments().filter_map(|argument| Some(argument.get_long()?.replace('-', "_"))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_flag_that_an_import_can_ask_for_has_a_field() {
        let has_field = |flag: &String| FORM.fields().any(|field| field.keyword() == flag);
        let mut without: Vec<String> = flags_of::<import::Args>().into_iter().filter(|flag| !has_field(flag)).collect();
        without.sort();
        assert_eq!(without, ["output", "preview", "straight", "trip_matrix"]);
    }

    #[test]
    fn no_field_lets_a_user_type_a_path() {
        let commands =
            [import::Args::augment_args(Command::new("import")), Solving::augment_args(Command::new("solve"))];
        let is_a_path =
            |flag: &&clap::Arg| flag.get_value_parser().type_id() == std::any::TypeId::of::<std::path::PathBuf>();
        let paths: Vec<&str> = commands
            .iter()
            .flat_map(Command::get_arguments)
            .filter(is_a_path)
            .filter_map(clap::Arg::get_long)
            .collect();
        assert!(paths.contains(&"baseline"));
        for field in FORM.fields() {
            let is_a_path = paths.contains(&field.keyword().replace('_', "-").as_str());
            assert!(!is_a_path || matches!(field.kind, Kind::File | Kind::Count), "{}", field.name);
            assert!(field.commands.import || field.commands.solve || field.kind == Kind::File, "{}", field.name);
            assert!(field.of.iter().all(|file| FORM.field(file).is_some()), "{}", field.name);
        }
    }
}
