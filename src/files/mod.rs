//! Reading text and JSON as people save them, and writing files safely.

pub(crate) mod json;
mod layout;
mod output;
pub(crate) mod text;

pub use output::OutputFile;
