//! A discrete-event check of a plan's figures.
//!
//! Each customer is born at a random place, takes the shorter way and waits for a free server. None
//! of the evaluator's formulas is used, except to show the model's figures beside the simulated ones.
//!
//! A trip is measured, but the clock does not wait for it. A Poisson stream whose customers are each delayed by an
//! independent trip is still a Poisson stream, and the demand of a period is that which arrives in it. So a run costs
//! the same however many customers would be on their way at once.

mod births;
mod display;
mod estimate;
mod findings;
mod periods;
mod replication;
mod service;
mod station;
mod timeline;
mod world;

use births::Births;
pub use estimate::Estimate;
pub use findings::{ApproximationError, Compliance, SimulatedFacility, Simulation};
pub use periods::SimulatedPeriod;
use queueloc_core::error::{Error, Result};
use queueloc_core::message::Setting;
use queueloc_core::plan::{Plan, faults, outcome_of, priced, with_queues_carried_over};
use queueloc_core::problem::Problem;
use queueloc_core::words::number;
use queueloc_solver::Interrupt;
use queueloc_solver::model::{Evaluation, Near, Site};
use queueloc_solver::random::seeded;
use rand::RngExt;
use rayon::prelude::*;
use service::ServiceClock;
pub use service::ServiceTime;
use timeline::Timeline;
use world::World;

use crate::solve::thread_pool;

/// Independent runs, whose spread gives the confidence intervals.
const REPLICATIONS: usize = 20;
/// The most pairs of a site and a period, whose sums take 300 MB, and the most customers in one round of the periods.
const MAX_QUEUES: usize = 250_000;
const MAX_IN_A_CYCLE: f64 = 1e8;
/// The most times that a period may end at some site, for each customer.
const MOST_CHANGES: f64 = 1000.0;

/// How to simulate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SimulationOptions {
    /// About how many customers to measure. Default: a million.
    pub customers: u64,
    /// Default: with the instance's `service_cv`, and so exponential if it has none.
    pub service: ServiceTime,
    /// The same seed gives the same figures, on any number of threads. Default: 0.
    pub seed: u64,
    /// Default: one for each core.
    pub threads: Option<usize>,
    /// Ends it early, with an error. Default: one that nobody else holds.
    pub interrupt: Interrupt,
}

impl Default for SimulationOptions {
    fn default() -> Self {
        Self {
            customers: 1_000_000,
            service: ServiceTime::OfInstance,
            seed: 0,
            threads: None,
            interrupt: Interrupt::default(),
        }
    }
}

