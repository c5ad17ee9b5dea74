//! What an imported instance holds, in a few lines.

use std::collections::HashSet;

use queueloc_core::message::{Message, message};
use queueloc_core::problem::{Edge, Instance, Minimize, Problem};
use queueloc_core::words::{count, number, significant};

use super::account::Account;

type Line = (&'static str, String);

/// What is asked of the instance, and the remarks.
pub(super) fn of(problem: &Problem, remarks: Vec<Message>) -> Message {
    let lines = places(problem)
        .into_iter()
        .chain([servers(problem)])
        .chain(standards(problem))
        .chain(costs(problem))
        .chain(board(problem));
    message![labelled(lines), labelled(remarks.into_iter().map(|remark| ("Note", remark)))]
}

/// That `summary`, after how trips are made and before how the files were used.
pub(super) fn with_account(instance: &Instance, summary: Message, account: &Account) -> Message {
    message![labelled(travel(instance)), summary, labelled(account.lines())]
}

fn labelled<T: Into<Message>>(lines: impl IntoIterator<Item = (&'static str, T)>) -> Message {
    lines.into_iter().fold(Message::default(), |all, (label, text)| message![all, format!("{label:<12}"), text, "\n"])
}

fn travel(instance: &Instance) -> Vec<Line> {
    let in_metres = instance.units.as_ref().is_some_and(|units| units.length.as_deref() == Some("m"));
    let pace = |speed: f64| format!("{} km/h", significant(speed / 1000.0, 4));
    let at_speed = match in_metres {
        true => format!(", at {}", pace(instance.speed)),
        false => String::new(),
    };
    if let Some(matrix) = &instance.matrix {
        let size = format!("{} by {}", count(matrix.origins.len(), "origin"), count(instance.candidates.len(), "site"));
        let unusable = matrix.distances.iter().flatten().filter(|distance| distance.is_infinite()).count();
        return vec![("Trips", format!("a table of {size} ({} without a trip){at_speed}", count(unusable, "pair")))];
    }
    if let Some(straight) = instance.straight {
        let origins = count(instance.nodes.iter().filter(|node| node.demand > 0.0).count(), "point");
        let step = number(straight.step) + if in_metres { " m" } else { "" };
        return vec![("Trips", format!("straight lines from {origins}, rounded down to {step}{at_speed}"))];
    }
    let ends = instance.edges.iter().flat_map(|edge| [&edge.from, &edge.to]);
    let nodes: HashSet<_> = ends.chain(instance.nodes.iter().map(|node| &node.id)).collect();
    let streets: Vec<&Edge> = instance.streets().collect();
    let length: f64 = streets.iter().map(|edge| edge.length).sum();
    let length = match (in_metres, streets.iter().map(|edge| edge.time).sum::<Option<f64>>()) {
        (true, Some(time)) if time > 0.0 => {
            format!("{} km, each street at its own speed, {} overall", number(length / 1000.0), pace(length / time))
        }
        (true, _) => format!("{} km{at_speed}", number(length / 1000.0)),
        (false, Some(_)) => format!("{}, each street with its own time", number(length)),
        (false, None) => number(length),
    };
    let oneway = streets.iter().filter(|edge| edge.oneway).count();
    vec![
        ("Nodes", nodes.len().to_string()),
        ("Streets", format!("{} ({oneway} one-way)", streets.len())),
        ("Length", length),
    ]
}

fn places(problem: &Problem) -> [Line; 2] {
    let (candidates, cardinality) = (&problem.instance().candidates, problem.model.sites.cardinality);
    let open = between(cardinality.fewest() as f64, cardinality.most() as f64);
    let required = match candidates.iter().filter(|site| site.required).count() {
        0 => String::new(),
        required => format!(" ({required} required)"),
    };
    [
        ("Demand", problem.rate_in_words(problem.model.demand.total)),
        ("Candidates", format!("{}, of which {open} open{required}", candidates.len())),
    ]
}

fn servers(problem: &Problem) -> Line {
    let instance = problem.instance();
    let Some(rate) = instance.service_rate else { return ("Servers", "none: there are no queues".into()) };
    let (rate, busy) = (problem.rate_in_words(rate), problem.model.offered_load());
    let text = match instance.servers {
        Some(servers) if instance.server_cost.unwrap_or(0.0) == 0.0 => {
            format!("{servers} at {rate} each, for a utilisation of {:.1}%", 100.0 * busy / f64::from(servers))
        }
        ceiling => {
            let ceiling = ceiling.map(|servers| format!(", up to {servers}")).unwrap_or_default();
            format!("as many as pay{ceiling}, serving {rate} each; the demand keeps {} busy", significant(busy, 3))
        }
    };
    ("Servers", text)
}

fn standards(problem: &Problem) -> impl Iterator<Item = Line> {
    let instance = problem.instance();
    let beyond = instance.far_cost.map(|cost| format!("; each longer trip costs {}", number(cost))).unwrap_or_default();
    let level = instance.service_level.map(|level| {
        format!(
            "{}% queue no longer than {}, at every site",
            number(100.0 * level.share),
            problem.time_in_words(level.within)
        )
    });
    let variation = instance.service_cv.filter(|&cv| cv != 1.0).map(|cv| {
        format!("service times have a coefficient of {}, so waits are by the Allen-Cunneen approximation", number(cv))
    });
    let lines = [
        ("Max wait", instance.max_wait.map(|wait| problem.time_in_words(wait))),
        ("Max trip", instance.max_trip.map(|trip| problem.time_in_words(trip) + &beyond)),
        ("Service", level),
        ("Variation", variation),
    ];
    lines.into_iter().filter_map(|(label, text)| Some((label, text?)))
}

fn costs(problem: &Problem) -> Option<Line> {
    let instance = problem.instance();
    let parts = [
        site_costs(instance).map(|cost| format!("a site {cost}")),
        instance.server_cost.map(|cost| format!("a server {}", number(cost))),
    ];
    let mut parts: Vec<String> = parts.into_iter().flatten().collect();
    if parts.is_empty() && instance.time_cost.or(instance.far_cost).is_none() {
        return None;
    }
    parts.push(format!("a customer's time {}", number(instance.time_cost.unwrap_or(1.0))));
    let period = if problem.is_in_hours() { "hour" } else { "unit of time" };
    Some(("Costs", format!("per {period}: {}", parts.join(", "))))
}

/// The hours, the rules and the goal, where the instance has them.
fn board(problem: &Problem) -> impl Iterator<Item = Line> {
    let instance = problem.instance();
    let periods = instance.periods.iter().map(|period| period.demand).reduce(f64::max).map(|peak| {
        let open = number(instance.periods.iter().map(|period| period.length).sum());
        let cycle = instance.cycle.map(|cycle| format!(" of every {}", number(cycle))).unwrap_or_default();
        let peak = problem.rate_in_words(peak * instance.total_demand());
        format!("{}, open {open} hours{cycle}; the busiest has {peak}", count(instance.periods.len(), "period"))
    });
    let mut groups: Vec<String> = (instance.groups.iter().enumerate().take(3))
        .map(|(at, group)| format!("{} in {}", group.limits_in_words(), problem.group_in_words(at)))
        .collect();
    groups.extend((instance.groups.len() > 3).then(|| format!("and {} more", instance.groups.len() - 3)));
    let goal = match instance.minimize {
        Minimize::Time => Some("the customers' time"),
        Minimize::LongestTrip => Some("the longest trip"),
        _ => None,
    };
    let lines = [
        ("Hours", periods),
        ("Groups", (!groups.is_empty()).then(|| groups.join("; "))),
        ("Budget", instance.budget.map(|budget| problem.cost_in_words(budget))),
        ("Minimise", goal.map(str::to_owned)),
    ];
    lines.into_iter().filter_map(|(label, text)| Some((label, text?)))
}

fn site_costs(instance: &Instance) -> Option<String> {
    let costs = || instance.candidates.iter().filter_map(|candidate| candidate.cost.or(instance.site_cost));
    Some(between(costs().reduce(f64::min)?, costs().reduce(f64::max)?))
}

fn between(least: f64, most: f64) -> String {
    if least == most { number(most) } else { format!("{} to {}", number(least), number(most)) }
}
