//! The part of a result that sets its plan beside today's.

use queueloc_solver::model::{Growth, Model, Near};
use serde::{Deserialize, Serialize};

use super::facility::Facility;
use super::figures::TripTimes;
use super::moves::Move;
use crate::problem::NodeId;

/// Today's plan, and what a result's plan changes. `Baseline::compare` makes it.
///
/// If the result has no plan, only today's figures are filled in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Today's open sites, in the order of the candidates.
    pub facilities: Vec<Facility>,
    /// Each rule of the instance that today's plan breaks.
    pub breaks: Vec<String>,
    /// What was assumed about today's plan, and what else the user should know of it.
    pub notes: Vec<String>,
    /// How long today's trips take, if there are customers.
    pub trips: Option<TripTimes>,
    /// The sites that are closed today and open in the result.
    pub opened: Vec<SiteChange>,
    /// The sites that are open today and closed in the result.
    pub closed: Vec<SiteChange>,
    /// The sites that stay open with another number of servers.
    pub restaffed: Vec<SiteChange>,
    /// The objective, term by term.
    pub costs: CostChanges,
    /// Customer-time spent travelling per unit of time.
    pub travel: Change,
    /// Customer-time spent at facilities per unit of time.
    pub waiting: Change,
    /// The rate of trips that are longer than `max_trip`, if there is one.
    pub far_demand: Option<Change>,
    /// The customers whose trips get longer.
    pub longer: Option<TripChange>,
    /// The customers whose trips get shorter.
    pub shorter: Option<TripChange>,
    /// With a planned assignment, the customers who are sent past a closer open site today.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detours: Option<TripChange>,
    /// With a planned assignment, the nodes that change site. Those whose trips grow most come first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reassigned: Vec<Move>,
}

/// A site that opens, closes or is restaffed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SiteChange {
    /// Where it is.
    pub node: NodeId,
    /// The candidate's name, if it has one.
    pub name: Option<String>,
    /// Its servers today; none if it is closed, or without queues.
    pub servers_before: Option<u32>,
    /// The same in the result.
    pub servers_after: Option<u32>,
}

/// One figure, today and in the result. An unstable queue leaves a plan without the figures that depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// Today.
    pub before: Option<f64>,
    /// In the result.
    pub after: Option<f64>,
    /// `after - before`.
    pub change: Option<f64>,
}

impl Change {
    #[doc(hidden)]
    pub fn new(before: Option<f64>, after: Option<f64>) -> Self {
        let [before, after] = [before, after].map(|figure| figure.filter(|figure| figure.is_finite()));
        Self { before, after, change: before.zip(after).map(|(before, after)| after - before) }
    }
}

/// The change in each of the [`CostTerms`](crate::plan::CostTerms), per unit of time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CostChanges {
    /// The worth of the customers' time on their way.
    pub travel: Change,
    /// The worth of their time at facilities.
    pub waiting: Change,
    /// The open sites.
    pub sites: Change,
    /// The servers.
    pub servers: Change,
    /// The trips that are longer than `max_trip`.
    pub far: Change,
    /// Their sum, which a plan has even if it breaks a rule.
    pub total: Change,
}

/// The customers whose trips change in one direction.
///
/// One who loses their only site has a longer trip, and one who gains a site a shorter. The times are then none.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TripChange {
    /// How many, per unit of time.
    pub demand: f64,
    /// Their share of all customers.
    pub share: f64,
    /// By how much their trips change on average.
    pub mean: Option<f64>,
    /// The largest change of any.
    pub most: Option<f64>,
}

impl TripChange {
    /// Whose trips are longer when they go to their sites `after` than to those `before`.
    pub(super) fn between(model: &Model, before: &[Near], after: &[Near]) -> Self {
        let Growth { rate, total, most } = Growth::between(model, before, after);
        let known = |time: f64| Some(time).filter(|time| rate > 0.0 && time.is_finite());
        let share = if rate > 0.0 { (rate / model.demand.total).min(1.0) } else { 0.0 };
        Self { demand: rate, share, mean: known(total / rate), most: known(most) }
    }
}
