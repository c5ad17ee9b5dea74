//! The terms in which every report speaks of one problem: its costs, its period, its times and its sites.

use std::cell::OnceCell;
use std::collections::HashMap;

use queueloc_core::plan::{CostTerms, Facility, Outcome};
use queueloc_core::problem::{Minimize, Money, NodeId, Problem};
use queueloc_core::words::{amount, number, printable, quoted, significant};
use queueloc_solver::model::Site;

use super::glossary::{Glossary, isolated};
use super::names::site_names;

pub(crate) struct Wording<'a> {
    pub problem: &'a Problem,
    /// Whether the objective is a cost, and not just customers' time.
    pub has_costs: bool,
    /// What the instance's own costs and rates are for, such as "per hour".
    pub period: String,
    /// How money is told, which may be for a longer period.
    pub money: Money,
    /// The terms that this problem's objective can have.
    pub(super) terms: Vec<Term>,
    /// The reader's words, on a page or in a workbook. A terminal keeps the model's words and the ids, which its user types.
    glossary: Option<Glossary>,
    /// The site at each node that has one, and the name of each site. They are worked out when they are first needed.
    sites: OnceCell<(HashMap<NodeId, Site>, Vec<String>)>,
}

/// What a figure measures, which decides how it is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantity {
    Count,
    /// A cost per unit of the instance's time, which is written for the period of the money.
    Money,
    Time,
    Share,
    /// Customers per unit of time.
    Rate,
    /// The time of all the customers together, per unit of time.
    CustomerTime,
}

/// One of the objective's terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Term {
    Sites,
    Servers,
    Travel,
    Waiting,
    Far,
}

impl Term {
    pub fn name(self) -> &'static str {
        match self {
            Self::Sites => "sites",
            Self::Servers => "servers",
            Self::Travel => "time travelling",
            Self::Waiting => "time at sites",
            Self::Far => "far trips",
        }
    }

    pub fn of(self, costs: &CostTerms) -> f64 {
        match self {
            Self::Sites => costs.sites,
            Self::Servers => costs.servers,
            Self::Travel => costs.travel,
            Self::Waiting => costs.waiting,
            Self::Far => costs.far,
        }
    }
}

impl<'a> Wording<'a> {
    pub fn of(problem: &'a Problem) -> Self {
        let (instance, model) = (problem.instance(), &problem.model);
        let time_cost = model.objective.trip_cost.rules.time_cost;
        let priced = [
            (Term::Sites, model.sites.all().any(|site| model.sites[site].cost > 0.0)),
            (Term::Servers, model.queues.as_ref().is_some_and(|queues| queues.server_cost > 0.0)),
            (Term::Travel, time_cost > 0.0),
            (Term::Waiting, time_cost > 0.0 && model.queues.is_some()),
            (Term::Far, instance.far_cost > Some(0.0)),
        ];
        let terms: Vec<Term> = priced.into_iter().filter(|term| term.1).map(|term| term.0).collect();
        let (period, money) = (instance.per_unit_of_time(), Money::of(instance));
        let has_costs = time_cost != 1.0 || terms.iter().any(|term| ![Term::Travel, Term::Waiting].contains(term));
        Self { problem, has_costs, period, money, terms, glossary: None, sites: OnceCell::new() }
    }

    /// The wording for a page or a workbook. Every sentence that is made with it must pass through [`say`](Self::say).
    pub fn for_a_reader(problem: &'a Problem) -> Self {
        Self { glossary: Some(Glossary::new(&problem.instance().words)), ..Self::of(problem) }
    }

    /// A finished sentence in the reader's words.
    pub fn say(&self, text: &str) -> String {
        self.glossary.as_ref().map_or_else(|| text.to_owned(), |glossary| glossary.say(text))
    }

    /// The user's own text, ready to go into a sentence.
    pub fn own(&self, text: &str) -> String {
        if self.glossary.is_some() { isolated(text) } else { printable(text) }
    }

    /// What to call the site at a node in a sentence.
    pub fn site(&self, node: &NodeId, name: Option<&str>) -> String {
        let site = self.glossary.as_ref().and_then(|_| self.site_at(node));
        self.own(site.map_or(name.unwrap_or(node.as_str()), |site| self.name_of(site)))
    }

    /// One of a result's messages, such as its reason. For a reader, each site in it has the name that it has on the map.
    pub fn message(&self, text: &str) -> String {
        let candidates =
            self.problem.model.sites.all().zip(&self.problem.instance().candidates).filter(|_| self.glossary.is_some());
        let quoted_by_id = candidates.filter(|(_, site)| text.contains(&quoted(site.node.as_str())));
        quoted_by_id.fold(text.to_owned(), |text, (site, _)| {
            text.replace(&self.problem.site_in_words(site), &quoted(self.name_of(site)))
        })
    }

    pub(super) fn site_at(&self, node: &NodeId) -> Option<Site> {
        self.sites().0.get(node).copied()
    }

    /// The name by which a reader can tell a site from all the others.
    pub(super) fn name_of(&self, site: Site) -> &str {
        &self.sites().1[site]
    }

    fn sites(&self) -> &(HashMap<NodeId, Site>, Vec<String>) {
        let (problem, instance) = (self.problem, self.problem.instance());
        let nodes =
            || instance.candidates.iter().map(|site| site.node.clone()).zip(problem.model.sites.all()).collect();
        self.sites.get_or_init(|| (nodes(), site_names(instance)))
    }

