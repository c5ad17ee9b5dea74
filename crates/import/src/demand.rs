//! Where the customers are: in the file, at points, in polygons or a grid, or spread by length.

use std::path::Path;

use geo::{Geometry, Polygon};
use queueloc_core::error::{Error, Result};
use queueloc_core::files::sheet::{Sheet, simplified};
use queueloc_core::message::{Setting, message};
use queueloc_core::question::Period;
use queueloc_core::words::{number, quoted};

use super::ImportOptions;
use super::columns::{self, Names};
use super::connectivity::Dropped;
use super::draft::{Draft, Link, Notes};
use super::geotiff::Grid;
use super::layer::Role;
use super::place_file::PlaceFile;
use super::placing::{self, Frame, Ground, Placer, Row, Wording};
use super::space::{Projection, Space, is_on_earth, is_planar};
use crate::checks::figures::Top;
use crate::input::{Container, Input};
use crate::kept_columns;
use crate::{checks, site_costs};

/// Parts of the names of columns that count people, and not their visits.
const PEOPLE: [&str; 7] = ["pop", "people", "resident", "inhabitant", "person", "household", "einwohner"];

pub(super) fn settle(draft: &mut Draft, dropped: &Dropped, options: &ImportOptions, notes: &mut Notes) -> Result<()> {
    if let Some(path) = &options.demand_points {
        from_file(path, Ground { draft, dropped, options }, notes).map_err(|error| error.in_file(path))?;
    } else if !draft.has_demand {
        if options.total_demand.is_none() {
            return Err(Error::typed(
                "",
                "the file has no demand",
                message![
                    "give ",
                    Setting::TotalDemand,
                    " to spread by length, or ",
                    Setting::DemandColumn,
                    ", ",
                    Setting::DemandPoints,
                    " or ",
                    Setting::Trips
                ],
            ));
        }
        // With road speeds, a street that is quicker one way has a second link, beside which nobody lives.
        let is_lived_on = |link: &&mut Link| !(link.lacks_frontage && link.speed.is_some());
        draft.links.iter_mut().filter(is_lived_on).for_each(|link| link.demand = link.length);
    }
    let found = draft.total_demand();
    if !(found > 0.0 && found.is_finite()) {
        let fault = format!("the demand adds up to {}", number(found));
        return Err(match &options.demand_points {
            Some(path) => Error::input("", fault, "check its numbers").in_file(path),
            None => Error::input("", fault, "check the demand, or the lengths that it is spread by"),
        });
    }
    if let Some(total) = options.total_demand {
        let rates = draft
            .links
            .iter_mut()
            .map(|link| &mut link.demand)
            .chain(draft.junctions.iter_mut().map(|junction| &mut junction.demand));
        rates.for_each(|rate| *rate *= total / found);
        notes.remark(if draft.has_demand {
            format!("the demand given, {} in all, was scaled to the total", number(found))
        } else {
            "demand is spread by length".into()
        });
    }
    Ok(())
}

fn from_file(path: &Path, ground: Ground<'_>, notes: &mut Notes) -> Result<()> {
    if std::mem::replace(&mut ground.draft.has_demand, true) {
        notes.warn("the network's own demand was replaced by the points");
    }
    ground.draft.links.iter_mut().for_each(|link| (link.demand, link.demand_rows) = Default::default());
    ground.draft.junctions.iter_mut().for_each(|junction| junction.demand = 0.0);
    let input = Input::open(path, ground.options)?;
    if input.container() == Container::Tiff {
        return from_grid(&input, ground, notes);
    }
    let file = PlaceFile::read(&input, Role::Demand, ground.options, notes)?;
    let weights = weights(&file.sheet, ground.options, notes)?;
    notes.zones = kept_columns::zones(&file.sheet, false, ground.options, notes)?;
    if notes.zones.is_none() && ground.options.needs_trips_of_zones() {
        notes.zones = Some(kept_columns::ids_alone(&file.sheet, ground.options, notes));
    }
    placing::place(&file, Some(&weights), ground, notes).map(drop)
}

