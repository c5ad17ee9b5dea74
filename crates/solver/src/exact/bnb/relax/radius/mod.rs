//! The radius relaxation: without queues, the assignment relaxation solved exactly, and then cut.
//!
//! # The linear program
//!
//! Let `D_i0 < D_i1 < ...` be the different costs of client `i`'s trips, and `S_ik` the number of open
//! sites that it reaches for `D_ik` or less. Its trip costs `D_i0`, and `D_i,k+1 - D_ik` more for each
//! `k` at which `S_ik = 0`. So with `y_j` for whether site `j` opens, a plan costs
//!
//! ```text
//! constant + sum f_j y_j + sum over i and k of  r_i (D_i,k+1 - D_ik) max(0, 1 - S_ik)
//! ```
//!
//! The program minimises that over `y` between 0 and 1. Its optimum is the best bound that the
//! assignment relaxation has, but the volume algorithm only tends to that, and the [`simplex`] method
//! gets there. It also has an exact solution to find [`cuts`] by, and to try sites from ([`strong_branching`]).
//!
//! # Why it is a bound
//!
//! The simplex method only proposes duals. The bound is the Lagrangian at those, worked out afresh
//! by [`Program::bound`]: each `max(0, 1 - S)` is at least `t (1 - S)` for any `t` from 0 to 1, and a plan
//! meets every cut. A list that is cut short ends at the cost of its next site, which is no more than
//! the client would pay. A program leaves out the sites that are decided, so it holds only under the
//! fixings that it was made for, and tighter ones.
//!
//! # Models
//!
//! It supports models without queues. `docs/methods/radius.md` explains it at more length.
//!
//! # Sources
//!
//! The formulation is that of García, Labbé and Marín (2011), "Solving large p-median problems with a
//! radius formulation", who also add its rows only as they are needed.

mod builder;
mod cuts;
mod diving;
mod elimination;
mod factor;
mod program;
mod simplex;
mod sparse;
mod strong_branching;

use std::sync::Arc;

use builder::Origin;
use cuts::Cut;
use diving::Diver;
use program::{Basis, Program};
use simplex::{Ending, Simplex};
use strong_branching::Scores;

use super::clients::TOLERATED_ROUGHNESS;
use super::contract::{Context, Convergence, Dive, Limits, Obstacle, Relaxation, Report, Start};
use super::duals::{Duals, Replayable};
use super::prices::Prices;
use crate::exact::bnb::probe::Path;
use crate::exact::bnb::step::{Kind, Shortcoming};
use crate::exact::fixings::Fixings;
use crate::model::assumptions::{Declaration, declare};
use crate::model::{Model, ShadowPrices, Site};
use crate::random::seeded;

/// Making a program again takes this much work for each of its entries.
const REVISION_WORK: u64 = 30;
/// The gain from cuts is judged over this many rounds.
const CUT_PATIENCE: usize = 4;
/// The simplex method aims this share past the cutoff, because the bound is a little below the method's own objective.
const OVERSHOOT: f64 = 1e-9;

pub(crate) struct Radius<'a> {
    context: Context<'a>,
    clients: Vec<Origin>,
    /// By how much its samples understate the best plan. It is none if the streets cannot be cut more finely.
    roughness: Option<f64>,
}

pub(crate) struct Snapshot {
    program: Arc<Program>,
    basis: Basis,
    scores: Scores,
    bound: f64,
}

pub(crate) struct Solver {
    simplex: Simplex,
    report: Report,
    scores: Scores,
    /// The site to branch on, once strong branching has chosen one.
    choice: Option<Site>,
    /// Whether the basis is optimal, and below the cutoff.
    is_solved: bool,
    /// The last bound, and the value that the simplex method's `gain` had when that bound was worked out.
    bound: (f64, f64),
    /// The state of the search for cuts. Only a root has one, because all the nodes of a tree share one program.
    cutting: Option<Cutting>,
}

#[derive(Default)]
struct Cutting {
    /// The cuts that will join the program in the next round.
    found: Vec<Cut>,
    /// The bound before each round of cuts.
    bounds: Vec<f64>,
}

