//! From a sweep's settings to the instances that it solves.

use std::collections::BTreeSet;

use queueloc_core::error::{Error, Result};
use queueloc_core::message::{Message, Setting};
use queueloc_core::problem::{Edge, Instance, Minimize, Problem, ServiceLevel};
use queueloc_core::question::{Clock, Question};
use queueloc_core::words::number;

use super::settings::{Costs, SweepOptions};

const MAX_CELLS: usize = 10_000;
/// The keys that are the same for every plan with given numbers of sites and servers, or only scale its objective.
const COMMON_COSTS: [&str; 3] = ["time_cost", "site_cost", "server_cost"];

/// The demand that a plan must meet, and what it must keep to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Standard {
    pub demand_scale: Option<f64>,
    pub budget: Option<f64>,
    pub max_trip: Option<f64>,
    pub service_level: Option<ServiceLevel>,
}

/// What sets one cell apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Choice {
    pub standard: Standard,
    pub min_facilities: Option<u32>,
    pub facilities: u32,
    pub servers: Option<u32>,
}

impl Choice {
    /// Whether they differ along only one axis.
    pub fn is_neighbour_of(&self, other: &Self) -> bool {
        let differences = [
            self.standard.demand_scale != other.standard.demand_scale,
            self.standard.budget != other.standard.budget,
            self.standard.max_trip != other.standard.max_trip,
            self.standard.service_level != other.standard.service_level,
            self.facilities != other.facilities,
            self.servers != other.servers,
        ];
        differences.into_iter().filter(|&differs| differs).count() == 1
    }
}

/// Where a sweep's costs are counted. They are in one place only, so none is counted twice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Costing {
    /// There are none.
    Free,
    /// The solves minimise customers' time, and these are added to their results.
    Added(Costs),
    /// They are in the objective of each solve.
    Solved,
    /// The solves minimise something else, and count them only against a budget.
    Spent,
}

pub(super) struct Choices {
    /// What the cells have in common.
    pub base: Instance,
    /// By demand, budget, longest trip, service level, sites and servers.
    pub all: Vec<Choice>,
    pub costing: Costing,
    /// Whether the cells are more than the paper's model.
    pub is_planning: bool,
    pub warnings: Vec<Message>,
    /// The problem that was made last, and the scale of its demand.
    last: Option<(Option<f64>, Problem)>,
}

impl Choices {
    pub fn new(problem: &Problem, options: &SweepOptions) -> Result<Self> {
        let of_sites = [Setting::KeepOpen, Setting::KeepClosed, Setting::Staff, Setting::AddSites];
        if let Some(what_if) = options.question.mentions().find(|given| of_sites.contains(&given.setting)) {
            return Err(Error::typed(
                what_if.setting,
                "a sweep's question cannot have it",
                "pose it first, and sweep that problem",
            ));
        }
        let instance = problem.instance();
        let (mut base, mut clock) = (instance.clone(), options.question.clock(instance));
        options.question.change(&mut base, &mut clock)?;
        if let Some(Costs { site, server, customer_time }) = options.costs {
            (base.site_cost, base.server_cost, base.time_cost) = (Some(site), Some(server), Some(customer_time));
        }
        let standards = standards(&base, options, &mut clock)?;
        if standards.iter().all(|standard| standard.max_trip.is_none()) && options.question.gives(Setting::FarCost) {
            return Err(Question::far_cost_alone());
        }
        let is_planning = instance.asks_a_planners_question()
            || base.planning_keys().iter().any(|key| !COMMON_COSTS.contains(key))
            || standards.iter().any(|standard| standard.max_trip.is_some() || standard.service_level.is_some())
            || standards.iter().any(|standard| standard.budget.is_some() || standard.demand_scale.is_some())
            || base.servers.is_none() && instance.servers.is_some();
        let costing = if is_planning { costing_of(&base) } else { take_costs(&mut base)? };
        if is_planning && options.servers.is_empty() {
            options.question.warn_of_ceiling(instance, &mut clock);
        }
        if !options.budgets.is_empty() {
            Question::warn_of_idle_budget(&base, &mut clock);
        }
        let all = combinations(&base, options, &standards)?;
        let last = (base == *instance).then(|| (None, problem.clone()));
        let mut choices = Self { base, all, costing, is_planning, warnings: clock.into_account().1, last };
        choices.check(options, &standards).map(|()| choices)
    }

