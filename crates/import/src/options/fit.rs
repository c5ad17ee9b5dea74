//! Which settings go together, and which apply to each kind of source. One that would be ignored is a misunderstanding:
//! an error if it could never apply to such a source, and a warning if it made no difference to this one.

use queueloc_core::error::{Error, Result};
use queueloc_core::message::Setting::{self, *};
use queueloc_core::message::{Message, message};

use super::{Candidates, ImportOptions};

/// What the main input has turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Osm,
    Graph,
    Tntp,
    /// A p-median problem of OR-Library.
    OrLibrary,
    /// A layer of lines, which are joined where they meet.
    Lines,
    /// A table that names the two ends of each street.
    EdgeList,
    Matrix,
    /// A matrix in memory.
    Array,
    Points,
    Tsplib,
    /// A facility location problem of OR-Library or of Holmberg.
    Warehouses,
    /// A capacitated p-median problem.
    Medians,
}

impl Kind {
    fn has_streets(self) -> bool {
        !matches!(self, Self::Matrix | Self::Array | Self::Points | Self::Tsplib | Self::Warehouses | Self::Medians)
    }

    fn in_words(self) -> &'static str {
        match self {
            Self::Osm => "OpenStreetMap files",
            Self::Graph => "GraphML files or graphs",
            Self::Tntp => "TNTP files",
            Self::OrLibrary => "OR-Library files",
            Self::Warehouses => "OR-Library's or Holmberg's files",
            Self::Medians => "capacitated p-median files",
            Self::Lines => "a layer of lines",
            Self::EdgeList => "a table of edges",
            Self::Matrix | Self::Array => "this table of trips",
            Self::Points => "these points and straight lines",
            Self::Tsplib => "TSPLIB files",
        }
    }
}

/// The settings that can apply to a source and still make no difference, each with the reason. Whatever uses one of
/// them says so to the account.
const MAY_BE_IDLE: [(Setting, &str); 16] = [
    (Profile, "no column of the streets says who may use them"),
    (IgnoreOneway, "no street is one-way"),
    (Directed, "the directions are settled without it"),
    (Snap, "no loose ends are that close"),
    (Speed, "every street has a speed or a time of its own"),
    (RoadSpeeds, "every street has a speed of its own"),
    (Crs, "there are no coordinates for it"),
    (CandidatesCrs, "the sites have no positions"),
    (DemandCrs, "the demand has no positions"),
    (LengthUnit, "the lengths are measured on the map"),
    (MaxDistance, "no row is placed by its position"),
    (IgnoreAccess, "no row is placed by its position"),
    (SkipUnplaced, "every site and all the demand was placed"),
    (AllowIncomplete, "no file says that it was cut short"),
    (Encoding, "no file needs a code page"),
    (KeepColumns, "the demand does not come from a file of demand or a table of streets"),
];

const OF_STREETS: &[Setting] = &[
    IgnoreOneway,
    Directed,
    Snap,
    Nodes,
    Trips,
    OnewayColumn,
    SpeedColumn,
    RoadSpeeds,
    MaxDistance,
    IgnoreAccess,
    LevelColumns,
    MergeSites,
    TripMatrix,
];
const OF_PAIRS: &[Setting] = &[FromColumn, ToColumn, LengthColumn, TimeColumn];

/// The first setting of each pair contradicts the second.
const CONTRADICTIONS: [(Setting, Setting); 3] = [(Straight, Matrix), (Step, Matrix), (Transpose, Straight)];

/// Each of these is about a file that one of the others must give.
const NEEDS: [(&[Setting], Setting); 2] = [
    (
        &[
            CandidatesLayer,
            CandidatesCrs,
            RequiredColumn,
            ExistingColumn,
            CapacityColumn,
            ServiceTimeColumn,
            MaxClosures,
            MaxOpenings,
            OpenPer,
            MergeSites,
        ],
        Setting::Candidates,
    ),
    (&[DemandLayer, DemandCrs, TripMatrix], DemandPoints),
];

