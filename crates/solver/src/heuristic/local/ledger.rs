//! The flows of the current set, and what closing each of its sites would do, kept up to date through moves.
//!
//! A move changes the nearest sites of one region only, so only that region's demand is taken out of the sums and added
//! in again.

use super::cover::{Choices, Cover};
use super::score::{Score, Standing, penalised_trips, trips_decide};
use crate::model::{Flows, Model, Near, Site, Street, Vertex};

/// The sums are worked out afresh once the moves have updated this many times as many vertices as there are, so that
/// rounding errors cannot build up.
const MOST_REENTRIES: usize = 16;

/// Demand that a facility would take over from a closed one.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
    site: Site,
    /// How many points and streets it comes from.
    entries: i32,
    pub rate: f64,
    /// The facility's slot, and its term with that demand added, as of the last [`Ledger::price`].
    pub slot: usize,
    pub term: f64,
}

/// What closing a site would do, if nothing opened in its place.
#[derive(Clone)]
pub(super) struct Removal {
    /// What the longer trips would cost, less the site's own cost.
    pub cost: f64,
    /// One for every facility that borders on the closed one or is a second choice in its catchment.
    pub transfers: Vec<Transfer>,
}

impl Removal {
    fn of(model: &Model, site: Site) -> Self {
        Self { cost: -model.sites[site].cost, transfers: Vec::new() }
    }

    /// `sign` is 1 to enter a rate, and -1 to take it out again.
    #[inline]
    fn transfer(&mut self, site: Site, rate: f64, sign: i32) {
        match self.transfers.iter().position(|transfer| transfer.site == site) {
            Some(at) if self.transfers[at].entries + sign == 0 => _ = self.transfers.swap_remove(at),
            Some(at) => {
                self.transfers[at].entries += sign;
                self.transfers[at].rate += f64::from(sign) * rate;
            }
            None if site == Near::NONE.site => {}
            None => self.transfers.push(Transfer { site, entries: sign, rate, slot: 0, term: 0.0 }),
        }
    }
}

/// Some of the demand.
struct Part<'a> {
    points: &'a [(Vertex, f64)],
    streets: &'a [Street],
}

pub(super) struct Ledger {
    pub flows: Flows,
    /// What closing the site in each slot would do.
    pub removals: Vec<Removal>,
    /// The slot that costs least to close, of those that may, as of the last [`Ledger::price`].
    pub cheapest: Option<usize>,
    reentries: usize,
}

impl Ledger {
    pub fn new(model: &Model, cover: &Cover) -> Self {
        let removals = cover.open().iter().map(|&site| Removal::of(model, site)).collect();
        let mut ledger = Self { flows: cover.flows(model), removals, cheapest: None, reentries: 0 };
        let all = Part { points: &model.demand.points, streets: &model.demand.streets };
        ledger.enter(model, cover, &all, |vertex| *cover.at(vertex), 1);
        ledger
    }

    /// Takes in the changes of a move that `cover` has not yet [settled](Cover::settle).
    pub fn update(&mut self, model: &Model, cover: &Cover) {
        let (demand, changed, vertices) = (&model.demand, cover.changed(), model.travel.vertices());
        self.reentries += changed.len();
        if 3 * changed.len() > vertices || self.reentries > MOST_REENTRIES * vertices {
            *self = Self::new(model, cover);
            return;
        }
        self.removals.extend(cover.open()[self.removals.len()..].iter().map(|&site| Removal::of(model, site)));
        let with_rate = changed.iter().map(|&vertex| (vertex, demand.at_vertex[vertex]));
        let points: Vec<_> = with_rate.filter(|point| point.1 > 0.0).collect();
        // A street with both ends changed is taken from its `from` end alone.
        let streets_at = |&vertex: &Vertex| {
            demand
                .streets_at(vertex)
                .iter()
                .filter(move |street| street.from == vertex || !cover.is_changed(street.from))
        };
        let streets: Vec<Street> = changed.iter().flat_map(streets_at).copied().collect();
        let part = Part { points: &points, streets: &streets };
        self.enter(model, cover, &part, |vertex| *cover.at(vertex), 1);
        self.enter(model, cover, &part, |vertex| cover.before(vertex), -1);
        let (slots, slot) = (cover.open().len(), |site| cover.slot(site));
        self.flows.replace(
            &Flows::of_part(model, (&points, &streets), slots, |vertex| cover.before(vertex).first, slot),
            &Flows::of_part(model, (&points, &streets), slots, |vertex| cover.at(vertex).first, slot),
        );
    }

