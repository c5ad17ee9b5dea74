//! The instance file: a problem as people write it.

use std::collections::HashMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::board::{AssignmentRule, Group, Minimize, Period};
use super::candidate::Candidate;
use super::id::NodeId;
use super::open_hours::OpenHours;
use super::places::{DrawnStreet, Matrix, Straight};
use super::vocabulary::Words;
use super::zones::{ZoneShares, ZoneValue};
use crate::error::{Error, Result};
use crate::files::json::{self, object, objects, optional_object, optional_whole, whole};
use crate::files::text;

/// The newest version of the instance format.
pub const FORMAT: u32 = 3;
/// The `crs` of an instance whose coordinates are longitude and latitude.
pub const DEGREES: &str = "EPSG:4326";
/// Along a meridian, on a sphere of the Earth's mean radius.
pub const METRES_PER_DEGREE: f64 = 111_195.0;

/// A network, its demand, and what is to be placed on it. [`Problem::new`](crate::problem::Problem::new) checks it.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Instance {
    /// The version of the file that it was read from. It is written in its [oldest](Self::oldest_format).
    #[serde(default = "first_format", deserialize_with = "whole")]
    pub format: u32,
    /// A title for reports.
    #[serde(default)]
    pub name: Option<String>,
    /// Free text, such as where the instance came from.
    #[serde(default)]
    pub description: Option<String>,
    /// Whom to credit for the map.
    #[serde(default)]
    pub attribution: Option<String>,
    /// The coordinate system. `EPSG:4326` means longitude and latitude; anything else is drawn as a plane.
    #[serde(default)]
    pub crs: Option<String>,
    /// The units of its numbers.
    #[serde(default)]
    pub units: Option<Units>,
    /// What reports call the currency, the sites, the servers and the customers.
    #[serde(default, deserialize_with = "object")]
    pub words: Words,
    /// The hours for which the sites are open, by which reports tell money per day or per year.
    #[serde(default, deserialize_with = "optional_object")]
    pub open_hours: Option<OpenHours>,
    /// How many sites open (`p`); with `min_facilities`, the most that may.
    #[serde(deserialize_with = "whole")]
    pub facilities: u32,
    /// The fewest sites that may open. Default: `facilities`.
    #[serde(default, deserialize_with = "optional_whole")]
    pub min_facilities: Option<u32>,
    /// How many servers they share (`C`); with a `server_cost`, the most they may have, if there is a limit.
    #[serde(default, deserialize_with = "optional_whole")]
    pub servers: Option<u32>,
    /// Customers that one busy server finishes per unit of time (`mu`). Without it there are no queues.
    #[serde(default)]
    pub service_rate: Option<f64>,
    /// The standard deviation of a service time over its mean. Default: 1, which is the M/M/c queue.
    /// With any other, waiting is by the Allen-Cunneen approximation.
    #[serde(default)]
    pub service_cv: Option<f64>,
    /// The longest mean time in the system, service included, that a facility may have.
    #[serde(default)]
    pub max_wait: Option<f64>,
    /// A standard for the time in the queue, which every facility must meet.
    #[serde(default, deserialize_with = "optional_object")]
    pub service_level: Option<ServiceLevel>,
    /// The longest travel time of any customer, unless there is a `far_cost`.
    #[serde(default)]
    pub max_trip: Option<f64>,
    /// The worth of a unit of one customer's time. Default: 1.
    #[serde(default)]
    pub time_cost: Option<f64>,
    /// The cost of an open site per unit of time, unless the candidate has its own. Default: 0.
    #[serde(default)]
    pub site_cost: Option<f64>,
    /// The cost of a server per unit of time. Default: 0.
    #[serde(default)]
    pub server_cost: Option<f64>,
    /// The cost of each trip that is longer than `max_trip`. Default: such trips are forbidden.
    #[serde(default)]
    pub far_cost: Option<f64>,
    /// The most that the open sites and the servers may cost together, per unit of time. Default: no limit.
    #[serde(default)]
    pub budget: Option<f64>,
    /// What the best plan has least of. Default: cost.
    #[serde(default)]
    pub minimize: Minimize,
    /// Who decides which site a customer uses. Default: everybody goes to the closest.
    #[serde(default)]
    pub assignment: AssignmentRule,
    /// How demand varies over a day or a week. The servers are then chosen for each shift. Default: steady demand.
    #[serde(default, deserialize_with = "objects")]
    pub periods: Vec<Period>,
    /// The time after which the periods repeat, with the time when the sites are closed: 168 for a week in hours. No
    /// proof depends on it. It tells how many open hours a cost per week or year is spread over.
    #[serde(default)]
    pub cycle: Option<f64>,
    /// Rules on how many of some sites open.
    #[serde(default, deserialize_with = "objects")]
    pub groups: Vec<Group>,
    /// Length travelled per unit of time.
    #[serde(default = "unit_speed")]
    pub speed: f64,
    /// Coordinates or demand for some of the nodes. Edges imply the rest.
    #[serde(default, deserialize_with = "objects")]
    pub nodes: Vec<Node>,
    /// The streets; none if there is a `matrix`, or trips are `straight`.
    #[serde(default, deserialize_with = "objects")]
    pub edges: Vec<Edge>,
    /// A table of distances, in place of streets.
    #[serde(default, deserialize_with = "optional_object")]
    pub matrix: Option<Matrix>,
    /// Straight lines between the nodes, in place of streets.
    #[serde(default, deserialize_with = "optional_object")]
    pub straight: Option<Straight>,
    /// Where facilities may open. Of two equally close sites, customers use the one listed first.
    pub candidates: Vec<Candidate>,
    /// The names of the columns of `zones`. The first holds their ids.
    #[serde(default)]
    pub zone_columns: Vec<String>,
    /// The places that customers live in, as the rows of a table. Reports group the customers by its columns.
    #[serde(default)]
    pub zones: Vec<Vec<ZoneValue>>,
    /// Streets that maps draw behind an instance that has none of its own. No trip uses them.
    #[serde(default, deserialize_with = "objects")]
    pub basemap: Vec<DrawnStreet>,
}

