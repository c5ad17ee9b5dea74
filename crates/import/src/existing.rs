//! Today's plan, from the columns `existing` and `staff` of a file of sites.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use queueloc_core::error::{Error, Result};
use queueloc_core::files::CsvOptions;
use queueloc_core::files::sheet::Sheet;
use queueloc_core::message::{Message, Setting, message};
use queueloc_core::plan::Plan;
use queueloc_core::problem::{Candidate, Problem};
use queueloc_core::words::quoted;

use super::columns;
use super::draft::Notes;
use super::layer::Role;
use super::place_file::PlaceFile;
use super::{ImportOptions, matching};
use crate::input::Input;

const EXISTING: [&str; 6] = ["existing", "today", "opentoday", "current", "exists", "open"];
const STAFF: [&str; 6] = ["staff", "stafftoday", "currentstaff", "existingstaff", "serverstoday", "servers"];

/// The plan, and what the user should know of how it was read.
pub fn read(path: &Path, problem: &Problem, csv: &CsvOptions) -> Result<(Plan, Vec<String>)> {
    let mut notes = Notes::default();
    let options = ImportOptions { csv: csv.clone(), ..ImportOptions::default() };
    let places = PlaceFile::read(&Input::open(path, &options)?, Role::Sites, &options, &mut notes)?;
    let (sheet, mut mend) = (&places.sheet, Message::from("add one, with yes for each site that is open today"));
    if problem.model.is_planned {
        mend = message![mend, ", or name the column that says where each zone goes with ", Setting::AssignmentColumn];
    }
    let existing = sheet.required(&EXISTING, mend)?;
    let is_open = (0..sheet.len()).map(|row| Ok(columns::flag(sheet, row, existing)? == Some(true)));
    let is_open: Vec<bool> = is_open.collect::<Result<_>>()?;
    let rows = SiteRows::of(&places, &is_open, problem, &mut notes)?;
    let mut firsts = HashMap::new();
    for (row, site) in rows.sites.iter().enumerate().filter_map(|(row, site)| Some((row, (*site)?))) {
        if let Some(first) = firsts.insert(&site.node, row) {
            let fault = format!("this is the candidate {}, as is {}", quoted(site.node.as_str()), sheet.place(first));
            return Err(sheet.fault(row, None, fault, "list each site once, or give their ids in a column node"));
        }
    }
    if !is_open.contains(&true) {
        let place = format!("column {}", quoted(&sheet.header[existing]));
        return Err(Error::input(place, "no site is open today", "write yes for each that is"));
    }
    Ok((rows.plan()?, notes.warnings.iter().map(ToString::to_string).collect()))
}

/// The rows of a file of sites, as an instance's candidates.
pub(super) struct SiteRows<'f, 'a> {
    sheet: &'f Sheet,
    is_open: &'f [bool],
    /// The candidate of each row. Every row that is open today has one.
    pub sites: Vec<Option<&'a Candidate>>,
    staff_column: Option<usize>,
    staff: Vec<Option<u32>>,
}

impl<'f, 'a> SiteRows<'f, 'a> {
    pub fn of(places: &'f PlaceFile, is_open: &'f [bool], problem: &'a Problem, notes: &mut Notes) -> Result<Self> {
        let sheet = &places.sheet;
        let staff_column = sheet.column(&STAFF)?;
        let staff =
            staff_column.map_or_else(|| Ok(vec![None; sheet.len()]), |column| columns::counts(sheet, column))?;
        if let Some(row) = (0..sheet.len()).find(|&row| !is_open[row] && staff[row] > Some(0)) {
            let mend = "mark it as existing, or remove its staff";
            return Err(sheet.fault(row, staff_column, "the site has staff, but is not open today", mend));
        }
        Ok(Self { sheet, is_open, sites: matching::candidates(places, is_open, problem, notes)?, staff_column, staff })
    }

    /// The open sites, with their staff if the file gives that. A site with several rows has its staff on one of them.
    pub fn plan(&self) -> Result<Plan> {
        let (Self { sheet, staff, staff_column, .. }, mut open) = (self, BTreeMap::new());
        let rows = self.sites.iter().enumerate().filter(|(row, _)| self.is_open[*row]);
        for (row, site) in rows.filter_map(|(row, site)| Some((row, (*site)?))) {
            let staffed = open.entry(&site.node).or_insert(row);
            if *staffed != row && staff[*staffed].and(staff[row]).is_some() {
                let fault = format!("the staff of this site are also given at {}", sheet.place(*staffed));
                return Err(sheet.fault(row, *staff_column, fault, "give all its staff on one of its rows"));
            }
            *staffed = if staff[row].is_some() { row } else { *staffed };
        }
        let has_staff = open.values().any(|&row| staff[row].is_some());
        if let Some(&row) = open.values().filter(|&&row| has_staff && staff[row].is_none()).min() {
            let mend = "give the staff of every existing site, or of none";
            return Err(sheet.fault(row, *staff_column, "the cell is empty", mend));
        }
        Plan::from_entries(open.into_iter().map(|(node, row)| (node.clone(), staff[row])).collect())
    }
}
