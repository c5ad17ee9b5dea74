//! Whole proofs, each forced down a path that the usual tuning takes only on large instances.

use std::collections::HashSet;

use rand::RngExt;
use serde_json::Value;

use super::audit::Event::{Audited, Scheduled, Took};
use super::audit::{Audit, Event, Tally};
use super::case::Case;
use super::tunings::{WALKOVER, feeble, shrink_for_scale, shrunk, with_trial, without_trials};
use crate::exact::bnb::Tuning;
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::step::Kind::{Assignment, Catchment, Closest, Radius};
use crate::exact::bnb::step::{Dismissal, Shortcoming, Step};
use crate::exact::bnb::tuning::Trial;
use crate::random::seeded;
use crate::solve::{Strategy, solve_by};
use crate::{Method, Options, Status, WarmStart};

fn cold() -> Options {
    Options {
        method: Method::Bnb,
        warm_start: WarmStart::None,
        threads: Some(1),
        time_limit: None,
        find_mends: false,
        ..Options::default()
    }
}

/// Every number in a result whose key calls it a bound.
fn bounds_in(value: &Value, key: &str) -> Vec<(String, f64)> {
    match value {
        Value::Object(keys) => keys.iter().flat_map(|(key, value)| bounds_in(value, key)).collect(),
        Value::Array(items) => items.iter().flat_map(|item| bounds_in(item, key)).collect(),
        _ => {
            value.as_f64().filter(|_| key.contains("bound")).map(|bound| (key.to_owned(), bound)).into_iter().collect()
        }
    }
}

/// Solves a case under audit, and checks its answer and every bound that it reports.
fn prove(case: &Case, strategy: Strategy<'_>, options: &Options) -> HashSet<Event> {
    let (audit, optimum, seed) = (Audit::new(case), case.optimum(), case.seed);
    let check = |name: &str, bound: f64| {
        assert!(bound <= optimum * (1.0 + 1e-9), "seed {seed}: {name} is {bound}, above {optimum}");
    };
    let watch = |progress: &crate::Progress| check("the progress", progress.lower_bound.unwrap_or(0.0));
    let outcome = solve_by(&Strategy { probe: &audit, ..strategy }, &case.problem, options, None, watch);
    let outcome = outcome.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    bounds_in(&serde_json::to_value(&outcome).unwrap(), "").iter().for_each(|(key, bound)| check(key, *bound));
    assert_eq!(outcome.status == Status::Infeasible, optimum.is_infinite(), "seed {seed}");
    if optimum.is_finite() {
        assert!(outcome.gap.unwrap() <= options.gap.max(1e-6), "seed {seed}: {}", outcome.to_json());
        assert!(outcome.objective.unwrap() >= optimum * (1.0 - 1e-9), "seed {seed}");
    }
    let statistics = &outcome.statistics;
    if statistics.bnb.is_some() && options.method == Method::Auto {
        assert_eq!(outcome.method == "tables", statistics.tables.is_some(), "seed {seed}");
        audit.note(if statistics.tables.is_some() { Event::FinishedByTables } else { Event::Joined });
    }
    let events = audit.into_events();
    let leaders = statistics.bnb.as_ref().map_or([false; 3], |bnb| [bnb.catchments, bnb.claims, bnb.simplex]);
    let [catchment, closest, radius] =
        [Catchment, Closest, Radius].map(|kind| events.contains(&Scheduled(Step::Promote(kind))));
    assert_eq!(leaders, [catchment, closest && !catchment, radius], "seed {seed}");
    events
}

/// One run in three stops at a gap, where a false bound cannot hide behind the optimum.
fn with_some_gap(options: Options, seed: u64) -> Options {
    Options { gap: [0.0, 0.0, 0.1][seed as usize % 3], ..options }
}

/// Proves some cases under one tuning, from cold.
fn forced(case: fn(u64) -> Case, cases: u64, tuning: &Tuning) -> Tally {
    let strategy = || Strategy { bnb: tuning.clone(), ..Strategy::default() };
    Tally::of(cases, |seed| prove(&case(seed), strategy(), &with_some_gap(cold(), seed)))
}

