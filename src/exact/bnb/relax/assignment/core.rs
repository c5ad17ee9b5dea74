//! The core: the few sites that are likely to be chosen in the next round.
//!
//! Where sites far outnumber facilities, a round's steps price only these, and its end prices all
//! the sites for the bound. Avella, Boccia, Salerno and Vasilyev (2012) use such a core for p-medians.

use super::lagrangian::Lagrangian;
use crate::exact::bnb::relax::contract::Report;
use crate::exact::bnb::tuning::AssignmentTuning;
use crate::exact::fixings::{Fixings, Opening};
use crate::model::Site;

/// What the choice of a core remembers from earlier rounds.
pub(super) struct Cores {
    /// A core has this many times the usual sites.
    breadth: f64,
    /// By site, the round until which it stays, having been among the best.
    stays_until: Vec<usize>,
}

impl Cores {
    pub fn new() -> Self {
        Self { breadth: 1.0, stays_until: Vec::new() }
    }

    /// The fixings with every other site closed, given a report on all of them. None if that would save too little.
    pub fn next(&mut self, lagrangian: &Lagrangian<'_>, fixings: &Fixings, report: &Report, round: usize) -> Option<Fixings> {
        let (tuning, selection) = (&lagrangian.context.tuning.assignment, &report.selection);
        let mut free: Vec<Site> = fixings.sites(Opening::Free).collect();
        let best = (self.breadth * (tuning.core_per_facility * selection.chosen.len()) as f64) as usize;
        if best < free.len() {
            let if_open = |site: &Site| selection.sides(*site)[1].1;
            free.select_nth_unstable_by(best, |a, b| if_open(a).total_cmp(&if_open(b)).then(a.cmp(b)));
        }
        self.stays_until.resize(report.openness.len(), 0);
        free.iter().take(best).for_each(|&site| self.stays_until[site] = round + tuning.core_memory);
        // The best are often all in a few places. The others that stay keep every client within reach of some site.
        let stride = (tuning.core_stride as f64 / self.breadth).ceil() as usize;
        let stays = |site: &Site| {
            self.stays_until[*site] > round
                || report.openness[*site] > tuning.core_openness
                || (site.index() + round).is_multiple_of(stride)
                || lagrangian.guide.binary_search(site).is_ok()
        };
        let mut core = fixings.clone();
        free.iter().filter(|site| !stays(site)).for_each(|&site| core.fix(site, Opening::Closed));
        let is_small = core.sites(Opening::Free).count() as f64 <= tuning.largest_core * free.len() as f64;
        if !is_small {
            self.review(false, tuning);
        }
        (is_small && core.leaves_a_choice()).then_some(core)
    }

    /// Makes the next core broader if the sites outside this one took back much of what its round gained.
    pub fn review(&mut self, was_misleading: bool, tuning: &AssignmentTuning) {
        self.breadth = (self.breadth * if was_misleading { tuning.core_growth } else { tuning.core_shrinkage }).max(1.0);
    }
}
