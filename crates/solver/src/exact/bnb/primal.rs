//! The primal heuristic: the search for plans that goes on beside the proof.
//!
//! The heuristic's share of the running time depends on its success. The share shrinks while no better plan turns up,
//! so that the proof gets nearly all the time once the plan is good. The work that the heuristic has been allowed but
//! has not yet done is its *credit*.
//!
//! The heuristic works in turns. During a turn it neither reads nor writes anything that the proof uses, so the two can
//! run on different threads.

use super::relax::{Context, Dive};
use super::search::PrimalHints;
use super::step::Kind;
use crate::heuristic::memetic::{Guide, Memetic};
use crate::model::{Site, relative_gap};
use crate::run::{Run, Stop};

/// The local search does this much work for each vertex or street that it comes to.
const VISIT_WORK: f64 = 20.0;

/// A descent takes about as much work as an annealing does to try each site so many times.
const SWEEPS_PER_DESCENT: f64 = 3.0;

/// Where it anneals, the heuristic keeps its whole share while the relative gap is above this. The plan is then as likely
/// to be the cause as the bound is.
const WIDE_GAP: f64 = 0.005;

/// The things that the heuristic can do in a turn. It divides its work equally among those that are possible.
#[derive(Clone, Copy, Debug)]
enum Move {
    /// A descent from the relaxation's suggestion.
    Follow,
    /// A part of a dive, and a descent from its end.
    Dive,
    /// Descents from random roundings of the roots' solutions.
    Round,
    /// A generation of the memetic search.
    Breed,
    /// Annealings from the best plans, where loads matter.
    Anneal,
}

const MOVES: [Move; 5] = [Move::Follow, Move::Dive, Move::Round, Move::Breed, Move::Anneal];

pub(super) struct PrimalHeuristic<'a> {
    context: Context<'a>,
    /// Every plan that the heuristic finds joins the population of this search.
    memetic: Memetic<'a>,
    /// Whether the memetic search itself goes on. Under `--method bnb` it does not: the heuristic then only improves
    /// what the relaxations suggest, and the result reports no memetic search.
    breeds: bool,
    /// How many sites the best plan opens.
    facilities: usize,
    /// The newest set that a relaxation has suggested, until a descent has been made from it.
    suggestion: Option<Vec<Site>>,
    /// The last suggestion that a descent was made from, which is not worth following twice.
    followed: Vec<Site>,
    /// The latest solution of each relaxation's root.
    guides: Vec<(Kind, Guide)>,
    /// The dive that is under way, and the next.
    dives: [Option<Box<dyn Dive + 'a>>; 2],
    /// The work that the heuristic has been allowed, and has not yet done.
    credit: f64,
    /// The work that each kind of move has had so far.
    spent: [f64; MOVES.len()],
    /// The work that each kind of move took when it was last made.
    last: [Option<f64>; MOVES.len()],
    /// The heuristic's work up to the last time that it found a better plan.
    fruitful: f64,
    /// The heuristic's work since it last found a better plan.
    idle: f64,
}

impl<'a> PrimalHeuristic<'a> {
    pub fn new(run: &Run<'_>, context: Context<'a>, memetic: Option<Memetic<'a>>) -> Self {
        Self {
            context,
            breeds: memetic.is_some(),
            memetic: memetic.unwrap_or_else(|| Memetic::new(context.reach, run.seed)),
            facilities: run.facilities(),
            suggestion: None,
            followed: Vec::new(),
            guides: Vec::new(),
            dives: [None, None],
            credit: 0.0,
            spent: [0.0; MOVES.len()],
            last: [None; MOVES.len()],
            fruitful: 0.0,
            idle: 0.0,
        }
    }

    /// Takes over the proof's newest hints, and adds credit for the work that the proof has done. If the proof is
    /// waiting for a descent from its suggestion, that descent is made at once.
    pub fn take_up(&mut self, run: &Run<'_>, hints: PrimalHints<'a>) {
        let PrimalHints { suggestion, is_awaited, guide, live, dive, work } = hints;
        let tuning = &self.context.tuning.primal;
        let halving = self.fruitful + tuning.halving_descents * self.descent();
        let is_promising = self.anneals() && relative_gap(run.incumbent(), run.lower_bound()) > WIDE_GAP;
        let idle = if is_promising { 0.0 } else { self.idle };
        self.credit += tuning.share * work as f64 / (1.0 + idle / halving.max(1.0));
        self.suggestion = suggestion.or(self.suggestion.take()).filter(|sites| *sites != self.followed);
        self.dives[1] = dive.or(self.dives[1].take());
        if let Some(guide) = guide {
            self.guides.retain(|older| older.0 != guide.0);
            self.guides.push(guide);
        }
        live.into_iter().for_each(|live| self.memetic.offer_only(live));
        if is_awaited && self.suggestion.is_some() {
            self.make(Move::Follow, self.context.stop);
            self.hand_in(run);
        }
    }

