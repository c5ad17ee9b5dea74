//! The multipliers of the assignment relaxation, as other relaxations start from them.

use std::sync::Arc;

use super::Assignment;
use super::clients::Clients;
use crate::exact::bnb::relax::contract::{Context, Relaxation, Start};

#[derive(Clone)]
pub(crate) struct Prices {
    pub(in crate::exact::bnb::relax) clients: Arc<Clients>,
    /// For each client, `lambda - nu / mu`.
    pub(in crate::exact::bnb::relax) net: Vec<f64>,
}

impl Prices {
    /// Those that its root starts from. None if the time ran out.
    pub fn first(context: Context<'_>, start: &Start) -> Option<Self> {
        let (assignment, volume) = Assignment::at_root(context, start)?;
        assignment.prices(&volume)
    }
}
