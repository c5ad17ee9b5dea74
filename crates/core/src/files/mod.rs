//! Reading text, JSON and CSV as people save them, and writing files safely.

pub mod code_page;
pub mod json;
mod layout;
mod numerals;
mod output;
// Its accessors are public only for the importer, and most are explained by the type that they belong to.
#[allow(missing_docs)]
pub mod sheet;
pub mod text;

pub use output::{Draft, OutputFile};
pub use sheet::CsvOptions;
