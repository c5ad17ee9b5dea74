//! A plan that a solve is given, and does not have to find.

use std::sync::Arc;

use crate::model::{Evaluation, Flows, Model, Near, Site};

/// The sites of a plan, and where it sends its customers if it assigns them. A solve allocates its servers afresh.
///
/// It may come from another model on the same map, such as one with a further rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GivenPlan {
    pub(crate) sites: Vec<Site>,
    sent: Option<Arc<[Near]>>,
}

impl GivenPlan {
    /// Everybody goes to the closest of these sites.
    pub fn opening(mut sites: Vec<Site>) -> Self {
        sites.sort_unstable();
        Self { sites, sent: None }
    }

    /// The choices of a plan that has been priced.
    pub fn of(plan: &Evaluation) -> Self {
        Self { sites: plan.sites.clone(), sent: plan.flows.sent.clone() }
    }

    /// Whether `model` allows its sites, and has the vertices that it assigns.
    pub(crate) fn fits(&self, model: &Model) -> bool {
        model.sites.allow(&self.sites) && self.sent.as_ref().is_none_or(|sent| sent.len() == model.travel.vertices())
    }

    pub(super) fn flows(&self, model: &Model) -> Flows {
        match self.sent.clone().filter(|_| model.assigns_zones()) {
            Some(sent) => Flows::assigned(model, &self.sites, sent),
            None => Flows::of(model, &self.sites),
        }
    }
}
