//! Fixtures for the unit tests.

use proptest::test_runner::{Config, RngSeed};

use crate::problem::{Instance, Problem, Site};
use crate::run::{Interrupt, Run, Stop};

#[path = "../tests/support/random.rs"]
#[allow(dead_code)]
mod random;

#[path = "../tests/support/enumeration.rs"]
#[allow(dead_code)]
mod enumeration;

pub use enumeration::Literal;
pub use random::{Shape, random_instance};

/// Property tests that run the same cases every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn random_problem(seed: u64, shape: Shape) -> Problem {
    Problem::new(random_instance(seed, shape)).unwrap()
}

pub fn random_sites(problem: &Problem, seed: u64) -> Vec<Site> {
    crate::heuristic::random_sites(problem, &mut crate::random::seeded(seed))
}

pub fn example() -> Problem {
    Problem::new(Instance::from_json(include_str!("../instances/example.json")).unwrap()).unwrap()
}

pub fn no_stop() -> Stop {
    Stop::new(None, Interrupt::default())
}

pub fn unlimited_run(problem: &Problem) -> Run<'_> {
    Run::new(problem, no_stop(), 0, 0.0, &|_| {})
}
