//! The search over assignments, against every way of sending every zone.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rand::RngExt;

use super::proving::{cold, on_threads};
use crate::exact::assignments::Domain;
use crate::exact::bnb::probe::{Path, Probe};
use crate::exact::fixings::Opening;
use crate::model::{Model, Site};
use crate::random::seeded;
use crate::solve::solve_by;
use crate::strategy::Strategy;
use crate::testing::{Instance, Literal, Shape, board_instance, input_of, planning_instance};
use crate::{Heuristic, Method, Settings, Status, Stop, solve};

/// A random instance whose demand has been gathered at no more than five nodes, and in which loads matter.
fn with_zones(seed: u64) -> Instance {
    let random = &mut seeded(seed);
    let mut instance = [planning_instance, board_instance][seed as usize % 2](seed, Shape(9, 5, 3));
    let total = instance.total_demand().max(1.0);
    instance.edges.iter_mut().for_each(|edge| edge.demand = 0.0);
    let sites = instance.candidates.iter().map(|site| &site.node);
    let missing: Vec<_> = sites.filter(|&id| instance.nodes.iter().all(|node| node.id != *id)).cloned().collect();
    instance.nodes.extend(missing.into_iter().map(queueloc_oracle::Node::new));
    // Any candidate of a network can reach the others only if it is two-way.
    instance.edges.iter_mut().for_each(|edge| edge.oneway = false);
    let origins = instance.matrix.as_ref().map(|matrix| matrix.origins.clone());
    let mut zones = 0;
    for node in &mut instance.nodes {
        let is_a_zone = zones < 5 && origins.as_ref().is_none_or(|origins| origins.contains(&node.id));
        node.demand = if is_a_zone { total * f64::from(random.random_range(1..8)) / 20.0 } else { 0.0 };
        zones += usize::from(is_a_zone);
    }
    if instance.service_rate.is_none() || random.random_bool(0.2) {
        let share = total / f64::from(instance.facilities);
        instance
            .candidates
            .iter_mut()
            .for_each(|site| site.capacity = Some(share * f64::from(random.random_range(16..40)) / 20.0));
    }
    instance
}

/// Every feasible plan of an instance, and a probe that checks each bound against them.
struct Enumerated {
    seed: u64,
    model: Model,
    /// The open sites, the site of each of the model's zones, and the objective.
    plans: Vec<(Vec<usize>, Vec<usize>, f64)>,
    /// The bounds that came within 0.1% of a plan, the fixings that took a plan away, and the branchings on zones.
    seen: [AtomicUsize; 3],
}

impl Enumerated {
    fn new(seed: u64) -> Self {
        let instance = with_zones(seed);
        let mut input = input_of(&instance);
        input.is_planned = true;
        let literal = Literal::new(&instance);
        // A model numbers a matrix's origins first, and otherwise the nodes in their order.
        let ids: Vec<_> = instance.nodes.iter().filter(|node| node.demand > 0.0).map(|node| &node.id).collect();
        let mut order: Vec<usize> = (0..ids.len()).collect();
        order.sort_by_key(|&at| {
            instance.matrix.as_ref().and_then(|matrix| matrix.origins.iter().position(|id| id == ids[at]))
        });
        let priced = |(open, sent): (Vec<usize>, Vec<usize>)| {
            let objective = literal.objective_when_sent(&open, &sent);
            objective.is_finite().then(|| (open, order.iter().map(|&at| sent[at]).collect(), objective))
        };
        Self {
            seed,
            model: Model::new(input).unwrap(),
            plans: literal.assignments().filter_map(priced).collect(),
            seen: Default::default(),
        }
    }

    fn least(&self, counts: impl Fn(&[usize], &[usize]) -> bool) -> f64 {
        self.plans.iter().filter(|plan| counts(&plan.0, &plan.1)).map(|plan| plan.2).fold(f64::INFINITY, f64::min)
    }

