//! Raising the catchment bound: find the cheap cells, balance them, cool a little, and repeat.

use rayon::prelude::*;

use super::Cells;
use super::balance::Pool;
use super::duals::Duals;
use super::pricing::{self, Priced, Request};
use crate::exact::bnb::node::{Climb, Limits, Standing, usable};
use crate::exact::bnb::selection::Selection;
use crate::exact::fixings::{Fixings, Opening};
use crate::problem::{Problem, Site};
use crate::run::Stop;

const ROUNDS_PER_LEG: usize = 5;
const PASSES_PER_ROUND: usize = 10;
/// In temperatures: cells are sought up to the first reduced cost, and kept up to the second.
const SOUGHT: f64 = 5.0;
const KEPT: f64 = 10.0;
const CELLS_PER_SITE: usize = 200;
const STEPS_PER_SITE: u64 = 500_000;
/// What a step of the search for cells takes, in the first relaxation's list entries.
const STEP_WORK: u64 = 30;

pub(crate) struct Cooling<'a> {
    cells: &'a Cells<'a>,
    duals: Duals,
    pool: Pool,
    /// The temperature is multiplied by this in each round.
    rate: f64,
    standing: Standing,
    /// Whether a third of the sites had too many cells to search. The multipliers then run wild.
    pub is_swamped: bool,
}

/// Some tenths of what each facility contributes to the gap.
pub(super) fn first_temperature(problem: &Problem, limits: Limits, bound: f64) -> f64 {
    let per_facility = |amount: f64| amount / problem.facilities as f64;
    usable(0.3 * per_facility(limits.room_above(bound)), 1e-3 * per_facility(problem.service_time()))
}

impl<'a> Cooling<'a> {
    pub(super) fn new(cells: &'a Cells<'a>, duals: Duals, rate: f64) -> Self {
        let standing = Standing { openness: vec![0.0; cells.problem.sites.len()], ..Standing::default() };
        Self { cells, duals, pool: Pool::default(), rate, standing, is_swamped: false }
    }

    /// Every site's cells below `threshold`; none if the time ran out.
    fn price(&self, fixings: &Fixings, threshold: f64, stop: &Stop) -> Option<Vec<Priced>> {
        let Cells { problem, atlas, ladder } = self.cells;
        let request = Request {
            problem,
            ladder,
            fixings,
            duals: &self.duals,
            threshold,
            most: CELLS_PER_SITE,
            budget: STEPS_PER_SITE,
        };
        let price = |(site, chart)| match fixings.of(Site::new(site)) {
            Opening::Closed => Some(Priced { value: f64::INFINITY, cells: Vec::new(), steps: 0, is_cut_short: false }),
            _ => (!stop.is_due()).then(|| pricing::price(request, Site::new(site), chart)),
        };
        atlas.charts.par_iter().enumerate().map(price).collect()
    }
}

impl Climb for Cooling<'_> {
    type Prices = Duals;

    fn leg(&mut self, fixings: &Fixings, limits: Limits, stop: &Stop) -> f64 {
        let Cells { problem, atlas, .. } = self.cells;
        self.pool.retain(|cell| fixings.of(cell.site) != Opening::Closed);
        let mut bound = f64::NEG_INFINITY;
        for round in 1..=ROUNDS_PER_LEG {
            // The last round looks as far as the cutoff, to find the sites that can be closed.
            let far = if round == ROUNDS_PER_LEG { 1.2 * limits.room_above(bound) } else { 0.0 };
            let threshold = (SOUGHT * self.duals.temperature).max(far.min(30.0 * SOUGHT * self.duals.temperature));
            let Some(priced) = self.price(fixings, threshold, stop) else { break };
            self.standing.selection = Selection::new(
                fixings,
                self.duals.base(problem, atlas),
                priced.iter().map(|site| site.value).collect(),
            );
            self.standing.steps += 1;
            self.standing.work += STEP_WORK * priced.iter().map(|site| site.steps).sum::<u64>();
            bound = bound.max(self.standing.selection.bound);
            self.is_swamped = 3 * priced.iter().filter(|site| site.is_cut_short).count() > fixings.live().count();
            if bound >= limits.cutoff {
                break;
            }
            self.pool.renew(priced.into_iter().flat_map(|site| site.cells), &self.duals, KEPT * self.duals.temperature);
            self.standing.work += self.pool.balance(problem, atlas, &mut self.duals, PASSES_PER_ROUND);
            self.standing.openness = self.pool.openness(problem.sites.len());
            self.duals.temperature *= self.rate;
            if self.is_swamped {
                break;
            }
        }
        bound
    }

    fn standing(&self) -> &Standing {
        &self.standing
    }

    /// Settled demand adds nothing to this bound, so only a site that is about half open is worth deciding.
    fn doubt(&self, site: Site) -> f64 {
        -(self.standing.openness[site] - 0.5).abs()
    }

    fn into_prices(self) -> Duals {
        self.duals
    }
}
