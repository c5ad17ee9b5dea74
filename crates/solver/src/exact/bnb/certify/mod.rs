//! A second branch and bound, which writes down a proof that the checker of certificates can replay.
//!
//! It runs after the ordinary search, and so starts with that search's plan. It keeps to the bounds that the checker
//! knows: the assignment relaxation, and the radius relaxation without its cuts. Those only *propose* multipliers, over the
//! checker's own clients. Every bound that closes a node or is claimed is the checker's. So a fault in this module, or
//! in a relaxation, can make a certificate weak, and cannot make it false.
//!
//! | Module | Job |
//! |---|---|
//! | [`layout`] | The clients and the tables that the certificate asks for |
//! | [`node`] | The steps of one node |
//! | [`rays`] | Guesses at why a node has no plan |

mod layout;
mod node;
mod rays;

use std::sync::Arc;
use std::time::Instant;

use node::{Ending, Judge, Part, Patience};
use queueloc_check::{self as check, Claim, Facility, Header, Step, Then, Verdict};
use rayon::prelude::*;

use super::Tuning;
use super::relax::{Assignment, Context, Limits, Radius, Relaxation, Replayable, Start};
use super::search::{Frontier, Node};
use crate::error::Error;
use crate::exact::fixings::{Fixings, Opening};
use crate::model::{Evaluation, Reach, Site};
use crate::run::{Run, Stop, lanes};

/// The checker may be given the instance with its numbers written in other digits. So each bound has this share to spare.
const SPARE: f64 = 1e-9;
const AT_THE_ROOT: Patience = Patience { stage: 4, stages_ahead: 30.0, most_rounds: 400 };
/// Each node takes room in the file, so it is worth more rounds than in the ordinary search.
const BELOW_THE_ROOT: Patience = Patience { stage: 1, stages_ahead: 6.0, most_rounds: 16 };
/// With more facilities than this and no loads, the radius relaxation takes over after the first root.
const MOST_FACILITIES_BY_VOLUME: usize = 16;
/// The lists are made longer only if the time that is left is this many times what the present ones took to make.
const TIME_TO_DEEPEN: u32 = 6;

/// Where a certificate goes while it is being made.
pub trait CertificateWriter {
    /// Takes the first line.
    fn header(&mut self, header: &Header);

    /// Takes the next step.
    fn step(&mut self, step: &Step);

    /// Whether the search should end, because the file is large enough or cannot be written.
    fn is_full(&self) -> bool;
}

/// The certificate's tree, as far as it has been written.
struct Certifier<'a, 'w> {
    run: &'a Run<'a>,
    instance: &'a check::Instance,
    writer: &'w mut dyn CertificateWriter,
    /// The objective of the run's best plan, and the bound that the checker needs to call that plan optimal.
    proving: (f64, f64),
    /// The least bound of any leaf.
    least_dropped: f64,
}

/// A node with its steps, its children, and a set of sites that may be worth pricing.
type Explored<M> = (Part, Vec<Node<M>>, Option<Vec<Site>>);

/// Writes all of a certificate but its last line, and returns the claim for that line. The run gets any better plan or
/// bound that turns up. The `instance` must be the run's model as the checker has read it.
pub(crate) fn certify<'a>(
    run: &'a Run<'a>,
    instance: &'a check::Instance,
    writer: &mut dyn CertificateWriter,
) -> Result<Claim, Error> {
    let unknown = (f64::INFINITY, f64::INFINITY);
    let mut certifier = Certifier { run, instance, writer, proving: unknown, least_dropped: f64::INFINITY };
    let mut layout = layout::first(run.model, run.best().as_ref());
    let bound = loop {
        let deeper = layout::deeper(run.model, &layout);
        match (certifier.search(&layout, deeper.is_some())?, deeper) {
            (None, Some(deeper)) => layout = deeper,
            (bound, _) => break bound.unwrap_or(0.0).min(certifier.least_dropped),
        }
    };
    run.raise_bound(bound);
    let bound = if bound.fract() == 0.0 { bound } else { bound * (1.0 - 0.5 * SPARE) };
    let plan = certifier.plan().unwrap_or_default();
    let Verdict { status, objective, lower_bound, faults } = Verdict::new(instance, &plan, bound);
    // A plan that the checker doubts counts for nothing in its verdict, and is left out.
    Ok(Claim { status, objective, lower_bound, plan: if faults.is_empty() { plan } else { Vec::new() } })
}

