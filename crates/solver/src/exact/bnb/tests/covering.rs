//! The searches for the cheapest cover and for the shortest longest trip, on streets, tables and straight lines.

use rand::RngExt;

use super::audit::Tally;
use super::case::Case;
use super::proving::{cold, on_threads, prove, solved};
use crate::model::{Geography, Input, Model, Points, Site, Vertex};
use crate::random::seeded;
use crate::solve::covering::set_cover::Question;
use crate::strategy::Strategy;
use crate::testing::{Minimize, Shape, planning_instance};
use crate::{Heuristic, Method, Settings, Status, Stop, solve};

/// So many sites at random points of a square, each with a customer, of which `facilities` open.
fn scattered(seed: u64, sites: usize, facilities: usize) -> Input {
    let random = &mut seeded(seed);
    let points = (0..sites).map(|_| [0, 1].map(|_| random.random_range(0.0..1000.0))).collect();
    let mut input =
        Input::new(Geography::Straight(Points::new(points, 1.0, false)), (0..sites).map(Vertex::new), facilities);
    (input.demand, input.goal) = (vec![1.0; sites], crate::model::Goal::LongestTrip);
    input
}

#[test]
fn the_shortest_longest_trip_is_that_of_enumeration() {
    Tally::of(1500, |seed| {
        let mut instance = planning_instance(seed, Shape(20, 11, 4));
        (instance.minimize, instance.far_cost) = (Minimize::LongestTrip, None);
        prove(&Case::enumerated(seed, instance), Strategy::default(), &cold())
    });
}

#[test]
fn the_cheapest_cover_is_that_of_enumeration_with_all_the_rows_and_with_rows_as_needed() {
    for patches in [true, false] {
        for case in [Case::covering, Case::planning, Case::without_queues] {
            Tally::of(800, |seed| prove(&case(seed), Strategy { patches, ..Strategy::default() }, &cold()));
        }
    }
}

#[test]
fn the_heuristic_finds_the_cheapest_cover_and_claims_no_bound() {
    let memetic = Settings { method: Method::Heuristic(Heuristic::Memetic), ..Settings::default() };
    for case in (0..300).map(Case::covering) {
        let found = solved(&case, &Strategy::default(), &memetic, 1);
        let objective = found.plan.map_or(f64::INFINITY, |plan| plan.objective);
        assert!(objective <= case.optimum() * (1.0 + 1e-9) + 1e-9, "seed {}: {objective}", case.seed);
        assert!(found.last.lower_bound.is_none() || found.status == Status::Infeasible, "seed {}", case.seed);
    }
}

#[test]
fn a_bound_that_is_known_already_is_kept_and_changes_no_optimum() {
    for seed in 0..400 {
        let mut instance = planning_instance(seed, Shape::SMALL);
        (instance.minimize, instance.far_cost) = (Minimize::LongestTrip, None);
        let case = Case::enumerated(seed, instance);
        let known_bound = Some(case.optimum() * [0.5, 0.999][seed as usize % 2]).filter(|bound| bound.is_finite());
        let settings = Settings { known_bound, ..cold() };
        prove(&case, Strategy::default(), &settings);
        let stop = Stop::new(Some(std::time::Duration::ZERO), crate::Interrupt::default());
        assert!(solve(&case.model, &settings, &stop).unwrap().last.lower_bound >= known_bound, "seed {seed}");
    }
}

#[test]
fn the_cost_of_covering_random_rows_is_that_of_enumeration() {
    const SITES: usize = 12;
    let mut verdicts = [0, 0];
    for seed in 0..600 {
        let (random, most) = (&mut seeded(seed), 1 + seed as usize % 6);
        let mut input = scattered(seed, SITES, most);
        input.sites[3].1.required = seed % 5 == 0;
        let sites = Model::new(input).unwrap().sites;
        let row = |_| (0..4).fold(0u32, |mask, _| mask | 1 << random.random_range(0..SITES));
        let masks: Vec<u32> = (0..3 + seed % 40).map(row).collect();
        let required = u32::from(seed % 5 == 0) << 3;
        let is_a_plan = |open: u32| {
            (open | required).count_ones() as usize <= most && masks.iter().all(|row| row & (open | required) != 0)
        };
        let rows = masks.iter().map(|mask| sites.all().filter(|site| mask >> site.0 & 1 == 1).collect()).collect();
        let costs: Vec<f64> = (0..SITES).map(|_| f64::from(random.random_range(1..=1 + seed as u32 % 4 * 3))).collect();
        let cost =
            |open: u32| (0..SITES).filter(|site| (open | required) >> site & 1 == 1).map(|site| costs[site]).sum();
        let to_beat = f64::from(random.random_range(2..30));
        let least = (0..1 << SITES).filter(|&open| is_a_plan(open)).map(cost).fold(to_beat, f64::min);
        let question = Question { sites: &sites, costs: &costs, rows, to_beat };
        let findings = on_threads(1, || question.answer(u64::MAX, &Stop::never())).unwrap();
        assert_eq!(findings.at_least, least, "seed {seed}");
        let cover = findings.cover.map(|open| open.iter().map(|site: &Site| 1 << site.0).sum());
        assert_eq!(cover.filter(|&open| is_a_plan(open)).map(cost), (least < to_beat).then_some(least), "seed {seed}");
        verdicts[usize::from(least < to_beat)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 150), "{verdicts:?}");
}

#[test]
fn a_proof_gives_one_plan_on_any_threads_and_the_radius_of_the_bisection() {
    for seed in 0..12 {
        let model = Model::new(scattered(seed, 36, 3 + seed as usize % 3)).unwrap();
        let by = |method, threads| {
            let solution =
                on_threads(threads, || solve(&model, &Settings { method, ..cold() }, &Stop::never())).unwrap();
            assert_eq!(solution.status, Status::Optimal, "seed {seed}");
            solution.plan.map(|plan| (plan.objective, plan.sites)).unwrap()
        };
        assert_eq!(by(Method::Bnb, 1), by(Method::Bnb, 2), "seed {seed}");
        assert_eq!(by(Method::Bnb, 1).0, by(Method::Tables, 1).0, "seed {seed}");
    }
}

#[test]
fn a_search_that_is_stopped_at_once_claims_nothing_false() {
    for seed in 0..200 {
        let mut instance = planning_instance(seed, Shape::SMALL);
        (instance.minimize, instance.far_cost) = (Minimize::LongestTrip, None);
        let case = Case::enumerated(seed, instance);
        let stop = Stop::new(Some(std::time::Duration::ZERO), crate::Interrupt::default());
        let hasty = solve(&case.model, &cold(), &stop).unwrap();
        assert!(hasty.last.lower_bound.unwrap_or(0.0) <= case.optimum() * (1.0 + 1e-12), "seed {seed}");
        assert!(hasty.status != Status::Infeasible || solved(&case, &Strategy::default(), &cold(), 1).plan.is_none());
    }
}
