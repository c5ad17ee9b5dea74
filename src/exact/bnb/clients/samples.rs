//! Clients for large networks: evenly spaced points, weighted by the trapezium rule.
//!
//! The distance to any one site is concave along a street. So if each customer is shared between
//! the two points either side, in proportion to nearness, every load is kept and no trip gets longer.

use super::Clients;
use super::shortlists::{Approaches, Shortlists};
use crate::problem::{Near, Problem};
use crate::run::Stop;

pub(super) fn take(problem: &Problem, lists: &Shortlists, pieces: usize, stop: &Stop) -> Option<Clients> {
    // Without queues nothing is lost by sending each point, whole, to its nearest site.
    let mut clients = Clients { is_ordered: problem.queues.is_none(), ..Clients::default() };
    for vertex in problem.demand.vertices() {
        let rate = problem.demand.at_vertex[vertex]
            + problem.demand.streets_at(vertex).iter().map(|street| street.rate / (2 * pieces) as f64).sum::<f64>();
        clients
            .push(rate, lists.lists[vertex].iter().map(|near| (near.site, near.distance as f64 * problem.tick_time)));
    }
    let (mut approaches, mut ranking) = (Approaches::new(problem, lists), Vec::new());
    for street in problem.demand.streets.iter().filter(|_| pieces > 1) {
        if stop.is_due() {
            return None;
        }
        approaches.look_at(street, lists);
        for piece in 1..pieces {
            let walks = [piece, pieces - piece].map(|steps| street.length as f64 * steps as f64 / pieces as f64);
            approaches.rank(
                walks,
                |from: Near, to: Near| from.distance as f64 + walks[0] <= to.distance as f64 + walks[1],
                &mut ranking,
            );
            clients.push(
                street.rate / pieces as f64,
                ranking.iter().map(|&(site, ticks)| (site, ticks * problem.tick_time)),
            );
        }
    }
    Some(clients)
}
