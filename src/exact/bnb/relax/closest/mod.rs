//! The closest-assignment relaxation: the assignment relaxation, with customers' own choice priced in.
//!
//! With long queues and short trips, the assignment relaxation gives one huge facility nearly
//! everybody, and opens the others almost empty. Customers would not pass an open site like that.
//!
//! # The Lagrangian
//!
//! Let `N(i, j)` be the sites that client `i` may still use when `j` is open: `j`, those nearer, and
//! for a sample of a street, a few more (see [`table`]). The closest-assignment inequalities
//!
//! ```text
//! sum of x_il over l in N(i, j)  >=  y_j
//! ```
//!
//! get the multipliers `r_i eta_ij >= 0`, beside the `lambda` and `nu` of the assignment relaxation.
//! So site `j` pays `eta_ij` for opening, and each site of `N(i, j)` earns it by serving the client:
//!
//! ```text
//! L(lambda, eta, nu) = constant + sum r_i lambda_i - (nu - s) C + min { sum of v_j over the open sites }
//! v_j = f_j + sum r_i eta_ij + min over k, and x in [0, 1], of  Q_k(sum r_i x_i) + nu k - sum r_i m_ij x_i
//! m_ij = lambda_i + (sum of eta_il over the l with j in N(i, l)) - t_ij
//! ```
//!
//! The inner minimum is the same [`subproblem`](super::subproblem) as before, with other margins.
//!
//! # Why it is a bound
//!
//! A plan gives a division of the samples that has its loads and at most its travel, and meets every
//! inequality. With `eta >= 0` its Lagrangian cost is therefore at most its objective. The
//! multipliers follow the gradient of a smoothed Lagrangian, but the bound is never smoothed.
//!
//! # Models
//!
//! Those with queues, as without them the objective alone sends everyone to their closest site. It
//! lists every site for every client.
//!
//! # Sources
//!
//! Closest assignment is constraint (9) of Golabi, Izbirak and Arkat (2018), here in its form without
//! a big M. Wang, Batta and Rump (2002), "Algorithms for a facility location problem with stochastic
//! customer demand and immobile servers", is the same question with one server at each site. The
//! steps are those of Kingma and Ba (2015), "Adam: a method for stochastic optimization".

mod adam;
mod lagrangian;
mod restriction;
mod smoothing;
mod table;

use super::contract::{Context, Limits, Obstacle, Relaxation, Report, Start};
use crate::exact::bnb::step::Kind;
use crate::exact::bnb::tuning::Tuning;
use crate::exact::fixings::Fixings;
use crate::model::{Model, Site};
use adam::Adam;
use lagrangian::Lagrangian;
use restriction::Multipliers;
use table::Table;

pub(crate) struct Closest<'a> {
    lagrangian: Lagrangian<'a>,
}

/// The most clients that there are with no street cut.
fn fewest_clients(model: &Model) -> usize {
    model.demand.points.len() + model.travel.vertices().min(2 * model.demand.streets.len())
}

impl<'a> Relaxation<'a> for Closest<'a> {
    const KIND: Kind = Kind::Closest;
    type Multipliers = Multipliers;
    type Ascent = Adam;

    fn supports(model: &Model, tuning: &Tuning) -> bool {
        let (sites, tuning) = (model.sites.len(), &tuning.closest);
        model.queues.is_some()
            && model.demand.total > 0.0
            && fewest_clients(model).saturating_mul(sites) <= tuning.most_entries
            && model.travel.vertices().saturating_mul(sites) <= tuning.most_distances
    }

    fn at_root(context: Context<'a>, start: &Start) -> Option<(Self, Adam)> {
        let (model, tuning) = (context.model, &context.tuning.closest);
        let room = (tuning.usual_entries / model.sites.len()).saturating_sub(fewest_clients(model));
        let table =
            Table::new(model, room.min(tuning.most_cuts_per_street * model.demand.streets.len()), context.stop)?;
        let lagrangian = Lagrangian::new(context, table, start)?;
        let (first, gap) = (lagrangian.first_multipliers(start.prices.as_ref()), start.limits.gap_above(start.to_beat));
        let adam = Adam::new(&lagrangian, &first, &start.fixings, tuning.at_root, gap);
        Some((Self { lagrangian }, adam))
    }

    fn resume(&self, multipliers: &Multipliers, fixings: &Fixings, gap: f64) -> Adam {
        Adam::new(&self.lagrangian, multipliers, fixings, self.lagrangian.context.tuning.closest.below_root, gap)
    }

    fn ascend(&self, adam: &mut Adam, fixings: &Fixings, limits: Limits) -> f64 {
        adam.round(&self.lagrangian, fixings, limits)
    }

    fn report(adam: &Adam) -> &Report {
        &adam.report
    }

    fn obstacle(&self, _: &Adam, _: f64, _: bool) -> Option<Obstacle> {
        None
    }

    /// Where the large facilities are matters most. Once they are placed, the small ones' inequalities bite.
    fn branching_score(adam: &Adam, site: Site) -> f64 {
        let openness = adam.report.openness[site];
        openness * (1.0 - openness) * adam.smoothed.servers_at(site).max(1.0).sqrt()
    }

    fn multipliers(&self, adam: Adam) -> Multipliers {
        adam.restriction.into_multipliers(&self.lagrangian.table)
    }

    fn multiplier_bytes(&self) -> usize {
        let priced = self.lagrangian.table.entries.len() / self.lagrangian.context.tuning.closest.sparsity;
        size_of::<f32>() * self.clients() + size_of::<(u32, f32)>() * priced
    }

    fn clients(&self) -> usize {
        self.lagrangian.table.rates.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Candidate, Edge, Instance, Problem};

    #[test]
    fn a_large_network_is_not_supported_however_little_of_it_has_demand() {
        let is_supported = |nodes: usize| {
            let street = |i: usize| Edge::new(i.to_string(), (i + 1).to_string(), 1.0, f64::from(i == 0));
            let candidates = (0..nodes).map(|i| Candidate::new(i.to_string())).collect();
            let mut instance = Instance::new(2, (0..nodes - 1).map(street).collect(), candidates);
            (instance.servers, instance.service_rate) = (Some(4), Some(1.0));
            Closest::supports(&Problem::new(instance).unwrap().model, &Tuning::default())
        };
        assert_eq!([is_supported(100), is_supported(20_000)], [true, false]);
    }
}
