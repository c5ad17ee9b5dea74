//! The Lagrangian bound on the plans that agree with some decisions. All its arithmetic is in whole numbers.
//!
//! Each rule that ties the sites together is given a price. A client pays its price to be served, and a site is charged for its
//! servers, for its part of the budget and for its groups. For a plan that keeps the rules, the prices add up to no more than they
//! give back. So no plan costs less than `base`, plus the least that each of its sites could cost if it chose its own customers
//! and servers at those prices.

use std::collections::HashMap;

use crate::clients::{Client, WHOLE_DEMAND, clients};
use crate::curves::{Line, Table};
use crate::file::{Header, Multipliers};
use crate::instance::{Instance, Site};
use crate::interval::Interval;
use crate::{Error, plan};

/// The lists of all the nodes have at most so many sites in all, and cutting the streets compares at most so many pairs of them.
const MOST_ENTRIES: usize = 100_000_000;
const MOST_PAIRS: usize = 2_000_000_000;
/// The tables take at most about so many steps of Erlang's recursion.
const MOST_STEPS: f64 = 1e8;

/// What has been decided of one site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opening {
    /// It is closed.
    Closed,
    /// It may be either.
    Free,
    /// It is open.
    Open,
}

/// The clients and the tables that every bound of one certificate uses.
pub struct Relaxation<'a> {
    pub(crate) instance: &'a Instance,
    /// The unit of money, which is a power of two.
    unit: Interval,
    clients: Vec<Client>,
    are_exact: bool,
    /// Sites with the same limits on servers and the same service rate share a table.
    tables: Vec<Table>,
    table_of: Vec<usize>,
}

/// The relaxation at some multipliers. It bounds the plans that agree with the decisions that it was made for, and so also those
/// that agree with further ones.
pub struct SiteValues<'a> {
    relaxation: &'a Relaxation<'a>,
    is_a_ray: bool,
    /// The part that belongs to no site. It is none if some client can use no site that is left.
    base: Option<i128>,
    /// Each site that can open, with the least that it would add, in rising order of that.
    values: Vec<(i128, usize)>,
}

/// What the clients offer one site: the load and the margin of those who must come if it opens, and of each who may.
#[derive(Clone, Default)]
struct Offers {
    certain: (i64, i128),
    optional: Vec<(i64, i64)>,
}

impl<'a> Relaxation<'a> {
    /// Works out the clients and the tables that a header asks for.
    pub fn new(instance: &'a Instance, header: &Header) -> Result<Self, Error> {
        let (travel, depth) = (&instance.travel, header.depth.clamp(1, instance.sites.len().max(1)));
        // The scale only sets how finely money is counted, which is to 46 binary places below it.
        let unit = Interval::exactly(
            f64::from_bits(header.scale.clamp(1e-200, 1e200).to_bits() >> 52 << 52) / (1u64 << 46) as f64,
        );
        let shares = header.loads.iter().map(|share| ((share * WHOLE_DEMAND as f64) as i64).clamp(0, WHOLE_DEMAND));
        let mut loads: Vec<i64> = shares.chain([0, WHOLE_DEMAND]).collect();
        loads.sort_unstable();
        loads.dedup();
        let (mut kinds, mut examples, mut table_of) = (HashMap::new(), Vec::new(), Vec::new());
        for site in &instance.sites {
            let kind =
                (site.min_servers, site.max_servers, site.service_rate.low.to_bits(), site.service_rate.high.to_bits());
            table_of.push(*kinds.entry(kind).or_insert(examples.len()));
            examples.extend((examples.len() < kinds.len()).then_some(site));
        }
        let periods: usize = instance.shifts.iter().map(|shift| shift.periods.len()).sum();
        let product = |sizes: [usize; 3]| sizes.into_iter().fold(1, usize::saturating_mul);
        let steps = |site: &&Site| {
            let whole = if instance.queues.is_some() {
                travel.demand * instance.peak_factor / site.service_rate
            } else {
                Interval::ZERO
            };
            let servers =
                |&load: &i64| (whole.high * load as f64 / WHOLE_DEMAND as f64 + 5.0).min(site.max_servers.into());
            loads.iter().map(servers).sum::<f64>() * periods as f64
        };
        if product([travel.nodes, depth, 1]) > MOST_ENTRIES
            || header.exact
                && product([travel.streets.iter().filter(|it| it.rate.high > 0.0).count(), depth, depth]) > MOST_PAIRS
            || loads.len() > 2 && examples.iter().map(steps).sum::<f64>() > MOST_STEPS
        {
            return Err(Error::Certificate("its depth or its loads are too large for this instance".into()));
        }
        let tables = examples.into_iter().map(|site| Table::new(instance, site, &loads, unit)).collect();
        let clients = clients(instance, depth, header.exact, unit);
        Ok(Self { instance, unit, clients, are_exact: header.exact, tables, table_of })
    }

    /// The clients, in the order of their multipliers, and the unit of their costs.
    pub fn clients(&self) -> (&[Client], f64) {
        (&self.clients, self.unit.low)
    }

