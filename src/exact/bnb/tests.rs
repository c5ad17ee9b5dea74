//! Bounds under random fixings, against the best completion by enumeration.

use rand::RngExt;
use rayon::prelude::*;

use super::clients::{Clients, Cutting};
use super::node::{Bounding, Limits, Node};
use super::volume::Volume;
use super::*;
use crate::exact::cbc::Cbc;
use crate::exact::fixings::Opening;
use crate::plan::{Evaluation, Status};
use crate::problem::{Instance, Problem, Site};
use crate::random::{Random, seeded};
use crate::testing::{Literal, Shape, no_stop, random_instance, unlimited_run};

/// An instance in other units, and its facility sets with their objectives.
struct Case {
    problem: Problem,
    sets: Vec<(Vec<Site>, f64)>,
}

impl Case {
    /// Lengths and rates are each scaled by 1e-6 to 1e6. The speed makes up for that, or for most of it, or not at all.
    fn new(seed: u64, random: &mut Random) -> Self {
        let mut instance = random_instance(seed, Shape::SMALL);
        let [length_power, rate_power] = [(); 2].map(|()| random.random_range(-6..=6));
        let rate = 10f64.powi(rate_power);
        instance.nodes.iter_mut().for_each(|node| node.demand *= rate);
        instance.edges.iter_mut().for_each(|edge| edge.demand *= rate);
        instance.service_rate = instance.service_rate.map(|service| service * rate);
        instance.max_wait = instance.max_wait.map(|wait| wait / rate);
        instance.speed *=
            10f64.powi(if random.random_bool(0.7) { rate_power + random.random_range(-1..=1) } else { -length_power });
        // The literal model needs lengths in hundredths, so it gets the same problem with the scale in its speed.
        let literal = Literal::new(&instance);
        let priced = |open: Vec<usize>| (open.iter().map(|&site| Site::new(site)).collect(), literal.objective(&open));
        let sets = literal.facility_sets().into_iter().map(priced).collect();
        let mut scaled = Instance { speed: instance.speed * 10f64.powi(length_power), ..instance.clone() };
        scaled
            .edges
            .iter_mut()
            .for_each(|edge| edge.length = format!("{}e{length_power}", edge.length).parse().unwrap());
        Self { problem: Problem::new(scaled).unwrap(), sets }
    }

    fn best_under(&self, fixings: &Fixings) -> f64 {
        let agrees = |sites: &Vec<Site>| {
            fixings.sites(Opening::Open).all(|site| sites.contains(&site))
                && fixings.sites(Opening::Closed).all(|site| !sites.contains(&site))
        };
        self.sets
            .iter()
            .filter(|(sites, _)| agrees(sites))
            .map(|&(_, objective)| objective)
            .fold(f64::INFINITY, f64::min)
    }

    /// Fixings that leave a choice, if the problem has one.
    fn random_fixings(&self, random: &mut Random) -> Option<Fixings> {
        let mut fixings = Some(Fixings::new(&self.problem)).filter(|fixings| fixings.only_set().is_none())?;
        let share = random.random_range(0.0..0.7);
        for site in self.problem.all_sites() {
            let more = fixings.with(site, if random.random_bool(0.4) { Opening::Open } else { Opening::Closed });
            if random.random_bool(share) && more.only_set().is_none() {
                fixings = more;
            }
        }
        Some(fixings)
    }

    /// Checks every bound that some legs give, on the node and on both sides of each free site. Returns whether the node's became tight.
    fn check(&self, mut climb: impl Climb, fixings: &Fixings, limits: Limits, seed: u64) -> bool {
        let is_valid = |bound: f64, fixings: &Fixings| bound <= self.best_under(fixings) * (1.0 + 1e-9);
        let mut highest = f64::NEG_INFINITY;
        for _ in 0..6 {
            highest = highest.max(climb.leg(fixings, limits, &no_stop()));
            assert!(is_valid(highest, fixings), "seed {seed}: {highest} is above {}", self.best_under(fixings));
            let selection = &climb.standing().selection;
            for site in fixings.sites(Opening::Free) {
                assert!(
                    is_valid(selection.bound_if_open(fixings, site), &fixings.with(site, Opening::Open)),
                    "seed {seed}"
                );
                assert!(is_valid(selection.bound_if_closed(site), &fixings.with(site, Opening::Closed)), "seed {seed}");
            }
        }
        highest >= 0.999 * self.best_under(fixings)
    }
}

