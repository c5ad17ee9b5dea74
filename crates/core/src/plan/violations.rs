//! The rules that a plan breaks, in words.

use queueloc_solver::model::{Evaluation, Near, Queues, Site, Spread, Supply, Violation};

use crate::problem::Problem;
use crate::words::{count, significant, some_of};

/// Each rule that `plan` breaks.
pub fn faults(problem: &Problem, plan: &Evaluation) -> Vec<String> {
    plan.violations.iter().filter_map(|violation| in_words(problem, plan, violation)).collect()
}

/// None only for a violation of the queues of a problem that has none.
fn in_words(problem: &Problem, plan: &Evaluation, violation: &Violation) -> Option<String> {
    let (model, queues, available) =
        (&problem.model, problem.model.queues.as_ref(), problem.model.server_limit().unwrap_or(0));
    let label = |site: Site| problem.site_in_words(site);
    let at_the_peak = problem.in_shift(model.calendar.busiest);
    Some(match *violation {
        Violation::Closed(site) => format!("{} is required, but closed", label(site)),
        Violation::Cardinality(opened) => {
            format!("the plan opens {}, but {} must open", count(opened, "site"), how_many_sites(problem))
        }
        Violation::Stranded => stranded(problem, &plan.destinations(model))?,
        Violation::Group { group, open } => format!(
            "the plan opens {open} of the sites of {}, but {} must open",
            problem.group_in_words(group),
            problem.instance().groups[group].limits_in_words()
        ),
        Violation::TooAlike => "the plan is too like an earlier one".into(),
        Violation::OverCapacity { site, rate } => format!(
            "{} has arrivals of {}{at_the_peak}, above its capacity of {}",
            label(site),
            problem.rate_in_words(rate),
            problem.rate_in_words(model.sites[site].capacity)
        ),
        Violation::OverBudget(cost) => format!(
            "the sites and servers cost {}, above the budget of {}",
            problem.cost_in_words(cost),
            problem.cost_in_words(problem.instance().budget?)
        ),
        Violation::ServersUsed { used, shift } => {
            let used = count(used, "server") + &problem.in_shift(shift);
            match queues?.supply {
                Supply::Exactly(_) => format!("the plan has {used}, but exactly {available} must be shared"),
                _ => format!("the plan has {used}, but at most {available} may be used"),
            }
        }
        Violation::Staffing { site, rate, servers, shift } => {
            let fault = wrong_staffing(problem, model.queues_at(queues?, site), site, rate, servers);
            format!("{}{} {fault}", label(site), problem.in_shift(shift))
        }
        Violation::ServiceTooSlow(site) => {
            let own = problem.instance().candidates[site].service_rate.map(|_| format!(" at {}", label(site)));
            slow_service(problem, model.queues_at(queues?, site))? + &own.unwrap_or_default()
        }
        Violation::NeedOverLimit { site, rate, need } => format!(
            "{} needs {need} servers for arrivals of {}{at_the_peak}, but its max_servers is {}",
            label(site),
            problem.rate_in_words(rate),
            model.sites[site].staffing.max
        ),
        Violation::NeedOverTotal(ref needs) => {
            let needed: u64 = needs.iter().map(|&(_, need)| u64::from(need)).sum();
            let each: Vec<String> = needs.iter().map(|&(site, need)| format!("{need} at {}", label(site))).collect();
            format!(
                "these sites need {needed} servers{at_the_peak} ({}), and the instance has {available}",
                each.join(", ")
            )
        }
        Violation::TooLittleRoom(room) => {
            format!("max_servers leaves room for {room} at these sites, but exactly {available} must be shared")
        }
    })
}

/// "exactly 3", or "from 1 to 5".
pub fn how_many_sites(problem: &Problem) -> String {
    let range = problem.model.sites.cardinality;
    range.fixed().map_or_else(|| format!("from {} to {}", range.fewest(), range.most()), |p| format!("exactly {p}"))
}

/// Who has no site that they may use, given where the customers at each vertex go.
pub(super) fn stranded(problem: &Problem, nearest: &[Near]) -> Option<String> {
    let mut cut_off = problem.model.demand.points.iter().filter(|point| nearest[point.0] == Near::NONE).peekable();
    if cut_off.peek().is_some() {
        let origins = some_of(cut_off.map(|point| problem.ids[point.0].as_str()));
        return Some(format!(
            "the matrix gives {origins} no way to {}",
            if problem.model.is_planned { "its site" } else { "an open site" }
        ));
    }
    let (furthest, max_trip) = (Spread::given(&problem.model, nearest).furthest()?, problem.instance().max_trip?);
    Some(format!(
        "the longest trip, from at or near {}, takes {}, above max_trip {}",
        problem.place_in_words(furthest.vertex),
        problem.time_in_words(furthest.longest),
        problem.time_in_words(max_trip)
    ))
}

/// "80% within 15 min".
pub fn level_in_words(problem: &Problem, (share, within): (f64, f64)) -> String {
    format!("{}% within {}", significant(100.0 * share, 4), problem.time_in_words(within))
}

/// Why no plan can keep to `max_wait`, if service alone takes longer.
pub(super) fn slow_service(problem: &Problem, queues: &Queues) -> Option<String> {
    let max_wait = queues.max_wait.filter(|_| queues.service_is_too_slow())?;
    let service = problem.time_in_words(queues.service_rate.recip());
    Some(format!("max_wait {} includes service, which alone takes {service}", problem.time_in_words(max_wait)))
}

fn wrong_staffing(problem: &Problem, queues: &Queues, site: Site, rate: f64, servers: u32) -> String {
    let staffing = problem.model.sites[site].staffing;
    let need = || match queues.service_is_too_slow() {
        true => "service alone takes longer".to_owned(),
        false => format!("it needs {}", count(queues.least_staffed(rate, staffing.min).servers(), "server")),
    };
    if servers < staffing.min {
        format!("has {}, below its minimum of {}", count(servers, "server"), staffing.min)
    } else if servers > staffing.max {
        format!("has {servers} servers, above its max_servers of {}", staffing.max)
    } else if let Some((queue, level)) =
        queues.stable(rate, servers).filter(|queue| !queues.meets_the_level(queue)).zip(queues.service_level)
    {
        format!(
            "serves {}, below the service_level of {}% ({})",
            level_in_words(problem, (queues.share_within(&queue, level.1), level.1)),
            significant(100.0 * level.0, 4),
            need()
        )
    } else if let Some((queue, max_wait)) = queues.stable(rate, servers).zip(queues.max_wait) {
        format!(
            "has a mean time in the system of {}, above max_wait {} ({})",
            problem.time_in_words(queues.wait(&queue)),
            problem.time_in_words(max_wait),
            need()
        )
    } else {
        let most = problem.rate_in_words(f64::from(servers) * queues.service_rate);
        format!(
            "is unstable: arrivals are {}, and {} can serve only {most} ({})",
            problem.rate_in_words(rate),
            count(servers, "server"),
            need()
        )
    }
}
