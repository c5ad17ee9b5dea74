//! Where a map's points fall in a drawing, in which y grows downwards.

use crate::problem::METRES_PER_DEGREE;

/// An x and a y.
pub type Point = [f64; 2];

/// From an instance's coordinates to those of a drawing.
#[derive(Clone, Copy)]
pub struct Frame {
    corner: Point,
    scale: Point,
    /// The drawing's width and height.
    pub size: Point,
    /// The drawing's units to a metre, if the instance's coordinates are degrees.
    pub units_per_metre: Option<f64>,
}

impl Frame {
    /// The frame that just holds some `points`, and whose longer side is `length`.
    pub fn around(points: impl Iterator<Item = Point>, are_degrees: bool, length: f64) -> Self {
        let grown = |[west, south, east, north]: [f64; 4], [x, y]: Point| {
            [west.min(x), south.min(y), east.max(x), north.max(y)]
        };
        let mut points = points.peekable();
        let [x, y] = points.peek().copied().unwrap_or_default();
        let [west, south, east, north] = points.fold([x, y, x, y], grown);
        let squeeze = if are_degrees { Self::squeeze_at(south.midpoint(north)) } else { 1.0 };
        let spans = [(east - west) * squeeze, north - south];
        let scale = Some(length / spans[0].max(spans[1])).filter(|scale| scale.is_finite());
        let units_per_metre = scale.filter(|_| are_degrees).map(|scale| scale / METRES_PER_DEGREE);
        let scale = scale.unwrap_or(1.0);
        Self {
            corner: [west, north],
            scale: [scale * squeeze, -scale],
            size: spans.map(|span| span * scale),
            units_per_metre,
        }
    }

    /// How much shorter a degree of longitude is than one of latitude, at a `latitude`.
    pub fn squeeze_at(latitude: f64) -> f64 {
        latitude.to_radians().cos().abs().max(0.01)
    }

    /// The same frame with a `margin` on every side, and more where a side would still be shorter than `least`.
    #[must_use]
    pub fn padded(self, margin: f64, least: f64) -> Self {
        let size = self.size.map(|side| (side + 2.0 * margin).max(least).round());
        let corner = [0, 1].map(|axis| self.corner[axis] - (size[axis] - self.size[axis]) / 2.0 / self.scale[axis]);
        Self { corner, size, ..self }
    }

    /// The point of the instance that is drawn at the origin, and the drawing's units to one of the instance's along each axis.
    pub fn origin_and_scale(&self) -> [Point; 2] {
        [self.corner, self.scale]
    }

    /// Where a point of the instance is drawn.
    pub fn place(&self, point: Point) -> Point {
        [0, 1].map(|axis| (point[axis] - self.corner[axis]) * self.scale[axis])
    }
}
