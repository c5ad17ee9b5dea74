//! The `tables` method: walk the facility sets, and let CBC allocate the servers of each set that
//! no bound rules out. In a build without CBC, the greedy allocation stands alone, which is also exact.

mod allocation;

use super::cbc::{Cbc, Failure};
use crate::error::{Error, Oversize};
use crate::model::assumptions::{Declaration, declare};
use crate::model::{Evaluation, Flows, Model, Near, Queues, ShadowPrices, Site};
use crate::run::{Remark, Run};
use crate::statistics::TablesStatistics;

pub(crate) const DECLARATION: Declaration = declare! {
    "the tables method",
    needs: [ClosestAssignment, EverybodyServed, ConvexQueueCost],
    models: [
        RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost, Queues, ServerSupply, ServerCost,
        StaffingLimits, QueueStandards, Periods, Groups, Budget, Capacities, SiteRates, Distance,
    ],
    ignores: [],
    declines: [LongestTrip, PlannedAssignment],
};

/// The walk keeps three tables of this many distances.
const MAX_DISTANCES: usize = 8_000_000;

/// Pricing one queue takes about as long as adding up this many terms of travel.
const QUEUE_WORK: f64 = 20.0;

/// About how many terms of travel the walk would add up if no bound helped.
pub(crate) fn effort(model: &Model) -> f64 {
    let variables =
        model.queues.as_ref().map_or(0, |queues| queues.most_useful as usize * model.sites.cardinality.most());
    let periods = model.calendar.periods.len() as f64;
    let queues_of_a_set = QUEUE_WORK * (periods - 1.0) * model.sites.cardinality.typical() as f64;
    // CBC's time on one allocation grows faster than its variables.
    if check_size(model).is_ok() && DECLARATION.applies_to(model) {
        model.sites.facility_sets() * (model.size() as f64 + queues_of_a_set) + (variables as f64 * periods).powi(2)
    } else {
        f64::INFINITY
    }
}

pub(crate) fn check_size(model: &Model) -> Result<(), Oversize> {
    let distances = model.travel.vertices().saturating_mul(model.sites.len());
    if distances <= MAX_DISTANCES {
        return Ok(());
    }
    let fault = format!(
        "the tables method would keep {distances} distances (nodes times candidates), over its limit of {MAX_DISTANCES}"
    );
    Err(Oversize(fault))
}

/// The sets whose servers CBC allocates. The greedy rule is exact and far quicker, so CBC is only a second witness.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Witnessed {
    /// Every set that no bound rules out, as in the paper.
    Survivors,
    Winner,
}

pub(crate) fn solve(run: &Run<'_>, cbc: &mut Cbc, witnessed: Witnessed) -> Result<(), Error> {
    let model = run.model;
    let (required, optional) = model.sites.required_and_optional();
    run.raise_bound(super::first_bound(model));
    let Some(distances) = model.travel.distances_to(&optional, || run.stop.is_due()) else { return Ok(()) };
    let mut walk = Walk::new(run, cbc, &optional, distances);
    walk.open.clone_from(&required);
    walk.asks_cbc = witnessed == Witnessed::Survivors;
    if walk.extend(&model.travel.nearest(&required), 0)? {
        // The bound is not capped by the best plan, so that a false bound above that plan shows up as a contradiction.
        run.raise_bound(walk.least_dropped);
        walk.confirm_winner()?;
    }
    run.statistics(|statistics| statistics.tables = Some(walk.statistics));
    Ok(())
}

struct Walk<'a> {
    run: &'a Run<'a>,
    cbc: &'a mut Cbc,
    asks_cbc: bool,
    optional: &'a [Site],
    /// For each optional site, its distance from every vertex.
    distances: Vec<Vec<Near>>,
    /// For each optional site and each vertex, the nearest of that site and those after it.
    best_from: Vec<Vec<Near>>,
    open: Vec<Site>,
    slots: Vec<usize>,
    least_waiting: f64,
    cutoff: f64,
    /// The prices of servers and money in the best plan.
    prices: ShadowPrices,
    /// The lowest bound of any set that was dropped, or priced exactly.
    least_dropped: f64,
    /// The best plan's sites, if CBC has solved their allocation.
    confirmed: Vec<Site>,
    statistics: TablesStatistics,
}

impl<'a> Walk<'a> {
    fn new(run: &'a Run<'a>, cbc: &'a mut Cbc, optional: &'a [Site], distances: Vec<Vec<Near>>) -> Self {
        let model = run.model;
        let mut best_from = distances.clone();
        for i in (1..best_from.len()).rev() {
            best_from[i - 1] = better_of(&best_from[i - 1], &best_from[i]);
        }
        let mut walk = Self {
            run,
            cbc,
            asks_cbc: true,
            optional,
            distances,
            best_from,
            open: Vec::new(),
            slots: vec![0; model.sites.len()],
            least_waiting: model.objective.least_at_facilities(),
            cutoff: f64::INFINITY,
            prices: ShadowPrices::default(),
            least_dropped: f64::INFINITY,
            confirmed: Vec::new(),
            statistics: TablesStatistics::default(),
        };
        walk.follow_incumbent();
        walk
    }

    fn follow_incumbent(&mut self) {
        self.cutoff = self.run.cutoff();
        self.prices = self.run.best().map(|best| best.prices(self.run.model)).unwrap_or_default();
    }

