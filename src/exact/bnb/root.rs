//! The long ascents at the root.

use std::sync::Arc;

use super::clients::{Clients, Cutting, MAX_ENTRIES};
use super::node::{Ascent, Climb, Node};
use super::proof::Proof;
use super::relaxation::{Prices, Relaxation};
use super::volume::Volume;
use crate::exact::fixings::Fixings;
use crate::problem::reach::Reach;

/// Progress is judged over this many legs.
const LEGS_PER_STAGE: usize = 4;
const MOST_STAGES: usize = 60;
/// The ascent ends once this many more stages like its last would not reach the cutoff.
const STAGES_AHEAD: f64 = 40.0;
/// Lists grow when more than this share of the demand is held down by the end of its list.
const TOLERATED_SHORTFALL: f64 = 1e-3;

/// The first relaxation, with its clients' lists grown until they stop holding it back, and the root
/// as it leaves it. None if the time ran out first.
pub(super) fn first<'a>(
    proof: &mut Proof<'a>,
    reach: &Reach<'_>,
    mut fixings: Fixings,
) -> Option<(Relaxation<'a>, Node<Prices>)> {
    let (run, problem) = (proof.run, proof.run.problem);
    let deepest = problem.sites.len().min(MAX_ENTRIES / problem.ids.len()).max(1);
    let mut depth = (8 + 4 * problem.sites.len() / problem.facilities).min(deepest);
    let mut bound = f64::NEG_INFINITY;
    loop {
        let relaxation = Relaxation::new(
            problem,
            Clients::new(problem, reach, depth, Cutting::Best, &run.stop)?,
            run.best().as_ref(),
        );
        log::debug!("{} clients with {depth} sites each", relaxation.clients.len());
        proof.statistics.clients = relaxation.clients.len() as u64;
        let mut ascent = Ascent::new(Volume::at_root(&relaxation), fixings, bound);
        let is_too_short = |_: &mut Proof<'_>, legs: usize, _, volume: &Volume<'_>| {
            depth < deepest && legs >= 2 * LEGS_PER_STAGE && volume.shortfall() > TOLERATED_SHORTFALL
        };
        let is_complete = climb(proof, &mut ascent, is_too_short);
        let node = into_node(ascent);
        if is_complete {
            return Some((relaxation, node));
        }
        (fixings, bound, depth) = (node.fixings, node.bound, (2 * depth).min(deepest));
    }
}

pub(super) fn into_node<C: Climb>(ascent: Ascent<C>) -> Node<C::Prices> {
    Node { fixings: ascent.fixings, bound: ascent.bound, prices: Arc::new(ascent.climb.into_prices()) }
}

/// Climbs in stages until it stalls, passing its suggestions on. Returns false if it was told to `give_up` after so many legs, at its bound.
pub(super) fn climb<C: Climb>(
    proof: &mut Proof<'_>,
    ascent: &mut Ascent<C>,
    mut give_up: impl FnMut(&mut Proof<'_>, usize, f64, &C) -> bool,
) -> bool {
    let stop = &proof.run.stop;
    let (mut before, mut bound) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
    for stage in 1..=MOST_STAGES {
        let work = ascent.climb.standing().work;
        for leg in 1..=LEGS_PER_STAGE {
            if !ascent.is_open(proof.limits()) || stop.is_due() {
                return true;
            }
            let steps = ascent.climb.standing().steps;
            bound = bound.max(ascent.leg(proof.limits(), stop));
            proof.statistics.steps += ascent.climb.standing().steps - steps;
            proof.drop_part(ascent.least_dropped);
            proof.publish_root(ascent.bound);
            if ascent.is_open(proof.limits())
                && give_up(proof, (stage - 1) * LEGS_PER_STAGE + leg, bound, &ascent.climb)
            {
                return false;
            }
        }
        log::debug!("root bound {bound} after {:.3} s", stop.seconds());
        if !ascent.is_open(proof.limits()) {
            return true;
        }
        if stage.is_power_of_two() {
            proof.scout.follow(ascent.suggestion());
        }
        proof.scout.keep_pace(ascent.climb.standing().work - work, Some(ascent.suggestion()));
        if (bound - before) * STAGES_AHEAD < proof.limits().room_above(bound) {
            break;
        }
        before = bound;
    }
    true
}
