//! Tunings under which tiny instances take the paths of large ones.

use rand::RngExt;

use crate::exact::bnb::Tuning;
use crate::exact::bnb::step::Kind::{self, Catchment, ClosestAssignment};
use crate::exact::bnb::tuning::Trial;
use crate::random::Random;

/// The terms of a trial that starts at once, and that the challenger wins as soon as its root is done.
pub(super) const WALKOVER: Trial =
    Trial::Handover { patience: 0.0, most_facilities: usize::MAX, leaders_rounds: usize::MAX, most_lag: 1e30 };

/// A leader so feeble that even a tiny instance needs a tree, and no trials.
pub(super) fn feeble() -> Tuning {
    let mut tuning = without_trials();
    (tuning.search.most_stages, tuning.search.rounds_per_stage, tuning.search.nodes_per_thread) = (1, 2, 1);
    tuning.assignment.steps_per_round = 1;
    tuning
}

pub(super) fn without_trials() -> Tuning {
    let mut tuning = Tuning::default();
    (tuning.catchment.trial, tuning.closest.trial, tuning.radius.trial) = (None, None, None);
    tuning
}

pub(super) fn with_trial(kind: Kind, terms: Trial) -> Tuning {
    let mut tuning = feeble();
    *match kind {
        Catchment => &mut tuning.catchment.trial,
        ClosestAssignment => &mut tuning.closest.trial,
        _ => &mut tuning.radius.trial,
    } = Some(terms);
    tuning
}

fn random_trial(random: &mut Random) -> Option<Trial> {
    let patience = [0.0, 0.0, 0.0, 3.0][random.random_range(0..4)];
    let grace_rounds = [0, 1, usize::MAX][random.random_range(0..3)];
    let trial = match random.random_range(0..3) {
        0 => Trial::Handover {
            patience,
            most_facilities: usize::MAX,
            leaders_rounds: [1, usize::MAX][random.random_range(0..2)],
            most_lag: [0.0, 1e30, 1e30][random.random_range(0..3)],
        },
        1 => Trial::AtRoot { patience, grace_rounds, most_rounds_behind: random.random_range(1..6) },
        _ => Trial::InTree {
            patience,
            wide_gap: [0.0, f64::INFINITY][random.random_range(0..2)],
            grace_rounds,
            clear_lead: [0.0, 0.25, 1e30][random.random_range(0..3)],
            length_in_roots: random.random_range(1..4),
        },
    };
    random.random_bool(0.6).then_some(trial)
}

/// A random choice of caps, shrunk to where tiny instances meet them, and of trials.
pub(super) fn shrunk(random: &mut Random) -> Tuning {
    fn sometimes<T>(random: &mut Random, setting: &mut T, value: impl Fn(&mut Random) -> T) {
        if random.random_bool(0.3) {
            *setting = value(random);
        }
    }
    let mut tuning = feeble();
    let Tuning { search, queues, assignment, catchment, closest, .. } = &mut tuning;
    (catchment.trial, closest.trial) = (random_trial(random), random_trial(random));
    sometimes(random, &mut search.most_stages, |random| random.random_range(2..5));
    sometimes(random, &mut search.frontier_bytes, |random| random.random_range(0..6000));
    sometimes(random, &mut queues.server_bits, |random| random.random_range(0..2));
    sometimes(random, &mut assignment.steps_per_round, |random| random.random_range(2..23));
    sometimes(random, &mut assignment.most_entries, |random| random.random_range(0..150));
    sometimes(random, &mut assignment.most_segment_entries, |_| 0);
    sometimes(random, &mut assignment.parallel_entries, |_| 0);
    sometimes(random, &mut assignment.headroom, |_| 0.0);
    if random.random_bool(0.3) {
        (assignment.least_depth, assignment.depth_per_share, assignment.settling_rounds) = (1, 0, 1);
    }
    assignment.sites_per_task = 1;
    sometimes(random, &mut assignment.usual_entries, |random| random.random_range(0..150));
    sometimes(random, &mut assignment.quick_entries, |_| 0);
    if random.random_bool(0.3) {
        shrink_for_scale(&mut tuning);
    }
    let Tuning { search, primal, catchment, closest, radius, .. } = &mut tuning;
    sometimes(random, &mut catchment.nodes_per_site, |random| random.random_range(0..40));
    sometimes(random, &mut catchment.most_depth, |random| random.random_range(0..8));
    sometimes(random, &mut catchment.columns_per_site, |random| random.random_range(1..3));
    sometimes(random, &mut catchment.intractable_one_in, |_| 0);
    sometimes(random, &mut catchment.first_closing_reach, |_| 32.0);
    sometimes(random, &mut catchment.steps_per_round, |_| 1);
    sometimes(random, &mut closest.slope_bits, |random| random.random_range(0..7));
    sometimes(random, &mut closest.tolerated_waste, |_| 0.0);
    sometimes(random, &mut closest.parallel_transitions, |_| 0);
    sometimes(random, &mut closest.most_transitions, |random| random.random_range(0..400));
    sometimes(random, &mut closest.most_distances, |random| random.random_range(0..100));
    if random.random_bool(0.4) {
        (closest.least_depth, closest.headroom) = (random.random_range(0..3), [-1e3, 0.0][random.random_range(0..2)]);
    }
    sometimes(random, &mut closest.root_steps_per_round, |random| random.random_range(1..10));
    primal.facilities_for_rounding = 1;
    sometimes(random, &mut primal.descent_work, |_| 0.0);
    radius.trial = if random.random_bool(0.5) { Some(WALKOVER) } else { random_trial(random) };
    if random.random_bool(0.3) {
        (radius.least_depth, radius.depth_factor) = (random.random_range(0..3), 0.0);
    }
    sometimes(random, &mut search.most_rounds, |random| random.random_range(1..5));
    sometimes(random, &mut radius.work_per_round, |random| random.random_range(0..3000));
    sometimes(random, &mut radius.most_root_work, |random| random.random_range(0..10_000));
    // Cuts close nearly every small instance, so strong branching gets its turn only where they are held back.
    if random.random_bool(0.5) {
        radius.most_cut_rounds = [0, 0, 1][random.random_range(0..3)];
    }
    sometimes(random, &mut radius.strong_branching_at_root, |_| 0);
    sometimes(random, &mut radius.strong_branching_per_node, |_| 0);
    sometimes(random, &mut radius.strong_branching_iterations, |random| random.random_range(0..3));
    sometimes(random, &mut radius.least_violation, |_| 1e-6);
    sometimes(random, &mut radius.most_slack, |_| 1.0);
    sometimes(random, &mut radius.columns_per_neighbourhood, |_| 1);
    sometimes(random, &mut radius.cuts_per_column, |random| [0, 100][random.random_range(0..2)]);
    sometimes(random, &mut radius.least_cut_gain, |_| 0.0);
    sometimes(random, &mut search.waiting_per_node, |_| 1);
    sometimes(random, &mut primal.descents_per_dive, |_| 0.0);
    sometimes(random, &mut tuning.queues.most_cells, |random| random.random_range(1..9));
    tuning
}

/// Makes tiny instances use districts and cores.
pub(super) fn shrink_for_scale(Tuning { assignment, .. }: &mut Tuning) {
    (assignment.district_entries, assignment.district_depth, assignment.core_entries) = (0, 0, 0);
    (assignment.core_per_facility, assignment.core_openness, assignment.largest_core) = (1, 0.3, 1.0);
    (assignment.core_memory, assignment.core_growth) = (1, 1.0);
}