    /// Visits every set that adds optional sites from `first` on to `open`. Returns whether it got through.
    fn extend(&mut self, nearest: &[Near], first: usize) -> Result<bool, Error> {
        let model = self.run.model;
        let range = model.sites.cardinality;
        if range.allows(self.open.len()) && !self.visit(nearest)? {
            return Ok(false);
        }
        let (missing, room) = (range.fewest().saturating_sub(self.open.len()).max(1), range.most() - self.open.len());
        let end = if room > 0 { (self.optional.len() + 1).saturating_sub(missing) } else { first };
        for next in first..end {
            if self.statistics.nodes.is_multiple_of(64) && self.run.stop.is_due() {
                return Ok(false);
            }
            self.statistics.nodes += 1;
            if self.breaks_a_group(next) {
                continue;
            }
            if room > 1 {
                // Opening every site that is left gives the least travel, and later rounds have fewer left.
                let rest = &self.best_from[next];
                let bound = Flows::given(model, 1, |vertex| nearest[vertex].min(rest[vertex]), |_| 0).trip_cost(model)
                    + model.sites.cost_of(&self.open)
                    + self.least_waiting;
                if self.drops(bound) {
                    break;
                }
            }
            self.open.push(self.optional[next]);
            let got_through = self.extend(&better_of(nearest, &self.distances[next]), next + 1)?;
            self.open.pop();
            if !got_through {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether some group has too many or too few sites in every set whose next optional site is this one.
    fn breaks_a_group(&self, next: usize) -> bool {
        self.run.model.sites.groups.iter().any(|group| {
            let count = group.count(self.open.iter().copied().chain([self.optional[next]]));
            count > group.max || count + group.count(self.optional[next + 1..].iter().copied()) < group.min
        })
    }

    fn drops(&mut self, bound: f64) -> bool {
        if bound >= self.cutoff {
            self.least_dropped = self.least_dropped.min(bound);
        }
        bound >= self.cutoff
    }

    /// Bounds a whole set, and solves its allocation if it survives.
    fn visit(&mut self, nearest: &[Near]) -> Result<bool, Error> {
        let model = self.run.model;
        self.open.iter().enumerate().for_each(|(slot, &site)| self.slots[site] = slot);
        let flows = Flows::given(model, self.open.len(), |vertex| nearest[vertex], |site| self.slots[site]);
        let before_queues = flows.trip_cost(model) + model.sites.cost_of(&self.open);
        if self.drops(before_queues + self.least_waiting) {
            return Ok(true);
        }
        let facilities = flows.facilities(&self.open);
        if model.breach(&facilities).is_some() {
            return Ok(true);
        }
        if model.queues.is_some() {
            let priced: f64 = facilities.iter().map(|&(rate, site)| self.prices.of_facility(model, site, rate)).sum();
            // Shrunk by more than the rounding error of the difference that follows.
            let queueing = priced * (1.0 - 1e-13) - self.prices.refund(model);
            if self.drops(before_queues + model.objective.service + queueing) {
                return Ok(true);
            }
            if let Err(shortage) = model.check_staffing(&facilities) {
                self.run.note_miss(shortage, &self.open);
                return Ok(true);
            }
        }
        let sites = self.open.clone();
        self.allocate(sites)
    }

    /// The winner always goes through CBC, even when it was found before the walk.
    fn confirm_winner(&mut self) -> Result<bool, Error> {
        self.asks_cbc = true;
        self.run.best().filter(|best| best.sites != self.confirmed).map_or(Ok(true), |best| self.allocate(best.sites))
    }

    fn allocate(&mut self, mut sites: Vec<Site>) -> Result<bool, Error> {
        sites.sort_unstable();
        let got_through = match &self.run.model.queues {
            Some(queues) if self.asks_cbc && self.cbc.is_available() => self.allocate_with_cbc(queues, &sites)?,
            _ => true,
        };
        // CBC works to a tolerance, so the exact greedy allocation is offered too.
        let objective = self.run.offer(&sites).unwrap_or(f64::INFINITY);
        self.least_dropped = self.least_dropped.min(objective);
        if self.asks_cbc && objective <= self.run.incumbent() {
            self.confirmed = sites;
        }
        self.follow_incumbent();
        Ok(got_through)
    }

    fn allocate_with_cbc(&mut self, queues: &Queues, sites: &[Site]) -> Result<bool, Error> {
        let model = self.run.model;
        let table = allocation::Table::new(model, queues, &Flows::of(model, sites).facilities(sites));
        self.statistics.variables = self.statistics.variables.max(table.variables() as u64);
        match table.solve(self.cbc, &self.run.stop) {
            Ok(rota) => {
                self.statistics.cbc_solves += 1;
                if self.run.offer_plan(Evaluation::rostered(model, sites, rota)).is_none() {
                    return Err(Error::Internal("CBC's allocation of servers is infeasible".into()));
                }
            }
            Err(Failure::Stopped) => return Ok(false),
            Err(Failure::Broken(why)) => self.run.remark(Remark::AllocatedWithoutCbc(why)),
        }
        Ok(true)
    }
}

fn better_of(one: &[Near], other: &[Near]) -> Vec<Near> {
    one.iter().zip(other).map(|(&one, &other)| one.min(other)).collect()
}
