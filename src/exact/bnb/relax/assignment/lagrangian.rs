//! The assignment relaxation's value and subgradient at given multipliers.

use std::sync::Arc;

use rayon::prelude::*;

use super::clients::Clients;
use super::neighbourhoods::{Neighbourhood, Neighbourhoods, Offers};
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::relax::contract::{Context, Start};
use crate::exact::bnb::relax::rounding::ROUNDING;
use crate::exact::bnb::relax::scales::Scales;
use crate::exact::bnb::relax::selection::Selection;
use crate::exact::bnb::relax::slopes::Slopes;
use crate::exact::bnb::relax::subproblem::{Buckets, Choice, Terms};
use crate::exact::fixings::{Fixings, Opening};
use crate::model::{Evaluation, Site};

#[derive(Clone, Debug)]
pub(crate) struct Multipliers {
    /// For each client, `lambda - nu / mu` in [`Scales::unit`]s. Taking out the servers that its own
    /// service occupies lets `nu` move without upsetting every client.
    pub(super) net: Vec<f32>,
    /// `nu`.
    pub(super) server: f64,
}

pub(super) struct Lagrangian<'a> {
    pub context: Context<'a>,
    pub clients: Arc<Clients>,
    pub scales: Scales,
    slopes: Option<Slopes<'a>>,
}

/// The relaxation solved at some multipliers.
pub(super) struct Solution {
    pub selection: Selection,
    choices: Vec<Choice>,
}

impl<'a> Lagrangian<'a> {
    pub fn new(context: Context<'a>, clients: Clients, start: &Start) -> Self {
        let (model, place) = (context.model, context.model.sites.len() / start.facilities(context.model));
        let usual_trip = |client: usize| clients.rates[client] * clients.cost_at(client, place);
        let scales = Scales::new(context, (0..clients.len()).map(usual_trip).sum::<f64>() / model.demand.total, start);
        Self { context, clients: Arc::new(clients), scales, slopes: Slopes::new(context, scales.server) }
    }

    /// Each client starts part of the way from its site in the guide to its second choice there, or
    /// without a guide, past about half the sites that there are for each facility.
    pub fn first_multipliers(&self, guide: Option<&Evaluation>) -> Multipliers {
        let Context { model, tuning, .. } = self.context;
        let is_open = |site: &Site| guide.is_some_and(|plan| plan.sites.binary_search(site).is_ok());
        let net = |client: usize| {
            let (sites, costs) = self.clients.entries(client);
            let mut open = sites.iter().zip(costs).filter(|(site, _)| is_open(site)).map(|(_, &cost)| cost);
            let guided = open.next().map(|first| {
                first + tuning.assignment.guide_share * (open.next().or(costs.last().copied()).unwrap_or(first) - first)
            });
            let usual = || self.clients.cost_at(client, self.scales.sites_per_facility(model).div_ceil(2));
            ((guided.unwrap_or_else(usual) + tuning.assignment.site_share * self.scales.site_share) / self.scales.unit)
                as f32
        };
        Multipliers { net: (0..self.clients.len()).map(net).collect(), server: self.scales.server }
    }

