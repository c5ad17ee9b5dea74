//! One site alone: the clients and servers that it would take at the given prices.

use super::ladder::{Ladder, RUNGS};
use super::markets::{Market, Offers};
use crate::queue::Staffing;

/// Every sum in a bound is lowered by this share of the sizes of its terms, to cover rounding.
pub(super) const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    /// No more than its travel, queue and servers' cost, less what its clients pay.
    pub value: f64,
    pub servers: u32,
    /// The arrival rate that it takes.
    pub rate: f64,
    /// It takes the optional clients who pay more than this above their travel.
    pub threshold: f64,
}

/// Without queues a site takes everyone who pays more than their travel.
pub(super) fn without_queue(market: &Market, pay: &[f64]) -> Choice {
    const LANES: usize = 4;
    let Offers { clients, costs, rates } = &market.optional;
    let gain = |client: u32, cost: f64, rate: f64| {
        let margin = pay[client as usize] - cost;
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
    Choice { value: -sums.iter().sum::<f64>() * (1.0 + ROUNDING), ..Choice::default() }
}

/// The prices that every site faces.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    pub ladder: &'a Ladder<'a>,
    pub server_price: f64,
    /// No client that a site does not list pays more than this rung's price above its travel there.
    /// That price is at most the price of a server over its service rate.
    pub floor: usize,
    pub most_servers: u32,
}

/// Working memory: the optional clients' rate and total margin, by the rung of their margin.
#[derive(Clone)]
pub(super) struct Buckets {
    totals: Vec<[f64; 2]>,
    /// The highest rung used.
    top: usize,
}

impl Buckets {
    pub fn new() -> Self {
        Self { totals: vec![[0.0; 2]; RUNGS + 1], top: 0 }
    }

    /// The site's best choice.
    pub fn with_queue(&mut self, market: &Market, staffing: Staffing, pay: &[f64], terms: Terms<'_>) -> Choice {
        let least = terms.ladder.price(terms.floor);
        for (rate, margin) in margins(&market.optional, pay).filter(|&(_, margin)| margin > least) {
            self.add(terms.ladder, rate, margin);
        }
        let mut best = Choice { value: f64::INFINITY, threshold: f64::INFINITY, ..Choice::default() };
        self.drain(market.certain_rate, staffing, terms, |choice| {
            if choice.value < best.value {
                best = choice;
            }
        });
        best.value -= margins(&market.captive, pay).map(|(rate, margin)| rate * margin).sum::<f64>();
        best
    }

    /// Offers a client whose margin is above the floor. Returns its rung.
    #[inline]
    pub fn add(&mut self, ladder: &Ladder<'_>, rate: f64, margin: f64) -> usize {
        let rung = ladder.rung_below(margin);
        self.top = self.top.max(rung);
        self.totals[rung][0] += rate;
        self.totals[rung][1] += rate * margin;
        rung
    }

    /// Gives `consider` a choice for each number of servers that could be the best, and empties the buckets.
    ///
    /// For any price on load, `Lq >= price * load - conjugate`, under which the best clients to take
    /// are those whose margin is above that price. Each number of servers gets the price that bounds it best.
    pub fn drain(&mut self, certain_rate: f64, staffing: Staffing, terms: Terms<'_>, mut consider: impl FnMut(Choice)) {
        let Terms { ladder, server_price, floor, .. } = terms;
        let top = std::mem::take(&mut self.top).max(floor);
        for rung in (floor..top).rev() {
            self.totals[rung] = [0, 1].map(|i| self.totals[rung][i] + self.totals[rung + 1][i]);
        }
        let fewest = ladder.queues.least_staffed(certain_rate * (1.0 - 1e-9), staffing.min).servers();
        let mut rung = top;
        let charge = server_price / ladder.queues.service_rate;
        for (first, last) in strides(fewest, staffing.max.min(terms.most_servers)) {
            let conjugate = ladder.conjugates(first);
            // One more server raises the conjugate by no more than the load that it can take is worth.
            let allowance = f64::from(last - first) * ladder.queues.service_rate;
            let bound = |rung: usize| {
                let [rate, margin] = self.totals[rung];
                ladder.price(rung) * (certain_rate + rate) * (1.0 - ROUNDING)
                    - (margin + conjugate(rung) + allowance * (ladder.price(rung) - charge).max(0.0)) * (1.0 + ROUNDING)
            };
            // The bound is concave in the price, and more servers want a lower one.
            let mut value = bound(rung);
            while first <= fewest && rung + 1 < RUNGS && bound(rung + 1) > value {
                rung += 1;
                value = bound(rung);
            }
            while let Some(lower) = (rung > floor).then(|| bound(rung - 1)).filter(|&lower| lower >= value) {
                (rung, value) = (rung - 1, lower);
            }
            consider(Choice {
                rate: certain_rate + self.totals[rung][0],
                value: value + server_price * f64::from(first),
                servers: if ladder.price(rung) > charge { last } else { first },
                threshold: ladder.price(rung),
            });
            // At the floor, one more server costs more than it raises the conjugate.
            if rung == floor {
                break;
            }
        }
        self.totals[floor..=top].fill([0.0; 2]);
    }

    pub fn clear(&mut self) {
        self.totals[..=std::mem::take(&mut self.top)].fill([0.0; 2]);
    }
}

/// Each client's rate, and what it pays above its travel.
fn margins<'a>(offers: &'a Offers, pay: &'a [f64]) -> impl Iterator<Item = (f64, f64)> + 'a {
    let Offers { clients, costs, rates } = offers;
    clients.iter().zip(costs).zip(rates).map(|((&client, cost), &rate)| (rate, pay[client as usize] - cost))
}

/// Ranges that cover the numbers of servers from `fewest` to `most`. Up to 127 each is alone. Beyond
/// that they are bounded a percent or so at a time, on a grid that all sites share.
fn strides(fewest: u32, most: u32) -> impl Iterator<Item = (u32, u32)> {
    let around = move |servers: u32| {
        let spare_bits = (1 << servers.ilog2().saturating_sub(6)) - 1;
        (servers <= most).then_some((servers & !spare_bits, (servers | spare_bits).min(most)))
    };
    std::iter::successors(around(fewest), move |&(_, last)| around(last + 1))
}
