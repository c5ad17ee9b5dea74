//! `queueloc solve`.

use std::path::{Path, PathBuf};

use super::input::InstanceArgs;
use super::outcome::OutcomeArgs;
use super::search::{SolveArgs, supervised};
use super::{Exit, progress};
use crate::message::{Place, Setting};
use crate::{Error, Method, Plan, Result, WarmStart};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    #[command(flatten)]
    search: SolveArgs,
    /// Where the first plan comes from: a heuristic method, "none", or a result file
    #[arg(long, value_name = "METHOD|none|FILE", default_value = "memetic")]
    warm_start: PathBuf,
    /// Write a proof that `queueloc check` can replay. Most of the time limit then goes to that
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    output: OutcomeArgs,
}

pub fn run(args: &Args) -> Result<Exit> {
    let started = std::time::Instant::now();
    let warm_start = warm_start(&args.warm_start)?;
    let mut inputs = args.instance.files();
    if matches!(warm_start, WarmStart::Plan(_)) {
        inputs.push(&args.warm_start);
    }
    let certificate = args.output.file_beside(args.certificate.as_deref(), &inputs)?;
    let files = args.output.files(&inputs, None)?;
    let problem = args.instance.problem()?;
    let delivery = args.output.delivery(files, &problem, &args.instance)?;
    let mut options = args.search.applied_to(supervised());
    options.warm_start = warm_start;
    options.advise_on_tokens = true;
    // Reading a large instance counts against the limit.
    options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
    let outcome = progress::solve(&problem, &options, certificate.as_ref()).map_err(|error| {
        match (error.place(), &options.warm_start) {
            (Some(Place::Whole), _) => error.in_file(&args.instance.path),
            (Some(Place::Setting(Setting::WarmStart)), WarmStart::Plan(_)) => error.in_file(&args.warm_start),
            _ => error,
        }
    })?;
    delivery.deliver(outcome)
}

fn warm_start(source: &Path) -> Result<WarmStart> {
    match source.to_string_lossy().parse::<Method>() {
        _ if source == Path::new("none") => Ok(WarmStart::None),
        Ok(method) if method.is_heuristic() => Ok(WarmStart::Heuristic(method)),
        _ if source.exists() => Plan::read(source).map(WarmStart::Plan),
        _ => {
            let heuristics: Vec<&str> =
                Method::ALL.iter().filter(|method| method.is_heuristic()).map(|method| method.name()).collect();
            let fault = format!("{} is neither a heuristic nor a file", source.display());
            Err(Error::input("--warm-start", fault, format!("give {}, none, or a result file", heuristics.join(", "))))
        }
    }
}
