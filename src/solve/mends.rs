//! For an infeasible instance: the shortest `max_trip` that can be met, the fewest servers that would do, and the least
//! budget.
//!
//! Each is found by solving easier instances. Whatever is called enough has a plan behind it, and
//! whatever is called a least value has a proof, so a search that is cut short gives two true bounds.

use queueloc_core::error::Result;
use queueloc_core::message::{Message, Setting, message};
use queueloc_core::plan::{Mend, Outcome, Remedy};
use queueloc_core::problem::{Instance, Minimize, Period, Problem};
use queueloc_core::updated;
use queueloc_core::words::{count, significant};
use queueloc_solver::Status;

/// What a solve of an easier instance is to find.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    AnyPlan,
    /// The best plan. If a value is given, it has been proved that no plan is below it.
    Best(Option<f64>),
}

pub(super) type Solver<'a> = &'a dyn Fn(&Problem, Wanted) -> Result<Outcome>;

/// The changes to one key that would each allow a plan; or, failing those, a change to both.
pub(super) fn find(problem: &Problem, solver: Solver<'_>) -> Result<Vec<Mend>> {
    let instance = without_costs(problem.instance());
    let by_trip = shortest_trip(&instance, instance.max_trip, solver)?;
    let by_trip = by_trip.map(|trip| updated!(Mend { max_trip: Some(trip), ..Mend::default() }));
    // Where servers are free they must all be used, so rooms can rule out a number for being too large.
    let has_rooms = instance.candidates.iter().any(|candidate| candidate.max_servers.is_some());
    let too_few = instance.servers.filter(|_| !has_rooms || instance.server_cost.is_some_and(|cost| cost > 0.0));
    let by_servers = fewest_servers(&instance, too_few, solver)?;
    let by_servers = by_servers.map(|servers| updated!(Mend { servers: Some(servers), ..Mend::default() }));
    let by_budget =
        least_budget(&instance, solver)?.map(|budget| updated!(Mend { budget: Some(budget), ..Mend::default() }));
    if by_trip.is_some() || by_servers.is_some() || instance.servers.is_none() || instance.budget.is_some() {
        return Ok(by_trip.into_iter().chain(by_servers).chain(by_budget).collect());
    }
    let Some(trip) = shortest_trip(&with_any_servers(&instance), None, solver)? else { return Ok(Vec::new()) };
    let servers = fewest_servers(&updated!(Instance { max_trip: Some(trip.enough), ..instance }), None, solver)?;
    Ok(servers
        .map(|servers| updated!(Mend { max_trip: Some(trip), servers: Some(servers), ..Mend::default() }))
        .into_iter()
        .collect())
}

/// An instance with the same feasible plans, in which only servers, and what counts against a budget, cost anything.
pub(super) fn without_costs(instance: &Instance) -> Instance {
    let max_trip = instance.max_trip.filter(|_| instance.far_cost.is_none());
    let minimize = Minimize::Cost;
    let mut free = updated!(Instance { time_cost: Some(0.0), far_cost: None, max_trip, minimize, ..instance.clone() });
    if free.budget.is_none() {
        free.site_cost = None;
        free.candidates.iter_mut().for_each(|candidate| candidate.cost = None);
    }
    free
}

/// Its objective is then the number of servers in the busiest period, which alone decides how many are needed.
fn with_any_servers(instance: &Instance) -> Instance {
    let peak = instance.periods.iter().map(|period| period.demand).reduce(f64::max);
    let periods = peak.map(|demand| Period::new(1.0, demand)).into_iter().collect();
    updated!(Instance { servers: None, server_cost: Some(1.0), periods, cycle: None, ..instance.clone() })
}

/// The least that any plan spends, if that is above the budget.
fn least_budget(instance: &Instance, solver: Solver<'_>) -> Result<Option<Remedy<f64>>> {
    let Some(budget) = instance.budget else { return Ok(None) };
    let Ok(problem) = Problem::new(updated!(Instance { budget: None, ..instance.clone() })) else { return Ok(None) };
    let outcome = solver(&problem, Wanted::Best(Some(budget)))?;
    Ok(outcome.objective.filter(|&enough| enough > budget).map(|enough| remedy(enough, &outcome)))
}

/// The objective of a plan that is `enough`, with what its `outcome` has proved about the least that is.
fn remedy(enough: f64, outcome: &Outcome) -> Remedy<f64> {
    Remedy::new(enough, if outcome.status == Status::Optimal { enough } else { outcome.lower_bound.unwrap_or(0.0) })
}

/// `too_few` is a number of servers that has been ruled out, and every smaller number with it.
fn fewest_servers(instance: &Instance, too_few: Option<u32>, solver: Solver<'_>) -> Result<Option<Remedy<u32>>> {
    // An instance is refused only if it needs more servers than queueloc can count.
    // Under a budget, the cost of a server is not free to stand for their number.
    let servers = instance.servers.filter(|_| instance.budget.is_none());
    let (Some(servers), Ok(problem)) = (servers, Problem::new(with_any_servers(instance))) else {
        return Ok(None);
    };
    let outcome = solver(&problem, Wanted::Best(too_few.map(|servers| f64::from(servers) + 1.0)))?;
    // If it is no more than there are, the trouble is that they must all be used.
    let enough = outcome.objective.map(|used| used.round() as u32).filter(|&enough| enough > servers);
    let proved = outcome.lower_bound.map_or(0, |bound| (bound - 1e-3).ceil() as u32);
    Ok(enough.map(|enough| Remedy::new(enough, proved.min(enough))))
}