/// Simulates `plan`, whose queues must be stable, and sets the results beside the model's.
///
/// With periods it plays the whole day or week, and the model's figures are those with queues carried over. A queue may
/// then be overloaded for a while, as long as it clears.
pub fn simulate(problem: &Problem, plan: &Plan, options: &SimulationOptions) -> Result<Simulation> {
    let (model, instance, gives_servers) = (&problem.model, problem.instance(), plan.servers().is_some());
    let plan = priced(problem, plan)?;
    let facilities = with_queues_carried_over(problem, outcome_of(problem, &plan, "evaluate"), false).facilities;
    let clears = gives_servers && facilities.iter().all(|facility| facility.carried_over.is_some());
    if !plan.waiting.is_finite() && !clears {
        return Err(Error::typed(
            Setting::Plan.in_words(),
            faults(problem, &plan).join("; "),
            "only stable queues have means to simulate",
        ));
    }
    let nearest = plan.destinations(model);
    if model.demand.points.iter().any(|point| nearest[point.0] == Near::NONE) {
        let mend = "open a site that they can use";
        return Err(Error::typed(Setting::Plan.in_words(), faults(problem, &plan).join("; "), mend));
    }
    if !(1000..=1_000_000_000_000).contains(&options.customers) {
        return Err(Error::typed(
            Setting::Customers.in_words(),
            format!("cannot simulate {}", options.customers),
            "give 1000 to 1e12",
        ));
    }
    let (births, timeline) = (Births::new(problem, &plan)?, Timeline::of(problem));
    let kind = options.service.given(instance);
    // A queue's memory grows with the variance of service, as its length does. It ends when its site closes.
    let settling = match timeline.periods.iter().any(|period| period.closes) {
        true => 0.0,
        false => settling_time(problem, &plan) * (1.0f64.midpoint(kind.variation().powi(2))).max(1.0),
    };
    let rate = if instance.periods.is_empty() { births.rate } else { model.demand.total };
    let duration = options.customers as f64 / REPLICATIONS as f64 / rate;
    let [warm_up, duration] = in_whole_cycles(&timeline, [settling.min(3.0 * duration), duration], &plan, rate)?;
    let rates = model.queues.iter().flat_map(|queues| plan.sites.iter().map(|&site| model.queues_at(queues, site)));
    let world = World {
        warm_up,
        duration,
        // A trip that equals the limit on paper is not far.
        max_trip: instance.max_trip.map_or(f64::INFINITY, |time| time * (1.0 + 1e-12)),
        max_queueing: instance.service_level.map_or(f64::INFINITY, |level| level.within),
        services: rates.map(|queues| ServiceClock::new(kind, queues.service_rate)).collect::<Result<_>>()?,
        facilities: plan.sites.len(),
        rota: &plan.rota,
        births,
        timeline,
    };

    let random = &mut seeded(options.seed);
    let seeds: Vec<u64> = (0..REPLICATIONS).map(|_| random.random()).collect();
    let runs = thread_pool(options.threads)?.install(|| {
        seeds.par_iter().map(|&seed| world.replicate(seed, &options.interrupt)).collect::<Option<Vec<_>>>()
    });
    let runs = runs.ok_or_else(|| Error::input("", "the simulation was interrupted", "ask for fewer customers"))?;
    let mut simulation = Simulation::new(problem, (&plan, &facilities), (&world, &runs), kind, options.seed);
    simulation.notes.extend((settling > duration).then(|| {
        "the runs are short for queues this busy, so waits may be understated; simulate more customers".to_owned()
    }));
    simulation
        .notes
        .extend(faults(problem, &plan).iter().map(|violation| format!("the plan is infeasible: {violation}")));
    Ok(simulation)
}

/// The lengths of a run's warm-up and of its measured part, each rounded up to whole days or weeks if there are
/// periods. `rate` is the mean of all the demand.
fn in_whole_cycles(timeline: &Timeline, times: [f64; 2], plan: &Evaluation, rate: f64) -> Result<[f64; 2]> {
    let Some(cycle) = timeline.cycle() else { return Ok(times) };
    let (cycles, queues) = (times.map(|time| (time / cycle).ceil()), timeline.periods.len() * plan.sites.len());
    let fault = if queues > MAX_QUEUES {
        format!("{queues} queues, one for each site and period, are too many to follow")
    } else if rate * cycle > MAX_IN_A_CYCLE {
        format!("{} customers in one round of them are too many to follow", number((rate * cycle).round()))
    } else if rate * cycle * MOST_CHANGES < queues as f64 {
        format!("with {} customers in one round of them, they are too short to follow", number(rate * cycle))
    } else {
        return Ok(cycles.map(|cycles| cycles * cycle));
    };
    Err(Error::input(
        "periods",
        fault,
        "check that lengths and rates are in the same unit of time, or use fewer periods",
    ))
}

/// Several times as long as the slowest queue takes to forget that it started empty.
fn settling_time(problem: &Problem, plan: &Evaluation) -> f64 {
    let Some(queues) = &problem.model.queues else { return 0.0 };
    let memory = |(slot, &site): (usize, &Site)| {
        let service_rate = problem.model.queues_at(queues, site).service_rate;
        let capacity = plan.mean_servers(&problem.model, slot) * service_rate;
        (capacity.sqrt() - plan.flows.arrivals[slot].sqrt()).powi(-2).max(service_rate.recip())
    };
    10.0 * plan.sites.iter().enumerate().map(memory).fold(0.0, f64::max)
}
