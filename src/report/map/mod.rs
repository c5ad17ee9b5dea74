//! A plan on its network: where everything is, and which lines and places belong to which facility.

mod alerts;
mod colouring;
mod layout;
mod paths;
#[cfg(not(queueloc_library_only))]
mod picking;
mod shifts;
mod styling;
mod svg;
mod views;

use std::collections::HashMap;

pub(crate) use colouring::Colours;
#[cfg(not(queueloc_library_only))]
pub(super) use picking::PickingMap;
use queueloc_core::problem::{DEGREES, DrawnStreet, Edge};
use queueloc_core::web::Frame;
pub(super) use queueloc_core::web::Point;
use queueloc_solver::model::{Link, Vertex};
pub(super) use svg::Drawing;
pub(super) use views::Views;

use super::figures::Served;

/// The widths of dots, against that of a place with the mean demand. A dot's area is about in proportion to its demand.
const DOT_SIZES: [f64; 5] = [0.55, 0.75, 1.0, 1.4, 2.0];

pub(super) struct Map {
    /// Of each vertex.
    pub positions: Vec<Point>,
    /// Whether they were computed, as the instance has none.
    pub is_schematic: bool,
    /// The coordinates that the instance gives. A vertex without any is drawn near its neighbours.
    given: Vec<Option<Point>>,
    pub is_in_degrees: bool,
    /// Whether it is the spots that belong to sites, and not the lines. That is so without streets, or if the plan assigns them.
    pub has_spots: bool,
    pub lines: Vec<Line>,
    /// The streets behind the spots, which belong to no site.
    basemap: Vec<DrawnStreet>,
    /// The parts of streets from which trips are longer than `max_trip`.
    far_lines: Vec<Vec<Point>>,
    pub spots: Vec<Spot>,
    /// For each facility, a number that none of its neighbours has.
    pub colours: Vec<usize>,
}

/// An edge, or its part on one side of the border between two catchments.
pub(super) struct Line {
    pub edge: usize,
    /// Where it begins, and how long it is, as shares of the edge's length.
    pub start: f64,
    pub share: f64,
    pub slot: Option<usize>,
    pub points: Vec<Point>,
}

/// A place with customers.
pub(super) struct Spot {
    pub vertex: Vertex,
    pub rate: f64,
    pub slot: Option<usize>,
    pub is_far: bool,
    /// That of its dot, in pixels.
    width: f64,
    /// The rings of the area that is drawn in place of a dot, if it has one.
    outline: Vec<Vec<Point>>,
}

impl Spot {
    /// Its rings as one line, which goes back to its first point after each. Filling that line fills the area.
    fn area(&self) -> Vec<Point> {
        let start = self.outline.first().and_then(|ring| ring.first());
        self.outline.iter().flat_map(|ring| ring.iter().chain(ring.first()).chain(start)).copied().collect()
    }
}

impl Map {
    pub fn new(served: &Served<'_>, earlier: &Colours) -> Self {
        let (problem, instance) = (served.problem, served.problem.instance());
        let given = layout::given(problem);
        let (positions, is_schematic) = layout::positions(problem, &given);
        let is_in_degrees =
            !is_schematic && instance.crs.as_deref().is_some_and(|crs| crs.eq_ignore_ascii_case(DEGREES));
        let (places, total) = (problem.model.demand.points.len() as f64, problem.model.demand.total);
        let nodes =
            problem.listed.iter().zip(&instance.nodes).filter(|(_, node)| !node.outline.is_empty() && !is_schematic);
        let outlines: HashMap<_, _> = nodes.map(|(&vertex, node)| (vertex, &node.outline)).collect();
        let spot = |&(vertex, rate): &(Vertex, f64)| {
            let (at, wanted) = (served.plan.at(vertex), (rate * places / total).sqrt().min(DOT_SIZES[4]));
            let size = DOT_SIZES.into_iter().min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs()));
            let width = (10.0 * (170.0 / places.sqrt()).clamp(2.4, 11.0) * size.unwrap_or(1.0)).round() / 10.0;
            let outline = outlines.get(&vertex).map(|&rings| rings.clone()).unwrap_or_default();
            Spot { vertex, rate, slot: at.slot, is_far: at.slot.is_some() && at.far > 0.0, width, outline }
        };
        let has_spots = !instance.has_streets() || problem.model.is_planned;
        let spots = problem.model.demand.points.iter().filter(|_| has_spots).map(spot).collect();
        let (lines, far_lines, colours) = Default::default();
        let basemap = if is_schematic || !has_spots { Vec::new() } else { instance.basemap.clone() };
        let mut map = Self {
            positions,
            is_schematic,
            given,
            is_in_degrees,
            has_spots,
            lines,
            basemap,
            far_lines,
            spots,
            colours,
        };
        for (number, (edge, link)) in instance.edges.iter().zip(problem.model.travel.links()).enumerate() {
            let points = map.course(edge, link);
            if has_spots {
                map.basemap.push(DrawnStreet::new(points, edge.name.clone()));
                continue;
            }
            if let Some((start, end)) = served.plan.far_part(link).filter(|_| edge.demand > 0.0) {
                let [up_to_the_end, _] = map.split(&points, end);
                let [_, far] = map.split(&up_to_the_end, start / end);
                map.far_lines.push(far);
            }
            let line = |slot, start, share, points| Line { edge: number, start, share, slot, points };
            match &served.plan.along(link).collect::<Vec<_>>()[..] {
                [first, second] if first.slot != second.slot => {
                    let [before, after] = map.split(&points, first.end);
                    map.lines.extend([
                        line(first.slot, 0.0, first.end, before),
                        line(second.slot, first.end, 1.0 - first.end, after),
                    ]);
                }
                stretches => map.lines.push(line(stretches.first().and_then(|stretch| stretch.slot), 0.0, 1.0, points)),
            }
        }
        map.colours = colouring::colours(served, &map, earlier);
        map
    }

    /// The points of an edge, from end to end.
    fn course(&self, edge: &Edge, link: &Link) -> Vec<Point> {
        let bends = edge.bends.iter().copied().filter(|_| !self.is_schematic);
        [self.positions[link.from]].into_iter().chain(bends).chain([self.positions[link.to]]).collect()
    }

    /// Where the instance puts a vertex, if the map follows the instance.
    pub fn given_position(&self, vertex: Vertex) -> Option<Point> {
        self.given[vertex].filter(|_| !self.is_schematic)
    }

    /// How much shorter a unit of x is than a unit of y, at `point`.
    pub fn squeeze(&self, point: Point) -> f64 {
        if self.is_in_degrees { Frame::squeeze_at(point[1]) } else { 1.0 }
    }

    /// The two parts of a line, cut at a `share` of its length.
    fn split(&self, points: &[Point], share: f64) -> [Vec<Point>; 2] {
        let lengths: Vec<f64> = points
            .windows(2)
            .map(|ends| ((ends[1][0] - ends[0][0]) * self.squeeze(ends[0])).hypot(ends[1][1] - ends[0][1]))
            .collect();
        let (mut left, mut at) = (share * lengths.iter().sum::<f64>(), 0);
        while at + 1 < lengths.len() && left > lengths[at] {
            (left, at) = (left - lengths[at], at + 1);
        }
        let along = if lengths[at] > 0.0 { (left / lengths[at]).min(1.0) } else { 0.0 };
        let cut = [[0, 1].map(|axis| points[at][axis] + along * (points[at + 1][axis] - points[at][axis]))];
        [[&points[..=at], &cut].concat(), [&cut, &points[at + 1..]].concat()]
    }
}
