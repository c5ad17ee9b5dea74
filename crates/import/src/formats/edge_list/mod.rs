//! A CSV file with a row for each edge, and perhaps another with a row for each node. GMNS is one such.

mod gmns;

use std::path::Path;

use queueloc_core::error::Result;
use queueloc_core::files::sheet::simplified;
use queueloc_core::message::{Setting, message};
use queueloc_core::words::{count, some_of};

use super::attributes::{self, Table, geometry};
use super::columns::{self, Names};
use crate::ImportOptions;
use crate::draft::{Draft, Link, Notes};
use crate::input::Input;
use crate::layer::{Layer, Request, Role};

pub(super) fn read(
    Layer { sheet, shapes, crs, .. }: Layer,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Draft> {
    let names = Names::new(&options.columns);
    let mut draft = Draft::default();
    if let Some(nodes) = &options.nodes {
        add_nodes(&mut draft, nodes, &names, options, notes).map_err(|error| error.in_file(nodes))?;
    }
    let (listed, ends) = (draft.junctions.len(), [names.from.required(&sheet)?, names.to.required(&sheet)?]);
    ends.into_iter().for_each(|column| notes.account.used(&sheet, column, "the streets' ends"));
    let mut links = Vec::new();
    for row in 0..sheet.len() {
        let [from, to] = ends.map(|column| columns::id(&sheet, row, column));
        let (from, to) = (from?, to?);
        if [from, to].map(simplified) == ends.map(|column| simplified(&sheet.header[column])) {
            return Err(sheet.fault(row, None, "the header is repeated", "remove the row"));
        }
        links.push(Link::new(draft.junction(from), draft.junction(to), sheet.place(row)));
    }
    if options.nodes.is_some() && draft.junctions.len() > listed {
        let unlisted = &draft.junctions[listed..];
        notes.warn(format!(
            "the node file lacks {}: {}",
            count(unlisted.len(), "node"),
            some_of(unlisted.iter().map(|junction| junction.id.as_str()))
        ));
    }
    let config = gmns::Config::beside(&sheet, options, notes);
    draft.unit = config.length_unit;
    let table = Table { speed_unit: config.speed_unit, ..Table::new(&sheet, options) };
    let passages = attributes::describe(&mut links, &table, &mut draft, notes)?;
    geometry::follow(&mut links, geometry::courses(&sheet, &shapes, notes)?, crs, options, &mut draft)?;
    attributes::keep_columns(&mut links, &table, notes)?;
    attributes::check_unused(&links, &table, |row| draft.shape(&links[row]).unwrap_or_default(), &draft, notes);
    if links.iter().all(|link| link.length.is_nan()) {
        draft.unit = None;
        if draft.junctions.iter().any(|junction| junction.position.is_some()) {
            notes.warn(message![
                "no column of lengths was found, so they are measured on the map; name one with ",
                Setting::LengthColumn
            ]);
        }
    }
    draft.links = attributes::travelled(links, passages);
    config.place(&mut draft, options, notes);
    Ok(draft)
}

pub(super) fn add_nodes(
    draft: &mut Draft,
    path: &Path,
    names: &Names,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<()> {
    let is_header = |cells: &[String]| cells.len() > 1 && names.id.is_in(cells);
    let wanted = message!["id, x and y (or give ", Setting::IdColumn, ")"];
    let request =
        Request { input: &Input::open(path, options)?, role: Role::Nodes, options, wanted, is_header: &is_header };
    let layer = Layer::read(request, notes)?;
    let id = names.node.column(&layer.sheet)?.map_or_else(|| names.id.required(&layer.sheet), Ok)?;
    notes.account.used(&layer.sheet, id, "the nodes' ids");
    attributes::add_nodes(draft, &layer, |row| columns::id(&layer.sheet, row, id), &options.columns, notes)
}
