//! What a meeting asks of single sites: keep these open, keep those closed, give this one four servers.

use std::collections::BTreeSet;

use super::added_site::AddedSite;
use super::clock::Clock;
use crate::error::{Error, Result};
use crate::message::{Setting, message};
use crate::plan::{Directory, Plan};
use crate::problem::{Candidate, Group, Instance};
use crate::words::{count, quoted};

/// The name of the group, none of which may open, that holds the sites that are kept closed.
const KEPT_CLOSED: &str = "kept closed";

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct WhatIfs {
    pub added: Vec<AddedSite>,
    pub open: Option<Plan>,
    pub closed: Option<Plan>,
    pub staffed: Option<Plan>,
}

/// A list of sites, with servers for all of them if they are `staffed` and otherwise for none.
pub(super) fn sites(text: &str, are_staffed: bool) -> Result<Plan> {
    let plan = Plan::parse(text)?;
    match (plan.servers(), are_staffed) {
        (None, true) => Err(Error::input("", "it gives no servers", "write it as a=3,c=2")),
        (Some(_), false) => {
            Err(Error::typed("", "it takes sites alone", message!["give their servers with ", Setting::Staff]))
        }
        (Some(servers), _) if servers.contains(&0) => {
            Err(Error::typed("", "an open site needs a server", message!["close it with ", Setting::KeepClosed]))
        }
        _ => Ok(plan),
    }
}

impl WhatIfs {
    /// Changes `instance`, and returns a clause for each site, such as `"Market" stays open`.
    pub fn put_on(&self, instance: &mut Instance, clock: &mut Clock) -> Result<Vec<String>> {
        let added = self.added.iter().map(|site| site.add_to(instance, clock));
        let mut clauses: Vec<String> = added.collect::<Result<_>>()?;
        let lists =
            [(Setting::KeepOpen, &self.open), (Setting::Staff, &self.staffed), (Setting::KeepClosed, &self.closed)];
        let [open, staffed, closed] = lists.map(|(setting, list)| positions(instance, list.as_ref(), setting));
        let (open, staffed, closed, candidates) = (open?, staffed?, closed?, &mut instance.candidates);
        if let Some(&site) = closed.iter().find(|site| open.contains(site) || staffed.contains(site)) {
            let fault = format!("{} is also to be open", name(&candidates[site]));
            return Err(Error::typed(Setting::KeepClosed, fault, "choose one of the two"));
        }
        if !staffed.is_empty() && instance.service_rate.is_none() {
            return Err(Error::typed(Setting::Staff, "there are no queues", message!["use ", Setting::KeepOpen]));
        }
        for &site in open.iter().filter(|site| !staffed.contains(site)) {
            candidates[site].required = true;
            clauses.push(format!("{} stays open", name(&candidates[site])));
        }
        for (&site, &servers) in staffed.iter().zip(self.staffed.iter().flat_map(Plan::servers).flatten()) {
            clauses.push(fix_staff(&mut candidates[site], servers));
        }
        for &site in &closed {
            let was_required = std::mem::take(&mut candidates[site].required);
            let though = if was_required { ", though the instance requires it" } else { "" };
            clauses.push(format!("{} stays closed{though}", name(&candidates[site])));
        }
        let group = Group::new(closed.iter().map(|&site| candidates[site].node.clone()));
        let group = Group { name: Some(KEPT_CLOSED.into()), max: Some(0), ..group };
        instance.groups.extend((!closed.is_empty()).then_some(group));
        Ok(clauses)
    }
}

/// The positions among the candidates of the sites in a `list`.
fn positions(instance: &Instance, list: Option<&Plan>, setting: Setting) -> Result<Vec<usize>> {
    let Some(list) = list else { return Ok(Vec::new()) };
    let (directory, mut seen) = (Directory::of(&instance.candidates), BTreeSet::new());
    let position = |id| {
        let site = directory.site(id).map_err(|error| error.relocated(|_| setting))?.index();
        let twice = || {
            Error::typed(setting, format!("{} appears twice", name(&instance.candidates[site])), "list each site once")
        };
        seen.insert(site).then_some(site).ok_or_else(twice)
    };
    list.sites().iter().map(position).collect()
}

/// Opens a site with exactly so many servers, whatever its own limits, and returns the clause that says so.
fn fix_staff(site: &mut Candidate, servers: u32) -> String {
    let though = match (site.min_servers, site.max_servers) {
        (_, Some(most)) if servers > most => format!(", though it has room for only {most}"),
        (Some(fewest), _) if servers < fewest => format!(", though it is to have at least {fewest}"),
        _ => String::new(),
    };
    (site.required, site.min_servers, site.max_servers) = (true, Some(servers), Some(servers));
    format!("{} has {}{though}", name(site), count(servers, "server"))
}

fn name(site: &Candidate) -> String {
    quoted(site.name.as_deref().unwrap_or(site.node.as_str()))
}
