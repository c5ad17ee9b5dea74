//! What a planner asks of an instance, as typed: how many sites, at what cost, to what standard.

mod added_site;
mod clock;
mod timetable;
// It is public only for the importer, and its few members are named for what they are.
#[allow(missing_docs)]
mod values;
mod what_ifs;

use std::ops::RangeInclusive;

use added_site::AddedSite;
pub use clock::Clock;
pub use timetable::Timetable;
pub use values::{Amount, duration, rate};
use what_ifs::WhatIfs;

use crate::error::{Error, Result};
use crate::message::{Mention, Message, Note, NoteKind, Setting, message};
use crate::problem::{AssignmentRule, Instance, Minimize, OpenHours, Problem, ServiceLevel, vocabulary};
use crate::time_units::OpenTime;
pub use crate::time_units::{Period, number_and_unit};

/// Not given; given as `none`, which lifts the instance's key; or given a value.
type Change<T> = Option<Option<T>>;

/// Changes to an instance's numbers of sites and servers, its costs and its standards, from text with units.
///
/// | Setting | Text |
/// |---|---|
/// | `Facilities` | `5` for exactly five, or `1..25` |
/// | `Servers` | `30` |
/// | `SiteCost`, `ServerCost` | `40/h`, `900/day`, `250000/year` |
/// | `Budget` | `8000000/year`, or any cost for a period |
/// | `Minimize` | `cost`, `time` or `longest_trip` |
/// | `DemandScale` | `1.15`, which multiplies all the demand |
/// | `TimeCost` | `15/h` |
/// | `MaxTrip` | `20min`, `1.5h`, `20s` |
/// | `FarCost` | `25`, for each trip |
/// | `ServiceLevel` | `80%/15min` |
/// | `ServiceCv` | `0.5` |
/// | `OpenHours` | `10h/day`, `2500h/year` or `10h/day,2500h/year`: what costs per day or year are spread over |
/// | `Title`, `Currency` | `Clinics for Exeter`; `£` or `CHF` |
/// | `SiteNoun`, `ServerNoun`, `CustomerNoun` | `clinic`, or with its plural, `person/people` |
/// | `KeepOpen`, `KeepClosed` | `Market,Quay`: sites by their names or ids |
/// | `Staff` | `Market=4,Quay=2`: these sites open, with exactly these servers in every shift |
/// | `AddSites` | `-3.5,50.7` or `-3.5,50.7,900/day,Old mill`, with a semicolon between sites |
///
/// A number without a unit is in the instance's own. Except for `Facilities` and the lists of sites, `none` lifts what the
/// instance has.
///
/// ```
/// # use queueloc_core as queueloc;
/// use queueloc::message::Setting;
/// use queueloc::{Instance, Question};
///
/// let instance = Instance::from_json(
///     r#"{"facilities": 1, "units": {"time": "h"}, "speed": 5, "candidates": ["a", "b"],
///         "edges": [{"from": "a", "to": "b", "length": 4, "demand": 6}]}"#,
/// )?;
/// let mut question = Question::default();
/// question.set(Setting::Facilities, "1..2")?.set(Setting::MaxTrip, "30min")?;
/// question.set(Setting::SiteCost, "900/day")?.set(Setting::OpenHours, "10h/day")?;
///
/// let posed = question.pose(instance)?;
/// assert_eq!((posed.problem.instance().max_trip, posed.problem.instance().site_cost), (Some(0.5), Some(90.0)));
/// # Ok::<(), queueloc::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Question {
    facilities: Option<RangeInclusive<u32>>,
    servers: Change<u32>,
    site_cost: Change<Amount>,
    server_cost: Change<Amount>,
    time_cost: Change<Amount>,
    max_trip: Change<Amount>,
    far_cost: Change<f64>,
    service_level: Change<(f64, Amount)>,
    service_cv: Change<f64>,
    open_hours: Change<OpenTime>,
    budget: Change<Amount>,
    minimize: Change<Minimize>,
    assignment: Change<AssignmentRule>,
    demand_scale: Change<f64>,
    timetable: Change<Timetable>,
    title: Change<String>,
    currency: Change<String>,
    site_noun: Change<String>,
    server_noun: Change<String>,
    customer_noun: Change<String>,
    what_ifs: WhatIfs,
    /// Each setting that was given, with its text.
    given: Vec<(Setting, String)>,
}

