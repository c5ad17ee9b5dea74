//! The assignment relaxation's value and subgradient at given multipliers.

use std::sync::Arc;

use rayon::prelude::*;

use super::neighbourhoods::{Bid, Neighbourhood, Neighbourhoods, Offers};
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::relax::clients::Clients;
use crate::exact::bnb::relax::contract::{Context, Start};
use crate::exact::bnb::relax::duals::Duals;
use crate::exact::bnb::relax::prices::Prices;
use crate::exact::bnb::relax::rounding::ROUNDING;
use crate::exact::bnb::relax::scales::Scales;
use crate::exact::bnb::relax::selection::Selection;
use crate::exact::bnb::relax::subproblem::{Buckets, Choice, Subproblems, Terms};
use crate::exact::fixings::{Fixings, Opening};
use crate::model::Site;
use crate::vectors::vectorised;

/// With exact clients, the lowest slope of a queue is this share of what a service costs in servers. A higher one keeps
/// the lists short, and a lower one keeps the cost of an idle server in the bound.
const FLOOR_SHARE: f64 = 0.7;
/// A client's first multiplier is this share of the way from the cost of its site in a good plan to that of its second
/// choice.
const GUIDE_SHARE: f64 = 0.25;
/// A client's first multiplier also has this share of its part of what the open sites cost.
const SITE_SHARE: f64 = 0.5;

#[derive(Clone, Debug)]
pub(crate) struct Multipliers {
    /// For each client, `lambda - nu / mu` in [`Scales::unit`]s. Taking out the servers that its own
    /// service occupies lets `nu` move without upsetting every client.
    pub(super) net: Vec<f32>,
    /// The price of a server, `nu`.
    pub(super) server: f64,
}

pub(super) struct Lagrangian<'a> {
    pub context: Context<'a>,
    pub clients: Arc<Clients>,
    pub scales: Scales,
    /// None where loads do not matter.
    subproblems: Option<Subproblems<'a>>,
    /// The sites of the best plan that was known when the relaxation was built.
    pub guide: Vec<Site>,
    /// For each client, about what its nearest and second-nearest sites in the guide would cost it.
    choices: Vec<[f64; 2]>,
    /// For each client, a factor of about 1 by which its multiplier's steps are scaled. Where facilities are far apart,
    /// a site has few clients, so each of their multipliers must move further to change the site's value as much.
    pub paces: Vec<f32>,
}

/// The relaxation solved at some multipliers.
pub(super) struct Solution {
    pub selection: Selection,
    choices: Vec<Choice>,
}

impl<'a> Lagrangian<'a> {
    /// Returns none if the time ran out.
    pub fn new(context: Context<'a>, clients: Clients, start: &Start) -> Option<Self> {
        let (model, place) = (context.model, context.model.sites.len() / start.facilities(context.model));
        let mean = |cost: &dyn Fn(usize) -> f64| {
            (0..clients.len()).map(|client| clients.rates[client] * cost(client)).sum::<f64>() / model.demand.total
        };
        let trip = mean(&|client| clients.cost_at(client, place));
        let scales = Scales::new(
            model,
            trip,
            start.guide.as_ref(),
            start.facilities(model),
            Subproblems::move_the_server_price(model),
        );
        let guide: Vec<Site> = start.guide.iter().flat_map(|plan| plan.sites.iter().copied()).collect();
        let mut opens = vec![false; model.sites.len()];
        guide.iter().for_each(|&site| opens[site] = true);
        let two_best = |client: usize| {
            let (sites, costs) = clients.entries(client);
            let mut open = sites.iter().zip(costs).filter(|&(&site, _)| opens[site]).map(|(_, &cost)| cost);
            let first = open.next();
            let otherwise =
                |share: usize| clients.cost_at(client, if guide.is_empty() { place * share / 2 } else { usize::MAX });
            [first.unwrap_or_else(|| otherwise(1)), open.next().unwrap_or_else(|| otherwise(2))]
        };
        let choices: Vec<[f64; 2]> = (0..clients.len()).map(two_best).collect();
        let (usual, least) = (mean(&|client| choices[client][1]), context.tuning.assignment.least_pace * scales.unit);
        let paces = choices.iter().map(|[_, second]| ((second + least) / (usual + least)) as f32).collect();
        let subproblems = match model.loads_matter() {
            true => {
                Some(Subproblems::new(context, scales, start.guide.as_ref(), context.tuning.assignment.slope_bits)?)
            }
            false => None,
        };
        Some(Self { context, clients: Arc::new(clients), scales, subproblems, guide, choices, paces })
    }

