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
