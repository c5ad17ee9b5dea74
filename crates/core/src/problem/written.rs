//! An instance as it is written: in the oldest format that holds it, and without keys that do not apply.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{AssignmentRule, Instance, Minimize, Words};

impl Instance {
    /// The keys that it has for costs, standards, a range of sites, other ways to travel, periods and a board's rules,
    /// by name.
    pub fn planning_keys(&self) -> Vec<&'static str> {
        let keys = [
            ("min_facilities", self.min_facilities.is_some()),
            ("time_cost", self.time_cost.is_some()),
            ("site_cost", self.site_cost.is_some()),
            ("candidates[].cost", self.candidates.iter().any(|candidate| candidate.cost.is_some())),
            ("server_cost", self.server_cost.is_some()),
            ("max_trip", self.max_trip.is_some()),
            ("far_cost", self.far_cost.is_some()),
            ("service_level", self.service_level.is_some()),
            ("service_cv", self.service_cv.is_some()),
            ("edges[].time", self.has_edge_times()),
            ("matrix", self.matrix.is_some()),
            ("straight", self.straight.is_some()),
        ];
        used(keys).chain(self.board_keys()).collect()
    }

    /// Those of the planning keys that are for periods, groups, a budget, another objective, or sites that differ.
    #[doc(hidden)]
    pub fn board_keys(&self) -> Vec<&'static str> {
        let keys = [
            ("periods", !self.periods.is_empty()),
            ("groups", !self.groups.is_empty()),
            ("budget", self.budget.is_some()),
            ("assignment", self.assignment != AssignmentRule::Closest),
            ("minimize", self.minimize != Minimize::Cost),
            ("candidates[].capacity", self.candidates.iter().any(|candidate| candidate.capacity.is_some())),
            ("candidates[].service_rate", self.candidates.iter().any(|candidate| candidate.service_rate.is_some())),
        ];
        used(keys).collect()
    }

    /// Whether it has any of the [`planning_keys`](Self::planning_keys).
    #[doc(hidden)]
    pub fn asks_a_planners_question(&self) -> bool {
        !self.planning_keys().is_empty()
    }

    /// Those of its keys that make it more than the paper's model. Times on edges do not, since they only change the
    /// distances, which every method takes as given.
    pub(crate) fn beyond_the_paper(&self) -> Vec<&'static str> {
        self.planning_keys().into_iter().filter(|&key| key != "edges[].time").collect()
    }

    /// The oldest format that holds it, which is the one that it is written in. Nothing but the file depends on this.
    pub fn oldest_format(&self) -> u32 {
        let is_described = self.words != Words::default()
            || self.open_hours.is_some()
            || !self.zone_columns.is_empty()
            || !self.basemap.is_empty()
            || self.has_areas()
            || self.candidates.iter().any(|site| !site.aliases.is_empty());
        if self.board_keys().is_empty() && !is_described { 1 + u32::from(self.asks_a_planners_question()) } else { 3 }
    }
}

fn used<const N: usize>(keys: [(&'static str, bool); N]) -> impl Iterator<Item = &'static str> {
    keys.into_iter().filter_map(|(key, is_used)| is_used.then_some(key))
}

impl Serialize for Instance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut keys = serializer.serialize_map(None)?;
        // The pattern names every field, so a new one cannot be left out of files by oversight.
        macro_rules! write_optional {
            ($($field:ident)*) => { $(if let Some(value) = $field { keys.serialize_entry(stringify!($field), value)?; })* };
        }
        let Self {
            format: _,
            name,
            description,
            attribution,
            crs,
            units,
            words,
            open_hours,
            facilities,
            min_facilities,
            servers,
            service_rate,
            service_cv,
            max_wait,
            service_level,
            max_trip,
            time_cost,
            site_cost,
            server_cost,
            far_cost,
            budget,
            minimize,
            assignment,
            periods,
            cycle,
            groups,
            speed,
            straight,
            nodes,
            edges,
            matrix,
            candidates,
            zone_columns,
            zones,
            basemap,
        } = self;
        let (format, facilities) = (&Some(self.oldest_format()), &Some(facilities));
        let speed = &Some(speed).filter(|&&speed| speed != 1.0 || !self.has_edge_times());
        let nodes = &Some(nodes).filter(|nodes| !nodes.is_empty());
        let edges = &Some(edges).filter(|edges| !edges.is_empty() || self.has_streets());
        let (candidates, minimize) = (&Some(candidates), &Some(minimize).filter(|&&goal| goal != Minimize::Cost));
        let assignment = &Some(assignment).filter(|&&rule| rule != AssignmentRule::Closest);
        let (periods, groups) =
            (&Some(periods).filter(|all| !all.is_empty()), &Some(groups).filter(|all| !all.is_empty()));
        let words = &Some(words).filter(|&words| *words != Words::default());
        let (zone_columns, zones) = &Some((zone_columns, zones)).filter(|_| !zone_columns.is_empty()).unzip();
        let basemap = &Some(basemap).filter(|streets| !streets.is_empty());
        write_optional!(format name description attribution crs units words open_hours facilities min_facilities);
        write_optional!(servers service_rate service_cv max_wait service_level max_trip);
        write_optional!(time_cost site_cost server_cost far_cost budget minimize assignment speed straight cycle periods);
        write_optional!(groups nodes edges matrix candidates zone_columns zones basemap);
        keys.end()
    }
}
