//! A sweep's plots: cost against the standards, the sites and the servers.

use queueloc_core::error::Result;
use queueloc_core::problem::Minimize;
use queueloc_core::words::count;

use super::choices::Standard;
use super::results::{Sweep, SweepCell, least_by};
use crate::report::chart::{Axis, Chart, Scale};
use crate::report::glossary::Glossary;

type Series = Vec<(String, Vec<(f64, f64)>)>;

impl Sweep {
    /// The first plot of [`to_html`](Self::to_html): against the first of the demand, the budget, the longest trip, the service level, the
    /// sites and the servers that varies. For the paper's model it is the objective against the servers, with a line
    /// for each number of sites; or against the sites, if only they vary.
    pub fn to_svg(&self) -> Result<String> {
        self.charts().swap_remove(0).to_svg()
    }

    /// There is at least one.
    pub(super) fn charts(&self) -> Vec<Chart> {
        let is_plain = !self.context.is_planning;
        let by_sites = self.varies(|cell| cell.facilities) && (!is_plain || self.has_costs());
        let charts = [
            is_plain.then(|| self.customers_time()),
            self.varies(|cell| cell.demand_scale).then(|| self.against_demand()),
            self.varies(|cell| cell.budget).then(|| self.against_budgets()),
            self.varies(|cell| cell.max_trip).then(|| self.against_trips()),
            self.varies(|cell| cell.service_level).then(|| self.against_levels()),
            by_sites.then(|| self.against_sites()),
            (!is_plain && self.varies(|cell| cell.servers)).then(|| self.against_servers()),
        ];
        let charts: Vec<Chart> = charts.into_iter().flatten().collect();
        let glossary = Glossary::new(&self.context.words);
        let charts = if charts.is_empty() { vec![self.against_sites()] } else { charts };
        charts.into_iter().map(|chart| chart.reworded(|text| glossary.say(text))).collect()
    }

    fn customers_time(&self) -> Chart {
        let by_servers = self.varies(|cell| cell.servers);
        let point = |cell: &SweepCell| {
            Some((f64::from(if by_servers { cell.servers? } else { cell.facilities }), cell.result.objective?))
        };
        let line = |name: String, cells: &[SweepCell]| (name, cells.iter().filter_map(point).collect());
        let series = match by_servers {
            true => self.by_sites().map(|cells| line(count(cells[0].facilities, "site"), cells)).collect(),
            false => vec![line(String::new(), &self.cells)],
        };
        let x = Axis::new(if by_servers { "servers" } else { "sites" }, Scale::Whole);
        chart("Customers' time, for each feasible choice".into(), x, self.context.units.objective_in_words().0, series)
    }

    fn against_demand(&self) -> Chart {
        let name = |cell: &SweepCell| self.context.units.standard(Standard { demand_scale: None, ..cell.standard() });
        self.against("the demand", Axis::new("factor on the demand", Scale::Linear), |cell| cell.demand_scale, name)
    }

    fn against_budgets(&self) -> Chart {
        let units = &self.context.units;
        let label = units.cost_in_words("budget");
        let (x, at) =
            self.limits(|cell| cell.budget, ["budget", &label], |budget| units.budget(budget), units.money.factor);
        self.against("the budget", x, at, |cell| units.standard(Standard { budget: None, ..cell.standard() }))
    }

    fn against_trips(&self) -> Chart {
        let units = &self.context.units;
        let labels = ["trip limit", if units.is_in_hours { "trip limit, in minutes" } else { "trip limit" }];
        let (x, at) = self.limits(|cell| cell.max_trip, labels, |trip| units.max_trip(trip), units.shown(1.0));
        let name = |cell: &SweepCell| self.with_its_means(cell, units.service_level(cell.service_level));
        self.against("the longest trip allowed", x, at, name)
    }

    fn against_levels(&self) -> Chart {
        let (units, levels) = (&self.context.units, distinct(self.cells.iter().map(|cell| cell.service_level)));
        let x =
            Axis::new("service level", Scale::Named(levels.iter().map(|&level| units.service_level(level)).collect()));
        let name =
            |cell: &SweepCell| self.with_its_means(cell, format!("trip limit {}", units.max_trip(cell.max_trip)));
        self.against("the service level", x, |cell| position(&levels, &cell.service_level), name)
    }

    /// The `name` of a line, followed by a cell's demand and budget if it has either.
    fn with_its_means(&self, cell: &SweepCell, name: String) -> String {
        let means = Standard { max_trip: None, service_level: None, ..cell.standard() };
        if cell.demand_scale.or(cell.budget).is_some() {
            format!("{name}, {}", self.context.units.standard(means))
        } else {
            name
        }
    }