impl Certifier<'_, '_> {
    fn plan(&self) -> Option<Vec<Facility>> {
        let Evaluation { sites, rota, .. } = self.run.best()?;
        let facility = |(slot, site): (usize, &Site)| Facility {
            site: site.index(),
            servers: rota.iter().map(|servers| servers[slot]).collect(),
        };
        Some(sites.iter().enumerate().map(facility).collect())
    }

    fn limits(&mut self) -> Limits {
        let incumbent = self.run.incumbent();
        if incumbent != self.proving.0 {
            let checked = self.plan().and_then(|plan| Verdict::new(self.instance, &plan, 0.0).objective);
            self.proving = (incumbent, self.instance.proving_bound(checked.unwrap_or(incumbent)) * (1.0 + SPARE));
        }
        let cutoff = self.proving.1.min(incumbent * (1.0 - self.run.target_gap * (1.0 - 1e-3)));
        Limits {
            incumbent,
            cutoff,
            scale: if incumbent.is_normal() { incumbent } else { self.run.model.objective.scale },
        }
    }

    /// Searches with one layout, and returns the least bound of the nodes that are left open. If the lists turn out too
    /// short and `can_deepen`, it writes nothing and returns none.
    fn search(&mut self, layout: &Header, can_deepen: bool) -> Result<Option<f64>, Error> {
        let (run, model, mut tuning) = (self.run, self.run.model, Tuning::default());
        tuning.radius.most_cut_rounds = 0;
        let began = Instant::now();
        let checker = &check::Relaxation::new(self.instance, layout)
            .map_err(|error| Error::Internal(format!("the checker refuses its layout ({error:?})")))?;
        log::debug!(
            "{} clients of depth {} after {:.3} s",
            checker.clients().0.len(),
            layout.depth,
            run.stop.seconds()
        );
        let has_time = run.stop.remaining().is_none_or(|left| left > TIME_TO_DEEPEN * began.elapsed());
        let context = Context { model, reach: &Reach::on_demand(model), stop: &run.stop, tuning: &tuning, probe: &() };
        let judge = Judge { context, checker, layout, limits: self.limits() };
        let mut root = Part::new(0, Fixings::new(model), 0.0);
        let start = Start::new(root.fixings.clone(), judge.limits, run.best());
        // It is built to the end even if the time has run out, because a certificate needs one round for any bound at all.
        let unhurried = Context { stop: &Stop::never(), ..context };
        let first =
            || Assignment::over(unhurried, layout::clients(model, checker, layout), &start, can_deepen && has_time);
        let Some((assignment, mut volume)) = (!judge.settle(&mut root)).then(first).flatten() else {
            self.writer.header(layout);
            return Ok(Some(self.write(root)));
        };
        let is_for_radius = Radius::supports(model) && run.facilities() > MOST_FACILITIES_BY_VOLUME;
        let patience = if is_for_radius { Patience { stages_ahead: 4.0, ..AT_THE_ROOT } } else { AT_THE_ROOT };
        let ending = judge.ascend(&assignment, &mut volume, &mut root, patience);
        log::debug!("certified root bound {} after {:.3} s", root.bound, run.stop.seconds());
        if matches!(ending, Ending::TooShallow) {
            return Ok(None);
        }
        self.writer.header(layout);
        if matches!(ending, Ending::Leaf) || run.stop.is_due() {
            return Ok(Some(self.write(root)));
        }
        let start = Start { fixings: root.fixings.clone(), prices: assignment.prices(&volume), ..start };
        Ok(Some(match is_for_radius.then(|| Radius::at_root(context, &start)).flatten() {
            None => self.grow(judge, (&assignment, volume), root),
            Some((radius, mut solver)) => match judge.ascend(&radius, &mut solver, &mut root, AT_THE_ROOT) {
                Ending::Open(_) => self.grow(judge, (&radius, solver), root),
                _ => self.write(root),
            },
        }))
    }

