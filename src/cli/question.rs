//! The flags that put a planner's question to an instance. The library reads their text.

use std::path::{Path, PathBuf};

use super::csv::CsvArgs;
use crate::message::Setting;
use crate::{CsvOptions, Error, Question, Result};

const COSTS: &str = "Costs, in any one currency (\"none\" lifts one; a bare number is per unit of the instance's time)";
const STANDARDS: &str = "Standards (\"none\" lifts one; a bare number is in the instance's unit of time)";
const WORDS: &str = "Words for reports, which an import stores in the instance";
const DEMAND: &str = "Demand over time";

/// The flags of which a sweep, too, takes only one value.
#[derive(clap::Args)]
pub struct CostArgs {
    /// What an open site costs, such as 90/h, 900/day or 250000/year, unless it has its own cost
    #[arg(long, value_name = "COST", help_heading = COSTS, allow_negative_numbers = true, value_parser = checked(Setting::SiteCost))]
    site_cost: Option<String>,
    /// What a server costs, such as 40/h. Their number is then chosen, up to any --servers
    #[arg(long, value_name = "COST", help_heading = COSTS, allow_negative_numbers = true, value_parser = checked(Setting::ServerCost))]
    server_cost: Option<String>,
    /// What one customer's time is worth, such as 15/h [default: 1]
    #[arg(long, value_name = "COST", help_heading = COSTS, allow_negative_numbers = true, value_parser = checked(Setting::TimeCost))]
    time_cost: Option<String>,
    /// Allow trips longer than --max-trip, at this cost for each trip
    #[arg(long, value_name = "COST", help_heading = COSTS, allow_negative_numbers = true, value_parser = checked(Setting::FarCost))]
    far_cost: Option<String>,
    /// The hours that a cost per day, week, month or year is spread over, such as 10h/day, 2500h/year or both
    /// with a comma. Reports then tell money per year or per day [default: the instance's, or round the clock with a warning]
    #[arg(long, value_name = "HOURS", help_heading = COSTS, value_parser = checked(Setting::OpenHours))]
    open_hours: Option<String>,
    /// The standard deviation of a service time over its mean. With any but 1, waits are by the Allen-Cunneen
    /// approximation [default: 1]
    #[arg(long, value_name = "X", help_heading = STANDARDS, allow_negative_numbers = true, value_parser = checked(Setting::ServiceCv))]
    service_cv: Option<String>,
    /// What the best plan has least of: cost, time (with costs counted only against --budget) or longest_trip [default: cost]
    #[arg(long, alias = "minimise", value_name = "WHAT", help_heading = COSTS, value_parser = checked(Setting::Minimize))]
    minimize: Option<String>,
    /// Who decides where customers go: closest, or planned to let the plan send each place's demand to any open site [default: closest]
    #[arg(long, value_name = "RULE", help_heading = DEMAND, value_parser = checked(Setting::Assignment))]
    assignment: Option<String>,
    /// How demand varies, as a list of periods, a grid of hours by weekdays or a log of arrivals, in CSV or a workbook; "none" for steady demand
    #[arg(long, value_name = "FILE", help_heading = DEMAND)]
    periods: Option<PathBuf>,
    /// The times at which shifts begin, such as 08:00,14:00 [default: the file's column "shift", or a shift for each period]
    #[arg(long, value_name = "TIMES", help_heading = DEMAND, requires = "periods")]
    shifts: Option<String>,
    #[command(flatten)]
    csv: CsvArgs,
    /// The title of a report [default: the instance's name]
    #[arg(long, value_name = "TEXT", help_heading = WORDS)]
    title: Option<String>,
    /// What to write before an amount of money, such as £ or CHF
    #[arg(long, value_name = "SIGN", help_heading = WORDS, value_parser = checked(Setting::Currency))]
    currency: Option<String>,
    /// What a site is called, such as clinic. An irregular plural follows a slash, as in person/people
    #[arg(long, value_name = "NOUN", help_heading = WORDS, value_parser = checked(Setting::SiteNoun))]
    site_noun: Option<String>,
    /// What a server is called, such as nurse
    #[arg(long, value_name = "NOUN", help_heading = WORDS, value_parser = checked(Setting::ServerNoun))]
    server_noun: Option<String>,
    /// What a customer is called, such as patient
    #[arg(long, value_name = "NOUN", help_heading = WORDS, value_parser = checked(Setting::CustomerNoun))]
    customer_noun: Option<String>,
}

