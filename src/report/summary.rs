//! An outcome as a few lines and a table.

use queueloc_core::plan::{Certified, Facility, Outcome, TripTimes};
use queueloc_core::problem::Problem;
use queueloc_core::words::{number, significant};
use queueloc_solver::{Status, StopReason};

use super::changes::Changes;
use super::moves::Moves;
use super::rules::{Rule, rules};
use super::scenarios::spending_of;
use super::table::Table;
use super::wording::{Wording, percent, share};
use super::{further, groups, rota};

/// A list of zones has at most so many rows.
const MOST_ZONES: usize = 10;

/// A label, and the text beside it.
type Line = (&'static str, String);

/// The status, cost and gap of `outcome`, its trips and standards, and a table of its facilities. If it has a
/// `baseline`, what it changes follows.
pub fn summary(problem: &Problem, outcome: &Outcome) -> String {
    let wording = Wording::of(problem);
    let mut lines = vec![("Status", status(outcome))];
    let longest = outcome.objective.filter(|_| wording.is_for_the_longest_trip());
    lines.extend(longest.map(|time| ("Objective", format!("{} (the longest trip)", wording.objective(time)))));
    let spent = spending_of(outcome).map(|cost| wording.money.in_words(cost));
    lines.extend(spent.map(|spent| ("Money", spent + " is spent on the sites and their servers")));
    lines.extend(objective(&wording, outcome));
    lines.extend(customer(&wording, outcome));
    lines.extend(proof(&wording, outcome));
    lines.extend(outcome.certificate.map(|certified| ("Certified", certificate(&wording, certified))));
    lines.extend(outcome.trips.map(|TripTimes { median, p90, longest, .. }| {
        let [median, p90, longest] = [median, p90, longest].map(|time| problem.time_in_words(time));
        let of_zones = if problem.instance().has_areas() { ", with everybody in a zone at its mean" } else { "" };
        ("Travel", format!("median {median}, 90th percentile {p90}, longest {longest}{of_zones}"))
    }));
    let moves = [Moves::detours, Moves::reassigned].map(|moves| moves(&wording, outcome, MOST_ZONES));
    lines.extend(
        ["Detours", "Moves"]
            .into_iter()
            .zip(&moves)
            .filter_map(|(label, moves)| Some((label, moves.as_ref()?.sentence.clone()))),
    );
    // The paper's rules are few, and the table shows that they are kept.
    if problem.instance().asks_a_planners_question() {
        lines.extend(rules(&wording, outcome).into_iter().map(|Rule { name, asked, found }| {
            (name, found.map_or_else(|| format!("rule: {asked}"), |found| format!("{found}; rule: {asked}")))
        }));
    }
    lines.extend(outcome.reason.iter().map(|reason| ("Reason", reason.clone())));
    lines.extend(outcome.notes.iter().cloned().chain(wording.approximation()).map(|note| ("Note", note)));
    let table = (!outcome.facilities.is_empty()).then(|| with_costs(&wording, &outcome.facilities).to_text());
    let changes = Changes::new(&wording, outcome).map(before_and_after);
    let groups = outcome.by.iter().map(|breakdown| Some(groups::in_brief(&wording, breakdown)));
    let further = [further::alternatives, further::rule_prices].map(|table| Some(table(&wording, outcome)?.to_text()));
    let parts = [Some(labelled(lines)), table, rota::in_brief(problem, outcome), changes]
        .into_iter()
        .chain(moves.into_iter().flatten().map(zones))
        .chain(groups)
        .chain(further);
    parts.flatten().collect::<Vec<_>>().join("\n")
}

fn zones(Moves { heading, table, omission, .. }: Moves) -> Option<String> {
    Some(format!("{heading}\n{}{}", table?.to_text(), omission.map(|text| text + "\n").unwrap_or_default()))
}

fn labelled(lines: Vec<Line>) -> String {
    lines.iter().map(|(label, text)| format!("{label:<11}{text}\n")).collect()
}

fn objective(wording: &Wording<'_>, outcome: &Outcome) -> Option<Line> {
    if wording.has_costs {
        let (costs, total) = (outcome.costs?, wording.total_cost(outcome)?);
        let terms: Vec<String> =
            wording.terms.iter().map(|term| format!("{} {}", term.name(), number(term.of(&costs)))).collect();
        let parts = if terms.is_empty() { String::new() } else { format!(" = {}", terms.join(" + ")) };
        return Some((
            "Cost",
            format!("{}{} {}{parts}", wording.money.currency, significant(total, 8), wording.period),
        ));
    }
    let parts = match wording.problem.model.queues {
        Some(_) => format!(" = travel {} + waiting {}", number(outcome.travel?), number(outcome.waiting?)),
        None => " (all travel)".into(),
    };
    Some(("Objective", significant(outcome.objective.filter(|_| !wording.is_for_the_longest_trip())?, 8) + &parts))
}

fn customer(wording: &Wording<'_>, outcome: &Outcome) -> Option<Line> {
    let problem = wording.problem;
    let times = wording.customer_times(outcome).filter(|_| problem.is_in_hours() || wording.has_costs)?;
    let parts = match times.iter().map(|&time| problem.time_in_words(time)).collect::<Vec<_>>().as_slice() {
        [travel, queue, service] => format!(" = travel {travel} + queue {queue} + service {service}"),
        _ => String::new(),
    };
    Some(("Customer", problem.time_in_words(times.iter().sum()) + &parts))
}

fn certificate(wording: &Wording<'_>, Certified { status, lower_bound, gap, bytes, .. }: Certified) -> String {
    let bound = wording.objective(lower_bound.unwrap_or(0.0));
    let proved = match (status, gap) {
        (Status::Optimal | Status::Infeasible, _) => status.to_string(),
        (_, Some(gap)) => format!("a gap of {}, and not optimality (no plan is below {bound})", percent(gap)),
        (_, None) => format!("only that no plan is below {bound}"),
    };
    let size = if bytes < 1_000_000 { (bytes as f64 / 1e3, "kB") } else { (bytes as f64 / 1e6, "MB") };
    format!("{proved}, in a file of {} {}", significant(size.0, 3), size.1)
}

fn proof(wording: &Wording<'_>, outcome: &Outcome) -> Option<Line> {
    match (outcome.gap, outcome.lower_bound) {
        (Some(gap), Some(bound)) => {
            let gap = if outcome.status == Status::Optimal { "0%".into() } else { percent(gap) };
            Some(("Gap", format!("{gap} (no plan is below {})", wording.objective(bound))))
        }
        (None, Some(bound)) => Some(("Bound", format!("no plan is below {}", wording.objective(bound)))),
        _ => outcome.objective.and(outcome.stopped_by).map(|_| ("Gap", "unknown: no bound was proved".into())),
    }
}

fn before_and_after(Changes { headline, extremes, caution, rows, sites, trips, breaks, notes }: Changes) -> String {
    let mut table = Table::new(["Before and after", "today", "plan", "change"], 1);
    rows.into_iter().for_each(|row| table.push([row.name].into_iter().chain(row.cells)));
    let mut lines: Vec<Line> = (!headline.is_empty()).then(|| ("Overall", headline.join(". "))).into_iter().collect();
    lines.extend(extremes.into_iter().map(|extremes| ("Groups", extremes)));
    lines.extend(caution.map(|caution| ("Caution", caution)));
    for (verb, sites) in sites {
        lines.extend(sites.into_iter().enumerate().map(|(i, site)| (if i == 0 { verb } else { "" }, site)));
    }
    lines.extend(trips);
    lines.extend(breaks.into_iter().map(|rule| ("Today", format!("breaks a rule: {rule}"))));
    lines.extend(notes.into_iter().map(|note| ("Note", note)));
    format!("{}\n{}", table.to_text(), labelled(lines))
}

fn with_costs(wording: &Wording<'_>, sites: &[Facility]) -> Table {
    let mut table = facilities(sites, wording.problem.is_in_hours());
    let carried = |site: &Facility| Some(share(site.carried_over.as_ref()?.worst_level(wording.problem)?.1));
    if sites.iter().any(|site| carried(site).is_some()) {
        table.add_column("carried over", sites.iter().map(|site| carried(site).unwrap_or("-".into())));
    }
    if let Some(size) = sites.iter().filter_map(|site| site.cost).reduce(f64::max) {
        table.add_column(
            format!("cost {}", wording.period),
            sites.iter().map(|site| wording.money.amount(site.cost.unwrap_or(0.0), size)),
        );
    }
    table
}

fn status(outcome: &Outcome) -> String {
    let Outcome { status, method, seconds, .. } = outcome;
    let ending = match outcome.stopped_by {
        None => return status.to_string(),
        Some(StopReason::Proof) => return format!("{status} (proved by {method} in {seconds:.2} s)"),
        Some(StopReason::Gap) => "reached the gap asked for",
        Some(StopReason::TimeLimit) => "reached the time limit",
        Some(StopReason::Interrupt) => "was interrupted",
        Some(_) => "finished",
    };
    let caveat = if *status == Status::Feasible { ", not proved best" } else { "" };
    format!("{status}{caveat} ({method} {ending} after {seconds:.2} s)")
}

pub(crate) fn facilities(facilities: &[Facility], is_in_hours: bool) -> Table {
    let has_queues = facilities.iter().any(|facility| facility.servers.is_some());
    let (arrivals, time, time_scale) =
        if is_in_hours { ("arrivals/h", "minutes in system", 60.0) } else { ("arrivals", "time in system", 1.0) };
    let servers = if facilities.iter().any(|facility| facility.rota.is_some()) { "most servers" } else { "servers" };
    let mut table = Table::new(
        if has_queues { vec!["site", servers, arrivals, "utilisation", time] } else { vec!["site", arrivals] },
        1,
    );
    let decimals =
        |largest: f64| if largest > 0.0 { (3.0 - largest.log10().floor()).clamp(0.0, 12.0) as usize } else { 0 };
    let rate_decimals = decimals(facilities.iter().map(|facility| facility.arrival_rate).fold(0.0, f64::max));
    let wait_decimals =
        decimals(facilities.iter().filter_map(|facility| facility.wait).reduce(f64::min).unwrap_or(0.0) * time_scale);
    for facility in facilities {
        let site = facility
            .name
            .as_ref()
            .map_or_else(|| facility.node.to_string(), |name| format!("{name} ({})", facility.node));
        let arrivals = format!("{:.rate_decimals$}", facility.arrival_rate);
        let Some(servers) = facility.servers else {
            table.push([site, arrivals]);
            continue;
        };
        let utilization = facility.utilization.map_or("-".into(), |share| format!("{:.1}%", 100.0 * share));
        let wait = facility.wait.map_or("unstable".into(), |wait| format!("{:.wait_decimals$}", wait * time_scale));
        table.push([site, servers.to_string(), arrivals, utilization, wait]);
    }
    let has_rotas = facilities.iter().any(|facility| facility.mean_servers.is_some());
    if has_rotas {
        table.add_column(
            "mean servers",
            facilities.iter().map(|facility| format!("{:.2}", facility.mean_servers.unwrap_or(0.0))),
        );
    }
    if facilities.iter().any(|facility| facility.service_level.is_some()) {
        table.add_column(
            if has_rotas { "worst service level" } else { "service level" },
            facilities.iter().map(|facility| facility.service_level.map_or("-".into(), share)),
        );
    }
    table
}
