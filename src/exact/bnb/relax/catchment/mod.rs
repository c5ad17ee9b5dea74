//! The catchment relaxation: a site must take a whole catchment, and pay that load's true queue.
//!
//! # The Lagrangian
//!
//! A *column* of site `j` is a catchment that some set of open rivals would really leave it, with a
//! number of servers. It has a rate `a`, servers `k`, and a cost: the site's own, its trips, and `Q_k(a)` exactly. A catchment with a forbidden trip is no column.
//! A plan is one column for each open site, such that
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
//! Those with queues and a fixed number of sites. It keeps each site's shortest-path tree, or where all
//! demand is at points, the rivals that each point prefers to it.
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

use super::contract::{Context, Limits, Obstacle, Relaxation, Report, Start};
use super::prices::Prices;
use super::scales::usable;
use super::slopes::Slopes;
use crate::exact::bnb::step::Kind;
use crate::exact::bnb::tuning::Tuning;
use crate::exact::fixings::Fixings;
use crate::model::{Model, Site};
use ascent::ColumnGeneration;
use multipliers::Multipliers;
use pricer::Pricer;

pub(crate) struct Catchment<'a> {
    pricer: Pricer<'a>,
    first_temperature: f64,
}

impl<'a> Relaxation<'a> for Catchment<'a> {
    const KIND: Kind = Kind::Catchment;
    type Multipliers = Multipliers;
    type Ascent = ColumnGeneration;

    fn supports(model: &Model, tuning: &Tuning) -> bool {
        let servers = model.server_limit().unwrap_or_else(|| model.most_at_a_site()) as usize;
        let (tuning, facilities) = (&tuning.catchment, model.sites.cardinality.typical());
        model.queues.is_some()
            && model.sites.cardinality.fixed().is_some()
            && model.demand.total > 0.0
            && servers <= tuning.most_servers.min(tuning.most_servers_per_facility * facilities)
            && model.demand.streets.len() <= tuning.most_streets_per_facility * facilities
            && model.sites.len() <= tuning.most_sites
            && model.sites.len() * model.size() <= tuning.most_branches
    }

    fn at_root(context: Context<'a>, start: &Start) -> Option<(Self, ColumnGeneration)> {
        let (model, tuning) = (context.model, &context.tuning.catchment);
        let prices = Prices::of_vertices(context, start, tuning.guide_rounds)?;
        let pricer = Pricer::new(context, Slopes::new(context, prices.server, tuning.slope_bits)?)?;
        let per_facility = |amount: f64| amount / model.sites.cardinality.typical() as f64;
        let temperature = usable(
            tuning.root_temperature * per_facility(start.limits.gap_above(prices.bound)),
            tuning.fallback_temperature * per_facility(model.objective.scale),
        );
        let multipliers = Multipliers::interpolated(
            &model.demand,
            pricer.slopes.queues,
            &pricer.rows,
            &prices,
            (temperature, tuning.closing_reach[0]),
        );
        let ascent = ColumnGeneration::new(model, multipliers, tuning.root_cooling);
        Some((Self { pricer, first_temperature: temperature }, ascent))
    }

    fn resume(&self, multipliers: &Multipliers, _: &Fixings, gap: f64) -> ColumnGeneration {
        let (model, tuning) = (self.pricer.context.model, &self.pricer.context.tuning.catchment);
        let [coldest, hottest] = tuning.node_temperatures.map(|share| share * self.first_temperature);
        let temperature = usable(tuning.node_temperature * gap, multipliers.temperature).max(coldest).min(hottest);
        ColumnGeneration::new(model, Multipliers { temperature, ..multipliers.clone() }, tuning.node_cooling)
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

    /// Settled demand adds nothing to this bound, so only a site that is partly open is worth deciding,
    /// and a large one more so.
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
