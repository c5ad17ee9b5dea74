//! The linear program, and the bound that any values of its duals give.

use crate::exact::bnb::relax::rounding::ROUNDING;
use crate::exact::bnb::relax::selection::Selection;
use crate::exact::fixings::{Fixings, Opening};
use crate::model::{JaggedArray, Model, Site};

/// A variable between 0 and 1, which is whole in every plan.
#[derive(Clone, Copy)]
pub(super) struct Column {
    /// The site that it opens. Without one, it is 1 where a client has no open site within some radius.
    pub site: Option<Site>,
    pub cost: f64,
    /// The simplex method adds this to the cost, so that it meets no ties. The bound does not.
    pub perturbation: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The trips of one client. Each level is a distance, and its *width* is what the next distance costs more. A plan
    /// pays that width if no site in the level, or in a lower one, is open.
    Client,
    /// One level that has been taken out of a client, with a column that pays for its shortfall. Every plan meets this
    /// row, as it does a `Count` and a `Cut`.
    Level,
    /// A limit on the number of sites.
    Count,
    Cut,
}

/// Nested rows that share one dual. The row of a level is: the entries up to that level sum to at least `least`.
///
/// The dual runs from 0 through the levels in turn, and is at a *position*: `2 k` at the bottom of
/// level `k`, or `2 k + 1` inside it. In the second case the chain is *active*, and that level's row is tight.
#[derive(Clone, Copy)]
pub(super) struct Chain {
    pub role: Role,
    pub least: f64,
    /// Its first line in [`Program::levels`]. An empty line follows its last level, to hold the top.
    pub first: u32,
    /// The position at the top of its last level.
    pub top: u32,
}

/// A coefficient, as it is stored with its level.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub column: u32,
    /// A small whole number.
    pub value: f32,
    /// How many of the column's members there are, up to and with this one.
    pub extent: u32,
}

/// A coefficient, as it is stored with its column.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub chain: u32,
    /// The position of the bottom of this coefficient's level in its chain.
    pub position: u32,
    pub value: f32,
}

pub(super) struct Program {
    pub columns: Vec<Column>,
    pub chains: Vec<Chain>,
    pub levels: JaggedArray<Entry>,
    /// For each line of `levels`, the dual at its bottom. They rise along a chain.
    pub bottoms: Vec<f64>,
    /// The coefficients of each column. Those that the duals are likeliest to reach come first.
    pub members: JaggedArray<Member>,
    /// What every plan pays, without the sites' own costs.
    pub constant: f64,
    pub scale: Scale,
}

#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// The largest perturbation.
    pub perturbation: f64,
    /// The price of breaking a row that every plan meets. Because breaking it has a price, a program is never
    /// infeasible, but only very costly.
    pub penalty: f64,
}

/// A basis of a [`Program`], with as many basic columns as active chains.
#[derive(Clone, Default)]
pub(super) struct Basis {
    pub positions: Vec<u32>,
    pub basic: Vec<u32>,
}

impl Program {
    #[inline]
    pub fn level(&self, chain: usize, level: u32) -> &[Entry] {
        self.levels.get((self.chains[chain].first + level) as usize)
    }

    /// The entries of the levels whose bottom is below a position.
    #[inline]
    pub fn below(&self, chain: usize, position: u32) -> &[Entry] {
        let first = self.chains[chain].first as usize;
        self.levels.span(first, first + position.div_ceil(2) as usize)
    }

    #[inline]
    pub fn bottom(&self, chain: usize, level: u32) -> f64 {
        self.bottoms[(self.chains[chain].first + level) as usize]
    }

    /// A chain's dual, brought into the range in which it gives a bound.
    #[inline]
    pub fn within_its_chain(&self, chain: usize, dual: f64) -> f64 {
        dual.max(0.0).min(self.bottom(chain, self.chains[chain].top / 2))
    }

    /// The Lagrangian at `duals`, and the entries that it read. The program must have been made under `fixings`, or
    /// looser ones. The number of sites needs no dual, as the selection keeps to it.
    pub fn bound(&self, model: &Model, fixings: &Fixings, duals: &[f64]) -> (Selection, usize) {
        let mut reduced: Vec<f64> = self.columns.iter().map(|column| column.cost).collect();
        let (mut base, mut size, mut read) = (self.constant, self.constant, 0);
        for (number, chain) in self.chains.iter().enumerate().filter(|(_, chain)| chain.role != Role::Count) {
            let dual = self.within_its_chain(number, duals[number]);
            base += chain.least * dual;
            size += chain.least.abs() * dual;
            for level in (0..chain.top / 2).take_while(|&level| self.bottom(number, level) < dual) {
                let (margin, entries) = (dual - self.bottom(number, level), self.level(number, level));
                for entry in entries {
                    let value = f64::from(entry.value);
                    reduced[entry.column as usize] -= value * margin + ROUNDING * value.abs() * dual;
                }
                read += 1 + entries.len();
            }
        }
        let own = |site: Site| if fixings.of(site) == Opening::Closed { f64::INFINITY } else { model.sites[site].cost };
        let mut values: Vec<f64> = model.sites.all().map(own).collect();
        for (column, reduced) in self.columns.iter().zip(reduced) {
            match column.site {
                Some(site) if fixings.of(site) == Opening::Closed => {}
                Some(site) => values[site] = reduced,
                None => base += reduced.min(0.0),
            }
        }
        (Selection::new(fixings, base - 4.0 * ROUNDING * size, values), read + 4 * model.sites.len())
    }
}
