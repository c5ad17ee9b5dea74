//! Rules as people say them, from the columns of a file of sites: how many of today's sites may close, how many open
//! in each district, and how much each site can take.

use std::collections::{HashMap, HashSet};

use queueloc_core::error::{Error, Result};
use queueloc_core::files::sheet::Sheet;
use queueloc_core::message::{Setting, message};
use queueloc_core::problem::{Candidate, Group};
use queueloc_core::updated;
use queueloc_core::words::{count, quoted};

use super::checks::figures::{self, Figures};
use super::draft::{Limit, Notes, Rule};
use super::units::time_unit_in;
use super::{Hours, ImportOptions, OpenPer, columns};

/// The rules that the options ask for, on a file of sites whose rows have these `ids`.
pub(super) fn read(sheet: &Sheet, ids: &[String], options: &ImportOptions, notes: &mut Notes) -> Result<Vec<Rule>> {
    let mut rules = Vec::new();
    if options.limits_changes() {
        let column = match &options.columns.existing {
            Some(name) => columns::chosen(sheet, name, Setting::ExistingColumn)?,
            None => sheet.column(&["existing"])?,
        };
        let column = column.ok_or_else(|| {
            let mend = message!["add a column \"existing\" of yes and no, or name it with ", Setting::ExistingColumn];
            Error::typed("", "no column says which sites are open today", mend).in_file(sheet.path())
        })?;
        notes.account.used(sheet, column, "today's sites");
        let flags = (0..sheet.len()).map(|row| columns::flag(sheet, row, column)).collect::<Result<Vec<_>>>()?;
        let rule = |name: &str, is_existing: bool, limit| {
            let rows = ids.iter().zip(&flags).filter(|(_, flag)| flag.unwrap_or(false) == is_existing);
            Rule { name: name.into(), ids: rows.map(|(id, _)| id.clone()).collect(), limit }
        };
        rules.extend(options.max_closures.map(|most| rule("today's sites", true, Limit::MostClosed(most))));
        rules.extend(options.max_openings.map(|most| rule("new sites", false, Limit::Open(None, Some(most)))));
    }
    for per in &options.open_per {
        if let Some(column) = columns::chosen(sheet, &per.column, Setting::OpenPer)? {
            rules.extend(by_value(sheet, column, ids, per, notes));
        }
    }
    Ok(rules)
}

/// A rule for each value of a column. Values that differ only in letter case are one, and an empty cell is in none.
fn by_value(sheet: &Sheet, column: usize, ids: &[String], per: &OpenPer, notes: &mut Notes) -> Vec<Rule> {
    notes.account.used(sheet, column, "groups");
    let (mut rules, mut places) = (Vec::new(), HashMap::new());
    for (row, id) in ids.iter().enumerate().filter(|&(row, _)| !sheet.cell(row, column).is_empty()) {
        let name = sheet.cell(row, column);
        let at = *places.entry(name.to_lowercase()).or_insert_with(|| {
            rules.push(Rule { name: name.to_owned(), ids: Vec::new(), limit: Limit::Open(per.min, per.max) });
            rules.len() - 1
        });
        rules[at].ids.push(id.clone());
    }
    let left = ids.len() - rules.iter().map(|rule| rule.ids.len()).sum::<usize>();
    if left > 0 && (per.min.is_some() || rules.is_empty()) {
        let (file, column) = (sheet.path().display(), quoted(&sheet.header[column]));
        notes.warn(format!("{file}: {column} is empty for {}, which count towards no group", count(left, "site")));
    }
    rules
}

/// The rules as groups of `candidates`. A rule that limits nothing is left out.
pub(super) fn groups(rules: Vec<Rule>, candidates: &[Candidate]) -> Vec<Group> {
    let kept: HashSet<&str> = candidates.iter().map(|candidate| candidate.node.as_str()).collect();
    let group = |rule: Rule| {
        let mut seen = HashSet::new();
        let group = Group::new(rule.ids.iter().map(String::as_str).filter(|id| kept.contains(id) && seen.insert(*id)));
        let size = group.sites.len() as u32;
        let (min, max) = match rule.limit {
            Limit::Open(min, max) => (min, max),
            Limit::MostClosed(most) => (Some(size.saturating_sub(most)), None),
        };
        let (min, max) = (min.filter(|&min| min > 0), max.filter(|&max| max < size));
        min.or(max).map(|_| updated!(Group { name: Some(rule.name), min, max, ..group }))
    };
    rules.into_iter().filter_map(group).collect()
}

/// The most customers in an hour that each site can take. An empty cell is no limit.
pub(super) fn capacities(sheet: &Sheet, options: &ImportOptions, notes: &mut Notes) -> Result<Vec<Option<f64>>> {
    let named = options.columns.capacity.as_ref().map(|name| columns::chosen(sheet, name, Setting::CapacityColumn));
    let Some(column) = named.transpose()?.flatten() else { return Ok(vec![None; sheet.len()]) };
    notes.account.used(sheet, column, "capacities, in customers per hour");
    let capacities = above_zero(sheet, column, sheet.numbers(column, |_| false)?)?;
    figures::check(sheet, column, capacities.iter().map(|most| most.unwrap_or(0.0)), Figures::Counts, notes);
    Ok(capacities)
}

/// Each site's own rate of service per hour, from times such as `20min`, or from numbers under a name such as
/// `service_min`. An empty cell leaves the common rate.
pub(super) fn service_rates(sheet: &Sheet, options: &ImportOptions, notes: &mut Notes) -> Result<Vec<Option<f64>>> {
    let named =
        options.columns.service_time.as_ref().map(|name| columns::chosen(sheet, name, Setting::ServiceTimeColumn));
    let Some(column) = named.transpose()?.flatten() else { return Ok(vec![None; sheet.len()]) };
    notes.account.used(sheet, column, "service times");
    let has_unit = |cell: &str| cell.ends_with(char::is_alphabetic);
    let (numbers, unit) = (sheet.numbers(column, has_unit)?, time_unit_in(&sheet.header[column]));
    let hours = |(row, number): (usize, Option<f64>)| {
        let cell = sheet.cell(row, column);
        let fault =
            |fault: &str| sheet.fault(row, Some(column), format!("{} {fault}", quoted(cell)), "write it as 20min");
        match number {
            Some(number) => Ok(Some(number * unit.ok_or_else(|| fault("has no unit"))?.seconds() / 3600.0)),
            None if cell.is_empty() => Ok(None),
            None => cell.parse().map(|Hours(hours)| Some(hours)).map_err(|_| fault("is not a length of time")),
        }
    };
    let hours = above_zero(sheet, column, numbers.into_iter().enumerate().map(hours).collect::<Result<_>>()?)?;
    Ok(hours.into_iter().map(|hours| hours.map(f64::recip)).collect())
}

fn above_zero(sheet: &Sheet, column: usize, numbers: Vec<Option<f64>>) -> Result<Vec<Option<f64>>> {
    match numbers.iter().position(|number| number.is_some_and(|number| !(1e-30..=1e30).contains(&number))) {
        Some(row) => Err(sheet.fault(row, Some(column), "it must be above 0", "correct it, or leave the cell empty")),
        None => Ok(numbers),
    }
}
