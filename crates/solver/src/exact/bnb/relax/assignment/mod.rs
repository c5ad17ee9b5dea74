//! The assignment relaxation: clients pay to be served and sites pay for servers, so each site decides alone.
//!
//! # The Lagrangian
//!
//! Demand is cut into [`Clients`](super::clients::Clients) with rates `r_i` and trip costs `t_ij`. Site `j` takes a
//! share `x_ij` of each, and `k_j` servers. "Each client is served once" gets the multipliers `r_i lambda_i`, and "the
//! servers sum to `C`" gets `nu`:
//!
//! ```text
//! L(lambda, nu) = constant + sum r_i lambda_i - (nu - s) C + min { sum of v_j over the open sites }
//! v_j = f_j + min over k, and x in [0, 1], of  Q_k(sum r_i x_i) + nu k - sum r_i (lambda_i - t_ij) x_i
//! ```
//!
//! Here `f_j` is the site's cost and `s` a server's, so `nu >= s` is a server's whole price. Where servers
//! have no limit, `nu = s`. [`subproblem`](super::subproblem) bounds `v_j`. Without queues it is
//! `f_j - sum r_i max(0, lambda_i - t_ij)`.
//!
//! # Why it is a bound
//!
//! A plan gives a division of the clients with its own loads, and at most its own travel. That
//! division meets the relaxed constraints, so its Lagrangian cost is at most the plan's objective, and
//! it is one of the choices that the minimum is over. Three refinements keep that true:
//!
//! - A client lists only its nearest sites, and none that it may not use. Its multiplier is capped so that it has no
//!   margin at any other site, or none above the lowest slope in use.
//! - Where each client goes whole to its first open site, it is not offered past an open site, or
//!   past more sites than may close.
//! - Such a client is certain to come to the first site on its list that is not closed, if that opens.
//!
//! It ignores that customers choose the closest site, so a site can trim its load to suit a whole number of servers.
//! The catchment and closest-assignment relaxations each close that loophole in their own way.
//!
//! # Models
//!
//! It supports models with or without queues, and of any size, because it shortens the lists and samples the streets
//! until they fit. `docs/methods/assignment.md` explains it at more length.
//!
//! # Sources
//!
//! Without queues it is the p-median relaxation of Cornuéjols, Fisher and Nemhauser (1977), "Location
//! of bank accounts to optimize float". The multipliers follow Barahona and Anbil (2000), "The volume
//! algorithm: producing primal solutions with a subgradient method".

mod cores;
mod cutting;
mod infeasibility;
mod lagrangian;
mod neighbourhoods;
mod segments;
mod volume;

use cutting::Cutting;
use lagrangian::{Lagrangian, Multipliers};
use volume::Volume;

use super::clients::{Clients, Finer, TOLERATED_ROUGHNESS};
use super::contract::{Context, Limits, Obstacle, Refinement, Relaxation, Report, Start};
use super::duals::{Duals, Replayable};
use super::prices::Prices;
use crate::exact::bnb::step::{Kind, Shortcoming};
use crate::exact::fixings::Fixings;
use crate::model::Site;
use crate::model::assumptions::{Declaration, declare};

/// A root that is still rising is built again with finer clients once its samples lose this share of the gap.
const OVERWHELMING_ROUGHNESS: f64 = 0.7;
/// Where lists of the usual length would have too many entries, this takes the place of `depth_per_share`.
const SHORT_DEPTH_PER_SHARE: usize = 2;

pub(crate) struct Assignment<'a> {
    lagrangian: Lagrangian<'a>,
    /// Whether the clients' lists of sites could be longer, and would still fit in memory.
    can_deepen: bool,
    /// By how much the samples understate the objective of the best plan. It is none if the streets cannot be cut more
    /// finely.
    roughness: Option<f64>,
}

impl Prices {
    /// The prices that the assignment relaxation would start its root from. Returns none if the time ran out.
    pub(super) fn first(context: Context<'_>, start: &Start) -> Option<Self> {
        let (assignment, volume) = Assignment::at_root(context, start)?;
        assignment.prices(&volume)
    }

    /// The prices after some `rounds` of the assignment relaxation, with each street's demand moved to its two ends.
    /// Returns none if the time ran out.
    pub(super) fn of_vertices(context: Context<'_>, start: &Start, rounds: usize) -> Option<Self> {
        let clients = Cutting::Samples(1).clients(context, context.model.sites.len())?;
        let lagrangian = Lagrangian::new(context, clients, start)?;
        let mut volume = Volume::at_root(&lagrangian, start.prices.as_ref());
        for _ in 0..rounds {
            volume.round(&lagrangian, &start.fixings, Limits { cutoff: f64::INFINITY, ..start.limits });
        }
        Some(volume.prices(&lagrangian))
    }
}

