//! The settings of the heuristic that looks for plans beside the proof.

use super::settings;

settings! {
    PrimalTuning {
        /// A descent is expected to take this much work for each vertex or street, and for each move that is tried
        /// there.
        descent_work: f64 = 150.0, from 0.0, to f64::INFINITY;
        /// While it is finding better plans, the heuristic may do this much work for each unit of the proof's work.
        share: f64 = 0.3, from 0.0, to 10.0;
        /// The heuristic's share is halved once it has gone without a better plan for as much work as its last one took
        /// to find, plus this many descents.
        halving_descents: f64 = 40.0, from 0.0, to 1e30;
        /// Whether it anneals where loads matter.
        anneals: bool = true, from false, to true;
        /// A dive is taken in parts, each with about as much work as this many descents.
        descents_per_dive: f64 = 4.0, from 0.0, to 1000.0;
        /// A root's solution is rounded at random only if a good plan has this many sites. With fewer, the relaxation's
        /// own choice does as well.
        facilities_for_rounding: usize = 20, from 0, to usize::MAX;
    }
}
