//! Whole proofs, each forced down a path that the usual tuning takes only on large instances.

use rand::RngExt;

use super::audit::Event::{Audited, Scheduled, Took};
use super::audit::{Event, Tally};
use super::case::Case;
use super::proving::{EXACT, cold, prove, prove_on, solved};
use super::tunings::{WALKOVER, feeble, shrink_for_scale, shrunk, with_trial, without_trials};
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::step::Kind::{Assignment, Catchment, ClosestAssignment, Radius};
use crate::exact::bnb::step::{Dismissal, Shortcoming, Step};
use crate::exact::bnb::{Trial, Tuning};
use crate::random::seeded;
use crate::strategy::Strategy;
use crate::{Method, Settings};

/// One run in three stops at a gap, where a false bound cannot hide behind the optimum.
pub(super) fn with_some_gap(settings: Settings, seed: u64) -> Settings {
    Settings { gap: [0.0, 0.0, 0.1][seed as usize % 3], ..settings }
}

/// Proves some cases under one tuning, from cold.
pub(super) fn forced(case: fn(u64) -> Case, cases: u64, tuning: &Tuning) -> Tally {
    Tally::of(cases, |seed| prove(&case(seed), with_some_covering(tuning.clone(), seed), &with_some_gap(cold(), seed)))
}

/// Some runs do without the search for covers, which would settle a hard `max_trip` before the tree is tried. Some do
/// without patches, as a model too large for them does.
pub(super) fn with_some_covering(bnb: Tuning, seed: u64) -> Strategy<'static> {
    let random = &mut seeded(seed);
    Strategy { bnb, covers: random.random(), patches: random.random_bool(0.7), ..Strategy::default() }
}

#[test]
fn every_reported_bound_is_one_under_the_usual_tuning() {
    let run = |method, case: &Case| {
        let gap = [0.0, 0.02, 0.1, 0.3][case.seed as usize % 4];
        prove(case, Strategy::default(), &Settings { method, gap, ..cold() })
    };
    Tally::of(1500, |seed| run(Method::Bnb, &Case::queued(seed))).assert_saw(&[Audited(Assignment)], 500);
    for (seed, &method) in (0..120).flat_map(|seed| EXACT.iter().map(move |method| (seed, method))) {
        run(method, &Case::plain(seed));
        run(method, &Case::planning(seed));
    }
}

#[test]
fn bounds_are_rounded_to_the_step_of_whole_number_data() {
    for tuning in [feeble(), Tuning::default()] {
        forced(Case::whole, 900, &tuning).assert_saw(&[Took(Path::RoundedUp), Took(Path::CutoffByStep)], 30);
    }
}

#[test]
fn bounds_are_rounded_to_the_step_of_each_number_of_sites() {
    for tuning in [feeble(), Tuning::default()] {
        forced(Case::cheapest_service, 1200, &tuning).assert_saw(&[Took(Path::BranchedOnCount)], 100);
    }
}

#[test]
fn patches_stand_for_the_far_customers_alone_and_beside_samples() {
    let mut tuning = without_trials();
    tuning.assignment.most_segment_entries = 0;
    forced(Case::planning, 2500, &tuning).assert_saw(&[Took(Path::PatchesBesideSamples)], 100);
    for tuning in [feeble(), with_trial(Radius, WALKOVER)] {
        forced(Case::covering, 1000, &tuning).assert_saw(&[Took(Path::PatchesAlone)], 100);
    }
}

#[test]
fn a_relaxation_that_takes_over_rough_samples_refines_them() {
    let mut tuning = with_trial(Radius, WALKOVER);
    (tuning.assignment.quick_entries, tuning.assignment.most_segment_entries) = (0, 0);
    tuning.radius.trial =
        Some(Trial::Handover { patience: 0.0, most_facilities: 0, leaders_rounds: 1, most_lag: 1e30 });
    let refined = Scheduled(Step::RefineChallenger(Shortcoming::RoughStreets));
    forced(Case::planning_without_queues, 4000, &tuning).assert_saw(&[refined], 10);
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
    for mut tuning in [Tuning::default(), with_trial(ClosestAssignment, WALKOVER)] {
        tuning.queues.server_bits = 0;
        forced(Case::queued, 300, &tuning).assert_saw(&[Took(Path::ServerStrides)], 100);
    }
    forced(Case::with_thousands_of_servers, 30, &Tuning::default()).assert_saw(&[Took(Path::ServerStrides)], 5);
}

