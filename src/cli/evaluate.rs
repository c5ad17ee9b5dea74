//! `queueloc evaluate`.

use queueloc::Result;

use super::Exit;
use super::input::{InstanceArgs, PlanArgs};
use super::output::OutcomeArgs;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    #[command(flatten)]
    plan: PlanArgs,
    #[command(flatten)]
    output: OutcomeArgs,
}

pub fn run(args: &Args) -> Result<Exit> {
    let outputs = args.output.prepare(&args.plan.files_with(&args.instance))?;
    let problem = args.instance.problem()?;
    let outcome = queueloc::evaluate(&problem, &args.plan.plan()?).map_err(|error| args.plan.locate(error))?;
    outputs.deliver(&problem, &outcome)
}
