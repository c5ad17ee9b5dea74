//! Points of demand, with trips along straight lines.

use std::collections::HashMap;

use queueloc_core::error::{Error, Result};
use queueloc_core::message::{Setting, message};
use queueloc_core::problem::validation::MAX_CANDIDATES;
use queueloc_core::problem::{Candidate, DEGREES, Instance, METRES_PER_DEGREE, Node, Straight};
use queueloc_core::updated;
use queueloc_core::words::{count, number};

use super::measure::Measure;
use super::point_file::{self, PointFile, node, numbered};
use crate::columns;
use crate::draft::Notes;
use crate::input::Input;
use crate::kept_columns;
use crate::layer::Role;
use crate::options::Kind;
use crate::space::Point;
use crate::unplaced::Unplaced;
use crate::{Candidates, ImportOptions, LengthUnit, candidates};

pub(super) fn read(input: &Input<'_>, options: &ImportOptions, notes: &mut Notes) -> Result<Instance> {
    options.check_apply_to(Kind::Points)?;
    let mut points = PointFile::read(input, Role::Trips, "", options, notes)?;
    let mut sites =
        options.file_of_sites().map(|path| PointFile::open(path, Role::Sites, "", options, notes)).transpose()?;

    let is_in_degrees = point_file::settle_positions([&mut points].into_iter().chain(&mut sites), options, notes)?;
    if is_in_degrees && options.length_unit.is_some() {
        let mend = message!["leave it out, or give ", Setting::Crs.with_text("planar")];
        return Err(Error::typed(Setting::LengthUnit, "the coordinate system settles the unit", mend));
    }
    let measure = Measure::Length(if is_in_degrees { Some(LengthUnit::Metre) } else { options.length_unit });
    for position in [&mut points].into_iter().chain(&mut sites).flat_map(|file| &mut file.positions).flatten() {
        *position = position.map(|value| measure.converted(value));
    }

    let mut nodes = customers(&points, options, notes)?;
    let width = width(&nodes, is_in_degrees);
    let candidates = match &sites {
        Some(file) => sites_of(file, &mut nodes, options, notes)?,
        None => among(&nodes, is_in_degrees, options, notes)?,
    };
    let straight = Straight::new(step(width, measure, options, notes));
    let instance = updated!(Instance {
        nodes,
        straight: Some(straight),
        crs: is_in_degrees.then(|| DEGREES.into()),
        ..Instance::new(options.required_facilities()?, Vec::new(), candidates)
    });
    measure.put_on(instance, message![Setting::Crs, " or ", Setting::LengthUnit], options, notes)
}

fn customers(points: &PointFile, options: &ImportOptions, notes: &mut Notes) -> Result<Vec<Node>> {
    let weights = points.weights(options, notes)?;
    let ids = points.own_ids(options, notes)?.unwrap_or_else(|| numbered("point", weights.len()));
    let (placed, unplaced): (Vec<usize>, Vec<usize>) = (0..ids.len()).partition(|&row| points.positions[row].is_some());
    if placed.is_empty() {
        let mend = message!["name their columns with ", Setting::XColumn, " and ", Setting::YColumn];
        return Err(Error::typed("", "no row has coordinates", mend));
    }
    notes.rows.demand = ids.iter().zip(&points.positions).map(|(id, at)| at.map(|_| id.as_str().into())).collect();
    let mut lost = Unplaced::default();
    unplaced.into_iter().for_each(|row| lost.add(Some(weights[row]), || points.fault(row)));
    lost.settle(points.sheet.path(), (ids.len(), "point", weights.iter().sum()), options, notes)?;
    notes.zones = kept_columns::zones(&points.sheet, true, options, notes)?;
    let mut nodes: Vec<Node> = placed.into_iter().map(|row| points.home(row, &ids[row], weights[row], notes)).collect();
    point_file::scale_demand(&mut nodes, options, notes)?;
    Ok(nodes)
}

