//! What the page can ask for.

use serde::Deserialize;

use super::form::Settings;
use super::recipe::Hold;
use crate::NodeId;

#[derive(Deserialize)]
pub struct Request {
    /// The revision of the scenario that the user was looking at.
    pub revision: u64,
    #[serde(flatten)]
    pub action: Action,
}

#[derive(Deserialize)]
#[serde(tag = "action", rename_all = "snake_case")]
pub enum Action {
    /// Keeps what has been typed in some fields, without using it yet. Empty text clears a field.
    Type {
        settings: Settings,
    },
    /// Empties the form for other files.
    Afresh,
    /// Fills the form with the scenario's question again.
    Revert,
    /// Opens the invented town, and solves it.
    Town,
    /// Puts the form's question, and perhaps solves it.
    Ask {
        settings: Settings,
        solves: bool,
    },
    Solve,
    Stop,
    /// Takes the mend at this position, and solves.
    Mend {
        position: usize,
    },
    /// Holds a site to something, or lets it go.
    Hold {
        site: NodeId,
        hold: Option<Hold>,
    },
    /// Adds a site, and opens it.
    Add {
        at: [f64; 2],
    },
    /// Changes a site that was added.
    Describe {
        site: NodeId,
        name: String,
        cost: String,
    },
    /// Takes away a site that was added.
    Withdraw {
        site: NodeId,
    },
    /// Drops every what-if.
    Release,
    /// Makes today's plan the one to change.
    Today,
    Undo,
    Redo,
    Save {
        name: String,
    },
    Open {
        path: String,
    },
    Remove {
        path: String,
    },
}

impl Action {
    /// Whether it may mean something else once another tab has changed the scenario.
    pub fn needs_the_latest_revision(&self) -> bool {
        !matches!(self, Self::Type { .. } | Self::Stop | Self::Remove { .. })
    }
}
