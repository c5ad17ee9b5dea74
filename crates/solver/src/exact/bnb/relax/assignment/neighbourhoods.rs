//! The clients that each site may serve under some fixings, laid out for the Lagrangian's inner loop.

use std::ops::Range;

use rayon::prelude::*;

use crate::exact::bnb::relax::clients::Clients;
use crate::exact::bnb::relax::contract::Context;
use crate::exact::fixings::{Fixings, Opening};
use crate::model::{Model, Site};

/// An active client's multiplier and its rate, together because they are read together.
#[derive(Clone, Copy)]
pub(super) struct Bid {
    pub lambda: f64,
    pub rate: f64,
}

/// Some clients of one site, as parallel arrays.
#[derive(Clone, Default)]
pub(super) struct Offers {
    /// Positions among the active clients of their district.
    pub clients: Vec<u32>,
    pub costs: Vec<f64>,
}

impl Offers {
    /// Each client's rate and margin, given the bids of its district.
    #[inline(always)]
    pub fn margins<'a>(&'a self, bids: &'a [Bid]) -> impl Iterator<Item = (f64, f64)> + 'a {
        self.clients.iter().zip(&self.costs).map(|(&client, cost)| {
            let Bid { lambda, rate } = bids[client as usize];
            (rate, lambda - cost)
        })
    }
}

/// The clients of one site in one district.
#[derive(Clone, Default)]
pub(super) struct Neighbourhood {
    /// The clients that may go to another site even if this one opens.
    pub optional: Offers,
    /// The clients that have no nearer site left, and so must come here if this site opens.
    pub captive: Offers,
    /// The patches that it has in reach. They bring no load, so it takes each one that has a margin.
    pub patches: Offers,
    /// The rate of `captive`, and of the clients that are settled here because it is open.
    certain_rate: f64,
}

impl Neighbourhood {
    pub fn all(&self) -> [&Offers; 3] {
        [&self.optional, &self.captive, &self.patches]
    }
}

/// A range of the clients, which one thread offers to their sites.
#[derive(Default)]
struct District {
    sites: Vec<Neighbourhood>,
    /// The position of this district's first active client among the active clients of all districts.
    first: usize,
    /// The district's active clients, each with the least cost of a site that it is not offered to.
    active: Vec<(u32, f64)>,
    settled_cost: f64,
    has_stranded: bool,
}

/// The clients that are offered to each site. The offers are valid under the fixings that they were made for, and under
/// any tighter ones.
#[derive(Default)]
pub(super) struct Neighbourhoods {
    districts: Vec<District>,
    /// The clients that the fixings have not settled, with their rates. Only these have multipliers.
    pub active: Vec<u32>,
    pub rates: Vec<f64>,
    /// How many of the active clients come before the patches.
    pub with_load: usize,
    /// For each active client, the least cost of a site that it is not offered to. It is infinite if the client can use
    /// no such site.
    pub beyond: Vec<f64>,
    /// The cost of the trips of the settled clients, whose site is certain under the fixings.
    pub settled_cost: f64,
    /// Whether every site that some client may use is closed.
    pub has_stranded: bool,
}

impl Neighbourhoods {
    /// Offers each client to its sites up to a cost of `horizon(client)`, and always to the first.
    pub fn fill(
        &mut self,
        Context { model, tuning, .. }: Context<'_>,
        clients: &Clients,
        fixings: &Fixings,
        horizon: impl Fn(usize) -> f64 + Sync,
    ) {
        let least = tuning.assignment.district_entries + tuning.assignment.district_depth * model.sites.len();
        let count = (clients.size() / least.max(1)).clamp(1, tuning.assignment.most_districts);
        self.districts.resize_with(count, District::default);
        self.districts.par_iter_mut().enumerate().for_each(|(number, district)| {
            let [first, end] = [number, number + 1].map(|number| number * clients.len() / count);
            district.fill(model, (clients, first..end), fixings, &horizon);
        });
        self.active.clear();
        self.beyond.clear();
        for district in &mut self.districts {
            district.first = self.active.len();
            self.active.extend(district.active.iter().map(|active| active.0));
            self.beyond.extend(district.active.iter().map(|active| active.1));
        }
        self.with_load = self.active.partition_point(|&client| !clients.is_patch(client as usize));
        self.rates.clear();
        self.rates.extend(self.active.iter().map(|&client| clients.rates[client as usize]));
        self.settled_cost = self.districts.iter().map(|district| district.settled_cost).sum();
        self.has_stranded = self.districts.iter().any(|district| district.has_stranded);
    }

    /// The clients of a site, district by district. Each group comes with the position of its district's first active
    /// client.
    #[inline(always)]
    pub fn of(&self, site: Site) -> impl Iterator<Item = (usize, &Neighbourhood)> {
        self.districts.iter().map(move |district| (district.first, &district.sites[site]))
    }

    /// The rate that must come to a site if it opens.
    pub fn certain_rate(&self, site: Site) -> f64 {
        self.of(site).map(|(_, own)| own.certain_rate).sum()
    }

    /// Counts the offers to the sites that are not closed.
    pub fn entries(&self, fixings: &Fixings) -> usize {
        let all = fixings.live().flat_map(|site| self.of(site));
        all.flat_map(|(_, own)| own.all()).map(|offers| offers.clients.len()).sum()
    }
}

impl District {
    fn fill(
        &mut self,
        model: &Model,
        (clients, range): (&Clients, Range<usize>),
        fixings: &Fixings,
        horizon: impl Fn(usize) -> f64,
    ) {
        self.clear(model.sites.len());
        let (has_captives, most_to_close) = (model.loads_matter() && clients.is_ordered, fixings.most_to_close());
        for client in range {
            let ((listed, costs), rate) = (clients.entries(client), clients.rates[client]);
            let (horizon, position) = (horizon(client), self.active.len() as u32);
            let (mut beyond, mut taken) = (clients.beyond[client], 0);
            let (is_patch, mut is_settled) = (clients.is_patch(client), false);
            for (&site, &cost) in listed.iter().zip(costs) {
                let opening = fixings.of(site);
                if opening == Opening::Closed {
                    continue;
                } else if cost > horizon && taken > 0 {
                    beyond = cost;
                    break;
                }
                // Nobody passes an open site, or more sites than may close.
                let is_last = (clients.is_ordered || is_patch) && (opening == Opening::Open || taken == most_to_close);
                is_settled = is_last && taken == 0;
                let neighbourhood = &mut self.sites[site];
                let offers = match () {
                    () if is_patch => &mut neighbourhood.patches,
                    () if has_captives && taken == 0 => {
                        neighbourhood.certain_rate += rate;
                        &mut neighbourhood.captive
                    }
                    () => &mut neighbourhood.optional,
                };
                if is_settled {
                    self.settled_cost += rate * cost;
                } else {
                    offers.clients.push(position);
                    offers.costs.push(cost);
                }
                taken += 1;
                if is_last {
                    beyond = f64::INFINITY;
                    break;
                }
            }
            if !is_settled {
                self.active.push((client as u32, beyond));
                self.has_stranded |= taken == 0 && beyond.is_infinite();
            }
        }
    }

    fn clear(&mut self, sites: usize) {
        self.sites.resize_with(sites, Neighbourhood::default);
        for neighbourhood in &mut self.sites {
            for offers in [&mut neighbourhood.optional, &mut neighbourhood.captive, &mut neighbourhood.patches] {
                offers.clients.clear();
                offers.costs.clear();
            }
            neighbourhood.certain_rate = 0.0;
        }
        self.active.clear();
        (self.settled_cost, self.has_stranded) = (0.0, false);
    }
}
