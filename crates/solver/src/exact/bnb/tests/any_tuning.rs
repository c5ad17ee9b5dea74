//! Whole proofs of many random instances, each under a random tuning.

use std::collections::HashSet;

use rand::RngExt;

use super::audit::Event::{Audited, Took};
use super::audit::{Event, Tally};
use super::case::Case;
use super::paths::{forced, with_some_covering, with_some_gap};
use super::proving::{cold, prove_on};
use super::tunings::shrunk;
use crate::Settings;
use crate::exact::bnb::Tuning;
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::step::Kind::{Assignment, Catchment, ClosestAssignment};
use crate::random::seeded;
use crate::strategy::Strategy;

pub(super) fn prove_under_any_tuning(case: &Case) -> HashSet<Event> {
    let random = &mut seeded(!case.seed);
    let threads = random.random_range(1..3);
    let settings = with_some_gap(if random.random_bool(0.2) { Settings::default() } else { cold() }, case.seed);
    let strategy =
        Strategy { quick_tables: 0.0, affordable_tables: 0.0, ..with_some_covering(shrunk(random), case.seed) };
    prove_on(threads, case, strategy, &settings)
}

fn no_proof_is_false_in(cases: u64, kinds: &[fn(u64) -> Case]) -> Tally {
    let tally = Tally::of(cases, |seed| prove_under_any_tuning(&kinds[seed as usize % kinds.len()](seed)));
    tally.assert_saw(&[Assignment, Catchment, ClosestAssignment].map(Audited), cases as usize / 30);
    tally
}

fn no_proof_is_false_on_matrices_in(cases: u64) {
    let tally = Tally::of(cases, |seed| prove_under_any_tuning(&Case::tangled(seed, seed % 5 < 2)));
    let paths = [Path::OddSet, Path::CutsAdded, Path::FixedByStrongBranching, Path::CatchmentsOfPoints];
    tally.assert_saw(&paths.map(Took), cases as usize / 100);
}

#[test]
fn no_proof_is_false_on_matrices() {
    no_proof_is_false_on_matrices_in(3000);
}

#[test]
#[ignore = "takes minutes"]
fn no_proof_is_false_on_matrices_at_length() {
    no_proof_is_false_on_matrices_in(100_000);
}

const PAPERS_MODEL: [fn(u64) -> Case; 5] = [Case::queued, Case::queued, Case::queued, Case::any, Case::whole];

#[test]
fn no_proof_is_false_with_costs_standards_and_a_range() {
    let paths = [Path::Uncovered, Path::RoundedUp, Path::SampledStreets, Path::ServerStrides];
    no_proof_is_false_in(4000, &[Case::planning]).assert_saw(&paths.map(Took), 30);
    no_proof_is_false_in(1500, &[Case::cheapest_service, Case::cheapest_service, Case::covering, Case::queued]);
    forced(Case::planning, 1000, &Tuning::default()).assert_saw(&[Event::Tight(Assignment)], 300);
}

#[test]
#[ignore = "takes minutes"]
fn no_proof_is_false_with_costs_standards_and_a_range_at_length() {
    no_proof_is_false_in(
        150_000,
        &[Case::planning, Case::planning, Case::cheapest_service, Case::covering, Case::queued],
    );
}

#[test]
fn no_proof_is_false_under_any_tuning() {
    no_proof_is_false_in(3000, &PAPERS_MODEL);
}

#[test]
#[ignore = "takes minutes"]
fn no_proof_is_false_under_any_tuning_at_length() {
    no_proof_is_false_in(100_000, &PAPERS_MODEL)
        .assert_saw(&[Assignment, Catchment, ClosestAssignment].map(Audited), 10_000);
}