    /// Explores the tree below a root, lowest bound first, and returns the least bound of the nodes that are left open.
    fn grow<'r, R: Replayable<'r>>(
        &mut self,
        judge: Judge<'_>,
        (relaxation, ascent): (&R, R::Ascent),
        root: Part,
    ) -> f64 {
        let (run, multipliers) = (self.run, Arc::new(relaxation.multipliers(ascent)));
        let tuning = &judge.context.tuning.search;
        let mut frontier = Frontier::new(tuning.frontier_bytes, run.model.sites.len());
        let (fixings, bytes) = (root.fixings.clone(), relaxation.bytes(&multipliers));
        frontier.plant(Node { fixings, bound: self.write(root), multipliers, bytes });
        while !frontier.is_empty() && !run.stop.is_due() && !self.writer.is_full() {
            let (judge, seeks_plans) = (Judge { limits: self.limits(), ..judge }, !run.is_settled());
            // The checker numbers the nodes in the order in which they are made, as the frontier does.
            let batch: Vec<_> =
                std::iter::from_fn(|| frontier.pop_numbered()).take(tuning.nodes_per_thread * lanes()).collect();
            let explored = batch.into_par_iter().with_max_len(1).map(|(number, node)| {
                let (part, children, suggestion) = explore(judge, relaxation, number, node);
                let sites = part.fixings.only_set().or(suggestion.filter(|_| seeks_plans));
                (part, children, sites.and_then(|sites| Evaluation::allocated(run.model, &sites).ok()))
            });
            for (part, children, plan) in explored.collect::<Vec<_>>() {
                self.write(part);
                children.into_iter().for_each(|child| frontier.push(child));
                plan.and_then(|plan| run.offer_plan(plan));
            }
            run.raise_bound(frontier.least_bound().min(self.least_dropped));
        }
        frontier.least_bound()
    }

    /// Writes the steps of a part, and returns its bound.
    fn write(&mut self, part: Part) -> f64 {
        part.steps.iter().for_each(|step| self.writer.step(step));
        self.least_dropped = self.least_dropped.min(part.least_dropped);
        part.bound
    }
}

/// Bounds a node, and branches on what is left of it.
fn explore<'r, R: Replayable<'r>>(
    judge: Judge<'_>,
    relaxation: &R,
    number: u64,
    node: Node<R::Multipliers>,
) -> Explored<R::Multipliers> {
    let mut part = Part::new(number, node.fixings, node.bound);
    if judge.settle(&mut part) || judge.context.stop.is_due() {
        // Without a step it stays open in the certificate, with the bound that it has.
        part.least_dropped = part.bound;
        return (part, Vec::new(), None);
    }
    let mut ascent = relaxation.resume(&node.multipliers, &part.fixings, judge.limits.gap_above(part.bound));
    let ending = judge.ascend(relaxation, &mut ascent, &mut part, BELOW_THE_ROOT);
    let score = |site: Site| R::branching_score(&ascent, site);
    let choice = part.fixings.sites(Opening::Free).max_by(|&a, &b| score(a).total_cmp(&score(b)));
    let (Ending::Open(values), Some(site)) = (ending, choice) else { return (part, Vec::new(), None) };
    part.end_with(Then::Branch(site.index()));
    let suggestion = R::suggestion(&ascent).map(|openness| part.fixings.rounded(|site| openness[site]));
    let multipliers = Arc::new(relaxation.multipliers(ascent));
    let child = |opening: Opening| {
        let (fixings, bytes) = (part.fixings.with(site, opening), relaxation.bytes(&multipliers));
        Node { bound: judge.bound(&values, &fixings).max(part.bound), fixings, multipliers: multipliers.clone(), bytes }
    };
    let children = [Opening::Closed, Opening::Open].map(child).into();
    (part, children, suggestion)
}
