//! Today and the options side by side.

use queueloc_core::plan::{Facility, Outcome};
use queueloc_core::words::{capitalised, count};
use serde::Serialize;

use super::facilities::servers_of;
use crate::report::further::proof;
use crate::report::groups::{omission, shown};
use crate::report::roster::{Entry, Roster};
use crate::report::scenarios::{Measure, Scenario, column_in_words, measures};
use crate::report::wording::{Quantity, Wording};

#[derive(Serialize)]
pub(super) struct Options {
    /// What the others are compared with: "today" or "option 1".
    reference: String,
    cards: Vec<Card>,
    /// The money and the time, and then the mean trip of each group.
    tables: Vec<Comparison>,
    sites: Vec<SiteRow>,
    /// How many sites are open in every option.
    kept: usize,
}

#[derive(Serialize)]
struct Card {
    title: String,
    /// What it spends, or without costs how many sites it has.
    spending: Cell,
    /// "Opens" and "Closes", each with the numbers and names of its sites.
    changes: Vec<(&'static str, Vec<(usize, String)>)>,
}

#[derive(Serialize)]
struct Comparison {
    heading: String,
    rows: Vec<(String, Vec<Cell>)>,
    aside: Option<String>,
}

/// A figure, and its change from the first scenario's.
#[derive(Serialize)]
struct Cell {
    figure: String,
    change: Option<String>,
}

#[derive(Serialize)]
struct SiteRow {
    number: usize,
    name: String,
    is_starred: bool,
    /// Its servers in each scenario, or "open" without queues. It has none where it is closed.
    cells: Vec<Option<String>>,
}

impl Options {
    /// It is none unless the result has alternatives.
    pub fn new(wording: &Wording<'_>, outcome: &Outcome, roster: &Roster, scenarios: &[Scenario<'_>]) -> Option<Self> {
        let first = scenarios.first().filter(|_| !outcome.alternatives.is_empty())?;
        let open: Vec<Vec<Option<&Facility>>> = scenarios.iter().map(|it| roster.among(it.facilities)).collect();
        let spending = cells(wording, Quantity::Money, scenarios.iter().map(|it| it.spending).collect());
        let card = |(at, (scenario, spent)): (usize, (&Scenario<'_>, Cell))| {
            let only = |one: usize, other: usize| {
                let sites = roster
                    .entries
                    .iter()
                    .enumerate()
                    .filter(|&(site, _)| open[one][site].is_some() && open[other][site].is_none());
                sites.map(|(_, entry)| (entry.number, entry.name.clone())).collect::<Vec<_>>()
            };
            let spending = match scenario.spending {
                Some(_) => Cell { figure: format!("{} {}", spent.figure, wording.money.period), ..spent },
                None => Cell { figure: count(scenario.facilities.len(), "site"), change: None },
            };
            let changes =
                [("Opens", only(at, 0)), ("Closes", only(0, at))].into_iter().filter(|change| !change.1.is_empty());
            Card { title: scenario.title.clone(), spending, changes: changes.collect() }
        };
        let site = |(at, entry): (usize, &Entry)| SiteRow {
            number: entry.number,
            name: entry.name.clone(),
            is_starred: entry.is_in_every_option,
            cells: open.iter().map(|open| Some(servers_of(open[at]?).unwrap_or("open".into()))).collect(),
        };
        let by_groups = outcome.by.iter().enumerate().map(|(by, breakdown)| {
            let experiences: Vec<_> = scenarios.iter().map(|it| it.experiences(by, breakdown)).collect();
            let trips =
                |at: usize| cells(wording, Quantity::Time, experiences.iter().map(|all| all[at].trip).collect());
            Comparison {
                heading: format!("Mean trip by {}", wording.own(&column_in_words(breakdown))),
                rows: shown(breakdown).into_iter().map(|(at, group)| (wording.own(&group.name), trips(at))).collect(),
                aside: omission(breakdown),
            }
        });
        Some(Self {
            reference: first.title.to_lowercase(),
            cards: scenarios.iter().zip(spending).enumerate().map(card).collect(),
            tables: [overall(wording, scenarios)].into_iter().chain(by_groups).collect(),
            sites: roster.entries.iter().enumerate().map(site).collect(),
            kept: roster.entries.iter().filter(|entry| entry.is_in_every_option).count(),
        })
    }
}

fn overall(wording: &Wording<'_>, scenarios: &[Scenario<'_>]) -> Comparison {
    let row = |Measure { name, quantity, values }| (name, cells(wording, quantity, values));
    let first = scenarios.iter().position(|scenario| scenario.outcome.is_some());
    let known = |(at, scenario): (usize, &Scenario<'_>)| Cell {
        figure: capitalised(&scenario.outcome.map(proof).unwrap_or_default()),
        change: (Some(at) > first).then(|| "of the rest".into()),
    };
    let proofs = ("What is known".to_owned(), scenarios.iter().enumerate().map(known).collect());
    Comparison {
        heading: "Money and time".into(),
        rows: measures(wording, scenarios).into_iter().map(row).chain([proofs]).collect(),
        aside: Some(
            "A later option is proved only against the plans that differ enough from the options before it.".into(),
        ),
    }
}

fn cells(wording: &Wording<'_>, quantity: Quantity, values: Vec<Option<f64>>) -> Vec<Cell> {
    let size = values.iter().flatten().copied().fold(0.0, f64::max);
    let cell = |(at, &value): (usize, &Option<f64>)| {
        let change =
            value.zip(values[0]).filter(|_| at > 0).map(|(value, first)| wording.change(quantity, value - first, size));
        Cell { figure: wording.figure(quantity, value, size), change: change.filter(|change| change != "0") }
    };
    values.iter().enumerate().map(cell).collect()
}
