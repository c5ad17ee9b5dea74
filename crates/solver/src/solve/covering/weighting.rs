//! A local search for sites that cover every row, and that cost no more than an allowance.
//!
//! Each move picks an uncovered row, opens one of the sites that cover it, and closes another. The swap that leaves
//! the least weight uncovered is made, even if it is worse than none. A row that keeps being uncovered gains weight, so
//! the search turns to the rows that are hard to cover. This is the vertex weighting tabu search of Zhang, Lü, Su and
//! others (2020).
//!
//! A swap suits sites that cost the same. Where they do not, or where there is room for one more, a move opens the site
//! that covers most weight for its cost, and then closes those that cover least for theirs, as in Gao, Yao, Weise and Li
//! (2015).

use std::cmp::Reverse;

use rand::RngExt;

use crate::model::{Site, Sites};
use crate::random::Random;

/// A *slot* is a position in the list of open sites.
#[derive(Clone, Copy)]
struct Row {
    weight: u32,
    /// How many open sites cover it.
    count: u32,
    /// The exclusive or of their slots, which is the slot itself if there is only one.
    slots: u32,
}

pub(super) struct Weighting {
    /// The required sites come first, and never close.
    pub open: Vec<Site>,
    required: usize,
    /// The most sites that may be open.
    most: usize,
    pub costs: Vec<f64>,
    are_costs_equal: bool,
    allowance: f64,
    /// The sites that cover each row, and the rows that each site covers.
    sites_of: Vec<Vec<Site>>,
    rows_of: Vec<Vec<u32>>,
    rows: Vec<Row>,
    uncovered: Vec<u32>,
    /// For each slot, the weight of the rows that only its site covers.
    loss: Vec<i64>,
    /// Working memory: the part of each slot's loss that the site under consideration would cover.
    rebate: Vec<i64>,
    /// For each site, the move after which it may open or close again. Of equal swaps, that with the lowest is made.
    rests_until: Vec<u64>,
    pub moves: u64,
    /// The entries of rows and slots that have been looked at.
    pub work: u64,
    random: Random,
}

impl Weighting {
    /// A search without any rows or any limit on its `costs`, in which only the required sites are open.
    pub fn new(rules: &Sites, costs: Vec<f64>, random: Random) -> Self {
        let (sites, open) = (rules.len(), rules.required_and_optional().0);
        Self {
            required: open.len(),
            most: rules.cardinality.most(),
            are_costs_equal: costs.iter().all(|&cost| cost == costs[0]),
            costs,
            allowance: f64::INFINITY,
            sites_of: Vec::new(),
            rows_of: vec![Vec::new(); sites],
            rows: Vec::new(),
            uncovered: Vec::new(),
            loss: vec![0; open.len()],
            rebate: vec![0; open.len()],
            rests_until: vec![0; sites],
            moves: 0,
            work: 0,
            random,
            open,
        }
    }

    pub fn is_a_cover(&self) -> bool {
        self.uncovered.is_empty()
    }

    pub fn rows(&self) -> &[Vec<Site>] {
        &self.sites_of
    }

    /// What the open sites cost.
    pub fn spent(&self) -> f64 {
        self.open.iter().map(|&site| self.costs[site]).sum()
    }

    /// Opens the required sites, and as many of `sites` as may open, from the first on.
    pub fn open_only(&mut self, sites: &[Site]) {
        let mut is_listed = vec![false; self.costs.len()];
        let all = self.open[..self.required].iter().chain(sites).copied();
        self.open = all.filter(|&site| !std::mem::replace(&mut is_listed[site], true)).take(self.most).collect();
        self.loss.resize(self.open.len(), 0);
        self.rebate.resize(self.open.len(), 0);
        let rows = std::mem::take(&mut self.sites_of);
        self.replace_rows(rows);
    }

    /// From now on the open sites may cost no more than `allowance`, unless the required ones do.
    pub fn keep_within(&mut self, allowance: f64) {
        self.allowance = allowance;
        self.trim();
    }

