//! Which sites may open, how many, and which together.

use std::ops::Index;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::index::Site;
use super::queue::Staffing;
use crate::random::Random;

/// What a plan must respect at one candidate.
#[derive(Clone, Copy, Debug)]
pub struct SiteRules {
    pub required: bool,
    /// What opening it adds to the objective.
    pub cost: f64,
    pub staffing: Staffing,
    /// The highest arrival rate that it may have in any period. It is infinite if there is no limit.
    pub capacity: f64,
    /// The rate of its servers, in place of that of the queues.
    pub service_rate: Option<f64>,
}

/// An optional site that costs nothing, and may have any number of servers.
impl Default for SiteRules {
    fn default() -> Self {
        Self { required: false, cost: 0.0, staffing: Staffing::ANY, capacity: f64::INFINITY, service_rate: None }
    }
}

/// Some sites, of which from `min` to `max` must open.
#[derive(Clone, Debug)]
pub struct Group {
    /// In the order of the candidates, and each once.
    pub sites: Vec<Site>,
    pub min: usize,
    pub max: usize,
}

impl Group {
    /// How many of `open` are in the group.
    pub fn count(&self, open: impl IntoIterator<Item = Site>) -> usize {
        common(&self.sites, open)
    }

    /// By how many sites `open` are outside the group's limits.
    pub fn miss(&self, open: impl IntoIterator<Item = Site>) -> usize {
        let count = self.count(open);
        self.min.saturating_sub(count) + count.saturating_sub(self.max)
    }
}

/// An earlier plan, which a set of sites must differ from. The *distance* between two sets is the larger of the numbers
/// of sites that each has and the other lacks, so swapping one site for another gives a distance of 1.
#[derive(Clone, Debug)]
pub struct Unlike {
    /// In the order of the candidates.
    pub sites: Vec<Site>,
    pub distance: usize,
}

impl Unlike {
    /// By how many sites `open` are too close to the plan.
    pub fn miss(&self, open: impl ExactSizeIterator<Item = Site>) -> usize {
        let larger = self.sites.len().max(open.len());
        self.distance.saturating_sub(larger - common(&self.sites, open))
    }
}

fn common(sorted: &[Site], others: impl IntoIterator<Item = Site>) -> usize {
    others.into_iter().filter(|site| sorted.binary_search(site).is_ok()).count()
}

/// How many sites a plan opens.
#[derive(Clone, Copy, Debug)]
pub struct Cardinality {
    fewest: usize,
    most: usize,
}

impl Cardinality {
    /// `fewest` must be at least 1 and the number of required sites, and `most` no more than the candidates.
    pub fn between(fewest: usize, most: usize) -> Self {
        Self { fewest, most }
    }

    /// The number that every plan opens (`p`), if there is no choice.
    pub fn fixed(self) -> Option<usize> {
        (self.fewest == self.most).then_some(self.most)
    }

    /// The fewest sites that a plan may open.
    pub fn fewest(self) -> usize {
        self.fewest
    }

    /// The most sites that a plan may open.
    pub fn most(self) -> usize {
        self.most
    }

    /// A number to set scales and sizes by while no plan is known. No proof may depend on it.
    pub fn typical(self) -> usize {
        (self.fewest * self.most).isqrt()
    }

    pub fn allows(self, count: usize) -> bool {
        (self.fewest()..=self.most()).contains(&count)
    }
}

/// The candidates, indexed by [`Site`].
#[derive(Clone, Debug)]
pub struct Sites {
    pub(super) rules: Vec<SiteRules>,
    pub cardinality: Cardinality,
    pub groups: Vec<Group>,
    pub unlike: Vec<Unlike>,
}

