//! The result of a solve or an evaluation, and its file format.

use std::collections::BTreeMap;
use std::path::Path;

use queueloc_solver::statistics::Statistics;
use queueloc_solver::{Progress, Status, StopReason};
use serde::{Deserialize, Serialize};

use super::figures::{Certified, CostTerms, Mend, RulePrice, TripTimes};
use super::{Breakdown, Comparison, Facility, Move, Plan, TripChange};
use crate::error::{Error, Result};
use crate::files::{json, text};
use crate::message::{Message, NoteKind};
use crate::message::{Note, TypedNotes};
use crate::problem::NodeId;

/// The newest version of the result format.
pub const FORMAT: u32 = 1;

/// A plan, if there is one, with its figures and what is proved about it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The version of the file format.
    pub format: u32,
    /// What is known.
    pub status: Status,
    /// The method that ran; never `auto`, but the one it chose.
    pub method: String,
    /// Wall time taken.
    pub seconds: f64,
    /// The sum of the `costs`, for a feasible plan. Without any costs in the instance, that is `travel + waiting`.
    /// If the instance minimises the longest trip, it is that trip's time.
    pub objective: Option<f64>,
    /// Customer-time spent travelling per unit of time.
    pub travel: Option<f64>,
    /// Customer-time spent at facilities, service included, per unit of time.
    pub waiting: Option<f64>,
    /// The rate of trips that are longer than `max_trip`, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub far_demand: Option<f64>,
    /// The objective, term by term, for a plan whose queues are stable.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub costs: Option<CostTerms>,
    /// What the open sites and their servers cost per unit of time, if the instance has a budget or minimises something
    /// other than cost.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spending: Option<f64>,
    /// How long the plan's trips take, if it has customers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub trips: Option<TripTimes>,
    /// No plan has a lower objective than this.
    pub lower_bound: Option<f64>,
    /// `(objective - lower_bound) / objective`.
    pub gap: Option<f64>,
    /// What the solve's certificate proves, if it wrote one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Certified>,
    /// Why there is no feasible plan, and what would mend that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The figures in that reason: each is a change that would allow a plan.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mends: Vec<Mend>,
    /// The open sites, in the order of the candidates.
    pub facilities: Vec<Facility>,
    /// With a planned assignment, the site that each node with demand is sent to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assignment: Option<BTreeMap<NodeId, NodeId>>,
    /// With a planned assignment, the customers who are sent past a closer open site, and how much further they travel.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detours: Option<TripChange>,
    /// The nodes that those customers are at, with the longest detour first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub detoured: Vec<Move>,
    /// Today's plan and what this one changes, if they were compared by `Baseline::compare`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Comparison>,
    /// What the plan means for each group of customers, by each column that `Grouping::add_to` has added.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub by: Vec<Breakdown>,
    /// Further plans, if they were asked for. Each is the best of those that differ enough from all the plans before
    /// it, and its status and bound speak only of those.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub alternatives: Vec<Outcome>,
    /// How much better the plan could be without each rule, if that was asked for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rule_prices: Vec<RulePrice>,
    /// Why the solve ended.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stopped_by: Option<StopReason>,
    /// Things that the user should know about the run.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    #[serde(skip)]
    pub(crate) typed_notes: TypedNotes,
    /// The seed of the solve.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    /// The threads it had.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub threads: Option<usize>,
    /// The version of queueloc that made it.
    #[serde(default)]
    pub version: String,
    /// The work that each method did.
    #[serde(default)]
    pub statistics: Statistics,
    /// How the plan and the bound improved.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<Progress>,
}

impl Outcome {
    #[doc(hidden)]
    pub fn without_plan(status: Status, method: &str) -> Self {
        Self {
            format: FORMAT,
            status,
            method: method.to_owned(),
            seconds: 0.0,
            objective: None,
            travel: None,
            waiting: None,
            lower_bound: None,
            gap: None,
            certificate: None,
            reason: None,
            far_demand: None,
            costs: None,
            spending: None,
            trips: None,
            mends: Vec::new(),
            facilities: Vec::new(),
            assignment: None,
            detours: None,
            detoured: Vec::new(),
            baseline: None,
            by: Vec::new(),
            alternatives: Vec::new(),
            rule_prices: Vec::new(),
            stopped_by: None,
            notes: Vec::new(),
            typed_notes: TypedNotes::default(),
            seed: None,
            threads: None,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            statistics: Statistics::default(),
            trace: Vec::new(),
        }
    }

    #[doc(hidden)]
    pub fn with_notes(self, notes: Vec<Note>) -> Self {
        let texts = notes.iter().map(|note| note.message.to_string()).collect();
        Self { notes: texts, typed_notes: TypedNotes(notes), ..self }
    }

    #[doc(hidden)]
    pub fn set_reason(&mut self, reason: Message) {
        self.reason = Some(reason.to_string());
        self.typed_notes.0.push(Note::new(NoteKind::Unclassified, reason));
    }

    /// `reason` with its settings typed. If that field has been changed, or was read from a file, this is its text.
    pub fn typed_reason(&self) -> Option<Message> {
        self.reason.as_ref().map(|text| self.typed_notes.behind(text).message)
    }

    /// One for each of `notes` as they now stand. A note that was read from a file, or that the caller
    /// added or changed, has only its text.
    pub fn typed_notes(&self) -> Vec<Note> {
        self.notes.iter().map(|text| self.typed_notes.behind(text)).collect()
    }

    /// Whether its facilities have the servers of a plan. Sites that cannot be staffed are shown with the servers that they would
    /// need: every queue is then stable, and yet the result has no `waiting`.
    #[doc(hidden)]
    pub fn is_staffed(&self) -> bool {
        self.waiting.is_some() || self.facilities.iter().any(|facility| facility.wait.is_none())
    }

    /// Its sites and servers, and its assignment if that is planned. It is none if it opens no site.
    pub fn plan(&self) -> Option<Plan> {
        let entries =
            self.facilities.iter().map(|facility| (facility.node.clone(), facility.servers, facility.rota.clone()));
        Plan::of_facilities(entries.collect())
            .ok()
            .filter(|plan| !plan.sites().is_empty())
            .map(|plan| plan.sending(self.assignment.clone()))
    }

    /// Reads a result file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        json::parse_versioned(&text::read(path)?, FORMAT).map_err(|error| error.in_file(path))
    }

    /// The text of a result file.
    pub fn to_json(&self) -> String {
        json::to_lines(self)
    }
}

impl Plan {
    /// Reads the plan in a result file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_result_json(&text::read(path)?).map_err(|error| error.in_file(path))
    }

    /// The plan in the text of a result file.
    pub fn from_result_json(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct ResultFile {
            #[serde(deserialize_with = "json::objects")]
            facilities: Vec<Entry>,
            assignment: Option<BTreeMap<NodeId, NodeId>>,
        }
        #[derive(Deserialize)]
        struct Entry {
            node: NodeId,
            #[serde(default, deserialize_with = "json::optional_whole")]
            servers: Option<u32>,
            rota: Option<Vec<u32>>,
        }
        let ResultFile { facilities, assignment } = json::parse_versioned(text, FORMAT)?;
        if facilities.is_empty() {
            return Err(Error::input(
                "facilities",
                "this result has no plan",
                "use one whose status is optimal or feasible",
            ));
        }
        Self::of_facilities(facilities.into_iter().map(|entry| (entry.node, entry.servers, entry.rota)).collect())
            .map(|plan| plan.sending(assignment))
    }
}
