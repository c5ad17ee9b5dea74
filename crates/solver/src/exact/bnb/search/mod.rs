//! Branch and bound, for any one relaxation.
//!
//! The invariant of a search: every plan either agrees with the fixings of a waiting node, or is in a part that was
//! dropped with a bound. The lowest of those bounds is therefore a bound on the problem. [`Proof`] keeps the lowest
//! bound of the dropped parts, and is the only place that publishes a bound.

mod contender;
mod frontier;
mod hints;
mod node;
mod proof;
mod root;
mod tree;

pub(super) use contender::{Contender, Phase, Search, Standing};
pub(super) use frontier::Frontier;
pub(super) use hints::PrimalHints;
pub(super) use node::Node;
pub(super) use proof::Proof;