fn first_relaxation<'a>(problem: &'a Problem, reach: &Reach<'_>, guide: Option<&Evaluation>) -> Relaxation<'a> {
    Relaxation::new(
        problem,
        Clients::new(problem, reach, problem.sites.len(), Cutting::Best, &no_stop()).unwrap(),
        guide,
    )
}

/// For an instance with a choice: whether segments, samples, catchments and claims each came within 0.1%.
fn check_bounds(seed: u64) -> Option<[bool; 4]> {
    let random = &mut seeded(seed);
    let case = Case::new(seed, random);
    let (problem, fixings) = (&case.problem, case.random_fixings(random)?);
    let (reach, run) = (Reach::new(problem, || false), unlimited_run(problem));
    if random.random_bool(0.7) {
        run.offer(&case.sets[random.random_range(0..case.sets.len())].0);
    }
    // A goal far above the truth drives the multipliers to extremes, where sums cancel.
    let limits = Limits {
        incumbent: case.best_under(&fixings) * [1.0, 1.05, 1e3][random.random_range(0..3)],
        cutoff: f64::INFINITY,
    };
    let [segments, samples] = [Cutting::Best, Cutting::Samples(random.random_range(1..4))].map(|cutting| {
        let depth = random.random_range(1..=2 * problem.sites.len()).min(problem.sites.len());
        let relaxation = Relaxation::new(
            problem,
            Clients::new(problem, &reach, depth, cutting, &no_stop()).unwrap(),
            run.best().as_ref(),
        );
        case.check(Volume::at_root(&relaxation), &fixings, limits, seed)
    });
    let cells = cells::effort(problem).and_then(|_| Cells::new(&run, &reach, &fixings, limits));
    let first = first_relaxation(problem, &reach, run.best().as_ref());
    let claims = claims::cuts(problem)
        .and_then(|cuts| Claims::new(&first, random.random_range(0..=cuts) >> random.random_range(0..6), &no_stop()));
    let by_claims = claims.is_some_and(|claims| {
        // Lists are made for the root, and tighter fixings come later; or they are made afresh, with inherited prices.
        let (root, server_price) = (Fixings::new(problem), first.first_prices().server);
        let mut climb = claims.at_root(&root, server_price, limits.room_above(0.0));
        climb.leg(&root, limits, &no_stop());
        if random.random_bool(0.5) {
            let node = Node { fixings: fixings.clone(), bound: 0.0, prices: climb.into_prices().into() };
            climb = claims.climb_from(&node, limits);
        }
        case.check(climb, &fixings, limits, seed)
    });
    Some([
        segments,
        samples,
        cells.is_some_and(|(cells, duals)| case.check(cells.at_root(duals), &fixings, limits, seed)),
        by_claims,
    ])
}

fn check_bounds_on(instances: usize) {
    let (mut tight, mut next) = (Vec::new(), 0);
    while tight.len() < instances {
        let seeds = next..next + (instances - tight.len()) as u64;
        next = seeds.end;
        tight.par_extend(seeds.into_par_iter().filter_map(check_bounds));
    }
    let counts = [0, 1, 2, 3].map(|kind| tight.iter().filter(|tight| tight[kind]).count());
    println!("{instances} instances; within 0.1% by segments, samples, catchments, claims: {counts:?}");
    // A bound of 0 would be valid too. Samples are coarse on networks this small.
    assert!(counts[0].min(counts[2]) > instances / 4 && counts[1].min(counts[3]) > instances / 40, "{counts:?}");
}

#[test]
fn no_bound_exceeds_the_best_completion() {
    check_bounds_on(1000);
}

/// For changes to a bound: `cargo test --release --lib -- --ignored --nocapture`.
#[test]
#[ignore = "takes minutes"]
fn no_bound_exceeds_the_best_completion_at_length() {
    check_bounds_on(100_000);
}

