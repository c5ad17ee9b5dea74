//! The vertices that a site would win, found without a search of the graph.
//!
//! If a site is among a vertex's best few, it is so at every vertex on the way there. What it wins
//! is therefore the top of its shortest-path tree. Each tree is stored in preorder, so a scan reads
//! memory in order and jumps over the subtrees that are lost. On a large network only a ball around
//! each site is stored, and a scan that comes to its rim falls back on Dijkstra's algorithm.
//! Straight lines have their [`Balls`](super::Balls) instead, and in a table every vertex is tried.

use std::collections::BinaryHeap;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::network::{Near, Network, Waiting};
use super::{Travel, Ways};
use crate::model::Model;
use crate::model::index::{Site, Ticks, Vertex};

/// The most tree entries kept over all sites, at 16 bytes each.
const MAX_ENTRIES: usize = 24_000_000;
/// Trees are stored whole if that takes no more entries than this.
const FEW_ENTRIES: usize = 3_000_000;
/// Where trees are not stored whole, the stored part around a site covers this many average catchments.
const CATCHMENTS_PER_BALL: usize = 12;

#[derive(Clone, Copy)]
struct Entry {
    distance: Ticks,
    vertex: Vertex,
    /// The size of its subtree, with [`RIM`] set if a neighbour lies outside the ball.
    span: u32,
}

const RIM: u32 = 1 << 31;
const UNSEEN: Ticks = Ticks::MAX;

pub struct Reach<'a> {
    pub model: &'a Model,
    trees: Vec<Vec<Entry>>,
    pub(in crate::model) patches: OnceLock<Option<Vec<Patch>>>,
}

/// The customers who have just these sites within `max_trip`.
#[derive(Clone, Debug)]
pub struct Patch {
    /// In the order of the candidates.
    pub sites: Vec<Site>,
    pub rate: f64,
}

impl<'a> Reach<'a> {
    /// Stores the sites' shortest-path trees. Once `give_up` says so, the remaining trees are left out, which only
    /// makes later searches slower.
    pub fn new(model: &'a Model, give_up: impl Fn() -> bool + Sync) -> Self {
        let (travel, sites) = (&model.travel, model.sites.len());
        let wanted =
            (CATCHMENTS_PER_BALL * travel.vertices() / model.sites.cardinality.typical()).max(FEW_ENTRIES / sites);
        let size = wanted.min(MAX_ENTRIES / sites);
        let tree = |search: &mut Search, &root: &Vertex| {
            travel.network().filter(|_| !give_up()).map_or_else(Vec::new, |network| search.tree(network, root, size))
        };
        let trees = travel.locations.par_iter().map_init(|| Search::new(travel), tree).collect();
        Self { model, trees, patches: OnceLock::new() }
    }

    /// Stores no trees, which suits a caller that makes only a few searches.
    pub fn on_demand(model: &'a Model) -> Self {
        Self::new(model, || true)
    }

    /// The vertices around `site` whose distances are stored.
    pub fn ball(&self, site: Site) -> impl Iterator<Item = (Vertex, Ticks)> + '_ {
        self.trees[site].iter().map(|entry| (entry.vertex, entry.distance))
    }

    /// Fills `search.found` with the vertices at which `site` is no worse than `rival`, and their distances.
    ///
    /// `rival` must give each vertex's n-th best of some set of sites. On streets it may give something worse.
    #[inline]
    pub fn won(&self, site: Site, search: &mut Search, rival: impl Fn(Vertex) -> Near) {
        let wins = |vertex: Vertex, distance: Ticks| Near { distance, site } <= rival(vertex);
        search.found.clear();
        let travel = &self.model.travel;
        let network = match &travel.ways {
            Ways::Streets(network) => network,
            Ways::Table(table) => return search.found.extend(table.users(site).filter(|user| wins(user.0, user.1))),
            Ways::Straight(balls) => return balls.won((site, travel.location(site)), rival, &mut search.found),
        };
        let tree = &self.trees[site];
        let (mut at, mut complete) = (0, !tree.is_empty());
        while complete && let Some(entry) = tree.get(at) {
            if wins(entry.vertex, entry.distance) {
                search.found.push((entry.vertex, entry.distance));
                complete = entry.span & RIM == 0;
                at += 1;
            } else {
                at += (entry.span & !RIM) as usize;
            }
        }
        if !complete {
            search.run(network, travel.location(site), usize::MAX, wins);
        }
    }
}

