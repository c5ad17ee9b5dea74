//! Who wins and who loses: the customers in groups, by a column of their zones.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use super::zoning::{Tallies, Tally, Zoning};
use super::{Breakdown, CustomerGroup, Experience, Facility, Outcome};
use crate::error::{Error, Result};
use crate::files::sheet::simplified;
use crate::message::{Setting, message};
use crate::problem::{Problem, ZoneValue};
use crate::words::{number, quoted, some_of, suggestion};

/// A column with no more different whole numbers than this, such as deciles, has a group for each.
const MOST_CODES: usize = 12;
const FIFTHS: [&str; 5] = ["Lowest fifth", "Second fifth", "Middle fifth", "Fourth fifth", "Highest fifth"];
/// The group of the customers whose zone has nothing in the column, or who are in no zone.
const UNKNOWN: &str = "Not given";

/// The customers of a problem in groups, by one column of its zones.
///
/// ```
/// # use queueloc_core::{Error, plan::{Grouping, Plan, evaluate}, problem::{Instance, Problem}};
/// let problem = Problem::new(Instance::from_json(
///     r#"{"facilities": 1, "candidates": ["a"], "zone_columns": ["id", "side"], "zones": [["p", "near"], ["q", "far"]],
///         "edges": [{"from": "a", "to": "b", "length": 2, "demand": 1, "zones": "p"},
///                   {"from": "b", "to": "c", "length": 2, "demand": 1, "zones": "q"}]}"#,
/// )?)?;
/// let mut outcome = evaluate(&problem, &Plan::open(["a"]))?;
/// Grouping::new(&problem, "side")?.add_to(&mut outcome)?;
/// let far = &outcome.by[0].groups[0];
/// assert_eq!((far.name.as_str(), far.after.trip), ("far", Some(3.0)));
/// # Ok::<(), Error>(())
/// ```
pub struct Grouping<'a> {
    zoning: Zoning<'a>,
    /// The column's name, with the way to cut it if that was given.
    column: String,
    /// The name of each group. The last is for the customers who are in no other.
    names: Vec<String>,
    /// The group of each zone.
    of_zones: Vec<usize>,
}

impl<'a> Grouping<'a> {
    /// Groups by a `column` of the instance's zones. A column of text, or of at most 12 different whole numbers, has a group for
    /// each value. Other numbers are cut into fifths of the customers. To choose, write `ward:each` or `score:fifths`.
    pub fn new(problem: &'a Problem, column: &str) -> Result<Self> {
        let zoning = Zoning::required(problem, Setting::By)?;
        let is_a_column = zoning.columns.iter().any(|name| name == column);
        let (name, cut) = match column.rsplit_once(':') {
            Some((name, cut @ ("each" | "fifths"))) if !is_a_column => (name, Some(cut)),
            _ => (column, None),
        };
        let at = position_of(name, &zoning.columns)?;
        let values: Vec<&ZoneValue> = zoning.rows.iter().map(|row| &row[at]).collect();
        let mut numbers: Vec<f64> = values.iter().filter_map(|value| as_number(value)).collect();
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        let text = values.iter().find(|value| matches!(value, ZoneValue::Text(text) if !text.is_empty()));
        let are_codes = numbers.len() <= MOST_CODES && numbers.iter().all(|number| number.fract() == 0.0);
        let (mut names, of_zones) = match (cut, text) {
            (Some("fifths"), Some(text)) => {
                let fault =
                    format!("{} cannot be cut into fifths, since it holds {}", quoted(name), quoted(&text.to_string()));
                return Err(Error::typed(
                    Setting::By,
                    fault,
                    "leave out \":fifths\", or keep only numbers in that column",
                ));
            }
            (Some("fifths"), None) => by_fifths(&values, &numbers, &zoning.tallies(&[])?),
            (None, None) if !are_codes => by_fifths(&values, &numbers, &zoning.tallies(&[])?),
            _ => by_value(&values),
        };
        let of_zones = of_zones.into_iter().chain([None]).map(|group| group.unwrap_or(names.len())).collect();
        names.push(UNKNOWN.into());
        let column = zoning.columns[at].clone() + &cut.map(|cut| format!(":{cut}")).unwrap_or_default();
        Ok(Self { column, zoning, names, of_zones })
    }

    /// Adds a [`Breakdown`] to `outcome`, which must be of the same problem, and to each of its alternatives. Today's figures are
    /// those of its `baseline`, so that must be set first.
    pub fn add_to(&self, outcome: &mut Outcome) -> Result<()> {
        let today = outcome.baseline.as_ref().map(|today| self.experiences(&today.facilities, true)).transpose()?;
        let breakdown = |plan: &Outcome| -> Result<Breakdown> {
            let groups = self.names.iter().zip(self.experiences(&plan.facilities, plan.is_staffed())?).enumerate();
            let group = |(at, (name, (demand, after))): (usize, (&String, (f64, Experience)))| CustomerGroup {
                name: name.clone(),
                demand,
                before: today.as_ref().map(|today| today[at].1),
                after,
            };
            Ok(Breakdown {
                column: self.column.clone(),
                groups: groups.map(group).filter(|group| group.demand > 0.0).collect(),
            })
        };
        outcome.by.push(breakdown(outcome)?);
        outcome.alternatives.iter_mut().try_for_each(|plan| breakdown(plan).map(|breakdown| plan.by.push(breakdown)))
    }

