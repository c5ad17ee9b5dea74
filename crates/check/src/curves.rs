//! What a site's queues and servers cost at each load, bounded from below by straight lines.
//!
//! The loads are cut into *cells*. Take one cell and one shift. Servers that keep to the standards at some load of the cell also
//! do at its start. For each such number, the cost of the queue is convex in the load. So across the cell it lies above the line
//! that runs through its values at the starts of this cell and of the one before. The least of those lines is concave, and so lies
//! above its own chord.

use crate::clients::WHOLE_DEMAND;
use crate::instance::{Instance, Site};
use crate::interval::Interval;
use crate::queue::{ShiftQueues, service_cost};

/// The cells of one kind of site. They end where no number of servers is allowed any more.
pub struct Table(Vec<Cell>);

/// Each pair of numbers is for the cell's start and its end, and each cost is in whole units of money.
struct Cell {
    loads: [i64; 2],
    service: [i64; 2],
    /// For each shift, each number of servers with a line under the cost of its queues.
    shifts: Vec<Vec<(u32, [i64; 2])>>,
}

/// A straight line over one cell.
pub struct Line {
    pub loads: [i64; 2],
    costs: [i128; 2],
}

impl Table {
    /// The cells run from each of `loads` to the next. Those rise from 0 to the whole demand.
    pub fn new(instance: &Instance, site: &Site, loads: &[i64], unit: Interval) -> Self {
        let per_load = instance.travel.demand / Interval::whole(WHOLE_DEMAND);
        let (mut cells, mut before) = (Vec::new(), vec![Vec::new(); instance.shifts.len()]);
        for (at, (&start, &end)) in loads.iter().zip(&loads[1..]).enumerate() {
            let [first, last] = [start, end].map(|load| Interval::whole(load) * per_load);
            let stretch = Interval::whole(end - start) / Interval::whole(start - loads[at.max(1) - 1]);
            let mut shifts = Vec::new();
            for ((rules, shift), before) in instance.queues.iter().cycle().zip(&instance.shifts).zip(&mut before) {
                let negligible = (shift.server_cost * instance.money_weight).max(unit * Interval::whole(1 << 12));
                let fewest = before.first().map_or(0, |choice: &(u32, Interval)| choice.0);
                let choices = ShiftQueues::new(instance, rules, site, shift, first).choices(fewest, negligible);
                let line = |&(servers, cost): &(u32, Interval)| {
                    let earlier = before.binary_search_by_key(&servers, |choice: &(u32, Interval)| choice.0);
                    let rise = earlier.map_or(Interval::ZERO, |at| (cost - before[at].1) * stretch);
                    (servers, [cost, cost + rise].map(|cost| (cost / unit).floor()))
                };
                shifts.push(choices.iter().map(line).collect::<Vec<_>>());
                *before = choices;
            }
            if shifts.iter().any(Vec::is_empty) {
                break;
            }
            let service = [first, last].map(|arrivals| (service_cost(instance, site, arrivals) / unit).floor());
            cells.push(Cell { loads: [start, end], service, shifts });
        }
        Self(cells)
    }

    /// The lines under the site's cost, if it is staffed as well as it can be. Customers' time counts `weight` times, a server
    /// costs its shift's entry in `servers`, and the site earns its share of `demand`.
    pub fn lines(&self, weight: i128, servers: &[i128], demand: i128) -> Vec<Line> {
        let line = |cell: &Cell| {
            let cost = |end: usize| {
                let of_shift = |(choices, price): (&Vec<(u32, [i64; 2])>, &i128)| {
                    choices
                        .iter()
                        .map(|(servers, line)| weight * i128::from(line[end]) + price * i128::from(*servers))
                        .min()
                };
                let staffed: i128 = cell.shifts.iter().zip(servers).filter_map(of_shift).sum();
                let earned = demand * i128::from(cell.loads[end]) / i128::from(WHOLE_DEMAND) + i128::from(demand > 0);
                // A line may be lowered, which keeps the products below within range.
                (staffed + weight * i128::from(cell.service[end])).min(1 << 70) - earned
            };
            Line { loads: cell.loads, costs: [cost(0), cost(1)] }
        };
        self.0.iter().map(line).collect()
    }
}

impl Line {
    /// Its value at a load of its cell, rounded down.
    pub fn at(&self, load: i64) -> i128 {
        let Self { loads: [start, end], costs: [first, last] } = *self;
        match load {
            _ if load == start => first,
            _ if load == end => last,
            _ => first + ((last - first) * i128::from(load - start)).div_euclid((end - start).into()),
        }
    }
}
