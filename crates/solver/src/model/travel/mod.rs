//! Who can use which site, and how far away it is.
//!
//! Distances are whole [`Ticks`], and the order of [`Near`] is the tie rule, so every ranking here
//! is the one that customers follow.

mod balls;
mod network;
mod points;
mod ranker;
mod rankings;
mod reach;
mod shortlists;
mod table;

pub use balls::Balls;
pub use network::{Near, Network};
pub use points::Points;
pub use ranker::Ranker;
pub use rankings::Rankings;
use rayon::prelude::*;
pub use reach::{Patch, Reach, Search};
pub use shortlists::Shortlists;
pub use table::Table;

use super::index::{Site, Ticks, Vertex};
use super::link::Link;

/// Where distances come from.
#[derive(Clone, Debug)]
pub enum Ways {
    /// Shortest paths. All demand can reach every site.
    Streets(Network),
    /// Some origins may be unable to use some sites.
    Table(Table),
    Straight(Balls),
}

#[derive(Clone, Debug)]
pub struct Travel {
    pub(super) ways: Ways,
    /// Where each site is.
    locations: Vec<Vertex>,
    /// The time it takes to travel one tick.
    tick_time: f64,
}

impl Travel {
    pub fn new(ways: Ways, locations: Vec<Vertex>, tick_time: f64) -> Self {
        Self { ways, locations, tick_time }
    }

    pub fn vertices(&self) -> usize {
        match &self.ways {
            Ways::Streets(network) => network.vertices(),
            Ways::Table(table) => table.vertices,
            Ways::Straight(balls) => balls.points.len(),
        }
    }

    /// The street network. There is none if trips go straight from origin to site.
    #[inline]
    pub fn network(&self) -> Option<&Network> {
        if let Ways::Streets(network) = &self.ways { Some(network) } else { None }
    }

    /// The links of the network, in the order of the instance's edges. There are none without streets.
    pub fn links(&self) -> &[Link] {
        self.network().map_or(&[], |network| &network.links)
    }

    fn sites(&self) -> impl ExactSizeIterator<Item = Site> + use<> {
        (0..self.locations.len()).map(Site::new)
    }

    #[inline]
    pub fn location(&self, site: Site) -> Vertex {
        self.locations[site]
    }

    /// The time it takes to travel so many ticks.
    #[inline]
    pub fn time(&self, ticks: f64) -> f64 {
        ticks * self.tick_time
    }

    /// An upper bound on the length of any trip, in ticks.
    pub fn longest_trip(&self) -> f64 {
        match &self.ways {
            Ways::Streets(network) => network.links.iter().map(|link| link.length as f64).sum(),
            Ways::Table(table) => table.longest() as f64,
            Ways::Straight(balls) => balls.points.longest() as f64,
        }
    }

    /// Whether some origin cannot use some site.
    pub fn has_gaps(&self) -> bool {
        matches!(&self.ways, Ways::Table(table) if table.has_gaps())
    }

    /// For each vertex, the site its customers use when `open` are open; [`Near::NONE`] if they can use none.
    pub fn nearest(&self, open: &[Site]) -> Vec<Near> {
        let located = open.iter().map(|&site| (site, self.location(site)));
        match &self.ways {
            Ways::Streets(network) => network.nearest(located),
            Ways::Straight(balls) => {
                let nearest = |nears: &mut Vec<Near>| nears.iter().copied().min().unwrap_or_default();
                balls.with_nearest(&located.collect::<Vec<_>>(), 1, nearest, &|| false).unwrap_or_default()
            }
            Ways::Table(table) => {
                let mut nearest = vec![Near::NONE; table.vertices];
                for &site in open {
                    for (vertex, distance) in table.users(site) {
                        nearest[vertex] = nearest[vertex].min(Near { distance, site });
                    }
                }
                nearest
            }
        }
    }

    /// The distance from a vertex to a site, if it can be had without a search. On streets it cannot, and this returns
    /// none.
    #[inline]
    pub fn direct(&self, vertex: Vertex, site: Site) -> Option<Near> {
        let distance = match &self.ways {
            Ways::Streets(_) => return None,
            Ways::Table(table) => table.distance(vertex, site),
            Ways::Straight(balls) => Some(balls.points.distance(vertex, self.location(site))),
        };
        Some(distance.map_or(Near::NONE, |distance| Near { distance, site }))
    }

    /// The sites that a customer at `vertex` can reach within `radius`, in any order. `site_at` gives the site at each
    /// vertex.
    pub fn sites_within(&self, vertex: Vertex, radius: Ticks, site_at: &[Option<Site>]) -> Vec<Near> {
        let is_within = |near: &Near| near.distance <= radius && *near != Near::NONE;
        let Some(network) = self.network() else {
            return self.sites().filter_map(|site| self.direct(vertex, site)).filter(is_within).collect();
        };
        let reached = network.outwards_from(vertex).take_while(|&(_, distance)| distance <= radius);
        reached.filter_map(|(vertex, distance)| Some(Near { distance, site: site_at[vertex]? })).collect()
    }

    /// Whether each vertex has a site.
    pub fn has_site(&self) -> Vec<bool> {
        let mut has_site = vec![false; self.vertices()];
        self.locations.iter().for_each(|&location| has_site[location] = true);
        has_site
    }

    /// Those of `sites` that can be among the best two of a vertex that is within `radius` of `centre`.
    pub fn contenders(&self, sites: impl Iterator<Item = Site>, centre: Site, radius: Ticks) -> Vec<Site> {
        let Ways::Straight(balls) = &self.ways else { return sites.collect() };
        let located: Vec<_> = sites.map(|site| (site, self.location(site))).collect();
        balls.near(self.location(centre), radius, &located, 2)
    }

    /// For each of `sites`, its distance from every vertex. Returns none once `give_up` says so.
    pub fn distances_to(&self, sites: &[Site], give_up: impl Fn() -> bool + Sync) -> Option<Vec<Vec<Near>>> {
        sites.par_iter().map(|&site| (!give_up()).then(|| self.nearest(&[site]))).collect()
    }

    /// About how far each site is from `centre`. A table has no distances between sites, so there it
    /// is measured from the origin that is nearest to `centre`.
    pub fn separation_from(&self, centre: Site) -> Vec<Ticks> {
        let to_centre = self.nearest(&[centre]);
        let Ways::Table(table) = &self.ways else {
            return self.locations.iter().map(|&location| to_centre[location].distance).collect();
        };
        let origin = table.nearest_user(centre);
        let from_origin = |site| origin.and_then(|origin| table.distance(origin, site)).unwrap_or(Near::NONE.distance);
        self.sites().map(from_origin).collect()
    }
}
