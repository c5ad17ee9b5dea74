//! A relaxation's multipliers as amounts of money, which is how a certificate holds them.

use super::contract::Relaxation;
use super::selection::Selection;
use crate::model::{Model, ShadowPrices};

/// A relaxation whose bound the checker of certificates can work out again from its multipliers.
pub(crate) trait Replayable<'a>: Relaxation<'a> {
    /// The multipliers that gave the ascent's last bound.
    fn duals(&self, ascent: &Self::Ascent) -> Duals;

    /// Whether no multipliers are better, so that only a decision on some site can raise the bound.
    fn is_solved(_: &Self::Ascent) -> bool {
        false
    }
}

/// The prices of the rules that tie the sites together.
#[derive(Clone)]
pub(crate) struct Duals {
    /// What each client pays to be served.
    pub clients: Vec<f64>,
    /// What all the demand pays on top of that, in proportion to load.
    pub demand: f64,
    /// For each shift, what one server of a limited supply is charged.
    pub servers: Vec<f64>,
    /// What the whole budget is charged.
    pub budget: f64,
    /// What each group charges its open sites. A group that lacks sites has a negative price.
    pub groups: Vec<f64>,
}

impl Duals {
    /// No price on anything, for so many `clients`.
    pub fn zero(model: &Model, clients: usize) -> Self {
        let (servers, groups) = (vec![0.0; model.calendar.shifts.len()], vec![0.0; model.sites.groups.len()]);
        Self { clients: vec![0.0; clients], demand: 0.0, servers, budget: 0.0, groups }
    }

    /// The clients' own prices, with the `shared` ones of servers and money, and those that a `selection` has fitted to
    /// the side constraints.
    pub(super) fn new(model: &Model, clients: Vec<f64>, shared: &ShadowPrices, selection: &Selection) -> Self {
        let (groups, of_money) = model.prices_by_rule(&selection.side_prices.multipliers);
        let scarcity = shared.scarcity.iter().chain(std::iter::repeat(&0.0));
        let servers = model.calendar.shifts.iter().zip(scarcity).map(|(shift, price)| shift.share * price).collect();
        let budget = model.budget.as_ref().map_or(0.0, |budget| (shared.money + of_money) * budget.limit);
        Self { clients, demand: 0.0, servers, budget, groups }
    }
}
