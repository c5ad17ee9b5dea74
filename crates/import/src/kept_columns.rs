//! Keeping the ids and the other columns of the file that gives the demand, so that reports can group its customers.

use std::collections::{HashMap, HashSet};

use queueloc_core::error::Result;
use queueloc_core::files::sheet::{Sheet, simplified};
use queueloc_core::message::{Setting, message};
use queueloc_core::problem::ZoneValue;
use queueloc_core::words::{count, quoted, some_of};

use super::ImportOptions;
use super::columns::{self, Names, is_missing};
use super::draft::Notes;
use super::source::INDEX_COLUMN;
use super::zones::Zones;

/// A table with more unused columns or cells than this would swell the instance, and its columns are kept only if asked for.
const MOST_COLUMNS: usize = 100;
const MOST_CELLS: usize = 3_000_000;
/// The most columns that can be asked for. A GeoPackage allows 2,000, and the figures of the plans need some.
const MOST_COLUMNS_ASKED_FOR: usize = 1000;

/// The columns in which programs number the rows that they write. They are kept only if they are asked for.
const ROW_NUMBERS: [&str; 4] = ["fid", "ogcfid", "objectid", "unnamed0"];

/// The zones of a file of demand, once the import has read what it needs of it. There are none if they would add nothing:
/// no column is left over, and the file has no ids or the instance `has_the_ids` as those of its nodes.
pub(super) fn zones(
    sheet: &Sheet,
    has_the_ids: bool,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Option<Zones>> {
    notes.account.heed(Setting::KeepColumns);
    let asked = options.keep_columns.as_deref().map(str::trim);
    let mut unused = notes.account.unused(sheet);
    unused.retain(|&column| !sheet.cells(column).all(is_missing));
    let mut kept = match asked {
        Some(word) if word.eq_ignore_ascii_case("none") => return Ok(None),
        Some(names) if !names.eq_ignore_ascii_case("all") => {
            let named = names.split(',').map(|name| columns::chosen(sheet, name.trim(), Setting::KeepColumns));
            named.filter_map(Result::transpose).collect::<Result<_>>()?
        }
        None if unused.len() > MOST_COLUMNS || unused.len() * sheet.len() > MOST_CELLS => {
            let fault = format!("{}: its {} other columns are too large to keep", sheet.path().display(), unused.len());
            notes.remark(message![fault, "; name those to group by with ", Setting::KeepColumns]);
            return Ok(None);
        }
        _ => unused.clone(),
    };
    if kept.len() > MOST_COLUMNS_ASKED_FOR {
        let path = sheet.path().display();
        notes.warn(format!("{path}: only the first {MOST_COLUMNS_ASKED_FOR} of its other columns were kept"));
        kept.truncate(MOST_COLUMNS_ASKED_FOR);
    }
    let id = id_column(sheet, &unused, options, notes);
    let says_more = |column: &usize| !ROW_NUMBERS.contains(&simplified(&sheet.header[*column]).as_str());
    let is_an_id_lost = !has_the_ids && id.is_some_and(|id| unused.contains(&id) && says_more(&id));
    let mut seen: HashSet<usize> = id.into_iter().collect();
    let repeats_the_id = |column: usize| id.is_some_and(|id| sheet.cells(id).eq(sheet.cells(column)));
    kept.retain(|column| (asked.is_some() || says_more(column) && !repeats_the_id(*column)) && seen.insert(*column));
    let is_worth_keeping = !kept.is_empty() || is_an_id_lost || asked.is_some();
    // The instance's demand may be scaled, so the file's own figure is kept beside the others.
    kept.extend(notes.account.used_for(sheet, "demand").filter(|&column| seen.insert(column)));
    Ok(is_worth_keeping.then(|| table(sheet, id, &kept)))
}

/// The zones of a file of demand, without any of its other columns.
pub(super) fn ids_alone(sheet: &Sheet, options: &ImportOptions, notes: &mut Notes) -> Zones {
    let unused = notes.account.unused(sheet);
    table(sheet, id_column(sheet, &unused, options, notes), &[])
}

/// Without a column of ids, a zone is called by its place in the file, such as "line 12".
fn table(sheet: &Sheet, id: Option<usize>, kept: &[usize]) -> Zones {
    let mut ids: Vec<String> =
        (0..sheet.len()).map(|row| id.map_or_else(|| sheet.place(row), |id| sheet.cell(row, id).to_owned())).collect();
    make_distinct(&mut ids);
    let mut rows: Vec<Vec<ZoneValue>> = ids.into_iter().map(|id| vec![ZoneValue::Text(id)]).collect();
    for &column in kept {
        rows.iter_mut().zip(values(sheet, column)).for_each(|(row, value)| row.push(value));
    }
    let title = |column: usize| if sheet.header[column] == INDEX_COLUMN { "index" } else { &sheet.header[column] };
    let mut columns: Vec<String> =
        [id.map_or("row", title)].into_iter().chain(kept.iter().map(|&column| title(column))).map(Into::into).collect();
    make_distinct(&mut columns);
    let by = id.map(|id| format!(", by {}", quoted(title(id)))).unwrap_or_default();
    let with =
        (!kept.is_empty()).then(|| format!(", with {} to group by", some_of(columns[1..].iter().map(String::as_str))));
    let account = format!("{}: {}{by}{}", sheet.path().display(), count(rows.len(), "zone"), with.unwrap_or_default());
    Zones { columns, rows, account }
}

/// The column that tells the rows apart: the one that the import took for ids, or else one that is named or looks like ids.
fn id_column(sheet: &Sheet, unused: &[usize], options: &ImportOptions, notes: &mut Notes) -> Option<usize> {
    let is_called_so =
        |&column: &usize| ["id", "code"].iter().any(|word| simplified(&sheet.header[column]).contains(word));
    let has_fractions = |column: usize| {
        values(sheet, column).iter().any(|value| matches!(value, ZoneValue::Number(number) if number.fract() != 0.0))
    };
    let is_text = |&column: &usize| matches!(values(sheet, column).first(), Some(ZoneValue::Text(_)));
    let usual = Names::new(&options.columns).id.column(sheet).ok().flatten();
    let index = sheet.header.iter().position(|name| name == INDEX_COLUMN);
    let likely = unused.iter().copied().filter(is_called_so).filter(|&column| !has_fractions(column));
    let mut choices = notes
        .account
        .used_for(sheet, "ids")
        .into_iter()
        .chain(usual)
        .chain(likely)
        .chain(unused.iter().copied().filter(is_text))
        .chain(index);
    choices.find(|&column| {
        let mut seen = HashSet::new();
        sheet.cells(column).all(|cell| !cell.is_empty() && seen.insert(cell))
    })
}

/// A column holds numbers if all its cells are numbers and none looks like a code, as a postcode that begins with 0 does.
fn values(sheet: &Sheet, column: usize) -> Vec<ZoneValue> {
    let is_a_code = |cell: &str| {
        cell.bytes().all(|byte| byte.is_ascii_digit()) && (cell.len() > 1 && cell.starts_with('0') || cell.len() > 14)
    };
    // A census writes signs such as "-" and ".." for a figure that it withholds.
    let is_withheld = |cell: &str| is_missing(cell) || !cell.contains(char::is_alphanumeric);
    match sheet.numbers(column, is_withheld).ok().filter(|_| !sheet.cells(column).any(is_a_code)) {
        Some(numbers) => numbers.into_iter().map(|number| number.map_or(ZoneValue::Empty, ZoneValue::Number)).collect(),
        None => sheet
            .cells(column)
            .map(|cell| if cell.is_empty() { ZoneValue::Empty } else { ZoneValue::Text(cell.into()) })
            .collect(),
    }
}

/// Numbers the second and later uses of a name, as in "area (2)".
fn make_distinct(names: &mut [String]) {
    let (mut taken, mut uses) = (HashSet::new(), HashMap::new());
    for name in names {
        let first = name.clone();
        while !taken.insert(name.clone()) {
            let number = uses.entry(first.clone()).or_insert(1);
            *number += 1;
            *name = format!("{first} ({number})");
        }
    }
}
