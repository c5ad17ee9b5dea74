//! The volume algorithm: prices move along a running average of subgradients.

use super::markets::Markets;
use super::node::{Bounding, Climb, Limits, Node, Standing};
use super::relaxation::{Prices, Relaxation};
use super::selection::Selection;
use crate::exact::fixings::Fixings;
use crate::problem::Site;
use crate::run::Stop;

/// After this many steps the lists of clients are refreshed.
const STEPS_PER_LEG: u32 = 22;
/// Steps without progress after which the step shrinks.
const PATIENCE: u32 = 12;
const ROOT_BOLDNESS: f64 = 0.3;
const NODE_BOLDNESS: f64 = 0.6;
/// Freshness starts here, and is multiplied by the second after each leg.
const FIRST_FRESHNESS: f64 = 0.3;
const STALING: f64 = 0.94;

/// An ascent of the bound under some fixings, which may tighten between its legs.
pub(crate) struct Volume<'a> {
    relaxation: &'a Relaxation<'a>,
    markets: Markets,
    /// The best so far.
    prices: Prices,
    standing: Standing,
    /// The averaged subgradient, for each client and for the price of a server.
    direction: Vec<f32>,
    server_direction: f64,
    /// The share of the way to the best plan that a step aims for.
    boldness: f64,
    /// The weight of the newest subgradient in the averages is at most this.
    freshness: f64,
}

impl Bounding for Relaxation<'_> {
    type Prices = Prices;
    type Climb<'a>
        = Volume<'a>
    where
        Self: 'a;

    fn climb_from(&self, node: &Node<Prices>, _: Limits) -> Volume<'_> {
        Volume::new(self, Prices::clone(&node.prices), NODE_BOLDNESS)
    }

    fn node_bytes(&self) -> usize {
        4 * self.clients.len() + self.problem.sites.len() + 200
    }
}

impl Climb for Volume<'_> {
    type Prices = Prices;

    fn leg(&mut self, fixings: &Fixings, limits: Limits, stop: &Stop) -> f64 {
        self.relaxation.fill(&mut self.markets, fixings, &self.prices);
        if self.relaxation.lacks_servers(&self.markets, fixings) {
            return f64::INFINITY;
        }
        self.climb(fixings, limits, stop);
        self.freshness = (self.freshness * STALING).max(0.01);
        self.standing.selection.bound
    }

    fn standing(&self) -> &Standing {
        &self.standing
    }

    /// Closing the most open site raises the bound most, and opening it settles the most demand.
    fn doubt(&self, site: Site) -> f64 {
        -(self.standing.openness[site] - 1.0).abs()
    }

    fn into_prices(self) -> Prices {
        self.prices
    }
}

/// Prices and a direction over the active clients alone.
struct Point {
    own: Vec<f64>,
    server: f64,
    direction: Vec<f64>,
    server_direction: f64,
}

impl<'a> Volume<'a> {
    pub(super) fn at_root(relaxation: &'a Relaxation<'a>) -> Self {
        Self::new(relaxation, relaxation.first_prices(), ROOT_BOLDNESS)
    }

    fn new(relaxation: &'a Relaxation<'a>, prices: Prices, boldness: f64) -> Self {
        Self {
            relaxation,
            markets: Markets::default(),
            direction: vec![0.0; prices.clients.len()],
            prices,
            standing: Standing { openness: vec![0.0; relaxation.problem.sites.len()], ..Standing::default() },
            server_direction: 0.0,
            boldness,
            freshness: FIRST_FRESHNESS,
        }
    }

    /// Takes a leg's steps, ending early if the bound reaches the cutoff.
    fn climb(&mut self, fixings: &Fixings, limits: Limits, stop: &Stop) {
        let relaxation = self.relaxation;
        let active = || self.markets.active.iter().map(|&client| client as usize);
        let mut centre = Point {
            own: active().map(|client| f64::from(self.prices.clients[client]) * relaxation.unit).collect(),
            server: self.prices.server,
            direction: active().map(|client| f64::from(self.direction[client])).collect(),
            server_direction: self.server_direction,
        };
        let (mut own, mut server) = (centre.own.clone(), centre.server);
        let (mut pay, mut unserved, mut failures) = (Vec::new(), Vec::new(), 0);
        for step in 0..=STEPS_PER_LEG {
            let relaxed = relaxation.solve(&self.markets, fixings, &mut own, server, &mut pay);
            let server_gradient = relaxation.subgradient(&self.markets, &relaxed, &pay, &mut unserved);
            let agrees = self.average_in(&mut centre, &unserved, server_gradient, &relaxed.selection);
            if step == 0 || relaxed.selection.bound > self.standing.selection.bound {
                self.standing.selection = relaxed.selection;
                centre.own.clone_from(&own);
                (centre.server, failures) = (server, 0);
                self.boldness = (self.boldness * if agrees && step > 0 { 1.2 } else { 1.0 }).min(2.0);
            } else if failures == PATIENCE {
                (self.boldness, failures) = (self.boldness * 0.66, 0);
            } else {
                failures += 1;
            }
            if self.standing.selection.bound >= limits.cutoff
                || !self.standing.selection.bound.is_finite()
                || step % 8 == 7 && stop.is_due()
            {
                break;
            }
            server = self.step_from(&centre, limits, &mut own);
        }
        for ((&client, own), direction) in self.markets.active.iter().zip(&centre.own).zip(&centre.direction) {
            self.prices.clients[client as usize] = (own / relaxation.unit) as f32;
            self.direction[client as usize] = *direction as f32;
        }
        (self.prices.server, self.server_direction) = (centre.server, centre.server_direction);
    }

