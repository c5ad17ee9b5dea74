//! The cheapest catchments of one site, found exactly by a search over which rivals are open.
//!
//! If each way could choose its rivals freely and the queue were linear, the best catchment would
//! follow from one pass up the tree. That pass, at several slopes, bounds the search.

use super::atlas::{Chart, Mark, NO_MARK, Piece};
use super::duals::Duals;
use crate::exact::bnb::ladder::{Ladder, RUNGS};
use crate::exact::bnb::subproblem::ROUNDING;
use crate::exact::fixings::{Fixings, Opening};
use crate::problem::{Problem, Site};

/// The slopes, as rungs above the one at which a customer pays for just its own service.
const OFFSETS: [isize; 12] = [-14, -6, -2, 0, 2, 4, 6, 9, 13, 19, 30, 54];
const OWN_SERVICE: usize = 3;
/// Loads are taken as this much lower, in case the evaluator's sums round the other way.
const LOAD_SLACK: f64 = 1.0 - 1e-12;

/// The search recurses once for each way of a catchment, so it settles for a bound on larger ones.
const MOST_WAYS: usize = 3000;

type Lanes = [f64; OFFSETS.len()];

/// A catchment with its servers.
#[derive(Clone)]
pub(super) struct Cell {
    pub site: Site,
    pub servers: u32,
    pub rate: f64,
    /// Travel and queueing.
    pub cost: f64,
    pub marks: Vec<Mark>,
}

impl Cell {
    pub fn reduced_cost(&self, duals: &Duals) -> f64 {
        self.cost + duals.server * f64::from(self.servers)
            - duals.load * self.rate
            - duals.opening
            - self.marks.iter().map(|&mark| duals.earning(mark)).sum::<f64>()
    }
}

/// What the search of one site is asked for.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub problem: &'a Problem,
    pub ladder: &'a Ladder<'a>,
    pub fixings: &'a Fixings,
    pub duals: &'a Duals,
    /// Cells are wanted if their reduced cost is below this, and only the best `most` of them.
    pub threshold: f64,
    pub most: usize,
    /// After this many steps the search gives up, and settles for a bound.
    pub budget: u64,
}

pub(super) struct Priced {
    /// No cell of the site has a lower reduced cost.
    pub value: f64,
    pub cells: Vec<Cell>,
    pub steps: u64,
    /// Whether the budget ran out.
    pub is_cut_short: bool,
}

pub(super) fn price(request: Request<'_>, site: Site, chart: &Chart) -> Priced {
    let Request { problem, ladder, duals, fixings, .. } = request;
    let own_service = ladder.rung_below(duals.server / ladder.queues.service_rate);
    let rungs = OFFSETS.map(|offset| own_service.saturating_add_signed(offset).min(RUNGS - 1));
    let mut search = Search {
        request,
        site,
        chart,
        slopes: rungs.map(|rung| ladder.price(rung) - duals.load),
        least: vec![[0.0; OFFSETS.len()]; chart.ways.len()],
        openings: problem.all_sites().map(|site| fixings.of(site)).collect(),
        decided: Vec::new(),
        pending: vec![0],
        marks: Vec::new(),
        servers: 0,
        capacity: 0.0,
        threshold: request.threshold,
        unsearched: f64::INFINITY,
        found: Vec::new(),
        steps: 0,
    };
    search.bound_ways();
    let staffing = problem.sites[site].staffing;
    let mut starts = Vec::new();
    for servers in staffing.min..=staffing.max.min(problem.most_servers_at_a_site()) {
        let conjugate = ladder.conjugates(servers);
        let fixed = duals.server * f64::from(servers) - duals.opening;
        let bounds: Lanes =
            std::array::from_fn(|lane| search.least[0][lane] + fixed - conjugate(rungs[lane]) * (1.0 + ROUNDING));
        // At this slope, one more server costs more than it raises the conjugate.
        if bounds[OWN_SERVICE] >= request.threshold {
            break;
        }
        starts.push((servers, fixed, bounds));
    }
    starts.sort_by(|a, b| highest(&a.2).total_cmp(&highest(&b.2)));
    for (servers, fixed, bounds) in starts {
        (search.servers, search.capacity) = (servers, ladder.queues.capacity(servers) / LOAD_SLACK);
        search.extend(0, bounds, Totals { rate: 0.0, travel: 0.0, reduced: fixed });
    }
    search.keep_best();
    // The lanes hold sums far larger than a reduced cost, whose rounding could have cut off a cell.
    let rounding = ROUNDING * (ladder.price(rungs[OFFSETS.len() - 1]) + duals.load.abs()) * problem.demand.total;
    let value =
        search.found.iter().map(|found| found.0).fold(search.threshold.min(search.unsearched), f64::min) - rounding;
    Priced {
        value,
        cells: search.found.into_iter().map(|found| found.1).collect(),
        steps: search.steps + (chart.ways.len() + chart.gates.len()) as u64 / 2,
        is_cut_short: search.steps > request.budget,
    }
}

#[inline]
fn highest(lanes: &Lanes) -> f64 {
    lanes.iter().fold(f64::NEG_INFINITY, |highest, &lane| if lane > highest { lane } else { highest })
}

