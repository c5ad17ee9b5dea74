//! A plan from a column that says where each zone is sent. The column is either of the zones, and names each one's site, or of
//! the sites, and lists each one's zones.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use queueloc_core::error::{Error, Result};
use queueloc_core::files::CsvOptions;
use queueloc_core::files::sheet::{Sheet, simplified};
use queueloc_core::message::{Setting, message};
use queueloc_core::plan::Plan;
use queueloc_core::problem::{NodeId, Problem};
use queueloc_core::words::{quoted, some_of, suggestion};

use super::draft::Notes;
use super::existing::SiteRows;
use super::layer::{Layer, Request, Role};
use super::place_file::PlaceFile;
use super::{ImportOptions, columns};
use crate::input::Input;

/// The plan that sends each zone to the site beside it, and opens no other site. Its servers are left to be allocated.
///
/// A zone is given by its id in the file of demand, or by its node. A site is given by its id or its name.
pub fn plan_assigning<Z: AsRef<str>, S: AsRef<str>>(
    problem: &Problem,
    pairs: impl IntoIterator<Item = (Z, S)>,
) -> Result<Plan> {
    let mut sending = Sending::new(problem)?;
    for (zone, site) in pairs {
        let sent = sending.site(site.as_ref()).and_then(|site| sending.add(zone.as_ref(), site));
        sent.map_err(|(fault, mend)| Error::typed(Setting::Plan.in_words(), fault, mend))?;
    }
    let sites = sending.sites();
    sending.completing(sites)
}

/// The plan in a `column` of a file, and what the user should know of how it was read.
pub fn read(path: &Path, column: &str, problem: &Problem, csv: &CsvOptions) -> Result<(Plan, Vec<String>)> {
    let (mut sending, mut notes) = (Sending::new(problem)?, Notes::default());
    let options = ImportOptions { csv: csv.clone(), ..ImportOptions::default() };
    let input = Input::open(path, &options)?;
    let (is_header, wanted) =
        (&|cells: &[String]| cells.contains(&simplified(column)), format!("the column {}", quoted(column)));
    let request = Request { input: &input, role: Role::Sites, options: &options, wanted: wanted.into(), is_header };
    let sheet = Layer::read(request, &mut notes)?.sheet;
    let missing = || Error::typed(Setting::AssignmentColumn, "it names no column", "give the name of one");
    let column = columns::chosen(&sheet, column, Setting::AssignmentColumn)?.ok_or_else(missing)?;
    let sites = match sending.column_of_zones(&sheet, column)? {
        Some(zones) => {
            for row in (0..sheet.len()).filter(|&row| !sheet.cell(row, column).is_empty()) {
                let at = |column: usize| {
                    let sheet = &sheet;
                    move |(fault, mend): Fault| sheet.fault(row, Some(column), fault, mend)
                };
                let site = sending.site(sheet.cell(row, column)).map_err(at(column))?;
                sending.add(sheet.cell(row, zones), site).map_err(at(zones))?;
            }
            sending.sites()
        }
        None => {
            notes = Notes::default();
            let places = PlaceFile::read(&input, Role::Sites, &options, &mut notes)?;
            let is_open: Vec<bool> = sheet.cells(column).map(|cell| !cell.is_empty()).collect();
            let rows = SiteRows::of(&places, &is_open, problem, &mut notes)?;
            for (row, site) in rows.sites.iter().enumerate().filter_map(|(row, site)| Some((row, (*site)?))) {
                for zone in sending.listed_in(sheet.cell(row, column)) {
                    sending
                        .add(zone, &site.node)
                        .map_err(|(fault, mend)| sheet.fault(row, Some(column), fault, mend))?;
                }
            }
            rows.plan()?
        }
    };
    Ok((sending.completing(sites)?, notes.warnings.iter().map(ToString::to_string).collect()))
}

/// What is wrong with a zone or a site, and how to mend it.
type Fault = (String, String);

/// An assignment that is being read.
struct Sending<'a> {
    problem: &'a Problem,
    /// The node of each zone, by the zone's id and by the node's own. A zone without demand has none.
    nodes: HashMap<String, Option<&'a NodeId>>,
    /// The sites that have been looked up, by what they were called.
    sites: HashMap<String, &'a NodeId>,
    sent: HashMap<&'a NodeId, &'a NodeId>,
}

impl<'a> Sending<'a> {
    fn new(problem: &'a Problem) -> Result<Self> {
        let instance = problem.instance();
        if !problem.model.is_planned {
            let mend = message!["import the instance with ", Setting::Assignment.with_text("planned")];
            return Err(Error::typed(
                "",
                "it assigns zones, but the instance's customers go to the closest site",
                mend,
            ));
        }
        let homes = || instance.nodes.iter().filter(|node| node.demand > 0.0);
        let mut nodes: HashMap<_, _> = instance.zones.iter().map(|zone| (zone[0].to_string(), None)).collect();
        nodes.extend(homes().map(|node| (node.id.to_string(), Some(&node.id))));
        nodes.extend(homes().flat_map(|node| node.zones.0.iter().map(move |zone| (zone.0.clone(), Some(&node.id)))));
        Ok(Self { problem, nodes, sites: HashMap::new(), sent: HashMap::new() })
    }

