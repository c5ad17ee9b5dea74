//! One site's subproblem, when it may take any share of each client.
//!
//! A client `i` has a rate `r_i`, and a margin `m_i`: what the site earns from it, less the cost of
//! its trip. With `f` the site's own cost, `nu` the price of a server and `c` the rate that is certain to come,
//!
//! ```text
//! v = f + min over k, and x in [0, 1], of  Q_k(c + sum r_i x_i) + nu k - sum r_i m_i x_i
//! ```
//!
//! Replace `Q_k` by its [tangent](super::slopes) of slope `s`. The best `x` then takes exactly the
//! clients whose margin is above `s`, so for every `s`
//!
//! ```text
//! v >= f + min over k of  nu k + s c - sum r_i max(0, m_i - s) - Q*_k(s)
//! ```
//!
//! and each `k` may have the slope that bounds it best. Sorting the clients into buckets by the
//! level of their margin gives that sum for all slopes on the grid in one pass.

use super::contract::Context;
use super::rounding::{CERTAIN_LOAD, ROUNDING};
use super::slopes::{LEVELS, Slopes};
use crate::exact::bnb::probe::Path;
use crate::model::Site;

/// A number of servers, and the clients that go with it.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    /// No more than the subproblem's objective with these servers.
    pub value: f64,
    pub servers: u32,
    /// The arrival rate that it takes.
    pub rate: f64,
    /// It takes the optional clients whose margin is above this.
    pub threshold: f64,
}

/// What every site faces.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    pub context: Context<'a>,
    pub slopes: &'a Slopes<'a>,
    /// `nu`.
    pub server_price: f64,
    /// No lower level is used, so a client whose margin is not above its slope need not be offered.
    /// That slope must be at most `nu / mu`.
    pub floor: usize,
}

/// Working memory: the rate and the total margin of the clients offered, by the level of their margin.
#[derive(Clone)]
pub(super) struct Buckets {
    totals: Vec<[f64; 2]>,
    /// The highest level used.
    top: usize,
}

impl Buckets {
    pub fn new() -> Self {
        Self { totals: vec![[0.0; 2]; LEVELS + 1], top: 0 }
    }

    /// Offers a client whose margin is above the floor. Returns its level.
    #[inline]
    pub fn add(&mut self, slopes: &Slopes<'_>, rate: f64, margin: f64) -> usize {
        let level = slopes.level_below(margin);
        self.top = self.top.max(level);
        self.totals[level][0] += rate;
        self.totals[level][1] += rate * margin;
        level
    }

    /// Offers those of some clients, each a rate and a margin, whose margin is above the floor.
    #[inline]
    pub fn add_all(&mut self, Terms { slopes, floor, .. }: Terms<'_>, clients: impl Iterator<Item = (f64, f64)>) {
        // Sifted a few at a time without a branch, which could not be predicted.
        const BATCH: usize = 64;
        let (least, mut batch, mut count) = (slopes.at(floor), [(0.0, 0.0); BATCH], 0);
        let mut add = |batch: &[(f64, f64)]| batch.iter().for_each(|client| _ = self.add(slopes, client.0, client.1));
        for client in clients {
            batch[count % BATCH] = client;
            count += usize::from(client.1 > least);
            if count == BATCH {
                add(&batch);
                count = 0;
            }
        }
        add(&batch[..count]);
    }

    /// Gives `consider` a choice for each number of servers that could be the best, and empties the buckets.
    /// The least of their values is a bound on `v`. There are none if the site cannot take its certain rate.
    pub fn drain(&mut self, site: Site, certain_rate: f64, terms: Terms<'_>, mut consider: impl FnMut(Choice)) {
        let Terms { context, slopes, server_price, floor } = terms;
        let top = std::mem::take(&mut self.top).max(floor);
        for level in (floor..top).rev() {
            self.totals[level] = [0, 1].map(|i| self.totals[level][i] + self.totals[level + 1][i]);
        }
        let (staffing, service_rate) = (context.model.possible_staffing(site), slopes.queues.service_rate);
        let fewest = slopes.queues.least_staffed(certain_rate * CERTAIN_LOAD, staffing.min).servers();
        let site_cost = context.model.sites[site].cost;
        let (charge, mut level, mut has_strides) = (server_price / service_rate, top, false);
        for (first, last) in strides(fewest, staffing.max, context.tuning.scales.server_bits) {
            let conjugate = slopes.conjugates(first);
            // One more server raises the conjugate by at most `s mu` and costs `nu`, which bounds the
            // rest of a stride from its first number.
            let capacity = f64::from(last - first) * service_rate;
            let bound = |level: usize| {
                let ([rate, margin], slope) = (self.totals[level], slopes.at(level));
                slope * (certain_rate + rate) * (1.0 - ROUNDING)
                    - (margin + conjugate(level) + capacity * (slope - charge).max(0.0)) * (1.0 + ROUNDING)
            };
            // The bound is concave in the slope, and more servers want a lower one.
            let mut value = bound(level);
            while first <= fewest && level + 1 < LEVELS && bound(level + 1) > value {
                level += 1;
                value = bound(level);
            }
            while let Some(lower) = (level > floor).then(|| bound(level - 1)).filter(|&lower| lower >= value) {
                (level, value) = (level - 1, lower);
            }
            consider(Choice {
                rate: certain_rate + self.totals[level][0],
                value: value + server_price * f64::from(first) + site_cost,
                servers: if slopes.at(level) > charge { last } else { first },
                threshold: slopes.at(level),
            });
            has_strides |= last > first;
            // At the floor, one more server costs more than it raises the conjugate.
            if level == floor {
                break;
            }
        }
        if has_strides {
            context.probe.took(Path::ServerStrides);
        }
        self.totals[floor..=top].fill([0.0; 2]);
    }

    pub fn clear(&mut self) {
        self.totals[..=std::mem::take(&mut self.top)].fill([0.0; 2]);
    }
}

/// Ranges that cover the numbers of servers from `fewest` to `most`. The numbers in one agree in
/// their leading bit and the next `bits`, so all sites share the ranges and their conjugates.
fn strides(fewest: u32, most: u32, bits: u32) -> impl Iterator<Item = (u32, u32)> {
    let around = move |servers: u32| {
        let spare_bits = (1 << servers.ilog2().saturating_sub(bits)) - 1;
        (servers <= most).then_some((servers & !spare_bits, (servers | spare_bits).min(most)))
    };
    std::iter::successors(around(fewest), move |&(_, last)| around(last + 1))
}
