//! What a plan means for the customers of each zone, and of any set of zones.

use std::borrow::Cow;
use std::collections::BTreeMap;

use queueloc_solver::model::{Queues, Site};

use super::catchments::{Catchments, Stretch};
use super::{Experience, Facility, SiteQueues};
use crate::error::Result;
use crate::problem::{Period, Problem, ZoneShares, ZoneValue};

/// The zones of an instance. If it lists none and has no streets, each of its nodes with demand is a zone.
pub struct Zoning<'a> {
    problem: &'a Problem,
    /// The names of the zones' columns, the first of which holds their ids.
    pub columns: Cow<'a, [String]>,
    /// Each zone's values in those columns.
    pub rows: Cow<'a, [Vec<ZoneValue>]>,
}

/// Sums over some customers, from which their [`Experience`] of one plan follows.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// How many they are, per unit of time.
    pub demand: f64,
    /// The rate of those who go to each of the plan's facilities, by its position among them.
    arrivals: BTreeMap<usize, f64>,
    is_stranded: bool,
    travel: f64,
    longest: f64,
    near: f64,
}

/// A [`Tally`] of one plan for each zone, and last, one for the customers who are in no zone.
pub struct Tallies {
    /// They are in the order of the zones.
    pub of_zones: Vec<Tally>,
    has_max_trip: bool,
    /// The mean wait at each facility, and the share who are served in time there.
    queues: Vec<[Option<f64>; 2]>,
}

impl<'a> Zoning<'a> {
    /// It is none if the instance has streets and lists no zones.
    pub fn of(problem: &'a Problem) -> Option<Self> {
        let instance = problem.instance();
        if !instance.zone_columns.is_empty() {
            return Some(Self { problem, columns: (&instance.zone_columns).into(), rows: (&instance.zones).into() });
        }
        let homes = instance.nodes.iter().filter(|node| node.demand > 0.0);
        let rows = homes.map(|node| vec![ZoneValue::Text(node.id.to_string())]);
        (!instance.has_streets()).then(|| Self { problem, columns: vec!["zone".into()].into(), rows: rows.collect() })
    }

    /// The tallies of a plan with these `facilities`.
    pub fn tallies(&self, facilities: &[Facility]) -> Result<Tallies> {
        let (problem, instance) = (self.problem, self.problem.instance());
        let catchments = Catchments::of(problem, facilities)?;
        let positions: BTreeMap<_, usize> = facilities.iter().map(|facility| &facility.node).zip(0..).collect();
        let position = |site: &Site| positions.get(problem.site_id(*site)).copied().unwrap_or_default();
        let of_slots: Vec<usize> = catchments.sites.iter().map(position).collect();
        let (by_id, nowhere) = (instance.zones_by_id(), self.rows.len());
        let mut of_zones = vec![Tally::default(); nowhere + 1];
        let mean_factor = Period::mean_demand(&instance.periods);
        let mut add = |zones: &ZoneShares, otherwise: usize, demand: f64, stretch: Stretch| {
            let listed = zones.shares().map(|(id, share)| (by_id.get(id).copied().unwrap_or(nowhere), share));
            for (zone, share) in listed.chain(zones.is_empty().then_some((otherwise, 1.0))) {
                of_zones[zone].add(mean_factor * demand * share * (stretch.end - stretch.start), stretch, &of_slots);
            }
        };
        let homes = instance.nodes.iter().zip(&problem.listed).filter(|(node, _)| node.demand > 0.0);
        for (own, (node, &vertex)) in homes.enumerate() {
            add(
                &node.zones,
                if instance.zone_columns.is_empty() { own } else { nowhere },
                node.demand,
                catchments.at(vertex),
            );
        }
        for (edge, link) in
            instance.edges.iter().zip(problem.model.travel.links()).filter(|(edge, _)| edge.demand > 0.0)
        {
            catchments.along(link).for_each(|stretch| add(&edge.zones, nowhere, edge.demand, stretch));
        }
        let mut queues = vec![[None; 2]; facilities.len()];
        for (&site, &at) in catchments.sites.iter().zip(&of_slots) {
            let wait = SiteQueues::of(problem, site, &facilities[at]).map(|all| all.mean_wait());
            queues[at] = [wait, served_in_time(problem, site, &facilities[at])];
        }
        Ok(Tallies { of_zones, has_max_trip: instance.max_trip.is_some(), queues })
    }
}

/// The share of a facility's customers who meet the service level. A period whose queue is unstable has none who do.
fn served_in_time(problem: &Problem, site: Site, facility: &Facility) -> Option<f64> {
    let queues: &Queues = problem.model.queues_at(problem.model.queues.as_ref()?, site);
    let (_, within) = queues.service_level?;
    let periods = problem.model.calendar.periods.iter().enumerate().map(|(at, period)| {
        let queue = queues.stable(facility.arrival_rate * period.demand, facility.servers_in(at)?);
        Some(period.length * period.demand * queue.map_or(0.0, |queue| queues.share_within(&queue, within)))
    });
    periods.sum()
}

impl Tally {
    fn add(&mut self, rate: f64, stretch: Stretch, of_slots: &[usize]) {
        self.demand += rate;
        let Some((slot, trip)) = stretch.slot.zip(stretch.trip()) else { return self.is_stranded = true };
        *self.arrivals.entry(of_slots[slot]).or_default() += rate;
        self.travel += rate * trip;
        self.near += rate * (1.0 - stretch.far);
        self.longest = self.longest.max(stretch.longest);
    }

    /// Counts the customers of another tally of the same plan too.
    pub fn include(&mut self, other: &Self) {
        other.arrivals.iter().for_each(|(&facility, rate)| *self.arrivals.entry(facility).or_default() += rate);
        (self.demand, self.travel, self.near) =
            (self.demand + other.demand, self.travel + other.travel, self.near + other.near);
        (self.longest, self.is_stranded) = (self.longest.max(other.longest), self.is_stranded || other.is_stranded);
    }

    /// The position of the facility that most of them use, and the share of them who use it.
    pub fn main_facility(&self) -> Option<(usize, f64)> {
        let most = self.arrivals.iter().reduce(|best, other| if other.1 > best.1 { other } else { best })?;
        Some((*most.0, (most.1 / self.demand).min(1.0)))
    }
}

impl Tallies {
    /// What the customers of one of its tallies, or of a sum of them, can expect. A plan that is not staffed has no waits.
    pub fn experience(&self, tally: &Tally, is_staffed: bool) -> Experience {
        if tally.demand <= 0.0 || self.queues.is_empty() {
            return Experience::default();
        }
        let at_sites = |figure: usize| {
            let sum = tally.arrivals.iter().map(|(&facility, rate)| Some(rate * self.queues[facility][figure]?));
            Some(sum.sum::<Option<f64>>().filter(|_| is_staffed)? / tally.demand)
        };
        let is_served = !tally.is_stranded;
        Experience {
            trip: is_served.then_some(tally.travel / tally.demand),
            longest_trip: is_served.then_some(tally.longest),
            within_max_trip: self.has_max_trip.then_some((tally.near / tally.demand).min(1.0)),
            queue_wait: at_sites(0).filter(|_| is_served),
            service_level: self.queues[0][1].and(at_sites(1)).map(|share| share.clamp(0.0, 1.0)),
        }
    }
}
