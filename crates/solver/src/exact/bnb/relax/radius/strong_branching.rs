//! Strong branching: a few iterations on each side of some sites, to see which is worth deciding.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::simplex::{Ending, Simplex};
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::relax::contract::{Context, Report};
use crate::exact::fixings::{Fixings, Opening};
use crate::model::Site;

/// A side is taken to gain at least this share of the gap, so that the other side still counts.
const LEAST_GAIN: f64 = 1e-4;

/// For the sites that have been tried at a node or above it, the product of the two sides' gains.
#[derive(Clone, Default)]
pub(super) struct Scores(BTreeMap<Site, f32>);

impl Scores {
    /// Tries about `count` fractional sites of an optimal basis, whose bound is `gap` below the cutoff. A side that
    /// gets there is raised in the report. Returns the best of the sites.
    pub fn try_sites(
        &mut self,
        context: Context<'_>,
        (simplex, fixings): (&Simplex, &Fixings),
        (count, gap): (usize, f64),
        report: &mut Report,
    ) -> Option<Site> {
        let candidates = self.candidates(simplex, count);
        let try_side = |&(column, opening): &(usize, Opening)| {
            if context.stop.is_due() {
                return (0.0, None, 0);
            }
            let mut side = simplex.clone();
            side.fix(column, opening);
            let ending = side.solve(gap, u64::MAX, context.tuning.radius.strong_branching_iterations);
            let gain = side.gain - simplex.gain;
            let is_past = ending == Ending::Passed || gain > gap;
            let selection = is_past.then(|| side.program.bound(context.model, fixings, &side.duals).0);
            let copying = 4 * (side.program.chains.len() + side.program.columns.len()) as u64;
            (gain, selection, side.work - simplex.work + copying)
        };
        let sides = candidates.iter().flat_map(|&(column, _)| [(column, Opening::Closed), (column, Opening::Open)]);
        let tried: Vec<_> = sides.collect::<Vec<_>>().par_iter().map(try_side).collect();
        for (&(_, site), sides) in candidates.iter().zip(tried.chunks(2)) {
            let gains = sides.iter().map(|side| side.0.min(gap).max(LEAST_GAIN * gap));
            self.0.insert(site, gains.product::<f64>().sqrt() as f32);
            for selection in sides.iter().filter_map(|side| side.1.as_ref()) {
                context.probe.took(Path::FixedByStrongBranching);
                report.selection.raise_sides(fixings, selection);
            }
            report.work += sides.iter().map(|side| side.2).sum::<u64>();
        }
        candidates.into_iter().map(|(_, site)| site).max_by(|a, b| self.0[a].total_cmp(&self.0[b]))
    }

    /// About the memory that they take, in a tree whose nodes are half full.
    pub fn bytes(&self) -> usize {
        2 * size_of::<(Site, f32)>() * self.0.len()
    }

    /// Chooses `count` sites to try. About half are those that scored best when they were last tried, and the rest are
    /// untried sites that are near to half open.
    fn candidates(&mut self, simplex: &Simplex, count: usize) -> Vec<(usize, Site)> {
        let sites = simplex.fractional().filter_map(|column| Some((column, simplex.program.columns[column].site?)));
        let (mut tried, mut untried): (Vec<_>, Vec<_>) = sites.partition(|(_, site)| self.0.contains_key(site));
        self.0 = tried.iter().map(|&(_, site)| (site, self.0[&site])).collect();
        tried.sort_by(|a, b| self.0[&b.1].total_cmp(&self.0[&a.1]));
        let promise = |column: usize| {
            let (value, clients) = (simplex.value(column), simplex.program.members.get(column).len());
            value * (1.0 - value) * (clients as f64).sqrt()
        };
        untried.sort_by(|a, b| promise(b.0).total_cmp(&promise(a.0)));
        tried.truncate((count / 2).max(count.saturating_sub(untried.len())));
        tried.into_iter().chain(untried).take(count).collect()
    }
}
