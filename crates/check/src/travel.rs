//! Where the customers are, and which sites are closest to them. All distances are whole numbers, so every tie is exact.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use crate::Error;
use crate::interval::Interval;
use crate::written::{Text, Written, invalid, number_or};

/// A distance. A tick is half of a power of ten that divides every length, so that a street can be divided between any two
/// sites at a whole number of ticks.
pub type Ticks = i128;

/// A site's distance and its number. Customers prefer the lower of two such pairs, which is the rule for ties.
pub type Near = (Ticks, usize);

const EARTH_RADIUS: f64 = 6_371_008.8;
/// No length has more ticks than this, which leaves room to add up every edge of an instance.
const MOST_TICKS: Ticks = 1 << 96;

pub struct Travel {
    /// The length of a tick.
    pub tick: Interval,
    /// The nodes that have demand, each with its rate.
    pub points: Vec<(usize, Interval)>,
    pub streets: Vec<Street>,
    /// The rate of all the customers, in a period whose factor is 1.
    pub demand: Interval,
    /// The nodes are numbered in the order in which `nodes` and then `edges` first name them.
    pub nodes: usize,
    /// The node of each candidate.
    locations: Vec<usize>,
    ways: Ways,
}

pub struct Street {
    pub ends: [usize; 2],
    pub length: Ticks,
    pub rate: Interval,
    pub is_oneway: bool,
}

enum Ways {
    /// For each node, those that a customer can come to it from, and how far that is.
    Streets(Vec<Vec<(usize, Ticks)>>),
    /// For each node, its distance from each site that it may use.
    Matrix(HashMap<usize, Vec<Option<Ticks>>>),
    Straight {
        places: Vec<[f64; 2]>,
        step: f64,
        is_in_degrees: bool,
    },
}

/// The trips of some customers to one site, which are spread evenly from the shortest to the longest.
#[derive(Clone, Copy)]
pub struct Trips {
    pub site: usize,
    pub shortest: Ticks,
    pub longest: Ticks,
}

impl Travel {
    pub fn new(file: &Written<'_>, candidates: &[String]) -> Result<Self, Error> {
        let (listed, edges) = (file.nodes.as_deref().unwrap_or_default(), file.edges.as_deref().unwrap_or_default());
        let mut numbers = HashMap::new();
        let mut number = |id: String| {
            let next = numbers.len();
            *numbers.entry(id).or_insert(next)
        };
        let mut points = Vec::new();
        for (at, node) in listed.iter().enumerate() {
            if number(node.id.id()?) != at {
                return invalid(format!("nodes[{at}] is listed twice"));
            }
            points.extend(Some((at, number_or(node.demand, Interval::ZERO)?)).filter(|point| point.1.high > 0.0));
        }
        let is_timed = edges.iter().any(|edge| edge.time.is_some());
        let lengths: Option<Vec<_>> =
            edges.iter().map(|edge| if is_timed { edge.time } else { Some(edge.length) }).collect();
        let has_a_speed = number_or(file.speed, Interval::ONE)? != Interval::ONE;
        let Some(lengths) = lengths.filter(|_| !is_timed || !has_a_speed) else {
            return invalid("if an edge has a time, every edge needs one, and the speed must be 1");
        };
        let (mut tick, lengths) = on_a_grid(&lengths)?;
        let mut streets = Vec::new();
        for (edge, length) in edges.iter().zip(lengths) {
            let (ends, rate) =
                ([number(edge.from.id()?), number(edge.to.id()?)], number_or(edge.demand, Interval::ZERO)?);
            streets.push(Street { ends, length, rate, is_oneway: edge.oneway == Some(true) });
        }
        let locations: Vec<usize> = candidates.iter().cloned().map(&mut number).collect();
        let ways = match (&file.matrix, &file.straight, edges.is_empty()) {
            (None, None, _) => Ways::Streets(incoming(&streets, numbers.len())),
            (Some(matrix), None, true) => {
                let cells;
                (tick, cells) = on_a_grid(&matrix.distances.iter().flatten().flatten().copied().collect::<Vec<_>>())?;
                let (mut cells, mut rows) = (cells.into_iter(), HashMap::new());
                for (origin, row) in
                    matrix.origins.iter().zip(&matrix.distances).filter(|it| it.1.len() == candidates.len())
                {
                    rows.insert(number(origin.id()?), row.iter().map(|cell| cell.and_then(|_| cells.next())).collect());
                }
                let is_whole = [matrix.origins.len(), matrix.distances.len()] == [rows.len(); 2];
                if !is_whole || points.iter().any(|point| !rows.contains_key(&point.0)) {
                    return invalid(
                        "the matrix needs one row for each origin and each node with demand, and a column for each site",
                    );
                }
                Ways::Matrix(rows)
            }
            (None, Some(straight), true) => {
                let places: Option<Vec<_>> = listed.iter().map(|node| Some([node.x?, node.y?])).collect();
                let step = straight.step.double()?;
                let is_near = |value: &f64| value.abs().max(EARTH_RADIUS) < 1e24 * step && value.abs() < 1e100;
                let places =
                    places.filter(|places| places.len() == numbers.len() && places.iter().flatten().all(is_near));
                let Some(places) = places else {
                    return invalid("straight lines need a step above 0, and every node's x and y");
                };
                tick = straight.step.number()? / Interval::whole(2);
                Ways::Straight { places, step, is_in_degrees: file.crs.as_deref() == Some("EPSG:4326") }
            }
            _ => return invalid("it must have just one of edges, matrix and straight"),
        };
        let demand = points.iter().map(|point| point.1).chain(streets.iter().map(|street| street.rate)).sum();
        Ok(Self { tick, points, streets, demand, nodes: numbers.len(), locations, ways })
    }

