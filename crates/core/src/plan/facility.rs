//! One open site in a result.

use queueloc_solver::model::{Erlang, Evaluation, Queues, Site};
use serde::{Deserialize, Serialize};

use crate::problem::{NodeId, Problem};

/// An open site and its figures. Without queues it has no server figures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Facility {
    /// Where it is.
    pub node: NodeId,
    /// The candidate's name, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Its servers (`c`). With periods, these are the most that it has in any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub servers: Option<u32>,
    /// Its servers in each period, if the instance has periods.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rota: Option<Vec<u32>>,
    /// The mean of that rota over time, which is what is paid for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_servers: Option<f64>,
    /// Customers arriving per unit of time (`gamma`). With periods, it is the mean over time.
    pub arrival_rate: f64,
    /// With a planned assignment, the nodes that are sent here.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assigned: Option<Vec<NodeId>>,
    /// The share of time that a server is busy.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub utilization: Option<f64>,
    /// The mean time in the system, service included (`w`). An unstable queue has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wait: Option<f64>,
    /// The share of its customers who queue no longer than the instance's service level allows, if it has one. With
    /// periods, it is that of the worst.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub service_level: Option<f64>,
    /// What the site and its servers cost per unit of time, if the instance gives either a cost.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// With periods, its figures when queues are carried from each into the next. The figures above take each period as
    /// steady.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub carried_over: Option<CarriedOver>,
}

impl Facility {
    /// Its servers in one period, or without periods, its servers.
    #[doc(hidden)]
    pub fn servers_in(&self, period: usize) -> Option<u32> {
        self.rota.as_ref().map_or(self.servers, |rota| rota.get(period).copied())
    }

    /// The facility in one `slot` of a plan.
    pub(super) fn of(problem: &Problem, plan: &Evaluation, slot: usize) -> Self {
        let (model, instance, site) = (&problem.model, problem.instance(), plan.sites[slot]);
        let (servers, arrival_rate) = (plan.servers.get(slot).copied(), plan.flows.arrivals[slot]);
        let rota = servers
            .filter(|_| !instance.periods.is_empty())
            .map(|_| model.calendar.periods.iter().map(|period| plan.rota[period.shift][slot]).collect());
        let mean_servers = plan.mean_servers(model, slot);
        let is_priced = instance.candidates[site].cost.or(instance.site_cost).or(instance.server_cost).is_some();
        let capacity = model.queues.as_ref().map(|queues| mean_servers * model.queues_at(queues, site).service_rate);
        let bare = Self {
            node: problem.site_id(site).clone(),
            name: instance.candidates[site].name.clone(),
            servers,
            mean_servers: rota.as_ref().map(|_| mean_servers),
            rota,
            arrival_rate,
            assigned: model.is_planned.then(Vec::new),
            cost: is_priced.then(|| problem.site_cost(site) + instance.server_cost.unwrap_or(0.0) * mean_servers),
            utilization: capacity.filter(|&capacity| capacity > 0.0).map(|capacity| arrival_rate / capacity),
            wait: None,
            service_level: None,
            carried_over: None,
        };
        let Some(all) = SiteQueues::of(problem, site, &bare) else { return bare };
        let worst = |(_, within)| all.figures(|queues, queue| queues.share_within(queue, within)).fold(1.0, f64::min);
        Self { wait: Some(all.mean(Queues::wait)), service_level: all.queues.service_level.map(worst), ..bare }
    }
}

/// A facility's figures with its queue carried from each period into the next. They are exact for exponential service.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CarriedOver {
    /// The mean time at the site over all its customers, service included.
    pub wait: f64,
    /// One for each of the instance's periods.
    pub periods: Vec<PeriodFigures>,
}

/// One facility's queue in one period.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PeriodFigures {
    /// The mean number of customers who are queueing, whenever they arrived.
    pub queue_length: f64,
    /// The mean time that those who arrive in the period wait until their service begins.
    pub queue_wait: f64,
    /// The share of them who wait no longer than the instance's service level allows, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub service_level: Option<f64>,
}

impl CarriedOver {
    /// The period with customers that has the lowest service level, if the instance has one.
    #[doc(hidden)]
    pub fn worst_level(&self, problem: &Problem) -> Option<(usize, f64)> {
        let levels = self.periods.iter().zip(&problem.instance().periods).enumerate();
        let levels = levels
            .filter_map(|(at, (figures, period))| Some((at, figures.service_level.filter(|_| period.demand > 0.0)?)));
        levels.min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

/// One facility's queue in each period.
pub struct SiteQueues<'a> {
    /// The rules of the queues at its site.
    pub queues: &'a Queues,
    /// Each period's queue, with its share of the customers.
    periods: Vec<(f64, Erlang)>,
}

impl<'a> SiteQueues<'a> {
    /// Returns none without queues, or if one of them is unstable.
    pub fn of(problem: &'a Problem, site: Site, facility: &Facility) -> Option<Self> {
        let queues = problem.model.queues_at(problem.model.queues.as_ref()?, site);
        let periods = problem.model.calendar.periods.iter().enumerate().map(|(at, period)| {
            let servers = facility.servers_in(at)?;
            Some((period.length * period.demand, queues.stable(facility.arrival_rate * period.demand, servers)?))
        });
        Some(Self { queues, periods: periods.collect::<Option<_>>()? })
    }

    /// A figure in each period.
    pub fn figures(&self, figure: impl Fn(&Queues, &Erlang) -> f64) -> impl Iterator<Item = f64> {
        self.periods.iter().map(move |(_, queue)| figure(self.queues, queue))
    }

    /// The mean time in the queue, before service, over the customers of all the periods.
    pub fn mean_wait(&self) -> f64 {
        self.mean(|queues, queue| queues.delay(queue) / queues.service_rate)
    }

    /// The mean of a figure over the customers of all the periods.
    pub fn mean(&self, figure: impl Fn(&Queues, &Erlang) -> f64) -> f64 {
        self.periods.iter().map(|(share, queue)| share * figure(self.queues, queue)).sum()
    }
}
