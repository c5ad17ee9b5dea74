//! The Lagrangian relaxation: clients pay to be served and sites pay for servers, so each site decides alone.

use rayon::prelude::*;

use super::clients::Clients;
use super::ladder::Ladder;
use super::markets::Markets;
use super::selection::Selection;
use super::subproblem::{self, Buckets, Choice, ROUNDING, Terms};
use crate::exact::fixings::{Fixings, Opening};
use crate::plan::Evaluation;
use crate::problem::{Problem, Site};
use crate::queue::Erlang;

/// With more entries than this, one evaluation is worth sharing among threads.
const PARALLEL_ENTRIES: usize = 150_000;
/// A client is listed at sites this share of a usual trip beyond what it now pays for, so that its price can rise.
const HEADROOM: f64 = 0.15;
/// With exact clients, the floor is this share of what a customer's service costs in servers.
const FLOOR_SHARE: f64 = 0.7;

/// The multipliers.
#[derive(Clone, Debug)]
pub(crate) struct Prices {
    /// What each client pays, over and above the servers that its own service occupies.
    pub clients: Vec<f32>,
    /// `nu`.
    pub server: f64,
}

pub(super) struct Relaxation<'a> {
    pub problem: &'a Problem,
    pub clients: Clients,
    pub ladder: Option<Ladder<'a>>,
    /// The usual size of a client's price. [`Prices::clients`] are in this unit.
    pub unit: f64,
    usual_server_price: f64,
    /// The sites of a good plan, or none.
    guide: Vec<Site>,
}

/// The relaxation solved at some prices.
pub(super) struct Relaxed {
    pub selection: Selection,
    choices: Vec<Choice>,
}

impl<'a> Relaxation<'a> {
    /// `guide` is a good plan, if one is known. It only sets the scales and the first prices.
    pub fn new(problem: &'a Problem, clients: Clients, guide: Option<&Evaluation>) -> Self {
        let usual_depth = problem.sites.len() / problem.facilities;
        let usual_trip = |client: usize| {
            clients.rates[client] * clients.entries(client).1.iter().take(usual_depth + 1).next_back().unwrap_or(&0.0)
        };
        let trip = (0..clients.len()).map(usual_trip).sum::<f64>() / problem.demand.total;
        let usual_server_price = problem.queues.as_ref().map_or(0.0, |queues| {
            let servers = queues.servers.div_ceil(problem.facilities as u32);
            let even = Erlang::new(
                (problem.service_time() / f64::from(queues.servers)).min(0.95) * f64::from(servers),
                servers,
            );
            let price = guide
                .map_or(even.queue_length() - even.with_one_more().queue_length(), |plan| plan.server_price(problem));
            // Far from 0, where it could not grow, and from the blow-up of a nearly saturated plan.
            price.clamp(1e-9, 1e4)
        });
        let queueing = problem.queues.as_ref().map_or(0.0, |queues| 0.1 * usual_server_price / queues.service_rate);
        let unit = Some(trip + queueing).filter(|unit| unit.is_normal()).unwrap_or(1.0);
        Self {
            problem,
            clients,
            ladder: problem.queues.as_ref().map(|queues| Ladder::new(queues, usual_server_price)),
            unit,
            usual_server_price,
            guide: guide.map(|plan| plan.sites.clone()).unwrap_or_default(),
        }
    }

    /// Each client starts by paying for a trip part of the way from its site in the guide to its
    /// second choice there, or without a guide, past about half the sites that there are for each facility.
    pub fn first_prices(&self) -> Prices {
        let depth = (self.problem.sites.len() / self.problem.facilities).div_ceil(2);
        let price = |client: usize| {
            let (sites, costs) = self.clients.entries(client);
            let usual = costs.iter().take(depth + 1).next_back().copied().unwrap_or(0.0);
            let mut open = sites
                .iter()
                .zip(costs)
                .filter(|(site, _)| self.guide.binary_search(site).is_ok())
                .map(|(_, &cost)| cost);
            let guided = open
                .next()
                .map(|first| first + 0.35 * (open.next().or(costs.last().copied()).unwrap_or(first) - first));
            (guided.unwrap_or(usual) / self.unit) as f32
        };
        Prices { clients: (0..self.clients.len()).map(price).collect(), server: self.usual_server_price }
    }

    /// The range in which the price of a server is kept, so that the ladder covers it and sums do not cancel.
    pub fn limited(&self, server_price: f64) -> f64 {
        server_price.clamp(self.usual_server_price / 1e3, self.usual_server_price * 1e5)
    }

    /// What the service of one customer costs in servers.
    pub fn service_charge(&self, server_price: f64) -> f64 {
        self.ladder.as_ref().map_or(0.0, |ladder| server_price / ladder.queues.service_rate)
    }

