//! The catchment relaxation: a site must take a whole catchment, and pay that load's true queue.
//!
//! # The Lagrangian
//!
//! A *column* of site `j` is a catchment that some set of open rivals would really leave it, with a number of servers.
//! It has a rate `a`, servers `k`, and a cost: the site's own, its trips, and `Q_k(a)` exactly. A catchment with a
//! forbidden trip is no column. A plan is one column for each open site, such that
//!
//! | Row | Multiplier |
//! |---|---|
//! | each vertex with demand is in one catchment | `pi_v` |
//! | each border, on a given street between two given sites, has a catchment on both sides or on neither | `beta_b` |
//! | the rates sum to the total demand `D` | `alpha` |
//! | there are `p` columns | `sigma` |
//! | the servers sum to `C` | `nu` |
//!
//! ```text
//! L = constant + sum pi_v + alpha D + sigma p - (nu - s) C + min { sum of v_j over the open sites }
//! v_j = min over its columns of  cost + nu k - alpha a - sigma - sum of its pi_v - sum of its +-beta_b
//! ```
//!
//! Here `s` is the cost of a server, so `nu >= s` is its whole price.
//!
//! # Why it is a bound
//!
//! The true catchments of a plan are columns, since the plan's other sites are rivals that leave
//! them, and they meet every row. So their reduced costs sum to the plan's objective less the terms
//! outside the minimum. [`pricing`] finds `v_j` exactly, or where its search is cut short, a lower
//! bound on it. The [`master`] only proposes multipliers, so nothing in it needs to be exact.
//!
//! # Models
//!
//! It supports models with queues and a fixed number of sites. It stores each site's shortest-path tree or, where all
//! demand is at points, the rivals that each point prefers to the site. `docs/methods/catchment.md` explains it at more
//! length.
//!
//! # Sources
//!
//! It is the Dantzig-Wolfe decomposition by facility, with Lagrangian bounds, that Lorena and Senne
//! (2004) apply in "A column generation approach to capacitated p-median problems". The rows for
//! borders make two copies of one decision agree, as in Guignard and Kim (1987), "Lagrangean
//! decomposition: a model yielding stronger Lagrangean bounds".

mod ascent;
mod master;
mod multipliers;
mod point_search;
mod pricer;
mod pricing;
mod rows;
mod street_search;
mod trees;

use ascent::ColumnGeneration;
use multipliers::Multipliers;
use pricer::Pricer;

use super::contract::{Context, Limits, Obstacle, Relaxation, Report, Start};
use super::prices::Prices;
use super::scales::usable;
use super::slopes::{Grid, Slopes};
use crate::exact::bnb::step::Kind;
use crate::exact::fixings::Fixings;
use crate::model::assumptions::{Declaration, declare};
use crate::model::{Model, Site};

/// It is not tried if the sites times the vertices and streets are more than this. That is about the number of branches
/// in all the sites' trees.
const MOST_BRANCHES: usize = 2_000_000;
/// It is not tried with more sites than this, because each site has a border with every other, several times over.
const MOST_SITES: usize = 400;
/// It is not tried with more streets than this for each facility. The search for a catchment grows exponentially with
/// its streets.
const MOST_STREETS_PER_FACILITY: usize = 100;
/// It is not tried with more servers than this, because catchments are sought for each number of servers in turn.
const MOST_SERVERS: usize = 2000;
/// It is not tried with more servers than this for each facility, because one server more or less then matters little.
const MOST_SERVERS_PER_FACILITY: usize = 64;
/// The root's first temperature is this share of what each facility contributes to the gap.
const ROOT_TEMPERATURE: f64 = 0.3;
/// Where there is no gap to go by, the root's first temperature is this share of each facility's part of the objective.
const FALLBACK_TEMPERATURE: f64 = 1e-3;
/// A node's first temperature is this share of its gap. Deciding a site changes the multipliers by about the gap, and a
/// step moves them by about the temperature.
const NODE_TEMPERATURE: f64 = 0.3;
/// A node's first temperature is kept between these shares of the root's.
const NODE_TEMPERATURES: [f64; 2] = [0.01, 1.0];
/// At the root, the temperature is multiplied by this after each step.
const ROOT_COOLING: f64 = 0.95;
/// Below the root, the temperature is multiplied by this after each step.
const NODE_COOLING: f64 = 0.9;

