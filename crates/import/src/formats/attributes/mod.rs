//! What a table of edges or lines says about each link, whichever format it came from.

mod access;
pub(super) mod driving;
mod figures;
pub(super) mod geometry;
mod maxspeed;
mod oneway;
mod table;
mod tagging;
pub(super) mod tags;

use driving::Driving;
use figures::Pairs;
use queueloc_core::error::Result;
use queueloc_core::files::sheet::simplified;
use queueloc_core::message::{Setting, message};
use queueloc_core::words::{count, number, quoted};
pub(super) use table::Table;
use tagging::Tagging;
pub(super) use tagging::has_osm_classes;

use super::columns::{self, Names};
use crate::Columns;
use crate::direction::{self, Passage, Way};
use crate::draft::{Draft, Link, Notes, OSM_ATTRIBUTION};
use crate::kept_columns;
use crate::layer::Layer;
use crate::lengths::timing::Timing;
use crate::space::{Point, Space, is_on_earth};
use crate::trips::Measure;
use crate::units::is_name_of_time;
use crate::{LengthUnit, Profile, checks};

/// Sets the length, demand, name and frontage of `links`, one for each row, and returns how each may be travelled.
pub(super) fn describe(
    links: &mut [Link],
    table: &Table<'_>,
    draft: &mut Draft,
    notes: &mut Notes,
) -> Result<Vec<Passage>> {
    let Table { sheet, options, .. } = *table;
    set_lengths(links, table, draft, notes)?;
    // The nodes may have the demand instead.
    let demand = Names::new(&options.columns).demand;
    if let Some(column) = if draft.has_demand { demand.column(sheet) } else { demand.column_if_named(sheet) }? {
        draft.has_demand = true;
        notes.account.used(sheet, column, "demand");
        links.iter_mut().zip(columns::amounts(sheet, column, notes)?).for_each(|(link, demand)| link.demand = demand);
    }
    set_names(links, table, notes);
    if sheet.header.iter().any(|name| ["osmid", "osmwayid"].iter().any(|mark| simplified(name).ends_with(mark))) {
        draft.attribution = Some(OSM_ATTRIBUTION.into());
    }
    let tagging = Tagging::of(sheet);
    tagging.account(options.road_speeds.is_some(), notes);
    for (row, link) in links.iter_mut().enumerate() {
        link.lacks_frontage = tagging.with(row, None, |tags| tagging.lacks_frontage(row, tags));
    }
    let mut ways = access::ways(table, &tagging, draft, notes)?;
    let speeds = speeds(table, &tagging, &mut ways, notes)?;
    report_closed(links, &ways, notes);
    let passages: Vec<Passage> =
        ways.into_iter().zip(speeds).map(|(way, speeds)| Passage::new(way, speeds, options)).collect();
    direction::report_uneven(passages.iter().filter(|passage| passage.is_uneven()).count(), notes);
    Ok(passages)
}

/// The links that the rows of a table become.
pub(super) fn travelled(links: Vec<Link>, passages: Vec<Passage>) -> Vec<Link> {
    links.into_iter().zip(passages).flat_map(|(link, passage)| passage.links(link)).collect()
}

fn set_lengths(links: &mut [Link], table: &Table<'_>, draft: &mut Draft, notes: &mut Notes) -> Result<()> {
    let sheet = table.sheet;
    let Some(column) = figures::length_column(table)? else { return Ok(()) };
    let name = &sheet.header[column];
    notes.account.used(sheet, column, "lengths");
    if ["weight", "cost"].contains(&simplified(name).as_str()) {
        notes.remark(format!("lengths are from {}", quoted(name)));
    } else if is_name_of_time(name) && table.options.length_unit.is_some() {
        notes.warn(message![
            quoted(name),
            " was read as lengths; if it holds times, name it with ",
            Setting::TimeColumn
        ]);
    }
    if columns::unit_in(name).is_none() && !is_name_of_time(name) {
        Measure::Length(table.options.length_unit).warn_unless_that_of(name, notes);
    }
    draft.unit = columns::unit_in(name).or(draft.unit.filter(|_| !is_name_of_time(name)));
    let lengths = figures::lengths(sheet, column, notes)?;
    links.iter_mut().zip(lengths).for_each(|(link, length)| link.length = length.unwrap_or(f64::NAN));
    Ok(())
}

fn set_names(links: &mut [Link], table: &Table<'_>, notes: &mut Notes) {
    let sheet = table.sheet;
    let Ok(Some(column)) = sheet.column(&["name", "streetname", "street", "trail"]) else { return };
    // Where one column has "Main" and another "Main St", the fuller one tells the streets apart.
    let is_fuller = |&other: &usize| {
        let rows = checks::sample(sheet.len()).map(|row| [column, other].map(|column| sheet.cell(row, column)));
        let (fuller, named) =
            rows.filter(|[name, _]| !name.is_empty()).fold((0, 0), |(fuller, named), [name, full]| {
                (fuller + usize::from(full.len() > name.len() && full.contains(name)), named + 1)
            });
        2 * fuller > named
    };
    let mut others = ["street", "fullname", "label"].into_iter().filter_map(|name| sheet.column(&[name]).ok()?);
    let column = others.find(is_fuller).unwrap_or(column);
    notes.account.used(sheet, column, "street names");
    for (row, link) in links.iter_mut().enumerate() {
        // OSMnx writes a list where a street has several names, as Python or as JSON.
        let cell = sheet.cell(row, column);
        let first = ['\'', '"'].into_iter().find_map(|quote| {
            let list = cell.strip_prefix('[')?.strip_prefix(quote)?.strip_suffix(']')?;
            Some(list.split(&format!("{quote},")).next()?.trim_end_matches(quote))
        });
        link.name = Some(first.unwrap_or(cell)).filter(|name| !name.is_empty()).map(Into::into);
    }
}

