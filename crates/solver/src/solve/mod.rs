//! Picks a method, and joins the warm start to the proof.

pub(crate) mod covering;
mod longest_trip;

use std::sync::Mutex;

use covering::cheapest::Covered;

use crate::error::Error;
use crate::exact::bnb::certify::CertificateWriter;
use crate::exact::cbc::Cbc;
use crate::exact::program::Program;
use crate::exact::quick_tests::Obstruction;
use crate::exact::tables::Witnessed;
use crate::exact::{bnb, milp, tables};
use crate::heuristic::memetic::{self, Memetic};
use crate::heuristic::paper;
use crate::model::{CONSTANT, EVALUATOR, Evaluation, Goal, Model, Rankings, Reach};
use crate::run::{Progress, Remark, Run, Solution, Stop};
use crate::settings::{Heuristic, Method, Settings, WarmStart};
use crate::statistics::WarmStartStatistics;
use crate::strategy::Strategy;

/// A warm start may take this share of the time, and leaves the rest to the proof.
const WARM_START_SHARE: f64 = 0.5;
/// Storing shortest paths may take this share of the time. Those that are left out are searched for when they are needed.
const STORED_PATHS_SHARE: f64 = 0.2;
/// If a certificate is to follow, the ordinary search may take this share of the time.
const SHARE_BEFORE_CERTIFYING: f64 = 0.3;

/// Finds the best plan that it can before `stop`, and proves what it can about it.
pub fn solve(model: &Model, settings: &Settings, stop: &Stop) -> Result<Solution, Error> {
    solve_with_progress(model, settings, stop, |_| {})
}

/// The same as [`solve`], calling `observer` whenever the plan or the bound improves.
pub fn solve_with_progress(
    model: &Model,
    settings: &Settings,
    stop: &Stop,
    observer: impl Fn(&Progress) + Sync,
) -> Result<Solution, Error> {
    solve_by(&Strategy::without(settings.without), model, settings, stop, &logging(model, settings, observer))
}

/// The same as [`solve_with_progress`], and then writes a certificate for the `instance`, which is the model as the checker
/// has read it. Returns the claim that must end that certificate. It may claim less than the solution does.
pub fn solve_and_certify(
    (model, instance): (&Model, &queueloc_check::Instance),
    (settings, stop): (&Settings, &Stop),
    writer: &mut dyn CertificateWriter,
    observer: impl Fn(&Progress) + Sync,
) -> Result<(Solution, queueloc_check::Claim), Error> {
    [bnb::TREE, bnb::FIRST_RELAXATION].iter().try_for_each(|part| part.require(model))?;
    let observer = logging(model, settings, observer);
    let mut run = Run::new(model, stop.after_share(SHARE_BEFORE_CERTIFYING), settings.seed, settings.gap, &observer);
    let method = Solver { run: &run, settings, strategy: &Strategy::without(settings.without) }.solve()?;
    run.stop = stop.clone();
    let claim = bnb::certify::certify(&run, instance, writer)?;
    Ok((run.finish(method.name())?, claim))
}

/// The `observer`, with a log of the solve's start and of each new plan.
fn logging(model: &Model, settings: &Settings, observer: impl Fn(&Progress) + Sync) -> impl Fn(&Progress) + Sync {
    log::info!("{} on {} nodes and {} candidates", settings.method.name(), model.travel.vertices(), model.sites.len());
    let logged = Mutex::new(None);
    move |now| {
        let is_new = logged.lock().is_ok_and(|mut last| std::mem::replace(&mut *last, now.objective) != now.objective);
        if let Some(objective) = now.objective.filter(|_| is_new) {
            log::info!("plan {objective} after {:.3} s", now.seconds);
        }
        observer(now);
    }
}

pub(crate) fn solve_by(
    strategy: &Strategy<'_>,
    model: &Model,
    settings: &Settings,
    stop: &Stop,
    observer: &(dyn Fn(&Progress) + Sync),
) -> Result<Solution, Error> {
    let mut run = Run::new(model, stop.clone(), settings.seed, settings.gap, observer);
    run.latest = settings.latest.as_ref();
    let method = Solver { run: &run, settings, strategy }.solve()?;
    run.finish(method.name())
}

