//! A facility's figures beyond those in a result: the queue's tail, its customers' trips, and what it is today.

use std::collections::HashMap;

use queueloc_core::error::Result;
use queueloc_core::plan::{Catchments, Facility, Outcome, SiteQueues, TripTimes};
use queueloc_core::problem::Problem;
use queueloc_solver::model::{Erlang, Queues, Site, Spread};

/// An outcome, with where everyone goes.
pub(super) struct Served<'a> {
    pub problem: &'a Problem,
    pub outcome: &'a Outcome,
    pub plan: Catchments<'a>,
    /// Where they go today, if there is a baseline.
    pub today: Option<Catchments<'a>>,
    /// Those of the plan's sites, by their slots.
    pub figures: Vec<Figures<'a>>,
    /// Today's figures of the sites that the plan closes.
    pub closing: Vec<Figures<'a>>,
}

/// Times are in the instance's unit.
pub(super) struct Figures<'a> {
    pub site: Site,
    pub facility: &'a Facility,
    /// None without queues, or if the queue is unstable.
    pub queue: Option<QueueFigures>,
    /// None without customers.
    pub mean_trip: Option<f64>,
    pub trips: Option<TripTimes>,
    /// None without a `max_trip`.
    pub far_demand: Option<f64>,
    /// None without a baseline.
    pub fate: Option<Fate>,
}

pub(super) struct QueueFigures {
    pub chance_of_waiting: f64,
    /// Before service starts.
    pub mean_wait: f64,
    pub wait_95: f64,
}

/// What a plan does with a site, with the servers that it has today.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Opened,
    Restaffed(u32),
    Kept(Option<u32>),
    Closed(Option<u32>),
}

impl<'a> Served<'a> {
    pub fn new(problem: &'a Problem, outcome: &'a Outcome) -> Result<Self> {
        let plan = Catchments::of(problem, &outcome.facilities)?;
        let mut figures = Figures::of_all(problem, &plan, &outcome.facilities);
        let Some(baseline) = &outcome.baseline else {
            return Ok(Self { problem, outcome, plan, today: None, figures, closing: Vec::new() });
        };
        let today = Catchments::of(problem, &baseline.facilities)?;
        let mut closing = Figures::of_all(problem, &today, &baseline.facilities);
        for planned in &mut figures {
            let before = closing.binary_search_by_key(&planned.site, |before| before.site).ok();
            planned.fate = Some(match before.map(|at| closing[at].facility.servers) {
                None => Fate::Opened,
                Some(Some(servers)) if Some(servers) != planned.facility.servers => Fate::Restaffed(servers),
                Some(servers) => Fate::Kept(servers),
            });
        }
        closing.retain(|before| !plan.sites.is_empty() && plan.sites.binary_search(&before.site).is_err());
        closing.iter_mut().for_each(|before| before.fate = Some(Fate::Closed(before.facility.servers)));
        Ok(Self { problem, outcome, plan, today: Some(today), figures, closing })
    }
}

impl<'a> Figures<'a> {
    /// The figures of some `facilities`, in the order of the sites of their `catchments`.
    pub fn of_all(problem: &Problem, catchments: &Catchments<'_>, facilities: &'a [Facility]) -> Vec<Self> {
        let by_node: HashMap<_, _> = facilities.iter().map(|facility| (&facility.node, facility)).collect();
        let figures = |(&site, spread): (&Site, Spread)| {
            let facility = *by_node.get(problem.site_id(site))?;
            Some(Self {
                site,
                facility,
                queue: SiteQueues::of(problem, site, facility).map(|all| QueueFigures::of(&all)),
                mean_trip: spread.mean(),
                trips: TripTimes::of(&spread),
                far_demand: problem.instance().max_trip.map(|_| spread.far()),
                fate: None,
            })
        };
        catchments.sites.iter().zip(catchments.spread().by_site(&catchments.sites)).filter_map(figures).collect()
    }
}

impl QueueFigures {
    fn of(all: &SiteQueues<'_>) -> Self {
        let of_one = |queues: &Queues, queue: &Erlang| {
            (queue.chance_of_waiting() / 0.05).ln().max(0.0) * queues.wait_if_queued(queue)
        };
        // The percentile of all the customers lies between those of the best period and the worst.
        let (mut low, mut high) =
            (all.figures(of_one).fold(f64::INFINITY, f64::min), all.figures(of_one).fold(0.0, f64::max));
        while high - low > 1e-9 * high && high > f64::MIN_POSITIVE {
            let middle = low.midpoint(high);
            *(if all.mean(|queues, queue| queues.share_within(queue, middle)) < 0.95 { &mut low } else { &mut high }) =
                middle;
        }
        Self {
            chance_of_waiting: all.mean(|_, queue| queue.chance_of_waiting()),
            mean_wait: all.mean_wait(),
            wait_95: low,
        }
    }
}
