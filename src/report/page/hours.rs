//! The rota as a grid for each site: a row for each day, a column for each hour, and under them the load and the service level.

use std::collections::HashMap;

use queueloc_core::problem::Problem;
use queueloc_core::words::{count, printable, significant};
use serde::Serialize;

use crate::report::figures::{Figures, Served};
use crate::report::roster::{Entry, Roster};
use crate::report::wording::Wording;

/// A wider grid continues in further tables.
const MOST_COLUMNS: usize = 24;
/// The sites beyond so many periods in all have no grid, which keeps the page quick.
const MOST_CELLS: usize = 15_000;

#[derive(Serialize)]
pub(super) struct Rotas {
    sites: Vec<SiteRota>,
    /// Whether a grid needs the whole width of the page.
    is_wide: bool,
    /// How to read the grids.
    aside: String,
}

#[derive(Serialize)]
struct SiteRota {
    number: usize,
    name: String,
    grids: Vec<Grid>,
}

#[derive(Serialize)]
struct Grid {
    hours: Vec<String>,
    /// Each day, with a cell for each hour in which it is open.
    days: Vec<(String, Vec<Option<Cell>>)>,
    /// Figures for each hour. With several days, each is that of the worst.
    through_the_day: Vec<(&'static str, Vec<String>)>,
}

#[derive(Clone, Copy, Serialize)]
struct Cell {
    servers: u32,
    /// From 0 to 4, by how busy its servers are.
    shade: u8,
    /// Whether it falls short of the service level.
    misses: bool,
    #[serde(skip)]
    busy: f64,
    #[serde(skip)]
    level: Option<f64>,
}

/// Where the periods go in a grid.
struct Layout {
    days: Vec<String>,
    hours: Vec<String>,
    /// The period in each row and column that has one.
    periods: HashMap<[usize; 2], usize>,
}

impl Layout {
    /// Periods with names such as "Mon 08:00" form rows and columns. Any others stand in one row, in their order.
    fn of(problem: &Problem) -> Self {
        let names: Vec<String> =
            (0..problem.instance().periods.len()).map(|at| printable(&problem.period_name(at))).collect();
        let in_a_row = || Self {
            days: vec![String::new()],
            hours: names.clone(),
            periods: (0..names.len()).map(|at| ([0, at], at)).collect(),
        };
        let Some(parts) = names
            .iter()
            .map(|name| name.rsplit_once(' ').filter(|parts| parts.1.contains(':')))
            .collect::<Option<Vec<_>>>()
        else {
            return in_a_row();
        };
        let (mut days, mut hours): (Vec<&str>, Vec<&str>) = parts.iter().copied().unzip();
        days.dedup();
        hours.sort_unstable_by_key(|hour| (hour.len(), *hour));
        hours.dedup();
        let place = |&(day, hour): &(&str, &str)| {
            Some([days.iter().position(|&it| it == day)?, hours.iter().position(|&it| it == hour)?])
        };
        let periods: HashMap<[usize; 2], usize> = parts.iter().filter_map(place).zip(0..).collect();
        if periods.len() < names.len() || days.len() * hours.len() > 4 * names.len() {
            return in_a_row();
        }
        Self {
            days: days.into_iter().map(Into::into).collect(),
            hours: hours.into_iter().map(Into::into).collect(),
            periods,
        }
    }

