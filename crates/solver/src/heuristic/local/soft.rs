//! What a facility costs at each load, with the cliffs made into slopes.
//!
//! A facility's true cost jumps where it needs one more server, and is infinite beyond its room or its capacity. Here
//! it may instead pay a price for each customer that it has too many. A search then sees that a site which is slightly
//! over the limit is nearly as good as one within it, and it can pass through such sets on the way to a better plan.

use std::sync::Arc;

use crate::model::{Model, ShadowPrices, Site};

/// A table has at least the first number of cells, and at most the second.
const CELLS: [usize; 2] = [64, 4096];
/// Within those limits, all the tables together price about this many queues.
const MOST_QUEUES: usize = 200_000;

#[derive(Clone)]
pub(super) struct SoftCosts {
    /// What a facility pays for each customer beyond its room or its capacity.
    pub overflow: f64,
    tables: Arc<Tables>,
}

struct Tables {
    prices: ShadowPrices,
    /// The arrival rate of one cell.
    width: f64,
    /// Sites with the same limits and the same service rate share a table. One that has no more than `cells` entries
    /// ends at the highest rate that its sites can take.
    costs: Vec<Vec<f64>>,
    table_of: Vec<usize>,
    cells: usize,
}

impl SoftCosts {
    /// The costs where servers and money have these `prices`, tabulated up to the `highest` arrival rate. A facility pays
    /// `overload` for each customer that it has too many for its servers.
    pub fn new(model: &Model, prices: ShadowPrices, [overload, overflow]: [f64; 2], highest: f64) -> Self {
        let (examples, table_of) = model.kinds_of_sites();
        let cells = (MOST_QUEUES / (examples.len() * model.calendar.periods.len())).clamp(CELLS[0], CELLS[1]);
        let width = highest / cells as f64;
        let table = |&site: &Site| {
            let rates = (0..=cells).map(|cell| cell as f64 * width);
            let mut cost = f64::INFINITY;
            let soften = |rate: f64| {
                let own = prices.of_facility(model, site, rate) - prices.of_site(model, site);
                cost = own.min(cost + overload * width);
                cost
            };
            rates.take_while(|&rate| rate == 0.0 || model.has_room(site, rate)).map(soften).collect()
        };
        let costs = examples.iter().map(table).collect();
        Self { overflow, tables: Arc::new(Tables { prices, width, costs, table_of, cells }) }
    }

    /// The cost of a facility with this mean arrival rate, without that of its site in the objective.
    #[inline]
    pub fn of(&self, model: &Model, site: Site, rate: f64) -> f64 {
        let Tables { prices, width, costs, table_of, cells } = &*self.tables;
        let (table, position) = (&costs[table_of[site]], rate / width);
        let cell = (position as usize).min(table.len() - 1);
        let rise = match table.get(cell + 1) {
            Some(next) => next - table[cell],
            None if cell == *cells => (table[cell] - table[0]) / cell as f64,
            None => self.overflow * width,
        };
        table[cell] + rise * (position - cell as f64) + prices.of_site(model, site)
    }
}
