//! The sites that a report shows, each with the number that it has on every map and in every table.

use std::collections::HashMap;

use queueloc_core::plan::{Facility, Outcome};
use queueloc_core::problem::NodeId;
use queueloc_solver::model::Site;

use super::glossary::with_its_direction;
use super::names::labels;
use super::wording::Wording;

/// The plan's sites come first, then today's that it closes, and then those that only its alternatives open.
pub(super) struct Roster {
    pub entries: Vec<Entry>,
    positions: HashMap<NodeId, usize>,
}

pub(super) struct Entry {
    pub site: Site,
    /// It counts from 1.
    pub number: usize,
    pub name: String,
    /// The short form of its name.
    pub label: String,
    /// Whether the result has alternatives, and it is open in all its plans.
    pub is_in_every_option: bool,
}

impl Roster {
    /// The plan's `open` sites are in the order of their slots.
    pub fn new(wording: &Wording<'_>, outcome: &Outcome, open: &[Site]) -> Self {
        let today = outcome.baseline.iter().flat_map(|today| &today.facilities);
        let others = today.chain(outcome.alternatives.iter().flat_map(|plan| &plan.facilities));
        let (mut sites, mut positions) = (Vec::new(), HashMap::new());
        for site in open.iter().copied().chain(others.filter_map(|facility| wording.site_at(&facility.node))) {
            positions.entry(wording.problem.site_id(site).clone()).or_insert_with(|| {
                sites.push(site);
                sites.len() - 1
            });
        }
        let mut options = vec![0; sites.len()];
        let planned = outcome.alternatives.iter().chain([outcome]).flat_map(|plan| &plan.facilities);
        planned.filter_map(|facility| positions.get(&facility.node)).for_each(|&at| options[at] += 1);
        let names: Vec<&str> = sites.iter().map(|&site| wording.name_of(site)).collect();
        let entry = |(at, label): (usize, String)| Entry {
            site: sites[at],
            number: at + 1,
            name: with_its_direction(names[at]),
            label: with_its_direction(&label),
            is_in_every_option: options[at] > 1 && options[at] == outcome.alternatives.len() + 1,
        };
        Self { entries: labels(&names).into_iter().enumerate().map(entry).collect(), positions }
    }

    /// The facility that each of its sites has among `facilities`, if it is open there.
    pub fn among<'a>(&self, facilities: &'a [Facility]) -> Vec<Option<&'a Facility>> {
        let mut found = vec![None; self.entries.len()];
        for facility in facilities {
            self.positions.get(&facility.node).into_iter().for_each(|&at| found[at] = Some(facility));
        }
        found
    }
}
