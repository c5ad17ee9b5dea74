//! The unit of each kind of figure in a table, in words.

use super::dataset::Content;
use crate::report::wording::Wording;

/// The unit of a figure as the instance has it, such as "h" or "£ per hour". It is none for a figure without one.
pub(super) fn unit_of(wording: &Wording<'_>, content: Content) -> Option<String> {
    let (units, period) = (wording.problem.instance().units.clone().unwrap_or_default(), &wording.period);
    match content {
        Content::Time => units.time,
        Content::Length => units.length,
        Content::Rate => Some(wording.say(&format!("customers {period}"))),
        Content::Cost => Some(format!("{} {period}", wording.money.currency.trim()).trim_start().to_owned()),
        Content::CustomerTime => Some(wording.say(&wording.customer_time())),
        Content::Text | Content::Count | Content::Flag | Content::Number | Content::Share => None,
    }
}

/// The unit of the value at a `key` of a result, such as `baseline.costs.travel.before`.
pub(super) fn unit_at(wording: &Wording<'_>, key: &str) -> Option<String> {
    let is_a_name = |part: &&str| {
        !["before", "after", "change", "enough", "at_least"].contains(part) && part.parse::<u64>().is_err()
    };
    let path: Vec<&str> = key.split('.').filter(is_a_name).collect();
    let of_costs = if wording.has_costs { Content::Cost } else { Content::CustomerTime };
    let content = match path[..] {
        ["seconds"] => return Some("s".into()),
        [.., "costs", _] => of_costs,
        [.., "objective" | "lower_bound" | "saving" | "at_most"] if wording.is_for_the_longest_trip() => Content::Time,
        [.., "objective" | "lower_bound" | "saving" | "at_most"] => of_costs,
        [.., "trips", _] | [.., "longer" | "shorter", "mean" | "most"] | [.., "max_trip"] => Content::Time,
        [.., "travel" | "waiting"] => Content::CustomerTime,
        [.., "budget"] => Content::Cost,
        [.., name] => Content::of(name),
        [] => return None,
    };
    if content == Content::Share { Some("share of 1".into()) } else { unit_of(wording, content) }
}
