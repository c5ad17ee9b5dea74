//! What a trip costs: its time, and what it pays for being longer than `max_trip`.

use super::demand::{Demand, Street};
use super::index::{Ticks, Vertex};
use super::travel::{Near, Travel};

/// A trip that equals `max_trip` on paper must not fail by a rounding error.
const ROUNDING: f64 = 1e-12;

/// The rules of travel, as an [`Input`](super::Input) gives them.
#[derive(Clone, Copy, Debug)]
pub struct TripRules {
    /// The worth of a unit of one customer's time.
    pub time_cost: f64,
    /// The longest travel time that is allowed, or that is free of `far_cost`.
    pub max_trip: Option<f64>,
    /// The cost of a trip that is longer than `max_trip`; none if it is forbidden.
    pub far_cost: Option<f64>,
}

/// Time is worth 1, and no trip is too long.
impl Default for TripRules {
    fn default() -> Self {
        Self { time_cost: 1.0, max_trip: None, far_cost: None }
    }
}

/// The rules of travel, with their times turned into ticks.
#[derive(Clone, Copy, Debug)]
pub struct TripCost {
    pub rules: TripRules,
    /// What it costs for one customer to travel one tick.
    pub per_tick: f64,
    /// A longer trip is far. Infinite without `max_trip`.
    pub radius: f64,
    /// A trip no longer than this is possible and not far, which is the test that inner loops make.
    plain: Ticks,
    /// Whether a facility set can leave somebody with no site that they may use.
    pub can_strand: bool,
}

impl TripCost {
    pub(super) fn new(rules: TripRules, travel: &Travel) -> Self {
        let radius = rules.max_trip.map_or(f64::INFINITY, |time| time / travel.time(1.0) * (1.0 + ROUNDING));
        Self {
            rules,
            per_tick: rules.time_cost * travel.time(1.0),
            radius,
            plain: (radius as Ticks).min(Near::NONE.distance - 1),
            can_strand: rules.max_trip.is_some() && rules.far_cost.is_none() || travel.has_gaps(),
        }
    }

    /// The radius as a whole number of half ticks, and the fraction of one more. It is rounded up by more than the
    /// evaluator's sums can be, so a trip that is longer than this is certainly far.
    pub fn radius_in_half_ticks(&self) -> (Ticks, f64) {
        let radius = 2.0 * self.radius * (1.0 + 2.0 * f64::EPSILON);
        ((radius as Ticks).min(Ticks::MAX - 2), if radius.is_finite() { radius.fract() } else { 0.0 })
    }

    /// In ticks, the longest trip that a feasible plan can have.
    pub(super) fn longest_allowed(&self, travel: &Travel) -> f64 {
        travel.longest_trip().min(if self.rules.far_cost.is_none() { self.radius } else { f64::INFINITY })
    }

    /// The share of trips that are far, among those spread evenly between two numbers of ticks.
    #[inline]
    pub fn far_share(&self, shortest: f64, longest: f64) -> f64 {
        match () {
            () if longest <= self.radius => 0.0,
            () if shortest >= self.radius => 1.0,
            () => (longest - self.radius) / (longest - shortest),
        }
    }

    /// The rate of far trips among the point demand of a vertex that is `distance` from its facility.
    pub(super) fn far_at_vertex(&self, demand: &Demand, vertex: Vertex, distance: Ticks) -> f64 {
        let distance = distance as f64;
        demand
            .offsets(vertex)
            .iter()
            .map(|offset| offset.rate * self.far_share(distance, distance + offset.length))
            .sum()
    }

    /// The rate of far trips from a street whose ends are at these distances from their facilities.
    pub(super) fn far_on_street(&self, street: &Street, from_distance: Ticks, to_distance: Ticks) -> f64 {
        let split = street.split(from_distance, to_distance);
        let longest = 0.5 * (from_distance as f64 + to_distance as f64 + street.length as f64);
        split.from * self.far_share(from_distance as f64, longest)
            + split.to * self.far_share(to_distance as f64, longest)
    }
}

/// How a street's customers divide between its ends, and what their trips cost.
#[derive(Clone, Copy, Debug)]
pub struct StreetTrips {
    /// The rate leaving through `from`.
    pub from: f64,
    /// The rate leaving through `to`.
    pub to: f64,
    pub cost: f64,
}

/// The costs of trips. None of them falls as a distance grows.
#[derive(Clone, Copy)]
pub struct Trips<'a> {
    pub(super) trip_cost: TripCost,
    pub(super) demand: &'a Demand,
    /// What a vertex or a street costs if some of its customers have no site that they may use.
    /// Infinite, except in a search that passes through infeasible plans.
    pub penalty: f64,
}

impl Trips<'_> {
    /// The same costs, with a finite `penalty`.
    pub fn penalised(self, penalty: f64) -> Self {
        Self { penalty, ..self }
    }

    /// What a rate of far trips pays.
    #[inline]
    fn surcharge(&self, far_rate: f64) -> f64 {
        if far_rate > 0.0 { self.trip_cost.rules.far_cost.map_or(self.penalty, |cost| cost * far_rate) } else { 0.0 }
    }

    /// The trips of all the point demand of a vertex, whose rate this must be. Their time on the way
    /// to the vertex is left out, as it is part of the objective's constant.
    #[inline]
    pub fn vertex(&self, vertex: Vertex, rate: f64, distance: Ticks) -> f64 {
        let time = rate * (distance as f64 * self.trip_cost.per_tick);
        match distance {
            _ if distance == Near::NONE.distance => {
                if rate > 0.0 {
                    self.penalty
                } else {
                    0.0
                }
            }
            _ if self.trip_cost.radius.is_infinite() => time,
            _ => time + self.surcharge(self.trip_cost.far_at_vertex(self.demand, vertex, distance)),
        }
    }

    /// The trips from a street whose ends are at these distances from their facilities.
    #[inline]
    pub fn street(&self, street: &Street, from_distance: Ticks, to_distance: Ticks) -> StreetTrips {
        let split = street.split(from_distance, to_distance);
        let mut cost = split.travel * self.trip_cost.per_tick;
        // Nobody on the street is further than its nearer end and its length.
        if from_distance.min(to_distance) + street.length > self.trip_cost.plain {
            cost = match from_distance == Near::NONE.distance {
                true => self.penalty,
                false => cost + self.surcharge(self.trip_cost.far_on_street(street, from_distance, to_distance)),
            };
        }
        StreetTrips { from: split.from, to: split.to, cost }
    }

    /// The mean cost of trips whose lengths are spread evenly between two numbers of ticks.
    #[inline]
    pub fn between(&self, one: f64, other: f64) -> f64 {
        let far_share = self.trip_cost.far_share(one.min(other), one.max(other));
        0.5 * (one + other) * self.trip_cost.per_tick + self.surcharge(far_share)
    }

    /// The cost of a trip from a sample that stands for customers up to `spread` ticks from it. It is
    /// far only if they all are, since a site may get just the nearest of them.
    #[inline]
    pub fn sample(&self, ticks: f64, spread: f64) -> f64 {
        ticks * self.trip_cost.per_tick + self.surcharge(f64::from(ticks - spread > self.trip_cost.radius))
    }
}
