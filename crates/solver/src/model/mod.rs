//! What the methods see of a problem: numbers only, with no ids, files or shapes of streets.
//!
//! | Question | Answered by |
//! |---|---|
//! | Where do customers appear? | [`Demand`] |
//! | How does demand vary, and when can servers change? | [`Calendar`] |
//! | Who can use which site, and how far away is it? | [`Travel`] |
//! | Which sites may open, at what cost, how many, and which together? | [`Sites`] |
//! | What does a site cost at a load, and what load can it take? | [`Queues`] |
//! | How are the servers best shared? | [`Model::allocate`] |
//! | What may a plan spend? | [`Budget`] |
//! | What does a trip cost, and how long may it be? | [`Trips`] |
//! | Who is within that of which sites? | [`Patch`] |
//! | What is known of every plan's objective? | [`Objective`] |
//! | When is a plan proved best? | [`Tolerance`] |
//! | What may a bound rely on? | [`assumptions`] |
//! | What is one plan worth? | [`Evaluation`] |
//! | How small can the network be made? | [`Model::presolved`] |
//!
//! A method asks these, and holds no formula of its own for any of the answers.

mod allocation;
pub mod assumptions;
mod budget;
mod calendar;
mod connectivity;
mod constraints;
mod demand;
mod evaluation;
mod flows;
mod growth;
mod index;
mod input;
mod jagged;
mod link;
mod objective;
mod optimality;
mod patches;
mod presolve;
mod queue;
mod sampling;
mod sites;
mod spread;
mod travel;
mod trips;
mod variants;
mod violation;
mod zones;

pub(crate) use allocation::Curves;
pub use allocation::{Allocation, Facility, Rota, ShadowPrices, Shortage};
pub use budget::{Budget, Goal, LIMIT_ROUNDING};
pub use calendar::{Calendar, MAX_PERIODS, Period, Shift};
pub use constraints::{Inequality, SideConstraint};
pub use demand::{Demand, Street};
pub(crate) use evaluation::EVALUATOR;
pub use evaluation::Evaluation;
pub use flows::Flows;
pub use growth::Growth;
pub use index::{Site, Ticks, Vertex};
pub use input::{Geography, Input, InvalidInput, MAX_SERVERS};
pub use jagged::JaggedArray;
pub use link::Link;
pub(crate) use objective::CONSTANT;
pub use objective::{Objective, Terms};
pub use optimality::{PROOF_GAP, Tolerance, relative_gap};
pub(crate) use patches::without_supersets;
pub use queue::{Erlang, QueueRules, Queues, ShiftQueue, Spell, SpellFigures, Staffing, Supply};
pub use sampling::{Place, Sampling};
pub use sites::{Cardinality, Group, SiteRules, Sites, Unlike};
pub use spread::Spread;
pub use travel::{
    Balls, Near, Network, Patch, Points, Ranker, Rankings, Reach, Search, Shortlists, Table, Travel, Ways,
};
pub use trips::{TripRules, Trips};
pub use violation::Violation;
pub(crate) use zones::Zones;

/// A checked problem. [`Model::new`] makes one from an [`Input`].
#[derive(Clone, Debug)]
pub struct Model {
    /// Its rates are means over the calendar.
    pub demand: Demand,
    pub calendar: Calendar,
    pub travel: Travel,
    pub sites: Sites,
    /// The queues at the sites with the fastest servers. There are none in a plain p-median problem.
    pub queues: Option<Queues>,
    /// The queues at each site, if their service rates differ. It is empty otherwise.
    pub(crate) site_queues: Vec<Queues>,
    pub budget: Option<Budget>,
    pub goal: Goal,
    /// Whether a plan may send each point of demand to any of its sites.
    pub is_planned: bool,
    pub objective: Objective,
    pub(crate) premises: assumptions::Premises,
}

impl Model {
    #[inline]
    pub fn trips(&self) -> Trips<'_> {
        Trips { trip_cost: self.objective.trip_cost, demand: &self.demand, penalty: f64::INFINITY }
    }

    /// The vertices and streets, which is about the work of pricing one facility set.
    pub fn size(&self) -> usize {
        self.travel.vertices() + self.demand.streets.len()
    }

    /// The queues at one site, given the model's own `queues`.
    #[inline]
    pub fn queues_at<'a>(&'a self, queues: &'a Queues, site: Site) -> &'a Queues {
        self.site_queues.get(site.index()).unwrap_or(queues)
    }

    /// What one customer's service at a site adds to the objective, beyond what it would with the fastest servers.
    #[inline]
    pub fn slower_service(&self, site: Site) -> f64 {
        self.site_queues.get(site.index()).zip(self.queues.as_ref()).map_or(0.0, |(own, fastest)| {
            self.objective.trip_cost.rules.time_cost * (own.service_rate.recip() - fastest.service_rate.recip())
        })
    }

    /// The highest mean arrival rate that keeps a site within its capacity in every period.
    #[inline]
    pub fn most_arrivals(&self, site: Site) -> f64 {
        self.sites[site].capacity * (1.0 + LIMIT_ROUNDING) / self.calendar.peak()
    }

    /// The time that every plan's longest trip is a whole multiple of. On a street that trip is from the dividing point,
    /// which can be half way along a tick.
    pub fn shortest_step_of_a_trip(&self) -> f64 {
        self.travel.time(if self.travel.network().is_some() { 0.5 } else { 1.0 })
    }

    /// Whether a search must choose where customers go, as well as the sites.
    pub fn assigns_zones(&self) -> bool {
        self.premises.rules.contains(&assumptions::Rule::PlannedAssignment)
    }

    /// Whether a plan's cost, or whether it is feasible, depends on how many customers each site gets.
    pub fn loads_matter(&self) -> bool {
        !self.satisfies(assumptions::Assumption::LoadsDoNotMatter)
    }

    /// The servers that demand would keep busy if all were the fastest; 0 without queues. No plan's customers spend
    /// less time being served.
    pub fn offered_load(&self) -> f64 {
        self.queues.as_ref().map_or(0.0, |queues| queues.load(self.demand.total))
    }

    /// The queue of an average facility among so many, taken as no busier than a utilisation. It only sets scales.
    pub fn average_queue(&self, queues: &Queues, facilities: usize, highest_utilization: f64) -> Erlang {
        let total = queues.supply.limit().unwrap_or(queues.most_useful + facilities as u32);
        let servers = total.div_ceil(facilities as u32);
        Erlang::new((self.offered_load() / f64::from(total)).min(highest_utilization) * f64::from(servers), servers)
    }

    /// The most servers that a plan may have; none without queues, or without a limit.
    pub fn server_limit(&self) -> Option<u32> {
        self.queues.as_ref().and_then(|queues| queues.supply.limit())
    }

    /// The servers that `site` can have in a best allocation, in which every other facility has at least one.
    pub fn possible_staffing(&self, site: Site) -> Staffing {
        let others = self.sites.cardinality.fewest() as u32 - 1;
        let left = self.server_limit().map_or(u32::MAX, |limit| limit.saturating_sub(others));
        let limits = self.sites[site].staffing;
        let useful = self.queues.as_ref().map_or(0, |queues| queues.most_useful.max(limits.min));
        Staffing { max: limits.max.min(left).min(useful), ..limits }
    }

    /// The most servers that any site can have in a best allocation; 0 without queues.
    pub fn most_at_a_site(&self) -> u32 {
        self.sites.all().map(|site| self.possible_staffing(site).max).max().unwrap_or(0)
    }
}
