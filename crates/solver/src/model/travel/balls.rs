//! Points in nested balls, so that a search can pass over those that are too far away.
//!
//! The distance to the n-th nearest of some sites changes no faster than one moves. So what the
//! centre of a ball sees bounds what every point in the ball sees.

use std::ops::Range;

use rayon::prelude::*;

use super::network::Near;
use super::points::Points;
use crate::model::index::{Site, Ticks, Vertex};

/// A ball with no more points than this is not divided.
const LEAF: usize = 16;
/// Lists with this many entries in all are worth sharing among threads.
const PARALLEL_ENTRIES: usize = 100_000;

#[derive(Clone, Debug)]
struct Ball {
    centre: Vertex,
    /// The coordinates of the ball's centre.
    place: [f64; 3],
    /// Twice the distance to its furthest point, with room for the rounding of distances.
    width: Ticks,
    /// Its part of [`Balls::order`].
    points: Range<usize>,
    /// The position of the next ball that is not inside it.
    after: usize,
}

impl Ball {
    fn new(all: &Points, centre: Vertex, radius: Ticks, points: Range<usize>) -> Self {
        Self { centre, place: all.in_space(centre), width: 2 * (radius + (radius >> 20) + 2), points, after: 0 }
    }

    /// Given the `distance` from the centre to its n-th nearest site, how far from the centre the n-th nearest site of
    /// any point in the ball can be.
    #[inline]
    fn horizon(&self, distance: Ticks) -> Ticks {
        // The last term covers the rounding errors of great circles, which are largest between antipodes.
        distance + self.width + (distance >> 20)
    }
}

#[derive(Clone, Debug)]
pub struct Balls {
    pub(super) points: Points,
    /// The balls in preorder: each comes just before the balls inside it.
    balls: Vec<Ball>,
    /// The vertices, with those of each ball together.
    order: Vec<Vertex>,
    /// The coordinates of the vertices in `order`.
    places: Vec<[f64; 3]>,
}

impl Balls {
    pub fn new(points: Points) -> Self {
        let order = (0..points.len()).map(Vertex::new).collect();
        let mut all = Self { points, balls: Vec::new(), order, places: Vec::new() };
        if !all.order.is_empty() {
            all.divide(0..all.order.len());
        }
        all.places = all.order.iter().map(|&vertex| all.points.in_space(vertex)).collect();
        all
    }

    fn divide(&mut self, range: Range<usize>) {
        let (points, inside) = (&self.points, &mut self.order[range.clone()]);
        let extent = |axis: usize| {
            let along = inside.iter().map(|&vertex| points.in_space(vertex)[axis]);
            [along.clone().fold(f64::INFINITY, f64::min), along.fold(f64::NEG_INFINITY, f64::max)]
        };
        let extents = [0, 1, 2].map(extent);
        let off_centre = |&vertex: &Vertex| {
            let offsets =
                points.in_space(vertex).into_iter().zip(extents).map(|(at, [low, high])| 2.0 * at - low - high);
            offsets.map(|offset| offset * offset).sum::<f64>().to_bits()
        };
        let centre = inside.iter().copied().min_by_key(off_centre).unwrap_or(Vertex(0));
        let radius = inside.iter().map(|&vertex| points.distance(vertex, centre)).max().unwrap_or(0);
        let at = self.balls.len();
        self.balls.push(Ball::new(points, centre, radius, range.clone()));
        if range.len() > LEAF {
            let size = |axis: &usize| (extents[*axis][1] - extents[*axis][0]).to_bits();
            let axis = (0..3).max_by_key(size).unwrap_or(0);
            inside.select_nth_unstable_by(range.len() / 2, |&a, &b| {
                points.in_space(a)[axis].total_cmp(&points.in_space(b)[axis])
            });
            let middle = range.start + range.len() / 2;
            self.divide(range.start..middle);
            self.divide(middle..range.end);
        }
        self.balls[at].after = self.balls.len();
    }

    /// Adds to `found` the vertices at which a site is no worse than `rival`, which gives each vertex's
    /// n-th best of some set of sites.
    #[inline]
    pub(super) fn won(
        &self,
        (site, location): (Site, Vertex),
        rival: impl Fn(Vertex) -> Near,
        found: &mut Vec<(Vertex, Ticks)>,
    ) {
        let (mut at, can_be_within, place) = (0, self.points.nearness(), &self.points.in_space(location));
        while let Some(ball) = self.balls.get(at) {
            if !can_be_within(&ball.place, place, ball.horizon(rival(ball.centre).distance)) {
                at = ball.after;
                continue;
            }
            at += 1;
            if at == ball.after {
                // The points are filtered without a square root, and without a branch, which the processor could not
                // predict.
                let (mut likely, mut count) = ([Vertex(0); LEAF], 0);
                for (&vertex, own) in self.order[ball.points.clone()].iter().zip(&self.places[ball.points.clone()]) {
                    likely[count % LEAF] = vertex;
                    count += usize::from(can_be_within(own, place, rival(vertex).distance));
                }
                for &vertex in &likely[..count] {
                    let distance = self.points.distance(vertex, location);
                    if (Near { distance, site }) <= rival(vertex) {
                        found.push((vertex, distance));
                    }
                }
            }
        }
    }

