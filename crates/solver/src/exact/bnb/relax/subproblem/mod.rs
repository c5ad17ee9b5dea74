//! One site's subproblem, when it may take any share of each client.
//!
//! A client `i` has a rate `r_i`, and a margin `m_i`: what the site earns from it, less the cost of its trip. The site
//! chooses its clients and its servers so that its costs, less those margins, are least. The clients are first sorted
//! into [`Buckets`] by their margin. One of two methods then bounds that least value:
//!
//! | Method | For | The price of a server |
//! |---|---|---|
//! | [`by_servers`] | Steady demand, and the same queues at every site | Is a multiplier that the ascent moves |
//! | [`by_load`] | Periods, capacities and a service rate for each site | Is fixed at that of the best plan so far |

mod by_load;
mod by_servers;
mod load_curves;

use by_load::Corner;
use load_curves::LoadCurves;

use super::contract::Context;
use super::scales::Scales;
use super::slopes::{Grid, MOST_LEVELS, Slopes};
use crate::exact::bnb::probe::Path;
use crate::model::{Evaluation, Model, ShadowPrices, Site};

/// What the subproblems of all the sites have in common, for as long as a relaxation lasts.
pub(super) struct Subproblems<'a> {
    pub grid: Grid,
    scales: Scales,
    method: Method<'a>,
}

enum Method<'a> {
    ByServers(Slopes<'a>),
    ByLoad(LoadCurves),
}

impl<'a> Subproblems<'a> {
    /// Whether an ascent can move the price of a server.
    pub fn move_the_server_price(model: &Model) -> bool {
        model.queues.is_some() && by_servers::DECLARATION.applies_to(model)
    }

    /// The subproblems of a model in which loads matter. Their grid has 2 to the power of `bits` levels in each doubling,
    /// and `guide` is the best plan so far. Returns none if the time ran out, or if neither method is valid.
    pub fn new(context: Context<'a>, scales: Scales, guide: Option<&Evaluation>, bits: u32) -> Option<Self> {
        let model = context.model;
        let grid =
            Grid::around(if model.queues.is_some() { scales.service_charge(scales.server) } else { scales.unit }, bits);
        let method = if Self::move_the_server_price(model) {
            Method::ByServers(Slopes::new(model, grid)?)
        } else {
            by_load::DECLARATION.require(model).ok()?;
            context.probe.took(Path::LoadCurves);
            Method::ByLoad(LoadCurves::new(context, guide.map(|plan| plan.prices(model)).unwrap_or_default())?)
        };
        Some(Self { grid, scales, method })
    }

    /// The level of the lowest slope in use, which is at most `share` of what a service costs in servers.
    pub fn floor(&self, share: f64, server_price: f64) -> usize {
        self.grid.floor(share, self.scales.service_charge(server_price))
    }

    /// The prices that the subproblems charge above the true costs.
    pub fn shadow_prices(&self, model: &Model, server_price: f64) -> ShadowPrices {
        match &self.method {
            Method::ByServers(_) => self.scales.shadow_prices(model, server_price),
            Method::ByLoad(curves) => curves.prices.clone(),
        }
    }

    /// What a bound must give back for the prices that the subproblems charge above the true costs.
    pub fn refund(&self, model: &Model, server_price: f64) -> f64 {
        match &self.method {
            Method::ByServers(_) => self.scales.refund(model, server_price),
            Method::ByLoad(curves) => curves.prices.refund(model),
        }
    }
}

/// A number of servers, and the clients that go with it.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    /// No more than the subproblem's objective with these servers.
    pub value: f64,
    pub servers: u32,
    /// Two margins that say which optional clients the site takes. It takes all of a client whose margin is above the
    /// second, `share` of one whose margin is between them, and none of the others.
    pub thresholds: [f64; 2],
    pub share: f64,
}

impl Choice {
    /// The share that it takes of an optional client.
    #[inline(always)]
    pub fn takes(&self, margin: f64) -> f64 {
        let partly = if margin > self.thresholds[0] { self.share } else { 0.0 };
        if margin > self.thresholds[1] { 1.0 } else { partly }
    }
}

/// The prices and settings that are the same in every site's subproblem.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    pub context: Context<'a>,
    pub subproblems: &'a Subproblems<'a>,
    /// The price of a server, `nu`.
    pub server_price: f64,
    /// The lowest level of slope that is used. A client whose margin is not above that slope is never taken, and need
    /// not be offered. The slope must be at most `nu / mu`.
    pub floor: usize,
    /// The caller wants every choice whose value is within this of the best, and not the best alone.
    pub tolerance: f64,
}

/// Working memory: the rate and the total margin of the clients offered, by the level of their margin.
pub(super) struct Buckets {
    totals: Vec<[f64; 2]>,
    /// A bit for each level that has clients, and one for each word of those that is not 0.
    used: Vec<u64>,
    used_words: u128,
    corners: Vec<Corner>,
}

impl Buckets {
    pub fn new(levels: usize) -> Self {
        const { assert!(MOST_LEVELS <= 64 * u128::BITS as usize, "a level that cannot be marked would lose its clients") };
        Self { totals: vec![[0.0; 2]; levels], used: vec![0; levels.div_ceil(64)], used_words: 0, corners: Vec::new() }
    }

    /// Adds clients to the buckets. Each is a rate and a margin, and is left out unless its margin is above the floor.
    #[inline]
    pub fn add_all(&mut self, Terms { subproblems, floor, .. }: Terms<'_>, clients: impl Iterator<Item = (f64, f64)>) {
        // The clients are filtered in batches, without a branch, because the processor could not predict that branch.
        const BATCH: usize = 64;
        let grid = subproblems.grid;
        let (least, mut batch, mut count) = (grid.at(floor), [(0.0, 0.0); BATCH], 0);
        let mut add = |batch: &[(f64, f64)]| {
            let (totals, used, mut used_words) = (&mut self.totals[..], &mut self.used[..], self.used_words);
            for &(rate, margin) in batch {
                let level = grid.level_below(margin);
                totals[level] = [totals[level][0] + rate, totals[level][1] + rate * margin];
                used[level / 64] |= 1 << (level % 64);
                used_words |= 1 << (level / 64);
            }
            self.used_words = used_words;
        };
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

    /// Takes out the highest level that has clients, with their totals.
    #[inline(always)]
    fn pop(&mut self) -> Option<(usize, [f64; 2])> {
        let word = self.used_words.checked_ilog2()? as usize;
        let bit = self.used[word].ilog2() as usize;
        self.used[word] ^= 1 << bit;
        self.used_words ^= u128::from(self.used[word] == 0) << word;
        Some((64 * word + bit, std::mem::take(&mut self.totals[64 * word + bit])))
    }

    /// Gives `consider` some choices, and empties the buckets. The least of their values is a bound on the site's
    /// subproblem. There are none if the site cannot take its certain rate.
    pub fn drain(&mut self, site: Site, certain_rate: f64, terms: Terms<'_>, consider: impl FnMut(Choice)) {
        match &terms.subproblems.method {
            Method::ByServers(slopes) => by_servers::solve(self, slopes, (site, certain_rate), terms, consider),
            Method::ByLoad(curves) => {
                by_load::solve(self, curves, site, certain_rate, terms).into_iter().for_each(consider)
            }
        }
    }
}
