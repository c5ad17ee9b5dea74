//! What an instance asks: its sites, its hours, its rules and its costs.

use std::collections::HashMap;

use crate::interval::Interval;
use crate::travel::{Ticks, Travel};
use crate::written::{self, Written, count_or, invalid, number_or};
use crate::{Error, PROOF_GAP};

/// No instance has more servers than this at a site, or in all.
pub const MOST_SERVERS: u32 = 100_000;

/// An instance, as the checker itself has read it.
pub struct Instance {
    pub(crate) travel: Travel,
    pub(crate) sites: Vec<Site>,
    /// How many of all the sites open, and then how many of each group.
    pub(crate) counts: Vec<Count>,
    pub(crate) shifts: Vec<Shift>,
    pub(crate) queues: Option<Queues>,
    /// What a unit of one customer's time adds to the objective.
    pub(crate) time_cost: Interval,
    /// It is 1 if what the sites and the servers cost is part of the objective, and 0 if only time is minimised.
    pub(crate) money_weight: Interval,
    /// The most that they may cost, with its tolerance. It may be infinite.
    pub(crate) budget: Interval,
    /// The mean of the periods' factors of demand over time, and the highest of them.
    pub(crate) mean_factor: Interval,
    pub(crate) peak_factor: Interval,
    /// The time that a tick takes.
    tick_time: Interval,
    /// A trip of more ticks than this is far, and pays the `far_cost`. That is infinite if such trips are forbidden.
    radius: Interval,
    far_cost: Interval,
    /// Every plan's cost is a multiple of this whole number, if there is one.
    step: Option<u64>,
}

pub(crate) struct Site {
    pub is_required: bool,
    pub cost: Interval,
    /// The highest arrival rate that it may have in any period, with its tolerance.
    pub capacity: Interval,
    pub min_servers: u32,
    pub max_servers: u32,
    pub service_rate: Interval,
}

/// From `min` to `max` of these sites open.
pub(crate) struct Count {
    pub sites: Vec<usize>,
    pub min: usize,
    pub max: usize,
}

/// The periods that have the same servers.
#[derive(Default)]
pub(crate) struct Shift {
    /// Each one's share of all the time, and its factor of demand.
    pub periods: Vec<(Interval, Interval)>,
    /// What a server costs who works this shift, as a mean over all the time.
    pub server_cost: Interval,
}

pub(crate) struct Queues {
    /// The most servers that work in a shift, and whether exactly that many must.
    pub supply: Option<u32>,
    pub is_exact: bool,
    /// A queue is stable if its load is less than this share of its servers.
    pub stable_share: Interval,
    /// `(1 + cv^2) / 2`.
    pub variability: Interval,
    /// The longest mean time at a site, with its tolerance.
    pub max_wait: Interval,
    /// The most customers, as a share with its tolerance, who may queue for longer than a time; and that time.
    pub service_level: Option<(Interval, Interval)>,
}

