//! Methods that prove.

pub(crate) mod cbc;
pub(crate) mod milp;
pub(crate) mod program;
pub(crate) mod rankings;
pub(crate) mod tables;
