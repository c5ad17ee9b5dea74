//! The settings of an import.

mod backdrop_file;
mod fit;
mod open_per;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use backdrop_file::BackdropFile;
pub(super) use fit::Kind;
pub use open_per::OpenPer;
use queueloc_core::error::{Error, Result};
use queueloc_core::files::CsvOptions;
use queueloc_core::message::{Setting, message};
use queueloc_core::question::{Amount, Period, Question, rate};
use queueloc_core::words::{number, quoted};

use super::{Data, Table};
use super::{Hours, LengthUnit, RoadSpeeds, Speed};

/// How to read a network, and what to place on it. Rates are per hour.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// Which ways of an OpenStreetMap or GMNS file to use. Default: driving for the first, and all for the second.
    pub profile: Option<Profile>,
    /// Make every street two-way.
    pub ignore_oneway: bool,
    /// Each row of an edge list, or line of GeoJSON, is an arc in one direction.
    pub directed: bool,
    /// Join line ends that are within this many metres, or units of a network without a known unit.
    pub snap: Option<f64>,
    /// The node file of an edge list or a TNTP network.
    pub nodes: Option<PathBuf>,
    /// A TNTP trips file, whose origins become demand.
    pub trips: Option<PathBuf>,
    /// The coordinate system: `EPSG:` and a code, a PROJ string, or `planar`. Default: as the file says or shows.
    pub crs: Option<String>,
    /// The unit of the file's lengths, or of planar coordinates. Default: as the file says or shows.
    pub length_unit: Option<LengthUnit>,
    /// Names of columns or properties, where they are not the usual ones.
    pub columns: Columns,
    /// For every CSV file.
    pub csv: CsvOptions,
    /// Scales the demand to this; without any, it is spread by length.
    pub total_demand: Option<f64>,
    /// Weighted points, as CSV or GeoJSON, to use as the demand.
    pub demand_points: Option<PathBuf>,
    /// Default: five for each facility, and at least 50.
    pub candidates: Option<Candidates>,
    /// The furthest that a point may be from a street. Default: 1 km, or a tenth of the width of a network without a known unit.
    pub max_distance: Option<f64>,
    /// How many sites open. Only an OR-Library file has a default. Prefer [`question`](Self::question), which also takes
    /// a range.
    pub facilities: Option<u32>,
    /// How many servers they share. Without this, `utilization` or a server cost there are no queues. Prefer
    /// [`question`](Self::question), which can also put a cost on them.
    pub servers: Option<u32>,
    /// Take the fewest servers that are busy no more than this share of the time.
    pub utilization: Option<f64>,
    /// Customers that one server finishes in an hour.
    pub service_rate: Option<f64>,
    /// The longest mean time at a facility, service included.
    pub max_wait: Option<Hours>,
    /// Default: 30 km/h, or 5 km/h on foot, or 1 where the unit of length is not known.
    pub speed: Option<Speed>,
    /// A range of sites, costs and standards. Its numbers of sites and servers replace those above.
    pub question: Question,
    /// What period the column of sites' costs is for: `hour`, `day`, `week`, `month` or `year`. Default: as its name says.
    pub cost_period: Option<String>,
    /// The layer or sheet of the main file. Default: the only one that could serve.
    pub layer: Option<String>,
    /// The same for the file of candidates.
    pub candidates_layer: Option<String>,
    /// The same for the file of demand.
    pub demand_layer: Option<String>,
    /// The coordinate system of the file of candidates. Default: as it says or shows.
    pub candidates_crs: Option<String>,
    /// The same for the file of demand.
    pub demand_crs: Option<String>,
    /// Read a download that says that it was cut short.
    pub allow_incomplete: bool,
    /// Leave out rows that have no position or are too far from a street, instead of stopping.
    pub skip_unplaced: bool,
    /// Do not count the way from a point to its street in a trip.
    pub ignore_access: bool,
    /// The unit of a column or a matrix of times: `s`, `min` or `h`. Default: as its name says.
    pub time_unit: Option<String>,
    /// The main file is a table of trips from origins to sites.
    pub matrix: bool,
    /// Its rows are the sites, and its columns the origins.
    pub transpose: bool,
    /// The main file is points, and trips are straight lines.
    pub straight: bool,
    /// Straight lines are rounded down to a multiple of this, in metres if the unit is known. Default: a metre.
    pub step: Option<f64>,
    /// Give each street its own driving speed. Default: one speed for all.
    pub road_speeds: Option<RoadSpeeds>,
    /// Draw the network and the placing of points, as [`Imported::preview`](super::Imported::preview).
    pub preview: bool,
    /// Files that are not on the disk. Where a path is a key of this, these bytes are read in its place.
    pub in_memory: HashMap<PathBuf, Vec<u8>>,
    /// Make every warning an error, so that a script stops where a person would have had to look.
    pub strict: bool,
    /// The most of today's sites that may close. The file of sites marks them in its column `existing`.
    pub max_closures: Option<u32>,
    /// The most of the other sites that may open.
    pub max_openings: Option<u32>,
    /// How many sites open for each value of some columns of the file of sites, such as one in each district.
    pub open_per: Vec<OpenPer>,
    /// The columns of the demand to keep as the instance's zones: names with commas between them, `all` or `none`. By default,
    /// all that the import has no other use for are kept, from a file of demand or from streets with a column of demand.
    pub keep_columns: Option<String>,
    /// Boundaries and names to draw behind the map of the `preview`.
    pub backdrop: Option<BackdropFile>,
    /// The column of the file of sites in which the rows of one site have the same value, such as its address. Default: each
    /// row is a site.
    pub merge_sites: Option<String>,
    /// The most servers at any site that the file of sites gives no limit of its own.
    pub max_servers: Option<u32>,
    /// Work out the mean trip along the streets from each row of the file of demand to each site, as
    /// [`Imported::trip_matrix`](super::Imported::trip_matrix).
    pub trip_matrix: bool,
    /// What `total_demand` is for, if it is not an hour.
    pub(crate) demand_period: Option<Period>,
    /// The tables that were given in place of files, by their names.
    pub(crate) tables: HashMap<PathBuf, Arc<Table>>,
}

