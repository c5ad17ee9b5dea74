//! Before and after, in the words and figures that the summary and the page share.

use std::collections::HashSet;

use queueloc_core::plan::{Change, Comparison, Facility, Outcome, SiteChange, TripChange, TripTimes};
use queueloc_core::words::{capitalised, count, significant};
use serde::Serialize;

use super::groups::extremes;
use super::headline::{caution, headline};
use super::rules::servers_at_once;
use super::scenarios::{spending, spending_of};
use super::wording::{Quantity, Term, Wording, share};

#[derive(Serialize)]
pub(super) struct Changes {
    /// What the plan does to the money and to customers' time, as far as both plans have those figures.
    pub headline: Vec<String>,
    /// For each way of grouping the customers, who gains and loses most.
    pub extremes: Vec<String>,
    /// Why that time may not be saved.
    pub caution: Option<String>,
    /// Each with its figure today, in the plan, and the difference.
    pub rows: Vec<Row>,
    /// "Opens", "Closes" and "Restaffs", each with its sites, unless it has none.
    pub sites: Vec<(&'static str, Vec<String>)>,
    /// "Longer" and "Shorter", each with whose trips those are.
    pub trips: Vec<(&'static str, String)>,
    pub breaks: Vec<String>,
    pub notes: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct Row {
    pub name: String,
    pub cells: [String; 3],
    is_total: bool,
}

impl Changes {
    pub fn new(wording: &Wording<'_>, outcome: &Outcome) -> Option<Self> {
        let comparison = outcome.baseline.as_ref()?;
        let sites =
            [("Opens", &comparison.opened), ("Closes", &comparison.closed), ("Restaffs", &comparison.restaffed)];
        let trips = [("Longer", comparison.longer), ("Shorter", comparison.shorter)];
        let unstable =
            comparison.waiting.before.is_none().then(|| {
                "one of today's queues grows without end, so today has no time at sites and no total".to_owned()
            });
        Some(Self {
            headline: headline(wording, comparison, outcome),
            extremes: extremes(wording, outcome),
            caution: caution(wording, &comparison.facilities),
            rows: [
                sizes(wording, comparison, outcome),
                times(wording, comparison, outcome),
                costs(wording, comparison),
            ]
            .into_iter()
            .flatten()
            .collect(),
            sites: sites
                .into_iter()
                .filter(|(_, sites)| !sites.is_empty())
                .map(|(verb, sites)| (verb, sites.iter().map(|change| site(wording, change)).collect()))
                .collect(),
            trips: trips.into_iter().filter_map(|(way, change)| Some((way, trip_change(wording, change?)))).collect(),
            breaks: comparison.breaks.iter().map(|rule| of_today(&wording.message(rule))).collect(),
            notes: unstable
                .into_iter()
                .chain(namesakes(wording, comparison))
                .chain(comparison.notes.iter().cloned())
                .collect(),
        })
    }
}

/// A broken rule as it is said of today, where "the plan" would be taken for the new one.
fn of_today(rule: &str) -> String {
    rule.strip_prefix("the plan ").map_or_else(|| rule.to_owned(), |rest| format!("it {rest}"))
}

/// A note if a site that opens has the name of one that closes. A file may well list one building twice.
fn namesakes(wording: &Wording<'_>, comparison: &Comparison) -> Option<String> {
    let closed: HashSet<&str> = comparison.closed.iter().filter_map(|site| site.name.as_deref()).collect();
    let mut names =
        comparison.opened.iter().filter_map(|site| site.name.as_deref()).filter(|name| closed.contains(name));
    let (first, others) = (wording.own(names.next()?), names.count());
    let others = if others > 0 { format!(", and so for {others} more") } else { String::new() };
    Some(format!(
        "one site called {first} opens and another closes{others}. If they are one place that is listed twice, nothing moves there"
    ))
}

impl Row {
    /// The figures of the table that it is in are about `size`.
    fn new(wording: &Wording<'_>, name: impl Into<String>, (quantity, size): (Quantity, f64), figure: Change) -> Self {
        let [before, after] = [figure.before, figure.after].map(|value| wording.figure(quantity, value, size));
        let change = figure.change.map_or("n/a".into(), |change| wording.change(quantity, change, size));
        Self { name: name.into(), cells: [before, after, change], is_total: false }
    }

    fn alone(wording: &Wording<'_>, name: impl Into<String>, quantity: Quantity, figure: Change) -> Self {
        Self::new(wording, name, (quantity, figure.before.unwrap_or(0.0)), figure)
    }
}

fn sizes(wording: &Wording<'_>, comparison: &Comparison, outcome: &Outcome) -> Vec<Row> {
    let row = |name: &str, figure: fn(&[Facility]) -> f64| {
        let after = (!outcome.facilities.is_empty()).then(|| figure(&outcome.facilities));
        Row::alone(wording, name, Quantity::Count, Change::new(Some(figure(&comparison.facilities)), after))
    };
    let servers = if wording.problem.instance().periods.is_empty() { "Servers" } else { "Servers at the peak" };
    let staff = wording.problem.model.queues.as_ref().map(|_| row(servers, |plan| servers_at_once(plan) as f64));
    let change = Change::new(spending(&comparison.facilities), spending_of(outcome));
    let name = format!("Money spent {}", wording.money.period);
    let spent = change.before.map(|_| Row { is_total: true, ..Row::alone(wording, name, Quantity::Money, change) });
    spent.into_iter().chain([row("Sites", |plan| plan.len() as f64)]).chain(staff).collect()
}

fn costs(wording: &Wording<'_>, Comparison { costs, .. }: &Comparison) -> Vec<Row> {
    let change = |term: Term| match term {
        Term::Sites => costs.sites,
        Term::Servers => costs.servers,
        Term::Travel => costs.travel,
        Term::Waiting => costs.waiting,
        Term::Far => costs.far,
    };
    let figures = wording.terms.iter().map(|&term| change(term)).chain([costs.total]);
    let size = figures.flat_map(|figure| [figure.before, figure.after]).flatten().fold(0.0, f64::max);
    let (quantity, total) = match wording.has_costs {
        true => (Quantity::Money, wording.total_in_words()),
        false => (Quantity::CustomerTime, capitalised(&wording.customer_time())),
    };
    let name =
        |term: Term| if wording.has_costs { format!("Cost of {}", term.name()) } else { capitalised(term.name()) };
    let row = |name: String, figure: Change| Row::new(wording, name, (quantity, size), figure);
    let terms = wording.terms.iter().map(|&term| row(name(term), change(term)));
    terms.chain([Row { is_total: true, ..row(total, costs.total) }]).collect()
}

fn times(wording: &Wording<'_>, comparison: &Comparison, outcome: &Outcome) -> Vec<Row> {
    let model = &wording.problem.model;
    let each = |total: Change| {
        let [before, after] = [total.before, total.after].map(|total| Some(total? / model.demand.total));
        Change::new(before, after)
    };
    let trip = |figure: fn(TripTimes) -> f64| Change::new(comparison.trips.map(figure), outcome.trips.map(figure));
    let time = |name: &str, figure: Change| Row::alone(wording, name, Quantity::Time, figure);
    let mut rows = vec![
        time("Mean trip", each(comparison.travel)),
        time("Median trip", trip(|trips| trips.median)),
        time("90th percentile trip", trip(|trips| trips.p90)),
        time("Longest trip", trip(|trips| trips.longest)),
    ];
    rows.extend(model.queues.as_ref().map(|_| time("Mean time at a site", each(comparison.waiting))));
    let far_trips = |far| Row::alone(wording, format!("Far trips {}", wording.period), Quantity::Rate, far);
    rows.extend(comparison.far_demand.map(far_trips));
    rows
}

fn site(wording: &Wording<'_>, SiteChange { node, name, servers_before, servers_after, .. }: &SiteChange) -> String {
    let name = wording.site(node, name.as_deref());
    match (*servers_before, *servers_after) {
        (Some(before), Some(after)) => format!("{name} (from {before} to {})", count(after, "server")),
        (Some(servers), None) | (None, Some(servers)) => format!("{name} ({})", count(servers, "server")),
        (None, None) => name,
    }
}

fn trip_change(wording: &Wording<'_>, TripChange { demand, share: part, mean, most, .. }: TripChange) -> String {
    let by = match mean.zip(most) {
        Some((mean, most)) => format!("by {} on average and {} at most", wording.time(mean), wording.time(most)),
        None if demand > 0.0 => "some of whom have a site in only one of the plans".into(),
        None => return "no trips".into(),
    };
    format!("the trips of {} of customers ({} {}), {by}", share(part), significant(demand, 4), wording.period)
}