impl ImportOptions {
    /// The settings that are given and do not apply to every file. Candidates count if they are not all.
    fn given(&self) -> Vec<Setting> {
        let settings = [
            (Matrix, self.matrix),
            (Transpose, self.transpose),
            (Straight, self.straight),
            (Step, self.step.is_some()),
            (Profile, self.profile.is_some()),
            (IgnoreOneway, self.ignore_oneway),
            (Directed, self.directed),
            (Snap, self.snap.is_some()),
            (Nodes, self.nodes.is_some()),
            (Trips, self.trips.is_some()),
            (Crs, self.crs.is_some()),
            (LengthUnit, self.length_unit.is_some()),
            (TimeUnit, self.time_unit.is_some()),
            (Speed, self.speed.is_some()),
            (RoadSpeeds, self.road_speeds.is_some()),
            (TotalDemand, self.total_demand.is_some()),
            (DemandPoints, self.demand_points.is_some()),
            (Setting::Candidates, self.candidates.as_ref().is_some_and(|chosen| *chosen != Candidates::All)),
            (MaxDistance, self.max_distance.is_some()),
            (SkipUnplaced, self.skip_unplaced),
            (IgnoreAccess, self.ignore_access),
            (AllowIncomplete, self.allow_incomplete),
            (Layer, self.layer.is_some()),
            (CandidatesLayer, self.candidates_layer.is_some()),
            (CandidatesCrs, self.candidates_crs.is_some()),
            (DemandLayer, self.demand_layer.is_some()),
            (DemandCrs, self.demand_crs.is_some()),
            (MaxClosures, self.max_closures.is_some()),
            (MaxOpenings, self.max_openings.is_some()),
            (OpenPer, !self.open_per.is_empty()),
            (MergeSites, self.merge_sites.is_some()),
            (TripMatrix, self.trip_matrix),
        ];
        let settings = settings.into_iter().filter(|&(_, is_given)| is_given).map(|(setting, _)| setting);
        settings.chain(self.named_columns().map(|(setting, _)| setting)).collect()
    }

    fn named_columns(&self) -> impl Iterator<Item = (Setting, &str)> {
        let columns = &self.columns;
        let named = [
            (FromColumn, &columns.from),
            (ToColumn, &columns.to),
            (LengthColumn, &columns.length),
            (TimeColumn, &columns.time),
            (SpeedColumn, &columns.speed),
            (OnewayColumn, &columns.oneway),
            (DemandColumn, &columns.demand),
            (WeightColumn, &columns.weight),
            (IdColumn, &columns.id),
            (XColumn, &columns.x),
            (YColumn, &columns.y),
            (NameColumn, &columns.name),
            (RequiredColumn, &columns.required),
            (LevelColumns, &columns.levels),
            (ExistingColumn, &columns.existing),
            (CapacityColumn, &columns.capacity),
            (ServiceTimeColumn, &columns.service_time),
        ];
        named.into_iter().filter_map(|(setting, name)| Some((setting, name.as_deref()?)))
    }

    /// A warning for each setting that was given and made no difference. `has_heeded` says whether one did, given the
    /// column that it names.
    pub(crate) fn idle_settings(&self, has_heeded: impl Fn(Setting, Option<&str>) -> bool) -> Vec<Message> {
        let mut given = self.given();
        given.extend(self.csv.encoding.as_ref().map(|_| Encoding));
        given.extend(self.keep_columns.as_ref().map(|_| KeepColumns));
        let switches = MAY_BE_IDLE.into_iter().filter(|(setting, _)| given.contains(setting));
        let decimal = self.csv.decimal.map(|_| (Decimal, "no number is written as text with a decimal mark"));
        let switches = switches.chain(decimal).map(|(setting, why)| (setting, None, why));
        let columns =
            self.named_columns().map(|(setting, name)| (setting, Some(name), "nothing is read from that column"));
        let idle = switches.chain(columns).filter(|&(setting, column, _)| !has_heeded(setting, column));
        idle.map(|(setting, _, why)| message![setting, format!(" had no effect, because {why}")]).collect()
    }

    pub(super) fn check_together(&self) -> Result<()> {
        let given = self.given();
        refuse_pairs(&given, CONTRADICTIONS)?;
        if self.backdrop.is_some() && !self.preview {
            let mend = message!["give ", Preview, " too, or give the backdrop with the report of a solve"];
            return Err(Error::typed(Backdrop, "an import draws it only in its preview", mend));
        }

        for ((dependants, needed), is_there) in
            NEEDS.into_iter().zip([self.file_of_sites().is_some(), self.demand_points.is_some()])
        {
            if let Some(&setting) = dependants.iter().find(|setting| given.contains(setting) && !is_there) {
                return Err(Error::typed(setting, "there is no file for it", message!["give one with ", needed]));
            }
        }
        Ok(())
    }