    fn grid(&self, columns: &[usize], cells: &[Cell]) -> Grid {
        let cell = |day: usize, hour: usize| cells.get(*self.periods.get(&[day, hour])?).copied();
        let worst = |figure: fn(Cell) -> Option<f64>, pick: fn(f64, f64) -> f64, round: fn(f64) -> f64| {
            let of_hour = |&hour: &usize| (0..self.days.len()).filter_map(|day| figure(cell(day, hour)?)).reduce(pick);
            columns
                .iter()
                .map(of_hour)
                .map(|share| share.map(|share| format!("{}", round(100.0 * share))).unwrap_or_default())
                .collect::<Vec<_>>()
        };
        // A level is rounded down, so that one just short of the standard does not look as if it met it.
        let figures = [
            ("Busy, %", worst(|it| Some(it.busy), f64::max, f64::round)),
            ("In time, %", worst(|it| it.level, f64::min, f64::floor)),
        ];
        Grid {
            hours: columns
                .iter()
                .map(|&hour| self.hours[hour].strip_suffix(":00").unwrap_or(&self.hours[hour]).to_owned())
                .collect(),
            days: self
                .days
                .iter()
                .zip(0..)
                .map(|(name, day)| (name.clone(), columns.iter().map(|&hour| cell(day, hour)).collect()))
                .collect(),
            through_the_day: figures.into_iter().filter(|row| row.1.iter().any(|cell| !cell.is_empty())).collect(),
        }
    }
}

impl Rotas {
    /// It is none without a rota.
    pub fn new(wording: &Wording<'_>, served: &Served<'_>, roster: &Roster) -> Option<Self> {
        let (problem, first) = (served.problem, served.figures.first()?.facility);
        let room = (MOST_CELLS / first.rota.as_ref()?.len().max(1)).max(1);
        let layout = Layout::of(problem);
        let columns: Vec<usize> = (0..layout.hours.len()).collect();
        let rota = |(figures, entry): (&Figures<'_>, &Entry)| {
            let cells = cells(problem, figures);
            let grids = columns.chunks(MOST_COLUMNS).map(|columns| layout.grid(columns, &cells));
            SiteRota { number: entry.number, name: entry.name.clone(), grids: grids.collect() }
        };
        let level = problem.instance().service_level.map(|level| {
            let how = if first.carried_over.is_some() { "with queues carried over from one period to the next" } else { "with each period taken as steady" };
            let [within, share] = [problem.time_in_words(level.within), significant(100.0 * level.share, 4)];
            format!("In time is the share of customers who queue for {within} or less, {how}. An outline marks a period below {share}%.")
        });
        let sentences = [
            Some("Each cell has the servers on duty, and is darker the busier they are.".to_owned()),
            level,
            (layout.days.len() > 1)
                .then(|| "The figures under a grid are those of the worst day at each hour.".to_owned()),
            (served.figures.len() > room)
                .then(|| format!("The workbook has the other {}.", count(served.figures.len() - room, "site"))),
        ];
        Some(Self {
            sites: served.figures.iter().zip(&roster.entries).take(room).map(rota).collect(),
            is_wide: columns
                .iter()
                .take(MOST_COLUMNS)
                .map(|&hour| layout.hours[hour].trim_end_matches(":00").len().max(3))
                .sum::<usize>()
                > 48,
            aside: wording.say(&sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")),
        })
    }
}

/// A site's figures in each period.
fn cells(problem: &Problem, &Figures { site, facility, .. }: &Figures<'_>) -> Vec<Cell> {
    let Some(queues) = problem.model.queues.as_ref().map(|queues| problem.model.queues_at(queues, site)) else {
        return Vec::new();
    };
    let periods = problem.model.calendar.periods.iter().zip(facility.rota.iter().flatten()).enumerate();
    let cells = periods.map(|(at, (period, &servers))| {
        let rate = facility.arrival_rate * period.demand;
        let busy = if rate > 0.0 { rate / (f64::from(servers) * queues.service_rate) } else { 0.0 };
        let level = queues.service_level.filter(|_| rate > 0.0).map(|(_, within)| {
            let carried = facility.carried_over.as_ref().and_then(|carried| carried.periods.get(at)?.service_level);
            carried.unwrap_or_else(|| {
                queues.stable(rate, servers).map_or(0.0, |queue| queues.share_within(&queue, within))
            })
        });
        let misses = level.zip(queues.service_level).is_some_and(|(level, (share, _))| level < share - 1e-9);
        Cell { servers, shade: (5.0 * busy).min(4.0) as u8, misses, busy, level }
    });
    cells.collect()
}