    /// For each vertex, calls `keep` with some of `sites`, in no order, and collects the results. The sites always
    /// include the vertex's nearest `depth`. Returns none once `give_up` says so.
    pub(super) fn with_nearest<T: Default + Send>(
        &self,
        sites: &[(Site, Vertex)],
        depth: usize,
        keep: impl Fn(&mut Vec<Near>) -> T + Sync,
        give_up: &(impl Fn() -> bool + Sync),
    ) -> Option<Vec<T>> {
        let mut leaves = Vec::new();
        if !self.balls.is_empty() {
            self.narrow(0, sites, depth, &mut leaves, give_up)?;
        }
        let of_leaf = |(range, sites): &(Range<usize>, Vec<(Site, Vertex)>)| {
            let mut nears = Vec::new();
            let of_vertex = |&vertex: &Vertex| {
                nears.clear();
                nears.extend(sites.iter().map(|&(site, at)| Near { distance: self.points.distance(vertex, at), site }));
                keep(&mut nears)
            };
            (!give_up()).then(|| self.order[range.clone()].iter().map(of_vertex).collect::<Vec<T>>())
        };
        let in_order: Vec<Vec<T>> = match self.order.len() * depth > PARALLEL_ENTRIES {
            true => leaves.par_iter().map(of_leaf).collect::<Option<_>>()?,
            false => leaves.iter().map(of_leaf).collect::<Option<_>>()?,
        };
        let mut all: Vec<T> = std::iter::repeat_with(T::default).take(self.order.len()).collect();
        self.order.iter().zip(in_order.into_iter().flatten()).for_each(|(&vertex, kept)| all[vertex] = kept);
        Some(all)
    }

    /// Adds each undivided ball inside a ball to `leaves`, with the sites that can be among its points' best.
    fn narrow(
        &self,
        at: usize,
        sites: &[(Site, Vertex)],
        depth: usize,
        leaves: &mut Vec<Leaf>,
        give_up: &impl Fn() -> bool,
    ) -> Option<()> {
        let ball = (!give_up()).then(|| &self.balls[at])?;
        let sites = self.contenders(ball.centre, sites, depth, |distance| ball.horizon(distance));
        if at + 1 == ball.after {
            leaves.push((ball.points.clone(), sites));
            return Some(());
        }
        self.narrow(at + 1, &sites, depth, leaves, give_up)?;
        self.narrow(self.balls[at + 1].after, &sites, depth, leaves, give_up)
    }

    /// Those of `sites` that can be among the best `depth` of a vertex within `radius` of `centre`.
    pub(super) fn near(&self, centre: Vertex, radius: Ticks, sites: &[(Site, Vertex)], depth: usize) -> Vec<Site> {
        let ball = Ball::new(&self.points, centre, radius, 0..0);
        self.contenders(centre, sites, depth, |distance| ball.horizon(distance)).iter().map(|site| site.0).collect()
    }

    fn contenders(
        &self,
        centre: Vertex,
        sites: &[(Site, Vertex)],
        depth: usize,
        horizon: impl Fn(Ticks) -> Ticks,
    ) -> Vec<(Site, Vertex)> {
        if sites.len() <= depth {
            return sites.to_vec();
        }
        let distances: Vec<Ticks> = sites.iter().map(|site| self.points.distance(centre, site.1)).collect();
        let horizon = horizon(*distances.clone().select_nth_unstable(depth - 1).1);
        sites.iter().zip(distances).filter(|&(_, distance)| distance <= horizon).map(|(&site, _)| site).collect()
    }
}

type Leaf = (Range<usize>, Vec<(Site, Vertex)>);

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::seeded;

    #[test]
    fn the_balls_find_what_trying_every_point_finds() {
        let random = &mut seeded(1);
        for (step, is_in_degrees) in [(0.01, false), (1.0, false), (7.0, false), (1.0, true), (5e5, true)] {
            let mut place = |_| [180, 90].map(|most| f64::from(random.random_range(-most..=most)));
            let balls = Balls::new(Points::new((0..600).map(&mut place).collect(), step, is_in_degrees));
            let sites: Vec<_> = (0..100).map(|i| (Site::new(i), Vertex::new(5 * i))).collect();
            let ranked = |vertex: Vertex| {
                let near = |&(site, at): &(Site, Vertex)| Near { distance: balls.points.distance(vertex, at), site };
                let mut all: Vec<Near> = sites.iter().map(near).collect();
                all.sort();
                all
            };
            let rankings: Vec<Vec<Near>> = (0..600).map(Vertex::new).map(ranked).collect();
            for depth in [1, 2, 9] {
                let keep = |nears: &mut Vec<Near>| {
                    nears.sort();
                    nears[..depth].to_vec()
                };
                assert!(balls.with_nearest(&sites, depth, keep, &|| true).is_none());
                let best = balls.with_nearest(&sites, depth, keep, &|| false).unwrap();
                assert!(best.iter().zip(&rankings).all(|(best, all)| best[..] == all[..depth]));
                for &(site, at) in &sites {
                    let mut found = Vec::new();
                    balls.won((site, at), |vertex| rankings[vertex][depth - 1], &mut found);
                    let expected = best.iter().filter(|best| best.iter().any(|near| near.site == site));
                    assert_eq!(found.len(), expected.count());
                    let radius = found.iter().map(|found| found.1).max().unwrap_or(0);
                    let near = balls.near(at, radius, &sites, depth);
                    assert!(found.iter().all(|found| best[found.0].iter().all(|best| near.contains(&best.site))));
                }
            }
        }
    }
}
