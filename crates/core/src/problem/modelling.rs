//! From a checked instance to the model: the one place where each key takes its effect.

use std::collections::HashMap;

use queueloc_solver::model::{
    self, Geography, Goal, Input, InvalidInput, Link, MAX_SERVERS, Model, Points, QueueRules, Site, SiteRules,
    Staffing, Supply, Table, TripRules,
};

use super::board::{AssignmentRule, Group, Minimize, Period};
use super::candidate::Candidate;
use super::grid::Grid;
use super::instance::{DEGREES, Edge, Instance};
use super::numbering::Numbering;
use super::places::Matrix;
use crate::error::{Error, Result};
use crate::words::{number, quoted, some_of};

/// The map and the demand are those of the `earlier` model, if one is given.
pub(super) fn model(instance: &Instance, numbering: &Numbering, earlier: Option<Model>) -> Result<Model> {
    // The patterns here name every key, so a new one does not compile until it has been given its effect.
    let &Instance {
        facilities,
        min_facilities,
        servers,
        service_rate,
        service_cv,
        max_wait,
        service_level,
        max_trip,
        time_cost,
        site_cost,
        server_cost,
        far_cost,
        budget,
        minimize,
        assignment,
        speed,
        ref periods,
        ref groups,
        ref nodes,
        ref candidates,
        // These take their effect in `geography`.
        edges: _,
        matrix: _,
        straight: _,
        crs: _,
        // These change no result.
        format: _,
        name: _,
        description: _,
        attribution: _,
        units: _,
        cycle: _,
        words: _,
        open_hours: _,
        zone_columns: _,
        zones: _,
        basemap: _,
    } = instance;
    let (geography, tick_time) = match earlier {
        Some(model) => {
            let tick_time = model.travel.time(1.0);
            (Geography::SameAs(Box::new(model)), tick_time)
        }
        None => geography(instance, numbering).map(|(geography, tick)| (geography, tick / speed))?,
    };
    let mut input = Input::new(geography, numbering.candidates.iter().copied(), facilities as usize);
    input.tick_time = tick_time;
    input.facilities = min_facilities.unwrap_or(facilities) as usize..=facilities as usize;
    input.trips = TripRules { time_cost: time_cost.unwrap_or(1.0), max_trip, far_cost };
    nodes.iter().zip(&numbering.listed).for_each(|(node, &vertex)| input.demand[vertex] = node.demand);
    for ((_, rules), candidate) in input.sites.iter_mut().zip(candidates) {
        let &Candidate {
            node: _,
            name: _,
            aliases: _,
            required,
            cost,
            min_servers,
            max_servers,
            capacity,
            service_rate,
        } = candidate;
        let staffing = Staffing { min: min_servers.unwrap_or(1).max(1), max: max_servers.unwrap_or(u32::MAX) };
        let (cost, capacity) = (cost.or(site_cost).unwrap_or(0.0), capacity.unwrap_or(f64::INFINITY));
        *rules = SiteRules { required, cost, staffing, capacity, service_rate };
    }
    (input.groups, input.budget) = (of_sites(groups, candidates), budget);
    input.periods = if periods.is_empty() { input.periods } else { with_numbered_shifts(periods) };
    input.is_planned = assignment == AssignmentRule::Planned;
    input.goal = match minimize {
        Minimize::Cost => Goal::Cost,
        Minimize::Time => Goal::Time,
        Minimize::LongestTrip => Goal::LongestTrip,
    };
    let server_cost = server_cost.unwrap_or(0.0);
    input.queues = service_rate.map(|service_rate| QueueRules {
        supply: match servers {
            Some(servers) if server_cost == 0.0 => Supply::Exactly(servers),
            Some(servers) => Supply::AtMost(servers),
            None => Supply::Unlimited,
        },
        service_rate,
        service_cv: service_cv.unwrap_or(1.0),
        max_wait,
        service_level: service_level.map(|level| (level.share, level.within)),
        server_cost,
    });
    Model::new(input).map_err(|fault| in_words(fault, numbering))
}

/// The shifts are numbered in the order in which they begin.
fn with_numbered_shifts(periods: &[Period]) -> Vec<model::Period> {
    let mut numbers = HashMap::new();
    let numbered = periods.iter().enumerate().map(|(at, &Period { name: _, length, demand, ref shift, closes: _ })| {
        let next = numbers.len();
        model::Period { length, demand, shift: *numbers.entry(shift.as_ref().ok_or(at)).or_insert(next) }
    });
    numbered.collect()
}

