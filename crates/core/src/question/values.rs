//! The values of a question's settings, as people type them. Their ranges are checked with the instance.

use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::problem::{AssignmentRule, Minimize};
use crate::time_units::{Period, number_and_unit};
use crate::words::quoted;

/// A length of time, or a cost for a period. Without a unit it is in the instance's own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amount {
    pub value: f64,
    pub unit: Option<Period>,
}

/// What `read` makes of `text`, or an error that says what it is not, and shows how to write one.
fn or_wrong<T>(text: &str, what: &str, mend: &str, read: impl FnOnce() -> Option<T>) -> Result<T> {
    read().ok_or_else(|| Error::input("", format!("{} is not {what}", quoted(text)), mend))
}

pub(super) fn sites(text: &str) -> Result<RangeInclusive<u32>> {
    or_wrong(text, "a number of sites or a range of them", "write it as 5, or as 1..25 with the fewest first", || {
        let ends = ["..=", "..", "-", ":"].into_iter().find_map(|mark| text.split_once(mark));
        let (fewest, most) = ends.unwrap_or((text, text));
        Some(fewest.trim().parse().ok()?..=most.trim().parse().ok()?).filter(|range| !range.is_empty())
    })
}

pub(super) fn servers(text: &str) -> Result<u32> {
    or_wrong(text, "a number of servers", "give a whole number", || text.parse().ok())
}

pub(super) fn variation(text: &str) -> Result<f64> {
    let mend = "give the standard deviation of a service time divided by its mean, such as 0.5";
    or_wrong(text, "a number", mend, || text.parse().ok())
}

pub(super) fn goal(text: &str) -> Result<Minimize> {
    or_wrong(text, "something to minimise", "give cost, time or longest_trip", || {
        match text.to_lowercase().replace('-', "_").as_str() {
            "cost" => Some(Minimize::Cost),
            "time" => Some(Minimize::Time),
            "longest_trip" => Some(Minimize::LongestTrip),
            _ => None,
        }
    })
}

pub(super) fn assignment(text: &str) -> Result<AssignmentRule> {
    or_wrong(text, "a rule of assignment", "give closest or planned", || match text.to_lowercase().as_str() {
        "closest" => Some(AssignmentRule::Closest),
        "planned" => Some(AssignmentRule::Planned),
        _ => None,
    })
}

pub(super) fn factor(text: &str) -> Result<f64> {
    or_wrong(text, "a factor", "give a number from 1e-9 to 1e9, such as 1.15 for 15% more", || {
        text.parse().ok().filter(|factor| (1e-9..=1e9).contains(factor))
    })
}

/// `900/day`, `40/h` or `40`.
pub(super) fn running_cost(text: &str) -> Result<Amount> {
    let mend = "write it as 40/h, 900/day or 250000/year, without a currency or separators";
    or_wrong(text, "a cost for a period", mend, || cost_per(text))
}

/// The same, for the customers' time, which does not stop at closing time.
pub(super) fn time_cost(text: &str) -> Result<Amount> {
    let mend = "write it as 15/h or 0.25/min, without a currency or separators";
    or_wrong(text, "the worth of an hour or a minute", mend, || {
        cost_per(text).filter(|cost| !cost.unit.is_some_and(Period::has_closing_time))
    })
}

/// `140` or `300000/year`. The caller checks that the number is above 0.
pub fn rate(text: &str) -> Result<Amount> {
    let bare = || text.parse().ok().map(|value| Amount { value, unit: None });
    or_wrong(text, "a number of customers", "write it as 140 for an hour, or as 300000/year", || {
        bare().or(cost_per(text))
    })
}

fn cost_per(text: &str) -> Option<Amount> {
    let (value, unit) = match text.split_once('/') {
        Some((value, period)) => (value, Some(Period::named(period)?)),
        None => (text, None),
    };
    Some(Amount { value: value.trim().parse().ok()?, unit })
}

pub(super) fn trip_cost(text: &str) -> Result<f64> {
    let mend = "write it as 25 or 25/trip, without a period, a currency or separators";
    or_wrong(text, "the cost of one trip", mend, || text.strip_suffix("/trip").unwrap_or(text).trim().parse().ok())
}

/// `20min`, `1.5h`, `20s` or `20`.
pub fn duration(text: &str) -> Result<Amount> {
    or_wrong(text, "a length of time", "write it as 10min, 90s or 0.5h", || {
        let (value, unit) = number_and_unit(text)?;
        let unit = match unit {
            "" => None,
            _ => Some(Period::named(unit).filter(|unit| !unit.has_closing_time())?),
        };
        Some(Amount { value, unit })
    })
}

/// `80%/15min` or `0.8/15min`.
pub(super) fn service_level(text: &str) -> Result<(f64, Amount)> {
    let mend = "write 80%/15min to have 80% of the customers queue no longer than 15 minutes";
    or_wrong(text, "a share and a time", mend, || {
        let (share, within) = text.split_once('/')?;
        let share = match number_and_unit(share)? {
            (percent, "%") => percent / 100.0,
            (share, "") if share <= 1.0 => share,
            _ => return None,
        };
        Some((share, duration(within).ok()?))
    })
}
