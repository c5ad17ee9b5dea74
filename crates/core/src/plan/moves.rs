//! The zones that go to one site under one assignment, and to another under a second.

use queueloc_solver::model::Near;
use serde::{Deserialize, Serialize};

use crate::problem::{NodeId, Problem};

/// A node with demand that is sent to the site `to`, in place of the site `from`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Move {
    /// The node.
    pub node: NodeId,
    /// Its customers per unit of time.
    pub demand: f64,
    /// Its closest open site if this is a detour, and today's site if it is a change from today.
    pub from: NodeId,
    /// The site that the plan sends it to.
    pub to: NodeId,
    /// How much longer the trip to `to` takes. It is below 0 if that trip is the shorter one.
    pub longer_by: f64,
}

/// The nodes whose site `after` is not their site `before`, with those whose trips grow most first. There are none unless
/// the assignment is planned.
pub(super) fn between(problem: &Problem, before: &[Near], after: &[Near]) -> Vec<Move> {
    let model = &problem.model;
    let moved = model.demand.points.iter().filter(|_| model.is_planned).filter_map(|&(vertex, demand)| {
        let (from, to) = (before[vertex], after[vertex]);
        (from.site != to.site && from != Near::NONE && to != Near::NONE).then(|| Move {
            node: problem.ids[vertex].clone(),
            demand,
            from: problem.site_id(from.site).clone(),
            to: problem.site_id(to.site).clone(),
            longer_by: model.travel.time((to.distance - from.distance) as f64),
        })
    });
    let mut moves: Vec<Move> = moved.collect();
    moves.sort_by(|one, other| other.longer_by.total_cmp(&one.longer_by));
    moves
}
