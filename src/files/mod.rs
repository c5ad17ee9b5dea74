//! Reading text and JSON as people save them, and writing files safely.

mod code_page;
pub(crate) mod json;
mod layout;
mod numerals;
mod output;
pub(crate) mod sheet;
pub(crate) mod text;

pub use output::OutputFile;
pub use sheet::CsvOptions;
