//! Methods that prove.

pub(crate) mod cbc;
mod distances;
pub(crate) mod program;
pub(crate) mod tables;
