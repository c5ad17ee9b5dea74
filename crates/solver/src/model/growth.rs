//! How each customer's trip changes from one set of open sites to another.
//!
//! At `x` along a street of length `l` whose ends are `a` and `b` from their facilities, a trip is
//! `min(a + x, b + l - x)`. So up to the first of the two plans' dividing points every trip changes
//! as `a` does, beyond the second as `b` does, and between them the change runs evenly from one to the other.

use super::Model;
use super::index::Vertex;
use super::travel::Near;

/// The customers whose trips grow. Those whose trips shrink are found by swapping the plans.
#[derive(Clone, Copy, Debug, Default)]
pub struct Growth {
    pub rate: f64,
    /// Rate times the time added, and the most that is added. Both are infinite if somebody is left with no site.
    pub total: f64,
    pub most: f64,
}

impl Growth {
    /// Each of `before` and `after` says where the customers at each vertex go.
    pub fn between(model: &Model, before: &[Near], after: &[Near]) -> Self {
        let added = |vertex: Vertex| match (before[vertex], after[vertex]) {
            (old, _) if old == Near::NONE => 0.0,
            (_, new) if new == Near::NONE => f64::INFINITY,
            (old, new) => model.travel.time((new.distance - old.distance) as f64),
        };
        let mut growth = Self::default();
        for &(vertex, rate) in &model.demand.points {
            growth.add(rate, added(vertex), added(vertex));
        }
        for street in &model.demand.streets {
            let [old, new] =
                [before, after].map(|near| street.split(near[street.from].distance, near[street.to].distance));
            let (from, to) = (added(street.from), added(street.to));
            growth.add(old.from.min(new.from), from, from);
            growth.add((old.from - new.from).abs(), from, to);
            growth.add(old.to.min(new.to), to, to);
        }
        growth
    }

    /// Counts customers whose changes are spread evenly between two times.
    fn add(&mut self, rate: f64, one: f64, other: f64) {
        let (least, most) = (one.min(other), one.max(other));
        if rate > 0.0 && most > 0.0 {
            let rate = if least < 0.0 { rate * most / (most - least) } else { rate };
            self.rate += rate;
            self.total += rate * (least.max(0.0) + most) / 2.0;
            self.most = self.most.max(most);
        }
    }
}
