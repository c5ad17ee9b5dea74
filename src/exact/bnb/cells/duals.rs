//! The multipliers of the catchment relaxation.

use super::atlas::{Atlas, Mark, NO_MARK};
use crate::exact::bnb::subproblem::ROUNDING;
use crate::problem::{Problem, Vertex};

#[derive(Clone, Debug)]
pub(crate) struct Duals {
    /// What a catchment earns from each of the atlas's constraints that it is on the positive side of.
    pub marks: Vec<f64>,
    /// What it earns for each unit of arrival rate, and for being one of the `p`.
    pub load: f64,
    pub opening: f64,
    /// What it pays for each server.
    pub server: f64,
    /// The smoothing that they were last fitted under.
    pub temperature: f64,
}

impl Duals {
    /// The multipliers under which a customer pays `pay` at each of the atlas's vertices, and in proportion between.
    pub(super) fn interpolated(problem: &Problem, atlas: &Atlas, pay: &[f64]) -> Vec<f64> {
        let own = |(&vertex, pay): (&Vertex, &f64)| {
            pay * (problem.demand.at_vertex[vertex]
                + problem.demand.streets_at(vertex).iter().map(|street| street.rate / 2.0).sum::<f64>())
        };
        let at = |vertex: Vertex| pay[atlas.customers.partition_point(|&other| other < vertex)];
        // What the `from` side's part of the street pays, less the half that its vertex has been given.
        let borders = atlas.borders.iter().map(|&(street, share)| {
            street.rate / 2.0 * (at(street.to) * share * share - at(street.from) * (1.0 - share).powi(2))
        });
        atlas.customers.iter().zip(pay).map(own).chain(borders).collect()
    }

    #[inline]
    pub(super) fn earning(&self, mark: Mark) -> f64 {
        match mark {
            NO_MARK => 0.0,
            _ if mark & 1 == 0 => self.marks[mark as usize / 2],
            _ => -self.marks[mark as usize / 2],
        }
    }

    /// The part of the bound that belongs to no site, less what rounding could add to the whole.
    pub(super) fn base(&self, problem: &Problem, atlas: &Atlas) -> f64 {
        let servers = problem.queues.as_ref().map_or(0.0, |queues| f64::from(queues.servers));
        let terms =
            [self.load * problem.demand.total, self.opening * problem.facilities as f64, -self.server * servers];
        let size: f64 = terms.iter().chain(&self.marks).map(|term| term.abs()).sum();
        problem.unavoidable() + terms.iter().chain(&self.marks[..atlas.customers.len()]).sum::<f64>()
            - 4.0 * ROUNDING * size
    }
}
