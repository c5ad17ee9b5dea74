//! Demand as a finite list of clients, each with its nearest sites in order.

use std::ops::Range;

use crate::model::{Evaluation, Model, Patch, Place, Shortlists, Site, Vertex};

/// A root that has stalled is built again once rough samples, or short lists, lose this share of the gap.
pub(super) const TOLERATED_ROUGHNESS: f64 = 0.03;

/// The demand, cut into pieces that a relaxation prices one by one. Each piece is a *client*, and each site on a
/// client's list is an *entry*.
#[derive(Default)]
pub(crate) struct Clients {
    pub rates: Vec<f64>,
    /// Where each client's entries end.
    ends: Vec<usize>,
    sites: Vec<Site>,
    /// The mean cost of a trip, finite and rising along each client's entries.
    costs: Vec<f64>,
    /// For each client, the least cost of a site that it does not list; infinite if it may use no other.
    pub beyond: Vec<f64>,
    /// Whether every plan sends each client, whole, to the first open site on its list. That is so for exact segments.
    /// A sample stands for customers who may go to different sites, so there it is only known that the clients can be
    /// divided among a plan's sites with that plan's loads and with no more than its travel.
    pub is_ordered: bool,
    /// So many of the last clients are [patches](crate::model::Patch). They stand for what customers pay for being far,
    /// or for the rule that none may be. The other clients stand for the same customers' travel and load.
    pub patches: usize,
    /// If the streets could be cut more finely than this, how.
    pub(super) finer: Option<Finer>,
    /// A patch has no home.
    pub(super) homes: Vec<Home>,
    /// For each vertex, a client that is at it or next to it, if there is one.
    pub(super) at_vertex: Vec<u32>,
}

/// About where a client is: a share of the way between two vertices.
#[derive(Clone, Copy)]
pub(super) struct Home {
    pub ends: [Vertex; 2],
    pub share: f32,
}

impl From<Place<'_>> for Home {
    fn from(place: Place<'_>) -> Self {
        match place {
            Place::Vertex(vertex) => Self { ends: [vertex; 2], share: 0.0 },
            Place::Along { street, cut, pieces } => {
                Self { ends: [street.from, street.to], share: cut as f32 / pieces as f32 }
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Finer {
    Segments,
    Samples,
}

impl Clients {
    pub fn empty(model: &Model, is_ordered: bool) -> Self {
        Self { is_ordered, at_vertex: vec![u32::MAX; model.travel.vertices()], ..Self::default() }
    }

    pub(super) fn rougher_than(self, finer: Finer) -> Self {
        Self { finer: Some(finer), ..self }
    }

    /// Adds a client. Its `entries` are drawn from `lists`, best first, and may end with sites whose cost is infinite.
    pub(super) fn push(
        &mut self,
        lists: &Shortlists,
        (home, rate): (Home, f64),
        entries: impl Iterator<Item = (Site, f64)>,
    ) {
        let first = self.sites.len();
        for (site, cost) in entries.take_while(|entry| entry.1.is_finite()) {
            self.sites.push(site);
            self.costs.push(cost);
        }
        let is_cut_short = lists.may_go_on(self.sites.len() - first);
        self.beyond.push(self.costs.last().copied().filter(|_| is_cut_short).unwrap_or(f64::INFINITY));
        self.rates.push(rate);
        self.homes.push(home);
        self.ends.push(self.sites.len());
    }

    /// Adds a client that is at no one place. Any site that it does not list costs at least `beyond`.
    pub fn push_homeless(&mut self, rate: f64, entries: impl Iterator<Item = (Site, f64)>, beyond: f64) {
        for (site, cost) in entries {
            self.sites.push(site);
            self.costs.push(cost);
        }
        self.beyond.push(beyond);
        self.rates.push(rate);
        self.ends.push(self.sites.len());
    }

    /// Adds the patches of a model as clients. A site in reach costs nothing, and any other the `far_cost`.
    pub(super) fn add_patches(&mut self, model: &Model, patches: &[Patch]) {
        let far_cost = model.objective.trip_cost.rules.far_cost;
        for Patch { sites, rate } in patches {
            // A patch that must be covered matters as much as any other, however few live in it.
            let rate = if far_cost.is_some() { *rate } else { model.demand.total / patches.len() as f64 };
            self.push_homeless(rate, sites.iter().map(|&site| (site, 0.0)), far_cost.unwrap_or(f64::INFINITY));
        }
        self.patches = patches.len();
    }

    #[inline]
    pub fn is_patch(&self, client: usize) -> bool {
        client + self.patches >= self.len()
    }

    /// Adds demand to a client that has the same sites in the same order. Its costs become the means over both.
    pub(super) fn merge(&mut self, client: usize, rate: f64, costs: impl Iterator<Item = f64>) {
        self.rates[client] += rate;
        let (range, share) = (self.range(client), rate / self.rates[client]);
        let own = &mut self.costs[range];
        own.iter_mut().zip(costs).for_each(|(mean, cost)| *mean = (1.0 - share) * *mean + share * cost);
        if let Some(&last) = own.last().filter(|_| self.beyond[client].is_finite()) {
            self.beyond[client] = last;
        }
    }

    /// By how much the clients make the trips of a plan cheaper than they are. Infinite without a plan.
    pub(super) fn understatement(&self, model: &Model, plan: Option<&Evaluation>) -> f64 {
        let Some(plan) = plan else { return f64::INFINITY };
        let mut opens = vec![false; model.sites.len()];
        plan.sites.iter().for_each(|&site| opens[site] = true);
        let mut nearest = None;
        let mut trip = |client: usize| {
            let (sites, costs) = self.entries(client);
            let listed = sites.iter().position(|&site| opens[site]).map(|first| costs[first]);
            listed.or(self.is_patch(client).then_some(self.beyond[client])).unwrap_or_else(|| {
                let near = nearest.get_or_insert_with(|| model.travel.nearest(&plan.sites))[self.homes[client].ends[0]];
                let spread = if self.patches > 0 { f64::INFINITY } else { 0.0 };
                model.trips().sample(near.distance as f64, spread)
            })
        };
        let sampled: f64 = (0..self.len()).map(|client| self.rates[client] * trip(client)).sum();
        plan.terms.travel + plan.terms.far - model.objective.approach - sampled
    }

    /// The number of entries in all the clients' lists together.
    pub fn size(&self) -> usize {
        self.sites.len()
    }

    #[inline]
    fn range(&self, client: usize) -> Range<usize> {
        client.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[client]
    }

    pub fn len(&self) -> usize {
        self.rates.len()
    }

    /// A client's sites, best first, and their costs.
    #[inline]
    pub fn entries(&self, client: usize) -> (&[Site], &[f64]) {
        (&self.sites[self.range(client)], &self.costs[self.range(client)])
    }

    /// The cost of the site at `place` on a client's list. Past its end, it is that of the last site that the client is
    /// known to be able to use.
    pub fn cost_at(&self, client: usize, place: usize) -> f64 {
        let (costs, beyond) = (self.entries(client).1, Some(&self.beyond[client]).filter(|cost| cost.is_finite()));
        costs.get(place).or(beyond).or(costs.last()).copied().unwrap_or(0.0)
    }
}
