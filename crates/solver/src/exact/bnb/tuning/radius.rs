//! The settings of the radius relaxation, with its simplex method, its cuts and its strong branching.

use super::{Trial, settings};

settings! {
    RadiusTuning {
        /// It starts from the leader's multipliers and only improves on them. With few facilities the leader gets
        /// much patience, because its tree is then shallow and the linear program is dense.
        trial: Trial::Handover { patience: 100.0, most_facilities: 16, leaders_rounds: 12, most_lag: 1.0 },
        /// A client lists this many sites in the program, plus those that `depth_factor` adds.
        least_depth: usize = 16, from 0, to 1000;
        /// A client also lists this many times the sites that cost no more than its multiplier.
        depth_factor: f64 = 2.0, from 0.0, to 100.0;
        /// After this much work the simplex method pauses, so that the clock can be read and sites can be fixed.
        work_per_round: u64 = 100_000_000, from 0, to 1 << 40;
        /// The relaxation gives up if its first program takes more work than this.
        most_root_work: u64 = 100_000_000_000, from 0, to u64::MAX;
        /// A root gets at most this many rounds of cuts.
        most_cut_rounds: usize = 200, from 0, to 1000;
        /// A root gets no more cuts once its last few rounds of them have closed less than this share of the gap.
        least_cut_gain: f64 = 0.2, from 0.0, to 1.0;
        /// Whether cuts are sought in the rows of the simplex tableau.
        tableau_cuts: bool = true, from false, to true;
        /// Whether cuts are sought in odd sets of rows that are nearly tight.
        zero_half_cuts: bool = true, from false, to true;
        /// A cut is made from rows that have at most this many entries in all.
        most_cut_entries: usize = 800, from 0, to 100_000;
        /// A cut is added only if the program's solution violates it by more than this.
        least_violation: f64 = 0.05, from 1e-9, to 1.0;
        /// A cut is added only if its fractional columns are, on average, in no more than this many better cuts of the
        /// same round.
        cuts_per_column: usize = 3, from 0, to 1000;
        /// Odd sets of rows are sought around one in this many of the fractional columns.
        columns_per_neighbourhood: usize = 2, from 1, to 1000;
        /// A row can be in an odd set only if its slack is no more than this.
        most_slack: f64 = 0.5, from 0.0, to 1.0;
        /// Before the root is branched on, both sides of this many sites are tried.
        strong_branching_at_root: usize = 16, from 0, to 1000;
        /// Before any other node is branched on, both sides of this many sites are tried.
        strong_branching_per_node: usize = 4, from 0, to 1000;
        /// Each side of a site that is tried gets this many iterations of the simplex method.
        strong_branching_iterations: u64 = 20, from 0, to 10_000;
        /// Whether the heuristic beside the proof dives for plans from the program's solutions.
        dives: bool = true, from false, to true;
    }
}
