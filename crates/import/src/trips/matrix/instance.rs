//! From a table of trips, and the files of demand and of sites beside it, to an instance.

use std::collections::{HashMap, HashSet};

use queueloc_core::error::{Error, Result};
use queueloc_core::message::{Setting, message};
use queueloc_core::problem::{Candidate, DEGREES, Instance, Matrix, Node};
use queueloc_core::updated;
use queueloc_core::words::{count, number, quoted, some_of};

use super::join::{self, Join};
use super::table::{Side, Table};
use super::{cells, wide};
use crate::checks;
use crate::draft::Notes;
use crate::kept_columns;
use crate::layer::Role;
use crate::space::Point;
use crate::trips::measure::Measure;
use crate::trips::point_file::{self, PointFile, node};
use crate::{ImportOptions, candidates};

/// An origin that is kept, with its row in the table.
type Origin = (usize, Node);

/// A site that is kept.
struct Site {
    column: usize,
    position: Option<Point>,
    candidate: Candidate,
}

pub(super) fn of(mut table: Table, options: &ImportOptions, notes: &mut Notes) -> Result<Instance> {
    let doubtful = cells::clear_sentinels(&mut table, notes);
    warn_of_odd_columns(&table, doubtful, options, notes);
    let mut open = |path, role, side: &Side| PointFile::open(path, role, &side.title, options, notes);
    let mut of_demand =
        options.demand_points.as_deref().map(|path| open(path, Role::Demand, &table.origins)).transpose()?;
    let mut of_sites = options.file_of_sites().map(|path| open(path, Role::Sites, &table.sites)).transpose()?;
    let has_positions = of_demand.iter().chain(&of_sites).any(|file| file.positions.iter().any(Option::is_some));
    let is_in_degrees = point_file::settle_positions(of_demand.iter_mut().chain(&mut of_sites), options, notes)?
        || !has_positions && !table.origins.snapped.is_empty();
    of_demand.iter().chain(&of_sites).for_each(|file| file.warn_of_strays(notes));
    let mut join =
        |file, side, other| join::of(file, side, other, is_in_degrees, options, notes).map(|join| (file, join));
    let demand_join = of_demand.as_ref().map(|file| join(file, &table.origins, &table.sites)).transpose()?;
    let sites_join = of_sites.as_ref().map(|file| join(file, &table.sites, &table.origins)).transpose()?;
    let mut origins = match &demand_join {
        Some((file, join)) => origins_in(file, join, &table.origins, options, notes)?,
        None => own_origins(&table, of_sites.is_none(), options, notes),
    };
    let mut sites = match sites_join {
        Some((file, join)) => sites_in(file, &join, &table.sites, options, notes)?,
        None => own_sites(&table.sites),
    };
    if is_in_degrees {
        place_where_snapped(&table, &mut origins, &mut sites);
    }

    let rows = origins
        .iter()
        .map(|&(row, _)| picked(std::mem::take(&mut table.rows[row]), &sites, |trip| table.measure.converted(trip)));
    let distances: Vec<Vec<f64>> = rows.collect();
    let mut nodes: Vec<Node> = origins.into_iter().map(|(_, node)| node).collect();
    point_file::scale_demand(&mut nodes, options, notes)?;
    warn_of_gaps(&distances, &nodes, &sites, notes);
    add_sites(&mut nodes, &sites, &distances, notes);
    // Origins are in the order of the file's rows, or without one, of the table's.
    let mut ids = nodes.iter().map(|node| node.id.clone());
    notes.rows.demand = match &demand_join {
        Some((_, join)) => join.places.iter().map(|place| place.and_then(|_| ids.next())).collect(),
        None => ids.take(distances.len()).map(Some).collect(),
    };
    let matrix = Matrix::new(nodes[..distances.len()].iter().map(|node| node.id.clone()), distances);
    let candidates = sites.into_iter().map(|site| site.candidate).collect();
    let instance = updated!(Instance {
        nodes,
        matrix: Some(matrix),
        crs: is_in_degrees.then(|| DEGREES.into()),
        ..Instance::new(options.required_facilities()?, Vec::new(), candidates)
    });
    if table.is_abstract {
        return Ok(instance);
    }
    let ways_to_tell = match table.measure {
        Measure::Unknown => message![Setting::TimeUnit, " or ", Setting::LengthUnit],
        _ => Setting::LengthUnit.into(),
    };
    table.measure.put_on(instance, ways_to_tell, options, notes)
}