/// The whole model as a mixed-integer linear program, whose optimum is a lower bound. Its tangents touch the queues
/// of `plan`, if one is given. [`check_milp_size`](crate::check_milp_size) says whether it would fit in memory.
pub fn milp_program(model: &Model, rankings: &Rankings, plan: Option<Evaluation>) -> Result<Program, Error> {
    [EVALUATOR, CONSTANT, milp::DECLARATION].iter().try_for_each(|part| part.require(model))?;
    let run = Run::new(model, Stop::never(), 0, 0.0, &|_| {});
    plan.and_then(|plan| run.offer_plan(plan));
    Ok(milp::program(&run, rankings, None))
}

/// The same as [`milp_program`], with the tangents that a solve by `milp` has added, and the solution of that solve.
/// If the solution is proved, the program's optimum is the true one. The method and the gap of `settings` are not used.
pub fn refined_milp_program(
    model: &Model,
    rankings: &Rankings,
    plan: Option<Evaluation>,
    (settings, stop): (&Settings, &Stop),
) -> Result<(Program, Solution), Error> {
    let settings = &Settings { method: Method::Milp, gap: 0.0, ..settings.clone() };
    require_support(model, Method::Milp, settings)?;
    let run = Run::new(model, stop.clone(), settings.seed, 0.0, &|_| {});
    plan.and_then(|plan| run.offer_plan(plan));
    Solver { run: &run, settings, strategy: &Strategy::default() }.warm_start(None);
    let program = milp::program(&run, rankings, Some(&mut Cbc::new(settings.cbc_worker.clone())));
    Ok((program, run.finish(Method::Milp.name())?))
}

/// Fails unless every part that `method` cannot do without is valid for the model.
fn require_support(model: &Model, method: Method, settings: &Settings) -> Result<(), Error> {
    settings.check(model)?;
    // The longest trip is found through questions of cost, each of which is checked in its turn.
    let is_by_cost = model.goal == Goal::LongestTrip && method != Method::Milp;
    let of_method: &[_] = match method {
        _ if is_by_cost => &[],
        Method::Tables => &[CONSTANT, tables::DECLARATION],
        Method::Milp => &[CONSTANT, milp::DECLARATION],
        Method::Auto | Method::Bnb if model.assigns_zones() => &[CONSTANT, bnb::planned::DECLARATION],
        Method::Auto | Method::Bnb => &[CONSTANT, bnb::TREE, bnb::FIRST_RELAXATION, memetic::DECLARATION],
        Method::Heuristic(_) => &[],
    };
    let of_heuristic = settings.heuristic().and_then(|heuristic| match heuristic {
        // A proof does without a warm start that does not apply.
        Heuristic::Memetic if model.assigns_zones() => {
            matches!(method, Method::Heuristic(_)).then_some(memetic::DECLARATION)
        }
        Heuristic::Memetic => (model.goal != Goal::LongestTrip).then_some(memetic::DECLARATION),
        Heuristic::Paper(_) => Some(paper::DECLARATION),
    });
    [EVALUATOR].iter().chain(of_method).chain(&of_heuristic).try_for_each(|part| part.require(model))?;
    if method == Method::Milp && !Cbc::new(None).is_available() {
        return Err(Error::BadSetting("the milp method needs the feature cbc or bundled-cbc".into()));
    }
    Ok(())
}

/// One solve, with the choices that were made for it.
#[derive(Clone, Copy)]
struct Solver<'a> {
    run: &'a Run<'a>,
    settings: &'a Settings,
    strategy: &'a Strategy<'a>,
}

