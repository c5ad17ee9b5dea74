//! Finds a candidate by its id, or by its name as a user types it.

use std::cell::OnceCell;
use std::collections::HashMap;

use queueloc_solver::model::Site;
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};
use crate::message::Setting;
use crate::problem::{Candidate, NodeId};
use crate::words::{quoted, some_of, suggestion};

pub(crate) struct Directory<'a> {
    candidates: &'a [Candidate],
    by_id: HashMap<&'a NodeId, Site>,
    /// The sites that have each name, in lower case. It is made when a site is first asked for by its name.
    by_name: OnceCell<HashMap<String, Vec<Site>>>,
}

impl<'a> Directory<'a> {
    pub fn of(candidates: &'a [Candidate]) -> Self {
        let by_id = candidates.iter().enumerate().map(|(at, candidate)| (&candidate.node, Site::new(at))).collect();
        Self { candidates, by_id, by_name: OnceCell::new() }
    }

    /// The site that has this id, or else the one site that has it as its name.
    pub fn site(&self, name: &NodeId) -> Result<Site> {
        if let Some(&site) = self.by_id.get(name) {
            return Ok(site);
        }
        let (name, by_name) = (name.as_str(), self.by_name.get_or_init(|| self.sites_by_name()));
        let (fault, mend) = match by_name.get(&as_read(name).to_lowercase()).map(Vec::as_slice) {
            Some(&[site]) => return Ok(site),
            Some(several) => (
                format!("several candidates are called {}", quoted(name)),
                format!(
                    "choose from their ids, {}",
                    some_of(several.iter().map(|&site| self.candidates[site].node.as_str()))
                ),
            ),
            None => (format!("{} is not a candidate", quoted(name)), self.advice_on(name)),
        };
        Err(Error::typed(Setting::Plan.in_words(), fault, mend))
    }

    /// What to write in place of a `name` that no site has.
    fn advice_on(&self, name: &str) -> String {
        let ids = self.candidates.iter().map(|site| site.node.as_str());
        let names = self.candidates.iter().filter_map(|site| site.name.as_deref());
        let mend = match names.clone().find(|whole| whole.split([',', '=']).next().map(str::trim) == Some(name)) {
            Some(whole) => Some(format!("for {}, put a backslash before each , and =", quoted(whole))),
            None => suggestion(name, ids.clone().chain(names)),
        };
        mend.unwrap_or_else(|| format!("choose from {}", some_of(ids)))
    }

    fn sites_by_name(&self) -> HashMap<String, Vec<Site>> {
        let mut sites: HashMap<String, Vec<Site>> = HashMap::new();
        for (site, candidate) in (0..).map(Site::new).zip(self.candidates) {
            for name in candidate.name.iter().chain(&candidate.aliases) {
                let namesakes = sites.entry(as_read(name).to_lowercase()).or_default();
                namesakes.extend((namesakes.last() != Some(&site)).then_some(site));
            }
        }
        sites
    }
}

/// A name without the differences that a reader cannot see: kinds of spaces, and ways to encode an accent.
pub fn as_read(name: &str) -> String {
    name.nfc().collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ")
}
