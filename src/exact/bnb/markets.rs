//! The clients that each site may serve under some fixings, laid out for the bound's inner loop.

use super::clients::Clients;
use crate::exact::fixings::{Fixings, Opening};
use crate::problem::Site;

/// Some clients of one site, as columns.
#[derive(Clone, Default)]
pub(super) struct Offers {
    /// Positions among the active clients.
    pub clients: Vec<u32>,
    pub costs: Vec<f64>,
    pub rates: Vec<f64>,
}

#[derive(Clone, Default)]
pub(super) struct Market {
    /// Clients that may go elsewhere even if the site opens.
    pub optional: Offers,
    /// Clients that have no better site left, so must come if it opens.
    pub captive: Offers,
    /// The rate of `captive`, and of the clients that are settled here because it is open.
    pub certain_rate: f64,
}

#[derive(Default)]
pub(super) struct Markets {
    pub sites: Vec<Market>,
    /// The clients that are not settled, with their rates.
    pub active: Vec<u32>,
    pub rates: Vec<f64>,
    /// For each, the least travel to a site that does not list it; infinite if it can use no such site.
    pub beyond: Vec<f64>,
    pub settled_travel: f64,
    pub entries: usize,
}

impl Markets {
    /// Lists each client at its sites up to a travel time of `horizon(client)`.
    pub fn fill(
        &mut self,
        clients: &Clients,
        fixings: &Fixings,
        sites: usize,
        has_queues: bool,
        horizon: impl Fn(usize) -> f64,
    ) {
        self.clear(sites);
        for (client, &rate) in clients.rates.iter().enumerate() {
            let (listed, costs) = clients.entries(client);
            let (horizon, position) = (horizon(client), self.active.len() as u32);
            let (mut beyond, mut taken) = (costs.last().copied().unwrap_or(0.0), 0);
            let mut is_settled = false;
            for (&site, &cost) in listed.iter().zip(costs).filter(|&(&site, _)| fixings.of(site) != Opening::Closed) {
                if cost > horizon && taken > 0 {
                    beyond = cost;
                    break;
                }
                // Nobody passes an open site, or more sites than may close.
                let is_last = clients.is_ordered && (fixings.of(site) == Opening::Open || taken == fixings.to_close());
                is_settled = is_last && taken == 0;
                self.list(site, (position, cost, rate), has_queues && clients.is_ordered && taken == 0, is_settled);
                taken += 1;
                if is_last {
                    beyond = f64::INFINITY;
                    break;
                }
            }
            if !is_settled {
                self.active.push(client as u32);
                self.rates.push(rate);
                self.beyond.push(beyond);
                self.entries += taken;
            }
        }
    }

    #[inline]
    fn list(&mut self, site: Site, (position, cost, rate): (u32, f64, f64), is_captive: bool, is_settled: bool) {
        let market = &mut self.sites[site];
        market.certain_rate += if is_captive { rate } else { 0.0 };
        if is_settled {
            self.settled_travel += rate * cost;
            return;
        }
        let offers = if is_captive { &mut market.captive } else { &mut market.optional };
        offers.clients.push(position);
        offers.costs.push(cost);
        offers.rates.push(rate);
    }

    fn clear(&mut self, sites: usize) {
        self.sites.resize_with(sites, Market::default);
        for market in &mut self.sites {
            for offers in [&mut market.optional, &mut market.captive] {
                offers.clients.clear();
                offers.costs.clear();
                offers.rates.clear();
            }
            market.certain_rate = 0.0;
        }
        self.active.clear();
        self.rates.clear();
        self.beyond.clear();
        (self.settled_travel, self.entries) = (0.0, 0);
    }
}