impl Instance {
    /// Reads the text of an instance file.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let file: Written<'_> = written::parse(text.trim_start_matches('\u{feff}'))?;
        let is_of_time = match (file.minimize.as_deref(), file.assignment.as_deref(), count_or(file.format, 1)?) {
            (goal @ (None | Some("cost" | "time")), None | Some("closest"), 1..=3) => goal == Some("time"),
            (None | Some("cost" | "time"), Some(rule), 1..=3) => {
                return Err(Error::Uncovered(format!("assignment {rule:?}")));
            }
            (Some(goal), _, 1..=3) => return Err(Error::Uncovered(format!("minimize {goal:?}"))),
            (_, _, format) => return Err(Error::Uncovered(format!("format {format}"))),
        };
        let candidates: Vec<_> = file.candidates.iter().map(|site| site.candidate()).collect::<Result<_, _>>()?;
        let ids: Vec<String> = candidates.iter().map(|site| site.node.id()).collect::<Result<_, _>>()?;
        let site = |site: &written::Candidate<'_>| {
            Ok(Site {
                is_required: site.required == Some(true),
                cost: number_or(site.cost.or(file.site_cost), Interval::ZERO)?,
                capacity: number_or(site.capacity, Interval::INFINITY)? * Interval::tolerance(9),
                min_servers: count_or(site.min_servers, 1)?.max(1),
                max_servers: count_or(site.max_servers, u32::MAX)?,
                service_rate: positive(
                    "service_rate",
                    number_or(site.service_rate.or(file.service_rate), Interval::ONE)?,
                )?,
            })
        };
        let (travel, shifts) = (Travel::new(&file, &ids)?, shifts(&file)?);
        let tick_time = travel.tick / positive("speed", number_or(file.speed, Interval::ONE)?)?;
        let periods = || shifts.iter().flat_map(|shift| &shift.periods);
        let mut instance = Self {
            sites: candidates.iter().map(site).collect::<Result<_, _>>()?,
            counts: counts(&file, &ids)?,
            queues: file.service_rate.map(|_| queues(&file)).transpose()?,
            time_cost: number_or(file.time_cost.filter(|_| !is_of_time), Interval::ONE)?,
            money_weight: Interval::whole(!is_of_time),
            budget: number_or(file.budget, Interval::INFINITY)? * Interval::tolerance(9),
            mean_factor: positive("the demand of the periods", periods().map(|&(share, factor)| share * factor).sum())?,
            peak_factor: periods().fold(Interval::ZERO, |peak, period| peak.max(period.1)),
            radius: number_or(file.max_trip, Interval::INFINITY)? * Interval::tolerance(12) / tick_time,
            far_cost: number_or(file.far_cost, Interval::INFINITY)?,
            step: None,
            tick_time,
            travel,
            shifts,
        };
        if is_of_time && file.far_cost.is_some() {
            return invalid("far_cost goes only with minimize \"cost\"");
        }
        instance.step = instance.whole_amounts().and_then(common_divisor);
        Ok(instance)
    }

    /// What the time costs that customers at a `rate` take to travel so many ticks on average.
    pub(crate) fn travelling(&self, rate: Interval, ticks: Interval) -> Interval {
        rate * ticks * self.tick_time * self.time_cost * self.mean_factor
    }

    /// What those customers pay for being far, if their trips are spread evenly from the `shortest` to the `longest`. Its
    /// lower end is infinite if some trips are surely forbidden, and its upper end if some may be.
    pub(crate) fn surcharge(&self, rate: Interval, shortest: Ticks, longest: Ticks) -> Interval {
        if Interval::whole(longest).high <= self.radius.low {
            return Interval::ZERO;
        }
        let far_share =
            ((Interval::whole(longest) - self.radius) / Interval::whole(longest - shortest)).min(Interval::ONE);
        rate * far_share * self.mean_factor * self.far_cost
    }

    /// Amounts such that every plan's cost is a sum of whole multiples of them. There are none where a queue's time counts, or a
    /// street can be divided anywhere.
    fn whole_amounts(&self) -> Option<Vec<Interval>> {
        let far_cost = if self.far_cost.low.is_finite() { self.far_cost } else { Interval::ZERO };
        let has_streets = self.travel.streets.iter().any(|street| street.rate.high > 0.0);
        if has_streets && (self.time_cost + far_cost).high > 0.0 || self.queues.is_some() && self.time_cost.high > 0.0 {
            return None;
        }
        let of_servers = self.shifts.iter().map(|shift| shift.server_cost);
        let of_money = self.sites.iter().map(|site| site.cost).chain(of_servers).map(|cost| cost * self.money_weight);
        // Every distance between two nodes is an even number of ticks.
        let of_point = |&(_, rate): &(usize, Interval)| {
            [self.travelling(rate, Interval::whole(2)), rate * self.mean_factor * far_cost]
        };
        Some(self.travel.points.iter().flat_map(of_point).chain(of_money).collect())
    }

    /// A lower bound on the cost of some plans, raised to the next cost that a plan can have.
    pub(crate) fn rounded_up(&self, bound: f64) -> f64 {
        let raised = |step: u64| (bound.ceil() as u64).next_multiple_of(step) as f64;
        self.step.filter(|_| bound < 2f64.powi(52)).map_or(bound, raised)
    }

    /// The least bound that proves a plan with this `objective` optimal. Where costs are whole numbers, no plan may be even one
    /// step better.
    pub fn proving_bound(&self, objective: f64) -> f64 {
        let by_gap = (Interval::exactly(objective) * (Interval::ONE - Interval::exactly(PROOF_GAP))).high;
        self.step
            .filter(|&step| objective < 1e10 * step as f64)
            .map_or(by_gap, |step| objective - 0.99 * step as f64)
            .max(0.0)
    }
}

