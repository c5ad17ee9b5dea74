//! What follows from a sweep's cells, as the tables and remarks that the terminal and the page share.

use queueloc_core::words::count;
use queueloc_solver::Status;
use serde::Serialize;

use super::choices::{Choice, Costing};
use super::columns::{Rows, or_blank, table};
use super::results::{Sweep, SweepCell, least_by};
use crate::report::document::Document;
use crate::report::glossary::unmarked;

#[derive(Serialize)]
pub(super) struct Section {
    pub heading: &'static str,
    pub rows: Rows,
    pub text_columns: usize,
}

impl Sweep {
    /// A table of the choices, and what follows from it.
    pub fn to_text(&self) -> String {
        let mut document = Document::default();
        for Section { heading, mut rows, text_columns } in self.sections() {
            rows.iter_mut().flatten().for_each(|cell| *cell = unmarked(cell));
            document.table(heading, table(rows, text_columns));
        }
        self.remarks().into_iter().for_each(|remark| document.remark(remark));
        document.to_text()
    }

    pub(super) fn sections(&self) -> Vec<Section> {
        let (is_plain, by_servers) = (!self.context.is_planning, self.varies(|cell| cell.servers));
        let by_numbers = by_servers || self.varies(|cell| cell.facilities);
        let heading = match is_plain || by_numbers {
            true => "What each choice gives. A gain is the fall in the objective for one more.",
            false if self.varies(|cell| (cell.demand_scale, cell.budget)) => "What each choice gives",
            false => "What each standard gives",
        };
        let mut sections = vec![Section { heading, rows: self.choices_table(), text_columns: 0 }];
        if by_servers || is_plain && self.cells.iter().any(|cell| cell.servers.is_some()) {
            sections.push(self.fewest_servers());
        }
        if by_numbers && self.varies(SweepCell::standard) || self.varies(|cell| (cell.max_trip, cell.service_level)) {
            sections.push(self.best_for_each_standard());
        }
        sections.extend(self.open_sites());
        sections
    }

