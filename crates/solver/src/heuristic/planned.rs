//! Simulated annealing of a planned assignment.
//!
//! A move sends a zone to another open site, exchanges two zones, or takes all the zones of a site to one that is closed.
//! A site may be overfull on the way, and then pays a penalty for each customer that it has too many.

use rand::RngExt;

use super::levelling::levelled;
use crate::model::{Curves, Evaluation, Site, Zones};
use crate::random::Random;
use crate::run::Stop;

/// The temperature and the penalty change between so many stages.
const STAGES: u32 = 30;
/// The first temperature is drawn from between these shares of what a zone costs on average.
const FIRST_TEMPERATURES: [f64; 2] = [0.02, 0.4];
/// The last temperature is this share of the first.
const COOLING: f64 = 0.02;
/// The penalty is multiplied by the first after a stage in which the zones never fitted, and otherwise by the second.
const PENALTY_FACTORS: [f64; 2] = [1.5, 0.9];
/// A move goes to the first open site on a zone's list with this chance, and otherwise looks further in the same way.
const NEAR_CHANCE: f64 = 0.6;

struct Annealing<'a> {
    zones: &'a Zones<'a>,
    curves: &'a Curves<'a>,
    open: Vec<Site>,
    is_open: Vec<bool>,
    /// The site of each zone, and the zone's position among that site's `members`.
    sent: Vec<Site>,
    positions: Vec<usize>,
    members: Vec<Vec<usize>>,
    loads: Vec<f64>,
    /// How many sites are over their limits.
    overfull: usize,
    penalty: f64,
    /// For each kind of curve, the load beyond which the penalty takes the place of the curve.
    knees: Vec<f64>,
    /// The cost with its penalties, less that at the start of the stage.
    cost: f64,
}

/// The best plan that an annealing comes to in so many `moves`. It starts with some sites `open`, and the zones as they
/// are `sent` if that is given.
pub(crate) fn anneal(
    (zones, curves): (&Zones<'_>, &Curves<'_>),
    (open, sent): (Vec<Site>, Option<Vec<Site>>),
    moves: u64,
    random: &mut Random,
    stop: &Stop,
) -> Option<Evaluation> {
    let mut search = Annealing::new(zones, curves, open, sent)?;
    let of_sites =
        search.open.iter().map(|&site| curves.of(site).estimate(search.loads[site].min(0.9 * curves.of(site).limit)));
    let of_trips = search.sent.iter().enumerate().map(|(zone, &site)| zones.cost(zone, site));
    let stake = of_sites.chain(of_trips).sum::<f64>().max(1e-3 * zones.model.objective.scale);
    let [coolest, warmest] = FIRST_TEMPERATURES;
    let mut temperature = stake / zones.len() as f64 * coolest * (warmest / coolest).powf(random.random());
    let (mut penalty, mut best) = (3.0 * stake / zones.model.demand.total, search.plan());
    for _ in (0..STAGES).take_while(|_| !stop.is_due() && zones.len() > 0) {
        search.begin_stage(penalty);
        let mut fittest: Option<(f64, Vec<Site>, Vec<Site>)> = None;
        for step in 0..moves / u64::from(STAGES) {
            search.try_a_move(-temperature * random.random::<f64>().ln(), random);
            // A copy takes as long as many moves, so the state is looked at only now and then.
            let is_due = step % (1 + zones.len() as u64 / 64) == 0;
            if is_due && search.overfull == 0 && fittest.as_ref().is_none_or(|fittest| search.cost < fittest.0) {
                fittest = Some((search.cost, search.open.clone(), search.sent.clone()));
            }
        }
        penalty *= PENALTY_FACTORS[usize::from(fittest.is_some())];
        temperature *= COOLING.powf(f64::from(STAGES).recip());
        let found = fittest.and_then(|(_, open, sent)| without_idle_sites(zones, open, &sent));
        best = Evaluation::better(best, found);
    }
    let is_rationed = zones.model.queues.is_some() && curves.refund() > 0.0;
    best.map(|plan| if is_rationed { levelled(zones, plan, stop) } else { plan })
}

/// The better of a plan, and the same without the sites that nobody is sent to.
fn without_idle_sites(zones: &Zones<'_>, open: Vec<Site>, sent: &[Site]) -> Option<Evaluation> {
    let mut is_used = vec![false; zones.model.sites.len()];
    sent.iter().for_each(|&site| is_used[site] = true);
    let used: Vec<Site> = open.iter().copied().filter(|&site| is_used[site]).collect();
    let fewer = (used.len() < open.len()).then(|| zones.plan(used, sent)).flatten();
    Evaluation::better(zones.plan(open, sent), fewer)
}