/// Where the file had a column for each site or origin, one of them may be something else, such as a number of people.
/// Trips that equal the `doubtful` one may be codes, and so show nothing.
fn warn_of_odd_columns(table: &Table, doubtful: Option<f64>, options: &ImportOptions, notes: &mut Notes) {
    // A file of sites, or of demand, has to agree with the columns, and so vouches for them.
    let is_vouched_for =
        if options.transpose { options.demand_points.is_some() } else { options.file_of_sites().is_some() };
    let (rows, columns, noun) = match options.transpose {
        true => (&table.sites, &table.origins, "an origin"),
        false => (&table.origins, &table.sites, "a site"),
    };
    if is_vouched_for || !columns.is_a_header {
        return;
    }
    let trip = |row: usize, column: usize| {
        let trip = if options.transpose { table.rows[column][row] } else { table.rows[row][column] };
        if Some(trip) == doubtful { f64::INFINITY } else { trip }
    };
    let odd = checks::trips::odd_columns(rows.ids.len(), columns.ids.len(), trip);
    let described = columns.ids.iter().position(|id| wide::describes_a_row(id)).filter(|_| odd.is_empty());
    let described = described.map(|column| (column, "it is named as a figure about each row"));
    for (column, reason) in odd.into_iter().chain(described) {
        let cell = || checks::trips::odd_cell(rows.ids.len(), columns.ids.len(), column, trip);
        if let Some(row) = described.is_none().then(cell).flatten() {
            let [row, column, trip] = [quoted(&rows.ids[row]), quoted(&columns.ids[column]), number(trip(row, column))];
            notes.warn(format!(
                "the trip of {trip} between {row} and {column} is out of all proportion to the others; check that cell"
            ));
            continue;
        }
        notes.warn(message![
            format!(
                "the column {} was taken for {noun}, but does not behave like trips: {reason}; ",
                quoted(&columns.ids[column])
            ),
            "if it is the demand, name it with ",
            Setting::DemandColumn,
            ", and if it is anything else, remove it"
        ]);
    }
}

/// The trips of one row to the sites that are kept, in the row's own memory.
fn picked(mut row: Vec<f64>, sites: &[Site], convert: impl Fn(f64) -> f64) -> Vec<f64> {
    let kept: Vec<f64> = sites.iter().map(|site| convert(row[site.column])).collect();
    row.clone_from(&kept);
    row.shrink_to_fit();
    row
}

fn own_origins(table: &Table, is_alone: bool, options: &ImportOptions, notes: &mut Notes) -> Vec<Origin> {
    let (origins, sites) = (table.origins.ids.len(), table.sites.ids.len());
    if table.demand.is_none() {
        notes.warn(message![
            "no demand is given, so all origins count alike; give it with ",
            Setting::DemandPoints,
            " or ",
            Setting::DemandColumn
        ]);
        if is_alone && sites > origins && !options.transpose {
            let sizes = format!("the table has {} and {}", count(origins, "origin"), count(sites, "site"));
            notes.warn(message![sizes, "; if it is the other way round, give ", Setting::Transpose.on()]);
        }
    }
    let demand = |row: usize| table.demand.as_ref().map_or(1.0, |demand| demand[row]);
    table.origins.ids.iter().enumerate().map(|(row, id)| (row, node(id, None, demand(row)))).collect()
}

