//! The nodes that are waiting to be explored. The one with the lowest bound is taken first, while memory allows.
//!
//! When the nodes take too much memory, the one with the highest bound is taken instead. Its children have higher
//! bounds still, so its subtree is searched depth first. That subtree is the nearest to being dropped, so this frees
//! memory for little work, and a proof would have had to do that work anyway.

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::node::Node;

pub(super) struct Frontier<M> {
    nodes: BTreeSet<Waiting<M>>,
    /// The memory that the waiting nodes take.
    bytes: usize,
    /// For the address of each set of multipliers, how many waiting nodes share it. It is counted until the last has gone.
    holders: HashMap<usize, usize>,
    /// Above this much memory, the search goes depth first.
    most_bytes: usize,
    /// The memory that a node takes apart from its multipliers.
    overhead: usize,
    arrivals: u64,
}

/// A node and when it arrived. Of two with the same bound, the older is first.
struct Waiting<M>(Node<M>, u64);

impl<M> Frontier<M> {
    pub fn new(most_bytes: usize, overhead: usize) -> Self {
        Self { nodes: BTreeSet::new(), bytes: 0, holders: HashMap::new(), most_bytes, overhead, arrivals: 0 }
    }

    pub fn push(&mut self, node: Node<M>) {
        self.arrivals += 1;
        let holders = self.holders.entry(Arc::as_ptr(&node.multipliers).addr()).or_default();
        *holders += 1;
        self.bytes += self.overhead + if *holders == 1 { node.bytes } else { 0 };
        self.nodes.insert(Waiting(node, self.arrivals));
    }

    pub fn pop(&mut self) -> Option<Node<M>> {
        let Waiting(node, _) = if self.is_depth_first() { self.nodes.pop_last() } else { self.nodes.pop_first() }?;
        let address = Arc::as_ptr(&node.multipliers).addr();
        let others = self.holders.remove(&address).map_or(0, |holders| holders - 1);
        self.holders.extend((others > 0).then_some((address, others)));
        self.bytes -= self.overhead + if others == 0 { node.bytes } else { 0 };
        Some(node)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn is_depth_first(&self) -> bool {
        self.bytes > self.most_bytes
    }

    /// The lowest bound of any waiting node, or infinity if there are none.
    pub fn least_bound(&self) -> f64 {
        self.nodes.first().map_or(f64::INFINITY, |waiting| waiting.0.bound)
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
    fn shared_multipliers_are_counted_whole_until_their_last_node_has_gone() {
        let (fixings, multipliers) = (Fixings::new(&crate::testing::example()), Arc::new(0u8));
        let mut frontier = Frontier::new(1015, 10);
        for bound in [1.0, 2.0] {
            frontier.push(Node { fixings: fixings.clone(), bound, multipliers: multipliers.clone(), bytes: 1000 });
        }
        assert_eq!((frontier.bytes, frontier.pop().unwrap().bound), (1020, 2.0));
        assert_eq!((frontier.bytes, frontier.pop().unwrap().bound), (1010, 1.0));
        assert_eq!(frontier.bytes, 0);
    }
}
