//! A planned assignment, from the instance to each output.

use serde_json::json;

use crate::support::{Folder, assert_has, is_close};

/// A road with a site at each end. Ash (6 an hour) and Birch (5) are both closer to the Mill, which takes only 8, so one of
/// them must go on to the Quay. Birch goes 2 further than it would, and Ash would go 6 further.
fn road() -> Folder {
    let instance = json!({
        "format": 3, "assignment": "planned", "facilities": 2,
        "nodes": [
            {"id": "mill", "x": 0, "y": 0}, {"id": "ash", "demand": 6, "x": 1, "y": 0},
            {"id": "birch", "demand": 5, "x": 3, "y": 0}, {"id": "quay", "x": 8, "y": 0},
        ],
        "edges": [
            {"from": "mill", "to": "ash", "length": 1}, {"from": "ash", "to": "birch", "length": 2},
            {"from": "birch", "to": "quay", "length": 5},
        ],
        "candidates": [{"node": "mill", "capacity": 8}, {"node": "quay", "capacity": 8}],
    });
    let folder = Folder::new();
    folder.write("road.json", instance.to_string());
    folder
}

fn changed(folder: &Folder, file: &str, old: &str, new: &str) {
    assert_has(&folder.read(file), &[old]);
    folder.write("changed.json", folder.read(file).replace(old, new));
}

#[test]
fn a_zone_is_sent_past_a_full_site_and_every_output_follows_it() {
    let folder = road();
    assert_eq!(folder.run("solve road.json --assignment closest").code, 3);
    let summary =
        folder.ok("solve road.json -o plan.json --geojson plan.geojson --report plan.html --baseline mill,quay");
    assert_has(&summary, &["Detours", "45.5%", "no assignment was given"]);
    let result: serde_json::Value = serde_json::from_str(&folder.read("plan.json")).unwrap();
    assert_eq!((&result["objective"], &result["assignment"]), (&json!(31.0), &json!({"ash": "mill", "birch": "quay"})));
    assert_eq!([&result["detours"]["demand"], &result["detours"]["most"]], [5.0, 2.0]);
    assert_eq!(
        result["detoured"],
        json!([{"node": "birch", "demand": 5.0, "from": "mill", "to": "quay", "longer_by": 2.0}])
    );
    assert_eq!([&result["baseline"]["longer"]["demand"], &result["trips"]["longest"]], [5.0, 5.0]);

    let map: serde_json::Value = serde_json::from_str(&folder.read("plan.geojson")).unwrap();
    let properties = || map["features"].as_array().unwrap().iter().map(|feature| &feature["properties"]);
    let birch = properties().find(|it| it["node"] == "birch").unwrap();
    assert_eq!([&birch["facility"], &birch["facility_before"]], ["quay", "mill"]);
    assert!(properties().all(|it| it["kind"] != "catchment"));
    assert!(!folder.read("plan.html").contains("goes to the closest"));
    assert_has(&folder.read("plan.html"), &["Each dot is a place"]);

    assert_eq!(folder.run("evaluate road.json plan.json --json").json()["objective"], 31.0);
    assert_eq!(folder.run("verify road.json plan.json").code, 0);
    let simulated = folder.run("simulate road.json plan.json --json").json();
    assert!(is_close(simulated["travel"]["simulated"].as_f64().unwrap(), 31.0, 0.01));
    assert_has(&folder.ok("sweep road.json --facilities 1..2"), &["infeasible", "31"]);
}

#[test]
fn a_warm_start_keeps_its_assignment() {
    let folder = road();
    folder.ok("solve road.json -o plan.json");
    let result = folder.run("solve road.json --warm-start plan.json --json").json();
    assert_eq!((&result["statistics"]["warm_start"]["objective"], &result["notes"]), (&json!(31.0), &json!(null)));
}

#[test]
fn another_solvers_assignment_is_read_by_the_numbers_of_the_export() {
    let folder = road();
    assert_has(
        &folder.ok("export road.json --format lp"),
        &["The zones, by number:\n\\   1 is ash\n\\   2 is birch\n", " x_2_2\n"],
    );
    let answer = |values: &str| {
        folder.write("answer.sol", format!("y_1 1\ny_2 1\n{values}"));
        folder.run("verify road.json answer.sol")
    };
    assert_eq!(answer("x_1_1 1\nx_2_1 0\nx_2_2 1\n").code, 0);
    assert_eq!(answer("x_1_2 1\nx_2_1 1\n").code, 5);
    assert_has(&answer("x_1_1 1\n").err, &[r#"sends "birch" nowhere"#]);
    assert_has(&answer("x_1_1 1\nx_1_2 1\n").err, &["line 4", "a second site"]);
    assert_has(&answer("x_1_1 0.5\nx_1_2 0.5\n").err, &["line 3", "whole number"]);
}

#[test]
fn an_assignment_that_does_not_fit_its_plan_or_its_instance_is_refused() {
    let folder = road();
    let plan = json!({"format": 1, "facilities": [{"node": "mill"}, {"node": "quay"}], "assignment": {"ash": "mill", "birch": "quay"}});
    folder.write("plan.json", plan.to_string());
    assert_has(&folder.refused("evaluate road.json plan.json --assignment closest"), &["--assignment planned"]);
    for (old, new, fault) in [
        (r#""birch":"quay""#, r#""birch":"ford""#, r#"to "ford", which it does not open"#),
        (r#""birch":"quay""#, r#""cedar":"quay""#, r#""cedar", which is no node with demand"#),
        (r#","birch":"quay""#, "", r#"sends "birch" nowhere"#),
    ] {
        changed(&folder, "plan.json", old, new);
        assert_has(&folder.refused("evaluate road.json changed.json"), &[fault]);
    }
    assert_has(
        &folder.run("evaluate road.json --plan mill,quay").out,
        &["above its capacity", "no assignment was given"],
    );
}

#[test]
fn what_cannot_be_assigned_is_named() {
    let folder = road();
    changed(&folder, "road.json", r#""length":2"#, r#""length":2,"demand":1"#);
    assert_has(&folder.refused("solve changed.json"), &["edges[1].demand", r#"from "ash" to "birch""#]);
    changed(&folder, "road.json", r#""demand":6"#, r#""demand":9"#);
    assert_has(&folder.run("solve changed.json").out, &["ash", "more than any one site can take"]);
    assert_has(&folder.run("solve road.json --facilities 1").out, &["at most 8", "the demand is 11"]);
    assert_has(&folder.refused("solve road.json --method memetic"), &["closest open site"]);
}
