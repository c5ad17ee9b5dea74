//! The words and figures of the HTML report, as the template `page.html` takes them.

mod assumptions;
mod facilities;
mod hours;
mod options;
mod winners;

use facilities::Facilities;
#[cfg(not(queueloc_library_only))]
pub(super) use facilities::servers_of;
use hours::Rotas;
use options::Options;
use queueloc_core::error::Result;
use queueloc_core::plan::{Outcome, TripTimes};
use queueloc_core::words::number;
use queueloc_solver::Progress;
use serde::Serialize;
use winners::Groups;

use super::changes::Changes;
use super::chart::{Axis, Chart, Scale};
use super::figures::Served;
use super::further;
use super::map::Map;
use super::moves::Moves;
use super::roster::Roster;
use super::rules::{Rule, rules, servers_at_once};
use super::scenarios::{Scenario, spending_of};
use super::table::Table;
use super::verdict::{facts, title, verdict};
use super::wording::{Term, Wording};

/// A list of zones has at most so many rows.
const MOST_ZONES: usize = 60;

#[derive(Serialize)]
pub(super) struct Page {
    title: String,
    facts: String,
    has_queues: bool,
    has_plan: bool,
    status: String,
    headline: &'static str,
    explanation: String,
    notes: Vec<String>,
    /// The few figures that a reader takes away, each with what it is.
    tiles: Vec<(String, String)>,
    changes: Option<Changes>,
    bars: Vec<Bar>,
    rules: Vec<Rule>,
    assumptions: Vec<&'static str>,
    facilities: Facilities,
    groups: Vec<Groups>,
    moves: Vec<Moves>,
    options: Option<Options>,
    rotas: Option<Rotas>,
    rule_prices: Option<Table>,
    /// SVG that we drew, with no user's text in it.
    progress: Option<String>,
    footer: String,
}

/// A whole, divided into parts.
#[derive(Serialize)]
struct Bar {
    heading: String,
    parts: Vec<Part>,
    aside: Option<String>,
}

#[derive(Serialize)]
struct Part {
    name: &'static str,
    /// The class that gives it its colour.
    class: &'static str,
    figure: String,
    percent: f64,
}

