//! Prices on the limits that tie facilities together, with which each facility can be priced alone.

use crate::model::{Model, Site};

/// The multipliers of the budget and of the supply of servers. The default puts no price on either.
#[derive(Clone, Debug, Default)]
pub struct ShadowPrices {
    /// What one more unit of the budget would take off the objective. It is not negative.
    pub(crate) money: f64,
    /// For each shift, what one more server in the supply would take off it. None is negative, and those that are left
    /// out are 0.
    pub(crate) scarcity: Vec<f64>,
}

impl ShadowPrices {
    /// The prices at which a server of a limited supply costs this much more than it does in the objective.
    pub fn of_scarce_servers(model: &Model, scarcity: f64) -> Self {
        let shifts = model.server_limit().map_or(0, |_| model.calendar.shifts.len());
        Self { money: 0.0, scarcity: vec![scarcity; shifts] }
    }

    /// What is charged for opening a site, on top of its cost in the objective.
    #[inline]
    pub fn of_site(&self, model: &Model, site: Site) -> f64 {
        model.budget.as_ref().map_or(0.0, |budget| self.money * budget.site_costs[site])
    }

    /// The whole price of a server in a shift, its cost in the objective included.
    #[inline]
    pub fn of_server(&self, model: &Model, shift: usize) -> f64 {
        model.queues.as_ref().map_or(0.0, |queues| queues.server_cost)
            + model.budget.as_ref().map_or(0.0, |budget| self.money * budget.server_cost)
            + self.scarcity.get(shift).unwrap_or(&0.0)
    }

    /// The mean of that price over the shifts.
    pub fn of_mean_server(&self, model: &Model) -> f64 {
        model.calendar.mean(|shift, _| self.of_server(model, shift))
    }

    /// What a facility with this mean arrival rate costs at these prices, if it is staffed as well as it can be. That
    /// leaves out its site's cost in the objective, and the time in service that no plan changes.
    ///
    /// The sum of these over a plan's facilities, less the [`refund`](Self::refund), is never above the
    /// [cost](super::Allocation::cost) of the plan's allocation.
    #[inline]
    pub fn of_facility(&self, model: &Model, site: Site, rate: f64) -> f64 {
        let of_queues = model.queues.as_ref().map_or(0.0, |queues| {
            let (own, staffing) = (model.queues_at(queues, site), model.sites[site].staffing);
            let priced = model.calendar.mean(|at, shift| own.priced(shift, rate, staffing, self.of_server(model, at)));
            priced + rate * model.slower_service(site)
        });
        of_queues + self.of_site(model, site)
    }

    /// What a bound must give back when it charges these prices: their worth on the whole budget and the whole supply.
    pub fn refund(&self, model: &Model) -> f64 {
        let scarcity = model.calendar.mean(|shift, _| self.scarcity.get(shift).copied().unwrap_or(0.0));
        model.budget.as_ref().map_or(0.0, |budget| self.money * budget.limit)
            + scarcity * f64::from(model.server_limit().unwrap_or(0))
    }
}
