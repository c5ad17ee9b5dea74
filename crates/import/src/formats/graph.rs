//! A graph as a network, whether it comes from a GraphML file or from the caller's memory.

use queueloc_core::error::{Error, Result};
use queueloc_core::files::sheet::Sheet;
use queueloc_core::words::quoted;

use super::attributes::{self, Table, geometry};
use crate::columns::{self, Names};
use crate::draft::{Draft, Link, Notes};
use crate::layer::Layer;
use crate::space::{Point, Projection, is_on_earth};
use crate::{Columns, Graph, ImportOptions, LengthUnit};

pub(super) struct Parts {
    pub ids: Vec<String>,
    /// Its coordinate system is the graph's.
    pub nodes: Layer,
    /// The ends of each edge, and whether it is directed.
    pub ends: Vec<(String, String, bool)>,
    pub edges: Layer,
    pub is_osmnx: bool,
}

impl Parts {
    pub fn in_memory(graph: Graph) -> Result<Self> {
        let (nodes, edges) = (Layer::in_memory(&graph.nodes, "node"), Layer::in_memory(&graph.edges, "edge"));
        if nodes.sheet.len() != graph.ids.len() || edges.sheet.len() != graph.ends.len() {
            return Err(Error::input("", "its tables do not fit its nodes and edges", "give a row for each"));
        }
        let ends = graph.ends.into_iter().map(|[from, to]| (from, to, graph.is_directed)).collect();
        Ok(Self { ids: graph.ids, nodes, ends, edges, is_osmnx: graph.is_osmnx })
    }
}

pub(super) fn read(parts: Parts, options: &ImportOptions, notes: &mut Notes) -> Result<Draft> {
    let Parts { ids, mut nodes, ends, mut edges, is_osmnx } = parts;
    edges.admit(options, notes)?;
    nodes.admit(options, notes)?;
    let (crs, sheet, mut draft) = (nodes.crs.clone(), &edges.sheet, Draft::default());
    (draft.crs, draft.unit) = (crs.clone(), is_osmnx.then_some(LengthUnit::Metre));
    let courses = geometry::courses(sheet, &edges.shapes, notes)?;
    let named = coordinates(&nodes.sheet, options, options.crs.as_ref().or(crs.as_ref()), &courses)?;
    attributes::add_nodes(&mut draft, &nodes, |row| Ok(ids[row].as_str()), &named, notes)?;
    let mut links = links(&ends, sheet, options, &mut draft)?;
    let arcs: Vec<bool> = ends.iter().map(|ends| ends.2).collect();
    let table = Table { arcs: Some(&arcs), is_osmnx, ..Table::new(sheet, options) };
    let passages = attributes::describe(&mut links, &table, &mut draft, notes)?;
    geometry::follow(&mut links, courses, crs, options, &mut draft)?;
    attributes::keep_columns(&mut links, &table, notes)?;
    attributes::check_unused(&links, &table, |row| draft.shape(&links[row]).unwrap_or_default(), &draft, notes);
    draft.lists_streets_once = !arcs.contains(&true);
    draft.links = attributes::travelled(links, passages);
    Ok(draft)
}

fn links(
    ends: &[(String, String, bool)],
    sheet: &Sheet,
    options: &ImportOptions,
    draft: &mut Draft,
) -> Result<Vec<Link>> {
    let (listed, mut links) = (draft.junctions.len(), Vec::new());
    // NetworkX writes an undirected edge from either end, so OSMnx notes where a one-way street starts.
    let start = sheet.header.iter().position(|name| name == "from").filter(|_| options.columns.oneway.is_some());
    for (row, (source, target, is_directed)) in ends.iter().enumerate() {
        let mut link = Link::new(draft.junction(source), draft.junction(target), sheet.place(row));
        if let Some(unlisted) = draft.junctions.get(listed).filter(|_| listed > 0) {
            let fault = format!("there is no node {}", quoted(&unlisted.id));
            return Err(sheet.fault(row, None, fault, "add the node, or mend the id"));
        }
        if !is_directed && start.is_some_and(|column| sheet.cell(row, column) == target) {
            link.reverse();
        }
        links.push(link);
    }
    Ok(links)
}

/// The names of the attributes that place the nodes.
///
/// A projected OSMnx graph has `lon` and `lat` too, but its geometry and its `crs` go with `x` and `y`. In a graph
/// that was laid out for drawing, `x` and `y` are nowhere.
fn coordinates(
    nodes: &Sheet,
    options: &ImportOptions,
    crs: Option<&String>,
    courses: &[Vec<Point>],
) -> Result<Columns> {
    if geometry::has_named_coordinates(nodes, &options.columns) {
        return Ok(options.columns.clone());
    }
    let usual = Columns { x: None, y: None, ..options.columns.clone() };
    let planar = Columns { x: Some("x".into()), y: Some("y".into()), ..usual.clone() };
    if nodes.column(&["x"])?.is_none() {
        return Ok(usual);
    }
    let Ok((on_earth, Some(_))) = columns::positions(nodes, &Names::new(&usual)) else {
        return Ok(planar);
    };
    let on_plane = columns::positions(nodes, &Names::new(&planar))?.0;
    let pairs = || on_plane.iter().zip(&on_earth);
    let is_real = match crs.map(|crs| Projection::named(crs)) {
        _ if pairs().any(|(plane, earth)| plane.is_some() && earth.is_none()) => true,
        Some(Ok(projection)) => pairs().all(|(plane, earth)| {
            let misses = |(one, other): (Point, Point)| (one[0] - other[0]).hypot(one[1] - other[1]) > 0.01;
            plane.and_then(|point| projection.to_degrees(point)).zip(*earth).is_some_and(|pair| !misses(pair))
        }),
        Some(Err(_)) => true,
        None => !courses.iter().flatten().all(|point| is_on_earth(*point)),
    };
    Ok(if is_real { planar } else { usual })
}
