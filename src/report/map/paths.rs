//! Catchments as SVG paths. A path holds many streets or places, since few elements keep a large map quick.

use std::fmt::Write;

use queueloc_core::web::Frame;
use serde::Serialize;

use super::{Map, Point};
use crate::report::figures::Served;

#[derive(Clone, Default, Serialize)]
pub(super) struct Catchment {
    streets: String,
    spokes: String,
    /// Each width that is in use, with a path whose strokes have no length.
    dots: Vec<(f64, String)>,
}

pub(super) struct Paths {
    pub by_facility: Vec<Catchment>,
    pub unserved: Catchment,
    pub far: Catchment,
}

impl Paths {
    pub fn new(served: &Served<'_>, map: &Map, frame: &Frame) -> Self {
        let with_spokes = |spokes: Vec<[Point; 2]>| Catchment {
            spokes: path(frame, spokes.iter().map(|ends| &ends[..])),
            ..Catchment::default()
        };
        let mut all = Self {
            by_facility: map.spokes(served).into_iter().map(with_spokes).collect(),
            unserved: Catchment::default(),
            far: Catchment { streets: path(frame, map.far_lines.iter().map(Vec::as_slice)), ..Catchment::default() },
        };
        map.lines.iter().for_each(|line| all.of(line.slot).streets += &path(frame, [&line.points[..]]));
        for spot in &map.spots {
            all.of(spot.slot).add_dot(frame, map.positions[spot.vertex], spot.width);
            if spot.is_far {
                all.far.add_dot(frame, map.positions[spot.vertex], spot.width);
            }
        }
        all
    }

    fn of(&mut self, slot: Option<usize>) -> &mut Catchment {
        slot.map_or(&mut self.unserved, |slot| &mut self.by_facility[slot])
    }
}

impl Catchment {
    fn add_dot(&mut self, frame: &Frame, at: Point, width: f64) {
        let dot = format!("M{}h0", text(frame, at));
        match self.dots.iter_mut().find(|dots| dots.0 == width) {
            Some((_, path)) => path.push_str(&dot),
            None => self.dots.push((width, dot)),
        }
    }
}

/// Where a point is drawn, to a hundredth of a pixel.
pub(super) fn text(frame: &Frame, point: Point) -> String {
    let [x, y] = frame.place(point).map(|value| (value * 100.0).round() / 100.0);
    format!("{x} {y}")
}

pub(super) fn path<'a>(frame: &Frame, lines: impl IntoIterator<Item = &'a [Point]>) -> String {
    let mut path = String::new();
    for (i, &point) in lines.into_iter().flat_map(|points| points.iter().enumerate()) {
        let _ = write!(path, "{}{}", if i == 0 { 'M' } else { ' ' }, text(frame, point));
    }
    path
}