    /// Estimates the work of the first move of the next turn. Returns none if there is not enough credit for a turn.
    pub fn turn_due(&self) -> Option<u64> {
        self.next_move().map(|next| self.cost(next) as u64)
    }

    /// Makes moves for as long as the credit lasts.
    pub fn take_turn(&mut self, stop: &Stop) {
        while let Some(next) = self.next_move().filter(|_| !stop.is_due()) {
            self.make(next, stop);
        }
    }

    /// Offers the run what its turn has found.
    pub fn hand_in(&mut self, run: &Run<'_>) {
        let incumbent = run.incumbent();
        self.memetic.offer_best(run);
        if self.breeds {
            self.memetic.record(run);
        }
        if run.incumbent() < incumbent {
            self.fruitful += std::mem::take(&mut self.idle);
        }
        self.facilities = run.facilities();
    }

    /// Chooses the possible move that is furthest behind in its share of the work. Returns none if the credit does not
    /// cover that move.
    fn next_move(&self) -> Option<Move> {
        let is_possible = |next: &Move| match next {
            Move::Follow => self.suggestion.is_some(),
            Move::Dive => self.dives.iter().any(Option::is_some),
            Move::Round => {
                self.breeds
                    && !self.guides.is_empty()
                    && self.facilities >= self.context.tuning.primal.facilities_for_rounding
            }
            Move::Anneal => self.anneals(),
            Move::Breed => self.breeds && !self.memetic.has_converged(),
        };
        let total = |next: Move| self.spent[next as usize] + self.cost(next);
        let next = MOVES.into_iter().filter(is_possible).min_by(|&a, &b| total(a).total_cmp(&total(b)));
        next.filter(|&next| self.cost(next) <= self.credit)
    }

    fn anneals(&self) -> bool {
        self.breeds && self.context.tuning.primal.anneals && self.memetic.can_anneal()
    }

    /// Estimates the work of a move, from the last one of its kind if there has been one.
    fn cost(&self, next: Move) -> f64 {
        let descents = match next {
            Move::Follow => 1.0,
            Move::Dive => self.context.tuning.primal.descents_per_dive,
            Move::Round => self.memetic.roundings() as f64,
            Move::Breed => self.memetic.brood() as f64,
            Move::Anneal => self.memetic.sweeps() as f64 / SWEEPS_PER_DESCENT,
        };
        self.last[next as usize].unwrap_or(descents * self.descent())
    }

    /// Estimates the work of one descent of the local search.
    fn descent(&self) -> f64 {
        // A descent comes to each vertex once for every closed site that could win it, and a few more times for the
        // moves that are made.
        let visits = self.memetic.on_offer() / self.facilities + (self.facilities / 4).min(8);
        self.context.tuning.primal.descent_work * (self.context.model.size() * visits.max(1)) as f64
    }

    fn make(&mut self, next: Move, stop: &Stop) {
        let (model, visits) = (self.context.model, self.memetic.visits);
        let mut work = 0.0;
        match next {
            Move::Follow => {
                self.followed = self.suggestion.take().unwrap_or_default();
                self.memetic.adopt(vec![self.followed.clone()], stop);
            }
            Move::Dive => work = self.dive(stop) as f64,
            Move::Round => self.memetic.round(&self.guides.iter().map(|guide| &guide.1).collect::<Vec<_>>(), stop),
            Move::Breed => self.memetic.generation(stop),
            Move::Anneal => self.memetic.anneal(stop),
        }
        let visit_work = VISIT_WORK * model.size() as f64 / model.travel.vertices() as f64;
        work = (work + visit_work * (self.memetic.visits - visits) as f64).max(1.0);
        self.spent[next as usize] += work;
        (self.last[next as usize], self.credit, self.idle) = (Some(work), self.credit - work, self.idle + work);
    }

    /// Advances a dive, and starts a descent from its set if it ends. Returns the work of the dive, without the
    /// descent.
    fn dive(&mut self, stop: &Stop) -> u64 {
        let length = self.context.tuning.primal.descents_per_dive * self.descent();
        let Some(mut dive) = self.dives.iter_mut().find_map(Option::take) else { return 0 };
        let (work, end) = dive.advance(length as u64, stop);
        match end {
            Some(sites) => self.memetic.adopt(vec![sites], stop),
            None => self.dives[0] = Some(dive),
        }
        work
    }
}
