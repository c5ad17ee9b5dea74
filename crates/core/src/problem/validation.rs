//! Checks on an instance's values and size, made before anything is built from it.

use queueloc_solver::model::MAX_SERVERS;

use super::instance::{FORMAT, Instance};
pub use super::ranges::within_limit;
use super::ranges::{is_coordinate, not_negative, positive};
use super::sizes::check_sizes;
pub use super::sizes::{MAX_CANDIDATES, MAX_NODES};
use super::{board_checks, planning, zone_checks};
use crate::error::{Error, Result};
use crate::words::{count, quoted};

pub(super) fn check(instance: &Instance) -> Result<()> {
    if !(1..=FORMAT).contains(&instance.format) {
        return Err(Error::input(
            "format",
            format!("there is no format {}", instance.format),
            format!("write {}", instance.oldest_format()),
        ));
    }
    check_sizes(instance.nodes.len(), instance.edges.len(), instance.candidates.len())?;
    positive("speed", instance.speed)?;
    check_queues(instance)?;
    check_facilities(instance)?;
    check_server_limits(instance)?;
    for (i, edge) in instance.edges.iter().enumerate() {
        not_negative(|| format!("edges[{i}].length"), edge.length)?;
        not_negative(|| format!("edges[{i}].demand"), edge.demand)?;
        check_line(|| format!("edges[{i}].bends"), &edge.bends, 0)?;
    }
    for (i, street) in instance.basemap.iter().enumerate() {
        check_line(|| format!("basemap[{i}].points"), &street.points, 2)?;
    }
    for (i, node) in instance.nodes.iter().enumerate() {
        not_negative(|| format!("nodes[{i}].demand"), node.demand)?;
        node.outline.iter().try_for_each(|ring| check_line(|| format!("nodes[{i}].outline"), ring, 3))?;
        if node.x.is_some() != node.y.is_some() || node.x.iter().chain(&node.y).any(|value| !is_coordinate(value)) {
            let fault = format!("node {} has incomplete or impossible coordinates", quoted(node.id.as_str()));
            return Err(Error::input(format!("nodes[{i}]"), fault, "give both x and y as finite numbers, or neither"));
        }
    }
    instance.words.check()?;
    instance.open_hours.unwrap_or_default().check()?;
    zone_checks::check(instance)?;
    planning::check(instance)?;
    board_checks::check(instance)
}

fn check_line(place: impl Fn() -> String, points: &[[f64; 2]], fewest: usize) -> Result<()> {
    if points.len() < fewest {
        Err(Error::input(
            place(),
            format!("a line has {}", count(points.len(), "point")),
            format!("give {fewest} or more"),
        ))
    } else if !points.iter().flatten().all(is_coordinate) {
        Err(Error::input(place(), "a point has impossible coordinates", "give finite numbers"))
    } else {
        Ok(())
    }
}

fn check_queues(instance: &Instance) -> Result<()> {
    const BOTH: &str = "give both servers and service_rate, or neither for a model without queues";
    match (instance.servers, instance.service_rate) {
        (Some(0), _) => Err(Error::input("servers", "there are no servers", "give at least one for each facility")),
        (servers, Some(rate)) if servers.is_some() || instance.server_cost.is_some_and(|cost| cost != 0.0) => {
            within_limit("servers", servers.unwrap_or(0) as usize, MAX_SERVERS as usize)?;
            positive("service_rate", rate)?;
            instance.max_wait.map_or(Ok(()), |wait| positive("max_wait", wait))
        }
        (Some(_), None) => Err(Error::input("service_rate", "there are servers but no service_rate", BOTH)),
        (_, Some(_)) => Err(Error::input(
            "servers",
            "there is a service_rate but no servers",
            format!("{BOTH}, or a server_cost to have their number chosen"),
        )),
        (None, None) if instance.max_wait.is_some() => Err(Error::input(
            "max_wait",
            "there are no queues to wait in",
            "add servers and service_rate, or remove max_wait",
        )),
        (None, None) => Ok(()),
    }
}

fn check_facilities(instance: &Instance) -> Result<()> {
    let (facilities, candidates) = (instance.facilities as usize, instance.candidates.len());
    let fewest = instance.min_facilities.map_or(facilities, |fewest| facilities.min(fewest as usize));
    let required = instance.candidates.iter().filter(|candidate| candidate.required).count();
    let (fault, mend) = if facilities == 0 {
        ("no facility is to open".into(), "open at least 1")
    } else if fewest > candidates || candidates == 0 {
        (
            format!("{fewest} cannot open among {}", count(candidates, "candidate")),
            "open fewer, or list more candidates",
        )
    } else if required > facilities {
        (format!("{required} candidates are required, but only {facilities} may open"), "open more, or require fewer")
    } else {
        return Ok(());
    };
    Err(Error::input("facilities", fault, mend))
}

fn check_server_limits(instance: &Instance) -> Result<()> {
    for (i, candidate) in instance.candidates.iter().enumerate() {
        let (fault, mend) = match (candidate.min_servers, candidate.max_servers) {
            (None, None) => continue,
            _ if instance.service_rate.is_none() => (
                "has server limits, but there are no queues".into(),
                "add servers and service_rate, or remove the limits",
            ),
            (_, Some(0)) => {
                ("has max_servers 0, but an open site needs a server".into(), "raise it, or remove the candidate")
            }
            (Some(min), Some(max)) if min > max => {
                (format!("has min_servers {min} above max_servers {max}"), "swap or change them")
            }
            (Some(min), _) if min > MAX_SERVERS => {
                (format!("has min_servers {min}, over the limit of {MAX_SERVERS}"), "lower it")
            }
            _ => continue,
        };
        return Err(Error::input(
            format!("candidates[{i}]"),
            format!("{} {fault}", quoted(candidate.node.as_str())),
            mend,
        ));
    }
    Ok(())
}
