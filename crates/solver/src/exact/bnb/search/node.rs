//! Bounding one node, fixing sites by reduced cost, and branching on what survives.

use std::sync::Arc;

use crate::exact::bnb::probe::Path;
use crate::exact::bnb::relax::{Context, Convergence, Limits, Relaxation, Report};
use crate::exact::fixings::{Fixings, Opening};
use crate::heuristic::memetic::Guide;
use crate::model::Site;

/// A node below the root is branched on after at most this many rounds.
const MOST_NODE_ROUNDS: usize = 8;
/// A node is branched on once this many more rounds like its last one would not reach the cutoff.
const ROUNDS_AHEAD: f64 = 4.0;

/// A waiting node: the plans that agree with some fixings.
pub(crate) struct Node<M> {
    pub fixings: Fixings,
    pub bound: f64,
    /// The multipliers that the node's ascent starts from. They are its parent's, and its sibling shares them.
    pub multipliers: Arc<M>,
    /// About the memory that the multipliers take.
    pub bytes: usize,
}

/// The outcome of exploring a node. Every plan of the node is accounted for in one of three ways: it is in one of the
/// `children`; or it costs at least `least_dropped`; or there are no children, and it is the plan of `sites`.
pub(super) struct Explored<M> {
    pub children: Vec<Node<M>>,
    pub least_dropped: f64,
    /// The facility set that the relaxation suggests, or the only one left.
    pub sites: Option<Vec<Site>>,
    pub steps: u64,
    pub work: u64,
}

/// A node that is being bounded, round by round.
pub(super) struct Active<A> {
    pub ascent: A,
    pub fixings: Fixings,
    /// A lower bound on the plans that agree with `fixings`.
    pub bound: f64,
    /// A lower bound on the plans that fixing by reduced cost has taken out of the node. The cutoff is a little below
    /// the best plan, so those plans may include the optimum, and the proof must count this bound too.
    pub least_dropped: f64,
}

impl<A> Active<A> {
    pub fn new(ascent: A, fixings: Fixings, bound: f64) -> Self {
        Self { ascent, fixings, bound, least_dropped: f64::INFINITY }
    }

    /// Whether there is still a choice of plans that could be worth finding.
    pub fn is_open(&self, limits: Limits) -> bool {
        self.bound < limits.cutoff && self.fixings.leaves_a_choice()
    }

