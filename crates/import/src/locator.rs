//! The nearest place on a street to a point, and cutting streets at such places.

use std::collections::BTreeMap;

use queueloc_core::error::{Error, Result};
use queueloc_core::message::{Setting, message};
use queueloc_core::problem::METRES_PER_DEGREE;
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use super::draft::{Draft, Link};
use super::space::{Point, Space};

/// A place on a link.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spot {
    pub link: usize,
    /// The straight stretch that it is on, and how far along that, from 0 to 1.
    stretch: usize,
    along: f64,
    /// From the point that was looked up: in metres, or in the unit of a planar network's coordinates.
    pub distance: f64,
    pub position: Point,
}

impl Spot {
    /// One that was not looked up from any point.
    pub fn on(link: usize, stretch: usize, along: f64) -> Self {
        Self { link, stretch, along, distance: 0.0, position: [f64::NAN; 2] }
    }

    /// How many stretches of its link are behind it.
    pub fn way(&self) -> f64 {
        self.stretch as f64 + self.along
    }
}

/// A straight part of a link, with that link and its number there.
type Stretch = GeomWithData<Line<Point>, (usize, usize)>;

pub(super) struct Locator {
    tree: RTree<Stretch>,
    /// For degrees, the point about which the map is flattened.
    pub origin: Option<Point>,
    /// The diagonal of the network's extent.
    pub width: f64,
}

impl Locator {
    /// Of every street.
    pub fn new(draft: &Draft) -> Result<Self> {
        Self::of_links(draft, |_| true).ok_or_else(|| {
            let mend = message!["give them with ", Setting::Nodes, ", or use node ids"];
            Error::typed("", "the network has no coordinates to place points by", mend)
        })
    }

    /// Of the streets that pass `keep`; none if none of those is drawn.
    pub fn of_links(draft: &Draft, keep: impl Fn(&Link) -> bool) -> Option<Self> {
        let links = draft.links.iter().enumerate().filter(|(_, link)| draft.is_street(link) && keep(link));
        Self::of_shapes(draft.space, links.filter_map(|(i, link)| Some((i, draft.shape(link)?))))
    }

    /// Of lines, each with the number that its spots have as their link.
    pub fn of_shapes(space: Space, shapes: impl Iterator<Item = (usize, Vec<Point>)>) -> Option<Self> {
        let mut shapes = shapes.peekable();
        let first = *shapes.peek()?.1.first()?;
        let mut locator = Self { tree: RTree::new(), origin: (space == Space::Degrees).then_some(first), width: 0.0 };
        let flat: Vec<(usize, Vec<Point>)> =
            shapes.map(|(i, shape)| (i, shape.into_iter().map(|point| locator.flat(point)).collect())).collect();
        let stretches = flat.iter().flat_map(|(i, shape)| {
            shape
                .windows(2)
                .enumerate()
                .map(|(stretch, ends)| GeomWithData::new(Line::new(ends[0], ends[1]), (*i, stretch)))
        });
        // The distance to a stretch of no length is not a number.
        let nudged = |mut stretch: GeomWithData<Line<Point>, _>| {
            let Line { from, to, .. } = *stretch.geom();
            if (from[0] - to[0]).hypot(from[1] - to[1]) < 1e-100 {
                stretch = GeomWithData::new(
                    Line::new(from, [from[0] + 1e-12 * from[0].abs().max(1.0), from[1]]),
                    stretch.data,
                );
            }
            stretch
        };
        locator.tree = RTree::bulk_load(stretches.map(nudged).collect());
        let extent = |axis: usize| {
            flat.iter()
                .flat_map(|(_, shape)| shape)
                .fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point[axis]), high.max(point[axis])))
        };
        locator.width = (extent(0).1 - extent(0).0).hypot(extent(1).1 - extent(1).0);
        Some(locator)
    }

    /// A position in a plane in which distances are about true.
    pub fn flat(&self, point: Point) -> Point {
        let Some(origin) = self.origin else { return point };
        let east = (point[0] - origin[0] + 180.0).rem_euclid(360.0) - 180.0;
        [east * origin[1].to_radians().cos() * METRES_PER_DEGREE, (point[1] - origin[1]) * METRES_PER_DEGREE]
    }

    fn unflat(&self, point: Point) -> Point {
        let Some(origin) = self.origin else { return point };
        let east = point[0] / (origin[1].to_radians().cos() * METRES_PER_DEGREE);
        [origin[0] + east, origin[1] + point[1] / METRES_PER_DEGREE]
    }

    /// The stretches that may touch a rectangle of the [flat](Self::flat) plane.
    pub fn stretches_in(&self, rectangle: AABB<Point>) -> impl Iterator<Item = &Stretch> {
        self.tree.locate_in_envelope_intersecting(rectangle)
    }

    /// The nearest place on a link, with its distance measured as a street's length is.
    pub fn nearest(&self, point: Point) -> Option<Spot> {
        let (spot, space) = (self.near(point).next()?, self.origin.map_or(Space::Planar, |_| Space::Degrees));
        Some(Spot { distance: space.length(&[point, spot.position]), ..spot })
    }

    /// Places on links, nearest first. There are none for a point that is not finite, which the tree cannot search from.
    pub fn near(&self, point: Point) -> impl Iterator<Item = Spot> + '_ {
        let at = self.flat(point);
        let is_finite = at.iter().all(|value| value.is_finite());
        is_finite.then(|| self.tree.nearest_neighbor_iter_with_distance_2(at)).into_iter().flatten().map(
            move |(stretch, squared)| {
                let (line, foot) = (stretch.geom(), stretch.geom().nearest_point(&at));
                let from_start = |point: Point| (point[0] - line.from[0]).hypot(point[1] - line.from[1]);
                Spot {
                    link: stretch.data.0,
                    stretch: stretch.data.1,
                    along: (from_start(foot) / from_start(line.to)).min(1.0),
                    distance: squared.sqrt(),
                    position: self.unflat(foot),
                }
            },
        )
    }
}