    /// Returns none if the multipliers are too few or too many for the instance.
    pub fn at(&self, openings: &[Opening], multipliers: &Multipliers) -> Option<SiteValues<'_>> {
        let (instance, groups) = (self.instance, &self.instance.counts[1..]);
        let sizes = [multipliers.clients.len(), multipliers.servers.len(), multipliers.groups.len()];
        if sizes != [self.clients.len(), instance.shifts.len(), groups.len()] {
            return None;
        }
        // Any multipliers will do, so it does not matter how they are rounded.
        let money = |amount: f64| ((amount / self.unit.low) as i64).clamp(-1 << 60, 1 << 60);
        let weight = i64::from(!multipliers.ray);
        let prices = multipliers.clients.iter().map(|&price| money(price as f64 * multipliers.unit));
        let (paid, mut offers) = self.offers(openings, prices, weight);

        // These three are for limits, so they must not be negative. A limit that the instance lacks has no price.
        let (demand, supply) =
            (money(multipliers.demand).max(0), instance.queues.as_ref().and_then(|queues| queues.supply));
        let budget = if instance.budget.high.is_finite() { money(multipliers.budget).max(0) } else { 0 };
        let scarcity =
            || multipliers.servers.iter().map(|&price| i128::from(supply.map_or(0, |_| money(price).max(0))));
        let mut refund = i128::from(budget) + scarcity().sum::<i128>() * i128::from(supply.unwrap_or(0));
        let charged = |cost: Interval| {
            let of_budget = if budget > 0 { (Interval::whole(budget) * cost / instance.budget).floor() } else { 0 };
            i128::from(weight * (cost * instance.money_weight / self.unit).floor() + of_budget)
        };
        let servers: Vec<i128> =
            instance.shifts.iter().zip(scarcity()).map(|(it, price)| charged(it.server_cost) + price).collect();
        let mut of_groups = vec![0; instance.sites.len()];
        for (group, &price) in groups.iter().zip(&multipliers.groups) {
            let price = i128::from(money(price));
            group.sites.iter().for_each(|&site| of_groups[site] += price);
            refund += price * (if price > 0 { group.max } else { group.min }) as i128;
        }

        let lines: Vec<_> =
            self.tables.iter().map(|table| table.lines(weight.into(), &servers, demand.into())).collect();
        let per_rate = Interval::whole(WHOLE_DEMAND) / (instance.travel.demand * instance.peak_factor);
        let value = |number: usize| {
            let site = &instance.sites[number];
            let limit = ((site.capacity * per_rate).high.ceil() as i64).min(WHOLE_DEMAND);
            let least = least_cost(&lines[self.table_of[number]], std::mem::take(&mut offers[number]), limit)?;
            Some((least + charged(site.cost) + of_groups[number], number))
        };
        let mut values: Vec<_> =
            (0..openings.len()).filter(|&site| openings[site] != Opening::Closed).filter_map(value).collect();
        values.sort_unstable();
        let base = paid.map(|paid| paid + i128::from(demand) - refund);
        Some(SiteValues { relaxation: self, is_a_ray: multipliers.ray, base, values })
    }

    /// What the clients pay in all, and what they offer each site. A client's *margin* at a site is its price less its trips.
    fn offers(
        &self,
        openings: &[Opening],
        prices: impl Iterator<Item = i64>,
        weight: i64,
    ) -> (Option<i128>, Vec<Offers>) {
        let (mut paid, mut offers) = (Some(0), vec![Offers::default(); openings.len()]);
        let live = openings.iter().filter(|&&opening| opening != Opening::Closed).count();
        let most_to_close = live.saturating_sub(self.instance.counts[0].min);
        for (client, mut price) in self.clients.iter().zip(prices) {
            let usable = || client.sites.iter().filter(|entry| openings[entry.0 as usize] != Opening::Closed);
            // An exact client passes no open site, and no more sites than may still close.
            let is_last = |&(passed, entry): &(usize, &(u32, i64))| {
                openings[entry.0 as usize] == Opening::Open || passed == most_to_close
            };
            let last = usable().enumerate().take_while(|_| self.are_exact).find(is_last).map(|(passed, _)| passed);
            match client.beyond.filter(|_| last.is_none()) {
                // With this price, the client has no margin at any site that it does not list.
                Some(beyond) => price = price.min(weight * beyond),
                None if usable().next().is_none() => paid = None,
                None => {}
            }
            paid = paid.map(|paid| paid + i128::from(price));
            for (passed, &(site, cost)) in usable().enumerate().take(last.map_or(usize::MAX, |last| last + 1)) {
                let (offers, margin) = (&mut offers[site as usize], price - weight * cost);
                if self.are_exact && passed == 0 {
                    offers.certain = (offers.certain.0 + client.load, offers.certain.1 + i128::from(margin));
                } else if margin > 0 {
                    offers.optional.push((client.load, margin));
                }
            }
        }
        (paid, offers)
    }

    /// A bound on the plans that agree with the `openings`, if those leave just one set of sites.
    pub fn of_the_only_set(&self, openings: &[Opening]) -> Option<f64> {
        let all_but =
            |left_out: &[Opening]| (0..openings.len()).filter(|&site| !left_out.contains(&openings[site])).collect();
        let (open, live): (Vec<usize>, Vec<usize>) =
            (all_but(&[Opening::Closed, Opening::Free]), all_but(&[Opening::Closed]));
        let count = &self.instance.counts[0];
        let only =
            if open.len() >= count.max { open } else { (live.len() <= count.min || live == open).then_some(live)? };
        let least = if self.is_ruled_out(openings) {
            f64::INFINITY
        } else {
            plan::least_cost_of(self.instance, &only, self.unit)
        };
        Some(self.instance.rounded_up(least))
    }

    /// Whether no set that agrees with the `openings` has the right numbers of sites, or room for the servers that must be used.
    pub fn is_ruled_out(&self, openings: &[Opening]) -> bool {
        let instance = self.instance;
        let lacks_room = |supply: u32| {
            let live = instance.sites.iter().zip(openings).filter(|(_, opening)| **opening != Opening::Closed);
            let mut rooms: Vec<_> =
                live.map(|(site, &opening)| (opening == Opening::Open, u64::from(site.max_servers))).collect();
            rooms.sort_unstable();
            rooms.iter().rev().take(instance.counts[0].max).map(|room| room.1).sum::<u64>() < supply.into()
        };
        let has_rooms = || instance.sites.iter().any(|site| site.max_servers < u32::MAX);
        instance.counts.iter().any(|count| {
            let with = |opening: Opening| count.sites.iter().filter(|&&site| openings[site] == opening).count();
            with(Opening::Open) > count.max || count.sites.len() - with(Opening::Closed) < count.min
        }) || instance
            .queues
            .as_ref()
            .filter(|it| it.is_exact && has_rooms())
            .and_then(|it| it.supply)
            .is_some_and(lacks_room)
    }
}

