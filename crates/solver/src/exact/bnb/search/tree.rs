//! The search below the root. Nodes are explored in batches, so that the threads' timing cannot change its course.

use rayon::prelude::*;

use super::frontier::Frontier;
use super::node::{self, Explored, Node};
use super::proof::Proof;
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::relax::{Context, Relaxation};
use crate::model::{Evaluation, Site};
use crate::run::lanes;

/// No batch has more nodes than this for each thread.
const MOST_NODES_PER_THREAD: usize = 16;

pub(super) struct Tree<M> {
    frontier: Frontier<M>,
}

impl<M: Send + Sync> Tree<M> {
    /// A tree with no nodes yet.
    pub fn new(context: Context<'_>) -> Self {
        let tuning = &context.tuning.search;
        Self { frontier: Frontier::new(tuning.frontier_bytes, context.model.sites.len()) }
    }

    pub fn plant(&mut self, root: Node<M>) {
        self.frontier.plant(root);
    }

    pub fn is_empty(&self) -> bool {
        self.frontier.is_empty()
    }

    /// The lowest bound of any node that is waiting.
    pub fn least_bound(&self) -> f64 {
        self.frontier.least_bound()
    }

    /// Explores a few nodes on each thread, all against the same cutoff. Returns the work done.
    pub fn explore_batch<'a, R>(&mut self, relaxation: &R, proof: &mut Proof<'a>) -> u64
    where
        R: Relaxation<'a, Multipliers = M>,
    {
        let (context, limits) = (proof.context, proof.limits());
        if self.frontier.is_depth_first() {
            context.probe.took(Path::DepthFirst);
        }
        if self.frontier.has_forgotten() {
            context.probe.took(Path::Forgot);
        }
        let tuning = &context.tuning.search;
        let each =
            (self.frontier.len() / tuning.waiting_per_node).clamp(tuning.nodes_per_thread, MOST_NODES_PER_THREAD);
        let size = each * lanes();
        let nodes: Vec<_> = std::iter::from_fn(|| self.frontier.pop()).take(size).collect();
        let original = proof.run.model;
        let explore = |(place, node): (usize, _)| {
            let active = node::bounded(relaxation, node, context, limits);
            let dive = (place == 0).then(|| relaxation.dive(&active.ascent, &active.fixings)).flatten();
            let explored = active.branch(relaxation, context, limits);
            // A leaf's set must be priced on the original model. A mere suggestion is first priced on the presolved
            // model, which is quicker, and goes no further unless it beats the best plan.
            let is_worth_pricing = |sites: &&Vec<Site>| {
                let is_better = |plan: Evaluation| plan.objective < limits.incumbent;
                explored.children.is_empty()
                    || limits.incumbent.is_infinite()
                    || Evaluation::allocated(context.model, sites).is_ok_and(is_better)
            };
            let plan =
                explored.sites.as_ref().filter(is_worth_pricing).map(|sites| Evaluation::allocated(original, sites));
            (explored, plan, dive)
        };
        let results: Vec<_> = nodes.par_iter().enumerate().with_max_len(1).map(explore).collect();
        let (mut total_work, mut suggestion) = (0, None);
        for (Explored { children, least_dropped, sites, steps, work }, plan, dive) in results {
            proof.hints.dive = dive.or(proof.hints.dive.take());
            let incumbent = proof.run.incumbent();
            match plan.zip(sites.as_ref()) {
                Some((Ok(plan), _)) => {
                    // A leaf is one facility set, so its exact price is its bound.
                    if let Some(objective) = proof.run.offer_plan(plan).filter(|_| children.is_empty()) {
                        proof.drop_part(objective);
                    }
                }
                Some((Err(shortage), sites)) => proof.run.note_miss(shortage, sites),
                None => {}
            }
            children.into_iter().for_each(|child| self.frontier.push(child));
            proof.drop_part(least_dropped);
            proof.statistics.nodes += 1;
            proof.statistics.steps += steps;
            total_work += work;
            suggestion = if proof.run.incumbent() < incumbent { sites } else { suggestion.or(sites) };
        }
        proof.hints.suggestion = suggestion.or(proof.hints.suggestion.take());
        total_work
    }
}
