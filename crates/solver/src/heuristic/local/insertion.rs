//! Every move that opens one given site, priced from the region that the site would change.
//!
//! A swap's effect is that of opening the site, plus that of closing the other, plus a correction
//! where the two regions overlap. One pass over the entering site's region gives the first and all
//! the corrections.

use super::cover::{Choices, Cover};
use super::ledger::{Ledger, Removal};
use super::score::{Score, Standing, penalised_trips, trips_decide};
use super::state::{Move, State};
use crate::model::{Model, Near, Site, Street, Ticks, Trips, Vertex};

/// While the set is infeasible, only this many of a site's most promising moves are priced in full.
const REPAIRS_TRIED: usize = 8;
const NO_ROW: usize = usize::MAX;

/// The effects of opening one site. Its lists have an entry for each slot, then one for the
/// entering site, and a last one for the customers who have nowhere to go.
pub(super) struct Insertion<'a> {
    model: &'a Model,
    trips: Trips<'a>,
    entering: Site,
    /// The number of open sites, which is also the entering site's place in the lists.
    slots: usize,
    /// The distance to the entering site within its region.
    distances: Vec<Ticks>,
    /// The change in the cost of trips, and in each arrival rate.
    cost: f64,
    arrivals: Vec<f64>,
    /// For each slot, the correction to the cost of trips if that slot closes while the site opens.
    cost_overlap: Vec<f64>,
    /// The slots whose correction may be other than 0.
    overlapping: Vec<usize>,
    /// For each slot, where its corrections to arrival rates start in `arrivals_overlap`.
    rows: Vec<usize>,
    arrivals_overlap: Vec<f64>,
    /// Each facility's term in the bound on the queues (see [`Standing`](super::score::Standing)), with the site opened
    /// and nothing closed.
    terms: Vec<f64>,
}