    /// Drops a slot that nobody uses, and moves the last into its place.
    pub fn release(&mut self, slot: usize) {
        self.removals.swap_remove(slot);
        self.flows.arrivals.swap_remove(slot);
    }

    fn enter(&mut self, model: &Model, cover: &Cover, part: &Part<'_>, choices: impl Fn(Vertex) -> Choices, sign: i32) {
        let (trips, follows_rates) = (penalised_trips(model), !trips_decide(model));
        for &(vertex, rate) in part.points {
            let Choices { first, second } = choices(vertex);
            // Those who have nowhere to go have no slot.
            let Some(removal) = self.removals.get_mut(cover.slot(first.site)) else { continue };
            removal.cost += f64::from(sign)
                * (trips.vertex(vertex, rate, second.distance) - trips.vertex(vertex, rate, first.distance));
            if follows_rates {
                removal.transfer(second.site, rate, sign);
            }
        }
        for street in part.streets {
            let (from, to) = (choices(street.from), choices(street.to));
            let now = trips.street(street, from.first.distance, to.first.distance);
            let mut close = |site, kept_from: f64, kept_to: f64| {
                let (next_from, next_to) = (from.without(site), to.without(site));
                let next = trips.street(street, next_from.distance, next_to.distance);
                let removal = &mut self.removals[cover.slot(site)];
                removal.cost += f64::from(sign) * (next.cost - now.cost);
                if follows_rates {
                    removal.transfer(next_from.site, next.from - kept_from, sign);
                    removal.transfer(next_to.site, next.to - kept_to, sign);
                }
            };
            if from.first.site == to.first.site {
                close(from.first.site, 0.0, 0.0);
            } else {
                close(from.first.site, 0.0, now.to);
                close(to.first.site, now.from, 0.0);
            }
        }
    }

    /// Works out what depends on the whole set.
    pub fn price(&mut self, model: &Model, cover: &Cover, standing: &Standing) {
        let optional = (0..self.removals.len()).filter(|&slot| !model.sites[cover.open()[slot]].required);
        self.cheapest = optional.min_by(|&a, &b| self.removals[a].cost.total_cmp(&self.removals[b].cost));
        for transfer in self.removals.iter_mut().flat_map(|removal| &mut removal.transfers) {
            transfer.slot = cover.slot(transfer.site);
            let rate = self.flows.arrivals[transfer.slot] + transfer.rate;
            transfer.term = standing.term(model, transfer.site, rate);
        }
    }

    /// If the site at `slot` may close with nothing in its place, what that would add to the trips, the sites and the
    /// facilities' terms.
    pub fn change_by_closing(&self, model: &Model, slot: usize, open: &[Site], standing: &Standing) -> Option<f64> {
        let removal = &self.removals[slot];
        let taken_over = removal.transfers.iter().map(|transfer| transfer.term - standing.terms[transfer.slot]);
        let may_close = open.len() > model.sites.cardinality.fewest() && !model.sites[open[slot]].required;
        may_close.then(|| removal.cost + taken_over.sum::<f64>() - standing.terms.get(slot).unwrap_or(&0.0))
    }

    /// Whether the site at `slot` may close with nothing in its place, and that is an improvement.
    pub fn helps_alone(&self, model: &Model, slot: usize, open: &[Site], standing: &Standing) -> bool {
        let (removal, least_gain) = (&self.removals[slot], standing.least_gain);
        let Some(change) = self.change_by_closing(model, slot, open, standing) else { return false };
        if trips_decide(model) {
            return change < -least_gain;
        }
        if standing.prices.is_some() && change >= standing.slack - least_gain {
            return false;
        }
        let mut facilities = self.flows.facilities(open);
        removal.transfers.iter().for_each(|transfer| facilities[transfer.slot].0 += transfer.rate.max(0.0));
        facilities.swap_remove(slot);
        Score::of(model, standing.before_queues + removal.cost, &facilities).0.beats(&standing.score)
    }
}
