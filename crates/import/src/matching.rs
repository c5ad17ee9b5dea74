//! Which of an instance's candidates each row of a file of sites is.
//!
//! An import gives a candidate its row's name, and puts it at the node that the row gives, or at or near its
//! position. So a row is found again by its node, by its name, or else as the candidate nearest to it.

use std::collections::{HashMap, HashSet};

use queueloc_core::error::{Error, Result};
use queueloc_core::files::sheet::Sheet;
use queueloc_core::message::{Setting, message};
use queueloc_core::plan::as_read;
use queueloc_core::problem::{Candidate, DEGREES, Problem};
use queueloc_core::words::{count, number, quoted, significant, suggestion};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::draft::Notes;
use super::place_file::{PlaceFile, middle};
use super::placing::{REACH_IN_METRES, REACH_ON_A_PLANE};
use super::site_columns::NAMES;
use super::space::{Point, Projection, Space, is_on_earth};

/// The candidate of each row. A row that matches none is an error if it `matters` or names a node. Any other may be
/// one that the import left out.
pub(super) fn candidates<'a>(
    places: &PlaceFile,
    matters: &[bool],
    problem: &'a Problem,
    notes: &mut Notes,
) -> Result<Vec<Option<&'a Candidate>>> {
    let (sheet, all) = (&places.sheet, &problem.instance().candidates);
    let by_node: HashMap<&str, usize> = all.iter().map(|site| site.node.as_str()).zip(0..).collect();
    let mut by_label: HashMap<String, Vec<usize>> = HashMap::new();
    for (i, site) in all.iter().enumerate() {
        let labels: HashSet<String> =
            site.aliases.iter().map(String::as_str).chain([label(site)]).map(as_read).collect();
        labels.into_iter().for_each(|label| by_label.entry(label).or_default().push(i));
    }
    let has_names = all.iter().any(|site| site.name.is_some());
    let names = names_column(sheet, all)?;
    let atlas = Atlas::new(places, problem)?;

    let (mut found, mut taken, mut distances) = (Vec::new(), HashSet::new(), Vec::new());
    let mut find = |row: usize, taken: &HashSet<usize>| {
        let node = places.nodes[row].as_ref();
        let name = names.map(|column| sheet.cell(row, column)).filter(|name| !name.is_empty());
        let namesakes = name.and_then(|name| by_label.get(&as_read(name))).map(Vec::as_slice);
        let unknown = |word: &str| unknown(places, row, word, all);
        Ok(match (node, namesakes, name) {
            (Some(id), ..) if places.shapes[row].is_none() || by_node.contains_key(id.as_str()) => {
                match (by_node.get(id.as_str()), by_label.get(&as_read(id)).map(Vec::as_slice)) {
                    (Some(&site), _) | (None, Some(&[site])) => site,
                    (None, Some(_)) => {
                        let fault = format!("several candidates are called {}", quoted(id));
                        return Err(sheet.fault(row, None, fault, "give its id in a column node, or its position"));
                    }
                    (None, None) => return Err(unknown(id)),
                }
            }
            // On streets, a site's own id may be some junction's by chance, so only a name is taken on trust.
            (_, Some(&[site]), _) if all[site].name.is_some() || !problem.instance().has_streets() => site,
            (_, None, Some(name)) if has_names => return Err(unknown(name)),
            _ => {
                let nowhere = || sheet.fault(row, None, "the row has no position", "fill it in, or remove the row");
                let point = places.shapes[row].as_ref().and_then(middle).ok_or_else(nowhere)?;
                let among = namesakes.filter(|_| has_names);
                let (site, distance) = atlas.nearest(point, among, taken).ok_or_else(|| {
                    let fault = format!("no candidate is at or near ({}, {})", number(point[0]), number(point[1]));
                    sheet.fault(
                        row,
                        None,
                        fault,
                        "correct or remove the row, or give the candidate's id in a column node",
                    )
                })?;
                distances.push(distance);
                site
            }
        })
    };
    for (row, &matters) in matters.iter().enumerate() {
        let site = find(row, &taken);
        let site = if matters || places.nodes[row].is_some() { Some(site?) } else { site.ok() };
        taken.extend(site);
        found.push(site.map(|site| &all[site]));
    }
    let unmatched = found.iter().filter(|site| site.is_none()).count();
    if unmatched > 0 {
        notes.warn(format!(
            "the sites file has {} for which there is no candidate, and no site today",
            count(unmatched, "row")
        ));
    }
    // Among candidates at one spot, even an exact position is only a guess.
    let is_doubtful = |&furthest: &f64| furthest > 0.0 || atlas.has_shared_spots();
    if let Some(furthest) = distances.iter().copied().reduce(f64::max).filter(is_doubtful) {
        let (rows, unit) = (count(distances.len(), "row"), if atlas.space == Space::Degrees { " m" } else { "" });
        notes.warn(format!(
            "the sites file has {rows} matched to the nearest candidate, at most {}{unit} away",
            significant(furthest, 3)
        ));
    }
    Ok(found)
}

