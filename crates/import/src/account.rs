//! What an import did with its inputs: the columns, layers, side files and settings that it used and did not use, and
//! what became of the rows.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use queueloc_core::error::{Error, Result};
use queueloc_core::files::sheet::{Sheet, simplified};
use queueloc_core::message::{Message, Setting, message};
use queueloc_core::words::{printable, quoted, some_of, suggestion};

use super::Columns;
use super::source::INDEX_COLUMN;
use super::space::Point;

/// Columns whose misspelling would change the instance without a sign, and the settings that name them.
const MEANT: [(&str, Option<Setting>); 10] = [
    ("required", Some(Setting::RequiredColumn)),
    ("population", Some(Setting::WeightColumn)),
    ("weight", Some(Setting::WeightColumn)),
    ("oneway", Some(Setting::OnewayColumn)),
    ("longitude", Some(Setting::XColumn)),
    ("latitude", Some(Setting::YColumn)),
    ("demand", None),
    ("existing", None),
    ("min_servers", None),
    ("max_servers", None),
];

/// How the simplified names begin of columns that a user may expect to count.
const BEGINNINGS: &str = "demand weight pop totpop totalpop people resident inhabitant household customer required \
    isrequired mustopen mandatory facilitytype capacity servers minserver maxserver length distance oneway speed \
    maxspeed traveltime";

#[derive(Default)]
pub(super) struct Account {
    tables: Vec<Table>,
    /// The settings that have been seen to make a difference.
    heeded: HashSet<Setting>,
    /// For the summary, each with its label.
    lines: Vec<(&'static str, String)>,
    /// For the preview: the rows that were moved, spread or left out.
    pub marks: Vec<Mark>,
    /// How many more rows were left out than have a mark.
    pub unmarked: usize,
    /// For the preview: the streets that were dropped.
    pub dropped: Vec<Vec<Point>>,
}

/// The parts of one input.
#[derive(Default)]
struct Table {
    path: PathBuf,
    header: Vec<String>,
    /// Each column that was used, with its purpose.
    uses: Vec<(String, &'static str)>,
    /// Its layers and its side files, each with whether it was read.
    layers: BTreeMap<String, bool>,
    side_files: BTreeMap<String, bool>,
    /// Whether a setting replaced the coordinate system that it states.
    is_crs_overruled: bool,
}

/// A row of a file of places, as the preview tells of it.
pub(super) struct Mark {
    pub label: String,
    /// None for a site.
    pub demand: Option<f64>,
    pub fate: Fate,
}

pub(super) enum Fate {
    /// It is cut off if a dropped street is nearer than the one that it went to.
    Moved { from: Point, to: Point, distance: f64, is_cut_off: bool },
    /// Along the streets within these rings.
    Spread(Vec<Vec<Point>>),
    /// It is drawn `at` its position, if it has one.
    LeftOut { at: Option<Point>, why: String },
}

impl Account {
    /// Records a table that was read, so that its unused columns can be told.
    pub fn saw(&mut self, sheet: &Sheet) {
        self.table(sheet);
    }

    /// Records that a column gave the instance its `purpose`, such as "lengths".
    pub fn used(&mut self, sheet: &Sheet, column: usize, purpose: &'static str) {
        let (uses, entry) = (&mut self.table(sheet).uses, (sheet.header[column].clone(), purpose));
        if !uses.contains(&entry) {
            uses.push(entry);
        }
    }

    /// The first column of a table that was used for a `purpose`.
    pub fn used_for(&mut self, sheet: &Sheet, purpose: &str) -> Option<usize> {
        let (name, _) = self.table(sheet).uses.iter().find(|used| used.1 == purpose)?;
        sheet.header.iter().position(|other| other == name)
    }

    /// The columns of a table that nothing has used so far.
    pub fn unused(&mut self, sheet: &Sheet) -> Vec<usize> {
        let unused: HashSet<&str> = self.table(sheet).unused().collect();
        (0..sheet.header.len()).filter(|&column| unused.contains(sheet.header[column].as_str())).collect()
    }

    /// Records that of `all` the layers of a file, those that are `chosen` were read.
    pub fn read_layers<'a>(
        &mut self,
        path: &Path,
        all: impl Iterator<Item = &'a str>,
        chosen: impl IntoIterator<Item = &'a str>,
    ) {
        let layers = &mut self.at(path).layers;
        all.for_each(|name| _ = layers.entry(name.to_owned()).or_default());
        layers.extend(chosen.into_iter().map(|name| (name.to_owned(), true)));
    }

    /// Records that the file at `path` has a `side` file.
    pub fn saw_beside(&mut self, path: &Path, side: &Path) {
        self.at(path).side_files.entry(file_name(side)).or_default();
    }

    /// Records that a side file was read.
    pub fn read_beside(&mut self, path: &Path, side: &Path) {
        self.at(path).side_files.insert(file_name(side), true);
    }

    /// Records it if the coordinate system that a file states is not the one that was `given`.
    pub fn overrule(&mut self, path: &Path, stated: Option<&str>, given: Option<&str>) {
        self.at(path).is_crs_overruled |=
            stated.zip(given).is_some_and(|(stated, given)| !stated.eq_ignore_ascii_case(given));
    }

    /// Records that a setting made a difference, or settled a doubt.
    pub fn heed(&mut self, setting: Setting) {
        self.heeded.insert(setting);
    }

    pub fn heed_if(&mut self, setting: Setting, has_effect: bool) {
        self.heeded.extend(has_effect.then_some(setting));
    }

    /// Whether a setting made a difference. One that names a `column` did if some input's column of that name was used.
    pub fn has_heeded(&self, setting: Setting, column: Option<&str>) -> bool {
        let is_used = |name: &str| {
            let mut uses = self.tables.iter().flat_map(|table| &table.uses);
            name.eq_ignore_ascii_case("none") || uses.any(|(used, _)| simplified(used) == simplified(name))
        };
        self.heeded.contains(&setting) || column.is_some_and(is_used)
    }