    /// The multipliers to start from. With `prices` from an earlier root, each client takes the price at its place.
    /// Otherwise it starts part of the way from the cost of its nearest site in the guide to that of its second.
    pub fn first_multipliers(&self, prices: Option<&Prices>) -> Multipliers {
        let Scales { unit, site_share, server, .. } = self.scales;
        let net = |(client, [first, second]): (usize, &[f64; 2])| {
            let guessed = || first + GUIDE_SHARE * (second - first) + SITE_SHARE * site_share;
            let known = prices.zip(self.clients.homes.get(client));
            (known.map_or_else(guessed, |(prices, &home)| prices.at(home)) / unit) as f32
        };
        let server = prices.map_or(server, |prices| self.scales.limited(prices.server));
        Multipliers { net: self.choices.iter().enumerate().map(net).collect(), server }
    }

    /// The level of the lowest slope in use, and that slope.
    fn floor(&self, server: f64) -> (usize, f64) {
        // Streets are sampled only on large networks, where short lists matter most, so the floor is then as high as it
        // may be.
        let share = if self.clients.is_ordered { FLOOR_SHARE } else { 1.0 };
        let floor = |subproblems: &Subproblems<'_>| {
            let level = subproblems.floor(share, server);
            (level, subproblems.grid.at(level))
        };
        self.subproblems.as_ref().map_or((0, 0.0), floor)
    }

    /// How far a client's net multiplier must stay below the cost of any site that it is not offered to. Its margin at
    /// that site is then no more than the lowest slope in use, so the site would not have taken it anyway.
    pub fn clearance(&self, server: f64) -> f64 {
        self.scales.service_charge(server) - self.floor(server).1
    }

    /// The `multipliers` that gave a `selection`, in money. What every customer pays alike is the lowest slope in use, and
    /// the time in service that the objective's constant holds.
    pub fn duals(&self, Multipliers { net, server }: &Multipliers, selection: &Selection) -> Duals {
        let (model, clearance) = (self.context.model, self.clearance(*server));
        let price = |(&net, rate): (&f32, &f64)| rate * (f64::from(net) * self.scales.unit + clearance);
        let shared = self.subproblems.as_ref().map(|it| it.shadow_prices(model, *server)).unwrap_or_default();
        let own = Duals::new(model, net.iter().zip(&self.clients.rates).map(price).collect(), &shared, selection);
        Duals { demand: model.demand.total * self.floor(*server).1 + model.objective.service, ..own }
    }

    /// Offers each client to the sites where it has a margin at `multipliers`, or soon may.
    pub fn fill(&self, neighbourhoods: &mut Neighbourhoods, fixings: &Fixings, multipliers: &Multipliers) {
        let unit = self.scales.unit;
        let (clearance, headroom) = (self.clearance(multipliers.server), self.context.tuning.assignment.headroom);
        let horizon =
            |at: usize| (f64::from(multipliers.net[at]) + headroom * f64::from(self.paces[at])) * unit + clearance;
        neighbourhoods.fill(self.context, &self.clients, fixings, horizon);
    }

    /// Computes the bound at the `net` multipliers of the active clients. A multiplier that is too high for its
    /// client's list is first lowered, because the bound would not be valid otherwise.
    ///
    /// `bids` is filled with the whole multipliers, `lambda`. `entries` is the number of offers to sites that are not
    /// closed, which decides whether the work is shared among threads.
    pub fn solve(
        &self,
        neighbourhoods: &Neighbourhoods,
        (fixings, entries): (&Fixings, usize),
        net: &mut [f64],
        server: f64,
        bids: &mut Vec<Bid>,
    ) -> Solution {
        let (model, settled) = (self.context.model, neighbourhoods.settled_cost);
        let (charge, clearance) = (self.scales.service_charge(server), self.clearance(server));
        let (mut paid, mut size) = (0.0, 0.0);
        bids.resize(net.len(), Bid { lambda: 0.0, rate: 0.0 });
        for (at, (((bid, net), beyond), &rate)) in
            bids.iter_mut().zip(net).zip(&neighbourhoods.beyond).zip(&neighbourhoods.rates).enumerate()
        {
            *net = net.min(beyond - clearance);
            // A patch occupies no server, and its multiplier may rise all the way to `beyond`.
            *bid = Bid { lambda: *net + if at < neighbourhoods.with_load { charge } else { clearance }, rate };
            paid += rate * bid.lambda;
            size += rate * (bid.lambda.abs() + charge);
        }
        let refund = self.subproblems.as_ref().map_or(0.0, |subproblems| subproblems.refund(model, server));
        let rounding = 4.0 * ROUNDING * (size + refund + settled);
        let base = model.objective.constant() + settled + paid - refund - rounding;

        let choices = self.solve_sites(neighbourhoods, (fixings, entries), server, bids);
        let values = choices.iter().map(|choice| choice.value).collect();
        Solution { selection: Selection::new(fixings, base, values), choices }
    }

    fn solve_sites(
        &self,
        neighbourhoods: &Neighbourhoods,
        (fixings, entries): (&Fixings, usize),
        server: f64,
        bids: &[Bid],
    ) -> Vec<Choice> {
        let (context, floor) = (self.context, self.floor(server).0);
        let terms = self.subproblems.as_ref().map(|subproblems| Terms {
            context,
            subproblems,
            server_price: server,
            floor,
            tolerance: 0.0,
        });
        let choose = |buckets: &mut Buckets, site: Site| match terms {
            _ if fixings.of(site) == Opening::Closed => Choice { value: f64::INFINITY, ..Choice::default() },
            Some(terms) => with_queue(site, neighbourhoods, bids, terms, buckets),
            None => {
                // Where loads do not matter, a site takes everyone who has a margin.
                let of_district = |(first, own): (usize, &Neighbourhood)| {
                    gain(&own.optional, &bids[first..]) + gain(&own.patches, &bids[first..])
                };
                let gain: f64 = neighbourhoods.of(site).map(of_district).sum();
                Choice { value: context.model.sites[site].cost - gain * (1.0 + ROUNDING), ..Choice::default() }
            }
        };
        let (sites, tuning) = (0..context.model.sites.len(), &context.tuning.assignment);
        let buckets = || Buckets::new(self.subproblems.as_ref().map_or(0, |subproblems| subproblems.grid.levels));
        if entries > tuning.parallel_entries {
            context.probe.took(Path::ParallelSubproblems);
            sites.into_par_iter().with_min_len(tuning.sites_per_task).map(Site::new).map_init(buckets, choose).collect()
        } else {
            let buckets = &mut buckets();
            sites.map(|site| choose(buckets, Site::new(site))).collect()
        }
    }

    /// Sets `unserved` to 1 less the times that each active client is served, and returns how the
    /// bound grows with `nu` when the net multipliers are held.
    pub fn subgradient(
        &self,
        neighbourhoods: &Neighbourhoods,
        solution: &Solution,
        bids: &[Bid],
        unserved: &mut Vec<f64>,
    ) -> f64 {
        unserved.clear();
        unserved.resize(bids.len(), 1.0);
        let mut servers = 0.0;
        for &site in &solution.selection.chosen {
            let choice = solution.choices[site];
            for (first, Neighbourhood { optional, captive, patches, .. }) in neighbourhoods.of(site) {
                let unserved = &mut unserved[first..];
                captive.clients.iter().for_each(|&client| unserved[client as usize] -= 1.0);
                for (&client, (_, margin)) in optional.clients.iter().zip(optional.margins(&bids[first..])) {
                    unserved[client as usize] -= choice.takes(margin);
                }
                for (&client, (_, margin)) in patches.clients.iter().zip(patches.margins(&bids[first..])) {
                    unserved[client as usize] -= f64::from(margin > 0.0);
                }
            }
            servers += f64::from(choice.servers);
        }
        let model = self.context.model;
        let Some((queues, limit)) = model.queues.as_ref().zip(self.scales.limit) else { return 0.0 };
        servers += solution.selection.chosen.iter().map(|&site| limit.displaced_by(model, site)).sum::<f64>();
        let rates = &neighbourhoods.rates[..neighbourhoods.with_load];
        let unserved_rate = unserved.iter().zip(rates).map(|(unserved, rate)| unserved * rate).sum();
        servers - limit.servers + queues.load(unserved_rate)
    }
}

