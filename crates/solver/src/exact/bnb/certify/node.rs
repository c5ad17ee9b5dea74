//! One node of a certificate. A relaxation proposes multipliers, and the checker says what they prove.

use queueloc_check::{self as check, Header, Multipliers, SiteValues, Step, Then};

use super::rays;
use crate::exact::bnb::relax::{Context, Convergence, Duals, Limits, Obstacle, Replayable};
use crate::exact::fixings::{Fixings, Opening};
use crate::model::Site;

/// The clients' prices are rounded to so few digits that all the errors together come to about this share of the distance
/// between the bound and the cutoff. The file's size grows with their digits.
const ROUNDING_SHARE: f64 = 0.5;
/// That distance is taken to be within these shares of the bound.
const DISTANCES: [f64; 2] = [1e-10, 1e-3];
/// No price is more than this many times the header's scale. Our checker would cut a price of over twice that, and another might not.
const MOST_PRICE: f64 = 4096.0;
/// An ascent pauses to write a step once it can decide this share of the free sites, and at least so many.
const MANY_DECISIONS: (f64, usize) = (0.3, 20);
/// Where the checker's bound falls short of the relaxation's, the relaxation aims higher by this many times the difference.
const AIM_PAST: f64 = 1.5;

/// How long an ascent goes on.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    /// Its progress is judged over a stage of this many rounds.
    pub stage: usize,
    /// It ends once so many more stages like the last would not reach the cutoff, or after `most_rounds`.
    pub stages_ahead: f64,
    pub most_rounds: usize,
}

/// What is the same for all the nodes of a batch.
#[derive(Clone, Copy)]
pub(super) struct Judge<'a> {
    pub context: Context<'a>,
    pub checker: &'a check::Relaxation<'a>,
    pub layout: &'a Header,
    pub limits: Limits,
}

/// A node that is being explored, with the bounds that the checker will find for it.
pub(super) struct Part {
    number: u64,
    pub fixings: Fixings,
    pub bound: f64,
    /// The least bound of the leaves that its steps have made.
    pub least_dropped: f64,
    pub steps: Vec<Step>,
}

/// How an ascent has left its part.
pub(super) enum Ending<'a> {
    /// It has become a leaf.
    Leaf,
    /// It is still open. These are the values of its last step.
    Open(SiteValues<'a>),
    /// The clients' lists hold the bound down.
    TooShallow,
}

impl Part {
    pub fn new(number: u64, fixings: Fixings, bound: f64) -> Self {
        Self { number, fixings, bound, least_dropped: f64::INFINITY, steps: Vec::new() }
    }

    /// Says what becomes of it, in its last step if it has one.
    pub fn end_with(&mut self, then: Then) {
        match self.steps.last_mut() {
            Some(last) => last.then = then,
            None => self.steps.push(Step { node: self.number, multipliers: None, fix: Vec::new(), then }),
        }
    }
}

impl<'a> Judge<'a> {
    /// Makes a leaf of a part if it needs no more multipliers, and returns whether it did.
    pub fn settle(&self, part: &mut Part) -> bool {
        let openings = self.openings(&part.fixings);
        if self.checker.is_ruled_out(&openings) {
            part.bound = f64::INFINITY;
        }
        if part.bound >= self.limits.cutoff {
            part.end_with(Then::Close);
        } else if let Some(least) = self.checker.of_the_only_set(&openings) {
            part.bound = part.bound.max(least);
            part.end_with(Then::Price);
        } else {
            return false;
        }
        part.least_dropped = part.least_dropped.min(part.bound);
        true
    }

