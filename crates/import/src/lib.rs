//! Instances from maps and other people's network files.
//!
//! Every input takes one way. Its format's adapter makes a table of features or a graph of it. Places, ids, numbers and
//! units are read from that, and are checked by their values. What was not used is listed in the account.
//!
//! This crate is a part of `queueloc`, which offers it as `queueloc::import`. Only that path is kept stable.

mod account;
mod assembly;
pub mod assigned;
mod backdrop;
mod candidates;
mod checks;
mod columns;
mod connectivity;
mod coordinates;
mod demand;
mod direction;
mod draft;
pub mod existing;
mod files;
mod formats;
mod geotiff;
mod input;
mod joining;
mod kept_columns;
mod layer;
mod lengths;
mod locator;
mod matching;
mod merging;
mod options;
mod periods;
mod place_file;
mod placing;
mod preview;
mod site_columns;
mod site_costs;
mod site_rules;
mod source;
mod space;
mod speeds;
mod spreading;
mod summary;
mod trips;
mod units;
mod unplaced;
mod whole_zones;
mod zones;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub use backdrop::Backdrop;
use draft::{Draft, Notes};
use formats::Content;
use input::Input;
#[doc(hidden)]
pub use layer::Survey;
pub use options::{BackdropFile, Candidates, Columns, ImportOptions, OpenPer, Profile};
pub use periods::{RotaFile, read_periods};
use queueloc_core::error::{Error, Result};
use queueloc_core::message::{Message, Place, Setting, message};
use queueloc_core::problem::{Instance, NodeId};
use queueloc_core::updated;
use queueloc_core::words::count;
pub use source::{Array, Data, Graph, Source, Table, Value};
pub use speeds::RoadSpeeds;
#[doc(hidden)]
pub use trips::lists_pairs;
pub use units::{Hours, LengthUnit, Speed};
use whole_zones::ZoneTrips;

/// An instance, and what its maker should know about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// It is valid, though perhaps infeasible.
    pub instance: Instance,
    /// What it holds and how it was read, in a few lines.
    pub summary: String,
    /// What was left out or looks wrong.
    pub warnings: Vec<String>,
    /// Files that were read without being named, such as a TNTP network's node file.
    pub companions: Vec<PathBuf>,
    /// The page that [`ImportOptions::preview`] asks for.
    pub preview: Option<String>,
    /// The table that [`ImportOptions::trip_matrix`] asks for, in minutes. It has a row for each zone with demand, under its
    /// id, and a column for each site. A site goes by its name if every site has a name of its own, and otherwise by its id.
    pub trip_matrix: Option<Array>,
    /// Where the rows of the files of sites and of demand went.
    pub rows: Rows,
    typed_summary: Message,
    typed_warnings: Vec<Message>,
}

/// The node that each row of a file became, in the order of the rows.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Rows {
    /// Of the file of candidates. A row that was left out has none.
    pub sites: Vec<Option<NodeId>>,
    /// Of the file of demand. A row that was left out, or spread along streets, has none.
    pub demand: Vec<Option<NodeId>>,
}

impl Imported {
    /// Makes an instance from a table of trips in memory, as [`import`](crate) does from a file.
    ///
    /// It is [`import_from`] with a [`Source::Array`], which says what the arguments mean. If the options give no unit, speed
    /// or service rate, the trips are plain costs and the instance has no units.
    ///
    /// ```
    /// # mod queueloc { pub use queueloc_core::Error; pub use queueloc_import as import; }
    /// use queueloc::import::{ImportOptions, Imported};
    ///
    /// let mut options = ImportOptions::default();
    /// options.facilities = Some(1);
    /// options.time_unit = Some("min".into());
    /// let minutes = vec![vec![5.0, 20.0], vec![12.0, f64::INFINITY]];
    /// let imported = Imported::from_matrix(&["north", "south"], &["hall", "mill"], minutes, Some(&[30.0, 10.0]), &options)?;
    /// assert_eq!(imported.instance.total_demand(), 40.0);
    /// # Ok::<(), queueloc::Error>(())
    /// ```
    pub fn from_matrix(
        rows: &[impl AsRef<str>],
        columns: &[impl AsRef<str>],
        values: Vec<Vec<f64>>,
        demand: Option<&[f64]>,
        options: &ImportOptions,
    ) -> Result<Self> {
        let [rows, columns] = [
            rows.iter().map(|id| id.as_ref().to_owned()).collect(),
            columns.iter().map(|id| id.as_ref().to_owned()).collect(),
        ];
        import_from(Source::Array(Array { rows, columns, values, demand: demand.map(<[f64]>::to_vec) }), options)
    }
    /// `summary` with its settings typed. If that field has been changed, this is its new text.
    pub fn typed_summary(&self) -> Message {
        Message::behind(&self.summary, [&self.typed_summary])
    }

    /// One for each of `warnings` as they now stand. One that the caller added or changed has only its text.
    pub fn typed_warnings(&self) -> Vec<Message> {
        self.warnings.iter().map(|warning| Message::behind(warning, &self.typed_warnings)).collect()
    }
}

impl Source {
    /// The kind of source that the options' `matrix` and `straight` choose.
    pub fn new(data: Data, options: &ImportOptions) -> Self {
        match (options.matrix, options.straight) {
            (true, _) => Self::Matrix(data),
            (_, true) => Self::Straight(data),
            _ => Self::Streets(data),
        }
    }
}

/// Makes an instance from a map, a layer of lines, a list of edges, a table of trips or a file of points. The format
/// is recognised from the content; `docs/importing.md` lists them all.
pub fn import(path: impl AsRef<Path>, options: &ImportOptions) -> Result<Imported> {
    import_from(Source::new(Data::File(path.as_ref().to_owned()), options), options)
}

