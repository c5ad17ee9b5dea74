//! What a solve tells the user beside its result.

use super::phrase::Message;

/// Something that the user should know about a solve or an evaluation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// What it is about.
    pub kind: NoteKind,
    /// What it says.
    pub message: Message,
}

/// What a [`Note`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoteKind {
    /// The instance is legal, but looks wrong.
    DoubtfulInstance,
    /// The plan that was given to start from is infeasible.
    InfeasibleStart,
    /// The warm start used up its share of the time, so the run may not repeat.
    WarmStartCutShort,
    /// The plan has token facilities, which it opens only because it must open so many.
    TokenFacilities,
    /// CBC gave no usable answer.
    SolverFailed,
    /// Only its text is known: it was read from a file, or written by the caller.
    Unclassified,
    /// What changes when queues are carried from one period to the next.
    CarriedOver,
    /// The sites that the question keeps open or closed, staffs or adds. What is proved holds only with these.
    WhatIf,
}

impl Note {
    #[doc(hidden)]
    pub fn new(kind: NoteKind, message: impl Into<Message>) -> Self {
        Self { kind, message: message.into() }
    }
}

/// The notes that a result's strings were made from.
#[derive(Clone, Debug, Default)]
pub(crate) struct TypedNotes(pub Vec<Note>);

impl TypedNotes {
    /// The note that `text` was made from, or one that has only the text.
    pub fn behind(&self, text: &str) -> Note {
        let original = self.0.iter().find(|note| note.message.to_string() == text);
        original.cloned().unwrap_or_else(|| Note::new(NoteKind::Unclassified, text))
    }
}

/// Files hold only the strings, and a result that is read back must equal the one that was written.
impl PartialEq for TypedNotes {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