#[test]
fn every_reported_bound_is_one_under_the_usual_tuning() {
    let run = |method, case: &Case| {
        let gap = [0.0, 0.02, 0.1, 0.3][case.seed as usize % 4];
        prove(case, Strategy::default(), &Options { method, gap, ..cold() })
    };
    Tally::of(1500, |seed| run(Method::Bnb, &Case::queued(seed))).assert_saw(&[Audited(Assignment)], 500);
    for seed in 0..120 {
        run(Method::Tables, &Case::plain(seed));
        run(Method::Milp, &Case::plain(seed));
        run(Method::Tables, &Case::planning(seed));
        run(Method::Milp, &Case::planning(seed));
    }
}

#[test]
fn bounds_are_rounded_to_the_step_of_whole_number_data() {
    for tuning in [feeble(), Tuning::default()] {
        forced(Case::whole, 900, &tuning).assert_saw(&[Took(Path::RoundedUp), Took(Path::CutoffByStep)], 30);
    }
}

#[test]
fn the_ceiling_proves_infeasibility() {
    forced(Case::queued, 900, &with_trial(Catchment, WALKOVER)).assert_saw(&[Took(Path::Ceiling)], 3);
}

#[test]
fn lists_grow_from_one_site() {
    let mut tuning = Tuning::default();
    (tuning.assignment.least_depth, tuning.assignment.depth_per_share, tuning.assignment.settling_rounds) = (1, 0, 2);
    for case in [Case::queued, Case::whole] {
        forced(case, 400, &tuning).assert_saw(&[Scheduled(Step::Refine(Shortcoming::ShortLists))], 50);
    }
}

#[test]
fn lists_that_cannot_grow_still_give_a_proof() {
    let mut tuning = without_trials();
    tuning.assignment.most_entries = 24;
    forced(Case::queued, 300, &tuning).assert_saw(&[Audited(Assignment)], 100);
}

#[test]
fn streets_are_sampled_when_segments_are_too_many() {
    for most_pieces in [1, 2, 4] {
        let mut tuning = without_trials();
        (tuning.assignment.most_segment_entries, tuning.assignment.most_pieces) = (0, most_pieces);
        forced(Case::any, 500, &tuning).assert_saw(&[Took(Path::SampledStreets)], 100);
    }
}

#[test]
fn rough_samples_give_way_to_finer_clients() {
    let mut tuning = without_trials();
    tuning.assignment.quick_entries = 0;
    forced(Case::any, 500, &tuning).assert_saw(&[Scheduled(Step::Refine(Shortcoming::RoughStreets))], 50);
}

#[test]
fn steps_on_a_core_still_bound_all_the_sites() {
    let mut tuning = without_trials();
    shrink_for_scale(&mut tuning);
    for case in [Case::queued, Case::without_queues] {
        forced(case, 400, &tuning).assert_saw(&[Took(Path::Core)], 50);
    }
}

#[test]
fn servers_are_bounded_in_strides() {
    for mut tuning in [Tuning::default(), with_trial(Closest, WALKOVER)] {
        tuning.scales.server_bits = 0;
        forced(Case::queued, 300, &tuning).assert_saw(&[Took(Path::ServerStrides)], 100);
    }
    forced(Case::with_thousands_of_servers, 30, &Tuning::default()).assert_saw(&[Took(Path::ServerStrides)], 5);
}

#[test]
fn subproblems_are_shared_among_threads_and_nothing_changes() {
    let (mut parallel, options) = (Tuning::default(), Options { threads: Some(3), ..cold() });
    (parallel.assignment.parallel_entries, parallel.assignment.sites_per_task) = (0, 1);
    parallel.closest.parallel_calls = 0;
    let strategy = |tuning: &Tuning| Strategy { bnb: tuning.clone(), ..Strategy::default() };
    let tally = Tally::of(300, |seed| {
        let case = Case::any(seed);
        let [one, other] = [&parallel, &Tuning::default()]
            .map(|tuning| solve_by(&strategy(tuning), &case.problem, &options, None, |_| {}).unwrap());
        assert_eq!((one.facilities, one.statistics), (other.facilities, other.statistics), "seed {seed}");
        prove(&case, strategy(&parallel), &options)
    });
    tally.assert_saw(&[Took(Path::ParallelSubproblems)], 100);
}

