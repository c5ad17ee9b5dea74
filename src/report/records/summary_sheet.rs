//! The sheet that a workbook opens on: the answer in words, and today and the plans side by side.

use queueloc_core::plan::Outcome;
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Worksheet, XlsxError};

use super::workbook::{fitted, with_unit};
use crate::report::changes::Changes;
use crate::report::roster::Roster;
use crate::report::scenarios::{Measure, Scenario, column_in_words, group_figures, measures, scenarios};
use crate::report::verdict::{facts, title, verdict};
use crate::report::wording::{Quantity, Wording};

/// The summary has no more groups of one column, and no more sites, than this. The other sheets have them all.
const MOST_ROWS: usize = 1000;
/// About so many letters fit on a line of a paragraph.
const LETTERS_IN_A_LINE: usize = 95;

struct Writer<'a> {
    wording: &'a Wording<'a>,
    scenarios: Vec<Scenario<'a>>,
    sheet: Worksheet,
    row: u32,
}

pub(super) fn sheet(wording: &Wording<'_>, outcome: &Outcome, roster: &Roster) -> Result<Worksheet, XlsxError> {
    let mut writer = Writer { wording, scenarios: scenarios(wording, outcome), sheet: Worksheet::new(), row: 0 };
    writer
        .sheet
        .set_name("summary")?
        .set_screen_gridlines(false)
        .set_print_fit_to_pages(1, 0)
        .set_column_width(0, 48)?;
    writer.sheet.set_column_range_width(1, 4.max(writer.scenarios.len().min(MOST_ROWS) as u16), 15)?;
    writer.paragraph(&wording.own(&title(wording)), Format::new().set_bold())?;
    writer.paragraph(&facts(wording), Format::new())?;
    let ((headline, explanation), changes) = (verdict(wording, outcome), Changes::new(wording, outcome));
    writer.row += 1;
    writer.paragraph(headline, Format::new().set_bold())?;
    writer.paragraph(&explanation, Format::new())?;
    for sentence in changes.iter().flat_map(|it| it.headline.iter().chain(&it.extremes).chain(&it.caution)) {
        writer.paragraph(&format!("{sentence}."), Format::new())?;
    }
    for note in
        outcome.notes.iter().map(|note| wording.message(note)).chain(changes.into_iter().flat_map(|it| it.notes))
    {
        writer.paragraph(&format!("Note: {note}."), Format::new())?;
    }
    writer.table("Money and time", measures(wording, &writer.scenarios))?;
    writer.sites(roster)?;
    for (by, breakdown) in outcome.by.iter().enumerate() {
        let experiences: Vec<_> = writer.scenarios.iter().map(|it| it.experiences(by, breakdown)).collect();
        for figure in group_figures(wording) {
            let rows = breakdown.groups.iter().enumerate().map(|(at, group)| Measure {
                name: wording.own(&group.name),
                quantity: figure.quantity,
                values: experiences.iter().map(|all| (figure.of)(&all[at])).collect(),
            });
            writer
                .table(&format!("{}, by {}", figure.name, wording.own(&column_in_words(breakdown))), rows.collect())?;
        }
    }
    Ok(writer.sheet)
}

impl Writer<'_> {
    fn paragraph(&mut self, text: &str, format: Format) -> Result<(), XlsxError> {
        let (text, format) =
            (fitted(&self.wording.say(text)), format.set_text_wrap().set_align(FormatAlign::Top).set_num_format("@"));
        let lines = text.chars().count().div_ceil(LETTERS_IN_A_LINE).clamp(1, 25);
        self.sheet
            .merge_range(self.row, 0, self.row, 4, &text, &format)?
            .set_row_height(self.row, 15.0 * lines as f64)?;
        self.row += 1;
        Ok(())
    }

    fn sites(&mut self, roster: &Roster) -> Result<(), XlsxError> {
        let open: Vec<_> = self.scenarios.iter().map(|it| roster.among(it.facilities)).collect();
        let rows = roster.entries.iter().enumerate().map(|(at, entry)| Measure {
            name: self.wording.own(self.wording.name_of(entry.site)),
            quantity: Quantity::Count,
            values: open
                .iter()
                .map(|open| Some(open[at].map_or(0.0, |site| site.servers.map_or(1.0, f64::from))))
                .collect(),
        });
        let heading = match &self.wording.problem.model.queues {
            Some(_) => "Most servers at each site (0 if it is closed)",
            None => "Open sites (1 if open, 0 if closed)",
        };
        self.table(heading, rows.collect())
    }

    /// A row for each of some measures, and a column for each scenario.
    fn table(&mut self, heading: &str, rows: Vec<Measure>) -> Result<(), XlsxError> {
        let Self { wording, scenarios, sheet, row } = self;
        if scenarios.is_empty() {
            return Ok(());
        }
        let (bold, as_text) =
            (Format::new().set_bold().set_border_bottom(FormatBorder::Thin), Format::new().set_num_format("@"));
        *row += 1;
        sheet.write_string_with_format(*row, 0, fitted(&wording.say(heading)), &bold)?;
        for (column, scenario) in (1..MOST_ROWS as u16).zip(scenarios.iter()) {
            sheet.write_string_with_format(
                *row,
                column,
                &scenario.title,
                &bold.clone().set_align(FormatAlign::Right),
            )?;
        }
        for Measure { name, quantity, values } in rows.into_iter().take(MOST_ROWS) {
            *row += 1;
            let is_small = values.iter().flatten().all(|value| wording.money.factor * value < 1e4);
            let (scale, format) = match quantity {
                Quantity::Money => (
                    wording.money.factor,
                    with_unit(&wording.money.currency, if is_small { "#,##0.00" } else { "#,##0" }, ""),
                ),
                Quantity::Time => (wording.time_scale(), with_unit("", "0.0#", &wording.time_unit())),
                Quantity::Share => (1.0, with_unit("", "0.0%", "")),
                _ => (1.0, Format::new()),
            };
            sheet.write_string_with_format(*row, 0, fitted(&wording.say(&name)), &as_text)?;
            for (column, value) in (1..MOST_ROWS as u16).zip(values) {
                match value.map(|value| scale * value).filter(|value| value.is_finite()) {
                    Some(value) => sheet.write_number_with_format(*row, column, value, &format)?,
                    None => sheet.write_string_with_format(
                        *row,
                        column,
                        "n/a",
                        &Format::new().set_align(FormatAlign::Right),
                    )?,
                };
            }
        }
        *row += 1;
        Ok(())
    }
}
