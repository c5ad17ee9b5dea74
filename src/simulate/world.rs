//! What every run of a simulation is given, and what it measures.

use queueloc_solver::model::Rota;

use super::births::Births;
use super::service::ServiceClock;
use super::timeline::Timeline;

pub(super) struct World<'a> {
    pub births: Births,
    pub timeline: Timeline,
    /// One for each facility. There are none without queues.
    pub services: Vec<ServiceClock>,
    pub facilities: usize,
    pub rota: &'a Rota,
    /// Customers who arrive during the first are not measured, and those in the second are.
    pub warm_up: f64,
    pub duration: f64,
    /// A longer trip is far, and a longer time in the queue is late. Each is infinite without such a standard.
    pub max_trip: f64,
    pub max_queueing: f64,
}

impl World<'_> {
    /// The servers of a facility in a period. There are none without queues.
    pub fn servers(&self, slot: usize, period: usize) -> usize {
        self.rota.get(self.timeline.periods[period].shift).map_or(0, |servers| servers[slot] as usize)
    }
}

/// Sums over the customers who were measured at one facility in one period.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub customers: f64,
    pub travel: f64,
    pub in_system: f64,
    pub queueing: f64,
    /// How many had a far trip, and how many queued no longer than the service level allows.
    pub far: f64,
    pub in_time: f64,
    /// The time that anybody spent in the queue during the period, whenever they arrived.
    pub queue_time: f64,
}

/// The totals of each facility in each period.
pub(super) type Run = Vec<Vec<Totals>>;
