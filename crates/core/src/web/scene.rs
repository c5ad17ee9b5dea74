//! What a page's maps draw, as `map/scene.js` reads it. The maps share their shapes, so a further map of the same streets adds
//! little to the page.

use std::collections::{BTreeMap, HashMap};

use serde::{Serialize, Serializer};

use super::frame::{Frame, Point};
use crate::words::printable;

/// The longer side of a scene in its own units. Positions are whole numbers of them, which keeps a page small.
const UNITS: f64 = 400_000.0;

/// Shapes, and the views that draw them.
#[derive(Serialize)]
pub struct Scene {
    /// From the instance's coordinates to the scene's.
    #[serde(skip)]
    pub frame: Frame,
    size: [i64; 2],
    units_per_metre: Option<f64>,
    /// Each is its first point and then its steps, x and y in turn.
    shapes: Vec<Vec<i64>>,
    names: Vec<String>,
    /// For each shape, 0 or the number of its name.
    shape_names: Vec<usize>,
    #[serde(skip)]
    numbers_of_names: HashMap<String, usize>,
    /// What is drawn behind every view.
    pub backdrop: View,
    /// Each by the name that an element of the page gives in its attribute `data-view`.
    pub views: BTreeMap<String, View>,
}

/// One map.
#[derive(Default, Serialize)]
pub struct View {
    /// They are drawn in this order.
    pub layers: Vec<Layer>,
    /// They are drawn over the layers. An earlier one has the first choice of room.
    pub markers: Vec<Marker>,
}

/// Shapes that are drawn alike.
#[derive(Clone, Serialize)]
pub struct Layer {
    /// How each shape is drawn.
    pub mark: Mark,
    /// The name of a variable of the theme, such as `c3` or `street`.
    pub colour: String,
    /// In pixels.
    pub width: f64,
    /// From 0 to 1.
    pub opacity: f64,
    /// The length of its dashes in pixels, or 0 for solid lines.
    pub dash: usize,
    /// What a card says of its shapes. Without a title they cannot be pointed at or searched for.
    pub title: Option<String>,
    /// Whether the names of its lines are written along them at a close zoom, as those of streets are.
    pub is_named_along: bool,
    /// The number of the site that it belongs to.
    pub site: Option<usize>,
    /// Their positions in the scene.
    #[serde(serialize_with = "as_steps")]
    pub shapes: Vec<usize>,
}

/// A line through a shape's points, the area inside that line, or a sign at its one point.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "each is named for what it looks like")]
pub enum Mark {
    Line,
    Area,
    Dot,
    Ring,
    Square,
    Cross,
}

/// A numbered site, a place that needs attention, or the name of an area.
#[derive(Serialize)]
pub struct Marker {
    kind: MarkerKind,
    at: [i64; 2],
    name: String,
    /// The name, cut short for the map.
    pub label: String,
    /// The number of the site that it is.
    pub site: Option<usize>,
    /// The name of a variable of the theme.
    pub colour: String,
    /// In pixels. It is 0 for a site that matters little to its map, and may shrink to a dot where room is short.
    pub radius: f64,
    /// Whether it has a star.
    pub is_starred: bool,
}

/// What a [`Marker`] stands for.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum MarkerKind {
    /// A site that is open.
    Open,
    /// A site that opens.
    New,
    /// A site that closes.
    Closing,
    /// A place that a reason names.
    Alert,
    /// A name without a disc.
    Caption,
}

impl Scene {
    /// An empty scene that just holds these `points` of an instance.
    pub fn around(points: impl Iterator<Item = Point>, are_degrees: bool) -> Self {
        let frame = Frame::around(points, are_degrees, UNITS);
        Self {
            frame,
            size: frame.size.map(|side| side.round() as i64),
            units_per_metre: frame.units_per_metre,
            shapes: Vec::new(),
            names: Vec::new(),
            shape_names: Vec::new(),
            numbers_of_names: HashMap::new(),
            backdrop: View::default(),
            views: BTreeMap::new(),
        }
    }

    /// Adds a line, or a single point, and returns its position among the shapes.
    pub fn add(&mut self, points: &[Point], name: Option<&str>) -> usize {
        let mut placed: Vec<[i64; 2]> = points.iter().map(|&point| self.place(point)).collect();
        placed.dedup();
        let steps = placed.windows(2).flat_map(|pair| [pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]]);
        self.shapes.push(placed.first().copied().unwrap_or_default().into_iter().chain(steps).collect());
        let number = name.map_or(0, |name| {
            *self.numbers_of_names.entry(name.to_owned()).or_insert_with(|| {
                self.names.push(printable(name));
                self.names.len()
            })
        });
        self.shape_names.push(number);
        self.shapes.len() - 1
    }

    /// A marker at a point of the instance, with its whole name as its label.
    pub fn marker(&self, kind: MarkerKind, at: Point, name: String) -> Marker {
        let colour = match kind {
            MarkerKind::Closing => "page",
            MarkerKind::Alert => "bad",
            _ => "c6",
        };
        Marker {
            kind,
            at: self.place(at),
            label: name.clone(),
            name,
            site: None,
            colour: colour.into(),
            radius: 10.0,
            is_starred: false,
        }
    }

    fn place(&self, point: Point) -> [i64; 2] {
        self.frame.place(point).map(|value| value.clamp(-1e12, 1e12).round() as i64)
    }
}

impl Layer {
    /// A layer without shapes or a title.
    pub fn new(mark: Mark, colour: impl Into<String>, width: f64) -> Self {
        Self {
            mark,
            colour: colour.into(),
            width,
            opacity: 1.0,
            dash: 0,
            title: None,
            is_named_along: true,
            site: None,
            shapes: Vec::new(),
        }
    }

    /// The width that suits a map of so many streets.
    pub fn width_for(streets: usize) -> f64 {
        ((55.0 / (streets as f64).sqrt()).clamp(0.9, 5.0) * 10.0).round() / 10.0
    }
}

fn as_steps<S: Serializer>(shapes: &[usize], serializer: S) -> Result<S::Ok, S::Error> {
    let before = [0].into_iter().chain(shapes.iter().copied());
    serializer.collect_seq(shapes.iter().zip(before).map(|(&shape, before)| shape as i64 - before as i64))
}
