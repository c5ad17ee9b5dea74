//! Catchments as SVG paths. A path holds many streets or places, since few elements keep a large map quick.

use std::fmt::Write;

use queueloc_core::web::Frame;
use serde::Serialize;

use super::{Map, Point, Spot};
use crate::report::figures::Served;

#[derive(Clone, Default, Serialize)]
pub(super) struct Catchment {
    streets: String,
    spokes: String,
    areas: String,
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
            all.of(spot.slot).add(frame, map, spot);
            if spot.is_far {
                all.far.add(frame, map, spot);
            }
        }
        all
    }

    fn of(&mut self, slot: Option<usize>) -> &mut Catchment {
        slot.map_or(&mut self.unserved, |slot| &mut self.by_facility[slot])
    }
}

impl Catchment {
    fn add(&mut self, frame: &Frame, map: &Map, Spot { vertex, width, outline, .. }: &Spot) {
        if !outline.is_empty() {
            return self.areas.push_str(&path(frame, outline.iter().map(Vec::as_slice)));
        }
        let (dot, width) = (format!("M{}h0", text(frame, map.positions[*vertex])), *width);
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
