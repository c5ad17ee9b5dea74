//! Which sites the plans of a sweep open.

use std::collections::HashMap;

use queueloc_core::problem::NodeId;
use queueloc_core::words::{count, number};

use super::findings::Section;
use super::results::{Sweep, SweepCell};
use crate::report::glossary::isolated;

/// The table has no more plans than this, and a list no more names.
const MOST_PLANS: usize = 100;
const MOST_NAMES: usize = 40;

impl Sweep {
    /// The sites that every plan opens, and then the others of each. It is none if there is no plan.
    pub(super) fn open_sites(&self) -> Option<Section> {
        let plans: Vec<&SweepCell> = self.cells.iter().filter(|cell| cell.result.objective.is_some()).collect();
        let mut uses: HashMap<&NodeId, usize> = HashMap::new();
        plans
            .iter()
            .flat_map(|cell| &cell.result.facilities)
            .for_each(|site| *uses.entry(&site.node).or_default() += 1);
        let names = |cell: &SweepCell, are_common: bool| {
            let sites = cell.result.facilities.iter().filter(|site| (uses[&site.node] == plans.len()) == are_common);
            let mut names: Vec<String> =
                sites.filter_map(|site| self.context.site_names.get(&site.node)).map(|name| isolated(name)).collect();
            if names.len() > MOST_NAMES {
                let more = names.split_off(MOST_NAMES).len();
                names.push(format!("and {more} more"));
            }
            if names.is_empty() { "none".into() } else { names.join("; ") }
        };
        let common = vec!["every plan".to_owned(), names(plans.first()?, true)];
        let own = plans
            .iter()
            .take(MOST_PLANS)
            .filter(|_| plans.len() > 1)
            .map(|cell| vec![format!("also, with {}", self.what_sets_apart(cell)), names(cell, false)]);
        let more = (plans.len() > MOST_PLANS)
            .then(|| vec![format!("{} more", plans.len() - MOST_PLANS), "see the JSON".into()]);
        let rows = [vec!["plan".into(), "sites".into()], common].into_iter().chain(own).chain(more).collect();
        Some(Section { heading: "Which sites open", rows, text_columns: 2 })
    }

    /// What a cell has of each thing that was swept, such as "8 sites, trip limit 30 min".
    fn what_sets_apart(&self, cell: &SweepCell) -> String {
        let units = &self.context.units;
        let parts = [
            self.varies(|cell| cell.facilities).then(|| count(cell.facilities, "site")),
            cell.servers.filter(|_| self.varies(|cell| cell.servers)).map(|servers| count(servers, "server")),
            cell.demand_scale.map(|factor| format!("demand x {}", number(factor))),
            self.varies(|cell| cell.budget).then(|| format!("budget {}", units.budget(cell.budget))),
            self.varies(|cell| cell.max_trip).then(|| format!("trip limit {}", units.max_trip(cell.max_trip))),
            self.varies(|cell| cell.service_level)
                .then(|| format!("service level {}", units.service_level(cell.service_level))),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}
