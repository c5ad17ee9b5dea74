//! Local search: open a site, close one, or swap one for another, until no such move helps.

mod annealing;
mod cover;
mod insertion;
mod ledger;
mod mixing;
mod score;
mod soft;
mod state;

use cover::Cover;
use insertion::Insertion;
pub(crate) use mixing::{Parent, best_mix};
use rand::seq::SliceRandom;
pub(crate) use score::Score;
use score::Standing;
use state::{Move, State};

use crate::model::{Flows, Model, Near, Reach, Search, Site, Vertex};
use crate::random::Random;
use crate::run::Stop;

/// Trying a site takes about as long as visiting this many vertices, besides those of its region.
const VISITS_PER_TRY: u64 = 30;

/// A facility set that local search ended at.
#[derive(Clone, Debug)]
pub(crate) struct Descended {
    /// In the order of the candidates.
    pub sites: Vec<Site>,
    pub score: Score,
    /// False if the search was stopped on the way.
    pub is_finished: bool,
    /// Whether the descent finished, and tried every site. No single move then improves the set.
    pub is_local_optimum: bool,
    /// Each vertex's nearest site.
    pub nearest: Vec<Near>,
    /// The vertices that the search came to: a measure of time that is the same on every run.
    pub visits: u64,
}

/// A local search and its working memory.
pub(crate) struct Descent<'a> {
    model: &'a Model,
    reach: &'a Reach<'a>,
    search: Search,
    insertion: Insertion<'a>,
}

impl<'a> Descent<'a> {
    pub fn new(model: &'a Model, reach: &'a Reach<'a>) -> Self {
        Self { model, reach, search: Search::new(&model.travel), insertion: Insertion::new(model) }
    }

    /// Tries all the sites in a random cycle, making the best move for each if it is an improvement.
    pub fn improve(&mut self, start: &[Site], random: &mut Random, stop: &Stop) -> Descended {
        self.improve_among(start, self.model.sites.all().collect(), random, stop)
    }

    /// Descends as [`improve`](Self::improve) does, but tries to open only some of the sites.
    pub fn improve_among(
        &mut self,
        start: &[Site],
        mut order: Vec<Site>,
        random: &mut Random,
        stop: &Stop,
    ) -> Descended {
        let model = self.model;
        if model.sites.cardinality.most() == 1 {
            return self.best_single_site(start[0], stop);
        }
        let Some(cover) = Cover::new(model, self.reach, start, &mut self.search, stop) else {
            return self.unmoved(start);
        };
        let mut state = State::new(model, cover);
        order.shuffle(random);
        let (mut untried, mut visits) = (order.len(), 2 * model.travel.vertices() as u64);
        for (step, &site) in order.iter().cycle().enumerate() {
            if untried == 0 || step % 16 == 0 && stop.is_due() {
                break;
            }
            untried -= 1;
            let chosen = self.best_move(site, &state);
            visits += VISITS_PER_TRY + self.search.found.len() as u64;
            if chosen.is_some_and(|chosen| state.try_move(model, chosen, self.reach, &mut self.search)) {
                untried = order.len();
            }
        }
        let cover = state.cover;
        let mut sites = cover.open().to_vec();
        sites.sort_unstable();
        Descended {
            sites,
            // The score is worked out afresh, without the rounding errors that the moves have built up.
            score: Standing::new(model, cover.open(), &cover.flows(model)).final_score(),
            is_finished: untried == 0,
            is_local_optimum: untried == 0 && order.len() == model.sites.len(),
            nearest: (0..model.travel.vertices()).map(|vertex| cover.at(Vertex::new(vertex)).first).collect(),
            visits: visits + cover.visits,
        }
    }

    /// The end of a descent that had no time for a move.
    fn unmoved(&self, start: &[Site]) -> Descended {
        let (model, mut sites) = (self.model, start.to_vec());
        sites.sort_unstable();
        let nearest = model.travel.nearest(&sites);
        let slot = |site: Site| sites.binary_search(&site).unwrap_or(sites.len() + 1);
        let flows = Flows::given(model, sites.len(), |vertex| nearest[vertex], slot);
        let score = Standing::new(model, &sites, &flows).final_score();
        Descended { sites, score, is_finished: false, is_local_optimum: false, nearest, visits: 0 }
    }

    /// The best move that closes `site` if it is open, and otherwise opens it; none if that would not help.
    fn best_move(&mut self, site: Site, state: &State) -> Option<Move> {
        let State { cover, ledger, standing } = state;
        if cover.is_open(site) {
            self.search.found.clear();
            let helps = ledger.helps_alone(self.model, cover.slot(site), cover.open(), standing);
            return helps.then_some(Move { opens: None, closes: Some(site) });
        }
        self.reach.won(site, &mut self.search, |vertex| cover.at(vertex).second);
        self.insertion.measure(cover, site, &self.search.found);
        self.insertion.best_move(state)
    }

    /// With one facility nobody has a second choice, and every set is one swap away.
    fn best_single_site(&self, start: Site, stop: &Stop) -> Descended {
        let model = self.model;
        let score = |site: Site| Standing::new(model, &[site], &Flows::of(model, &[site])).final_score();
        let mut best = (start, score(start));
        let mut others = model.sites.all().filter(|_| !model.sites[start].required);
        let is_finished = others.all(|site| {
            let score = (!stop.is_due()).then(|| score(site));
            best = score.filter(|score| score.beats(&best.1)).map_or(best, |score| (site, score));
            score.is_some()
        });
        Descended {
            sites: vec![best.0],
            score: best.1,
            is_finished,
            is_local_optimum: is_finished,
            nearest: model.travel.nearest(&[best.0]),
            visits: (model.sites.len() * model.travel.vertices()) as u64,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Evaluation, Goal};
    use crate::random::seeded;
    use crate::testing::{Shape, board_instance, model_of, planning_instance, random_instance, random_sites};

    #[test]
    fn no_single_move_improves_the_end_of_a_descent() {
        let mut feasible = 0;
        for seed in 0..3600 {
            let instance = match seed {
                ..600 => random_instance(seed, Shape::MEDIUM),
                600..2400 => planning_instance(seed, Shape::MEDIUM),
                _ => board_instance(seed, Shape::SMALL),
            };
            let model = &model_of(&instance);
            if model.goal == Goal::LongestTrip {
                continue;
            }
            let reach = Reach::new(model, || false);
            let end =
                Descent::new(model, &reach).improve(&random_sites(model, seed), &mut seeded(seed), &Stop::never());
            let priced = |sites: &[Site]| Evaluation::allocated(model, sites).ok().filter(Evaluation::is_feasible);
            assert!(end.is_local_optimum && priced(&end.sites).is_some() == (end.score.lacking == 0), "seed {seed}");
            let Some(plan) = priced(&end.sites) else { continue };
            feasible += 1;
            for entering in model.sites.all().filter(|site| !end.sites.contains(site)).map(Some).chain([None]) {
                for leaving in end.sites.iter().map(Some).chain([None]) {
                    let other: Vec<Site> =
                        end.sites.iter().filter(|&site| Some(site) != leaving).copied().chain(entering).collect();
                    let other = Some(other).filter(|other| !other.is_empty()).and_then(|other| priced(&other));
                    assert!(other.is_none_or(|other| other.objective >= plan.objective * (1.0 - 1e-9)), "seed {seed}");
                }
            }
        }
        assert!(feasible > 1600);
    }
}
