//! Methods that prove.

pub(crate) mod bnb;
pub(crate) mod cbc;
mod fixings;
pub(crate) mod milp;
pub(crate) mod program;
pub(crate) mod rankings;
pub(crate) mod tables;
