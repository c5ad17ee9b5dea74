//! Units of time, and how many hours of a day or a year the sites are open.

use crate::error::{Error, Result};
use crate::words::quoted;

const DAYS_IN_A_YEAR: f64 = 365.0;

/// A unit of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Period {
    Second,
    Minute,
    Hour,
    Day,
    Week,
    Month,
    Year,
}

impl Period {
    pub const ALL: [Self; 7] = [Self::Second, Self::Minute, Self::Hour, Self::Day, Self::Week, Self::Month, Self::Year];

    /// The one that messages use comes first.
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::Second => &["second", "s", "sec", "seconds"],
            Self::Minute => &["minute", "min", "mins", "minutes"],
            Self::Hour => &["hour", "h", "hr", "hours"],
            Self::Day => &["day", "d", "days"],
            Self::Week => &["week", "wk", "weeks"],
            Self::Month => &["month", "mo", "months"],
            Self::Year => &["year", "y", "yr", "years", "annum"],
        }
    }

    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase();
        Self::ALL.into_iter().find(|period| period.names().contains(&name.as_str()))
    }

    /// Whether the time that customers come in it depends on when the sites are open.
    pub fn has_closing_time(self) -> bool {
        self > Self::Hour
    }

    /// Its length, round the clock.
    pub fn seconds(self) -> f64 {
        const DAY: f64 = 86_400.0;
        [1.0, 60.0, 3600.0, DAY, 7.0 * DAY, DAYS_IN_A_YEAR * DAY / 12.0, DAYS_IN_A_YEAR * DAY][self as usize]
    }
}

/// The hours that the sites are open. Those of a day say nothing of a week, which may have days off.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct OpenTime {
    in_a_day: Option<f64>,
    /// In a week, a month or a year, each of which gives the other two.
    in_longer: Option<(f64, Period)>,
}

impl OpenTime {
    /// Reads `10h/day`, `2500h/year`, or both with a comma between.
    pub fn parse(text: &str) -> Result<Self> {
        let mut open = Self::default();
        for part in text.split(',') {
            let wrong = |why: &str| {
                let mend = "write it as 10h/day or 50h/week, or as both: 10h/day,2500h/year";
                Error::input("", format!("{} {why}", quoted(part)), mend)
            };
            let (hours, period) = hours_in(part).ok_or_else(|| wrong("is not a number of hours in a period"))?;
            if !(1e-3..=period.seconds() / 3600.0).contains(&hours) {
                return Err(wrong(&format!("does not fit in a {}", period.name())));
            }
            let is_repeat = match period {
                Period::Day => open.in_a_day.replace(hours).is_some(),
                _ => open.in_longer.replace((hours, period)).is_some(),
            };
            if is_repeat {
                return Err(wrong("follows from the hours before it"));
            }
        }
        Ok(open)
    }

    /// The hours of sites that are `open` for so many hours in every `cycle` of hours.
    pub fn of_a_cycle(open: f64, cycle: f64) -> Self {
        Self { in_a_day: (cycle == 24.0).then_some(open), in_longer: Some((open * 168.0 / cycle, Period::Week)) }
    }

    /// So many hours in a day and in a year, as far as they are known.
    pub fn new(day: Option<f64>, year: Option<f64>) -> Self {
        Self { in_a_day: day, in_longer: year.map(|hours| (hours, Period::Year)) }
    }

    /// These hours, with those of `other` for what they do not tell.
    pub fn completed_by(self, other: Self) -> Self {
        Self { in_a_day: self.in_a_day.or(other.in_a_day), in_longer: self.in_longer.or(other.in_longer) }
    }

    /// The open time in a day or a longer period, if these hours tell it.
    pub fn seconds_in(self, period: Period) -> Option<f64> {
        match period {
            Period::Day => self.in_a_day.map(|hours| 3600.0 * hours),
            _ => self.in_longer.map(|(hours, given)| 3600.0 * hours * (period.seconds() / given.seconds())),
        }
    }
}

fn hours_in(text: &str) -> Option<(f64, Period)> {
    let (hours, period) = text.split_once('/')?;
    let (hours, unit) = number_and_unit(hours)?;
    let is_in_hours = unit.is_empty() || Period::named(unit) == Some(Period::Hour);
    Some((hours, Period::named(period).filter(|period| is_in_hours && period.has_closing_time())?))
}

/// A number, and whatever follows its last digit.
pub fn number_and_unit(text: &str) -> Option<(f64, &str)> {
    let (digits, unit) = text.split_at(text.rfind(|c: char| c.is_ascii_digit() || c == '.')? + 1);
    Some((digits.trim().parse().ok()?, unit.trim()))
}
