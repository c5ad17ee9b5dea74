//! The settings of the tree of a proof, whichever relaxation bounds it.

use super::settings;

settings! {
    SearchTuning {
        /// Progress at the root is judged over a stage of this many rounds, because one round is too noisy.
        rounds_per_stage: usize = 4, from 1, to 100;
        /// A root whose bound converges gradually ends after this many stages.
        most_stages: usize = 60, from 1, to 10_000;
        /// Any root ends after this many rounds.
        most_rounds: usize = 2000, from 1, to 1_000_000;
        /// A batch has at least this many nodes for each thread. More keep the threads busy, and fewer follow the best
        /// bound more closely.
        nodes_per_thread: usize = 4, from 1, to 16;
        /// In a large tree, each thread takes one node for every so many that are waiting.
        waiting_per_node: usize = 16, from 1, to usize::MAX;
        /// Once the waiting nodes of a tree hold about this much memory, some of them give up their multipliers.
        frontier_bytes: usize = 500_000_000, from 0, to usize::MAX;
    }
}
