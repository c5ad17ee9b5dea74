//! The nodes that are waiting: lowest bound first while memory allows, and depth first beyond that.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::node::Node;

/// About the most memory that waiting nodes hold.
const MAX_BYTES: usize = 400 << 20;

pub(super) struct Frontier {
    heap: BinaryHeap<Waiting>,
    /// Takes the children of nodes that are explored while the heap is full, and is emptied first.
    stack: Vec<Node>,
    capacity: usize,
    arrivals: u64,
}

/// A node and when it arrived.
struct Waiting(Node, u64);

impl Frontier {
    pub fn new(node_bytes: usize) -> Self {
        Self::with_capacity(MAX_BYTES / node_bytes)
    }

    pub fn with_capacity(capacity: usize) -> Self {
        Self { heap: BinaryHeap::new(), stack: Vec::new(), capacity, arrivals: 0 }
    }

    pub fn push(&mut self, node: Node) {
        self.arrivals += 1;
        if self.heap.len() < self.capacity && self.stack.is_empty() {
            self.heap.push(Waiting(node, self.arrivals))
        } else {
            self.stack.push(node)
        }
    }

    pub fn pop(&mut self) -> Option<Node> {
        self.stack.pop().or_else(|| self.heap.pop().map(|waiting| waiting.0))
    }

    pub fn len(&self) -> usize {
        self.heap.len() + self.stack.len()
    }

    /// Infinite if there are no nodes.
    pub fn least_bound(&self) -> f64 {
        self.stack
            .iter()
            .chain(self.heap.peek().map(|waiting| &waiting.0))
            .map(|node| node.bound)
            .fold(f64::INFINITY, f64::min)
    }
}

impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.bound.total_cmp(&self.0.bound).then(self.1.cmp(&other.1))
    }
}

impl PartialOrd for Waiting {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Waiting {}
