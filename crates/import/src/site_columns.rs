//! The columns of a file of sites that name them, and that say which must open.

use queueloc_core::error::Result;
use queueloc_core::files::sheet::{Sheet, simplified};
use queueloc_core::message::{Setting, message};
use queueloc_core::words::quoted;

use super::ImportOptions;
use super::columns;
use super::draft::Notes;

/// The columns that can only be a site's name, or at the last its own id.
pub(super) const NAMES: [&str; 6] = ["name", "site", "sitename", "label", "title", "id"];
/// Those that often are, best first.
const LIKELY_NAMES: &str =
    "facilityname locationname placename nombre nom nome naam bezeichnung facility location place";
/// What ArcGIS calls the sites in its column `FacilityType`, in the order of its codes.
const FACILITY_TYPES: [&str; 4] = ["candidate", "required", "competitor", "chosen"];

/// The column of names, which is the `named` one if the user has said which.
pub(super) fn name(sheet: &Sheet, named: Option<&str>) -> Result<Option<usize>> {
    if let Some(name) = named {
        return columns::chosen(sheet, name, Setting::NameColumn);
    }
    let (certain, id) = NAMES.split_at(NAMES.len() - 1);
    // A column "location" may as well hold the position.
    let is_a_name =
        |cell: &str| cell.contains(char::is_alphabetic) && !cell.starts_with("POINT") && !cell.starts_with('{');
    let has_names = |&column: &usize| (0..sheet.len()).any(|row| is_a_name(sheet.cell(row, column)));
    let find = |is_it: &dyn Fn(&str) -> bool| {
        (0..sheet.header.len()).filter(|&column| is_it(&simplified(&sheet.header[column]))).find(has_names)
    };
    let likely = || LIKELY_NAMES.split(' ').find_map(|likely| find(&|name| name == likely));
    let found = sheet.column(certain)?.or_else(likely);
    let vague = || find(&|name| name.ends_with("name")).or_else(|| find(&|name| name == "address"));
    Ok(if found.is_some() { found } else { sheet.column(id)?.or_else(vague) })
}

/// Whether each site must open.
pub(super) fn required(sheet: &Sheet, options: &ImportOptions, notes: &mut Notes) -> Result<Vec<bool>> {
    let column = match &options.columns.required {
        Some(name) => columns::chosen(sheet, name, Setting::RequiredColumn)?,
        None => usual_required(sheet, options, notes)?,
    };
    let Some(column) = column else { return Ok(vec![false; sheet.len()]) };
    notes.account.used(sheet, column, "the sites that must open");
    let has_codes = simplified(&sheet.header[column]) == "facilitytype";
    let is_required = |row: usize| {
        let cell = simplified(sheet.cell(row, column));
        let coded = sheet.cell(row, column).parse().ok().and_then(|code: usize| FACILITY_TYPES.get(code));
        match coded.filter(|_| has_codes).map_or(cell.as_str(), |word| word) {
            "required" => Ok(true),
            "candidate" | "chosen" | "optional" => Ok(false),
            "competitor" => Err(sheet.fault(row, Some(column), "competitors are not modelled", "remove the row")),
            _ => Ok(columns::flag(sheet, row, column)?.unwrap_or(false)),
        }
    };
    (0..sheet.len()).map(is_required).collect()
}

fn usual_required(sheet: &Sheet, options: &ImportOptions, notes: &mut Notes) -> Result<Option<usize>> {
    if let Some(column) = sheet.column(&["required", "isrequired"])? {
        return Ok(Some(column));
    }
    let cells = |column: usize| (0..sheet.len()).map(move |row| simplified(sheet.cell(row, column)));
    let has_types = |&column: &usize| {
        cells(column).all(|cell| cell.is_empty() || FACILITY_TYPES.contains(&cell.as_str()))
            && cells(column).any(|cell| !cell.is_empty())
    };
    let types = sheet.column(&["facilitytype"])?;
    if let Some(column) = types.filter(has_types) {
        return Ok(Some(column));
    }
    // A limit on closures says how many of the existing sites must stay, in place of all of them.
    let names = &["existing", "fixed", "mustopen"][usize::from(options.max_closures.is_some())..];
    let (file, column) = (sheet.path().display(), sheet.column(names)?);
    let looks_meant = |&other: &usize| {
        let has_codes = Some(other) == types && cells(other).all(|cell| ["", "0", "1", "2", "3"].contains(&&*cell));
        let is_called_so = ["mandatory", "compulsory", "forced", "keep", "keepopen", "locked"];
        has_codes
            || is_called_so.contains(&simplified(&sheet.header[other]).as_str())
            || cells(other).any(|cell| cell == "required")
    };
    match column {
        Some(column) if simplified(&sheet.header[column]) == "existing" => notes.warn(message![
            format!("{file}: the sites marked in {} must stay open; ", quoted(&sheet.header[column])),
            "to let them close, add a column \"required\", which may be empty, or give ",
            Setting::RequiredColumn.with_text("none")
        ]),
        Some(_) => {}
        None => notes.warnings.extend((0..sheet.header.len()).find(looks_meant).map(|other| {
            let fault = format!("{file}: the column {} was not used", quoted(&sheet.header[other]));
            message![fault, "; if it marks the sites that are required, name it with ", Setting::RequiredColumn]
        })),
    }
    Ok(column)
}
