//! The open hours that an instance stores.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::time_units::{OpenTime, Period};
use crate::words::number;

/// The hours for which the sites are open. Those of a day say nothing of a year, which may have days off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OpenHours {
    /// The hours of a day on which they open.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub day: Option<f64>,
    /// The hours of a year.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub year: Option<f64>,
}

impl OpenHours {
    pub(crate) fn of(open: OpenTime) -> Self {
        let [day, year] =
            [Period::Day, Period::Year].map(|period| open.seconds_in(period).map(|seconds| seconds / 3600.0));
        Self { day, year }
    }

    pub(super) fn check(self) -> Result<()> {
        for (hours, period) in [(self.day, Period::Day), (self.year, Period::Year)] {
            if let Some(hours) = hours.filter(|hours| !(1e-3..=period.seconds() / 3599.999).contains(hours)) {
                let fault = format!("{} hours do not fit in a {}", number(hours), period.name());
                return Err(Error::input(
                    format!("open_hours.{}", period.name()),
                    fault,
                    "correct it, or leave it out",
                ));
            }
        }
        Ok(())
    }
}
