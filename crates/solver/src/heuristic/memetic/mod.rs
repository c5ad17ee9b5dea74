//! The production heuristic: a population of locally optimal facility sets, recombined by region.
//!
//! Only the sets are searched. The servers of each are allocated exactly.

mod breeding;
mod guide;
mod population;

pub(crate) use guide::Guide;
use population::Population;
use rand::RngExt;
use rayon::prelude::*;

use super::local::{Descended, Descent, Parent, best_mix};
use crate::model::assumptions::{Declaration, declare};
use crate::model::{Model, Reach, Site};
use crate::random::{Random, seeded};
use crate::run::{Run, Stop, lanes};
use crate::statistics::MemeticStatistics;

/// Its plans are priced by the evaluator, so a rule that it ignored could cost good plans, but never a false result.
pub(crate) const DECLARATION: Declaration = declare! {
    "the memetic search",
    needs: [ClosestAssignment, ConvexQueueCost],
    models: [
        RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost, Queues, ServerSupply, ServerCost,
        StaffingLimits, QueueStandards, Periods, Groups, Budget, Capacities, SiteRates, Distance,
    ],
    ignores: [],
    declines: [LongestTrip, PlannedAssignment],
};

/// The fewest children bred at a time. They descend in parallel and join the population in order,
/// so the search does not depend on which thread finishes first.
const BROOD: usize = 8;

/// With this many open sites, half the children are the best plan shaken in many places. With fewer,
/// there are too few regions to gain from mixing; with more, a random start takes too long to catch up.
const SHAKEN_FROM: f64 = 30.0;
/// At most this share of the children are made by shaking, so that the population still gets new members.
const MOST_SHAKEN: f64 = 0.9;

/// The generations that a whole search spends on a sketch. After so many, its errors hide any further gain.
const SKETCH_GENERATIONS: usize = 3;

/// The first annealings try each site so many times.
const FIRST_SWEEPS: u64 = 25;
/// Later ones double in length, at most so many times.
const MOST_DOUBLINGS: u32 = 2;

/// Where a descent starts.
#[derive(Clone)]
enum Origin<'a> {
    Given(Vec<Site>),
    /// From the population or the best plan, or at random while there is none.
    Bred,
    /// A random rounding of a relaxation's solution, improved among the sites that are partly open in it.
    Rounded(&'a Guide),
    /// The best set of an annealing with so many tries, which starts from a member of the population.
    Annealed(u64),
}

pub(crate) struct Memetic<'a> {
    reach: &'a Reach<'a>,
    random: Random,
    population: Population,
    /// The sites that descents try to open.
    on_offer: Vec<Site>,
    best: Option<Descended>,
    /// Whether the best plan has changed since it was last offered to a run.
    is_new: bool,
    descents: u64,
    /// The value of `descents` when `best` last improved.
    improved_at: u64,
    /// The calls of [`anneal`](Self::anneal) so far.
    annealings: u32,
    /// The work of all its descents.
    pub visits: u64,
    /// Whether its first plans come from a sketch of the model, where the model is large enough to have one.
    pub starts_on_a_sketch: bool,
}

impl<'a> Memetic<'a> {
    pub fn new(reach: &'a Reach<'a>, seed: u64) -> Self {
        Self {
            reach,
            random: seeded(seed),
            population: Population::default(),
            on_offer: reach.model.sites.all().collect(),
            best: None,
            is_new: false,
            descents: 0,
            improved_at: 0,
            annealings: 0,
            visits: 0,
            starts_on_a_sketch: true,
        }
    }

    /// Searches, from the `given` plans if there are any, until it has converged or must stop. Where annealing is of use,
    /// it gets half of the work.
    pub fn search(&mut self, run: &Run<'_>, given: Vec<Vec<Site>>, stop: &Stop) {
        self.adopt(given, stop);
        self.offer_best(run);
        let starts = self.sketched(SKETCH_GENERATIONS, stop);
        self.adopt(starts.unwrap_or_default(), stop);
        self.offer_best(run);
        let mut annealed_visits = 0;
        loop {
            self.generation(stop);
            self.offer_best(run);
            if self.can_anneal() && 2 * annealed_visits <= self.visits && !stop.is_due() {
                let before = self.visits;
                self.anneal(stop);
                annealed_visits += self.visits - before;
                self.offer_best(run);
            }
            if self.has_converged() || stop.is_due() {
                return self.record(run);
            }
        }
    }

    /// Offers its best plan, if that is new.
    pub fn offer_best(&mut self, run: &Run<'_>) {
        if let Some(best) = self.best.as_ref().filter(|_| std::mem::take(&mut self.is_new)) {
            run.offer(&best.sites);
        }
    }

