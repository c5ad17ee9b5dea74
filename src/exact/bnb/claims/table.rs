//! Demand as a modest number of clients, each with every site in order, and with the sites that an open one shuts out.
//!
//! Streets are sampled by the trapezium rule, as in the first relaxation. A sample stands for customers
//! as far as the next samples, and a site gets some of those only if it beats every open rival at one of the two.

use crate::problem::{Near, Problem, Site, Street, Vertex};
use crate::run::Stop;

/// One site on one client's list.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// Travel time.
    pub cost: f64,
    pub site: Site,
    /// If the site opens, the client uses none later on the list than this.
    pub last: u32,
}

pub(super) struct Table {
    pub rates: Vec<f64>,
    /// Each client's list in turn, nearest first.
    pub entries: Vec<Entry>,
    /// The length of every list.
    pub sites: usize,
}

/// Every site with its distance in ticks from one place, best first.
type Ranking = Vec<(Site, f64)>;

/// The most clients that there are with no street cut.
pub(super) fn fewest_clients(problem: &Problem) -> usize {
    problem.demand.points.len() + problem.ids.len().min(2 * problem.demand.streets.len())
}

impl Table {
    /// With about `cuts` samples inside streets, shared among them by their demand. None if the time ran out.
    pub fn new(problem: &Problem, cuts: usize, stop: &Stop) -> Option<Self> {
        let distances = problem.distances_to(&problem.all_sites().collect::<Vec<_>>(), || stop.is_due())?;
        let on_streets: f64 = problem.demand.streets.iter().map(|street| street.rate).sum();
        let survey = Survey { distances, cuts, on_streets };
        let mut table = Self { rates: Vec::new(), entries: Vec::new(), sites: problem.sites.len() };
        for vertex in problem.demand.vertices() {
            if stop.is_due() {
                return None;
            }
            let (here, streets) = (survey.at(vertex), problem.demand.streets_at(vertex));
            table.push(problem, problem.demand.at_vertex[vertex], &here, &[]);
            let (mut rate, mut neighbours) = (0.0, Vec::new());
            for street in streets {
                let pieces = survey.pieces(street);
                rate += street.rate / (2 * pieces) as f64;
                neighbours.push(survey.along(street, if street.from == vertex { 1 } else { pieces - 1 }));
            }
            table.push(problem, rate, &here, &neighbours);
        }
        for street in &problem.demand.streets {
            let pieces = survey.pieces(street);
            for cut in 1..pieces {
                let neighbours = [cut - 1, cut + 1].map(|cut| survey.along(street, cut));
                table.push(problem, street.rate / pieces as f64, &survey.along(street, cut), &neighbours);
            }
        }
        Some(table)
    }

    pub fn list(&self, client: usize) -> &[Entry] {
        &self.entries[client * self.sites..][..self.sites]
    }

    fn push(&mut self, problem: &Problem, rate: f64, here: &Ranking, neighbours: &[Ranking]) {
        if rate == 0.0 {
            return;
        }
        let mut places = vec![0; self.sites];
        here.iter().zip(0..).for_each(|(&(site, _), place)| places[site] = place);
        let mut lasts = places.clone();
        for ranking in neighbours {
            let mut last = 0;
            for &(site, _) in ranking {
                last = last.max(places[site]);
                lasts[site] = lasts[site].max(last);
            }
        }
        self.rates.push(rate);
        self.entries.extend(here.iter().map(|&(site, ticks)| Entry {
            cost: ticks * problem.tick_time,
            site,
            last: lasts[site],
        }));
    }
}

struct Survey {
    /// By site, then vertex.
    distances: Vec<Vec<Near>>,
    cuts: usize,
    /// The rate of all streets together.
    on_streets: f64,
}

impl Survey {
    fn pieces(&self, street: &Street) -> usize {
        1 + (street.rate / self.on_streets * self.cuts as f64).round() as usize
    }

    fn at(&self, vertex: Vertex) -> Ranking {
        self.ranked(1, |to_site| i128::from(to_site[vertex].distance))
    }

    /// From the end of so many of the street's pieces.
    fn along(&self, street: &Street, cut: usize) -> Ranking {
        let pieces = self.pieces(street);
        let through = |end: Near, walk: usize| {
            i128::from(end.distance) * pieces as i128 + i128::from(street.length) * walk as i128
        };
        self.ranked(pieces, |to_site| through(to_site[street.from], cut).min(through(to_site[street.to], pieces - cut)))
    }

    /// Distances are whole numbers of `parts` of a tick, which keeps ties exact.
    fn ranked(&self, parts: usize, distance: impl Fn(&[Near]) -> i128) -> Ranking {
        let mut exact: Vec<(i128, Site)> =
            self.distances.iter().enumerate().map(|(site, to_site)| (distance(to_site), Site::new(site))).collect();
        exact.sort_unstable();
        exact.into_iter().map(|(distance, site)| (site, distance as f64 / parts as f64)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::Flows;
    use crate::testing::{Shape, no_stop, random_problem, random_sites};

    /// The open sites that no open site shuts out.
    fn allowed<'a>(list: &'a [Entry], open: &'a [Site]) -> impl Iterator<Item = &'a Entry> {
        let is_open = |entry: &&Entry| open.contains(&entry.site);
        let last = list.iter().filter(is_open).map(|entry| entry.last as usize).min().unwrap();
        list[..=last].iter().filter(is_open)
    }

    /// By Hall's theorem the clients can be divided so as to give a plan's loads, with every claim met, if
    /// no group of sites has less load than the clients that are confined to it.
    #[test]
    fn a_plans_loads_meet_every_claim() {
        let mut shares = Vec::new();
        for seed in 0..500 {
            let problem = random_problem(seed, Shape::SMALL);
            let (open, total) = (random_sites(&problem, seed), problem.demand.total);
            let flows = Flows::of(&problem, &open);
            let table = Table::new(&problem, [0, 7, 300][seed as usize % 3], &no_stop()).unwrap();
            assert!((table.rates.iter().sum::<f64>() - total).abs() <= 1e-12 * total, "seed {seed}");
            let mut travel = problem.demand.approach * problem.tick_time;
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
        // Claims that shut nobody out would be met too.
        let with_one_site = shares.iter().sum::<f64>() / shares.len() as f64;
        assert!(with_one_site > 0.9, "{with_one_site}");
    }
}