    /// A site is allowed to fill up with unlisted demand that pays this rung's price. A higher one
    /// keeps the lists short, and a lower one keeps the cost of an idle server.
    fn floor(&self, server_price: f64) -> (usize, f64) {
        let share = if self.clients.is_ordered { FLOOR_SHARE } else { 1.0 - 1e-9 };
        let floor = |ladder: &Ladder<'_>| {
            let rung = ladder.rung_below(share * self.service_charge(server_price));
            (rung, ladder.price(rung))
        };
        self.ladder.as_ref().map_or((0, 0.0), floor)
    }

    /// By how much a client's price must stay below its travel to a site that does not list it.
    pub fn clearance(&self, server_price: f64) -> f64 {
        self.service_charge(server_price) - self.floor(server_price).1
    }

    pub fn fill(&self, markets: &mut Markets, fixings: &Fixings, prices: &Prices) {
        let reach = self.clearance(prices.server) + HEADROOM * self.unit;
        markets.fill(&self.clients, fixings, self.problem.sites.len(), self.ladder.is_some(), |client| {
            f64::from(prices.clients[client]) * self.unit + reach
        });
    }

    /// The bound at `own`, the active clients' prices in time, which it lowers where they are too high
    /// for it to hold. `pay` gets what they pay in all.
    pub fn solve(
        &self,
        markets: &Markets,
        fixings: &Fixings,
        own: &mut [f64],
        server_price: f64,
        pay: &mut Vec<f64>,
    ) -> Relaxed {
        let (charge, clearance) = (self.service_charge(server_price), self.clearance(server_price));
        pay.clear();
        pay.extend(own.iter_mut().zip(&markets.beyond).map(|(own, &beyond)| {
            *own = own.min(beyond - clearance);
            *own + charge
        }));
        let (paid, size) = pay
            .iter()
            .zip(&markets.rates)
            .fold((0.0, 0.0), |(paid, size), (pay, rate)| (paid + rate * pay, size + rate * (pay.abs() + charge)));
        let servers_cost = server_price * self.problem.queues.as_ref().map_or(0.0, |queues| f64::from(queues.servers));
        let base = self.problem.unavoidable() + markets.settled_travel + paid
            - servers_cost
            - 4.0 * ROUNDING * (size + servers_cost + markets.settled_travel);

        let terms = self.ladder.as_ref().map(|ladder| Terms {
            ladder,
            server_price,
            floor: self.floor(server_price).0,
            most_servers: self.problem.most_servers_at_a_site(),
        });
        let choose = |buckets: &mut Buckets, site: usize| match terms {
            _ if fixings.of(Site::new(site)) == Opening::Closed => Choice { value: f64::INFINITY, ..Choice::default() },
            Some(terms) => buckets.with_queue(&markets.sites[site], self.problem.sites[site].staffing, pay, terms),
            None => subproblem::without_queue(&markets.sites[site], pay),
        };
        let sites = 0..self.problem.sites.len();
        let choices: Vec<Choice> = if markets.entries > PARALLEL_ENTRIES {
            sites.into_par_iter().with_min_len(8).map_init(Buckets::new, choose).collect()
        } else {
            let buckets = &mut Buckets::new();
            sites.map(|site| choose(buckets, site)).collect()
        };
        Relaxed {
            selection: Selection::new(fixings, base, choices.iter().map(|choice| choice.value).collect()),
            choices,
        }
    }

    /// Sets `unserved` to 1 less the times that each active client is served, and returns how the
    /// bound grows with the price of a server when the clients' own prices are held.
    pub fn subgradient(&self, markets: &Markets, relaxed: &Relaxed, pay: &[f64], unserved: &mut Vec<f64>) -> f64 {
        unserved.clear();
        unserved.resize(pay.len(), 1.0);
        let mut servers = 0.0;
        for &site in &relaxed.selection.chosen {
            let (market, choice) = (&markets.sites[site], relaxed.choices[site]);
            market.captive.clients.iter().for_each(|&client| unserved[client as usize] -= 1.0);
            for (&client, cost) in market.optional.clients.iter().zip(&market.optional.costs) {
                unserved[client as usize] -= f64::from(pay[client as usize] - cost > choice.threshold);
            }
            servers += f64::from(choice.servers);
        }
        let Some(queues) = &self.problem.queues else { return 0.0 };
        servers - f64::from(queues.servers)
            + unserved.iter().zip(&markets.rates).map(|(unserved, rate)| unserved * rate).sum::<f64>()
                / queues.service_rate
    }

    /// Whether the sites that must open need more servers than there are for their certain clients, or have too little room.
    pub fn lacks_servers(&self, markets: &Markets, fixings: &Fixings) -> bool {
        let Some(queues) = &self.problem.queues else { return false };
        let need = |site: Site| {
            f64::from(
                queues
                    .least_staffed(
                        markets.sites[site].certain_rate * (1.0 - 1e-9),
                        self.problem.sites[site].staffing.min,
                    )
                    .servers(),
            )
        };
        let room = |site: Site| f64::from(self.problem.sites[site].staffing.max);
        let needs: Vec<f64> = self
            .problem
            .all_sites()
            .map(|site| if fixings.of(site) == Opening::Closed { 0.0 } else { need(site) })
            .collect();
        let least_need: f64 = fixings.completed_by(|site| -needs[site]).into_iter().map(|site| needs[site]).sum();
        least_need > f64::from(queues.servers)
            || fixings.completed_by(room).into_iter().map(room).sum::<f64>() < f64::from(queues.servers)
    }
}
