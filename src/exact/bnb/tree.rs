//! The search below the root. Nodes are explored in batches, so that threads cannot change its course.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::frontier::Frontier;
use super::markets::Markets;
use super::node::{self, Explored, Node};
use super::proof::Proof;
use super::relaxation::Relaxation;
use crate::plan::Evaluation;

const NODES_PER_THREAD: usize = 4;

pub(super) struct Tree<'a> {
    relaxation: &'a Relaxation<'a>,
    frontier: Frontier,
    /// Working memory that no thread is using.
    spare: Mutex<Vec<Markets>>,
}

impl<'a> Tree<'a> {
    pub fn new(relaxation: &'a Relaxation<'a>, nodes: Vec<Node>) -> Self {
        let node_bytes = 4 * relaxation.clients.len() + relaxation.problem.sites.len() + 200;
        Self::with_frontier(relaxation, nodes, Frontier::new(node_bytes))
    }

    pub fn with_frontier(relaxation: &'a Relaxation<'a>, nodes: Vec<Node>, mut frontier: Frontier) -> Self {
        nodes.into_iter().for_each(|node| frontier.push(node));
        Self { relaxation, frontier, spare: Mutex::default() }
    }

    /// On the nodes that are waiting.
    pub fn least_bound(&self) -> f64 {
        self.frontier.least_bound()
    }

    /// Searches until nothing is left, the run must stop, or it has done `most_work`.
    pub fn search(&mut self, proof: &mut Proof<'_>, most_work: u64) {
        let mut work = 0;
        while self.frontier.len() > 0 && work < most_work && !proof.run.stop.is_due() && !proof.run.is_settled() {
            work += self.batch(proof);
            proof.publish(self.least_bound());
        }
    }

    fn batch(&mut self, proof: &mut Proof<'_>) -> u64 {
        let (run, limits) = (proof.run, proof.limits());
        let size = NODES_PER_THREAD * rayon::current_num_threads();
        let nodes: Vec<Node> = std::iter::from_fn(|| self.frontier.pop()).take(size).collect();
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let explore = |node: &Node| {
            let mut markets = spare().pop().unwrap_or_default();
            let explored = node::explore(self.relaxation, node, limits, &mut markets, &run.stop);
            spare().push(markets);
            let plan = explored.sites.as_ref().map(|sites| Evaluation::allocated(run.problem, sites));
            (explored, plan)
        };
        let results: Vec<_> = nodes.par_iter().with_max_len(1).map(explore).collect();
        let (mut total_work, mut suggestion) = (0, None);
        // In reverse, so that a depth-first search goes on from the first node.
        for (Explored { children, least_dropped, sites, steps, work }, plan) in results.into_iter().rev() {
            match plan.zip(sites.as_ref()) {
                Some((Ok(plan), _)) => _ = run.offer_plan(plan),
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