#[derive(clap::Args)]
pub struct QuestionArgs {
    #[command(flatten)]
    costs: CostArgs,
    /// The longest travel time of any customer, such as 20min
    #[arg(long, value_name = "TIME", help_heading = STANDARDS, allow_negative_numbers = true, value_parser = checked(Setting::MaxTrip))]
    max_trip: Option<String>,
    /// At every site, this share of the customers queue no longer than this, such as 80%/15min
    #[arg(long, value_name = "SHARE/TIME", help_heading = STANDARDS, value_parser = checked(Setting::ServiceLevel))]
    service_level: Option<String>,
    /// The most that the open sites and the servers may cost together, such as 8000000/year
    #[arg(long, value_name = "COST", help_heading = COSTS, allow_negative_numbers = true, value_parser = checked(Setting::Budget))]
    budget: Option<String>,
    /// Multiply all the demand by this, such as 1.15 for 15% more
    #[arg(long, value_name = "X", help_heading = DEMAND, allow_negative_numbers = true, value_parser = checked(Setting::DemandScale))]
    demand_scale: Option<String>,
}

impl CostArgs {
    /// The question of these flags and of `others`, which each command declares in its own words.
    pub fn with(&self, others: &[(Setting, Option<&str>)]) -> Result<Question> {
        let own = [
            (Setting::SiteCost, &self.site_cost),
            (Setting::ServerCost, &self.server_cost),
            (Setting::TimeCost, &self.time_cost),
            (Setting::FarCost, &self.far_cost),
            (Setting::OpenHours, &self.open_hours),
            (Setting::ServiceCv, &self.service_cv),
            (Setting::Minimize, &self.minimize),
            (Setting::Assignment, &self.assignment),
            (Setting::Title, &self.title),
            (Setting::Currency, &self.currency),
            (Setting::SiteNoun, &self.site_noun),
            (Setting::ServerNoun, &self.server_noun),
            (Setting::CustomerNoun, &self.customer_noun),
        ];
        let mut question = Question::default();
        for (setting, text) in others.iter().copied().chain(own.map(|(setting, text)| (setting, text.as_deref()))) {
            text.map(|text| question.set(setting, text)).transpose()?;
        }
        if self.periods.is_some() {
            let read = |path| crate::read_periods(path, self.shifts.as_deref(), &self.csv.options());
            question.set_periods(self.file().map(read).transpose()?);
        }
        Ok(question)
    }

    /// The file that these flags read, if there is one.
    pub fn file(&self) -> Option<&Path> {
        self.periods.as_deref().filter(|path| *path != Path::new("none"))
    }
}

impl QuestionArgs {
    pub fn file(&self) -> Option<&Path> {
        self.costs.file()
    }

    /// How to read any CSV file of the command.
    pub fn csv(&self) -> CsvOptions {
        self.costs.csv.options()
    }

    pub fn with(&self, facilities: Option<&str>, servers: Option<&str>) -> Result<Question> {
        self.costs.with(&[
            (Setting::Facilities, facilities),
            (Setting::Servers, servers),
            (Setting::MaxTrip, self.max_trip.as_deref()),
            (Setting::ServiceLevel, self.service_level.as_deref()),
            (Setting::Budget, self.budget.as_deref()),
            (Setting::DemandScale, self.demand_scale.as_deref()),
        ])
    }
}

/// A parser that makes bad usage of any text that a question cannot read.
pub fn checked(setting: Setting) -> impl Fn(&str) -> Result<String, String> + Clone + Send + Sync + 'static {
    move |text| match Question::default().set(setting, text) {
        Ok(_) => Ok(text.to_owned()),
        Err(Error::Input(error)) => Err(format!("{}; {}", error.fault, error.mend)),
        Err(error) => Err(error.to_string()),
    }
}

/// Shows what the library assumed, on standard error.
pub fn warn(warnings: &[impl std::fmt::Display]) {
    use std::io::Write;
    warnings.iter().for_each(|warning| drop(writeln!(std::io::stderr(), "warning: {warning}")));
}
