//! The queues of one site in one shift, by Erlang's formulas.

use crate::instance::{Instance, MOST_SERVERS, Queues, Shift, Site};
use crate::interval::{Doubt, Interval};

/// An M/M/c queue, to which servers are added one by one.
#[derive(Clone, Copy)]
struct Queue {
    /// The arrival rate over the service rate.
    load: Interval,
    inverse_load: Interval,
    /// The reciprocal of Erlang's B formula.
    inverse_blocking: Interval,
}

/// A site's queue in each period of a shift, all with the same servers.
pub struct ShiftQueues<'a> {
    instance: &'a Instance,
    rules: &'a Queues,
    site: &'a Site,
    pub servers: u32,
    /// Each with its period's share of all the time.
    queues: Vec<(Interval, Queue)>,
}

impl<'a> ShiftQueues<'a> {
    /// They start without servers. `arrivals` is the site's arrival rate in a period whose factor is 1.
    pub fn new(instance: &'a Instance, rules: &'a Queues, site: &'a Site, shift: &Shift, arrivals: Interval) -> Self {
        let queue = |load| Queue { load, inverse_load: Interval::ONE / load, inverse_blocking: Interval::ONE };
        let load = arrivals / site.service_rate;
        let queues = shift.periods.iter().map(|&(share, factor)| (share, queue(load * factor))).collect();
        Self { instance, rules, site, servers: 0, queues }
    }

    pub fn add_server(&mut self) {
        self.servers += 1;
        for (_, Queue { inverse_load, inverse_blocking, .. }) in &mut self.queues {
            *inverse_blocking = Interval::ONE + Interval::whole(self.servers) * *inverse_blocking * *inverse_load;
        }
    }

    /// The chance of waiting, which is Erlang's C formula, and the mean wait of those who do, in service times.
    fn waiting(&self, Queue { load, inverse_blocking, .. }: Queue) -> (Interval, Interval) {
        let (servers, idle) = (Interval::whole(self.servers), Interval::whole(self.servers) - load);
        (servers / (idle * inverse_blocking + load), self.rules.variability / idle)
    }

    /// Whether the site may have these servers, and every queue is stable and keeps to the standards.
    pub fn are_allowed(&self, doubt: Doubt) -> bool {
        let stable = Interval::whole(self.servers) * self.rules.stable_share;
        let is_allowed = |queue: Queue| {
            let ((chance, wait), rate) = (self.waiting(queue), self.site.service_rate);
            let is_in_time =
                |(late, within): (Interval, Interval)| (chance / (within * rate / wait).exp()).at_most(late, doubt);
            ((Interval::ONE + chance * wait) / rate).at_most(self.rules.max_wait, doubt)
                && self.rules.service_level.is_none_or(is_in_time)
        };
        let is_stable = |queue: Queue| queue.load.at_most(stable, doubt) && queue.load != stable;
        (self.site.min_servers..=self.site.max_servers).contains(&self.servers)
            && self.queues.iter().all(|&(_, queue)| is_stable(queue))
            && self.queues.iter().all(|&(_, queue)| is_allowed(queue))
    }

    /// What the time in these queues adds to the objective, without the time in service.
    pub fn cost(&self) -> Interval {
        let length = |&(share, queue): &(Interval, Queue)| {
            let (chance, wait) = self.waiting(queue);
            share * queue.load * chance * wait
        };
        self.instance.time_cost * self.queues.iter().map(length).sum()
    }

    /// Each number of servers that may be allowed, in rising order, with the [`cost`](Self::cost) of its queues. The caller
    /// knows that none below `fewest` is.
    ///
    /// The list ends once that cost is no more than `negligible`. Its last entry then has one more server and no cost, and
    /// stands for that number and all above it.
    pub fn choices(mut self, fewest: u32, negligible: Interval) -> Vec<(u32, Interval)> {
        let (most, mut choices) = (self.site.max_servers.min(self.rules.supply.unwrap_or(u32::MAX)), Vec::new());
        let is_service_quick_enough =
            (Interval::ONE / self.site.service_rate).at_most(self.rules.max_wait, Doubt::Allow);
        while is_service_quick_enough && self.servers < most {
            let is_settled = choices.last().is_some_and(|last: &(u32, Interval)| last.1.low <= negligible.high);
            if is_settled || self.servers == MOST_SERVERS {
                choices.push((self.servers + 1, Interval { low: 0.0, high: f64::INFINITY }));
                break;
            }
            self.add_server();
            if !choices.is_empty() || self.servers >= fewest && self.are_allowed(Doubt::Allow) {
                choices.push((self.servers, self.cost()));
            }
        }
        choices
    }
}

/// What the time in service adds to the objective, for a site with these `arrivals`.
pub fn service_cost(instance: &Instance, site: &Site, arrivals: Interval) -> Interval {
    let cost = |_| instance.time_cost * instance.mean_factor * arrivals / site.service_rate;
    instance.queues.as_ref().map_or(Interval::ZERO, cost)
}
