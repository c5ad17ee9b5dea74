//! Putting every customer within some radius of an open site.
//!
//! | Module | Job |
//! |---|---|
//! | [`cheapest`] | The cheapest sites that cover everybody within `max_trip`: the set covering problem. |
//! | [`shortest`] | The shortest radius within which the allowed number of sites can do so: the p-centre problem. |
//! | [`descent`] | Lowers that radius each time a cover is found. |
//! | [`spots`] | The few places of customers that stand for all of them, each with the sites that are near it. |
//! | [`weighting`] | A local search for sites that cover some rows. |
//! | [`set_cover`] | Proves what it costs to cover some rows. |
//!
//! A *row* is a list of sites of which every plan must open one, because they are all that some customer has in reach.
//! So what holds for every cover of some rows holds for every plan, whichever rows they are, and whatever else the
//! model asks of a plan.
//!
//! All lengths here are in *half ticks*, because the customer on a street who is furthest from a facility can be half
//! way along a tick.

pub(crate) mod cheapest;
mod descent;
pub(crate) mod set_cover;
pub(crate) mod shortest;
mod spots;
mod weighting;

/// The work of the first round, which takes some thousandths of a second. It doubles while no round is decisive.
const FIRST_WORK: u64 = 2_000_000;
/// A search that proves nothing ends after a round of this much work in which it found no better plan.
const WORK_WITHOUT_GAIN: u64 = 200_000_000;
/// A unit of the local search's work takes as long as this many units of the work of `bnb`.
const PROOF_WORK: u64 = 2;
/// The clock is read once in so many moves of the local search.
const MOVES_BETWEEN_CHECKS: u64 = 16;
