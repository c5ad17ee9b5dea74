//! The nearest sites of every vertex, in order.

use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::network::Near;
use super::reach::{Reach, Search};
use super::{Travel, Ways};
use crate::model::index::{Site, Vertex};
use crate::random::seeded;

/// A thread searches from this many sites before the lists are brought up to date.
const SITES_PER_TASK: usize = 8;
/// There are about this many anchors in the area that one list covers.
const ANCHORS_PER_LIST: usize = 8;

pub struct Shortlists {
    /// The length of a list, unless fewer sites can be reached.
    pub depth: usize,
    /// The number of sites that they are drawn from.
    pub(super) sites: usize,
    lists: Vec<Vec<Near>>,
}

impl Shortlists {
    /// The best `depth` sites of each vertex, found without a table of all distances. None once `give_up` says so.
    pub fn new(travel: &Travel, reach: &Reach<'_>, depth: usize, give_up: impl Fn() -> bool + Sync) -> Option<Self> {
        let Ways::Straight(balls) = &travel.ways else { return Self::by_site(travel, reach, depth, give_up) };
        let sites: Vec<_> = travel.sites().map(|site| (site, travel.location(site))).collect();
        let best = |nears: &mut Vec<Near>| {
            keep_best(nears, depth);
            nears.sort_unstable_by_key(Near::key);
            nears.clone()
        };
        Some(Self { depth, sites: sites.len(), lists: balls.with_nearest(&sites, depth, best, &give_up)? })
    }

    /// Builds the lists site by site. A few sites at a time are searched from, and enter the lists of the vertices at
    /// which they beat the last entry.
    fn by_site(travel: &Travel, reach: &Reach<'_>, depth: usize, give_up: impl Fn() -> bool + Sync) -> Option<Self> {
        let (mut worst, room) = (first_limits(travel, depth, &give_up), depth + depth.div_ceil(2));
        let mut lists: Vec<Vec<Near>> = (0..worst.len()).into_par_iter().map(|_| Vec::with_capacity(room)).collect();
        // The sites are taken in a random order. In that order, few of them enter a list only to be pushed out by a
        // later one.
        let mut sites: Vec<Site> = travel.sites().collect();
        sites.shuffle(&mut seeded(0));
        let (threads, share) = (rayon::current_num_threads(), worst.len().div_ceil(rayon::current_num_threads()));
        let mut workers: Vec<_> = (0..threads).map(|_| (Search::new(travel), vec![Vec::new(); threads])).collect();
        for batch in sites.chunks(SITES_PER_TASK * threads) {
            if give_up() {
                return None;
            }
            workers.iter_mut().flat_map(|worker| &mut worker.1).for_each(Vec::clear);
            workers.par_iter_mut().zip(batch.par_chunks(SITES_PER_TASK)).for_each(|((search, by_share), sites)| {
                for &site in sites {
                    reach.won(site, search, |vertex| worst[vertex]);
                    for &(vertex, distance) in &search.found {
                        by_share[vertex.index() / share].push((vertex.index() % share, Near { distance, site }));
                    }
                }
            });
            let shares = lists.par_chunks_mut(share).zip(worst.par_chunks_mut(share)).enumerate();
            shares.for_each(|(number, (lists, worst))| {
                for &(at, near) in workers.iter().flat_map(|worker| &worker.1[number]) {
                    lists[at].push(near);
                    if lists[at].len() == room {
                        keep_best(&mut lists[at], depth);
                        worst[at] = worst[at].min(lists[at][depth - 1]);
                    }
                }
            });
        }
        lists.par_iter_mut().for_each(|list| {
            list.sort_unstable_by_key(Near::key);
            list.truncate(depth);
        });
        Some(Self { depth, sites: sites.len(), lists })
    }

    /// Lists of every site, given how each vertex sees each site.
    pub(super) fn complete(distances: &[Vec<Near>], vertices: usize) -> Self {
        let rank = |vertex: usize| {
            let mut ranking: Vec<Near> =
                distances.iter().map(|to_site| to_site[vertex]).filter(|&near| near != Near::NONE).collect();
            ranking.sort_unstable();
            ranking
        };
        Self { depth: distances.len(), sites: distances.len(), lists: (0..vertices).map(rank).collect() }
    }

    /// Whether a list of this length may have left out a site that can be reached.
    pub fn may_go_on(&self, length: usize) -> bool {
        length == self.depth && self.depth < self.sites
    }

    /// The sites on a vertex's list, nearest first.
    #[inline]
    pub fn of(&self, vertex: Vertex) -> &[Near] {
        &self.lists[vertex]
    }
}

/// Leaves the best `depth` of a longer list, with the worst of them last.
fn keep_best(nears: &mut Vec<Near>, depth: usize) {
    if nears.len() > depth {
        nears.select_nth_unstable_by_key(depth - 1, Near::key);
        nears.truncate(depth);
    }
}

/// For each vertex, an upper bound on the distance to the last site on its list. On streets it is the distance to the
/// nearest of a few *anchor* vertices, plus the distance from there to the last site of that anchor's list.
fn first_limits(travel: &Travel, depth: usize, give_up: impl Fn() -> bool + Sync) -> Vec<Near> {
    let (vertices, sites) = (travel.vertices(), travel.sites().len());
    let Some(network) = travel.network().filter(|_| 2 * depth <= sites) else { return vec![Near::NONE; vertices] };
    let is_site = travel.has_site();
    let anchors = (0..vertices).into_par_iter().step_by((vertices * depth / (ANCHORS_PER_LIST * sites)).max(1));
    let limit = |anchor: Vertex| {
        let distance = (!give_up()).then(|| network.distance_to_nth(anchor, depth, |vertex| is_site[vertex]))??;
        Some((Near { distance, ..Near::NONE }, anchor))
    };
    network.spread(anchors.map(Vertex::new).filter_map(limit).collect::<Vec<_>>().into_iter())
}