    /// Writes this search's statistics into the run.
    pub fn record(&self, run: &Run<'_>) {
        let locally_optimal = self.best.as_ref().is_some_and(|best| best.is_local_optimum);
        let statistics =
            MemeticStatistics { descents: self.descents, converged: self.has_converged(), locally_optimal };
        run.statistics(|all| all.memetic = Some(statistics));
    }

    /// Whether the best plan has stood for long enough, for the size of the problem and the time it took to find.
    pub fn has_converged(&self) -> bool {
        self.descents - self.improved_at
            >= patience(self.reach.model)
                .max(self.improved_at * u64::from(self.reach.model.sites.cardinality.most() > 1))
    }

    /// Limits later descents to opening these `sites`. Only a new best plan is still tried against all the others.
    pub fn offer_only(&mut self, sites: Vec<Site>) {
        self.on_offer = sites;
    }

    /// One descent on each thread: the least that gives a good plan.
    pub fn first_descents(&mut self, stop: &Stop) {
        match self.sketched(1, stop) {
            Some(starts) => self.adopt(starts, stop),
            None => self.descend(&vec![Origin::Bred; lanes()], stop),
        }
    }

    /// A plan for each thread from some `generations` on a sketch of the model, if it is large enough to have one.
    fn sketched(&mut self, generations: usize, stop: &Stop) -> Option<Vec<Vec<Site>>> {
        let sketch = (self.starts_on_a_sketch && !stop.is_due()).then(|| self.reach.sketch())??;
        log::debug!("sketched with {} points", sketch.demand.points.len());
        let reach = Reach::on_demand(&sketch);
        let mut search = Memetic::new(&reach, self.random.random());
        (0..generations).for_each(|_| search.generation(stop));
        Some(search.population.best(lanes()))
    }

    /// How many sites descents try to open.
    pub fn on_offer(&self) -> usize {
        self.on_offer.len()
    }

    /// The children in a generation.
    pub fn brood(&self) -> usize {
        BROOD.max(2 * lanes()).min(patience(self.reach.model) as usize)
    }

    pub fn generation(&mut self, stop: &Stop) {
        self.descend(&vec![Origin::Bred; self.brood()], stop);
    }

    /// Whether annealing has anything to offer that descents lack. That is so where most moves change nothing because time
    /// costs nothing, where rooms or capacities forbid many moves, and while no feasible plan is known.
    pub fn can_anneal(&self) -> bool {
        let (model, sites) = (self.reach.model, &self.reach.model.sites);
        let is_limited = |site: Site| sites[site].staffing.max < u32::MAX || sites[site].capacity.is_finite();
        let has_no_plan = self.best.as_ref().is_some_and(|best| best.score.lacking > 0);
        let is_rugged = model.objective.trip_cost.per_tick == 0.0 || has_no_plan || sites.all().any(is_limited);
        let has_moves = sites.cardinality.most() > 1 && !self.on_offer.is_empty();
        model.loads_matter() && model.demand.total > 0.0 && has_moves && is_rugged
    }

    /// How many times the next annealings, all together, try each site on offer.
    pub fn sweeps(&self) -> u64 {
        lanes() as u64 * (FIRST_SWEEPS << self.annealings.min(MOST_DOUBLINGS))
    }

    /// One annealing on each thread. They get longer from one call to the next.
    pub fn anneal(&mut self, stop: &Stop) {
        let tries = self.sweeps() / lanes() as u64 * self.on_offer.len() as u64;
        self.annealings += 1;
        self.descend(&vec![Origin::Annealed(tries); lanes()], stop);
    }

    /// Improves each of `starts` by local search, and takes the results into the population.
    pub fn adopt(&mut self, starts: Vec<Vec<Site>>, stop: &Stop) {
        self.descend(&starts.into_iter().map(Origin::Given).collect::<Vec<_>>(), stop);
    }

    /// The roundings that are made at a time.
    pub fn roundings(&self) -> usize {
        2 * lanes()
    }

    /// Descends from random roundings of the `guides`, each in turn.
    pub fn round(&mut self, guides: &[&Guide], stop: &Stop) {
        let starts = guides.iter().cycle().take(self.roundings()).map(|guide| Origin::Rounded(guide));
        self.descend(&starts.collect::<Vec<_>>(), stop);
    }

