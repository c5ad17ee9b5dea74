//! The nearest few sites of every vertex, and of every point on a street.

use std::collections::BinaryHeap;

use rand::seq::SliceRandom;
use rayon::prelude::*;

use crate::problem::reach::{Reach, Search};
use crate::problem::{Near, Problem, Site, Street};
use crate::random::seeded;
use crate::run::Stop;

pub(super) struct Shortlists {
    pub depth: usize,
    /// For each vertex, best first.
    pub lists: Vec<Vec<Near>>,
}

impl Shortlists {
    pub fn new(problem: &Problem, reach: &Reach<'_>, depth: usize, stop: &Stop) -> Option<Self> {
        let mut heaps: Vec<BinaryHeap<Near>> =
            (0..problem.ids.len()).map(|_| BinaryHeap::with_capacity(depth)).collect();
        let mut worst = vec![Near::NONE; heaps.len()];
        // In a random order, few sites enter a list only to be pushed out.
        let mut sites: Vec<Site> = problem.all_sites().collect();
        sites.shuffle(&mut seeded(0));
        let mut searches: Vec<Search> = (0..rayon::current_num_threads()).map(|_| Search::new(problem)).collect();
        for batch in sites.chunks(searches.len()) {
            if stop.is_due() {
                return None;
            }
            searches
                .par_iter_mut()
                .zip(batch)
                .for_each(|(search, &site)| reach.won(site, search, |vertex| worst[vertex]));
            for (search, &site) in searches.iter().zip(batch) {
                for &(vertex, distance) in &search.found {
                    let (heap, near) = (&mut heaps[vertex], Near { distance, site });
                    if heap.len() < depth {
                        heap.push(near);
                    } else if let Some(mut last) = heap.peek_mut().filter(|last| near < **last) {
                        *last = near;
                    }
                    worst[vertex] = heap.peek().copied().filter(|_| heap.len() == depth).unwrap_or(Near::NONE);
                }
            }
        }
        Some(Self { depth, lists: heaps.into_par_iter().map(BinaryHeap::into_sorted_vec).collect() })
    }
}

/// The sites that a street's customers may reach through each of its ends.
pub(super) struct Approaches {
    pub through: [Vec<Near>; 2],
    depth: usize,
    /// Scratch, by site.
    distances: Vec<i64>,
    is_listed: Vec<bool>,
}

impl Approaches {
    pub fn new(problem: &Problem, lists: &Shortlists) -> Self {
        let sites = problem.sites.len();
        Self {
            through: [Vec::new(), Vec::new()],
            depth: lists.depth,
            distances: vec![Near::NONE.distance; sites],
            is_listed: vec![false; sites],
        }
    }

    /// Turns to `street`. A site is left out at an end whose own way to it runs along the street.
    pub fn look_at(&mut self, street: &Street, lists: &Shortlists) {
        let ends = [&lists.lists[street.from], &lists.lists[street.to]];
        for (end, through) in self.through.iter_mut().enumerate() {
            ends[1 - end].iter().for_each(|near| self.distances[near.site] = near.distance);
            through.clear();
            through.extend(ends[end].iter().filter(|near| near.distance < self.distances[near.site] + street.length));
            ends[1 - end].iter().for_each(|near| self.distances[near.site] = Near::NONE.distance);
        }
    }

    /// Fills `ranking` with the nearest sites and their distances in ticks, for a point that is
    /// `walks` from the two ends. `prefers_from` decides between a site through each end.
    pub fn rank(&mut self, walks: [f64; 2], prefers_from: impl Fn(Near, Near) -> bool, ranking: &mut Vec<(Site, f64)>) {
        ranking.clear();
        let mut next = [0, 0];
        while ranking.len() < self.depth {
            let end = match (self.through[0].get(next[0]), self.through[1].get(next[1])) {
                (None, None) => break,
                (Some(&from), Some(&to)) => usize::from(!prefers_from(from, to)),
                (from, _) => usize::from(from.is_none()),
            };
            let near = self.through[end][next[end]];
            next[end] += 1;
            if !std::mem::replace(&mut self.is_listed[near.site], true) {
                ranking.push((near.site, near.distance as f64 + walks[end]));
            }
        }
        ranking.iter().for_each(|&(site, _)| self.is_listed[site] = false);
    }
}
