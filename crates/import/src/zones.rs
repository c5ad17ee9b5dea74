//! The zones on their way into an instance, and the rows that the demand of each junction and link came from.

use queueloc_core::problem::{ZoneShares, ZoneValue};

use super::space::Point;

/// A zone for each row of a file, whether or not the row was placed.
pub(super) struct Zones {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<ZoneValue>>,
    /// The line for the import's summary.
    pub account: String,
}

/// Where a row of the file of demand is on the map.
pub(super) struct ZoneShape {
    pub middle: Point,
    /// It is empty unless the row is a polygon.
    pub rings: Vec<Vec<Point>>,
}

/// The rows that the demand of a junction or a link came from, each with a weight in proportion to its part.
#[derive(Clone, Default)]
pub(super) struct RowWeights(Vec<(usize, f64)>);

impl RowWeights {
    pub fn add(&mut self, row: usize, weight: f64) {
        self.0.extend((weight > 0.0).then_some((row, weight)));
    }

    /// The weights of two links that become one, each given with its demand. Links without any count alike.
    pub fn merged(links: [(&Self, f64); 2]) -> Self {
        let (mut merged, has_demand) = (Self::default(), links.iter().any(|link| link.1 > 0.0));
        for (Self(rows), demand) in links {
            let scale = if has_demand { demand } else { 1.0 } / rows.iter().map(|row| row.1).sum::<f64>();
            rows.iter().for_each(|&(row, weight)| merged.add(row, weight * scale));
        }
        merged
    }
}

impl Zones {
    /// The zone of one row, as that of a node with the row's demand.
    pub fn of_row(&self, row: usize) -> ZoneShares {
        ZoneShares::whole(self.rows[row][0].to_string())
    }

    /// Each zone among `weights` once, in the order of the file.
    pub fn shares(&self, RowWeights(weights): &RowWeights) -> ZoneShares {
        let mut weights = weights.clone();
        weights.sort_by_key(|row| row.0);
        let share =
            |parts: &[(usize, f64)]| (self.rows[parts[0].0][0].to_string(), parts.iter().map(|part| part.1).sum());
        match weights.chunk_by(|one, other| one.0 == other.0).map(share).collect::<Vec<_>>() {
            mut only if only.len() == 1 => ZoneShares::whole(only.remove(0).0),
            several => ZoneShares(several),
        }
    }
}
