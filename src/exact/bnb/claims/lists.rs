//! What is left of the table under some fixings, with a multiplier for each client and each claim.

use std::ops::Range;

use super::table::{Entry, Table};
use crate::exact::fixings::{Fixings, Opening};

/// The multipliers, as a waiting node keeps them. All but the last are in the first relaxation's unit.
pub(crate) struct Multipliers {
    /// What each client pays any site, over and above the servers that its own service occupies.
    pub(super) clients: Vec<f32>,
    /// The price of each claim that has one, by rising position in the table.
    pub(super) claims: Vec<(u32, f32)>,
    /// `nu`.
    pub(super) server: f64,
}

/// A client that still has a choice.
pub(super) struct Client {
    pub rate: f64,
    pub entries: Range<usize>,
    number: usize,
}

#[derive(Default)]
pub(super) struct Lists {
    pub clients: Vec<Client>,
    pub entries: Vec<Entry>,
    /// Of each entry in the table.
    positions: Vec<u32>,
    /// For each site, the rate of the clients that can use no other.
    pub settled_rates: Vec<f64>,
    pub settled_travel: f64,
    /// The prices, for each of `clients` and of `entries`.
    pub own: Vec<f32>,
    pub claims: Vec<f32>,
    pub server: f64,
}

impl Lists {
    pub fn new(table: &Table, fixings: &Fixings, multipliers: &Multipliers) -> Self {
        let mut lists = Self { settled_rates: vec![0.0; table.sites], server: multipliers.server, ..Self::default() };
        let mut priced = multipliers.claims.iter().peekable();
        // For each place on a list, how many entries are kept up to it.
        let mut kept = vec![0; table.sites];
        for (number, &rate) in table.rates.iter().enumerate() {
            let (first, mut end, mut own) = (lists.entries.len(), table.sites, multipliers.clients[number]);
            for (place, entry) in table.list(number).iter().enumerate() {
                let position = (number * table.sites + place) as u32;
                let price = priced.next_if(|claim| claim.0 == position).map_or(0.0, |claim| claim.1);
                match fixings.of(entry.site) {
                    Opening::Closed => {}
                    // Every site that is left would earn it.
                    _ if place >= end => own += price,
                    opening => {
                        end = if opening == Opening::Open { end.min(entry.last as usize + 1) } else { end };
                        lists.entries.push(*entry);
                        lists.positions.push(position);
                        lists.claims.push(price);
                    }
                }
                kept[place] = (lists.entries.len() - first) as u32;
            }
            lists.entries[first..].iter_mut().for_each(|entry| entry.last = kept[entry.last as usize] - 1);
            match lists.entries[first..] {
                [only] if fixings.of(only.site) == Opening::Open => lists.settle(rate, only),
                _ => {
                    lists.clients.push(Client { rate, entries: first..lists.entries.len(), number });
                    lists.own.push(own);
                }
            }
        }
        lists
    }

    /// Takes back the last entry, which is all that its client has.
    fn settle(&mut self, rate: f64, only: Entry) {
        self.settled_rates[only.site] += rate;
        self.settled_travel += rate * only.cost;
        self.entries.pop();
        self.positions.pop();
        self.claims.pop();
    }

    pub fn into_multipliers(self, table: &Table) -> Multipliers {
        let mut clients = vec![0.0; table.rates.len()];
        self.clients.iter().zip(&self.own).for_each(|(client, &own)| clients[client.number] = own);
        let mut claims: Vec<_> = self.positions.into_iter().zip(self.claims).filter(|claim| claim.1 > 0.0).collect();
        claims.shrink_to_fit();
        Multipliers { clients, claims, server: self.server }
    }
}