#[test]
fn one_thread_takes_the_same_course_as_two_while_the_heuristic_runs_beside_the_proof() {
    let auto = Options { method: Method::Auto, warm_start: WarmStart::Heuristic(Method::Memetic), ..cold() };
    let mut turns = 0;
    for seed in 0..400 {
        let case = if seed % 2 == 0 { Case::any(seed) } else { Case::tangled(seed, seed % 4 == 1) };
        let mut bnb = shrunk(&mut seeded(seed));
        bnb.primal.descent_work = 0.0;
        let strategy = Strategy { quick_tables: 0.0, affordable_tables: 0.0, bnb, probe: &() };
        let [one, two] = [1, 2].map(|threads| {
            let options = Options { threads: Some(threads), ..auto.clone() };
            solve_by(&strategy, &case.problem, &options, None, |_| {}).unwrap()
        });
        turns += usize::from(one.statistics.memetic.as_ref().is_some_and(|memetic| memetic.descents > 4));
        assert_eq!((one.facilities, one.lower_bound), (two.facilities, two.lower_bound), "seed {seed}");
        assert_eq!((one.statistics.bnb, one.statistics.memetic), (two.statistics.bnb, two.statistics.memetic));
    }
    assert!(turns >= 50, "the memetic search had a turn in only {turns} runs");
}

#[test]
fn each_relaxation_finishes_a_proof_best_first_and_depth_first() {
    for (kind, mut tuning) in
        [(Assignment, feeble()), (Catchment, with_trial(Catchment, WALKOVER)), (Closest, with_trial(Closest, WALKOVER))]
    {
        let led = if kind == Assignment { Audited(kind) } else { Scheduled(Step::Promote(kind)) };
        forced(Case::queued, 200, &tuning).assert_saw(&[led], 30);
        (tuning.search.frontier_bytes, tuning.catchment.steps_per_round) = (0, 1);
        forced(Case::queued, 200, &tuning).assert_saw(&[led, Took(Path::DepthFirst)], 30);
    }
}

#[test]
fn the_simplex_method_finishes_a_proof_by_cuts_by_trials_and_by_branching() {
    let mut tuning = with_trial(Radius, WALKOVER);
    let paths = [Path::OddSet, Path::CutsAdded, Path::ProgramShrunk].map(Took);
    forced(Case::without_queues, 1500, &tuning).assert_saw(&[&paths[..], &[Event::Tight(Radius)]].concat(), 100);
    tuning.radius.most_cut_rounds = 0;
    forced(Case::without_queues, 1000, &tuning).assert_saw(&[Took(Path::FixedByTrial)], 100);
    (tuning.radius.trials_at_root, tuning.radius.trials_per_node, tuning.search.frontier_bytes) = (0, 0, 0);
    forced(Case::without_queues, 1000, &tuning).assert_saw(&[Took(Path::DepthFirst)], 100);
}

#[test]
fn pricing_that_is_cut_short_still_bounds() {
    type Cap = fn(&mut Tuning);
    let caps: [(Cap, Path); 4] = [
        (
            |tuning| (tuning.catchment.nodes_per_site, tuning.catchment.intractable_one_in) = (12, 0),
            Path::PricingOverBudget,
        ),
        (|tuning| tuning.catchment.most_depth = 4, Path::PricingTooDeep),
        (|tuning| tuning.catchment.columns_per_site = 1, Path::ColumnsTruncated),
        // With room for one, the column that is dropped sets the threshold, whichever it is.
        (|tuning| tuning.catchment.columns_per_site = 2, Path::ColumnsTruncated),
    ];
    for (shrink, path) in caps {
        let mut tuning = with_trial(Catchment, WALKOVER);
        shrink(&mut tuning);
        for case in [Case::queued, Case::at_points] {
            forced(case, 300, &tuning).assert_saw(&[Took(path), Scheduled(Step::Promote(Catchment))], 50);
        }
    }
}

