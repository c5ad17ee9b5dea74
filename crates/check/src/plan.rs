//! The cost of one plan, rounded up, and the least cost of one set of sites, rounded down.

use crate::file::Facility;
use crate::instance::{Instance, MOST_SERVERS};
use crate::interval::{Doubt, Interval};
use crate::queue::{ShiftQueues, service_cost};

/// A list of trade-offs is thinned out once it is longer than this.
const MOST_TRADE_OFFS: usize = 2000;

/// All that follows from a set of sites, before they are given servers.
struct Flows {
    /// At each of the sites, in a period whose factor is 1.
    arrivals: Vec<Interval>,
    /// What the trips, the time in service and the sites add to the objective. It is infinite if a trip is not allowed.
    cost: Interval,
    /// What the sites take from the budget.
    spending: Interval,
}

impl Flows {
    /// The `sites` must be in order. Returns what is wrong if they break a rule that no servers can mend.
    fn of(instance: &Instance, sites: &[usize], doubt: Doubt) -> Result<Self, &'static str> {
        let is_open = |site: &usize| sites.binary_search(site).is_ok();
        let lacks_a_site = (0..instance.sites.len()).any(|site| instance.sites[site].is_required && !is_open(&site));
        let mut counts = instance.counts.iter();
        if lacks_a_site
            || counts.any(|it| !(it.min..=it.max).contains(&it.sites.iter().filter(|site| is_open(site)).count()))
        {
            return Err("lacks a required site, or opens too few or too many of all the sites or of a group");
        }
        let (mut arrivals, mut cost) = (vec![Interval::ZERO; sites.len()], Interval::ZERO);
        let closest = instance.travel.closest(sites.iter().copied(), 1);
        instance.travel.for_each_piece(&closest, 1, |rate, trips| {
            let Some(trips) = trips.first() else { return cost = Interval::INFINITY };
            let at = sites.partition_point(|&site| site < trips.site);
            arrivals[at] = arrivals[at] + rate;
            let mean = Interval::whole(trips.shortest + trips.longest) * Interval::exactly(0.5);
            cost = cost + instance.travelling(rate, mean) + instance.surcharge(rate, trips.shortest, trips.longest);
        });
        if !cost.at_most(Interval::exactly(f64::MAX), doubt) {
            return Err("leaves some customers without a site that they may use");
        }
        let facilities = || sites.iter().map(|&site| &instance.sites[site]).zip(arrivals.iter().copied());
        if !facilities().all(|(site, arrivals)| (arrivals * instance.peak_factor).at_most(site.capacity, doubt)) {
            return Err("puts a site over its capacity");
        }
        let spending: Interval = facilities().map(|(site, _)| site.cost).sum();
        let service: Interval = facilities().map(|(site, arrivals)| service_cost(instance, site, arrivals)).sum();
        Ok(Self { cost: cost + service + spending * instance.money_weight, spending, arrivals })
    }
}