    /// Takes a round of ascent, and fixes what the bound then allows. Returns the round's own bound.
    /// The node must be open.
    pub fn round<'a, R>(&mut self, relaxation: &R, context: Context<'_>, limits: Limits) -> f64
    where
        R: Relaxation<'a, Ascent = A>,
    {
        let bound = relaxation.ascend(&mut self.ascent, &self.fixings, limits);
        self.bound = rounded_up(context, &self.fixings, self.bound.max(bound));
        context.probe.bounded(R::KIND, &self.fixings, self.bound);
        if self.bound < limits.cutoff {
            let selection = &R::report(&self.ascent).selection;
            context.probe.selected(R::KIND, &self.fixings, &|site| selection.sides(site));
            self.least_dropped = self.least_dropped.min(selection.fix(&mut self.fixings, limits.cutoff));
            if self.fixings.propagate() {
                context.probe.took(Path::Propagated);
            }
        }
        bound
    }

    /// Whether more rounds are of no use, given whether the last ones have been slow.
    pub fn has_ended<'a, R: Relaxation<'a, Ascent = A>>(&self, is_slow: bool) -> bool {
        match R::report(&self.ascent).convergence {
            Convergence::Gradual => is_slow,
            Convergence::Pending => false,
            Convergence::Reached => true,
        }
    }

    /// The facility set that the relaxation suggests, if any.
    pub fn suggestion<'a, R: Relaxation<'a, Ascent = A>>(&self) -> Option<Vec<Site>> {
        R::suggestion(&self.ascent).map(|openness| self.fixings.rounded(|site| openness[site]))
    }

    /// How far each site is open, by the fixings or else in the relaxation.
    pub fn guide<'a, R: Relaxation<'a, Ascent = A>>(&self) -> Guide {
        let openness = |(i, &openness): (usize, &f64)| match self.fixings.of(Site::new(i)) {
            Opening::Free => openness,
            decided => f64::from(decided == Opening::Open),
        };
        Guide(R::report(&self.ascent).openness.iter().enumerate().map(openness).collect())
    }

    /// Turns what is left of the node into a waiting node, without branching. The caller must record `least_dropped`.
    pub fn into_waiting<'a, R: Relaxation<'a, Ascent = A>>(self, relaxation: &R) -> Node<R::Multipliers> {
        let multipliers = Arc::new(relaxation.multipliers(self.ascent));
        Node { fixings: self.fixings, bound: self.bound, bytes: relaxation.bytes(&multipliers), multipliers }
    }

    /// Branches: one child closes the chosen site, and the other opens it. A node that is settled gets no children.
    ///
    /// Where the plans with one number of sites have a coarse step, the children first divide that number between them.
    pub fn branch<'a, R>(self, relaxation: &R, context: Context<'_>, limits: Limits) -> Explored<R::Multipliers>
    where
        R: Relaxation<'a, Ascent = A>,
    {
        let Report { selection, openness, steps, work, .. } = R::report(&self.ascent);
        let mut explored = Explored {
            children: Vec::new(),
            least_dropped: self.least_dropped,
            sites: None,
            steps: *steps,
            work: *work,
        };
        if self.bound >= limits.cutoff {
            explored.least_dropped = explored.least_dropped.min(self.bound);
        } else if !self.fixings.is_contradictory() {
            explored.sites = self.fixings.only_set().or_else(|| self.suggestion::<R>());
        }
        let score = |site: Site| R::branching_score(&self.ascent, site);
        let choice = self.fixings.sites(Opening::Free).max_by(|&a, &b| score(a).total_cmp(&score(b)));
        if let Some(site) = choice.filter(|_| self.is_open(limits)) {
            let by_count = R::FOLLOWS_THE_COUNT && context.model.objective.has_a_step_beside_sites();
            let sides = match by_count.then(|| divided_by_count(&self.fixings, openness)).flatten() {
                Some(sides) => {
                    context.probe.took(Path::BranchedOnCount);
                    sides.map(|fixings| (fixings, self.bound))
                }
                None => selection.sides(site).map(|(opening, bound)| (self.fixings.with(site, opening), bound)),
            };
            let parent = self.into_waiting(relaxation);
            let child = |(mut fixings, bound): (Fixings, f64)| {
                fixings.propagate();
                let bound = rounded_up(context, &fixings, bound.max(parent.bound));
                Node { fixings, bound, multipliers: parent.multipliers.clone(), bytes: parent.bytes }
            };
            explored.children = sides.map(child).into();
        }
        explored
    }
}

/// A bound on the plans that agree with `fixings`, raised to a value that they can have if all have as many sites.
fn rounded_up(Context { model, .. }: Context<'_>, fixings: &Fixings, bound: f64) -> f64 {
    let count = model.objective.has_a_step_beside_sites().then(|| fixings.count());
    let only = count.filter(|count| count.start() == count.end());
    only.map_or(bound, |count| model.objective.rounded_up_with(*count.start(), bound))
}

/// The sets with no more sites than the relaxation opens, and those with more. Returns none if all have as many.
fn divided_by_count(fixings: &Fixings, openness: &[f64]) -> Option<[Fixings; 2]> {
    let (fewest, most) = Some(fixings.count().into_inner()).filter(|(fewest, most)| fewest < most)?;
    let opened = fixings.sites(Opening::Free).map(|site| openness[site]).sum::<f64>() as usize;
    let last = (fixings.sites(Opening::Open).count() + opened).clamp(fewest, most - 1);
    Some([fewest..=last, last + 1..=most].map(|count| {
        let mut side = fixings.clone();
        side.limit_count(count);
        side
    }))
}

/// Raises the bound of a waiting node, round by round, for as long as it looks like reaching the cutoff soon.
pub(super) fn bounded<'a, R: Relaxation<'a>>(
    relaxation: &R,
    node: &Node<R::Multipliers>,
    context: Context<'_>,
    limits: Limits,
) -> Active<R::Ascent> {
    context.probe.bounded(R::KIND, &node.fixings, node.bound);
    let ascent = relaxation.resume(&node.multipliers, &node.fixings, limits.gap_above(node.bound));
    let mut active = Active::new(ascent, node.fixings.clone(), node.bound);
    let mut before = f64::NEG_INFINITY;
    for _ in 0..MOST_NODE_ROUNDS {
        if !active.is_open(limits) {
            break;
        }
        let bound = active.round(relaxation, context, limits);
        let is_slow = (bound - before) * ROUNDS_AHEAD < limits.cutoff - bound;
        if active.has_ended::<R>(is_slow) || context.stop.is_due() {
            break;
        }
        before = bound;
    }
    active
}