/// At every facility, this share of the customers queue no longer than this.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ServiceLevel {
    /// Between 0 and 1.
    pub share: f64,
    /// A time, without the service itself.
    pub within: f64,
}

impl ServiceLevel {
    /// `share` of the customers, as a fraction, are to queue no longer than `within`.
    pub fn new(share: f64, within: f64) -> Self {
        Self { share, within }
    }
}

/// The units that an instance's numbers are in. They change how results are shown, and no result.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Units {
    /// Such as `m` or `km`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length: Option<String>,
    /// With `h`, rates are shown per hour and times in minutes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<String>,
}

/// A junction with coordinates or demand of its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Node {
    /// Its id, as edges and candidates use it.
    pub id: NodeId,
    /// Easting or longitude, for maps and straight lines.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x: Option<f64>,
    /// Northing or latitude, for maps and straight lines.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y: Option<f64>,
    /// Customers who appear at the node per unit of time.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub demand: f64,
    /// The zones that those customers live in.
    #[serde(default, skip_serializing_if = "ZoneShares::is_empty")]
    pub zones: ZoneShares,
    /// The area that the node stands for, for maps only. Each ring of points `[x, y]` is around a part of it, or around a hole.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outline: Vec<Vec<[f64; 2]>>,
}

/// A street between two nodes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Edge {
    /// One end; the start, if it is one-way.
    pub from: NodeId,
    /// The other end.
    pub to: NodeId,
    /// Its length (`l`).
    pub length: f64,
    /// The time to travel it, either way, in place of `length / speed`. All edges have one, or none has.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// Customers who appear along the whole of it per unit of time, evenly spread.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub demand: f64,
    /// Whether travel runs only from `from` to `to`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub oneway: bool,
    /// The points `[x, y]` that it passes between its ends, for maps only.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bends: Vec<[f64; 2]>,
    /// The street's name, for messages and maps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The zones that its customers live in.
    #[serde(default, skip_serializing_if = "ZoneShares::is_empty")]
    pub zones: ZoneShares,
}

impl Instance {
    /// An instance without queues. Set `servers` and `service_rate` to add them.
    pub fn new(facilities: u32, edges: Vec<Edge>, candidates: Vec<Candidate>) -> Self {
        Self {
            format: first_format(),
            name: None,
            description: None,
            attribution: None,
            crs: None,
            units: None,
            words: Words::default(),
            open_hours: None,
            zone_columns: Vec::new(),
            zones: Vec::new(),
            basemap: Vec::new(),
            facilities,
            servers: None,
            service_rate: None,
            max_wait: None,
            min_facilities: None,
            service_cv: None,
            service_level: None,
            max_trip: None,
            time_cost: None,
            site_cost: None,
            server_cost: None,
            far_cost: None,
            budget: None,
            minimize: Minimize::Cost,
            assignment: AssignmentRule::Closest,
            periods: Vec::new(),
            cycle: None,
            groups: Vec::new(),
            matrix: None,
            straight: None,
            speed: unit_speed(),
            nodes: Vec::new(),
            edges,
            candidates,
        }
    }