#[test]
fn a_challenger_that_has_won_faces_the_next_and_stays_if_that_is_intractable() {
    let mut tuning = with_trial(Catchment, WALKOVER);
    tuning.closest.trial = WALKOVER;
    forced(Case::queued, 300, &tuning).assert_saw(&[Closest, Catchment].map(Step::Promote).map(Scheduled), 10);
    (tuning.catchment.nodes_per_site, tuning.closest.at_root.steps_per_round) = (3, 1);
    let steps = [Step::Dismiss(Catchment, Dismissal::Intractable), Step::Promote(Closest)];
    forced(Case::queued, 300, &tuning).assert_saw(&steps.map(Scheduled), 50);
}

#[test]
fn a_lattice_that_is_cut_short_still_bounds_and_is_made_deeper() {
    let mut tuning = with_trial(Closest, WALKOVER);
    (tuning.closest.least_depth, tuning.closest.headroom, tuning.closest.tolerated_waste) = (1, -1e3, 0.0);
    let deepened = Scheduled(Step::RefineChallenger(Shortcoming::ShortLists));
    for case in [Case::queued, Case::at_points, Case::planning] {
        forced(case, 400, &tuning).assert_saw(&[Took(Path::SentElsewhere), Took(Path::LatticeNarrowed), deepened], 20);
    }
}

#[test]
fn each_challenger_can_lose_in_each_way() {
    let fair = Trial { clear_lead: 1e30, ..WALKOVER };
    let terms = [
        (Trial { grace_rounds: 0, most_rounds_behind: 1, ..fair }, Dismissal::BehindAtRoot),
        (fair, Dismissal::Behind),
        (Trial { length_in_roots: u64::MAX, ..fair }, Dismissal::Overtaken),
    ];
    for (kind, (terms, why)) in [Catchment, Closest].into_iter().flat_map(|kind| terms.map(|terms| (kind, terms))) {
        // A leader of its usual strength, against challengers that are held back.
        let mut tuning = with_trial(kind, terms);
        tuning.assignment = Tuning::default().assignment;
        (tuning.catchment.steps_per_round, tuning.catchment.guide_rounds) = (1, 0);
        tuning.closest.at_root.steps_per_round = 1;
        forced(Case::queued, 300, &tuning).assert_saw(&[Scheduled(Step::Dismiss(kind, why))], 3);
    }
}

#[test]
fn each_challenger_can_win_a_trial_that_runs_its_length() {
    for kind in [Catchment, Closest] {
        let tuning = with_trial(kind, Trial { clear_lead: 1e30, length_in_roots: 2, grace_rounds: 1, ..WALKOVER });
        forced(Case::queued, 200, &tuning).assert_saw(&[Scheduled(Step::Promote(kind))], 10);
    }
}

#[test]
fn the_default_method_joins_the_memetic_search_to_the_proof_and_can_yield_to_tables() {
    let auto = Options { method: Method::Auto, warm_start: WarmStart::Heuristic(Method::Memetic), ..cold() };
    for (affordable_tables, events) in
        [(0.0, [Event::Joined, Audited(Catchment)]), (1e9, [Event::FinishedByTables, Scheduled(Step::Yield)])]
    {
        let tally = Tally::of(400, |seed| {
            let mut bnb = if seed % 2 == 0 { feeble() } else { with_trial(Catchment, WALKOVER) };
            // A turn for the search after every piece of the proof, or none at all.
            bnb.primal.descent_work = if seed % 4 < 2 { 0.0 } else { f64::INFINITY };
            let strategy = Strategy { quick_tables: 0.0, affordable_tables, bnb, probe: &() };
            prove(&Case::queued(seed), strategy, &with_some_gap(auto.clone(), seed))
        });
        tally.assert_saw(&events, 30);
    }
}

