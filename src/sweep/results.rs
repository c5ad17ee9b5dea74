//! What a sweep found.

use std::collections::{HashMap, HashSet};

use queueloc_core::files::json;
use queueloc_core::message::Message;
use queueloc_core::plan::Outcome;
use queueloc_core::problem::{Minimize, NodeId, ServiceLevel, Words};
use serde::Serialize;

use super::choices::{Choice, Choices, Costing, Standard};
use super::fixed::held_fixed;
use super::settings::Costs;
use super::units::Units;
use crate::report::names::site_names;
use crate::report::servers_at_once;

/// The solves of a sweep, compared.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sweep {
    /// The costs that were added to the cells' results. None if there are none, or they are in each result's objective.
    pub costs: Option<Costs>,
    /// By demand, budget and longest trip, then by service level as they were given, then by sites, then by servers.
    pub cells: Vec<SweepCell>,
    #[serde(skip)]
    pub(super) context: Context,
}

/// What showing a sweep needs beyond its cells.
#[derive(Clone, Debug)]
pub(super) struct Context {
    pub name: Option<String>,
    pub words: Words,
    pub units: Units,
    /// What to call each site that any cell opens.
    pub site_names: HashMap<NodeId, String>,
    /// What is the same in all the cells, in words.
    pub fixed: Vec<String>,
    pub costing: Costing,
    pub minimize: Minimize,
    pub is_planning: bool,
    /// The choices that an interrupt kept from being solved.
    pub missing: Vec<Choice>,
    warnings: Vec<Message>,
}

/// One choice of sites, servers and standards.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SweepCell {
    /// Sites open; with `min_facilities`, the most that may.
    pub facilities: u32,
    /// The fewest that may open, if the solve chose their number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_facilities: Option<u32>,
    /// Servers shared, or the ceiling on servers that have a cost; none without queues, or without a ceiling.
    pub servers: Option<u32>,
    /// The longest trip that it allows, or leaves unpriced.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_trip: Option<f64>,
    /// The service level that it must meet.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service_level: Option<ServiceLevel>,
    /// The most that it may spend on sites and servers, per unit of time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub budget: Option<f64>,
    /// The factor on its demand, if the sweep has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand_scale: Option<f64>,
    /// What the objective falls by for each site more, up to the next number in the sweep, at the same standards.
    pub gain_per_site: Option<f64>,
    /// The same for each server more.
    pub gain_per_server: Option<f64>,
    /// Whether it has a plan, and no choice with its standards, no more sites and no more servers is as good.
    pub non_dominated: bool,
    /// Of its sites and servers, if it has a plan.
    pub running_cost: Option<f64>,
    /// With its customers' time, and any trips that are too long, as well. It is none unless cost is minimised.
    pub total_cost: Option<f64>,
    /// Its solve.
    pub result: Outcome,
}

impl Sweep {
    pub(super) fn new(cells: Vec<SweepCell>, choices: Choices) -> Self {
        let size = cells.iter().filter_map(|cell| cell.total_cost.or(cell.running_cost)).fold(0.0, f64::max);
        let units = Units::of(&choices.base, choices.costing, size);
        let fixed = held_fixed(&choices, &units);
        let Choices { mut all, costing, is_planning, warnings, base, .. } = choices;
        let open: HashSet<&NodeId> =
            cells.iter().flat_map(|cell| &cell.result.facilities).map(|site| &site.node).collect();
        let names = base.candidates.iter().map(|site| site.node.clone()).zip(site_names(&base));
        let context = Context {
            site_names: names.filter(|(node, _)| open.contains(node)).collect(),
            name: base.name,
            words: base.words,
            fixed,
            units,
            costing,
            minimize: base.minimize,
            is_planning,
            missing: all.split_off(cells.len()),
            warnings,
        };
        Self { costs: if let Costing::Added(costs) = costing { Some(costs) } else { None }, cells, context }
    }

    /// The choice with the lowest total cost, if there are costs and any plan.
    pub fn cheapest(&self) -> Option<&SweepCell> {
        least_by(&self.cells, |cell| cell.total_cost)
    }

    /// What was assumed in reading its question and its standards.
    pub fn warnings(&self) -> &[Message] {
        &self.context.warnings
    }

    /// Its fields as JSON, after `format`.
    pub fn to_json(&self) -> String {
        json::with_format(self)
    }

    /// Whether its cells have a total cost, by which they are then ranked.
    pub(super) fn has_costs(&self) -> bool {
        matches!(self.context.costing, Costing::Added(_) | Costing::Solved)
    }

    pub(super) fn has_running_costs(&self) -> bool {
        self.context.costing != Costing::Free
    }

    pub(super) fn varies<T: PartialEq>(&self, axis: impl Fn(&SweepCell) -> T) -> bool {
        self.cells.windows(2).any(|pair| axis(&pair[0]) != axis(&pair[1]))
    }

    fn by_standard(&self) -> impl Iterator<Item = &[SweepCell]> {
        self.cells.chunk_by(|one, other| one.standard() == other.standard())
    }

    pub(super) fn by_sites(&self) -> impl Iterator<Item = &[SweepCell]> {
        self.by_standard().flat_map(|cells| cells.chunk_by(|one, other| one.facilities == other.facilities))
    }
}

impl SweepCell {
    pub(super) fn new(choice: &Choice, choices: &Choices, result: Outcome) -> Self {
        let &Choice { standard, min_facilities, facilities, servers } = choice;
        let Standard { demand_scale, budget, max_trip, service_level } = standard;
        let costs = result.objective.and_then(|objective| match choices.costing {
            Costing::Free => None,
            Costing::Added(costs) => {
                let running = costs.site * f64::from(facilities) + costs.server * f64::from(servers.unwrap_or(0));
                Some((running, Some(running + costs.customer_time * objective)))
            }
            Costing::Solved => result.costs.map(|terms| (terms.sites + terms.servers, Some(objective))),
            Costing::Spent => result.spending.map(|spending| (spending, None)),
        });
        let (running_cost, total_cost) = costs.unzip();
        Self {
            facilities,
            min_facilities,
            servers,
            max_trip,
            service_level,
            budget,
            demand_scale,
            gain_per_site: None,
            gain_per_server: None,
            non_dominated: false,
            running_cost,
            total_cost: total_cost.flatten(),
            result,
        }
    }

    pub(super) fn standard(&self) -> Standard {
        let &Self { demand_scale, budget, max_trip, service_level, .. } = self;
        Standard { demand_scale, budget, max_trip, service_level }
    }

    pub(super) fn choice(&self) -> Choice {
        let &Self { min_facilities, facilities, servers, .. } = self;
        Choice { standard: self.standard(), min_facilities, facilities, servers }
    }

    /// What cells are ranked by: the total cost, or without costs the objective.
    pub(super) fn value(&self) -> Option<f64> {
        self.total_cost.or(self.result.objective)
    }

    pub(super) fn sites_open(&self) -> Option<usize> {
        self.result.objective.map(|_| self.result.facilities.len())
    }

    /// With periods, these are the most that work at one time.
    pub(super) fn servers_used(&self) -> Option<u32> {
        self.result.objective.and(self.result.facilities.first()?.servers)?;
        servers_at_once(&self.result.facilities).try_into().ok()
    }
}

/// The first of the cells with the least figure.
pub(super) fn least_by<'a>(
    cells: impl IntoIterator<Item = &'a SweepCell>,
    figure: impl Fn(&SweepCell) -> Option<f64>,
) -> Option<&'a SweepCell> {
    let figures = cells.into_iter().filter_map(|cell| Some((figure(cell)?, cell)));
    figures.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cell)| cell)
}