impl Solver {
    fn new(model: &Model, Snapshot { program, basis, scores, bound }: &Snapshot, fixings: &Fixings) -> Self {
        let (simplex, scores) = (Simplex::new(program.clone(), basis, fixings), scores.clone());
        Self {
            simplex,
            report: Report::new(model),
            scores,
            choice: None,
            is_solved: false,
            bound: (*bound, 0.0),
            cutting: None,
        }
    }
}

impl Radius<'_> {
    /// At a root, adds the cuts that were found in the last round.
    fn add_cuts(&self, solver: &mut Solver, fixings: &Fixings) {
        let cuts = solver.cutting.as_mut().map(|cutting| std::mem::take(&mut cutting.found)).unwrap_or_default();
        if !cuts.is_empty() {
            self.context.probe.took(Path::CutsAdded);
            solver.report.work += REVISION_WORK * solver.simplex.program.levels.items().len() as u64;
            let (program, basis) = builder::revised(&solver.simplex, fixings, &cuts);
            solver.simplex = Simplex::new(Arc::new(program), &basis, fixings);
            solver.bound.1 = 0.0;
        }
    }

    /// At an optimal basis, looks for cuts for as long as they raise the bound enough, and after that for a site to
    /// branch on.
    fn go_beyond(&self, solver: &mut Solver, fixings: &Fixings, limits: Limits) -> Convergence {
        let (tuning, bound) = (&self.context.tuning.radius, solver.bound.0);
        let gap = limits.cutoff.min(bound + limits.gap_above(bound)) - bound;
        if let Some(Cutting { found, bounds }) = &mut solver.cutting {
            let earlier = bounds.len().checked_sub(CUT_PATIENCE).map(|round| bounds[round]);
            if bounds.len() < tuning.most_cut_rounds
                && earlier.is_none_or(|earlier| bound - earlier > tuning.least_cut_gain * gap)
            {
                *found = cuts::find(&mut solver.simplex, tuning, self.context.probe);
                bounds.push(bound);
                log::debug!("{} cuts at {bound}, after {} iterations", found.len(), solver.report.steps);
                if !found.is_empty() {
                    return Convergence::Pending;
                }
            }
        }
        let count =
            if solver.cutting.is_some() { tuning.strong_branching_at_root } else { tuning.strong_branching_per_node };
        let Solver { simplex, report, scores, choice, .. } = solver;
        *choice = scores.try_sites(self.context, (simplex, fixings), (count, gap), report);
        let is_decided = |site: Site| report.selection.sides(site).iter().any(|side| side.1 >= limits.cutoff);
        let sites = simplex.fractional().filter_map(|column| simplex.program.columns[column].site);
        if sites.into_iter().any(is_decided) {
            return Convergence::Pending;
        }
        Convergence::Reached
    }
}

/// The checker knows no cuts, so the tuning must allow none. The program is then the first one.
impl<'a> Replayable<'a> for Radius<'a> {
    fn duals(&self, Solver { simplex, report, .. }: &Solver) -> Duals {
        let rest = |chain: usize| simplex.program.within_its_chain(chain, simplex.duals[chain]);
        let prices = self.clients.iter().map(|client| client.least + client.chain.map_or(0.0, rest)).collect();
        Duals::new(self.context.model, prices, &ShadowPrices::default(), &report.selection)
    }

    fn is_solved(solver: &Solver) -> bool {
        solver.is_solved
    }
}

