//! The volume algorithm: multipliers move from the best so far along a running average of subgradients.
//!
//! The same average of the subproblems' solutions tends to a solution of the linear relaxation,
//! which gives each site's openness. A step has Polyak's length, aimed at the incumbent.

use super::cores::Cores;
use super::infeasibility;
use super::lagrangian::{Lagrangian, Multipliers};
use super::neighbourhoods::Neighbourhoods;
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::relax::contract::{Context, Limits, Report};
use crate::exact::bnb::relax::prices::Prices;
use crate::exact::bnb::relax::selection::Selection;
use crate::exact::fixings::Fixings;

/// A multiplier has come to the end of its list if it is within this many units of the last site's cost.
const HELD_WITHIN: f64 = 0.01;
/// The first step at a root aims to close this share of the gap.
const ROOT_STEP_FACTOR: f64 = 0.3;
/// The first step at a root that starts from the prices of an earlier one aims to close this share of the gap.
const WARM_STEP_FACTOR: f64 = 0.1;
/// The first step at any other node aims to close this share of the gap.
const NODE_STEP_FACTOR: f64 = 0.6;
/// The steps grow by this factor after one that raises the bound and agrees with the direction so far.
const STEP_GROWTH: f64 = 1.2;
/// No step aims to close more than this many times the gap.
const MOST_STEP_FACTOR: f64 = 2.0;
/// The steps shrink by this factor after more than [`PATIENCE`] of them without progress.
const STEP_SHRINKAGE: f64 = 0.66;
/// So many steps in a row may fail to raise the bound before the steps shrink.
const PATIENCE: u32 = 4;
/// No step moves a client's multiplier by more than this many units.
const LONGEST_STEP: f64 = 10.0;
/// No step moves the logarithm of the server's price by more than this.
const LONGEST_SERVER_STEP: f64 = 0.3;
/// At first, the newest subgradient has at most this weight in the direction.
const FIRST_WEIGHT: f64 = 0.3;
/// The limit on the newest subgradient's weight is multiplied by this after each round.
const WEIGHT_DECAY: f64 = 0.94;
/// The limit on the newest subgradient's weight never falls below this.
const LAST_WEIGHT: f64 = 0.01;
/// The newest subgradient's weight is at least its limit divided by this.
const WEIGHT_RANGE: f64 = 10.0;
/// A step takes this much work for each client, beside that of the entries.
const CLIENT_WORK: usize = 4;
/// A step takes this much work for each site, beside that of the entries.
const SITE_WORK: usize = 20;
/// The clock is read once in this many steps.
const STEPS_PER_LOOK: u32 = 8;

pub(crate) struct Volume {
    neighbourhoods: Neighbourhoods,
    cores: Cores,
    pub(super) best: Multipliers,
    pub(super) report: Report,
    pub(super) rounds: usize,
    /// The averaged subgradient, for each client and for the server's multiplier.
    direction: Vec<f32>,
    server_direction: f64,
    /// The share of the gap that a step aims to close.
    step_factor: f64,
    /// The weight of the newest subgradient in the averages is at most this.
    most_weight: f64,
}

/// The best multipliers and the direction, over the active clients alone and in full precision.
struct Centre {
    net: Vec<f64>,
    server: f64,
    direction: Vec<f64>,
    server_direction: f64,
    /// The [pace](Lagrangian::paces) of each active client.
    paces: Vec<f64>,
}

impl Volume {
    pub(super) fn at_root(lagrangian: &Lagrangian<'_>, prices: Option<&Prices>) -> Self {
        let step_factor = if prices.is_some() { WARM_STEP_FACTOR } else { ROOT_STEP_FACTOR };
        Self { step_factor, ..Self::below_root(lagrangian, lagrangian.first_multipliers(prices)) }
    }

    pub(super) fn below_root(lagrangian: &Lagrangian<'_>, multipliers: Multipliers) -> Self {
        Self {
            neighbourhoods: Neighbourhoods::default(),
            cores: Cores::new(),
            direction: vec![0.0; multipliers.net.len()],
            best: multipliers,
            report: Report::new(lagrangian.context.model),
            rounds: 0,
            server_direction: 0.0,
            step_factor: NODE_STEP_FACTOR,
            most_weight: FIRST_WEIGHT,
        }
    }

