//! Results as people read them.

pub(crate) mod chart;
pub(crate) mod document;
mod summary;
pub(crate) mod table;

pub use summary::summary;
pub(crate) use summary::{facilities, percent};
