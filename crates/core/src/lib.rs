//! A problem in the user's terms: instances, questions, plans, results and errors, with their files and their wording.
//!
//! It turns an instance into the numbers that `queueloc_solver` works on, and the solver's answers back into ids and
//! words. This crate is a part of `queueloc`, and only what that crate offers is kept stable. An item that is hidden
//! from the documentation is public only so that the other parts of queueloc can reach it.

pub mod error;
pub mod files;
pub mod message;
pub mod plan;
pub mod problem;
pub mod question;
// Its units are public only for the importer, and are named for what they are.
#[allow(missing_docs)]
mod time_units;
mod update;
pub mod web;
pub mod words;

pub use error::Error;
pub use problem::Instance;
pub use question::Question;
