//! The `milp` method: the whole model in CBC, with queues bounded from below by tangents.
//!
//! Each round solves the model, prices its plan exactly, and adds the tangents at that plan, until
//! the model's bound meets the best plan.
//!
//! Without a warm start it uses none of the search, the relaxations or the presolve of `bnb`. The two do share the
//! [model](crate::model): the evaluator, the rankings of sites, the costs of trips, the queues' conjugates and
//! capacities, the limits on servers, the objective's constant and step, and the quick tests of infeasibility.

mod domain;
mod formulation;
mod shrink;
mod tangents;

use domain::Domain;
use formulation::{Formulation, Layout};
use tangents::Tangents;

use super::cbc::{Answer, Cbc, Failure, Settings};
use super::program::Program;
use crate::error::Oversize;
use crate::model::assumptions::{Declaration, declare};
use crate::model::{Evaluation, Flows, Goal, Model, Rankings, Rota, Site, Spread};
use crate::run::{Remark, Run};
use crate::statistics::MilpStatistics;

/// The MILP is also exported as the problem itself, so it may ignore no rule.
pub(crate) const DECLARATION: Declaration = declare! {
    "the MILP",
    needs: [EverybodyServed, ConvexQueueCost],
    models: [
        RequiredSites, FacilityRange, SiteCosts, ForbiddenTrips, FarCost, Queues, ServerSupply, ServerCost,
        StaffingLimits, QueueStandards, Periods, Groups, Budget, Capacities, SiteRates, Distance, LongestTrip,
        PlannedAssignment,
    ],
    ignores: [],
    declines: [],
};

/// No model is built with more coefficients than this, which take about a gigabyte by the time CBC has them.
const MAX_COEFFICIENTS: f64 = 6e6;
/// No model is built with more servers than this, because the tangents alone would take seconds to compute.
const MAX_SERVERS: f64 = 2000.0;
/// The size to which the objective is scaled, so that CBC's absolute tolerances mean the same in any units.
const SCALED_OBJECTIVE: f64 = 1e4;
/// The relative gap that CBC is asked to close, which is well inside that of a proof. Where a step of the objective is
/// finer than this, the plans within this gap of the best are priced and excluded one by one.
const CBC_GAP: f64 = 2e-7;
/// Shrinking goes on while a pass removes at least this share of the variables.
const WORTHWHILE_SHRINK: f64 = 0.1;

/// Fails if the MILP of `model` would be too large to build.
pub fn check_size(model: &Model) -> Result<(), Oversize> {
    let (sites, vertices) = (model.sites.len() as f64, model.travel.vertices() as f64);
    let ranked = if model.assigns_zones() { sites } else { sites - model.sites.cardinality.fewest() as f64 + 1.0 };
    let closest = if model.loads_matter() && !model.assigns_zones() { ranked / 2.0 } else { 0.0 };
    let servers =
        model.queues.as_ref().map_or(0.0, |queues| f64::from(model.most_at_a_site().max(queues.supply.quota())));
    // A street has a pair for each site, and for a few percent of the pairs of sites.
    let streets = model.demand.streets.len() as f64 * ranked * (6.0 + ranked / 8.0);
    let coefficients = vertices * (sites + ranked * (3.0 + closest))
        + streets
        + 15.0 * sites * servers * model.calendar.shifts.len() as f64;
    if servers > MAX_SERVERS {
        return Err(Oversize(format!("{servers} servers are over the MILP's limit of {MAX_SERVERS}")));
    }
    if coefficients <= MAX_COEFFICIENTS {
        return Ok(());
    }
    let fault = format!(
        "the MILP would have about {:.0} million coefficients, over the limit of {} million",
        (coefficients / 1e6).ceil(),
        MAX_COEFFICIENTS / 1e6
    );
    Err(Oversize(fault))
}

pub(crate) fn solve(run: &Run<'_>, cbc: &mut Cbc) {
    if let Some(rankings) = Rankings::new(run.model, || run.stop.is_due()) {
        Milp::new(run, &rankings).prove(cbc);
    }
}

/// The whole model with its constant. With `cbc`, its tangents are refined until its optimum is the true one.
pub(crate) fn program(run: &Run<'_>, rankings: &Rankings, cbc: Option<&mut Cbc>) -> Program {
    let mut milp = Milp::new(run, rankings);
    if let Some(cbc) = cbc {
        milp.prove(cbc);
    }
    let best = run.best();
    best.iter().for_each(|best| _ = milp.tangents.add_at(run.model, best));
    // If the best set was excluded, that is because the model undervalues it with other numbers of servers. It is let
    // back in, but only with the servers of the best plan.
    let readmitted = best.filter(|best| milp.excluded.contains(&Layout::of(run.model, best)));
    milp.excluded.retain(|layout| readmitted.as_ref().is_none_or(|best| *layout != Layout::of(run.model, best)));
    milp.domain = Domain::full(run.model, rankings);
    let mut formulation = milp.formulation();
    readmitted.iter().for_each(|best| formulation.bind_servers(run.model, best));
    let mut program = formulation.program;
    let one = program.continuous("constant".into(), 1.0, run.model.objective.constant());
    program.columns[one.0].lower = 1.0;
    program
}

