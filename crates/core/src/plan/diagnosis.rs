//! Why an instance has no plan. These reasons give no advice, since a change that removes one cause may leave another.
//! A solve goes on to try changes, and offers those that work.

use queueloc_solver::Obstruction;
use queueloc_solver::model::{Queues, Site, Spread, Vertex};

use super::violations::{faults, level_in_words, slow_service, stranded};
use super::{Plan, priced};
use crate::problem::Problem;
use crate::words::count;

/// A proof of infeasibility that takes no search, if there is one.
pub fn plainly_infeasible(problem: &Problem) -> Option<String> {
    let (model, range) = (&problem.model, problem.model.sites.cardinality);
    match Obstruction::find(model)? {
        Obstruction::ServiceTooSlow => slow_service(problem, model.queues.as_ref()?),
        Obstruction::TooFewServersForDemand { needed } => Some(format!(
            "demand {}{} needs at least {needed} servers{}; {}",
            problem.rate_in_words(model.demand.total * model.calendar.peak()),
            problem.in_shift(model.calendar.busiest),
            binding_standard(problem, model.queues.as_ref()?, needed),
            there_are(model.server_limit()?)
        )),
        Obstruction::TooFewServersForSites { needed } => Some(format!(
            "opening {} takes at least {needed} servers, {}; {}",
            count(range.fewest(), "site"),
            if needed == range.fewest() as u64 { "one each" } else { "for their min_servers" },
            there_are(model.server_limit()?)
        )),
        Obstruction::TooLittleRoom { room } => Some(format!(
            "max_servers leaves room for at most {room} at {}, but exactly {} must be shared",
            count(range.most(), "site"),
            model.server_limit()?
        )),
        Obstruction::ZoneTooLarge { zone, rate } => Some(format!(
            "{} has arrivals of {}{}, more than any one site can take, and a planned assignment cannot divide it",
            problem.place_in_words(zone),
            problem.rate_in_words(rate * model.calendar.peak()),
            problem.in_shift(model.calendar.busiest)
        )),
        Obstruction::TooLittleCapacity { most } => Some(format!(
            "the capacities and rooms of {} take arrivals of at most {}, and the demand is {}{}",
            count(range.most(), "site"),
            problem.rate_in_words(most * model.calendar.peak()),
            problem.rate_in_words(model.demand.total * model.calendar.peak()),
            problem.in_shift(model.calendar.busiest)
        )),
        Obstruction::OutOfReach => {
            let fault = stranded(problem, &model.travel.nearest(&model.sites.all().collect::<Vec<_>>()))?;
            Some(format!("even with every candidate open, {fault}"))
        }
    }
}

/// The reason to give when a search has ruled out every facility set. `nearest_miss` is the one that
/// lacked least, of those that lacked only servers.
pub(crate) fn after_search(problem: &Problem, nearest_miss: Option<&[Site]>) -> String {
    let (model, range) = (&problem.model, problem.model.sites.cardinality);
    let sites = match range.fixed() {
        Some(sites) => count(sites, "site"),
        None => format!("{} to {} sites", range.fewest(), range.most()),
    };
    let max_trip = problem.instance().max_trip.filter(|_| problem.instance().far_cost.is_none());
    let reaches = model.objective.trip_cost.can_strand.then(|| match max_trip {
        Some(max_trip) => format!("keeps every trip within max_trip {}", problem.time_in_words(max_trip)),
        None => "gives every origin a site that it can use".to_owned(),
    });
    let serves = model.queues.as_ref().map(|queues| match queues.supply.limit() {
        Some(servers) => format!("divides the demand so that {} can serve it", count(servers, "server")),
        None => "divides the demand so that each can serve its share".to_owned(),
    });
    let rules = [
        (!model.sites.groups.is_empty(), "keeps to the groups"),
        (model.sites.all().any(|site| model.sites[site].capacity.is_finite()), "keeps to the capacities"),
        (model.budget.is_some(), "keeps to the budget"),
    ];
    let rules = rules.into_iter().map(|(is_in_force, words)| is_in_force.then(|| words.to_owned()));
    let asked: Vec<String> = [reaches, serves].into_iter().chain(rules).flatten().collect();
    let verdict = format!("no choice of {sites} {}", asked.join(" and "));
    // A set of sites is an example only where it fixes the assignment.
    let example = nearest_miss
        .filter(|_| !model.assigns_zones())
        .and_then(|sites| priced(problem, &Plan::open(sites.iter().map(|&site| problem.site_id(site).clone()))).ok());
    match example {
        Some(example) if !example.is_feasible() => {
            let needed: u64 = example.servers.iter().map(|&need| u64::from(need)).sum();
            let mut needs = example.sites.iter().zip(&example.servers);
            let within_limits = needs.all(|(&site, &need)| need <= model.sites[site].staffing.max);
            let is_short = within_limits
                && example.violations.len() == 1
                && model.calendar.shifts.len() == 1
                && model.server_limit().is_some_and(|servers| needed > u64::from(servers));
            let enough =
                if is_short { format!(". For those sites, {needed} servers would be enough") } else { String::new() };
            format!("{verdict}. In the nearest miss, {}{enough}", faults(problem, &example).join("; "))
        }
        _ => verdict,
    }
}

/// The place with the longest trip, if that is too long even with every candidate open.
pub fn out_of_reach(problem: &Problem) -> Option<Vertex> {
    let model = &problem.model;
    matches!(Obstruction::find(model)?, Obstruction::OutOfReach).then_some(())?;
    Some(Spread::of(model, &model.sites.all().collect::<Vec<_>>()).furthest()?.vertex)
        .filter(|_| problem.instance().max_trip.is_some())
}

/// The standard that one shared queue would break with a server fewer than it `needs`, as the end of a sentence.
fn binding_standard(problem: &Problem, queues: &Queues, needs: u32) -> String {
    let with_one_fewer = queues.stable(problem.model.demand.least_total() * problem.model.calendar.peak(), needs - 1);
    match (with_one_fewer, queues.service_level, queues.max_wait) {
        (Some(queue), Some(level), _) if !queues.meets_the_level(&queue) => {
            format!(" to serve {}", level_in_words(problem, level))
        }
        (Some(_), _, Some(max_wait)) => format!(" to keep to max_wait {}", problem.time_in_words(max_wait)),
        _ => String::new(),
    }
}

fn there_are(servers: u32) -> String {
    format!("there {} {servers}", if servers == 1 { "is" } else { "are" })
}