#[test]
fn subproblems_are_shared_among_threads_and_nothing_changes() {
    let (mut parallel, settings) = (Tuning::default(), cold());
    (parallel.assignment.parallel_entries, parallel.assignment.sites_per_task) = (0, 1);
    parallel.closest.parallel_transitions = 0;
    let strategy = |tuning: &Tuning| Strategy { bnb: tuning.clone(), ..Strategy::default() };
    let tally = Tally::of(300, |seed| {
        let case = Case::any(seed);
        let [one, other] = [&parallel, &Tuning::default()].map(|tuning| solved(&case, &strategy(tuning), &settings, 3));
        assert_eq!(
            (one.plan.map(|plan| plan.sites), one.statistics),
            (other.plan.map(|plan| plan.sites), other.statistics),
            "seed {seed}"
        );
        prove_on(3, &case, strategy(&parallel), &settings)
    });
    tally.assert_saw(&[Took(Path::ParallelSubproblems)], 100);
}

#[test]
fn one_thread_takes_the_same_course_as_two_while_the_heuristic_runs_beside_the_proof() {
    let auto = Settings::default();
    let mut turns = 0;
    for seed in 0..400 {
        let case = if seed % 2 == 0 { Case::any(seed) } else { Case::tangled(seed, seed % 4 == 1) };
        let mut bnb = shrunk(&mut seeded(seed));
        bnb.primal.descent_work = 0.0;
        let strategy = Strategy { quick_tables: 0.0, affordable_tables: 0.0, bnb, ..Strategy::default() };
        let [one, two] = [1, 2].map(|threads| solved(&case, &strategy, &auto, threads));
        turns += usize::from(one.statistics.memetic.as_ref().is_some_and(|memetic| memetic.descents > 4));
        assert_eq!(
            (one.plan.map(|plan| plan.sites), one.last.lower_bound),
            (two.plan.map(|plan| plan.sites), two.last.lower_bound),
            "seed {seed}"
        );
        assert_eq!((one.statistics.bnb, one.statistics.memetic), (two.statistics.bnb, two.statistics.memetic));
    }
    assert!(turns >= 50, "the memetic search had a turn in only {turns} runs");
}

#[test]
fn each_relaxation_finishes_a_proof_best_first_and_depth_first() {
    for (kind, mut tuning) in [
        (Assignment, feeble()),
        (Catchment, with_trial(Catchment, WALKOVER)),
        (ClosestAssignment, with_trial(ClosestAssignment, WALKOVER)),
    ] {
        let led = if kind == Assignment { Audited(kind) } else { Scheduled(Step::Promote(kind)) };
        forced(Case::queued, 200, &tuning).assert_saw(&[led], 30);
        (tuning.search.frontier_bytes, tuning.catchment.steps_per_round) = (0, 1);
        forced(Case::queued, 200, &tuning).assert_saw(&[led, Took(Path::DepthFirst)], 30);
        let forgetful = |seed: u64| {
            let mut bnb = tuning.clone();
            bnb.search.frontier_bytes = 1300 << (seed % 4);
            prove(&Case::queued(seed), Strategy { bnb, ..Strategy::default() }, &cold())
        };
        let tally = Tally::of(400, forgetful);
        // On tiny instances, only a lattice is large enough beside the rest of its node to be worth forgetting.
        if kind == ClosestAssignment {
            tally.assert_saw(&[Took(Path::Forgot)], 10);
        }
    }
}

#[test]
fn the_simplex_method_finishes_a_proof_by_cuts_by_strong_branching_and_by_branching() {
    let mut tuning = with_trial(Radius, WALKOVER);
    let paths = [Path::OddSet, Path::CutsAdded].map(Took);
    forced(Case::without_queues, 1500, &tuning).assert_saw(&[&paths[..], &[Event::Tight(Radius)]].concat(), 100);
    tuning.radius.most_cut_rounds = 0;
    forced(Case::without_queues, 1000, &tuning).assert_saw(&[Took(Path::FixedByStrongBranching)], 100);
    (tuning.radius.strong_branching_at_root, tuning.radius.strong_branching_per_node, tuning.search.frontier_bytes) =
        (0, 0, 0);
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
    tuning.closest.trial = Some(WALKOVER);
    forced(Case::queued, 300, &tuning)
        .assert_saw(&[ClosestAssignment, Catchment].map(Step::Promote).map(Scheduled), 10);
    (tuning.catchment.nodes_per_site, tuning.closest.root_steps_per_round) = (3, 1);
    let steps = [Step::Dismiss(Catchment, Dismissal::Intractable), Step::Promote(ClosestAssignment)];
    forced(Case::queued, 300, &tuning).assert_saw(&steps.map(Scheduled), 50);
}

