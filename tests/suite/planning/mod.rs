//! Format 2: costs, standards, a range of sites, and distances without streets.

mod baseline;
mod cost_columns;
mod flags;
mod generation;
mod headlines;
mod keys;
mod mends;
mod reports;
mod results;
mod simulation;
mod studies;
mod sweeps;
mod what_ifs;
