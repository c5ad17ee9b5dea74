//! Files in each format version, which every later release must open whole. They are never regenerated.

use queueloc::{Instance, Method, Outcome};
use serde_json::Value;

use crate::support::enumeration::Literal;
use crate::support::{Folder, assert_has, in_project, is_close, options, solved};

fn stored(name: &str) -> String {
    std::fs::read_to_string(in_project(&format!("tests/stored/{name}"))).unwrap()
}

/// Whether `new` has everything that `old` has.
fn keeps(old: &Value, new: &Value) -> bool {
    match old {
        Value::Object(keys) => keys.iter().all(|(key, value)| keeps(value, &new[key])),
        Value::Array(items) => items.iter().enumerate().all(|(i, item)| keeps(item, &new[i])),
        _ => old == new,
    }
}

#[test]
fn instances_and_results_of_format_1_open_whole() {
    let instance = Instance::read(in_project("tests/stored/instance-1.json")).unwrap().to_json();
    let result = Outcome::read(in_project("tests/stored/result-1.json")).unwrap().to_json();
    for (name, rewritten) in [("instance-1.json", instance), ("result-1.json", result)] {
        assert!(keeps(&stored(name).parse().unwrap(), &rewritten.parse().unwrap()), "{name}");
    }
}

#[test]
fn instances_of_format_2_open_whole() {
    for name in ["instance-2.json", "instance-2-matrix.json", "instance-2-straight.json"] {
        let instance = Instance::read(in_project(&format!("tests/stored/{name}"))).unwrap();
        assert!(keeps(&stored(name).parse().unwrap(), &instance.to_json().parse().unwrap()), "{name}");
        let optimum = Literal::new(&instance).optimum().unwrap();
        assert!(is_close(solved(&instance, &options(Method::Auto)).objective.unwrap(), optimum, 1e-9), "{name}");
    }
}

#[test]
fn an_instance_of_format_3_and_its_result_open_whole() {
    let instance = Instance::read(in_project("tests/stored/instance-3.json")).unwrap();
    let result = Outcome::read(in_project("tests/stored/result-1-board.json")).unwrap();
    for (name, rewritten) in [("instance-3.json", instance.to_json()), ("result-1-board.json", result.to_json())] {
        assert!(keeps(&stored(name).parse().unwrap(), &rewritten.parse().unwrap()), "{name}");
    }
    let again =
        queueloc::evaluate(&queueloc::Problem::new(instance.clone()).unwrap(), &result.plan().unwrap()).unwrap();
    assert!(is_close(again.objective.unwrap(), Literal::new(&instance).optimum().unwrap(), 1e-9));
}

#[test]
fn an_instance_with_words_and_zones_and_its_result_with_groups_open_whole() {
    let instance = Instance::read(in_project("tests/stored/instance-3-zones.json")).unwrap().to_json();
    let result = Outcome::read(in_project("tests/stored/result-1-groups.json")).unwrap().to_json();
    for (name, rewritten) in [("instance-3-zones.json", instance), ("result-1-groups.json", result)] {
        assert!(keeps(&stored(name).parse().unwrap(), &rewritten.parse().unwrap()), "{name}");
    }
}

#[test]
fn an_instance_of_whole_zones_and_its_result_with_an_assignment_open_whole() {
    let instance = Instance::read(in_project("tests/stored/instance-3-planned.json")).unwrap().to_json();
    let result = Outcome::read(in_project("tests/stored/result-1-planned.json")).unwrap().to_json();
    for (name, rewritten) in [("instance-3-planned.json", instance), ("result-1-planned.json", result)] {
        assert!(keeps(&stored(name).parse().unwrap(), &rewritten.parse().unwrap()), "{name}");
    }
}

#[test]
fn certificates_of_format_1_are_still_confirmed() {
    for (instance, certificate) in [("instance-1", "certificate-1"), ("instance-3", "certificate-1-board")] {
        let (text, path) =
            (stored(&format!("{instance}.json")), in_project(&format!("tests/stored/{certificate}.cert")));
        let check = queueloc::check_certificate(&text, path).unwrap();
        let optimum =
            crate::support::solved(&Instance::from_json(&text).unwrap(), &queueloc::Options::default()).objective;
        assert!(check.confirmed && check.status == queueloc::Status::Optimal, "{certificate}: {check}");
        assert!(is_close(check.objective.unwrap(), optimum.unwrap(), 1e-9));
    }
}

#[test]
fn a_log_of_format_1_can_be_resumed_and_reported() {
    let folder = Folder::new();
    ["instance-1.json", "study.toml", "log-1.jsonl"].iter().for_each(|name| folder.write(name, stored(name)));
    assert_has(&folder.run("experiment run study.toml -o log-1.jsonl").err, &["2 of 2 runs", "(0 new)"]);
    assert_has(&folder.ok("experiment report log-1.jsonl"), &["milp from paper-sa", "bnb", "1 of 1"]);
}
