//! The search for plans that goes on beside the proof.

use crate::heuristic::local::Descent;
use crate::heuristic::memetic::Memetic;
use crate::problem::Site;
use crate::problem::reach::Reach;
use crate::random::seeded;
use crate::run::Run;

pub(super) struct Scout<'a> {
    run: &'a Run<'a>,
    reach: &'a Reach<'a>,
    /// With one, suggestions join its population, and it breeds until it has converged.
    memetic: Option<Memetic<'a>>,
    /// The proof's work that has not been matched by searching.
    credit: f64,
    last_suggestion: Vec<Site>,
}

impl<'a> Scout<'a> {
    pub fn new(run: &'a Run<'a>, reach: &'a Reach<'a>, memetic: Option<Memetic<'a>>) -> Self {
        Self { run, reach, memetic, credit: 0.0, last_suggestion: Vec::new() }
    }

    /// Runs a local search from sites that the relaxation suggests.
    pub fn follow(&mut self, sites: Vec<Site>) {
        if sites == self.last_suggestion {
            return;
        }
        self.run.offer(&sites);
        match &mut self.memetic {
            Some(memetic) => memetic.adopt(vec![sites.clone()], &self.run.stop),
            None => {
                let end = Descent::new(self.run.problem, self.reach).improve(
                    &sites,
                    &mut seeded(self.run.seed),
                    &self.run.stop,
                );
                self.run.offer(&end.sites);
            }
        }
        self.last_suggestion = sites;
    }

    /// Searches in proportion to the `work` that the proof has just done, so that a quick proof leaves no time for it.
    pub fn keep_pace(&mut self, work: u64, suggestion: Option<Vec<Site>>) {
        let problem = self.run.problem;
        // About the work of one descent, in the proof's unit.
        let descent = 150.0
            * (problem.ids.len() + problem.demand.streets.len()) as f64
            * (problem.sites.len() / problem.facilities + problem.facilities / 4) as f64;
        self.credit += work as f64;
        if self.credit < 10.0 * descent {
            return;
        }
        self.credit = 0.0;
        if let Some(sites) = suggestion {
            self.follow(sites);
        }
        let stop = &self.run.stop;
        if let Some(memetic) = self.memetic.as_mut().filter(|memetic| !memetic.has_converged() && !stop.is_due()) {
            memetic.generation(stop);
        }
    }
}
