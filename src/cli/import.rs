//! `queueloc import`.

use std::path::PathBuf;

use queueloc::Result;

use super::{Exit, output};

#[derive(clap::Args)]
pub struct Args {
    /// The network
    file: PathBuf,
    /// Write the instance here instead of to standard output
    #[arg(short, long, value_name = "INSTANCE")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Exit> {
    let file = output::optional_file(args.output.as_deref(), &[&args.file])?;
    output::write_or_print(file.as_ref(), queueloc::import::import(&args.file)?.to_json()).map(|()| Exit::Success)
}
