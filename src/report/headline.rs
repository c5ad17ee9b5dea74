//! What a plan changes from today, in the sentences that a reader takes away.

use queueloc_core::plan::{Change, Comparison, Facility, Outcome};

use super::scenarios::{spending, spending_of};
use super::wording::{Wording, share};

/// From this utilisation on, a change of 1% in the demand changes a queue by a fifth or more.
const NEAR_THE_LIMIT: f64 = 0.95;

/// The change in the money that is spent, and then that in a customer's time. The two are never added up here, because
/// a plan that spends more can have a lower total.
pub(super) fn headline(wording: &Wording<'_>, comparison: &Comparison, outcome: &Outcome) -> Vec<String> {
    let (money, spent) = (&wording.money, Change::new(spending(&comparison.facilities), spending_of(outcome)));
    let of_money = sentence(spent, "It spends as much as today", |change, before| {
        format!("It spends {} {}", money.in_the_period(change, before), money.period)
    });
    let Comparison { travel, waiting, .. } = *comparison;
    let sum = |figure: fn(Change) -> Option<f64>| Some(figure(travel)? + figure(waiting)?);
    let time = Change::new(sum(|change| change.before), sum(|change| change.after));
    let of_time = sentence(time, "Customers spend as long as today", |change, _| {
        format!("A customer spends {}", wording.time(change / wording.problem.model.demand.total))
    });
    // If one of today's queues grows without end, only the trips can be compared.
    let of_trips = sentence(travel, "Trips take as long as today", |change, _| {
        format!("The mean trip takes {}", wording.time(change / wording.problem.model.demand.total))
    });
    of_money.into_iter().chain(of_time.or(of_trips)).collect()
}

/// A comparison of one figure, if both plans have it. `opening` is given the size of the change and today's figure.
fn sentence(figure: Change, same: &str, opening: impl Fn(f64, f64) -> String) -> Option<String> {
    let (before, change) = figure.before.zip(figure.change)?;
    if change.abs() <= 1e-12 * before {
        return Some(same.into());
    }
    let way = if change < 0.0 { "less" } else { "more" };
    let relative = if before > 0.0 { format!(" ({})", share(change.abs() / before)) } else { String::new() };
    Some(format!("{} {way} than today{relative}", opening(change.abs(), before)))
}

/// A warning if one of today's queues is stable, but so full that its modelled wait cannot be relied on.
pub(super) fn caution(wording: &Wording<'_>, today: &[Facility]) -> Option<String> {
    let periods = &wording.problem.model.calendar.periods;
    let at_its_busiest = |site: &Facility| {
        let (Some(rota), Some(mean)) = (&site.rota, site.mean_servers) else { return site.utilization };
        let relative = periods.iter().zip(rota).map(|(period, &servers)| period.demand * mean / f64::from(servers));
        Some(site.utilization? * relative.fold(0.0, f64::max))
    };
    let stable = today.iter().filter(|site| site.wait.is_some());
    let full: Vec<(f64, &Facility)> =
        stable.filter_map(|site| Some((at_its_busiest(site)?, site))).filter(|site| site.0 >= NEAR_THE_LIMIT).collect();
    let &(busy, site) = full.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(format!(
        "Today {} is {} busy{}{}. So near the limit, a small error in the demand changes the modelled wait a great deal, \
         so check today's real waits before counting the time as saved",
        wording.site(&site.node, site.name.as_deref()),
        share(busy),
        if site.rota.is_some() { " at its peak" } else { "" },
        if full.len() > 1 { format!(", and is the fullest of {} such sites", full.len()) } else { String::new() },
    ))
}
