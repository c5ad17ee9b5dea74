//! How a model is to be solved.

use crate::error::Error;
use crate::exact::cbc::CbcWorker;
use crate::heuristic::paper::{Algorithm, Parameters};
use crate::model::{Model, Site};
use crate::run::{GivenPlan, LatestPlan};
use crate::strategy::Mechanism;

/// The choices of one solve, apart from its clock. It uses the threads of the current rayon pool.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The default is [`Method::Auto`].
    pub method: Method,
    /// Where an exact method gets its first plan. The default is the memetic search.
    pub warm_start: WarmStart,
    /// A plan that is known already. It is offered before the warm start, and does not replace that.
    pub known: Option<GivenPlan>,
    /// It has been proved already that no plan's objective is below this. The solve takes that on trust.
    pub known_bound: Option<f64>,
    /// The solve stops once its plan is proved to be within this relative gap. At 1, any plan will do.
    pub gap: f64,
    /// A solve that is not cut short gives the same plan for the same seed and threads.
    pub seed: u64,
    /// The parameters of the paper's algorithms.
    pub parameters: Parameters,
    /// How to run CBC in a process of its own. Without one, CBC runs in this process.
    pub cbc_worker: Option<CbcWorker>,
    /// Where to leave each better plan while the solve runs, so that another thread can show it.
    pub latest: Option<LatestPlan>,
    /// A mechanism to do without, in order to measure what it gains.
    pub without: Option<Mechanism>,
}

impl Settings {
    /// Fails if a number is out of range, or if a given plan is not a choice of sites that `model` allows.
    pub(crate) fn check(&self, model: &Model) -> Result<(), Error> {
        if !(0.0..=1.0).contains(&self.gap) {
            return Err(Error::BadSetting(format!("the gap must be from 0 to 1, and is {}", self.gap)));
        }
        if !self.known.iter().chain(self.warm_start.plan()).all(|plan| plan.fits(model)) {
            return Err(Error::BadSetting("a plan to start from must open a set of sites that is allowed".into()));
        }
        let algorithm = self.heuristic().and_then(Heuristic::algorithm);
        self.parameters.check(algorithm).map_err(|(name, _)| Error::BadSetting(format!("bad parameter {name:?}")))
    }

    /// The heuristic that runs as the method or as its warm start, if either is one.
    pub fn heuristic(&self) -> Option<Heuristic> {
        match (self.method, &self.warm_start) {
            (Method::Heuristic(heuristic), _) | (_, &WarmStart::Heuristic(heuristic)) => Some(heuristic),
            _ => None,
        }
    }
}

/// A way to solve a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// `Tables` for very small models, and otherwise `Bnb` with the memetic search beside it.
    #[default]
    Auto,
    /// Walk the facility sets, and allocate the servers of those that no bound rules out.
    Tables,
    /// The whole model in CBC. It needs the feature `cbc`.
    Milp,
    /// Lagrangian branch and bound.
    Bnb,
    /// A search for plans that proves nothing.
    Heuristic(Heuristic),
}

impl Method {
    /// Its name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Tables => "tables",
            Self::Milp => "milp",
            Self::Bnb => "bnb",
            Self::Heuristic(Heuristic::Memetic) => "memetic",
            Self::Heuristic(Heuristic::Paper(Algorithm::Genetic)) => "paper-ga",
            Self::Heuristic(Heuristic::Paper(Algorithm::Memetic)) => "paper-ma",
            Self::Heuristic(Heuristic::Paper(Algorithm::Annealing)) => "paper-sa",
        }
    }
}

/// A method that only finds plans.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heuristic {
    /// The fast memetic search.
    Memetic,
    /// One of the paper's algorithms, as published.
    Paper(Algorithm),
}

impl Heuristic {
    /// Which of the paper's algorithms it is, if it is one.
    pub fn algorithm(self) -> Option<Algorithm> {
        if let Self::Paper(algorithm) = self { Some(algorithm) } else { None }
    }
}

/// Where the first plan comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WarmStart {
    /// Nowhere: an exact method stands alone.
    None,
    /// From a heuristic, which gets at most half the time.
    Heuristic(Heuristic),
    /// From this plan.
    Plan(GivenPlan),
}

impl Default for WarmStart {
    fn default() -> Self {
        Self::Heuristic(Heuristic::Memetic)
    }
}

impl WarmStart {
    pub(crate) fn plan(&self) -> Option<&GivenPlan> {
        if let Self::Plan(plan) = self { Some(plan) } else { None }
    }

    pub(crate) fn sites(&self) -> Option<&Vec<Site>> {
        self.plan().map(|plan| &plan.sites)
    }
}
