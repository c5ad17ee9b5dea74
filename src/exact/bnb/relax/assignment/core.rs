//! The core: the few sites that are likely to be chosen in the next round.
//!
//! Where sites far outnumber facilities, a round's steps price only these, and its end prices all
//! the sites for the bound. Avella, Boccia, Salerno and Vasilyev (2012) use such a core for p-medians.

use super::lagrangian::Lagrangian;
use crate::exact::bnb::relax::contract::Report;
use crate::exact::fixings::{Fixings, Opening};
use crate::model::Site;

/// The fixings with every other site closed, given a report on all of them. None if that would save too little.
pub(super) fn of(lagrangian: &Lagrangian<'_>, fixings: &Fixings, report: &Report, round: usize) -> Option<Fixings> {
    let tuning = &lagrangian.context.tuning.assignment;
    let mut others: Vec<Site> = fixings.sites(Opening::Free).collect();
    let (free, best) = (others.len(), tuning.core_per_facility * report.selection.chosen.len());
    let if_open = |site: &Site| report.selection.sides(*site)[1].1;
    if best >= free {
        return None;
    }
    others.select_nth_unstable_by(best, |a, b| if_open(a).total_cmp(&if_open(b)).then(a.cmp(b)));
    // The best are often all in a few places. The others that stay keep every client within reach of some site.
    let stays = |site: &Site| {
        report.openness[*site] > tuning.core_openness
            || (site.index() + round).is_multiple_of(tuning.core_stride)
            || lagrangian.guide.binary_search(site).is_ok()
    };
    let mut core = fixings.clone();
    others[best..].iter().filter(|site| !stays(site)).for_each(|&site| core.fix(site, Opening::Closed));
    let is_small = core.sites(Opening::Free).count() as f64 <= tuning.largest_core * free as f64;
    (is_small && core.leaves_a_choice()).then_some(core)
}
