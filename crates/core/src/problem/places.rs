//! The two ways to give distances without streets, and the streets that a map may still draw.

use serde::{Deserialize, Deserializer, Serialize};

use super::id::NodeId;

/// A table of distances from origins to the candidates. No trip passes through another place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Matrix {
    /// The node of each row. Their demand is under the instance's `nodes`.
    pub origins: Vec<NodeId>,
    /// A row for each origin, with a column for each candidate in order. Infinity, which is `null`
    /// in a file, means that this origin cannot use this site.
    #[serde(deserialize_with = "rows")]
    pub distances: Vec<Vec<f64>>,
}

impl Matrix {
    /// A table with these rows.
    pub fn new<I: Into<NodeId>>(origins: impl IntoIterator<Item = I>, distances: Vec<Vec<f64>>) -> Self {
        Self { origins: origins.into_iter().map(Into::into).collect(), distances }
    }
}

fn rows<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Vec<f64>>, D::Error> {
    #[derive(Deserialize)]
    struct Cell(#[serde(deserialize_with = "cell")] f64);
    fn cell<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
        Ok(Option::deserialize(deserializer)?.unwrap_or(f64::INFINITY))
    }
    let plain = |row: Vec<Cell>| row.into_iter().map(|Cell(distance)| distance).collect();
    Ok(Vec::<Vec<Cell>>::deserialize(deserializer)?.into_iter().map(plain).collect())
}

/// Straight lines between the coordinates of nodes: on a plane, or great circles in metres if the
/// instance's `crs` is `EPSG:4326`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Straight {
    /// Distances are rounded down to whole multiples of this.
    pub step: f64,
}

impl Straight {
    /// Lines that are rounded down to whole multiples of `step`.
    pub fn new(step: f64) -> Self {
        Self { step }
    }
}

/// A street of an instance's `basemap`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct DrawnStreet {
    /// The points `[x, y]` that it passes, from end to end.
    pub points: Vec<[f64; 2]>,
    /// The name that a map writes along it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
}

impl DrawnStreet {
    /// A street through these points.
    pub fn new(points: Vec<[f64; 2]>, name: Option<String>) -> Self {
        Self { points, name }
    }
}
