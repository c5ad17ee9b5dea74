//! The part of a result that says what its plan means for each group of customers.

use serde::{Deserialize, Serialize};

/// What a plan means for each group of customers, by one column of their zones.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Breakdown {
    /// The column, as the instance names it.
    pub column: String,
    /// Every customer is in exactly one. They are in the order of their names or values, and none is empty.
    pub groups: Vec<CustomerGroup>,
}

/// Some customers, and what they can expect.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CustomerGroup {
    /// Their value in the column, or words such as "Lowest fifth (0.01 to 0.05)".
    pub name: String,
    /// How many they are, per unit of time.
    pub demand: f64,
    /// What they have today, if the result has a baseline.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub before: Option<Experience>,
    /// What they have under the result's plan.
    pub after: Experience,
}

/// What some customers can expect of one plan. Times are in the instance's unit, and a figure that does not exist is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Experience {
    /// Their mean travel time. It is none if any of them can use no open site.
    pub trip: Option<f64>,
    /// The longest travel time of any of them.
    pub longest_trip: Option<f64>,
    /// The share of them whose trips are no longer than `max_trip`, if the instance has one.
    pub within_max_trip: Option<f64>,
    /// Their mean time in the queue, before service. It is none without queues, or if one of theirs grows without end.
    pub queue_wait: Option<f64>,
    /// The share of them, over all periods, who queue no longer than the instance's service level allows, if it has one.
    /// Nobody in a queue that grows without end is counted as served in time.
    pub service_level: Option<f64>,
}
