//! The search below the root. Nodes are explored in batches, so that threads cannot change its course.

use rayon::prelude::*;

use super::frontier::Frontier;
use super::node::{self, Bounding, Explored, Node};
use super::proof::Proof;
use crate::plan::Evaluation;

const NODES_PER_THREAD: usize = 4;

/// About the most memory that a tree's waiting nodes hold.
pub(super) const MAX_BYTES: usize = 300 << 20;

pub(super) struct Tree<'a, B: Bounding> {
    bounding: &'a B,
    frontier: Frontier<B::Prices>,
}

impl<'a, B: Bounding> Tree<'a, B> {
    pub fn new(bounding: &'a B, root: Node<B::Prices>, bytes: usize) -> Self {
        let mut frontier = Frontier::with_capacity(bytes / bounding.node_bytes());
        frontier.push(root);
        Self { bounding, frontier }
    }

    /// On the nodes that are waiting.
    pub fn least_bound(&self) -> f64 {
        self.frontier.least_bound()
    }

    /// Searches until it has done `most_work`. Returns whether the search is over, by proof or by a stop.
    pub fn search(&mut self, proof: &mut Proof<'_>, most_work: u64) -> bool {
        let mut work = 0;
        loop {
            proof.publish(self.least_bound());
            let is_over = self.frontier.is_empty() || proof.run.stop.is_due() || proof.run.is_settled();
            if is_over || work >= most_work {
                return is_over;
            }
            work += self.batch(proof);
        }
    }

    fn batch(&mut self, proof: &mut Proof<'_>) -> u64 {
        let (run, limits) = (proof.run, proof.limits());
        let size = NODES_PER_THREAD * rayon::current_num_threads();
        let nodes: Vec<_> = std::iter::from_fn(|| self.frontier.pop()).take(size).collect();
        let explore = |node| {
            let explored = node::explore(self.bounding, node, limits, &run.stop);
            let plan = explored.sites.as_ref().map(|sites| Evaluation::allocated(run.problem, sites));
            (explored, plan)
        };
        let results: Vec<_> = nodes.par_iter().with_max_len(1).map(explore).collect();
        let (mut total_work, mut suggestion) = (0, None);
        // In reverse, so that a depth-first search goes on from the first node.
        for (Explored { children, least_dropped, sites, steps, work }, plan) in results.into_iter().rev() {
            match plan.zip(sites.as_ref()) {
                Some((Ok(plan), _)) => {
                    if let Some(objective) = run.offer_plan(plan).filter(|_| children.is_empty()) {
                        proof.drop_part(objective);
                    }
                }
                Some((Err(shortage), sites)) => run.note_miss(shortage, sites),
                None => {}
            }
            children.into_iter().for_each(|child| self.frontier.push(child));
            proof.drop_part(least_dropped);
            proof.statistics.nodes += 1;
            proof.statistics.steps += steps;
            total_work += work;
            suggestion = sites.or(suggestion);
        }
        proof.scout.keep_pace(total_work, suggestion);
        total_work
    }
}
