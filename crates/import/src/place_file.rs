//! A file of sites or of demand, and what each of its rows says about where it is.

use geo::{Centroid, Closest, ClosestPoint, CoordsIter, Geometry};
use queueloc_core::error::{Error, Result};
use queueloc_core::files::sheet::Cell;
use queueloc_core::files::sheet::Sheet;
use queueloc_core::files::text;
use queueloc_core::message::{Message, Setting, message};
use queueloc_core::words::{quoted, some_of};

use super::columns::{self, Names};
use super::draft::Notes;
use super::layer::{Layer, Request, Role};
use super::space::Point;
use super::{ImportOptions, site_columns};
use crate::input::{Container, Input};

pub(super) struct PlaceFile {
    pub sheet: Sheet,
    /// Each row's node, if it names one.
    pub nodes: Vec<Option<String>>,
    /// Each row's point, line or polygon, in the file's own coordinates.
    pub shapes: Vec<Option<Geometry>>,
    pub crs: Option<String>,
    /// A warning for a network's user, if the nodes may be no more than the rows' own numbers.
    pub doubt: Option<Message>,
}

impl PlaceFile {
    pub fn read(input: &Input<'_>, role: Role, options: &ImportOptions, notes: &mut Notes) -> Result<Self> {
        let (path, names) = (input.path, Names::new(&options.columns));
        let layer = layer(input, role, &names, options, notes)?;
        let is_a_map = !layer.is_table && layer.shapes.iter().any(Option::is_some);
        let Layer { sheet, shapes, crs, .. } = located(layer, role, options, notes)?;
        if is_a_map {
            return Ok(Self { nodes: vec![None; sheet.len()], sheet, shapes, crs, doubt: None });
        }
        // Beside coordinates, a column "id" is the site's own, and no node's.
        let has_shapes = shapes.iter().any(Option::is_some);
        let certain = names.node.column(&sheet)?;
        let column = certain.or(names.id.column(&sheet)?.filter(|_| !has_shapes));
        if column.is_none() && !has_shapes {
            let fault = format!("no column among {} says where a row is", some_of(sheet.header.iter().map(|x| &**x)));
            return Err(Error::typed("header", fault, name_the_axes()).in_file(path));
        }
        let node = |row: usize| {
            let filled = column.filter(|&column| !sheet.cell(row, column).is_empty());
            filled.map(|column| columns::id(&sheet, row, column).map(str::to_owned)).transpose()
        };
        let nodes = (0..sheet.len()).map(node).collect::<Result<_>>()?;
        column.into_iter().for_each(|column| notes.account.used(&sheet, column, "node ids"));
        let doubt = column.filter(|_| certain.is_none()).and_then(|column| doubt(&sheet, column));
        Ok(Self { sheet, nodes, shapes, crs, doubt })
    }

    /// The column that says what each row is called, if there is one. The options name it only for a file of sites.
    pub fn column_of_names(&self, is_of_sites: bool, options: &ImportOptions) -> Option<usize> {
        site_columns::name(&self.sheet, options.columns.name.as_deref().filter(|_| is_of_sites)).ok().flatten()
    }
}

/// Gives each row of a file of places its shape: the layer's own, or else a point from two of its columns. The places of
/// streets, straight lines and matrices are all read here.
pub(super) fn located(mut layer: Layer, role: Role, options: &ImportOptions, notes: &mut Notes) -> Result<Layer> {
    layer.shapes.iter_mut().for_each(|shape| _ = shape.take_if(|shape| shape.coords_iter().next().is_none()));
    let sheet = &layer.sheet;
    if layer.shapes.iter().all(Option::is_none)
        && let Some(axes) = columns::axes(sheet, &Names::new(&options.columns))?
    {
        let point = |[x, y]: [Option<f64>; 2]| Some(geo::Point::new(x?, y?).into());
        layer.shapes = columns::coordinates(sheet, axes)?.into_iter().map(point).collect();
        if layer.shapes.iter().any(Option::is_some) {
            axes.into_iter().for_each(|column| notes.account.used(sheet, column, "positions"));
            layer.crs = layer.crs.or(columns::crs_shown(sheet, axes));
        }
    }
    notes.account.heed_if(stated_crs(role, options).0, layer.shapes.iter().any(Option::is_some));
    Ok(layer)
}

