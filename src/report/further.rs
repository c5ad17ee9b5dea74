//! The alternatives and the prices of rules, in the words that the summary and the page share.

use queueloc_core::plan::{Outcome, RulePrice};
use queueloc_core::words::significant;
use queueloc_solver::Status;

use super::scenarios::spending;
use super::table::Table;
use super::wording::{Wording, percent};

/// What is proved of a plan, among those that differ enough from the plans before it.
pub(super) fn proof(plan: &Outcome) -> String {
    match (plan.status, plan.gap) {
        (Status::Optimal, _) => "proved best".into(),
        (_, Some(gap)) => format!("within {}", percent(gap)),
        (_, None) => "not proved".into(),
    }
}

/// A row for each of a result's plans, if it has several.
pub(super) fn alternatives(wording: &Wording<'_>, first: &Outcome) -> Option<Table> {
    let mut table = Table::new(
        ["Plan", "compared with plan 1", "of those that differ enough", "objective", "change", "spending"],
        3,
    );
    for (plan, number) in [first].into_iter().chain(&first.alternatives).zip(1u32..) {
        let changes = [("opens", plan, first), ("closes", first, plan)].into_iter().filter_map(|(verb, one, other)| {
            let only = one.facilities.iter().filter(|site| other.facilities.iter().all(|kept| kept.node != site.node));
            let names: Vec<String> = only.map(|site| wording.site(&site.node, site.name.as_deref())).collect();
            (!names.is_empty()).then(|| format!("{verb} {}", names.join(", ")))
        });
        let (value, best) = (plan.objective.unwrap_or(0.0), first.objective.unwrap_or(0.0));
        let change =
            if number > 1 && best > 0.0 { format!("{:+.2}%", 100.0 * (value / best - 1.0)) } else { String::new() };
        let spending = spending(&plan.facilities).map_or("-".into(), |cost| wording.money.in_words(cost));
        table.push([
            number.to_string(),
            changes.collect::<Vec<_>>().join("; "),
            proof(plan),
            wording.objective(value),
            change,
            spending,
        ]);
    }
    (!first.alternatives.is_empty()).then_some(table)
}

/// A row for each rule that a result has priced, if there are any.
pub(super) fn rule_prices(wording: &Wording<'_>, outcome: &Outcome) -> Option<Table> {
    let mut table = Table::new(["Without this rule alone", "the objective falls by", "share"], 1);
    for RulePrice { rule, saving, at_most, .. } in &outcome.rule_prices {
        let (least, objective) = (wording.objective(*saving), outcome.objective.unwrap_or(0.0));
        let fall = match *at_most {
            Some(most) if most == *saving => least,
            Some(most) => format!("{least} to {}", wording.objective(most)),
            None => format!("at least {least}"),
        };
        let share = if objective > 0.0 { significant(100.0 * saving / objective, 3) + "%" } else { String::new() };
        table.push([rule.clone(), fall, share]);
    }
    (!outcome.rule_prices.is_empty()).then_some(table)
}
