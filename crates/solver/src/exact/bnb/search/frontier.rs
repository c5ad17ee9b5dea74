//! The nodes that are waiting to be explored. The one with the lowest bound is taken first, while memory allows.
//!
//! Nearly all of a node's memory is in its multipliers. When the nodes take too much, those with the highest bounds
//! *forget* theirs, and will start from the root's. They are the last to be explored, and a solve that ends at its time
//! limit never comes to them.
//!
//! When even that is not enough, the node with the highest bound is taken first. Its children have higher bounds still,
//! so its subtree is searched depth first. That subtree is the nearest to being dropped, so this frees memory for little
//! work, and a proof would have had to do that work anyway.

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::node::Node;

/// A waiting node takes about this much memory, apart from its fixings and its multipliers.
const NODE_OVERHEAD_BYTES: usize = 300;

pub(crate) struct Frontier<M> {
    /// The nodes that have their own multipliers, and those that have forgotten them.
    nodes: BTreeSet<Waiting<M>>,
    forgetful: BTreeSet<Waiting<M>>,
    /// The root's multipliers, if the other nodes can start from them.
    root: Option<Arc<M>>,
    /// The memory that the multipliers of `nodes` take.
    bytes: usize,
    /// For the address of each set of multipliers, how many waiting nodes share it. It is counted until the last has gone.
    holders: HashMap<usize, usize>,
    most_bytes: usize,
    /// The memory that a node takes apart from its multipliers.
    overhead: usize,
    arrivals: u64,
}

/// A node and when it arrived. Of two with the same bound, the older is first.
struct Waiting<M>(Node<M>, u64);

impl<M> Frontier<M> {
    /// The nodes have fixings for so many `sites`.
    pub fn new(most_bytes: usize, sites: usize) -> Self {
        let overhead = sites + NODE_OVERHEAD_BYTES;
        let (nodes, forgetful, holders) = Default::default();
        Self { nodes, forgetful, root: None, bytes: 0, holders, most_bytes, overhead, arrivals: 0 }
    }

    /// Pushes a root whose multipliers any later node can start from. Without one, no node forgets its own.
    pub fn plant(&mut self, root: Node<M>) {
        self.root = Some(root.multipliers.clone());
        self.push(root);
    }

    pub fn push(&mut self, node: Node<M>) {
        self.arrivals += 1;
        let holders = self.holders.entry(Arc::as_ptr(&node.multipliers).addr()).or_default();
        *holders += 1;
        self.bytes += if *holders == 1 { node.bytes } else { 0 };
        self.nodes.insert(Waiting(node, self.arrivals));
        while let Some(root) = self.root.clone().filter(|_| self.is_full() && !self.is_depth_first()) {
            let Some(Waiting(node, arrival)) = self.nodes.pop_last() else { break };
            self.release(&node);
            self.forgetful.insert(Waiting(Node { multipliers: root, ..node }, arrival));
        }
    }

    pub fn pop(&mut self) -> Option<Node<M>> {
        self.pop_numbered().map(|(_, node)| node)
    }

    /// The next node, with the number of the nodes that were pushed before it.
    pub fn pop_numbered(&mut self) -> Option<(u64, Node<M>)> {
        let is_depth_first = self.is_depth_first();
        let take = if is_depth_first { BTreeSet::pop_last } else { BTreeSet::pop_first };
        let is_forgetful = match is_depth_first {
            true => self.forgetful.last() > self.nodes.last(),
            false => self.forgetful.first().is_some_and(|next| self.nodes.first().is_none_or(|own| next < own)),
        };
        if is_forgetful {
            return take(&mut self.forgetful).map(|Waiting(node, arrival)| (arrival - 1, node));
        }
        let Waiting(node, arrival) = take(&mut self.nodes)?;
        self.release(&node);
        Some((arrival - 1, node))
    }

    fn release(&mut self, node: &Node<M>) {
        let address = Arc::as_ptr(&node.multipliers).addr();
        let others = self.holders.remove(&address).map_or(0, |holders| holders - 1);
        self.holders.extend((others > 0).then_some((address, others)));
        self.bytes -= if others == 0 { node.bytes } else { 0 };
    }

    pub fn len(&self) -> usize {
        self.nodes.len() + self.forgetful.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn has_forgotten(&self) -> bool {
        !self.forgetful.is_empty()
    }

    fn is_full(&self) -> bool {
        self.bytes + self.len() * self.overhead > self.most_bytes
    }

    /// Whether the nodes would fill half the memory even without their multipliers, or fill it and cannot forget those.
    pub fn is_depth_first(&self) -> bool {
        2 * self.len() * self.overhead > self.most_bytes || self.root.is_none() && self.is_full()
    }

    /// The lowest bound of any waiting node, or infinity if there are none.
    pub fn least_bound(&self) -> f64 {
        self.nodes
            .first()
            .into_iter()
            .chain(self.forgetful.first())
            .fold(f64::INFINITY, |least, it| least.min(it.0.bound))
    }
}

impl<M> Ord for Waiting<M> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.bound.total_cmp(&other.0.bound).then(self.1.cmp(&other.1))
    }
}

impl<M> PartialOrd for Waiting<M> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<M> PartialEq for Waiting<M> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<M> Eq for Waiting<M> {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::fixings::Fixings;

    #[test]
    fn the_highest_nodes_forget_their_multipliers_and_keep_their_turn() {
        let (fixings, mut frontier) = (Fixings::new(&crate::testing::example()), Frontier::new(22_000, 10));
        let [root, shared, own] = ["root", "shared", "own"].map(Arc::new);
        let node = |bound, multipliers| Node { fixings: fixings.clone(), bound, multipliers, bytes: 10_000 };
        frontier.plant(node(0.0, root));
        [node(1.0, shared.clone()), node(4.0, shared), node(3.0, own)].into_iter().for_each(|node| frontier.push(node));
        assert_eq!(frontier.bytes, 20_000);
        let order: Vec<_> = std::iter::from_fn(|| frontier.pop()).map(|node| (node.bound, *node.multipliers)).collect();
        assert_eq!(order, [(0.0, "root"), (1.0, "shared"), (3.0, "root"), (4.0, "root")]);
        assert_eq!(frontier.bytes, 0);
    }
}