impl<'a> Insertion<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            trips: penalised_trips(model),
            entering: Site(0),
            slots: 0,
            distances: vec![Near::NONE.distance; model.travel.vertices()],
            cost: 0.0,
            arrivals: Vec::new(),
            cost_overlap: Vec::new(),
            overlapping: Vec::new(),
            rows: Vec::new(),
            arrivals_overlap: Vec::new(),
            terms: Vec::new(),
        }
    }

    /// Works out the effects of opening `entering`. `region` lists the vertices at which it would be among the nearest
    /// two open sites.
    pub fn measure(&mut self, cover: &Cover, entering: Site, region: &[(Vertex, Ticks)]) {
        fn reset<T: Clone>(list: &mut Vec<T>, length: usize, value: T) {
            list.clear();
            list.resize(length, value);
        }
        (self.entering, self.slots, self.cost) = (entering, cover.open().len(), 0.0);
        self.overlapping.drain(..).for_each(|slot| self.cost_overlap[slot] = 0.0);
        self.cost_overlap.resize(self.slots + 2, 0.0);
        if !trips_decide(self.model) {
            reset(&mut self.arrivals, self.slots + 2, 0.0);
            reset(&mut self.rows, self.slots + 2, NO_ROW);
            self.arrivals_overlap.clear();
            self.walk::<true>(cover, region);
        } else {
            self.walk::<false>(cover, region);
        }
        region.iter().for_each(|&(vertex, _)| self.distances[vertex] = Near::NONE.distance);
    }

    fn walk<const RATES: bool>(&mut self, cover: &Cover, region: &[(Vertex, Ticks)]) {
        let demand = &self.model.demand;
        region.iter().for_each(|&(vertex, distance)| self.distances[vertex] = distance);
        for &(vertex, distance) in region {
            let rate = demand.at_vertex[vertex];
            if rate > 0.0 {
                self.add_point::<RATES>(cover, vertex, distance, rate);
            }
            for street in demand.streets_at(vertex) {
                // A street with both ends in the region is taken from its `from` end alone.
                if street.from == vertex || self.distances[street.from] == Near::NONE.distance {
                    self.add_street::<RATES>(cover, street);
                }
            }
        }
    }

    #[inline]
    fn add_point<const RATES: bool>(&mut self, cover: &Cover, vertex: Vertex, distance: Ticks, rate: f64) {
        let Choices { first, second } = *cover.at(vertex);
        let is_won = Near { distance, site: self.entering } < first;
        let (slot, trips) = (cover.slot(first.site), self.trips);
        let cost = |distance: Ticks| trips.vertex(vertex, rate, distance);
        self.cost += cost(distance.min(first.distance)) - cost(first.distance);
        self.correct(slot, cost(distance.max(first.distance)) - cost(second.distance));
        if RATES {
            let row = self.row(slot);
            self.arrivals_overlap[row + cover.slot(second.site)] -= rate;
            if is_won {
                self.arrivals[slot] -= rate;
                self.arrivals[self.slots] += rate;
            } else {
                self.arrivals_overlap[row + self.slots] += rate;
            }
        }
    }

    #[inline]
    fn add_street<const RATES: bool>(&mut self, cover: &Cover, street: &Street) {
        let (site, entering, trips) = (self.entering, self.slots, self.trips);
        let slot = |near: Near| if near.site == site { entering } else { cover.slot(near.site) };
        let (from, to) = (cover.at(street.from), cover.at(street.to));
        let offers = [street.from, street.to].map(|end| Near { distance: self.distances[end], site });
        // The cost and arrivals that opening the site changes, given where the two ends go without it.
        let change = |ends: [Near; 2]| {
            let with = [ends[0].min(offers[0]), ends[1].min(offers[1])];
            let old = trips.street(street, ends[0].distance, ends[1].distance);
            let new = trips.street(street, with[0].distance, with[1].distance);
            (new.cost - old.cost, [(with[0], new.from), (with[1], new.to), (ends[0], -old.from), (ends[1], -old.to)])
        };
        let is_touched = offers[0] < from.first || offers[1] < to.first;
        let opened = is_touched.then(|| change([from.first, to.first]));
        if let Some((cost, arrivals)) = opened {
            self.cost += cost;
            if RATES {
                arrivals.iter().for_each(|&(near, rate)| self.arrivals[slot(near)] += rate);
            }
        }
        let owners = [from.first.site, to.first.site];
        for &closing in &owners[..1 + usize::from(owners[0] != owners[1])] {
            let (cost, arrivals) = change([from.without(closing), to.without(closing)]);
            self.correct(cover.slot(closing), cost - opened.map_or(0.0, |opened| opened.0));
            if RATES {
                let row = self.row(cover.slot(closing));
                let row = &mut self.arrivals_overlap[row..];
                arrivals.iter().for_each(|&(near, rate)| row[slot(near)] += rate);
                opened.iter().flat_map(|opened| opened.1).for_each(|(near, rate)| row[slot(near)] -= rate);
            }
        }
    }

    #[inline]
    fn correct(&mut self, slot: usize, cost: f64) {
        if self.cost_overlap[slot] == 0.0 && cost != 0.0 {
            self.overlapping.push(slot);
        }
        self.cost_overlap[slot] += cost;
    }

    /// Where the corrections for closing `slot` start, making room for them on first use.
    #[inline]
    fn row(&mut self, slot: usize) -> usize {
        if self.rows[slot] == NO_ROW {
            self.rows[slot] = self.arrivals_overlap.len();
            self.arrivals_overlap.resize(self.rows[slot] + self.arrivals.len(), 0.0);
        }
        self.rows[slot]
    }

    /// The move that opens the site with the greatest improvement, if any is one.
    pub fn best_move(&mut self, State { cover, ledger, standing }: &State) -> Option<Move> {
        let (sites, open, entering) = (&self.model.sites, cover.open(), self.entering);
        let opening = self.cost + sites[entering].cost;
        // Each is the change in the cost of trips and sites, and the slot that closes.
        let swap = |slot: usize| (opening + ledger.removals[slot].cost + self.cost_overlap[slot], Some(slot));
        let alone = (open.len() < sites.cardinality.most()).then_some((opening, None));
        let could_help = |&(change, leaving): &(f64, Option<usize>)| {
            change < standing.avoidable_queueing - standing.least_gain
                && leaving.is_none_or(|slot| !sites[open[slot]].required)
        };
        let leaving = match trips_decide(self.model) {
            true => {
                // No correction is positive, so of the sites that have none only the cheapest can be best.
                let slots = self.overlapping.iter().copied().filter(|&slot| slot < open.len()).chain(ledger.cheapest);
                slots.map(swap).chain(alone).filter(could_help).min_by(|a, b| a.0.total_cmp(&b.0))?.1
            }
            false => {
                let moves: Vec<_> = (0..open.len()).map(swap).chain(alone).filter(could_help).collect();
                self.best_with_queues(&View { open, standing, ledger }, &moves)?
            }
        };
        Some(Move { opens: Some(entering), closes: leaving.map(|slot| open[slot]) })
    }

    /// Tells `consider` of every allowed move that opens the site, with what it would add to the trips, the sites and
    /// the facilities' terms.
    pub fn each_move(&mut self, State { cover, ledger, standing }: &State, mut consider: impl FnMut(f64, Move)) {
        let (sites, open, opens) = (&self.model.sites, cover.open(), Some(self.entering));
        let view = &View { open, standing, ledger };
        let opening = self.cost + sites[self.entering].cost + self.price_opening(view);
        if open.len() < sites.cardinality.most() {
            consider(opening, Move { opens, closes: None });
        }
        for (slot, removal) in ledger.removals.iter().enumerate().filter(|&(slot, _)| !sites[open[slot]].required) {
            let closing = removal.cost + self.cost_overlap[slot] + self.closing_terms(view, slot, removal);
            consider(opening + closing, Move { opens, closes: Some(open[slot]) });
        }
    }

    /// The slot that closes in the best of `moves`, if any is an improvement.
    fn best_with_queues(&mut self, view: &View<'_>, moves: &[(f64, Option<usize>)]) -> Option<Option<usize>> {
        if moves.is_empty() {
            return None;
        }
        let (standing, opening) = (view.standing, self.price_opening(view));
        let is_feasible = standing.prices.is_some();
        // Each move is paired with a lower bound on its change in value or, while the set is infeasible, on its change
        // in the servers needed.
        let bounded = moves.iter().map(|&(change, leaving)| {
            let terms =
                opening + leaving.map_or(0.0, |slot| self.closing_terms(view, slot, &view.ledger.removals[slot]));
            (if is_feasible { change + terms - standing.slack } else { terms }, change, leaving)
        });
        let promising = bounded.filter(|&(bound, ..)| !is_feasible || bound < -standing.least_gain);
        let mut promising: Vec<_> = promising.map(|chosen| (self.miss(view, chosen.2), chosen)).collect();
        promising.sort_by(|(one, a), (other, b)| one.cmp(other).then(a.0.total_cmp(&b.0)).then(a.1.total_cmp(&b.1)));
        if !is_feasible {
            promising.truncate(REPAIRS_TRIED);
        }
        let mut best = (standing.score, None);
        for (miss, (bound, change, leaving)) in promising {
            if is_feasible && (miss > 0 || standing.score.value + bound >= best.0.value) {
                break;
            }
            let score = self.score(view, leaving, change);
            if score.beats(&best.0) {
                best = (score, Some(leaving));
            }
        }
        best.1
    }

    /// Fills `terms`, and returns how much their sum differs from the current one.
    fn price_opening(&mut self, view: &View<'_>) -> f64 {
        self.terms.clone_from(&view.standing.terms);
        self.terms.push(self.term(view, self.slots, 0.0));
        let mut change = self.terms[self.slots];
        for slot in (0..self.slots).filter(|&slot| self.arrivals[slot] != 0.0) {
            self.terms[slot] = self.term(view, slot, 0.0);
            change += self.terms[slot] - view.standing.terms[slot];
        }
        change
    }

    /// How much closing `slot` as well changes the sum of `terms`.
    fn closing_terms(&self, view: &View<'_>, slot: usize, removal: &Removal) -> f64 {
        let overlap = |other: usize| self.overlap(slot).map_or(0.0, |row| row[other]);
        let (entering, mut change) = (self.slots, -self.terms[slot]);
        if overlap(entering) != 0.0 {
            change += self.term(view, entering, overlap(entering)) - self.terms[entering];
        }
        for transfer in &removal.transfers {
            let other = transfer.slot;
            let is_apart = self.arrivals[other] == 0.0 && overlap(other) == 0.0;
            change += if is_apart { transfer.term } else { self.term(view, other, transfer.rate + overlap(other)) }
                - self.terms[other];
        }
        change
    }

    /// The score after a move, with the servers allocated afresh.
    fn score(&self, view: &View<'_>, leaving: Option<usize>, change: f64) -> Score {
        let overlap = leaving.and_then(|slot| self.overlap(slot));
        let mut more = overlap.map_or_else(|| vec![0.0; self.arrivals.len()], <[f64]>::to_vec);
        for transfer in leaving.iter().flat_map(|&slot| &view.ledger.removals[slot].transfers) {
            more[transfer.slot] += transfer.rate;
        }
        let facility = |other: usize| (self.arrival_rate(view, other, more[other]).max(0.0), self.site(view, other));
        let facilities: Vec<_> = (0..=self.slots).filter(|&other| Some(other) != leaving).map(facility).collect();
        Score::of(self.model, view.standing.before_queues + change, &facilities).0
    }

    /// By how many sites a move would miss the groups' limits and the distances from earlier plans.
    fn miss(&self, view: &View<'_>, leaving: Option<usize>) -> usize {
        let site = |slot: usize| if Some(slot) == leaving { self.entering } else { self.site(view, slot) };
        self.model.sites.miss((0..self.slots + usize::from(leaving.is_none())).map(site))
    }

    fn overlap(&self, slot: usize) -> Option<&[f64]> {
        self.arrivals_overlap.get(self.rows[slot]..).map(|row| &row[..self.arrivals.len()])
    }

    fn site(&self, view: &View<'_>, slot: usize) -> Site {
        view.open.get(slot).copied().unwrap_or(self.entering)
    }

    /// The arrival rate at `slot` with the site opened, and `more` added.
    fn arrival_rate(&self, view: &View<'_>, slot: usize, more: f64) -> f64 {
        view.ledger.flows.arrivals.get(slot).unwrap_or(&0.0) + self.arrivals[slot] + more
    }

    fn term(&self, view: &View<'_>, slot: usize, more: f64) -> f64 {
        view.standing.term(self.model, self.site(view, slot), self.arrival_rate(view, slot, more))
    }
}

/// The current set, as the pricing of queues needs it.
struct View<'a> {
    open: &'a [Site],
    standing: &'a Standing,
    ledger: &'a Ledger,
}
