//! How money is told: in the user's currency, and for the longest period whose open hours are known.

use super::{Instance, OpenHours};
use crate::time_units::{OpenTime, Period};
use crate::words::amount;

/// The currency and the period in which the costs of one instance are told.
#[derive(Clone, Debug)]
pub struct Money {
    /// The instance's units of time in the period.
    pub factor: f64,
    /// Such as "per year".
    pub period: String,
    /// What is written before an amount, with any space that follows it.
    pub currency: String,
}

impl Money {
    /// The period is a year or else a day, if the instance has its open hours, and otherwise the unit of time.
    pub fn of(instance: &Instance) -> Self {
        let unit = instance.units.as_ref().and_then(|units| Period::named(units.time.as_deref()?));
        let known = [instance.stored_open_time(), instance.open_time_of_periods()];
        let longest = [Period::Year, Period::Day].into_iter().find_map(|period| {
            let seconds = known.into_iter().flatten().find_map(|open| open.seconds_in(period))?;
            Some((seconds / unit.filter(|unit| !unit.has_closing_time())?.seconds(), format!("per {}", period.name())))
        });
        let (factor, period) = longest.unwrap_or_else(|| (1.0, instance.per_unit_of_time()));
        let sign = instance.words.currency.as_deref().unwrap_or_default().trim();
        let space = if sign.ends_with(char::is_alphabetic) { " " } else { "" };
        Self { factor, period, currency: format!("{sign}{space}") }
    }

    /// An amount with its currency, and with the decimals that suit a table whose amounts are about `size`.
    pub fn amount(&self, value: f64, size: f64) -> String {
        let digits = amount(value, size);
        digits
            .strip_prefix('-')
            .map_or_else(|| format!("{}{digits}", self.currency), |size| format!("-{}{size}", self.currency))
    }

    /// What a `cost` per unit of time comes to in the period, for a table whose costs per unit are about `size`.
    pub fn in_the_period(&self, cost: f64, size: f64) -> String {
        self.amount(self.factor * cost, self.factor * size)
    }

    /// A cost per unit of time in words, such as "£1,250,000 per year".
    pub fn in_words(&self, cost: f64) -> String {
        format!("{} {}", self.in_the_period(cost, cost), self.period)
    }
}

impl Instance {
    /// The open hours that follow from its periods, if it has a cycle in hours.
    pub(crate) fn open_time_of_periods(&self) -> Option<OpenTime> {
        let cycle = self.cycle.filter(|_| self.is_in_hours())?;
        Some(OpenTime::of_a_cycle(self.periods.iter().map(|period| period.length).sum(), cycle))
    }

    /// The hours under its key `open_hours`.
    pub(crate) fn stored_open_time(&self) -> Option<OpenTime> {
        self.open_hours.filter(|&open| open != OpenHours::default()).map(|open| OpenTime::new(open.day, open.year))
    }
}
