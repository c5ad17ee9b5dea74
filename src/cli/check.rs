//! `queueloc check`.

use std::path::PathBuf;

use queueloc_core::files::text;

use super::input::InstanceArgs;
use super::{Exit, output, progress};
use crate::{Question, Result};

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
    let (path, own_text) = (&args.instance.path, text::read(&args.instance.path)?);
    let problem = args.instance.problem_in(&own_text)?;
    let text = if args.instance.question()? == Question::default() { own_text } else { problem.instance().to_json() };
    drop(problem);
    let check = progress::while_busy("checking", || crate::check_certificate(&text, &args.certificate))
        .map_err(|error| error.in_file(path))?;
    output::print(if args.json { check.to_json() } else { check.to_string() })?;
    Ok(if check.confirmed { Exit::Success } else { Exit::Refuted })
}