/// A number that is not below the plan's cost, or the way in which the plan may break a rule.
pub fn cost_of(instance: &Instance, plan: &[Facility]) -> Result<f64, &'static str> {
    let sites: Vec<usize> = plan.iter().map(|facility| facility.site).collect();
    let shifts = instance.queues.as_ref().map_or(0, |_| instance.shifts.len());
    let fits = |it: &Facility| it.site < instance.sites.len() && it.servers.len() == shifts;
    if !sites.is_sorted_by(|one, next| one < next) || !plan.iter().all(fits) {
        return Err("does not list the instance's sites in order, each with servers for every shift");
    }
    let Flows { arrivals, mut cost, mut spending } = Flows::of(instance, &sites, Doubt::Refuse)?;
    for (rules, (number, shift)) in instance.queues.iter().cycle().zip(instance.shifts.iter().enumerate()) {
        let used: u64 = plan.iter().map(|facility| u64::from(facility.servers[number])).sum();
        if used > rules.supply.unwrap_or(MOST_SERVERS).into()
            || rules.is_exact && Some(used) != rules.supply.map(u64::from)
        {
            return Err("uses a number of servers that is not allowed");
        }
        for (facility, &arrivals) in plan.iter().zip(&arrivals) {
            let mut queues = ShiftQueues::new(instance, rules, &instance.sites[facility.site], shift, arrivals);
            (0..facility.servers[number]).for_each(|_| queues.add_server());
            if !queues.are_allowed(Doubt::Refuse) {
                return Err("has a queue that is unstable, misses a standard or is outside its limits on servers");
            }
            cost = cost + queues.cost();
        }
        let wages = shift.server_cost * Interval::whole(used);
        (cost, spending) = (cost + wages * instance.money_weight, spending + wages);
    }
    if !spending.at_most(instance.budget, Doubt::Refuse) {
        return Err("is over the budget");
    }
    Some(cost.high).filter(|cost| cost.is_finite()).ok_or("has a cost that is too large to work out")
}

/// A number that is not above the cost of any plan that opens just these `sites`. It is infinite if there is no such plan.
///
/// Dynamic programs try every way to staff them: one shares the supply of each shift among the sites, and another shares the
/// budget among the shifts. Both let servers go unused, which can only lower the result. Money is counted in whole `unit`s.
pub fn least_cost_of(instance: &Instance, sites: &[usize], unit: Interval) -> f64 {
    let Ok(Flows { arrivals, cost, spending }) = Flows::of(instance, sites, Doubt::Allow) else { return f64::INFINITY };
    // The budget is counted in 2^50 parts.
    let parts = |amount: Interval| (amount / instance.budget * Interval::whole(1i64 << 50)).floor();
    let mut of_all_shifts = within(&[(0, 0)], &[(parts(spending), 0)], 1 << 50);
    for (rules, shift) in instance.queues.iter().cycle().zip(&instance.shifts) {
        let (mut of_shift, wage) = (vec![(0, 0)], shift.server_cost * instance.money_weight);
        for (&site, &arrivals) in sites.iter().zip(&arrivals) {
            let choices =
                ShiftQueues::new(instance, rules, &instance.sites[site], shift, arrivals).choices(0, wage.max(unit));
            let choice = |&(servers, queues): &(u32, Interval)| {
                (servers.into(), ((queues + wage * Interval::whole(servers)) / unit).floor().into())
            };
            let choices: Vec<_> = choices.iter().map(choice).collect();
            of_shift = within(&of_shift, &choices, rules.supply.map_or(i64::MAX, i64::from));
        }
        let paid = |&(servers, cost): &(i64, i128)| (parts(shift.server_cost).saturating_mul(servers), cost);
        of_all_shifts = within(&of_all_shifts, &of_shift.iter().map(paid).collect::<Vec<_>>(), 1 << 50);
    }
    of_all_shifts.last().map_or(f64::INFINITY, |best| (cost + Interval::whole(best.1) * unit).low)
}

/// The best trade-offs between a resource and a cost, if one of `these` is combined with one of `those` and the resource is
/// within a `limit`. They are in order of rising resource and falling cost.
fn within(these: &[(i64, i128)], those: &[(i64, i128)], limit: i64) -> Vec<(i64, i128)> {
    let sums =
        those.iter().flat_map(|one| these.iter().map(move |other| (one.0.saturating_add(other.0), one.1 + other.1)));
    let mut sums: Vec<_> = sums.filter(|sum| sum.0 <= limit).collect();
    sums.sort();
    sums.dedup_by(|next, kept| next.1 >= kept.1);
    // A run of trade-offs is replaced by its least resource and its least cost, which is as good as any of them.
    let runs = sums.chunks(sums.len().div_ceil(MOST_TRADE_OFFS).max(1));
    runs.map(|run| (run[0].0, run[run.len() - 1].1)).collect()
}