    /// For each node that matters, the closest `depth` of some `sites`, in order. It lists fewer if it can use no more.
    pub fn closest(&self, sites: impl Iterator<Item = usize>, depth: usize) -> Vec<Vec<Near>> {
        let mut lists: Vec<Vec<Near>> = vec![Vec::new(); self.nodes];
        // A list is cut back to its best only now and then. Nothing that is worse than the last of those can enter it again.
        let mut worst: Vec<Near> = vec![(Ticks::MAX, usize::MAX); self.nodes];
        let mut enters = |node: usize, near: Near| {
            let (list, has_room) = (&mut lists[node], near < worst[node]);
            list.extend(has_room.then_some(near));
            if has_room && list.len() >= depth + depth / 3 {
                worst[node] = *list.select_nth_unstable(depth - 1).1;
                list.truncate(depth);
            }
            has_room
        };
        let mut reached_by = vec![usize::MAX; self.nodes];
        for site in sites {
            let Ways::Streets(incoming) = &self.ways else {
                let trips = self.points.iter().filter_map(|point| Some((point.0, self.direct(point.0, site)?)));
                trips.for_each(|(node, distance)| _ = enters(node, (distance, site)));
                continue;
            };
            // This is Dijkstra's search, outwards from the site. If `depth` sites beat it at a node, they also beat it at
            // every node whose way to it passes there, so the search need not go on from that node.
            let mut heap = BinaryHeap::from([Reverse((0, self.locations[site]))]);
            while let Some(Reverse((distance, node))) = heap.pop() {
                if std::mem::replace(&mut reached_by[node], site) != site && enters(node, (distance, site)) {
                    let onward = incoming[node].iter().filter(|way| reached_by[way.0] != site);
                    heap.extend(onward.map(|&(before, length)| Reverse((distance + length, before))));
                }
            }
        }
        for list in &mut lists {
            list.sort_unstable();
            list.truncate(depth);
        }
        lists
    }

