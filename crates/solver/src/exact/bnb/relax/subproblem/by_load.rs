//! A site's subproblem by its load: the least, over its mean arrival rate, of its cost less what it earns.
//!
//! A site that is to have the rate `a` earns most by taking the clients with the highest margins first. That earning
//! `M(a)` is concave. With `G` the site's [cost](super::load_curves),
//!
//! ```text
//! v = f + min over a of  G(a) - M(a)
//! ```
//!
//! Under one line of the curve, the best `a` is where the margin falls to the line's slope. A depth-first search of the
//! curve's tree of lines finds the best cell. The buckets know each margin only to within its level, so `M` is replaced by
//! the highest concave function that agrees with them. It goes on for ever at the lowest slope in use, which stands for
//! the clients that were not offered.

use super::load_curves::{Line, LoadCurves};
use super::{Buckets, Choice, Terms};
use crate::exact::bnb::relax::rounding::{CERTAIN_LOAD, ROUNDING};
use crate::model::Site;
use crate::model::assumptions::{Declaration, declare};

pub(super) const DECLARATION: Declaration = declare! {
    "the subproblem by a site's load",
    needs: [ConvexQueueCost],
    models: [
        SiteCosts, Queues, ServerSupply, ServerCost, StaffingLimits, QueueStandards, Periods, Budget, Capacities,
        SiteRates,
    ],
    // These are settled by which clients are offered, and by which sites are chosen.
    ignores: [RequiredSites, FacilityRange, ForbiddenTrips, FarCost, Groups, Distance, PlannedAssignment],
    declines: [LongestTrip],
};

/// A corner of the earning `M`, and the slope that it goes on with. Each bucket has two, and one more ends them all.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    rate: f64,
    earned: f64,
    slope: f64,
}

/// The search of one site's curve.
struct Search<'a> {
    lines: &'a [Line],
    corners: &'a [Corner],
    most_rate: f64,
    /// The least value of any cell so far, and the rate at which it is reached.
    best: (f64, f64),
}

/// The site's best choice, which empties the buckets. There is none if it cannot take its certain rate.
pub(super) fn solve(
    buckets: &mut Buckets,
    curves: &LoadCurves,
    site: Site,
    certain_rate: f64,
    terms: Terms<'_>,
) -> Option<Choice> {
    let (model, grid) = (terms.context.model, &terms.subproblems.grid);
    let (mut corners, mut rate, mut earned) = (std::mem::take(&mut buckets.corners), certain_rate * CERTAIN_LOAD, 0.0);
    corners.clear();
    while let Some((level, [more, margin])) = buckets.pop() {
        // The earning is highest if some of the bucket's clients have the next level's margin, and the others this one's.
        let (lower, upper) = (grid.at(level), if level + 1 < grid.levels { grid.at(level + 1) } else { f64::INFINITY });
        let at_upper = ((margin - lower * more) / (upper - lower)).clamp(0.0, more);
        corners.push(Corner { rate, earned, slope: upper });
        corners.push(Corner {
            rate: rate + at_upper,
            earned: earned + margin - lower * (more - at_upper),
            slope: lower,
        });
        (rate, earned) = (rate + more, earned + margin);
    }
    corners.push(Corner { rate, earned, slope: grid.at(terms.floor) });

    let (lines, most_rate) = curves.of(model, site);
    let mut search = Search { lines, corners: &corners, most_rate, best: (f64::INFINITY, 0.0) };
    if !lines.is_empty() {
        search.descend(1, search.least_under(1));
    }
    let (value, rate) = search.best;
    let first = search.corner_before(rate) / 2 * 2;
    let (thresholds, share) = match corners[first..] {
        [start, middle, end, ..] => ([middle.slope, start.slope], (rate - start.rate) / (end.rate - start.rate)),
        _ => ([corners[first].slope; 2], 0.0),
    };
    buckets.corners = corners;
    value.is_finite().then(|| Choice {
        value: value + model.sites[site].cost + curves.prices.of_site(model, site),
        servers: model.queues.as_ref().map_or(0, |queues| queues.load(rate) as u32 + 1),
        thresholds,
        share,
    })
}

impl Search<'_> {
    /// Searches the cells above a line, given the least value under it.
    fn descend(&mut self, line: usize, least: (f64, f64)) {
        if least.0 >= self.best.0 {
            return;
        } else if 2 * line >= self.lines.len() {
            self.best = least;
            return;
        }
        let mut halves = [2 * line, 2 * line + 1].map(|half| (half, self.least_under(half)));
        if halves[1].1.0 < halves[0].1.0 {
            halves.reverse();
        }
        halves.into_iter().for_each(|(half, least)| self.descend(half, least));
    }

    /// The least of a line less the earning, and the rate at which that is. It is infinite if the site can have none of
    /// the line's rates.
    #[inline]
    fn least_under(&self, line: usize) -> (f64, f64) {
        let line = &self.lines[line];
        let (low, high) = (line.rates[0].max(self.corners[0].rate), line.rates[1].min(self.most_rate));
        if low > high {
            return (f64::INFINITY, 0.0);
        }
        let paying = self.corners.partition_point(|corner| corner.slope > line.slope);
        let rate = self.corners.get(paying).map_or(high, |corner| corner.rate.clamp(low, high));
        let corner = self.corners[self.corner_before(rate)];
        let (cost, earned) = (line.at(rate), corner.earned + corner.slope * (rate - corner.rate));
        (cost - earned - 4.0 * ROUNDING * (cost.abs() + earned), rate)
    }

    /// The last corner that is not beyond a rate.
    #[inline]
    fn corner_before(&self, rate: f64) -> usize {
        self.corners.partition_point(|corner| corner.rate <= rate).saturating_sub(1)
    }
}
