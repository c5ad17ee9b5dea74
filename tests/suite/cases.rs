//! Tiny awkward instances, whose optima in `reference.json` come from an independent program.

use std::collections::BTreeMap;

use queueloc::{AssignmentRule, Instance, Method, Status};
use serde_json::Value;

use crate::support::{cold, in_project, is_close, options, solved};

#[test]
fn every_exact_method_proves_every_case() {
    proves_all_in("tests/cases", 15);
}

#[test]
fn every_exact_method_proves_every_planning_case() {
    proves_all_in("tests/planning-cases", 60);
}

#[test]
fn every_exact_method_proves_every_board_case() {
    proves_all_in("tests/board-cases", 80);
}

#[test]
fn every_method_that_plans_an_assignment_proves_every_assigned_case() {
    proves_all_in("tests/assigned-cases", 40);
}

fn proves_all_in(folder: &str, count: usize) {
    let reference = std::fs::read_to_string(in_project(&format!("{folder}/reference.json"))).unwrap();
    let reference: BTreeMap<String, Value> = serde_json::from_str(&reference).unwrap();
    assert_eq!(reference.len(), count);
    for (name, known) in reference {
        let instance = Instance::read(in_project(&format!("{folder}/{name}.json"))).unwrap();
        let is_refused = |method| method == Method::Tables && instance.assignment == AssignmentRule::Planned;
        for &method in Method::ALL.iter().filter(|&&method| !method.is_heuristic() && !is_refused(method)) {
            for outcome in [options(method), cold(method)].map(|options| solved(&instance, &options)) {
                match known["objective"].as_f64() {
                    Some(optimum) => assert!(
                        outcome.status == Status::Optimal && is_close(outcome.objective.unwrap(), optimum, 1e-9),
                        "{name} by {method}"
                    ),
                    None => assert_eq!(outcome.status, Status::Infeasible, "{name} by {method}"),
                }
            }
        }
    }
}
