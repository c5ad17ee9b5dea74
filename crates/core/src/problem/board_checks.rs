//! Checks on the keys of format 3: each alone, and against the others.

use std::collections::HashSet;

use queueloc_solver::model::MAX_PERIODS;

use super::ranges::{not_negative, positive};
use super::{AssignmentRule, Edge, Group, Instance, Minimize, NodeId};
use crate::error::{Error, Result};
use crate::words::{count, number, quoted, suggestion};

/// The most groups that an instance may have.
const MAX_GROUPS: usize = 10_000;

pub(super) fn check(instance: &Instance) -> Result<()> {
    check_periods(instance)?;
    check_groups(instance)?;
    check_assignment(instance)?;
    not_negative(|| "budget".to_owned(), instance.budget.unwrap_or(0.0))?;
    for (i, candidate) in instance.candidates.iter().enumerate() {
        not_negative(|| format!("candidates[{i}].capacity"), candidate.capacity.unwrap_or(0.0))?;
        let Some(rate) = candidate.service_rate else { continue };
        let place = format!("candidates[{i}].service_rate");
        positive(&place, rate)?;
        if instance.service_rate.is_none() {
            return Err(Error::input(
                place,
                "there are no queues",
                "give the instance a service_rate too, or remove this one",
            ));
        }
    }
    check_goal(instance)
}

fn check_periods(Instance { periods, cycle, .. }: &Instance) -> Result<()> {
    if periods.len() > MAX_PERIODS {
        let fault = format!("{} periods are over the limit of {MAX_PERIODS}", periods.len());
        return Err(Error::input("periods", fault, "use longer periods, or a shorter stretch of time"));
    }
    for (i, period) in periods.iter().enumerate() {
        positive(&format!("periods[{i}].length"), period.length)?;
        not_negative(|| format!("periods[{i}].demand"), period.demand)?;
    }
    if !periods.is_empty() && periods.iter().all(|period| period.demand == 0.0) {
        return Err(Error::input("periods", "no period has any demand", "give at least one a demand above 0"));
    }
    let (Some(cycle), open) = (*cycle, periods.iter().map(|period| period.length).sum::<f64>()) else { return Ok(()) };
    positive("cycle", cycle)?;
    if periods.is_empty() {
        return Err(Error::input("cycle", "there are no periods to repeat", "add periods, or remove cycle"));
    } else if open > cycle * (1.0 + 1e-9) {
        let fault = format!("the periods last {} together, which is longer than {}", number(open), number(cycle));
        return Err(Error::input(
            "cycle",
            fault,
            "give the time after which they repeat, such as 168 for a week in hours",
        ));
    }
    Ok(())
}

fn check_groups(Instance { groups, candidates, .. }: &Instance) -> Result<()> {
    if groups.len() > MAX_GROUPS {
        let fault = format!("{} groups are over the limit of {MAX_GROUPS}", groups.len());
        return Err(Error::input("groups", fault, "use fewer"));
    }
    let known: HashSet<&NodeId> = candidates.iter().filter(|_| !groups.is_empty()).map(|site| &site.node).collect();
    for (i, Group { sites, min, max, .. }) in groups.iter().enumerate() {
        let mut seen = HashSet::new();
        for (j, id) in sites.iter().enumerate() {
            let (place, site) = (|| format!("groups[{i}].sites[{j}]"), quoted(id.as_str()));
            if !known.contains(id) {
                let mend = suggestion(id.as_str(), candidates.iter().map(|site| site.node.as_str()));
                let mend = mend.unwrap_or("use the node of a candidate".into());
                return Err(Error::input(place(), format!("{site} is not a candidate"), mend));
            } else if !seen.insert(id) {
                return Err(Error::input(place(), format!("{site} is in the group already"), "list it once"));
            }
        }
        let (fault, mend) = match (min.unwrap_or(0), *max) {
            (min, Some(max)) if min > max => (format!("its min {min} is above its max {max}"), "swap or change them"),
            (min, _) if min as usize > sites.len() => (
                format!("{min} cannot open among its {}", count(sites.len(), "site")),
                "lower its min, or list more sites",
            ),
            _ => continue,
        };
        return Err(Error::input(format!("groups[{i}]"), fault, mend));
    }
    Ok(())
}

fn check_assignment(instance: &Instance) -> Result<()> {
    let is_planned = instance.assignment == AssignmentRule::Planned;
    let Some(i) = instance.edges.iter().position(|edge| is_planned && edge.demand > 0.0) else { return Ok(()) };
    let Edge { from, to, .. } = &instance.edges[i];
    Err(Error::input(
        format!("edges[{i}].demand"),
        format!(
            "a planned assignment sends whole nodes, and the street from {} to {} has demand along it",
            quoted(from.as_str()),
            quoted(to.as_str())
        ),
        "import the demand from a file of polygons or points with the assignment planned, or let customers go to the closest site",
    ))
}

fn check_goal(instance: &Instance) -> Result<()> {
    if instance.minimize != Minimize::Cost && instance.far_cost.is_some() {
        let fault = "far_cost is a cost, and only time or the longest trip is minimised";
        return Err(Error::input("minimize", fault, "remove far_cost, or minimise the cost"));
    }
    let has_no_limit = instance.service_rate.is_some() && instance.servers.is_none() && instance.budget.is_none();
    if instance.minimize == Minimize::Time && has_no_limit {
        let fault = "every further server saves some time, and nothing limits them";
        return Err(Error::input("minimize", fault, "give a budget, or a number of servers"));
    }
    Ok(())
}