    /// Offers the clients afresh, takes some steps, and returns the bound at the best of them.
    pub(super) fn round(&mut self, lagrangian: &Lagrangian<'_>, fixings: &Fixings, limits: Limits) -> f64 {
        lagrangian.fill(&mut self.neighbourhoods, fixings, &self.best);
        if infeasibility::is_proved(lagrangian.context, &self.neighbourhoods, fixings, &self.best) {
            return f64::INFINITY;
        }
        let (unit, tuning) = (lagrangian.scales.unit, &lagrangian.context.tuning.assignment);
        let active = || self.neighbourhoods.active.iter().map(|&client| client as usize);
        let mut centre = Centre {
            net: active().map(|client| f64::from(self.best.net[client]) * unit).collect(),
            server: self.best.server,
            direction: active().map(|client| f64::from(self.direction[client])).collect(),
            server_direction: self.server_direction,
            paces: active().map(|client| f64::from(lagrangian.paces[client])).collect(),
        };
        let entries = self.neighbourhoods.entries(fixings);
        let is_large = self.rounds > 0 && entries > tuning.core_entries;
        match is_large.then(|| self.cores.next(lagrangian, fixings, &self.report, self.rounds)).flatten() {
            None => self.take_steps(lagrangian, &mut centre, (fixings, entries), limits),
            Some(core) => self.take_steps_on(&core, lagrangian, &mut centre, (fixings, entries), limits),
        }
        for ((&client, net), direction) in self.neighbourhoods.active.iter().zip(&centre.net).zip(&centre.direction) {
            self.best.net[client as usize] = (net / unit) as f32;
            self.direction[client as usize] = *direction as f32;
        }
        (self.best.server, self.server_direction) = (centre.server, centre.server_direction);
        self.most_weight = (self.most_weight * WEIGHT_DECAY).max(LAST_WEIGHT);
        self.rounds += 1;
        self.report.selection.bound
    }

    pub(super) fn prices(&self, lagrangian: &Lagrangian<'_>) -> Prices {
        let net = self.best.net.iter().map(|&net| f64::from(net) * lagrangian.scales.unit).collect();
        Prices::new(lagrangian.clients.clone(), net, self.best.server, lagrangian.scales, &self.report.selection)
    }

    /// Takes the steps on a core, and then prices all the `live` sites. If they lower the bound, the steps are undone.
    fn take_steps_on(
        &mut self,
        core: &Fixings,
        lagrangian: &Lagrangian<'_>,
        centre: &mut Centre,
        live: (&Fixings, usize),
        limits: Limits,
    ) {
        let (Context { tuning, probe, .. }, before) = (lagrangian.context, std::mem::take(&mut self.report.selection));
        probe.took(Path::Core);
        let start = (centre.net.clone(), centre.server, self.step_factor);
        self.take_steps(lagrangian, centre, (core, self.neighbourhoods.entries(core)), limits);
        let after =
            lagrangian.solve(&self.neighbourhoods, live, &mut centre.net, centre.server, &mut Vec::new()).selection;
        self.report.work += live.1 as u64;
        if self.cores.review([before.bound, self.report.selection.bound, after.bound], limits, &tuning.assignment) {
            self.report.selection = after;
        } else {
            self.cores.admit_best(lagrangian, live.0, &after, self.rounds + 1);
            (self.report.selection, (centre.net, centre.server, self.step_factor)) = (before, start);
        }
    }

    /// Takes the steps of one round, or fewer if the bound reaches the cutoff. `live` holds the fixings, and the number
    /// of offers to sites that are not closed.
    fn take_steps(
        &mut self,
        lagrangian: &Lagrangian<'_>,
        centre: &mut Centre,
        live: (&Fixings, usize),
        limits: Limits,
    ) {
        let (stop, tuning) = (lagrangian.context.stop, &lagrangian.context.tuning.assignment);
        let (mut net, mut server) = (centre.net.clone(), centre.server);
        let (mut bids, mut unserved, mut failures) = (Vec::new(), Vec::new(), 0);
        for step in 0..=tuning.steps_per_round {
            let solution = lagrangian.solve(&self.neighbourhoods, live, &mut net, server, &mut bids);
            let server_gradient = lagrangian.subgradient(&self.neighbourhoods, &solution, &bids, &mut unserved);
            self.report.work += live.1 as u64;
            let agrees = self.average_in(centre, (&unserved, server_gradient), &solution.selection);
            // The first step prices the centre itself, under this round's fixings.
            if step == 0 || solution.selection.bound > self.report.selection.bound {
                self.report.selection = solution.selection;
                centre.net.clone_from(&net);
                (centre.server, failures) = (server, 0);
                let growth = if agrees && step > 0 { STEP_GROWTH } else { 1.0 };
                self.step_factor = (self.step_factor * growth).min(MOST_STEP_FACTOR);
            } else if failures == PATIENCE {
                (self.step_factor, failures) = (self.step_factor * STEP_SHRINKAGE, 0);
            } else {
                failures += 1;
            }
            let bound = self.report.selection.bound;
            if bound >= limits.cutoff || !bound.is_finite() || (step + 1) % STEPS_PER_LOOK == 0 && stop.is_due() {
                break;
            }
            server = self.step_from(lagrangian, centre, limits, &mut net);
        }
    }

