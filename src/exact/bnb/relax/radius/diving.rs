//! Diving for a plan: opening the sites that are nearly open, and solving again, until the solution is whole.

use rand::RngExt;

use super::program::Role;
use super::simplex::{Ending, Simplex};
use crate::exact::bnb::relax::contract::Context;
use crate::exact::fixings::Opening;
use crate::random::Random;

/// Sites that are about as open are taken in a random order, so that no two dives are alike.
const JITTER: f64 = 0.1;

/// Returns where the dive ended, which is not whole if it ran out of work or of time.
pub(super) fn dive(Context { tuning, stop, .. }: Context<'_>, mut simplex: Simplex, random: &mut Random) -> Simplex {
    let (tuning, program) = (&tuning.radius, simplex.program.clone());
    let mut is_taken = vec![false; program.chains.len()];
    while simplex.work < tuning.dive_work && !stop.is_due() {
        let sites = simplex.fractional().filter(|&column| program.columns[column].site.is_some());
        let mut sites: Vec<_> =
            sites.map(|column| (simplex.value(column) + JITTER * random.random::<f64>(), column)).collect();
        sites.sort_by(|a, b| b.0.total_cmp(&a.0));
        sites.truncate(sites.len().div_ceil(tuning.dive_stride));
        is_taken.fill(false);
        for &(_, column) in &sites {
            // Two that share a tight row would not both be opened one after the other.
            let rows: Vec<usize> = simplex.in_active_rows(column).map(|row| row.0).collect();
            let rows = rows.into_iter().filter(|&chain| program.chains[chain].role != Role::Count);
            if !rows.fold(false, |any, chain| any | std::mem::replace(&mut is_taken[chain], true)) {
                simplex.fix(column, Opening::Open);
            }
        }
        if sites.is_empty() || simplex.solve(program.scale.penalty, tuning.work_per_round, u64::MAX) == Ending::Passed {
            break;
        }
    }
    simplex
}