/// An instance with a question put to it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Posed {
    /// It is ready to be solved.
    pub problem: Problem,
    /// How costs per day or year were spread over the open hours that were given, in words.
    #[doc(hidden)]
    pub conversions: Vec<String>,
    /// What was assumed, or looks wrong. A front end should show them.
    pub warnings: Vec<Message>,
}

impl Question {
    /// Reads `text` as the value of `setting`, in place of any earlier one.
    pub fn set(&mut self, setting: Setting, text: &str) -> Result<&mut Self> {
        let text = text.trim();
        self.read(setting, text).map_err(|error| error.relocated(|_| setting))?;
        self.given.retain(|(other, _)| *other != setting);
        self.given.push((setting, text.to_owned()));
        Ok(self)
    }

    /// Gives the instance these periods in place of its own, or steady demand if there are none.
    pub fn set_periods(&mut self, timetable: Option<Timetable>) -> &mut Self {
        self.timetable = Some(timetable);
        self
    }

    /// The factor by which it raises the steady demand of an instance at the busiest time.
    #[doc(hidden)]
    pub fn peak_factor(&self) -> f64 {
        let of_periods = self.timetable.iter().flatten().map(Timetable::peak_factor).next();
        self.demand_scale.flatten().unwrap_or(1.0) * of_periods.unwrap_or(1.0)
    }

    /// The fewest and the most sites that it opens, if it says.
    pub fn facilities(&self) -> Option<RangeInclusive<u32>> {
        self.facilities.clone()
    }

    /// Changes `instance` and checks it. A fault in a value that came from here names its setting.
    pub fn pose(&self, instance: Instance) -> Result<Posed> {
        let mut clock = self.clock(&instance);
        self.warn_of_ceiling(&instance, &mut clock);
        self.pose_by(clock, instance)
    }

    /// [`pose`](Self::pose), with a clock that may have converted other values already.
    #[doc(hidden)]
    pub fn pose_by(&self, mut clock: Clock, mut instance: Instance) -> Result<Posed> {
        self.change(&mut instance, &mut clock)?;
        let what_ifs = self.what_ifs.put_on(&mut instance, &mut clock)?;
        if instance.max_trip.is_none() && self.gives(Setting::FarCost) {
            return Err(Self::far_cost_alone());
        }
        if self.gives(Setting::Budget) {
            Self::warn_of_idle_budget(&instance, &mut clock);
        }
        let mut problem = Problem::new(instance).map_err(|error| self.blame(error, []))?;
        if !what_ifs.is_empty() {
            let note = format!("this is a what-if, in which {}", what_ifs.join("; "));
            problem.warnings.push(Note::new(NoteKind::WhatIf, note));
        }
        let (conversions, warnings) = clock.into_account();
        Ok(Posed { problem, conversions, warnings })
    }

    /// For a budget that the user has given, which does nothing unless `instance` has something to pay for.
    #[doc(hidden)]
    pub fn warn_of_idle_budget(instance: &Instance, clock: &mut Clock) {
        let costs =
            instance.candidates.iter().map(|site| site.cost.or(instance.site_cost)).chain([instance.server_cost]);
        if costs.flatten().all(|cost| cost == 0.0) {
            clock.warn(message![
                Setting::Budget,
                " changes nothing, since neither the sites nor the servers have a cost"
            ]);
        }
    }

    /// A cost on servers changes the meaning of the number that `instance` has, which the user may not have in mind.
    #[doc(hidden)]
    pub fn warn_of_ceiling(&self, instance: &Instance, clock: &mut Clock) {
        let exact_servers = instance.servers.filter(|_| instance.server_cost.unwrap_or(0.0) == 0.0);
        if let Some(servers) = exact_servers.filter(|_| self.prices_servers() && self.servers.is_none()) {
            let words = format!("as servers now have a cost, the instance's {servers} is a ceiling; lift it with ");
            clock.warn(message![words, Setting::Servers.with_text("none")]);
        }
    }

    #[doc(hidden)]
    pub fn clock(&self, instance: &Instance) -> Clock {
        let of_periods = match &self.timetable {
            Some(Some(Timetable { periods, cycle, .. })) => {
                Some(OpenTime::of_a_cycle(periods.iter().map(|period| period.length).sum(), *cycle))
            }
            Some(None) => None,
            None => instance.open_time_of_periods(),
        };
        let given = self.open_hours.flatten();
        let stored = self.open_time(instance).map(|stored| stored.completed_by(of_periods.unwrap_or_default()));
        Clock::new(instance, given.or(stored).or(of_periods), given.or(of_periods).is_none())
    }

