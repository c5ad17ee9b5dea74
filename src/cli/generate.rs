//! `queueloc generate`.

use std::path::PathBuf;

use queueloc::{Generator, Result};

use super::{Exit, output, search};

#[derive(clap::Args)]
pub struct Args {
    /// paper-01 to paper-24 for the sizes of the paper's Table 3, or congested-01 to congested-24
    #[arg(long, value_name = "NAME", required_unless_present = "nodes", conflicts_with = "nodes")]
    preset: Option<String>,
    /// Junctions, up to 200000
    #[arg(long, value_name = "N")]
    nodes: Option<usize>,
    /// Candidates [default: 4 times the root of the nodes, or more for the facilities]
    #[arg(long, value_name = "J")]
    candidates: Option<usize>,
    /// Sites to open [default: a quarter of the candidates]
    #[arg(long, value_name = "P")]
    facilities: Option<u32>,
    /// Servers to share [default: by --utilization]
    #[arg(long, value_name = "C", conflicts_with = "utilization")]
    servers: Option<u32>,
    /// Staff to this utilisation, or lower if some facility set would be infeasible [default: 0.8]
    #[arg(long, alias = "utilisation", value_name = "SHARE", value_parser = search::share)]
    utilization: Option<f64>,
    /// Make travel fast and staff by utilisation, so that queueing weighs heavily
    #[arg(long)]
    congested: bool,
    /// The seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write the instance here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Exit> {
    let file = output::optional_file(args.output.as_deref(), &[])?;
    let mut generator = match &args.preset {
        Some(name) => Generator::preset(name)?,
        None => sized(args),
    };
    generator.candidates = args.candidates.unwrap_or(generator.candidates);
    generator.facilities = args.facilities.unwrap_or(generator.facilities);
    generator.servers = args.servers.or(generator.servers.filter(|_| args.utilization.is_none() && !args.congested));
    generator.utilization = args.utilization.unwrap_or(generator.utilization);
    generator.congested |= args.congested;
    generator.seed = args.seed;
    let mut instance = generator.generate()?;
    instance.name = args.preset.clone().or(instance.name);
    output::write_or_print(file.as_ref(), instance.to_json()).map(|()| Exit::Success)
}

fn sized(args: &Args) -> Generator {
    let nodes = args.nodes.unwrap_or_default();
    let usual = (4 * nodes.isqrt()).max(2 * args.facilities.unwrap_or(0) as usize).min(nodes);
    let candidates = args.candidates.unwrap_or(usual);
    Generator::new(nodes, candidates, (candidates / 4).max(1) as u32)
}
