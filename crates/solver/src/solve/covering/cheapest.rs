//! The cheapest sites that put everybody within a hard `max_trip`.
//!
//! Where only the sites cost anything, that is the whole question. In any other model it is a first step, and each site
//! counts as 1. The fewest sites of any cover then limit the tree of the proof, or show that there is no plan, and the
//! cover that was found starts the search for plans.

use super::set_cover::{self, Findings};
use super::spots::{OUT_OF_REACH, Spots};
use super::weighting::Weighting;
use super::{FIRST_WORK, MOVES_BETWEEN_CHECKS, PROOF_WORK, WORK_WITHOUT_GAIN};
use crate::error::Error;
use crate::model::assumptions::{Declaration, declare};
use crate::model::{Model, PROOF_GAP, Reach, Site, Ticks};
use crate::random::seeded;
use crate::run::{Interrupt, Run, Stop};

const DECLARATION: Declaration = declare! {
    "the cheapest cover",
    needs: [EverybodyServed],
    models: [RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips],
    // These only take plans away, or add to what they cost.
    ignores: [
        Queues, ServerSupply, ServerCost, StaffingLimits, QueueStandards, Periods, Groups, Budget, Capacities,
        SiteRates, Distance, PlannedAssignment,
    ],
    // With a cost for long trips, nobody has to be covered.
    declines: [FarCost, LongestTrip],
};

/// On a small model, the first round has only this much work for each vertex, street and site.
const FIRST_WORK_BY_SIZE: u64 = 300;
/// There too, a search that proves nothing ends after a fruitless round with this much work for each.
const PATIENCE_BY_SIZE: u64 = 5000;
/// As a first step, and once it has a cover with few enough sites, the search ends with a round of this much work.
const WORK_OF_A_FIRST_STEP: u64 = 100_000_000;
/// A cover must be cheaper than the best by this share, which is far more than the rounding of a sum of costs.
const LEAST_GAIN: f64 = 1e-9;

/// What the search for a cover leaves to the method that follows it.
#[derive(Default)]
pub(crate) struct Covered {
    /// No feasible plan has fewer sites.
    pub fewest: usize,
    /// An allowed number of sites that cover everybody, if such were found.
    pub sites: Option<Vec<Site>>,
}

/// Offers the run ever cheaper covers. If it `proves`, it also raises the run's bound by what every cover costs.
///
/// The search and the proof have the same counted work in each round, as they do for the [longest trip](super::shortest).
pub(crate) fn search(run: &Run<'_>, reach: &Reach<'_>, stop: &Stop, proves: bool) -> Result<Covered, Error> {
    let (model, range) = (reach.model, reach.model.sites.cardinality);
    let is_needless = run.best().is_some() && range.fixed().is_some() && !is_set_covering(model);
    if !model.objective.trip_cost.can_strand || !DECLARATION.applies_to(model) || is_needless || stop.is_due() {
        return Ok(Covered::default());
    }
    let mut descent = Descent::new(run, reach, stop);
    let size = (model.size() + model.sites.len()) as u64;
    let (mut least, mut work) = (descent.least_possible(), FIRST_WORK.min(FIRST_WORK_BY_SIZE * size));
    let patience = WORK_WITHOUT_GAIN.min(PATIENCE_BY_SIZE * size);
    let publish = |descent: &Descent<'_>, least: f64| proves.then(|| run.raise_bound(descent.bound_given(least)));
    publish(&descent, least);
    descent.run_for(work, least, stop);
    while descent.is_above(least) && !run.is_settled() && !stop.is_due() {
        let (best, rows, costs, recall) =
            (descent.to_beat, descent.search.rows().to_vec(), descent.search.costs.clone(), Interrupt::default());
        let prove = || {
            let question = set_cover::Question { sites: &model.sites, costs: &costs, rows, to_beat: best };
            let findings =
                if proves { question.answer(work.saturating_mul(PROOF_WORK), stop)? } else { Findings::default() };
            if findings.at_least >= best {
                recall.trigger();
            }
            Ok::<_, Error>(findings)
        };
        let (findings, ()) = rayon::join(prove, || descent.run_for(work, least, &stop.or_on(recall.clone())));
        let Findings { at_least, cover, statistics } = findings?;
        log::debug!("covers cost from {at_least} to {} on {} rows", descent.to_beat, descent.search.rows().len());
        run.statistics(|all| all.bnb = statistics.or(all.bnb.take()));
        least = least.max(at_least);
        publish(&descent, least);
        let has_enough = match descent.cover {
            _ if !proves => descent.to_beat == best && work >= patience,
            Some(_) => !is_set_covering(model) && work >= WORK_OF_A_FIRST_STEP,
            None => false,
        };
        match cover {
            Some(sites) if descent.to_beat == best => descent.restart_from(&sites),
            _ if has_enough => break,
            _ => work = work.saturating_mul(2),
        }
    }
    let fewest = if proves && descent.counts_sites { least.min(range.most() as f64).round() as usize } else { 0 };
    Ok(Covered { fewest, sites: descent.cover })
}

