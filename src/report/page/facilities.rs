//! The page's table of facilities.

use queueloc_core::plan::Facility;
use queueloc_core::words::significant;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use crate::report::figures::{Fate, Figures, QueueFigures, Served};
use crate::report::map::Map;
use crate::report::roster::Roster;
use crate::report::wording::{Wording, share};

#[derive(Serialize)]
pub(super) struct Facilities {
    heading: &'static str,
    /// Each with what it means, and the unit that a card writes after its figures.
    columns: Vec<(&'static str, String, String)>,
    rows: Vec<Row>,
    has_long_names: bool,
    /// The units, and what a reader without a pointer cannot get from the headings.
    aside: String,
}

#[derive(Serialize)]
struct Row {
    name: String,
    /// The variable of the theme that its disc has.
    colour: String,
    /// How it differs from today.
    tag: Option<String>,
    cells: Vec<String>,
}

/// A facility's figure as text, if it has one.
type Cell<'a> = dyn Fn(&Figures<'_>) -> Option<String> + 'a;

struct Column<'a> {
    heading: &'static str,
    meaning: String,
    unit: String,
    cell: Box<Cell<'a>>,
}

impl Facilities {
    /// The plan's sites, and then those that it closes. Without a plan it has today's. They are in the order of the `roster`.
    pub fn new(wording: &Wording<'_>, (served, map): (&Served<'_>, &Map), roster: &Roster) -> Self {
        let today = served.today.as_ref().zip(served.outcome.baseline.as_ref()).filter(|_| served.figures.is_empty());
        let today = today.map(|(open, today)| Figures::of_all(served.problem, open, &today.facilities));
        let sites: Vec<&Figures<'_>> =
            served.figures.iter().chain(&served.closing).chain(today.iter().flatten()).collect();
        let columns = columns(wording, &sites);
        let row = |(slot, figures): (usize, &&Figures<'_>)| Row {
            name: roster.entries[slot].name.clone(),
            colour: match figures.fate {
                Some(Fate::Closed(_)) => "page".into(),
                _ if today.is_some() => "c6".into(),
                _ => map.colour_name(slot),
            },
            tag: match figures.fate {
                Some(Fate::Opened) => Some("new".into()),
                Some(Fate::Restaffed(servers)) => Some(format!("had {servers}")),
                Some(Fate::Closed(_)) => Some("closes".into()),
                Some(Fate::Kept(_)) | None => None,
            },
            cells: columns.iter().map(|column| (column.cell)(figures).unwrap_or("–".into())).collect(),
        };
        let rows: Vec<Row> = sites.iter().enumerate().map(row).collect();
        let unit = match wording.time_unit().trim() {
            "min" => "minutes".to_owned(),
            "" => "the instance's own unit".to_owned(),
            unit => wording.own(unit),
        };
        let closing = if served.closing.is_empty() { "" } else { " A site that closes has today's figures." };
        let explained =
            columns.iter().filter(|column| !["Servers", "Mean trip", "Longest trip"].contains(&column.heading));
        let meanings: String = explained.map(|column| format!(" {}: {}.", column.heading, column.meaning)).collect();
        Self {
            heading: if today.is_some() { "Today's sites" } else { "The sites" },
            aside: format!("Times are in {unit}.{closing}{meanings}"),
            has_long_names: rows.iter().any(|row| is_long(&row.name)),
            columns: columns
                .iter()
                .map(|column| (column.heading, column.meaning.clone(), column.unit.clone()))
                .collect(),
            rows,
        }
    }
}

/// Whether a name is too long for the table's first column, which has room for two short lines beside the figures.
fn is_long(name: &str) -> bool {
    const WIDEST_NAME: usize = 24;
    const WIDEST_WORD: usize = 14;
    name.width() > WIDEST_NAME || name.split(' ').any(|word| word.width() > WIDEST_WORD)
}

