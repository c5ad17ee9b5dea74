//! Where a customer appears, and the trip from there.

use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};
use queueloc_core::error::{Error, Result};
use queueloc_core::problem::Problem;
use queueloc_solver::model::{Evaluation, Site, Ticks, Vertex};
use queueloc_solver::random::Random;
use rand::RngExt;
use rand_distr::Distribution;
use rand_distr::weighted::WeightedAliasIndex;

/// The time from a node to its facility, and that facility's position in the plan.
type Onward = (f64, usize);

/// An edge, or a node as an edge of no length.
struct Source {
    duration: f64,
    /// None if it is one-way.
    back: Option<Onward>,
    ahead: Onward,
}

pub(super) struct Births {
    sources: Vec<Source>,
    lottery: WeightedAliasIndex<f64>,
    pub rate: f64,
}

impl Births {
    pub fn new(problem: &Problem, plan: &Evaluation) -> Result<Self> {
        let (instance, sites) = (problem.instance(), &plan.sites);
        let best = match &plan.flows.sent {
            Some(sent) => sent.iter().map(|to| (to.distance, sites.binary_search(&to.site).unwrap_or(0))).collect(),
            None if instance.has_streets() => best_by_street(problem, sites),
            None => best_directly(problem, sites),
        };
        let onward = |vertex: Vertex| (problem.model.travel.time(best[vertex].0 as f64), best[vertex].1);
        let nodes = instance
            .nodes
            .iter()
            .zip(&problem.listed)
            .map(|(node, &vertex)| (node.demand, Source { duration: 0.0, back: None, ahead: onward(vertex) }));
        let edges = instance.edges.iter().zip(problem.model.travel.links()).map(|(edge, link)| {
            (
                edge.demand,
                Source {
                    duration: edge.time.unwrap_or(edge.length / instance.speed),
                    back: (!edge.oneway).then(|| onward(link.from)),
                    ahead: onward(link.to),
                },
            )
        });
        let (rates, sources): (Vec<f64>, Vec<Source>) = nodes.chain(edges).filter(|&(rate, _)| rate > 0.0).unzip();
        Ok(Self {
            rate: rates.iter().sum(),
            lottery: WeightedAliasIndex::new(rates)
                .map_err(|_| Error::input("", "the instance has no customers to simulate", "give it demand"))?,
            sources,
        })
    }

    /// The length of a new customer's trip, and where it ends.
    #[inline]
    pub fn trip(&self, random: &mut Random) -> Onward {
        let Source { duration, back, ahead } = self.sources[self.lottery.sample(random)];
        let behind = duration * random.random::<f64>();
        let onwards = (duration - behind + ahead.0, ahead.1);
        back.map(|back| (behind + back.0, back.1)).filter(|backwards| backwards.0 <= onwards.0).unwrap_or(onwards)
    }
}

/// The same as [`best_by_street`], where a trip passes through no other place. Only vertices with customers get one.
fn best_directly(problem: &Problem, sites: &[Site]) -> Vec<(Ticks, usize)> {
    let mut best = vec![(Ticks::MAX, 0); problem.ids.len()];
    for &(vertex, _) in &problem.model.demand.points {
        let trips = sites
            .iter()
            .zip(0..)
            .filter_map(|(&site, slot)| Some((problem.model.travel.direct(vertex, site)?.distance, slot)));
        best[vertex] = trips.fold(best[vertex], Ord::min);
    }
    best
}

/// For each vertex, the distance to its closest facility and that one's position; of equals, the first.
fn best_by_street(problem: &Problem, sites: &[Site]) -> Vec<(Ticks, usize)> {
    // One search starts from all the facilities. A path's cost has its length in the high half, and the position of its
    // facility in the low half.
    let (travel, mut reversed) = (&problem.model.travel, DiGraph::<(), u128>::new());
    let nodes: Vec<NodeIndex> = problem.ids.iter().map(|_| reversed.add_node(())).collect();
    let start = reversed.add_node(());
    for (&site, slot) in sites.iter().zip(0..) {
        reversed.add_edge(start, nodes[travel.location(site)], slot);
    }
    for link in travel.links() {
        reversed.add_edge(nodes[link.to], nodes[link.from], (link.length as u128) << 64);
        if !link.oneway {
            reversed.add_edge(nodes[link.from], nodes[link.to], (link.length as u128) << 64);
        }
    }
    let costs = dijkstra(&reversed, start, None, |edge| *edge.weight());
    let halves = |&cost: &u128| ((cost >> 64) as Ticks, cost as u64 as usize);
    nodes.iter().map(|node| costs.get(node).map_or((Ticks::MAX, 0), halves)).collect()
}