    fn descend(&mut self, starts: &[Origin<'_>], stop: &Stop) {
        let seeds: Vec<u64> = starts.iter().map(|_| self.random.random()).collect();
        let child = |descent: &mut Descent<'_>, (i, start): (usize, &Origin<'_>)| {
            // The first always runs, so that even a search with no time has a plan to show.
            (i == 0 || !stop.is_due()).then(|| self.child(descent, start, &mut seeded(seeds[i]), stop))
        };
        let mut children: Vec<(Descended, bool)> = starts
            .par_iter()
            .enumerate()
            .with_max_len(1)
            .map_init(|| Descent::new(self.reach.model, self.reach), child)
            .flatten()
            .collect();
        self.visits += children.iter().map(|child| child.0.visits).sum::<u64>();
        // A half-finished descent is of use only when no finished one is feasible.
        let is_sound = |found: &Descended| found.is_finished && found.score.lacking == 0;
        if self.best.iter().chain(children.iter().map(|child| &child.0)).any(is_sound) {
            children.retain(|child| child.0.is_finished);
        }
        let are_rounded = matches!(starts.first(), Some(Origin::Rounded(_)));
        self.descents += children.iter().filter(|child| child.0.is_finished && !are_rounded).count() as u64;
        self.take_in(children, stop);
    }

    /// Makes one child and descends from it. Also returns whether the child should join the population, which one that
    /// is much like the best plan should not.
    fn child(
        &self,
        descent: &mut Descent<'_>,
        start: &Origin<'_>,
        random: &mut Random,
        stop: &Stop,
    ) -> (Descended, bool) {
        let model = self.reach.model;
        let is_shaken = |best: &Descended, random: &mut Random| {
            let size = (best.sites.len() as f64 / SHAKEN_FROM).powi(2);
            best.score.lacking == 0 && random.random_bool((size / (1.0 + size)).min(MOST_SHAKEN))
        };
        let (start, is_member) = match (start, &self.best) {
            (Origin::Rounded(guide), _) => {
                return (descent.improve_among(&guide.rounded(model, random), guide.core(), random, stop), true);
            }
            (&Origin::Annealed(tries), best) => {
                let member = self.population.parents(random).filter(|_| random.random()).map(|parents| parents.0);
                let start = member.or(best.as_ref().map(|best| &best.sites[..]));
                let start = start.map_or_else(|| model.sites.random_set(random), <[Site]>::to_vec);
                let annealed = descent.anneal(&start, &self.on_offer, tries, random, stop);
                let descended = descent.improve_among(&annealed.sites, self.on_offer.clone(), random, stop);
                return (Descended { visits: descended.visits + annealed.visits, ..descended }, true);
            }
            (Origin::Given(sites), _) => (sites.clone(), true),
            (Origin::Bred, Some(best)) if is_shaken(best, random) => (breeding::shaken(model, best, random), false),
            (Origin::Bred, _) => match self.population.parents(random) {
                Some((mother, father)) => (breeding::child(model, mother, father, random), true),
                None => (model.sites.random_set(random), true),
            },
        };
        (descent.improve_among(&start, self.on_offer.clone(), random, stop), is_member)
    }

    /// Takes the best of the old best plan and the `children`, and mixes it with each of the others in turn.
    fn take_in(&mut self, mut children: Vec<(Descended, bool)>, stop: &Stop) {
        let (model, before) = (self.reach.model, self.best.as_ref().map(|best| best.score));
        children.sort_by(|a, b| a.0.score.total_cmp(&b.0.score));
        let Some(first) = children.first().map(|child| &child.0) else { return };
        let old = self.best.take().unwrap_or_else(|| first.clone());
        let mut best = if first.score.beats(&old.score) { first } else { &old }.clone();
        let mut mix = (best.sites.clone(), best.nearest.clone());
        for donor in children.iter().map(|child| &child.0).chain([&old]).take_while(|_| !stop.is_due()) {
            let donor = Parent { sites: &donor.sites, nearest: &donor.nearest };
            if let Some(sites) = best_mix(model, Parent { sites: &mix.0, nearest: &mix.1 }, donor) {
                mix = (sites.clone(), model.travel.nearest(&sites));
            }
        }
        if mix.0 != best.sites || !best.is_local_optimum && best.is_finished {
            let mixed = Descent::new(model, self.reach).improve(&mix.0, &mut self.random, stop);
            self.visits += mixed.visits;
            if mixed.is_finished && (mixed.score.beats(&best.score) || mixed.sites == best.sites) {
                best = mixed;
            }
        }
        if before.is_none_or(|before| best.score.beats(&before)) {
            self.is_new = true;
            self.improved_at = self.descents;
            children.push((best.clone(), true));
        }
        self.best = Some(best);
        for (child, _) in children.into_iter().filter(|child| child.1) {
            self.population.consider(Descended { nearest: Vec::new(), ..child });
        }
    }
}

/// The fewest descents without an improvement after which the search has converged.
fn patience(model: &Model) -> u64 {
    if model.sites.cardinality.most() == 1 {
        // With so few sets, one descent tries them all.
        return 1;
    }
    let sets = model.sites.facility_sets();
    (40.0 + 12.0 * sets.ln()).min(4.0 * sets).min(5000.0) as u64
}
