//! GraphML, as OSMnx and NetworkX write it.

use std::collections::HashMap;
use std::path::Path;

use super::attributes;
use super::columns::Names;
use super::xml::{self, Element, Step};
use crate::error::{Error, Result};
use crate::files::sheet::Sheet;
use crate::import::draft::{Draft, Link, Notes};
use crate::import::{ImportOptions, LengthUnit};
use crate::words::quoted;

type Record = Vec<(String, String)>;

/// A name for a node's own id that no attribute is mistaken for.
const ID: &str = "graphml node #";

#[derive(Default)]
struct Graph {
    /// Each key's attribute name, and the defaults for nodes and for edges.
    keys: HashMap<String, String>,
    defaults: [Record; 2],
    is_directed: bool,
    about: Record,
    nodes: Vec<Record>,
    edges: Vec<Record>,
    /// The ends of each edge, and whether it is directed.
    ends: Vec<(String, String, bool)>,
    /// The elements that are open.
    within: Vec<Within>,
}

enum Within {
    /// A key's name, and what it is for.
    Key(String, String),
    Node,
    Edge,
    Data(String),
    Other,
}

pub(super) fn read(path: &Path, text: &str, options: &ImportOptions, notes: &mut Notes) -> Result<Draft> {
    let mut graph = Graph::default();
    xml::walk(text, |step| match step {
        Step::Open(element) => graph.open(element),
        Step::Close(name, text) => {
            graph.close(name, text);
            Ok(())
        }
    })?;
    let about = |name: &str| graph.about.iter().find(|(key, _)| key == name).map(|(_, value)| value.clone());
    let (mut draft, mut columns) = (Draft::default(), options.columns.clone());
    // A projected OSMnx graph has lon and lat too, but its geometry and its crs go with x and y.
    if graph.keys.values().any(|name| name == "x") {
        (columns.x, columns.y) = (Some("x".into()), Some("y".into()));
    }
    let names = Names::new(&columns);
    draft.crs = about("crs");
    draft.unit = about("created_with").filter(|tool| tool.starts_with("OSMnx")).map(|_| LengthUnit::Metre);
    if !graph.nodes.is_empty() {
        attributes::add_nodes(
            &mut draft,
            &Sheet::from_records(path, "node", graph.nodes.into_iter()),
            0,
            &names,
            notes,
        )?;
    }
    let (sheet, listed) = (Sheet::from_records(path, "edge", graph.edges.into_iter()), draft.junctions.len());
    let mut links = Vec::new();
    for (row, (source, target, oneway)) in graph.ends.iter().enumerate() {
        links.push(Link {
            oneway: *oneway,
            ..Link::new(draft.junction(source), draft.junction(target), sheet.place(row))
        });
        if let Some(unlisted) = draft.junctions.get(listed).filter(|_| listed > 0) {
            return Err(sheet.fault(
                row,
                None,
                format!("there is no node {}", quoted(&unlisted.id)),
                "add the node, or mend the id",
            ));
        }
    }
    attributes::describe(&mut links, &sheet, names.length.column_if_named(&sheet)?, &names, &mut draft, notes)?;
    attributes::follow_geometry(&mut links, &sheet, &mut draft)?;
    draft.lists_streets_once = links.iter().all(|link| !link.oneway);
    draft.links = links;
    Ok(draft)
}

impl Graph {
    fn open(&mut self, element: &Element<'_>) -> Result<()> {
        let within = match element.name() {
            "key" => {
                let id = element.required("id")?;
                let name = element.optional("attr.name")?.unwrap_or(id.clone());
                self.keys.insert(id, name.clone());
                Within::Key(name, element.optional("for")?.unwrap_or("all".into()))
            }
            "graph" => {
                self.is_directed = element.optional("edgedefault")?.as_deref() == Some("directed");
                Within::Other
            }
            "node" => {
                self.nodes.push([vec![(ID.into(), element.required("id")?)], self.defaults[0].clone()].concat());
                Within::Node
            }
            "edge" => {
                let is_directed =
                    element.optional("directed")?.map_or(self.is_directed, |flag| flag == "true" || flag == "1");
                self.ends.push((element.required("source")?, element.required("target")?, is_directed));
                self.edges.push(self.defaults[1].clone());
                Within::Edge
            }
            "data" => {
                let key = element.required("key")?;
                Within::Data(self.keys.get(&key).cloned().unwrap_or(key))
            }
            "hyperedge" => return Err(Error::input("", "a hyperedge is not a street", "use plain edges")),
            _ => Within::Other,
        };
        self.within.push(within);
        Ok(())
    }

    fn close(&mut self, name: &str, text: &str) {
        match (self.within.pop(), self.within.last()) {
            (Some(Within::Data(key)), owner) => {
                let record = match owner {
                    Some(Within::Node) => self.nodes.last_mut(),
                    Some(Within::Edge) => self.edges.last_mut(),
                    _ => Some(&mut self.about),
                };
                record.into_iter().for_each(|record| record.push((key.clone(), text.to_owned())));
            }
            (_, Some(Within::Key(key, domain))) if name == "default" => {
                for (defaults, _) in
                    self.defaults.iter_mut().zip(["node", "edge"]).filter(|(_, kind)| domain == kind || domain == "all")
                {
                    defaults.push((key.clone(), text.to_owned()));
                }
            }
            _ => {}
        }
    }
}