/// Makes an instance from a file, or from a table, a graph or an array in memory. All pass through the same checks.
pub fn import_from(source: Source, options: &ImportOptions) -> Result<Imported> {
    let (mut options, mut notes) = (options.clone(), Notes::default());
    options.matrix |= matches!(source, Source::Matrix(_));
    options.straight |= matches!(source, Source::Straight(_));
    options.check()?;
    let (path, instance) = match source {
        Source::Array(array) => {
            return trips::of_array(array, &options, &mut notes).and_then(|instance| finish(instance, &options, notes));
        }
        Source::Graph(graph) => {
            let (path, draft) = (graph.edges.name.clone(), formats::of_graph(*graph, &options, &mut notes));
            let instance = draft.and_then(|draft| of_streets(draft, &path, &options, &mut notes));
            (path, instance)
        }
        Source::Streets(data) | Source::Matrix(data) | Source::Straight(data) => {
            let path = options.path_of(data);
            let instance = read(&path, &options, &mut notes);
            (path, instance)
        }
    };
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let instance = updated!(Instance {
        name: name.split('.').next().map(str::to_owned),
        ..instance.map_err(|error| error.in_file(&path))?
    });
    // A fault in the costs, the standards or the number of sites is not one of the file.
    let is_of_a_setting = |error: &Error| matches!(error.place(), Some(Place::Setting(_)));
    finish(instance, &options, notes)
        .map_err(|error| if is_of_a_setting(&error) { error } else { error.in_file(&path) })
}

/// Adds the servers, the costs and the standards, and gives the account.
fn finish(mut instance: Instance, options: &ImportOptions, mut notes: Notes) -> Result<Imported> {
    checks::speeds::check(&instance, &mut notes);
    if let Some(zones) = notes.zones.take() {
        notes.account.line("Zones", zones.account);
        (instance.zone_columns, instance.zones) = (zones.columns, zones.rows);
    }
    let is_zoned = options.needs_trips_of_zones() && instance.has_streets();
    let trips = is_zoned.then(|| ZoneTrips::of(&instance, &mut notes)).transpose()?;
    let trip_matrix = trips.as_ref().filter(|_| options.trip_matrix).map(|trips| trips.in_minutes(&instance));
    let whole = trips.filter(|_| options.keeps_zones_whole()).map(|trips| trips.instance(&instance, &mut notes));
    // The account and the preview are of the streets, even where the instance keeps only a table of trips along them.
    let streets = whole.map(|whole| std::mem::replace(&mut instance, whole));
    let backdrop = options.backdrop.as_ref().map(|file| file.read(&instance)).transpose()?;
    notes.warnings.extend(backdrop.iter().flat_map(Backdrop::warnings).cloned());
    let account = std::mem::take(&mut notes.account);
    account.check_named(&options.columns)?;
    let idle = options.idle_settings(|setting, column| account.has_heeded(setting, column));
    notes.warnings.extend(account.warnings().into_iter().chain(idle));
    // One file may be read twice, for the demand and for the sites.
    let mut told = HashSet::new();
    notes.warnings.retain(|warning| told.insert(warning.to_string()));
    let mut imported = assembly::finish(instance, options, notes)?;
    if options.strict && !imported.warnings.is_empty() {
        let fault = format!("the import gave {}:", count(imported.warnings.len(), "warning"));
        let fault =
            imported.typed_warnings.into_iter().fold(fault.into(), |all: Message, one| message![all, "\n  - ", one]);
        return Err(Error::typed(Setting::Strict, fault, "deal with each, or import without it"));
    }
    let mapped = streets.as_ref().unwrap_or(&imported.instance);
    imported.typed_summary = summary::with_account(mapped, imported.typed_summary, &account);
    imported.summary = imported.typed_summary.to_string();
    let preview = options.preview.then(|| preview::page(&imported, mapped, &account, backdrop.as_ref()));
    Ok(Imported { preview, trip_matrix, ..imported })
}

/// Everything but the servers, the costs and the standards.
fn read(path: &Path, options: &ImportOptions, notes: &mut Notes) -> Result<Instance> {
    let input = Input::open(path, options)?;
    if let Some(instance) = trips::read(&input, options, notes)? {
        return Ok(instance);
    }
    match formats::read(input, options, notes)? {
        Content::Whole(instance) => {
            Ok(updated!(Instance { facilities: options.most_facilities().unwrap_or(instance.facilities), ..*instance }))
        }
        Content::Network(draft) => of_streets(draft, path, options, notes),
    }
}

/// Pairs a network's opposite arcs, keeps its largest connected piece, and puts demand and candidates on it.
fn of_streets(mut draft: Draft, path: &Path, options: &ImportOptions, notes: &mut Notes) -> Result<Instance> {
    let facilities = options.required_facilities()?;
    coordinates::settle(&mut draft, path, options, notes)?;
    lengths::settle(&mut draft, options, notes)?;
    direction::settle(&mut draft, options, notes);
    if let Some(tolerance) = options.snap {
        joining::join_ends(&mut draft, tolerance, notes)?;
    }
    let dropped = connectivity::keep_largest(&mut draft, options.snap, notes)?;
    coordinates::check(&draft, options.nodes.as_deref().unwrap_or(path), notes);
    demand::settle(&mut draft, &dropped, options, notes)?;
    let candidates = candidates::choose(&mut draft, facilities, &dropped, options, notes)?;
    notes.account.dropped = dropped.streets.into_iter().map(|street| street.shape).collect();
    assembly::instance(draft, facilities, candidates, options, notes)
}
