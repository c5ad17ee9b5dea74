//! Flags, outputs and exit codes of the real binary.

use std::process::Stdio;

use queueloc::{Outcome, Status};

use crate::support::{Folder, Ran, assert_has};

#[test]
fn the_table_is_for_people_and_json_stands_alone() {
    let folder = Folder::new();
    assert_has(
        &folder.ok("solve example.json"),
        &[
            "optimal (proved by tables",
            "Objective",
            "Gap",
            "site     servers  arrivals/h  utilisation  minutes in system",
        ],
    );
    let ran = folder.run("solve example.json --json -v");
    assert_has(&ran.err, &["plan 8.528"]);
    let result = ran.json();
    for key in ["format", "seconds", "objective", "travel", "waiting", "lower_bound", "gap"] {
        assert!(result[key].is_number(), "{key}");
    }
    for key in ["servers", "arrival_rate", "utilization", "wait"] {
        assert!(result["facilities"][0][key].is_number(), "{key}");
    }
    assert_eq!(folder.run("solve example.json --json").err, "");
}

#[test]
fn each_status_has_its_exit_code() {
    let folder = Folder::new();
    let expected = [
        ("", "optimal", 0),
        ("--method memetic", "feasible", 0),
        ("--servers 3", "infeasible", 3),
        ("--method tables --warm-start none --time-limit 0", "unknown", 4),
    ];
    for (flags, status, code) in expected {
        let ran = folder.run(&format!("solve example.json --json {flags}"));
        assert_eq!((ran.json()["status"].as_str(), ran.code), (Some(status), code));
    }
    assert_eq!(folder.run("evaluate example.json --plan market=4,station=1").code, 3);
    for usage in [
        "solve",
        "solve example.json --method best",
        "solve example.json --gap 5",
        "solve example.json --time-limit -1",
        "solve example.json --threads 0",
        "evaluate example.json",
    ] {
        assert_eq!(folder.run(usage).code, 2, "{usage}");
    }
}

#[test]
fn a_saved_result_can_be_read_evaluated_and_started_from() {
    let folder = Folder::new();
    folder.ok("solve example.json --facilities 3 --servers 7 -o result.json");
    let saved = Outcome::read(folder.path("result.json")).unwrap();
    assert_eq!((saved.status, saved.facilities.len()), (Status::Optimal, 3));
    assert_eq!(saved.to_json(), folder.read("result.json"));
    let again = folder.run("evaluate example.json result.json --facilities 3 --servers 7 --json").json();
    assert_eq!(again["objective"].as_f64(), saved.objective);
    let warm = folder.run("solve example.json --facilities 3 --servers 7 --warm-start result.json --json").json();
    assert_eq!(warm["statistics"]["warm_start"]["objective"].as_f64(), saved.objective);
    assert_has(
        &folder.refused("solve example.json --warm-start result.json"),
        &["result.json", "opens 3 sites, but exactly 2"],
    );
}

#[test]
fn a_model_without_queues_has_no_server_figures() {
    let folder = Folder::new();
    folder.write(
        "median.json",
        r#"{"facilities": 1, "edges": [{"from": 1, "to": 2, "length": 2, "demand": 3}], "candidates": ["1"]}"#,
    );
    let result = folder.run("solve median.json --json").json();
    assert_eq!((result["objective"].as_f64(), result["waiting"].as_f64()), (Some(3.0), Some(0.0)));
    assert_eq!(result["facilities"], serde_json::json!([{"node": "1", "arrival_rate": 3.0}]));
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::new();
    let before = folder.read("example.json");
    std::fs::hard_link(folder.path("example.json"), folder.path("link.json")).unwrap();
    for output in ["example.json", "./example.json", "link.json"] {
        assert_has(&folder.refused(&format!("solve example.json -o {output}")), &["another name"]);
    }
    assert_has(&folder.refused("solve example.json -o absent/result.json"), &["folder does not exist"]);
    assert_eq!(folder.read("example.json"), before);
}

#[test]
fn a_plan_with_an_unknown_site_is_bad_input() {
    assert_has(&Folder::new().refused("evaluate example.json --plan markt,station"), &["did you mean \"market\"?"]);
}

#[test]
fn ids_cannot_steer_the_terminal() {
    let folder = Folder::new();
    folder.write("escape.json", folder.read("example.json").replace("market", r"\u001b[2Jmarket"));
    let table = folder.ok("solve escape.json");
    assert!(table.contains(r"\u{1b}[2Jmarket") && !table.contains('\u{1b}'));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::new();
    let mut child =
        folder.command("generate --nodes 5000").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert_eq!((ran.code, ran.err.as_str()), (0, ""));
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert_has(&Folder::new().ok(&format!("completions {shell}")), &["time-limit", "memetic"]);
    }
}
