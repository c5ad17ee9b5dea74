//! `solve --certificate` and `check`, as a user runs them.

use serde_json::json;

use super::{lines_of, packed};
use crate::support::{Folder, assert_has, in_project};

fn with_proof() -> Folder {
    let folder = Folder::new();
    assert_has(&folder.ok("solve example.json --certificate proof"), &["Certified  optimal, in a file of"]);
    folder
}

#[test]
fn a_check_repeats_the_results_figures_and_refutes_them_for_another_question() {
    let folder = with_proof();
    let (result, check) =
        (folder.run("solve example.json --json").json(), folder.run("check example.json proof --json"));
    assert_eq!((check.code, &check.json()["status"], &check.json()["confirmed"]), (0, &json!("optimal"), &json!(true)));
    assert!((check.json()["objective"].as_f64().unwrap() / result["objective"].as_f64().unwrap() - 1.0).abs() < 1e-9);
    assert_has(&folder.ok("check example.json proof"), &["claim is confirmed", "the plan is optimal"]);

    let other = folder.run("check example.json proof --servers 9");
    assert_eq!(other.code, 5);
    assert_has(&other.out, &["NOT confirmed", "uses a number of servers that is not allowed"]);
    folder.ok("solve example.json --servers 9 --certificate proof");
    folder.ok("check example.json proof --servers 9");
}

#[test]
fn a_proof_that_there_is_no_plan_is_confirmed() {
    let folder = Folder::new();
    assert_eq!(folder.run("solve example.json --max-trip 0.01 --certificate proof").code, 3);
    assert_has(&folder.ok("check example.json proof --max-trip 0.01"), &["there is no plan"]);
    assert_eq!(folder.run("check example.json proof").code, 5);
}

#[test]
fn a_solve_that_ends_early_certifies_the_bound_that_it_reports() {
    let folder = Folder::new();
    folder.ok("generate --preset congested-20 -o hard.json");
    let mut results = vec![];
    for (number, flags) in ["--time-limit 0", "--gap 5%"].into_iter().enumerate() {
        results.push(folder.run(&format!("solve hard.json --json --certificate proof-{number} {flags}")).json());
    }
    #[cfg(unix)]
    {
        let child =
            crate::stopping::start_and_await(&folder, "hard.json --certificate proof-2", "certified root bound");
        crate::stopping::signal("INT", child.id());
        results.push(crate::support::Ran::from(child.wait_with_output().unwrap()).json());
    }
    for (number, result) in results.iter().enumerate() {
        let check = folder.run(&format!("check hard.json proof-{number} --json"));
        assert_eq!((check.code, &check.json()["status"]), (0, &json!("feasible")));
        let [checked, certified, proved] =
            [&check.json(), &result["certificate"], result].map(|figures| figures["lower_bound"].as_f64().unwrap());
        assert!(0.0 < certified && certified <= checked.min(proved) && checked < result["objective"].as_f64().unwrap());
    }
    assert!(results[1]["certificate"]["gap"].as_f64().unwrap() <= 0.05);
}

#[test]
fn what_is_not_covered_is_refused_by_name_and_writes_nothing() {
    let folder = Folder::new();
    for name in ["instance-3.json", "instance-3-planned.json"] {
        folder.write(name, std::fs::read(in_project(&format!("tests/stored/{name}"))).unwrap());
    }
    for (arguments, name) in [
        ("example.json --minimize longest_trip", "minimize \"longest_trip\""),
        ("instance-3-planned.json", "assignment \"planned\""),
        ("instance-3.json --staff-for-carry-over", "--staff-for-carry-over"),
    ] {
        assert_has(&folder.refused(&format!("solve {arguments} --certificate proof")), &[name, "--certificate"]);
        assert!(!folder.path("proof").exists());
    }
    for flags in ["--certificate example.json", "--certificate same -o same"] {
        assert_has(&folder.refused(&format!("solve example.json {flags}")), &["already reads or writes"]);
    }
}

#[test]
fn a_damaged_certificate_is_refused_with_what_is_wrong() {
    let folder = with_proof();
    let (sound, lines) = (std::fs::read(folder.path("proof")).unwrap(), lines_of(&folder));
    let with_header = |key: &str, value| {
        let mut lines = lines.clone();
        lines[0][key] = value;
        packed(&lines)
    };
    let mut flipped = sound.clone();
    flipped[sound.len() / 2] ^= 0x10;
    let bomb = [&lines[..1], &[json!("0".repeat(1 << 26))], &lines[1..]].concat();
    for (bytes, fault) in [
        (Vec::new(), "not a certificate"),
        (folder.read("example.json").into_bytes(), "not a certificate"),
        (sound[..sound.len() - 5].to_vec(), "cut short"),
        (flipped, "proof: "),
        ([&sound[..], b"more"].concat(), "goes on after its end"),
        (packed(&lines[..lines.len() - 1]), "cut short"),
        (with_header("certificate", json!(2)), "it has format 2"),
        (with_header("depth", json!(-1)), "line 1"),
        (packed(&bomb), "unpacks to more"),
    ] {
        folder.write("proof", bytes);
        assert_has(&folder.refused("check example.json proof"), &["proof", fault]);
    }
}

#[test]
fn a_study_certifies_its_references() {
    let folder = Folder::new();
    let study =
        "presets = ['paper-03']\nfiles = ['example.json']\ncertify_references = true\n[[methods]]\nmethod = 'memetic'";
    folder.write("study.toml", study);
    assert_has(&folder.refused("experiment run study.toml"), &["certify_references", "reference_time_limit"]);
    folder.write("study.toml", format!("reference_time_limit = 60\n{study}"));
    folder.ok("experiment run study.toml");
    assert_has(&folder.ok("experiment report study.jsonl"), &["certificates prove the reference of 2 of 2 instances"]);
    assert_has(&folder.ok("check study-certificates/paper-03.json study-certificates/paper-03.cert"), &["is optimal"]);
}
