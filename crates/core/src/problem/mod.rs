//! An instance, checked and indexed for solving.

mod board;
mod board_checks;
mod candidate;
mod grid;
mod id;
mod instance;
mod lookalikes;
mod modelling;
mod money;
mod naming;
mod numbering;
mod open_hours;
mod places;
mod planning;
mod ranges;
mod sizes;
pub mod validation;
pub(crate) mod vocabulary;
mod written;
mod zone_checks;
mod zones;

use std::path::Path;

pub use board::{AssignmentRule, Group, Minimize, Period};
pub use candidate::Candidate;
pub use id::NodeId;
pub use instance::{DEGREES, Edge, Instance, METRES_PER_DEGREE, Node, ServiceLevel, Units};
pub use money::Money;
use numbering::Numbering;
pub use open_hours::OpenHours;
pub use places::{DrawnStreet, Matrix, Straight};
pub use planning::MAX_MATRIX_CELLS;
use queueloc_solver::model::{Model, Site, Vertex};
pub use vocabulary::Words;
pub use zones::{ZoneShares, ZoneValue};

use crate::error::{Error, Result};
use crate::message::{Message, Note, NoteKind};
use crate::words::{number, significant};

/// A valid [`Instance`], ready to be solved or to have plans evaluated on it.
#[derive(Clone, Debug)]
pub struct Problem {
    instance: Instance,
    /// The id of each vertex.
    #[doc(hidden)]
    pub ids: Vec<NodeId>,
    /// The vertex of each entry under `nodes`.
    #[doc(hidden)]
    pub listed: Vec<Vertex>,
    #[doc(hidden)]
    pub model: Model,
    /// The notes that every result of it begins with, such as what looks wrong with the instance though it is legal.
    #[doc(hidden)]
    pub warnings: Vec<Note>,
}

impl Problem {
    /// Checks `instance`: its numbers, its ids, and that on streets all demand can reach every candidate.
    pub fn new(instance: Instance) -> Result<Self> {
        validation::check(&instance)?;
        let numbering = Numbering::of(&instance)?;
        let model = modelling::model(&instance, &numbering, None)?;
        let Numbering { ids, listed, .. } = numbering;
        Ok(Self {
            model,
            warnings: lookalikes::warning(&ids)
                .map(|text| Note::new(NoteKind::DoubtfulInstance, text))
                .into_iter()
                .collect(),
            ids,
            listed,
            instance,
        })
    }

    /// Another question on the same map, which is far quicker to make than a new problem. The `change` must leave the
    /// nodes, the trips, the demand, the periods and the list of candidates as they are.
    #[doc(hidden)]
    pub fn rephrased(self, change: impl FnOnce(&mut Instance)) -> Result<Self> {
        let Self { mut instance, ids, listed, model, warnings } = self;
        change(&mut instance);
        validation::check(&instance)?;
        let candidates = model.sites.all().map(|site| model.travel.location(site)).collect();
        let numbering = Numbering { ids, listed, ends: Vec::new(), candidates };
        let model = modelling::model(&instance, &numbering, Some(model))?;
        Ok(Self { instance, ids: numbering.ids, listed: numbering.listed, model, warnings })
    }

    /// Reads and checks an instance file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(Instance::read(&path)?).map_err(|error| error.in_file(path.as_ref()))
    }

    /// The instance it was made from.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Gives back the instance, without copying it.
    pub fn into_instance(self) -> Instance {
        self.instance
    }

    /// Refuses a problem that is more than the paper's, on behalf of `who`, which cannot solve or state it.
    #[doc(hidden)]
    pub fn require_the_papers_model(&self, who: &str, mend: impl Into<Message>) -> Result<()> {
        match self.instance.beyond_the_paper().first() {
            Some(&key) => {
                Err(Error::typed(key, format!("{who} knows only the paper's model, which has no {key}"), mend))
            }
            None => Ok(()),
        }
    }

    /// What an open site costs, whether or not that is part of the objective.
    #[doc(hidden)]
    pub fn site_cost(&self, site: Site) -> f64 {
        self.instance.candidates[site].cost.or(self.instance.site_cost).unwrap_or(0.0)
    }

    /// A cost or a budget, for a message.
    #[doc(hidden)]
    pub fn cost_in_words(&self, cost: f64) -> String {
        match Money::of(&self.instance) {
            money if money.factor != 1.0 => money.in_words(cost),
            money => money.currency + &significant(cost, 7) + if self.is_in_hours() { "/h" } else { "" },
        }
    }

    #[doc(hidden)]
    pub fn site_id(&self, site: Site) -> &NodeId {
        &self.ids[self.model.travel.location(site)]
    }

    /// An arrival or service rate, for a message.
    #[doc(hidden)]
    pub fn rate_in_words(&self, rate: f64) -> String {
        number(rate) + if self.is_in_hours() { "/h" } else { "" }
    }

    /// A length of time, for a message.
    #[doc(hidden)]
    pub fn time_in_words(&self, time: f64) -> String {
        (if self.is_in_hours() { significant(60.0 * time, 4) } else { number(time) }) + &self.instance.time_unit()
    }

    #[doc(hidden)]
    pub fn is_in_hours(&self) -> bool {
        self.instance.is_in_hours()
    }
}