    /// Raises the bound of a part that is not settled. It takes at least one round, even if the time has run out.
    pub fn ascend<'r, R: Replayable<'r>>(
        &self,
        relaxation: &R,
        ascent: &mut R::Ascent,
        part: &mut Part,
        Patience { stage, stages_ahead, most_rounds }: Patience,
    ) -> Ending<'a> {
        // The checker's clients pay for the ways that nobody can avoid, which the relaxation also has in its constant.
        let (mut excess, mut stage_start) = (self.context.model.objective.approach, f64::NEG_INFINITY);
        let Limits { incumbent, cutoff, scale } = self.limits;
        for round in 1.. {
            let aim = Limits { incumbent: incumbent + excess, cutoff: cutoff + excess, scale };
            let bound = relaxation.ascend(ascent, &part.fixings, aim);
            let (gap, is_reached) = (aim.gap_above(bound), bound >= aim.cutoff);
            let is_slow = round % stage == 0
                && (bound - std::mem::replace(&mut stage_start, bound)) * stages_ahead < gap.min(aim.cutoff - bound);
            let is_last = is_slow && R::report(ascent).convergence == Convergence::Gradual
                || round >= most_rounds
                || !bound.is_finite()
                || R::is_solved(ascent)
                || self.context.stop.is_due();
            let is_judged = stage > 1 && !is_reached && !self.context.stop.is_due();
            if is_judged && matches!(relaxation.obstacle(ascent, gap, is_last), Some(Obstacle::TooCoarse(_))) {
                return Ending::TooShallow;
            }
            let decisions = self.decisions::<R>(ascent, &part.fixings, aim.cutoff);
            let many = (MANY_DECISIONS.0 * part.fixings.sites(Opening::Free).count() as f64) as usize;
            if !is_last && !is_reached && decisions.len() < many.max(MANY_DECISIONS.1) {
                continue;
            }
            let Some((multipliers, values)) = self.best_of(relaxation.duals(ascent), bound - excess, part) else {
                break;
            };
            let checked = self.bound(&values, &part.fixings);
            if is_reached && checked < cutoff && !is_last {
                excess += AIM_PAST * (bound - excess - checked);
                continue;
            }
            part.bound = part.bound.max(checked);
            let fix = self.decide(part, &values, decisions);
            part.steps.push(Step { node: part.number, multipliers: Some(multipliers), fix, then: Then::Keep });
            if self.settle(part) {
                break;
            } else if is_last {
                return Ending::Open(values);
            }
        }
        // A part that no multipliers fit is left to the checker as it is.
        part.least_dropped = part.least_dropped.min(part.bound);
        Ending::Leaf
    }

    /// The bound that some `values` give to the plans that agree with the `fixings`.
    pub fn bound(&self, values: &SiteValues<'_>, fixings: &Fixings) -> f64 {
        values.bound(&self.openings(fixings))
    }

    /// The sites that the relaxation or the side constraints would decide, each with the side that is left.
    fn decisions<'r, R: Replayable<'r>>(
        &self,
        ascent: &R::Ascent,
        fixings: &Fixings,
        cutoff: f64,
    ) -> Vec<(Site, Opening)> {
        let mut decided = fixings.clone();
        R::report(ascent).selection.fix(&mut decided, cutoff);
        decided.propagate();
        fixings.sites(Opening::Free).map(|site| (site, decided.of(site))).filter(|it| it.1 != Opening::Free).collect()
    }

    /// Takes those of the `decisions` whose other side the checker would drop, and returns them as a step lists them.
    fn decide(&self, part: &mut Part, values: &SiteValues<'_>, decisions: Vec<(Site, Opening)>) -> Vec<(usize, bool)> {
        let (mut openings, mut taken) = (self.openings(&part.fixings), Vec::new());
        for (site, opening) in decisions {
            if part.bound >= self.limits.cutoff || !part.fixings.leaves_a_choice() || self.context.stop.is_due() {
                break;
            }
            let opens = opening == Opening::Open;
            openings[site] = if opens { check::Opening::Closed } else { check::Opening::Open };
            let dropped = values.bound(&openings).max(part.bound);
            if dropped >= self.limits.cutoff {
                part.fixings.fix(site, opening);
                part.least_dropped = part.least_dropped.min(dropped);
                taken.push((site.index(), opens));
            }
            openings[site] = as_checked(part.fixings.of(site));
        }
        part.bound = part.bound.max(values.bound(&openings));
        taken
    }

    /// The multipliers for a step, with their values: a ray if one rules the part out, and otherwise the `duals`, for which
    /// the relaxation has `expected` a bound.
    fn best_of(&self, duals: Duals, expected: f64, part: &Part) -> Option<(Multipliers, SiteValues<'a>)> {
        let openings = self.openings(&part.fixings);
        let valued =
            |multipliers: Multipliers| self.checker.at(&openings, &multipliers).map(|values| (multipliers, values));
        let may_have_no_plan = expected == f64::INFINITY || self.limits.cutoff == f64::INFINITY;
        let rays = may_have_no_plan.then(|| rays::likely(self.context.model, &duals)).into_iter().flatten();
        let mut rays = rays.filter_map(|ray| {
            let size = ray.clients.iter().map(|price| price.abs()).sum::<f64>();
            valued(Multipliers { ray: true, ..self.rounded(ray, 1e-6 * size, &openings) })
        });
        rays.find(|(_, values)| values.bound(&openings) == f64::INFINITY).or_else(|| {
            let size = if expected.is_finite() { expected.abs() } else { 0.0 }.max(self.limits.scale);
            let distance = (expected - self.limits.cutoff).abs().max(DISTANCES[0] * size).min(DISTANCES[1] * size);
            valued(self.rounded(duals, ROUNDING_SHARE * distance, &openings))
        })
    }

    /// The `duals` as a step holds them, with errors in the clients' prices that sum to no more than `error`.
    fn rounded(&self, duals: Duals, error: f64, openings: &[check::Opening]) -> Multipliers {
        let Duals { clients: prices, demand, servers, budget, groups } = duals;
        let unit = (error / prices.len().max(1) as f64).max(f64::MIN_POSITIVE).min(self.layout.scale);
        let most = MOST_PRICE * self.layout.scale;
        let limited = |amount: f64| if amount.is_nan() { 0.0 } else { amount.clamp(-most, most) };
        let written = |(client, price): (&check::Client, f64)| {
            let mut sites = client.sites.iter().map(|entry| openings[entry.0 as usize]);
            // The price of a client whose site is certain cancels out, and a run of zeros takes no room.
            let is_settled = self.layout.exact
                && sites.find(|&opening| opening != check::Opening::Closed) == Some(check::Opening::Open);
            if is_settled { 0 } else { (limited(price) / unit).round() as i64 }
        };
        Multipliers {
            ray: false,
            demand: limited(demand),
            servers: servers.into_iter().map(limited).collect(),
            budget: limited(budget),
            groups: groups.into_iter().map(limited).collect(),
            unit,
            clients: self.checker.clients().0.iter().zip(prices).map(written).collect(),
        }
    }

    fn openings(&self, fixings: &Fixings) -> Vec<check::Opening> {
        self.context.model.sites.all().map(|site| as_checked(fixings.of(site))).collect()
    }
}

fn as_checked(opening: Opening) -> check::Opening {
    match opening {
        Opening::Closed => check::Opening::Closed,
        Opening::Free => check::Opening::Free,
        Opening::Open => check::Opening::Open,
    }
}
