//! The annealings that go on between the steps of the proof. Their share of the work shrinks while they find nothing.

use rand::RngExt;
use rayon::prelude::*;

use crate::exact::bnb::tuning::Tuning;
use crate::heuristic::planned::anneal;
use crate::model::{Curves, ShadowPrices, Site, Zones};
use crate::random::{Random, seeded};
use crate::run::{Run, lanes};

/// The shortest annealing makes this many moves for each zone. Each doubling of that is half as likely.
const SWEEPS: u64 = 60;
const MOST_DOUBLINGS: u32 = 5;
/// A move takes as long as this much work of the proof.
const MOVE_WORK: u64 = 50;
/// While no plan is known, the price of a scarce server is raised by this factor in each of so many first turns.
const FIRST_TURNS: (i32, f64) = (4, 4.0);
/// However long it has found nothing, the heuristic keeps this part of its share.
const LEAST_SHARE: f64 = 0.1;

pub(super) struct Plans<'a> {
    run: &'a Run<'a>,
    zones: &'a Zones<'a>,
    curves: Curves<'a>,
    share: f64,
    random: Random,
    /// The work that it has done, and that which it had done when it last found a better plan.
    work: u64,
    fruitful: u64,
    /// The work that it has been allowed, and that of the proof when it was last allowed some.
    allowed: f64,
    proof_work: u64,
}

impl<'a> Plans<'a> {
    pub fn new(run: &'a Run<'a>, zones: &'a Zones<'a>, tuning: &Tuning) -> Self {
        let (curves, random) = (Curves::new(run.model, ShadowPrices::default()), seeded(run.seed));
        Self {
            run,
            zones,
            curves,
            share: tuning.primal.share,
            random,
            work: 0,
            fruitful: 0,
            allowed: 0.0,
            proof_work: 0,
        }
    }

    /// Looks for a first plan from random sets of sites. Its prices for servers and money are then those of the search.
    pub fn first(&mut self) {
        let (model, (turns, factor)) = (self.run.model, FIRST_TURNS);
        let (is_on, stop) = (self.share > 0.0, &self.run.stop);
        for turn in (0..turns).take_while(|_| is_on && !stop.is_due()) {
            let guessed = |limit: u32| {
                ShadowPrices::of_scarce_servers(model, model.objective.scale / f64::from(limit) * factor.powi(turn - 1))
            };
            let prices = self.run.best().map(|plan| plan.prices(model)).or(model.server_limit().map(guessed));
            if let Some(prices) = prices.filter(|_| model.server_limit().is_some() || model.budget.is_some()) {
                self.curves = Curves::new(model, prices);
            }
            let starts = (0..lanes()).map(|_| model.sites.random_set(&mut self.random)).collect();
            self.anneal(starts);
        }
    }

    /// Anneals from the sites that the proof suggests, as far as the work of the proof so far allows.
    pub fn take_turn(&mut self, suggestions: Vec<Vec<Site>>, proof_work: u64) {
        let success = (2.0 * self.fruitful as f64 / self.work.max(1) as f64).clamp(LEAST_SHARE, 1.0);
        self.allowed +=
            self.share * success * (proof_work - std::mem::replace(&mut self.proof_work, proof_work)) as f64;
        while (self.work as f64) < self.allowed
            && !suggestions.is_empty()
            && !self.run.is_settled()
            && !self.run.stop.is_due()
        {
            let starts =
                (0..lanes()).map(|_| suggestions[self.random.random_range(0..suggestions.len())].clone()).collect();
            self.anneal(starts);
        }
    }

    /// One annealing from each of `starts`. Now and then the best plan takes the place of one.
    fn anneal(&mut self, starts: Vec<Vec<Site>>) {
        let (run, zones) = (self.run, self.zones);
        let moves =
            (SWEEPS * zones.len().max(1) as u64) << self.random.random::<u32>().trailing_zeros().min(MOST_DOUBLINGS);
        let with_seed = |open: Vec<Site>| {
            let best = run.best().filter(|_| self.random.random_bool(0.3));
            (
                best.map_or((open, None), |best| (best.sites.clone(), Some(zones.sent_by(&best)))),
                self.random.random::<u64>(),
            )
        };
        let starts: Vec<_> = starts.into_iter().map(with_seed).collect();
        self.work += MOVE_WORK * moves * starts.len() as u64;
        let anneal = |(start, seed)| anneal((zones, &self.curves), start, moves, &mut seeded(seed), &run.stop);
        let (found, before): (Vec<_>, _) = (starts.into_par_iter().filter_map(anneal).collect(), run.incumbent());
        found.into_iter().for_each(|plan| _ = run.offer_plan(plan));
        self.fruitful = if run.incumbent() < before { self.work } else { self.fruitful };
    }
}
