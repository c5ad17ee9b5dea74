//! Where the customers go once the open sites are known.

use std::borrow::Cow;
use std::sync::Arc;

use super::Model;
use super::allocation::Facility;
use super::demand::Street;
use super::index::{Site, Vertex};
use super::travel::Near;

/// Some vertices with their point demand, and some streets.
type Part<'a> = (&'a [(Vertex, f64)], &'a [Street]);

/// The travel and the arrival rates that a facility set brings about.
#[derive(Clone, Debug, Default)]
pub struct Flows {
    /// Customer-time spent travelling per unit of time.
    pub travel: f64,
    /// The arrival rate (`gamma`) at each open site.
    pub arrivals: Vec<f64>,
    /// The rate of trips that are longer than `max_trip`.
    pub far: f64,
    /// The vertices and streets where somebody has no site that they may use.
    pub stranded: usize,
    /// Where the customers at each vertex go, if a plan has assigned them.
    pub sent: Option<Arc<[Near]>>,
}

impl Flows {
    /// The flows to `open`, with arrival rates in the same order.
    pub fn of(model: &Model, open: &[Site]) -> Self {
        Self::to(model, open, &model.travel.nearest(open))
    }

    /// The same where each point of demand is `sent` to one of `open`, which need not be its closest.
    pub fn assigned(model: &Model, open: &[Site], sent: Arc<[Near]>) -> Self {
        Self { sent: Some(sent.clone()), ..Self::to(model, open, &sent) }
    }

    /// Where the customers at each vertex go, given that these are the flows to `open`.
    pub fn destinations(&self, model: &Model, open: &[Site]) -> Cow<'_, [Near]> {
        self.sent.as_deref().map_or_else(|| model.travel.nearest(open).into(), Cow::Borrowed)
    }

    fn to(model: &Model, open: &[Site], nearest: &[Near]) -> Self {
        let mut slots = vec![0; model.sites.len()];
        open.iter().enumerate().for_each(|(slot, &site)| slots[site] = slot);
        Self::given(model, open.len(), |vertex| nearest[vertex], |site| slots[site])
    }

    /// The flows to `count` sites, given each vertex's nearest and each site's place among the arrival rates.
    #[inline]
    pub fn given(model: &Model, count: usize, nearest: impl Fn(Vertex) -> Near, slot: impl Fn(Site) -> usize) -> Self {
        let demand = &model.demand;
        Self::after(demand.approach, model, (&demand.points, &demand.streets), count, nearest, slot)
    }

    /// The flows from only some of the points and streets, without the travel that no plan changes.
    #[inline]
    pub fn of_part(
        model: &Model,
        part: Part<'_>,
        count: usize,
        nearest: impl Fn(Vertex) -> Near,
        slot: impl Fn(Site) -> usize,
    ) -> Self {
        Self::after(0.0, model, part, count, nearest, slot)
    }

    /// Exchanges the flows of a part for its `new` ones, which may go to more sites.
    pub fn replace(&mut self, old: &Self, new: &Self) {
        // Rounding must not leave less than nothing.
        let replaced = |whole: f64, old: f64, new: f64| (whole + (new - old)).max(0.0);
        self.arrivals.resize(new.arrivals.len(), 0.0);
        for ((rate, &old), &new) in self.arrivals.iter_mut().zip(&old.arrivals).zip(&new.arrivals) {
            *rate = replaced(*rate, old, new);
        }
        (self.travel, self.far) = (replaced(self.travel, old.travel, new.travel), replaced(self.far, old.far, new.far));
        self.stranded = self.stranded + new.stranded - old.stranded;
    }

    #[inline]
    fn after(
        mut ticks: f64,
        model: &Model,
        (points, streets): Part<'_>,
        count: usize,
        nearest: impl Fn(Vertex) -> Near,
        slot: impl Fn(Site) -> usize,
    ) -> Self {
        let (mut arrivals, mut stranded) = (vec![0.0; count], 0);
        for &(vertex, rate) in points {
            let near = nearest(vertex);
            if near.site == Near::NONE.site {
                stranded += 1;
                continue;
            }
            ticks += rate * near.distance as f64;
            arrivals[slot(near.site)] += rate;
        }
        for street in streets {
            let (from, to) = (nearest(street.from), nearest(street.to));
            let split = street.split(from.distance, to.distance);
            ticks += split.travel;
            arrivals[slot(from.site)] += split.from;
            arrivals[slot(to.site)] += split.to;
        }
        let mut flows = Self { travel: model.travel.time(ticks), arrivals, far: 0.0, stranded, sent: None };
        if model.objective.trip_cost.rules.max_trip.is_some() {
            flows.count_far_trips(model, (points, streets), nearest);
        }
        flows
    }

    fn count_far_trips(&mut self, model: &Model, (points, streets): Part<'_>, nearest: impl Fn(Vertex) -> Near) {
        let (demand, trip_cost) = (&model.demand, &model.objective.trip_cost);
        let served = points.iter().filter(|point| nearest(point.0) != Near::NONE);
        let at_vertices = served.map(|&(vertex, _)| trip_cost.far_at_vertex(demand, vertex, nearest(vertex).distance));
        let on_streets = streets
            .iter()
            .map(|street| trip_cost.far_on_street(street, nearest(street.from).distance, nearest(street.to).distance));
        for rate in at_vertices.chain(on_streets).filter(|&rate| rate > 0.0) {
            self.far += rate;
            self.stranded += usize::from(trip_cost.rules.far_cost.is_none());
        }
    }

    /// What the trips add to the objective, with the part of them that no plan changes. Infinite if anybody is
    /// stranded.
    pub fn trip_cost(&self, model: &Model) -> f64 {
        self.penalised_trip_cost(model, f64::INFINITY)
    }

    /// What the trips add to the objective, with a finite `penalty` for each vertex or street where somebody is
    /// stranded.
    pub fn penalised_trip_cost(&self, model: &Model, penalty: f64) -> f64 {
        let rules = model.objective.trip_cost.rules;
        let penalties = if self.stranded > 0 { penalty * self.stranded as f64 } else { 0.0 };
        rules.time_cost * self.travel + rules.far_cost.unwrap_or(0.0) * self.far + penalties
    }

    /// Each of `open` with its arrival rate, which is all that an allocation needs.
    pub fn facilities(&self, open: &[Site]) -> Vec<Facility> {
        self.arrivals.iter().copied().zip(open.iter().copied()).collect()
    }
}
