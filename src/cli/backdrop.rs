//! The flags that name a file of boundaries to draw behind a map.

use std::path::{Path, PathBuf};

use crate::CsvOptions;
use crate::import::BackdropFile;

#[derive(clap::Args)]
#[command(next_help_heading = "Backdrop")]
pub struct BackdropArgs {
    /// Draw these boundaries, lines or points behind the map, with their names
    #[arg(long, value_name = "FILE")]
    backdrop: Option<PathBuf>,
    /// Its column of names, or "none" [default: one that looks like names]
    #[arg(long, value_name = "COLUMN", requires = "backdrop")]
    backdrop_names: Option<String>,
    /// Its layer or sheet, if it has several
    #[arg(long, value_name = "NAME", requires = "backdrop")]
    backdrop_layer: Option<String>,
    /// Its coordinate system [default: as it says, or else the instance's]
    #[arg(long, value_name = "CRS", requires = "backdrop")]
    backdrop_crs: Option<String>,
}

impl BackdropArgs {
    pub fn path(&self) -> Option<&Path> {
        self.backdrop.as_deref()
    }

    pub fn file(&self, csv: CsvOptions) -> Option<BackdropFile> {
        let mut file = BackdropFile::new(self.path()?);
        (file.names, file.layer) = (self.backdrop_names.clone(), self.backdrop_layer.clone());
        (file.crs, file.csv) = (self.backdrop_crs.clone(), csv);
        Some(file)
    }
}
