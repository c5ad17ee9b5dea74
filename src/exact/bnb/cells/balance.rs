//! Fitting the multipliers to a pool of cells.
//!
//! Each cell gets the weight `exp(-reduced cost / temperature)`, and each constraint's multiplier in turn
//! is moved to balance the weights in it, as in Sinkhorn's algorithm. As the temperature falls this
//! tends to the linear program's dual. Any multipliers give a valid bound, so nothing here need be exact.

use std::collections::HashSet;
use std::hash::{Hash, Hasher};

use super::atlas::Atlas;
use super::duals::Duals;
use super::pricing::Cell;
use crate::problem::{Groups, Problem};

/// Added to both sides of a constraint, so that one with next to no weight is left alone.
const CUSHION: f64 = 0.01;
/// In temperatures.
const MOST_COVER_STEP: f64 = 0.05;
/// About the servers that one more unit of load calls for.
const SERVERS_PER_LOAD: f64 = 1.1;

#[derive(Default)]
pub(super) struct Pool {
    cells: Vec<Cell>,
    weights: Vec<f64>,
}

impl Pool {
    /// Takes in `cells`, and drops those whose reduced cost has reached `limit`.
    pub fn renew(&mut self, cells: impl Iterator<Item = Cell>, duals: &Duals, limit: f64) {
        self.cells.extend(cells);
        let mut seen = HashSet::with_capacity(self.cells.len());
        self.weights.clear();
        self.cells.retain(|cell| {
            let mut hasher = fnv::FnvHasher::default();
            (
                cell.site,
                cell.servers,
                cell.cost.to_bits(),
                cell.rate.to_bits(),
                cell.marks.iter().fold(0u32, |sum, mark| sum.wrapping_add(*mark)),
            )
                .hash(&mut hasher);
            let reduced = cell.reduced_cost(duals);
            let is_kept = reduced < limit && seen.insert(hasher.finish());
            self.weights.extend(is_kept.then(|| (-reduced / duals.temperature).min(50.0).exp()));
            is_kept
        });
    }

    pub fn retain(&mut self, keep: impl Fn(&Cell) -> bool) {
        self.cells.retain(keep);
        self.weights.clear();
    }

    /// Makes `passes` over the constraints. Returns the entries read.
    pub fn balance(&mut self, problem: &Problem, atlas: &Atlas, duals: &mut Duals, passes: usize) -> u64 {
        let entries =
            self.cells.iter().zip(0u32..).flat_map(|(cell, i)| cell.marks.iter().map(move |&mark| (mark as usize, i)));
        let sides = Groups::new(2 * atlas.constraints(), entries);
        let is_used = |&constraint: &usize| {
            constraint < atlas.customers.len()
                || !(sides.get(2 * constraint).is_empty() && sides.get(2 * constraint + 1).is_empty())
        };
        let used: Vec<usize> = (0..atlas.constraints()).filter(is_used).collect();
        for _ in 0..passes {
            self.balance_totals(problem, duals);
            for &constraint in &used {
                let sides = [sides.get(2 * constraint), sides.get(2 * constraint + 1)];
                let [positive, negative] =
                    sides.map(|side| side.iter().map(|&cell| self.weights[cell as usize]).sum::<f64>());
                let is_cover = constraint < atlas.customers.len();
                // A vertex that no cell covers has no weights to show when its multiplier has risen enough.
                let step = if is_cover {
                    ((1.0 + CUSHION) / (positive + CUSHION)).ln().min(MOST_COVER_STEP)
                } else {
                    0.5 * ((negative + CUSHION) / (positive + CUSHION)).ln()
                };
                duals.marks[constraint] += duals.temperature * step;
                let factor = step.exp();
                for (side, factor) in sides.into_iter().zip([factor, factor.recip()]) {
                    side.iter().for_each(|&cell| self.weights[cell as usize] *= factor);
                }
            }
        }
        (passes * self.cells.iter().map(|cell| 2 * cell.marks.len() + 30).sum::<usize>() + 4 * atlas.constraints())
            as u64
    }

    /// A damped Newton step on the three constraints that every cell is in: the count, the load and the servers.
    fn balance_totals(&mut self, problem: &Problem, duals: &mut Duals) {
        let Some(queues) = &problem.queues else { return };
        let count = problem.facilities as f64;
        let (mean_rate, mean_servers) = (problem.demand.total / count, f64::from(queues.servers) / count);
        // Measured so that the three are nearly independent: 1, the load about its mean, and the servers beyond what the load explains.
        let features = |cell: &Cell| {
            [
                1.0,
                cell.rate / mean_rate - 1.0,
                f64::from(cell.servers)
                    - mean_servers
                    - SERVERS_PER_LOAD * (cell.rate - mean_rate) / queues.service_rate,
            ]
        };
        for feature in 0..3 {
            let (sum, squares) =
                self.cells.iter().zip(&self.weights).fold((0.0, 0.0), |(sum, squares), (cell, weight)| {
                    let value = features(cell)[feature];
                    (sum + weight * value, squares + weight * value * value)
                });
            let step = if feature == 0 {
                (count / (sum + CUSHION)).ln().min(1.0)
            } else {
                (-sum / (squares + 0.02 * count)).clamp(-0.5, 0.5)
            };
            // The price of a server must stay positive.
            let step = if feature == 2 { step.min(0.1 * duals.server / duals.temperature) } else { step };
            let shift = duals.temperature * step;
            match feature {
                0 => duals.opening += shift,
                1 => (duals.load, duals.opening) = (duals.load + shift / mean_rate, duals.opening - shift),
                _ => {
                    duals.server -= shift;
                    duals.load -= shift * SERVERS_PER_LOAD / queues.service_rate;
                    duals.opening += shift * (SERVERS_PER_LOAD * mean_rate / queues.service_rate - mean_servers);
                }
            }
            self.cells
                .iter()
                .zip(&mut self.weights)
                .for_each(|(cell, weight)| *weight *= (step * features(cell)[feature]).exp());
        }
    }

    /// The weight of each site's cells.
    pub fn openness(&self, sites: usize) -> Vec<f64> {
        let mut openness = vec![0.0; sites];
        self.cells.iter().zip(&self.weights).for_each(|(cell, weight)| openness[cell.site] += weight);
        openness
    }
}
