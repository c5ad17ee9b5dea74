//! How the exact methods are chosen and tuned, and the mechanisms that can be switched off to measure their worth.

use std::fmt;

use crate::exact::bnb::{Probe, Trial, Tuning};
use crate::model::Model;
use crate::statistics::BnbStatistics;

/// Choices that change how soon a result comes, and never what is true of it.
#[derive(Clone)]
pub(crate) struct Strategy<'a> {
    /// `auto` chooses `tables` up to this effort, which takes it some hundredths of a second.
    pub quick_tables: f64,
    /// Up to this effort, which takes `tables` some seconds, `auto` turns to it if `bnb` has not finished after as
    /// much work. A few facilities with long queues and short trips are hard to bound, but easy to list.
    pub affordable_tables: f64,
    /// `bnb` leaves its proof unfinished after so much work.
    pub most_work: Option<u64>,
    /// Whether the network is made smaller before a search.
    pub presolves: bool,
    /// Whether the memetic search starts on a sketch of a large network.
    pub sketches: bool,
    /// Whether a hard `max_trip` is first met by the search for covers.
    pub covers: bool,
    /// Whether the demand is cut into patches, where those fit in memory.
    pub patches: bool,
    pub bnb: Tuning,
    pub probe: &'a dyn Probe,
}

impl Default for Strategy<'_> {
    fn default() -> Self {
        let bnb = Tuning::default();
        Self {
            quick_tables: 5e6,
            affordable_tables: 3e9,
            most_work: None,
            presolves: true,
            sketches: true,
            covers: true,
            patches: true,
            bnb,
            probe: &(),
        }
    }
}

impl Strategy<'_> {
    /// The usual strategy, with one mechanism switched off if one is given.
    pub fn without(mechanism: Option<Mechanism>) -> Self {
        let mut strategy = Self::default();
        mechanism.into_iter().for_each(|mechanism| (mechanism.switch_off)(&mut strategy));
        strategy
    }

    /// Makes the radius relaxation take over without waiting for the first tree.
    pub fn hand_over_at_once(&mut self) {
        self.bnb.radius.trial.iter_mut().for_each(|trial| *trial.patience() = 0.0);
    }
}

/// A part of the default method that is there only for speed. `benches/mechanisms.rs` measures what each one gains.
#[derive(Clone, Copy)]
pub struct Mechanism {
    /// What the table of measurements calls it.
    pub name: &'static str,
    scope: Scope,
    switch_off: fn(&mut Strategy<'_>),
}

/// The solves in which a mechanism has a part.
#[derive(Clone, Copy)]
enum Scope {
    All,
    /// Those with so many vertices and streets that one step of a bound takes a noticeable time.
    Large,
    Streets,
    LargeStreets,
    MaxTrip,
    Queues,
    ManyServers,
    NoQueues,
    /// Those whose proof this relaxation took over.
    Catchment,
    Closest,
    Radius,
}

const fn mechanism(name: &'static str, scope: Scope, switch_off: fn(&mut Strategy<'_>)) -> Mechanism {
    Mechanism { name, scope, switch_off }
}

