//! A plan as data for other programs: CSV, GeoJSON, GeoPackage and XLSX.

mod dataset;
mod geopackage;
mod summary_sheet;
mod units;
mod workbook;
mod zones;

use dataset::{Column, Content, Dataset, Row, Shape};
use queueloc_core::error::{Error, Result};
use queueloc_core::files::json;
use queueloc_core::message::Setting;
use queueloc_core::plan::{Catchments, Move, Outcome, Zoning};
use queueloc_core::problem::Period;
use queueloc_solver::model::Vertex;
use serde_json::{Map as Object, Value, json};

use super::figures::{Fate, Figures, Served};
use super::map::{Line, Map, Spot};
use super::roster::Roster;
use super::wording::Wording;

/// Every file has these, in this order. New ones go at the end.
const COLUMNS: [&str; 18] = [
    "node",
    "name",
    "x",
    "y",
    "servers",
    "arrival_rate",
    "utilization",
    "wait",
    "chance_of_waiting",
    "queue_wait",
    "queue_wait_95",
    "mean_trip",
    "longest_trip",
    "median_trip",
    "trip_90",
    "far_demand",
    "service_level",
    "cost",
];
/// These follow if there is a baseline.
const CHANGE_COLUMNS: [&str; 2] = ["change", "servers_before"];
const ROTA_COLUMNS: [&str; 11] = [
    "plan",
    "node",
    "name",
    "period",
    "shift",
    "length",
    "servers",
    "arrival_rate",
    "queue_length",
    "queue_wait",
    "service_level",
];
const MOVE_COLUMNS: [&str; 7] = ["node", "demand", "from", "from_name", "to", "to_name", "longer_by"];
const STREET_COLUMNS: [&str; 6] = ["facility", "colour", "from", "to", "length", "demand"];
const PLACE_COLUMNS: [&str; 9] = ["facility", "colour", "node", "demand", "trip", "far", "x", "y", "facility_name"];
/// These follow for a street or a place if there is a baseline.
const BEFORE_COLUMNS: [&str; 2] = ["facility_before", "trip_before"];

pub(super) struct Records<'a> {
    pub served: &'a Served<'a>,
    pub map: &'a Map,
    pub wording: Wording<'a>,
}