    /// The open hours that it gives, or else those that `instance` stores, unless it has new periods in their place.
    fn open_time(&self, instance: &Instance) -> Option<OpenTime> {
        let stored = || instance.stored_open_time().filter(|_| !matches!(self.timetable, Some(Some(_))));
        self.open_hours.unwrap_or_else(stored)
    }

    fn change_words(&self, Instance { name, words, .. }: &mut Instance) {
        let changes = [
            (name, &self.title),
            (&mut words.currency, &self.currency),
            (&mut words.site, &self.site_noun),
            (&mut words.server, &self.server_noun),
            (&mut words.customer, &self.customer_noun),
        ];
        for (key, change) in changes {
            change.iter().for_each(|value| key.clone_from(value));
        }
    }

    /// Changes `instance` without checking it.
    #[doc(hidden)]
    pub fn change(&self, instance: &mut Instance, clock: &mut Clock) -> Result<()> {
        if let Some((fewest, most)) = self.facilities().map(RangeInclusive::into_inner) {
            (instance.min_facilities, instance.facilities) = ((fewest < most).then_some(fewest), most);
        }
        self.change_own_costs(instance, clock);
        self.change_words(instance);
        instance.open_hours = self.open_time(instance).map(OpenHours::of);
        if self.max_trip == Some(None) {
            instance.far_cost = None;
        }
        instance.assignment = self.assignment.map_or(instance.assignment, Option::unwrap_or_default);
        instance.minimize = self.minimize.map_or(instance.minimize, Option::unwrap_or_default);
        self.demand_scale.flatten().into_iter().for_each(|factor| instance.scale_demand(factor));
        match &self.timetable {
            Some(Some(timetable)) => timetable.put_on(instance, self.demand_scale.flatten().unwrap_or(1.0), clock)?,
            Some(None) => (instance.periods, instance.cycle) = (Vec::new(), None),
            None => {}
        }
        put(&mut instance.budget, self.budget, |cost| clock.cost(Setting::Budget, cost))?;
        put(&mut instance.servers, self.servers, Ok)?;
        put(&mut instance.site_cost, self.site_cost, |cost| clock.cost(Setting::SiteCost, cost))?;
        put(&mut instance.server_cost, self.server_cost, |cost| clock.cost(Setting::ServerCost, cost))?;
        put(&mut instance.time_cost, self.time_cost, |cost| clock.cost(Setting::TimeCost, cost))?;
        put(&mut instance.max_trip, self.max_trip, |time| clock.time(Setting::MaxTrip, time))?;
        put(&mut instance.far_cost, self.far_cost, Ok)?;
        put(&mut instance.service_cv, self.service_cv, Ok)?;
        put(&mut instance.service_level, self.service_level, |(share, within)| {
            Ok(ServiceLevel::new(share, clock.time(Setting::ServiceLevel, within)?))
        })
    }

    /// A candidate's own cost outranks the site cost, so lifting the one must lift the others.
    fn change_own_costs(&self, instance: &mut Instance, clock: &mut Clock) {
        let candidates = &mut instance.candidates;
        match self.site_cost {
            Some(None) => candidates.iter_mut().for_each(|candidate| candidate.cost = None),
            Some(Some(_)) if candidates.iter().all(|candidate| candidate.cost.is_some()) => {
                clock.warn(message![Setting::SiteCost, " changes nothing, since every candidate has its own cost"]);
            }
            _ => {}
        }
    }

    /// Moves a fault in a key to the setting that gave the key its value: one of its own, or of `others`.
    #[doc(hidden)]
    pub fn blame(&self, error: Error, others: impl IntoIterator<Item = Setting>) -> Error {
        let Error::Input(fault) = &error else { return error };
        let key = fault.place.split('.').next().unwrap_or_default().trim_start_matches("min_");
        match self.given.iter().map(|&(setting, _)| setting).chain(others).find(|setting| setting.name() == key) {
            Some(setting) => error.relocated(|_| setting),
            None if key == "servers" && self.server_cost.is_some() && !self.prices_servers() => Error::typed(
                Setting::ServerCost,
                "servers that cost nothing must have a number",
                message!["give ", Setting::Servers, " too"],
            ),
            None => error,
        }
    }