/// Whether a plan costs what its sites do, and every cover of an allowed size is a plan.
fn is_set_covering(model: &Model) -> bool {
    model.objective.trip_cost.per_tick == 0.0 && !model.loads_matter() && !model.has_side_constraints()
}

/// The local search for covers, which tries each on all the customers, and then aims below its cost.
struct Descent<'a> {
    run: &'a Run<'a>,
    spots: Spots<'a>,
    /// The longest trip that is allowed, in half ticks.
    radius: Ticks,
    search: Weighting,
    has_all_rows: bool,
    /// Whether each site costs 1 in the search, and not its own cost.
    counts_sites: bool,
    /// No allowed set of sites costs this much.
    too_much: f64,
    /// The cost of the best cover. Until there is one, it is more than `too_much`.
    to_beat: f64,
    /// The best cover, with the cheapest other sites if it has too few.
    cover: Option<Vec<Site>>,
}

impl<'a> Descent<'a> {
    fn new(run: &'a Run<'a>, reach: &Reach<'a>, stop: &Stop) -> Self {
        let (model, sites) = (reach.model, &reach.model.sites);
        let counts_sites = !is_set_covering(model) || sites.all().all(|site| sites[site].cost == sites[Site(0)].cost);
        let costs: Vec<f64> = sites.all().map(|site| if counts_sites { 1.0 } else { sites[site].cost }).collect();
        let dearest = costs.iter().copied().fold(0.0, f64::max);
        let (most, to_beat) =
            (dearest * sites.cardinality.most() as f64, dearest * (sites.cardinality.most() + 1) as f64);
        let trip_cost = model.objective.trip_cost;
        let radius = trip_cost.rules.max_trip.map_or(OUT_OF_REACH - 1, |_| trip_cost.radius_in_half_ticks().0);
        let mut spots = Spots::new(model);
        spots.draw_in(radius + 1);
        let mut search = Weighting::new(sites, costs, seeded(run.seed));
        // With all the patches as rows, no cover misses anybody. Where they are too many, rows are added as needed.
        let patches = reach.patches(|| stop.is_due());
        search.add_rows(patches.unwrap_or_default().iter().map(|patch| patch.sites.clone()));
        let (has_all_rows, too_much) = (patches.is_some(), most.midpoint(to_beat));
        let mut descent =
            Self { run, spots, radius, search, has_all_rows, counts_sites, too_much, to_beat, cover: None };
        descent.aim();
        run.best().into_iter().for_each(|plan| descent.restart_from(&plan.sites));
        descent
    }

    /// What no allowed set of sites costs less than.
    fn least_possible(&self) -> f64 {
        let sites = &self.spots.model.sites;
        if self.counts_sites { sites.cardinality.fewest() as f64 } else { sites.least_cost() }
    }

    /// Whether a proof that no cover costs less than `least` leaves room for a cheaper one than the best.
    fn is_above(&self, least: f64) -> bool {
        self.to_beat * (1.0 - PROOF_GAP) > least
    }

    /// The bound on the objective, given that no cover costs the search less than `least`.
    fn bound_given(&self, least: f64) -> f64 {
        match self.counts_sites {
            _ if least > self.too_much => f64::INFINITY,
            true => self.spots.model.sites.least_cost_of(least.round() as usize),
            false => least,
        }
    }

    fn restart_from(&mut self, sites: &[Site]) {
        self.search.open_only(sites);
        self.try_on_everybody();
    }

    /// Goes on for so much `work`, or until a cover costs the `least` that is possible.
    fn run_for(&mut self, work: u64, least: f64, stop: &Stop) {
        let end = self.search.work.saturating_add(work);
        while self.search.work < end && self.is_above(least) {
            let is_checked = self.search.is_a_cover() || self.search.moves.is_multiple_of(MOVES_BETWEEN_CHECKS);
            if is_checked && (stop.is_due() || self.run.is_settled()) {
                return;
            }
            if self.search.is_a_cover() {
                self.try_on_everybody();
            } else {
                self.search.step();
            }
        }
    }

    fn try_on_everybody(&mut self) {
        let (model, rules) = (self.spots.model, &self.spots.model.sites);
        let is_certain = self.has_all_rows && self.search.is_a_cover();
        let missed = if is_certain { Vec::new() } else { self.spots.missed(&self.search.open, self.radius).1 };
        self.search.work += (50 * model.size() + 10 * missed.len() * rules.len()) as u64;
        if missed.is_empty() && self.search.spent() < self.to_beat {
            self.to_beat = self.search.spent();
            let sites = rules.topped_up(&self.search.open, rules.cardinality.fewest());
            self.run.offer(&sites);
            self.cover = Some(sites);
        }
        self.search.add_rows(missed.into_iter().map(|spot| self.spots.add(spot, self.radius)));
        self.aim();
    }

    fn aim(&mut self) {
        self.search.keep_within(self.to_beat * (1.0 - LEAST_GAIN));
    }
}
