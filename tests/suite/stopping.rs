//! A run that is cut short returns its best plan.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::support::{Folder, Ran};

/// Starts a solve with no end in sight, and waits until its log holds `line`.
pub fn start_and_await(folder: &Folder, flags: &str, line: &str) -> Child {
    let mut command = folder.command(&format!("solve {flags} --time-limit none --json -vv"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map_while(Result::ok);
    assert!(log.any(|logged| logged.contains(line)), "the log never said {line:?}");
    std::thread::spawn(|| log.count());
    child
}

pub fn signal(name: &str, process: u32) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {process}")]).status().unwrap().success());
}

#[test]
fn ctrl_c_and_termination_return_the_best_plan() {
    let folder = Folder::new();
    folder.ok("generate --preset congested-20 -o hard.json");
    for name in ["INT", "TERM"] {
        let child = start_and_await(&folder, "hard.json --method tables", "plan ");
        signal(name, child.id());
        let ran = Ran::from(child.wait_with_output().unwrap());
        assert_eq!(
            (ran.code, &ran.json()["status"], &ran.json()["stopped_by"]),
            (0, &"feasible".into(), &"interrupt".into())
        );
    }
}

#[test]
fn the_time_limit_returns_the_best_plan() {
    let folder = Folder::new();
    folder.ok("generate --preset congested-20 -o hard.json");
    for flags in ["--method tables --time-limit 0.5", "--method memetic --time-limit 0"] {
        let result = folder.run(&format!("solve hard.json --json {flags}")).json();
        assert_eq!((&result["status"], &result["stopped_by"]), (&"feasible".into(), &"time_limit".into()));
    }
}

/// Starts a MILP that CBC will not finish, and waits for its worker. Returns both.
#[cfg(target_os = "linux")]
fn solve_with_busy_cbc(folder: &Folder) -> (Child, u32) {
    folder.ok("generate --preset congested-10 -o hard.json");
    let child = start_and_await(folder, "hard.json --method milp", "relaxation of");
    let children = |task: std::io::Result<std::fs::DirEntry>| {
        std::fs::read_to_string(task.ok()?.path().join("children")).ok()?.trim().parse().ok()
    };
    let worker = std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().find_map(children);
    (child, worker.expect("CBC runs in a child process"))
}

/// Waits for a process to end. A zombie has ended, even if nothing collects it.
#[cfg(target_os = "linux")]
fn ends(process: u32) -> bool {
    (0..3000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        std::fs::read_to_string(format!("/proc/{process}/stat")).map_or(true, |stat| stat.contains(") Z "))
    })
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_inside_cbc_returns_the_plan_and_leaves_no_process() {
    let folder = Folder::new();
    let (child, worker) = solve_with_busy_cbc(&folder);
    signal("INT", child.id());
    let result = Ran::from(child.wait_with_output().unwrap()).json();
    assert_eq!([&result["status"], &result["stopped_by"]], ["feasible", "interrupt"]);
    assert!(result["lower_bound"].is_number() && ends(worker));
}

#[cfg(target_os = "linux")]
#[test]
fn a_crash_in_cbc_costs_no_plan() {
    let folder = Folder::new();
    let (child, worker) = solve_with_busy_cbc(&folder);
    signal("KILL", worker);
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert_eq!((ran.code, &ran.json()["status"]), (0, &"feasible".into()));
    crate::support::assert_has(ran.json()["notes"][0].as_str().unwrap(), &["ended without an answer", "unfinished"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_worker_does_not_outlive_a_killed_parent() {
    let folder = Folder::new();
    let (mut child, worker) = solve_with_busy_cbc(&folder);
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(ends(worker));
}

#[test]
fn the_default_method_has_a_bound_at_any_stop() {
    let folder = Folder::new();
    folder.ok("generate --nodes 6000 --candidates 600 --facilities 60 --congested -o town.json");
    let child = start_and_await(&folder, "town.json", "root bound");
    signal("INT", child.id());
    for result in [
        Ran::from(child.wait_with_output().unwrap()).json(),
        folder.run("solve town.json --json --time-limit 0").json(),
    ] {
        assert_eq!([&result["status"], &result["method"]], ["feasible", "bnb"]);
        assert!(result["lower_bound"].as_f64().unwrap() < result["objective"].as_f64().unwrap());
    }
}

#[test]
fn a_warm_start_that_the_clock_ends_is_noted() {
    let folder = Folder::new();
    folder.ok("generate --preset paper-04 -o small.json");
    let notes = |flags: &str| {
        let result = folder.run(&format!("solve small.json --method bnb --warm-start paper-sa --json {flags}")).json();
        result["notes"].to_string()
    };
    assert!(notes("--param alpha=0.999999999 --time-limit 3").contains("stopped at half the time limit"));
    assert!(!notes("--time-limit none").contains("stopped"));
}
