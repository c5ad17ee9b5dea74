//! What is the same in every cell of a sweep, which a reader needs in order to know what its figures answer.

use queueloc_core::problem::Period;
use queueloc_core::words::{count, number, significant};

use super::choices::{Choice, Choices, Costing};
use super::units::Units;

/// Each thing that is not swept, in a few words.
pub(super) fn held_fixed(Choices { base, all, costing, .. }: &Choices, units: &Units) -> Vec<String> {
    let Some(first) = all.first() else { return Vec::new() };
    let same =
        |differs: fn(&Choice, &Choice) -> bool| all.iter().all(|choice| !differs(choice, first)).then_some(first);
    let (period, currency) = (base.per_unit_of_time(), &units.money.currency);
    let sites = |it: &Choice| {
        it.min_facilities.map_or(count(it.facilities, "site"), |fewest| format!("{fewest} to {} sites", it.facilities))
    };
    let ceiling = if base.server_cost > Some(0.0) { "at most " } else { "" };
    let beyond = base.far_cost.map(|cost| format!(", or each costs {currency}{}", number(cost))).unwrap_or_default();
    let (site_cost, server_cost, time_cost) = match *costing {
        Costing::Added(costs) => (Some(costs.site), Some(costs.server), Some(costs.customer_time)),
        Costing::Solved => (base.site_cost, base.server_cost, base.time_cost.or(Some(1.0))),
        _ => (base.site_cost, base.server_cost, None),
    };
    let price =
        |what: &str, cost: Option<f64>| cost.map(|cost| format!("{what} at {currency}{} {period}", number(cost)));
    let demand = base.total_demand() * Period::mean_demand(&base.periods);
    let required = base.candidates.iter().filter(|site| site.required).count();
    let parts = [
        same(|a, b| a.standard.demand_scale != b.standard.demand_scale).map(|it| {
            format!("{} customers {period}", significant(demand * it.standard.demand_scale.unwrap_or(1.0), 4))
        }),
        base.service_rate.map(|rate| format!("a service of {}", units.time(rate.recip()))),
        same(|a, b| a.facilities != b.facilities).map(sites),
        same(|a, b| a.servers != b.servers)
            .and_then(|it| it.servers)
            .map(|servers| format!("{ceiling}{}", count(servers, "server"))),
        same(|a, b| a.standard.max_trip != b.standard.max_trip)
            .and_then(|it| it.standard.max_trip)
            .map(|time| format!("trips of at most {}{beyond}", units.time(time))),
        same(|a, b| a.standard.service_level != b.standard.service_level)
            .and_then(|it| it.standard.service_level)
            .map(|level| format!("a service level of {}", units.service_level(Some(level)))),
        base.max_wait.map(|time| format!("a mean stay of at most {}", units.time(time))),
        same(|a, b| a.standard.budget != b.standard.budget)
            .and_then(|it| it.standard.budget)
            .map(|cost| format!("a budget of {}", units.budget(Some(cost)))),
        (required > 0).then(|| format!("{} that must open", count(required, "site"))),
        (!base.groups.is_empty()).then(|| format!("{} on groups of sites", count(base.groups.len(), "rule"))),
        base.candidates.iter().any(|site| site.cost.is_some()).then(|| "the sites' own costs".into()),
        price("a site", site_cost.filter(|_| base.candidates.iter().any(|site| site.cost.is_none()))),
        price("a server", server_cost),
        price("a customer's time", time_cost),
    ];
    parts.into_iter().flatten().collect()
}
