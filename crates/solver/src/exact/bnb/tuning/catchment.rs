//! The settings of the catchment relaxation, and the column generation that finds its multipliers.

use super::{MOST_SLOPE_BITS, Trial, settings};

settings! {
    CatchmentTuning {
        /// Its root takes long, and shows within a few rounds whether it will lead. Its first round is too rough to
        /// judge by.
        trial: Trial::AtRoot { patience: 20.0, grace_rounds: 1, most_rounds_behind: 16 },
        /// Its first multipliers come from this many rounds of the assignment relaxation, with all demand at the
        /// vertices.
        guide_rounds: usize = 24, from 0, to 100;
        /// A round has this many steps. Each prices every site, and then fits the multipliers to the columns.
        steps_per_round: usize = 5, from 1, to 50;
        /// The last step of a round looks for columns up to this many gaps above the best, in order to find the sites
        /// that can be closed.
        closing_gaps: f64 = 1.2, from 0.0, to 100.0;
        /// At first, the last step of a round looks only this many times as far as the other steps. That doubles while
        /// the last step takes less work than the others together, and halves while it takes more.
        first_closing_reach: f64 = 2.0, from 1.0, to 32.0;
        /// A site gives the master at most this many columns in a step.
        columns_per_site: usize = 50, from 1, to 1000;
        /// The search for one site's catchments settles for a bound after this many nodes.
        nodes_per_site: u64 = 500_000, from 0, to u64::MAX;
        /// The search recurses once for each branch of a catchment, so it settles for a bound beyond this depth.
        most_depth: usize = 3000, from 0, to 3000;
        /// The relaxation gives up if more than one in this many sites run out of nodes. At 0 it never does.
        intractable_one_in: usize = 3, from 0, to 1000;
        /// The grid of slopes has 2 to this power in each doubling of the slope.
        slope_bits: u32 = 4, from 0, to MOST_SLOPE_BITS;
        /// A pass takes at most this share off the amount by which a server's price is above its cost. A price below
        /// the cost would prove nothing.
        most_price_cut: f64 = 0.1, from 0.0, to 0.9;
    }
}
