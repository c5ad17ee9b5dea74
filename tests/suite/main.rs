//! The library and the binary, tested from outside. One test binary links CBC only once.

mod bad_input;
mod board;
mod cases;
mod certificates;
mod command_line;
mod evaluation;
mod experiments;
mod exports;
mod generation;
mod importing;
mod infeasibility;
mod methods;
#[cfg(unix)]
mod output_targets;
mod paper_algorithms;
mod planning;
mod readers;
mod released;
mod reports;
#[cfg(unix)]
mod shell;
mod simulation;
mod solver_files;
#[cfg(unix)]
mod stopping;
mod stored_files;
#[path = "../support/mod.rs"]
mod support;
mod sweeps;
mod verification;
mod workbench;
