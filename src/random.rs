//! The one source of random numbers.

use rand::SeedableRng;

/// A generator whose sequence is the same on every platform.
pub(crate) type Random = rand_pcg::Pcg64Mcg;

pub(crate) fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}