/// How customers travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// On roads open to cars, keeping to one-way streets.
    Drive,
    /// On ways open to pedestrians, in both directions.
    Walk,
}

/// Where facilities may open.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Candidates {
    /// At every node.
    All,
    /// At this many well-spread junctions, favouring demand.
    Spread(usize),
    /// At the node ids or points in a CSV or GeoJSON file.
    File(PathBuf),
}

/// Names of columns or properties, in any letter case.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Columns {
    /// An edge's first node.
    pub from: Option<String>,
    /// Its second node.
    pub to: Option<String>,
    /// Its length.
    pub length: Option<String>,
    /// Its demand, or a node's.
    pub demand: Option<String>,
    /// Whether it is one-way.
    pub oneway: Option<String>,
    /// A node's id, in a node file or a file of candidates.
    pub id: Option<String>,
    /// Easting or longitude.
    pub x: Option<String>,
    /// Northing or latitude.
    pub y: Option<String>,
    /// A demand point's weight.
    pub weight: Option<String>,
    /// A site's cost, in the file of candidates; or `none`, to leave such a column out.
    pub cost: Option<String>,
    /// A site's name.
    pub name: Option<String>,
    /// Whether a site must open.
    pub required: Option<String>,
    /// A street's speed.
    pub speed: Option<String>,
    /// The time to travel a street, or to make a trip.
    pub time: Option<String>,
    /// The levels, or the ids of the nodes, at the start and at the end of a line, with a comma between the two names; or
    /// one level for the whole line; or `none`.
    pub levels: Option<String>,
    /// Whether a site is open today, for the limits on closures and openings.
    pub existing: Option<String>,
    /// The most customers that a site can take in an hour. No column is read for this unless it is named.
    pub capacity: Option<String>,
    /// A site's own mean time of service. No column is read for this unless it is named.
    pub service_time: Option<String>,
}

impl ImportOptions {
    /// Takes the candidates from a file or a table.
    pub fn set_sites(&mut self, sites: Data) {
        self.candidates = Some(Candidates::File(self.path_of(sites)));
    }

    /// Takes the demand from a file or a table.
    pub fn set_demand(&mut self, demand: Data) {
        self.demand_points = Some(self.path_of(demand));
    }

    /// Scales the demand to a total such as `140`, which is per hour, or `300000/year`, which is spread over the hours
    /// that the sites are open.
    pub fn set_total_demand(&mut self, text: &str) -> Result<()> {
        let Amount { value, unit } = rate(text)?;
        (self.total_demand, self.demand_period) = (Some(value), unit);
        Ok(())
    }