fn prove_under_any_tuning(case: &Case) -> HashSet<Event> {
    let random = &mut seeded(!case.seed);
    let mut options = Options { threads: Some(random.random_range(1..3)), ..with_some_gap(cold(), case.seed) };
    if random.random_bool(0.2) {
        (options.method, options.warm_start) = (Method::Auto, WarmStart::Heuristic(Method::Memetic));
    }
    prove(case, Strategy { quick_tables: 0.0, affordable_tables: 0.0, bnb: shrunk(random), probe: &() }, &options)
}

fn no_proof_is_false_in(cases: u64, kinds: &[fn(u64) -> Case]) -> Tally {
    let tally = Tally::of(cases, |seed| prove_under_any_tuning(&kinds[seed as usize % kinds.len()](seed)));
    tally.assert_saw(&[Assignment, Catchment, Closest].map(Audited), cases as usize / 30);
    tally
}

fn no_proof_is_false_on_matrices_in(cases: u64) {
    let tally = Tally::of(cases, |seed| prove_under_any_tuning(&Case::tangled(seed, seed % 5 < 2)));
    let paths = [Path::OddSet, Path::CutsAdded, Path::FixedByTrial, Path::CatchmentsOfPoints];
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

const FORMAT_1: [fn(u64) -> Case; 5] = [Case::queued, Case::queued, Case::queued, Case::any, Case::whole];

#[test]
fn no_proof_is_false_with_costs_standards_and_a_range() {
    let paths = [Path::Uncovered, Path::RoundedUp, Path::SampledStreets, Path::ServerStrides];
    no_proof_is_false_in(4000, &[Case::planning]).assert_saw(&paths.map(Took), 30);
    forced(Case::planning, 1000, &Tuning::default()).assert_saw(&[Event::Tight(Assignment)], 300);
}

#[test]
fn a_gap_of_whole_steps_and_a_service_level_that_is_just_met_are_accepted() {
    for seed in [30_290, 53_075] {
        prove_under_any_tuning(&Case::planning(seed));
    }
}

#[test]
#[ignore = "takes minutes"]
fn no_proof_is_false_with_costs_standards_and_a_range_at_length() {
    no_proof_is_false_in(100_000, &[Case::planning]);
}

#[test]
fn no_proof_is_false_under_any_tuning() {
    no_proof_is_false_in(3000, &FORMAT_1);
}

/// For changes to a bound: `cargo test --release --lib -- --ignored --nocapture`.
#[test]
#[ignore = "takes minutes"]
fn no_proof_is_false_under_any_tuning_at_length() {
    no_proof_is_false_in(100_000, &FORMAT_1).assert_saw(&[Assignment, Catchment, Closest].map(Audited), 10_000);
}

#[test]
fn a_plan_below_what_was_proved_is_an_internal_error() {
    use crate::exact::{bnb, cbc::Cbc, milp, tables};
    use crate::model::{Evaluation, Reach, Site};
    use crate::run::Run;

    let problem = crate::testing::example();
    let methods: [fn(&Run<'_>); 3] = [
        |run| {
            let (reach, tuning) = (&Reach::new(run.model, || false), &Tuning::default());
            bnb::solve(run, bnb::Request { reach, memetic: None, budget: None, tuning, probe: &() });
        },
        |run| tables::solve(run, &mut Cbc::new(None)).unwrap(),
        |run| milp::solve(run, &mut Cbc::new(None)),
    ];
    for method in methods {
        let run = crate::testing::unlimited_run(&problem);
        let mut too_good = Evaluation::allocated(&problem.model, &[Site(1), Site(2)]).unwrap();
        too_good.objective -= 0.9 * too_good.flows.travel;
        run.offer_plan(too_good);
        method(&run);
        assert!(matches!(run.finish("test"), Err(crate::Error::Internal(_))));
    }
}
