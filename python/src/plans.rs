//! The ways in which Python gives a plan.

use std::path::PathBuf;

use pyo3::prelude::*;
use queueloc::{Baseline, Claim, CsvOptions, Plan, Problem, Result};

/// Told apart by their attributes, which `queueloc._plans` gives them.
#[derive(FromPyObject)]
pub enum Given {
    Sites { sites: Vec<String>, servers: Option<Vec<u32>> },
    Rotas { sites: Vec<String>, rotas: Vec<Vec<u32>> },
    Sent { pairs: Vec<(String, String)> },
    Text { text: String },
    File { path: PathBuf, column: Option<String>, encoding: Option<String>, decimal: Option<String> },
    Result { json: String },
}

impl Given {
    pub fn plan(&self, problem: &Problem) -> Result<Plan> {
        match self {
            Self::Sites { sites, servers: None } => Ok(Plan::open(sites.iter().cloned())),
            Self::Sites { sites, servers: Some(servers) } => {
                Ok(Plan::staffed(sites.iter().cloned().zip(servers.iter().copied())))
            }
            Self::Rotas { sites, rotas } => Ok(Plan::rostered(sites.iter().cloned().zip(rotas.iter().cloned()))),
            Self::Sent { pairs } => queueloc::plan_assigning(problem, pairs.iter().map(|(zone, site)| (zone, site))),
            Self::Text { text } => Plan::parse(text),
            Self::File { path, column: Some(column), .. } => {
                queueloc::read_assignment(problem, path, column, &self.csv()).map(|(plan, _)| plan)
            }
            Self::File { path, .. } => queueloc::read_plan(problem, path, &self.csv()),
            Self::Result { json } => Plan::from_result_json(json),
        }
    }

    pub fn baseline<'a>(&self, problem: &'a Problem) -> Result<Baseline<'a>> {
        match self {
            Self::Text { text } => Baseline::parse(problem, text),
            Self::File { path, column: Some(column), .. } => {
                Baseline::read_assignment(problem, path, column, &self.csv())
            }
            Self::File { path, .. } => Baseline::read(problem, path, &self.csv()),
            _ => Baseline::new(problem, &self.plan(problem)?),
        }
    }

    pub fn claim(&self, problem: &Problem) -> Result<Claim> {
        match self {
            Self::File { path, column: None, .. } => Claim::read(problem, path),
            Self::Result { json } => Claim::from_result_json(json),
            _ => Ok(Claim::new(self.plan(problem)?)),
        }
    }

    fn csv(&self) -> CsvOptions {
        let mut csv = CsvOptions::default();
        if let Self::File { encoding, decimal, .. } = self {
            csv.encoding.clone_from(encoding);
            csv.decimal = decimal.as_deref().and_then(|mark| queueloc::cli::csv::decimal_mark(mark).ok());
        }
        csv
    }
}