    /// Gives each row other sites that cover it, and keeps its weight.
    pub fn replace_rows(&mut self, rows: Vec<Vec<Site>>) {
        let weights: Vec<u32> = self.rows.drain(..).map(|row| row.weight).collect();
        self.rows_of.iter_mut().for_each(Vec::clear);
        self.sites_of.clear();
        self.uncovered.clear();
        self.loss.fill(0);
        self.add_weighted(rows.into_iter().zip(weights));
    }

    pub fn add_rows(&mut self, rows: impl Iterator<Item = Vec<Site>>) {
        self.add_weighted(rows.map(|sites| (sites, 1)));
    }

    fn add_weighted(&mut self, rows: impl Iterator<Item = (Vec<Site>, u32)>) {
        let mut slot_of = vec![None; self.rows_of.len()];
        self.open.iter().zip(0..).for_each(|(&site, slot)| slot_of[site] = Some(slot));
        for (sites, weight) in rows {
            let (number, mut row) = (self.rows.len() as u32, Row { weight, count: 0, slots: 0 });
            for &site in &sites {
                self.rows_of[site].push(number);
                slot_of[site]
                    .into_iter()
                    .for_each(|slot: u32| (row.count, row.slots) = (row.count + 1, row.slots ^ slot));
            }
            match row.count {
                0 => self.uncovered.push(number),
                1 => self.loss[row.slots as usize] += i64::from(weight),
                _ => {}
            }
            self.work += 2 * sites.len() as u64;
            self.rows.push(row);
            self.sites_of.push(sites);
        }
    }

    /// Makes one move. Some row must be uncovered.
    pub fn step(&mut self) {
        self.moves += 1;
        let (before, row) = (self.uncovered.len(), self.any_uncovered());
        let has_room = self.open.len() < self.most && self.spent() + self.costs[0] <= self.allowance;
        if has_room || !self.are_costs_equal {
            self.best_addition(row).into_iter().for_each(|site| self.add(site));
            self.trim();
        } else if let Some((site, slot)) = self.best_swap(row) {
            self.vacate(slot);
            self.occupy(slot, site);
        }
        if self.uncovered.len() >= before {
            let row = self.any_uncovered();
            self.rows[row].weight = self.rows[row].weight.saturating_add(1);
        }
    }

    fn any_uncovered(&mut self) -> usize {
        self.uncovered[self.random.random_range(0..self.uncovered.len())] as usize
    }

    /// The site to open for an uncovered row, and the slot of the one to close.
    fn best_swap(&mut self, row: usize) -> Option<(Site, usize)> {
        let Self { open, required, sites_of, rows_of, rows, loss, rebate, rests_until, moves, work, .. } = self;
        let may_close = |slot: usize| slot >= *required && rests_until[open[slot]] < *moves;
        *work += 50 + open.len() as u64;
        // A rebate only lowers a loss, so of the slots that get none, this is the only one that can be best.
        let mut cheapest = (i64::MAX, 0, 0);
        for (slot, &loss) in loss.iter().enumerate() {
            if loss <= cheapest.0 && may_close(slot) {
                cheapest = cheapest.min((loss, rests_until[open[slot]], slot));
            }
        }
        if cheapest.0 == i64::MAX {
            return None;
        }
        let (mut best, mut touched) = (None, Vec::with_capacity(16));
        for &site in sites_of[row].iter().filter(|&&site| rests_until[site] < *moves) {
            let mut gain = 0;
            for &row in &rows_of[site] {
                let Row { weight, count, slots } = rows[row as usize];
                if count == 1 {
                    touched.extend((rebate[slots as usize] == 0).then_some(slots as usize));
                    rebate[slots as usize] += i64::from(weight);
                } else if count == 0 {
                    gain += i64::from(weight);
                }
            }
            *work += 8 + 2 * rows_of[site].len() as u64;
            let mut closing = cheapest;
            for slot in touched.drain(..) {
                let net = loss[slot] - std::mem::take(&mut rebate[slot]);
                if net <= closing.0 && may_close(slot) {
                    closing = closing.min((net, rests_until[open[slot]], slot));
                }
            }
            let swap = (closing.0 - gain, rests_until[site], site, closing.2);
            best = Some(best.map_or(swap, |best| swap.min(best)));
        }
        best.map(|(.., site, slot)| (site, slot))
    }

