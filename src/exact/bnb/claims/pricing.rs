//! The bound at the lists' prices, and a softened choice of sites and servers that shows how to raise it.

use std::ops::Range;

use super::Claims;
use super::lists::Lists;
use super::table::Entry;
use crate::exact::bnb::ladder::RUNGS;
use crate::exact::bnb::selection::Selection;
use crate::exact::bnb::subproblem::{Buckets, Choice, ROUNDING, Terms};
use crate::exact::fixings::{Fixings, Opening};
use crate::problem::Site;

/// No site prices its load below this share of what a customer's service costs in servers.
const FLOOR_SHARE: f64 = 0.125;
/// A choice this many temperatures worse than the best has no weight.
const NEGLIGIBLE: f64 = 12.0;

/// One site's soft choice, given that it opens.
#[derive(Clone)]
struct Mixture {
    buckets: Buckets,
    /// What the site pays for its claims.
    fee: f64,
    /// The soft minimum of its choices' values.
    value: f64,
    servers: f64,
    /// By rung plus 1: the chance that it takes a client with that margin.
    takes: Vec<f32>,
}

/// Working memory, which after [`Pricing::bound`] holds the soft choice.
pub(super) struct Pricing {
    sites: Vec<Mixture>,
    /// For each entry, the rung of its margin plus 1; or 0 if that is below the floor.
    rungs: Vec<u16>,
    pub openness: Vec<f64>,
}

impl Pricing {
    pub fn new(sites: usize, entries: usize) -> Self {
        let mixture =
            Mixture { buckets: Buckets::new(), fee: 0.0, value: 0.0, servers: 0.0, takes: vec![0.0; RUNGS + 1] };
        Self { sites: vec![mixture; sites], rungs: vec![0; entries], openness: vec![0.0; sites] }
    }

    /// `fixings` may be tighter than those that the lists were made for. The bound does not depend on the temperature.
    pub fn bound(&mut self, claims: &Claims<'_>, lists: &Lists, fixings: &Fixings, temperature: f64) -> Selection {
        let (problem, ladder) = (claims.first.problem, claims.ladder);
        let terms = Terms {
            ladder,
            server_price: lists.server,
            floor: ladder.rung_below(FLOOR_SHARE * claims.first.service_charge(lists.server)),
            most_servers: problem.most_servers_at_a_site(),
        };
        let (paid, size) = self.sort_in(claims, lists, terms);
        let servers_cost = lists.server * f64::from(ladder.queues.servers);
        // Each chosen site's margins carry the rounding of the sums of claims.
        let rounding = (4 + problem.facilities) as f64 * ROUNDING * (size + servers_cost + lists.settled_travel);
        let base = problem.unavoidable() + lists.settled_travel + paid - servers_cost - rounding;

        let mut choices = Vec::new();
        let value = |(site, mixture): (Site, &mut Mixture)| {
            choices.clear();
            let staffing = problem.sites[site].staffing;
            if fixings.of(site) == Opening::Closed {
                mixture.buckets.clear();
            } else {
                mixture.buckets.drain(lists.settled_rates[site], staffing, terms, |choice| choices.push(choice));
            }
            mixture.mix(&choices, terms, temperature)
        };
        let values = problem.all_sites().zip(&mut self.sites).map(value).collect();
        self.open_softly(fixings, temperature);
        Selection::new(fixings, base, values)
    }

    /// Offers each client to its sites. Returns what the clients pay apart from claims, and the size of all that they pay.
    fn sort_in(&mut self, claims: &Claims<'_>, lists: &Lists, terms: Terms<'_>) -> (f64, f64) {
        let (unit, charge) = (claims.first.unit, claims.first.service_charge(lists.server));
        let least = terms.ladder.price(terms.floor);
        let (mut paid, mut size) = (0.0, 0.0);
        let mut rises = vec![0.0; self.sites.len()];
        self.sites.iter_mut().for_each(|mixture| mixture.fee = 0.0);
        for (client, &own) in lists.clients.iter().zip(&lists.own) {
            let base = f64::from(own) * unit + charge;
            let (mut pay, range) = (base, client.entries.clone());
            let entries = &lists.entries[range.clone()];
            for (entry, &price) in entries.iter().zip(&lists.claims[range.clone()]).filter(|claim| *claim.1 > 0.0) {
                let price = f64::from(price) * unit;
                rises[entry.last as usize] += price;
                self.sites[entry.site].fee += client.rate * price;
            }
            for ((entry, rise), rung) in entries.iter().zip(&mut rises).zip(&mut self.rungs[range]).rev() {
                pay += std::mem::take(rise);
                let margin = pay - entry.cost;
                *rung = if margin > least {
                    self.sites[entry.site].buckets.add(terms.ladder, client.rate, margin) as u16 + 1
                } else {
                    0
                };
            }
            paid += client.rate * base;
            size += client.rate * (base.abs() + charge + (pay - base));
        }
        (paid, size)
    }

