//! The customers of a model whose plan assigns them, with what each trip would cost.

use rayon::prelude::*;

use super::{Evaluation, Flows, Model, Near, Site, Ticks, Vertex};

/// A *zone* is a vertex with demand, which goes whole to one site. Zones are numbered as the model's points are.
pub(crate) struct Zones<'a> {
    pub model: &'a Model,
    pub rates: Vec<f64>,
    /// For each site, its distance from each zone.
    distances: Vec<Vec<Ticks>>,
    /// For each zone, the sites that it may use, cheapest first, with the cost of all its customers' trips.
    pub choices: Vec<Vec<(Site, f64)>>,
    /// The same costs, for each zone and site in turn. A trip that is forbidden costs infinitely much.
    costs: Vec<f64>,
}

impl<'a> Zones<'a> {
    /// Returns none once `give_up` says so.
    pub fn new(model: &'a Model, give_up: impl Fn() -> bool + Sync) -> Option<Self> {
        let points = &model.demand.points;
        let to_site = |site: usize| {
            let all = (!give_up()).then(|| model.travel.nearest(&[Site::new(site)]))?;
            Some(points.iter().map(|point| all[point.0].distance).collect())
        };
        let distances: Vec<Vec<Ticks>> = (0..model.sites.len()).into_par_iter().map(to_site).collect::<Option<_>>()?;
        let of_zone = |(zone, &(vertex, rate)): (usize, &(Vertex, f64))| {
            distances.iter().map(move |to_site| model.trips().vertex(vertex, rate, to_site[zone]))
        };
        let costs: Vec<f64> = points.iter().enumerate().flat_map(of_zone).collect();
        let ranked = |costs: &[f64]| {
            let mut usable: Vec<_> =
                model.sites.all().zip(costs.iter().copied()).filter(|it| it.1.is_finite()).collect();
            usable.sort_by(|a, b| a.1.total_cmp(&b.1));
            usable
        };
        let choices = costs.par_chunks(model.sites.len()).map(ranked).collect();
        Some(Self { model, rates: points.iter().map(|point| point.1).collect(), distances, choices, costs })
    }

    pub fn len(&self) -> usize {
        self.rates.len()
    }

    #[inline]
    pub fn cost(&self, zone: usize, site: Site) -> f64 {
        self.costs[zone * self.model.sites.len() + site.index()]
    }

    /// The plan that opens these sites and sends each zone to its entry in `sent`, if that is feasible.
    pub fn plan(&self, mut open: Vec<Site>, sent: &[Site]) -> Option<Evaluation> {
        open.sort_unstable();
        let mut destinations = vec![Near::NONE; self.model.travel.vertices()];
        for (zone, (point, &site)) in self.model.demand.points.iter().zip(sent).enumerate() {
            destinations[point.0] = Near { distance: self.distances[site][zone], site };
        }
        let flows = Flows::assigned(self.model, &open, destinations.into());
        Evaluation::allocated_to(self.model, open, flows).ok().filter(Evaluation::is_feasible)
    }

    /// The site of each zone in a feasible plan.
    pub fn sent_by(&self, plan: &Evaluation) -> Vec<Site> {
        let destinations = plan.destinations(self.model);
        self.model.demand.points.iter().map(|point| destinations[point.0].site).collect()
    }
}