impl<'a> Annealing<'a> {
    /// Unless they are `sent`, the zones start at their cheapest open sites. Returns none if one can use no such site.
    fn new(zones: &'a Zones<'a>, curves: &'a Curves<'a>, open: Vec<Site>, sent: Option<Vec<Site>>) -> Option<Self> {
        let sites = zones.model.sites.len();
        let mut is_open = vec![false; sites];
        open.iter().for_each(|&site| is_open[site] = true);
        let cheapest = |choices: &Vec<(Site, f64)>| choices.iter().map(|choice| choice.0).find(|&site| is_open[site]);
        let sent = sent.or_else(|| zones.choices.iter().map(cheapest).collect())?;
        let (mut members, mut loads, mut positions) = (vec![Vec::new(); sites], vec![0.0; sites], Vec::new());
        for (zone, &site) in sent.iter().enumerate() {
            positions.push(members[site].len());
            members[site].push(zone);
            loads[site] += zones.rates[zone];
        }
        let overfull = open.iter().filter(|&&site| loads[site] > curves.of(site).limit).count();
        let (penalty, knees, cost) = (0.0, Vec::new(), 0.0);
        Some(Self { zones, curves, open, is_open, sent, positions, members, loads, overfull, penalty, knees, cost })
    }

    fn plan(&self) -> Option<Evaluation> {
        (self.overfull == 0).then(|| self.zones.plan(self.open.clone(), &self.sent)).flatten()
    }

    fn begin_stage(&mut self, penalty: f64) {
        (self.penalty, self.cost) = (penalty, 0.0);
        self.knees = self.curves.kinds.iter().map(|curve| curve.reach(penalty)).collect();
    }

    /// What the facility at a site costs with a load, or pays for having too much.
    #[inline]
    fn at_load(&self, site: Site, load: f64) -> f64 {
        let knee = self.knees[self.curves.kind_of[site]];
        self.curves.of(site).estimate(load.min(knee)) + self.penalty * (load - knee).max(0.0)
    }

    /// Draws a move, and makes it unless it adds more than `allowance` to the cost.
    fn try_a_move(&mut self, allowance: f64, random: &mut Random) {
        let zone = random.random_range(0..self.zones.len());
        let (from, choices) = (self.sent[zone], self.zones.choices[zone].iter().map(|choice| choice.0));
        // Moving a whole site takes as long as a move for each of its zones, so it is tried that much less often.
        if random.random_range(0..4 + self.members[from].len()) == 0 {
            let closed = choices.filter(|&site| !self.is_open[site]).find(|_| random.random_bool(0.5 * NEAR_CHANCE));
            return closed.into_iter().for_each(|to| self.try_relocating(from, to, allowance));
        }
        let mut others = choices.filter(|&site| self.is_open[site] && site != from);
        let Some(to) = others.find(|_| random.random_bool(NEAR_CHANCE)) else { return };
        let back = (!self.members[to].is_empty() && random.random())
            .then(|| self.members[to][random.random_range(0..self.members[to].len())]);
        let moved = self.zones.rates[zone] - back.map_or(0.0, |other| self.zones.rates[other]);
        let of_trip = |zone: usize| self.zones.cost(zone, to) - self.zones.cost(zone, from);
        let of_site =
            |site: Site, more: f64| self.at_load(site, self.loads[site] + more) - self.at_load(site, self.loads[site]);
        let change = of_trip(zone) - back.map_or(0.0, of_trip) + of_site(from, -moved) + of_site(to, moved);
        if change <= allowance {
            self.cost += change;
            self.send(zone, to);
            back.into_iter().for_each(|other| self.send(other, from));
        }
    }

    fn try_relocating(&mut self, from: Site, to: Site, allowance: f64) {
        let (sites, load) = (&self.zones.model.sites, self.loads[from]);
        let whole = |site: Site| {
            let trips: f64 = self.members[from].iter().map(|&zone| self.zones.cost(zone, site)).sum();
            trips + self.curves.opening(site) + self.at_load(site, load)
        };
        let change = whole(to) - whole(from);
        let after = self.open.iter().map(|&site| if site == from { to } else { site });
        let is_allowed = !sites[from].required && self.curves.of(to).limit >= 0.0;
        if change <= allowance && is_allowed && sites.miss(after.clone()) <= sites.miss(self.open.iter().copied()) {
            self.open = after.collect();
            self.cost += change;
            self.members[from].clone().into_iter().for_each(|zone| self.send(zone, to));
            (self.is_open[from], self.is_open[to]) = (false, true);
        }
    }

    fn send(&mut self, zone: usize, to: Site) {
        let (from, position) = (std::mem::replace(&mut self.sent[zone], to), self.positions[zone]);
        self.members[from].swap_remove(position);
        self.members[from].get(position).into_iter().for_each(|&last| self.positions[last] = position);
        self.positions[zone] = self.members[to].len();
        self.members[to].push(zone);
        for (site, more) in [(from, -self.zones.rates[zone]), (to, self.zones.rates[zone])] {
            let (before, limit) = (self.loads[site], self.curves.of(site).limit);
            self.loads[site] = if self.members[site].is_empty() { 0.0 } else { before + more };
            self.overfull = self.overfull + usize::from(self.loads[site] > limit) - usize::from(before > limit);
        }
    }
}