impl Solver<'_> {
    /// Picks a method and runs it. Returns the one that finished the solve.
    fn solve(self) -> Result<Method, Error> {
        let (Self { run, settings, strategy }, model) = (self, self.run.model);
        let method = match settings.method {
            Method::Auto if !model.assigns_zones() && tables::effort(model) <= strategy.quick_tables => Method::Tables,
            Method::Auto => Method::Bnb,
            method => method,
        };
        log::debug!("{} takes a model with {} candidates", method.name(), model.sites.len());
        strategy.bnb.check().map_err(Error::BadSetting)?;
        require_support(model, method, settings)?;
        settings.known.as_ref().and_then(|plan| run.offer_given(plan));
        settings.known_bound.into_iter().for_each(|bound| run.raise_bound(bound));
        if Obstruction::find(model).is_some() {
            run.raise_bound(f64::INFINITY);
            Ok(method)
        } else if model.goal == Goal::LongestTrip {
            longest_trip::search(self, method)
        } else {
            self.search(method)
        }
    }

    /// Runs a method, and returns the one that finished the solve, which for `auto` is the method that it chose.
    fn search(self, method: Method) -> Result<Method, Error> {
        let Self { run, settings, .. } = self;
        let cbc = &mut Cbc::new(settings.cbc_worker.clone());
        match method {
            Method::Heuristic(heuristic) => self.run_heuristic(heuristic, None, &run.stop),
            Method::Milp => {
                milp::check_size(run.model)?;
                self.warm_start(None);
                milp::solve(run, cbc);
            }
            Method::Tables => {
                tables::check_size(run.model)?;
                self.warm_start(None);
                let is_asked_for = settings.method == Method::Tables;
                tables::solve(run, cbc, if is_asked_for { Witnessed::Survivors } else { Witnessed::Winner })?;
            }
            Method::Auto | Method::Bnb if run.model.assigns_zones() => {
                bnb::planned::check_size(run.model)?;
                self.warm_start(None);
                bnb::planned::solve(run, self.strategy.most_work, &self.strategy.bnb, self.strategy.probe);
            }
            _ if settings.method == Method::Auto && settings.warm_start != WarmStart::None => {
                return self.prove_beside_memetic(cbc);
            }
            Method::Auto | Method::Bnb => {
                self.presolved(&run.stop, |reach| {
                    self.warm_start(Some(reach));
                    self.branch_and_bound(reach, None, None)
                })?;
            }
        }
        Ok(method)
    }

    /// What `auto` does: `bnb` with the memetic search beside it, and `tables` if that proves to be the quicker.
    fn prove_beside_memetic(self, cbc: &mut Cbc) -> Result<Method, Error> {
        let run = self.run;
        let listing = Some(tables::effort(run.model)).filter(|&effort| effort <= self.strategy.affordable_tables);
        self.presolved(&run.stop, |reach| {
            self.branch_and_bound(reach, Some(self.joined_search(reach)), listing.map(|effort| effort as u64))
        })?;
        if listing.is_none() || run.is_settled() || run.stop.is_due() {
            return Ok(Method::Bnb);
        }
        tables::solve(run, cbc, Witnessed::Winner).map(|()| Method::Tables)
    }

    fn branch_and_bound(
        self,
        reach: &Reach<'_>,
        mut memetic: Option<Memetic<'_>>,
        budget: Option<u64>,
    ) -> Result<(), Error> {
        let (run, &Strategy { bnb: ref tuning, probe, most_work, .. }) = (self.run, self.strategy);
        let Covered { fewest, sites } = self.cover(reach, &run.stop, true)?;
        if run.is_settled() {
            run.statistics(|statistics| _ = statistics.bnb.get_or_insert_default());
            return Ok(());
        }
        if let Some((memetic, sites)) = memetic.as_mut().zip(sites) {
            memetic.adopt(vec![sites], &run.stop);
            memetic.offer_best(run);
        }
        bnb::solve(run, bnb::Request { reach, fewest, memetic, budget, most_work, tuning, probe });
        Ok(())
    }

    fn cover(self, reach: &Reach<'_>, stop: &Stop, proves: bool) -> Result<Covered, Error> {
        match self.strategy.covers {
            true => covering::cheapest::search(self.run, reach, stop, proves),
            false => Ok(Covered::default()),
        }
    }

    /// Does some `work` on the run's model, made as small as it can be.
    fn presolved<T>(self, stop: &Stop, work: impl FnOnce(&Reach<'_>) -> T) -> T {
        let smaller = self.strategy.presolves.then(|| self.run.model.presolved(|| stop.is_due())).flatten();
        let model = smaller.as_ref().unwrap_or(self.run.model);
        log::debug!("presolved to {} nodes and {} streets", model.travel.vertices(), model.demand.streets.len());
        let storing = stop.after_share(STORED_PATHS_SHARE);
        let reach = Reach::new(model, || storing.is_due());
        work(&if self.strategy.patches { reach } else { reach.without_patches() })
    }

    fn memetic<'r>(self, reach: &'r Reach<'r>) -> Memetic<'r> {
        let mut memetic = Memetic::new(reach, self.run.seed);
        memetic.starts_on_a_sketch = self.strategy.sketches;
        memetic
    }

    /// A memetic search that has had its first turn. It takes the rest beside `bnb`, and so stops as soon as there is
    /// a proof.
    fn joined_search<'r>(self, reach: &'r Reach<'r>) -> Memetic<'r> {
        let Self { run, settings, .. } = self;
        let (mut memetic, first_turn) = (self.memetic(reach), run.stop.after_share(WARM_START_SHARE));
        if settings.warm_start == WarmStart::Heuristic(Heuristic::Memetic) {
            memetic.first_descents(&first_turn);
            memetic.offer_best(run);
            self.record_warm_start(Method::Heuristic(Heuristic::Memetic).name(), &first_turn);
        } else {
            self.warm_start(Some(reach));
            let start = settings.warm_start.sites().cloned().or(run.best().map(|best| best.sites));
            memetic.adopt(start.into_iter().collect(), &first_turn);
            memetic.offer_best(run);
        }
        memetic.record(run);
        memetic
    }

    /// The memetic search works on the presolved model of `reach`, or presolves one if none is given.
    fn run_heuristic(self, heuristic: Heuristic, reach: Option<&Reach<'_>>, stop: &Stop) {
        let Self { run, settings, .. } = self;
        match heuristic {
            Heuristic::Paper(algorithm) => paper::search(run, algorithm, &settings.parameters, stop),
            Heuristic::Memetic => {
                let search = |reach: &Reach<'_>| {
                    // A search for covers that proves nothing has no part that can fail.
                    let cover = self.cover(reach, stop, false).unwrap_or_default().sites;
                    let starts = settings.warm_start.sites().cloned().into_iter().chain(cover);
                    self.memetic(reach).search(run, starts.collect(), stop);
                };
                reach.map_or_else(|| self.presolved(stop, search), search);
            }
        }
    }

    fn warm_start(self, reach: Option<&Reach<'_>>) {
        let (run, stop) = (self.run, self.run.stop.after_share(WARM_START_SHARE));
        let source = match &self.settings.warm_start {
            WarmStart::None => return,
            WarmStart::Heuristic(_) if !memetic::DECLARATION.applies_to(run.model) => return,
            WarmStart::Heuristic(heuristic) => {
                self.run_heuristic(*heuristic, reach, &stop);
                // The paper's algorithms allocate servers by search, and may not have found the best way.
                run.best().and_then(|best| run.offer(&best.sites));
                Method::Heuristic(*heuristic).name()
            }
            WarmStart::Plan(plan) => {
                run.offer_given(plan);
                "plan"
            }
        };
        self.record_warm_start(source, &stop);
    }

    fn record_warm_start(self, source: &str, stop: &Stop) {
        let run = self.run;
        if stop.is_due() && !run.stop.is_due() {
            run.remark(Remark::WarmStartCutShort);
        }
        let objective = run.best().map(|best| best.objective);
        let record = WarmStartStatistics { source: source.into(), objective, seconds: run.stop.seconds() };
        run.statistics(|statistics| statistics.warm_start = Some(record));
    }
}
