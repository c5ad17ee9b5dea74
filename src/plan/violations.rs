//! Which rules a plan breaks, in words.

use super::{Evaluation, Flows, diagnosis};
use crate::problem::{Problem, Site};
use crate::queue::Queues;
use crate::words::{count, quoted};

/// Every rule that a plan with given servers breaks.
pub(super) fn of_plan(problem: &Problem, plan: &Evaluation) -> Vec<String> {
    let mut found = of_choice(problem, &plan.sites);
    let Some(queues) = &problem.queues else { return found };
    let used: u64 = plan.servers.iter().map(|&servers| u64::from(servers)).sum();
    if used != u64::from(queues.servers) {
        found.push(format!("the plan has {}, but exactly {} must be shared", count(used, "server"), queues.servers));
    }
    for ((&site, &servers), &rate) in plan.sites.iter().zip(&plan.servers).zip(&plan.flows.arrivals) {
        found.extend(of_facility(problem, queues, site, rate, servers));
    }
    found
}

/// The servers that each of `sites` needs, and why no allocation gives them that.
pub(super) fn of_sites(problem: &Problem, sites: &[Site], flows: &Flows) -> (Vec<u32>, Vec<String>) {
    let mut found = of_choice(problem, sites);
    let Some(queues) = &problem.queues else { return (Vec::new(), found) };
    if let Some(reason) = diagnosis::slow_service(problem, queues) {
        found.push(reason);
        return (Vec::new(), found);
    }
    let facilities = flows.facilities(problem, sites);
    let needs: Vec<u32> = queues.least_for_each(&facilities).iter().map(|queue| queue.servers()).collect();
    for ((&site, &need), &(rate, staffing)) in sites.iter().zip(&needs).zip(&facilities) {
        if need > staffing.max {
            let (site, rate) = (label(problem, site), problem.rate_in_words(rate));
            found.push(format!(
                "{site} needs {need} servers for arrivals of {rate}, but its max_servers is {}",
                staffing.max
            ));
        }
    }
    let needed: u64 = needs.iter().map(|&need| u64::from(need)).sum();
    let room: u64 = facilities.iter().map(|(_, staffing)| u64::from(staffing.max)).sum();
    if needed > u64::from(queues.servers) {
        let each: Vec<String> =
            sites.iter().zip(&needs).map(|(&site, need)| format!("{need} at {}", label(problem, site))).collect();
        found.push(format!(
            "these sites need {needed} servers ({}), and the instance has {}",
            each.join(", "),
            queues.servers
        ));
    }
    if room < u64::from(queues.servers) {
        found.push(format!(
            "max_servers leaves room for {room} at these sites, but exactly {} must be shared",
            queues.servers
        ));
    }
    (needs, found)
}

fn of_choice(problem: &Problem, sites: &[Site]) -> Vec<String> {
    let closed =
        problem.all_sites().filter(|&site| problem.sites[site].required && sites.binary_search(&site).is_err());
    let mut found: Vec<String> =
        closed.map(|site| format!("{} is required, but closed", label(problem, site))).collect();
    if sites.len() != problem.facilities {
        found.push(format!(
            "the plan opens {}, but exactly {} must open",
            count(sites.len(), "site"),
            problem.facilities
        ));
    }
    found
}

fn of_facility(problem: &Problem, queues: &Queues, site: Site, rate: f64, servers: u32) -> Option<String> {
    let staffing = problem.sites[site].staffing;
    let need = || match queues.service_is_too_slow() {
        true => "service alone takes longer".to_owned(),
        false => format!("it needs {}", count(queues.least_staffed(rate, staffing.min).servers(), "server")),
    };
    let fault = if servers < staffing.min {
        format!("has {}, below its minimum of {}", count(servers, "server"), staffing.min)
    } else if servers > staffing.max {
        format!("has {servers} servers, above its max_servers of {}", staffing.max)
    } else if queues.feasible(rate, servers).is_some() {
        return None;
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
    };
    Some(format!("{} {fault}", label(problem, site)))
}

fn label(problem: &Problem, site: Site) -> String {
    quoted(problem.site_id(site).as_str())
}
