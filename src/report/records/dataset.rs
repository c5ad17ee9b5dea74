//! A table of a plan's features or figures, whichever format it is written in.

use serde_json::{Value, json};

use crate::report::map::Point;
use crate::report::table::Table;

pub(in crate::report) struct Dataset<'a> {
    /// Of its layer or sheet.
    pub name: &'static str,
    /// What one of its rows is called.
    pub kind: &'static str,
    pub(super) shape: Shape,
    pub(super) columns: Vec<Column>,
    /// They are made as they are written, since there may be millions.
    pub(super) rows: Box<dyn Iterator<Item = Row<'a>> + 'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    None,
    Point,
    Line,
}

#[derive(Clone)]
pub(super) struct Column {
    pub name: String,
    pub content: Content,
}

pub(super) struct Row<'a> {
    /// An object, by the columns' names.
    pub cells: Value,
    pub points: &'a [Point],
}

/// What a column holds, even if all its cells are empty. Figures are in the instance's own units.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Text,
    Count,
    Flag,
    /// A number without a unit that we know, such as a coordinate.
    Number,
    Time,
    Length,
    /// From 0 to 1.
    Share,
    /// Customers per unit of time.
    Rate,
    /// Money per unit of time.
    Cost,
    /// The time of all the customers together, per unit of time.
    CustomerTime,
}

impl Content {
    /// What one of our own columns holds, or a key of a result. One for today's plan is like the one without `_before`.
    pub fn of(name: &str) -> Self {
        match name.strip_suffix("_before").unwrap_or(name) {
            "node" | "name" | "change" | "facility" | "facility_name" | "from" | "to" | "key" | "text" | "unit"
            | "period" | "shift" | "column" | "group" | "zone" | "from_name" | "to_name" => Self::Text,
            "servers" | "colour" | "plan" => Self::Count,
            "far" => Self::Flag,
            "wait" | "queue_wait" | "queue_wait_95" | "trip" | "mean_trip" | "longest_trip" | "median_trip"
            | "trip_90" | "time" | "longer_by" => Self::Time,
            "length" => Self::Length,
            "utilization" | "chance_of_waiting" | "service_level" | "within_max_trip" | "facility_share" | "share"
            | "gap" => Self::Share,
            "arrival_rate" | "demand" | "far_demand" => Self::Rate,
            "cost" | "spending" => Self::Cost,
            _ => Self::Number,
        }
    }
}

impl From<&str> for Column {
    fn from(name: &str) -> Self {
        Self { name: name.into(), content: Content::of(name) }
    }
}

impl<'a> Dataset<'a> {
    pub(super) fn new(
        name: &'static str,
        kind: &'static str,
        shape: Shape,
        columns: impl IntoIterator<Item = impl Into<Column>>,
        rows: impl Iterator<Item = Row<'a>> + 'a,
    ) -> Self {
        Self { name, kind, shape, columns: columns.into_iter().map(Into::into).collect(), rows: Box::new(rows) }
    }

    /// A row for each number and each text in `tree`, under a key such as `costs.travel`. `unit_of` names a key's unit.
    pub fn of_values(name: &'static str, tree: &Value, unit_of: impl Fn(&str) -> Option<String>) -> Self {
        let mut rows = Vec::new();
        flatten("", tree, &mut rows);
        for row in rows.iter_mut().filter(|row| row["number"].is_number()) {
            row["unit"] = json!(row["key"].as_str().and_then(&unit_of));
        }
        let rows = rows.into_iter().map(|cells| Row { cells, points: &[] });
        Self::new(name, "value", Shape::None, ["key", "number", "text", "unit"], rows)
    }

    /// An object with the names of its `columns`, and its `rows` as lists.
    pub fn into_json(self) -> String {
        let rows: Vec<Value> =
            self.rows.map(|row| self.columns.iter().map(|column| row.cells[&column.name].clone()).collect()).collect();
        json!({"columns": self.columns.iter().map(|column| &column.name).collect::<Vec<_>>(), "rows": rows}).to_string()
    }

    pub fn into_csv(self) -> String {
        let mut table = Table::new(self.columns.iter().map(|column| column.name.as_str()), 0);
        let cell = |value: &Value| match value {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        };
        self.rows.for_each(|row| table.push(self.columns.iter().map(|column| cell(&row.cells[&column.name]))));
        table.to_csv()
    }
}

fn flatten(key: &str, value: &Value, rows: &mut Vec<Value>) {
    let under = |part: &str| if key.is_empty() { part.to_owned() } else { format!("{key}.{part}") };
    match value {
        Value::Null => {}
        Value::Object(parts) => parts.iter().for_each(|(name, part)| flatten(&under(name), part, rows)),
        Value::Array(parts) => {
            parts.iter().zip(1u64..).for_each(|(part, n)| flatten(&under(&n.to_string()), part, rows))
        }
        Value::String(text) => rows.push(json!({"key": key, "text": text})),
        // A seed may have more digits than the 15 that a spreadsheet keeps.
        Value::Number(number) if number.as_u64().is_none_or(|whole| whole < 10u64.pow(15)) => {
            rows.push(json!({"key": key, "number": number}));
        }
        other => rows.push(json!({"key": key, "text": other.to_string()})),
    }
}