impl<'a> Relaxation<'a> for Radius<'a> {
    const KIND: Kind = Kind::Radius;
    const DECLARATION: Declaration = declare! {
        "the radius relaxation",
        // It sends each client to its cheapest open site, and has no term for what happens there.
        // Its program has no rows for side constraints, but its selection of sites prices them.
        needs: [LoadsDoNotMatter, EverybodyServed],
        models: [RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost, Groups, Budget, Distance],
        ignores: [Periods, PlannedAssignment],
        declines: [
            Queues, ServerSupply, ServerCost, StaffingLimits, QueueStandards, Capacities, SiteRates, LongestTrip,
        ],
    };
    /// Its rows for the number of sites are those of the root.
    const FOLLOWS_THE_COUNT: bool = false;
    type Multipliers = Snapshot;
    type Ascent = Solver;

    fn at_root(context: Context<'a>, start: &Start) -> Option<(Self, Solver)> {
        let inherited = start.prices.as_ref().and_then(|prices| prices.clients.clone());
        let (clients, prices) = inherited.or_else(|| Prices::first(context, start)?.clients)?;
        let roughness = clients.finer.map(|_| clients.understatement(context.model, start.guide.as_ref()));
        let ((program, basis), origins) = builder::first(context, (&clients, &prices), start);
        let first = Snapshot { program: Arc::new(program), basis, scores: Scores::default(), bound: f64::NEG_INFINITY };
        let solver = Solver { cutting: Some(Cutting::default()), ..Solver::new(context.model, &first, &start.fixings) };
        Some((Self { context, clients: origins, roughness }, solver))
    }

    fn resume(&self, snapshot: &Snapshot, fixings: &Fixings, _: f64) -> Solver {
        Solver::new(self.context.model, snapshot, fixings)
    }

    fn ascend(&self, solver: &mut Solver, fixings: &Fixings, limits: Limits) -> f64 {
        let Context { model, tuning, stop, .. } = self.context;
        self.add_cuts(solver, fixings);
        let Solver { simplex, report, bound, .. } = solver;
        simplex.restrict(fixings);
        let goal = limits.cutoff * (1.0 + OVERSHOOT) - (bound.0 + simplex.gain - bound.1);
        let ending = simplex.solve(goal, if stop.is_due() { 0 } else { tuning.radius.work_per_round }, u64::MAX);
        let (selection, work) = simplex.program.bound(model, fixings, &simplex.duals);
        *bound = (selection.bound, simplex.gain);
        report.selection = selection;
        report.steps += std::mem::take(&mut simplex.iterations);
        report.work += simplex.take_work() + 2 * work as u64;
        simplex.write_openness(&mut report.openness);
        solver.is_solved = ending == Ending::Optimal && bound.0 < limits.cutoff;
        solver.report.convergence =
            if solver.is_solved { self.go_beyond(solver, fixings, limits) } else { Convergence::Pending };
        solver.bound.0
    }

    fn report(solver: &Solver) -> &Report {
        &solver.report
    }

    fn obstacle(&self, solver: &Solver, gap: f64, has_stalled: bool) -> Option<Obstacle> {
        // The leader judged the samples by a wider gap than is left once the program is solved.
        if has_stalled && self.roughness.is_some_and(|roughness| roughness >= TOLERATED_ROUGHNESS * gap) {
            return Some(Obstacle::TooCoarse(Shortcoming::RoughStreets));
        }
        let is_unsolved = solver.cutting.as_ref().is_some_and(|cutting| cutting.bounds.is_empty());
        (is_unsolved && solver.report.work > self.context.tuning.radius.most_root_work).then_some(Obstacle::Intractable)
    }

    fn branching_score(solver: &Solver, site: Site) -> f64 {
        let openness = solver.report.openness[site];
        if solver.choice == Some(site) { 1.0 } else { openness * (1.01 - openness) }
    }

    /// A solution that is not whole is seldom near a good plan, and pricing one takes longer than a node.
    fn suggestion(solver: &Solver) -> Option<&[f64]> {
        (solver.is_solved && solver.simplex.fractional().next().is_none()).then_some(&solver.report.openness)
    }

    fn dive(&self, solver: &Solver, fixings: &Fixings) -> Option<Box<dyn Dive + 'a>> {
        solver.simplex.fractional().next().filter(|_| solver.is_solved && self.context.tuning.radius.dives)?;
        let (program, basis) = (solver.simplex.program.clone(), solver.simplex.basis());
        let (fixings, openness) = (fixings.clone(), solver.report.openness.clone());
        let (tuning, random) = (&self.context.tuning.radius, seeded(solver.bound.0.to_bits()));
        Some(Box::new(Diver { tuning, start: (program, basis), simplex: None, fixings, openness, random }))
    }

    fn multipliers(&self, Solver { simplex, scores, bound, .. }: Solver) -> Snapshot {
        Snapshot { basis: simplex.basis(), program: simplex.program, scores, bound: bound.0 }
    }

    fn bytes(&self, Snapshot { basis, scores, .. }: &Snapshot) -> usize {
        size_of::<u32>() * (basis.positions.capacity() + basis.basic.capacity()) + scores.bytes()
    }

    fn clients(&self) -> usize {
        self.clients.len()
    }
}
