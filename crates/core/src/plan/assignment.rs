//! Who goes where.

use queueloc_solver::model::Near;
use serde::Serialize;

use super::Plan;
use crate::error::Result;
use crate::problem::{NodeId, Problem};

/// Where a customer at one node goes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Assignment {
    /// The node.
    pub node: NodeId,
    /// The customers who appear at the node itself per unit of time, without those of its streets.
    pub demand: f64,
    /// The open site that it is sent to, which is the closest unless the assignment is planned.
    pub facility: NodeId,
    /// The time that the trip takes.
    pub trip: f64,
}

/// An [`Assignment`] for each node that can reach one of the plan's sites, whether or not the plan is feasible.
pub fn assignments(problem: &Problem, plan: &Plan) -> Result<Vec<Assignment>> {
    let (travel, mut demand) = (&problem.model.travel, vec![0.0; problem.ids.len()]);
    problem.instance().nodes.iter().zip(&problem.listed).for_each(|(node, &vertex)| demand[vertex] = node.demand);
    let sites = plan.resolve(problem)?.0;
    let destinations = plan.flows(problem, &sites)?.destinations(&problem.model, &sites).into_owned();
    let nodes = problem.ids.iter().zip(demand).zip(destinations);
    let assignment = |((node, demand), near): ((&NodeId, f64), Near)| Assignment {
        node: node.clone(),
        demand,
        facility: problem.site_id(near.site).clone(),
        trip: travel.time(near.distance as f64),
    };
    Ok(nodes.filter(|&(_, near)| near != Near::NONE).map(assignment).collect())
}