pub(crate) struct Catchment<'a> {
    pricer: Pricer<'a>,
    first_temperature: f64,
}

impl<'a> Relaxation<'a> for Catchment<'a> {
    const KIND: Kind = Kind::Catchment;
    const DECLARATION: Declaration = declare! {
        "the catchment relaxation",
        needs: [ClosestAssignment, OneServiceRate, EverybodyServed, ConvexQueueCost, LimitedGainPerServer],
        models: [
            RequiredSites, SiteCosts, ForbiddenTrips, FarCost, Queues, ServerSupply, ServerCost, StaffingLimits,
            QueueStandards, Groups, Capacities, Distance,
        ],
        ignores: [],
        // Its row for the number of columns is an equation, a column has one number of servers, and no row holds money.
        declines: [FacilityRange, Periods, Budget, SiteRates, LongestTrip, PlannedAssignment],
    };
    type Multipliers = Multipliers;
    type Ascent = ColumnGeneration;

    fn is_practical(model: &Model) -> bool {
        let servers = model.server_limit().unwrap_or_else(|| model.most_at_a_site()) as usize;
        let facilities = model.sites.cardinality.typical();
        model.queues.is_some()
            && model.demand.total > 0.0
            && servers <= MOST_SERVERS.min(MOST_SERVERS_PER_FACILITY * facilities)
            && model.demand.streets.len() <= MOST_STREETS_PER_FACILITY * facilities
            && model.sites.len() <= MOST_SITES
            && model.sites.len() * model.size() <= MOST_BRANCHES
    }

    fn at_root(context: Context<'a>, start: &Start) -> Option<(Self, ColumnGeneration)> {
        let (model, tuning) = (context.model, &context.tuning.catchment);
        let prices = Prices::of_vertices(context, start, tuning.guide_rounds)?;
        let grid = Grid::around(prices.scales.service_charge(prices.server), tuning.slope_bits);
        let pricer = Pricer::new(context, Slopes::new(model, grid)?)?;
        let per_facility = |amount: f64| amount / model.sites.cardinality.typical() as f64;
        let temperature = usable(
            ROOT_TEMPERATURE * per_facility(start.limits.gap_above(prices.bound)),
            FALLBACK_TEMPERATURE * per_facility(model.objective.scale),
        );
        let multipliers = Multipliers::interpolated(
            &model.demand,
            pricer.slopes.queues,
            &pricer.rows,
            &prices,
            (temperature, tuning.first_closing_reach),
        );
        let ascent = ColumnGeneration::new(model, multipliers, ROOT_COOLING);
        Some((Self { pricer, first_temperature: temperature }, ascent))
    }

    fn resume(&self, multipliers: &Multipliers, _: &Fixings, gap: f64) -> ColumnGeneration {
        let model = self.pricer.context.model;
        let [coldest, hottest] = NODE_TEMPERATURES.map(|share| share * self.first_temperature);
        let temperature = usable(NODE_TEMPERATURE * gap, multipliers.temperature).max(coldest).min(hottest);
        ColumnGeneration::new(model, Multipliers { temperature, ..multipliers.clone() }, NODE_COOLING)
    }

    fn ascend(&self, ascent: &mut ColumnGeneration, fixings: &Fixings, limits: Limits) -> f64 {
        ascent.round(&self.pricer, fixings, limits)
    }

    fn report(ascent: &ColumnGeneration) -> &Report {
        &ascent.report
    }

    fn obstacle(&self, ascent: &ColumnGeneration, _: f64, _: bool) -> Option<Obstacle> {
        ascent.is_intractable.then_some(Obstacle::Intractable)
    }

    /// Branches on a site that is partly open, and prefers one with many servers. Deciding a site that is already fully
    /// open or closed in the relaxation would not raise this bound.
    fn branching_score(ascent: &ColumnGeneration, site: Site) -> f64 {
        let openness = ascent.report.openness[site];
        (1.0 - openness) * (openness * ascent.servers[site]).sqrt()
    }

    fn multipliers(&self, ascent: ColumnGeneration) -> Multipliers {
        ascent.multipliers
    }

    fn bytes(&self, multipliers: &Multipliers) -> usize {
        size_of_val(&multipliers.rows[..])
    }

    fn clients(&self) -> usize {
        self.pricer.rows.customers.len()
    }
}
