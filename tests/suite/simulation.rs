//! The simulation, against the model and against closed forms.

use queueloc::{Candidate, Edge, Instance, Method, Plan, Problem, ServiceTime, SimulationOptions, simulate};

use crate::support::random::{Shape, random_instance};
use crate::support::{Folder, assert_has, is_close, options, solved};

#[test]
fn one_server_follows_pollaczek_and_khinchine_for_each_kind_of_service() {
    let mut instance = Instance::new(1, vec![Edge::new("a", "b", 4.0, 3.0)], vec![Candidate::new("a")]);
    (instance.servers, instance.service_rate) = (Some(1), Some(5.0));
    let (problem, mut settings) = (Problem::new(instance).unwrap(), SimulationOptions::default());
    for (service, variation) in
        [(ServiceTime::Exponential, 1.0), (ServiceTime::Deterministic, 0.0), (ServiceTime::Lognormal(0.5), 0.5)]
    {
        settings.service = service;
        let simulation = simulate(&problem, &Plan::open(["a"]), &settings).unwrap();
        let (wait, expected) =
            (simulation.facilities[0].wait.unwrap(), 0.2 + 0.3 * (1.0 + variation * variation) / 2.0);
        assert!(
            (wait.low..wait.high).contains(&expected) && wait.high - wait.low < 0.04 * expected,
            "{service:?}: {wait:?}"
        );
        assert_eq!(wait.agrees(), service == ServiceTime::Exponential);
        assert!(is_close(simulation.travel.simulated, 6.0, 0.005));
    }
}

#[test]
fn intervals_hold_the_models_figures_as_often_as_they_claim() {
    let (mut intervals, mut misses) = (0, 0);
    for seed in 0..150 {
        let instance = random_instance(seed, Shape::SMALL);
        let outcome = solved(&instance, &options(Method::Memetic));
        let is_settled =
            outcome.facilities.iter().all(|facility| facility.utilization < Some(0.9)) && instance.total_demand() > 0.0;
        let Some(plan) = outcome.plan().filter(|_| is_settled) else { continue };
        let mut settings = SimulationOptions::default();
        (settings.customers, settings.seed) = (100_000, seed);
        let simulation = simulate(&Problem::new(instance).unwrap(), &plan, &settings).unwrap();
        for estimate in simulation
            .facilities
            .iter()
            .map(|facility| facility.arrival_rate)
            .chain([simulation.travel, simulation.waiting])
        {
            intervals += 1;
            misses += u32::from(!estimate.agrees());
        }
    }
    assert!(intervals > 300 && misses * 100 < 3 * intervals, "{misses} of {intervals}");
}

#[test]
fn the_command_solves_first_if_need_be_and_does_not_depend_on_threads() {
    let folder = Folder::new();
    let text = folder.ok("simulate example.json --customers 2e4 --threads 1");
    assert_has(&text, &["99% interval", "Minutes in the system", "market"]);
    assert_eq!(folder.ok("simulate example.json --plan market,station --customers 20000 --threads 3"), text);
    assert_has(&folder.refused("simulate example.json --plan market=4,station=1"), &["unstable"]);
    assert_has(&folder.refused("simulate example.json --cv 2"), &["--service lognormal"]);
    assert_eq!(folder.run("simulate example.json --servers 3").code, 3);
}

#[test]
fn trips_that_take_far_longer_than_the_run_cost_it_nothing() {
    let mut instance = Instance::new(1, vec![Edge::new("a", "b", 4e9, 3.0)], vec![Candidate::new("a")]);
    (instance.servers, instance.service_rate) = (Some(1), Some(5.0));
    let simulation = simulate(&Problem::new(instance).unwrap(), &Plan::open(["a"]), &Default::default()).unwrap();
    // The queue is M/M/1, with a mean stay of 1 / (5 - 3).
    assert!(is_close(simulation.facilities[0].wait.unwrap().simulated, 0.5, 0.02));
    assert!(is_close(simulation.travel.simulated, 6e9, 0.005));
}