fn label(candidate: &Candidate) -> &str {
    candidate.name.as_deref().unwrap_or(candidate.node.as_str())
}

/// The import may have been told to take the names from any column, so it is the one that has most of them.
fn names_column(sheet: &Sheet, candidates: &[Candidate]) -> Result<Option<usize>> {
    let known: HashSet<String> = candidates.iter().filter_map(|site| site.name.as_deref()).map(as_read).collect();
    let matches = |&column: &usize| {
        (0..sheet.len())
            .map(|row| as_read(sheet.cell(row, column)))
            .filter(|name| known.contains(name))
            .collect::<HashSet<_>>()
            .len()
    };
    let usual = sheet.column(&NAMES)?;
    // A column of numbers, such as the staff, may hold a few of the sites' own ids by chance.
    let least = usual.as_ref().map_or(0, matches).max(known.len().min(sheet.len()).saturating_sub(1));
    Ok((0..sheet.header.len()).rev().max_by_key(matches).filter(|best| matches(best) > least).or(usual))
}

fn unknown(places: &PlaceFile, row: usize, word: &str, candidates: &[Candidate]) -> Error {
    let known = candidates.iter().flat_map(|site| [label(site), site.node.as_str()]);
    let mend = suggestion(word, known).map_or_else(
        || message!["remove the row, or import the instance with this file as its ", Setting::Candidates],
        Into::into,
    );
    places.sheet.fault(row, None, format!("{} is not a candidate", quoted(word)), mend)
}

/// The candidates that have coordinates.
struct Atlas {
    tree: RTree<GeomWithData<Point, (usize, Point)>>,
    space: Space,
    projection: Option<Projection>,
    /// How much shorter a unit of x is than a unit of y.
    squeeze: f64,
    reach: f64,
}

impl Atlas {
    fn new(places: &PlaceFile, problem: &Problem) -> Result<Self> {
        let instance = problem.instance();
        let positions: HashMap<_, Point> =
            instance.nodes.iter().filter_map(|node| Some((&node.id, [node.x?, node.y?]))).collect();
        let sites =
            instance.candidates.iter().enumerate().filter_map(|(i, site)| Some((i, *positions.get(&site.node)?)));
        let sites: Vec<(usize, Point)> = sites.filter(|site| is_moderate(site.1)).collect();
        let (space, squeeze, reach) = if instance.crs.as_deref() == Some(DEGREES) {
            (Space::Degrees, sites.first().map_or(1.0, |site| site.1[1].to_radians().cos()), REACH_IN_METRES)
        } else {
            let span = |axis: usize| {
                let values = || positions.values().map(|point| point[axis]);
                values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
            };
            (Space::Planar, 1.0, REACH_ON_A_PLANE * span(0).hypot(span(1)))
        };
        let projection =
            places.crs.as_deref().filter(|_| space == Space::Degrees).map(Projection::named).transpose()?;
        let entries = sites.into_iter().map(|site| GeomWithData::new([site.1[0] * squeeze, site.1[1]], site));
        Ok(Self { tree: RTree::bulk_load(entries.collect()), space, projection, squeeze, reach })
    }

    fn has_shared_spots(&self) -> bool {
        self.tree.iter().map(|entry| entry.data.1.map(f64::to_bits)).collect::<HashSet<_>>().len() < self.tree.size()
    }

    /// The nearest candidate within reach, and how far it is. Of several at one spot, it is the first that is not taken.
    fn nearest(&self, point: Point, among: Option<&[usize]>, taken: &HashSet<usize>) -> Option<(usize, f64)> {
        let point = self.projection.as_ref().map_or(Some(point), |projection| projection.to_degrees(point));
        let point = point.filter(|&point| is_moderate(point) && (self.space == Space::Planar || is_on_earth(point)))?;
        let by_distance = self.tree.nearest_neighbor_iter([point[0] * self.squeeze, point[1]]).map(|entry| entry.data);
        let mut sites = by_distance.filter(|site| among.is_none_or(|among| among.contains(&site.0))).peekable();
        let spot = sites.peek()?.1;
        let site = sites
            .take_while(|site| site.1 == spot)
            .map(|site| site.0)
            .min_by_key(|site| (taken.contains(site), *site))?;
        Some((site, self.space.length(&[point, spot]))).filter(|found| found.1 <= self.reach)
    }
}

/// Whether squared distances to a point stay finite.
fn is_moderate(point: Point) -> bool {
    point.iter().all(|value| value.abs() < 1e100)
}