/// The junction at each spot. Links are cut where there is none, and the new junctions take their ids from `id`.
pub(super) fn junctions_at(draft: &mut Draft, spots: &[Spot], id: impl Fn(usize) -> String) -> Vec<usize> {
    cut_at(draft, spots, id).places.into_iter().map(|place| place.junction).collect()
}

/// Links after they were cut.
pub(super) struct Cuts {
    /// The parts of each, from its start to its end.
    pub parts: Vec<usize>,
    /// One for each spot.
    pub places: Vec<Cut>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cut {
    pub junction: usize,
    /// Its position in [`Cuts::parts`]. The parts between two spots of a link are those between their positions.
    pub parts_before: usize,
}

/// [`junctions_at`], with the parts that the links became.
pub(super) fn cut_at(draft: &mut Draft, spots: &[Spot], id: impl Fn(usize) -> String) -> Cuts {
    let mut by_link: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    spots.iter().enumerate().for_each(|(i, spot)| by_link.entry(spot.link).or_default().push(i));
    let mut made = Cuts { parts: Vec::new(), places: vec![Cut::default(); spots.len()] };
    for (at, mut cuts) in by_link {
        cuts.sort_by(|&a, &b| spots[a].stretch.cmp(&spots[b].stretch).then(spots[a].along.total_cmp(&spots[b].along)));
        let whole = draft.links[at].clone();
        let shape = draft.shape(&whole).unwrap_or_default();
        let mut reached = vec![0.0];
        shape.windows(2).for_each(|ends| reached.push(reached[reached.len() - 1] + draft.space.length(ends)));
        let drawn = reached[reached.len() - 1];
        // A cut this close to a junction, as a share of the link, uses that junction.
        let close = if draft.unit.is_some() { (0.1 / whole.length).min(0.01) } else { 1e-6 };
        // The last cut: its junction, its share of the way along, and the bends before it.
        let (mut last, mut parts) = ((whole.from, 0.0, 0), Vec::new());
        let part = |(from, start, first_bend): (usize, f64, usize), (to, end, last_bend): (usize, f64, usize)| Link {
            from,
            to,
            length: whole.length * (end - start),
            demand: whole.demand * (end - start),
            bends: whole.bends[first_bend..last_bend].to_vec(),
            name: whole.name.clone(),
            demand_rows: whole.demand_rows.clone(),
            place: String::new(),
            ..whole
        };
        for i in cuts {
            let Spot { stretch, along, .. } = spots[i];
            let between = |from: f64, to: f64| from + along * (to - from);
            let share = if drawn > 0.0 { between(reached[stretch], reached[stretch + 1]) / drawn } else { 0.0 };
            if share - last.1 > close && share < 1.0 - close {
                let position = [0, 1].map(|axis| between(shape[stretch][axis], shape[stretch + 1][axis]));
                let cut = (draft.new_junction(&id(i), Some(position)), share, stretch);
                draft.junctions[cut.0].is_made_up = true;
                parts.push(part(std::mem::replace(&mut last, cut), cut));
            }
            let (junction, beyond) = if share >= 1.0 - close { (whole.to, 1) } else { (last.0, 0) };
            made.places[i] = Cut { junction, parts_before: made.parts.len() + parts.len() + beyond };
        }
        draft.links[at] = part(last, (whole.to, 1.0, whole.bends.len()));
        made.parts.extend((draft.links.len()..).take(parts.len()).chain([at]));
        draft.links.extend(parts);
    }
    made
}
