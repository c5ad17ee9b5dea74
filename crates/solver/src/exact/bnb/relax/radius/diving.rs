//! Diving for a plan: opening the sites that are nearly open, and solving again, until the solution is whole.

use std::sync::Arc;

use rand::RngExt;

use super::program::{Basis, Program, Role};
use super::simplex::{Ending, Simplex};
use crate::exact::bnb::relax::contract::Dive;
use crate::exact::bnb::tuning::RadiusTuning;
use crate::exact::fixings::{Fixings, Opening};
use crate::model::Site;
use crate::random::Random;
use crate::run::Stop;

/// Each step of a dive opens one in this many of the fractional sites.
const DIVE_STRIDE: usize = 30;
/// A dive gives up after this much work.
const DIVE_WORK: u64 = 1_000_000_000;
/// Sites that are about as open are taken in a random order, so that no two dives are alike.
const JITTER: f64 = 0.1;

pub(super) struct Diver<'a> {
    pub tuning: &'a RadiusTuning,
    /// Most dives are replaced by a newer one before they begin, so the simplex is made only when one does.
    pub start: (Arc<Program>, Basis),
    pub simplex: Option<Simplex>,
    /// The fixings of the node at which the dive started.
    pub fixings: Fixings,
    pub openness: Vec<f64>,
    pub random: Random,
}

impl Dive for Diver<'_> {
    /// A dive that runs out of work ends with the facility set that is nearest to its solution.
    fn advance(&mut self, work: u64, stop: &Stop) -> (u64, Option<Vec<Site>>) {
        let (program, basis) = &self.start;
        let before = self.simplex.as_ref().map_or(0, |simplex| simplex.work);
        let mut simplex = self.simplex.take().unwrap_or_else(|| Simplex::new(program.clone(), basis, &self.fixings));
        let mut goes_on = self.step(&mut simplex);
        while goes_on && simplex.work - before < work && !stop.is_due() {
            goes_on = self.step(&mut simplex);
        }
        simplex.write_openness(&mut self.openness);
        let work = self.simplex.insert(simplex).work - before;
        (work, (!goes_on).then(|| self.fixings.rounded(|site| self.openness[site])))
    }
}

impl Diver<'_> {
    /// Opens some sites. Returns whether to go on.
    fn step(&mut self, simplex: &mut Simplex) -> bool {
        let Self { tuning, random, .. } = self;
        let program = simplex.program.clone();
        let sites = simplex.fractional().filter(|&column| program.columns[column].site.is_some());
        let mut sites: Vec<_> =
            sites.map(|column| (simplex.value(column) + JITTER * random.random::<f64>(), column)).collect();
        sites.sort_by(|a, b| b.0.total_cmp(&a.0));
        sites.truncate(sites.len().div_ceil(DIVE_STRIDE));
        let mut is_taken = vec![false; program.chains.len()];
        for &(_, column) in &sites {
            // Of two sites in the same tight row, only the first is opened, because opening it would usually close the
            // other.
            let rows: Vec<usize> = simplex.in_active_rows(column).map(|row| row.0).collect();
            let rows = rows.into_iter().filter(|&chain| program.chains[chain].role != Role::Count);
            if !rows.fold(false, |any, chain| any | std::mem::replace(&mut is_taken[chain], true)) {
                simplex.fix(column, Opening::Open);
            }
        }
        // Each step counts for something, so that a dive ends even if its program is never solved.
        simplex.work += program.chains.len() as u64;
        !sites.is_empty()
            && simplex.solve(program.scale.penalty, tuning.work_per_round, u64::MAX) != Ending::Passed
            && simplex.work < DIVE_WORK
    }
}
