//! One run of the simulation, from empty queues.

use queueloc_solver::Interrupt;
use queueloc_solver::random::seeded;
use rand_distr::{Distribution, Exp1};

use super::station::Station;
use super::world::{Run, World};

impl World<'_> {
    /// None if it was interrupted.
    pub fn replicate(&self, seed: u64, interrupt: &Interrupt) -> Option<Run> {
        let (random, end) = (&mut seeded(seed), self.warm_up + self.duration);
        let mut stations: Vec<Station<'_>> = (0..self.facilities).map(|slot| Station::new(self, slot)).collect();
        let (mut arrival, mut cursor) = (0.0, self.timeline.start());
        loop {
            let gap: f64 = Exp1.sample(random);
            arrival = self.timeline.later(&mut cursor, arrival, gap / self.births.rate);
            if arrival >= end || interrupt.is_triggered() {
                break;
            }
            let (trip, facility) = self.births.trip(random);
            stations[facility].admit(arrival, trip, self.services.get(facility).map(|service| service.draw(random)));
        }
        (!interrupt.is_triggered()).then(|| stations.into_iter().map(Station::finish).collect())
    }
}
