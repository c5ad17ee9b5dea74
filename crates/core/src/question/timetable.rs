//! Periods in hours, ready to be put on an instance.

use super::{Amount, Clock, Period as Unit};
use crate::error::Result;
use crate::message::{Message, Setting, message};
use crate::problem::{Instance, Period};
use crate::words::significant;

/// Two means that are within this share of each other are taken to be meant as the same.
const SAME_MEAN: f64 = 0.05;

/// How demand varies over a day or a week. It gives only the shape of the demand, and the instance keeps its mean.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timetable {
    /// Their lengths are in hours, and their demands are customers per hour or are in proportion to those.
    pub periods: Vec<Period>,
    /// The hours after which they repeat: 24 or 168.
    pub cycle: f64,
    /// What was assumed in reading them.
    #[doc(hidden)]
    pub warnings: Vec<Message>,
}

impl Timetable {
    /// `periods`, whose lengths are in hours, repeat after `cycle` hours. The sites are closed for the rest of that time.
    pub fn new(periods: Vec<Period>, cycle: f64) -> Self {
        Self { periods, cycle, warnings: Vec::new() }
    }

    /// The highest demand of any period, over the mean.
    pub(super) fn peak_factor(&self) -> f64 {
        self.periods.iter().map(|period| period.demand).fold(0.0, f64::max) / Period::mean_demand(&self.periods)
    }

    /// Replaces the periods of an instance whose demand has been multiplied by `scale`.
    pub(super) fn put_on(&self, instance: &mut Instance, scale: f64, clock: &mut Clock) -> Result<()> {
        let hour = match instance.units.as_ref().and_then(|units| units.time.as_ref()) {
            Some(_) => clock.time(Setting::Periods, Amount { value: 1.0, unit: Some(Unit::Hour) })?,
            // Only the proportions of the lengths matter to a solve.
            None => 1.0,
        };
        let (own, before) = (Period::mean_demand(&self.periods), Period::mean_demand(&instance.periods));
        self.warnings.iter().for_each(|warning| clock.warn(warning.clone()));
        let kept = instance.total_demand() * before * hour / scale;
        if instance.is_in_hours() && [kept, 1.0].iter().all(|mean| (own / mean - 1.0).abs() > SAME_MEAN) {
            let [own, kept] = [own, kept].map(|mean| significant(mean, 4));
            let fault =
                format!(" gives only the shape of the demand: its own mean is {own}/h, and the instance's {kept}/h");
            clock.warn(message![Setting::Periods, fault, " was kept; change that with ", Setting::DemandScale]);
        }
        let relative = |period: &Period| Period {
            length: period.length * hour,
            demand: if own > 0.0 { period.demand / own * before } else { 0.0 },
            ..period.clone()
        };
        (instance.periods, instance.cycle) = (self.periods.iter().map(relative).collect(), Some(self.cycle * hour));
        Ok(())
    }
}
