//! Periods, groups, budgets, other goals, capacities, sites' own rates and distances from earlier plans.

use super::any_tuning::prove_under_any_tuning;
use super::audit::Event::{Audited, Tight, Took};
use super::audit::Tally;
use super::bounds::audit_all;
use super::case::Case;
use super::proving::{EXACT, cold, prove, solved};
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::step::Kind::{Assignment, Catchment, ClosestAssignment, Radius};
use crate::model::{Evaluation, Goal};
use crate::strategy::Strategy;
use crate::testing::{Literal, Minimize, Shape, board_instance};
use crate::{Heuristic, Method, Settings, WarmStart};

fn no_bound_or_proof_is_false_in(cases: u64) {
    let tally = Tally::of(cases, |seed| {
        let case = Case::board(seed);
        &audit_all(&case) | &prove_under_any_tuning(&case)
    });
    tally.assert_saw(&[Tight(Assignment), Tight(ClosestAssignment), Took(Path::LoadCurves)], cases as usize / 20);
    tally.assert_saw(&[Audited(Catchment), Audited(Radius), Took(Path::Propagated)], cases as usize / 200);
}

#[test]
fn no_bound_or_proof_is_false() {
    no_bound_or_proof_is_false_in(4000);
}

#[test]
#[ignore = "takes minutes"]
fn no_bound_or_proof_is_false_at_length() {
    no_bound_or_proof_is_false_in(100_000);
}

#[test]
fn every_exact_method_finds_the_optimum_from_cold_and_from_a_warm_start() {
    for &method in EXACT.iter().chain(&[Method::Auto]) {
        Tally::of(300, |seed| {
            let warm_start = if seed % 2 == 0 { WarmStart::None } else { WarmStart::default() };
            prove(&Case::board(seed), Strategy::default(), &Settings { method, warm_start, ..cold() })
        });
    }
}

#[test]
fn the_memetic_search_nearly_always_finds_the_optimum_and_claims_no_bound() {
    let settings = Settings { method: Method::Heuristic(Heuristic::Memetic), ..Settings::default() };
    let cases = (0..400).map(Case::board).filter(|case| case.optimum().is_finite());
    let is_missed = |case: &Case| {
        let last = solved(case, &Strategy::default(), &settings, 1).last;
        let objective = last.objective.unwrap_or(f64::INFINITY);
        assert!(last.lower_bound.is_none() && objective >= case.optimum() * (1.0 - 1e-11), "seed {}", case.seed);
        objective > case.optimum() * (1.0 + 1e-9)
    };
    let missed: Vec<u64> = cases.filter(is_missed).map(|case| case.seed).collect();
    assert!(missed.len() <= 4, "{missed:?}");
}

#[test]
fn of_the_plans_with_the_shortest_longest_trip_the_cheapest_is_returned() {
    let mut had_a_choice = 0;
    for seed in 0..1200 {
        let mut instance = board_instance(seed, Shape(11, 8, 4));
        if instance.minimize != Minimize::LongestTrip {
            continue;
        }
        let (case, by_trip) = (Case::enumerated(seed, instance.clone()), Literal::new(&instance));
        let Some(Evaluation { terms, .. }) = solved(&case, &Strategy::default(), &Settings::default(), 1).plan else {
            continue;
        };
        assert_eq!(case.model.goal, Goal::LongestTrip);
        instance.minimize = Minimize::Cost;
        let (by_cost, sets) = (Literal::new(&instance), by_trip.facility_sets());
        let shortest = sets.iter().filter(|open| by_trip.objective(open) <= case.optimum() * (1.0 + 1e-12));
        let costs: Vec<f64> = shortest.map(|open| by_cost.objective(open)).collect();
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        assert!(terms.total() <= least * (1.0 + 1e-6), "seed {seed}");
        had_a_choice += u32::from(costs.iter().any(|&cost| cost > 1.001 * least));
    }
    assert!(had_a_choice > 30, "{had_a_choice}");
}
