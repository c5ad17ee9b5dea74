//! The evaluator. Every plan that any method returns has been priced here.

use std::borrow::Cow;

use super::allocation::{Rota, ShadowPrices, Shortage};
use super::assumptions::{Declaration, declare};
use super::flows::Flows;
use super::index::Site;
use super::objective::Terms;
use super::violation::{self, Violation};
use super::{Goal, Model, Near, Period, Spread};

/// The evaluator defines what a plan is worth, so it can ignore no rule. Every method needs it.
///
/// It covers [`Flows`], the list of violations, and the allocation of servers with its limit `most_useful`.
pub(crate) const EVALUATOR: Declaration = declare! {
    "the evaluator",
    needs: [EverybodyServed, ConvexQueueCost],
    models: [
        RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost, Queues, ServerSupply, ServerCost,
        StaffingLimits, QueueStandards, Periods, Groups, Budget, Capacities, SiteRates, Distance, LongestTrip,
        PlannedAssignment,
    ],
    ignores: [],
    declines: [],
};

/// A plan with its figures.
#[derive(Clone, Debug)]
pub struct Evaluation {
    /// In the order of the candidates.
    pub sites: Vec<Site>,
    /// For each shift, the servers at each open site. It is empty without queues.
    pub rota: Rota,
    /// The most servers that each open site has in any shift. It is empty without queues.
    pub servers: Vec<u32>,
    pub flows: Flows,
    /// Customer-time spent at facilities per unit of time; infinite if a queue is unstable.
    pub waiting: f64,
    pub terms: Terms,
    /// The sum of the terms, or the longest trip if that is the goal.
    pub objective: f64,
    /// The rules that the plan breaks.
    pub violations: Vec<Violation>,
}

impl Evaluation {
    /// Prices `sites`, given in any order, with the best allocation of servers. It fails only if the servers are the
    /// one thing that makes the set infeasible.
    pub fn allocated(model: &Model, sites: &[Site]) -> Result<Self, Shortage> {
        let mut sites = sites.to_vec();
        sites.sort_unstable();
        let flows = Flows::of(model, &sites);
        Self::allocated_to(model, sites, flows)
    }

    /// The same for `sites` in the order of the candidates, whose flows are known.
    pub fn allocated_to(model: &Model, sites: Vec<Site>, flows: Flows) -> Result<Self, Shortage> {
        match model.allocate(&flows.facilities(&sites)) {
            Ok(allocation) => Ok(Self::new(model, sites, allocation.rota, flows)),
            Err(shortage) if violation::of_choice(model, &sites, &flows).iter().all(Violation::is_of_number) => {
                Err(shortage)
            }
            Err(_) => Ok(Self::understaffed(model, sites, flows)),
        }
    }

    /// Prices `sites`, given in the order of the candidates, with the same `servers` at each in every shift.
    pub fn staffed(model: &Model, sites: &[Site], servers: Vec<u32>) -> Self {
        Self::rostered(model, sites, vec![servers; model.calendar.shifts.len()])
    }

    /// Prices `sites`, given in the order of the candidates, with a `rota` that has an entry for each shift.
    pub fn rostered(model: &Model, sites: &[Site], rota: Rota) -> Self {
        let rota = if model.queues.is_some() { rota } else { Vec::new() };
        Self::new(model, sites.to_vec(), rota, Flows::of(model, sites))
    }

    /// The plan with the lower objective, or the first if they tie.
    pub(crate) fn better(one: Option<Self>, other: Option<Self>) -> Option<Self> {
        one.into_iter().chain(other).min_by(|a, b| a.objective.total_cmp(&b.objective))
    }

    /// Sites that no allocation suits, shown with the servers that each would need.
    pub fn understaffed(model: &Model, sites: Vec<Site>, flows: Flows) -> Self {
        let (rota, violations) = violation::of_sites(model, &sites, &flows);
        let (terms, servers) = (Terms { waiting: f64::INFINITY, ..Terms::default() }, most_in(&rota));
        Self { violations, waiting: f64::INFINITY, terms, objective: f64::INFINITY, sites, rota, servers, flows }
    }

    /// A plan whose flows are known.
    pub fn new(model: &Model, sites: Vec<Site>, rota: Rota, flows: Flows) -> Self {
        let violations = violation::of_plan(model, &sites, &rota, &flows);
        let (servers, terms) = (most_in(&rota), Terms::default());
        let mut plan = Self { objective: 0.0, waiting: 0.0, terms, sites, rota, servers, flows, violations };
        plan.waiting = (0..plan.servers.len()).fold(0.0, |sum, slot| sum + plan.waiting_at(model, slot));
        let used = model.slots_of(&plan.rota) / model.calendar.slots;
        plan.terms = model.objective.terms(&plan.flows, plan.waiting, model.sites.cost_of(&plan.sites), used);
        plan.objective = match model.goal {
            Goal::Cost | Goal::Time => plan.terms.total(),
            Goal::LongestTrip => Spread::given(model, &plan.destinations(model)).longest(),
        };
        plan
    }

    /// The same sites, servers and assignment, priced by another question on the same map.
    pub fn repriced(self, model: &Model) -> Self {
        let flows = self
            .flows
            .sent
            .map_or_else(|| Flows::of(model, &self.sites), |sent| Flows::assigned(model, &self.sites, sent));
        Self::new(model, self.sites, self.rota, flows)
    }

    /// Where the customers at each vertex go.
    pub fn destinations(&self, model: &Model) -> Cow<'_, [Near]> {
        self.flows.destinations(model, &self.sites)
    }

    /// The customer-time that is spent at one facility per unit of time. It is infinite if a queue there is unstable.
    pub fn waiting_at(&self, model: &Model, slot: usize) -> f64 {
        let Some(queues) = &model.queues else { return 0.0 };
        let queues = model.queues_at(queues, self.sites[slot]);
        let in_period = |period: &Period| {
            let rate = self.flows.arrivals[slot] * period.demand;
            let queue = queues.stable(rate, self.rota[period.shift][slot]);
            queue.map_or(f64::INFINITY, |queue| period.length * rate * queues.wait(&queue))
        };
        model.calendar.periods.iter().map(in_period).sum()
    }

    /// The servers of one facility, on average over time.
    pub fn mean_servers(&self, model: &Model, slot: usize) -> f64 {
        let slots = model.calendar.shifts.iter().zip(&self.rota).map(|(shift, row)| shift.slots * f64::from(row[slot]));
        slots.fold(0.0, |sum, slots| sum + slots) / model.calendar.slots
    }

    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }

    /// What more servers and more money would be worth at these sites.
    pub fn prices(&self, model: &Model) -> ShadowPrices {
        model.allocate(&self.flows.facilities(&self.sites)).map(|allocation| allocation.prices).unwrap_or_default()
    }
}

/// The most servers that each facility has in any shift.
fn most_in(rota: &Rota) -> Vec<u32> {
    let most = |slot: usize| rota.iter().map(|servers| servers[slot]).fold(0, u32::max);
    (0..rota.first().map_or(0, Vec::len)).map(most).collect()
}
