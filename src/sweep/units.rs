//! Times, costs and standards in words.

use queueloc_core::problem::{Instance, Minimize, Money, ServiceLevel};
use queueloc_core::words::{number, significant};

use super::choices::{Costing, Standard};

/// An instance in hours has its times shown in minutes, and one with open hours has its costs shown for a year or a day.
#[derive(Clone, Debug)]
pub(super) struct Units {
    pub is_in_hours: bool,
    pub money: Money,
    /// The unit that times are shown in, after a space.
    time_unit: String,
    /// What the objective is: a cost, the longest trip or the customers' time.
    goal: Minimize,
    /// The largest cost of any cell, per unit of time, which decides the decimals of all.
    size: f64,
}

impl Units {
    pub fn of(instance: &Instance, costing: Costing, size: f64) -> Self {
        let is_a_time = instance.minimize == Minimize::Cost && costing != Costing::Solved;
        let goal = if is_a_time { Minimize::Time } else { instance.minimize };
        Self {
            is_in_hours: instance.is_in_hours(),
            money: Money::of(instance),
            time_unit: instance.time_unit(),
            goal,
            size,
        }
    }

    pub fn shown(&self, time: f64) -> f64 {
        if self.is_in_hours { 60.0 * time } else { time }
    }

    pub fn time(&self, time: f64) -> String {
        significant(self.shown(time), 4) + &self.time_unit
    }

    /// A cost per unit of time, for the period of the money.
    pub fn cost(&self, cost: f64) -> String {
        match self.money.factor {
            1.0 => format!("{}{}{}", if cost < 0.0 { "-" } else { "" }, self.money.currency, number(cost.abs())),
            _ => self.money.in_the_period(cost, self.size.max(cost.abs())),
        }
    }

    /// A value of the objective or a change in it, to so many `digits` if it is the customers' time.
    pub fn objective(&self, value: f64, digits: usize) -> String {
        match self.goal {
            Minimize::Cost => self.cost(value),
            Minimize::LongestTrip => self.time(value),
            _ => significant(value, digits),
        }
    }

    /// What the objective counts, for an axis, with what its values are multiplied by there.
    pub fn objective_in_words(&self) -> (String, f64) {
        match self.goal {
            Minimize::Cost => (self.cost_in_words("cost"), self.money.factor),
            Minimize::LongestTrip => {
                (format!("longest trip{}", if self.is_in_hours { ", in minutes" } else { "" }), self.shown(1.0))
            }
            _ => (if self.is_in_hours { "customer-hours per hour" } else { "customers' time" }.into(), 1.0),
        }
    }

    /// Such as "budget per year (£)", for an axis.
    pub fn cost_in_words(&self, what: &str) -> String {
        let currency =
            Some(self.money.currency.trim()).filter(|sign| !sign.is_empty()).map(|sign| format!(" ({sign})"));
        format!("{what} {}{}", self.money.period, currency.unwrap_or_default())
    }

    pub fn max_trip(&self, max_trip: Option<f64>) -> String {
        max_trip.map_or("none".into(), |time| self.time(time))
    }

    pub fn service_level(&self, level: Option<ServiceLevel>) -> String {
        level.map_or("none".into(), |level| format!("{}% in {}", number(100.0 * level.share), self.time(level.within)))
    }

    pub fn budget(&self, budget: Option<f64>) -> String {
        let period = self.money.period.strip_prefix("per ").filter(|&period| period != "unit of time");
        let period = period.map(|period| format!("/{}", if period == "hour" { "h" } else { period }));
        budget.map_or("none".into(), |cost| self.cost(cost) + &period.unwrap_or_default())
    }

    pub fn standard(&self, Standard { demand_scale, budget, max_trip, service_level }: Standard) -> String {
        let parts = [
            demand_scale.map(|factor| format!("demand x {}", number(factor))),
            budget.map(|_| format!("budget {}", self.budget(budget))),
            max_trip.map(|time| format!("trips {}", self.time(time))),
            service_level.map(|_| self.service_level(service_level)),
        ];
        let parts: Vec<String> = parts.into_iter().flatten().collect();
        if parts.is_empty() { "no standard".into() } else { parts.join(", ") }
    }
}
