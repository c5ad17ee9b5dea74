//! The current set of a local search, with everything that prices its moves.

use super::cover::Cover;
use super::ledger::Ledger;
use super::score::Standing;
use super::soft::SoftCosts;
use crate::model::{Model, Reach, Search, Site};

/// A change to the open sites: one opens, one closes, or both.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub opens: Option<Site>,
    pub closes: Option<Site>,
}

pub(super) struct State {
    pub cover: Cover,
    pub ledger: Ledger,
    pub standing: Standing,
}

impl State {
    pub fn new(model: &Model, cover: Cover) -> Self {
        let mut ledger = Ledger::new(model, &cover);
        let standing = Standing::new(model, cover.open(), &ledger.flows);
        ledger.price(model, &cover, &standing);
        Self { cover, ledger, standing }
    }

    /// Makes a move if it is an improvement, which rounding in the incremental figures can promise falsely.
    pub fn try_move(&mut self, model: &Model, change: Move, reach: &Reach<'_>, search: &mut Search) -> bool {
        self.make(model, change, reach, search);
        let after = Standing::new(model, self.cover.open(), &self.ledger.flows);
        let is_better = self.standing.is_beaten_by(after.score);
        self.standing = if is_better {
            after
        } else {
            self.make(model, Move { opens: change.closes, closes: change.opens }, reach, search);
            Standing { score: self.standing.score, ..Standing::new(model, self.cover.open(), &self.ledger.flows) }
        };
        self.ledger.price(model, &self.cover, &self.standing);
        is_better
    }

    /// From now on, moves are priced by these costs.
    pub fn soften(&mut self, model: &Model, soft: SoftCosts) {
        let facilities = self.ledger.flows.arrivals.iter().zip(self.cover.open());
        self.standing.terms = facilities.map(|(&rate, &site)| soft.of(model, site, rate)).collect();
        self.standing.soft = Some(soft);
        self.ledger.price(model, &self.cover, &self.standing);
    }

    /// Makes a move under soft costs, whether or not it is an improvement.
    pub fn force_move(&mut self, model: &Model, change: Move, reach: &Reach<'_>, search: &mut Search) {
        self.make(model, change, reach, search);
        let before = std::mem::replace(&mut self.standing, Standing::new(model, self.cover.open(), &self.ledger.flows));
        before.soft.into_iter().for_each(|soft| self.soften(model, soft));
    }

    fn make(&mut self, model: &Model, Move { opens, closes }: Move, reach: &Reach<'_>, search: &mut Search) {
        opens.into_iter().for_each(|site| self.cover.admit(site, reach, search));
        closes.into_iter().for_each(|site| self.cover.withdraw(model, site, reach, search));
        self.ledger.update(model, &self.cover);
        closes.into_iter().for_each(|site| self.ledger.release(self.cover.slot(site)));
        self.cover.settle(closes);
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::seeded;
    use crate::run::Stop;
    use crate::testing::{Shape, model_of, planning_instance, random_sites};

    #[test]
    fn the_figures_after_any_moves_are_those_of_a_fresh_start() {
        for seed in 0..300 {
            let model = &model_of(&planning_instance(seed, Shape(150, 60, 30)));
            let (reach, search) = (&Reach::new(model, || false), &mut Search::new(&model.travel));
            let cover =
                |open: &[Site], search: &mut Search| Cover::new(model, reach, open, search, &Stop::never()).unwrap();
            let mut state = State::new(model, cover(&random_sites(model, seed), search));
            let random = &mut seeded(seed);
            for _ in 0..20 {
                let [one, other] = [(); 2].map(|()| Site::new(random.random_range(0..model.sites.len())));
                let closes = Some(other).filter(|&site| state.cover.is_open(site) && state.cover.open().len() > 2);
                let opens = Some(one).filter(|&site| !state.cover.is_open(site));
                state.make(model, Move { opens, closes }, reach, search);
            }
            let (kept, fresh) = (&state.ledger, Ledger::new(model, &cover(state.cover.open(), search)));
            let is_close = |one: f64, other: f64| (one - other).abs() <= 1e-7 * (1.0 + one.abs());
            assert!(is_close(kept.flows.travel, fresh.flows.travel) && is_close(kept.flows.far, fresh.flows.far));
            assert_eq!(kept.flows.stranded, fresh.flows.stranded, "seed {seed}");
            assert!(
                kept.flows.arrivals.iter().zip(&fresh.flows.arrivals).all(|(&a, &b)| is_close(a, b)),
                "seed {seed}"
            );
            for (kept, fresh) in kept.removals.iter().zip(&fresh.removals).filter(|_| state.cover.open().len() > 1) {
                assert!(is_close(kept.cost, fresh.cost), "seed {seed}: {} against {}", kept.cost, fresh.cost);
                assert_eq!(kept.transfers.len(), fresh.transfers.len(), "seed {seed}");
            }
        }
    }
}
