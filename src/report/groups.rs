//! Who wins and who loses, in the tables and the sentences that the summary, the page and the workbook share.

use queueloc_core::plan::{Breakdown, CustomerGroup, Outcome};

use super::scenarios::{column_in_words, group_figures};
use super::table::Table;
use super::wording::Wording;

/// A table has no more groups than this. The JSON and the workbook have them all.
pub(super) const MOST_GROUPS: usize = 60;

/// By how much a group's mean trip grows under the plan.
pub(super) fn trip_change(group: &CustomerGroup) -> Option<f64> {
    Some(group.after.trip? - group.before?.trip?)
}

/// The groups to show, in their order. If there are too many, those whose trips change most are kept, or else the largest.
pub(super) fn shown(breakdown: &Breakdown) -> Vec<(usize, &CustomerGroup)> {
    let mut groups: Vec<_> = breakdown.groups.iter().enumerate().collect();
    let change = |group: &CustomerGroup| trip_change(group).unwrap_or(0.0).abs();
    groups.sort_by(|(_, a), (_, b)| change(b).total_cmp(&change(a)).then(b.demand.total_cmp(&a.demand)));
    groups.truncate(MOST_GROUPS);
    groups.sort_by_key(|group| group.0);
    groups
}

/// What a table says if it leaves groups out.
pub(super) fn omission(breakdown: &Breakdown) -> Option<String> {
    let which = if breakdown.groups.iter().any(|group| trip_change(group).is_some()) {
        "whose trips change most"
    } else {
        "that are largest"
    };
    (breakdown.groups.len() > MOST_GROUPS).then(|| {
        format!(
            "These are the {MOST_GROUPS} groups {which}. The workbook and the JSON have all {}.",
            breakdown.groups.len()
        )
    })
}

/// For each breakdown, the groups whose trips change most either way, which a mean over everybody would hide.
pub(super) fn extremes(wording: &Wording<'_>, outcome: &Outcome) -> Vec<String> {
    let sentence = |breakdown: &Breakdown| {
        let changes = breakdown.groups.iter().filter_map(|group| Some((trip_change(group)?, group)));
        let extreme = |sign: f64, verb: &str| {
            let (change, group) = changes.clone().max_by(|a, b| (sign * a.0).total_cmp(&(sign * b.0)))?;
            let is_a_number = group.name.parse::<f64>().is_ok();
            let name =
                if is_a_number { format!("{} {}", column_in_words(breakdown), group.name) } else { group.name.clone() };
            let size = wording.time(change.abs());
            (sign * change > 0.0 && size != wording.time(0.0))
                .then(|| format!("{verb} most for {}, by {size}", wording.own(&name)))
        };
        changes.clone().next()?;
        let words = match (extreme(1.0, "grow"), extreme(-1.0, "shrink")) {
            (Some(grow), Some(shrink)) => format!("mean trips {grow}, and {shrink}"),
            (Some(grow), None) => format!("mean trips {grow}, and shrink for no group"),
            (None, Some(shrink)) => format!("mean trips {shrink}, and grow for no group"),
            (None, None) => "no group's mean trip changes".into(),
        };
        Some(format!("By {}, {words}", wording.own(&column_in_words(breakdown))))
    };
    outcome.by.iter().filter_map(sentence).collect()
}

/// A table for the terminal, in which a figure that today has too is written as "today > plan".
pub(super) fn in_brief(wording: &Wording<'_>, breakdown: &Breakdown) -> String {
    let figures = group_figures(wording);
    let headings = figures.iter().map(|figure| figure.name.to_lowercase());
    let has_today = breakdown.groups.iter().any(|group| group.before.is_some());
    let title = format!("By {}{}", column_in_words(breakdown), if has_today { " (today > plan)" } else { "" });
    let mut table = Table::new([title, "customers".into()].into_iter().chain(headings), 1);
    for (_, group) in shown(breakdown) {
        let cells = figures.iter().map(|figure| {
            let both = group
                .before
                .iter()
                .chain([&group.after])
                .map(|it| wording.figure(figure.quantity, (figure.of)(it), 0.0));
            both.collect::<Vec<_>>().join(" > ")
        });
        table.push([group.name.clone(), wording.share_of_customers(group.demand)].into_iter().chain(cells));
    }
    table.to_text() + &omission(breakdown).map(|note| note + "\n").unwrap_or_default()
}
