//! Every candidate in the order that each vertex's customers prefer them.

use crate::problem::{Near, Problem, Site, Vertex};
use crate::run::Stop;

pub(crate) struct Rankings {
    /// The vertices that demand starts from or first comes to.
    pub customers: Vec<Vertex>,
    /// For each site, how every vertex sees it.
    distances: Vec<Vec<Near>>,
}

impl Rankings {
    /// None if the time ran out.
    pub fn new(problem: &Problem, stop: &Stop) -> Option<Self> {
        let sites: Vec<Site> = problem.all_sites().collect();
        Some(Self { customers: problem.demand.vertices(), distances: problem.distances_to(&sites, || stop.is_due())? })
    }

    pub fn near(&self, vertex: Vertex, site: Site) -> Near {
        self.distances[site][vertex]
    }

    /// All sites, best first.
    pub fn of(&self, vertex: Vertex) -> Vec<Near> {
        let mut ranking: Vec<Near> = self.distances.iter().map(|to_site| to_site[vertex]).collect();
        ranking.sort_unstable();
        ranking
    }

    /// The position of a vertex among `customers`.
    pub fn position(&self, vertex: Vertex) -> usize {
        self.customers.partition_point(|&other| other < vertex)
    }
}