impl Sites {
    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.rules.len()
    }

    pub fn all(&self) -> impl DoubleEndedIterator<Item = Site> + ExactSizeIterator + Clone + use<> {
        (0..self.len()).map(Site::new)
    }

    /// The sites that every plan opens, and those that a plan chooses among.
    pub fn required_and_optional(&self) -> (Vec<Site>, Vec<Site>) {
        self.all().partition(|&site| self[site].required)
    }

    /// The sites that no plan opens, since they are in a group of which none may. One may be given more than once.
    pub fn kept_closed(&self) -> impl Iterator<Item = Site> {
        self.groups.iter().filter(|group| group.max == 0).flat_map(|group| group.sites.iter().copied())
    }

    /// Whether a plan may open just these: they are distinct candidates, of an allowed number, with all the required
    /// ones.
    pub fn allow(&self, open: &[Site]) -> bool {
        let mut is_open = vec![false; self.len()];
        let is_new = |site: &Site| is_open.get_mut(site.index()).is_some_and(|was| !std::mem::replace(was, true));
        open.iter().all(is_new)
            && self.cardinality.allows(open.len())
            && self.all().all(|site| is_open[site] || !self[site].required)
    }

    /// By how many sites in all `open` miss the limits of the groups, and the distances from earlier plans.
    pub fn miss(&self, open: impl ExactSizeIterator<Item = Site> + Clone) -> usize {
        let of_groups = self.groups.iter().map(|group| group.miss(open.clone()));
        of_groups.chain(self.unlike.iter().map(|plan| plan.miss(open.clone()))).sum()
    }

    /// What opening these sites adds to the objective.
    pub fn cost_of(&self, open: &[Site]) -> f64 {
        open.iter().fold(0.0, |sum, &site| sum + self[site].cost)
    }

    /// The required sites, and others drawn at random to make up an allowed number.
    pub fn random_set(&self, random: &mut Random) -> Vec<Site> {
        let ((mut sites, optional), range) = (self.required_and_optional(), self.cardinality);
        // Each doubling of the number is as likely as the next, since nothing says what size it should have.
        let mut any_count = || {
            let [fewest, most] = [range.fewest(), range.most() + 1].map(|count| (count as f64).ln());
            (random.random_range(fewest..most).exp() as usize).clamp(range.fewest(), range.most())
        };
        let count = range.fixed().unwrap_or_else(&mut any_count);
        sites.extend(optional.sample(random, count - sites.len()));
        sites
    }

    /// A lower bound on what the open sites of any plan cost.
    pub fn least_cost(&self) -> f64 {
        self.least_cost_of(self.cardinality.fewest)
    }

    /// A lower bound on what the open sites cost in any plan that has at least so many.
    pub fn least_cost_of(&self, count: usize) -> f64 {
        self.cost_of(&self.topped_up(&self.required_and_optional().0, count))
    }

    /// The `open` sites, with the cheapest of the others if that is needed to make up `count`.
    pub fn topped_up(&self, open: &[Site], count: usize) -> Vec<Site> {
        let mut is_open = vec![false; self.len()];
        open.iter().for_each(|&site| is_open[site] = true);
        let mut others: Vec<Site> = self.all().filter(|&site| !is_open[site]).collect();
        others.sort_by(|&a, &b| self[a].cost.total_cmp(&self[b].cost));
        open.iter().copied().chain(others).take(count.max(open.len())).collect()
    }

    /// How many facility sets there are, with no regard to groups; infinite if too many to count.
    pub fn facility_sets(&self) -> f64 {
        let (required, optional) = self.required_and_optional();
        let sets_with = |count: usize| {
            let chosen = count - required.len();
            (0..chosen.min(optional.len() - chosen))
                .fold(1.0, |sets, i| sets * (optional.len() - i) as f64 / (i + 1) as f64)
        };
        let add = |sum: f64, count: usize| Some(sum + sets_with(count)).filter(|sum| sum.is_finite());
        (self.cardinality.fewest..=self.cardinality.most).try_fold(0.0, add).unwrap_or(f64::INFINITY)
    }
}

impl Index<Site> for Sites {
    type Output = SiteRules;

    #[inline]
    fn index(&self, site: Site) -> &SiteRules {
        &self.rules[site]
    }
}
