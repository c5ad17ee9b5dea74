//! A plan as a user gives it: the sites by their ids or names, and perhaps their servers.

use queueloc_solver::model::{Flows, MAX_SERVERS, Rota, Site};

use super::directory::Directory;
use super::sending::Sending;
use crate::error::{Error, Result};
use crate::message::Setting;
use crate::problem::{NodeId, Problem};
use crate::words::{count, quoted, some_of};

/// The sites to open and, optionally, the servers at each.
///
/// A site is a candidate's id, or else its name in any letter case, if no other candidate has that name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    sites: Vec<NodeId>,
    servers: Option<Vec<u32>>,
    /// For each site, its servers in each period. Its entry in `servers` is then the largest of those.
    rotas: Option<Vec<Vec<u32>>>,
    sent: Option<Sending>,
}

impl Plan {
    /// Open these sites, and share the servers among them as well as possible.
    pub fn open<I: Into<NodeId>>(sites: impl IntoIterator<Item = I>) -> Self {
        Self { sites: sites.into_iter().map(Into::into).collect(), servers: None, rotas: None, sent: None }
    }

    /// Open these sites, each with this many servers at all times.
    pub fn staffed<I: Into<NodeId>>(sites: impl IntoIterator<Item = (I, u32)>) -> Self {
        let (sites, servers) = sites.into_iter().map(|(id, servers)| (id.into(), servers)).unzip();
        Self { sites, servers: Some(servers), rotas: None, sent: None }
    }

    /// Open these sites, each with these servers in the instance's periods, in their order.
    pub fn rostered<I: Into<NodeId>>(sites: impl IntoIterator<Item = (I, Vec<u32>)>) -> Self {
        let (sites, rotas): (_, Vec<Vec<u32>>) = sites.into_iter().map(|(id, rota)| (id.into(), rota)).unzip();
        let servers = rotas.iter().map(|rota| rota.iter().copied().max().unwrap_or(0)).collect();
        Self { sites, servers: Some(servers), rotas: Some(rotas), sent: None }
    }

    /// The same plan for an instance with a planned assignment, in which each node that has demand is sent to the site with
    /// this id. Without this, such a plan sends everybody to the closest of its sites.
    pub fn assigning<I: Into<NodeId>, J: Into<NodeId>>(self, assignment: impl IntoIterator<Item = (I, J)>) -> Self {
        Self { sent: Some(assignment.into_iter().map(|(node, site)| (node.into(), site.into())).collect()), ..self }
    }

    /// The same plan, with its servers left to be allocated.
    #[doc(hidden)]
    pub fn unstaffed(self) -> Self {
        Self { servers: None, rotas: None, ..self }
    }

    pub(super) fn sending(self, sent: Option<Sending>) -> Self {
        Self { sent, ..self }
    }

    /// The flows to its `sites`, as [`resolve`](Self::resolve) gives them.
    #[doc(hidden)]
    pub fn flows(&self, problem: &Problem, sites: &[Site]) -> Result<Flows> {
        super::sending::flows(problem, sites, self.sent.as_ref())
    }