struct Milp<'a> {
    run: &'a Run<'a>,
    rankings: &'a Rankings,
    domain: Domain,
    tangents: Tangents,
    /// Layouts that have been priced exactly, and that tangents could not rule out.
    excluded: Vec<Layout>,
    /// The incumbent's objective when the model was last shrunk.
    shrunk_at: f64,
    statistics: MilpStatistics,
}

/// A model whose objective is `(true objective - constant) * scale`.
struct Scaled {
    formulation: Formulation,
    constant: f64,
    scale: f64,
}

impl Scaled {
    fn scaled(&self, objective: f64) -> f64 {
        (objective - self.constant) * self.scale
    }

    fn unscaled(&self, value: f64) -> f64 {
        value / self.scale + self.constant
    }
}

impl<'a> Milp<'a> {
    fn new(run: &'a Run<'a>, rankings: &'a Rankings) -> Self {
        let (domain, tangents) = (Domain::full(run.model, rankings), Tangents::initial(run.model));
        Self {
            run,
            rankings,
            domain,
            tangents,
            excluded: Vec::new(),
            shrunk_at: f64::INFINITY,
            statistics: MilpStatistics::default(),
        }
    }

    fn prove(&mut self, cbc: &mut Cbc) {
        let ending = self.rounds(cbc);
        self.run.statistics(|statistics| statistics.milp = Some(self.statistics.clone()));
        if let Err(Failure::Broken(why)) = ending {
            self.run.remark(Remark::ProofLeftByCbc(why));
        }
    }

    fn rounds(&mut self, cbc: &mut Cbc) -> Result<(), Failure> {
        if let Some(start) = self.run.best() {
            self.tangents.add_at(self.run.model, &start);
        }
        self.relax_and_shrink(cbc)?;
        while !self.run.is_settled() {
            if self.run.incumbent() < self.shrunk_at {
                self.relax_and_shrink(cbc)?;
            }
            self.round(cbc)?;
        }
        Ok(())
    }

    fn formulation(&self) -> Formulation {
        Formulation::new(self.run.model, self.rankings, &self.domain, &self.tangents, &self.excluded)
    }

    fn scaled_formulation(&self) -> Result<Scaled, Failure> {
        if self.run.stop.is_due() {
            return Err(Failure::Stopped);
        }
        let model = self.run.model;
        let any_plan = || {
            let sites: Vec<Site> = model.sites.all().take(model.sites.cardinality.typical()).collect();
            if model.goal == Goal::LongestTrip {
                return Spread::of(model, &sites).longest();
            }
            let trips = Flows::of(model, &sites).penalised_trip_cost(model, 0.0);
            trips + model.sites.cost_of(&sites) + model.objective.least_at_facilities()
        };
        let size = self.run.best().map_or_else(any_plan, |best| best.objective);
        let scale = if size > 0.0 { SCALED_OBJECTIVE / size } else { 1.0 };
        let mut formulation = self.formulation();
        // Huge costs are capped, for the sake of CBC's tolerances. A lower cost keeps the model a relaxation, and the
        // cap is still high enough to rule the choice out.
        formulation
            .program
            .columns
            .iter_mut()
            .for_each(|column| column.cost = (column.cost * scale).min(1e6 * SCALED_OBJECTIVE));
        Ok(Scaled { formulation, constant: model.objective.constant(), scale })
    }

