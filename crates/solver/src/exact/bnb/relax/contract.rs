//! What a relaxation promises to the search, and what it is given.

use super::prices::Prices;
use super::selection::Selection;
use crate::exact::bnb::probe::Probe;
use crate::exact::bnb::step::{Kind, Shortcoming};
use crate::exact::bnb::tuning::Tuning;
use crate::exact::fixings::Fixings;
use crate::model::assumptions::Declaration;
use crate::model::{Evaluation, Model, Reach, Site};
use crate::run::Stop;

/// A Lagrangian relaxation, with a way to improve its multipliers.
///
/// # What must hold
///
/// A proof is true if and only if these do, on every model that the relaxation
/// [`supports`](Self::supports), and at any multipliers, however poor:
///
/// 1. [`ascend`](Self::ascend) returns no more than the objective of any feasible plan that agrees
///    with the fixings. It returns infinity only if there is no such plan, and may always return
///    minus infinity.
/// 2. After it, the [`Report::selection`] bounds those plans likewise, on either side of each free
///    site. So each `v_j` must be a lower bound on its subproblem, also for the sites that are not chosen.
/// 3. Both allow for the [rounding](super::rounding) of their own sums.
///
/// Between the rounds of one ascent the fixings may tighten, and never loosen. Everything else, from
/// the multipliers' steps to the branching scores, affects only the speed. For a run to be repeatable
/// it must not depend on the clock or on the threads' timing, except to stop.
pub(crate) trait Relaxation<'a>: Sync + Sized {
    const KIND: Kind;

    /// The models for which its bound is valid.
    const DECLARATION: Declaration;

    /// Whether its multipliers adapt when a node narrows the number of sites. Its bound is valid either way.
    const FOLLOWS_THE_COUNT: bool = true;

    /// The multipliers, in the form in which a waiting node keeps them for its own ascent.
    type Multipliers: Send + Sync;

    /// The state of the dual ascent at one node.
    type Ascent;

    /// Whether it is worth building for a model that its declaration applies to. This is a matter of size, and never
    /// of validity.
    fn is_practical(_: &Model) -> bool {
        true
    }

    /// Whether its bound is valid for the model, and practical. No relaxation replaces this.
    fn supports(model: &Model) -> bool {
        Self::DECLARATION.applies_to(model) && Self::is_practical(model)
    }

    /// Builds the relaxation for a model that it supports, together with the ascent of its root. Returns none if the
    /// time ran out, or if its data turn out not to fit.
    fn at_root(context: Context<'a>, start: &Start) -> Option<(Self, Self::Ascent)>;

    /// Starts the ascent of a node from its parent's multipliers. `gap` is about how far the node's bound has to rise.
    fn resume(&self, multipliers: &Self::Multipliers, fixings: &Fixings, gap: f64) -> Self::Ascent;

    /// Takes one round of the ascent, which improves the multipliers for a while, and returns a bound. More than one
    /// set of sites must agree with `fixings`.
    fn ascend(&self, ascent: &mut Self::Ascent, fixings: &Fixings, limits: Limits) -> f64;

    fn report(ascent: &Self::Ascent) -> &Report;

    /// What keeps a root from closing its `gap`, if more rounds will not help.
    fn obstacle(&self, ascent: &Self::Ascent, gap: f64, has_stalled: bool) -> Option<Obstacle>;

    /// The search branches on the free site for which this is highest.
    fn branching_score(ascent: &Self::Ascent, site: Site) -> f64;

    /// How far each site is open in a solution that is worth rounding to a plan, if it has one.
    fn suggestion(ascent: &Self::Ascent) -> Option<&[f64]> {
        Some(&Self::report(ascent).openness)
    }

    /// A search for a plan that goes on from where the ascent has got to, if it has one.
    fn dive(&self, _: &Self::Ascent, _: &Fixings) -> Option<Box<dyn Dive + 'a>> {
        None
    }

    /// The ascent's present multipliers, in a form that another relaxation can start from.
    fn prices(&self, _: &Self::Ascent) -> Option<Prices> {
        None
    }

    /// The ascent's present multipliers, for the node's children to resume from.
    fn multipliers(&self, ascent: Self::Ascent) -> Self::Multipliers;

    /// About how much memory these multipliers take.
    fn bytes(&self, multipliers: &Self::Multipliers) -> usize;

    /// The number of pieces that the relaxation has cut the demand into, for the statistics.
    fn clients(&self) -> usize;
}

/// A search for a plan by deciding one site after another, which can be taken a little at a time.
pub(crate) trait Dive: Send {
    /// Goes on for about so much `work`. Returns what it took, and the facility set if it has ended.
    fn advance(&mut self, work: u64, stop: &Stop) -> (u64, Option<Vec<Site>>);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// The relaxation would be stronger if it were built again, [refined](Start::refined).
    TooCoarse(Shortcoming),
    /// Its subproblems are too hard to solve, and the bounds that stand in for them mislead the multipliers.
    Intractable,
}