    /// Whether a setting can apply to a kind of source.
    fn applies(&self, setting: Setting, kind: Kind) -> bool {
        use Kind::{EdgeList, Graph, Lines, OrLibrary, Osm, Tntp};
        let has_sites = self.file_of_sites().is_some();
        let has_files = has_sites || self.demand_points.is_some();
        if kind.has_streets() {
            return match setting {
                Transpose | Step | Matrix | Straight => false,
                NameColumn => has_sites,
                SkipUnplaced | IgnoreAccess => has_files,
                Nodes => matches!(kind, EdgeList | Tntp),
                Trips => kind == Tntp,
                Layer => matches!(kind, Lines | EdgeList),
                Directed => matches!(kind, Lines | EdgeList | Tntp),
                FromColumn | ToColumn => kind == EdgeList,
                LevelColumns => kind == Lines,
                LengthColumn | DemandColumn | OnewayColumn | SpeedColumn => matches!(kind, Graph | Lines | EdgeList),
                TimeColumn | TimeUnit | Crs | LengthUnit => !matches!(kind, Osm | OrLibrary),
                RoadSpeeds => !matches!(kind, Tntp | OrLibrary),
                XColumn | YColumn => has_files || matches!(kind, Graph | EdgeList | Tntp),
                Setting::Candidates | TotalDemand | DemandPoints | Speed | Snap => kind != OrLibrary,
                _ => true,
            };
        }
        match (kind, setting) {
            (Kind::Warehouses, _) => setting == Matrix,
            (Kind::Medians, _) => [Straight, Step].contains(&setting),
            (Kind::Tsplib, _) => [Straight, Step].contains(&setting) || setting == Setting::Candidates && !has_sites,
            _ if OF_STREETS.contains(&setting) => false,
            (_, NameColumn) => has_sites,
            (Kind::Points, _) => ![TimeUnit, DemandPoints].contains(&setting) && !OF_PAIRS.contains(&setting),
            (_, Setting::Candidates) => has_sites,
            (_, Crs | IdColumn | XColumn | YColumn | SkipUnplaced) => has_files,
            (_, Straight | Step) => false,
            (Kind::Array, DemandColumn | WeightColumn) => self.demand_points.is_some(),
            (Kind::Array, _) => setting != Layer && !OF_PAIRS.contains(&setting),
            _ => true,
        }
    }

    pub(crate) fn check_apply_to(&self, kind: Kind) -> Result<()> {
        let given = self.given();
        if let Some(&setting) = given.iter().find(|&&setting| !self.applies(setting, kind)) {
            let has_files = self.file_of_sites().is_some() || self.demand_points.is_some();
            let (what, mend) = match (kind.has_streets(), setting) {
                (true, Transpose) => ("streets", message!["leave it out, or give ", Matrix.on()]),
                (true, Step) => ("streets", message!["leave it out, or give ", Straight.on()]),
                (true, NameColumn | SkipUnplaced | IgnoreAccess) => {
                    ("streets with no file of places", "leave it out".into())
                }
                (true, Crs) if has_files => {
                    (kind.in_words(), message!["give the points' system with ", CandidatesCrs, " or ", DemandCrs])
                }
                (_, Setting::Candidates) if matches!(kind, Kind::Matrix | Kind::Array) => {
                    ("a table of trips as a number", "give a file of sites, or leave it out".into())
                }
                _ => (kind.in_words(), "leave it out".into()),
            };
            return Err(Error::typed(setting, format!("it does not apply to {what}"), mend));
        }
        if kind.has_streets() {
            return Ok(());
        }
        // Trips are times or lengths, and the demand has one column.
        let of_lengths = [LengthColumn, LengthUnit, Speed];
        let pairs = [TimeColumn, TimeUnit].into_iter().flat_map(|time| of_lengths.map(|length| (length, time)));
        refuse_pairs(&given, pairs.chain([(DemandColumn, WeightColumn)]))
    }
}

fn refuse_pairs(given: &[Setting], pairs: impl IntoIterator<Item = (Setting, Setting)>) -> Result<()> {
    match pairs.into_iter().find(|(one, other)| given.contains(one) && given.contains(other)) {
        Some((one, other)) => Err(Error::typed(one, message!["it contradicts ", other], "leave out one of the two")),
        None => Ok(()),
    }
}