fn column<'a>(
    heading: &'static str,
    meaning: impl Into<String>,
    cell: impl Fn(&Figures<'_>) -> Option<String> + 'a,
) -> Column<'a> {
    Column { heading, meaning: meaning.into(), unit: String::new(), cell: Box::new(cell) }
}

impl Column<'_> {
    fn in_unit(self, unit: String) -> Self {
        Self { unit, ..self }
    }
}

/// A facility's servers, or with a rota the fewest and the most that it has, as in "2–4".
pub(in crate::report) fn servers_of(facility: &Facility) -> Option<String> {
    let fewest = facility.rota.iter().flatten().min().filter(|&&fewest| Some(fewest) < facility.servers);
    Some(fewest.map(|fewest| format!("{fewest}–")).unwrap_or_default() + &facility.servers?.to_string())
}

fn columns<'a>(wording: &'a Wording<'_>, sites: &[&Figures<'_>]) -> Vec<Column<'a>> {
    let (instance, period) = (wording.problem.instance(), &wording.period);
    let mut columns = if instance.service_rate.is_some() { queue_columns(wording) } else { Vec::new() };
    columns.extend([
        column("Mean trip", "the mean travel time to the site", |site| Some(wording.bare_time(site.mean_trip?)))
            .in_unit(wording.time_unit()),
        column("Longest trip", "the longest travel time of any customer", |site| {
            Some(wording.bare_time(site.trips?.longest))
        })
        .in_unit(wording.time_unit()),
        column("Arrivals", format!("customers {period}"), |site| Some(significant(site.facility.arrival_rate, 3)))
            .in_unit(format!(" {period}")),
    ]);
    if sites.iter().any(|site| site.far_demand > Some(0.0)) {
        columns.push(column("Far", "the share of its customers whose trips are over the limit", |site| {
            Some(share(site.far_demand? / Some(site.facility.arrival_rate).filter(|&rate| rate > 0.0)?))
        }));
    }
    if let Some(size) = sites.iter().filter_map(|site| site.facility.cost).reduce(f64::max) {
        let what = if instance.server_cost.is_some() { "the site and its servers" } else { "the site" };
        let cost = move |site: &Figures<'_>| Some(wording.money.in_the_period(site.facility.cost.unwrap_or(0.0), size));
        let period = &wording.money.period;
        columns.push(column("Cost", format!("of {what}, {period}"), cost).in_unit(format!(" {period}")));
    }
    columns
}

fn queue_columns<'a>(wording: &'a Wording<'_>) -> Vec<Column<'a>> {
    let whole_percent = |share: f64| format!("{:.0}%", 100.0 * share);
    let wait = |site: &Figures<'_>, figure: fn(&QueueFigures) -> f64| {
        Some(site.queue.as_ref().map_or("endless".into(), |queue| wording.bare_time(figure(queue))))
    };
    let has_periods = !wording.problem.instance().periods.is_empty();
    let mut columns = vec![
        column(
            "Servers",
            if has_periods { "the fewest and the most in any shift" } else { "servers at the site" },
            |site| servers_of(site.facility),
        ),
        column("Busy", "the share of time that a server is busy", move |site| {
            site.facility.utilization.map(whole_percent)
        }),
        column("Mean wait", "in the queue, before service", move |site| wait(site, |queue| queue.mean_wait))
            .in_unit(wording.time_unit()),
    ];
    // A service level is the planner's own measure of the queue's tail, and takes the place of ours.
    match wording.problem.instance().service_level {
        Some(level) => {
            let when = if has_periods { ", in the worst period" } else { "" };
            let meaning =
                format!("the share who queue for {} or less{when}", wording.problem.time_in_words(level.within));
            columns.push(column("Service level", meaning, |site| site.facility.service_level.map(share)));
        }
        None => columns.extend([
            column("95% wait", "19 customers in 20 queue for no longer", move |site| wait(site, |queue| queue.wait_95))
                .in_unit(wording.time_unit()),
            column("Must wait", "the share who find every server busy", move |site| {
                Some(whole_percent(site.queue.as_ref()?.chance_of_waiting))
            }),
        ]),
    }
    columns
}