    /// What the user should know if the problem lets a plan assign its customers, and this one does not.
    #[doc(hidden)]
    pub fn note_on_assignment(&self, problem: &Problem) -> Option<&'static str> {
        (problem.model.is_planned && self.sent.is_none())
            .then_some("no assignment was given with these sites, so everybody is sent to the closest of them")
    }

    /// The plan of a result's facilities, each of which may have its servers and its rota.
    pub(super) fn of_facilities(facilities: Vec<(NodeId, Option<u32>, Option<Vec<u32>>)>) -> Result<Self> {
        let Some(bare) = facilities.iter().find(|facility| facility.2.is_none()) else {
            return Ok(Self::rostered(facilities.into_iter().map(|(id, _, rota)| (id, rota.unwrap_or_default()))));
        };
        if facilities.iter().any(|facility| facility.2.is_some()) {
            let fault = format!("no rota is given for {}", quoted(bare.0.as_str()));
            return Err(Error::typed(Setting::Plan.in_words(), fault, "give one for every site or for none"));
        }
        Self::from_entries(facilities.into_iter().map(|(id, servers, _)| (id, servers)).collect())
    }

    /// The sites it opens.
    pub fn sites(&self) -> &[NodeId] {
        &self.sites
    }

    /// The servers at each of those sites, if it fixes them. With a rota, that is the most in any period.
    pub fn servers(&self) -> Option<&[u32]> {
        self.servers.as_deref()
    }

    /// Parses `a=3,c=2` or `a,c`. A backslash makes the next character part of an id.
    pub fn parse(text: &str) -> Result<Self> {
        let entry = |(id, servers): (String, Option<String>)| {
            if id.is_empty() {
                return Err(Error::typed(
                    Setting::Plan.in_words(),
                    "a site has no id",
                    "write a=3,c=2, or a,c to have the servers allocated",
                ));
            }
            let not_a_count = |servers: &str| {
                let fault = format!("{} is not a number of servers for {}", quoted(servers), quoted(&id));
                Error::typed(
                    Setting::Plan.in_words(),
                    fault,
                    "write a=3,c=2, with a backslash before any = or , that is part of an id",
                )
            };
            let servers = servers.map(|servers| servers.parse().map_err(|_| not_a_count(&servers))).transpose()?;
            Ok((id.into(), servers))
        };
        Self::from_entries(split_entries(text).into_iter().map(entry).collect::<Result<_>>()?)
    }

    /// A site's id as it is written in the list that [`parse`](Self::parse) reads.
    #[doc(hidden)]
    pub fn escaped(id: &str) -> String {
        let is_marked = |(at, letter): (usize, char)| {
            matches!(letter, '\\' | ',' | '=')
                || letter.is_whitespace() && (at == 0 || at + letter.len_utf8() == id.len())
        };
        id.char_indices().flat_map(|it| is_marked(it).then_some('\\').into_iter().chain([it.1])).collect()
    }

    #[doc(hidden)]
    pub fn from_entries(entries: Vec<(NodeId, Option<u32>)>) -> Result<Self> {
        let servers: Option<Vec<u32>> = entries.iter().map(|entry| entry.1).collect();
        if servers.is_none() && entries.iter().any(|entry| entry.1.is_some()) {
            let bare = entries.iter().filter(|entry| entry.1.is_none()).map(|entry| entry.0.as_str());
            return Err(Error::typed(
                Setting::Plan.in_words(),
                format!("no servers are given for {}", some_of(bare)),
                "give them for every site or for none",
            ));
        }
        Ok(Self { sites: entries.into_iter().map(|entry| entry.0).collect(), servers, rotas: None, sent: None })
    }

    /// Its sites in the order of the problem's candidates, with their servers in each shift.
    #[doc(hidden)]
    pub fn resolve(&self, problem: &Problem) -> Result<(Vec<Site>, Option<Rota>)> {
        if self.sites.is_empty() {
            return Err(Error::typed(Setting::Plan.in_words(), "it opens no site", "name at least one candidate"));
        }
        let directory = Directory::of(&problem.instance().candidates);
        let locate = |(i, id)| Ok((directory.site(id)?, i));
        let mut order: Vec<(Site, usize)> = self.sites.iter().enumerate().map(locate).collect::<Result<_>>()?;
        order.sort_unstable();
        if let Some(pair) = order.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::typed(
                Setting::Plan.in_words(),
                format!("{} appears twice", quoted(problem.site_id(pair[0].0).as_str())),
                "list each site once",
            ));
        }
        if let Some(servers) = self.servers.iter().flatten().find(|&&servers| servers > MAX_SERVERS) {
            return Err(Error::typed(
                Setting::Plan.in_words(),
                format!("{servers} servers are over the limit of {MAX_SERVERS}"),
                "give fewer",
            ));
        }
        let shifts = problem.model.calendar.shifts.len();
        let of_site = |&(site, i): &(Site, usize)| match &self.rotas {
            Some(rotas) => by_shift(problem, site, &rotas[i]),
            None => Ok(vec![self.servers.as_ref().map_or(0, |servers| servers[i]); shifts]),
        };
        let of_sites: Vec<Vec<u32>> = order.iter().map(of_site).collect::<Result<_>>()?;
        let in_shift = |shift: usize| of_sites.iter().map(|servers| servers[shift]).collect();
        let rota = self.servers.as_ref().map(|_| (0..shifts).map(in_shift).collect());
        Ok((order.into_iter().map(|(site, _)| site).collect(), rota))
    }
}

/// A site's servers in each shift, from those in each period.
fn by_shift(problem: &Problem, site: Site, rota: &[u32]) -> Result<Vec<u32>> {
    let (periods, mut servers) = (&problem.model.calendar.periods, Vec::new());
    let wrong = |fault: String, mend: &str| {
        Error::typed(Setting::Plan.in_words(), format!("the rota of {} {fault}", problem.site_in_words(site)), mend)
    };
    if rota.len() != periods.len() {
        let fault = format!("has {} for {}", count(rota.len(), "number"), count(periods.len(), "period"));
        return Err(wrong(fault, "give one for each period, or the sites alone to have them staffed afresh"));
    }
    for (period, &here) in periods.iter().zip(rota) {
        // Shifts are numbered in the order in which they begin.
        servers.extend((period.shift == servers.len()).then_some(here));
        if servers[period.shift] != here {
            return Err(wrong(
                format!("changes{}", problem.in_shift(period.shift)),
                "keep the same servers through a shift",
            ));
        }
    }
    Ok(servers)
}

/// Each entry's id and the text after its `=`, without the unescaped spaces around them.
fn split_entries(text: &str) -> Vec<(String, Option<String>)> {
    let mut marked = Vec::new();
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        marked.push(if c == '\\' { (chars.next().unwrap_or(c), true) } else { (c, false) });
    }
    let trimmed = |part: &[(char, bool)]| -> String {
        let is_kept = |&(c, escaped): &(char, bool)| escaped || !c.is_whitespace();
        let start = part.iter().position(is_kept).unwrap_or(0);
        let end = part.iter().rposition(is_kept).map_or(0, |last| last + 1);
        part[start..end].iter().map(|&(c, _)| c).collect()
    };
    let entry = |entry: &[(char, bool)]| {
        let mut parts = entry.splitn(2, |&c| c == ('=', false)).map(trimmed);
        (parts.next().unwrap_or_default(), parts.next())
    };
    marked.split(|&c| c == (',', false)).map(entry).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plans_parse_with_spaces_and_escapes() {
        assert_eq!(Plan::parse("a=3, c = 2").unwrap(), Plan::staffed([("a", 3), ("c", 2)]));
        assert_eq!(Plan::parse(r"High St\, east,x\=1,\ y").unwrap(), Plan::open(["High St, east", "x=1", " y"]));
    }

    #[test]
    fn an_escaped_id_is_read_back() {
        let ids = ["High St, east", r"x=1\", "  y  ", "a b"];
        assert_eq!(Plan::parse(&ids.map(Plan::escaped).join(",")).unwrap(), Plan::open(ids));
    }

    #[test]
    fn malformed_plans_are_refused() {
        for text in ["", "a,,b", "a=x", "a=-1", "a=1,b", "a=1=2"] {
            assert!(Plan::parse(text).is_err(), "{text}");
        }
    }
}
