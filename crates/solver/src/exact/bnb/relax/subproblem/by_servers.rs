//! A site's subproblem by its number of servers, where demand is steady and all sites have the same queues.
//!
//! With `f` the price of the site, `nu` that of a server and `c` the rate that is certain to come,
//!
//! ```text
//! v = f + min over k, and x in [0, 1], of  Q_k(c + sum r_i x_i) + nu k - sum r_i m_i x_i
//! ```
//!
//! Replace `Q_k` by its [tangent](crate::exact::bnb::relax::slopes) of slope `s`. The best `x` then takes exactly the
//! clients whose margin is above `s`, so for every `s`
//!
//! ```text
//! v >= f + min over k of  nu k + s c - sum r_i max(0, m_i - s) - Q*_k(s)
//! ```
//!
//! and each `k` may have the slope that bounds it best. Sorting the clients into buckets by the
//! level of their margin gives that sum for all slopes on the grid in one pass.

use super::{Buckets, Choice, Subproblems, Terms};
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::relax::rounding::{CERTAIN_LOAD, ROUNDING};
use crate::exact::bnb::relax::slopes::Slopes;
use crate::model::Site;
use crate::model::assumptions::{Declaration, declare};

pub(super) const DECLARATION: Declaration = declare! {
    "the subproblem by a site's servers",
    needs: [OneServiceRate, ConvexQueueCost, LimitedGainPerServer],
    models: [SiteCosts, Queues, ServerSupply, ServerCost, StaffingLimits, QueueStandards, Budget],
    // These are settled by which clients are offered, and by which sites are chosen.
    ignores: [RequiredSites, FacilityRange, ForbiddenTrips, FarCost, Groups, Distance, PlannedAssignment],
    // It would be valid under a capacity, but the subproblem by load is stronger there.
    declines: [Periods, Capacities, SiteRates, LongestTrip],
};

/// Gives `consider` a choice for each number of servers that could be the best, and empties the buckets.
/// The least of their values is a bound on `v`. There are none if the site cannot take its certain rate.
pub(super) fn solve(
    buckets: &mut Buckets,
    slopes: &Slopes<'_>,
    (site, certain_rate): (Site, f64),
    terms: Terms<'_>,
    mut consider: impl FnMut(Choice),
) {
    let Terms { context, subproblems: Subproblems { grid, scales, .. }, server_price, floor, tolerance } = terms;
    let (staffing, service_rate) = (context.model.possible_staffing(site), slopes.queues.service_rate);
    let fewest = slopes.queues.least_staffed(certain_rate * CERTAIN_LOAD, staffing.min).servers();
    let (site_cost, charge) = (scales.site_price(context.model, site, server_price), server_price / service_rate);
    // Every client from `level` up is taken, and `next` is the best of the others. More servers take more.
    let (mut level, mut taken, mut next) = (grid.levels - 1, [certain_rate, 0.0], buckets.pop());
    let (mut best, mut has_strides) = (f64::INFINITY, false);
    for (first, last) in strides(fewest, staffing.max, context.tuning.queues.server_bits) {
        let conjugate = slopes.conjugates(first);
        // One more server raises the conjugate by at most `s mu` and costs `nu`, which bounds the
        // rest of a stride from its first number.
        let capacity = f64::from(last - first) * service_rate;
        let deduction = |level: usize| conjugate(level) + capacity * (grid.at(level) - charge).max(0.0);
        let bound = |level: usize, [rate, margin]: [f64; 2]| {
            grid.at(level) * rate * (1.0 - ROUNDING) - (margin + deduction(level)) * (1.0 + ROUNDING)
        };
        // `room` is not negative if the queue's own slope at this rate is still at or below the level, so that the
        // queue could take more. It is scaled by the step to the next level, which saves a division.
        let step = |level: usize| grid.at(level + 1) - grid.at(level);
        let room = |level: usize, rate: f64| deduction(level + 1) - deduction(level) - rate * step(level);
        let with = |taken: [f64; 2], more: [f64; 2]| [taken[0] + more[0], taken[1] + more[1]];
        while let Some((at, more)) = next.filter(|&(at, more)| at == level || room(at, taken[0] + more[0]) >= 0.0) {
            (level, taken, next) = (at, with(taken, more), buckets.pop());
        }
        // Bisect for the lowest level that still has room, among the levels above the best clients who are not
        // taken.
        let mut lowest = next.map_or(floor, |next| next.0 + 1);
        let mut trial = if lowest < level && room(lowest, taken[0]) >= 0.0 { lowest } else { level.max(1) - 1 };
        while lowest < level {
            if room(trial, taken[0]) >= 0.0 {
                level = trial
            } else {
                lowest = trial + 1
            }
            trial = lowest.midpoint(level);
        }
        let (mut value, mut thresholds, mut share) = (bound(level, taken), [grid.at(level); 2], 0.0);
        if let Some((at, more)) = next.filter(|next| next.0 + 1 == level) {
            value = value.max(bound(at, with(taken, more)));
            (thresholds[0], share) = (grid.at(at), (room(at, taken[0]) / (more[0] * step(at))).clamp(0.0, 1.0));
        }
        let value = value + server_price * f64::from(first) + site_cost;
        consider(Choice { value, servers: if thresholds[1] > charge { last } else { first }, thresholds, share });
        (best, has_strides) = (best.min(value), has_strides || last > first);
        // Up to `nu / mu`, one more server costs more than it raises the conjugate.
        if thresholds[1] <= charge && value >= best + tolerance || level == floor {
            break;
        }
    }
    if has_strides {
        context.probe.took(Path::ServerStrides);
    }
    while buckets.pop().is_some() {}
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
