//! The parts of a result that answer a planner: what it costs, how far people go, and what would make a plan possible.

use queueloc_solver::Status;
use queueloc_solver::model::Spread;
use queueloc_solver::model::relative_gap;
use serde::{Deserialize, Serialize};

/// The terms of a plan's objective, each per unit of time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CostTerms {
    /// The worth of the customers' time on their way.
    pub travel: f64,
    /// The worth of their time at facilities, service included.
    pub waiting: f64,
    /// The open sites.
    pub sites: f64,
    /// The servers.
    pub servers: f64,
    /// The trips that are longer than `max_trip`.
    pub far: f64,
}

/// Travel times, over all customers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TripTimes {
    /// Half of them arrive within this.
    pub median: f64,
    /// Nine in ten arrive within this.
    pub p90: f64,
    /// All arrive within this.
    pub longest: f64,
}

impl TripTimes {
    /// None if nobody travels.
    #[doc(hidden)]
    pub fn of(spread: &Spread) -> Option<Self> {
        let longest = spread.furthest()?.longest;
        Some(Self { median: spread.quantile(0.5), p90: spread.quantile(0.9), longest })
    }
}

/// A change to an infeasible instance. If it has two parts, neither is enough alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mend {
    /// The shortest `max_trip` that can be met.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_trip: Option<Remedy<f64>>,
    /// The fewest `servers` that meet the standards.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub servers: Option<Remedy<u32>>,
    /// The least `budget` that allows a plan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub budget: Option<Remedy<f64>>,
}

/// What the certificate of a solve proves. It can be less than the solve has proved.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certified {
    /// What a check of the certificate will find.
    pub status: Status,
    /// The certificate shows that no plan has a lower objective than this.
    pub lower_bound: Option<f64>,
    /// The gap between the plan and that bound.
    pub gap: Option<f64>,
    /// The size of its file.
    pub bytes: u64,
}

impl Certified {
    #[doc(hidden)]
    pub fn new(status: Status, [objective, lower_bound]: [Option<f64>; 2], bytes: u64) -> Self {
        let gap = objective.zip(lower_bound).map(|(objective, bound)| relative_gap(objective, bound));
        Self { status, lower_bound, gap, bytes }
    }
}

/// What one rule costs: by how much the best objective would fall if that rule alone were lifted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RulePrice {
    /// The rule, in words.
    pub rule: String,
    /// A plan was found without the rule that is this much better than the result's plan.
    pub saving: f64,
    /// No plan without the rule is better than the result's plan by more than this. It is none if nothing was proved.
    pub at_most: Option<f64>,
}

impl RulePrice {
    #[doc(hidden)]
    pub fn new(rule: String, saving: f64, at_most: Option<f64>) -> Self {
        Self { rule, saving, at_most }
    }
}

/// What is known of the least value of a key that allows a plan. It is known exactly when the two are equal.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Remedy<T> {
    /// There is a plan with this value.
    pub enough: T,
    /// There is none with a lower value than this.
    pub at_least: T,
}

impl<T> Remedy<T> {
    #[doc(hidden)]
    pub fn new(enough: T, at_least: T) -> Self {
        Self { enough, at_least }
    }
}