    /// The name of the group that the zone at this position is in.
    #[doc(hidden)]
    pub fn group_of(&self, zone: usize) -> &str {
        &self.names[self.of_zones[zone]]
    }

    /// The demand of each group, and what it has under a plan.
    fn experiences(&self, facilities: &[Facility], is_staffed: bool) -> Result<Vec<(f64, Experience)>> {
        let (tallies, mut sums) = (self.zoning.tallies(facilities)?, vec![Tally::default(); self.names.len()]);
        tallies.of_zones.iter().zip(&self.of_zones).for_each(|(tally, &group)| sums[group].include(tally));
        Ok(sums.iter().map(|sum| (sum.demand, tallies.experience(sum, is_staffed))).collect())
    }
}

impl<'a> Zoning<'a> {
    /// The zones that `setting` needs, or an error that says how to get them.
    pub fn required(problem: &'a Problem, setting: Setting) -> Result<Self> {
        let mend =
            message!["import it again from a file of demand with ids or other columns, or with ", Setting::KeepColumns];
        Self::of(problem).ok_or_else(|| Error::typed(setting, "the instance has no zones", mend))
    }
}

fn position_of(name: &str, columns: &[String]) -> Result<usize> {
    let alike = || columns.iter().position(|column| simplified(column) == simplified(name));
    columns.iter().position(|column| column == name).or_else(alike).ok_or_else(|| {
        let known = || columns.iter().map(String::as_str);
        let fault = format!("the zones have no column {} among {}", quoted(name), some_of(known()));
        let otherwise = || message!["give one of those, or import the demand again with it in ", Setting::KeepColumns];
        Error::typed(Setting::By, fault, suggestion(name, known()).map_or_else(otherwise, Into::into))
    })
}

/// Adding 0 makes -0 the same as 0.
fn as_number(value: &ZoneValue) -> Option<f64> {
    if let ZoneValue::Number(number) = value { Some(number + 0.0) } else { None }
}

/// The names of some groups, and the group that each zone is in, if any.
type Groups = (Vec<String>, Vec<Option<usize>>);

/// A group for each value. Numbers come first, in their order, and then text in the order of the alphabet. Spellings that
/// differ only in letter case, spaces or a final point are one group, which has the first of them as its name.
fn by_value(values: &[&ZoneValue]) -> Groups {
    let key = |value: &&ZoneValue| {
        let plain: String = value.to_string().nfkc().flat_map(char::to_lowercase).collect();
        plain.trim_end_matches('.').split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let keys: Vec<String> = values.iter().map(key).collect();
    let spellings: BTreeMap<&String, _> = keys.iter().zip(values).rev().filter(|(key, _)| !key.is_empty()).collect();
    let mut groups: Vec<_> = spellings.into_iter().collect();
    let size = |key: &String| key.parse().ok().filter(|size: &f64| size.is_finite()).unwrap_or(f64::INFINITY);
    groups.sort_by(|a, b| size(a.0).total_cmp(&size(b.0)));
    let positions: BTreeMap<&String, usize> = groups.iter().map(|group| group.0).zip(0..).collect();
    (
        groups.iter().map(|group| group.1.to_string()).collect(),
        keys.iter().map(|key| positions.get(key).copied()).collect(),
    )
}

/// Lines the customers up by their zones' values, which are the sorted `numbers`. All who share a value are in one fifth:
/// that of the customer in the middle of them.
fn by_fifths(values: &[&ZoneValue], numbers: &[f64], tallies: &Tallies) -> Groups {
    let rank = |value: &&ZoneValue| as_number(value).map(|value| numbers.partition_point(|&other| other < value));
    let (ranks, mut demands): (Vec<_>, _) = (values.iter().map(rank).collect(), vec![0.0; numbers.len()]);
    ranks
        .iter()
        .zip(&tallies.of_zones)
        .for_each(|(rank, tally)| rank.iter().for_each(|&rank| demands[rank] += tally.demand));
    let (total, mut below) = (demands.iter().sum::<f64>(), 0.0);
    let fifth = |demand: &f64| {
        below += demand;
        ((5.0 * (below - demand / 2.0) / total) as usize).min(4)
    };
    let fifths: Vec<usize> = demands.iter().map(fifth).collect();
    let range = |fifth: usize| match numbers
        [fifths.partition_point(|&it| it < fifth)..fifths.partition_point(|&it| it <= fifth)]
    {
        [] => String::new(),
        [only] => number(only),
        [least, .., most] => format!("{} to {}", number(least), number(most)),
    };
    let ranges: Vec<String> = (0..FIFTHS.len()).map(range).collect();
    // If so many share a value that a fifth is empty, the others are no fifths, and are called by their values alone.
    let are_fifths = ranges.iter().all(|range| !range.is_empty());
    let name = |(range, title): (String, &str)| if are_fifths { format!("{title} ({range})") } else { range };
    (ranges.into_iter().zip(FIFTHS).map(name).collect(), ranks.into_iter().map(|rank| Some(fifths[rank?])).collect())
}