    /// The share of the demand that goes unserved because its multiplier may not pass the end of its list.
    pub(super) fn shortfall(&self, lagrangian: &Lagrangian<'_>) -> f64 {
        let Lagrangian { context, clients, scales, .. } = lagrangian;
        let clearance = lagrangian.clearance(self.best.server);
        let unserved = |(&client, &beyond): (&u32, &f64)| {
            let (client, end) = (client as usize, (beyond - clearance) / scales.unit);
            let is_held = f64::from(self.best.net[client]) >= end - HELD_WITHIN;
            f64::from(is_held && beyond >= clients.beyond[client])
                * f64::from(self.direction[client].max(0.0))
                * clients.rates[client]
        };
        let active = self.neighbourhoods.active.iter().zip(&self.neighbourhoods.beyond);
        active.take(self.neighbourhoods.with_load).map(unserved).sum::<f64>() / context.model.demand.total
    }

    /// Mixes a subgradient into the averages, with the weight that makes the direction shortest.
    /// Returns whether the two pointed the same way.
    fn average_in(
        &mut self,
        centre: &mut Centre,
        (unserved, server_gradient): (&[f64], f64),
        selection: &Selection,
    ) -> bool {
        let (mut old, mut both, mut new) = (0.0, 0.0, 0.0);
        let weights = self.neighbourhoods.rates.iter().zip(&centre.paces).map(|(rate, pace)| rate * pace);
        for ((direction, unserved), rate) in centre.direction.iter().zip(unserved).zip(weights) {
            old += rate * direction * direction;
            both += rate * direction * unserved;
            new += rate * unserved * unserved;
        }
        let shortest = (old - both) / (old - 2.0 * both + new);
        let limited = shortest.max(self.most_weight / WEIGHT_RANGE).min(self.most_weight);
        // The first few subgradients count equally, as there is no average yet.
        let weight = limited.max(1.0 / (self.report.steps + 1) as f64);
        for (direction, unserved) in centre.direction.iter_mut().zip(unserved) {
            *direction += weight * (unserved - *direction);
        }
        centre.server_direction += weight * (server_gradient - centre.server_direction);
        self.report.openness.iter_mut().for_each(|openness| *openness *= 1.0 - weight);
        selection.chosen.iter().for_each(|&site| self.report.openness[site] += weight);
        let overhead = CLIENT_WORK * unserved.len() + SITE_WORK * self.report.openness.len();
        self.report.steps += 1;
        self.report.work += overhead as u64;
        both >= 0.0
    }

    /// Writes the next net multipliers to `net`, and returns the next `nu`.
    fn step_from(&self, lagrangian: &Lagrangian<'_>, centre: &Centre, limits: Limits, net: &mut [f64]) -> f64 {
        let model = lagrangian.context.model;
        let (unit, clearance) = (lagrangian.scales.unit, lagrangian.clearance(centre.server));
        let Neighbourhoods { beyond, rates, .. } = &self.neighbourhoods;
        // A multiplier that is at its cap cannot rise, so it must not shorten the others' step.
        let movable = |client: usize| {
            let direction = centre.direction[client];
            let can_move = (direction <= 0.0) | (centre.net[client] < beyond[client] - clearance);
            f64::from(can_move) * rates[client] * centre.paces[client] * direction * direction
        };
        // `nu` moves by factors, and about as fast relative to its scale as a client's multiplier.
        let idle_servers = (lagrangian.scales.limit.map_or(0.0, |limit| limit.servers) - model.offered_load()).max(1.0);
        let can_move = lagrangian.scales.can_move(centre.server, centre.server_direction);
        let growth = if can_move { centre.server_direction / (unit * idle_servers) } else { 0.0 };
        let norm = (0..rates.len()).map(movable).sum::<f64>() + growth * centre.server_direction * centre.server;
        let gap = limits.gap_above(self.report.selection.bound);
        let length = (self.step_factor * gap / norm).min(LONGEST_STEP * unit);
        for (((net, from), direction), pace) in
            net.iter_mut().zip(&centre.net).zip(&centre.direction).zip(&centre.paces)
        {
            *net = from + length * pace * direction;
        }
        let server_step = (length * growth).clamp(-LONGEST_SERVER_STEP, LONGEST_SERVER_STEP);
        lagrangian.scales.limited(centre.server * server_step.exp())
    }
}
