//! Studies: many runs, logged as they finish, then compared.
//!
//! A [`Study`] is run into a log, and [`Results`] reads logs back to make a [`Report`]. A [`Tuning`]
//! is a Taguchi study of one of the paper's algorithms.

mod analysis;
mod design;
mod fingerprint;
mod foreign;
mod journal;
mod references;
mod report;
mod responses;
mod results;
mod runner;
mod study;
mod study_file;
mod tuning;

pub use design::Design;
pub use report::Report;
pub use results::Results;
pub use runner::{RunOptions, Shard, Tally};
pub use study::Study;
pub use tuning::Tuning;
