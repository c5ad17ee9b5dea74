//! The distance from every vertex to every site, for the methods that work on small problems.

use rayon::prelude::*;

use crate::problem::{Near, Problem, Site};
use crate::run::Stop;

/// For each of `sites`, how every vertex sees it; none if the time ran out.
pub(crate) fn to_each(problem: &Problem, sites: &[Site], stop: &Stop) -> Option<Vec<Vec<Near>>> {
    sites.par_iter().map(|&site| (!stop.is_due()).then(|| problem.nearest(&[site]))).collect()
}