    /// The share of the demand that goes unserved because its price may not pass the end of its list.
    pub fn shortfall(&self) -> f64 {
        let (relaxation, clearance) = (self.relaxation, self.relaxation.clearance(self.prices.server));
        let unserved = |&client: &u32| {
            let client = client as usize;
            let end = relaxation.clients.entries(client).1.last().unwrap_or(&0.0) - clearance;
            let is_held = f64::from(self.prices.clients[client]) >= end / relaxation.unit - 0.01;
            f64::from(is_held) * f64::from(self.direction[client].max(0.0)) * relaxation.clients.rates[client]
        };
        let with_ends = self.markets.active.iter().zip(&self.markets.beyond).filter(|(_, beyond)| beyond.is_finite());
        with_ends.map(|(client, _)| unserved(client)).sum::<f64>() / relaxation.problem.demand.total
    }

    /// Mixes a subgradient into the averages, with the weight that makes the direction shortest.
    /// Returns whether the two pointed the same way.
    fn average_in(
        &mut self,
        centre: &mut Point,
        unserved: &[f64],
        server_gradient: f64,
        selection: &Selection,
    ) -> bool {
        let (mut old, mut both, mut new) = (0.0, 0.0, 0.0);
        for ((direction, unserved), rate) in centre.direction.iter().zip(unserved).zip(&self.markets.rates) {
            old += rate * direction * direction;
            both += rate * direction * unserved;
            new += rate * unserved * unserved;
        }
        let shortest = ((old - both) / (old - 2.0 * both + new)).max(self.freshness / 10.0).min(self.freshness);
        let weight = shortest.max(1.0 / (self.standing.steps + 1) as f64);
        centre
            .direction
            .iter_mut()
            .zip(unserved)
            .for_each(|(direction, unserved)| *direction += weight * (unserved - *direction));
        centre.server_direction += weight * (server_gradient - centre.server_direction);
        self.standing.openness.iter_mut().for_each(|openness| *openness *= 1.0 - weight);
        selection.chosen.iter().for_each(|&site| self.standing.openness[site] += weight);
        self.standing.steps += 1;
        self.standing.work += (self.markets.entries + 4 * unserved.len() + 20 * self.standing.openness.len()) as u64;
        both >= 0.0
    }

    /// Writes the next clients' prices to `own`, and returns the next price of a server.
    fn step_from(&self, centre: &Point, limits: Limits, own: &mut [f64]) -> f64 {
        let (relaxation, problem) = (self.relaxation, self.relaxation.problem);
        let clearance = relaxation.clearance(centre.server);
        let clients = centre.direction.iter().zip(&centre.own).zip(&self.markets.beyond).zip(&self.markets.rates);
        let movable = |(((&direction, &own), beyond), rate): (((&f64, &f64), &f64), &f64)| {
            if direction > 0.0 && own >= beyond - clearance { 0.0 } else { rate * direction * direction }
        };
        // The price of a server moves by factors, and about as fast relative to its scale as a client's.
        let idle =
            problem.queues.as_ref().map_or(1.0, |queues| (f64::from(queues.servers) - problem.service_time()).max(1.0));
        let growth = centre.server_direction / (relaxation.unit * idle);
        let norm = clients.map(movable).sum::<f64>() + growth * centre.server_direction * centre.server;
        let room = limits.room_above(self.standing.selection.bound);
        let length = (self.boldness * room / norm).min(10.0 * relaxation.unit);
        own.iter_mut()
            .zip(&centre.own)
            .zip(&centre.direction)
            .for_each(|((own, from), direction)| *own = from + length * direction);
        relaxation.limited(centre.server * (length * growth).clamp(-0.3, 0.3).exp())
    }
}