/// The least of a site's cost less its margins, over all the loads up to a `limit`. It is none if the site can have no load that
/// includes its certain clients.
///
/// At any load it earns most by taking the clients in the order of their margin per load. Beyond those it may take any others
/// for nothing, since none of them has a margin. Both the earning and the `lines` are straight between their corners, so the least
/// difference is at a corner of one of them.
fn least_cost(lines: &[Line], Offers { certain, mut optional }: Offers, limit: i64) -> Option<i128> {
    optional.sort_unstable_by(|one, other| {
        (i128::from(one.0) * i128::from(other.1)).cmp(&(i128::from(other.0) * i128::from(one.1)))
    });
    let mut corners = vec![certain];
    for (load, margin) in optional {
        let last = corners[corners.len() - 1];
        corners.push((last.0 + load, last.1 + i128::from(margin)));
    }
    let (mut least, mut next) = (None, 1);
    for line in lines {
        let (mut load, end) = (line.loads[0].max(certain.0), line.loads[1].min(limit));
        while load <= end {
            next += corners[next..].iter().take_while(|corner| corner.0 <= load).count();
            let (from, to) = (corners[next - 1], corners.get(next));
            let part =
                |to: &(i64, i128)| ((from.1 - to.1) * i128::from(load - from.0)).div_euclid((to.0 - from.0).into());
            let value = line.at(load) - from.1 + to.map_or(0, part);
            least = Some(least.map_or(value, |least: i128| least.min(value)));
            load = if load == end { end + 1 } else { to.map_or(end, |to| to.0.min(end)) };
        }
    }
    least
}

impl SiteValues<'_> {
    /// A bound on the plans that agree with the `openings`. It is infinite if there are none.
    ///
    /// The least sum of values has those of the open sites, then the negative ones as far as more sites may open, and then the
    /// least others as far as more must. With a ray every plan costs 0, so a sum above 0 shows that there is no plan.
    pub fn bound(&self, openings: &[Opening]) -> f64 {
        let Relaxation { instance, unit, .. } = self.relaxation;
        let of = |opening: Opening| {
            self.values.iter().filter(move |value| openings[value.1] == opening).map(|value| value.0)
        };
        let (count, open) = (&instance.counts[0], openings.iter().filter(|&&opening| opening == Opening::Open).count());
        let chosen =
            of(Opening::Free).zip(open..count.max).take_while(|&(value, before)| value < 0 || before < count.min);
        let (chosen, sum) =
            chosen.fold((open, of(Opening::Open).sum()), |(chosen, sum): (usize, i128), it| (chosen + 1, sum + it.0));
        let is_possible =
            of(Opening::Open).count() == open && chosen >= count.min && !self.relaxation.is_ruled_out(openings);
        match self.base.filter(|_| is_possible).map(|base| base + sum) {
            Some(total) if !self.is_a_ray => instance.rounded_up((Interval::whole(total) * *unit).low),
            Some(..=0) => 0.0,
            _ => f64::INFINITY,
        }
    }
}
