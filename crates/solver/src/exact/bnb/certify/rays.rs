//! Guesses at multipliers that show a part to have no plan. The checker then counts no cost, so each guess is one way of
//! counting what a plan would need against what there is.

use crate::exact::bnb::relax::Duals;
use crate::model::Model;

/// All the demand is priced this much above all of a resource.
const ABOVE: f64 = 1.0 + 1e-7;

/// The guesses that suit a model, the likeliest first. `duals` are those of an ascent that may be running to infinity.
pub(super) fn likely(model: &Model, duals: &Duals) -> Vec<Duals> {
    let (zero, size) = (Duals::zero(model, duals.clients.len()), model.objective.scale);
    let mut rays = Vec::new();
    // The sites cannot reach all the clients, weighted by their prices.
    if model.objective.trip_cost.can_strand {
        rays.push(Duals { clients: duals.clients.iter().map(|price| price.max(0.0)).collect(), ..zero.clone() });
    }
    // The servers of the busiest shift, or the budget, do not go round for the certain clients, or for all the demand.
    let with_servers = model.server_limit().map(|limit| {
        let mut ray = zero.clone();
        ray.servers[model.calendar.periods[model.calendar.busiest].shift] = size / f64::from(limit.max(1));
        ray
    });
    let with_money = model.budget.as_ref().map(|_| Duals { budget: size, ..zero.clone() });
    for ray in with_servers.into_iter().chain(with_money) {
        rays.extend([ray.clone(), Duals { demand: ABOVE * size, ..ray }]);
    }
    // The sites have no room for all the demand.
    rays.extend([Duals { demand: size, ..zero }, duals.clone()]);
    rays
}