    pub fn line(&mut self, label: &'static str, text: String) {
        self.lines.push((label, text));
    }

    fn at(&mut self, path: &Path) -> &mut Table {
        let at = self.tables.iter().position(|table| table.path == path).unwrap_or_else(|| {
            self.tables.push(Table { path: path.to_owned(), ..Table::default() });
            self.tables.len() - 1
        });
        &mut self.tables[at]
    }

    fn table(&mut self, sheet: &Sheet) -> &mut Table {
        let table = self.at(sheet.path());
        let known: HashSet<&String> = table.header.iter().collect();
        let new: Vec<String> = sheet.header.iter().filter(|name| !known.contains(name)).cloned().collect();
        table.header.extend(new);
        table
    }

    /// These columns may be in any of the files, each of the others having the usual names. But one must have them.
    pub fn check_named(&self, columns: &Columns) -> Result<()> {
        let headers = || self.tables.iter().flat_map(|table| &table.header).map(String::as_str);
        let named = [(Setting::XColumn, &columns.x), (Setting::YColumn, &columns.y), (Setting::IdColumn, &columns.id)];
        for (setting, name) in named.into_iter().filter_map(|(setting, name)| Some((setting, name.as_deref()?))) {
            if !headers().any(|header| simplified(header) == simplified(name)) {
                let mend = suggestion(name, headers()).unwrap_or_else(|| "correct it, or leave it out".into());
                return Err(Error::typed(setting, format!("no file has a column {}", quoted(name)), mend));
            }
        }
        Ok(())
    }

    /// For the summary, each with its label.
    pub fn lines(&self) -> Vec<(&'static str, String)> {
        let used = self.tables.iter().filter_map(|table| Some(("Columns", table.uses_in_words()?)));
        let unused = self.tables.iter().filter_map(|table| Some(("Not used", table.unused_in_words()?)));
        used.chain(unused).chain(self.lines.iter().cloned()).map(|(label, text)| (label, printable(&text))).collect()
    }

    /// One for each column that was not used, and is a slip of the pen away from one that would have been.
    pub fn warnings(&self) -> Vec<Message> {
        let warn = |table: &Table, name: &str| {
            let is_absent = |meant: &str| table.header.iter().all(|other| simplified(other) != simplified(meant));
            let (meant, setting) = MEANT.into_iter().find(|(meant, _)| is_a_slip(name, meant) && is_absent(meant))?;
            let fault = format!("{}: the column {} was not used", table.path.display(), quoted(name));
            let or_name_it = setting.map(|setting| message![", or name it with ", setting]).unwrap_or_default();
            Some(message![fault, format!("; did you mean {}? If so, rename it", quoted(meant)), or_name_it])
        };
        self.tables.iter().flat_map(|table| table.unused().filter_map(move |name| warn(table, name))).collect()
    }
}

impl Table {
    fn unused(&self) -> impl Iterator<Item = &str> {
        let used: HashSet<&str> = self.uses.iter().map(|(name, _)| name.as_str()).chain(["", INDEX_COLUMN]).collect();
        self.header.iter().map(String::as_str).filter(move |name| !used.contains(name))
    }

    fn uses_in_words(&self) -> Option<String> {
        let describe = |uses: &[(String, &str)]| {
            let names: Vec<&str> = uses.iter().map(|(name, _)| name.as_str()).collect();
            let names =
                if let [one, other] = names[..] { [one, other].map(quoted).join(" and ") } else { some_of(names) };
            format!("{names} for {}", uses[0].1)
        };
        let uses: Vec<String> = self.uses.chunk_by(|one, other| one.1 == other.1).map(describe).collect();
        (!uses.is_empty()).then(|| format!("{}: {}", self.path.display(), uses.join("; ")))
    }

    fn unused_in_words(&self) -> Option<String> {
        let looks_meant = |name: &&str| {
            let name = simplified(name);
            BEGINNINGS.split_whitespace().any(|beginning| name.starts_with(beginning))
        };
        // The line is kept short, so the columns that a user may expect to count come first.
        let (meant, others): (Vec<&str>, Vec<&str>) = self.unused().partition(looks_meant);
        let unread = |noun: &str, parts: &BTreeMap<String, bool>| {
            let names: Vec<&str> =
                parts.iter().filter(|(_, is_read)| !**is_read).map(|(name, _)| name.as_str()).collect();
            (!names.is_empty())
                .then(|| format!("the {noun}{} {}", if names.len() > 1 { "s" } else { "" }, some_of(names)))
        };
        let parts = [
            Some(some_of(meant.into_iter().chain(others))).filter(|names| !names.is_empty()),
            unread("layer", &self.layers),
            unread("side file", &self.side_files),
            self.is_crs_overruled.then(|| "its own coordinate system".to_owned()),
        ];
        let parts: Vec<String> = parts.into_iter().flatten().collect();
        (!parts.is_empty()).then(|| format!("{}: {}", self.path.display(), parts.join("; ")))
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The first letter must agree, or "height" would be a slip for "weight". Nor is "easting" one for "existing".
fn is_a_slip(name: &str, meant: &str) -> bool {
    let (name, meant) = (simplified(name), simplified(meant));
    let slips = if meant.len() < 8 { 1 } else { 2 };
    let is_alike = name.len() <= meant.len() + slips && name.chars().next() == meant.chars().next();
    let is_another = name == "easting" || MEANT.iter().any(|(other, _)| simplified(other) == name);
    is_alike && !is_another && strsim::damerau_levenshtein(&name, &meant) <= slips
}
