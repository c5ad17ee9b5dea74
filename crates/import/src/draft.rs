//! A network on its way from a file to an instance.

use std::collections::HashMap;
use std::path::PathBuf;

use queueloc_core::message::Message;
use queueloc_core::question::Period;

use super::account::Account;
use super::space::{Point, Space};
use super::zones::{RowWeights, ZoneShape, Zones};
use super::{LengthUnit, Rows};

pub(super) const OSM_ATTRIBUTION: &str = "© OpenStreetMap contributors, ODbL";

#[derive(Default)]
pub(super) struct Draft {
    pub junctions: Vec<Junction>,
    pub links: Vec<Link>,
    index: HashMap<String, usize>,
    /// The coordinate system, as the file names it.
    pub crs: Option<String>,
    /// What the positions are, once that is settled.
    pub space: Space,
    /// The unit of the links' lengths, if it is known. Once they are settled, it can only be metres.
    pub unit: Option<LengthUnit>,
    /// Whether the file gave any demand.
    pub has_demand: bool,
    /// Whether the file gives each street once, so that no two links can be the same street.
    pub lists_streets_once: bool,
    pub attribution: Option<String>,
}

#[derive(Clone, Default)]
pub(super) struct Junction {
    pub id: String,
    pub position: Option<Point>,
    pub demand: f64,
    pub demand_rows: RowWeights,
    /// A traffic zone: trips start there, but may not pass through.
    pub is_zone: bool,
    /// Whether the import gave it its id, so that no id in a user's file can mean it.
    pub is_made_up: bool,
    /// A site or a point of demand beside the streets. Its one link ends at it.
    pub is_off_street: bool,
}

#[derive(Clone, Default)]
pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    /// Not a number until it is known.
    pub length: f64,
    pub demand: f64,
    pub demand_rows: RowWeights,
    pub oneway: bool,
    /// In its unit of length per hour, if it has a speed of its own.
    pub speed: Option<f64>,
    /// Whether it cannot be entered from beside it, as a motorway or a tunnel cannot.
    pub lacks_frontage: bool,
    /// The bends between its ends.
    pub bends: Vec<Point>,
    pub name: Option<String>,
    /// Links cut from one line of the file share this, and divide its demand and any given length by their drawn lengths.
    pub line: Option<usize>,
    /// Where it is in the file.
    pub place: String,
}

impl Junction {
    /// Adds the demand of one row of the file of demand.
    pub fn add_demand(&mut self, row: usize, demand: f64) {
        self.demand += demand;
        self.demand_rows.add(row, demand);
    }

    /// Whether it is where trips can pass.
    pub fn is_on_a_street(&self) -> bool {
        !self.is_zone && !self.is_off_street
    }
}

impl Link {
    pub fn new(from: usize, to: usize, place: String) -> Self {
        Self { from, to, length: f64::NAN, place, ..Self::default() }
    }

    pub fn reverse(&mut self) {
        std::mem::swap(&mut self.from, &mut self.to);
        self.bends.reverse();
    }
}

impl Draft {
    /// The junction with this id, added if it is new.
    pub fn junction(&mut self, id: &str) -> usize {
        self.find(id).unwrap_or_else(|| {
            self.index.insert(id.to_owned(), self.junctions.len());
            self.junctions.push(Junction { id: id.to_owned(), ..Junction::default() });
            self.junctions.len() - 1
        })
    }

    pub fn find(&self, id: &str) -> Option<usize> {
        self.index.get(id).copied()
    }

    /// The junction that a user's file means by this id.
    pub fn find_given(&self, id: &str) -> Option<usize> {
        self.find(id).filter(|&junction| !self.junctions[junction].is_made_up)
    }

    /// A new junction off the streets, with a way of this length and speed between it and `foot`.
    pub fn beside(&mut self, foot: usize, id: &str, position: Option<Point>, length: f64, speed: Option<f64>) -> usize {
        let junction = self.new_junction(id, position);
        (self.junctions[junction].is_made_up, self.junctions[junction].is_off_street) = (true, true);
        self.links.push(Link { length, speed, ..Link::new(foot, junction, String::new()) });
        junction
    }

    /// False for the way out of a zone, and for the way to a place beside the streets.
    pub fn is_street(&self, link: &Link) -> bool {
        !self.junctions[link.from].is_zone && !self.junctions[link.to].is_off_street
    }

