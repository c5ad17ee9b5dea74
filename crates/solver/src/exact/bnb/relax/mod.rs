//! Lagrangian relaxations of the problem, under some fixings.
//!
//! All have one form. The constraints that tie sites to each other are moved into the
//! objective with multipliers, so that each site `j` solves a subproblem of its own, queue included:
//!
//! ```text
//! L(multipliers) = base + min { sum of v_j over the open sites }
//! ```
//!
//! `v_j` is the value of the subproblem, `base` belongs to no site, and the minimum is over the
//! facility sets that agree with the fixings. [`selection`] takes that last step for all of them.
//! They differ in what a site may choose:
//!
//! | Relaxation | A site chooses | Strong where |
//! |---|---|---|
//! | [`Assignment`] | any shares of the clients | travel matters most |
//! | [`Catchment`] | a whole catchment that its rivals could leave it | servers are scarce |
//! | [`ClosestAssignment`] | any shares, and pays for passing over nearer sites | queues are long and trips short |
//! | [`Radius`] | any clients, and earns from the cuts that it helps to meet | there are no queues |

mod assignment;
mod catchment;
mod clients;
mod closest;
mod contract;
mod duals;
mod prices;
mod radius;
mod rounding;
mod scales;
mod selection;
mod side_prices;
mod slopes;
mod subproblem;

pub(super) use assignment::Assignment;
pub(super) use catchment::Catchment;
pub(super) use clients::Clients;
pub(super) use closest::ClosestAssignment;
pub(super) use contract::{Context, Convergence, Dive, Limits, Obstacle, Refinement, Relaxation, Report, Start};
pub(super) use duals::{Duals, Replayable};
pub(super) use prices::Prices;
pub(super) use radius::Radius;
pub(super) use selection::Selection;
