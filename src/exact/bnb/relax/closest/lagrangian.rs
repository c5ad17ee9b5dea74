//! The closest-assignment relaxation's value at given multipliers.

use super::restriction::{Multipliers, Restriction};
use super::smoothing::Smoothed;
use super::table::Table;
use crate::exact::bnb::relax::contract::{Context, Start};
use crate::exact::bnb::relax::prices::Prices;
use crate::exact::bnb::relax::rounding::ROUNDING;
use crate::exact::bnb::relax::scales::Scales;
use crate::exact::bnb::relax::selection::Selection;
use crate::exact::bnb::relax::slopes::Slopes;
use crate::exact::bnb::relax::subproblem::{Buckets, Terms};
use crate::exact::fixings::{Fixings, Opening};
use crate::model::Site;

pub(super) struct Lagrangian<'a> {
    pub context: Context<'a>,
    pub table: Table,
    pub scales: Scales,
    pub slopes: Slopes<'a>,
}

/// Working memory: what one site has been offered.
#[derive(Clone)]
pub(super) struct Offers {
    buckets: Buckets,
    /// What it pays for opening: the sum of its `r_i eta_ij`.
    fee: f64,
}

impl Offers {
    pub fn new() -> Self {
        Self { buckets: Buckets::new(), fee: 0.0 }
    }
}

impl<'a> Lagrangian<'a> {
    /// None without queues.
    pub fn new(context: Context<'a>, table: Table, start: &Start) -> Option<Self> {
        let place = table.sites / start.facilities(context.model);
        let trips = table.rates.iter().enumerate().map(|(client, rate)| rate * table.cost_at(client, place));
        let scales = Scales::new(context, trips.sum::<f64>() / context.model.demand.total, start);
        Some(Self { context, table, scales, slopes: Slopes::new(context, scales.server)? })
    }

    /// Every `eta` is 0. Each client pays the price of its place, or without prices, for a trip past about half the
    /// sites that there are for each facility.
    pub fn first_multipliers(&self, prices: Option<&Prices>) -> Multipliers {
        let place = self.scales.sites_per_facility(self.context.model) / 2;
        let net = |(client, &home)| {
            (prices.map_or_else(|| self.table.cost_at(client, place), |prices| prices.at(home)) / self.scales.unit)
                as f32
        };
        let server = prices.map_or(self.scales.server, |prices| self.scales.limited(prices.server));
        Multipliers { net: self.table.homes.iter().enumerate().map(net).collect(), eta: Vec::new(), server }
    }

    /// The bound at the restriction's multipliers. `fixings` may be tighter than those that it was made for.
    /// `smoothed` gets the smoothed solution there, which the bound does not depend on.
    pub fn solve(
        &self,
        restriction: &Restriction,
        fixings: &Fixings,
        offers: &mut [Offers],
        smoothed: &mut Smoothed,
    ) -> Selection {
        let (context, model, server) = (self.context, self.context.model, restriction.server);
        let floor = self.slopes.floor(context.tuning.closest.floor_share, server);
        let terms = Terms { context, slopes: &self.slopes, server_price: server, floor };
        let (paid, size) = self.offer_clients(restriction, terms, offers, &mut smoothed.levels);
        let (refund, settled) = (self.slopes.queues.refund(server), restriction.settled_cost);
        // Each chosen site's margins carry the rounding of the sums of `eta`.
        let rounding = (4 + model.sites.cardinality.most()) as f64 * ROUNDING * (size + refund + settled);
        let base = model.objective.constant() + settled + paid - refund - rounding;

        let mut choices = Vec::new();
        let value = |(site, offers): (Site, &mut Offers)| {
            choices.clear();
            match fixings.of(site) {
                Opening::Closed => offers.buckets.clear(),
                _ => offers.buckets.drain(site, restriction.settled_rates[site], terms, |choice| choices.push(choice)),
            }
            smoothed.mix(site, &choices, offers.fee, terms);
            choices.iter().map(|choice| choice.value).fold(f64::INFINITY, f64::min) + offers.fee
        };
        let values = model.sites.all().zip(offers).map(value).collect();
        smoothed.open(fixings, &context.tuning.closest);
        Selection::new(fixings, base, values)
    }

    /// Offers each client to its sites, and notes in `levels` the level of each margin plus 1, or 0 if it is
    /// below the floor. Returns the sum of `r_i lambda_i`, and the size of all that the clients pay.
    fn offer_clients(
        &self,
        restriction: &Restriction,
        terms: Terms<'_>,
        offers: &mut [Offers],
        levels: &mut [u16],
    ) -> (f64, f64) {
        let (unit, charge) = (self.scales.unit, self.scales.service_charge(restriction.server));
        let (least, mut paid, mut size) = (self.slopes.at(terms.floor), 0.0, 0.0);
        // By place on a list: the `eta` of the inequalities that end there, which that site and all before it earn.
        let mut ending = vec![0.0; offers.len()];
        offers.iter_mut().for_each(|offers| offers.fee = 0.0);
        for (client, &net) in restriction.clients.iter().zip(&restriction.net) {
            let (lambda, range) = (f64::from(net) * unit + charge, client.entries.clone());
            let entries = &restriction.entries[range.clone()];
            for (entry, &eta) in entries.iter().zip(&restriction.eta[range.clone()]).filter(|(_, eta)| **eta > 0.0) {
                let eta = f64::from(eta) * unit;
                ending[entry.last as usize] += eta;
                offers[entry.site].fee += client.rate * eta;
            }
            let mut earned = lambda;
            for ((entry, ending), level) in entries.iter().zip(&mut ending).zip(&mut levels[range]).rev() {
                earned += std::mem::take(ending);
                let margin = earned - entry.cost;
                *level = match margin > least {
                    true => offers[entry.site].buckets.add(&self.slopes, client.rate, margin) as u16 + 1,
                    false => 0,
                };
            }
            paid += client.rate * lambda;
            size += client.rate * (lambda.abs() + charge + (earned - lambda));
        }
        (paid, size)
    }
}
