//! Whole solves under audit.

use std::collections::HashSet;

use serde_json::Value;

use super::audit::Event::Scheduled;
use super::audit::{Audit, Event};
use super::case::Case;
use crate::exact::bnb::step::Kind::{Catchment, ClosestAssignment, Radius};
use crate::exact::bnb::step::Step;
use crate::model::Evaluation;
use crate::solve::solve_by;
use crate::strategy::Strategy;
use crate::{Method, Progress, Settings, Solution, Status, Stop, WarmStart};

/// By what share the evaluator's price of the best plan may differ from the oracle's. A reported bound can be that price,
/// which has no allowance for rounding. A queue that is 99.97% busy holds 3,000 customers, and multiplies the rounding of
/// its arrival rate by as much.
fn evaluator_error(case: &Case) -> f64 {
    let best = case.best_sites().filter(|_| case.optimum().is_finite());
    let plan = best.and_then(|sites| Evaluation::allocated(&case.model, &sites).ok());
    1e-12 + 1e-14 * plan.map(|plan| plan.waiting).filter(|waiting| waiting.is_finite()).unwrap_or(0.0)
}

/// `bnb` without a warm start.
pub(super) fn cold() -> Settings {
    Settings { method: Method::Bnb, warm_start: WarmStart::None, ..Settings::default() }
}

/// The methods that prove, as far as this build has them.
pub(super) const EXACT: &[Method] =
    if cfg!(feature = "cbc") { &[Method::Bnb, Method::Tables, Method::Milp] } else { &[Method::Bnb, Method::Tables] };

/// Does some `work` on so many threads, whatever the machine has.
pub(super) fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(32 << 20).build().unwrap().install(work)
}

/// Solves a case without an audit.
pub(super) fn solved(case: &Case, strategy: &Strategy<'_>, settings: &Settings, threads: usize) -> Solution {
    on_threads(threads, || solve_by(strategy, &case.model, settings, &Stop::never(), &|_| {})).unwrap()
}

/// Every number in a result whose key calls it a bound.
fn bounds_in(value: &Value, key: &str) -> Vec<(String, f64)> {
    match value {
        Value::Object(keys) => keys.iter().flat_map(|(key, value)| bounds_in(value, key)).collect(),
        Value::Array(items) => items.iter().flat_map(|item| bounds_in(item, key)).collect(),
        _ => {
            value.as_f64().filter(|_| key.contains("bound")).map(|bound| (key.to_owned(), bound)).into_iter().collect()
        }
    }
}

/// Solves a case under audit on one thread, and checks its answer and every bound that it reports.
pub(super) fn prove(case: &Case, strategy: Strategy<'_>, settings: &Settings) -> HashSet<Event> {
    prove_on(1, case, strategy, settings)
}

pub(super) fn prove_on(threads: usize, case: &Case, strategy: Strategy<'_>, settings: &Settings) -> HashSet<Event> {
    let (audit, optimum, seed) = (Audit::new(case), case.optimum(), case.seed);
    // CBC's bounds are only as good as its tolerances.
    let error = if settings.method == Method::Milp { 1e-9 } else { evaluator_error(case) };
    let check = |name: &str, bound: f64| {
        assert!(bound <= optimum * (1.0 + error), "seed {seed}: {name} is {bound}, above {optimum}");
    };
    let watch = |progress: &Progress| check("the progress", progress.lower_bound.unwrap_or(0.0));
    let may_cover = strategy.covers && case.model.objective.trip_cost.can_strand;
    let strategy = Strategy { probe: &audit, ..strategy };
    let solution = on_threads(threads, || solve_by(&strategy, &case.model, settings, &Stop::never(), &watch));
    let Solution { status, method, last, trace, statistics, .. } =
        solution.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    bounds_in(&serde_json::json!([trace, statistics]), "").iter().for_each(|(key, bound)| check(key, *bound));
    assert_eq!(status == Status::Infeasible, optimum.is_infinite(), "seed {seed}");
    if let Some((objective, gap)) = last.objective.zip(last.gap()) {
        assert!(status == Status::Optimal || gap <= settings.gap, "seed {seed}: {last:?}");
        assert!(objective >= optimum * (1.0 - error), "seed {seed}: {objective} for {optimum}");
        // An optimal plan is within the tolerance of the optimum, or on the very same step.
        let tolerance = case.model.objective.tolerance.step_at(optimum).map_or(1e-6 * objective, |step| step / 2.0);
        assert!(status != Status::Optimal || objective - optimum <= tolerance, "seed {seed}: {last:?} for {optimum}");
        if status != Status::Optimal && gap <= 1e-6 {
            audit.note(Event::StepLeftOpen);
        }
    } else {
        assert_eq!(status, Status::Infeasible, "seed {seed}");
    }
    if statistics.bnb.is_some() && settings.method == Method::Auto {
        assert_eq!(method == "tables", statistics.tables.is_some(), "seed {seed}");
        audit.note(if statistics.tables.is_some() { Event::FinishedByTables } else { Event::Joined });
    }
    let events = audit.into_events();
    let leaders = statistics.bnb.as_ref().map_or([false; 3], |bnb| [bnb.catchments, bnb.claims, bnb.simplex]);
    let [catchment, closest, radius] =
        [Catchment, ClosestAssignment, Radius].map(|kind| events.contains(&Scheduled(Step::Promote(kind))));
    // Where the search for covers is the whole proof, the statistics are those of its own tree, which has no probe.
    let radius = radius || leaders[2] && may_cover;
    assert_eq!(leaders, [catchment, closest && !catchment, radius], "seed {seed}");
    events
}