    fn site(&mut self, name: &str) -> Result<&'a NodeId, Fault> {
        if let Some(site) = self.sites.get(name) {
            return Ok(site);
        }
        let site = match Plan::open([name]).resolve(self.problem) {
            Ok((sites, _)) => self.problem.site_id(sites[0]),
            Err(Error::Input(error)) => return Err((error.fault.to_string(), error.mend.to_string())),
            Err(error) => return Err((error.to_string(), "give a candidate's id or name".into())),
        };
        Ok(self.sites.entry(name.to_owned()).or_insert(site))
    }

    fn add(&mut self, zone: &str, site: &'a NodeId) -> Result<(), Fault> {
        let Some(node) = self.nodes.get(zone) else {
            let known: BTreeSet<&str> = self.nodes.keys().map(String::as_str).collect();
            let mend = suggestion(zone, known.iter().copied())
                .unwrap_or_else(|| format!("use the ids that the zones were imported with: {}", some_of(known)));
            return Err((format!("{} is no zone of the instance", quoted(zone)), mend));
        };
        match node.and_then(|node| self.sent.insert(node, site)).filter(|&other| other != site) {
            Some(_) => Err((format!("{} is sent to two sites", quoted(zone)), "send each zone to one".into())),
            None => Ok(()),
        }
    }

    /// The zones in a cell. They have commas, semicolons or bars between them, unless the whole cell is one zone's id.
    fn listed_in<'c>(&self, cell: &'c str) -> Vec<&'c str> {
        match self.nodes.contains_key(cell) {
            true => vec![cell],
            false => cell.split([',', ';', '|']).map(str::trim).filter(|zone| !zone.is_empty()).collect(),
        }
    }

    /// The column with the zones' ids, if the rows are zones and the `named` column has their sites. It is none if the named
    /// column itself lists zones, so that the rows are sites.
    ///
    /// Zones and sites may well have the same ids, such as 1, 2 and 3. So the column that has the name of the instance's own
    /// ids is trusted first, and otherwise the one in which most different zones appear.
    fn column_of_zones(&self, sheet: &Sheet, named: usize) -> Result<Option<usize>> {
        let zones_in = |column: usize| {
            let listed = sheet.cells(column).flat_map(|cell| self.listed_in(cell));
            listed.filter(|zone| self.nodes.contains_key(*zone)).collect::<HashSet<_>>().len()
        };
        let counts: Vec<usize> = (0..sheet.header.len()).map(zones_in).collect();
        let most = counts.iter().copied().max().unwrap_or(0);
        let best: Vec<usize> = (0..counts.len()).filter(|&column| counts[column] == most).collect();
        let is_as_imported =
            |&column: &usize| self.problem.instance().zone_columns.first() == Some(&sheet.header[column]);
        let (fault, mend) = match (best.iter().copied().find(is_as_imported), &best[..]) {
            _ if most == 0 => {
                let known: BTreeSet<&str> = self.nodes.keys().map(String::as_str).collect();
                let mend = message!["add one, or import the zones under other ids with ", Setting::IdColumn];
                (format!("no column has the ids of the instance's zones, which are {}", some_of(known)), mend)
            }
            (Some(column), _) | (None, &[column]) => return Ok(Some(column).filter(|&column| column != named)),
            (None, _) if best.iter().all(|&column| sheet.cells(column).eq(sheet.cells(best[0]))) => {
                return Ok((!best.contains(&named)).then_some(best[0]));
            }
            (None, _) => {
                let names = some_of(best.iter().map(|&column| sheet.header[column].as_str()));
                (
                    format!("each of the columns {names} could have the ids of the zones"),
                    "remove all but one of them".into(),
                )
            }
        };
        Err(Error::typed("header", fault, mend))
    }

    /// The plan that opens the sites that some zone is sent to.
    fn sites(&self) -> Plan {
        Plan::open(self.sites.values().copied().collect::<BTreeSet<_>>().into_iter().cloned())
    }

    /// Adds the assignment to a plan of its `sites`, unless it leaves a zone out.
    fn completing(self, sites: Plan) -> Result<Plan> {
        let homes = self.problem.instance().nodes.iter().filter(|node| node.demand > 0.0);
        let left_out = homes.filter(|node| !self.sent.contains_key(&node.id));
        let ids: Vec<&str> = left_out.map(|node| node.label().unwrap_or(node.id.as_str())).collect();
        if !ids.is_empty() {
            return Err(Error::input(
                "",
                format!("no site is given for {}", some_of(ids)),
                "assign every zone that has demand",
            ));
        }
        Ok(sites.assigning(self.sent.into_iter().map(|(node, site)| (node.clone(), site.clone()))))
    }
}