    /// Reads an instance file, in UTF-8 or UTF-16.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_json(&text::read(path)?).map_err(|error| error.in_file(path))
    }

    /// Parses the text of an instance file.
    pub fn from_json(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Streets {
            #[expect(dead_code, reason = "only its presence is checked")]
            edges: serde::de::IgnoredAny,
        }
        super::sizes::check_sizes_in(text)?;
        let instance: Self = json::parse_versioned(text, FORMAT)?;
        if instance.has_streets() && instance.edges.is_empty() && json::parse::<Streets>(text).is_err() {
            return Err(Error::input("", "the key \"edges\" is missing", "add it, or matrix or straight in its place"));
        }
        Ok(instance)
    }

    /// The text of an instance file.
    pub fn to_json(&self) -> String {
        json::to_lines(self)
    }

    /// Whether trips follow `edges`, and not a matrix or straight lines.
    pub fn has_streets(&self) -> bool {
        self.matrix.is_none() && self.straight.is_none()
    }

    #[doc(hidden)]
    pub fn is_in_hours(&self) -> bool {
        self.units.as_ref().is_some_and(|units| units.time.as_deref() == Some("h"))
    }

    /// Its edges, without the ways between a street and a site or a point of demand beside it. An import adds
    /// those as dead ends without a name, to a node with an id such as `site-3`.
    #[doc(hidden)]
    pub fn streets(&self) -> impl Iterator<Item = &Edge> {
        let mut ends: HashMap<&NodeId, usize> = HashMap::new();
        let all_ends = self.edges.iter().flat_map(|edge| [&edge.from, &edge.to]);
        all_ends.filter(|end| end.row_of_a_file().is_some()).for_each(|end| *ends.entry(end).or_default() += 1);
        self.edges.iter().filter(move |edge| edge.name.is_some() || edge.demand > 0.0 || ends.get(&edge.to) != Some(&1))
    }

    /// Whether some of its nodes stand for areas, so that a trip from one is the mean of many.
    #[doc(hidden)]
    pub fn has_areas(&self) -> bool {
        self.nodes.iter().any(|node| !node.outline.is_empty())
    }

    #[doc(hidden)]
    pub fn has_edge_times(&self) -> bool {
        self.edges.iter().any(|edge| edge.time.is_some())
    }

    /// Multiplies the demand of every node and edge by `factor`.
    pub fn scale_demand(&mut self, factor: f64) {
        self.nodes.iter_mut().for_each(|node| node.demand *= factor);
        self.edges.iter_mut().for_each(|edge| edge.demand *= factor);
    }

    /// Whether the sites close at the end of a period. If the cycle has closed time and no period says where, it
    /// follows the last.
    #[doc(hidden)]
    pub fn closes_after(&self, period: usize) -> bool {
        let has_closed_time =
            || self.cycle > Some(self.periods.iter().map(|period| period.length * (1.0 + 1e-9)).sum());
        self.periods[period].closes
            || period + 1 == self.periods.len() && has_closed_time() && self.periods.iter().all(|period| !period.closes)
    }

    /// Customers per unit of time over all nodes and edges, in a period whose factor is 1.
    pub fn total_demand(&self) -> f64 {
        self.nodes
            .iter()
            .map(|node| node.demand)
            .chain(self.edges.iter().map(|edge| edge.demand))
            .fold(0.0, |sum, rate| sum + rate)
    }
}

impl Node {
    /// A node with no coordinates and no demand.
    pub fn new(id: impl Into<NodeId>) -> Self {
        Self { id: id.into(), x: None, y: None, demand: 0.0, zones: ZoneShares::default(), outline: Vec::new() }
    }

    /// What the user calls it: its zone, or else its id unless an import made that up.
    #[doc(hidden)]
    pub fn label(&self) -> Option<&str> {
        let own = self.id.row_of_a_file().is_none().then_some(self.id.as_str());
        self.zones.0.first().map(|zone| zone.0.as_str()).or(own)
    }
}

impl Edge {
    /// A two-way street.
    pub fn new(from: impl Into<NodeId>, to: impl Into<NodeId>, length: f64, demand: f64) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            length,
            time: None,
            demand,
            oneway: false,
            bends: Vec::new(),
            zones: ZoneShares::default(),
            name: None,
        }
    }
}

fn first_format() -> u32 {
    1
}

fn unit_speed() -> f64 {
    1.0
}

fn is_zero(rate: &f64) -> bool {
    *rate == 0.0
}
