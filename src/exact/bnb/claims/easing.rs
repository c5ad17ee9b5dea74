//! Raising the bound by claims: Adam's steps along the softened gradient, with steps and temperature easing off.

use super::Claims;
use super::lists::{Lists, Multipliers};
use super::pricing::Pricing;
use crate::exact::bnb::node::{Climb, Limits, Standing, usable};
use crate::exact::fixings::Fixings;
use crate::problem::Site;
use crate::run::Stop;

/// How much of the running mean of a gradient, and of its square, is kept at each step.
const MOMENTUM: f32 = 0.97;
const MEMORY: f32 = 0.99;
/// A claim's price moves this many times as far as a client's, and the logarithm of a server's this many.
const CLAIM_STRIDE: f32 = 2.5;
const SERVER_STRIDE: f32 = 0.4;
/// A claim that is unmet by less than this share gets no price.
const TRIFLE: f32 = 1e-4;
/// Gradients, which are shares of a client, count for less when they are smaller than this.
const FAINT: f32 = 0.002;
/// What a step takes for each entry, in the first relaxation's entries.
const ENTRY_WORK: u64 = 4;

/// How a climb starts, and eases off.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// The most that a client's price moves in a step, in its unit.
    pub stride: f64,
    /// As a share of what each facility contributes to the gap.
    pub heat: f64,
    /// Both are multiplied by this after each step.
    pub easing: f64,
    pub steps_per_leg: u32,
}

/// The running means of one multiplier's gradient, and of its square.
#[derive(Clone, Copy, Default)]
struct Moments(f32, f32);

impl Moments {
    /// Takes in a gradient, and returns a direction of about -1 to 1.
    #[inline]
    fn direction(&mut self, gradient: f32) -> f32 {
        self.0 += (1.0 - MOMENTUM) * (gradient - self.0);
        self.1 += (1.0 - MEMORY) * (gradient * gradient - self.1);
        (self.0 + (1.0 - MOMENTUM) * (gradient - self.0)) / (self.1.sqrt() + FAINT)
    }
}

pub(crate) struct Easing<'a> {
    claims: &'a Claims<'a>,
    lists: Lists,
    pricing: Pricing,
    own: Vec<Moments>,
    by_entry: Vec<Moments>,
    server: Moments,
    schedule: Schedule,
    /// What each facility contributed to the gap at the start.
    gap: f64,
    standing: Standing,
}

impl<'a> Easing<'a> {
    pub(super) fn new(claims: &'a Claims<'a>, lists: Lists, schedule: Schedule, room: f64) -> Self {
        let problem = claims.first.problem;
        Self {
            claims,
            pricing: Pricing::new(problem.sites.len(), lists.entries.len()),
            own: vec![Moments::default(); lists.clients.len()],
            by_entry: vec![Moments::default(); lists.entries.len()],
            server: Moments::default(),
            lists,
            schedule,
            gap: usable(room, 0.01 * problem.service_time()) / problem.facilities as f64,
            standing: Standing { openness: vec![0.0; problem.sites.len()], ..Standing::default() },
        }
    }

    /// Moves every multiplier, given the soft choice at their present values.
    fn step(&mut self) {
        let (lists, pricing, stride) = (&mut self.lists, &self.pricing, self.schedule.stride as f32);
        let (mut served, mut unserved_rate) = (vec![0.0; self.standing.openness.len()], 0.0);
        for ((client, own), moments) in lists.clients.iter().zip(&mut lists.own).zip(&mut self.own) {
            let (range, mut so_far) = (client.entries.clone(), 0.0);
            let entries = &lists.entries[range.clone()];
            for (served, share) in served.iter_mut().zip(pricing.shares(entries, range.clone())) {
                so_far += share;
                *served = so_far;
            }
            *own += stride * moments.direction(1.0 - so_far);
            unserved_rate += client.rate * f64::from(1.0 - so_far);
            let claims = lists.claims[range.clone()].iter_mut().zip(&mut self.by_entry[range]);
            for (entry, (price, moments)) in entries.iter().zip(claims) {
                let unmet = pricing.openness[entry.site] as f32 - served[entry.last as usize];
                if *price > 0.0 || unmet > TRIFLE {
                    *price = (*price + CLAIM_STRIDE * stride * moments.direction(unmet)).max(0.0);
                }
            }
        }
        let queues = self.claims.ladder.queues;
        let lacking = pricing.servers() + unserved_rate / queues.service_rate - f64::from(queues.servers);
        let growth = SERVER_STRIDE * stride * self.server.direction(lacking as f32);
        lists.server = self.claims.first.limited(lists.server * f64::from(growth).exp());
    }
}

impl Climb for Easing<'_> {
    type Prices = Multipliers;

    fn leg(&mut self, fixings: &Fixings, limits: Limits, stop: &Stop) -> f64 {
        for step in 0..self.schedule.steps_per_leg {
            let selection = self.pricing.bound(self.claims, &self.lists, fixings, self.schedule.heat * self.gap);
            if step == 0 || selection.bound > self.standing.selection.bound {
                self.standing.selection = selection;
            }
            for (mean, openness) in self.standing.openness.iter_mut().zip(&self.pricing.openness) {
                *mean += (openness - *mean) / f64::from(step + 1);
            }
            self.standing.steps += 1;
            self.standing.work += ENTRY_WORK * (self.lists.entries.len() + 200 * fixings.live().count()) as u64;
            let bound = self.standing.selection.bound;
            if bound >= limits.cutoff || !bound.is_finite() || stop.is_due() {
                break;
            }
            self.step();
            self.schedule.stride *= self.schedule.easing;
            self.schedule.heat *= self.schedule.easing;
        }
        self.standing.selection.bound
    }

    fn standing(&self) -> &Standing {
        &self.standing
    }

    /// Where the large facilities are matters most. Once they are placed, the small ones' claims bite.
    fn doubt(&self, site: Site) -> f64 {
        let openness = self.standing.openness[site];
        openness * (1.0 - openness) * self.pricing.servers_at(site).max(1.0).sqrt()
    }

    fn into_prices(self) -> Multipliers {
        self.lists.into_multipliers(&self.claims.table)
    }
}
