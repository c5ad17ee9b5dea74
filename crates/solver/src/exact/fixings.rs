//! The sites that a part of the search has decided on.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::model::{Inequality, Model, SideConstraint, Site};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opening {
    Closed,
    Free,
    Open,
}

/// An [`Opening`] for each site, and how many of the free ones may open.
#[derive(Clone, Debug)]
pub(crate) struct Fixings {
    openings: Vec<Opening>,
    free: isize,
    /// The fewest and the most free sites that must, or may, still open. Either is negative if more sites are already
    /// open than that limit.
    fewest: isize,
    most: isize,
    constraints: Arc<[SideConstraint]>,
    /// Whether [`propagate`](Self::propagate) has found that no set of sites can meet those.
    is_refuted: bool,
}

impl Fixings {
    /// The fixings of a root, in which only the required sites are decided.
    pub fn new(model: &Model) -> Self {
        let (sites, range) = (model.sites.len(), model.sites.cardinality);
        let mut fixings = Self {
            openings: vec![Opening::Free; sites],
            free: sites as isize,
            fewest: range.fewest() as isize,
            most: range.most() as isize,
            constraints: model.side_constraints().into(),
            is_refuted: false,
        };
        model.sites.required_and_optional().0.into_iter().for_each(|site| fixings.fix(site, Opening::Open));
        fixings
    }

    #[inline]
    pub fn of(&self, site: Site) -> Opening {
        self.openings[site]
    }

    /// Decides a site, if it is free.
    pub fn fix(&mut self, site: Site, opening: Opening) {
        if self.openings[site] == Opening::Free && opening != Opening::Free {
            self.openings[site] = opening;
            self.free -= 1;
            self.fewest -= isize::from(opening == Opening::Open);
            self.most -= isize::from(opening == Opening::Open);
        }
    }

    /// The numbers of sites that the sets which agree with them can have.
    pub fn count(&self) -> RangeInclusive<usize> {
        let open = self.sites(Opening::Open).count();
        open + self.fewest_to_open()..=open + self.most_to_open()
    }

    /// Leaves only the sets whose number of sites is in a `range`.
    pub fn limit_count(&mut self, range: RangeInclusive<usize>) {
        let open = self.sites(Opening::Open).count() as isize;
        self.fewest = self.fewest.max(*range.start() as isize - open);
        self.most = self.most.min((*range.end()).min(self.openings.len()) as isize - open);
    }

    pub fn with(&self, site: Site, opening: Opening) -> Self {
        let mut fixings = self.clone();
        fixings.fix(site, opening);
        fixings
    }

    /// For each side constraint, the strongest inequality that every feasible set which agrees with the fixings meets.
    pub fn inequalities(&self) -> impl Iterator<Item = &Inequality> {
        self.constraints.iter().map(|constraint| self.strongest(constraint))
    }

    fn strongest<'a>(&self, constraint: &'a SideConstraint) -> &'a Inequality {
        match &constraint.either {
            Some([one, other]) if self.slack(one) < 0.0 => other,
            Some([one, other]) if self.slack(other) < 0.0 => one,
            _ => &constraint.always,
        }
    }

    /// How far an inequality is below its limit if every free site takes the side that helps it.
    fn slack(&self, Inequality { terms, limit }: &Inequality) -> f64 {
        let least = |&(site, weight): &(Site, f64)| match self.of(site) {
            Opening::Open => weight,
            Opening::Free => weight.min(0.0),
            Opening::Closed => 0.0,
        };
        limit - terms.iter().map(least).sum::<f64>()
    }

    /// Decides every site that the side constraints leave no choice about, which takes no feasible plan away. For
    /// example, once two of a group that may lose only two are closed, the others open. Returns whether anything changed.
    pub fn propagate(&mut self) -> bool {
        let mut has_changed = false;
        while !self.constraints.is_empty() && !self.is_contradictory() {
            let before = self.free;
            for constraint in self.constraints.clone().iter() {
                let inequality = self.strongest(constraint);
                let slack = self.slack(inequality);
                self.is_refuted |= slack < 0.0;
                for &(site, weight) in inequality.terms.iter().filter(|term| term.1.abs() > slack) {
                    self.fix(site, if weight > 0.0 { Opening::Closed } else { Opening::Open });
                }
            }
            has_changed |= self.is_refuted || self.free < before;
            if self.free == before {
                break;
            }
        }
        has_changed
    }

    /// How many free sites must still open.
    pub fn fewest_to_open(&self) -> usize {
        self.fewest.max(0) as usize
    }

    /// How many free sites may still open.
    pub fn most_to_open(&self) -> usize {
        self.most.min(self.free).max(0) as usize
    }

    /// How many free sites may still close.
    pub fn most_to_close(&self) -> usize {
        (self.free - self.fewest.max(0)).max(0) as usize
    }

    /// Whether no facility set agrees with them, or none that meets the side constraints.
    pub fn is_contradictory(&self) -> bool {
        self.is_refuted || self.fewest.max(0) > self.most.min(self.free)
    }

    /// Whether more than one facility set agrees with them.
    pub fn leaves_a_choice(&self) -> bool {
        !self.is_contradictory() && self.most_to_open() > 0 && self.most_to_close() > 0
    }

    pub fn sites(&self, opening: Opening) -> impl Iterator<Item = Site> + '_ {
        self.all().filter(move |&site| self.of(site) == opening)
    }

    /// The sites that are not closed.
    pub fn live(&self) -> impl Iterator<Item = Site> + '_ {
        self.all().filter(|&site| self.of(site) != Opening::Closed)
    }

    fn all(&self) -> impl Iterator<Item = Site> + use<> {
        (0..self.openings.len()).map(Site::new)
    }

    /// The one facility set that is left, if there is no choice.
    pub fn only_set(&self) -> Option<Vec<Site>> {
        let is_decided = !self.is_contradictory() && !self.leaves_a_choice();
        is_decided.then(|| self.completed_by(self.fewest_to_open(), |_| 0.0))
    }

    /// The open sites and the free ones with the highest `merit`, as near to `count` of those as is allowed, in order.
    pub fn completed_by(&self, count: usize, merit: impl Fn(Site) -> f64) -> Vec<Site> {
        let mut free: Vec<Site> = self.sites(Opening::Free).collect();
        free.sort_by(|&a, &b| merit(b).total_cmp(&merit(a)));
        free.truncate(count.max(self.fewest_to_open()).min(self.most_to_open()));
        free.extend(self.sites(Opening::Open));
        free.sort_unstable();
        free
    }

    /// Rounds a fractional solution to the nearest facility set that agrees with the fixings. `openness` says how far
    /// each site is open, from 0 to 1.
    pub fn rounded(&self, openness: impl Fn(Site) -> f64) -> Vec<Site> {
        self.completed_by(self.sites(Opening::Free).map(&openness).sum::<f64>().round() as usize, openness)
    }
}
