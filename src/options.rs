//! The settings of a solve.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use crate::error::Error;
use crate::exact::cbc::CbcWorker;
use crate::heuristic::paper::{Algorithm, Parameters};
use crate::message::Setting;
use crate::plan::Plan;
use crate::run::Interrupt;
use crate::words::{number, quoted, use_one_of};

/// How to solve a problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Default: [`Method::Auto`].
    pub method: Method,
    /// When to return the best plan so far. Default: 60 seconds.
    pub time_limit: Option<Duration>,
    /// Stop once the plan is proved to be within this relative gap. Default: 0.
    pub gap: f64,
    /// A run that is not cut short gives the same plan for the same seed and threads. Default: 0.
    pub seed: u64,
    /// Default: one for each core.
    pub threads: Option<usize>,
    /// Where an exact method gets its first plan. Default: the memetic search.
    pub warm_start: WarmStart,
    /// For one of the paper's algorithms, as the method or the warm start. Default: the tuned levels.
    pub parameters: Parameters,
    /// For an infeasible instance of format 2, go on to look for the shortest `max_trip` or the fewest
    /// servers that would allow a plan, within the time limit. Default: true.
    pub find_mends: bool,
    /// Add a note if the plan hides token facilities because it must open so many. Default: false,
    /// since a program that fixes the number seldom wants advice on it.
    pub advise_on_tokens: bool,
    /// A switch that ends the solve early. Default: one that nobody else holds.
    pub interrupt: Interrupt,
    /// How to run CBC in a process of its own. Default: none, so CBC runs in this one.
    pub cbc_worker: Option<CbcWorker>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            time_limit: Some(Duration::from_secs(60)),
            gap: 0.0,
            seed: 0,
            threads: None,
            warm_start: WarmStart::Heuristic(Method::Memetic),
            parameters: Parameters::default(),
            find_mends: true,
            advise_on_tokens: false,
            interrupt: Interrupt::default(),
            cbc_worker: None,
        }
    }
}

impl Options {
    /// Checks that the settings are in range, and fit together.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if !(0.0..1.0).contains(&self.gap) {
            return Err(Error::typed(
                Setting::Gap.in_words(),
                format!("{} is not a relative gap", number(self.gap)),
                "give a fraction from 0 to below 1, such as 0.01 for 1%",
            ));
        }
        let heuristic = match self.warm_start {
            WarmStart::Heuristic(start) if !start.is_heuristic() => {
                return Err(Error::typed(
                    Setting::WarmStart.in_words(),
                    format!("{start} is not a heuristic"),
                    "use memetic, paper-ga, paper-ma or paper-sa",
                ));
            }
            WarmStart::Heuristic(start) if !self.method.is_heuristic() => start,
            WarmStart::Heuristic(Method::Memetic) | WarmStart::None => self.method,
            WarmStart::Plan(_) if self.method.algorithm().is_none() => self.method,
            _ => {
                return Err(Error::typed(
                    Setting::WarmStart.in_words(),
                    format!("{} cannot use it", self.method),
                    "leave it out, or use an exact method",
                ));
            }
        };
        self.parameters.check(heuristic.algorithm())
    }
}

/// A way to solve a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// `Tables` for very small problems, and otherwise `Bnb` with `Memetic` beside it.
    Auto,
    /// Walk the facility sets, with CBC allocating the servers of those that no bound rules out.
    Tables,
    /// The whole `Z_kj` model in CBC, as a check that is independent of the other methods.
    Milp,
    /// Lagrangian branch and bound: the fastest proof, and a bound at any size.
    Bnb,
    /// The fast heuristic. It proves nothing.
    Memetic,
    /// The paper's genetic algorithm, as published.
    PaperGa,
    /// The paper's memetic algorithm, as published.
    PaperMa,
    /// The paper's simulated annealing, as published.
    PaperSa,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] =
        &[Self::Auto, Self::Tables, Self::Milp, Self::Bnb, Self::Memetic, Self::PaperGa, Self::PaperMa, Self::PaperSa];

    /// Its name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Tables => "tables",
            Self::Milp => "milp",
            Self::Bnb => "bnb",
            Self::Memetic => "memetic",
            Self::PaperGa => "paper-ga",
            Self::PaperMa => "paper-ma",
            Self::PaperSa => "paper-sa",
        }
    }

    /// Whether it only finds plans, and so can be a warm start.
    pub fn is_heuristic(self) -> bool {
        self == Self::Memetic || self.algorithm().is_some()
    }

    pub(crate) fn algorithm(self) -> Option<Algorithm> {
        match self {
            Self::PaperGa => Some(Algorithm::Genetic),
            Self::PaperMa => Some(Algorithm::Memetic),
            Self::PaperSa => Some(Algorithm::Annealing),
            _ => None,
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|method| method.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|method| method.name()).collect();
            Error::typed(
                Setting::Method.in_words(),
                format!("there is no method {}", quoted(name)),
                use_one_of(name, &names),
            )
        })
    }
}

/// Where the first plan comes from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum WarmStart {
    /// Nowhere: an exact method stands alone.
    None,
    /// From a method for which [`Method::is_heuristic`] holds.
    Heuristic(Method),
    /// From these sites, with their servers allocated afresh.
    Plan(Plan),
}
