//! A layer of lines as a network. They are joined wherever they share a vertex.

use geo::LineString;
use queueloc_core::error::{Error, Result};
use queueloc_core::message::{Setting, message};
use queueloc_core::problem::DEGREES;
use queueloc_core::words::count;

use super::attributes::geometry::lines_of;
use super::attributes::{self, Table};
use super::levels::{self, Levels};
use super::lines::{self, Line};
use crate::ImportOptions;
use crate::draft::{Draft, Link, Notes};
use crate::layer::Layer;
use crate::space::is_on_earth;

pub(super) fn read(layer: Layer, options: &ImportOptions, notes: &mut Notes) -> Result<Draft> {
    let Layer { mut sheet, shapes, crs, .. } = layer;
    let courses: Vec<Vec<&LineString>> =
        shapes.iter().map(|shape| shape.as_ref().map(lines_of).unwrap_or_default()).collect();
    sheet.retain_rows(|row| !courses[row].is_empty());
    if sheet.len() == 0 {
        return Err(Error::typed(
            "",
            "there are no lines in it",
            message!["give the streets here, and points with ", Setting::DemandPoints, " or ", Setting::Candidates],
        ));
    } else if sheet.len() < courses.len() {
        notes.warn(format!("{} without a line were left out", count(courses.len() - sheet.len(), "feature")));
    }
    let mut draft = Draft::default();
    let mut templates: Vec<Link> =
        (0..sheet.len()).map(|row| Link { line: Some(row), ..Link::new(0, 0, sheet.place(row)) }).collect();
    // A length among the properties may be stale, or in a projection's units, so it counts only if it is asked for.
    let table = Table { has_usual_lengths: false, ..Table::new(&sheet, options) };
    let passages = attributes::describe(&mut templates, &table, &mut draft, notes)?;
    let courses: Vec<_> = courses.into_iter().filter(|parts| !parts.is_empty()).collect();
    let levels = Levels::find(&sheet, &courses, attributes::has_osm_classes(&sheet), options, notes)?;
    let points = |row: usize| courses[row].iter().flat_map(|part| part.coords()).map(|at| [at.x, at.y]).collect();
    attributes::keep_columns(&mut templates, &table, notes)?;
    attributes::check_unused(&templates, &table, points, &draft, notes);
    drop(sheet);
    let mut lines = Vec::with_capacity(courses.len());
    for (row, (parts, template)) in courses.into_iter().zip(templates).enumerate() {
        for (number, (part, template)) in parts.iter().zip(std::iter::repeat_n(template, parts.len())).enumerate() {
            let vertex = |(index, at): (usize, &geo::Coord)| {
                let is_end = [number == 0 && index == 0, number + 1 == parts.len() && index + 1 == part.0.len()];
                let spot = levels::spot(at);
                ((spot, levels.at(row, is_end.iter().position(|&is_it| is_it), spot)), [at.x, at.y])
            };
            lines.push(Line {
                vertices: part.coords().enumerate().map(vertex).collect(),
                template,
                passage: passages[row],
            });
        }
    }
    drop((shapes, passages));
    lines::add_to(&mut draft, lines, |_, before| (before + 1).to_string());
    draft.junctions.iter_mut().for_each(|junction| junction.is_made_up = true);
    // The standard says degrees, but many a file in a projection does not say which.
    draft.crs = crs.or_else(|| draft.points_mut().all(|point| is_on_earth(*point)).then(|| DEGREES.into()));
    if draft.crs.is_none() && options.crs.is_none() {
        notes.warn(message![
            "the coordinates are not longitude and latitude, and the file does not say what they are; give ",
            Setting::Crs
        ]);
    }
    Ok(draft)
}
