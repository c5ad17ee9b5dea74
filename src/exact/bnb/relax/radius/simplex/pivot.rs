//! One iteration: what leaves the basis, and how the basis and the variables then change.

use super::{NONE, Part, Simplex, TOLERANCE};
use crate::exact::bnb::relax::radius::factor::Update;
use crate::exact::bnb::relax::radius::sparse::nonzeros;

/// The factor is made afresh after a smaller pivot than this.
const LEAST_PIVOT: f64 = 1e-6;
/// The work of looking at a suspect.
const SUSPECT_WORK: u64 = 4;

#[derive(Clone, Copy)]
pub(super) struct Violation {
    part: Part,
    /// Positive if a variable or a row is too low, and negative if it is too high.
    amount: f64,
}

impl Simplex {
    /// The violation that is largest for its weight, as in the Devex rule (Harris, 1973).
    pub(super) fn most_violated(&mut self) -> Option<Violation> {
        let (mut best, mut best_score) = (None, 0.0);
        let mut consider = |part: Part, amount: f64, weight: f32| {
            let is_violated = amount.abs() > TOLERANCE;
            if is_violated & (amount * amount > best_score * f64::from(weight)) {
                (best, best_score) = (Some(Violation { part, amount }), amount * amount / f64::from(weight));
            }
            is_violated
        };
        self.work += SUSPECT_WORK * (self.suspect_columns.iter().len() + self.suspect_chains.iter().len()) as u64;
        self.suspect_columns.retain(|column| {
            let variable = &self.variables[column];
            let [least, most] = variable.bounds.map(f64::from);
            consider(Part::Column(column as u32), variable.value.max(least).min(most) - variable.value, variable.weight)
        });
        let weight_per_change = std::mem::take(&mut self.weight_per_change);
        self.suspect_chains.retain(|number| {
            let (row, chain) = (&mut self.rows[number], &self.program.chains[number]);
            let total = row.sums[0] + row.sums[1];
            let change = total as f32 - std::mem::replace(&mut row.weighed_at, total as f32);
            row.weight = row.weight.max(change * change * weight_per_change);
            let short = (chain.least - total).max(0.0) * f64::from(!row.is_active() & (row.position < chain.top));
            let over = (chain.least - row.sums[0]).min(0.0) * f64::from(!row.is_active() & (row.position > 0));
            consider(Part::Chain(number as u32), short + over, row.weight)
        });
        best
    }

    pub(super) fn iterate(&mut self, Violation { part: leaving, amount }: Violation) {
        let (sign, mut row) = (amount.signum(), vec![0.0; self.factor.places()]);
        let mut direction = Vec::new();
        match leaving {
            Part::Column(column) => row[self.variables[column as usize].place as usize] = 1.0,
            Part::Chain(chain) => {
                let position = self.rows[chain as usize].position.wrapping_add_signed(sign as i32);
                self.place_chain(chain as usize, position);
                for entry in self.program.below(chain as usize, position) {
                    let place = self.variables[entry.column as usize].place;
                    row.get_mut(place as usize).into_iter().for_each(|value| *value = f64::from(entry.value));
                }
                direction.push((chain, sign));
            }
        }
        self.factor.solve_upper_transposed(&mut row);
        let mut multiples = row.clone();
        self.factor.solve_lower_transposed(&mut multiples);
        direction.extend(self.by_chain(&multiples).map(|(chain, value)| (chain, -sign * value)));
        let weight = direction.iter().map(|(_, rate)| rate * rate).sum::<f64>() as f32;

        self.iterations += 1;
        self.work += 4 * self.work_of_a_solve();
        let Some(entering) = self.search_line(&direction, amount.abs()) else {
            self.is_stale = true;
            return;
        };
        let pivot = if entering == leaving { 1.0 } else { self.exchange(leaving, entering, &row) };
        if let Part::Column(column) = leaving {
            let bound = self.variables[column as usize].bounds[usize::from(sign < 0.0)];
            self.set(column as usize, f64::from(bound));
        }
        self.weight_per_change = weight / (amount * amount) as f32;
        self.balance();
        let weight = (weight / (pivot * pivot) as f32).max(1.0);
        match entering {
            Part::Column(column) => self.variables[column as usize].weight = weight,
            Part::Chain(chain) => {
                let row = &mut self.rows[chain as usize];
                (row.weight, row.weighed_at) = (weight, (row.sums[0] + row.sums[1]) as f32);
            }
        }
    }

    /// Updates the factor, given the half-solved `row` of what leaves. Returns the pivot.
    ///
    /// A chain that enters is no longer active. Its row stays in the factor, with a slack column that never leaves.
    fn exchange(&mut self, leaving: Part, entering: Part, row: &[f64]) -> f64 {
        let (place, mut column, mut corner) = (self.factor.places() as u32, vec![0.0; self.factor.places()], 0.0);
        match entering {
            Part::Column(number) => {
                for (chain, value) in self.in_active_rows(number as usize) {
                    *column.get_mut(self.rows[chain].place as usize).unwrap_or(&mut corner) = value;
                }
                self.variables[number as usize].place = place;
                self.column_at.push(number);
            }
            Part::Chain(chain) => {
                let place = std::mem::replace(&mut self.rows[chain as usize].place, NONE) as usize;
                (column[place], self.chain_at[place]) = (1.0, NONE);
                self.column_at.push(NONE);
            }
        }
        let update = match leaving {
            Part::Column(number) => {
                let place = std::mem::replace(&mut self.variables[number as usize].place, NONE) as usize;
                self.column_at[place] = NONE;
                self.chain_at.push(NONE);
                Update::Replace { place }
            }
            Part::Chain(chain) => {
                self.rows[chain as usize].place = place;
                self.chain_at.push(chain);
                Update::Border { corner }
            }
        };
        self.factor.solve_lower(&mut column);
        let pivot = self.factor.update(update, row, &column);
        self.is_stale |= pivot.abs() < LEAST_PIVOT || !pivot.is_finite();
        pivot.abs().max(LEAST_PIVOT)
    }

    /// A column's entries in the rows of the active chains.
    pub fn in_active_rows(&self, column: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let members = self.program.members.get(column)[..self.variables[column].extent as usize].iter();
        members.filter_map(|member| {
            let row = &self.rows[member.chain as usize];
            (row.is_active() && member.position < row.position).then(|| (member.chain as usize, member.value.into()))
        })
    }

    /// Changes the basic variables so that every active row is tight again.
    pub(super) fn balance(&mut self) {
        if self.is_stale {
            return;
        }
        // One more place takes the chains that are not active.
        let (places, mut changes) = (self.factor.places(), vec![0.0; self.factor.places() + 1]);
        for chain in self.suspect_chains.iter() {
            let row = &self.rows[chain];
            changes[(row.place as usize).min(places)] = self.program.chains[chain].least - row.sums[0];
        }
        changes.pop();
        self.factor.solve_lower(&mut changes);
        self.factor.solve_upper(&mut changes);
        for (place, change) in nonzeros(&changes) {
            let column = self.column_at[place as usize] as usize;
            let Some(variable) = self.variables.get_mut(column) else { continue };
            variable.weight = variable.weight.max((change * change) as f32 * self.weight_per_change);
            let value = variable.value + change;
            self.set(column, value);
            self.suspect_columns.mark(column);
        }
    }
}
