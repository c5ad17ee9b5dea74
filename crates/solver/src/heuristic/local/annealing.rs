//! Simulated annealing on [soft costs](super::soft), for models in which loads matter.
//!
//! A descent soon stops where servers are whole and rooms are full, since nearly every move then changes nothing or
//! breaks a limit. Annealing also makes moves that are worse, with a chance that falls as it cools.

use rand::RngExt;

use super::cover::Cover;
use super::soft::SoftCosts;
use super::state::{Move, State};
use super::{Descent, VISITS_PER_TRY};
use crate::model::{Model, ShadowPrices, Site};
use crate::random::Random;
use crate::run::Stop;

/// The temperature and the price of overflow change between so many stages.
const STAGES: u64 = 40;
/// The first temperature is drawn from between these shares of what is at stake at a facility.
const FIRST_TEMPERATURES: [f64; 2] = [0.1, 0.4];
/// The last temperature is this share of the first.
const COOLING: f64 = 0.3;
/// The steepness of the soft costs is drawn from between these. No one value suits every instance.
const STEEPNESSES: [f64; 2] = [1.5, 6.0];
/// The price of overflow is multiplied by the first after a stage in which no set was feasible, and otherwise by the second.
const OVERFLOW_FACTORS: [f64; 2] = [1.3, 0.9];
/// Costs are tabulated up to the first number times an average facility's load, and the second times the busiest's.
const HIGHEST_LOADS: [f64; 2] = [6.0, 2.0];
/// A move that is worse by so many temperatures is never made.
const HOPELESS: f64 = 12.0;
/// Making a move takes about this many visits for each one of its searches.
const MOVE_VISITS: u64 = 3;

/// The best set that an annealing came to.
pub(crate) struct Annealed {
    pub sites: Vec<Site>,
    pub visits: u64,
}

impl Descent<'_> {
    /// Anneals from `start` for so many `tries`, each of which considers every move that opens or closes one site. It
    /// opens only the sites `on_offer`.
    pub fn anneal(
        &mut self,
        start: &[Site],
        on_offer: &[Site],
        tries: u64,
        random: &mut Random,
        stop: &Stop,
    ) -> Annealed {
        let model = self.model;
        let Some(cover) = Cover::new(model, self.reach, start, &mut self.search, stop) else {
            return Annealed { sites: start.to_vec(), visits: 0 };
        };
        let mut state = State::new(model, cover);
        let mut draw = |[least, most]: [f64; 2]| least * (most / least).powf(random.random());
        let (mut soft, stake) = soft_costs(model, &state, draw(STEEPNESSES));
        let mut temperature = stake * draw(FIRST_TEMPERATURES);
        let (mut best, mut visits) = ((state.standing.final_score(), start.to_vec()), 0);
        for _ in (0..STAGES).take_while(|_| !stop.is_due()) {
            state.soften(model, soft.clone());
            let mut has_fitted = false;
            for _ in (0..tries.div_ceil(STAGES)).take_while(|step| step % 16 != 0 || !stop.is_due()) {
                let site = on_offer[random.random_range(0..on_offer.len())];
                let chosen = self.random_move(site, &state, temperature, random);
                visits += VISITS_PER_TRY + self.search.found.len() as u64;
                if let Some(chosen) = chosen {
                    state.force_move(model, chosen, self.reach, &mut self.search);
                    if state.standing.final_score().beats(&best.0) {
                        best = (state.standing.final_score(), state.cover.open().to_vec());
                    }
                }
                has_fitted |= state.standing.score.lacking == 0;
            }
            soft.overflow *= OVERFLOW_FACTORS[usize::from(has_fitted)];
            temperature *= COOLING.powf(1.0 / STAGES as f64);
        }
        Annealed { sites: best.1, visits: visits + MOVE_VISITS * state.cover.visits }
    }

    /// Draws one of the moves for a site, or none, each with its Boltzmann chance.
    fn random_move(&mut self, site: Site, state: &State, temperature: f64, random: &mut Random) -> Option<Move> {
        // The least of the changes has those chances if each gets this noise, which is of Gumbel's distribution.
        let mut noisy = |change: f64| change + temperature * (-random.random::<f64>().ln()).ln();
        let (model, mut chosen) = (self.model, (noisy(0.0), None));
        self.each_move(site, state, |change, next| {
            let value = if change < HOPELESS * temperature { noisy(change) } else { f64::INFINITY };
            if value < chosen.0 && keeps_the_rules(model, state.cover.open(), next) {
                chosen = (value, Some(next));
            }
        });
        chosen.1
    }

    /// Tells `consider` of each move that closes `site` if it is open, and otherwise opens it, with the change that it
    /// would make to the soft cost.
    fn each_move(&mut self, site: Site, state: &State, mut consider: impl FnMut(f64, Move)) {
        let State { cover, ledger, standing } = state;
        if cover.is_open(site) {
            self.search.found.clear();
            let change = ledger.change_by_closing(self.model, cover.slot(site), cover.open(), standing);
            change.into_iter().for_each(|change| consider(change, Move { opens: None, closes: Some(site) }));
        } else {
            self.reach.won(site, &mut self.search, |vertex| cover.at(vertex).second);
            self.insertion.measure(cover, site, &self.search.found);
            self.insertion.each_move(state, consider);
        }
    }
}