    /// A distance without streets. The model defines a straight line by this arithmetic in double precision.
    fn direct(&self, node: usize, site: usize) -> Option<Ticks> {
        let (places, step, is_in_degrees) = match &self.ways {
            Ways::Straight { places, step, is_in_degrees } => (places, step, *is_in_degrees),
            Ways::Matrix(rows) => return rows[&node][site],
            Ways::Streets(_) => return None,
        };
        let ends = [places[node], places[self.locations[site]]];
        let length = if is_in_degrees {
            let [[x, y], [u, v]] = ends.map(|end| end.map(f64::to_radians));
            let haversine = ((y - v) / 2.0).sin().powi(2) + y.cos() * v.cos() * ((x - u) / 2.0).sin().powi(2);
            2.0 * EARTH_RADIUS * haversine.sqrt().min(1.0).asin()
        } else {
            let [[x, y], [u, v]] = ends;
            ((x - u) * (x - u) + (y - v) * (y - v)).sqrt()
        };
        Some(2 * (length / step) as Ticks)
    }

    /// Cuts all the demand into pieces whose customers have the same closest sites in the same order. Calls `take` with the rate
    /// of each piece, and its trips to those sites. The `lists` are the [`closest`](Self::closest) `depth` sites of each node.
    pub fn for_each_piece(&self, lists: &[Vec<Near>], depth: usize, mut take: impl FnMut(Interval, &[Trips])) {
        // The trips of those who first travel between `least` and `most` ticks to a node.
        let through = |node: usize, least: Ticks, most: Ticks| {
            lists[node].iter().map(move |&(distance, site)| Trips {
                site,
                shortest: distance + least,
                longest: distance + most,
            })
        };
        let mut is_listed = vec![false; self.locations.len()];
        self.points.iter().for_each(|&(node, rate)| take(rate, &through(node, 0, 0).collect::<Vec<_>>()));
        for &Street { ends: [from, to], length, rate, is_oneway } in self.streets.iter().filter(|it| it.rate.high > 0.0)
        {
            if is_oneway || length == 0 {
                take(rate, &through(to, 0, length).collect::<Vec<_>>());
                continue;
            }
            // A trip that leaves by `from` grows along the street as one that leaves by `to` shrinks. So the order of the trips
            // changes only where two such are equal.
            let equal =
                lists[from].iter().flat_map(|back| lists[to].iter().map(move |ahead| (ahead.0 + length - back.0) / 2));
            let mut cuts: Vec<Ticks> = equal.filter(|cut| (0..length).contains(cut)).chain([0, length]).collect();
            cuts.sort_unstable();
            cuts.dedup();
            for (&start, &end) in cuts.iter().zip(&cuts[1..]) {
                let mut trips: Vec<Trips> =
                    through(from, start, end).chain(through(to, length - end, length - start)).collect();
                trips.sort_by_key(|trips| (trips.shortest, trips.site));
                trips.retain(|trips| !std::mem::replace(&mut is_listed[trips.site], true));
                trips.iter().for_each(|trips| is_listed[trips.site] = false);
                take(rate * Interval::whole(end - start) / Interval::whole(length), &trips[..depth.min(trips.len())]);
            }
        }
    }
}

/// The length of a tick, and the `lengths` in ticks.
fn on_a_grid(lengths: &[Text<'_>]) -> Result<(Interval, Vec<Ticks>), Error> {
    let decimals: Vec<(i128, i32)> = lengths.iter().map(|length| length.decimal()).collect::<Result<_, _>>()?;
    let finest = decimals.iter().filter(|decimal| decimal.0 > 0).map(|decimal| decimal.1).min().unwrap_or(0);
    let ticks = |&(digits, exponent): &(i128, i32)| {
        let power = if digits > 0 { 10i128.checked_pow((exponent - finest) as u32)? } else { 0 };
        digits.checked_mul(power).filter(|&whole| whole < MOST_TICKS).map(|whole| 2 * whole)
    };
    let tick = Interval::parse(&format!("5e{}", finest - 1)).filter(|tick| tick.low > 0.0);
    let grid = tick.zip(decimals.iter().map(ticks).collect());
    grid.ok_or_else(|| Error::Uncovered("lengths that need more than 28 digits between them".into()))
}

fn incoming(streets: &[Street], nodes: usize) -> Vec<Vec<(usize, Ticks)>> {
    let mut incoming = vec![Vec::new(); nodes];
    for &Street { ends: [from, to], length, is_oneway, .. } in streets {
        incoming[to].push((from, length));
        incoming[from].extend((!is_oneway).then_some((to, length)));
    }
    incoming
}
