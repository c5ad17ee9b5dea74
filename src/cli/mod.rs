//! The command line: parsing, and the one place where exit codes are decided.
//!
//! The binary and the Python package both run [`main`] as their `queueloc` command, and the package reads its keywords
//! with the parsers here. That is the only reason why this module is public: it is no part of the stable API.

mod assignment;
mod backdrop;
mod baseline;
mod check;
pub mod csv;
mod evaluate;
mod experiment;
pub mod export;
pub mod flags;
pub mod generate;
pub mod import;
pub mod input;
mod outcome;
mod output;
mod progress;
pub mod question;
pub mod search;
mod serve;
mod signals;
pub mod simulate;
mod solve;
pub mod sweep;
mod verify;

use std::ffi::OsString;
use std::io::Write;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};

use crate::{CbcWorker, Error, Result, Status};

const EXIT_CODES: &str = "Exit codes: 0 success, 1 bad input, 2 bad usage, 3 infeasible, 4 undecided in time, 5 claim refuted, 70 internal error.";

/// Choose how many sites to open, where, and with how many servers, weighing their cost against
/// customers' travel and queueing, and keeping to your standards.
#[derive(Parser)]
#[command(name = "queueloc", version, after_help = EXIT_CODES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log to standard error; twice for more
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 900)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    /// Open a workbench in the browser: drop in files, solve, and try what-ifs
    Serve(serve::Args),
    /// Find the best plan, and prove what can be proved about it
    Solve(solve::Args),
    /// Give the figures of a plan, or say which rules it breaks
    Evaluate(evaluate::Args),
    /// Solve for several numbers of sites and servers, or several standards, and compare them
    Sweep(Box<sweep::Args>),
    /// Run a plan customer by customer, and compare the means with the model's
    Simulate(simulate::Args),
    /// Check a claimed plan: whether it is feasible, rightly valued and optimal
    Verify(verify::Args),
    /// Check a certificate from `solve --certificate`, without the solver
    Check(check::Args),
    /// Make an instance from a map or a network file
    Import(Box<import::Args>),
    /// Write the model for another solver
    Export(export::Args),
    /// Make a random instance
    Generate(generate::Args),
    /// Run, compare and tune methods over many instances and seeds
    #[command(subcommand)]
    Experiment(experiment::Command),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Run CBC on behalf of another queueloc process
    #[command(hide = true)]
    CbcWorker,
}

/// How a command that did its job ends.
#[derive(Clone, Copy)]
pub enum Exit {
    Success = 0,
    Infeasible = 3,
    Unknown = 4,
    Refuted = 5,
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Optimal | Status::Feasible => Self::Success,
            Status::Infeasible => Self::Infeasible,
            Status::Unknown => Self::Unknown,
        }
    }
}

/// Returns the exit code. `worker` starts this program again, to run CBC.
pub fn main(arguments: Vec<OsString>, worker: Option<CbcWorker>) -> u8 {
    #[cfg(unix)]
    signals::keep_ignored();
    search::WORKER.get_or_init(|| worker);
    let cli = Cli::parse_from(arguments);
    let level = ["warn", "info", "debug"].get(usize::from(cli.verbose)).unwrap_or(&"trace");
    // It fails only in a process that has a logger already.
    let _ = env_logger::Builder::from_env(env_logger::Env::default().default_filter_or(format!("queueloc={level}")))
        .format_target(false)
        .try_init();
    match run(cli.command) {
        Ok(exit) => exit as u8,
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "error: {error}");
            if matches!(error, Error::Internal(_)) { 70 } else { 1 }
        }
    }
}

fn run(command: Command) -> Result<Exit> {
    match command {
        Command::Serve(args) => serve::run(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Evaluate(args) => evaluate::run(&args),
        Command::Sweep(args) => sweep::run(&args),
        Command::Simulate(args) => simulate::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Import(args) => import::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Experiment(command) => experiment::run(&command),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "queueloc", &mut script);
            output::print(script).map(|()| Exit::Success)
        }
        Command::CbcWorker => {
            crate::serve_cbc().map(|()| Exit::Success).map_err(|error| Error::Internal(error.to_string()))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flags_are_consistent() {
        Cli::command().debug_assert();
    }
}
