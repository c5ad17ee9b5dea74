//! `queueloc sweep`.

use std::io::Write;
use std::path::PathBuf;

use queueloc::{Costs, Problem, Result, Status, SweepOptions};

use super::search::SearchArgs;
use super::{Exit, output, progress};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("ranges").args(["facilities", "servers"]).required(true).multiple(true))]
pub struct Args {
    /// The instance file
    instance: PathBuf,
    /// Numbers of sites, as 8..12 or 4,6,9
    #[arg(long, value_name = "RANGE", value_parser = range)]
    facilities: Option<Range>,
    /// Numbers of servers, as 50..60, or 50..70:5 for every fifth
    #[arg(long, value_name = "RANGE", value_parser = range)]
    servers: Option<Range>,
    /// What an open site costs per unit of time
    #[arg(long, value_name = "COST")]
    site_cost: Option<f64>,
    /// What a server costs per unit of time
    #[arg(long, value_name = "COST")]
    server_cost: Option<f64>,
    /// What a customer's time is worth per unit of time [default: 1]
    #[arg(long, value_name = "COST")]
    time_cost: Option<f64>,
    /// Print every cell and its plan as JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Also write that JSON to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the table as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write a plot as SVG
    #[arg(long, visible_alias = "svg", value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    search: SearchArgs,
}

#[derive(Clone, Default)]
struct Range(Vec<u32>);

pub fn run(args: &Args) -> Result<Exit> {
    let [json, csv, plot] = output::distinct_files([&args.output, &args.csv, &args.plot], &[&args.instance])?;
    let problem = Problem::read(&args.instance)?;
    let mut options = SweepOptions::default();
    options.facilities = args.facilities.clone().unwrap_or_default().0;
    options.servers = args.servers.clone().unwrap_or_default().0;
    let costs = Costs {
        site: args.site_cost.unwrap_or(0.0),
        server: args.server_cost.unwrap_or(0.0),
        customer_time: args.time_cost.unwrap_or(1.0),
    };
    options.costs = args.site_cost.or(args.server_cost).or(args.time_cost).map(|_| costs);
    options.solve = args.search.options();
    let sweep = progress::counting("solves", |show| queueloc::sweep(&problem, &options, show))?;
    output::print(if args.json { sweep.to_json() } else { sweep.to_text() })?;
    json.map_or(Ok(()), |file| file.write(sweep.to_json()))?;
    csv.map_or(Ok(()), |file| file.write(sweep.to_csv()))?;
    plot.map_or(Ok(()), |file| file.write(sweep.to_svg()?))?;
    if options.solve.interrupt.is_triggered() {
        let _ = writeln!(std::io::stderr(), "interrupted: the cells that were not reached are missing");
        return Ok(Exit::Unknown);
    }
    // The best that any cell has.
    let statuses = [Status::Optimal, Status::Feasible, Status::Unknown];
    Ok(statuses
        .into_iter()
        .find(|&status| sweep.cells.iter().any(|cell| cell.result.status == status))
        .unwrap_or(Status::Infeasible)
        .into())
}

/// Parts such as `7`, `4..8` and `50..70:5`, with commas between. `4-8` and `4:8` mean `4..8`.
fn range(text: &str) -> std::result::Result<Range, String> {
    let part = |part: &str| {
        let numbers: Vec<u32> = part
            .replace("..=", ":")
            .replace("..", ":")
            .split([':', '-'])
            .map(|number| number.trim().parse().ok())
            .collect::<Option<_>>()?;
        let (first, last, step) = match numbers[..] {
            [only] => (only, only, 1),
            [first, last] => (first, last, 1),
            [first, last, step] => (first, last, step),
            _ => return None,
        };
        (1 <= first && first <= last && last <= 200_000 && step > 0).then(|| (first..=last).step_by(step as usize))
    };
    let parts: Option<Vec<_>> = text.split(',').map(part).collect();
    parts
        .map(|parts| Range(parts.into_iter().flatten().collect()))
        .ok_or_else(|| "give rising numbers from 1 to 200000, as 8..12 or 50..70:5 or 4,6,9".into())
}
