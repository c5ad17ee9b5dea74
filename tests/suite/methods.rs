//! Every method against plain enumeration, on random instances.

use queueloc::{Generator, Instance, Method, Options, Outcome, Plan, Status, StopReason, WarmStart};

use crate::support::enumeration::Literal;
use crate::support::random::{Shape, planning_instance, random_instance};
use crate::support::{Folder, cold, example, in_project, is_close, options, solved};

/// Checks `options` on `count` instances, which must include feasible and infeasible ones.
fn agrees_with_enumeration(options: &Options, shape: Shape, count: u64) {
    agrees_on(random_instance, options, shape, count);
}

fn agrees_on(instances: fn(u64, Shape) -> Instance, options: &Options, shape: Shape, count: u64) {
    let proves = !options.method.is_heuristic();
    let mut infeasible = 0;
    for seed in 0..count {
        let instance = instances(seed, shape);
        let outcome = solved(&instance, options);
        let context = format!("seed {seed}: {}", outcome.to_json());
        let Some(optimum) = Literal::new(&instance).optimum() else {
            assert!(outcome.status == Status::Infeasible || !proves && outcome.status == Status::Unknown, "{context}");
            infeasible += 1;
            continue;
        };
        assert_eq!(outcome.status, if proves { Status::Optimal } else { Status::Feasible }, "{context}");
        assert!(
            is_close(outcome.objective.unwrap(), optimum, if proves { 1e-6 } else { 1e-9 }),
            "{optimum}, {context}"
        );
        assert!(outcome.lower_bound.unwrap_or(0.0) <= optimum * (1.0 + 1e-9), "{optimum}, {context}");
        assert!(outcome.notes.is_empty(), "{context}");
    }
    assert!(infeasible > count / 20 && infeasible < count / 2, "{infeasible} of {count} are infeasible");
}

#[test]
fn every_method_agrees_with_enumeration_on_costs_standards_and_ranges() {
    let all = [
        (options(Method::Memetic), 1500),
        (options(Method::Auto), 400),
        (options(Method::Bnb), 400),
        (cold(Method::Tables), 600),
        (options(Method::Milp), 200),
        (cold(Method::Milp), 300),
    ];
    for (mut options, count) in all {
        options.find_mends = false;
        agrees_on(planning_instance, &options, Shape::SMALL, count);
    }
}

#[test]
fn memetic_agrees_with_enumeration() {
    agrees_with_enumeration(&options(Method::Memetic), Shape::SMALL, 1500);
}

#[test]
fn tables_agrees_with_enumeration_warm_and_cold() {
    agrees_with_enumeration(&options(Method::Tables), Shape::TINY, 400);
    agrees_with_enumeration(&cold(Method::Tables), Shape::SMALL, 600);
}

#[test]
fn milp_agrees_with_enumeration_warm_and_cold() {
    agrees_with_enumeration(&options(Method::Milp), Shape::TINY, 200);
    agrees_with_enumeration(&cold(Method::Milp), Shape::SMALL, 200);
}

/// A long run, for changes to an exact method: `cargo test --release -- --ignored`.
#[test]
#[ignore = "takes minutes"]
fn milp_agrees_with_enumeration_at_length() {
    agrees_with_enumeration(&cold(Method::Milp), Shape::SMALL, 5000);
    agrees_on(planning_instance, &cold(Method::Milp), Shape::SMALL, 5000);
}

#[test]
fn a_warm_start_is_accepted_and_shrinks_the_milp() {
    let instance = Generator::preset("congested-02").unwrap().generate().unwrap();
    let outcome = solved(&instance, &options(Method::Milp));
    let milp = outcome.statistics.milp.unwrap();
    assert_eq!((outcome.status, milp.start_accepted), (Status::Optimal, Some(true)));
    assert!(milp.rounds >= 1 && milp.root_bound < outcome.objective);
    assert!((1..milp.variables).contains(&milp.variables_removed));
    assert_eq!(solved(&instance, &cold(Method::Milp)).statistics.memetic, None);
}

#[test]
fn bnb_agrees_with_enumeration_warm_and_cold() {
    agrees_with_enumeration(&options(Method::Bnb), Shape::SMALL, 500);
    agrees_with_enumeration(&cold(Method::Bnb), Shape::SMALL, 2000);
}

#[test]
fn bnb_agrees_with_tables_where_the_catchment_bound_takes_over() {
    let mut by_catchments = 0;
    for seed in 0..12 {
        let mut generator = Generator::preset("congested-07").unwrap();
        (generator.seed, generator.utilization) = (seed, 0.9);
        let instance = generator.generate().unwrap();
        let [ours, theirs] = [cold(Method::Bnb), options(Method::Tables)].map(|options| solved(&instance, &options));
        assert_eq!([ours.status, theirs.status], [Status::Optimal; 2]);
        assert!(is_close(ours.objective.unwrap(), theirs.objective.unwrap(), 1e-6), "seed {seed}");
        by_catchments += u32::from(ours.statistics.bnb.unwrap().catchments);
    }
    assert!(by_catchments >= 3);
}

#[test]
fn bnb_agrees_with_tables_where_the_closest_assignment_bound_takes_over() {
    let folder = Folder::new();
    folder.write("town.geojson", std::fs::read(in_project("instances/town.geojson")).unwrap());
    folder.ok("import town.geojson -o town.json --total-demand 320 --candidates 50 --facilities 4 --servers 62 \
         --service-rate 6 --speed 100km/h");
    let instance = Instance::read(folder.path("town.json")).unwrap();
    let [ours, theirs] = [Method::Bnb, Method::Tables].map(|method| solved(&instance, &options(method)));
    assert_eq!([ours.stopped_by, theirs.stopped_by], [Some(StopReason::Proof); 2]);
    assert!(ours.lower_bound <= theirs.objective && ours.objective == theirs.objective);
    assert!(ours.statistics.bnb.unwrap().claims);
}

