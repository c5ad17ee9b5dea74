//! How good a facility set is, feasible or not.

use std::cmp::Ordering;

use super::soft::SoftCosts;
use crate::model::{Facility, Flows, Model, ShadowPrices, Shortage, Site, Trips};

/// A smaller relative gain than this is taken for rounding.
const LEAST_GAIN: f64 = 1e-11;
/// A value is taken as no smaller than this share of the objective's scale, since it may be 0 but for rounding.
const LEAST_SIZE: f64 = 0.01;
/// In ranking the moves that might mend a set, all the demand over capacities would count as this many servers.
const OVERFLOW_WEIGHT: f64 = 1000.0;

/// The costs of trips, with a penalty for stranding customers that outweighs whatever else a move could save.
pub(super) fn penalised_trips(model: &Model) -> Trips<'_> {
    let objective = &model.objective;
    let one_server_each =
        model.queues.as_ref().map_or(0.0, |queues| queues.server_cost) * model.sites.cardinality.most() as f64;
    let everything = objective.most_before_queues + objective.least_at_facilities() + one_server_each + objective.scale;
    // If no plan can strand anybody, the penalty would be paid only halfway through the swap of a lone site. It is then
    // 0, because a large one would swamp the other terms with its rounding error.
    model.trips().penalised(if objective.trip_cost.can_strand { 10.0 * everything } else { 0.0 })
}

/// Whether the costs of trips and sites are all that there is to a set. If not, the search also follows the arrival
/// rates, and prices the queues and the other rules for each move that looks promising.
#[inline]
pub(super) fn trips_decide(model: &Model) -> bool {
    !model.loads_matter() && !model.has_side_constraints()
}

/// Lower is better: first by what is lacking, then by value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Score {
    /// The number of servers that the set lacks, with its [breach](Model::breach) of the other rules. At the end of a
    /// descent, the number of places whose customers are stranded is added. It is 0 for a feasible set.
    pub lacking: u64,
    /// The objective without service, and with any penalties; or, if servers are lacking, the demand that does not fit.
    pub value: f64,
}

impl Score {
    /// Scores a set of facilities whose trips and sites cost `before_queues`. If the set is feasible, also returns the
    /// prices of its best allocation.
    pub(super) fn of(model: &Model, before_queues: f64, facilities: &[Facility]) -> (Self, Option<ShadowPrices>) {
        let short = |Shortage { servers, overflow }| Self { lacking: servers, value: overflow };
        if let Some(breach) = model.breach(facilities) {
            let more = model.check_staffing(facilities).err().map_or(Self { lacking: 0, value: 0.0 }, short);
            return (Self { lacking: breach.servers + more.lacking, value: breach.overflow + more.value }, None);
        }
        match model.allocate(facilities) {
            Ok(allocation) => (Self { lacking: 0, value: before_queues + allocation.cost }, Some(allocation.prices)),
            Err(shortage) => (short(shortage), None),
        }
    }

    pub fn beats(&self, other: &Self) -> bool {
        self.lacking < other.lacking
            || self.lacking == other.lacking && self.value < other.value - LEAST_GAIN * other.value.abs()
    }

    pub fn total_cmp(&self, other: &Self) -> Ordering {
        self.lacking.cmp(&other.lacking).then(self.value.total_cmp(&other.value))
    }
}

/// The current set's figures, with its queues split into one term per facility.
///
/// The terms of any set add up to a bound on its queues (or, while servers are lacking, to the
/// servers it needs), so a move can be ruled out from the few terms that it changes.
pub(super) struct Standing {
    /// The cost of its trips and its sites.
    pub before_queues: f64,
    pub score: Score,
    /// The least fall in value that is an improvement.
    pub least_gain: f64,
    pub stranded: usize,
    /// The prices of servers and money; none while the set is infeasible.
    pub prices: Option<ShadowPrices>,
    pub terms: Vec<f64>,
    /// How far the bound by the terms is below the true cost. That is 0 unless a budget leaves money unspent.
    pub slack: f64,
    /// The most that any move could save on queues and servers.
    pub avoidable_queueing: f64,
    /// During an annealing, these give the terms. The score stays the true one.
    pub soft: Option<SoftCosts>,
}

impl Standing {
    pub fn new(model: &Model, open: &[Site], flows: &Flows) -> Self {
        let before_queues =
            flows.penalised_trip_cost(model, penalised_trips(model).penalty) + model.sites.cost_of(open);
        let mut standing = Self {
            before_queues,
            score: Score { lacking: 0, value: before_queues },
            least_gain: 0.0,
            stranded: flows.stranded,
            prices: None,
            terms: Vec::new(),
            slack: 0.0,
            avoidable_queueing: 0.0,
            soft: None,
        };
        if !trips_decide(model) {
            let facilities = flows.facilities(open);
            (standing.score, standing.prices) = Score::of(model, before_queues, &facilities);
            standing.terms = facilities.iter().map(|&(rate, site)| standing.term(model, site, rate)).collect();
            standing.avoidable_queueing = f64::INFINITY;
            if let Some(prices) = &standing.prices {
                standing.avoidable_queueing = standing.score.value - before_queues;
                let bound = || standing.terms.iter().sum::<f64>() - prices.refund(model);
                standing.slack =
                    model.budget.as_ref().map_or(0.0, |_| (standing.avoidable_queueing - bound()).max(0.0));
            }
        }
        let scale = if standing.score.lacking > 0 { model.demand.total } else { model.objective.scale };
        standing.least_gain = LEAST_GAIN * standing.score.value.abs().max(LEAST_SIZE * scale);
        standing
    }

    pub fn is_beaten_by(&self, score: Score) -> bool {
        score.total_cmp(&Score { value: self.score.value - self.least_gain, ..self.score }).is_lt()
    }

    /// The score by which sets are compared once their descents are over.
    pub fn final_score(&self) -> Score {
        Score { lacking: self.score.lacking + self.stranded as u64, ..self.score }
    }

    /// The term of a facility with these arrivals.
    #[inline]
    pub fn term(&self, model: &Model, site: Site, arrival_rate: f64) -> f64 {
        let (rate, excess) = (arrival_rate.max(0.0), arrival_rate - model.most_arrivals(site));
        if let Some(soft) = &self.soft {
            return soft.of(model, site, rate);
        }
        match &self.prices {
            // An arrival rate that the moves have built up may be over a capacity by its rounding errors alone.
            Some(_) if excess > LEAST_GAIN * model.demand.total => f64::INFINITY,
            Some(prices) => prices.of_facility(model, site, rate),
            None => {
                needs(model, site, rate)
                    + if excess > 0.0 { OVERFLOW_WEIGHT * excess / model.demand.total } else { 0.0 }
            }
        }
    }
}

/// What a facility needs of the servers, or of the budget counted in servers or in sites.
fn needs(model: &Model, site: Site, rate: f64) -> f64 {
    let at_peak = || f64::from(model.least_servers(site, rate * model.calendar.peak()));
    match &model.budget {
        Some(budget) if budget.server_cost > 0.0 => {
            model.least_mean_servers(site, rate) + budget.site_costs[site] / budget.server_cost
        }
        Some(budget) if budget.limit > 0.0 => {
            at_peak() + budget.site_costs[site] / budget.limit * model.sites.cardinality.typical() as f64
        }
        _ => at_peak(),
    }
}
