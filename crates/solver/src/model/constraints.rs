//! The rules on which sites open together, as linear inequalities for the bounds and the MILP.

use super::Model;
use super::allocation::{Facility, Shortage};
use super::budget::Budget;
use super::index::Site;
use super::sites::{Group, Unlike};

/// The weights of the open sites must sum to no more than the limit. No site is listed twice.
#[derive(Clone, Debug)]
pub struct Inequality {
    pub terms: Vec<(Site, f64)>,
    pub limit: f64,
}

/// Something that every feasible set of sites satisfies.
#[derive(Clone, Debug)]
pub struct SideConstraint {
    /// What an export calls it.
    pub name: String,
    pub always: Inequality,
    /// Two more inequalities, of which at least one must hold. Each of them implies `always`.
    pub either: Option<[Inequality; 2]>,
}

impl Model {
    /// The groups, the distances from earlier plans, and the budget with the fewest servers that each site may have.
    pub fn side_constraints(&self) -> Vec<SideConstraint> {
        let plain = |name: String, always: Inequality| SideConstraint { name, always, either: None };
        let mut all = Vec::new();
        for (Group { sites, min, max }, number) in self.sites.groups.iter().zip(1..) {
            let count = |sign: f64, limit: usize| Inequality {
                terms: sites.iter().map(|&site| (site, sign)).collect(),
                limit: sign * limit as f64,
            };
            all.extend((*min > 0).then(|| plain(format!("group_{number}_min"), count(-1.0, *min))));
            all.extend((*max < sites.len()).then(|| plain(format!("group_{number}_max"), count(1.0, *max))));
        }
        all.extend(self.sites.unlike.iter().zip(1..).map(|(plan, number)| self.apart_from(plan, number)));
        all.extend(self.budget.iter().map(|Budget { limit, site_costs, server_cost }| {
            let least = |site: Site| site_costs[site] + server_cost * f64::from(self.sites[site].staffing.min);
            let terms = self.sites.all().map(|site| (site, least(site))).filter(|term| term.1 > 0.0).collect();
            // The evaluator sums the same costs in another order.
            plain("site_budget".into(), Inequality { terms, limit: limit * (1.0 + 1e-12) })
        }));
        all
    }

    /// Given a multiplier for each of the [side constraints](Self::side_constraints), what each group charges its open
    /// sites, and what a unit of the budget is charged.
    pub(crate) fn prices_by_rule(&self, multipliers: &[f64]) -> (Vec<f64>, f64) {
        let mut left = multipliers.iter().copied();
        let mut next = |is_listed: bool| is_listed.then(|| left.next()).flatten().unwrap_or(0.0);
        let of_group = |Group { sites, min, max }: &Group| -next(*min > 0) + next(*max < sites.len());
        let groups = self.sites.groups.iter().map(of_group).collect();
        (groups, self.budget.as_ref().and(multipliers.last().copied()).unwrap_or(0.0))
    }

    /// Whether any rule ties sites together, apart from their number.
    pub fn has_side_constraints(&self) -> bool {
        !self.sites.groups.is_empty() || !self.sites.unlike.is_empty() || self.budget.is_some()
    }

    /// How far `facilities` are from keeping the rules that no servers can mend, if they break one. Each site that a
    /// group or a distance is out by counts as one lacking server, and so does all that is over a capacity or the budget.
    pub fn breach(&self, facilities: &[Facility]) -> Option<Shortage> {
        let open = facilities.iter().map(|facility| facility.1);
        let over_capacity: f64 =
            facilities.iter().map(|&(rate, site)| (rate - self.most_arrivals(site)).max(0.0)).sum();
        let over_budget = self.budget.as_ref().map_or(0.0, |budget| match budget.left_after(open.clone()) {
            left if left < 0.0 => -left / (budget.limit - left),
            _ => 0.0,
        });
        let servers = self.sites.miss(open) as u64 + u64::from(over_capacity > 0.0 || over_budget > 0.0);
        (servers > 0).then_some(Shortage { servers, overflow: over_capacity + over_budget * self.demand.total })
    }

    /// A set is far enough from a plan if it closes enough of that plan's sites, or if it opens enough others.
    fn apart_from(&self, Unlike { sites, distance }: &Unlike, number: usize) -> SideConstraint {
        let others = self.sites.all().filter(|site| sites.binary_search(site).is_err());
        let (name, distance) = (format!("unlike_{number}"), *distance as f64);
        let closes =
            Inequality { terms: sites.iter().map(|&site| (site, 1.0)).collect(), limit: sites.len() as f64 - distance };
        let opens = Inequality { terms: others.map(|site| (site, -1.0)).collect(), limit: -distance };
        if self.sites.cardinality.fixed() == Some(sites.len()) {
            // Each site that closes is then replaced by another, so the two say the same.
            return SideConstraint { name, always: closes, either: None };
        }
        let both = Inequality { terms: [&closes.terms[..], &opens.terms[..]].concat(), limit: closes.limit };
        SideConstraint { name, always: both, either: Some([closes, opens]) }
    }
}