    /// The level of the lowest slope in use, and that slope.
    fn floor(&self, server: f64) -> (usize, f64) {
        // Streets are sampled only where lists must be as short as possible.
        let share = if self.clients.is_ordered { self.context.tuning.assignment.floor_share } else { 1.0 };
        let floor = |slopes: &Slopes<'_>| {
            let level = slopes.floor(share, server);
            (level, slopes.at(level))
        };
        self.slopes.as_ref().map_or((0, 0.0), floor)
    }

    /// By how much a net multiplier must stay below the cost of a site that the client is not offered
    /// to, for its margin there to be no more than the floor.
    pub fn clearance(&self, server: f64) -> f64 {
        self.scales.service_charge(server) - self.floor(server).1
    }

    /// Offers each client to the sites where it has a margin at `multipliers`, or soon may.
    pub fn fill(&self, neighbourhoods: &mut Neighbourhoods, fixings: &Fixings, multipliers: &Multipliers) {
        let unit = self.scales.unit;
        let reach = self.clearance(multipliers.server) + self.context.tuning.assignment.headroom * unit;
        let horizon = |client: usize| f64::from(multipliers.net[client]) * unit + reach;
        neighbourhoods.fill(self.context.model, &self.clients, fixings, horizon);
    }

    /// The bound at the active clients' `net` multipliers, which it first lowers where they are too
    /// high for it to hold. `lambda` gets their whole multipliers.
    pub fn solve(
        &self,
        neighbourhoods: &Neighbourhoods,
        fixings: &Fixings,
        net: &mut [f64],
        server: f64,
        lambda: &mut Vec<f64>,
    ) -> Solution {
        let (model, settled) = (self.context.model, neighbourhoods.settled_cost);
        let (charge, clearance) = (self.scales.service_charge(server), self.clearance(server));
        lambda.clear();
        lambda.extend(net.iter_mut().zip(&neighbourhoods.beyond).map(|(net, &beyond)| {
            *net = net.min(beyond - clearance);
            *net + charge
        }));
        let add =
            |(paid, size), (lambda, rate): (&f64, &f64)| (paid + rate * lambda, size + rate * (lambda.abs() + charge));
        let (paid, size): (f64, f64) = lambda.iter().zip(&neighbourhoods.rates).fold((0.0, 0.0), add);
        let refund = model.queues.as_ref().map_or(0.0, |queues| queues.refund(server));
        let rounding = 4.0 * ROUNDING * (size + refund + settled);
        let base = model.objective.constant() + settled + paid - refund - rounding;

        let choices = self.solve_sites(neighbourhoods, fixings, server, lambda);
        let values = choices.iter().map(|choice| choice.value).collect();
        Solution { selection: Selection::new(fixings, base, values), choices }
    }

    fn solve_sites(
        &self,
        neighbourhoods: &Neighbourhoods,
        fixings: &Fixings,
        server: f64,
        lambda: &[f64],
    ) -> Vec<Choice> {
        let (context, floor) = (self.context, self.floor(server).0);
        let terms = self.slopes.as_ref().map(|slopes| Terms { context, slopes, server_price: server, floor });
        let choose = |buckets: &mut Buckets, site: Site| match terms {
            _ if fixings.of(site) == Opening::Closed => Choice { value: f64::INFINITY, ..Choice::default() },
            Some(terms) => with_queue(site, &neighbourhoods.sites[site], lambda, terms, buckets),
            None => without_queue(context.model.sites[site].cost, &neighbourhoods.sites[site].optional, lambda),
        };
        let (sites, tuning) = (0..context.model.sites.len(), &context.tuning.assignment);
        if neighbourhoods.entries > tuning.parallel_entries {
            context.probe.took(Path::ParallelSubproblems);
            sites
                .into_par_iter()
                .with_min_len(tuning.sites_per_task)
                .map(Site::new)
                .map_init(Buckets::new, choose)
                .collect()
        } else {
            let buckets = &mut Buckets::new();
            sites.map(|site| choose(buckets, Site::new(site))).collect()
        }
    }

    /// Sets `unserved` to 1 less the times that each active client is served, and returns how the
    /// bound grows with `nu` when the net multipliers are held.
    pub fn subgradient(
        &self,
        neighbourhoods: &Neighbourhoods,
        solution: &Solution,
        lambda: &[f64],
        unserved: &mut Vec<f64>,
    ) -> f64 {
        unserved.clear();
        unserved.resize(lambda.len(), 1.0);
        let mut servers = 0.0;
        for &site in &solution.selection.chosen {
            let (Neighbourhood { optional, captive, .. }, choice) =
                (&neighbourhoods.sites[site], solution.choices[site]);
            captive.clients.iter().for_each(|&client| unserved[client as usize] -= 1.0);
            for (&client, cost) in optional.clients.iter().zip(&optional.costs) {
                unserved[client as usize] -= f64::from(lambda[client as usize] - cost > choice.threshold);
            }
            servers += f64::from(choice.servers);
        }
        let Some((queues, limit)) = self.context.model.queues.as_ref().zip(self.context.model.server_limit()) else {
            return 0.0;
        };
        let unserved_rate = unserved.iter().zip(&neighbourhoods.rates).map(|(unserved, rate)| unserved * rate).sum();
        servers - f64::from(limit) + queues.load(unserved_rate)
    }
}

/// A site's best choice of clients and servers.
fn with_queue(site: Site, clients: &Neighbourhood, lambda: &[f64], terms: Terms<'_>, buckets: &mut Buckets) -> Choice {
    let least = terms.slopes.at(terms.floor);
    for (rate, margin) in clients.optional.margins(lambda).filter(|&(_, margin)| margin > least) {
        buckets.add(terms.slopes, rate, margin);
    }
    let mut best = Choice { value: f64::INFINITY, threshold: f64::INFINITY, ..Choice::default() };
    buckets.drain(site, clients.certain_rate, terms, |choice| {
        if choice.value < best.value {
            best = choice;
        }
    });
    best.value -= clients.captive.margins(lambda).map(|(rate, margin)| rate * margin).sum::<f64>();
    best
}

/// Without queues a site takes everyone who has a margin.
fn without_queue(site_cost: f64, Offers { clients, costs, rates }: &Offers, lambda: &[f64]) -> Choice {
    const LANES: usize = 4;
    let gain = |client: u32, cost: f64, rate: f64| {
        let margin = lambda[client as usize] - cost;
        rate * if margin > 0.0 { margin } else { 0.0 }
    };
    // Separate sums let the additions overlap, and the compiler use vector registers.
    let mut sums = [0.0; LANES];
    let ((clients, last_clients), (costs, last_costs), (rates, last_rates)) =
        (clients.as_chunks::<LANES>(), costs.as_chunks::<LANES>(), rates.as_chunks::<LANES>());
    for ((clients, costs), rates) in clients.iter().zip(costs).zip(rates) {
        (0..LANES).for_each(|lane| sums[lane] += gain(clients[lane], costs[lane], rates[lane]));
    }
    (0..last_clients.len()).for_each(|lane| sums[lane] += gain(last_clients[lane], last_costs[lane], last_rates[lane]));
    Choice { value: site_cost - sums.iter().sum::<f64>() * (1.0 + ROUNDING), ..Choice::default() }
}
