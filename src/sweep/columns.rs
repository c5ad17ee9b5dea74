//! The table of a sweep's cells: rounded for people, and with all digits for spreadsheets.

use queueloc_core::plan::CostTerms;
use queueloc_core::words::number;

use super::choices::Costing;
use super::results::{Sweep, SweepCell};
use crate::report::percent;
use crate::report::table::Table;

/// A header, and the rows under it.
pub(super) type Rows = Vec<Vec<String>>;

type Figure = fn(&SweepCell) -> Option<f64>;

/// A heading, whether the column is shown, and its text for a cell.
type Column<'a> = (&'static str, bool, &'a dyn Fn(&SweepCell) -> String);

/// The terms of the objective, for a cell that has a plan.
fn terms(cell: &SweepCell) -> Option<CostTerms> {
    cell.result.objective.and(cell.result.costs)
}

fn longest_trip(cell: &SweepCell) -> Option<f64> {
    Some(cell.result.objective.and(cell.result.trips)?.longest)
}

/// The columns that a spreadsheet gets after those of the paper's model, for a sweep that is more than that.
const PLANNING_FIGURES: [(&str, Figure); 12] = [
    ("min sites", |cell| cell.min_facilities.map(f64::from)),
    ("max trip", |cell| cell.max_trip),
    ("service share", |cell| Some(cell.service_level?.share)),
    ("service within", |cell| Some(cell.service_level?.within)),
    ("sites open", |cell| Some(cell.sites_open()? as f64)),
    ("servers used", |cell| cell.servers_used().map(f64::from)),
    ("longest trip", longest_trip),
    ("cost of sites", |cell| Some(terms(cell)?.sites)),
    ("cost of servers", |cell| Some(terms(cell)?.servers)),
    ("cost of travel", |cell| Some(terms(cell)?.travel)),
    ("cost of waiting", |cell| Some(terms(cell)?.waiting)),
    ("cost of far trips", |cell| Some(terms(cell)?.far)),
];
/// Each of these follows them if any cell has it.
const BOARD_FIGURES: [(&str, Figure); 2] = [("budget", |cell| cell.budget), ("demand scale", |cell| cell.demand_scale)];

impl Sweep {
    /// The table of choices, with all digits. Times are in the instance's unit.
    pub fn to_csv(&self) -> String {
        let mut rows = tabulate(
            &self.cells,
            &[
                ("sites", true, &|cell| cell.facilities.to_string()),
                ("servers", true, &|cell| or_blank(cell.servers)),
                ("status", true, &|cell| cell.result.status.to_string()),
                ("objective", true, &|cell| or_blank(cell.result.objective)),
                ("gap", true, &|cell| or_blank(cell.result.gap)),
                ("gain per site", true, &|cell| or_blank(cell.gain_per_site)),
                ("gain per server", true, &|cell| or_blank(cell.gain_per_server)),
                ("non-dominated", true, &non_dominated),
                ("running cost", self.has_running_costs(), &|cell| or_blank(cell.running_cost)),
                ("total cost", self.has_costs(), &|cell| or_blank(cell.total_cost)),
            ],
        );
        let is_given = |(_, figure): &(&str, Figure)| self.cells.iter().any(|cell| figure(cell).is_some());
        let planning = PLANNING_FIGURES.into_iter().filter(|_| self.context.is_planning);
        for (heading, figure) in planning.chain(BOARD_FIGURES.into_iter().filter(is_given)) {
            let column = [heading.to_owned()].into_iter().chain(self.cells.iter().map(|cell| or_blank(figure(cell))));
            rows.iter_mut().zip(column).for_each(|(row, text)| row.push(text));
        }
        table(rows, 0).to_csv()
    }

    /// A sweep of the paper's model always has the same columns. Any other has those that tell its cells apart.
    pub(super) fn choices_table(&self) -> Rows {
        let (units, is_plain) = (&self.context.units, !self.context.is_planning);
        let any = |test: fn(&SweepCell) -> bool| self.cells.iter().any(test);
        let (by_sites, by_servers) = (self.varies(|cell| cell.facilities), self.varies(|cell| cell.servers));
        let are_servers_chosen = any(|cell| cell.servers_used().is_some_and(|used| Some(used) != cell.servers));
        let objective = |value: Option<f64>, digits| or_blank(value.map(|value| units.objective(value, digits)));
        let range = |cell: &SweepCell| cell.min_facilities.map(|fewest| format!("{fewest}..")).unwrap_or_default();
        tabulate(
            &self.cells,
            &[
                ("demand", any(|cell| cell.demand_scale.is_some()), &|cell| {
                    or_blank(cell.demand_scale.map(|factor| format!("x {}", number(factor))))
                }),
                ("budget", self.varies(|cell| cell.budget), &|cell| units.budget(cell.budget)),
                ("trip limit", self.varies(|cell| cell.max_trip), &|cell| units.max_trip(cell.max_trip)),
                ("service level", self.varies(|cell| cell.service_level), &|cell| {
                    units.service_level(cell.service_level)
                }),
                ("sites", true, &|cell| range(cell) + &cell.facilities.to_string()),
                ("servers", is_plain || any(|cell| cell.servers.is_some()), &|cell| or_blank(cell.servers)),
                ("status", true, &|cell| cell.result.status.to_string()),
                ("sites open", any(|cell| cell.min_facilities.is_some()), &|cell| or_blank(cell.sites_open())),
                ("servers used", are_servers_chosen, &|cell| or_blank(cell.servers_used())),
                ("longest trip", !is_plain, &|cell| or_blank(longest_trip(cell).map(|time| units.time(time)))),
                ("objective", self.context.costing != Costing::Solved, &|cell| objective(cell.result.objective, 7)),
                ("gap", true, &|cell| or_blank(cell.result.gap.map(percent))),
                ("gain per site", is_plain || by_sites, &|cell| objective(cell.gain_per_site, 3)),
                ("gain per server", is_plain || by_servers, &|cell| objective(cell.gain_per_server, 3)),
                ("non-dominated", is_plain || by_sites && by_servers, &non_dominated),
                ("running cost", self.has_running_costs(), &|cell| {
                    or_blank(cell.running_cost.map(|cost| units.cost(cost)))
                }),
                ("total cost", self.has_costs(), &|cell| or_blank(cell.total_cost.map(|cost| units.cost(cost)))),
            ],
        )
    }
}

fn tabulate(cells: &[SweepCell], columns: &[Column<'_>]) -> Rows {
    let shown = || columns.iter().filter(|(_, is_shown, _)| *is_shown);
    let header = shown().map(|(heading, ..)| (*heading).to_owned()).collect();
    [header].into_iter().chain(cells.iter().map(|cell| shown().map(|(.., text)| text(cell)).collect())).collect()
}

pub(super) fn table(rows: Rows, text_columns: usize) -> Table {
    let mut rows = rows.into_iter();
    let mut table = Table::new(rows.next().unwrap_or_default(), text_columns);
    rows.for_each(|row| table.push(row));
    table
}

pub(super) fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn non_dominated(cell: &SweepCell) -> String {
    if cell.non_dominated { "yes" } else { "" }.into()
}
