//! Methods that find plans and prove nothing.

pub(crate) mod local;
pub(crate) mod memetic;
pub(crate) mod paper;

use rand::SeedableRng;
use rand::seq::IndexedRandom;

use crate::problem::{Problem, Site};

/// A generator whose sequence is the same on every platform.
pub(crate) type Random = rand_pcg::Pcg64Mcg;

pub(crate) fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// The required sites, and others drawn at random to make up the number.
pub(crate) fn random_sites(problem: &Problem, random: &mut Random) -> Vec<Site> {
    let (mut sites, optional) = problem.required_and_optional();
    sites.extend(optional.sample(random, problem.facilities - sites.len()));
    sites
}
