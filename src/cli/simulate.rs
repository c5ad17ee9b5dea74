//! `queueloc simulate`.

use std::path::PathBuf;

use super::assignment::AssignmentArgs;
use super::input::{InstanceArgs, PlanArgs};
use super::{Exit, output, progress, search};
use crate::{Error, Result, ServiceTime, SimulationOptions};

#[derive(clap::Args)]
#[command(mut_group("PlanArgs", |group| group.required(false)), after_help = "Without a plan, the instance is solved first.")]
pub struct Args {
    #[command(flatten)]
    instance: InstanceArgs,
    #[command(flatten)]
    plan: PlanArgs,
    #[command(flatten)]
    assignment: AssignmentArgs,
    /// About how many customers to measure, such as 1e7
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = count)]
    customers: u64,
    /// How service times vary about their mean [default: gamma with the instance's service_cv, or else exponential]
    #[arg(long)]
    service: Option<Service>,
    /// The standard deviation of lognormal or gamma service, over its mean [default: the instance's service_cv, or 1]
    #[arg(long, value_name = "X")]
    cv: Option<f64>,
    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print the figures as JSON instead of tables
    #[arg(long)]
    json: bool,
    /// Also write them, as JSON, to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Service {
    /// As in an M/M/c queue
    Exponential,
    /// Not at all
    Deterministic,
    /// With a long tail, as set by --cv
    Lognormal,
    /// With a shorter tail, as set by --cv
    Gamma,
}

impl Args {
    pub fn options(&self, problem: &crate::Problem) -> Result<SimulationOptions> {
        let mut options = SimulationOptions::default();
        let variation = self.cv.or(problem.instance().service_cv).unwrap_or(1.0);
        options.service = match (self.service, self.cv) {
            (Some(Service::Lognormal), _) => ServiceTime::Lognormal(variation),
            (Some(Service::Gamma), _) => ServiceTime::Gamma(variation),
            (_, Some(_)) => {
                let fault = "only lognormal and gamma service have one to set";
                return Err(Error::input("--cv", fault, "add --service lognormal or --service gamma"));
            }
            (Some(Service::Exponential), None) => ServiceTime::Exponential,
            (Some(Service::Deterministic), None) => ServiceTime::Deterministic,
            (None, None) => ServiceTime::OfInstance,
        };
        (options.customers, options.seed, options.threads) = (self.customers, self.seed, self.threads.map(usize::from));
        Ok(options)
    }
}

pub fn run(args: &Args) -> Result<Exit> {
    let file = output::optional_file(args.output.as_deref(), &args.plan.files_with(&args.instance))?;
    args.assignment.check(args.plan.result.as_deref())?;
    let (problem, mut solving) = (args.instance.problem()?, search::supervised());
    let mut options = args.options(&problem)?;
    (options.interrupt, solving.threads) = (solving.interrupt.clone(), options.threads);
    let plan = if args.plan.result.is_some() || args.plan.plan.is_some() {
        args.plan.assigned(&problem, &args.instance, &args.assignment)?
    } else {
        let outcome = progress::solve(&problem, &solving, None)?;
        let Some(plan) = outcome.plan() else {
            let text = if args.json { outcome.to_json() } else { crate::summary(&problem, &outcome) };
            return output::print(text).map(|()| outcome.status.into());
        };
        plan
    };
    let simulation = progress::while_busy("simulating", || crate::simulate(&problem, &plan, &options))
        .map_err(|error| args.plan.locate(error))?;
    output::print(if args.json { simulation.to_json() } else { simulation.to_string() })?;
    file.map_or(Ok(()), |file| file.write(simulation.to_json())).map(|()| Exit::Success)
}

fn count(text: &str) -> std::result::Result<u64, String> {
    let value = text.replace(['_', ','], "").parse::<f64>().ok().filter(|value| *value >= 0.0 && value.fract() == 0.0);
    value.map(|value| value as u64).ok_or_else(|| "give a whole number, such as 500000 or 1e7".into())
}