    /// A cell's problem. It keeps the map of the one before it, unless its demand is another.
    pub fn problem_for(
        &mut self,
        &Choice { standard, min_facilities, facilities, servers }: &Choice,
    ) -> Result<&Problem> {
        let Standard { demand_scale, budget, max_trip, service_level } = standard;
        let far_cost = self.base.far_cost.filter(|_| max_trip.is_some());
        let ask = |instance: &mut Instance| {
            (instance.min_facilities, instance.facilities, instance.servers) = (min_facilities, facilities, servers);
            (instance.budget, instance.service_level) = (budget, service_level);
            (instance.max_trip, instance.far_cost) = (max_trip, far_cost);
        };
        let problem = match self.last.take().filter(|last| last.0 == demand_scale) {
            Some((_, problem)) => problem.rephrased(ask)?,
            None => {
                let mut instance = self.base.clone();
                ask(&mut instance);
                demand_scale.into_iter().for_each(|factor| instance.scale_demand(factor));
                Problem::new(instance)?
            }
        };
        Ok(&self.last.insert((demand_scale, problem)).1)
    }

    /// Whether some set of candidates has a size that the cell allows, and holds the required ones. If none does, no
    /// plan exists.
    pub fn has_sites_to_choose(&self, &Choice { min_facilities, facilities, .. }: &Choice) -> bool {
        let candidates = &self.base.candidates;
        let required = candidates.iter().filter(|candidate| candidate.required).count();
        required <= facilities as usize && min_facilities.unwrap_or(facilities) as usize <= candidates.len()
    }

    /// Refuses values that a single solve would refuse, before any time is spent on the other cells.
    fn check(&mut self, options: &SweepOptions, standards: &[Standard]) -> Result<()> {
        let (Some(&first), Some(&last)) = (self.all.first(), self.all.last()) else { return Ok(()) };
        // A number of sites that cannot open is an infeasible cell, so the instance's own stands in for it.
        let first = Choice { min_facilities: self.base.min_facilities, facilities: self.base.facilities, ..first };
        let probes = standards.iter().map(|&standard| Choice { standard, ..first });
        let swept = [
            (Setting::Servers, !options.servers.is_empty()),
            (Setting::Budget, !options.budgets.is_empty()),
            (Setting::MaxTrip, !options.max_trips.is_empty()),
            (Setting::ServiceLevel, !options.service_levels.is_empty()),
        ];
        let swept = swept.into_iter().filter_map(|(setting, is_swept)| is_swept.then_some(setting));
        for probe in probes.chain([Choice { servers: last.servers, ..first }]) {
            self.problem_for(&probe).map_err(|error| options.question.blame(error, swept.clone()))?;
        }
        Ok(())
    }
}

fn costing_of(instance: &Instance) -> Costing {
    match instance.planning_keys().iter().any(|key| key.ends_with("cost")) {
        true if instance.minimize == Minimize::Cost => Costing::Solved,
        true => Costing::Spent,
        false => Costing::Free,
    }
}

/// Moves the costs out of an instance that has no other planning key.
fn take_costs(instance: &mut Instance) -> Result<Costing> {
    let [site, server, time] = [instance.site_cost.take(), instance.server_cost.take(), instance.time_cost.take()];
    for (setting, cost) in [(Setting::SiteCost, site), (Setting::ServerCost, server), (Setting::TimeCost, time)] {
        if let Some(cost) = cost.filter(|cost| !(0.0..=1e30).contains(cost)) {
            return Err(Error::typed(setting, format!("a cost cannot be {}", number(cost)), "give 0 or more"));
        }
    }
    let costs = Costs { site: site.unwrap_or(0.0), server: server.unwrap_or(0.0), customer_time: time.unwrap_or(1.0) };
    Ok(if site.or(server).or(time).is_some() { Costing::Added(costs) } else { Costing::Free })
}

