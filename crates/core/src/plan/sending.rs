//! A planned assignment in the user's ids, and as the evaluator takes it.

use std::collections::{BTreeMap, HashMap};

use queueloc_solver::model::{Evaluation, Flows, Near, Site};

use crate::error::{Error, Result};
use crate::message::{Setting, message};
use crate::problem::{NodeId, Problem};
use crate::words::{quoted, some_of};

/// The site of each node that has demand.
pub type Sending = BTreeMap<NodeId, NodeId>;

/// Where a plan sends its customers, if the problem lets it choose.
pub(super) fn sending_of(problem: &Problem, plan: &Evaluation) -> Option<Sending> {
    let destinations = problem.model.is_planned.then(|| plan.destinations(&problem.model))?;
    let served = problem.model.demand.points.iter().filter(|point| destinations[point.0] != Near::NONE);
    Some(
        served
            .map(|point| (problem.ids[point.0].clone(), problem.site_id(destinations[point.0].site).clone()))
            .collect(),
    )
}

/// The flows to some open `sites`. Customers go where they are `sent`, and without that to the closest.
pub(super) fn flows(problem: &Problem, sites: &[Site], sent: Option<&Sending>) -> Result<Flows> {
    let (model, wrong) =
        (&problem.model, |fault: String, mend: &str| Error::typed(Setting::Plan.in_words(), fault, mend));
    let Some(sent) = sent else { return Ok(Flows::of(model, sites)) };
    if !model.is_planned {
        let mend = message!["give ", Setting::Assignment.with_text("planned"), ", or the plan's sites alone"];
        return Err(Error::typed(
            Setting::Plan.in_words(),
            "it assigns its customers, who here go to the closest site",
            mend,
        ));
    }
    let zones: HashMap<&NodeId, _> = model.demand.points.iter().map(|point| (&problem.ids[point.0], point.0)).collect();
    let mut members: HashMap<&NodeId, Vec<_>> = sites.iter().map(|&site| (problem.site_id(site), Vec::new())).collect();
    for (node, site) in sent {
        let [node_name, site_name] = [node, site].map(|id| quoted(id.as_str()));
        let unknown =
            || wrong(format!("it assigns {node_name}, which is no node with demand"), "use a plan for this instance");
        let closed =
            || wrong(format!("it sends {node_name} to {site_name}, which it does not open"), "send it to an open site");
        members.get_mut(site).ok_or_else(closed)?.push(*zones.get(node).ok_or_else(unknown)?);
    }
    // A place without demand keeps its closest site, and so does one that can use none of them.
    let mut destinations = model.travel.nearest(sites);
    let left_out = model
        .demand
        .points
        .iter()
        .filter(|point| destinations[point.0] != Near::NONE)
        .map(|point| &problem.ids[point.0]);
    let mut left_out = left_out.filter(|id| !sent.contains_key(id)).peekable();
    if left_out.peek().is_some() {
        return Err(wrong(
            format!("it sends {} nowhere", some_of(left_out.map(NodeId::as_str))),
            "assign every node that has demand",
        ));
    }
    for &site in sites {
        let own = &members[problem.site_id(site)];
        if own.iter().any(|&zone| destinations[zone].site != site) {
            let to_site = model.travel.nearest(&[site]);
            own.iter().for_each(|&zone| destinations[zone] = to_site[zone]);
        }
    }
    Ok(Flows::assigned(model, sites, destinations.into()))
}
