//! Today, the plan and its alternatives in one form, and the figures by which they are compared.

use queueloc_core::plan::{Breakdown, Experience, Facility, Outcome, TripTimes};

use super::rules::servers_at_once;
use super::wording::{Quantity, Term, Wording};

/// Today's plan, or one of a result's.
pub(super) struct Scenario<'a> {
    /// "Today", "Plan", or with alternatives, "Option 2".
    pub title: String,
    pub facilities: &'a [Facility],
    /// None for today.
    pub outcome: Option<&'a Outcome>,
    /// Per unit of time. It is none if nothing has a cost.
    pub spending: Option<f64>,
    travel: Option<f64>,
    waiting: Option<f64>,
    trips: Option<TripTimes>,
    total: Option<f64>,
}

/// One figure, for each scenario.
pub(super) struct Measure {
    pub name: String,
    pub quantity: Quantity,
    pub values: Vec<Option<f64>>,
}

/// One of the figures that a group of customers has.
pub(super) struct GroupFigure {
    pub name: String,
    pub quantity: Quantity,
    pub of: fn(&Experience) -> Option<f64>,
}

/// Today's plan if there is a baseline, and then the result's plans if it has any.
pub(super) fn scenarios<'a>(wording: &Wording<'_>, outcome: &'a Outcome) -> Vec<Scenario<'a>> {
    let today = outcome.baseline.as_ref().map(|today| Scenario {
        title: "Today".into(),
        facilities: &today.facilities,
        outcome: None,
        spending: spending(&today.facilities),
        travel: today.travel.before,
        waiting: today.waiting.before,
        trips: today.trips,
        total: today.costs.total.before,
    });
    let scenario = |(plan, number): (&'a Outcome, u32)| Scenario {
        title: if outcome.alternatives.is_empty() { "Plan".into() } else { format!("Option {number}") },
        facilities: &plan.facilities,
        outcome: Some(plan),
        spending: spending_of(plan),
        travel: plan.travel,
        waiting: plan.waiting,
        trips: plan.trips,
        total: wording.total_cost(plan),
    };
    let plans = [outcome].into_iter().chain(&outcome.alternatives).filter(|plan| !plan.facilities.is_empty());
    today.into_iter().chain(plans.zip(1..).map(scenario)).collect()
}

/// What some facilities and their servers cost per unit of time. It is none if the instance gives them no cost.
pub(super) fn spending(facilities: &[Facility]) -> Option<f64> {
    facilities.iter().filter_map(|facility| facility.cost).reduce(|sum, cost| sum + cost)
}

/// What a result's plan spends, if it has sites that can be staffed.
pub(super) fn spending_of(outcome: &Outcome) -> Option<f64> {
    spending(&outcome.facilities).filter(|_| outcome.is_staffed())
}

/// The figures that any of the scenarios has, with the money first.
pub(super) fn measures(wording: &Wording<'_>, scenarios: &[Scenario<'_>]) -> Vec<Measure> {
    let (model, period) = (&wording.problem.model, &wording.money.period);
    let (has_queues, each) = (model.queues.is_some(), |total: Option<f64>| {
        Some(total? / model.demand.total).filter(|time| time.is_finite())
    });
    let measure = |name: &str, quantity, figure: &dyn Fn(&Scenario<'_>) -> Option<f64>| Measure {
        name: name.into(),
        quantity,
        values: scenarios.iter().map(figure).collect(),
    };
    let servers = if wording.problem.instance().periods.is_empty() { "Servers" } else { "Servers at the peak" };
    let has_total = wording.has_costs && wording.terms.iter().any(|term| ![Term::Sites, Term::Servers].contains(term));
    let measures = [
        measure(&format!("Money spent {period}"), Quantity::Money, &|it| it.spending),
        measure("Sites", Quantity::Count, &|it| Some(it.facilities.len() as f64)),
        measure(servers, Quantity::Count, &|it| has_queues.then(|| servers_at_once(it.facilities) as f64)),
        measure("Mean trip", Quantity::Time, &|it| each(it.travel)),
        measure("Longest trip", Quantity::Time, &|it| Some(it.trips?.longest)),
        measure("Mean time at a site", Quantity::Time, &|it| each(it.waiting).filter(|_| has_queues)),
        measure(&wording.total_in_words(), Quantity::Money, &|it| it.total.filter(|_| has_total)),
    ];
    measures.into_iter().filter(|measure| measure.values.iter().any(Option::is_some)).collect()
}

impl Scenario<'_> {
    pub fn is_staffed(&self) -> bool {
        self.outcome.is_none_or(Outcome::is_staffed)
    }

    /// What each group has in this scenario, for the result's breakdown at the position `by`, which is `breakdown`.
    pub fn experiences(&self, by: usize, breakdown: &Breakdown) -> Vec<Experience> {
        match self.outcome {
            None => breakdown.groups.iter().map(|group| group.before.unwrap_or_default()).collect(),
            Some(plan) => {
                let after = |at: usize| Some(plan.by.get(by)?.groups.get(at)?.after);
                (0..breakdown.groups.len()).map(|at| after(at).unwrap_or_default()).collect()
            }
        }
    }
}

/// The figures of a group that this problem has, with the mean trip first.
pub(super) fn group_figures(wording: &Wording<'_>) -> Vec<GroupFigure> {
    let (problem, instance) = (wording.problem, wording.problem.instance());
    let figure = |name: String, quantity, of| GroupFigure { name, quantity, of };
    let figures = [
        Some(figure("Mean trip".into(), Quantity::Time, |it| it.trip)),
        Some(match instance.max_trip.map(|limit| problem.time_in_words(limit)) {
            Some(limit) => figure(format!("Trips within {limit}"), Quantity::Share, |it| it.within_max_trip),
            None => figure("Longest trip".into(), Quantity::Time, |it| it.longest_trip),
        }),
        instance.service_rate.map(|_| figure("Mean wait".into(), Quantity::Time, |it| it.queue_wait)),
        instance.service_level.map(|level| {
            figure(format!("Waits within {}", problem.time_in_words(level.within)), Quantity::Share, |it| {
                it.service_level
            })
        }),
    ];
    figures.into_iter().flatten().collect()
}

/// The column of a breakdown as a sentence has it, with spaces for its underscores.
pub(super) fn column_in_words(breakdown: &Breakdown) -> String {
    column_of(breakdown).replace('_', " ")
}

/// The column of a breakdown, without the way in which it was cut.
pub(super) fn column_of(breakdown: &Breakdown) -> &str {
    [":each", ":fifths"].iter().find_map(|cut| breakdown.column.strip_suffix(cut)).unwrap_or(&breakdown.column)
}
