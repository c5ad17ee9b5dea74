//! The best way to share the servers among facilities whose arrival rates are known.
//!
//! Each shift is staffed by the [`greedy`] rule. The shifts are independent unless they share a budget, which makes a
//! [`knapsack`] problem of how many servers each gets.

mod curves;
mod greedy;
mod knapsack;
mod prices;
mod shortage;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) use curves::Curves;
use greedy::Greedy;
use knapsack::Item;
pub use prices::ShadowPrices;
pub use shortage::Shortage;

use super::{Model, Queues, Site};

/// A mean arrival rate, and the open site that has it.
pub type Facility = (f64, Site);

/// For each shift, the servers at each facility.
pub type Rota = Vec<Vec<u32>>;

#[derive(Clone, Debug, Default)]
pub struct Allocation {
    /// It is empty without queues.
    pub rota: Rota,
    /// What the queues and the servers add to the objective, with the time that slower servers add to service.
    pub cost: f64,
    /// Prices at which each facility would choose these servers for itself. Under a budget, it may differ by a server.
    pub prices: ShadowPrices,
}

impl Model {
    /// Shares the servers among `facilities` so that the objective is least.
    pub fn allocate(&self, facilities: &[Facility]) -> Result<Allocation, Shortage> {
        let Some(queues) = &self.queues else { return Ok(Allocation::default()) };
        let at_least = || -> Vec<Greedy<'_>> {
            self.calendar.shifts.iter().map(|shift| Greedy::new(self, queues, shift, facilities)).collect()
        };
        let mut shifts = at_least();
        let slots =
            self.calendar.shifts.iter().zip(&shifts).map(|(shift, least)| shift.slots * least.used() as f64).sum();
        self.check_needs(queues, facilities, &shifts[self.calendar.busiest].servers(), slots)?;
        let (counts, money) = match self.affordable_slots(facilities).zip(self.budget.as_ref()) {
            Some((most, budget)) => {
                let (counts, saving) = knapsack::choose(self.offers(queues, at_least()), most - slots, shifts.len());
                (counts, saving / budget.server_cost)
            }
            None => (Vec::new(), 0.0),
        };
        for (number, shift) in shifts.iter_mut().enumerate() {
            let mut left = counts.get(number).copied().unwrap_or(usize::MAX);
            while left > 0 && shift.next_gain().is_some() {
                shift.add_server();
                left -= 1;
            }
        }
        let mut prices = ShadowPrices { money, scarcity: Vec::new() };
        let plain = prices.of_server(self, 0);
        prices
            .scarcity
            .extend(shifts.iter().map(|shift| shift.scarce_price().map_or(0.0, |price| (price - plain).max(0.0))));
        let slower: f64 = facilities.iter().map(|&(rate, site)| rate * self.slower_service(site)).sum();
        Ok(Allocation {
            cost: self.calendar.mean(|number, _| shifts[number].cost()) + slower,
            rota: shifts.into_iter().map(Greedy::into_servers).collect(),
            prices,
        })
    }

    /// Every further server that is worth having in any of the `shifts`, with the greatest saving first.
    fn offers<'a>(&'a self, queues: &'a Queues, mut shifts: Vec<Greedy<'a>>) -> impl Iterator<Item = Item> + 'a {
        let bid = |number: usize, shift: &Greedy<'_>| Some((shift.next_gain()?.to_bits(), Reverse(number)));
        let mut bids: BinaryHeap<_> = shifts.iter().enumerate().filter_map(|(at, shift)| bid(at, shift)).collect();
        std::iter::from_fn(move || {
            let (gain, Reverse(shift)) = bids.pop()?;
            shifts[shift].add_server();
            bids.extend(bid(shift, &shifts[shift]));
            let saving = queues.weight * f64::from_bits(gain) - queues.server_cost;
            Some(Item { shift, slots: self.calendar.shifts[shift].slots, saving })
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::model::{Flows, Input, Model, QueueRules, Site, Vertex};
    use crate::testing::{
        Literal, Shape, board_instance, model_of, planning_instance, random_instance, random_sites, road,
    };

    #[test]
    fn the_allocation_is_the_best_and_its_prices_give_a_bound_that_is_tight_without_a_budget() {
        let mut seen = [0; 3];
        for seed in 0..6000 {
            let instance = [random_instance, planning_instance, board_instance][seed as usize % 3](seed, Shape::SMALL);
            let model = &model_of(&instance);
            let open = &mut random_sites(model, seed);
            open.sort_unstable();
            let facilities = Flows::of(model, open).facilities(open);
            let literal = Literal::new(&instance);
            let (positions, factor) = (open.iter().map(|site| site.index()).collect::<Vec<_>>(), literal.mean_factor());
            let arrivals: Vec<f64> = facilities.iter().map(|facility| facility.0 / factor).collect();
            let expected = literal.least_at_facilities(&positions, &arrivals);
            if model.budget.as_ref().is_some_and(|budget| budget.left_after(open.iter().copied()) < 0.0) {
                continue;
            }
            assert_eq!(model.check_staffing(&facilities).is_ok(), expected.is_finite(), "seed {seed}");
            let Ok(found) = model.allocate(&facilities) else { continue };
            let served: f64 = facilities.iter().map(|facility| facility.0).sum();
            let service = if served > 0.0 {
                model.objective.trip_cost.rules.time_cost
                    * model.queues.as_ref().map_or(0.0, |queues| queues.load(served))
            } else {
                0.0
            };
            assert!((found.cost + service - expected).abs() <= 1e-11 * expected, "seed {seed}");
            let priced: f64 = facilities.iter().map(|&(rate, site)| found.prices.of_facility(model, site, rate)).sum();
            let slack = found.cost - (priced - found.prices.refund(model));
            assert!(
                slack >= -1e-9 * priced && (found.prices.money > 0.0 || slack <= 1e-9 * priced.max(service)),
                "seed {seed}"
            );
            seen[usize::from(found.rota.len() > 1) + usize::from(found.rota.len() > 1 && found.prices.money > 0.0)] +=
                1;
        }
        assert!(seen.iter().all(|&count| count >= 15), "{seen:?}");
    }

    #[test]
    fn useless_servers_are_spread_within_the_limits() {
        let mut input = Input::new(road(3, |_| 0.0), (0..3).map(Vertex), 3);
        (input.queues, input.sites[0].1.staffing.max) = (Some(QueueRules::plain(1003, 1.0)), 3);
        let facilities = [0, 1, 2].map(|site| (0.0, Site(site)));
        assert_eq!(Model::new(input).unwrap().allocate(&facilities).unwrap().rota, [[3, 500, 500]]);
    }
}
