//! The page's table and chart for each way of grouping the customers.

use queueloc_core::plan::{Breakdown, CustomerGroup};
use serde::Serialize;

use crate::report::groups::{omission, shown, trip_change};
use crate::report::scenarios::{column_in_words, group_figures};
use crate::report::wording::{Quantity, Wording};

#[derive(Serialize)]
pub(super) struct Groups {
    column: String,
    has_today: bool,
    /// The name of each figure. It has a column for today, if there is a baseline, and one for the plan.
    figures: Vec<String>,
    rows: Vec<Row>,
    /// Where the chart's bars begin, as a percentage of its width.
    zero: f64,
    aside: Option<String>,
}

#[derive(Serialize)]
struct Row {
    name: String,
    share: String,
    cells: Vec<String>,
    /// The chart shows the change in its mean trip, or without a baseline that trip itself.
    bar: Bar,
}

#[derive(Serialize)]
struct Bar {
    figure: String,
    /// Its left end and its length, as percentages of the chart's width.
    left: f64,
    length: f64,
    /// A variable of the theme.
    colour: &'static str,
}

impl Groups {
    pub fn new(wording: &Wording<'_>, breakdown: &Breakdown) -> Self {
        let (groups, figures) = (shown(breakdown), group_figures(wording));
        let has_today = groups.iter().any(|(_, group)| group.before.is_some());
        let charted = |group: &CustomerGroup| if has_today { trip_change(group) } else { group.after.trip };
        let values = || groups.iter().filter_map(|(_, group)| charted(group));
        let (least, most) = (values().fold(0.0, f64::min), values().fold(0.0, f64::max));
        let percent = |value: f64| if most > least { (1000.0 * value / (most - least)).round() / 10.0 } else { 0.0 };
        let row = |&(_, group): &(usize, &CustomerGroup)| {
            let cells = figures.iter().flat_map(|figure| {
                group
                    .before
                    .iter()
                    .chain([&group.after])
                    .map(|it| wording.figure(figure.quantity, (figure.of)(it), 0.0))
            });
            let (figure, value) = (charted(group), charted(group).unwrap_or(0.0));
            let change = figure
                .filter(|_| has_today)
                .map(|change| wording.change(Quantity::Time, change, group.after.trip.unwrap_or(0.0)));
            let bar = Bar {
                figure: change.unwrap_or_else(|| wording.figure(Quantity::Time, figure, 0.0)),
                left: percent(value.min(0.0) - least),
                length: percent(value.abs()),
                colour: if has_today && value > 0.0 { "longer2" } else { "shorter2" },
            };
            Row {
                name: wording.own(&group.name),
                share: wording.share_of_customers(group.demand),
                cells: cells.collect(),
                bar,
            }
        };
        let is_endless = |(_, group): &(usize, &CustomerGroup)| {
            group.before.iter().chain([&group.after]).any(|it| it.trip.is_some() && it.queue_wait.is_none())
        };
        let endless = (wording.problem.model.queues.is_some() && groups.iter().any(is_endless)).then(|| {
            "A group has no mean wait (n/a) if some of its customers join a queue that grows without end.".to_owned()
        });
        Self {
            column: wording.own(&column_in_words(breakdown)),
            has_today,
            rows: groups.iter().map(row).collect(),
            figures: figures.iter().map(|figure| figure.name.clone()).collect(),
            zero: percent(-least),
            aside: omission(breakdown).into_iter().chain(endless).reduce(|first, second| format!("{first} {second}")),
        }
    }
}