    pub(super) fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        // Across standards, the cheapest is always the loosest.
        let cheapest = self.cheapest().filter(|_| !self.varies(SweepCell::standard));
        if let Some((cheapest, running)) = cheapest.zip(least_by(&self.cells, |cell| cell.running_cost)) {
            let cost = |cost: Option<f64>| self.context.units.cost(cost.unwrap_or(0.0));
            remarks.push(format!(
                "Cheapest, counting customers' time: {}, at {}.",
                plan(cheapest),
                cost(cheapest.total_cost)
            ));
            let (running, cost) = (plan(running), cost(running.running_cost));
            // Where the solves weigh money against time, a cell's plan is not the one that spends least.
            remarks.push(match self.context.costing {
                Costing::Added(_) => format!("Cheapest to run: {running}, at {cost}."),
                _ => format!(
                    "Of these plans, the cheapest to run has {running}, at {cost}. A plan that gives no weight to \
                     customers' time may cost less to run."
                ),
            });
        }
        if self.context.missing.is_empty() && self.cells.iter().all(|cell| cell.result.status == Status::Infeasible) {
            remarks.push("None of these choices allows a plan. Solve one of them alone to see what would.".into());
        }
        remarks.push(format!("Held fixed: {}.", self.context.fixed.join("; ")));
        if self.context.costing != Costing::Solved {
            remarks.push(format!("The objective is the {}.", self.context.units.objective_in_words().0));
        }
        if self.has_running_costs() {
            let period = &self.context.units.money.period;
            remarks.push(format!("Costs are {period}. The running cost is that of the sites and the servers."));
        }
        let has_rotas = |cell: &SweepCell| cell.result.facilities.iter().any(|facility| facility.rota.is_some());
        if self.cells.iter().any(has_rotas) {
            remarks.push("Servers are the most that work at one time. Each period is taken as a steady queue.".into());
        }
        let refused = || {
            self.cells.iter().filter(|cell| cell.result.status == Status::Unknown && cell.result.stopped_by.is_none())
        };
        if let Some(reason) = refused().find_map(|cell| cell.result.reason.as_ref()) {
            remarks.push(format!("{} could not be tried: {reason}.", count(refused().count(), "choice")));
        }
        remarks
    }

    fn fewest_servers(&self) -> Section {
        let has_standards = self.varies(SweepCell::standard);
        let header = ["standard", "sites", "servers"].map(str::to_owned).to_vec();
        let row = |cells: &[SweepCell]| {
            let Choice { standard, min_facilities, facilities, .. } = cells[0].choice();
            let is_whole = !self
                .context
                .missing
                .iter()
                .any(|choice| (choice.standard, choice.facilities) == (standard, facilities));
            let sites = min_facilities.map_or(facilities.to_string(), |fewest| format!("{fewest}..{facilities}"));
            vec![self.context.units.standard(standard), sites, fewest_of(cells, is_whole)]
        };
        let rows = [header].into_iter().chain(self.by_sites().map(row));
        Section {
            heading: "The fewest servers that are feasible",
            rows: rows.map(|row| row[usize::from(!has_standards)..].to_vec()).collect(),
            text_columns: 3,
        }
    }

    /// The best plan for each standard, beside the best for any standard with the same demand and budget. That is the loosest.
    fn best_for_each_standard(&self) -> Section {
        let (units, has_prices) = (&self.context.units, self.varies(|cell| (cell.max_trip, cell.service_level)));
        let value = |value: f64| if self.has_costs() { units.cost(value) } else { units.objective(value, 6) };
        let prices = ["more than the loosest", "change in running cost"]
            .into_iter()
            .take(usize::from(has_prices) * (1 + usize::from(self.has_running_costs())));
        let header = [
            "standard",
            "status",
            "sites open",
            "servers used",
            if self.has_costs() { "total cost" } else { "objective" },
        ];
        let header: Vec<String> = header.into_iter().chain(prices).map(str::to_owned).collect();
        let row = |cells: &[SweepCell], loosest: Option<&SweepCell>| {
            let (standard, best) = (cells[0].standard(), least_by(cells, SweepCell::value));
            let is_whole = self.context.missing.iter().all(|choice| choice.standard != standard);
            let change = |figure: fn(&SweepCell) -> Option<f64>, show: &dyn Fn(f64) -> String| {
                let (own, other) = (figure(best?)?, figure(loosest?)?);
                let change = if (own - other).abs() > 1e-9 * other { own - other } else { 0.0 };
                Some(format!("{}{}", if change > 0.0 { "+" } else { "" }, show(change)))
            };
            let cells = [
                units.standard(standard),
                status_of(cells, best, is_whole).to_string(),
                or_blank(best.and_then(SweepCell::sites_open)),
                or_blank(best.and_then(SweepCell::servers_used)),
                or_blank(best.and_then(SweepCell::value).map(value)),
                or_blank(change(SweepCell::value, &value)),
                or_blank(change(|cell| cell.running_cost, &|cost| units.cost(cost))),
            ];
            cells[..header.len()].to_vec()
        };
        let mut rows = vec![header.clone()];
        for peers in self.cells.chunk_by(|a, b| (a.demand_scale, a.budget) == (b.demand_scale, b.budget)) {
            let loosest = least_by(peers, SweepCell::value);
            rows.extend(peers.chunk_by(|a, b| a.standard() == b.standard()).map(|cells| row(cells, loosest)));
        }
        let heading =
            if has_prices { "What each standard costs" } else { "The best of these choices for each standard" };
        Section { heading, rows, text_columns: 2 }
    }
}

/// What is proved about the `best` of `cells`, whose costs are all in their objectives.
fn status_of(cells: &[SweepCell], best: Option<&SweepCell>, is_whole: bool) -> Status {
    let least = best.and_then(|cell| cell.result.objective).unwrap_or(f64::INFINITY);
    let is_no_better = |cell: &SweepCell| {
        matches!(cell.result.status, Status::Infeasible | Status::Optimal)
            || cell.result.lower_bound.is_some_and(|bound| bound >= least)
    };
    match (best.is_some(), is_whole && cells.iter().all(is_no_better)) {
        (true, true) => Status::Optimal,
        (true, false) => Status::Feasible,
        (false, true) => Status::Infeasible,
        (false, false) => Status::Unknown,
    }
}

/// `cells` differ only in their servers, which rise.
fn fewest_of(cells: &[SweepCell], is_whole: bool) -> String {
    let is_infeasible = |cell: &&SweepCell| cell.result.status == Status::Infeasible;
    let Some(first) = cells.iter().position(|cell| cell.result.objective.is_some()) else {
        let is_ruled_out = is_whole && cells.iter().all(|cell| is_infeasible(&cell));
        return if is_ruled_out { "none in this range" } else { "unknown" }.into();
    };
    let servers = cells[first].servers.unwrap_or(0);
    match cells[..first].iter().rfind(is_infeasible).and_then(|cell| cell.servers) {
        Some(too_few) if too_few + 1 == servers => servers.to_string(),
        Some(too_few) => format!("{servers} ({too_few} are too few)"),
        None => format!("{servers} or fewer"),
    }
}

fn plan(cell: &SweepCell) -> String {
    let servers = cell.servers_used().map(|servers| format!(" and {}", count(servers, "server")));
    count(cell.result.facilities.len(), "site") + &servers.unwrap_or_default()
}
