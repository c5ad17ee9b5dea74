//! The long ascent at the root, with the clients' lists grown until they stop holding it back.

use std::sync::Arc;

use super::clients::{Clients, Cutting, MAX_ENTRIES};
use super::markets::Markets;
use super::node::{Ascent, Node};
use super::proof::Proof;
use super::relaxation::{Relaxation, tune};
use crate::exact::fixings::Fixings;
use crate::problem::reach::Reach;

/// The steps of one leg, after which the lists of clients are refreshed.
const LEG: u32 = 25;
/// Progress is judged over this many legs.
const LEGS_PER_STAGE: usize = 4;
const MOST_STAGES: usize = 60;
/// Lists grow when more than this share of the demand is held down by the end of its list.
const TOLERATED_SHORTFALL: f64 = 1e-3;

/// The relaxation, and the nodes that the root divides into. None if the time ran out first.
pub(super) fn bound<'a>(
    proof: &mut Proof<'a>,
    reach: &Reach<'_>,
    fixings: Fixings,
) -> Option<(Relaxation<'a>, Vec<Node>)> {
    let (run, problem) = (proof.run, proof.run.problem);
    let deepest = problem.sites.len().min(MAX_ENTRIES / problem.ids.len()).max(1);
    let mut depth =
        ((tune("D0", 8.0) + tune("D1", 4.0) * (problem.sites.len() / problem.facilities) as f64) as usize).min(deepest);
    let (mut fixings, mut bound) = (fixings, f64::NEG_INFINITY);
    loop {
        let relaxation = Relaxation::new(
            problem,
            Clients::new(problem, reach, depth, Cutting::Best, &run.stop)?,
            run.best().as_ref(),
        );
        log::debug!("{} clients with {depth} sites each after {:.3} s", relaxation.clients.len(), run.stop.seconds());
        proof.statistics.clients = relaxation.clients.len() as u64;
        let mut ascent = Ascent::new(
            &relaxation,
            &Node { fixings, bound, prices: Arc::new(relaxation.first_prices()) },
            Markets::default(),
        );
        if climb(proof, &mut ascent, depth < deepest) {
            let (explored, _) = ascent.finish(proof.limits());
            proof.statistics.nodes += 1;
            proof.drop_part(explored.least_dropped);
            explored.sites.and_then(|sites| run.offer(&sites));
            return Some((relaxation, explored.children));
        }
        (fixings, bound, depth) = (ascent.fixings, ascent.bound, (2 * depth).min(deepest));
    }
}

/// Returns false if it gave up because the lists, which `can_grow`, are too short.
fn climb(proof: &mut Proof<'_>, ascent: &mut Ascent<'_>, can_grow: bool) -> bool {
    let stop = &proof.run.stop;
    let mut before = f64::NEG_INFINITY;
    for stage in 1..=MOST_STAGES {
        let (steps, work) = (ascent.volume.steps, ascent.volume.work);
        for _ in 0..LEGS_PER_STAGE {
            if !ascent.is_open(proof.limits()) || stop.is_due() {
                return true;
            }
            ascent.leg(LEG, proof.limits(), stop);
            proof.drop_part(ascent.least_dropped);
            proof.statistics.root_bound =
                Some(ascent.bound.clamp(0.0, proof.run.incumbent())).filter(|bound| bound.is_finite());
            proof.publish(ascent.bound);
        }
        proof.statistics.steps += ascent.volume.steps - steps;
        let bound = ascent.volume.best.bound;
        let shortfall = ascent.volume.shortfall();
        log::debug!(
            "root: {bound} after {:.3} s, {} entries, boldness {:.4}, short {shortfall:.5}, nu {}",
            stop.seconds(),
            ascent.volume.markets.entries,
            ascent.volume.boldness,
            ascent.volume.prices.server
        );
        if !ascent.is_open(proof.limits()) {
            return true;
        }
        if stage.is_power_of_two() || proof.run.best().is_none() {
            proof.scout.follow(ascent.suggestion());
        }
        proof.scout.keep_pace(ascent.volume.work - work, Some(ascent.suggestion()));
        if can_grow && stage > 1 && shortfall > TOLERATED_SHORTFALL {
            return false;
        }
        if (bound - before) * tune("ROOTAHEAD", 100.0) < proof.limits().cutoff.min(2.0 * bound.abs()) - bound {
            break;
        }
        before = bound;
        ascent.volume.freshness = (ascent.volume.freshness * tune("COOL", 0.8)).max(0.01);
    }
    true
}
