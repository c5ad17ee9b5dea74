//! Instances from other people's files.

mod orlib;

use std::path::Path;

use crate::error::{Error, Result};
use crate::files::text;
use crate::problem::Instance;

/// Reads an OR-Library p-median file.
pub fn import(path: &Path) -> Result<Instance> {
    let text = text::read(path)?;
    let unknown = || Err(Error::input("", "the format is not recognised", "give an OR-Library p-median file"));
    if orlib::looks_like(&text) { orlib::read(&text) } else { unknown() }.map_err(|error| error.in_file(path))
}