#[test]
fn a_lattice_that_is_cut_short_still_bounds_and_is_made_deeper() {
    let mut tuning = with_trial(ClosestAssignment, WALKOVER);
    (tuning.closest.least_depth, tuning.closest.headroom, tuning.closest.tolerated_waste) = (1, -1e3, 0.0);
    let deepened = Scheduled(Step::RefineChallenger(Shortcoming::ShortLists));
    for case in [Case::queued, Case::at_points, Case::planning] {
        forced(case, 400, &tuning).assert_saw(&[Took(Path::SentElsewhere), Took(Path::LatticeNarrowed), deepened], 20);
    }
}

/// A trial of the trees that starts at once, and that no lead is clear enough to cut short.
fn in_tree(grace_rounds: usize, length_in_roots: u64) -> Trial {
    Trial::InTree { patience: 0.0, wide_gap: f64::INFINITY, grace_rounds, clear_lead: 1e30, length_in_roots }
}

#[test]
fn each_challenger_can_lose_in_each_way() {
    let terms = [
        (Trial::AtRoot { patience: 0.0, grace_rounds: 0, most_rounds_behind: 1 }, Dismissal::BehindAtRoot),
        (Trial::AtRoot { patience: 0.0, grace_rounds: usize::MAX, most_rounds_behind: 1 }, Dismissal::Behind),
        (
            Trial::Handover { patience: 0.0, most_facilities: 0, leaders_rounds: usize::MAX, most_lag: 0.0 },
            Dismissal::Behind,
        ),
        (in_tree(usize::MAX, 1), Dismissal::Behind),
        (in_tree(usize::MAX, u64::MAX), Dismissal::Overtaken),
    ];
    for (kind, (terms, why)) in
        [Catchment, ClosestAssignment].into_iter().flat_map(|kind| terms.map(|terms| (kind, terms)))
    {
        // A leader of its usual strength, against challengers that are held back.
        let mut tuning = with_trial(kind, terms);
        tuning.assignment = Tuning::default().assignment;
        (tuning.catchment.steps_per_round, tuning.catchment.guide_rounds) = (1, 0);
        tuning.closest.root_steps_per_round = 1;
        forced(Case::queued, 300, &tuning).assert_saw(&[Scheduled(Step::Dismiss(kind, why))], 3);
    }
}

#[test]
fn each_challenger_can_win_a_trial_that_runs_its_length() {
    for kind in [Catchment, ClosestAssignment] {
        let tuning = with_trial(kind, in_tree(1, 2));
        forced(Case::queued, 200, &tuning).assert_saw(&[Scheduled(Step::Promote(kind))], 10);
    }
}

#[test]
fn the_default_method_joins_the_memetic_search_to_the_proof_and_can_yield_to_tables() {
    let auto = Settings::default();
    for (affordable_tables, events) in
        [(0.0, [Event::Joined, Audited(Catchment)]), (1e9, [Event::FinishedByTables, Scheduled(Step::Yield)])]
    {
        let tally = Tally::of(400, |seed| {
            let mut bnb = if seed % 2 == 0 { feeble() } else { with_trial(Catchment, WALKOVER) };
            // A turn for the search after every piece of the proof, or none at all.
            bnb.primal.descent_work = if seed % 4 < 2 { 0.0 } else { f64::INFINITY };
            let strategy = Strategy { quick_tables: 0.0, affordable_tables, bnb, ..Strategy::default() };
            prove(&Case::queued(seed), strategy, &with_some_gap(auto.clone(), seed))
        });
        tally.assert_saw(&events, 30);
    }
}

#[test]
fn a_plan_below_what_was_proved_is_an_internal_error() {
    use crate::exact::cbc::Cbc;
    use crate::exact::{bnb, milp, tables};
    use crate::model::{Evaluation, Reach, Site};
    use crate::run::Run;

    let model = crate::testing::example();
    let methods: [fn(&Run<'_>); 3] = [
        |run| {
            let (reach, tuning) = (&Reach::new(run.model, || false), &Tuning::default());
            bnb::solve(
                run,
                bnb::Request { reach, fewest: 0, memetic: None, budget: None, most_work: None, tuning, probe: &() },
            );
        },
        |run| tables::solve(run, &mut Cbc::new(None), tables::Witnessed::Survivors).unwrap(),
        |run| milp::solve(run, &mut Cbc::new(None)),
    ];
    for method in &methods[..EXACT.len()] {
        let run = crate::testing::unlimited_run(&model);
        let mut too_good = Evaluation::allocated(&model, &[Site(1), Site(2)]).unwrap();
        too_good.objective -= 0.9 * too_good.flows.travel;
        run.offer_plan(too_good);
        method(&run);
        assert!(matches!(run.finish("test"), Err(crate::Error::Internal(_))));
    }
}
