//! The `bnb` method against enumeration.
//!
//! [`bounds`] tries each relaxation alone, under fixings that a search might never make. [`paths`] runs
//! whole proofs with the caps shrunk, so that tiny instances take every path of large ones. In both,
//! an [`audit::Audit`] compares each bound with the best plan that it covers.

mod audit;
mod bounds;
mod case;
mod paths;
mod tunings;