    /// A figure with its unit, for a table whose figures are about `size`.
    pub(super) fn figure(&self, quantity: Quantity, value: Option<f64>, size: f64) -> String {
        value.map_or("n/a".into(), |value| match quantity {
            Quantity::Count => value.to_string(),
            Quantity::Money => self.money.in_the_period(value, size),
            Quantity::Time => self.time(value),
            Quantity::Share => share(value),
            Quantity::Rate => significant(value, 4),
            Quantity::CustomerTime => amount(value, size),
        })
    }

    /// A change with its sign, in a figure that was about `size` before.
    pub(super) fn change(&self, quantity: Quantity, change: f64, size: f64) -> String {
        match self.figure(quantity, Some(change.abs()), size) {
            _ if change.abs() <= 1e-12 * size => "0".into(),
            figure if figure == self.figure(quantity, Some(0.0), size) => "about 0".into(),
            figure => format!("{}{figure}", if change < 0.0 { '-' } else { '+' }),
        }
    }

    /// The name of the sum of all the costs.
    pub(super) fn total_in_words(&self) -> String {
        let counts_time = self.terms.contains(&Term::Travel);
        format!("Total cost {}{}", self.money.period, if counts_time { ", with customers' time" } else { "" })
    }

    /// What the customers' time is counted in, where it is the objective.
    pub(super) fn customer_time(&self) -> String {
        if self.problem.is_in_hours() {
            "customer-hours per hour".into()
        } else {
            format!("customer-time {}", self.period)
        }
    }

    /// Whether the objective is the longest trip. Any costs are then told beside it.
    pub(super) fn is_for_the_longest_trip(&self) -> bool {
        self.problem.instance().minimize == Minimize::LongestTrip
    }

    /// A value of the objective, or a bound on it. A terminal has all its digits, and a reader has its unit.
    pub(super) fn objective(&self, value: f64) -> String {
        match self.glossary {
            _ if self.is_for_the_longest_trip() => significant(self.time_scale() * value, 8) + &self.time_unit(),
            None => significant(value, 8),
            Some(_) if self.has_costs => self.money.in_words(value),
            Some(_) => format!("{} {}", significant(value, 6), self.customer_time()),
        }
    }

    /// The sum of a result's costs, which a plan has even if it breaks a rule.
    pub(super) fn total_cost(&self, outcome: &Outcome) -> Option<f64> {
        let sum = || outcome.costs.map(|costs| self.terms.iter().map(|term| term.of(&costs)).sum());
        outcome.objective.filter(|_| !self.is_for_the_longest_trip()).or_else(sum)
    }

    /// A note, if the model's waiting is not exact.
    pub fn approximation(&self) -> Option<String> {
        let variation = self.problem.instance().service_cv.filter(|&variation| variation != 1.0)?;
        Some(format!("the model's waiting is the Allen-Cunneen approximation, as service_cv is {}", number(variation)))
    }

    /// A time in minutes, or in the instance's own unit, for a table that says which.
    pub(super) fn bare_time(&self, time: f64) -> String {
        if self.problem.is_in_hours() { format!("{:.1}", 60.0 * time) } else { significant(time, 3) }
    }

    pub(super) fn time(&self, time: f64) -> String {
        self.bare_time(time) + &self.time_unit()
    }

    /// How many of the unit that times are shown in make one of the instance's.
    pub(super) fn time_scale(&self) -> f64 {
        if self.problem.is_in_hours() { 60.0 } else { 1.0 }
    }

    /// That unit after a space, or nothing if the instance names none.
    pub(super) fn time_unit(&self) -> String {
        self.problem.instance().time_unit()
    }

    /// A rate of customers, such as "12.5 per hour (4.2%)".
    pub(super) fn customers(&self, rate: f64) -> String {
        format!("{} {} ({})", significant(rate, 4), self.period, self.share_of_customers(rate))
    }

    pub(super) fn share_of_customers(&self, rate: f64) -> String {
        share(if rate > 0.0 { rate / self.problem.model.demand.total } else { 0.0 })
    }

    /// The mean time that a customer spends travelling and, if there are queues, queueing and being served.
    pub(super) fn customer_times(&self, outcome: &Outcome) -> Option<Vec<f64>> {
        let (model, travel, waiting) = (&self.problem.model, outcome.travel?, outcome.waiting?);
        let own_rates: HashMap<_, _> = self
            .problem
            .instance()
            .candidates
            .iter()
            .filter_map(|site| Some((&site.node, site.service_rate?)))
            .collect();
        let load = |facility: &Facility| {
            Some(
                facility.arrival_rate
                    / own_rates.get(&facility.node).copied().or(self.problem.instance().service_rate)?,
            )
        };
        let service: f64 = outcome.facilities.iter().filter_map(load).sum();
        let parts = [travel, waiting - service, service].into_iter().take(if model.queues.is_some() { 3 } else { 1 });
        (model.demand.total > 0.0).then(|| parts.map(|time| time.max(0.0) / model.demand.total).collect())
    }
}

/// A percentage that is 0 or 100 only if the share is 0 or 1, to within rounding.
pub(super) fn share(share: f64) -> String {
    match 100.0 * share {
        1e-9..0.05 => "<0.1%".into(),
        99.95..99.999_999_999 => ">99.9%".into(),
        percent => format!("{percent:.1}%"),
    }
}

/// A gap, rounded up so that it never promises too much.
pub(crate) fn percent(gap: f64) -> String {
    format!("{:.3}%", (gap * 1e5).ceil() / 1e3)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_customers_are_not_rounded_to_none() {
        assert_eq!([0.0, 1e-5, 0.5, 0.99999, 1.0].map(share), ["0.0%", "<0.1%", "50.0%", ">99.9%", "100.0%"]);
    }
}
