//! The choices that the model still allows. Shrinking it takes choices away.

use crate::exact::fixings::{Fixings, Opening};
use crate::model::{Model, Near, Rankings};

pub(super) struct Domain {
    pub fixings: Fixings,
    /// For each site and each shift, the numbers of servers it may have.
    pub servers: Vec<Vec<Vec<u32>>>,
    /// For each customer vertex, the sites that could be its closest open one, best first.
    pub rankings: Vec<Vec<Choice>>,
    /// Whether a vertex may pass an open site, so that its ranking has every site that it can use.
    is_planned: bool,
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
    pub fn full(model: &Model, rankings: &Rankings) -> Self {
        let choices = |&vertex| {
            let is_usable =
                |near: &&Near| model.trips().vertex(vertex, model.demand.at_vertex[vertex], near.distance).is_finite();
            rankings.of(vertex).iter().take_while(is_usable).map(|&near| Choice { near, allowed: true }).collect()
        };
        let mut domain = Self {
            fixings: Fixings::new(model),
            servers: model
                .sites
                .all()
                .map(|site| vec![model.possible_staffing(site).range().collect(); model.calendar.shifts.len()])
                .collect(),
            rankings: rankings.customers.iter().map(choices).collect(),
            is_planned: model.assigns_zones(),
        };
        domain.tidy();
        domain
    }

    /// Drops the sites that no vertex can reach in its ranking: closed ones, and those behind one that must be open.
    pub fn tidy(&mut self) {
        let may_close = self.fixings.most_to_close();
        for ranking in &mut self.rankings {
            ranking.retain(|choice| self.fixings.of(choice.near.site) != Opening::Closed);
            if self.is_planned {
                continue;
            }
            let first_open = ranking.iter().position(|choice| self.fixings.of(choice.near.site) == Opening::Open);
            ranking.truncate(first_open.unwrap_or(may_close).min(may_close) + 1);
        }
    }
}
