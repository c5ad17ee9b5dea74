//! The tables of who wins and loses: a row for each zone, and a row for each group.

use std::collections::HashSet;

use queueloc_core::error::Result;
use queueloc_core::plan::{Experience, Grouping, Tallies, Zoning};
use queueloc_core::problem::ZoneValue;
use serde_json::{Value, json};

use super::dataset::{Column, Content, Dataset, Row, Shape};
use crate::report::figures::Served;
use crate::report::scenarios::{Scenario, column_of, scenarios};
use crate::report::wording::Wording;

/// The columns that each plan has in both tables, and those that it has only for a zone.
const EXPERIENCE: [&str; 5] = ["trip", "longest_trip", "within_max_trip", "queue_wait", "service_level"];
const FACILITY: [&str; 3] = ["facility", "facility_name", "facility_share"];

/// The plans whose figures stand side by side, each with what ends the names of its columns: the result's own plan, then
/// today's, and then the alternatives.
fn plans<'a>(wording: &Wording<'_>, served: &Served<'a>) -> Vec<(String, Scenario<'a>)> {
    let mut all = scenarios(wording, served.outcome);
    let today = served.today.as_ref().map(|_| ("_before".to_owned(), all.remove(0)));
    let mut options = all
        .into_iter()
        .zip(1..)
        .map(|(plan, number)| (if number == 1 { String::new() } else { format!("_option_{number}") }, plan));
    options.next().into_iter().chain(today).chain(options).collect()
}

/// Some of our columns for each plan. Those that the problem cannot fill are left out.
fn columns_of(served: &Served<'_>, plans: &[(String, Scenario<'_>)], names: &[&str]) -> Vec<Column> {
    let instance = served.problem.instance();
    let is_filled = |name: &&&str| match **name {
        "within_max_trip" => instance.max_trip.is_some(),
        "queue_wait" => instance.service_rate.is_some(),
        "service_level" => instance.service_level.is_some(),
        _ => true,
    };
    let of_plan = |(ending, _): &(String, _)| {
        names
            .iter()
            .filter(is_filled)
            .map(|name| Column { name: format!("{name}{ending}"), content: Content::of(name) })
            .collect::<Vec<_>>()
    };
    plans.iter().flat_map(of_plan).collect()
}

fn fill(cells: &mut Value, ending: &str, experience: Experience) {
    let figures = json!(experience);
    EXPERIENCE.iter().for_each(|name| cells[format!("{name}{ending}")] = figures[name].clone());
}

/// A row for each group of each breakdown, if the result has any.
pub(super) fn groups<'a>(wording: &Wording<'_>, served: &Served<'a>) -> Option<Dataset<'a>> {
    let (plans, mut rows) = (plans(wording, served), Vec::new());
    for (by, breakdown) in served.outcome.by.iter().enumerate() {
        let experiences: Vec<_> = plans.iter().map(|(_, plan)| plan.experiences(by, breakdown)).collect();
        for (at, group) in breakdown.groups.iter().enumerate() {
            let mut cells = json!({"column": column_of(breakdown), "group": group.name, "demand": group.demand});
            plans.iter().zip(&experiences).for_each(|((ending, _), all)| fill(&mut cells, ending, all[at]));
            rows.push(Row { cells, points: &[] });
        }
    }
    let columns =
        ["column", "group", "demand"].map(Column::from).into_iter().chain(columns_of(served, &plans, &EXPERIENCE));
    (!rows.is_empty()).then(|| Dataset::new("groups", "group", Shape::None, columns, rows.into_iter()))
}

/// A row for each zone, with the user's own columns first. If some customers are in no zone, a last row without an id has them.
pub(super) fn zones<'a>(wording: &'a Wording<'_>, served: &Served<'a>, zoning: Zoning<'a>) -> Result<Dataset<'a>> {
    let (problem, plans) = (served.problem, plans(wording, served));
    let tallies: Vec<Tallies> = plans.iter().map(|(_, plan)| zoning.tallies(plan.facilities)).collect::<Result<_>>()?;
    let demands: Vec<f64> = zoning.tallies(&[])?.of_zones.iter().map(|tally| tally.demand).collect();
    let groupings: Vec<Grouping<'_>> =
        served.outcome.by.iter().map(|by| Grouping::new(problem, &by.column)).collect::<Result<_>>()?;

    let figures: Vec<Column> = [Column::from("demand")]
        .into_iter()
        .chain(columns_of(served, &plans, &[&FACILITY[..], &EXPERIENCE].concat()))
        .collect();
    // A GeoPackage has the column "fid", and does not tell names apart by their case.
    let mut taken: HashSet<String> = figures.iter().map(|column| column.name.clone()).chain(["fid".into()]).collect();
    let mut free = |mut name: String, content| {
        while !taken.insert(name.to_lowercase()) {
            name.insert_str(0, "own_");
        }
        Column { name, content }
    };
    let has_text = |at: usize| at == 0 || zoning.rows.iter().any(|row| matches!(row[at], ZoneValue::Text(_)));
    let own: Vec<Column> = zoning
        .columns
        .iter()
        .enumerate()
        .map(|(at, name)| free(name.clone(), if has_text(at) { Content::Text } else { Content::Number }))
        .collect();
    let by: Vec<Column> =
        served.outcome.by.iter().map(|by| free(format!("by_{}", column_of(by)), Content::Text)).collect();
    let columns = [&own[..], &by, &figures].concat();

    let rows = zoning.rows.len() + usize::from(demands[zoning.rows.len()] > 0.0);
    let row = move |zone: usize| {
        let mut cells = json!({"demand": demands[zone]});
        for (column, value) in own.iter().zip(zoning.rows.get(zone).into_iter().flatten()) {
            cells[&column.name] = if column.content == Content::Text && *value != ZoneValue::Empty {
                json!(value.to_string())
            } else {
                json!(value)
            };
        }
        by.iter().zip(&groupings).for_each(|(column, grouping)| cells[&column.name] = json!(grouping.group_of(zone)));
        for ((ending, plan), tallies) in plans.iter().zip(&tallies) {
            fill(&mut cells, ending, tallies.experience(&tallies.of_zones[zone], plan.is_staffed()));
            let Some((at, share)) = tallies.of_zones[zone].main_facility() else { continue };
            let node = &plan.facilities[at].node;
            let values = [json!(node), json!(wording.site_at(node).map(|site| wording.name_of(site))), json!(share)];
            FACILITY.iter().zip(values).for_each(|(name, value)| cells[format!("{name}{ending}")] = value);
        }
        Row { cells, points: &[] }
    };
    Ok(Dataset::new("zones", "zone", Shape::None, columns, (0..rows).map(row)))
}