impl<'a> Assignment<'a> {
    /// Builds it over some `clients`, with the ascent of its root. It asks for longer lists only if it `can_deepen`.
    /// Returns none if the time ran out.
    pub fn over(context: Context<'a>, clients: Clients, start: &Start, can_deepen: bool) -> Option<(Self, Volume)> {
        let roughness = clients.finer.map(|_| clients.understatement(context.model, start.guide.as_ref()));
        let lagrangian = Lagrangian::new(context, clients, start)?;
        let volume = Volume::at_root(&lagrangian, start.prices.as_ref());
        Some((Self { lagrangian, can_deepen, roughness }, volume))
    }
}

impl<'a> Replayable<'a> for Assignment<'a> {
    fn duals(&self, volume: &Volume) -> Duals {
        self.lagrangian.duals(&volume.best, &volume.report.selection)
    }
}

impl<'a> Relaxation<'a> for Assignment<'a> {
    const KIND: Kind = Kind::Assignment;
    const DECLARATION: Declaration = declare! {
        "the assignment relaxation",
        // It can do without closest assignment. `cutting.rs` declares the part that uses it, and the
        // subproblems have their own declarations.
        needs: [EverybodyServed, ConvexQueueCost],
        models: [
            RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost, Queues, ServerSupply, ServerCost,
            StaffingLimits, QueueStandards, Periods, Groups, Budget, Capacities, SiteRates, Distance,
        ],
        ignores: [PlannedAssignment],
        declines: [LongestTrip],
    };
    type Multipliers = Multipliers;
    type Ascent = Volume;

    fn at_root(context: Context<'a>, start: &Start) -> Option<(Self, Volume)> {
        let (model, tuning) = (context.model, &context.tuning.assignment);
        let Refinement { doublings, is_fine } = start.refinement;
        let (share, affordable) =
            (model.sites.len() / start.facilities(model), |entries| entries / model.travel.vertices());
        let deepest = model.sites.len().min(affordable(tuning.most_entries)).max(1);
        let [usual, short] =
            [tuning.depth_per_share, SHORT_DEPTH_PER_SHARE].map(|times| tuning.least_depth + times * share);
        let depth = (usual.min(short.max(affordable(tuning.usual_entries))) << doublings).min(deepest);
        let cutting = if is_fine { Cutting::Finest } else { Cutting::Quickest };
        let clients = cutting.clients(context, depth)?;
        log::debug!("{} clients with {depth} sites each", clients.len());
        Self::over(context, clients, start, depth < deepest)
    }

    fn resume(&self, multipliers: &Multipliers, _: &Fixings, _: f64) -> Volume {
        Volume::below_root(&self.lagrangian, multipliers.clone())
    }

    fn ascend(&self, volume: &mut Volume, fixings: &Fixings, limits: Limits) -> f64 {
        volume.round(&self.lagrangian, fixings, limits)
    }

    fn report(volume: &Volume) -> &Report {
        &volume.report
    }

    fn obstacle(&self, volume: &Volume, gap: f64, has_stalled: bool) -> Option<Obstacle> {
        let tuning = &self.lagrangian.context.tuning.assignment;
        let Lagrangian { context, clients, scales, .. } = &self.lagrangian;
        let shortfall = if self.can_deepen { volume.shortfall(&self.lagrangian) } else { 0.0 };
        let is_worth_doubling = 2 * clients.size() <= tuning.usual_entries
            && shortfall * context.model.demand.total * scales.unit > TOLERATED_ROUGHNESS * gap;
        let is_held_down = volume.rounds >= tuning.settling_rounds && shortfall > tuning.tolerated_shortfall
            || has_stalled && is_worth_doubling;
        let share = if has_stalled { TOLERATED_ROUGHNESS } else { OVERWHELMING_ROUGHNESS };
        // If exact segments fit, a root that has stalled gets them in any case, because its tree gains in other ways too.
        let is_too_rough = self.roughness.is_some_and(|roughness| roughness >= share * gap)
            || has_stalled && self.lagrangian.clients.finer == Some(Finer::Segments);
        let shortcoming =
            is_held_down.then_some(Shortcoming::ShortLists).or(is_too_rough.then_some(Shortcoming::RoughStreets));
        shortcoming.map(Obstacle::TooCoarse)
    }

    /// Branches on the site that is most nearly open. Closing that site raises the bound most, and opening it settles
    /// the most demand.
    fn branching_score(volume: &Volume, site: Site) -> f64 {
        -(volume.report.openness[site] - 1.0).abs()
    }

    fn prices(&self, volume: &Volume) -> Option<Prices> {
        Some(volume.prices(&self.lagrangian))
    }

    fn multipliers(&self, volume: Volume) -> Multipliers {
        volume.best
    }

    fn bytes(&self, multipliers: &Multipliers) -> usize {
        size_of_val(&multipliers.net[..])
    }

    fn clients(&self) -> usize {
        self.lagrangian.clients.len()
    }
}