/// Of the pieces taken so far.
#[derive(Clone, Copy)]
struct Totals {
    rate: f64,
    travel: f64,
    /// The reduced cost, without the queue and the earnings of the load.
    reduced: f64,
}

struct Search<'a> {
    request: Request<'a>,
    site: Site,
    chart: &'a Chart,
    /// What a unit of arrival rate adds to each lane.
    slopes: Lanes,
    /// For each way, the least that it and all that follows can add to each lane.
    least: Vec<Lanes>,
    openings: Vec<Opening>,
    /// The rivals that the search has decided, to be undone in turn.
    decided: Vec<Site>,
    /// The ways that the catchment has come to, nearest first.
    pending: Vec<usize>,
    marks: Vec<Mark>,
    servers: u32,
    capacity: f64,
    threshold: f64,
    /// The least bound of any part that the budget left unsearched.
    unsearched: f64,
    found: Vec<(f64, Cell)>,
    steps: u64,
}

impl Search<'_> {
    #[inline]
    fn lanes(&self, piece: &Piece) -> Lanes {
        let reduced = piece.travel - self.request.duals.earning(piece.mark);
        self.slopes.map(|slope| reduced + slope * piece.rate)
    }

    /// The lanes of going through a way and on as well as possible.
    #[inline]
    fn lanes_through(&self, way: usize) -> Lanes {
        let way = &self.chart.ways[way];
        self.least[way.next.clone()]
            .iter()
            .fold(self.lanes(&way.through), |sum, next| std::array::from_fn(|lane| sum[lane] + next[lane]))
    }

    fn bound_ways(&mut self) {
        let lesser = |one: Lanes, other: Lanes| -> Lanes {
            std::array::from_fn(|lane| if one[lane] < other[lane] { one[lane] } else { other[lane] })
        };
        for way in (0..self.chart.ways.len()).rev() {
            let (mut least, mut is_shut) = ([f64::INFINITY; OFFSETS.len()], false);
            for (rival, piece) in self.chart.gates[self.chart.ways[way].gates.clone()]
                .iter()
                .filter(|(rival, _)| self.openings[*rival] != Opening::Closed)
            {
                least = lesser(least, self.lanes(piece));
                is_shut = self.openings[*rival] == Opening::Open;
                if is_shut {
                    break;
                }
            }
            self.least[way] = if is_shut { least } else { lesser(least, self.lanes_through(way)) };
        }
    }

    /// Tries every outcome of the pending ways from `head` on. `bounds` counts each of those at its least.
    fn extend(&mut self, head: usize, bounds: Lanes, totals: Totals) {
        if totals.rate > self.capacity || bounds.iter().fold(false, |any, &bound| any | (bound >= self.threshold)) {
            return;
        }
        self.steps += 1;
        if self.steps > self.request.budget || head > MOST_WAYS {
            self.unsearched = self.unsearched.min(highest(&bounds));
            return;
        }
        let Some(&at) = self.pending.get(head) else { return self.record(totals) };
        let (chart, decided) = (self.chart, self.decided.len());
        let (way, least) = (&chart.ways[at], self.least[at]);
        let instead = |lanes: Lanes| std::array::from_fn(|lane| bounds[lane] - least[lane] + lanes[lane]);
        let mut is_shut = false;
        for (rival, piece) in &chart.gates[way.gates.clone()] {
            let opening = self.openings[*rival];
            if opening == Opening::Closed {
                continue;
            }
            self.openings[*rival] = Opening::Open;
            self.take(piece, head, instead(self.lanes(piece)), totals);
            is_shut = opening == Opening::Open;
            if is_shut {
                break;
            }
            self.openings[*rival] = Opening::Closed;
            self.decided.push(*rival);
        }
        if !is_shut {
            self.pending.extend(way.next.clone());
            self.take(&way.through, head, instead(self.lanes_through(at)), totals);
            self.pending.truncate(self.pending.len() - way.next.len());
        }
        self.decided.drain(decided..).for_each(|rival| self.openings[rival] = Opening::Free);
    }

    #[inline]
    fn take(&mut self, piece: &Piece, head: usize, bounds: Lanes, totals: Totals) {
        let reduced = totals.reduced + piece.travel - self.request.duals.earning(piece.mark);
        self.marks.push(piece.mark);
        self.extend(
            head + 1,
            bounds,
            Totals { rate: totals.rate + piece.rate, travel: totals.travel + piece.travel, reduced },
        );
        self.marks.pop();
    }

    fn record(&mut self, Totals { rate, travel, reduced }: Totals) {
        let Some(queue) = self.request.ladder.queues.feasible(rate * LOAD_SLACK, self.servers) else { return };
        let reduced = reduced + queue.queue_length() - self.request.duals.load * rate;
        if reduced < self.threshold {
            let marks = self.marks.iter().copied().filter(|&mark| mark != NO_MARK).collect();
            self.found.push((
                reduced,
                Cell { site: self.site, servers: self.servers, rate, cost: travel + queue.queue_length(), marks },
            ));
            if self.found.len() >= 2 * self.request.most {
                self.keep_best();
            }
        }
    }

    fn keep_best(&mut self) {
        if self.found.len() > self.request.most {
            self.threshold = self.found.select_nth_unstable_by(self.request.most, |a, b| a.0.total_cmp(&b.0)).1.0;
            self.found.truncate(self.request.most);
        }
    }
}