/// A site's best choice of clients and servers.
fn with_queue(site: Site, all: &Neighbourhoods, bids: &[Bid], terms: Terms<'_>, buckets: &mut Buckets) -> Choice {
    let (mut from_captives, mut from_patches) = (0.0, 0.0);
    for (first, own) in all.of(site) {
        buckets.add_all(terms, own.optional.margins(&bids[first..]));
        from_captives += own.captive.margins(&bids[first..]).map(|(rate, margin)| rate * margin).sum::<f64>();
        from_patches += if own.patches.clients.is_empty() { 0.0 } else { gain(&own.patches, &bids[first..]) };
    }
    let mut best = Choice { value: f64::INFINITY, thresholds: [f64::INFINITY; 2], ..Choice::default() };
    buckets.drain(site, all.certain_rate(site), terms, |choice| {
        if choice.value < best.value {
            best = choice;
        }
    });
    Choice { value: best.value - from_captives - from_patches * (1.0 + ROUNDING), ..best }
}

vectorised! {
    /// The sum of the rates times the margins that are positive.
    fn gain(offers: &Offers, bids: &[Bid]) -> f64 {
        const LANES: usize = 4;
        let gain = |client: u32, cost: f64| {
            let Bid { lambda, rate } = bids[client as usize];
            rate * if lambda - cost > 0.0 { lambda - cost } else { 0.0 }
        };
        // Separate sums let the additions overlap, and the compiler use vector registers.
        let mut sums = [0.0; LANES];
        let ((clients, last_clients), (costs, last_costs)) =
            (offers.clients.as_chunks::<LANES>(), offers.costs.as_chunks::<LANES>());
        for (clients, costs) in clients.iter().zip(costs) {
            (0..LANES).for_each(|lane| sums[lane] += gain(clients[lane], costs[lane]));
        }
        let last = last_clients.iter().zip(last_costs).map(|(&client, &cost)| gain(client, cost));
        sums.into_iter().chain(last).sum()
    }
}
