//! `queueloc._core`: what the Python package cannot do for itself.
//!
//! Each call starts a [`Task`](task::Task) on threads of its own and returns at once. Python waits for
//! it, so Ctrl-C, callbacks and logging all happen in Python's own thread. An import takes frames,
//! graphs, arrays and keywords as typed values. Other keywords are read by the command's own parsers.
//! Results leave as the JSON that the command prints.

mod errors;
mod flags;
mod import_options;
mod instances;
mod logs;
mod plans;
mod questions;
mod reports;
mod tables;
mod task;

use pyo3::prelude::*;

#[pymodule(gil_used = true)]
mod _core {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::instances::{
        Problem, from_json, generate, import_graph, import_matrix, import_rows, lists_pairs, pose, read,
    };
    #[pymodule_export]
    use crate::logs::{set_log_level, take_logs};
    #[pymodule_export]
    use crate::questions::{check, evaluate, export, simulate, solve, sweep, verify};
    #[pymodule_export]
    use crate::reports::{assignments, report, write};
    #[pymodule_export]
    use crate::task::{Task, Worker};

    #[pyfunction]
    fn version() -> &'static str {
        env!("CARGO_PKG_VERSION")
    }

    /// The whole `queueloc` command. Returns its exit code.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>, worker: Option<PyRef<'_, Worker>>) -> u8 {
        let worker = worker.map(|worker| worker.0.clone());
        py.detach(|| queueloc::cli::main(arguments, worker))
    }

    #[pyfunction]
    fn serve_cbc(py: Python<'_>) -> PyResult<()> {
        Ok(py.detach(queueloc::serve_cbc)?)
    }
}
