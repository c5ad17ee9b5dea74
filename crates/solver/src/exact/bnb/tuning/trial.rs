//! The three ways in which a relaxation can challenge the one that leads a proof.

use super::within;

/// The terms of a trial, which the [schedule](crate::exact::bnb::schedule) applies.
///
/// Each kind has a *patience*, so that an easy proof never pays for a trial. The leader is left alone for as long as its
/// tree looks like finishing within so many times the work of its root. Only the first trial of a proof waits.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Trial {
    /// The challenger solves its root alone, and then takes over. This suits a relaxation that is known to be the
    /// stronger of the two.
    Handover {
        patience: f64,
        /// There is no patience if a good plan has more facilities than this, because the leader's tree is then too deep.
        most_facilities: usize,
        /// A leader that gets no patience has its own root ended after this many rounds.
        leaders_rounds: usize,
        /// The challenger is dismissed after all if its root ends behind the leader by more than this many of the
        /// leader's gaps.
        most_lag: f64,
    },
    /// The challenger takes over if its root ends ahead of the leader. This suits a relaxation whose root takes long.
    AtRoot {
        patience: f64,
        /// The challenger's root gets this many rounds before it is compared with the leader.
        grace_rounds: usize,
        /// The challenger is dismissed if its root is still behind after this many rounds.
        most_rounds_behind: usize,
    },
    /// Both grow their trees with equal work for a while, and the one that is then ahead goes on. This suits a
    /// relaxation that gains most from branching. It is too long for a proof that has a budget, and is not held there.
    InTree {
        patience: f64,
        /// There is no patience if the leader's root leaves a relative gap above this.
        wide_gap: f64,
        /// The challenger's root gets this many rounds before it is compared with the leader.
        grace_rounds: usize,
        /// The challenger wins at once when it leads by this share of the gap that the trial began with.
        clear_lead: f64,
        /// The trial ends when the challenger has done this many times the work of its root.
        length_in_roots: u64,
    },
}

impl Trial {
    pub fn patience(&mut self) -> &mut f64 {
        let (Self::Handover { patience, .. } | Self::AtRoot { patience, .. } | Self::InTree { patience, .. }) = self;
        patience
    }

    pub(super) fn check(mut self) -> Result<(), String> {
        within("Trial::patience", *self.patience(), 0.0..=1e30)?;
        match self {
            Self::Handover { most_lag, .. } => within("Trial::most_lag", most_lag, 0.0..=1e30),
            Self::AtRoot { most_rounds_behind, .. } => {
                within("Trial::most_rounds_behind", most_rounds_behind, 1..=usize::MAX)
            }
            Self::InTree { wide_gap, clear_lead, length_in_roots, .. } => {
                within("Trial::wide_gap", wide_gap, 0.0..=f64::INFINITY)?;
                within("Trial::clear_lead", clear_lead, 0.0..=1e30)?;
                within("Trial::length_in_roots", length_in_roots, 1..=u64::MAX)
            }
        }
    }
}
