//! The dual simplex method, on the active chains alone.
//!
//! The basis matrix has a row for each active chain and a column for each basic variable, which is
//! far smaller than the program. The other variables are at 0 or 1, as their reduced costs say. An
//! iteration takes a basic variable that is out of its bounds, or a chain whose dual wants to move, and
//! follows the duals uphill from there for as long as the objective rises.
//!
//! Nothing here has to be right for a proof to be true, as [`Program::bound`] is valid at any duals.

mod line_search;
mod pivot;
mod pricing;
mod refresh;

use std::sync::Arc;

use super::factor::Factor;
use super::program::{Basis, Program};
use super::sparse::{Marks, nonzeros};
use crate::exact::fixings::{Fixings, Opening};

/// A row or a bound is met if it is missed by less than this.
pub(super) const TOLERANCE: f64 = 1e-7;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Variable {
    value: f64,
    reduced_cost: f64,
    /// How fast the reduced cost changes along the line that is being searched.
    rate: f64,
    /// About the squared length of the duals' move if it leaves the basis.
    weight: f32,
    /// The variable's place in the factor, if it is basic.
    place: u32,
    /// Only this many of the column's first members can be in rows that a dual has reached, so the others need not be
    /// read.
    extent: u32,
    /// The least and the most that it may be.
    bounds: [u8; 2],
}

/// The state of a chain.
#[derive(Clone, Copy)]
struct Row {
    /// The sums of the entries times their variables: first over the levels below the chain's position, and then over
    /// the level that starts there.
    sums: [f64; 2],
    position: u32,
    /// The chain's place in the factor, if it is active.
    place: u32,
    /// About the squared length of the duals' move if this chain becomes active.
    weight: f32,
    /// The total of the sums when the weight was last brought up to date.
    weighed_at: f32,
}

