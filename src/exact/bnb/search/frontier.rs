//! The nodes that are waiting: lowest bound first while memory allows, and depth first beyond that.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::node::Node;

pub(super) struct Frontier<M> {
    heap: BinaryHeap<Waiting<M>>,
    /// Takes the children of nodes that are explored while the heap is full, and is emptied first.
    stack: Vec<Node<M>>,
    /// The bytes that the heap may still take, and those of a node apart from its multipliers.
    room: usize,
    overhead: usize,
    arrivals: u64,
}

/// A node and when it arrived.
struct Waiting<M>(Node<M>, u64);

impl<M> Frontier<M> {
    pub fn new(room: usize, overhead: usize) -> Self {
        Self { heap: BinaryHeap::new(), stack: Vec::new(), room, overhead, arrivals: 0 }
    }

    pub fn push(&mut self, node: Node<M>) {
        self.arrivals += 1;
        match self.room.checked_sub(node.bytes + self.overhead).filter(|_| self.stack.is_empty()) {
            Some(room) => {
                self.room = room;
                self.heap.push(Waiting(node, self.arrivals));
            }
            None => self.stack.push(node),
        }
    }

    pub fn pop(&mut self) -> Option<Node<M>> {
        self.stack.pop().or_else(|| {
            let Waiting(node, _) = self.heap.pop()?;
            self.room += node.bytes + self.overhead;
            Some(node)
        })
    }

    pub fn is_empty(&self) -> bool {
        self.heap.is_empty() && self.stack.is_empty()
    }

    pub fn is_depth_first(&self) -> bool {
        !self.stack.is_empty()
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

impl<M> Ord for Waiting<M> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.bound.total_cmp(&self.0.bound).then(self.1.cmp(&other.1))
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
