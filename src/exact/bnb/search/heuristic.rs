//! The primal heuristic: the search for plans that goes on beside the proof.

use crate::exact::bnb::relax::Context;
use crate::exact::fixings::Fixings;
use crate::heuristic::local::Descent;
use crate::heuristic::memetic::{Guide, Memetic};
use crate::model::Site;
use crate::random::seeded;
use crate::run::Run;

pub(crate) struct PrimalHeuristic<'a> {
    run: &'a Run<'a>,
    context: Context<'a>,
    /// With one, suggestions join its population, and it breeds until it has converged.
    memetic: Option<Memetic<'a>>,
    /// The proof's work that has not been matched by searching.
    credit: f64,
    /// The last suggestion that was followed, and the newest that waits for a turn.
    last_suggestion: Vec<Site>,
    waiting: Option<Vec<Site>>,
    /// The latest root's solution.
    guide: Option<Guide>,
    /// The sites that it has not closed.
    live: usize,
    /// The turns since the search converged, or the best plan improved.
    idle_turns: u32,
}

impl<'a> PrimalHeuristic<'a> {
    pub fn new(run: &'a Run<'a>, context: Context<'a>, memetic: Option<Memetic<'a>>) -> Self {
        let live = context.model.sites.len();
        Self {
            run,
            context,
            memetic,
            credit: 0.0,
            last_suggestion: Vec::new(),
            waiting: None,
            guide: None,
            live,
            idle_turns: 0,
        }
    }

    /// Runs a local search from sites that a relaxation suggests.
    pub fn follow(&mut self, suggestion: Option<Vec<Site>>) {
        self.waiting = None;
        let Some(sites) = suggestion.filter(|sites| *sites != self.last_suggestion) else { return };
        let Context { model, reach, stop, .. } = self.context;
        self.run.offer(&sites);
        match &mut self.memetic {
            Some(memetic) => memetic.adopt(vec![sites.clone()], stop),
            None => {
                let end = Descent::new(model, reach).improve(&sites, &mut seeded(self.run.seed), stop);
                self.run.offer(&end.sites);
            }
        }
        self.last_suggestion = sites;
    }

    /// Takes a root's solution, for later turns to round, and its fixings, for them to keep to.
    pub fn set_guide(&mut self, guide: Guide, fixings: &Fixings) {
        self.guide = Some(guide);
        self.live = fixings.live().count();
        self.memetic.iter_mut().for_each(|memetic| memetic.offer_only(fixings.live().collect()));
    }

    /// About the work of ten descents.
    pub fn least_turn(&self) -> f64 {
        let (model, facilities) = (self.context.model, self.run.facilities());
        // A vertex is in the region of about so many entering sites, and changes in a few of the moves.
        let visits = self.live / facilities + (facilities / 4).min(8);
        self.context.tuning.search.turn_work * (model.size() * visits) as f64
    }

    /// Rounds the root's solution for as long as that gives better plans, since a tree grows quickly with the gap.
    pub fn round_root(&mut self) {
        let Context { stop, tuning, .. } = self.context;
        let (Some(memetic), Some(guide)) = (&mut self.memetic, &self.guide) else { return };
        let (mut idle, patience) = (0, self.run.facilities() / tuning.search.facilities_per_rounding);
        while idle < patience.min(tuning.search.most_idle_roundings) && !stop.is_due() && !self.run.is_settled() {
            let before = self.run.incumbent();
            memetic.follow(guide, stop);
            idle = if self.run.incumbent() < before { 0 } else { idle + 1 };
        }
    }

    /// Searches in proportion to the `work` that the proof has just done, so that a quick proof leaves no time for it.
    pub fn keep_pace(&mut self, work: u64, suggestion: Option<Vec<Site>>) {
        let tuning = self.context.tuning;
        // A search that has converged gets an ever smaller share.
        self.credit += work as f64 / (1.0 + f64::from(self.idle_turns) / tuning.search.halving_turns);
        self.waiting = suggestion.or(self.waiting.take());
        let least_turn = self.least_turn();
        if self.credit >= least_turn {
            self.credit = (least_turn - self.take_turn()).min(0.0);
        }
    }

    /// Returns the work done.
    fn take_turn(&mut self) -> f64 {
        let Context { model, stop, tuning, .. } = self.context;
        let visits = |memetic: &Option<Memetic<'_>>| memetic.as_ref().map_or(0, |memetic| memetic.visits);
        let (before, incumbent, facilities) = (visits(&self.memetic), self.run.incumbent(), self.run.facilities());
        let suggestion = self.waiting.take();
        self.follow(suggestion);
        if let Some(memetic) = self.memetic.as_mut().filter(|_| !stop.is_due()) {
            let guide = self.guide.iter().filter(|_| facilities >= tuning.search.facilities_per_rounding);
            guide.for_each(|guide| memetic.follow(guide, stop));
            if !memetic.has_converged() {
                memetic.generation(stop);
            }
        }
        let has_converged = self.memetic.as_ref().is_none_or(Memetic::has_converged);
        self.idle_turns = if has_converged && self.run.incumbent() >= incumbent { self.idle_turns + 1 } else { 0 };
        let visit_work = tuning.search.visit_work * model.size() as f64 / model.travel.vertices() as f64;
        visit_work * (visits(&self.memetic) - before) as f64
    }
}