#[test]
fn auto_agrees_with_enumeration() {
    agrees_with_enumeration(&options(Method::Auto), Shape::SMALL, 400);
}

#[test]
fn auto_lists_the_sets_when_queues_dwarf_travel_and_bounds_are_weak() {
    let mut instance = Generator::new(60, 30, 5).generate().unwrap();
    (instance.speed, instance.max_wait) = (1e3, None);
    (instance.servers, instance.service_rate) = (Some(60), Some(instance.total_demand() / 50.0));
    let outcome = solved(&instance, &options(Method::Auto));
    assert_eq!(
        (outcome.status, outcome.method.as_str(), outcome.statistics.bnb.is_some()),
        (Status::Optimal, "tables", true)
    );
}

#[test]
fn a_run_that_stops_at_a_gap_has_a_true_bound_within_it() {
    let mut stopped_early = 0;
    for seed in 0..600 {
        let instance = random_instance(seed, Shape::SMALL);
        let Some(optimum) = Literal::new(&instance).optimum() else { continue };
        let mut options = cold([Method::Tables, Method::Bnb, Method::Milp][seed as usize % 3]);
        options.gap = 0.2;
        let outcome = solved(&instance, &options);
        assert!(outcome.gap.unwrap() <= 0.2 && outcome.lower_bound.unwrap() <= optimum * (1.0 + 1e-9), "seed {seed}");
        stopped_early += u32::from(outcome.stopped_by == Some(StopReason::Gap));
    }
    assert!(stopped_early > 20);
}

#[test]
fn the_root_bound_counts_the_plans_that_fixing_drops_within_the_gap() {
    let instance = Instance::read(in_project("tests/faults/root-bound.json")).unwrap();
    let mut options = cold(Method::Bnb);
    options.gap = 0.1;
    let root_bound = solved(&instance, &options).statistics.bnb.unwrap().root_bound.unwrap();
    assert!(root_bound <= Literal::new(&instance).optimum().unwrap() * (1.0 + 1e-9), "{root_bound}");
}

#[test]
fn the_same_seed_and_threads_give_the_same_search() {
    let instance = Generator::preset("congested-13").unwrap().generate().unwrap();
    let essence = |outcome: Outcome| {
        (outcome.facilities, outcome.statistics.memetic, outcome.statistics.bnb, outcome.lower_bound)
    };
    for method in [Method::Memetic, Method::Auto, Method::Bnb] {
        let mut options = options(method);
        (options.seed, options.threads) = (5, Some(3));
        assert_eq!(essence(solved(&instance, &options)), essence(solved(&instance, &options)), "{method}");
    }
}

#[test]
fn a_poor_starting_plan_does_not_change_the_optimum() {
    let mut options = options(Method::Tables);
    options.warm_start = WarmStart::Plan(Plan::open(["church", "bridge"]));
    let outcome = solved(&example(), &options);
    assert!(is_close(outcome.objective.unwrap(), Literal::new(&example()).optimum().unwrap(), 1e-9));
    assert!(outcome.statistics.warm_start.unwrap().objective.unwrap() > outcome.objective.unwrap() * 1.01);
    assert!(outcome.statistics.tables.unwrap().cbc_solves >= 1);
}

#[test]
fn an_instance_without_customers_has_objective_zero() {
    let mut instance = example();
    instance.nodes.clear();
    instance.edges.iter_mut().for_each(|edge| edge.demand = 0.0);
    let outcome = solved(&instance, &options(Method::Auto));
    assert_eq!((outcome.status, outcome.objective, outcome.gap), (Status::Optimal, Some(0.0), Some(0.0)));
    assert!(outcome.facilities.iter().all(|facility| facility.wait == Some(1.0 / 8.0)));
}

#[test]
fn the_proof_by_hand_in_the_docs_has_the_solvers_optimum() {
    let instance = queueloc::Instance::read(crate::support::in_project("instances/three-villages.json")).unwrap();
    for method in [Method::Bnb, Method::Tables, Method::Milp] {
        let outcome = solved(&instance, &cold(method));
        assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(70.0)));
        assert_eq!(outcome.facilities.iter().map(|site| site.node.to_string()).collect::<Vec<_>>(), ["Mill"]);
    }
}

#[test]
fn a_slow_start_is_not_waited_out() {
    let outcome = |name: &str, method: Method| {
        solved(&Instance::read(in_project(&format!("tests/faults/slow-start/{name}.json"))).unwrap(), &options(method))
    };
    let (few_sites, many_sets) = (outcome("few-sites", Method::Auto), outcome("many-sets", Method::Auto));
    assert!(is_close(few_sites.objective.unwrap(), 2564.3, 1e-9) && few_sites.status == Status::Optimal);
    assert!(few_sites.statistics.bnb.is_some_and(|bnb| bnb.simplex && bnb.nodes < 1000));
    assert!(is_close(many_sets.objective.unwrap(), 10.394578, 1e-7) && many_sets.status == Status::Optimal);
    assert!(many_sets.statistics.tables.is_none_or(|tables| tables.cbc_solves <= 1));
}
