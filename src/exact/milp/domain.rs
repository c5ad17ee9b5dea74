//! The choices that the model still allows. Shrinking it takes choices away.

use crate::exact::rankings::Rankings;
use crate::problem::{Near, Problem, Site};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opening {
    Closed,
    Free,
    Open,
}

pub(super) struct Domain {
    /// For each site.
    pub openings: Vec<Opening>,
    /// For each site, the numbers of servers it may have.
    pub servers: Vec<Vec<u32>>,
    /// For each customer vertex, the sites that could be its closest open one, best first.
    pub rankings: Vec<Vec<Choice>>,
}

/// A site in a vertex's ranking.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub near: Near,
    /// False if no good plan has this as the vertex's closest open site.
    pub allowed: bool,
}

impl Domain {
    /// Everything that the rules of the problem allow.
    pub fn full(problem: &Problem, rankings: &Rankings) -> Self {
        let most =
            problem.queues.as_ref().map_or(0, |queues| (queues.servers + 1).saturating_sub(problem.facilities as u32));
        let choices = |&vertex| rankings.of(vertex).into_iter().map(|near| Choice { near, allowed: true }).collect();
        let mut domain = Self {
            openings: problem
                .sites
                .iter()
                .map(|site| if site.required { Opening::Open } else { Opening::Free })
                .collect(),
            servers: problem
                .sites
                .iter()
                .map(|site| (site.staffing.min..=site.staffing.max.min(most)).collect())
                .collect(),
            rankings: rankings.customers.iter().map(choices).collect(),
        };
        domain.tidy(problem);
        domain
    }

    /// Drops the sites that no vertex can reach in its ranking: closed ones, and those behind one that must be open.
    pub fn tidy(&mut self, problem: &Problem) {
        let count = |wanted| self.openings.iter().filter(|&&opening| opening == wanted).count();
        let may_close = (count(Opening::Free) + count(Opening::Open)).saturating_sub(problem.facilities);
        for ranking in &mut self.rankings {
            ranking.retain(|choice| self.openings[choice.near.site] != Opening::Closed);
            let first_open = ranking.iter().position(|choice| self.openings[choice.near.site] == Opening::Open);
            ranking.truncate(first_open.unwrap_or(may_close).min(may_close) + 1);
        }
    }

    pub fn sites(&self) -> impl Iterator<Item = Site> + '_ {
        (0..self.openings.len()).map(Site::new).filter(|&site| self.openings[site] != Opening::Closed)
    }
}
