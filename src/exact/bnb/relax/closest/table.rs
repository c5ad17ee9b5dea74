//! Demand as a modest number of clients, each with every site in order, and with the sets `N(i, j)`.
//!
//! The demand at a vertex uses nothing past an open site. A sample of a street stands for customers
//! as far as the next samples, and some of those may prefer a site that is further from the sample
//! itself. Between two samples, though, a site wins somebody only if it beats every open rival at
//! one of the two. So `N(i, j)` runs down the list to the last site that is no worse than `j` at the
//! sample or at a neighbour.

use crate::exact::bnb::relax::clients::Home;
use crate::model::{Model, Place, Ranker, Rankings, Sample, Sampling, Site, Ticks};
use crate::run::Stop;

/// One site on one client's list.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// Of the trip; infinite if it is forbidden or impossible.
    pub cost: f64,
    pub site: Site,
    /// The place on the list where `N(i, site)` ends.
    pub last: u32,
}

pub(super) struct Table {
    pub rates: Vec<f64>,
    pub homes: Vec<Home>,
    /// Each client's list in turn, nearest first.
    pub entries: Vec<Entry>,
    /// The length of every list.
    pub sites: usize,
}

impl Table {
    /// With about `cuts` samples inside streets, shared among them by their demand. None if the time ran out.
    pub fn new(model: &Model, cuts: usize, stop: &Stop) -> Option<Self> {
        let rankings = Rankings::new(model, || stop.is_due())?;
        let (sampling, ranker) = (Sampling::by_demand(&model.demand, cuts), &mut Ranker::new(&rankings.lists));
        let mut table = Self { rates: Vec::new(), homes: Vec::new(), entries: Vec::new(), sites: model.sites.len() };
        let trips = model.trips();
        for &vertex in &rankings.customers {
            if stop.is_due() {
                return None;
            }
            let sample = sampling.at(vertex);
            // Its distances are whole ticks.
            let (rate, place) = (model.demand.at_vertex[vertex], Place::Vertex(vertex));
            let own = Sample { place, rate, spread: 0.0, neighbours: Vec::new() };
            table.push(ranker, &own, |ticks| trips.vertex(vertex, rate, ticks as Ticks) / rate);
            table.push(ranker, &sample, |ticks| trips.sample(ticks, sample.spread));
        }
        for sample in sampling.inside_streets() {
            table.push(ranker, &sample, |ticks| trips.sample(ticks, sample.spread));
        }
        Some(table)
    }

    pub fn list(&self, client: usize) -> &[Entry] {
        &self.entries[client * self.sites..][..self.sites]
    }

    /// The cost of the site at `place` on a client's list, or of the last that it may use.
    pub fn cost_at(&self, client: usize, place: usize) -> f64 {
        self.list(client).iter().take(place + 1).map(|entry| entry.cost).rfind(|cost| cost.is_finite()).unwrap_or(0.0)
    }

    fn push(&mut self, ranker: &mut Ranker<'_>, sample: &Sample<'_>, cost: impl Fn(f64) -> f64) {
        if sample.rate == 0.0 {
            return;
        }
        let first = self.entries.len();
        let entry = |(&(site, ticks), last)| Entry { cost: cost(ticks), site, last };
        self.rates.push(sample.rate);
        self.homes.push(sample.place.into());
        self.entries.extend(ranker.at(sample.place).iter().zip(0..).map(entry));
        let reached = self.entries.len() - first;
        // Only a matrix has sites that cannot be reached. They are never used, so it does not matter which they are.
        self.entries.resize(first + self.sites, Entry { cost: f64::INFINITY, site: Site(0), last: 0 });
        let (list, mut places) = (&mut self.entries[first..][..reached], vec![0; self.sites]);
        list.iter().for_each(|entry| places[entry.site] = entry.last);
        for &neighbour in &sample.neighbours {
            let mut last = 0;
            for &(site, _) in ranker.at(neighbour) {
                last = last.max(places[site]);
                let entry = &mut list[places[site] as usize];
                entry.last = entry.last.max(last);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Flows;
    use crate::testing::{Shape, no_stop, random_model, random_sites};

    /// The open sites that no open site shuts out.
    fn allowed<'a>(list: &'a [Entry], open: &'a [Site]) -> impl Iterator<Item = &'a Entry> {
        let is_open = |entry: &&Entry| open.contains(&entry.site);
        let last = list.iter().filter(is_open).map(|entry| entry.last as usize).min().unwrap();
        list[..=last].iter().filter(is_open)
    }

    /// By Hall's theorem the clients can be divided so as to give a plan's loads, with every inequality met, if
    /// no group of sites has less load than the clients that are confined to it.
    #[test]
    fn a_plans_loads_meet_every_inequality() {
        let mut shares = Vec::new();
        for seed in 0..500 {
            let model = random_model(seed, Shape::SMALL);
            let (open, total) = (random_sites(&model, seed), model.demand.total);
            let flows = Flows::of(&model, &open);
            let table = Table::new(&model, [0, 7, 300][seed as usize % 3], &no_stop()).unwrap();
            assert!((table.rates.iter().sum::<f64>() - total).abs() <= 1e-12 * total, "seed {seed}");
            let mut travel = model.objective.approach;
            let mut by_group = vec![0.0; 1 << open.len()];
            for (client, rate) in table.rates.iter().enumerate() {
                let slots =
                    allowed(table.list(client), &open).map(|entry| open.iter().position(|&site| site == entry.site));
                by_group[slots.map(|slot| 1 << slot.unwrap()).sum::<usize>()] += rate;
                travel += rate * allowed(table.list(client), &open).next().unwrap().cost;
            }
            assert!(travel <= flows.travel * (1.0 + 1e-12), "seed {seed}");
            for group in 0..by_group.len() {
                let confined: f64 = (0..=group).filter(|part| part & !group == 0).map(|part| by_group[part]).sum();
                let load: f64 =
                    (0..open.len()).filter(|slot| group >> slot & 1 == 1).map(|slot| flows.arrivals[slot]).sum();
                assert!(confined <= load + 1e-12 * total, "seed {seed}");
            }
            if seed % 3 == 2 && total > 0.0 {
                shares.push((0..open.len()).map(|slot| by_group[1 << slot]).sum::<f64>() / total);
            }
        }
        // Inequalities that shut nobody out would be met too.
        let with_one_site = shares.iter().sum::<f64>() / shares.len() as f64;
        assert!(with_one_site > 0.9, "{with_one_site}");
    }
}
