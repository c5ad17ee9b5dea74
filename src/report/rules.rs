//! What a plan was asked to keep to, beside what it does.

use std::collections::HashSet;

use queueloc_core::plan::{Facility, Outcome, how_many_sites, level_in_words};
use queueloc_core::problem::Group;
use queueloc_core::words::{count, number, some_of};
use queueloc_solver::model::Supply;
use serde::Serialize;

use super::wording::{Wording, share};

#[derive(Serialize)]
pub(super) struct Rule {
    pub name: &'static str,
    pub asked: String,
    /// None without a plan.
    pub found: Option<String>,
}

/// The numbers of sites and servers that are allowed, and then the standards.
pub(super) fn rules(wording: &Wording<'_>, outcome: &Outcome) -> Vec<Rule> {
    let (problem, facilities) = (wording.problem, &outcome.facilities);
    let instance = problem.instance();
    let rule = |name, asked: String, found: Option<String>| Rule {
        name,
        asked,
        found: found.filter(|_| !facilities.is_empty()),
    };
    let sites = rule(
        "Sites",
        format!("{} of {}", how_many_sites(problem), count(problem.model.sites.len(), "candidate")),
        Some(format!("{} open", facilities.len())),
    );
    let servers = problem.model.queues.as_ref().map(|queues| {
        let asked = match queues.supply {
            Supply::Exactly(servers) => format!("exactly {servers}"),
            Supply::AtMost(servers) => format!("at most {servers}"),
            Supply::Unlimited => "any number".into(),
        };
        let mean = facilities.iter().filter_map(|facility| facility.mean_servers).reduce(|sum, mean| sum + mean);
        match mean {
            Some(mean) => rule(
                "Servers",
                asked + " in each shift",
                Some(format!("{} at most and {mean:.2} on average", servers_at_once(facilities))),
            ),
            None => rule("Servers", asked, Some(format!("{} in all", servers_at_once(facilities)))),
        }
    });
    let rooms = || instance.candidates.iter().filter_map(|site| site.max_servers);
    let rooms = rooms().min().zip(rooms().max()).map(|(least, most)| {
        let limit = if least == most { count(most, "server") } else { format!("{least} to {}", count(most, "server")) };
        let limited = if rooms().count() < instance.candidates.len() {
            count(rooms().count(), "site")
        } else {
            "each site".into()
        };
        let largest = facilities.iter().filter_map(|facility| facility.servers).max();
        rule(
            "Room",
            format!("at most {limit} at {limited}"),
            largest.map(|servers| format!("{servers} at the largest")),
        )
    });
    let trips = instance.max_trip.map(|limit| {
        let price =
            instance.far_cost.map(|cost| format!(", or each costs {}", wording.money.currency.clone() + &number(cost)));
        let found = match outcome.far_demand.filter(|&far| far > 0.0) {
            Some(far) => Some(format!("{} are longer", wording.customers(far))),
            None => outcome.trips.map(|trips| format!("the longest is {}", problem.time_in_words(trips.longest))),
        };
        rule("Trips", format!("at most {}{}", problem.time_in_words(limit), price.unwrap_or_default()), found)
    });
    // An unstable queue has no figures, and is the worst there can be.
    let worst = |figure: fn(&Facility) -> Option<f64>, pick: fn(f64, f64) -> f64, show: &dyn Fn(f64) -> String| {
        let figures: Option<Vec<f64>> = facilities.iter().map(figure).collect();
        let worst = figures.and_then(|figures| figures.into_iter().reduce(pick));
        Some(worst.map_or("a queue is unstable".into(), |worst| format!("{} at the worst site", show(worst))))
    };
    let always = if instance.periods.is_empty() { "" } else { " in every period" };
    let level = instance.service_level.map(|level| {
        let asked =
            format!("start to serve {} at every site{always}", level_in_words(problem, (level.share, level.within)));
        rule("Queueing", asked, worst(|facility| facility.service_level, f64::min, &share))
    });
    let wait = instance.max_wait.map(|limit| {
        let asked = format!("a mean of at most {} at every site{always}, with service", problem.time_in_words(limit));
        rule(
            "Stay",
            asked,
            worst(|facility| facility.wait, f64::max, &|time| {
                problem.time_in_words(time) + if instance.periods.is_empty() { "" } else { " over all its periods" }
            }),
        )
    });
    let budget = (instance.budget.is_some() || outcome.spending.is_some()).then(|| {
        let asked =
            instance.budget.map_or("any amount".into(), |budget| format!("at most {}", problem.cost_in_words(budget)));
        rule("Spending", asked, Some(problem.cost_in_words(outcome.spending.unwrap_or(0.0))))
    });
    let limited = instance.candidates.iter().filter(|site| site.capacity.is_some()).count();
    let capacities =
        (limited > 0).then(|| rule("Capacity", format!("{} with a limit on arrivals", count(limited, "site")), None));
    let required = problem.model.sites.all().filter(|&site| problem.model.sites[site].required);
    let required = some_of(required.map(|site| wording.name_of(site)));
    let required = (!required.is_empty()).then(|| rule("Required", format!("{required} must open"), None));
    let groups = groups(wording, facilities).into_iter().map(|(name, asked, found)| rule(name, asked, Some(found)));
    [Some(sites), required, servers, rooms, trips, level, wait, budget, capacities]
        .into_iter()
        .flatten()
        .chain(groups)
        .collect()
}

/// What each group asks and has. Three or more in a row that have the same limits, such as the districts, are one rule.
fn groups(wording: &Wording<'_>, facilities: &[Facility]) -> Vec<(&'static str, String, String)> {
    let (problem, open) = (wording.problem, facilities.iter().map(|facility| &facility.node).collect::<HashSet<_>>());
    let groups: Vec<(usize, &Group)> = problem.instance().groups.iter().enumerate().collect();
    let open_in = |group: &Group| group.sites.iter().filter(|site| open.contains(site)).count();
    let alone = |&(at, group): &(usize, &Group)| {
        let asked = format!(
            "{} of the {} of {}",
            group.limits_in_words(),
            count(group.sites.len(), "site"),
            problem.group_in_words(at)
        );
        ("Group", asked, format!("{} open", open_in(group)))
    };
    let rules = |alike: &[(usize, &Group)]| {
        let names: Option<Vec<&str>> = alike.iter().map(|(_, group)| group.name.as_deref()).collect();
        let Some(names) = names.filter(|names| names.len() > 2) else { return alike.iter().map(alone).collect() };
        let counts = || alike.iter().map(|(_, group)| open_in(group));
        let (fewest, most) = (counts().min().unwrap_or(0), counts().max().unwrap_or(0));
        let found = if fewest == most {
            format!("{most} open in each")
        } else {
            format!("from {fewest} to {most} open in each")
        };
        vec![("Groups", format!("{} in each of {}", alike[0].1.limits_in_words(), some_of(names)), found)]
    };
    groups.chunk_by(|(_, a), (_, b)| (a.min, a.max) == (b.min, b.max)).flat_map(rules).collect()
}

/// The most servers that work at one time.
pub(crate) fn servers_at_once(facilities: &[Facility]) -> u64 {
    let periods = facilities.iter().filter_map(|facility| facility.rota.as_ref()).map(Vec::len).max().unwrap_or(1);
    let total =
        |period: usize| facilities.iter().filter_map(|facility| facility.servers_in(period)).map(u64::from).sum();
    (0..periods).map(total).max().unwrap_or(0)
}