/// The sites of a file: at positions of their own, which are added to `nodes`, or by the ids of points.
fn sites_of(
    file: &PointFile,
    nodes: &mut Vec<Node>,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Vec<Candidate>> {
    let sheet = &file.sheet;
    let mut taken: HashMap<String, Option<Point>> =
        nodes.iter().map(|node| (node.id.to_string(), node.x.zip(node.y).map(Point::from))).collect();
    let (column, own) = (file.id_column(options)?, file.own_ids(options, notes)?);
    let (mut ids, mut unplaced) = (numbered("site", sheet.len()), Vec::new());
    for (row, id) in ids.iter_mut().enumerate() {
        let position = file.positions[row];
        if position.is_none() {
            match column.filter(|&column| taken.contains_key(sheet.cell(row, column))) {
                Some(column) => *id = columns::id(sheet, row, column)?.to_owned(),
                None => unplaced.push(row),
            }
            continue;
        }
        // Two files often number their rows alike, so a point's id is shared only with its position.
        if let Some(own) =
            own.as_ref().map(|ids| &ids[row]).filter(|own| taken.get(*own).is_none_or(|at| *at == position))
        {
            id.clone_from(own);
        }
        while taken.get(id).is_some_and(|at| *at != position) {
            id.push('+');
        }
        if taken.insert(id.clone(), position).is_none() {
            nodes.push(node(id, position, 0.0));
        }
    }
    let mut lost = Unplaced::default();
    unplaced.iter().for_each(|&row| lost.add(None, || file.fault(row)));
    lost.settle(sheet.path(), (sheet.len(), "site", 0.0), options, notes)?;
    let mut candidates = Vec::new();
    for (row, candidate) in candidates::described(sheet, &ids, options, notes)?.into_iter().enumerate() {
        notes.rows.sites.push(unplaced.binary_search(&row).is_err().then(|| candidate.node.clone()));
        match unplaced.binary_search(&row) {
            Ok(_) if candidate.required => {
                return Err(sheet.fault(row, None, "a required site has no position", "fill it in"));
            }
            Ok(_) => {}
            Err(_) => candidates.push(candidate),
        }
    }
    Ok(candidates)
}

/// Every node, or as many as the options ask for.
pub(super) fn among(
    nodes: &[Node],
    is_in_degrees: bool,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Vec<Candidate>> {
    let wanted = if let Some(Candidates::Spread(wanted)) = options.candidates { wanted } else { nodes.len() };
    if wanted > nodes.len() {
        notes.warn(format!("{wanted} candidates were asked for, but there are only {}", count(nodes.len(), "point")));
    }
    if wanted.min(nodes.len()) > MAX_CANDIDATES {
        let fault = format!("{wanted} candidates are over the limit of {MAX_CANDIDATES}");
        return Err(Error::typed("", fault, message!["give a smaller number, or a file, with ", Setting::Candidates]));
    }
    let chosen = if wanted < nodes.len() { spread(nodes, is_in_degrees, wanted) } else { (0..nodes.len()).collect() };
    Ok(chosen.into_iter().map(|point| Candidate::new(nodes[point].id.clone())).collect())
}

/// Each next point is the one whose customers have most travel to those already chosen.
fn spread(nodes: &[Node], is_in_degrees: bool, wanted: usize) -> Vec<usize> {
    let points = flattened(nodes, is_in_degrees);
    // Squared, and none for a point that is chosen.
    let mut distances = vec![Some(1e100); nodes.len()];
    for _ in 0..wanted {
        let merit = |(point, distance): (usize, &Option<f64>)| {
            distance.map(|distance| ((nodes[point].demand.powi(2) * distance, distance), point))
        };
        let best = distances
            .iter()
            .enumerate()
            .filter_map(merit)
            .reduce(|best, other| if other.0 > best.0 { other } else { best });
        let Some((_, next)) = best else { break };
        distances[next] = None;
        for (distance, [x, y]) in distances.iter_mut().zip(&points) {
            *distance = distance.map(|known| known.min((x - points[next][0]).powi(2) + (y - points[next][1]).powi(2)));
        }
    }
    (0..nodes.len()).filter(|&point| distances[point].is_none()).collect()
}

/// The nodes on a plane, in roughly true lengths.
fn flattened(nodes: &[Node], is_in_degrees: bool) -> Vec<Point> {
    let squeeze = nodes.first().and_then(|node| node.y).unwrap_or(0.0).to_radians().cos();
    let scale = if is_in_degrees { [METRES_PER_DEGREE * squeeze, METRES_PER_DEGREE] } else { [1.0; 2] };
    nodes.iter().map(|node| [node.x.unwrap_or(0.0) * scale[0], node.y.unwrap_or(0.0) * scale[1]]).collect()
}

/// How far the furthest node is from the first.
fn width(nodes: &[Node], is_in_degrees: bool) -> f64 {
    let points = flattened(nodes, is_in_degrees);
    points.iter().map(|[x, y]| (x - points[0][0]).hypot(y - points[0][1])).fold(0.0, f64::max)
}

/// A metre, or about six digits of the width if its unit is not known.
fn step(width: f64, measure: Measure, options: &ImportOptions, notes: &mut Notes) -> f64 {
    let is_in_metres = measure != Measure::Length(None);
    // Dividing by a power of two is exact, so a trip of a whole length loses nothing.
    let fine = || if width > 0.0 { (width.log2().floor() - 20.0).exp2() } else { 1.0 };
    let step = options.step.unwrap_or_else(|| if is_in_metres { 1.0 } else { fine() });
    let unit = if is_in_metres { " m" } else { "" };
    notes.remark(format!("trips are straight lines, rounded down to multiples of {}{unit}", number(step)));
    if width > 0.0 && step > width / 50.0 {
        let across = number(width) + unit;
        notes.warn(message![
            format!("the points lie within {across}, so rounding distorts their trips; give a smaller "),
            Setting::Step
        ]);
    }
    step
}
