//! `queueloc evaluate`.

use super::Exit;
use super::input::{InstanceArgs, PlanArgs};
use super::outcome::OutcomeArgs;
use crate::Result;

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
    let inputs = args.plan.files_with(&args.instance);
    let files = args.output.files(&inputs, args.plan.result.as_deref())?;
    let problem = args.instance.problem()?;
    let delivery = args.output.delivery(files, &problem, &args.instance)?;
    let outcome = crate::evaluate(&problem, &args.plan.assigned(&problem, &args.instance, &args.output.assignment)?)
        .map_err(|error| args.plan.locate(error))?;
    delivery.deliver(outcome)
}