fn own_sites(side: &Side) -> Vec<Site> {
    let site = |(column, id): (usize, &String)| Site { column, position: None, candidate: Candidate::new(id.as_str()) };
    side.ids.iter().enumerate().map(site).collect()
}

fn origins_in(
    file: &PointFile,
    join: &Join,
    side: &Side,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Vec<Origin>> {
    let weights = file.weights(options, notes)?;
    let lost: Vec<usize> = (0..weights.len()).filter(|&row| join.places[row].is_none() && weights[row] > 0.0).collect();
    let demand = number(lost.iter().map(|&row| weights[row]).sum());
    let fault = format!("the table has no trips from {}, with a demand of {demand}", count(lost.len(), "place"));
    leave_out(file, fault, lost.iter().map(|&row| join.ids[row].as_str()).collect(), &side.ids, options, notes)?;
    let unlisted = unlisted(join, side);
    let fault = format!("it has no demand for {} of the table", count(unlisted.len(), "origin"));
    leave_out(file, fault, unlisted, &join.ids, options, notes)?;
    notes.zones = kept_columns::zones(&file.sheet, true, options, notes)?;
    let origin = |row: usize| Some((join.places[row]?, file.home(row, &join.ids[row], weights[row], notes)));
    Ok((0..weights.len()).filter_map(origin).collect())
}

/// In the order of the file, which decides ties.
fn sites_in(
    file: &PointFile,
    join: &Join,
    side: &Side,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Vec<Site>> {
    let lost: Vec<&str> =
        join.ids.iter().zip(&join.places).filter(|(_, place)| place.is_none()).map(|(id, _)| id.as_str()).collect();
    leave_out(
        file,
        format!("the table has no trips to {}", count(lost.len(), "site")),
        lost,
        &side.ids,
        options,
        notes,
    )?;
    let unlisted = unlisted(join, side);
    if !unlisted.is_empty() {
        let (path, number) = (file.sheet.path().display(), unlisted.len());
        notes.warn(format!("{path} lacks {number} of the table's sites, which cannot open: {}", some_of(unlisted)));
    }
    let mut sites = Vec::new();
    for (row, candidate) in candidates::described(&file.sheet, &join.ids, options, notes)?.into_iter().enumerate() {
        notes.rows.sites.push(join.places[row].map(|_| candidate.node.clone()));
        match join.places[row] {
            Some(column) => sites.push(Site { column, position: file.positions[row], candidate }),
            None if candidate.required => {
                return Err(file.sheet.fault(row, None, "a required site has no trips", "add them"));
            }
            None => {}
        }
    }
    Ok(sites)
}

/// The table's ids that the file lacks.
fn unlisted<'a>(join: &Join, side: &'a Side) -> Vec<&'a str> {
    let listed: HashSet<usize> = join.places.iter().flatten().copied().collect();
    side.ids.iter().enumerate().filter(|(place, _)| !listed.contains(place)).map(|(_, id)| id.as_str()).collect()
}

