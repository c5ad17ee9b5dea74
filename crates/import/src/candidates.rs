//! Where facilities may open.

use std::collections::HashMap;
use std::path::Path;

use queueloc_core::error::Result;
use queueloc_core::files::sheet::Sheet;
use queueloc_core::message::{Setting, message};
use queueloc_core::problem::Candidate;
use queueloc_core::problem::validation::{MAX_CANDIDATES, within_limit};
use queueloc_core::updated;
use queueloc_core::words::{count, quoted};

use super::columns;
use super::connectivity::Dropped;
use super::draft::{Draft, Junction, Notes};
use super::layer::Role;
use super::place_file::PlaceFile;
use super::placing::{self, Ground};
use super::{Candidates, ImportOptions, merging, site_columns, site_costs, site_rules, spreading};
use crate::checks;
use crate::input::Input;

pub(super) fn choose(
    draft: &mut Draft,
    facilities: u32,
    dropped: &Dropped,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Vec<Candidate>> {
    let possible: Vec<usize> =
        (0..draft.junctions.len()).filter(|&junction| draft.junctions[junction].is_on_a_street()).collect();
    let wanted = match &options.candidates {
        Some(Candidates::File(path)) => return from_file(draft, path, dropped, options, notes),
        Some(Candidates::All) => possible.len(),
        Some(Candidates::Spread(wanted)) if *wanted > possible.len() => {
            notes.warn(format!(
                "{wanted} candidates were asked for, but there are only {}",
                count(possible.len(), "node")
            ));
            possible.len()
        }
        Some(Candidates::Spread(wanted)) => *wanted,
        None => (5 * facilities as usize).max(50).min(possible.len()),
    };
    within_limit("candidates", wanted, MAX_CANDIDATES)?;
    let chosen = if wanted == possible.len() { possible } else { spreading::spread(draft, wanted) };
    let mut streets: HashMap<usize, Vec<&str>> = chosen.iter().map(|&junction| (junction, Vec::new())).collect();
    for (link, name) in draft.links.iter().filter_map(|link| Some((link, link.name.as_deref()?))) {
        for end in [link.from, link.to] {
            streets
                .get_mut(&end)
                .into_iter()
                .filter(|names| names.len() < 2 && !names.contains(&name))
                .for_each(|names| names.push(name));
        }
    }
    let name = |junction: &usize| Some(streets[junction].join(" / ")).filter(|name| !name.is_empty());
    Ok(chosen
        .iter()
        .map(|junction| {
            updated!(Candidate { name: name(junction), ..Candidate::new(draft.junctions[*junction].id.as_str()) })
        })
        .collect())
}

fn from_file(
    draft: &mut Draft,
    path: &Path,
    dropped: &Dropped,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Vec<Candidate>> {
    let file = PlaceFile::read(&Input::open(path, options)?, Role::Sites, options, notes)?;
    let placed = placing::place(&file, None, Ground { draft, dropped, options }, notes)?;
    let (mut is_placed, mut sheet) = (vec![false; file.sheet.len()], file.sheet);
    placed.iter().for_each(|&(row, _)| is_placed[row] = true);
    let required = site_columns::required(&sheet, options, &mut Notes::default())?;
    for row in (0..sheet.len()).filter(|&row| required[row] && !is_placed[row]) {
        notes.warn(format!("{}: {}: A REQUIRED SITE WAS LEFT OUT", path.display(), sheet.place(row)));
    }
    sheet.retain_rows(|row| is_placed[row]);

    let (in_file, junctions): (Vec<usize>, Vec<usize>) = placed.into_iter().unzip();
    let (firsts, mut taken, mut ids) = (merging::first_rows(&sheet, options, notes)?, HashMap::new(), Vec::new());
    for (row, &first) in firsts.iter().enumerate() {
        let Junction { id, is_zone, .. } = &draft.junctions[junctions[first]];
        if *is_zone {
            let fault = format!("{} is a zone, which trips cannot enter", quoted(id));
            return Err(sheet.fault(row, None, fault, "give a junction"));
        }
        if let Some(other) = taken.insert(junctions[first], first).filter(|&other| other != first) {
            let fault = format!("node {} is already at {}", quoted(id), sheet.place(other));
            return Err(sheet.fault(row, None, fault, "list it once"));
        }
        notes.rows.sites[in_file[row]] = Some(id.as_str().into());
        ids.push(id.clone());
    }
    let rows = described(&sheet, &ids, options, notes)?;
    // A building may be listed once for each of its sizes, under a rule that opens only one of them.
    let is_limited = |site: &Candidate| site.max_servers.or(options.max_servers).is_some() || site.capacity.is_some();
    let has_limits = options.open_per.is_empty() && rows.iter().any(is_limited);
    merging::check((&sheet, draft), (&junctions, &firsts), has_limits, notes);
    merging::merged(&sheet, rows, &firsts, notes)
}

/// A candidate for each row of a file of sites, at that row's id.
pub(super) fn described(
    sheet: &Sheet,
    ids: &[String],
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Vec<Candidate>> {
    let name = site_columns::name(sheet, options.columns.name.as_deref())?;
    name.into_iter().for_each(|column| notes.account.used(sheet, column, "names"));
    let required = site_columns::required(sheet, options, notes)?;
    let costs = site_costs::read(sheet, options, notes)?;
    let mut limits = |names: &[&str], purpose| {
        let Some(column) = sheet.column(names)? else { return Ok(vec![None; sheet.len()]) };
        notes.account.used(sheet, column, purpose);
        let counts = columns::counts(sheet, column)?;
        match counts.iter().position(Option::is_some).filter(|_| options.service_rate.is_none()) {
            Some(row) => {
                let mend = message![
                    "give ",
                    Setting::ServiceTime,
                    " with ",
                    Setting::Servers,
                    " or ",
                    Setting::ServerCost,
                    ", or remove the column"
                ];
                Err(sheet.fault(
                    row,
                    Some(column),
                    "the site has a limit on its servers, but there are no queues",
                    mend,
                ))
            }
            None => Ok(counts),
        }
    };
    // A shapefile cuts a column's name at ten letters.
    let least = limits(&["minservers", "minimumservers", "minserver", "min"], "the fewest servers")?;
    let most = limits(&["maxservers", "maximumservers", "maxserver", "max"], "the most servers")?;
    for (row, limits) in least.iter().zip(&most).enumerate() {
        let (fault, mend) = match limits {
            (_, Some(0)) => ("max_servers is 0, but an open site needs a server".into(), "raise it, or remove the row"),
            (Some(least), Some(most)) if least > most => {
                (format!("min_servers {least} is above max_servers {most}"), "swap or change them")
            }
            _ => continue,
        };
        return Err(sheet.fault(row, None, fault, mend));
    }
    let capacities = site_rules::capacities(sheet, options, notes)?;
    let rates = site_rules::service_rates(sheet, options, notes)?;
    notes.rules = site_rules::read(sheet, ids, options, notes)?;
    checks::unused::check_sites(sheet, options.service_rate.is_some(), notes);
    let candidate = |(row, id): (usize, &String)| {
        updated!(Candidate {
            name: name.map(|column| sheet.cell(row, column).to_owned()).filter(|name| !name.is_empty() && name != id),
            required: required[row],
            cost: costs[row],
            min_servers: least[row],
            max_servers: most[row],
            capacity: capacities[row],
            service_rate: rates[row],
            ..Candidate::new(id.as_str())
        })
    };
    Ok(ids.iter().enumerate().map(candidate).collect())
}
