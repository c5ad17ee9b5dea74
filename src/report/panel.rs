//! The report's first screen and its map, as parts that the workbench replaces after every change.

use minijinja::context;
use minijinja::value::Serde;
use queueloc_core::error::{Error, Result};
use queueloc_core::problem::NodeId;
use queueloc_solver::Status;
use serde::{Deserialize, Serialize};

use super::further::proof;
use super::map::{Colours, PickingMap, Views};
use super::page::{Page, servers_of};
use super::plan_report::{PAGE, PlanReport};
use super::scenarios::{Measure, measures, scenarios};
use super::templating::render;
use super::verdict::{facts, title};
use super::wording::{Quantity, Wording};

#[derive(Serialize)]
pub(crate) struct Panel {
    title: String,
    facts: String,
    /// The markup of the figures, in which all the user's text is escaped.
    html: String,
    /// The id and the name of every candidate.
    pub sites: Vec<(NodeId, String)>,
    /// The site of each row of the table of sites.
    rows: Vec<NodeId>,
    /// Why a click on the map cannot add a site, if it cannot.
    cannot_add: Option<String>,
    pub brief: Brief,
    #[serde(skip)]
    pub colours: Colours,
}

/// A plan in the few figures by which scenarios are compared.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Brief {
    /// What is known of it, such as "proved best".
    verdict: String,
    figures: Vec<Figure>,
    /// The id and the name of each open site, with its servers or else the word "open".
    open: Vec<(NodeId, String, String)>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Figure {
    name: String,
    text: String,
    /// The number in that text, before it was rounded.
    value: f64,
}

impl PlanReport<'_> {
    /// Unless the outcome `is_solved`, it only stands in for one, and the panel says that there is none yet.
    pub(crate) fn to_panel(&self, is_solved: bool) -> Result<Panel> {
        let ((wording, roster), problem) = (self.names(), self.served.problem);
        let page = Page::new(&wording, (&self.served, &self.map), &roster, &[])?;
        let templates = [&[("panel.html", include_str!("templates/panel.html"))], &PAGE[..]].concat();
        let named = |site| (problem.site_id(site).clone(), wording.name_of(site).to_owned());
        let cannot_add = match (&problem.instance().matrix, self.map.is_schematic) {
            (Some(_), _) => Some("The trips are in a table, so a new site must be added to your files."),
            (None, true) => Some("The instance has no coordinates, so a site cannot be added on its map."),
            (None, false) => None,
        };
        Ok(Panel {
            title: title(&wording),
            facts: wording.say(&facts(&wording)),
            html: render(&templates, &problem.instance().words, context! { page => Serde(page), is_solved })?,
            sites: problem.model.sites.all().map(named).collect(),
            rows: roster.entries.iter().map(|entry| problem.site_id(entry.site).clone()).collect(),
            cannot_add: cannot_add.map(|reason| wording.say(reason)),
            colours: self
                .served
                .plan
                .sites
                .iter()
                .map(|&site| problem.site_id(site).clone())
                .zip(self.map.colours.iter().copied())
                .collect(),
            brief: self.brief(&wording, is_solved),
        })
    }

    /// The map, as JSON.
    pub(crate) fn to_picking_map(&self) -> Result<String> {
        let ((wording, roster), drawn) = (self.names(), (&self.served, &self.map));
        let views = Views::new(&wording, drawn, &roster, &[], self.backdrop)?;
        serde_json::to_string(&PickingMap::new(&wording, drawn, &roster, views))
            .map_err(|error| Error::Internal(error.to_string()))
    }

    fn brief(&self, wording: &Wording<'_>, is_solved: bool) -> Brief {
        let outcome = self.served.outcome;
        let own = scenarios(wording, outcome).into_iter().find(|scenario| scenario.outcome.is_some());
        let figure = |Measure { name, quantity, values }| {
            let value: f64 = values.into_iter().next().flatten().filter(|value: &f64| value.is_finite())?;
            let scale = match quantity {
                Quantity::Money => wording.money.factor,
                Quantity::Time => wording.time_scale(),
                _ => 1.0,
            };
            Some(Figure {
                name: wording.say(&name),
                text: wording.figure(quantity, Some(value), value),
                value: scale * value,
            })
        };
        let open = self.served.figures.iter().map(|site| {
            let servers = servers_of(site.facility).unwrap_or("open".into());
            (site.facility.node.clone(), wording.name_of(site.site).to_owned(), servers)
        });
        let verdict = match outcome.status {
            _ if !is_solved => "not solved".into(),
            Status::Infeasible if outcome.facilities.is_empty() => "no plan can work".into(),
            Status::Infeasible => "breaks a rule".into(),
            Status::Unknown => "no plan was found".into(),
            Status::Optimal | Status::Feasible => proof(outcome),
        };
        Brief {
            verdict,
            figures: measures(wording, own.as_slice()).into_iter().filter_map(figure).collect(),
            open: open.collect(),
        }
    }
}