/// Tells of `ids` that are not among the `known`, which is an error unless the options allow it.
fn leave_out(
    file: &PointFile,
    fault: String,
    ids: Vec<&str>,
    known: &[String],
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<()> {
    let Some(&first) = ids.first() else { return Ok(()) };
    let (path, fault) = (file.sheet.path(), format!("{fault}: {}", some_of(ids)));
    if options.skip_unplaced {
        notes.account.heed(Setting::SkipUnplaced);
        notes.warn(format!("{}: {fault}; they were left out", path.display()));
        return Ok(());
    }
    let mend = join::mend_for(first, known.iter().map(String::as_str));
    Err(Error::typed("", fault, message![mend, "; or leave them out with ", Setting::SkipUnplaced.on()]).in_file(path))
}

/// A place that no file gives a position is where the router put it.
fn place_where_snapped(table: &Table, origins: &mut [Origin], sites: &mut [Site]) {
    for (row, origin) in origins.iter_mut().filter(|(_, origin)| origin.x.is_none()) {
        (origin.x, origin.y) = table.origins.snapped_at(*row).map(|[x, y]| (x, y)).unzip();
    }
    for site in sites {
        site.position = site.position.or(table.sites.snapped_at(site.column));
    }
}

fn warn_of_gaps(distances: &[Vec<f64>], origins: &[Node], sites: &[Site], notes: &mut Notes) {
    let cells_of = |row: &[f64], value: f64| row.iter().filter(|&&trip| trip == value).count();
    let gaps: usize = distances.iter().map(|row| cells_of(row, f64::INFINITY)).sum();
    if gaps > 0 {
        let pairs = distances.len() * sites.len();
        notes
            .warn(format!("there is no trip for {gaps} of the {pairs} pairs, so those origins cannot use those sites"));
    }
    let column_of: HashMap<_, _> = sites.iter().map(|site| &site.candidate.node).zip(0usize..).collect();
    let rows = || origins.iter().zip(distances);
    if let Some((origin, _)) =
        rows().find(|(origin, row)| column_of.get(&origin.id).is_some_and(|&own| row[own].is_infinite()))
    {
        notes.warn(format!(
            "{} has no trip to the site of the same id; if they are one place, add a trip of 0",
            quoted(origin.id.as_str())
        ));
    } else if sites.len() > 2
        && distances.len() == sites.len()
        && (0..sites.len()).all(|at| distances[at][at].is_infinite())
    {
        notes.warn(
            "the table is square and its diagonal has no trips; if its origins are its sites, write 0 in those cells",
        );
    }
    if let Some((origin, _)) = rows().find(|(_, row)| cells_of(row, 0.0) > 1) {
        notes.warn(format!(
            "{} has trips of 0 to several sites; if 0 means that there is no trip, leave such cells empty",
            quoted(origin.id.as_str())
        ));
    }
}

/// Gives the sites' positions to `nodes`, which are the origins.
///
/// Routers often number origins and sites alike. If an id stands for two places, the origins are renamed.
fn add_sites(nodes: &mut Vec<Node>, sites: &[Site], distances: &[Vec<f64>], notes: &mut Notes) {
    let row_of: HashMap<_, _> = nodes.iter().map(|node| node.id.clone()).zip(0usize..).collect();
    let mut twins: Vec<Option<usize>> = sites.iter().map(|site| row_of.get(&site.candidate.node).copied()).collect();
    let is_elsewhere = |column: usize, row: usize| match (nodes[row].x.zip(nodes[row].y), sites[column].position) {
        (None, None) => false,
        (Some((x, y)), Some([site_x, site_y])) => (x - site_x).hypot(y - site_y) > 1e-5,
        _ => distances[row][column].is_finite() && distances[row].iter().any(|&trip| trip < distances[row][column]),
    };
    if twins.iter().enumerate().any(|(column, twin)| twin.is_some_and(|row| is_elsewhere(column, row))) {
        let taken: HashSet<&str> = sites.iter().map(|site| site.candidate.node.as_str()).collect();
        let mut prefix = "origin-".to_owned();
        while nodes.iter().any(|node| taken.contains(format!("{prefix}{}", node.id).as_str())) {
            prefix.push('-');
        }
        nodes.iter_mut().for_each(|node| node.id = format!("{prefix}{}", node.id).into());
        notes.remark(format!(
            "origins and sites share ids but not places, so the origins' ids now start with \"{prefix}\""
        ));
        twins.fill(None);
    }
    for (site, twin) in sites.iter().zip(twins).filter(|(site, _)| site.position.is_some()) {
        let id = site.candidate.node.as_str();
        match twin {
            Some(row) => (nodes[row].x, nodes[row].y) = site.position.map(|[x, y]| (x, y)).unzip(),
            None => nodes.push(node(id, site.position, 0.0)),
        }
    }
}
