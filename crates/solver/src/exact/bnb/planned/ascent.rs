//! The search for a node's multipliers, by subgradient steps that are deflected by the steps before them.

use super::lagrangian::Lagrangian;
use crate::exact::assignments::Domain;
use crate::model::{Site, Zones};

/// Each step's direction keeps this share of the last one, and each step's solution has the rest of the averages.
const MEMORY: f64 = 0.7;
/// The averages of the solutions, which guide the branching, keep this share of themselves at each step.
const AVERAGING: f64 = 0.93;

/// How an ascent goes.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The first step is this share of the one that would reach the target if the bound rose evenly.
    pub first_factor: f64,
    /// The factor is halved after so many steps without a better bound.
    pub patience: u32,
    /// The steps between two fixings by reduced cost.
    pub steps_per_round: u32,
}

pub(super) struct Ascent {
    pace: Pace,
    multipliers: Vec<f64>,
    direction: Vec<f64>,
    pub best: Vec<f64>,
    pub bound: f64,
    pub factor: f64,
    idle: u32,
    pub steps: u64,
    /// How far each site is open, and for each zone the shares that go to some sites, on average over the last steps.
    pub openness: Vec<f64>,
    pub shares: Vec<Vec<(Site, f64)>>,
    /// The sites and the site of each zone, if a step's solution has sent every zone to just one site.
    pub solution: Option<(Vec<Site>, Vec<Site>)>,
}

impl Ascent {
    pub fn new(zones: &Zones<'_>, multipliers: Vec<f64>, pace: Pace) -> Self {
        Self {
            pace,
            direction: vec![0.0; zones.len()],
            best: multipliers.clone(),
            multipliers,
            bound: f64::NEG_INFINITY,
            factor: pace.first_factor,
            idle: 0,
            steps: 0,
            openness: vec![0.0; zones.model.sites.len()],
            shares: vec![Vec::new(); zones.len()],
            solution: None,
        }
    }

    /// Takes a round of steps, which aim at `target(bound)` and end at `cutoff`. The Lagrangian is then left at the best
    /// multipliers. `weights` says how fast each zone's multiplier moves.
    pub fn round(
        &mut self,
        lagrangian: &mut Lagrangian<'_>,
        domain: &Domain,
        weights: &[f64],
        cutoff: f64,
        target: impl Fn(f64) -> f64,
    ) {
        let mut unserved = vec![0.0; weights.len()];
        for _ in 0..self.pace.steps_per_round {
            let bound = lagrangian.evaluate(domain, &self.multipliers);
            self.note(bound, lagrangian);
            if bound >= cutoff {
                return;
            }
            let undecided = || lagrangian.undecided.iter().map(|&zone| zone as usize);
            undecided().for_each(|zone| unserved[zone] = 1.0);
            lagrangian.taken().for_each(|(zone, _)| unserved[zone] -= 1.0);
            if undecided().all(|zone| unserved[zone] == 0.0) {
                let mut sent: Vec<_> =
                    (0..weights.len()).map(|zone| domain.pairs.only_site_of(zone).unwrap_or(Site(0))).collect();
                lagrangian.taken().for_each(|(zone, site)| sent[zone] = site);
                (self.solution, self.factor) = (Some((lagrangian.selection.chosen.clone(), sent)), 0.0);
                break;
            }
            undecided().for_each(|zone| self.direction[zone] = MEMORY * self.direction[zone] + unserved[zone]);
            let size: f64 = undecided().map(|zone| weights[zone] * self.direction[zone].powi(2)).sum();
            let step = self.factor * (target(self.bound) - bound) / size;
            if step.is_finite() {
                undecided().for_each(|zone| self.multipliers[zone] += step * weights[zone] * self.direction[zone]);
            }
        }
        self.bound = self.bound.max(lagrangian.evaluate(domain, &self.best));
    }

    fn note(&mut self, bound: f64, lagrangian: &Lagrangian<'_>) {
        self.steps += 1;
        self.idle += 1;
        if bound > self.bound {
            self.best.copy_from_slice(&self.multipliers);
            (self.bound, self.idle) = (bound, 0);
        } else if self.idle >= self.pace.patience {
            (self.factor, self.idle) = (0.5 * self.factor, 0);
        }
        let share = (1.0 - AVERAGING).max((self.steps as f64).recip());
        self.openness.iter_mut().for_each(|openness| *openness *= 1.0 - share);
        lagrangian.selection.chosen.iter().for_each(|&site| self.openness[site] += share);
        self.shares.iter_mut().flatten().for_each(|own| own.1 *= 1.0 - share);
        for (zone, site) in lagrangian.taken() {
            match self.shares[zone].iter_mut().find(|own| own.0 == site) {
                Some(own) => own.1 += share,
                None => self.shares[zone].push((site, share)),
            }
        }
    }
}
