//! Rounding a bound up where every cost is nearly a whole number.
//!
//! A published table gives the cost of a whole zone, which an instance holds as a distance for each customer. Multiplied
//! back, it is a whole number only to within the rounding of that distance. Every objective is then within the sum of
//! those errors of a whole number.

use crate::model::Zones;

/// Errors that sum to more than this are too large for rounding to be of use.
const MOST_ERROR: f64 = 0.01;

/// Every plan's objective is within `error` of a whole number, if that is known.
#[derive(Clone, Copy)]
pub(super) struct Wholeness {
    error: Option<f64>,
}

impl Wholeness {
    pub fn of(zones: &Zones<'_>) -> Self {
        let (model, error) = (zones.model, |cost: f64| (cost - cost.round()).abs() + 1e-12 * cost);
        let of_zones =
            zones.choices.iter().map(|choices| choices.iter().map(|choice| error(choice.1)).fold(0.0, f64::max));
        let sum: f64 = of_zones.chain(model.sites.all().map(|site| error(model.sites[site].cost))).sum();
        Self { error: Some(sum).filter(|&sum| sum < MOST_ERROR && model.queues.is_none()) }
    }

    /// A bound, raised to the least value above it that a plan can have.
    pub fn rounded_up(self, bound: f64) -> f64 {
        self.error.map_or(bound, |error| ((bound - error).ceil() - error).max(bound))
    }

    /// The least bound that rounds up to `cutoff` or more.
    pub fn cutoff(self, cutoff: f64) -> f64 {
        self.error.map_or(cutoff, |error| ((cutoff + error).ceil() - 1.0 + error + MOST_ERROR).min(cutoff))
    }
}