/// The setting for the coordinate system of a file of sites or of demand, and its value.
pub(super) fn stated_crs(role: Role, options: &ImportOptions) -> (Setting, Option<&str>) {
    match role {
        Role::Sites => (Setting::CandidatesCrs, options.candidates_crs.as_deref()),
        Role::Demand => (Setting::DemandCrs, options.demand_crs.as_deref()),
        _ => (Setting::Crs, options.crs.as_deref()),
    }
}

pub(super) fn name_the_axes() -> Message {
    message!["name the columns of coordinates with ", Setting::XColumn, " and ", Setting::YColumn]
}

/// A shape's centroid, or if that is outside it, the nearest point that is not.
pub(super) fn middle(shape: &Geometry) -> Option<Point> {
    // The arithmetic can overflow for a huge shape, and can divide by zero for a tiny one.
    let is_finite = |point: &geo::Point| point.x().is_finite() && point.y().is_finite();
    let centroid = shape.centroid().filter(is_finite)?;
    let point = match shape.closest_point(&centroid) {
        Closest::SinglePoint(point) if is_finite(&point) => point,
        _ => centroid,
    };
    Some([point.x(), point.y()])
}

/// Whether a shape is more than one point, so that its [`middle`] only stands for it.
pub(super) fn is_extended(shape: &Geometry) -> bool {
    shape.coords_iter().nth(1).is_some()
}

fn layer(input: &Input<'_>, role: Role, names: &Names, options: &ImportOptions, notes: &mut Notes) -> Result<Layer> {
    let is_header = &|cells: &[String]| {
        [&names.node, &names.id].iter().any(|id| id.is_in(cells)) || names.x.is_in(cells) && names.y.is_in(cells)
    };
    let wanted = message!["a column node, or the columns lon and lat (or x and y); or ", name_the_axes()];
    Layer::read(Request { input, role, options, wanted, is_header }, notes).or_else(|error| {
        // A bare list of ids, one to a line, is a table that lacks only its header.
        let is_a_list = |text: &String| !text.trim().is_empty() && !text.contains([',', ';', '\t', '(']);
        let is_plain = input.container() == Container::Text;
        let Some(text) = text::decode(&input.bytes).ok().filter(|text| is_plain && is_a_list(text)) else {
            return Err(error);
        };
        let ids = text.lines().map(str::trim).filter(|id| !id.is_empty());
        let sheet = Sheet::from_rows(input.path, "id", vec!["node".into()], ids.map(|id| vec![Cell::text(id)]));
        Ok(Layer { shapes: vec![None; sheet.len()], sheet, crs: None, is_table: true })
    })
}

/// Two columns of long decimals are likely to be coordinates under names that are not known.
fn doubt(sheet: &Sheet, ids: usize) -> Option<Message> {
    let is_precise = |cell: &str| {
        let digits = cell.chars().filter(char::is_ascii_digit).count();
        cell.replace(',', ".").parse::<f64>().is_ok() && (digits >= 6 || digits >= 3 && cell.contains(['.', ',']))
    };
    let mut precise = (0..sheet.header.len())
        .filter(|&column| column != ids && (0..sheet.len()).any(|row| is_precise(sheet.cell(row, column))));
    let [ids, one, other] = [ids, precise.next()?, precise.next()?].map(|column| quoted(&sheet.header[column]));
    Some(message![
        format!("{}: {ids} was taken as the network's node ids; ", sheet.path().display()),
        format!("if so, call it \"node\", and if {one} and {other} are positions, "),
        name_the_axes()
    ])
}