    /// A new junction, whose id is `wanted` if that is free.
    pub fn new_junction(&mut self, wanted: &str, position: Option<Point>) -> usize {
        let mut id = wanted.to_owned();
        while self.find(&id).is_some() {
            id.push('+');
        }
        let junction = self.junction(&id);
        self.junctions[junction].position = position;
        junction
    }

    /// A link's points from end to end; none if an end has no position.
    pub fn shape(&self, link: &Link) -> Option<Vec<Point>> {
        let [from, to] = [link.from, link.to].map(|end| self.junctions[end].position);
        Some([from?].into_iter().chain(link.bends.iter().copied()).chain([to?]).collect())
    }

    /// Gives a link the bends of `line`, which may run either way, and its ends any positions they lack.
    pub fn follow(&mut self, link: &mut Link, mut line: Vec<Point>) {
        let (Some(&first), Some(&last)) = (line.first(), line.last()) else { return };
        let miss = |end: usize, point: Point| {
            self.junctions[end].position.map_or(0.0, |at| (at[0] - point[0]).hypot(at[1] - point[1]))
        };
        if miss(link.from, last) + miss(link.to, first) < miss(link.from, first) + miss(link.to, last) {
            line.reverse();
        }
        self.junctions[link.from].position.get_or_insert(line[0]);
        self.junctions[link.to].position.get_or_insert(line[line.len() - 1]);
        link.bends = line.get(1..line.len() - 1).unwrap_or_default().to_vec();
    }

    pub fn points_mut(&mut self) -> impl Iterator<Item = &mut Point> {
        self.junctions
            .iter_mut()
            .flat_map(|junction| &mut junction.position)
            .chain(self.links.iter_mut().flat_map(|link| &mut link.bends))
    }

    /// How many link ends each junction has, without the ways to places beside it.
    pub fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.junctions.len()];
        let links = self.links.iter().filter(|link| !self.junctions[link.to].is_off_street);
        links.flat_map(|link| [link.from, link.to]).for_each(|end| degrees[end] += 1);
        degrees
    }

    pub fn total_length(&self) -> f64 {
        self.links.iter().map(|link| link.length).sum()
    }

    pub fn total_demand(&self) -> f64 {
        self.links.iter().map(|link| link.demand).chain(self.junctions.iter().map(|junction| junction.demand)).sum()
    }

    /// Keeps the junctions that pass `keep`, and the links between them.
    pub fn retain_junctions(&mut self, keep: &[bool]) {
        let mut count = 0;
        let next = |&is_kept: &bool| {
            count += usize::from(is_kept);
            count.wrapping_sub(1)
        };
        let numbers: Vec<usize> = keep.iter().map(next).collect();
        self.links.retain(|link| keep[link.from] && keep[link.to]);
        self.links.iter_mut().for_each(|link| (link.from, link.to) = (numbers[link.from], numbers[link.to]));
        self.junctions = std::mem::take(&mut self.junctions)
            .into_iter()
            .zip(keep)
            .filter(|(_, is_kept)| **is_kept)
            .map(|(junction, _)| junction)
            .collect();
        self.index = self.junctions.iter().enumerate().map(|(i, junction)| (junction.id.clone(), i)).collect();
    }
}

/// What the user is told at the end.
#[derive(Default)]
pub(super) struct Notes {
    /// How the file was read.
    pub remarks: Vec<Message>,
    pub warnings: Vec<Message>,
    pub companions: Vec<PathBuf>,
    pub account: Account,
    /// The layers or sheets that the last file to have any offered to choose from.
    pub layers: Vec<String>,
    pub rows: Rows,
    /// The rows of the file that gives the demand, if any of its columns are kept.
    pub zones: Option<Zones>,
    /// The shapes of those rows by their numbers, if the zones are kept whole.
    pub zone_shapes: HashMap<usize, ZoneShape>,
    /// The period of the candidates' own costs, until they are converted to the instance's unit.
    pub cost_period: Option<Period>,
    /// The rules on the file of sites, until it is known which of its rows are candidates.
    pub rules: Vec<Rule>,
}

/// A rule on some rows of a file of sites, such as those of one district.
pub(super) struct Rule {
    pub name: String,
    pub ids: Vec<String>,
    pub limit: Limit,
}

pub(super) enum Limit {
    /// The fewest and the most that open.
    Open(Option<u32>, Option<u32>),
    MostClosed(u32),
}

impl Notes {
    pub fn remark(&mut self, remark: impl Into<Message>) {
        self.remarks.push(remark.into());
    }

    pub fn warn(&mut self, warning: impl Into<Message>) {
        self.warnings.push(warning.into());
    }
}
