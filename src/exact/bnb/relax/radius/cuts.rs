//! Inequalities that every plan meets and the program's solution does not.
//!
//! Add up rows, each a whole number of times below a prime `q`, divide by `q`, and round every
//! coefficient and the right-hand side up. All variables are whole and not negative, so the result is
//! valid whatever the multiples are, and it is worked out in whole numbers. The multiples come from
//! a row of the tableau (Gomory, 1958), which makes the cut as violated as one can be (Caprara,
//! Fischetti and Letchford, 2000). The simplest is for three sites that cover three clients in pairs:
//! half of each would do for the rows, and the cut asks for two.

use std::collections::{BTreeMap, HashSet};

use super::program::Role;
use super::simplex::{Simplex, TOLERANCE};
use crate::exact::bnb::tuning::RadiusTuning;

const PRIMES: [i64; 4] = [2, 3, 5, 7];
/// Beyond this, rounding errors hide the denominator of a row of the tableau.
const MOST_DENOMINATOR: f64 = 1e5;
/// Coefficients are stored as `f32`, and the factor takes them to be small.
const MOST_COEFFICIENT: i64 = 64;

/// Its entries, and 1 for each of its clients that falls short of its active level, sum to at least `least`.
pub(super) struct Cut {
    pub entries: Vec<(u32, f32)>,
    pub clients: Vec<u32>,
    pub least: f64,
}

/// The shortest cuts from an optimal basis.
pub(super) fn find(simplex: &mut Simplex, tuning: &RadiusTuning) -> Vec<Cut> {
    let (mut cuts, mut seen, mut work) = (Vec::new(), HashSet::new(), 0);
    for column in simplex.fractional() {
        work += 2 * simplex.work_of_a_solve();
        let Some(multiples) = whole(simplex.multiples_for(column)) else { continue };
        for prime in PRIMES {
            let Some(multiples) = most_violated(simplex, &multiples, prime) else { continue };
            let rows = multiples.iter().map(|&(chain, _)| simplex.program.below(chain, simplex.position(chain)).len());
            let length: usize = rows.sum();
            if length <= tuning.most_cut_entries && seen.insert((prime, multiples.clone())) {
                work += 30 * length as u64;
                cuts.extend(rounded(simplex, &multiples, prime));
            }
        }
    }
    simplex.work += work;
    cuts.sort_by_key(|cut| cut.entries.len() + cut.clients.len());
    cuts.truncate(tuning.cuts_per_round);
    cuts
}

/// The fractions times their least common denominator.
fn whole(fractions: Vec<(u32, f64)>) -> Option<Vec<(usize, i64)>> {
    let mut common = 1.0;
    for &(_, fraction) in &fractions {
        // The denominators of the convergents of its continued fraction.
        let value = common * fraction;
        let (mut rest, mut denominators) = (value, [0.0, 1.0]);
        while (value * denominators[1] - (value * denominators[1]).round()).abs() > 1e-6 {
            rest = (rest - rest.floor()).recip();
            denominators = [denominators[1], rest.floor() * denominators[1] + denominators[0]];
            if common * denominators[1] > MOST_DENOMINATOR {
                return None;
            }
        }
        common *= denominators[1];
    }
    Some(fractions.into_iter().map(|(chain, fraction)| (chain as usize, (common * fraction).round() as i64)).collect())
}

/// The multiples times some number, modulo `prime`, such that the rounding gains most. None if it gains nothing.
fn most_violated(simplex: &Simplex, multiples: &[(usize, i64)], prime: i64) -> Option<Vec<(usize, i64)>> {
    let reduced = multiples.iter().map(|&(chain, times)| (chain, times.rem_euclid(prime))).filter(|row| row.1 > 0);
    let left_to_basic = |chain: usize| {
        let entries = simplex.program.below(chain, simplex.position(chain)).iter();
        let at_one = entries.filter(|entry| is_at_one(simplex, entry.column));
        simplex.program.chains[chain].least as i64 - at_one.map(|entry| entry.value as i64).sum::<i64>()
    };
    let total: i64 = reduced.clone().map(|(chain, times)| times * left_to_basic(chain)).sum();
    let factor = (1..prime).find(|factor| (factor * total).rem_euclid(prime) == 1)?;
    let mut multiples: Vec<_> = reduced.map(|(chain, times)| (chain, times * factor % prime)).collect();
    multiples.sort_unstable();
    Some(multiples)
}

fn is_at_one(simplex: &Simplex, column: u32) -> bool {
    !simplex.is_basic(column as usize) && simplex.value(column as usize) > 0.5
}

/// The cut from these multiples of active rows, if it is violated.
fn rounded(simplex: &Simplex, multiples: &[(usize, i64)], prime: i64) -> Option<Cut> {
    let (program, mut sums, mut least) = (&simplex.program, BTreeMap::<u32, i64>::new(), 0);
    for &(chain, times) in multiples {
        least += times * program.chains[chain].least as i64;
        for entry in program.below(chain, simplex.position(chain)) {
            *sums.entry(entry.column).or_default() += times * entry.value as i64;
        }
    }
    let rounded_up = |sum: i64| (sum + prime - 1).div_euclid(prime);
    let (mut entries, mut reached) = (Vec::new(), 0.0);
    for (column, sum) in sums {
        // That a variable is at most 1 is one more row, which rounds its coefficient down instead.
        let excess = if is_at_one(simplex, column) { sum.rem_euclid(prime) } else { 0 };
        let value = Some(rounded_up(sum - excess)).filter(|value| value.abs() <= MOST_COEFFICIENT)?;
        least -= excess;
        reached += value as f64 * simplex.value(column as usize);
        entries.extend((value != 0).then_some((column, value as f32)));
    }
    let clients = multiples.iter().map(|row| row.0).filter(|&chain| program.chains[chain].role == Role::Client);
    let least = rounded_up(least) as f64;
    (reached < least - TOLERANCE).then(|| Cut { entries, clients: clients.map(|chain| chain as u32).collect(), least })
}
