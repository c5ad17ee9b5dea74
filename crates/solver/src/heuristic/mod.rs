//! Methods that find plans and prove nothing.

mod levelling;
pub(crate) mod local;
pub(crate) mod memetic;
pub mod paper;
pub(crate) mod planned;
