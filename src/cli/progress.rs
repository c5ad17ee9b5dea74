//! The progress bar of a solve. It draws only on a terminal, and not among log lines.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};

use crate::solve::Given;
use crate::{Options, Outcome, OutputFile, Problem, Progress, Result};

/// Solves with a bar that fills over the time limit, beside the best plan and bound.
pub fn solve(problem: &Problem, options: &Options, certificate: Option<&OutputFile>) -> Result<Outcome> {
    let template = if options.time_limit.is_some() {
        "{spinner} {elapsed} [{clock}] {wide_msg}"
    } else {
        "{spinner} {elapsed} {wide_msg}"
    };
    let limit = options.time_limit.unwrap_or(Duration::MAX).as_secs_f64();
    let clock = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let filled = ((20.0 * state.elapsed().as_secs_f64() / limit) as usize).min(20);
        let _ = write!(out, "{:<20}", "=".repeat(filled));
    };
    let bar = bar(None, template, |style| style.with_key("clock", clock));
    bar.set_message("looking for a first plan");
    let outcome = crate::solve::solve_given(problem, options, Given { certificate, ..Given::default() }, |progress| {
        if !bar.is_hidden() {
            bar.set_message(describe(progress));
        }
    });
    bar.finish_and_clear();
    outcome
}

/// Shows a spinner for as long as `work` takes.
pub fn while_busy<T>(message: &'static str, work: impl FnOnce() -> T) -> T {
    let bar = bar(None, "{spinner} {elapsed} {msg}", |style| style).with_message(message);
    let result = work();
    bar.finish_and_clear();
    result
}

/// Shows a bar that `work` moves, by saying how many of how many `things` are done.
pub fn counting<T>(things: &str, work: impl FnOnce(&dyn Fn(usize, usize)) -> T) -> T {
    let bar = bar(Some(0), &format!("{{elapsed}} [{{bar:30}}] {{pos}} of {{len}} {things}"), |style| {
        style.progress_chars("= ")
    });
    let result = work(&|done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();
    result
}

fn bar(length: Option<u64>, template: &str, extend: impl FnOnce(ProgressStyle) -> ProgressStyle) -> ProgressBar {
    let target =
        if log::log_enabled!(log::Level::Info) { ProgressDrawTarget::hidden() } else { ProgressDrawTarget::stderr() };
    let bar = ProgressBar::with_draw_target(length, target);
    bar.set_style(extend(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner())));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    bar
}

fn describe(progress: &Progress) -> String {
    let figure = |value: Option<f64>| value.map_or("none yet".into(), |value| (value as f32).to_string());
    let gap = progress.gap().map(|gap| format!("  gap {:.3}%", 100.0 * gap));
    format!("best {}  bound {}{}", figure(progress.objective), figure(progress.lower_bound), gap.unwrap_or_default())
}