impl Records<'_> {
    pub fn to_csv(&self) -> String {
        Dataset::new("facilities", "facility", Shape::None, self.columns(), self.open().chain(self.closing()))
            .into_csv()
    }

    pub fn zones(&self) -> Result<Dataset<'_>> {
        zones::zones(&self.wording, self.served, Zoning::required(self.served.problem, Setting::Zones)?)
    }

    pub fn groups(&self) -> Result<Dataset<'_>> {
        let error =
            || Error::typed(Setting::By, "the result has no groups", "solve or evaluate with a column to group by");
        zones::groups(&self.wording, self.served).ok_or_else(error)
    }

    pub fn to_geojson(&self) -> String {
        let feature = |(kind, columns, row): (&str, &[Column], Row<'_>)| {
            let cells = columns
                .iter()
                .map(|column| column.name.as_str())
                .filter(|name| !["x", "y"].contains(name))
                .map(|name| (name, row.cells[name].clone()));
            let properties: Value = [("kind", json!(kind))].into_iter().chain(cells).collect();
            let geometry = match row.points {
                [point] => json!({"type": "Point", "coordinates": point}),
                points => json!({"type": "LineString", "coordinates": points}),
            };
            json!({"type": "Feature", "properties": properties, "geometry": geometry})
        };
        let mut features = Vec::new();
        for Dataset { kind, columns, rows, .. } in self.features() {
            features.extend(rows.map(|row| feature((kind, &columns, row))));
        }

        let mut collection = json!({"type": "FeatureCollection"});
        if let Some(attribution) = &self.served.problem.instance().attribution {
            collection["attribution"] = json!(attribution);
        }
        if let Some(note) = self.note_on_coordinates() {
            collection["note"] = json!(note);
        }
        collection["result"] = self.totals();
        collection["features"] = features.into();
        json::to_lines(&collection)
    }

    pub fn to_geopackage(&self) -> Result<Vec<u8>> {
        let crs = self.served.problem.instance().crs.as_deref().filter(|_| !self.map.is_schematic);
        geopackage::write(self.features().into_iter().chain([self.result()]).chain(self.further_tables()?), crs)
            .map_err(|error| Error::Internal(format!("the GeoPackage could not be made: {error}")))
    }

    pub fn to_xlsx(&self) -> Result<Vec<u8>> {
        let tables = [self.result()].into_iter().chain(self.features()).chain(self.further_tables()?);
        let roster = Roster::new(&self.wording, self.served.outcome, &self.served.plan.sites);
        summary_sheet::sheet(&self.wording, self.served.outcome, &roster)
            .and_then(|summary| workbook::write(&self.wording, tables, summary))
            .map_err(|error| Error::Internal(format!("the workbook could not be made: {error}")))
    }

    /// The rota, the groups, the zones and their moves, as far as there are any.
    fn further_tables(&self) -> Result<impl Iterator<Item = Dataset<'_>>> {
        let zones = Zoning::of(self.served.problem)
            .map(|zoning| zones::zones(&self.wording, self.served, zoning))
            .transpose()?;
        let outcome = self.served.outcome;
        let reassigned = outcome.baseline.as_ref().and_then(|today| self.moves("reassigned", &today.reassigned));
        let moves = [self.moves("detoured", &outcome.detoured), reassigned];
        Ok([self.rotas(), zones::groups(&self.wording, self.served), zones].into_iter().chain(moves).flatten())
    }

    /// A row for each zone that is sent to one site in place of another. It is none if there are no such zones.
    fn moves<'a>(&'a self, name: &'static str, moves: &'a [Move]) -> Option<Dataset<'a>> {
        let row = |zone: &Move| {
            let (mut cells, name) =
                (json!(zone), |node| self.wording.site_at(node).map(|site| self.wording.name_of(site)));
            (cells["from_name"], cells["to_name"]) = (json!(name(&zone.from)), json!(name(&zone.to)));
            Row { cells, points: &[] }
        };
        (!moves.is_empty()).then(|| Dataset::new(name, "zone", Shape::None, MOVE_COLUMNS, moves.iter().map(row)))
    }

    /// The sites, and then their customers.
    fn features(&self) -> Vec<Dataset<'_>> {
        let instance = self.served.problem.instance();
        let of_sites = || self.columns().chain(["colour"]);
        let mut datasets = vec![Dataset::new("facilities", "facility", Shape::Point, of_sites(), self.open())];
        if self.served.outcome.baseline.is_some() {
            datasets.push(Dataset::new("closed", "closed", Shape::Point, of_sites(), self.closing()));
        }
        let before = BEFORE_COLUMNS.into_iter().filter(|_| self.served.today.is_some());
        datasets.push(if !self.map.has_spots {
            let columns = STREET_COLUMNS.into_iter().chain(instance.has_edge_times().then_some("time"));
            let columns = columns.chain(["name", "facility_name", "trip"]).chain(before);
            let mean_factor = Period::mean_demand(&instance.periods);
            let rows = self.map.lines.iter().map(move |line| self.street(line, mean_factor));
            Dataset::new("catchments", "catchment", Shape::Line, columns, rows)
        } else {
            let rows = self.map.spots.iter().map(|spot| self.place(spot));
            Dataset::new("demand", "demand", Shape::Point, PLACE_COLUMNS.into_iter().chain(before), rows)
        });
        datasets
    }

    /// What belongs to no feature, with a row for each value.
    fn result(&self) -> Dataset<'_> {
        let (instance, wording) = (self.served.problem.instance(), &self.wording);
        let mut result = json!(self.served.outcome);
        if let Some(keys) = result.as_object_mut() {
            keys.retain(|key, _| {
                !["facilities", "statistics", "trace", "by", "assignment", "detoured"].contains(&key.as_str())
            });
        }
        result.get_mut("baseline").and_then(Value::as_object_mut).and_then(|today| today.remove("reassigned"));
        let brief = |plan: &Outcome| {
            let sites: Vec<_> = plan.facilities.iter().map(|facility| &facility.node).collect();
            json!({"status": plan.status, "objective": plan.objective, "lower_bound": plan.lower_bound, "costs": plan.costs, "sites": sites})
        };
        result["alternatives"] = self.served.outcome.alternatives.iter().map(brief).collect();
        (result["period"], result["note"]) = (json!(wording.period), json!(wording.approximation()));
        (result["name"], result["attribution"]) = (json!(instance.name), json!(instance.attribution));
        (result["units"], result["coordinates"]) = (json!(instance.units), json!(self.note_on_coordinates()));
        Dataset::of_values("result", &result, |key| units::unit_at(wording, key))
    }

    /// A row for each site in each period, of the plan and then of its alternatives. It is none without a rota.
    fn rotas(&self) -> Option<Dataset<'_>> {
        let (problem, outcome) = (self.served.problem, self.served.outcome);
        outcome.facilities.first()?.rota.as_ref()?;
        let plans = [outcome].into_iter().chain(&outcome.alternatives).zip(1u32..);
        let facilities =
            plans.flat_map(|(plan, number)| plan.facilities.iter().map(move |facility| (number, facility)));
        let rows = facilities.flat_map(move |(plan, facility)| {
            let periods = problem.instance().periods.iter().zip(&problem.model.calendar.periods).enumerate();
            periods.zip(facility.rota.iter().flatten()).map(move |((at, (given, relative)), servers)| {
                let carried = facility.carried_over.as_ref().and_then(|carried| carried.periods.get(at));
                let cells = json!({
                    "queue_length": carried.map(|figures| figures.queue_length),
                    "queue_wait": carried.map(|figures| figures.queue_wait),
                    "service_level": carried.and_then(|figures| figures.service_level),
                    "plan": plan, "node": facility.node, "name": facility.name, "period": problem.period_name(at),
                    "shift": given.shift, "length": given.length, "servers": servers,
                    "arrival_rate": facility.arrival_rate * relative.demand,
                });
                Row { cells, points: &[] }
            })
        });
        let column =
            |name: &str| if name == "length" { Column { content: Content::Time, ..name.into() } } else { name.into() };
        Some(Dataset::new("rota", "period", Shape::None, ROTA_COLUMNS.map(column), rows))
    }

    fn note_on_coordinates(&self) -> Option<&'static str> {
        (!self.map.is_in_degrees).then_some(if self.map.is_schematic {
            "the coordinates are a computed layout"
        } else {
            "the coordinates are the instance's own, not degrees"
        })
    }

    fn columns(&self) -> impl Iterator<Item = &'static str> + use<> {
        let has_baseline = self.served.outcome.baseline.is_some();
        COLUMNS.into_iter().chain(CHANGE_COLUMNS.into_iter().filter(move |_| has_baseline))
    }

    fn open(&self) -> impl Iterator<Item = Row<'_>> {
        self.served.figures.iter().enumerate().map(|(slot, figures)| {
            let mut cells = record(figures);
            cells["colour"] = json!(self.map.colours[slot]);
            self.at(self.served.problem.model.travel.location(figures.site), cells)
        })
    }

    fn closing(&self) -> impl Iterator<Item = Row<'_>> {
        self.served.closing.iter().map(|&Figures { site, facility, .. }| {
            let cells =
                json!({"node": facility.node, "name": facility.name, "change": "closed", "servers_before": facility.servers});
            self.at(self.served.problem.model.travel.location(site), cells)
        })
    }

    /// A point where the map draws `vertex`. Its cells have only coordinates that the instance gives.
    fn at(&self, vertex: Vertex, mut cells: Value) -> Row<'_> {
        if let Some([x, y]) = self.map.given_position(vertex) {
            (cells["x"], cells["y"]) = (json!(x), json!(y));
        }
        Row { cells, points: std::slice::from_ref(&self.map.positions[vertex]) }
    }

    /// The figures of the whole plan, which belong to no feature.
    fn totals(&self) -> Value {
        let (outcome, wording) = (self.served.outcome, &self.wording);
        let totals = [
            ("status", json!(outcome.status)),
            ("objective", json!(outcome.objective)),
            ("period", json!(wording.period)),
            ("costs", json!(outcome.costs)),
            ("spending", json!(outcome.spending)),
            ("trips", json!(outcome.trips)),
            ("far_demand", json!(outcome.far_demand)),
            ("reason", json!(outcome.reason)),
            ("mends", json!(Some(&outcome.mends).filter(|mends| !mends.is_empty()))),
            ("note", json!(wording.approximation())),
        ];
        let known = totals.into_iter().filter(|(_, value)| !value.is_null());
        known.map(|(key, value)| (key.to_owned(), value)).collect::<Object<_, _>>().into()
    }

    /// The first properties of a part of a catchment.
    fn served_by(&self, slot: Option<usize>) -> Value {
        let facility = slot.map(|slot| &self.served.figures[slot].facility.node);
        let name = slot.map(|slot| self.wording.name_of(self.served.plan.sites[slot]));
        json!({"facility": facility, "facility_name": name, "colour": slot.map(|slot| self.map.colours[slot])})
    }

    /// Adds the site and the mean trip that some customers have today. They are all those of a node, or of a part of a street.
    fn add_today(&self, properties: &mut Value, customers: impl Fn(&Catchments<'_>) -> Option<(usize, f64)>) {
        let Some(today) = &self.served.today else { return };
        let (slot, trip) = customers(today).unzip();
        properties["facility_before"] = json!(slot.map(|slot| self.served.problem.site_id(today.sites[slot])));
        properties["trip_before"] = json!(trip);
    }

    fn street<'a>(&self, Line { edge, start, share, slot, points }: &'a Line, mean_factor: f64) -> Row<'a> {
        let (link, part) = (&self.served.problem.model.travel.links()[*edge], [*start, start + share]);
        let (edge, mut properties) = (&self.served.problem.instance().edges[*edge], self.served_by(*slot));
        (properties["name"], properties["trip"]) =
            (json!(edge.name), json!(self.served.plan.of_part(link, part).map(|it| it.1)));
        self.add_today(&mut properties, |today| today.of_part(link, part));
        (properties["from"], properties["to"]) = (json!(edge.from), json!(edge.to));
        (properties["length"], properties["demand"]) =
            (json!(edge.length * share), json!(mean_factor * edge.demand * share));
        if let Some(time) = edge.time {
            properties["time"] = json!(time * share);
        }
        Row { cells: properties, points }
    }

    fn place(&self, &Spot { vertex, rate, slot, is_far, .. }: &Spot) -> Row<'_> {
        let problem = self.served.problem;
        let mut properties = self.served_by(slot);
        (properties["node"], properties["demand"]) = (json!(problem.ids[vertex]), json!(rate));
        properties["trip"] = json!(self.served.plan.at(vertex).trip());
        self.add_today(&mut properties, |today| today.slot(vertex).zip(today.at(vertex).trip()));
        properties["far"] = json!(problem.instance().max_trip.and(slot).map(|_| is_far));
        self.at(vertex, properties)
    }
}

