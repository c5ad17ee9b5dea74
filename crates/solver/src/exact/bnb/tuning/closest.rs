//! The settings of the closest-assignment relaxation, and its ascent by Adam's rule.

use super::{MOST_SLOPE_BITS, Trial, settings};

settings! {
    ClosestTuning {
        /// Its root can start far below the leader's, and it gains most as sites are decided, so its tree is tried too.
        trial: Trial::InTree {
            patience: 20.0,
            wide_gap: 0.01,
            grace_rounds: 8,
            clear_lead: 0.15,
            length_in_roots: 3,
        },
        /// No lattice is made with more transitions than this.
        most_transitions: usize = 1_000_000, from 0, to 1 << 30;
        /// The vertices' lists of their nearest sites have at most this many entries in all.
        most_distances: usize = 4_000_000, from 0, to 1 << 32;
        /// Every customer is followed past at least this many sites.
        least_depth: usize = 4, from 0, to 1000;
        /// Customers are also followed past every site that costs less than their price plus this many units.
        headroom: f64 = 0.5, from -1e3, to 1e3;
        /// The depth and the headroom are doubled at most this many times.
        most_doublings: u32 = 4, from 0, to 8;
        /// With more transitions than this, one evaluation of the Lagrangian is shared among the threads.
        parallel_transitions: usize = 20_000, from 0, to usize::MAX;
        /// A node's lattice is made again once more than this share of its free sites has been decided.
        tolerated_waste: f64 = 0.1, from 0.0, to 1.0;
        /// A round at the root has this many steps.
        root_steps_per_round: u32 = 35, from 1, to 200;
        /// The grid of slopes has 2 to this power in each doubling of the slope. It is fine because margins crowd
        /// together where trips are short.
        slope_bits: u32 = 7, from 0, to MOST_SLOPE_BITS;
        /// In the smoothed solution, a choice that is this many temperatures worse than the best has no weight.
        negligible: f64 = 12.0, from 1.0, to 100.0;
    }
}