    fn prove(&self, method: Method, mut strategy: Strategy<'_>, threads: usize) -> Option<Vec<Site>> {
        let (optimum, seed, settings) = (self.least(|_, _| true), self.seed, Settings { method, ..cold() });
        strategy.bnb.primal.share *= f64::from(seed.is_multiple_of(3));
        let strategy = Strategy { probe: self, ..strategy };
        let solution = on_threads(threads, || solve_by(&strategy, &self.model, &settings, &Stop::never(), &|_| {}));
        let solution = solution.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(
            solution.status,
            if optimum.is_finite() { Status::Optimal } else { Status::Infeasible },
            "seed {seed}"
        );
        let bounds = solution.trace.iter().filter_map(|progress| progress.lower_bound);
        assert!(bounds.fold(0.0, f64::max) <= optimum * (1.0 + 1e-9), "seed {seed}: {:?} for {optimum}", solution.last);
        let plan = solution.plan?;
        assert!((plan.objective - optimum).abs() <= 1e-6 * optimum, "seed {seed}: {} for {optimum}", plan.objective);
        let destinations = plan.destinations(&self.model);
        Some(self.model.demand.points.iter().map(|point| destinations[point.0].site).collect())
    }
}

fn holds(domain: &Domain, open: &[usize], sent: &[usize]) -> bool {
    domain.fixings.sites(Opening::Open).all(|site| open.contains(&site.index()))
        && domain.fixings.sites(Opening::Closed).all(|site| !open.contains(&site.index()))
        && sent.iter().enumerate().all(|(zone, &to)| domain.pairs.sites_of(zone).any(|site| site.index() == to))
}

impl Probe for Enumerated {
    fn took(&self, path: Path) {
        self.seen[2].fetch_add(usize::from(path == Path::BranchedOnZone), Relaxed);
    }

    fn bounded_zones(&self, domain: &Domain, bound: f64) {
        let best = self.least(|open, sent| holds(domain, open, sent));
        assert!(bound <= best * (1.0 + 1e-13), "seed {}: {bound} is above {best}", self.seed);
        self.seen[0].fetch_add(usize::from(bound >= 0.999 * best), Relaxed);
    }

    fn narrowed_zones(&self, [before, after]: [&Domain; 2], bound: f64) {
        let best = self.least(|open, sent| holds(before, open, sent) && !holds(after, open, sent));
        assert!(bound <= best * (1.0 + 1e-13), "seed {}: {best} was dropped as {bound}", self.seed);
        self.seen[1].fetch_add(usize::from(best.is_finite()), Relaxed);
    }
}

fn no_proof_is_false_in(cases: u64) {
    let (mut seen, mut feasible) = ([0; 3], 0);
    for case in (0..cases).map(Enumerated::new) {
        feasible += u64::from(case.prove(Method::Bnb, Strategy::default(), 1).is_some());
        seen.iter_mut().zip(&case.seen).for_each(|(all, own)| *all += u64::from(own.load(Relaxed) > 0));
    }
    assert!(seen.iter().all(|&count| count > cases / 50), "{seen:?}");
    assert!((cases / 4..cases * 9 / 10).contains(&feasible), "{feasible}");
}

#[test]
fn no_proof_of_an_assignment_is_false() {
    no_proof_is_false_in(1500);
}

#[test]
#[ignore = "takes minutes"]
fn no_proof_of_an_assignment_is_false_at_length() {
    no_proof_is_false_in(50_000);
}

#[cfg(feature = "cbc")]
#[test]
fn the_milp_finds_the_same_assignments() {
    (0..200).map(Enumerated::new).for_each(|case| _ = case.prove(Method::Milp, Strategy::default(), 1));
}

#[test]
fn a_proof_gives_one_assignment_on_one_thread_and_on_two() {
    for case in (0..150).map(|seed| Enumerated::new(3 * seed)) {
        let [one, two] = [1, 2].map(|threads| case.prove(Method::Auto, Strategy::default(), threads));
        assert_eq!(one, two, "seed {}", case.seed);
    }
}

#[test]
fn the_methods_that_need_closest_assignment_refuse_by_name() {
    let case = Enumerated::new(0);
    for method in [Method::Tables, Method::Heuristic(Heuristic::Memetic)] {
        let refusal = solve(&case.model, &Settings { method, ..cold() }, &Stop::never()).unwrap_err().to_string();
        assert!(refusal.contains("assumes that customers go to the closest open site"), "{refusal}");
    }
}
