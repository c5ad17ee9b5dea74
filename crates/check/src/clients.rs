//! The customers as a finite list of *clients*, each of which gets one multiplier.

use std::collections::BTreeMap;

use crate::instance::Instance;
use crate::interval::Interval;
use crate::travel::{Near, Street, Ticks, Trips};

/// A load is a share of all the demand, counted in this many parts.
pub const WHOLE_DEMAND: i64 = 1 << 50;

/// Some customers, with their closest sites. Loads and costs are whole numbers that are rounded down.
pub struct Client {
    /// Their share of the demand, in `2^50` parts.
    pub load: i64,
    /// The sites that they may use, closest first, each with what all their trips to it cost in the relaxation's unit of money.
    pub sites: Vec<(u32, i64)>,
    /// Their trips to any other site cost at least this. It is none if they may use no other.
    pub beyond: Option<i64>,
}

/// Turns rates and costs into the whole numbers of a client.
struct Scales<'a> {
    instance: &'a Instance,
    depth: usize,
    per_rate: Interval,
    per_money: Interval,
}

/// The exact clients, or else those at the ends of the streets. Each lists up to `depth` sites.
pub fn clients(instance: &Instance, depth: usize, are_exact: bool, unit: Interval) -> Vec<Client> {
    let per_rate = Interval::whole(WHOLE_DEMAND) / instance.travel.demand;
    let scales = Scales { instance, depth, per_rate, per_money: Interval::ONE / unit };
    let lists = instance.travel.closest(0..instance.sites.len(), depth);
    if are_exact { exact(&scales, &lists) } else { at_ends(&scales, &lists) }
}

/// A client is all the customers who have the same closest sites in the same order, and the clients are sorted by those lists. A
/// plan sends each of them, whole, to the first open site on its list.
fn exact(scales: &Scales<'_>, lists: &[Vec<Near>]) -> Vec<Client> {
    let mut classes: BTreeMap<Vec<u32>, (i64, Vec<Option<i64>>)> = BTreeMap::new();
    scales.instance.travel.for_each_piece(lists, scales.depth, |rate, trips| {
        let sites = trips.iter().map(|trips| trips.site as u32).collect();
        let (load, costs) = classes.entry(sites).or_insert_with(|| (0, vec![Some(0); trips.len()]));
        *load += (rate * scales.per_rate).floor();
        let cost = scales.trips(rate);
        for (sum, &Trips { shortest, longest, .. }) in costs.iter_mut().zip(trips) {
            *sum = sum.zip(cost(shortest + longest, [shortest, longest])).map(|(sum, cost)| (sum + cost).min(1 << 60));
        }
    });
    classes.into_iter().map(|(sites, (load, costs))| scales.client(load, sites.into_iter().zip(costs))).collect()
}

/// A client is a node with its own customers, those of the one-way streets that lead to it, and half of those of its other
/// streets. A plan divides such a client among its sites.
///
/// To see that, move each customer of a two-way street to one of its ends at random, the nearer end being the likelier in
/// proportion, and let them keep their site. Every site keeps its load. The distance to a site is concave along a street, so no
/// mean trip grows, and no single trip grows by more than the street's length.
fn at_ends(scales: &Scales<'_>, lists: &[Vec<Near>]) -> Vec<Client> {
    let (instance, half) = (scales.instance, Interval::exactly(0.5));
    // For each node: its rate, what the trips to it along one-way streets cost, and the furthest that anybody was moved.
    let mut nodes: Vec<(Interval, Interval, Ticks)> = vec![Default::default(); instance.travel.nodes];
    instance.travel.points.iter().for_each(|&(node, rate)| nodes[node].0 = rate);
    for &Street { ends, length, rate, is_oneway } in instance.travel.streets.iter().filter(|it| it.rate.high > 0.0) {
        for end in if is_oneway { [ends[1]; 2] } else { ends } {
            let (own, approach, moved) = &mut nodes[end];
            *own = *own + rate * half;
            if is_oneway {
                *approach = *approach + instance.travelling(rate * half, Interval::whole(length) * half);
            } else {
                *moved = length.max(*moved);
            }
        }
    }
    let client = |((rate, approach, moved), list): ((Interval, Interval, Ticks), &Vec<Near>)| {
        let (approach, cost) = ((approach * scales.per_money).floor(), scales.trips(rate));
        let entry = |&(distance, site): &Near| {
            (site as u32, cost(2 * distance, [distance - moved; 2]).map(|cost| (approach + cost).min(1 << 60)))
        };
        scales.client((rate * scales.per_rate).floor(), list.iter().map(entry))
    };
    nodes.into_iter().zip(lists).filter(|(node, _)| node.0.high > 0.0).map(client).collect()
}

impl Scales<'_> {
    /// What the trips of customers at a `rate` cost, given twice their mean length, and the range of lengths that decides
    /// whether they are far. It is none if some of them are surely forbidden.
    fn trips(&self, rate: Interval) -> impl Fn(Ticks, [Ticks; 2]) -> Option<i64> {
        let per_half_tick = self.instance.travelling(rate, Interval::exactly(0.5)) * self.per_money;
        move |half_ticks, [shortest, longest]| {
            let surcharge = self.instance.surcharge(rate, shortest, longest);
            let far = if surcharge.low > 0.0 { (surcharge * self.per_money).floor() } else { 0 };
            surcharge.low.is_finite().then(|| (per_half_tick * Interval::whole(half_ticks)).floor() + far)
        }
    }

    /// A site that is further away than another is no cheaper, and is forbidden if that one is.
    fn client(&self, load: i64, entries: impl Iterator<Item = (u32, Option<i64>)>) -> Client {
        let sites: Vec<(u32, i64)> = entries.map_while(|(site, cost)| Some((site, cost?))).collect();
        let may_go_on = sites.len() == self.depth && self.depth < self.instance.sites.len();
        Client { load, beyond: sites.last().filter(|_| may_go_on).map(|last| last.1), sites }
    }
}
