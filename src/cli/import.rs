//! `queueloc import`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::backdrop::BackdropArgs;
use super::question::{self, QuestionArgs, checked};
use super::{Exit, output, progress, search};
use crate::import::{
    Candidates, Columns, Hours, ImportOptions, LengthUnit, OpenPer, Profile, RoadSpeeds, Speed, import,
};
use crate::message::Setting;
use crate::{Error, OutputFile, Result};

const AFTER_HELP: &str = "\
Streets, sites and demand may be in GeoJSON (also as a sequence), a shapefile, a GeoPackage, KML or KMZ, Esri JSON, \
CSV, XLSX or ODS. Streets may also be in OpenStreetMap PBF or XML, Overpass JSON, GraphML, GMNS or TNTP, and demand in \
a GeoTIFF grid. The format is recognised from the content, which may be compressed with gzip or bzip2. A shapefile may \
be zipped.

The instance's unit of time is the hour.";

#[derive(clap::Args)]
#[command(allow_negative_numbers = true, after_help = AFTER_HELP)]
pub struct Args {
    /// The streets, a table of trips (--matrix), points (--straight), or a benchmark such as TSPLIB's or OR-Library's
    pub(super) file: PathBuf,
    /// Write the instance here instead of to standard output
    #[arg(short, long, value_name = "INSTANCE")]
    output: Option<PathBuf>,
    /// Draw the network, what was dropped, and where each point was put
    #[arg(long, value_name = "FILE.html")]
    preview: Option<PathBuf>,
    /// Write the mean trip along the streets from each row of --demand to each site. Without -o, only this is written
    #[arg(long, value_name = "FILE.csv")]
    trip_matrix: Option<PathBuf>,
    /// Make every warning an error, and write nothing
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    service: Service,
    #[command(flatten)]
    question: QuestionArgs,
    #[command(flatten)]
    places: Places,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    network: Network,
    #[command(flatten)]
    trips: Trips,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    columns: ColumnArgs,
    #[command(flatten)]
    backdrop: BackdropArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Service")]
struct Service {
    /// Sites to open: exactly this many, or the best number in a range such as 1..25
    #[arg(long, value_name = "P", value_parser = checked(Setting::Facilities))]
    facilities: Option<String>,
    /// Servers to share; with --server-cost, a ceiling that may be left out. Without either there are no queues
    #[arg(long, value_name = "C")]
    servers: Option<u32>,
    /// Instead, as many servers as are busy this share of the time
    #[arg(long, alias = "utilisation", value_name = "SHARE", value_parser = search::share, conflicts_with = "servers")]
    utilization: Option<f64>,
    /// The most servers at any one site, unless the file of candidates gives it a limit of its own
    #[arg(long, value_name = "N")]
    max_servers: Option<u32>,
    /// Customers that one server finishes in an hour
    #[arg(long, value_name = "MU")]
    service_rate: Option<f64>,
    /// Instead, the mean time of one service, such as 10min
    #[arg(long, value_name = "TIME", conflicts_with = "service_rate")]
    service_time: Option<Hours>,
    /// The longest mean time at any facility, service included, such as 30min
    #[arg(long, value_name = "TIME")]
    max_wait: Option<Hours>,
    /// Travel speed, such as 30km/h or 20mph [default: 30km/h, or 5km/h on foot]
    #[arg(long)]
    speed: Option<Speed>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Demand and candidates")]
struct Places {
    /// Customers in all, per hour or as 300000/year: spread by length, or scaling the demand that is given
    #[arg(long, value_name = "RATE", value_parser = total_demand)]
    total_demand: Option<String>,
    /// Where the customers are: weighted points, population polygons, or a GeoTIFF grid
    #[arg(long, visible_alias = "demand", value_name = "FILE")]
    demand_points: Option<PathBuf>,
    /// Every node, a number of well-spread junctions, or a file of node ids, points or buildings [default: 50, or 5 for each site]
    #[arg(long, value_name = "all|N|FILE")]
    candidates: Option<PathBuf>,
    /// Rows of the file of candidates that have the same value in this column, such as an address, are one site
    #[arg(long, value_name = "COLUMN")]
    merge_sites: Option<String>,
    /// What the costs in the file of candidates are for: hour, day, week, month or year [default: as the column's
    /// name says, such as cost_per_day]
    #[arg(long, value_name = "PERIOD")]
    cost_period: Option<String>,
    /// The furthest that a point may be from a street [default: 1000]
    #[arg(long, value_name = "METRES", value_parser = metres)]
    max_distance: Option<f64>,
    /// Leave out rows that have no position, or are too far from a street
    #[arg(long)]
    skip_unplaced: bool,
    /// Do not count the way from a point to its street in a trip
    #[arg(long)]
    ignore_access: bool,
    /// The columns of the demand to keep for "solve --by" [default: all that have no other use]
    #[arg(long, value_name = "NAMES|all|none")]
    keep_columns: Option<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Rules, on the columns of the file of candidates")]
struct Rules {
    /// At most this many of today's sites close; the column "existing" marks them
    #[arg(long, value_name = "N")]
    max_closures: Option<u32>,
    /// At most this many of the other sites open
    #[arg(long, value_name = "N")]
    max_openings: Option<u32>,
    /// Sites to open for each value of a column: district=1.. keeps one in each district, and building=..1 picks at most one size of each
    #[arg(long, value_name = "COLUMN=RANGE", value_delimiter = ',')]
    open_per: Vec<OpenPer>,
    /// The column that marks today's sites [default: existing]
    #[arg(long, value_name = "NAME")]
    existing_column: Option<String>,
    /// The column with the most customers that each site can take in an hour
    #[arg(long, value_name = "NAME")]
    capacity_column: Option<String>,
    /// The column with each site's own mean time of service, such as 20min
    #[arg(long, value_name = "NAME")]
    service_time_column: Option<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Network")]
struct Network {
    /// Which ways of an OpenStreetMap or GMNS file to use [default for OpenStreetMap: drive]
    #[arg(long, value_parser = ["drive", "walk"])]
    profile: Option<String>,
    /// Make every street two-way
    #[arg(long)]
    ignore_oneway: bool,
    /// Each row of an edge list, or line of GeoJSON, goes in one direction only
    #[arg(long)]
    directed: bool,
    /// Join line ends that come this close
    #[arg(long, value_name = "METRES", value_parser = metres)]
    snap: Option<f64>,
    /// The node file of an edge list or a TNTP network
    #[arg(long, value_name = "FILE")]
    nodes: Option<PathBuf>,
    /// A TNTP trips file, whose origins become the demand
    #[arg(long, value_name = "FILE")]
    trips: Option<PathBuf>,
    /// The coordinate system, such as EPSG:3857, or "planar" [default: as the file says or shows]
    #[arg(long)]
    crs: Option<String>,
    /// m, km, ft or mi [default: as the file says or shows]
    #[arg(long, value_name = "UNIT")]
    length_unit: Option<LengthUnit>,
    /// The unit of a column or a matrix of times: s, min or h [default: as its name says]
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<String>,
    /// Drive each street at its maxspeed, or as is usual for its class; or say for some, as residential=25km/h
    #[arg(long, value_name = "CLASS=SPEED,...", num_args = 0..=1, default_missing_value = "")]
    road_speeds: Option<RoadSpeeds>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Trips without streets")]
struct Trips {
    /// FILE is a table of trips from origins to sites, with a row for each pair or for each origin
    #[arg(long)]
    matrix: bool,
    /// Its rows are the sites, and its columns the origins
    #[arg(long)]
    transpose: bool,
    /// FILE is points of demand, and trips are straight lines
    #[arg(long)]
    straight: bool,
    /// Round straight lines down to a multiple of this
    #[arg(long, value_name = "LENGTH")]
    step: Option<f64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Layers and coordinate systems")]
struct Files {
    /// The layer or sheet of FILE, if it has several
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// The same for the file of candidates
    #[arg(long, value_name = "NAME")]
    candidates_layer: Option<String>,
    /// The same for the file of demand, or the number of a grid's band
    #[arg(long, value_name = "NAME")]
    demand_layer: Option<String>,
    /// The coordinate system of the file of candidates [default: as it says or shows]
    #[arg(long, value_name = "CRS")]
    candidates_crs: Option<String>,
    /// The same for the file of demand
    #[arg(long, value_name = "CRS")]
    demand_crs: Option<String>,
    /// Read a download that says that it was cut short
    #[arg(long)]
    allow_incomplete: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Columns and properties with unusual names")]
struct ColumnArgs {
    /// An edge's first node
    #[arg(long, value_name = "NAME")]
    from_column: Option<String>,
    /// Its second node
    #[arg(long, value_name = "NAME")]
    to_column: Option<String>,
    /// Its length
    #[arg(long, value_name = "NAME")]
    length_column: Option<String>,
    /// Its demand, or a node's
    #[arg(long, value_name = "NAME")]
    demand_column: Option<String>,
    /// Whether it is one-way
    #[arg(long, value_name = "NAME")]
    oneway_column: Option<String>,
    /// A node's id
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,
    /// Easting or longitude
    #[arg(long, value_name = "NAME")]
    x_column: Option<String>,
    /// Northing or latitude
    #[arg(long, value_name = "NAME")]
    y_column: Option<String>,
    /// The demand of a point or a polygon
    #[arg(long, value_name = "NAME")]
    weight_column: Option<String>,
    /// A site's cost, in the file of candidates; "none" to leave such a column out
    #[arg(long, value_name = "NAME")]
    cost_column: Option<String>,
    /// A site's name; "none" to leave the sites without names
    #[arg(long, value_name = "NAME")]
    name_column: Option<String>,
    /// Whether a site must open; "none" to let every site close
    #[arg(long, value_name = "NAME")]
    required_column: Option<String>,
    /// A street's speed
    #[arg(long, value_name = "NAME")]
    speed_column: Option<String>,
    /// The time to travel a street, or to make a trip
    #[arg(long, value_name = "NAME")]
    time_column: Option<String>,
    /// The level, or the node, at the start and at the end of a line, as F_ELEV,T_ELEV; "none" to join all lines that share a vertex
    #[arg(long, value_name = "NAMES")]
    level_columns: Option<String>,
}

pub fn run(args: &Args) -> Result<Exit> {
    let options = args.options()?;
    let sites = if let Some(Candidates::File(path)) = &options.candidates { Some(path) } else { None };
    let named =
        [Some(&args.file), sites, options.nodes.as_ref(), options.trips.as_ref(), options.demand_points.as_ref()];
    let mut inputs: Vec<&Path> = named
        .into_iter()
        .flatten()
        .map(PathBuf::as_path)
        .chain(args.question.file())
        .chain(args.backdrop.path())
        .collect();
    let outputs = [&args.output, &args.preview, &args.trip_matrix];
    output::distinct_files(outputs, &inputs)?;
    let imported = progress::while_busy("importing", || import(&args.file, &options))?;
    inputs.extend(imported.companions.iter().map(PathBuf::as_path));
    let [file, preview, matrix] = output::distinct_files(outputs, &inputs)?;
    if file.is_none() && args.wants_an_instance() && preview.as_ref().is_some_and(OutputFile::is_standard_output) {
        return Err(Error::input("--preview", "standard output is to hold the instance", "give that a file with -o"));
    }
    if args.wants_an_instance() {
        output::write_or_print(file.as_ref(), imported.instance.to_json())?;
    }
    matrix.iter().zip(&imported.trip_matrix).try_for_each(|(file, trips)| file.write(crate::trips_to_csv(trips)))?;
    preview.iter().zip(&imported.preview).try_for_each(|(file, page)| file.write(page))?;
    // Standard output holds the instance if there is no file for it.
    if file.is_some() {
        output::print(&imported.summary)?;
    } else {
        let _ = std::io::stderr().write_all(imported.summary.as_bytes());
    }
    question::warn(&imported.warnings);
    Ok(Exit::Success)
}

impl Args {
    fn wants_an_instance(&self) -> bool {
        self.output.is_some() || self.trip_matrix.is_none()
    }

