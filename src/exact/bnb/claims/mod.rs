//! The relaxation by claims, for long queues with short trips.
//!
//! There the first relaxation gives one huge facility nearly everybody, and opens the others almost
//! empty. Here each site also has a claim on each client: if the site opens, the client is served
//! there or nearer. A claim has a price, which the site pays and whichever site meets it earns.

mod easing;
mod lists;
mod pricing;
mod table;

use super::ladder::Ladder;
use super::node::{Bounding, Limits, Node};
use super::relaxation::Relaxation;
use crate::exact::fixings::Fixings;
use crate::problem::Problem;
use crate::run::Stop;
use easing::{Easing, Schedule};
use lists::{Lists, Multipliers};
use table::Table;

/// Streets are sampled more finely while the table stays within the first size. None is made beyond the second.
const USUAL_ENTRIES: usize = 250_000;
const MAX_ENTRIES: usize = 1_000_000;
/// Making it takes every node's distance to every site, however few nodes have demand.
const MAX_DISTANCES: usize = 4_000_000;
const MAX_CUTS_PER_STREET: usize = 16;
const AT_ROOT: Schedule = Schedule { stride: 0.2, heat: 0.2, easing: 0.997, steps_per_leg: 50 };
const BELOW_ROOT: Schedule = Schedule { stride: 0.03, heat: 0.25, easing: 0.985, steps_per_leg: 25 };

pub(super) struct Claims<'a> {
    /// It lends its scales.
    first: &'a Relaxation<'a>,
    ladder: &'a Ladder<'a>,
    table: Table,
}

/// How many samples go inside streets; none if this relaxation does not suit the problem.
pub(super) fn cuts(problem: &Problem) -> Option<usize> {
    let (fewest, sites) = (table::fewest_clients(problem), problem.sites.len());
    let cuts = (USUAL_ENTRIES / sites).saturating_sub(fewest).min(MAX_CUTS_PER_STREET * problem.demand.streets.len());
    let has_queues = problem.queues.is_some() && problem.demand.total > 0.0;
    let fits = fewest.saturating_mul(sites) <= MAX_ENTRIES && problem.ids.len().saturating_mul(sites) <= MAX_DISTANCES;
    (has_queues && fits).then_some(cuts)
}

impl<'a> Claims<'a> {
    /// None if the time ran out, or there are no queues.
    pub fn new(first: &'a Relaxation<'a>, cuts: usize, stop: &Stop) -> Option<Self> {
        Some(Self { first, ladder: first.ladder.as_ref()?, table: Table::new(first.problem, cuts, stop)? })
    }

    /// No claim has a price, and each client pays for a trip past about half the sites that there are for each facility.
    pub fn first_prices(&self, server: f64) -> Multipliers {
        let depth = self.table.sites / self.first.problem.facilities / 2;
        let own = |client: usize| (self.table.list(client)[depth].cost / self.first.unit) as f32;
        Multipliers { clients: (0..self.table.rates.len()).map(own).collect(), claims: Vec::new(), server }
    }

    /// `room` is about how far the bound has to rise.
    pub fn at_root(&self, fixings: &Fixings, server_price: f64, room: f64) -> Easing<'_> {
        Easing::new(self, Lists::new(&self.table, fixings, &self.first_prices(server_price)), AT_ROOT, room)
    }
}

impl Bounding for Claims<'_> {
    type Prices = Multipliers;
    type Climb<'a>
        = Easing<'a>
    where
        Self: 'a;

    fn climb_from(&self, node: &Node<Multipliers>, limits: Limits) -> Easing<'_> {
        Easing::new(
            self,
            Lists::new(&self.table, &node.fixings, &node.prices),
            BELOW_ROOT,
            limits.room_above(node.bound),
        )
    }

    fn node_bytes(&self) -> usize {
        // About one claim in sixteen has a price.
        4 * self.table.rates.len() + self.table.entries.len() / 2 + self.table.sites + 200
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Candidate, Edge, Instance};

    #[test]
    fn a_large_network_does_not_suit_however_little_of_it_has_demand() {
        let suits = |nodes: usize| {
            let street = |i: usize| Edge::new(i.to_string(), (i + 1).to_string(), 1.0, f64::from(i == 0));
            let candidates = (0..nodes).map(|i| Candidate::new(i.to_string())).collect();
            let mut instance = Instance::new(2, (0..nodes - 1).map(street).collect(), candidates);
            (instance.servers, instance.service_rate) = (Some(4), Some(1.0));
            cuts(&Problem::new(instance).unwrap()).is_some()
        };
        assert_eq!([suits(100), suits(20_000)], [true, false]);
    }
}