    #[doc(hidden)]
    pub fn far_cost_alone() -> Error {
        let fault = "it is the cost of a trip that is too long, and there is no longest trip";
        Error::typed(Setting::FarCost, fault, message!["give ", Setting::MaxTrip, " too"])
    }

    /// Whether it gives `setting` a value other than `none`.
    #[doc(hidden)]
    pub fn gives(&self, setting: Setting) -> bool {
        self.given.iter().any(|(given, text)| *given == setting && !is_none(text))
    }

    #[doc(hidden)]
    pub fn lifts(&self, setting: Setting) -> bool {
        self.given.iter().any(|(given, text)| *given == setting && is_none(text))
    }

    /// Whether it lets the plan assign the customers.
    #[doc(hidden)]
    pub fn plans_the_assignment(&self) -> bool {
        self.assignment.flatten() == Some(AssignmentRule::Planned)
    }

    /// Whether it has the number of servers chosen by their cost. A cost that is out of range is refused later.
    #[doc(hidden)]
    pub fn prices_servers(&self) -> bool {
        self.server_cost.flatten().is_some_and(|cost| cost.value != 0.0)
    }

    #[doc(hidden)]
    pub fn has_range(&self) -> bool {
        self.facilities.as_ref().is_some_and(|range| range.start() < range.end())
    }

    /// Its settings, as they were given.
    #[doc(hidden)]
    pub fn mentions(&self) -> impl Iterator<Item = Mention> {
        self.given.iter().map(|(setting, text)| match self.facilities().filter(|_| *setting == Setting::Facilities) {
            Some(range) if !self.has_range() => setting.with_number(range.end()),
            _ => setting.with_text(text.replace(' ', "")),
        })
    }

    fn read(&mut self, setting: Setting, text: &str) -> Result<()> {
        match setting {
            Setting::Facilities => self.facilities = Some(values::sites(text)?),
            Setting::Servers => self.servers = change(text, values::servers)?,
            Setting::SiteCost => self.site_cost = change(text, values::running_cost)?,
            Setting::ServerCost => self.server_cost = change(text, values::running_cost)?,
            Setting::TimeCost => self.time_cost = change(text, values::time_cost)?,
            Setting::MaxTrip => self.max_trip = change(text, values::duration)?,
            Setting::FarCost => self.far_cost = change(text, values::trip_cost)?,
            Setting::ServiceLevel => self.service_level = change(text, values::service_level)?,
            Setting::ServiceCv => self.service_cv = change(text, values::variation)?,
            Setting::OpenHours => self.open_hours = change(text, OpenTime::parse)?,
            Setting::Budget => self.budget = change(text, values::running_cost)?,
            Setting::Assignment => self.assignment = change(text, values::assignment)?,
            Setting::Minimize => self.minimize = change(text, values::goal)?,
            Setting::DemandScale => self.demand_scale = change(text, values::factor)?,
            Setting::Title => self.title = change(text, |title| Ok(title.to_owned()))?,
            Setting::Currency => self.currency = change(text, vocabulary::currency)?,
            Setting::SiteNoun => self.site_noun = change(text, vocabulary::noun)?,
            Setting::ServerNoun => self.server_noun = change(text, vocabulary::noun)?,
            Setting::CustomerNoun => self.customer_noun = change(text, vocabulary::noun)?,
            Setting::KeepOpen => self.what_ifs.open = Some(what_ifs::sites(text, false)?),
            Setting::KeepClosed => self.what_ifs.closed = Some(what_ifs::sites(text, false)?),
            Setting::Staff => self.what_ifs.staffed = Some(what_ifs::sites(text, true)?),
            Setting::AddSites => self.what_ifs.added = AddedSite::parse_all(text)?,
            _ => return Err(Error::input("", "it is no part of a question", "give it with the call's other options")),
        }
        Ok(())
    }
}

fn is_none(text: &str) -> bool {
    text.eq_ignore_ascii_case("none")
}

fn change<T>(text: &str, read: fn(&str) -> Result<T>) -> Result<Change<T>> {
    Ok(Some((!is_none(text)).then(|| read(text)).transpose()?))
}

fn put<T, U>(key: &mut Option<U>, change: Change<T>, convert: impl FnOnce(T) -> Result<U>) -> Result<()> {
    if let Some(value) = change {
        *key = value.map(convert).transpose()?;
    }
    Ok(())
}