impl Page {
    pub fn new(
        wording: &Wording<'_>,
        (served, map): (&Served<'_>, &Map),
        roster: &Roster,
        scenarios: &[Scenario<'_>],
    ) -> Result<Self> {
        let outcome = served.outcome;
        let (headline, explanation) = verdict(wording, outcome);
        Ok(Self {
            title: title(wording),
            facts: facts(wording),
            has_queues: served.problem.model.queues.is_some(),
            has_plan: !outcome.facilities.is_empty(),
            status: outcome.status.to_string(),
            headline,
            explanation,
            notes: outcome.notes.iter().map(|note| wording.message(note)).chain(wording.approximation()).collect(),
            tiles: tiles(wording, outcome),
            changes: Changes::new(wording, outcome),
            bars: cost_bar(wording, outcome).into_iter().chain(time_bar(wording, outcome)).collect(),
            rules: rules(wording, outcome),
            assumptions: assumptions::in_words(served.problem),
            facilities: Facilities::new(wording, (served, map), roster),
            groups: outcome.by.iter().map(|breakdown| Groups::new(wording, breakdown)).collect(),
            moves: [Moves::reassigned, Moves::detours]
                .iter()
                .filter_map(|moves| moves(wording, outcome, MOST_ZONES))
                .collect(),
            options: Options::new(wording, outcome, roster, scenarios),
            rotas: Rotas::new(wording, served, roster),
            rule_prices: further::rule_prices(wording, outcome),
            progress: progress(outcome).map(|chart| chart.to_svg()).transpose()?,
            footer: footer(wording, outcome),
        })
    }
}

impl Bar {
    fn new(heading: String, parts: &[(&'static str, &'static str, f64)], show: impl Fn(f64) -> String) -> Self {
        let total: f64 = parts.iter().map(|part| part.2).sum();
        let percent = |value: f64| if total > 0.0 { (1000.0 * value / total).round() / 10.0 } else { 0.0 };
        let part =
            |&(name, class, value): &(_, _, f64)| Part { name, class, figure: show(value), percent: percent(value) };
        Self { heading, parts: parts.iter().map(part).collect(), aside: None }
    }
}

fn tiles(wording: &Wording<'_>, outcome: &Outcome) -> Vec<(String, String)> {
    let counted = |number: u64, noun: &str| {
        (number > 0).then(|| (number.to_string(), format!("{noun}{}", if number == 1 { "" } else { "s" })))
    };
    let (money, spent) = (&wording.money, outcome.objective.and(spending_of(outcome)));
    let spent = spent.map(|spent| (money.in_the_period(spent, spent), format!("spent {}", money.period)));
    let time = outcome.objective.and(wording.customer_times(outcome));
    let time = time.map(|parts| (wording.time(parts.iter().sum()), "for each customer".into()));
    let longest = if wording.problem.instance().has_areas() { "longest mean trip of a zone" } else { "longest trip" };
    let trip = outcome.trips.map(|trips| (wording.time(trips.longest), longest.into()));
    let at_the_peak = if wording.problem.instance().periods.is_empty() { "" } else { " at the peak" };
    let servers =
        counted(servers_at_once(&outcome.facilities), "server").map(|(number, noun)| (number, noun + at_the_peak));
    let sizes = [counted(outcome.facilities.len() as u64, "site"), servers];
    [spent].into_iter().chain(sizes).chain([time, trip]).flatten().collect()
}

fn cost_bar(wording: &Wording<'_>, outcome: &Outcome) -> Option<Bar> {
    let costs = outcome.costs.filter(|_| wording.has_costs && !wording.terms.is_empty())?;
    let class = |term: Term| match term {
        Term::Sites => "sites",
        Term::Servers => "servers",
        Term::Travel => "travel",
        Term::Waiting => "service",
        Term::Far => "far",
    };
    let parts: Vec<_> = wording.terms.iter().map(|&term| (term.name(), class(term), term.of(&costs))).collect();
    let total: f64 = parts.iter().map(|part| part.2).sum();
    let subject = if wording.terms.contains(&Term::Travel) { "With customers' time, the plan" } else { "The plan" };
    let heading = format!("{subject} costs {}", wording.money.in_words(total));
    let bar = Bar::new(heading, &parts, |cost| wording.money.in_the_period(cost, total));
    let worth = wording.terms.contains(&Term::Travel).then(|| {
        let (worth, paid) = (wording.problem.model.objective.trip_cost.rules.time_cost, costs.sites + costs.servers);
        let paid = (paid > 0.0)
            .then(|| format!(" Of the total, {} is money that is spent.", wording.money.in_the_period(paid, total)));
        format!(
            "One customer's time is valued at {}{} {}.{}",
            wording.money.currency,
            number(worth),
            wording.period,
            paid.unwrap_or_default()
        )
    });
    let only = (parts.len() == 1).then(|| format!("All of it is for {}. ", parts[0].0));
    Some(Bar { aside: [only, worth].into_iter().flatten().reduce(|first, second| first + &second), ..bar })
}

fn time_bar(wording: &Wording<'_>, outcome: &Outcome) -> Option<Bar> {
    let times = wording.customer_times(outcome)?;
    let names = [("travelling", "travel"), ("queueing", "queue"), ("being served", "service")];
    let parts: Vec<_> = names.into_iter().zip(&times).map(|((name, class), &time)| (name, class, time)).collect();
    let subject = if parts.len() > 1 { "A customer spends" } else { "A trip takes" };
    let heading = format!("{subject} {} on average", wording.time(times.iter().sum()));
    let aside = outcome.trips.map(|TripTimes { median, p90, longest, .. }| {
        let [median, p90, longest] = [median, p90, longest].map(|time| wording.time(time));
        format!("The median trip takes {median}, nine in ten take {p90} or less, and the longest takes {longest}.")
    });
    Some(Bar { aside, ..Bar::new(heading, &parts, |time| wording.time(time)) })
}

/// The plan and the bound over time, each as a percentage from the final plan.
fn progress(outcome: &Outcome) -> Option<Chart> {
    let last = outcome.objective.filter(|&objective| objective > 0.0 && outcome.trace.len() > 1)?;
    let steps = |figure: fn(&Progress) -> Option<f64>| {
        let mut points: Vec<(f64, f64)> = outcome
            .trace
            .iter()
            .filter_map(|step| Some((step.seconds, (1e6 * (figure(step)? / last - 1.0)).round() / 1e4)))
            .collect();
        // The first figures are far out, and would flatten the rest.
        let widest = points.iter().rfind(|point| point.1 != 0.0).map_or(0.0, |point| 3.0 * point.1.abs()).max(10.0);
        points.retain(|point| point.1.abs() <= widest);
        let risers = points.windows(2).flat_map(|pair| [(pair[1].0, pair[0].1), pair[1]]);
        points.first().copied().into_iter().chain(risers).collect::<Vec<_>>()
    };
    let series = [("best plan", steps(|step| step.objective)), ("proved bound", steps(|step| step.lower_bound))];
    Some(Chart {
        title: String::new(),
        x: Axis::new("seconds", Scale::Linear),
        y: Axis::new("% from the final plan", Scale::Linear),
        series: series
            .into_iter()
            .filter(|(_, points)| !points.is_empty())
            .map(|(name, points)| (name.to_owned(), points))
            .collect(),
        markers: false,
        is_small: true,
    })
}

fn footer(wording: &Wording<'_>, outcome: &Outcome) -> String {
    let figure = |name: &str, value: Option<f64>| {
        value.map(|value| format!(" {name} {}.", wording.objective(value))).unwrap_or_default()
    };
    let figures = figure("The plan comes to", outcome.objective) + &figure("No plan is below", outcome.lower_bound);
    format!(
        "Made by queueloc {}, with the method {}, in {:.2} s.{figures}",
        outcome.version, outcome.method, outcome.seconds
    )
}