/// Each cell is a polygon.
fn from_grid(input: &Input<'_>, ground: Ground<'_>, notes: &mut Notes) -> Result<()> {
    let (path, options) = (input.path, ground.options);
    if options.columns.weight.is_some() {
        return Err(Error::typed(Setting::WeightColumn, "a grid has no columns", "leave it out"));
    }
    if options.needs_trips_of_zones() {
        let setting = if options.trip_matrix { Setting::TripMatrix } else { Setting::Assignment };
        return Err(Error::typed(setting, "the cells of a grid are no zones", "give the demand as polygons or points"));
    }
    let grid = Grid::read(input, options, notes)?;
    if let Some(crs) = grid.crs.as_deref().filter(|crs| !is_planar(crs) && ground.draft.space == Space::Degrees) {
        let warning = Projection::given_by(Setting::DemandCrs, crs)?.warning(Some(grid.middle()), Setting::DemandCrs);
        notes.warnings.extend(warning.map(|warning| message![format!("{}: ", path.display()), warning]));
    }
    let frame = Frame { crs: grid.crs.as_deref(), fits_degrees: is_on_earth(grid.middle()), is_a_grid: true };
    let wording = Wording { path, noun: "cell", place: &|cell| grid.place(cell) };
    let mut placer = Placer::new(ground, wording, Role::Demand, Some(frame), notes)?;
    let mut top = Top::default();
    grid.for_each(|number, people| {
        top = top.with(people);
        let shape = Geometry::Polygon(Polygon::new(grid.corners(number).to_vec().into(), Vec::new()));
        placer.add(Row { number, demand: Some(people), name: None, node: None, shape: Some(&shape) });
    })?;
    if let Some(doubt) = top.doubt("cell") {
        notes.warn(format!(
            "{}: {doubt}; if it is one, say so in the file, as gdal_edit -a_nodata does",
            path.display()
        ));
    }
    warn_of_people(path, "the grid", options, notes);
    placer.finish(notes).map(drop)
}

/// The demand of each row of a file of demand.
pub(super) fn weights(sheet: &Sheet, options: &ImportOptions, notes: &mut Notes) -> Result<Vec<f64>> {
    let Some(column) = Names::new(&options.columns).weight.column_if_named(sheet)? else {
        let fault = format!("{}: no column of weights was found, so each point counts 1", sheet.path().display());
        notes.warn(message![fault, "; name one with ", Setting::WeightColumn]);
        return Ok(vec![1.0; sheet.len()]);
    };
    notes.account.used(sheet, column, "demand");
    let name = &sheet.header[column];
    if PEOPLE.iter().any(|word| simplified(name).contains(word)) {
        warn_of_people(sheet.path(), &quoted(name), options, notes);
    } else if let Some(period) =
        site_costs::split(name).1.filter(|&period| period != Period::Hour && is_scale_at_stake(options))
    {
        let fault = format!(
            "{}: {} is per {}, but was read as customers per hour; ",
            sheet.path().display(),
            quoted(name),
            period.name()
        );
        notes.warn(message![fault, "give the customers per hour in all with ", Setting::TotalDemand]);
    }
    let weights = columns::amounts(sheet, column, notes)?;
    if options.columns.weight.is_none() {
        checks::unused::check_weights(sheet, column, &weights, notes);
    }
    Ok(weights)
}

/// Without queues or costs, the scale of the demand changes no plan.
fn is_scale_at_stake(options: &ImportOptions) -> bool {
    options.total_demand.is_none() && (options.service_rate.is_some() || options.asks_about_costs())
}

fn warn_of_people(path: &Path, source: &str, options: &ImportOptions, notes: &mut Notes) {
    if is_scale_at_stake(options) {
        notes.warn(message![
            format!("{}: each person in {source} was taken as one customer in every hour; ", path.display()),
            "give the customers per hour in all with ",
            Setting::TotalDemand
        ]);
    }
}