    /// The path under which the import finds `data`.
    pub(crate) fn path_of(&mut self, data: Data) -> PathBuf {
        match data {
            Data::File(path) => path,
            Data::Table(table) => {
                let mut path = table.name.clone();
                // Two tables may have been given one name.
                while self.tables.contains_key(&path) {
                    path.as_mut_os_string().push("+");
                }
                self.tables.insert(path.clone(), Arc::new(table));
                path
            }
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let amounts = [
            (Setting::Snap, self.snap),
            (Setting::Step, self.step),
            (Setting::TotalDemand, self.total_demand),
            (Setting::MaxDistance, self.max_distance),
            (Setting::ServiceRate, self.service_rate),
            (Setting::MaxServers, self.max_servers.map(f64::from)),
        ];
        if let Some((setting, Some(value))) =
            amounts.into_iter().find(|(_, value)| value.is_some_and(|value| !(1e-30..=1e30).contains(&value)))
        {
            return Err(Error::typed(setting, format!("it cannot be {}", number(value)), "give a positive number"));
        }
        if self.utilization.is_some_and(|share| !(share > 0.0 && share < 1.0)) {
            return Err(Error::typed(Setting::Utilization, "it is not a share", "give a number between 0 and 1"));
        }
        self.stated_time_unit()?;
        self.check_together()?;
        self.check_cost_column()?;
        self.check_queues()
    }

    fn check_cost_column(&self) -> Result<()> {
        self.stated_cost_period()?;
        let given = [(Setting::CostColumn, &self.columns.cost), (Setting::CostPeriod, &self.cost_period)];
        let is_wanted =
            |value: &Option<String>| value.as_deref().is_some_and(|text| !text.eq_ignore_ascii_case("none"));
        let Some((setting, _)) = given.into_iter().find(|(_, value)| is_wanted(value)) else { return Ok(()) };
        if self.file_of_sites().is_none() {
            return Err(Error::typed(
                setting,
                "there is no file of sites",
                message!["give one with ", Setting::Candidates],
            ));
        }
        if self.question.lifts(Setting::SiteCost) {
            let fault = message![Setting::SiteCost.with_text("none"), " lifts every site's cost"];
            return Err(Error::typed(setting, fault, "leave out one of the two"));
        }
        Ok(())
    }

    fn check_queues(&self) -> Result<()> {
        let question = &self.question;
        let has_number = self.servers.is_some() || self.utilization.is_some() || question.gives(Setting::Servers);
        let of_queues = [
            (Setting::MaxWait, self.max_wait.is_some()),
            (Setting::MaxServers, self.max_servers.is_some()),
            (Setting::ServiceLevel, question.gives(Setting::ServiceLevel)),
            (Setting::ServiceTimeColumn, self.columns.service_time.is_some()),
            (Setting::ServiceCv, question.gives(Setting::ServiceCv)),
        ];
        match (has_number || question.prices_servers(), self.service_rate.is_some()) {
            (true, true) => Ok(()),
            (true, false) => Err(Error::typed(
                Setting::ServiceRate,
                "the servers have no rate",
                message!["give it, or ", Setting::ServiceTime],
            )),
            (false, true) => Err(Error::typed(
                Setting::Servers,
                "there is a service rate but no servers",
                message!["give it, or ", Setting::Utilization, ", or a ", Setting::ServerCost, " above 0"],
            )),
            (false, false) => of_queues.into_iter().find(|&(_, is_given)| is_given).map_or(Ok(()), |(setting, _)| {
                let mend = message!["give ", Setting::Servers, " and ", Setting::ServiceRate, " too"];
                Err(Error::typed(setting, "there are no queues", mend))
            }),
        }
    }

    pub(super) fn stated_cost_period(&self) -> Result<Option<Period>> {
        let read = |name: &str| {
            Period::named(name).ok_or_else(|| {
                let fault = format!("{} is not a period", quoted(name));
                Error::typed(Setting::CostPeriod, fault, "give hour, day, week, month or year")
            })
        };
        self.cost_period.as_deref().map(read).transpose()
    }

    pub(super) fn stated_time_unit(&self) -> Result<Option<Period>> {
        let Some(name) = &self.time_unit else { return Ok(None) };
        let unit = Period::named(name).filter(|&unit| unit <= Period::Hour);
        let fault = || format!("{} is not a unit for a trip", quoted(name));
        unit.map(Some).ok_or_else(|| Error::typed(Setting::TimeUnit, fault(), "give s, min or h"))
    }

    pub(super) fn file_of_sites(&self) -> Option<&Path> {
        if let Some(Candidates::File(path)) = &self.candidates { Some(path) } else { None }
    }

    /// Whether each row of a file of demand beside streets goes to one site as a whole.
    pub(super) fn keeps_zones_whole(&self) -> bool {
        self.demand_points.is_some() && self.question.plans_the_assignment()
    }

    /// Whether the trips of each row of that file are needed.
    pub(super) fn needs_trips_of_zones(&self) -> bool {
        self.trip_matrix || self.keeps_zones_whole()
    }

    /// Whether there is a limit on how many sites close, or on how many new ones open.
    pub(super) fn limits_changes(&self) -> bool {
        self.max_closures.or(self.max_openings).is_some()
    }

    /// Whether the sites' costs could be part of what is asked.
    pub(super) fn asks_about_costs(&self) -> bool {
        let costs = [
            Setting::SiteCost,
            Setting::ServerCost,
            Setting::TimeCost,
            Setting::FarCost,
            Setting::OpenHours,
            Setting::Budget,
        ];
        self.question.has_range() || self.cost_period.is_some() || costs.iter().any(|&cost| self.question.gives(cost))
    }

    pub(super) fn most_facilities(&self) -> Option<u32> {
        self.question.facilities().map(|range| *range.end()).or(self.facilities)
    }

    pub(super) fn required_facilities(&self) -> Result<u32> {
        self.most_facilities().ok_or_else(|| {
            Error::typed("", "the file does not say how many sites open", message!["give ", Setting::Facilities])
        })
    }
}