    /// Of the sites of an uncovered row, the one that covers most weight for its cost.
    fn best_addition(&mut self, row: usize) -> Option<Site> {
        let sites = self.sites_of[row].iter().copied();
        self.work += 50 + sites.clone().map(|site| self.rows_of[site].len() as u64).sum::<u64>();
        let merit = |site: Site| {
            let uncovered = self.rows_of[site].iter().map(|&row| self.rows[row as usize]).filter(|row| row.count == 0);
            let gain = uncovered.map(|row| f64::from(row.weight)).sum::<f64>() / self.costs[site];
            (self.rests_until[site] < self.moves, gain.to_bits(), Reverse(self.rests_until[site]), site)
        };
        sites.map(merit).max().map(|best| best.3)
    }

    fn add(&mut self, site: Site) {
        self.open.push(site);
        self.loss.push(0);
        self.rebate.push(0);
        self.occupy(self.open.len() - 1, site);
    }

    /// Closes the sites that cover least for their cost, until those that are left are few enough and cheap enough, and
    /// a cover has none that it can do without.
    fn trim(&mut self) {
        let has_a_spare = |search: &Self| search.is_a_cover() && search.loss[search.required..].contains(&0);
        while self.open.len() > self.most || self.spent() > self.allowance || has_a_spare(self) {
            let merit = |slot: usize| {
                let (site, loss) = (self.open[slot], self.loss[slot] as f64);
                let worth = if loss > 0.0 { loss / self.costs[site] } else { 0.0 };
                (self.rests_until[site] > self.moves && loss > 0.0, worth.to_bits(), self.rests_until[site], slot)
            };
            let Some((.., slot)) = (self.required..self.open.len()).map(merit).min() else { return };
            self.work += 4 * self.open.len() as u64;
            self.vacate(slot);
            // The last site takes the slot.
            let last = self.open.len() - 1;
            for &number in self.rows_of[self.open[last]].iter().filter(|_| slot < last) {
                self.rows[number as usize].slots ^= (slot ^ last) as u32;
            }
            self.open.swap_remove(slot);
            self.loss.swap_remove(slot);
            self.rebate.pop();
        }
    }

    /// Closes the site in a slot, which must then be occupied again or removed.
    fn vacate(&mut self, slot: usize) {
        let closed = self.open[slot];
        for &number in &self.rows_of[closed] {
            let row = &mut self.rows[number as usize];
            (row.count, row.slots) = (row.count - 1, row.slots ^ slot as u32);
            match row.count {
                0 => self.uncovered.push(number),
                1 => self.loss[row.slots as usize] += i64::from(row.weight),
                _ => {}
            }
        }
        self.rests_until[closed] = self.moves + self.random.random_range(1..=2);
    }

    fn occupy(&mut self, slot: usize, site: Site) {
        (self.open[slot], self.loss[slot]) = (site, 0);
        for &number in &self.rows_of[site] {
            let row = &mut self.rows[number as usize];
            match row.count {
                0 => self.loss[slot] += i64::from(row.weight),
                1 => self.loss[row.slots as usize] -= i64::from(row.weight),
                _ => {}
            }
            (row.count, row.slots) = (row.count + 1, row.slots ^ slot as u32);
        }
        self.uncovered.retain(|&number| self.rows[number as usize].count == 0);
        self.rests_until[site] = self.moves + self.random.random_range(1..=2);
    }
}