fn of_sites(groups: &[Group], candidates: &[Candidate]) -> Vec<model::Group> {
    let listed = candidates.iter().filter(|_| !groups.is_empty()).enumerate();
    let numbers: HashMap<_, _> = listed.map(|(at, candidate)| (&candidate.node, Site::new(at))).collect();
    let group = |Group { name: _, sites, min, max }: &Group| {
        let mut sites: Vec<Site> = sites.iter().filter_map(|id| numbers.get(id).copied()).collect();
        sites.sort_unstable();
        model::Group { min: min.unwrap_or(0) as usize, max: max.map_or(sites.len(), |max| max as usize), sites }
    };
    groups.iter().map(group).collect()
}

fn in_words(fault: InvalidInput, Numbering { ids, candidates, .. }: &Numbering) -> Error {
    match fault {
        InvalidInput::OutOfRange(requirement) => {
            Error::Internal(format!("the instance passed its checks, but the solver says that {requirement}"))
        }
        InvalidInput::TooManyServers { demand } => Error::input(
            "service_rate",
            format!("a demand of {} would take more than the limit of {MAX_SERVERS} servers", number(demand)),
            "check that it and the demand are for the same period, or split the area",
        ),
        InvalidInput::CutOff { site, customers } => Error::input(
            format!("candidates[{}]", site.index()),
            format!(
                "demand at or next to {} is cut off from candidate {}",
                some_of(customers.iter().map(|&vertex| ids[vertex].as_str())),
                quoted(ids[candidates[site]].as_str()),
            ),
            "add the missing street, check the one-way directions, or remove that demand or candidate",
        ),
    }
}

/// The distances in whole ticks, and the length of one tick.
fn geography(instance: &Instance, numbering: &Numbering) -> Result<(Geography, f64)> {
    let vertices = numbering.ids.len();
    match (&instance.matrix, instance.straight) {
        (Some(matrix), _) => table(instance, matrix, numbering),
        (None, Some(straight)) => {
            let mut places = vec![[0.0; 2]; vertices];
            for (node, &vertex) in instance.nodes.iter().zip(&numbering.listed) {
                places[vertex] = [node.x, node.y].map(|coordinate| coordinate.unwrap_or(0.0));
            }
            let is_in_degrees = instance.crs.as_deref() == Some(DEGREES);
            Ok((Geography::Straight(Points::new(places, straight.step, is_in_degrees)), straight.step))
        }
        (None, None) => {
            let lengths: Vec<f64> = instance.edges.iter().map(|edge| edge.time.unwrap_or(edge.length)).collect();
            let key = if instance.has_edge_times() { "time" } else { "length" };
            let (grid, ticks) = Grid::fit(&lengths, lengths.iter().sum(), |i| format!("edges[{i}].{key}"))?;
            let street = |((edge, &(from, to)), length): ((&Edge, _), _)| {
                (Link { from, to, length, oneway: edge.oneway }, edge.demand)
            };
            let streets = instance.edges.iter().zip(&numbering.ends).zip(ticks).map(street).collect();
            Ok((Geography::Streets { vertices, streets }, grid.step()))
        }
    }
}

/// A matrix on a grid, and the length of its tick.
fn table(instance: &Instance, matrix: &Matrix, numbering: &Numbering) -> Result<(Geography, f64)> {
    let mut nodes = instance.nodes.iter().zip(&numbering.listed);
    if let Some(i) = nodes.position(|(node, &vertex)| node.demand > 0.0 && vertex.index() >= matrix.origins.len()) {
        let fault = format!("node {} has demand, but no row in the matrix", quoted(instance.nodes[i].id.as_str()));
        return Err(Error::input(format!("nodes[{i}]"), fault, "add it to matrix.origins, or remove its demand"));
    }
    let grid = Grid::fit_cells(&matrix.distances)?;
    let distance = |origin: usize, site: usize| {
        Some(matrix.distances[origin][site]).filter(|cell| cell.is_finite()).map(|cell| grid.ticks(cell))
    };
    let table = Table::new(numbering.ids.len(), matrix.origins.len(), instance.candidates.len(), distance);
    Ok((Geography::Table(table), grid.step()))
}
