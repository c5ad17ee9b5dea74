//! Certificates: what a solve writes, and what the checker makes of it, whole or altered.

mod command;
mod tampering;

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use queueloc::{Instance, Method, Minimize, Options, Outcome, OutputFile, Problem, Status};
use queueloc_oracle::{Shape, board_instance, planning_instance, random_instance, whole_instance};
use serde_json::Value;

use crate::support::enumeration::Literal;
use crate::support::{Folder, cold, in_project, is_close, options};

/// Solves an instance, and writes its certificate to `proof` in a folder.
fn certified(instance: &Instance, options: &Options, folder: &Folder) -> Outcome {
    let file = OutputFile::new(&folder.path("proof"), &[]).unwrap();
    queueloc::solve_with_certificate(&Problem::new(instance.clone()).unwrap(), options, &file, |_| {}).unwrap()
}

fn lines_of(folder: &Folder) -> Vec<Value> {
    let mut text = String::new();
    GzDecoder::new(std::fs::File::open(folder.path("proof")).unwrap()).read_to_string(&mut text).unwrap();
    text.lines().map(|line| line.parse().unwrap()).collect()
}

fn packed(lines: &[Value]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    lines.iter().for_each(|line| packer.write_all(format!("{line}\n").as_bytes()).unwrap());
    packer.finish().unwrap()
}

/// An instance of any kind that certificates cover.
fn any_instance(seed: u64, shape: Shape) -> Instance {
    let make = [random_instance, whole_instance, planning_instance, board_instance][seed as usize % 4];
    let mut instance = Instance::from_json(&make(seed, shape).to_json()).unwrap();
    if instance.minimize == Minimize::LongestTrip {
        instance.minimize = Minimize::Cost;
    }
    instance
}

/// Asserts that a certificate proves the `optimum`, or that there is no plan, and that the result says so too.
#[track_caller]
fn assert_certifies(instance: &Instance, options: &Options, optimum: Option<f64>, name: &str) {
    let folder = Folder::new();
    let outcome = certified(instance, options, &folder);
    let check = queueloc::check_certificate(&instance.to_json(), folder.path("proof")).unwrap();
    let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
    assert_eq!((check.status, &check.faults[..]), (status, &[][..]), "{name}");
    assert_eq!((outcome.status, outcome.certificate.unwrap().status), (status, status), "{name}");
    if let Some(optimum) = optimum {
        assert!(is_close(check.objective.unwrap(), optimum, 1e-6), "{name}");
        assert!(check.lower_bound.unwrap() <= optimum * (1.0 + 1e-9), "{name}");
    }
}

#[test]
fn every_case_that_is_covered_is_certified() {
    let mut count = 0;
    for folder in ["cases", "planning-cases", "board-cases"] {
        let reference = std::fs::read_to_string(in_project(&format!("tests/{folder}/reference.json"))).unwrap();
        for (name, known) in reference.parse::<Value>().unwrap().as_object().unwrap() {
            let instance = Instance::read(in_project(&format!("tests/{folder}/{name}.json"))).unwrap();
            if instance.minimize != Minimize::LongestTrip {
                assert_certifies(&instance, &options(Method::Auto), known["objective"].as_f64(), name);
                count += 1;
            }
        }
    }
    assert_eq!(count, 140);
}

/// A solve gives the checker the text that the library writes, which has no nulls and no keys at their defaults.
#[test]
fn the_checker_reads_an_instance_as_another_program_writes_it() {
    for seed in 0..200 {
        let text = planning_instance(seed, Shape::TINY).to_json();
        assert!(queueloc_check::Instance::from_json(&text).is_ok(), "seed {seed}");
    }
}

#[test]
fn a_site_whose_service_alone_is_too_slow_cannot_open() {
    let instance = any_instance(703, Shape::SMALL);
    assert!(
        instance
            .candidates
            .iter()
            .any(|site| site.service_rate.is_some_and(|rate| rate * instance.max_wait.unwrap() < 1.0))
    );
    assert_certifies(&instance, &cold(Method::Bnb), Literal::new(&instance).optimum(), "a slow site");
}

fn certifies_random_instances(seeds: std::ops::Range<u64>) {
    for seed in seeds {
        let instance = any_instance(seed, Shape::SMALL);
        // A heuristic proves nothing, so the certifying search must then do all of the proof.
        let mut options = if seed % 3 == 0 { options(Method::Memetic) } else { cold(Method::Bnb) };
        options.find_mends = false;
        assert_certifies(&instance, &options, Literal::new(&instance).optimum(), &format!("seed {seed}"));
    }
}

#[test]
fn random_instances_are_certified_at_their_enumerated_optima() {
    certifies_random_instances(0..120);
}

#[test]
#[ignore = "it takes minutes"]
fn many_random_instances_are_certified_at_their_enumerated_optima() {
    certifies_random_instances(120..4000);
}

#[test]
fn many_sites_without_queues_are_certified_at_the_optimum_of_the_milp() {
    for seed in 0..4 {
        let folder = Folder::new();
        let text = folder.ok(&format!("generate --nodes 70 --candidates 50 --facilities 18 --seed {seed}"));
        let mut instance = Instance::from_json(&text).unwrap();
        (instance.servers, instance.service_rate, instance.max_wait) = (None, None, None);
        instance.edges.iter_mut().for_each(|edge| edge.demand = 0.0);
        instance.nodes.iter_mut().zip(1..).for_each(|(node, number)| node.demand = f64::from(1 + number % 7));
        let by_milp = crate::support::solved(&instance, &cold(Method::Milp));
        assert_eq!(by_milp.status, Status::Optimal);
        assert_certifies(&instance, &options(Method::Auto), by_milp.objective, &format!("seed {seed}"));
    }
}
