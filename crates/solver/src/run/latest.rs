//! The best plan of a solve, for a caller who watches while it runs.

use std::sync::{Arc, Mutex, PoisonError};

use crate::model::Evaluation;

/// A place in which a solve leaves each better plan that it finds. All its clones are the same place.
#[derive(Clone, Debug, Default)]
pub struct LatestPlan(Arc<Mutex<Option<Evaluation>>>);

impl LatestPlan {
    /// The best plan so far, unless that has been taken already.
    pub fn take(&self) -> Option<Evaluation> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    pub(super) fn put(&self, plan: &Evaluation) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(plan.clone());
    }
}