    pub(super) fn options(&self) -> Result<ImportOptions> {
        let (Self { service, places, rules, network, trips, files, .. }, mut options) =
            (self, ImportOptions::default());
        options.question = self.question.with(service.facilities.as_deref(), None)?;
        (options.servers, options.utilization) = (service.servers, service.utilization);
        // No trip depends on how many sites open.
        options.facilities = (!self.wants_an_instance()).then_some(1);
        (options.max_servers, options.trip_matrix) = (service.max_servers, self.trip_matrix.is_some());
        options.merge_sites.clone_from(&places.merge_sites);
        options.cost_period.clone_from(&places.cost_period);
        options.service_rate = service.service_rate.or(service.service_time.map(|time| time.0.recip()));
        (options.max_wait, options.speed) = (service.max_wait, service.speed);
        places.total_demand.iter().try_for_each(|total| options.set_total_demand(total))?;
        options.max_distance = places.max_distance;
        options.demand_points.clone_from(&places.demand_points);
        options.candidates = places.candidates.clone().map(|source| match source.to_str() {
            Some("all") => Candidates::All,
            text => text.and_then(|text| text.parse().ok()).map_or(Candidates::File(source), Candidates::Spread),
        });
        options.profile =
            network.profile.as_deref().map(|name| if name == "walk" { Profile::Walk } else { Profile::Drive });
        (options.ignore_oneway, options.directed, options.snap) =
            (network.ignore_oneway, network.directed, network.snap);
        (options.nodes, options.trips) = (network.nodes.clone(), network.trips.clone());
        (options.crs, options.length_unit) = (network.crs.clone(), network.length_unit);
        options.layer.clone_from(&files.layer);
        options.candidates_layer.clone_from(&files.candidates_layer);
        options.demand_layer.clone_from(&files.demand_layer);
        options.candidates_crs.clone_from(&files.candidates_crs);
        options.demand_crs.clone_from(&files.demand_crs);
        options.allow_incomplete = files.allow_incomplete;
        options.skip_unplaced = places.skip_unplaced;
        options.ignore_access = places.ignore_access;
        options.keep_columns.clone_from(&places.keep_columns);
        options.time_unit.clone_from(&network.time_unit);
        options.matrix = trips.matrix;
        options.transpose = trips.transpose;
        options.straight = trips.straight;
        options.step = trips.step;
        options.road_speeds.clone_from(&network.road_speeds);
        (options.preview, options.strict) = (self.preview.is_some(), self.strict);
        (options.columns, options.csv) = (self.columns.names(), self.question.csv());
        options.backdrop = self.backdrop.file(self.question.csv());
        (options.max_closures, options.max_openings) = (rules.max_closures, rules.max_openings);
        options.open_per.clone_from(&rules.open_per);
        options.columns.existing.clone_from(&rules.existing_column);
        options.columns.capacity.clone_from(&rules.capacity_column);
        options.columns.service_time.clone_from(&rules.service_time_column);
        Ok(options)
    }
}

impl ColumnArgs {
    fn names(&self) -> Columns {
        let mut names = Columns::default();
        (names.from, names.to, names.id) = (self.from_column.clone(), self.to_column.clone(), self.id_column.clone());
        (names.length, names.demand, names.oneway) =
            (self.length_column.clone(), self.demand_column.clone(), self.oneway_column.clone());
        (names.x, names.y, names.weight) = (self.x_column.clone(), self.y_column.clone(), self.weight_column.clone());
        names.cost.clone_from(&self.cost_column);
        names.name.clone_from(&self.name_column);
        names.required.clone_from(&self.required_column);
        names.speed.clone_from(&self.speed_column);
        names.time.clone_from(&self.time_column);
        names.levels.clone_from(&self.level_columns);
        names
    }
}

fn total_demand(text: &str) -> Result<String> {
    ImportOptions::default().set_total_demand(text).map(|()| text.to_owned())
}

/// A distance in metres, from a bare number of them or from text such as `10ft`.
pub fn metres(text: &str) -> std::result::Result<f64, String> {
    let (digits, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = if unit.is_empty() { Ok(LengthUnit::Metre) } else { unit.parse() };
    digits
        .trim()
        .parse::<f64>()
        .ok()
        .zip(unit.ok())
        .map(|(value, unit)| value * unit.metres())
        .ok_or_else(|| "give a distance, such as 2 or 2m or 10ft".into())
}