/// Makes a zone of each row, if the table gives the demand or its columns were asked for. Its other columns must have been read.
pub(super) fn keep_columns(links: &mut [Link], table: &Table<'_>, notes: &mut Notes) -> Result<()> {
    let Table { sheet, options, .. } = *table;
    let is_asked_for = options.keep_columns.is_some() || notes.account.used_for(sheet, "demand").is_some();
    if is_asked_for && options.demand_points.is_none() {
        notes.zones = kept_columns::zones(sheet, false, options, notes)?;
        let rows = links.iter_mut().enumerate().filter(|_| notes.zones.is_some());
        rows.for_each(|(row, link)| link.demand_rows.add(row, 1.0));
    }
    Ok(())
}

/// Warns of columns that nothing has used, and that look like travel times. `courses` gives a row's points.
pub(super) fn check_unused(
    links: &[Link],
    table: &Table<'_>,
    courses: impl Fn(usize) -> Vec<Point>,
    draft: &Draft,
    notes: &mut Notes,
) {
    let options = table.options;
    if options.speed.is_some()
        || options.profile == Some(Profile::Walk)
        || !matches!(Timing::of(options), Ok(Timing::OneSpeed))
    {
        return;
    }
    let metres = |row: usize| match links[row].length {
        given if given >= 0.0 => given * options.length_unit.or(draft.unit).map_or(1.0, LengthUnit::metres),
        _ => {
            let course = courses(row);
            let space = if course.iter().all(|&point| is_on_earth(point)) { Space::Degrees } else { Space::Planar };
            space.length(&course)
        }
    };
    checks::unused::check_street_times(table.sheet, metres, notes);
}

/// Each row's speeds, along it and against it. A negative time closes that direction in `ways`.
fn speeds(table: &Table<'_>, tagging: &Tagging<'_>, ways: &mut [Way], notes: &mut Notes) -> Result<Pairs> {
    let Table { sheet, options, .. } = *table;
    let given = match Timing::of(options)? {
        Timing::OneSpeed => return Ok(vec![[None; 2]; sheet.len()]),
        Timing::Speeds => figures::speeds(table, notes)?,
        Timing::Times(name, setting) => {
            let (speeds, open) = figures::times(table, name, setting, notes)?;
            ways.iter_mut().zip(open).for_each(|(way, open)| *way = way.and(open));
            Some(speeds)
        }
    };
    let is_given = given.is_some();
    let mut speeds = given.unwrap_or_else(|| vec![[None; 2]; sheet.len()]);
    let lacking: Vec<usize> =
        (0..sheet.len()).filter(|&row| ways[row] != Way::Closed && speeds[row] == [None; 2]).collect();
    if let Some(road_speeds) = &options.road_speeds {
        notes.account.heed_if(Setting::RoadSpeeds, !lacking.is_empty());
        let (mut driving, is_reversed) = (Driving::new(road_speeds), access::reversals(sheet));
        for row in lacking {
            speeds[row] = tagging.with(row, None, |tags| driving.speeds(tags, tagging.class(row, tags)));
            speeds[row].rotate_left(usize::from(is_reversed(row)));
        }
        driving.report(!is_given, notes)?;
        if let Some(column) = tagging::column_among(sheet, "maxspeed").filter(|_| !tagging.is_osm && !is_given) {
            let in_miles = Setting::SpeedColumn.with_text(format!("{}:mph", sheet.header[column]));
            notes.warn(message!["speed limits without a unit were read as km/h; if they are not, give ", in_miles]);
        }
    } else if let Some(&first) = lacking.first() {
        let (rows, first) = (count(lacking.len(), "row"), sheet.place(first));
        notes.warn(message![
            format!("{rows} without a speed or a time, the first at {first}, went at "),
            Setting::Speed
        ]);
    }
    Ok(speeds)
}

fn report_closed(links: &[Link], ways: &[Way], notes: &mut Notes) {
    let closed: Vec<&Link> =
        links.iter().zip(ways).filter(|(_, way)| **way == Way::Closed).map(|pair| pair.0).collect();
    let Some(first) = closed.first() else { return };
    let loss = format!(
        "left out as closed, or not meant for this traffic: {} of {}, the first at {}",
        closed.len(),
        count(links.len(), "row"),
        first.place
    );
    match closed.iter().map(|link| link.demand).sum::<f64>() {
        demand if demand > 0.0 => notes.warn(format!("{loss}, with a demand of {}", number(demand))),
        _ => notes.remark(loss),
    }
}

/// Adds junctions from a layer of nodes, whose rows have the ids that `id` gives.
pub(super) fn add_nodes<'a>(
    draft: &mut Draft,
    layer: &Layer,
    id: impl Fn(usize) -> Result<&'a str>,
    named: &Columns,
    notes: &mut Notes,
) -> Result<()> {
    let sheet = &layer.sheet;
    let (positions, crs) = geometry::positions(layer, named, notes)?;
    draft.crs = crs.or(draft.crs.take());
    let column = Names::new(named).demand.column(sheet)?;
    column.into_iter().for_each(|column| notes.account.used(sheet, column, "demand"));
    let demand = column.map(|column| columns::amounts(sheet, column, notes)).transpose()?;
    draft.has_demand |= demand.is_some();
    for (row, position) in positions.into_iter().enumerate() {
        let id = id(row)?;
        if draft.find(id).is_some() {
            return Err(sheet.fault(row, None, format!("node {} appears twice", quoted(id)), "list it once"));
        }
        let junction = draft.junction(id);
        draft.junctions[junction].position = position;
        draft.junctions[junction].demand = demand.as_ref().map_or(0.0, |demand| demand[row]);
    }
    Ok(())
}
