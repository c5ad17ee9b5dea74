//! The volume algorithm: prices move along a running average of subgradients.

use super::markets::Markets;
use super::relaxation::{Prices, Relaxation, tune};
use super::selection::Selection;
use crate::exact::fixings::Fixings;
use crate::run::Stop;

/// Steps without progress after which the step shrinks.
const PATIENCE: u32 = 6;

/// An ascent of the bound under some fixings, which may tighten between its legs.
pub(super) struct Volume<'a> {
    relaxation: &'a Relaxation<'a>,
    pub markets: Markets,
    /// The best so far, with the relaxation's answer there.
    pub prices: Prices,
    pub best: Selection,
    /// How often each site has been chosen of late.
    pub openness: Vec<f64>,
    /// The averaged subgradient, for each client and for the price of a server.
    direction: Vec<f32>,
    server_direction: f64,
    /// The share of the way to the target that a step aims for.
    pub boldness: f64,
    /// The weight of the newest subgradient in the averages is at most this.
    pub freshness: f64,
    pub steps: u64,
    /// List entries read, as a measure of time that is the same on every run.
    pub work: u64,
}

/// Prices and a direction over the active clients alone.
struct Point {
    own: Vec<f64>,
    server: f64,
    direction: Vec<f64>,
    server_direction: f64,
}

impl<'a> Volume<'a> {
    pub fn new(relaxation: &'a Relaxation<'a>, prices: Prices, markets: Markets) -> Self {
        Self {
            relaxation,
            markets,
            direction: vec![0.0; prices.clients.len()],
            prices,
            best: Selection::default(),
            openness: vec![0.0; relaxation.problem.sites.len()],
            server_direction: 0.0,
            boldness: tune("BOLD", 0.3),
            freshness: tune("FRESH", 0.1),
            steps: 0,
            work: 0,
        }
    }

    /// Takes up to `steps` steps, ending early if the bound reaches `cutoff`. `goal` is about the best plan's objective.
    pub fn climb(&mut self, fixings: &Fixings, steps: u32, goal: f64, cutoff: f64, stop: &Stop) {
        let relaxation = self.relaxation;
        relaxation.fill(&mut self.markets, fixings, &self.prices);
        let active = || self.markets.active.iter().map(|&client| client as usize);
        let mut centre = Point {
            own: active().map(|client| f64::from(self.prices.clients[client]) * relaxation.unit).collect(),
            server: self.prices.server,
            direction: active().map(|client| f64::from(self.direction[client])).collect(),
            server_direction: self.server_direction,
        };
        let (mut own, mut server) = (centre.own.clone(), centre.server);
        let (mut pay, mut unserved, mut failures) = (Vec::new(), Vec::new(), 0);
        for step in 0..=steps {
            let relaxed = relaxation.solve(&self.markets, fixings, &mut own, server, &mut pay);
            let server_gradient = relaxation.subgradient(&self.markets, &relaxed, &pay, &mut unserved);
            let agrees = self.average_in(&mut centre, &unserved, server_gradient, &relaxed.selection);
            if step == 0 || relaxed.selection.bound > self.best.bound {
                self.best = relaxed.selection;
                centre.own.clone_from(&own);
                (centre.server, failures) = (server, 0);
                self.boldness = (self.boldness * if agrees && step > 0 { tune("UP", 1.2) } else { 1.0 }).min(2.0);
            } else if failures == tune("PAT", PATIENCE.into()) as u32 {
                (self.boldness, failures) = (self.boldness * 0.66, 0);
            } else {
                failures += 1;
            }
            if self.best.bound >= cutoff || !self.best.bound.is_finite() || step % 8 == 7 && stop.is_due() {
                break;
            }
            server = self.step_from(&centre, goal, &mut own);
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
        let weight = shortest.max(1.0 / (self.steps + 1) as f64);
        centre
            .direction
            .iter_mut()
            .zip(unserved)
            .for_each(|(direction, unserved)| *direction += weight * (unserved - *direction));
        centre.server_direction += weight * (server_gradient - centre.server_direction);
        self.openness.iter_mut().for_each(|openness| *openness *= 1.0 - weight);
        selection.chosen.iter().for_each(|&site| self.openness[site] += weight);
        self.steps += 1;
        self.work += (self.markets.entries + 4 * unserved.len() + 20 * self.openness.len()) as u64;
        both >= 0.0
    }

    /// Writes the next clients' prices to `own`, and returns the next price of a server.
    fn step_from(&self, centre: &Point, goal: f64, own: &mut [f64]) -> f64 {
        let (relaxation, problem) = (self.relaxation, self.relaxation.problem);
        let clearance = relaxation.clearance(centre.server);
        let clients = centre.direction.iter().zip(&centre.own).zip(&self.markets.beyond).zip(&self.markets.rates);
        let movable = |(((&direction, &own), beyond), rate): (((&f64, &f64), &f64), &f64)| {
            if direction > 0.0 && own >= beyond - clearance { 0.0 } else { rate * direction * direction }
        };
        // The price of a server moves by factors, and about as fast relative to its scale as a client's.
        let idle =
            problem.queues.as_ref().map_or(1.0, |queues| (f64::from(queues.servers) - problem.service_time()).max(1.0));
        let growth = tune("NU", 1.0) * centre.server_direction / (relaxation.unit * idle);
        let norm = clients.map(movable).sum::<f64>() + growth * centre.server_direction * centre.server;
        let room = if goal.is_finite() { goal - self.best.bound } else { 0.1 * self.best.bound.abs() };
        let length = (self.boldness * room / norm).min(10.0 * relaxation.unit);
        own.iter_mut()
            .zip(&centre.own)
            .zip(&centre.direction)
            .for_each(|((own, from), direction)| *own = from + length * direction);
        relaxation.limited(centre.server * (length * growth).clamp(-0.3, 0.3).exp())
    }
}
