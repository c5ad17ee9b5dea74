//! One site from several rows of a file of sites, as when a building is listed once for each precinct that votes there.

use std::collections::HashMap;

use queueloc_core::error::Result;
use queueloc_core::files::sheet::Sheet;
use queueloc_core::message::{Setting, message};
use queueloc_core::plan::as_read;
use queueloc_core::problem::Candidate;
use queueloc_core::updated;
use queueloc_core::words::{count, quoted, significant};

use super::draft::{Draft, Notes};
use super::space::Space;
use super::{ImportOptions, columns};

/// Rows of one site that are further apart than this many metres get a warning.
const WIDEST_SITE: f64 = 250.0;

/// For each row, the first row of its site. A row with an empty cell is a site of its own.
pub(super) fn first_rows(sheet: &Sheet, options: &ImportOptions, notes: &mut Notes) -> Result<Vec<usize>> {
    let named = options.merge_sites.as_ref().map(|name| columns::chosen(sheet, name, Setting::MergeSites));
    let Some(column) = named.transpose()?.flatten() else { return Ok((0..sheet.len()).collect()) };
    notes.account.used(sheet, column, "merging rows into sites");
    let mut firsts = HashMap::new();
    let first = |(row, cell): (usize, &str)| match cell {
        "" => row,
        _ => *firsts.entry(as_read(cell).to_lowercase()).or_insert(row),
    };
    Ok(sheet.cells(column).enumerate().map(first).collect())
}

/// Keeps the first row of each site, which gains the names of the others. In all else, the rows of a site must agree.
pub(super) fn merged(
    sheet: &Sheet,
    mut rows: Vec<Candidate>,
    firsts: &[usize],
    notes: &mut Notes,
) -> Result<Vec<Candidate>> {
    let nameless = |site: &Candidate| updated!(Candidate { name: None, aliases: Vec::new(), ..site.clone() });
    for (row, &first) in firsts.iter().enumerate().filter(|(row, first)| row != *first) {
        if nameless(&rows[row]) != nameless(&rows[first]) {
            let fault = format!("this is the same site as {}, but has another cost, limit or rule", sheet.place(first));
            return Err(sheet.fault(row, None, fault, "give the figures of the whole site on each of its rows"));
        }
        let (name, site) = (rows[row].name.take(), &mut rows[first]);
        site.aliases.extend(name.filter(|name| site.name.as_ref() != Some(name) && !site.aliases.contains(name)));
    }
    let sites: Vec<Candidate> =
        rows.into_iter().enumerate().filter(|(row, _)| firsts[*row] == *row).map(|it| it.1).collect();
    if sites.len() < firsts.len() {
        let (rows, sites) = (count(firsts.len(), "row"), count(sites.len(), "site"));
        notes.remark(format!("{rows} were merged into {sites}, each at the position of its first row, and with that row's name and figures"));
    }
    Ok(sites)
}

/// Warns of merged rows that are far apart. Where sites have limited room, it also warns of rows at one position that were
/// not merged, since that place would have its room several times over.
pub(super) fn check(
    (sheet, draft): (&Sheet, &Draft),
    (junctions, firsts): (&[usize], &[usize]),
    has_limits: bool,
    notes: &mut Notes,
) {
    let (file, at) = (sheet.path().display(), |row: usize| draft.junctions[junctions[row]].position);
    let apart = |row: usize| Some((draft.space.length(&[at(row)?, at(firsts[row])?]), row));
    let furthest = (0..firsts.len()).filter_map(apart).max_by(|one, other| one.0.total_cmp(&other.0));
    if let Some((metres, row)) = furthest.filter(|it| it.0 > WIDEST_SITE && draft.space == Space::Degrees) {
        let [one, other] = [row, firsts[row]].map(|row| sheet.place(row));
        let fault = format!("{file}: {one} was merged with {other}, which is {} m away; ", significant(metres, 3));
        notes.warn(message![fault, "check the column of ", Setting::MergeSites]);
    }
    let (mut seen, sites) = (HashMap::new(), (0..firsts.len()).filter(|&row| has_limits && firsts[row] == row));
    let twins: Vec<_> = sites.filter_map(|row| Some((seen.insert(at(row)?.map(f64::to_bits), row)?, row))).collect();
    if let Some(&(one, other)) = twins.first() {
        let (rows, [one, other]) = (count(twins.len(), "row"), [one, other].map(|row| sheet.place(row)));
        let fault = format!("{file}: {rows} repeat the position of an earlier one, as {other} does that of {one}, ");
        let mend = format!(
            "and each has its own room; if they are one site, name a column such as {} with ",
            quoted("address")
        );
        notes.warn(message![fault, mend, Setting::MergeSites]);
    }
}