fn record(Figures { facility, queue, mean_trip, trips, far_demand, fate, .. }: &Figures<'_>) -> Value {
    let (change, servers_before) = match *fate {
        None => (None, None),
        Some(Fate::Opened) => (Some("opened"), None),
        Some(Fate::Restaffed(servers)) => (Some("restaffed"), Some(servers)),
        Some(Fate::Kept(servers)) => (Some("kept"), servers),
        Some(Fate::Closed(servers)) => (Some("closed"), servers),
    };
    let queue = queue.as_ref();
    json!({
        "node": facility.node,
        "name": facility.name,
        "servers": facility.servers,
        "arrival_rate": facility.arrival_rate,
        "utilization": facility.utilization,
        "wait": facility.wait,
        "chance_of_waiting": queue.map(|queue| queue.chance_of_waiting),
        "queue_wait": queue.map(|queue| queue.mean_wait),
        "queue_wait_95": queue.map(|queue| queue.wait_95),
        "mean_trip": mean_trip,
        "longest_trip": trips.map(|trips| trips.longest),
        "median_trip": trips.map(|trips| trips.median),
        "trip_90": trips.map(|trips| trips.p90),
        "far_demand": far_demand,
        "service_level": facility.service_level,
        "cost": facility.cost,
        "change": change,
        "servers_before": servers_before,
    })
}
