//! Results as people read them.

mod summary;
pub(crate) mod table;

pub use summary::summary;
pub(crate) use summary::{facilities, percent};
