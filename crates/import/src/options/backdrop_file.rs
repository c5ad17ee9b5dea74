//! Where a backdrop comes from, and how to read it.

use std::path::PathBuf;

use queueloc_core::files::CsvOptions;

use crate::Data;

/// A file of boundaries, lines or named points, in any format that an import reads layers from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BackdropFile {
    /// The file, or a table in memory that stands for one.
    pub data: Data,
    /// Its layer or sheet, if it has several.
    pub layer: Option<String>,
    /// Its coordinate system. Default: the one that it names, or else the instance's.
    pub crs: Option<String>,
    /// The column with the names to draw, or `none`. Default: one that is called like a name, or else the first of text.
    pub names: Option<String>,
    /// How to read it if it is a CSV file.
    pub csv: CsvOptions,
}

impl BackdropFile {
    /// The file at `path`, with nothing else said of it.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self::of(Data::File(path.into()))
    }

    /// A file or a table in memory, with nothing else said of it.
    pub fn of(data: Data) -> Self {
        Self { data, layer: None, crs: None, names: None, csv: CsvOptions::default() }
    }
}
