//! Working everything out afresh from the basis, and repairing a basis that has become singular.

use super::{NONE, Simplex};
use crate::exact::bnb::relax::radius::elimination::eliminate;
use crate::exact::bnb::relax::radius::factor::Factor;

/// The work of a factorisation for each entry of the factor.
const FACTOR_WORK: u64 = 60;
/// A factor gets at least this many updates, and at most the second number.
const UPDATES: [usize; 2] = [20, 300];
/// Everything is worked out afresh with about one in this many factors.
const FACTORS_PER_REFRESH: u64 = 8;
/// A reduced cost of the wrong sign is taken for a rounding error up to this many times the largest perturbation.
const COST_NOISE: f64 = 1e-3;
/// A dual outside its level is taken for a rounding error up to this many times the largest perturbation.
const DUAL_NOISE: f64 = 10.0;

impl Simplex {
    /// Makes a new factor once the updates have cost about as much as that will.
    pub(super) fn maintain_factor(&mut self) {
        let (updates, size) = (self.factor.updates(), self.work_of_a_solve());
        self.work_on_factor += size;
        let is_due = updates >= UPDATES[1] || updates >= UPDATES[0] && self.work_on_factor > FACTOR_WORK * size;
        if self.is_stale || is_due && (self.iterations.is_multiple_of(FACTORS_PER_REFRESH) || !self.factorise()) {
            self.refresh();
        }
    }

    pub(super) fn refresh(&mut self) {
        loop {
            self.factorise();
            if self.settle_duals() {
                break;
            }
        }
        self.price_columns();
        let noise = COST_NOISE * self.program.scale.perturbation;
        self.rows.iter_mut().for_each(|row| (row.sums, row.weight) = ([0.0; 2], 1.0));
        for column in 0..self.variables.len() {
            let variable = &mut self.variables[column];
            let (value, [least, most]) = (std::mem::take(&mut variable.value), variable.bounds.map(f64::from));
            let is_high = if value > 0.5 { variable.reduced_cost < noise } else { variable.reduced_cost < -noise };
            variable.weight = 1.0;
            self.set(column, if is_high && !self.is_basic(column) { most } else { least });
        }
        (0..self.rows.len()).for_each(|chain| self.suspect_chains.mark(chain));
        (self.is_stale, self.weight_per_change) = (false, 0.0);
        self.balance();
    }

    /// Makes a new factor, and returns whether the basis was regular. If it was not, the rows and the columns that had
    /// no pivot have now left it.
    fn factorise(&mut self) -> bool {
        let active: Vec<usize> = (0..self.rows.len()).filter(|&chain| self.is_active(chain)).collect();
        let basic: Vec<u32> = self.column_at.drain(..).filter(|&column| column != NONE).collect();
        active.iter().zip(0..).for_each(|(&chain, number)| self.rows[chain].place = number);
        let entries = |&column: &u32| {
            self.in_active_rows(column as usize).map(|(chain, value)| (self.rows[chain].place, value)).collect()
        };
        let eliminated = eliminate(basic.iter().map(entries).collect(), active.len());
        active.iter().for_each(|&chain| self.rows[chain].place = NONE);
        basic.iter().for_each(|&column| self.variables[column as usize].place = NONE);
        self.chain_at.clear();
        for (&(row, column), place) in eliminated.order.iter().zip(0..) {
            let (chain, column) = (active[row as usize], basic[column as usize]);
            (self.rows[chain].place, self.variables[column as usize].place) = (place, place);
            self.chain_at.push(chain as u32);
            self.column_at.push(column);
        }
        for &chain in &active {
            if self.rows[chain].place == NONE {
                self.place_chain(chain, self.rows[chain].position - 1);
            }
        }
        (self.factor, self.work_on_factor) = (Factor::new(eliminated), 0);
        self.work += FACTOR_WORK * self.work_of_a_solve();
        self.factor.places() == active.len().max(basic.len())
    }

    /// Gives the active chains the duals at which no basic column has a reduced cost. Returns whether they are all
    /// within their levels. Those that are not are no longer active.
    fn settle_duals(&mut self) -> bool {
        let program = self.program.clone();
        let reduced_cost = |&column: &u32| {
            let (own, extent) = (program.columns[column as usize], self.variables[column as usize].extent);
            program.members.get(column as usize)[..extent as usize].iter().fold(
                own.cost + own.perturbation,
                |sum, member| {
                    let chain = member.chain as usize;
                    let margin = || self.duals[chain] - program.bottom(chain, member.position / 2);
                    if member.position < self.rows[chain].position {
                        sum - f64::from(member.value) * margin()
                    } else {
                        sum
                    }
                },
            )
        };
        let mut changes: Vec<f64> = self.column_at.iter().map(reduced_cost).collect();
        self.factor.solve_upper_transposed(&mut changes);
        self.factor.solve_lower_transposed(&mut changes);
        let (noise, mut are_within) = (DUAL_NOISE * program.scale.perturbation, true);
        for (place, change) in changes.into_iter().enumerate() {
            let chain = self.chain_at[place] as usize;
            let (dual, position) = (self.duals[chain] + change, self.rows[chain].position);
            let [bottom, top] = [0, 1].map(|above| program.bottom(chain, position / 2 + above));
            self.duals[chain] = dual;
            if !(bottom - noise..=top + noise).contains(&dual) {
                self.place_chain(chain, if dual > top { position + 1 } else { position - 1 });
                (self.rows[chain].place, are_within) = (NONE, false);
            }
        }
        are_within
    }

    /// Works out every reduced cost, and how much of each column the duals reach.
    fn price_columns(&mut self) {
        let program = &*self.program;
        for (variable, column) in self.variables.iter_mut().zip(&program.columns) {
            (variable.reduced_cost, variable.extent) = (column.cost + column.perturbation, 0);
        }
        for (chain, (row, dual)) in self.rows.iter().zip(&self.duals).enumerate() {
            for level in 0..=row.position / 2 {
                let margin = dual - program.bottom(chain, level);
                for entry in program.level(chain, level) {
                    let variable = &mut self.variables[entry.column as usize];
                    variable.reduced_cost -= f64::from(entry.value) * margin;
                    variable.extent = variable.extent.max(entry.extent);
                }
            }
            self.work += 10 + 3 * program.below(chain, row.position).len() as u64;
        }
    }
}