/// Every combination of the demands, the budgets and the trips, each rising and with none last, and of the service
/// levels as they were given.
fn standards(base: &Instance, options: &SweepOptions, clock: &mut Clock) -> Result<Vec<Standard>> {
    let SweepOptions { demand_scales, budgets, max_trips, service_levels, .. } = options;
    within_limit(&[demand_scales, budgets, max_trips, service_levels].map(Vec::len))?;
    let has_a_unit = budgets.iter().filter(|text| !text.eq_ignore_ascii_case("none")).map(|text| text.contains('/'));
    if has_a_unit.collect::<BTreeSet<_>>().len() > 1 {
        let mend = "give each its period, and write numbers without commas, as in 7000000/year,8000000/year";
        return Err(Error::typed(Setting::Budget, "only some of the budgets are for a period", mend));
    }
    let rising = |mut values: Vec<Option<f64>>| {
        values.sort_by(|a, b| a.unwrap_or(f64::INFINITY).total_cmp(&b.unwrap_or(f64::INFINITY)));
        values
    };
    let scales = rising(axis(Setting::DemandScale, demand_scales, clock, None, |one| Some(one.total_demand()))?);
    let budgets = rising(axis(Setting::Budget, budgets, clock, base.budget, |one| one.budget)?);
    let trips = rising(axis(Setting::MaxTrip, max_trips, clock, base.max_trip, |one| one.max_trip)?);
    let levels = axis(Setting::ServiceLevel, service_levels, clock, base.service_level, |one| one.service_level)?;
    let mut all = Vec::new();
    for &demand_scale in &scales {
        for &budget in &budgets {
            for &max_trip in &trips {
                all.extend(levels.iter().map(|&service_level| Standard {
                    demand_scale,
                    budget,
                    max_trip,
                    service_level,
                }));
            }
        }
    }
    Ok(all)
}

/// The different values that `texts` give a setting, or its `own` value if there are none. Each text is put as a question
/// to an instance with a demand of 1, from which `value` then reads it.
fn axis<T: PartialEq>(
    setting: Setting,
    texts: &[String],
    clock: &mut Clock,
    own: T,
    value: fn(&Instance) -> T,
) -> Result<Vec<T>> {
    let mut found = Vec::new();
    for text in texts {
        let mut one = Instance::new(1, vec![Edge::new("", "", 0.0, 1.0)], Vec::new());
        Question::default().set(setting, text)?.change(&mut one, clock)?;
        found.extend(Some(value(&one)).filter(|value| !found.contains(value)));
    }
    Ok(if found.is_empty() { vec![own] } else { found })
}

fn combinations(base: &Instance, options: &SweepOptions, standards: &[Standard]) -> Result<Vec<Choice>> {
    if base.service_rate.is_none() && !options.servers.is_empty() {
        return Err(Error::typed(
            Setting::Servers.in_words(),
            "the instance has no queues",
            "sweep the facilities alone",
        ));
    }
    if options.facilities.contains(&0) {
        return Err(Error::typed(Setting::Facilities.in_words(), "no facility is to open", "open at least 1"));
    }
    let sites = rising_or(&options.facilities, |count| (None, count), (base.min_facilities, base.facilities));
    let servers = rising_or(&options.servers, Some, base.servers);
    within_limit(&[standards.len(), sites.len(), servers.len()])?;
    let mut all = Vec::new();
    for &standard in standards {
        for &(min_facilities, facilities) in &sites {
            all.extend(servers.iter().map(|&servers| Choice { standard, min_facilities, facilities, servers }));
        }
    }
    Ok(all)
}

fn rising_or<T>(numbers: &[u32], choose: impl Fn(u32) -> T, own: T) -> Vec<T> {
    let rising: BTreeSet<u32> = numbers.iter().copied().collect();
    if rising.is_empty() { vec![own] } else { rising.into_iter().map(choose).collect() }
}

fn within_limit(axes: &[usize]) -> Result<()> {
    if axes.iter().fold(1usize, |cells, &axis| cells.saturating_mul(axis.max(1))) > MAX_CELLS {
        return Err(Error::input("", format!("the sweep has over {MAX_CELLS} cells"), "use a longer step"));
    }
    Ok(())
}
