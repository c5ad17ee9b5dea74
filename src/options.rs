//! The settings of a solve.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use crate::error::Error;
use crate::exact::cbc::CbcWorker;
use crate::plan::Plan;
use crate::run::Interrupt;
use crate::words::{likely_meant, quoted};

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
            interrupt: Interrupt::default(),
            cbc_worker: None,
        }
    }
}

/// A way to solve a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Choose by the size of the problem.
    Auto,
    /// Walk the facility sets, with CBC allocating the servers of those that no bound rules out.
    Tables,
    /// The whole `Z_kj` model in CBC, as a check that is independent of the other methods.
    Milp,
    /// The fast heuristic. It proves nothing.
    Memetic,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto, Self::Tables, Self::Milp, Self::Memetic];

    /// Its name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Tables => "tables",
            Self::Milp => "milp",
            Self::Memetic => "memetic",
        }
    }

    /// Whether it only finds plans, and so can be a warm start.
    pub fn is_heuristic(self) -> bool {
        matches!(self, Self::Memetic)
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
            let mend = likely_meant(name, names.iter().copied()).map_or_else(
                || format!("use one of: {}", names.join(", ")),
                |meant| format!("did you mean \"{meant}\"?"),
            );
            Error::input("method", format!("there is no method {}", quoted(name)), mend)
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
