//! A smaller model with the same sites, in which every facility set has the same flows.
//!
//! Distances stay whole ticks and sites keep their numbers, so the tie rule is kept exactly. Only the
//! order in which rates are added up changes. The search and the bounds work on this model, and the
//! plans that they find are priced on the original. A [`sketch`] is smaller still, but is not exact.

mod contraction;
mod sketch;

use contraction::Contraction;
use rayon::prelude::*;

use super::assumptions::{Declaration, declare};
use super::{Demand, Model, Near, Site, Table, Travel, Vertex, Ways};

const CONTRACTION: Declaration = declare! {
    "the contraction of the network",
    // Demand is merged with that of the next vertex, which is right only if both go to the same site.
    needs: [ClosestAssignment],
    // Under a `max_trip`, demand stays where it is.
    models: [ForbiddenTrips, FarCost],
    // Every set of sites keeps its arrival rates, so nothing about sites or queues can tell the difference.
    ignores: [
        RequiredSites, FacilityRange, SiteCosts, Queues, ServerSupply, ServerCost, StaffingLimits, QueueStandards,
        Periods, Groups, Budget, Capacities, SiteRates, Distance,
    ],
    declines: [LongestTrip, PlannedAssignment],
};

const TABULATION: Declaration = declare! {
    "the table of distances",
    needs: [],
    models: [],
    // Each point of demand keeps its rate, its offsets and its distance to every site.
    ignores: [
        RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost, Queues, ServerSupply, ServerCost,
        StaffingLimits, QueueStandards, Periods, Groups, Budget, Capacities, SiteRates, Distance, LongestTrip,
        PlannedAssignment,
    ],
    declines: [],
};

/// A table is made only if the searches for it come to no more vertices than this.
const MOST_VISITS: usize = 50_000_000;
/// Reading one row of a table takes about as long as searching this many vertices of a network, for each facility.
const ROWS_PER_VERTEX: usize = 8;

impl Model {
    /// A smaller model with the same flows. Returns none if there are no streets to simplify, if the model does not
    /// allow it, or once `give_up` says so.
    pub fn presolved(&self, give_up: impl Fn() -> bool + Sync) -> Option<Self> {
        let network = self.travel.network().filter(|_| CONTRACTION.applies_to(self))?;
        let (demand, travel) = Contraction::new(self, network).run(&give_up)?;
        let contracted = self.with(demand, travel);
        let (points, vertices) = (contracted.demand.points.len(), contracted.travel.vertices());
        let suits_a_table = TABULATION.applies_to(self)
            && contracted.demand.streets.is_empty()
            && points > 0
            && points * self.sites.cardinality.typical() <= ROWS_PER_VERTEX * vertices
            && vertices * self.sites.len() <= MOST_VISITS;
        if suits_a_table { contracted.tabulated(give_up) } else { Some(contracted) }
    }

    /// The same model with its network replaced by a table, whose origins are the points of demand. The model must have
    /// no demand on streets.
    fn tabulated(&self, give_up: impl Fn() -> bool + Sync) -> Option<Self> {
        let points: Vec<Vertex> = self.demand.points.iter().map(|point| point.0).collect();
        let column = |site: usize| {
            let nearest = (!give_up()).then(|| self.travel.nearest(&[Site::new(site)]))?;
            Some(points.iter().map(|&point| nearest[point]).collect())
        };
        let columns: Vec<Vec<Near>> = (0..self.sites.len()).into_par_iter().map(column).collect::<Option<_>>()?;
        let distance = |point: usize, site: usize| Some(columns[site][point]).filter(|&near| near != Near::NONE);
        let table = Table::new(points.len(), points.len(), columns.len(), |i, j| Some(distance(i, j)?.distance));
        let travel = self.travel_by(table);
        let rates = self.demand.points.iter().map(|point| point.1).collect();
        Some(self.with(self.demand.moved(&points, rates, Vec::new(), self.demand.approach), travel))
    }

    /// Only the choice of moves asks where a site is, so it is put at its nearest origin.
    fn travel_by(&self, table: Table) -> Travel {
        let locations = self.sites.all().map(|site| table.nearest_user(site).unwrap_or(Vertex(0))).collect();
        Travel::new(Ways::Table(table), locations, self.travel.time(1.0))
    }

    fn with(&self, demand: Demand, travel: Travel) -> Self {
        let objective = self.objective.with_approach(demand.approach);
        Self {
            demand,
            calendar: self.calendar.clone(),
            travel,
            sites: self.sites.clone(),
            queues: self.queues.clone(),
            site_queues: self.site_queues.clone(),
            budget: self.budget.clone(),
            goal: self.goal,
            is_planned: self.is_planned,
            objective,
            premises: self.premises.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::model::Flows;
    use crate::testing::{Shape, model_of, planning_instance, random_instance, random_sites, whole_instance};

    #[test]
    fn every_facility_set_keeps_its_flows() {
        let (mut vertices, mut tables) = ([0, 0], 0);
        for seed in 0..3000 {
            let shape = [Shape::SMALL, Shape::MEDIUM][seed as usize % 2];
            let instance = [random_instance, whole_instance, planning_instance][seed as usize % 3](seed, shape);
            let model = model_of(&instance);
            let Some(small) = model.presolved(|| false) else { continue };
            vertices = [vertices[0] + model.travel.vertices(), vertices[1] + small.travel.vertices()];
            tables += usize::from(small.travel.network().is_none());
            for open in (0..4).map(|draw| random_sites(&model, seed + (draw << 32))) {
                let figures = |model| {
                    let Flows { travel, arrivals, far, stranded, .. } = Flows::of(model, &open);
                    [vec![travel, far, f64::from(stranded > 0)], arrivals].concat()
                };
                let is_close = |(one, other): (f64, f64)| (one - other).abs() <= 1e-12 * one.abs();
                assert!(figures(&model).into_iter().zip(figures(&small)).all(is_close), "seed {seed}");
            }
        }
        assert!(10 * vertices[1] < 9 * vertices[0] && tables > 300, "{vertices:?} and {tables}");
    }
}
