//! Exact clients: streets cut wherever two listed sites change places.

use std::collections::HashMap;

use super::Clients;
use super::shortlists::{Approaches, Shortlists};
use crate::problem::{Near, Problem, Site, Street, Ticks};
use crate::run::Stop;

/// Whether there would be at most `most` segments.
pub(super) fn fit(problem: &Problem, lists: &Shortlists, most: usize) -> bool {
    let (mut approaches, mut count) = (Approaches::new(problem, lists), 0);
    problem.demand.streets.iter().all(|street| {
        approaches.look_at(street, lists);
        count += cuts(street, &approaches, lists.depth).len() - 1;
        count <= most
    })
}

pub(super) fn cut(problem: &Problem, lists: &Shortlists, stop: &Stop) -> Option<Clients> {
    let mut merged = Merged::default();
    for &(vertex, rate) in &problem.demand.points {
        merged.add(rate, &lists.lists[vertex].iter().map(|near| (near.site, near.distance as f64)).collect::<Vec<_>>());
    }
    let (mut approaches, mut ranking) = (Approaches::new(problem, lists), Vec::new());
    for street in &problem.demand.streets {
        if stop.is_due() {
            return None;
        }
        approaches.look_at(street, lists);
        let whole = 2 * street.length;
        for ends in cuts(street, &approaches, lists.depth).windows(2) {
            // No distance bends within a segment, so its mean is that of its middle.
            let walks = [ends[0] as f64 + ends[1] as f64, (whole - ends[0]) as f64 + (whole - ends[1]) as f64]
                .map(|sum| sum / 4.0);
            approaches.rank(walks, |from, to| crossing(street, from, to) >= ends[1], &mut ranking);
            merged.add(street.rate * (ends[1] - ends[0]) as f64 / whole as f64, &ranking);
        }
    }
    let mut clients = Clients { is_ordered: true, ..Clients::default() };
    let mut groups: Vec<_> = merged.positions.into_iter().collect();
    groups.sort_unstable_by_key(|&(_, position)| position);
    for ((sites, _), (rate, travel)) in groups.into_iter().zip(merged.totals) {
        clients.push(rate, sites.into_iter().zip(travel.into_iter().map(|ticks| ticks / rate * problem.tick_time)));
    }
    Some(clients)
}

/// In half ticks from `from`, the point as far from one site through that end as from another through `to`.
fn crossing(street: &Street, from: Near, to: Near) -> Ticks {
    to.distance + street.length - from.distance
}

/// The ends of the street's segments, in half ticks.
fn cuts(street: &Street, approaches: &Approaches, depth: usize) -> Vec<Ticks> {
    let (whole, [from, to]) = (2 * street.length, &approaches.through);
    // Two sites that cross behind a full list change nothing. Only a site on both sides counts twice.
    let on_both_sides = from.iter().filter(|near| to.iter().any(|other| other.site == near.site)).count();
    let mut cuts = vec![0, whole];
    for (i, &near) in from.iter().enumerate() {
        let crossings =
            to.iter().take((depth + on_both_sides).saturating_sub(i)).map(|&other| crossing(street, near, other));
        cuts.extend(crossings.skip_while(|&at| at <= 0).take_while(|&at| at < whole));
    }
    cuts.sort_unstable();
    cuts.dedup();
    cuts
}

/// Demand with the same ranking always goes to the same site, so it is one client.
#[derive(Default)]
struct Merged {
    positions: HashMap<Vec<Site>, usize>,
    /// Each client's rate, and its rate times distance to each of its sites.
    totals: Vec<(f64, Vec<f64>)>,
}

impl Merged {
    fn add(&mut self, rate: f64, ranking: &[(Site, f64)]) {
        let position =
            *self.positions.entry(ranking.iter().map(|&(site, _)| site).collect()).or_insert(self.totals.len());
        if position == self.totals.len() {
            self.totals.push((0.0, vec![0.0; ranking.len()]));
        }
        let (total, travel) = &mut self.totals[position];
        *total += rate;
        travel.iter_mut().zip(ranking).for_each(|(travel, (_, distance))| *travel += rate * distance);
    }
}
