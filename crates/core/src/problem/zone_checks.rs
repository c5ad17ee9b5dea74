//! Checks on an instance's zones, and on what its nodes and edges say of them.

use std::collections::{HashMap, HashSet};

use super::{Instance, ZoneValue};
use crate::error::{Error, Result};
use crate::words::{count, quoted, suggestion};

impl Instance {
    /// The position in `zones` of the zone with each id.
    pub(crate) fn zones_by_id(&self) -> HashMap<String, usize> {
        self.zones.iter().enumerate().filter_map(|(at, row)| Some((row.first()?.to_string(), at))).collect()
    }
}

pub(super) fn check(instance: &Instance) -> Result<()> {
    let (columns, mut names) = (&instance.zone_columns, HashSet::new());
    if let Some(at) = columns.iter().position(|name| !names.insert(name)) {
        let fault = format!("two columns are called {}", quoted(&columns[at]));
        return Err(Error::input(format!("zone_columns[{at}]"), fault, "rename one"));
    }
    let known = instance.zones_by_id();
    for (at, row) in instance.zones.iter().enumerate() {
        let id = row.first().map(ZoneValue::to_string).unwrap_or_default();
        let (fault, mend) = if row.len() != columns.len() {
            let sizes = format!("it has {} for {}", count(row.len(), "value"), count(columns.len(), "column"));
            (sizes, "give one for each of zone_columns, with null for an empty cell")
        } else if id.is_empty() {
            ("it has no id".into(), "begin it with one")
        } else if known[&id] != at {
            (format!("the id {} is also that of zones[{}]", quoted(&id), known[&id]), "list each zone once")
        } else if row.iter().any(|value| matches!(value, ZoneValue::Number(number) if !number.is_finite())) {
            ("a value is not a finite number".into(), "leave it empty")
        } else {
            continue;
        };
        return Err(Error::input(format!("zones[{at}]"), fault, mend));
    }
    let of_nodes = instance.nodes.iter().enumerate().map(|(at, node)| ("nodes", at, &node.zones));
    let of_edges = instance.edges.iter().enumerate().map(|(at, edge)| ("edges", at, &edge.zones));
    for (list, at, shares) in of_nodes.chain(of_edges) {
        let error = |fault: String, mend: String| Err(Error::input(format!("{list}[{at}].zones"), fault, mend));
        for (id, weight) in &shares.0 {
            if !known.contains_key(id) {
                let ids: Vec<String> = instance.zones.iter().map(|row| row[0].to_string()).collect();
                let mend = suggestion(id, ids.iter().map(String::as_str)).unwrap_or("list it under zones".into());
                return error(format!("there is no zone {}", quoted(id)), mend);
            } else if !(*weight > 0.0 && *weight < 1e300) {
                return error(format!("the weight of {} is out of range", quoted(id)), "give a number above 0".into());
            }
        }
    }
    Ok(())
}
