//! Sites, places and units as their user knows them, for messages.

use queueloc_solver::model::{Site, Vertex};

use super::{Instance, Problem};
use crate::words::{printable, quoted, significant};

impl Problem {
    /// A site's name, with its row if another site has the same; or its id if it has no name.
    #[doc(hidden)]
    pub fn site_in_words(&self, site: Site) -> String {
        let (candidates, id) = (&self.instance.candidates, self.site_id(site).as_str());
        let Some(name) = &candidates[site].name else { return quoted(id) };
        if candidates.iter().filter(|other| other.name.as_ref() == Some(name)).count() == 1 {
            return quoted(name);
        }
        // An import puts a site's row in its id, which stays right when earlier rows are left out.
        let row = self.site_id(site).row_of_a_file().unwrap_or(site.index() + 1);
        format!("{} (row {row}, id {})", quoted(name), quoted(id))
    }

    /// A group's name, or else its number.
    #[doc(hidden)]
    pub fn group_in_words(&self, group: usize) -> String {
        self.instance.groups[group].name.as_deref().map_or_else(|| format!("group {}", group + 1), quoted)
    }

    /// A period's name, or else its number.
    #[doc(hidden)]
    pub fn period_name(&self, period: usize) -> String {
        let name = self.instance.periods.get(period).and_then(|period| period.name.clone());
        name.unwrap_or_else(|| format!("period {}", period + 1))
    }

    /// A shift's name, or else that of its one period.
    #[doc(hidden)]
    pub fn shift_name(&self, shift: usize) -> String {
        let first = self.model.calendar.periods.iter().position(|period| period.shift == shift).unwrap_or(0);
        let name = self.instance.periods.get(first).and_then(|period| period.shift.clone());
        name.unwrap_or_else(|| self.period_name(first))
    }

    /// Words such as ` in "Mon early"` that end a clause about one shift. They are empty without periods.
    #[doc(hidden)]
    pub fn in_shift(&self, shift: usize) -> String {
        if self.instance.periods.is_empty() {
            String::new()
        } else {
            format!(" in {}", quoted(&self.shift_name(shift)))
        }
    }

    /// The streets that meet at a vertex, or else its zone or its id; and its position if it has one.
    #[doc(hidden)]
    pub fn place_in_words(&self, vertex: Vertex) -> String {
        let id = &self.ids[vertex];
        let edges = self.instance.edges.iter().filter(|edge| edge.from == *id || edge.to == *id);
        let mut streets: Vec<String> = edges.filter_map(|edge| edge.name.as_deref()).map(quoted).collect();
        streets.sort_unstable();
        streets.dedup();
        streets.truncate(2);
        let node = self.instance.nodes.iter().find(|node| node.id == *id);
        let position = node
            .and_then(|node| node.x.zip(node.y))
            .map(|(x, y)| format!("({}, {})", significant(x, 7), significant(y, 7)));
        let zone = node.and_then(|node| node.zones.0.first()).map(|zone| zone.0.as_str());
        let name = match (zone, id.row_of_a_file()) {
            (None, Some(row)) => format!("the place in row {row}"),
            _ => quoted(zone.unwrap_or(id.as_str())),
        };
        match (streets.join(" and "), position) {
            (streets, Some(position)) if !streets.is_empty() => format!("{streets} at {position}"),
            (streets, None) if !streets.is_empty() => format!("{streets} at node {}", quoted(id.as_str())),
            (_, Some(position)) => format!("{name} at {position}"),
            (_, None) => name,
        }
    }
}

impl Instance {
    /// What its rates and costs are for, such as "per hour".
    #[doc(hidden)]
    pub fn per_unit_of_time(&self) -> String {
        match self.units.as_ref().and_then(|units| units.time.as_deref()) {
            Some("h") => "per hour".into(),
            Some(unit) if !unit.trim().is_empty() => format!("per {}", printable(unit)),
            _ => "per unit of time".into(),
        }
    }

    /// The unit that times are shown in, after a space. It is empty if the instance names none.
    #[doc(hidden)]
    pub fn time_unit(&self) -> String {
        let unit =
            self.units.as_ref().and_then(|units| units.time.as_deref()).map(str::trim).filter(|unit| !unit.is_empty());
        unit.map(|unit| format!(" {}", if unit == "h" { "min".into() } else { printable(unit) })).unwrap_or_default()
    }
}