#[test]
fn no_bound_exceeds_the_best_completion_with_thousands_of_servers() {
    let tight = (0..60).into_par_iter().filter(|&seed| {
        let (mut instance, random) = (random_instance(seed, Shape::SMALL), &mut seeded(seed));
        let servers = random.random_range(200..3000);
        instance.candidates.iter_mut().for_each(|site| site.max_servers = None);
        (instance.servers, instance.max_wait, instance.speed) = (Some(servers), None, 1.0);
        instance.service_rate =
            Some(instance.total_demand().max(0.1) / (random.random_range(0.95..0.995) * f64::from(servers)));
        // The textbook formula overflows here, so the sets are priced by the evaluator.
        let problem = Problem::new(instance.clone()).unwrap();
        let sets = Literal::new(&instance)
            .facility_sets()
            .into_iter()
            .map(|open| open.into_iter().map(Site::new).collect::<Vec<_>>());
        let sets = sets
            .filter_map(|sites| Some((sites.clone(), Evaluation::allocated(&problem, &sites).ok()?.objective())))
            .collect();
        let case = Case { problem, sets };
        let Some(fixings) = case.random_fixings(random) else { return false };
        let first = first_relaxation(&case.problem, &Reach::new(&case.problem, || false), None);
        let limits = Limits { incumbent: case.best_under(&fixings), cutoff: f64::INFINITY };
        let claims = Claims::new(&first, 20, &no_stop()).unwrap();
        case.check(claims.at_root(&fixings, first.first_prices().server, 1.0), &fixings, limits, seed);
        case.check(Volume::at_root(&first), &fixings, limits, seed)
    });
    assert!(tight.count() >= 5);
}

/// Searches the whole tree with no memory for waiting nodes but its stack, and no first plan.
fn search_depth_first<B: Bounding>(bounding: &B, prices: B::Prices, proof: &mut Proof<'_>) {
    let root = Node { fixings: Fixings::new(proof.run.problem), bound: f64::NEG_INFINITY, prices: prices.into() };
    assert!(Tree::new(bounding, root, 0).search(proof, u64::MAX));
}

#[test]
fn each_relaxation_alone_proves_the_optimum_depth_first() {
    (0..1200).into_par_iter().for_each(|seed| {
        let case = Case::new(seed, &mut seeded(seed));
        let (problem, fixings) = (&case.problem, Fixings::new(&case.problem));
        if fixings.only_set().is_some() {
            return;
        }
        let (reach, run) = (Reach::new(problem, || false), unlimited_run(problem));
        let mut proof = Proof::new(&run, Scout::new(&run, &reach, None));
        if seed % 4 == 0 && cells::effort(problem).is_some() {
            let (cells, duals) = Cells::new(&run, &reach, &fixings, proof.limits()).unwrap();
            search_depth_first(&cells, duals, &mut proof);
        } else if seed % 4 == 3 && claims::cuts(problem).is_some() {
            let first = first_relaxation(problem, &reach, None);
            let claims = Claims::new(&first, 30, &no_stop()).unwrap();
            search_depth_first(&claims, claims.first_prices(first.first_prices().server), &mut proof);
        } else {
            let cutting = if seed % 4 == 1 { Cutting::Best } else { Cutting::Samples(2) };
            let relaxation =
                Relaxation::new(problem, Clients::new(problem, &reach, 3, cutting, &no_stop()).unwrap(), None);
            search_depth_first(&relaxation, relaxation.first_prices(), &mut proof);
        }
        let (outcome, optimum) = (run.finish("bnb").unwrap(), case.best_under(&fixings));
        assert_eq!(
            outcome.status,
            if optimum.is_finite() { Status::Optimal } else { Status::Infeasible },
            "seed {seed}"
        );
        assert!(outcome.objective.is_none_or(|objective| (objective - optimum).abs() <= 1e-6 * optimum), "seed {seed}");
        assert!(outcome.lower_bound.is_none_or(|bound| bound <= optimum * (1.0 + 1e-9)), "seed {seed}");
    });
}

#[test]
fn a_plan_below_what_was_proved_is_an_internal_error() {
    let problem = crate::testing::example();
    let methods: [fn(&Run<'_>); 3] = [
        |run| solve(run, &Reach::new(run.problem, || false), None, u64::MAX),
        |run| crate::exact::tables::solve(run, &mut Cbc::new(None)).unwrap(),
        |run| crate::exact::milp::solve(run, &mut Cbc::new(None)),
    ];
    for method in methods {
        let run = unlimited_run(&problem);
        let mut too_good = Evaluation::allocated(&problem, &[Site(1), Site(2)]).unwrap();
        too_good.flows.travel *= 0.1;
        run.offer_plan(too_good);
        method(&run);
        assert!(matches!(run.finish("test"), Err(crate::Error::Internal(_))));
    }
}
