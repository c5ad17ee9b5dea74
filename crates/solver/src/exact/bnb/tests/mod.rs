//! The `bnb` method against enumeration.
//!
//! [`bounds`] tries each relaxation alone, under fixings that a search might never make. [`paths`] runs
//! whole proofs with the caps shrunk, so that tiny instances take every path of large ones, and [`any_tuning`]
//! does so with random caps. In all three, an [`audit::Audit`] compares each bound with the best plan that it covers. [`assumptions`] takes one
//! assumption away at a time, and [`optimality`] checks what "optimal" means where objectives have a step.
//! [`covering`] checks the search for the longest trip, which hands its hardest questions to `bnb`. [`planned`]
//! audits the search over assignments.

mod any_tuning;
mod assumptions;
mod audit;
mod board;
mod bounds;
pub(super) mod case;
mod covering;
mod optimality;
mod paths;
mod planned;
mod proving;
mod tunings;
