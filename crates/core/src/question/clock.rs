//! From the units that people use to an instance's one unit of time.

use std::collections::BTreeSet;

use super::values::Amount;
use crate::error::{Error, Result};
use crate::message::{Message, Setting, message};
use crate::problem::Instance;
use crate::time_units::{OpenTime, Period};
use crate::words::{number, quoted};

/// A trip or a wait of more hours than this, given without a unit, was probably meant in minutes.
const LONGEST_LIKELY_HOURS: f64 = 3.0;

/// Converts times and costs for one instance, and remembers what the user should be told about that.
pub struct Clock {
    /// As the instance names it.
    unit: Option<String>,
    open: Option<OpenTime>,
    /// Whether a period that those hours do not tell is taken round the clock, with a warning, in place of being an error.
    is_lenient: bool,
    /// The days and longer periods that it has had to turn into hours, each with what was given for it.
    converted: BTreeSet<(Period, &'static str)>,
    warnings: Vec<Message>,
}

impl Clock {
    pub(super) fn new(instance: &Instance, open: Option<OpenTime>, is_lenient: bool) -> Self {
        let unit = instance.units.as_ref().and_then(|units| units.time.clone());
        Self { unit, open, is_lenient, converted: BTreeSet::new(), warnings: Vec::new() }
    }

    /// A length of time in the instance's unit.
    pub fn time(&mut self, setting: Setting, Amount { value, unit }: Amount) -> Result<f64> {
        if unit.is_none() && self.own_unit() == Some(Period::Hour) && value > LONGEST_LIKELY_HOURS {
            let value = number(value);
            self.warn(message![setting, format!(": {value} is taken as {value} hours; for minutes, write {value}min")]);
        }
        let (given, own) = self.lengths(setting, unit)?;
        Ok(value * given / own)
    }

    /// A cost per unit of the instance's time.
    pub fn cost(&mut self, setting: Setting, Amount { value, unit }: Amount) -> Result<f64> {
        let (given, own) = self.lengths(setting, unit)?;
        Ok(value * own / given)
    }

    pub(super) fn warn(&mut self, warning: Message) {
        self.warnings.push(warning);
    }

    /// How days and longer periods were turned into the hours that the user gave; and the warnings.
    pub fn into_account(mut self) -> (Vec<String>, Vec<Message>) {
        let mut conversions = Vec::new();
        for (period, what) in self.converted {
            let open = self.open.and_then(|open| open.seconds_in(period));
            let (name, hours) = (period.name(), number(open.unwrap_or(period.seconds()) / 3600.0));
            let spread = format!("{what} per {name} is spread over {hours} hours");
            match open {
                Some(_) => conversions.push(format!("{spread}, the time that the sites are open in a {name}")),
                None => self.warnings.push(message![
                    spread,
                    ", as if customers came round the clock; if the sites close, give their hours, as in ",
                    Setting::OpenHours.with_text(usual_hours(period))
                ]),
            }
        }
        (conversions, self.warnings)
    }

    fn own_unit(&self) -> Option<Period> {
        Period::named(self.unit.as_deref()?)
    }

    /// Of a `given` unit and of the instance's own, on one scale.
    fn lengths(&mut self, setting: Setting, given: Option<Period>) -> Result<(f64, f64)> {
        let Some(given) = given.filter(|&given| Some(given) != self.own_unit()) else { return Ok((1.0, 1.0)) };
        let own = self.own_unit().ok_or_else(|| {
            let fault = self.unit.as_deref().map_or("it has a unit, and the instance has none".into(), |unit| {
                format!("it has a unit, and the instance's unit of time, {}, is not a known one", quoted(unit))
            });
            let mend = "give a bare number in the instance's own units, or name them in its file, as in \
                        \"units\": {\"time\": \"h\"}";
            Error::typed(setting, fault, mend)
        })?;
        let what = if setting == Setting::TotalDemand { "the demand" } else { "a cost" };
        Ok((self.open_seconds(given, what)?, self.open_seconds(own, what)?))
    }

    fn open_seconds(&mut self, period: Period, what: &'static str) -> Result<f64> {
        if !period.has_closing_time() {
            return Ok(period.seconds());
        }
        self.converted.insert((period, what));
        let known = self.open.and_then(|open| open.seconds_in(period));
        known.or(self.is_lenient.then(|| period.seconds())).ok_or_else(|| {
            let fault =
                format!("it does not tell the hours of a {}, as the sites may close on some days", period.name());
            let both = [Period::Day, period.max(Period::Week)].map(usual_hours).join(",");
            let mend = message!["give both, as in ", Setting::OpenHours.with_text(both)];
            Error::typed(Setting::OpenHours, fault, mend)
        })
    }
}

/// For examples.
fn usual_hours(period: Period) -> &'static str {
    match period {
        Period::Week => "50h/week",
        Period::Month => "210h/month",
        Period::Year => "2500h/year",
        _ => "10h/day",
    }
}
