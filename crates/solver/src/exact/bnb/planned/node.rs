//! Bounding one node, and branching on a site or on a zone.

use super::Planning;
use super::ascent::{Ascent, Pace};
use super::lagrangian::Lagrangian;
use crate::exact::assignments::Domain;
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::relax::Limits;
use crate::exact::fixings::Opening;
use crate::model::{Evaluation, Site};

/// A node below the root is branched on after at most this many rounds.
const MOST_NODE_ROUNDS: usize = 12;
/// It is branched on sooner once this many more rounds like its last one would not reach the cutoff.
const ROUNDS_AHEAD: f64 = 8.0;
const NODE_PACE: Pace = Pace { first_factor: 0.7, patience: 6, steps_per_round: 12 };
/// A site is branched on before any zone if it is at least this far from both open and closed.
const UNDECIDED: f64 = 0.1;

/// The outcome of exploring a node. Each of its plans is in one of the `children`, or costs at least `least_dropped`.
pub(super) struct Explored {
    pub children: Vec<(Domain, f64)>,
    pub multipliers: Vec<f64>,
    pub least_dropped: f64,
    pub plan: Option<Evaluation>,
    /// The sites that its bound would open.
    pub suggestion: Option<Vec<Site>>,
    pub steps: u64,
}

/// A node that is being bounded, round by round.
pub(super) struct Active {
    pub domain: Domain,
    pub ascent: Ascent,
    /// A lower bound on the plans of the domain. It is infinite once there are none left.
    pub bound: f64,
    pub least_dropped: f64,
    pub plan: Option<Evaluation>,
}

impl Active {
    pub fn new(domain: Domain, ascent: Ascent, bound: f64) -> Self {
        Self { domain, ascent, bound, least_dropped: f64::INFINITY, plan: None }
    }

    /// Takes a round of ascent, and fixes what its bound allows. Returns whether the node is still open.
    pub fn round(&mut self, planning: &Planning<'_>, lagrangian: &mut Lagrangian<'_>, limits: Limits) -> bool {
        if !self.has_a_choice(planning, limits) {
            return false;
        }
        lagrangian.turn_to(&self.domain);
        let target = |bound: f64| bound + limits.gap_above(bound).min(planning.widest_aim(bound));
        self.ascent.round(lagrangian, &self.domain, &planning.weights, limits.cutoff, target);
        self.bound = self.bound.max(self.ascent.bound);
        planning.probe.bounded_zones(&self.domain, self.bound);
        let found = self.ascent.solution.take().and_then(|(open, sent)| planning.zones.plan(open, &sent));
        self.plan = Evaluation::better(self.plan.take(), found);
        if self.bound < limits.cutoff {
            let before = self.domain.clone();
            self.least_dropped =
                self.least_dropped.min(lagrangian.fix(&mut self.domain, &self.ascent.best, limits.cutoff));
            planning.probe.narrowed_zones([&before, &self.domain], self.least_dropped);
        }
        self.has_a_choice(planning, limits)
    }

    /// Whether several plans are left that could be worth finding. If only one is left, it is priced.
    fn has_a_choice(&mut self, planning: &Planning<'_>, limits: Limits) -> bool {
        if self.bound < limits.cutoff && !self.domain.propagate(planning.zones, &planning.curves) {
            self.bound = f64::INFINITY;
        } else if let Some((open, sent)) = self.domain.only_plan(planning.zones).filter(|_| self.bound < limits.cutoff)
        {
            let only = planning.zones.plan(open, &sent);
            self.least_dropped = self.least_dropped.min(only.as_ref().map_or(f64::INFINITY, |plan| plan.objective));
            self.plan = Evaluation::better(self.plan.take(), only);
            self.bound = f64::INFINITY;
        }
        self.bound < limits.cutoff
    }

    pub fn suggestion(&self) -> Vec<Site> {
        self.domain.fixings.rounded(|site| self.ascent.openness[site])
    }

    /// Branches, unless the node has been settled.
    pub fn branch(mut self, planning: &Planning<'_>, limits: Limits) -> Explored {
        let is_open = self.has_a_choice(planning, limits);
        let sides = is_open.then(|| self.sides(planning)).flatten();
        Explored {
            suggestion: is_open.then(|| self.suggestion()),
            least_dropped: self.least_dropped.min(if sides.is_some() { f64::INFINITY } else { self.bound }),
            children: sides.into_iter().flatten().map(|domain| (domain, self.bound)).collect(),
            multipliers: self.ascent.best,
            plan: self.plan,
            steps: self.ascent.steps,
        }
    }

    /// The two halves of the domain. A site that is partly open is decided first. After that, the heaviest zone that is
    /// shared goes to the site that has most of it, or does not.
    fn sides(&self, planning: &Planning<'_>) -> Option<[Domain; 2]> {
        let Self { domain, ascent, .. } = self;
        let doubt = |share: f64| share.min(1.0 - share);
        let sites = domain.fixings.sites(Opening::Free).map(|site| (doubt(ascent.openness[site]), site));
        let site = sites.max_by(|a, b| a.0.total_cmp(&b.0));
        let of_zone = |zone: usize| {
            let share = |site: Site| ascent.shares[zone].iter().find(|own| own.0 == site).map_or(0.0, |own| own.1);
            let (share, site) =
                domain.pairs.sites_of(zone).map(|site| (share(site), site)).max_by(|a, b| a.0.total_cmp(&b.0))?;
            Some(((1.01 - share) * planning.zones.rates[zone], zone, site))
        };
        let zones = (0..planning.zones.len()).filter(|&zone| domain.pairs.only_site_of(zone).is_none());
        let zone = zones.filter_map(of_zone).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, site)) = site.filter(|site| site.0 >= UNDECIDED || zone.is_none()) {
            let side = |opening| Domain { fixings: domain.fixings.with(site, opening), pairs: domain.pairs.clone() };
            return Some([Opening::Open, Opening::Closed].map(side));
        }
        let (_, zone, chosen) = zone?;
        planning.probe.took(Path::BranchedOnZone);
        Some([true, false].map(|goes_there| {
            let mut side = domain.clone();
            side.pairs.retain(zone, |site| (site == chosen) == goes_there);
            side
        }))
    }
}

/// Raises the bound of a waiting node for as long as it looks like reaching the cutoff soon, and then branches.
pub(super) fn explore(
    planning: &Planning<'_>,
    lagrangian: &mut Lagrangian<'_>,
    (domain, multipliers, bound): (Domain, Vec<f64>, f64),
    limits: Limits,
) -> Explored {
    let mut active = Active::new(domain, Ascent::new(planning.zones, multipliers, NODE_PACE), bound);
    for _ in (0..MOST_NODE_ROUNDS).take_while(|_| !planning.stop.is_due()) {
        let before = active.ascent.bound;
        if !active.round(planning, lagrangian, limits) {
            break;
        }
        let now = active.ascent.bound;
        if (now - before) * ROUNDS_AHEAD < limits.cutoff - now {
            break;
        }
    }
    active.branch(planning, limits)
}