    /// Solves the linear relaxation, and drops the choices that its reduced costs put above the incumbent.
    fn relax_and_shrink(&mut self, cbc: &mut Cbc) -> Result<(), Failure> {
        let mut scaled = self.scaled_formulation()?;
        loop {
            let variables = scaled.formulation.program.columns.len() as u64;
            self.statistics.variables = self.statistics.variables.max(variables);
            let answer = cbc.solve(
                &scaled.formulation.program,
                &Settings { relaxed: true, ..Settings::default() },
                &self.run.stop,
            )?;
            let (Some(values), Some(bound)) = (&answer.values, answer.bound) else {
                self.conclude(f64::INFINITY);
                return Ok(());
            };
            log::debug!("relaxation of {variables} variables: {}", scaled.unscaled(bound));
            self.statistics.root_bound.get_or_insert(scaled.unscaled(bound).max(0.0));
            // CBC works to a tolerance, and an error of its own must not be rounded up to a whole step.
            let has_step = self.run.model.objective.tolerance.step_at(scaled.unscaled(bound)).is_some();
            self.conclude(scaled.unscaled(bound - if has_step { CBC_GAP * bound.max(SCALED_OBJECTIVE) } else { 0.0 }));
            self.learn_from(&scaled.formulation.plan_in(self.run.model, values).0);
            self.shrunk_at = self.run.incumbent();
            if self.run.is_settled() || self.shrunk_at.is_infinite() {
                return Ok(());
            }
            let room = scaled.scaled(self.shrunk_at) + 10.0 * CBC_GAP * SCALED_OBJECTIVE - bound;
            shrink::by_reduced_cost(&mut self.domain, &scaled.formulation, &answer.reduced_costs, room);
            self.domain.tidy();
            scaled = self.scaled_formulation()?;
            let left = scaled.formulation.program.columns.len() as u64;
            self.statistics.variables_removed = self.statistics.variables - left;
            if left as f64 > (1.0 - WORTHWHILE_SHRINK) * variables as f64 {
                return Ok(());
            }
        }
    }

    fn round(&mut self, cbc: &mut Cbc) -> Result<(), Failure> {
        if self.run.is_settled() {
            return Ok(());
        }
        let scaled = self.scaled_formulation()?;
        let answer = cbc.solve(&scaled.formulation.program, &self.settings(&scaled), &self.run.stop)?;
        self.statistics.rounds += 1;
        self.statistics.nodes += answer.nodes;
        self.statistics.start_accepted = self.statistics.start_accepted.or(answer.start_accepted);
        log::debug!(
            "round {}: {} nodes, bound {:?}",
            self.statistics.rounds,
            answer.nodes,
            answer.bound.map(|bound| scaled.unscaled(bound))
        );
        let Answer { finished, values, bound, .. } = answer;
        if let Some(bound) = bound.or(finished.then_some(f64::INFINITY)) {
            self.conclude(scaled.unscaled(bound));
        }
        match values {
            Some(values) => self.cut_off(scaled.formulation.plan_in(self.run.model, &values)),
            None if !self.run.is_settled() && finished => {
                return Err(Failure::Broken("CBC found neither a plan nor a proof".into()));
            }
            None => {}
        }
        Ok(())
    }

    fn settings(&self, scaled: &Scaled) -> Settings {
        let best = self.run.best();
        let gap = if best.is_some() { (0.99 * self.run.target_gap).max(CBC_GAP) } else { CBC_GAP };
        // Measured on small instances, each of these costs more time than it saves.
        let mut parameters = Settings::switched_off(&["preprocess", "cuts", "heuristics"]);
        if best.is_none() {
            // A plan that is still inside CBC would be lost to an interrupt or a crash.
            parameters.push(("maxSolutions".into(), "1".into()));
        }
        Settings {
            start: best.as_ref().and_then(|best| scaled.formulation.values_of(self.run.model, best)),
            // Just above the start: CBC mishandles a start that is optimal and has no cutoff.
            cutoff: best.map(|best| scaled.scaled(best.objective) + CBC_GAP * SCALED_OBJECTIVE),
            absolute_gap: gap * SCALED_OBJECTIVE,
            parameters,
            ..Settings::default()
        }
    }

    /// Records a bound on the model, whose excluded sets are no better than the incumbent.
    fn conclude(&self, bound: f64) {
        // While the model holds the incumbent, a bound above it must surface as a contradiction.
        let is_excluded =
            self.run.best().is_some_and(|best| self.excluded.contains(&Layout::of(self.run.model, &best)));
        self.run.raise_bound(if is_excluded { bound.min(self.run.incumbent()) } else { bound });
    }

    /// Prices a layout with its best allocation, and adds the tangents there.
    fn learn_from(&mut self, layout: &Layout) {
        let model = self.run.model;
        match Evaluation::allocated_to(model, layout.sites.clone(), layout.flows(model)) {
            Ok(plan) => {
                self.tangents.add_at(model, &plan);
                self.run.offer_plan(plan);
            }
            Err(shortage) => self.run.note_miss(shortage, &layout.sites),
        }
    }

    /// Makes sure that the model cannot undervalue this plan again.
    fn cut_off(&mut self, (layout, rota): (Layout, Rota)) {
        let plan = Evaluation::new(self.run.model, layout.sites.clone(), rota, layout.flows(self.run.model));
        let is_cut = plan.is_feasible() && self.tangents.add_at(self.run.model, &plan);
        self.learn_from(&layout);
        if !is_cut && !self.run.is_settled() && !self.run.stop.is_due() {
            self.excluded.push(layout);
        }
    }
}