/// What stays the same throughout a proof.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub model: &'a Model,
    pub reach: &'a Reach<'a>,
    pub stop: &'a Stop,
    pub tuning: &'a Tuning,
    pub probe: &'a dyn Probe,
}

/// Where a root starts.
pub(crate) struct Start {
    /// The sites that are already decided. More than one set of sites must agree with them.
    pub fixings: Fixings,
    /// A bound on the plans that agree with the fixings, which the root inherits.
    pub bound: f64,
    /// The best bound that any relaxation has on the plans that agree with the fixings.
    pub to_beat: f64,
    pub limits: Limits,
    /// The best plan so far. It only sets scales and first multipliers.
    pub guide: Option<Evaluation>,
    pub refinement: Refinement,
    /// The leader's multipliers, to start from.
    pub prices: Option<Prices>,
}

/// What has been done about a relaxation that was [too coarse](Obstacle::TooCoarse).
#[derive(Clone, Copy, Default)]
pub(crate) struct Refinement {
    /// How many times the clients' lists of sites have been doubled in length.
    pub doublings: u32,
    /// Whether streets are cut as finely as fits.
    pub is_fine: bool,
}

impl Start {
    pub fn new(fixings: Fixings, limits: Limits, guide: Option<Evaluation>) -> Self {
        let (bound, to_beat) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        Self { fixings, bound, to_beat, limits, guide, refinement: Refinement::default(), prices: None }
    }

    /// About how many sites a good plan opens.
    pub fn facilities(&self, model: &Model) -> usize {
        self.guide.as_ref().map_or(model.sites.cardinality.typical(), |plan| plan.sites.len())
    }

    /// The start for building the same relaxation again, one step finer.
    pub fn refined(mut self, shortcoming: Shortcoming) -> Self {
        match shortcoming {
            Shortcoming::ShortLists => self.refinement.doublings += 1,
            Shortcoming::RoughStreets => self.refinement.is_fine = true,
        }
        Self { prices: self.prices.map(Prices::by_place), ..self }
    }

    /// The start for a different `kind` of relaxation. That one inherits no bound, so that its own bound can be compared
    /// with the leader's. The radius relaxation takes over the leader's clients, and refines them from where they are.
    pub fn afresh(self, kind: Kind) -> Self {
        let refinement = if kind == Kind::Radius { self.refinement } else { Refinement::default() };
        Self { bound: f64::NEG_INFINITY, refinement, ..self }
    }
}

/// What a bound is measured against.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// The best plan's objective; infinite if there is none.
    pub incumbent: f64,
    /// A part whose bound reaches this is dropped.
    pub cutoff: f64,
    /// The rough size of the objective, which stands in for the best plan while there is none.
    pub scale: f64,
}

impl Limits {
    /// Without a plan, a bound is guessed to be this share of itself, or of the scale, below the optimum.
    const GUESSED_GAP: f64 = 0.1;

    /// How far `bound` has to rise.
    pub fn gap_above(self, bound: f64) -> f64 {
        if self.incumbent.is_finite() {
            self.incumbent - bound
        } else {
            Self::GUESSED_GAP * bound.abs().max(self.scale)
        }
    }

    /// How far `bound` has to rise, as a share of the best plan's objective.
    pub fn relative_gap(self, bound: f64) -> f64 {
        if self.incumbent.is_finite() { self.gap_above(bound) / self.incumbent } else { Self::GUESSED_GAP }
    }
}

/// Whether an ascent can tell that it has come to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Convergence {
    /// The ascent only approaches its best bound, so the search ends it when its progress becomes slow.
    Gradual,
    /// The ascent will come to an exact end, and has not yet.
    Pending,
    /// More rounds would change nothing.
    Reached,
}

/// What an ascent has to show after a round.
pub(crate) struct Report {
    pub selection: Selection,
    /// How far each site is open in the relaxation, on average over recent steps.
    pub openness: Vec<f64>,
    pub convergence: Convergence,
    /// Evaluations of the Lagrangian, or iterations of the simplex method, so far.
    pub steps: u64,
    /// List entries read, or their equivalent: a measure of time that is the same on every run.
    pub work: u64,
}

impl Report {
    /// The report of an ascent that has not taken a step, which proves nothing.
    pub fn new(model: &Model) -> Self {
        let (selection, openness) = (Selection::default(), vec![0.0; model.sites.len()]);
        Self { selection, openness, convergence: Convergence::Gradual, steps: 0, work: 0 }
    }
}