fn positive(name: &str, number: Interval) -> Result<Interval, Error> {
    if number.low > 0.0 { Ok(number) } else { invalid(format!("{name} must be above 0")) }
}

fn common_divisor(amounts: Vec<Interval>) -> Option<u64> {
    fn euclid(one: u64, other: u64) -> u64 {
        if other == 0 { one } else { euclid(other, one % other) }
    }
    amounts
        .iter()
        .try_fold(0, |divisor, amount| Some(euclid(divisor, amount.as_whole()?)))
        .filter(|&step| step > 0 && step < 1 << 50)
}

fn counts(file: &Written<'_>, ids: &[String]) -> Result<Vec<Count>, Error> {
    let numbers: HashMap<&String, usize> = ids.iter().zip(0..).collect();
    let max = count_or(Some(file.facilities), 0)?;
    let min = count_or(file.min_facilities, max)?.max(1);
    let mut counts = vec![Count { sites: (0..ids.len()).collect(), min: min as usize, max: max as usize }];
    for group in file.groups.iter().flatten() {
        let number =
            |id: String| numbers.get(&id).copied().map_or_else(|| invalid(format!("{id:?} is not a candidate")), Ok);
        let mut sites: Vec<usize> = group.sites.iter().map(|site| number(site.id()?)).collect::<Result<_, _>>()?;
        sites.sort_unstable();
        sites.dedup();
        let [min, max] = [count_or(group.min, 0)?, count_or(group.max, u32::MAX)?].map(|count| count as usize);
        counts.push(Count { max: max.min(sites.len()), min, sites });
    }
    if numbers.len() < ids.len() { invalid("a candidate is listed twice") } else { Ok(counts) }
}

/// The shifts, in the order in which they begin. An instance without periods has one, of factor 1.
fn shifts(file: &Written<'_>) -> Result<Vec<Shift>, Error> {
    let mut periods = Vec::new();
    for period in file.periods.iter().flatten() {
        periods.push((
            positive("a period's length", period.length.number()?)?,
            period.demand.number()?,
            period.shift.as_ref(),
        ));
    }
    periods.extend(periods.is_empty().then_some((Interval::ONE, Interval::ONE, None)));
    let cycle: Interval = periods.iter().map(|period| period.0).sum();
    let server_cost = number_or(file.server_cost.filter(|_| file.service_rate.is_some()), Interval::ZERO)?;
    let (mut shifts, mut numbers) = (Vec::new(), HashMap::new());
    for (at, (length, factor, name)) in periods.into_iter().enumerate() {
        let number = *numbers.entry(name.ok_or(at)).or_insert(shifts.len());
        shifts.resize_with(numbers.len(), Shift::default);
        shifts[number].periods.push((length / cycle, factor));
        shifts[number].server_cost = shifts[number].server_cost + server_cost * length / cycle;
    }
    Ok(shifts)
}

fn queues(file: &Written<'_>) -> Result<Queues, Error> {
    let (cv, is_free) =
        (number_or(file.service_cv, Interval::ONE)?, number_or(file.server_cost, Interval::ZERO)?.high == 0.0);
    let supply = file.servers.map(|_| count_or(file.servers, 0)).transpose()?;
    if supply.map_or(is_free, |servers| servers > MOST_SERVERS) {
        return invalid(format!("there must be up to {MOST_SERVERS} servers, or a server_cost"));
    }
    let level = |level: &written::ServiceLevel<'_>| {
        let served = level.share.number()? * (Interval::whole(2) - Interval::tolerance(12));
        Ok((Interval::ONE - served, level.within.number()?))
    };
    Ok(Queues {
        supply,
        is_exact: is_free,
        stable_share: Interval::whole(2) - Interval::tolerance(9),
        variability: (Interval::ONE + cv * cv) / Interval::whole(2),
        max_wait: number_or(file.max_wait, Interval::INFINITY)? * Interval::tolerance(12),
        service_level: file.service_level.as_ref().map(level).transpose()?,
    })
}