/// The soft costs for an annealing from `state`, and about what is at stake at each facility. That is the price of a
/// server if it has one. A customer too many for the servers costs `steepness` times what serving them would.
fn soft_costs(model: &Model, State { ledger, standing, .. }: &State, steepness: f64) -> (SoftCosts, f64) {
    let arrivals = &ledger.flows.arrivals;
    let (facilities, total) = (arrivals.len() as f64, model.demand.total);
    let is_a_guide = standing.stranded == 0 && standing.before_queues > 0.0;
    let per_facility = if is_a_guide { standing.before_queues } else { model.objective.scale } / facilities;
    let prices = standing.prices.clone().unwrap_or_default();
    let (stake, prices) = match prices.of_mean_server(model) {
        price if price > 0.0 => (price, prices),
        _ => (per_facility, ShadowPrices::of_scarce_servers(model, per_facility)),
    };
    let overload = steepness * model.queues.as_ref().map_or(0.0, |queues| queues.load(stake));
    let overflow = overload + per_facility * facilities / total;
    let highest =
        arrivals.iter().fold(HIGHEST_LOADS[0] * total / facilities, |most, rate| most.max(HIGHEST_LOADS[1] * rate));
    let overload = if model.queues.is_some() { overload } else { overflow };
    (SoftCosts::new(model, prices, [overload, overflow], highest.min(total)), stake)
}

/// Whether a move leaves the groups and the distances from earlier plans no further from their limits.
fn keeps_the_rules(model: &Model, open: &[Site], Move { opens, closes }: Move) -> bool {
    let after: Vec<Site> = open.iter().copied().filter(|&site| Some(site) != closes).chain(opens).collect();
    model.sites.miss(after.into_iter()) <= model.sites.miss(open.iter().copied())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Evaluation, Reach};
    use crate::random::seeded;
    use crate::testing::{Literal, Shape, board_instance, model_of, planning_instance, random_sites};

    #[test]
    fn an_annealing_before_a_descent_finds_plans_that_the_descent_alone_misses() {
        let (mut tried, mut reached) = (0, [0, 0]);
        for seed in 0..4000 {
            let instance = [planning_instance, board_instance][seed as usize % 2](seed, Shape::SMALL);
            let (model, random, stop) = (&model_of(&instance), &mut seeded(seed), &Stop::never());
            let is_a_plan = |sites: &[Site]| Evaluation::allocated(model, sites).is_ok_and(|plan| plan.is_feasible());
            let can_move = model.loads_matter() && model.demand.total > 0.0 && model.sites.cardinality.most() > 1;
            let start = random_sites(model, seed);
            if !can_move || is_a_plan(&start) || Literal::new(&instance).optimum().is_none() {
                continue;
            }
            let reach = &Reach::new(model, || false);
            let mut descent = Descent::new(model, reach);
            let annealed = descent.anneal(&start, &model.sites.all().collect::<Vec<_>>(), 400, random, stop).sites;
            for (reached, start) in reached.iter_mut().zip([start, annealed]) {
                *reached += u32::from(is_a_plan(&descent.improve(&start, random, stop).sites));
            }
            tried += 1;
        }
        assert!(tried > 200 && reached[1] > reached[0], "{reached:?} of {tried}");
    }
}
