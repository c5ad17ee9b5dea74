//! Covers with ever shorter radii.
//!
//! The local search is given a *target* below the best radius so far. When it has covered the spots within that, its
//! plan is tried on all the customers. Those whom it misses become spots, and if there are none the target is lowered.

use rand::seq::SliceRandom;

use super::MOVES_BETWEEN_CHECKS;
use super::spots::{OUT_OF_REACH, Spots};
use super::weighting::Weighting;
use crate::model::{Site, Ticks};
use crate::random::seeded;
use crate::run::{Run, Stop};

/// The target is at first this share below the best radius. Long strides save many small ones while covers are easy.
const FIRST_STRIDE: f64 = 0.25;
/// The stride is halved after so many moves for each open site have found no cover.
const PATIENCE: u64 = 50;

pub(super) struct Descent<'a> {
    run: &'a Run<'a>,
    pub spots: Spots<'a>,
    /// The longest trip of the best cover. That cover may break other rules of the model.
    pub radius: Ticks,
    target: Ticks,
    stride: f64,
    search: Weighting,
    /// The move at which the spots were last covered, or the target was last changed.
    last_progress: u64,
}

impl<'a> Descent<'a> {
    /// It starts from the run's best plan, if there is one.
    pub fn new(run: &'a Run<'a>) -> Self {
        let (sites, mut random) = (&run.model.sites, seeded(run.seed));
        let mut optional = sites.required_and_optional().1;
        optional.shuffle(&mut random);
        let mut search = Weighting::new(sites, vec![1.0; sites.len()], random);
        search.open_only(&optional);
        let (spots, radius) = (Spots::new(run.model), OUT_OF_REACH);
        let mut descent =
            Self { run, spots, radius, target: radius - 1, stride: FIRST_STRIDE, search, last_progress: 0 };
        descent.restart_from(&run.best().map(|plan| plan.sites).unwrap_or_default());
        descent
    }

    /// Opens these sites and the required ones, with enough of the present ones to make up the greatest allowed number.
    pub fn restart_from(&mut self, sites: &[Site]) {
        self.search.open_only(&[sites, &self.search.open].concat());
        self.search.replace_rows(self.spots.rows(self.target));
        self.try_on_everybody(0);
    }

    /// Goes on for so much `work`, or until the radius is the `least` that is possible.
    pub fn run_for(&mut self, work: u64, least: Ticks, stop: &Stop) {
        let end = self.search.work.saturating_add(work);
        if self.target < least && least < self.radius {
            self.aim(least);
        }
        while self.search.work < end && self.radius > least {
            let is_checked = self.search.is_a_cover() || self.search.moves.is_multiple_of(MOVES_BETWEEN_CHECKS);
            if is_checked && stop.is_due() {
                return;
            }
            let is_stuck = self.search.moves - self.last_progress > PATIENCE * self.search.open.len() as u64;
            if self.search.is_a_cover() {
                self.try_on_everybody(least);
            } else if is_stuck && self.target < self.radius - 1 {
                self.stride /= 2.0;
                self.aim(least);
            } else {
                self.search.step();
            }
        }
    }

    fn try_on_everybody(&mut self, least: Ticks) {
        let (radius, missed) = self.spots.missed(&self.search.open, self.target);
        self.search.work += 50 * self.run.model.size() as u64;
        self.last_progress = self.search.moves;
        if radius < self.radius {
            self.radius = radius;
            self.run.offer(&self.search.open);
            self.spots.draw_in(radius);
        }
        if missed.is_empty() {
            return self.aim(least);
        }
        self.search.work += (10 * missed.len() * self.run.model.sites.len()) as u64;
        self.search.add_rows(missed.into_iter().map(|spot| self.spots.add(spot, self.target)));
    }

    /// Sets the target one stride below the radius.
    fn aim(&mut self, least: Ticks) {
        self.target = (self.radius - (self.stride * self.radius as f64) as Ticks).max(least).min(self.radius - 1);
        self.last_progress = self.search.moves;
        self.search.replace_rows(self.spots.rows(self.target));
    }
}
