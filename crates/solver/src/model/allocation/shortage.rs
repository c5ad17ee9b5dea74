//! Whether facilities can be staffed at all, and if not, by how much they miss.

use super::{Facility, Rota};
use crate::model::{Model, Queues, Site};

/// How far a set of facilities is from having a feasible allocation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shortage {
    /// Servers that are lacking, over a site's limit, left with no place, or more than the budget can pay for.
    pub servers: u64,
    /// The arrival rate that would have to move elsewhere to do without the lacking servers.
    pub overflow: f64,
}

impl Model {
    /// The fewest servers that a site can do with in a period whose arrival rate is `rate`; 0 without queues.
    #[inline]
    pub fn least_servers(&self, site: Site, rate: f64) -> u32 {
        let min = self.sites[site].staffing.min;
        self.queues.as_ref().map_or(0, |queues| self.queues_at(queues, site).least_staffed(rate, min).servers())
    }

    /// Whether a site can take a mean arrival rate within its capacity, and with no more servers than it has room for.
    pub fn has_room(&self, site: Site, rate: f64) -> bool {
        rate <= self.most_arrivals(site)
            && self.least_servers(site, rate * self.calendar.peak()) <= self.sites[site].staffing.max
    }

    /// The mean over the shifts of the fewest servers that a site can do with, given its mean arrival rate.
    pub fn least_mean_servers(&self, site: Site, rate: f64) -> f64 {
        self.calendar.mean(|_, shift| f64::from(self.least_servers(site, rate * shift.peak.demand)))
    }

    /// The fewest servers that each facility can do with in each shift. It is empty without queues.
    pub fn least_rota(&self, facilities: &[Facility]) -> Rota {
        let at = |demand: f64| facilities.iter().map(|&(rate, site)| self.least_servers(site, rate * demand)).collect();
        self.calendar.shifts.iter().filter(|_| self.queues.is_some()).map(|shift| at(shift.peak.demand)).collect()
    }

    /// The time of all the servers that the budget can pay for beside these facilities' sites, in the calendar's slots.
    /// It is none if there is no budget, or if servers cost nothing.
    pub fn affordable_slots(&self, facilities: &[Facility]) -> Option<f64> {
        let budget = self.budget.as_ref().filter(|budget| budget.server_cost > 0.0)?;
        let left = budget.left_after(facilities.iter().map(|facility| facility.1));
        let slots = left / budget.server_cost * self.calendar.slots;
        Some(if self.calendar.has_whole_slots { slots.floor() } else { slots })
    }

    /// Whether `facilities` have any feasible allocation.
    pub fn check_staffing(&self, facilities: &[Facility]) -> Result<(), Shortage> {
        let Some(queues) = &self.queues else { return Ok(()) };
        let least = self.least_rota(facilities);
        self.check_needs(queues, facilities, &least[self.calendar.busiest], self.slots_of(&least))
    }

    /// The time of all the servers of a rota, in the calendar's slots.
    pub fn slots_of(&self, rota: &Rota) -> f64 {
        let used = |servers: &Vec<u32>| servers.iter().map(|&count| f64::from(count)).sum::<f64>();
        self.calendar.shifts.iter().zip(rota).map(|(shift, servers)| shift.slots * used(servers)).sum()
    }

    /// Fails unless the facilities can have the servers that they need in the busiest shift, which are the most that
    /// they ever need, and the budget can pay for so many `slots` in all the shifts together.
    pub(super) fn check_needs(
        &self,
        queues: &Queues,
        facilities: &[Facility],
        needs: &[u32],
        slots: f64,
    ) -> Result<(), Shortage> {
        let beyond = |&(rate, site): &Facility, servers: u32| {
            rate * self.calendar.peak() - self.queues_at(queues, site).capacity(servers.min(queues.most_useful))
        };
        let (mut needed, mut room, mut over_limit, mut overflow, mut is_too_slow) = (0, 0, 0, 0.0, false);
        for (facility, &need) in facilities.iter().zip(needs) {
            let most = self.sites[facility.1].staffing.max;
            needed += u64::from(need);
            room += u64::from(most);
            is_too_slow |= self.queues_at(queues, facility.1).service_is_too_slow();
            if need > most {
                over_limit += u64::from(need - most);
                overflow += beyond(facility, most);
            }
        }
        let lacking = needed.saturating_sub(queues.supply.limit().map_or(u64::MAX, u64::from));
        let unpaid =
            self.affordable_slots(facilities).map_or(0.0, |most| (slots - most).max(0.0) / self.calendar.slots);
        let servers = lacking
            + over_limit
            + u64::from(queues.supply.quota()).saturating_sub(room)
            + u64::from(is_too_slow)
            + unpaid.min(1e15).ceil() as u64;
        if servers == 0 {
            return Ok(());
        }
        let reducible =
            facilities.iter().zip(needs).filter(|&(facility, &need)| need > self.sites[facility.1].staffing.min);
        let mut excesses: Vec<f64> = reducible.map(|(facility, need)| beyond(facility, need - 1)).collect();
        excesses.sort_by(f64::total_cmp);
        overflow += excesses.iter().take(lacking as usize).sum::<f64>() + unpaid * queues.service_rate;
        Err(Shortage { servers, overflow })
    }
}
