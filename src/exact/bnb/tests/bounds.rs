//! Each relaxation alone keeps its contract, under random fixings and at wild multipliers.

use std::collections::HashSet;

use rand::RngExt;

use super::audit::{Audit, Event, Tally};
use super::case::Case;
use super::tunings::shrunk;
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::relax::{Assignment, Catchment, Closest, Context, Limits, Radius, Relaxation, Start};
use crate::exact::bnb::step::Kind;
use crate::exact::bnb::{Probe, Tuning};
use crate::exact::fixings::Fixings;
use crate::model::{Evaluation, Reach};
use crate::random::{Random, seeded};
use crate::testing::no_stop;

const ROUNDS: usize = 6;
const KINDS: [Kind; 4] = [Kind::Assignment, Kind::Catchment, Kind::Closest, Kind::Radius];

/// Takes some rounds under `fixings`: from the start, or after a looser root, whose ascent it continues or resumes.
fn audit_relaxation<'a, R: Relaxation<'a>>(context: Context<'a>, case: &Case, fixings: &Fixings, random: &mut Random) {
    if !R::supports(context.model, context.tuning) {
        return;
    }
    // A goal far above the truth drives the multipliers to extremes, where sums cancel.
    let incumbent = case.best_under(fixings) * [1.0, 1.05, 1e3][random.random_range(0..3)];
    let limits = Limits { incumbent, cutoff: f64::INFINITY, scale: context.model.objective.scale };
    let guide = Evaluation::allocated(context.model, &case.random_set(random)).ok().filter(|_| random.random_bool(0.7));
    let root = if random.random_bool(0.4) { fixings.clone() } else { Fixings::new(context.model) };
    let start = Start { to_beat: 0.0, ..Start::new(root, limits, guide) };
    let Some((relaxation, mut ascent)) = R::at_root(context, &start) else { return };
    relaxation.ascend(&mut ascent, &start.fixings, limits);
    if random.random_bool(0.5) {
        ascent = relaxation.resume(&relaxation.multipliers(ascent), fixings, limits.gap_above(0.0));
    }
    for _ in 0..ROUNDS {
        context.probe.bounded(R::KIND, fixings, relaxation.ascend(&mut ascent, fixings, limits));
        context.probe.selected(R::KIND, fixings, &|site| R::report(&ascent).selection.sides(site));
    }
}

/// Every other case has the usual tuning, under which bounds are tight and an error shows most.
fn audit_all(case: &Case) -> HashSet<Event> {
    let (random, model, audit) = (&mut seeded(!case.seed), &case.problem.model, Audit::new(case));
    let tuning = &if case.seed.is_multiple_of(2) { Tuning::default() } else { shrunk(random) };
    if let Some(fixings) = &case.random_fixings(random) {
        let probe: &dyn Probe = &audit;
        let context = Context { model, reach: &Reach::new(model, || false), stop: &no_stop(), tuning, probe };
        audit_relaxation::<Assignment<'_>>(context, case, fixings, random);
        audit_relaxation::<Catchment<'_>>(context, case, fixings, random);
        audit_relaxation::<Closest<'_>>(context, case, fixings, random);
        audit_relaxation::<Radius<'_>>(context, case, fixings, random);
    }
    audit.into_events()
}

fn no_bound_exceeds_the_best_completion_in(cases: u64) {
    let mut kinds: Vec<fn(u64) -> Case> = vec![Case::any, Case::queued, Case::whole, Case::at_points];
    kinds.extend([Case::without_queues, Case::without_queues, Case::planning, Case::planning, Case::planning]);
    let tally = Tally::of(cases, |seed| audit_all(&kinds[seed as usize % kinds.len()](seed)));
    tally.assert_saw(&KINDS.map(Event::Tight), cases as usize / 20);
    tally.assert_saw(&[Path::CutsAdded, Path::CatchmentsOfPoints].map(Event::Took), cases as usize / 100);
}

#[test]
fn no_bound_exceeds_the_best_completion() {
    no_bound_exceeds_the_best_completion_in(5000);
}

/// For changes to a bound: `cargo test --release --lib -- --ignored --nocapture`.
#[test]
#[ignore = "takes minutes"]
fn no_bound_exceeds_the_best_completion_at_length() {
    no_bound_exceeds_the_best_completion_in(175_000);
}

#[test]
fn no_bound_exceeds_the_best_completion_with_thousands_of_servers() {
    let tally = Tally::of(60, |seed| audit_all(&Case::with_thousands_of_servers(2 * seed)));
    tally.assert_saw(&[Event::Tight(Kind::Assignment), Event::Audited(Kind::Closest)], 5);
}