    /// An axis for a `limit` that may be lifted, and each cell's place on it. "None" has no place on a scale of numbers,
    /// so with it the limits are evenly spaced, under their names and the first label. Otherwise each is at its value
    /// times `factor`, under the second.
    fn limits(
        &self,
        limit: fn(&SweepCell) -> Option<f64>,
        [named, numbered]: [&str; 2],
        name: impl Fn(Option<f64>) -> String,
        factor: f64,
    ) -> (Axis, impl Fn(&SweepCell) -> Option<f64>) {
        let limits = distinct(self.cells.iter().map(limit));
        let is_named = limits.contains(&None);
        let axis = match is_named {
            true => Axis::new(named, Scale::Named(limits.iter().copied().map(name).collect())),
            false => Axis::new(numbered, Scale::Linear),
        };
        let at = move |cell: &SweepCell| {
            if is_named { position(&limits, &limit(cell)) } else { Some(factor * limit(cell)?) }
        };
        (axis, at)
    }

    fn against_sites(&self) -> Chart {
        let at = |cell: &SweepCell| Some(cell.sites_open()? as f64);
        let name = |cell: &SweepCell| self.context.units.standard(cell.standard());
        self.against("the number of sites", Axis::new("sites", Scale::Whole), at, name)
    }

    fn against_servers(&self) -> Chart {
        let by_standard = self.varies(SweepCell::standard);
        let name = |cell: &SweepCell| match by_standard {
            true => self.context.units.standard(cell.standard()),
            false => count(cell.facilities, "site"),
        };
        self.against(
            "the servers allowed",
            Axis::new("servers", Scale::Whole),
            |cell| cell.servers.map(f64::from),
            name,
        )
    }

    /// For each `name`, a line through the best cell at each place on the axis. A single line has its parts beside it.
    fn against(
        &self,
        subject: &str,
        x: Axis,
        at: impl Fn(&SweepCell) -> Option<f64>,
        name: impl Fn(&SweepCell) -> String,
    ) -> Chart {
        let (names, units): (Vec<String>, _) = (self.cells.iter().map(name).collect(), &self.context.units);
        let (y, factor) = if self.has_costs() {
            (units.cost_in_words("cost"), units.money.factor)
        } else {
            units.objective_in_words()
        };
        let line = |wanted: &String, figure: fn(&SweepCell) -> Option<f64>| {
            let named = self.cells.iter().zip(&names).filter(|(_, name)| *name == wanted);
            let mut placed: Vec<(f64, &SweepCell)> = named.filter_map(|(cell, _)| Some((at(cell)?, cell))).collect();
            placed.sort_by(|a, b| a.0.total_cmp(&b.0));
            let best = |rivals: &[(f64, &SweepCell)]| {
                Some((rivals[0].0, factor * figure(least_by(rivals.iter().map(|rival| rival.1), SweepCell::value)?)?))
            };
            placed.chunk_by(|a, b| a.0 == b.0).filter_map(best).collect()
        };
        let has_far_trips = self.cells.iter().any(|cell| cell.result.costs.is_some_and(|terms| terms.far > 0.0));
        let customers = if has_far_trips { "customers' time, far trips" } else { "customers' time" };
        let series = match &distinct(names.iter())[..] {
            [only] if self.has_costs() => vec![
                ("total".into(), line(only, SweepCell::value)),
                ("sites and servers".into(), line(only, |cell| cell.running_cost)),
                (customers.into(), line(only, |cell| Some(cell.total_cost? - cell.running_cost?))),
            ],
            [only] => vec![(String::new(), line(only, SweepCell::value))],
            several => several.iter().map(|&name| (name.clone(), line(name, SweepCell::value))).collect(),
        };
        let what = match self.context.minimize {
            Minimize::LongestTrip => "The longest trip",
            _ if self.has_costs() => "Cost",
            _ => "Customers' time",
        };
        chart(format!("{what} against {subject}"), x, y, series)
    }
}

fn chart(title: String, x: Axis, y: String, series: Series) -> Chart {
    Chart { title, x, y: Axis::new(y, Scale::Linear), series, markers: true, is_small: false }
}

/// In the order in which they first appear.
fn distinct<T: PartialEq>(values: impl Iterator<Item = T>) -> Vec<T> {
    let mut found = Vec::new();
    for value in values {
        if !found.contains(&value) {
            found.push(value);
        }
    }
    found
}

fn position<T: PartialEq>(values: &[T], value: &T) -> Option<f64> {
    values.iter().position(|other| other == value).map(|index| index as f64)
}
