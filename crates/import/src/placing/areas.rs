//! The parts of the streets that are inside a polygon, and the spreading of demand along them.

use geo::{Geometry, Polygon};
use rstar::primitives::Line;
use rstar::{AABB, RTree, RTreeObject};

use crate::draft::Draft;
use crate::locator::{Locator, Spot, cut_at};
use crate::space::Point;

/// A street runs along a border if the tangent of the angle between them is less than this.
const PARALLEL: f64 = 0.25;

/// A continuous part of one link.
pub(super) struct Span {
    pub ends: [Spot; 2],
    /// As it is drawn.
    pub length: f64,
}

pub(super) fn polygons_of(shape: &Geometry) -> Vec<Polygon> {
    match shape {
        Geometry::Polygon(polygon) => vec![polygon.clone()],
        Geometry::MultiPolygon(polygons) => polygons.0.clone(),
        Geometry::Rect(rectangle) => vec![rectangle.to_polygon()],
        Geometry::GeometryCollection(parts) => parts.iter().flat_map(polygons_of).collect(),
        _ => Vec::new(),
    }
}

/// The rings around some polygons and around their holes.
pub(super) fn rings_of(polygons: &[Polygon]) -> Vec<Vec<Point>> {
    let rings = polygons.iter().flat_map(|part| [part.exterior()].into_iter().chain(part.interiors()));
    rings.map(|ring| ring.coords().map(|&at| at.into()).collect()).collect()
}

/// The spans that are in any of `polygons`, or run along a border no further than `margin` from it.
///
/// Census blocks are bounded by streets. Without the margin, the errors of drawing would decide which of the two
/// blocks beside a street has it.
pub(super) fn spans_in(polygons: &[Polygon], streets: &Locator, margin: f64) -> Vec<Span> {
    let mut pieces = Vec::new();
    for polygon in polygons {
        let sides = [polygon.exterior()].into_iter().chain(polygon.interiors()).flat_map(|ring| ring.lines());
        let flat = sides.map(|side| [side.start, side.end].map(|end| streets.flat(end.into())));
        let border = Border(RTree::bulk_load(flat.map(|[from, to]| Line::new(from, to)).collect()));
        if border.0.size() == 0 {
            continue;
        }
        for stretch in streets.stretches_in(widened(border.0.root().envelope(), margin)) {
            let (line, (link, number)) = (stretch.geom(), stretch.data);
            let length = (line.to[0] - line.from[0]).hypot(line.to[1] - line.from[1]);
            pieces.extend(border.shares_of(line, margin).into_iter().map(|shares| (link, number, shares, length)));
        }
    }
    pieces.sort_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2[0].total_cmp(&b.2[0])));
    let mut spans: Vec<Span> = Vec::new();
    for (link, stretch, shares, length) in pieces {
        let ends = shares.map(|along| Spot::on(link, stretch, along));
        match spans.last_mut().filter(|last| last.ends[1].link == link && last.ends[1].way() >= ends[0].way() - 1e-9) {
            Some(last) if last.ends[1].way() < ends[1].way() => {
                last.length += length * (ends[1].way() - last.ends[1].way().max(ends[0].way()));
                last.ends[1] = ends[1];
            }
            Some(_) => {}
            None => spans.push(Span { ends, length: length * (shares[1] - shares[0]) }),
        }
    }
    spans.retain(|span| span.length > 0.0);
    spans
}

/// Cuts the streets at the ends of `spans`, and lays the demand of each one's row evenly between them.
/// Returns the junction at each of `spots`, where the streets are cut as well.
pub(super) fn lay(
    draft: &mut Draft,
    spots: &[Spot],
    id: impl Fn(usize) -> String,
    spans: &[(Span, usize, f64)],
) -> Vec<usize> {
    let all: Vec<Spot> = spots.iter().copied().chain(spans.iter().flat_map(|(span, ..)| span.ends)).collect();
    let name = |i: usize| i.checked_sub(spots.len()).map_or_else(|| id(i), |end| format!("border-{}", end + 1));
    let cuts = cut_at(draft, &all, name);
    for (&(_, row, demand), ends) in spans.iter().zip(cuts.places[spots.len()..].chunks(2)) {
        let parts = &cuts.parts[ends[0].parts_before..ends[1].parts_before];
        let length: f64 = parts.iter().map(|&part| draft.links[part].length).sum();
        if length > 0.0 {
            for &part in parts {
                let link = &mut draft.links[part];
                link.demand += demand * (link.length / length);
                link.demand_rows.add(row, demand * (link.length / length));
            }
        } else {
            draft.junctions[ends[0].junction].add_demand(row, demand);
        }
    }
    cuts.places[..spots.len()].iter().map(|place| place.junction).collect()
}

/// The sides of a polygon and of its holes.
struct Border(RTree<Line<Point>>);

impl Border {
    /// The intervals of `line`, as shares of it, that are inside or along the border. They may overlap.
    fn shares_of(&self, line: &Line<Point>, margin: f64) -> Vec<[f64; 2]> {
        let step = [0, 1].map(|axis| line.to[axis] - line.from[axis]);
        let length = step[0].hypot(step[1]);
        // How far a point is along the line, and how far to its left.
        let local = |point: Point| {
            let [x, y] = [0, 1].map(|axis| point[axis] - line.from[axis]);
            [(x * step[0] + y * step[1]) / length, (y * step[0] - x * step[1]) / length]
        };
        let (mut crossings, mut shares) = (vec![0.0, 1.0], Vec::new());
        for side in self.0.locate_in_envelope_intersecting(widened(line.envelope(), margin)) {
            let (start, end) = (local(side.from), local(side.to));
            let (run, rise) = (end[0] - start[0], end[1] - start[1]);
            let share_at = |part: f64| ((start[0] + part * run) / length).clamp(0.0, 1.0);
            if (start[1] > 0.0) != (end[1] > 0.0) {
                crossings.push(share_at(-start[1] / rise));
            }
            // A street that only crosses the border at a slant is not beside it at the ends of what they share.
            let offset = |share: f64| (start[1] + rise * (share * length - start[0]) / run).abs();
            let shared = [share_at(0.0), share_at(1.0)];
            if rise.abs() < PARALLEL * run.abs() && shared.iter().all(|&share| offset(share) <= margin) {
                shares.push([shared[0].min(shared[1]), shared[0].max(shared[1])]);
            }
        }
        crossings.sort_by(f64::total_cmp);
        let at = |share: f64| [0, 1].map(|axis| line.from[axis] + share * step[axis]);
        let between = crossings.windows(2).map(|pair| [pair[0], pair[1]]).filter(|pair| pair[0] < pair[1]);
        shares.extend(between.filter(|pair| self.surrounds(at(pair[0].midpoint(pair[1])))));
        shares.retain(|pair| pair[0] < pair[1]);
        shares
    }

    /// Whether a ray to the east crosses the border an odd number of times.
    fn surrounds(&self, [x, y]: Point) -> bool {
        let is_crossed = |Line { from, to, .. }: &&Line<Point>| {
            (from[1] > y) != (to[1] > y) && from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0]) > x
        };
        let ray = AABB::from_corners([x, y], [f64::MAX, y]);
        self.0.locate_in_envelope_intersecting(ray).filter(is_crossed).count() % 2 == 1
    }
}

fn widened(frame: AABB<Point>, margin: f64) -> AABB<Point> {
    AABB::from_corners(frame.lower().map(|low| low - margin), frame.upper().map(|high| high + margin))
}