/// Working memory for searches from one site at a time.
pub struct Search {
    /// The vertices found, on streets each after the next one on its way to the site.
    pub found: Vec<(Vertex, Ticks)>,
    /// For each of `found`, the position of that next vertex.
    parents: Vec<u32>,
    distance: Vec<Ticks>,
    heap: BinaryHeap<Waiting>,
}

impl Search {
    pub fn new(travel: &Travel) -> Self {
        Self {
            found: Vec::new(),
            parents: Vec::new(),
            distance: vec![UNSEEN; travel.vertices()],
            heap: BinaryHeap::new(),
        }
    }

    /// Dijkstra's algorithm from `root`, over at most `most` vertices that pass `keep`.
    pub fn run(&mut self, network: &Network, root: Vertex, most: usize, keep: impl Fn(Vertex, Ticks) -> bool) {
        self.found.clear();
        self.parents.clear();
        if keep(root, 0) {
            self.distance[root] = 0;
            self.heap.push(Waiting::new(0, [root.0, 0]));
        }
        while self.found.len() < most
            && let Some((distance, [vertex, parent])) = self.heap.pop().map(Waiting::parts)
        {
            let vertex = Vertex(vertex);
            if distance > self.distance[vertex] {
                continue;
            }
            for &(before, length) in network.incoming(vertex) {
                let further = distance + length;
                if further < self.distance[before] && keep(before, further) {
                    self.distance[before] = further;
                    self.heap.push(Waiting::new(further, [before.0, self.found.len() as u32]));
                }
            }
            self.found.push((vertex, distance));
            self.parents.push(parent);
        }
        let waiting = self.heap.drain().map(|waiting| Vertex(waiting.parts().1[0]));
        for vertex in waiting.chain(self.found.iter().map(|found| found.0)) {
            self.distance[vertex] = UNSEEN;
        }
    }

    /// Each vertex that the last [`run`](Self::run) found but its root, after the next one on its way.
    pub fn tree_edges(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        self.found
            .iter()
            .zip(&self.parents)
            .skip(1)
            .map(|(&(vertex, _), &parent)| (self.found[parent as usize].0, vertex))
    }

    /// The shortest-path tree of the `size` vertices nearest to `root`, in preorder.
    fn tree(&mut self, network: &Network, root: Vertex, size: usize) -> Vec<Entry> {
        self.run(network, root, size, |_, _| true);
        let count = self.found.len();
        let mut spans = vec![1u32; count];
        for child in (1..count).rev() {
            spans[self.parents[child] as usize] += spans[child];
        }
        self.found.iter().for_each(|&(vertex, distance)| self.distance[vertex] = distance);
        let mut tree = vec![Entry { distance: 0, vertex: root, span: 0 }; count];
        // Where the next child of each vertex goes.
        let mut free = vec![0u32; count];
        for (i, &(vertex, distance)) in self.found.iter().enumerate() {
            let parent = self.parents[i] as usize;
            let position = free[parent];
            free[parent] += spans[i];
            free[i] = position + 1;
            let on_rim =
                count == size && network.incoming(vertex).iter().any(|&(before, _)| self.distance[before] == UNSEEN);
            tree[position as usize] = Entry { distance, vertex, span: spans[i] | if on_rim { RIM } else { 0 } };
        }
        self.found.iter().for_each(|&(vertex, _)| self.distance[vertex] = UNSEEN);
        tree
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Shape, random_model, random_sites};

    #[test]
    fn balls_of_any_size_win_what_a_full_search_wins() {
        for seed in 0..300 {
            let model = random_model(seed, Shape::SMALL);
            let travel = &model.travel;
            let rivals = travel.nearest(&random_sites(&model, seed));
            let mut search = Search::new(travel);
            let size = seed as usize % travel.vertices();
            let trees =
                travel.locations.iter().map(|&root| search.tree(travel.network().unwrap(), root, size)).collect();
            let reach = Reach { model: &model, trees, patches: OnceLock::new() };
            for site in model.sites.all() {
                reach.won(site, &mut search, |vertex| rivals[vertex]);
                search.found.sort();
                let alone = travel.nearest(&[site]);
                let expected = (0..alone.len()).filter(|&v| alone[v] != Near::NONE && alone[v] <= rivals[v]);
                assert_eq!(
                    search.found,
                    expected.map(|v| (Vertex::new(v), alone[v].distance)).collect::<Vec<_>>(),
                    "seed {seed}"
                );
            }
        }
    }
}
