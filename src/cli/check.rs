//! `queueloc check`.

use std::path::PathBuf;

use super::input::InstanceArgs;
use super::{Exit, output, progress};
use crate::Result;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    /// The file that `solve --certificate` wrote. If flags changed the question of that solve, give the same flags here
    #[arg(value_name = "CERTIFICATE")]
    certificate: PathBuf,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Exit> {
    // The usual reader has the better messages for a faulty instance. The checker still gets the file's own text.
    let text = args.instance.text()?;
    let check = progress::while_busy("checking", || crate::check_certificate(&text, &args.certificate))
        .map_err(|error| error.in_file(&args.instance.path))?;
    output::print(if args.json { check.to_json() } else { check.to_string() })?;
    Ok(if check.confirmed { Exit::Success } else { Exit::Refuted })
}
