//! Demand as transitions between sets of sites.
//!
//! A customer passes sites in order of nearness until one is open. Whether they come to the next
//! depends on which sites they have passed, and not on the order. So everybody who has passed the
//! same set and comes to the same site is one *transition*, wherever they live. That is exact, and its size
//! depends far more on the number of sites than on the number of streets. It shrinks quickly as sites
//! are decided, since sets that differ in closed sites become one, and nobody passes an open site.

use super::keys::{Key, KeyMap, Keys};
use crate::exact::fixings::{Fixings, Opening};
use crate::model::{JaggedArray, Site};

/// The number that stands for every set whose sites cannot all be closed.
pub(super) const NEVER: u32 = 0;
/// The number of the empty set, where everybody starts.
pub(super) const START: u32 = 1;
/// The value of a number that has not been given.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Transition {
    /// The set that has been passed, and that set with `site`.
    pub from: u32,
    pub to: u32,
    pub site: Site,
    pub rate: f64,
    /// The mean cost of a trip. It is infinite if some of these customers may use neither this site nor a later one.
    pub cost: f64,
}

pub(super) struct Lattice {
    /// The transitions, in an order in which those that lead to a set come before those that leave it.
    pub transitions: Vec<Transition>,
    /// Every set's number is below this.
    pub sets: usize,
    /// The number after the last site's, which stands for wherever customers go once they are followed no further.
    /// A transition there costs no more than their trips do, and leads to [`NEVER`].
    pub elsewhere: Site,
    /// How many sites were free when it was made.
    pub free: usize,
}

/// A set without its closed sites.
struct Merged {
    key: Key,
    size: usize,
    /// Whether a plan can close all its sites.
    is_possible: bool,
}

impl Lattice {
    #[inline]
    fn opening(&self, transition: &Transition, fixings: &Fixings) -> Opening {
        if transition.site == self.elsewhere { Opening::Open } else { fixings.of(transition.site) }
    }

    /// The smaller lattice that is left under `fixings`, and for each old transition, the new one that it has become
    /// part of. Every cost in the new lattice is finite. It has no transitions at all if some customers have no site
    /// left.
    pub fn under(&self, fixings: &Fixings, keys: &Keys) -> (Self, Vec<u32>) {
        let (merged, mut sets) = self.merged_sets(fixings, keys);
        let is_live = |transition: &Transition| {
            merged[transition.from as usize] != NEVER && self.opening(transition, fixings) != Opening::Closed
        };
        let live = self.transitions.iter().zip(0..).filter(|(transition, _)| is_live(transition));
        let by_set =
            JaggedArray::new(sets.len(), live.map(|(transition, at)| (merged[transition.from as usize] as usize, at)));
        let sizes = sets.iter().enumerate().skip(START as usize).map(|(set, merged)| (merged.size, set));
        let by_size = JaggedArray::new(fixings.most_to_close() + 1, sizes);

        let free = fixings.sites(Opening::Free).count();
        let (mut left, mut parts) =
            (Self { transitions: Vec::new(), sets: START as usize, free, ..*self }, vec![NONE; self.transitions.len()]);
        let (mut numbers, mut latest) = (vec![NEVER; sets.len()], vec![NONE; self.elsewhere.index() + 1]);
        for &set in by_size.items() {
            let transitions = by_set.get(set).iter().map(|&at: &u32| (at as usize, self.transitions[at as usize]));
            if !sets[set].is_possible {
                transitions
                    .for_each(|(_, transition)| sets[merged[transition.to as usize] as usize].is_possible = false);
                continue;
            }
            let from = left.sets as u32;
            (numbers[set], left.sets) = (from, left.sets + 1);
            for (at, transition) in transitions {
                let (to, cost) = (merged[transition.to as usize], transition.rate * transition.cost);
                match left.transitions.get_mut(latest[transition.site] as usize).filter(|known| known.from == from) {
                    Some(known) => {
                        // They lead to the same set, so if one of them knows it to be impossible, it is.
                        if known.to != to {
                            sets[known.to.max(to) as usize].is_possible = false;
                        }
                        (known.rate, known.cost) = (known.rate + transition.rate, known.cost + cost);
                    }
                    None => {
                        latest[transition.site] = left.transitions.len() as u32;
                        left.transitions.push(Transition { from, to, cost, ..transition });
                    }
                }
                parts[at] = latest[transition.site];
            }
        }
        left.sets = left.sets.max(START as usize + 1);
        // Waiting nodes keep their lattices, so this is made afresh, without the spare room of a list that has grown.
        let finished = |&transition: &Transition| Transition {
            to: numbers[transition.to as usize],
            cost: transition.cost / transition.rate,
            ..transition
        };
        left.transitions = left.transitions.iter().map(finished).collect();
        (left, parts)
    }

    /// Takes the closed sites out of every set. Returns the new number of each old set, and the list of the new sets.
    fn merged_sets(&self, fixings: &Fixings, keys: &Keys) -> (Vec<u32>, Vec<Merged>) {
        let mut sets = Vec::from([false, true].map(|is_possible| Merged { key: Key::EMPTY, size: 0, is_possible }));
        let (mut merged, mut by_key) = (vec![NONE; self.sets], KeyMap::with_room(self.sets));
        (merged[NEVER as usize], merged[START as usize]) = (NEVER, START);
        for transition in &self.transitions {
            let (from, opening) = (merged[transition.from as usize], self.opening(transition, fixings));
            if merged[transition.to as usize] == NONE {
                let (key, size) = (keys.with(sets[from as usize].key, transition.site), sets[from as usize].size + 1);
                merged[transition.to as usize] = match opening {
                    Opening::Closed => from,
                    Opening::Free if from != NEVER && size <= fixings.most_to_close() => by_key.number(key, || {
                        sets.push(Merged { key, size, is_possible: true });
                        sets.len() - 1
                    }),
                    _ => NEVER,
                };
            }
            if transition.cost.is_infinite() || opening == Opening::Closed && merged[transition.to as usize] == NEVER {
                sets[from as usize].is_possible = false;
            }
        }
        (merged, sets)
    }

    /// Carries some `values` over from the transitions of a `wider` lattice. `parts` says which transition here each of
    /// those has become part of, and each transition here gets the mean of its parts, weighted by their rates.
    pub fn means(&self, wider: &Self, parts: &[u32], values: &[f32]) -> Vec<f32> {
        let mut sums = vec![0.0; self.transitions.len()];
        for ((transition, &part), &value) in wider.transitions.iter().zip(parts).zip(values) {
            if let Some(sum) = sums.get_mut(part as usize) {
                *sum += transition.rate * f64::from(value);
            }
        }
        sums.iter().zip(&self.transitions).map(|(sum, transition)| (sum / transition.rate) as f32).collect()
    }
}
