//! An Excel workbook with a sheet for each table.

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use serde_json::Value;

use super::dataset::{Column, Content, Dataset, Row};
use super::units::unit_of;
use crate::report::wording::Wording;

/// Excel's limits: the rows under a header, and the UTF-16 units in a cell.
const MOST_ROWS: usize = 1_048_575;
const LONGEST_TEXT: usize = 32_767;
/// A number format has at most 255 letters, so a unit in one is cut to this.
const LONGEST_UNIT: usize = 100;

/// The sheets whose headings and figures programs rely on. They keep the instance's units, which their cells' formats show. The
/// other sheets have the unit in each heading, and times in minutes.
const READ_BY_PROGRAMS: [&str; 5] = ["result", "facilities", "closed", "catchments", "demand"];

/// The workbook opens on the `summary`. That is its last sheet, so that a program that reads the first still gets the result.
pub(super) fn write<'a>(
    wording: &Wording<'_>,
    datasets: impl Iterator<Item = Dataset<'a>>,
    mut summary: Worksheet,
) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    for dataset in datasets {
        sheets(wording, dataset, MOST_ROWS)?.into_iter().for_each(|sheet| workbook.push_worksheet(sheet));
    }
    summary.set_active(true);
    workbook.push_worksheet(summary);
    workbook.save_to_buffer()
}

/// How one column is written.
struct Style {
    key: String,
    heading: String,
    width: f64,
    /// What its figures are multiplied by.
    scale: f64,
    format: Format,
}

impl Style {
    fn of(wording: &Wording<'_>, Column { name, content }: Column, keeps_its_headings: bool) -> Self {
        let is_converted = content == Content::Time && !keeps_its_headings;
        let unit = if is_converted { Some(wording.time_unit().trim().to_owned()) } else { unit_of(wording, content) };
        let unit = unit.filter(|unit| !unit.is_empty());
        let (heading, format) = match unit {
            Some(unit) if keeps_its_headings => (name.clone(), with_unit("", "#,##0.0###", &format!(" {unit}"))),
            Some(unit) => (format!("{name} ({unit})"), with_unit("", "#,##0.0##", "")),
            None => (name.clone(), if content == Content::Share { with_unit("", "0.0%", "") } else { Format::new() }),
        };
        let least = if [Content::Text, Content::Rate, Content::Cost].contains(&content) { 28 } else { 14 };
        let width = (heading.chars().count() + 2).clamp(least, 60) as f64;
        Self { key: name, heading, width, scale: if is_converted { wording.time_scale() } else { 1.0 }, format }
    }
}

/// A number format that has some text `before` and `after` its `digits`.
pub(super) fn with_unit(before: &str, digits: &str, after: &str) -> Format {
    let literal = |text: &str| {
        let text: String =
            text.chars().filter(|&letter| letter != '"' && !letter.is_control()).take(LONGEST_UNIT).collect();
        if text.is_empty() { text } else { format!("\"{text}\"") }
    };
    Format::new().set_num_format(literal(before) + digits + &literal(after))
}

/// As many sheets as the rows need, and at least one.
fn sheets(
    wording: &Wording<'_>,
    Dataset { name, columns, rows, .. }: Dataset<'_>,
    most_rows: usize,
) -> Result<Vec<Worksheet>, XlsxError> {
    let styles: Vec<Style> =
        columns.into_iter().map(|column| Style::of(wording, column, READ_BY_PROGRAMS.contains(&name))).collect();
    let (mut sheets, mut rows) = (Vec::new(), rows.peekable());
    while sheets.is_empty() || rows.peek().is_some() {
        let mut sheet = Worksheet::new();
        sheet.set_name(if sheets.is_empty() { name.to_owned() } else { format!("{name} {}", sheets.len() + 1) })?;
        fill(&mut sheet, &styles, rows.by_ref().take(most_rows))?;
        sheets.push(sheet);
    }
    Ok(sheets)
}

fn fill<'a>(sheet: &mut Worksheet, styles: &[Style], rows: impl Iterator<Item = Row<'a>>) -> Result<(), XlsxError> {
    // With this format, text stays text even when its cell is edited.
    let as_text = Format::new().set_num_format("@");
    sheet.set_freeze_panes(1, 0)?;
    for (column, style) in (0..).zip(styles) {
        // A cell without a format of its own takes its column's, which is far quicker than giving it to each.
        sheet.set_column_width(column, style.width)?.set_column_format(column, &style.format)?;
        sheet.write_string_with_format(0, column, fitted(&style.heading), &as_text.clone().set_bold())?;
    }
    for (line, Row { cells, .. }) in (1..).zip(rows) {
        for (column, Style { key, scale, .. }) in (0..).zip(styles) {
            match (&cells[key], cells[key].as_f64()) {
                (Value::String(text), _) => sheet.write_string_with_format(line, column, fitted(text), &as_text)?,
                (Value::Bool(flag), _) => sheet.write_boolean(line, column, *flag)?,
                (_, Some(number)) => sheet.write_number(line, column, scale * number)?,
                (_, None) => continue,
            };
        }
    }
    Ok(())
}

/// `text`, cut to what a cell can hold.
pub(super) fn fitted(text: &str) -> String {
    if text.encode_utf16().count() <= LONGEST_TEXT {
        return text.to_owned();
    }
    let mut units = 0;
    let fits = |c: &char| {
        units += c.len_utf16();
        units < LONGEST_TEXT
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_long_table_continues_on_further_sheets() {
        let problem = crate::testing::example();
        let names = |values: Value| {
            sheets(&Wording::of(&problem), Dataset::of_values("result", &values, |_| None), 2)
                .unwrap()
                .iter()
                .map(Worksheet::name)
                .collect::<Vec<_>>()
        };
        assert_eq!(names(json!([])), ["result"]);
        assert_eq!(names(json!([1, 2])), ["result"]);
        assert_eq!(names(json!([1, 2, 3, 4, 5])), ["result", "result 2", "result 3"]);
    }
}