impl Mechanism {
    /// Every mechanism that can be switched off.
    pub const ALL: &[Self] = &[
        mechanism("Presolve", Scope::Streets, |all| all.presolves = false),
        mechanism("First plans from a sketch", Scope::LargeStreets, |all| all.sketches = false),
        mechanism("The search for covers", Scope::MaxTrip, |all| all.covers = false),
        mechanism("Patches", Scope::MaxTrip, |all| all.patches = false),
        mechanism("The heuristic beside the proof", Scope::All, |all| all.bnb.primal.share = 0.0),
        mechanism("Shrinking that heuristic's share", Scope::All, |all| all.bnb.primal.halving_descents = 1e30),
        mechanism("Random rounding of a root", Scope::Large, |all| all.bnb.primal.facilities_for_rounding = usize::MAX),
        mechanism("Annealing", Scope::Queues, |all| all.bnb.primal.anneals = false),
        mechanism("Larger batches in a large tree", Scope::All, |all| all.bnb.search.waiting_per_node = usize::MAX),
        mechanism("Servers in strides", Scope::ManyServers, |all| all.bnb.queues.server_bits = 31),
        mechanism("Assignment: rough samples first", Scope::Streets, |all| {
            all.bnb.assignment.quick_entries = usize::MAX
        }),
        mechanism("Assignment: exact segments", Scope::Streets, |all| all.bnb.assignment.most_segment_entries = 0),
        mechanism("Assignment: a pace for each client", Scope::All, |all| all.bnb.assignment.least_pace = 1e9),
        mechanism("Assignment: cores of sites", Scope::Large, |all| all.bnb.assignment.largest_core = 0.0),
        mechanism("Assignment: offers made in districts", Scope::Large, |all| all.bnb.assignment.most_districts = 1),
        mechanism("One evaluation on several threads", Scope::Large, |all| {
            (all.bnb.assignment.parallel_entries, all.bnb.closest.parallel_transitions) = (usize::MAX, usize::MAX);
        }),
        mechanism("The closest-assignment relaxation", Scope::Queues, |all| all.bnb.closest.trial = None),
        mechanism("Closest: an early trial on a wide gap", Scope::Queues, |all| {
            if let Some(Trial::InTree { wide_gap, .. }) = &mut all.bnb.closest.trial {
                *wide_gap = f64::INFINITY;
            }
        }),
        mechanism("Closest: narrowing the lattice", Scope::Closest, |all| all.bnb.closest.tolerated_waste = 1.0),
        mechanism("Closest: deepening the lattice", Scope::Closest, |all| all.bnb.closest.most_doublings = 0),
        mechanism("The catchment relaxation", Scope::Catchment, |all| all.bnb.catchment.trial = None),
        mechanism("Catchment: guided first multipliers", Scope::Catchment, |all| all.bnb.catchment.guide_rounds = 0),
        mechanism("Catchment: a far search to close sites", Scope::Catchment, |all| {
            all.bnb.catchment.closing_gaps = 0.0
        }),
        mechanism("The radius relaxation", Scope::Radius, |all| all.bnb.radius.trial = None),
        mechanism("Radius: patience with the leader's tree", Scope::NoQueues, |all| all.hand_over_at_once()),
        mechanism("Radius: ending the leader's root early", Scope::Radius, |all| {
            if let Some(Trial::Handover { leaders_rounds, .. }) = &mut all.bnb.radius.trial {
                *leaders_rounds = usize::MAX;
            }
        }),
        mechanism("Radius: cuts from the tableau", Scope::Radius, |all| all.bnb.radius.tableau_cuts = false),
        mechanism("Radius: zero-half cuts", Scope::Radius, |all| all.bnb.radius.zero_half_cuts = false),
        mechanism("Radius: strong branching", Scope::Radius, |all| {
            (all.bnb.radius.strong_branching_at_root, all.bnb.radius.strong_branching_per_node) = (0, 0);
        }),
        mechanism("Radius: dives", Scope::Radius, |all| all.bnb.radius.dives = false),
    ];

    /// Whether it is worth measuring on a model whose usual solve had these statistics.
    pub fn has_a_part(&self, model: &Model, usual: &BnbStatistics) -> bool {
        const LARGE: usize = 3000;
        let (is_large, has_streets) = (model.size() >= LARGE, !model.demand.streets.is_empty());
        match self.scope {
            Scope::All => true,
            Scope::Large => is_large,
            Scope::Streets => has_streets,
            Scope::LargeStreets => is_large && has_streets,
            Scope::MaxTrip => model.objective.trip_cost.rules.max_trip.is_some(),
            Scope::Queues => model.queues.is_some(),
            Scope::ManyServers => model.offered_load() > 100.0 * model.sites.cardinality.typical() as f64,
            Scope::NoQueues => model.queues.is_none(),
            Scope::Catchment => usual.catchments,
            Scope::Closest => usual.claims,
            Scope::Radius => usual.simplex,
        }
    }
}

impl fmt::Debug for Mechanism {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
