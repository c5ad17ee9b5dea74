//! The assignment relaxation: clients pay to be served and sites pay for servers, so each site decides alone.
//!
//! # The Lagrangian
//!
//! Demand is cut into [`Clients`] with rates `r_i` and trip costs `t_ij`. Site `j` takes a share `x_ij`
//! of each, and `k_j` servers. "Each client is served once" gets the multipliers `r_i lambda_i`, and
//! "the servers sum to `C`" gets `nu`:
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
//! - A client lists only its nearest sites, and none that it may not use. Its multiplier is capped so that it has no margin at any
//!   other site, or none above the lowest slope in use.
//! - Where each client goes whole to its first open site, it is not offered past an open site, or
//!   past more sites than may close.
//! - Such a client is certain to come to the first site on its list that is not closed, if that opens.
//!
//! It ignores that customers choose the closest site, so a site can trim its load to suit a whole
//! number of servers. The other two relaxations each mend that in their own way.
//!
//! # Models
//!
//! All: with or without queues, and at any size, since lists shorten and streets are sampled to fit.
//!
//! # Sources
//!
//! Without queues it is the p-median relaxation of Cornuéjols, Fisher and Nemhauser (1977), "Location
//! of bank accounts to optimize float". The multipliers follow Barahona and Anbil (2000), "The volume
//! algorithm: producing primal solutions with a subgradient method".

mod clients;
mod infeasibility;
mod lagrangian;
mod neighbourhoods;
mod prices;
mod segments;
mod volume;

use super::contract::{Context, Limits, Obstacle, Relaxation, Report, Start};
use crate::exact::bnb::step::Kind;
use crate::exact::bnb::tuning::Tuning;
use crate::exact::fixings::Fixings;
use crate::model::{Model, Site};
use clients::{Clients, Cutting};
use lagrangian::{Lagrangian, Multipliers};
pub(crate) use prices::Prices;
use volume::Volume;

pub(crate) struct Assignment<'a> {
    lagrangian: Lagrangian<'a>,
    /// Whether longer lists exist, and would fit.
    can_deepen: bool,
}

/// Good multipliers for the vertices with demand, for another relaxation to start from.
pub(super) struct VertexPrices {
    /// For each of those vertices in order, `lambda - nu / mu`.
    pub net: Vec<f64>,
    /// `nu`.
    pub server: f64,
    /// The multiplier of the number of sites.
    pub opening: f64,
    /// The bound that they give.
    pub bound: f64,
}

impl VertexPrices {
    /// After some rounds in which each street's demand is at its two ends. None if the time ran out.
    pub fn new(context: Context<'_>, start: &Start, rounds: usize) -> Option<Self> {
        let clients = Clients::new(context, context.model.sites.len(), Cutting::Samples(1))?;
        let lagrangian = Lagrangian::new(context, clients, start);
        let mut volume = Volume::at_root(&lagrangian, start.guide.as_ref());
        for _ in 0..rounds {
            volume.round(&lagrangian, &start.fixings, Limits { cutoff: f64::INFINITY, ..start.limits });
        }
        let (selection, Multipliers { net, server }) = (&volume.report.selection, &volume.best);
        Some(Self {
            net: net.iter().map(|&net| f64::from(net) * lagrangian.scales.unit).collect(),
            server: *server,
            opening: Some(selection.marginal_value()).filter(|value| value.is_finite()).unwrap_or(0.0),
            bound: selection.bound,
        })
    }
}

impl<'a> Relaxation<'a> for Assignment<'a> {
    const KIND: Kind = Kind::Assignment;
    type Multipliers = Multipliers;
    type Ascent = Volume;

    fn supports(_: &Model, _: &Tuning) -> bool {
        true
    }

    /// Each refinement doubles the clients' lists.
    fn at_root(context: Context<'a>, start: &Start) -> Option<(Self, Volume)> {
        let (model, tuning) = (context.model, &context.tuning.assignment);
        let deepest = model.sites.len().min(tuning.most_entries / model.travel.vertices()).max(1);
        let first = tuning.least_depth + tuning.depth_per_share * model.sites.len() / start.facilities(model);
        let depth = (first << start.refinement).min(deepest);
        let lagrangian = Lagrangian::new(context, Clients::new(context, depth, Cutting::Finest)?, start);
        log::debug!("{} clients with {depth} sites each", lagrangian.clients.len());
        let volume = Volume::at_root(&lagrangian, start.guide.as_ref());
        Some((Self { lagrangian, can_deepen: depth < deepest }, volume))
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

    fn obstacle(&self, volume: &Volume) -> Option<Obstacle> {
        let tuning = &self.lagrangian.context.tuning.assignment;
        let is_held_down = self.can_deepen
            && volume.rounds >= tuning.settling_rounds
            && volume.shortfall(&self.lagrangian) > tuning.tolerated_shortfall;
        is_held_down.then_some(Obstacle::TooCoarse)
    }

    /// Closing the most open site raises the bound most, and opening it settles the most demand.
    fn branching_score(volume: &Volume, site: Site) -> f64 {
        -(volume.report.openness[site] - 1.0).abs()
    }

    fn prices(&self, volume: &Volume) -> Option<Prices> {
        let net = volume.best.net.iter().map(|&net| f64::from(net) * self.lagrangian.scales.unit).collect();
        Some(Prices { clients: self.lagrangian.clients.clone(), net })
    }

    fn multipliers(&self, volume: Volume) -> Multipliers {
        volume.best
    }

    fn multiplier_bytes(&self) -> usize {
        size_of::<f32>() * self.clients()
    }

    fn clients(&self) -> usize {
        self.lagrangian.clients.len()
    }
}
