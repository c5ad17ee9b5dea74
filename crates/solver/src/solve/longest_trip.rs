//! The shortest longest trip.
//!
//! The [`covering`] search goes first, and is the whole answer if any sites of an allowed number make a plan. If queues
//! or other rules forbid its best cover, a bisection goes on from its bound.
//!
//! "Is there a plan whose trips all take no longer than `t`?" is the ordinary question with a `max_trip` of `t`, in
//! which any plan will do. A plan lowers the objective, and a proof that there is none raises the bound to the next
//! length that a trip can have. So every method for costs is also one for the longest trip. `tables` uses the bisection
//! alone, and `milp` has a model of its own, which makes them witnesses for the covering search.

use super::covering::shortest as covering;
use super::{Solver, solve_by};
use crate::error::Error;
use crate::model::{Model, Spread};
use crate::run::{GivenPlan, Solution, Status, Stop};
use crate::settings::{Method, Settings, WarmStart};
use crate::strategy::Strategy;

/// The covering search may take this share of the time if every cover is a plan, and the second share otherwise.
const SHARES_OF_COVERING: [f64; 2] = [0.97, 0.25];
/// One step of the bisection may take this share of the time that is left, so that a hard one does not end the search.
const SHARE_OF_A_STEP: f64 = 0.15;
/// The search for the cheapest of the plans with the shortest longest trip stops after so much work, which takes some
/// tenths of a second. It is counted and not timed, so that a proof always returns the same plan.
const WORK_FOR_THE_CHEAPEST: u64 = 200_000_000;

/// `method` is that of the settings, or the one that `auto` has chosen. It is returned.
pub(super) fn search(solver: Solver<'_>, method: Method) -> Result<Method, Error> {
    let (run, proves) = (solver.run, !matches!(method, Method::Heuristic(_)));
    let mut questions = Questions { solver, model: run.model.clone() };
    if method == Method::Milp {
        solver.search(Method::Milp)?;
    } else {
        solver.settings.warm_start.plan().and_then(|plan| run.offer_given(plan));
        let covers = method != Method::Tables && covering::DECLARATION.applies_to(run.model);
        let is_every_cover_a_plan = !run.model.loads_matter() && !run.model.has_side_constraints();
        if covers {
            let share = SHARES_OF_COVERING[usize::from(!is_every_cover_a_plan)];
            covering::search(run, &run.stop.after_share(share), proves)?;
        }
        let has_done_all_it_can = covers && is_every_cover_a_plan && run.best().is_some();
        if !run.is_settled() && !has_done_all_it_can {
            questions.bisect(proves)?;
        }
    }
    questions.take_the_cheapest()?;
    Ok(method)
}

/// The questions of cost that stand in for a question of the longest trip.
struct Questions<'a> {
    solver: Solver<'a>,
    model: Model,
}

impl Questions<'_> {
    fn bisect(&mut self, proves: bool) -> Result<(), Error> {
        let run = self.solver.run;
        let (model, step) = (run.model, run.model.shortest_step_of_a_trip());
        let in_steps = |time: f64| (time / step).round();
        // Opening more sites makes no trip longer.
        let mut least =
            in_steps(Spread::of(model, &model.sites.all().collect::<Vec<_>>()).longest().max(run.lower_bound()));
        if run.best().is_none() && self.has_a_plan(model.objective.trip_cost.rules.max_trip, &run.stop)? == Some(false)
        {
            run.raise_bound(f64::INFINITY);
        }
        // Below `untried`, there is either no plan or none that could be found in the time.
        let mut untried = least;
        while run.best().is_some() {
            if proves {
                run.raise_bound(least * step);
            }
            let best = in_steps(run.incumbent());
            if run.is_settled() || run.stop.is_due() || untried >= best && !proves {
                break;
            }
            let (trial, stop) = match untried < best {
                true => ((untried + best - 1.0).div_euclid(2.0), run.stop.after_share(SHARE_OF_A_STEP)),
                false => (best - 1.0, run.stop.clone()),
            };
            match self.has_a_plan(Some(trial * step), &stop)? {
                Some(true) if in_steps(run.incumbent()) < best => {}
                Some(false) => (least, untried) = (trial + 1.0, trial + 1.0),
                _ if untried >= best => break,
                _ => untried = trial + 1.0,
            }
        }
        Ok(())
    }

    /// Whether there is a plan within `max_trip`, if that was settled in time. One that is found is offered to the run.
    fn has_a_plan(&mut self, max_trip: Option<f64>, stop: &Stop) -> Result<Option<bool>, Error> {
        let Solver { run, settings, strategy } = self.solver;
        let solution =
            self.ask(max_trip, Settings { gap: 1.0, known: None, ..settings.clone() }, strategy.clone(), stop)?;
        solution.nearest_miss.iter().for_each(|(shortage, sites)| run.note_miss(*shortage, sites));
        solution.plan.clone().and_then(|plan| run.offer_plan(plan.repriced(run.model)));
        Ok((solution.status != Status::Unknown).then_some(solution.plan.is_some()))
    }

    fn take_the_cheapest(&mut self) -> Result<(), Error> {
        let Solver { run, settings, strategy } = self.solver;
        let Some(best) = run.best().filter(|_| !run.stop.is_due()) else { return Ok(()) };
        let method = if matches!(settings.method, Method::Heuristic(_)) { settings.method } else { Method::Auto };
        let settings = Settings {
            method,
            gap: 0.0,
            warm_start: WarmStart::default(),
            known: Some(GivenPlan::of(&best)),
            ..settings.clone()
        };
        let strategy = Strategy {
            most_work: Some(WORK_FOR_THE_CHEAPEST),
            affordable_tables: WORK_FOR_THE_CHEAPEST as f64,
            ..strategy.clone()
        };
        let cheapest = self.ask(Some(best.objective), settings, strategy, &run.stop)?.plan;
        cheapest.into_iter().for_each(|plan| run.prefer(plan.repriced(run.model)));
        Ok(())
    }

    fn ask(
        &mut self,
        max_trip: Option<f64>,
        mut settings: Settings,
        strategy: Strategy<'_>,
        stop: &Stop,
    ) -> Result<Solution, Error> {
        self.model.ask_for_cheapest_within(max_trip);
        // The caller's bound, and anyone who watches its plans, are concerned with the longest trip and not with this question.
        (settings.known_bound, settings.latest) = (None, None);
        if settings.warm_start.sites().is_some() {
            settings.warm_start = WarmStart::default();
        }
        // A probe watches the bounds on the run's own objective, which these are not.
        solve_by(&Strategy { probe: &(), ..strategy }, &self.model, &settings, stop, &|_| {})
    }
}