/// None if no `max_trip` can be met, or if the instance's own can. `too_short` is one that has been ruled out.
fn shortest_trip(instance: &Instance, too_short: Option<f64>, solver: Solver<'_>) -> Result<Option<Remedy<f64>>> {
    let Some(given) = instance.max_trip else { return Ok(None) };
    let shortest = updated!(Instance { max_trip: None, minimize: Minimize::LongestTrip, ..instance.clone() });
    let Ok(problem) = Problem::new(shortest) else { return Ok(None) };
    let outcome = solver(&problem, Wanted::Best(too_short))?;
    Ok(outcome.objective.filter(|&enough| enough > given).map(|enough| remedy(enough, &outcome)))
}

/// A sentence for the reason of a result.
pub(super) fn in_words(problem: &Problem, mend: &Mend) -> Message {
    if let Some(Remedy { enough, at_least, .. }) = mend.budget {
        let cost = |cost: f64, towards| rounded_cost(problem, cost, towards);
        let words = match enough == at_least {
            true => format!("the least budget that allows a plan is {}", cost(enough, f64::ceil)),
            false => format!(
                "a budget of {} allows a plan (only a bound: the least is at least {})",
                cost(enough, f64::ceil),
                cost(at_least, f64::floor)
            ),
        };
        return message!["With nothing else changed but ", Setting::Budget, ", ", words];
    }
    let trip = mend.max_trip.map(|Remedy { enough, at_least, .. }| match enough == at_least {
        true => format!("the shortest max_trip that can be met is {}", rounded(problem, enough, f64::ceil)),
        false => format!(
            "a max_trip of {} can be met (only a bound: the shortest is at least {})",
            rounded(problem, enough, f64::ceil),
            rounded(problem, at_least, f64::floor)
        ),
    });
    let servers = mend.servers.map(|Remedy { enough, at_least, .. }| match enough == at_least {
        true => format!("the fewest servers that meet the standards are {enough}"),
        false => {
            format!("{} meet the standards (only a bound: the fewest is at least {at_least})", count(enough, "server"))
        }
    });
    match (trip, servers) {
        (Some(trip), Some(servers)) => message![
            "Two changes are needed, to ",
            Setting::MaxTrip,
            " and ",
            Setting::Servers,
            format!(": with enough servers {trip}, and with that, {servers}")
        ],
        (Some(trip), None) => message!["With nothing else changed but ", Setting::MaxTrip, ", ", trip],
        (None, servers) => {
            message!["With nothing else changed but ", Setting::Servers, ", ", servers.unwrap_or_default()]
        }
    }
}

/// The changes that an infeasible result has found to allow a plan. Each is one or two settings, with their new values.
#[cfg(not(queueloc_library_only))]
pub(crate) fn offers(problem: &Problem, outcome: &Outcome) -> Vec<Vec<queueloc_core::message::Mention>> {
    let of_mend = |mend: &Mend| {
        let trip = mend.max_trip.map(|trip| Setting::MaxTrip.with_text(rounded(problem, trip.enough, f64::ceil)));
        let servers = mend.servers.map(|servers| Setting::Servers.with_number(servers.enough));
        let budget = mend.budget.map(|cost| Setting::Budget.with_text(rounded_cost(problem, cost.enough, f64::ceil)));
        [trip, servers, budget].into_iter().flatten().collect()
    };
    // The reason gives a value to each setting that would allow a plan if it alone were lifted.
    let reason = outcome.typed_reason().unwrap_or_default();
    let lifted = reason.mentions().filter(|mention| mention.value.is_some()).map(|mention| vec![mention.clone()]);
    outcome.mends.iter().map(of_mend).chain(lifted).collect()
}

fn rounded(problem: &Problem, time: f64, towards: fn(f64) -> f64) -> String {
    let (value, unit) = if problem.is_in_hours() { (60.0 * time, " min") } else { (time, "") };
    to_seven_digits(value, towards) + unit
}

fn rounded_cost(problem: &Problem, cost: f64, towards: fn(f64) -> f64) -> String {
    to_seven_digits(cost, towards) + if problem.is_in_hours() { "/h" } else { "" }
}

/// It is rounded `towards` the side on which the sentence stays true, so that it can be typed back.
fn to_seven_digits(value: f64, towards: fn(f64) -> f64) -> String {
    let digit = 10f64.powf(value.log10().floor() - 6.0);
    let in_digits = value / digit;
    let whole =
        if (in_digits - in_digits.round()).abs() < 1e-13 * in_digits { in_digits.round() } else { towards(in_digits) };
    significant(if value > 0.0 { whole * digit } else { 0.0 }, 7)
}
