//! The catchment relaxation, for congested problems.
//!
//! The first relaxation lets a site trim its load to suit a whole number of servers. Here a site must
//! take a whole catchment that some set of open rivals would really leave it, and pay that load's
//! true queue. What is relaxed is only that neighbouring catchments fit together.

mod atlas;
mod balance;
mod cooling;
mod duals;
mod pricing;

use super::clients::{Clients, Cutting};
use super::ladder::Ladder;
use super::node::{Bounding, Climb, Limits, Node, usable};
use super::relaxation::Relaxation;
use super::volume::Volume;
use crate::exact::fixings::Fixings;
use crate::problem::Problem;
use crate::problem::reach::Reach;
use crate::run::Run;
use atlas::Atlas;
pub(super) use cooling::Cooling;
use duals::Duals;

/// The most candidates times nodes and streets, which is about the ways in the atlas.
const MAX_WAYS: usize = 2_000_000;
/// Each site has a gate for every other, several times over.
const MAX_SITES: usize = 400;
/// Cells are sought for each number of servers in turn, and with many, one more or less matters little.
const MAX_SERVERS: usize = 2000;
const MAX_SERVERS_PER_FACILITY: usize = 64;
/// Legs of the first relaxation, on the vertices alone, that give the first multipliers.
const FIRST_LEGS: usize = 16;
/// The first relaxation's tree gets this much work for each way before this one is tried.
const WORK_PER_WAY: u64 = 500;
/// What the temperature is multiplied by in each round.
const ROOT_COOLING: f64 = 0.96;
const NODE_COOLING: f64 = 0.9;
/// A node's first temperature, as a share of its gap. A decision leaves a hole about as deep as the
/// gap, and multipliers move by about the temperature in a round.
const REHEAT: f64 = 0.3;

pub(super) struct Cells<'a> {
    problem: &'a Problem,
    atlas: Atlas,
    ladder: Ladder<'a>,
}

/// The work that the first relaxation gets before this one is tried; none if it does not suit the problem.
pub(super) fn effort(problem: &Problem) -> Option<u64> {
    let has_few_servers = problem.queues.as_ref().is_some_and(|queues| {
        queues.servers as usize <= MAX_SERVERS.min(MAX_SERVERS_PER_FACILITY * problem.facilities)
    });
    let ways = problem.sites.len() * (problem.ids.len() + problem.demand.streets.len());
    (has_few_servers && problem.demand.total > 0.0 && ways <= MAX_WAYS && problem.sites.len() <= MAX_SITES)
        .then_some(WORK_PER_WAY * ways as u64)
}

impl<'a> Cells<'a> {
    /// The relaxation and its first multipliers. `fixings` must leave a choice. None if the time ran out.
    pub fn new(run: &Run<'a>, reach: &Reach<'_>, fixings: &Fixings, limits: Limits) -> Option<(Self, Duals)> {
        let (problem, stop) = (run.problem, &run.stop);
        let atlas = Atlas::new(problem, stop)?;
        let guide = Relaxation::new(
            problem,
            Clients::new(problem, reach, problem.sites.len(), Cutting::Samples(1), stop)?,
            run.best().as_ref(),
        );
        let mut volume = Volume::at_root(&guide);
        for _ in 0..FIRST_LEGS {
            volume.leg(fixings, Limits { cutoff: f64::INFINITY, ..limits }, stop);
        }
        let selection = &volume.standing().selection;
        let opening = Some(selection.price_of_opening()).filter(|price| price.is_finite()).unwrap_or(0.0);
        let temperature = cooling::first_temperature(problem, limits, selection.bound);
        let prices = volume.into_prices();
        let pay: Vec<f64> = prices.clients.iter().map(|&own| f64::from(own) * guide.unit).collect();
        let duals = Duals {
            marks: Duals::interpolated(problem, &atlas, &pay),
            load: guide.service_charge(prices.server),
            opening,
            server: prices.server,
            temperature,
        };
        Some((Self { problem, atlas, ladder: Ladder::new(problem.queues.as_ref()?, prices.server) }, duals))
    }

    pub fn at_root(&self, duals: Duals) -> Cooling<'_> {
        Cooling::new(self, duals, ROOT_COOLING)
    }
}

impl Bounding for Cells<'_> {
    type Prices = Duals;
    type Climb<'a>
        = Cooling<'a>
    where
        Self: 'a;

    fn climb_from(&self, node: &Node<Duals>, limits: Limits) -> Cooling<'_> {
        let temperature = usable(REHEAT * limits.room_above(node.bound), node.prices.temperature);
        Cooling::new(self, Duals { temperature, ..Duals::clone(&node.prices) }, NODE_COOLING)
    }

    fn node_bytes(&self) -> usize {
        8 * self.atlas.constraints() + self.problem.sites.len() + 200
    }
}
