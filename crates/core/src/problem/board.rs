//! The parts of an instance that format 3 adds: periods, groups of sites, and what is minimised.

use serde::{Deserialize, Deserializer, Serialize};

use super::NodeId;
use crate::files::json::optional_whole;

/// A stretch of time in which demand is steady, such as the hour from 8 on a Monday.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Period {
    /// What people call it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// How long it lasts.
    pub length: f64,
    /// What every rate of demand is multiplied by while it lasts. It may be 0.
    pub demand: f64,
    /// Periods with the same shift have the same servers at a site. One without a shift is a shift of its own.
    #[serde(default, deserialize_with = "text_or_integer", skip_serializing_if = "Option::is_none")]
    pub shift: Option<String>,
    /// Whether the sites close when it ends, so that nobody is carried into the next period. No proof depends on it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub closes: bool,
}

impl Period {
    /// A period without a name, which is a shift of its own.
    pub fn new(length: f64, demand: f64) -> Self {
        Self { name: None, length, demand, shift: None, closes: false }
    }

    /// The mean of the periods' demands over time, which is 1 if there are none.
    #[doc(hidden)]
    pub fn mean_demand(periods: &[Self]) -> f64 {
        let (total, time) = periods
            .iter()
            .fold((0.0, 0.0), |sums, period| (sums.0 + period.length * period.demand, sums.1 + period.length));
        if periods.is_empty() { 1.0 } else { total / time }
    }
}

/// A rule on how many of some sites open, such as "every district keeps one".
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Group {
    /// What people call it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The nodes of its candidates. A candidate may be in several groups.
    pub sites: Vec<NodeId>,
    /// The fewest of them that must open. Default: 0.
    #[serde(default, deserialize_with = "optional_whole", skip_serializing_if = "Option::is_none")]
    pub min: Option<u32>,
    /// The most of them that may open. Default: all.
    #[serde(default, deserialize_with = "optional_whole", skip_serializing_if = "Option::is_none")]
    pub max: Option<u32>,
}

impl Group {
    /// A group without a name or limits.
    pub fn new<I: Into<NodeId>>(sites: impl IntoIterator<Item = I>) -> Self {
        Self { name: None, sites: sites.into_iter().map(Into::into).collect(), min: None, max: None }
    }

    /// Its limits, such as "at least 1" or "from 13 to 15".
    #[doc(hidden)]
    pub fn limits_in_words(&self) -> String {
        match (self.min.filter(|&min| min > 0), self.max) {
            (Some(min), Some(max)) if min == max => format!("exactly {min}"),
            (Some(min), Some(max)) => format!("from {min} to {max}"),
            (Some(min), None) => format!("at least {min}"),
            (None, Some(max)) => format!("at most {max}"),
            (None, None) => "any number".into(),
        }
    }
}

/// What the best plan has least of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Minimize {
    /// The sites, the servers, the customers' time and the far trips, each at its cost.
    #[default]
    Cost,
    /// The customers' time. Sites and servers count only against the budget.
    Time,
    /// The longest travel time of any customer.
    LongestTrip,
}

/// Who decides which site a customer uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AssignmentRule {
    /// Everybody goes to the closest open site.
    #[default]
    Closest,
    /// The plan sends all the demand of each node to any one open site that it may use.
    Planned,
}

fn text_or_integer<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    Ok(Option::<NodeId>::deserialize(deserializer)?.map(|name| name.to_string()))
}