    /// Opens the free sites by a logistic function of their values, as many in all as must open.
    fn open_softly(&mut self, fixings: &Fixings, temperature: f64) {
        let chance = |value: f64, price: f64| 1.0 / (1.0 + ((value - price) / temperature).exp());
        let mut sorted: Vec<f64> = fixings.sites(Opening::Free).map(|site| self.sites[site].value).collect();
        sorted.sort_by(f64::total_cmp);
        let (last_in, margin) = (sorted[fixings.to_open() - 1], NEGLIGIBLE * temperature);
        let (mut low, mut high) = (last_in - margin, last_in + 2.0 * margin);
        for _ in 0..16 {
            let price = 0.5 * (low + high);
            let open: f64 = sorted.iter().take_while(|&&value| value < price + margin).map(|&v| chance(v, price)).sum();
            *(if open < fixings.to_open() as f64 { &mut low } else { &mut high }) = price;
        }
        for (site, (openness, mixture)) in self.openness.iter_mut().zip(&self.sites).enumerate() {
            *openness = match fixings.of(Site::new(site)) {
                Opening::Open => 1.0,
                Opening::Free if mixture.value.is_finite() => chance(mixture.value, high),
                _ => 0.0,
            };
        }
    }

    /// The share of their client that the sites of some `entries` take, given where those are in the lists.
    #[inline]
    pub fn shares<'a>(&'a self, entries: &'a [Entry], range: Range<usize>) -> impl Iterator<Item = f32> + 'a {
        entries
            .iter()
            .zip(&self.rungs[range])
            .map(|(entry, &rung)| self.openness[entry.site] as f32 * self.sites[entry.site].takes[usize::from(rung)])
    }

    /// The servers that a site would have if it opened.
    pub fn servers_at(&self, site: Site) -> f64 {
        self.sites[site].servers
    }

    pub fn servers(&self) -> f64 {
        self.sites.iter().zip(&self.openness).map(|(mixture, openness)| mixture.servers * openness).sum()
    }
}

impl Mixture {
    /// Weighs the choices by `exp(-value / temperature)`, and returns the site's true value.
    fn mix(&mut self, choices: &[Choice], terms: Terms<'_>, temperature: f64) -> f64 {
        let best = choices.iter().map(|choice| choice.value).fold(f64::INFINITY, f64::min);
        let mut total = 0.0;
        self.takes.fill(0.0);
        self.servers = 0.0;
        let (mut lowest, mut highest) = (RUNGS, 0);
        for choice in choices.iter().filter(|choice| choice.value < best + NEGLIGIBLE * temperature) {
            let weight = ((best - choice.value) / temperature).exp();
            let rung = terms.ladder.rung_below(choice.threshold);
            // On a grid of prices a number of servers may not suit its load, which would hold their price at a false peak.
            let excess = choice.rate - terms.ladder.suited_rate(choice.servers, rung);
            self.servers += weight * (f64::from(choice.servers) + excess * choice.threshold / terms.server_price);
            self.takes[rung + 1] += weight as f32;
            (total, lowest, highest) = (total + weight, lowest.min(rung + 1), highest.max(rung + 1));
        }
        self.value = best + self.fee;
        if total > 0.0 {
            let mut so_far = 0.0;
            for takes in &mut self.takes[lowest..highest] {
                so_far += *takes / total as f32;
                *takes = so_far;
            }
            self.takes[highest..].fill(1.0);
            self.servers /= total;
            self.value -= temperature * total.ln();
        }
        best + self.fee
    }
}