impl Row {
    #[inline]
    fn is_active(&self) -> bool {
        self.position % 2 == 1
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Column(u32),
    Chain(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Optimal,
    /// The objective has reached its goal.
    Passed,
    Unfinished,
}

#[derive(Clone)]
pub(super) struct Simplex {
    pub program: Arc<Program>,
    variables: Vec<Variable>,
    rows: Vec<Row>,
    pub duals: Vec<f64>,
    factor: Factor,
    /// The basic column at each place of the factor.
    column_at: Vec<u32>,
    /// The active chain at each place of the factor.
    chain_at: Vec<u32>,
    /// The columns and the chains that may be violated. No others need to be checked.
    suspect_columns: Marks,
    suspect_chains: Marks,
    /// The variables whose reduced costs change along the line that is being searched.
    moving: Marks,
    /// The Devex rule estimates a weight as the square of its change in the last iteration, times this.
    weight_per_change: f32,
    /// The work when the last edge was chosen.
    priced_at: u64,
    /// The work since the factor was made, and whether it needs making again.
    work_on_factor: u64,
    is_stale: bool,
    /// How much the objective has risen since this simplex was made.
    pub gain: f64,
    pub iterations: u64,
    pub work: u64,
}

impl Simplex {
    pub fn new(program: Arc<Program>, basis: &Basis, fixings: &Fixings) -> Self {
        let (columns, chains) = (program.columns.len(), program.chains.len());
        let variable =
            Variable { value: 0.0, reduced_cost: 0.0, rate: 0.0, weight: 1.0, place: NONE, extent: 0, bounds: [0, 1] };
        let row = |&position: &u32| Row { sums: [0.0; 2], position, place: NONE, weight: 1.0, weighed_at: 0.0 };
        let dual = |(chain, position): (usize, &u32)| program.bottom(chain, position / 2);
        let mut simplex = Self {
            variables: vec![variable; columns],
            rows: basis.positions.iter().map(row).collect(),
            duals: basis.positions.iter().enumerate().map(dual).collect(),
            factor: Factor::default(),
            column_at: basis.basic.clone(),
            chain_at: Vec::new(),
            suspect_columns: Marks::below(columns),
            suspect_chains: Marks::below(chains),
            moving: Marks::below(columns),
            weight_per_change: 0.0,
            priced_at: 0,
            work_on_factor: 0,
            is_stale: false,
            gain: 0.0,
            iterations: 0,
            work: 0,
            program,
        };
        for (column, opening) in decided(&simplex.program.clone(), fixings) {
            simplex.variables[column].bounds = [u8::from(opening == Opening::Open); 2];
        }
        // The refresh reads the basic columns before it has found out how far the duals reach.
        for &column in &basis.basic {
            simplex.variables[column as usize].extent = simplex.program.members.get(column as usize).len() as u32;
        }
        simplex.refresh();
        simplex
    }

    pub fn basis(&self) -> Basis {
        let basic = self.column_at.iter().copied().filter(|&column| column != NONE).collect();
        Basis { positions: self.rows.iter().map(|row| row.position).collect(), basic }
    }

    /// Takes on the fixings, which must be no looser than before.
    pub fn restrict(&mut self, fixings: &Fixings) {
        decided(&self.program.clone(), fixings).for_each(|(column, opening)| self.fix(column, opening));
    }

    pub fn fix(&mut self, column: usize, opening: Opening) {
        let value = u8::from(opening == Opening::Open);
        self.variables[column].bounds = [value; 2];
        match self.is_basic(column) {
            true => self.suspect_columns.mark(column),
            false => self.set(column, f64::from(value)),
        }
    }

    /// Iterates until the objective has risen by `goal`, or for about so much work, or for so many iterations.
    pub fn solve(&mut self, goal: f64, work: u64, iterations: u64) -> Ending {
        let (goal, work) = (self.gain + goal, self.work.saturating_add(work));
        let iterations = self.iterations.saturating_add(iterations);
        self.balance();
        loop {
            let Some(edge) = self.steepest_edge() else { return Ending::Optimal };
            if self.gain > goal {
                return Ending::Passed;
            } else if self.work >= work || self.iterations >= iterations {
                return Ending::Unfinished;
            }
            self.iterate(edge);
            self.maintain_factor();
        }
    }

    /// The work since this was last called.
    pub fn take_work(&mut self) -> u64 {
        self.priced_at = 0;
        std::mem::take(&mut self.work)
    }

    pub fn value(&self, column: usize) -> f64 {
        self.variables[column].value
    }

    pub fn is_basic(&self, column: usize) -> bool {
        self.variables[column].place != NONE
    }

    pub fn is_active(&self, chain: usize) -> bool {
        self.rows[chain].is_active()
    }

    pub fn position(&self, chain: usize) -> u32 {
        self.rows[chain].position
    }

    /// Writes how far each site that has a column is open.
    pub fn write_openness(&self, openness: &mut [f64]) {
        for (column, variable) in self.program.columns.iter().zip(&self.variables) {
            column.site.into_iter().for_each(|site| openness[site] = variable.value.clamp(0.0, 1.0));
        }
    }

    /// The basic columns that are neither 0 nor 1.
    pub fn fractional(&self) -> impl Iterator<Item = usize> + '_ {
        let basic = self.column_at.iter().filter(|&&column| column != NONE).map(|&column| column as usize);
        basic.filter(|&column| self.is_fractional(column))
    }

    pub fn is_fractional(&self, column: usize) -> bool {
        (self.value(column) - 0.5).abs() < 0.5 - 100.0 * TOLERANCE
    }

    pub fn is_positive(&self, column: usize) -> bool {
        self.value(column) > 100.0 * TOLERANCE
    }

    /// A chain's dual, such that its position can be told from it.
    pub fn dual_within_level(&self, chain: usize) -> f64 {
        let bottom = |above: u32| self.program.bottom(chain, self.position(chain) / 2 + above);
        match self.is_active(chain) {
            true => self.duals[chain].min(bottom(1).next_down()).max(bottom(0)),
            false => bottom(0),
        }
    }

    /// The multiples of the active chains that sum to a basic column's row of the tableau.
    pub fn multiples_for(&self, column: usize) -> Vec<(u32, f64)> {
        let mut vector = vec![0.0; self.factor.places()];
        vector[self.variables[column].place as usize] = 1.0;
        self.factor.solve_upper_transposed(&mut vector);
        self.factor.solve_lower_transposed(&mut vector);
        self.by_chain(&vector).collect()
    }

    /// About the work of one solve with the factor.
    pub fn work_of_a_solve(&self) -> u64 {
        self.factor.size() as u64
    }

    fn by_chain<'a>(&'a self, vector: &'a [f64]) -> impl Iterator<Item = (u32, f64)> + 'a {
        nonzeros(vector).map(|(place, value)| (self.chain_at[place as usize], value)).filter(|entry| entry.0 != NONE)
    }

    /// Gives a variable a value, and brings the rows' sums up to date.
    #[inline]
    fn set(&mut self, column: usize, value: f64) {
        let variable = &mut self.variables[column];
        let change = value - std::mem::replace(&mut variable.value, value);
        if change == 0.0 {
            return;
        }
        let members = &self.program.members.get(column)[..variable.extent as usize];
        let rows = &mut self.rows[..];
        self.suspect_chains.mark_all(members.iter().map(|member| {
            let row = &mut rows[member.chain as usize];
            let is_reached = member.position <= row.position;
            let value = [0.0, member.value][usize::from(is_reached)];
            row.sums[usize::from(member.position == row.position)] += f64::from(value) * change;
            (member.chain as usize, is_reached)
        }));
        self.work += 2 * members.len() as u64;
    }

    /// Moves a chain to a position, and works out its sums there.
    fn place_chain(&mut self, chain: usize, position: u32) {
        let (below, reached) = (self.program.below(chain, position).len(), self.program.below(chain, position | 1));
        let mut sums = [0.0; 2];
        for (at, entry) in reached.iter().enumerate() {
            let variable = &mut self.variables[entry.column as usize];
            variable.extent = variable.extent.max(entry.extent);
            sums[usize::from(at >= below)] += f64::from(entry.value) * variable.value;
        }
        let row = &mut self.rows[chain];
        (row.position, row.sums, row.weighed_at) = (position, sums, (sums[0] + sums[1]) as f32);
        if !row.is_active() {
            self.duals[chain] = self.program.bottom(chain, position / 2);
        }
        self.suspect_chains.mark(chain);
        self.work += 2 * reached.len() as u64;
    }
}

/// The columns of the sites that are not free.
fn decided<'a>(program: &'a Program, fixings: &'a Fixings) -> impl Iterator<Item = (usize, Opening)> + 'a {
    let openings = program.columns.iter().map(|column| column.site.map_or(Opening::Free, |site| fixings.of(site)));
    openings.enumerate().filter(|&(_, opening)| opening != Opening::Free)
}
