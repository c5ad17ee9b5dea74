//! A search that is watched, stopped or overtaken, and the mends of one that finds no plan.

use serde_json::{Value, json};

use super::Server;
use crate::support::{Folder, assert_has, is_close};

/// A workbench in the middle of a search that has shown a plan with a gap, and that no time limit will end.
fn searching(folder: &Folder) -> (Server, Value) {
    folder.ok("generate --nodes 3000 --candidates 600 --facilities 60 --congested --utilization 0.97 -o hard.json");
    let server = Server::start(folder, "hard.json");
    server.act(json!({"action": "ask", "solves": true, "settings": {"instance": "1/hard.json", "time_limit": "none", "threads": "1"}}));
    let state = server.wait_until(|state| state["scenario"]["gap"].is_string());
    assert!(state["search"].is_object());
    (server, state)
}

#[test]
fn a_search_shows_its_plan_and_its_gap_and_a_stop_keeps_the_best() {
    let folder = Folder::new();
    let (server, _) = searching(&folder);
    let so_far = server.get("scenario/result.json");
    let stopped = server.solved_by(json!({"action": "stop"}));
    let figure = |result: &Value, key: &str| result[key].as_f64().unwrap();
    assert_eq!((&stopped["status"], &stopped["stopped_by"]), (&json!("feasible"), &json!("interrupt")));
    assert!(
        figure(&so_far, "lower_bound") <= figure(&stopped, "objective")
            && figure(&stopped, "objective") <= figure(&so_far, "objective")
    );
    folder.write("so-far.json", so_far.to_string());
    let again = folder.run("evaluate hard.json so-far.json --json").json();
    assert!(is_close(figure(&again, "objective"), figure(&so_far, "objective"), 1e-12));
}

#[test]
fn the_answer_to_an_older_question_never_replaces_a_newer_one() {
    let folder = Folder::new();
    let (server, old) = searching(&folder);
    let site = &old["scenario"]["open"][0][0];
    let new = server.act(json!({"action": "hold", "site": site, "hold": "closed"}));
    assert!(new["search"].is_null());
    // This is a tab that has not seen the what-if.
    let stale = server.attempt(json!({"action": "hold", "site": site, "hold": "open", "revision": old["revision"]}));
    assert_has(&stale["refusal"].to_string(), &["Another tab has changed"]);
    // The old search ends within moments of the what-if, and would by now have put its plan back.
    std::thread::sleep(std::time::Duration::from_secs(2));
    assert_eq!(server.get("state"), new);
    assert!(
        server.get("scenario/result.json")["facilities"].as_array().unwrap().iter().all(|open| open["node"] != *site)
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_workbench_and_keeps_the_plan_of_its_search() {
    use nix::sys::signal::{Signal, kill};
    let folder = Folder::new();
    let (mut server, _) = searching(&folder);
    kill(nix::unistd::Pid::from_raw(server.process.id() as i32), Signal::SIGTERM).unwrap();
    assert!(server.process.wait().unwrap().success());
    assert_eq!(Server::start(&folder, "").get("scenario/result.json")["stopped_by"], "interrupt");
}

#[test]
fn every_mend_that_is_offered_leads_to_a_plan() {
    let folder = Folder::new();
    let server = Server::start(&folder, "example.json");
    let town = server.solved_by(json!({"action": "town"}));
    assert_eq!(town["status"], "optimal");
    let (town, example) = (server.get("state")["form"].clone(), json!({"instance": "1/example.json"}));
    let mut fields = Vec::new();
    for (mut settings, changes) in [
        (example.clone(), json!({"max_trip": "5min"})),
        (example.clone(), json!({"servers": "2", "max_trip": "5min"})),
        (example, json!({"service_level": "99%/1min"})),
        (town.clone(), json!({"budget": "5000/day"})),
        (town.clone(), json!({"facilities": "2"})),
        (town, json!({"servers": "27"})),
    ] {
        settings.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        assert_eq!(
            server.solved_by(json!({"action": "ask", "solves": true, "settings": settings}))["status"],
            "infeasible"
        );
        let mends = server.get("state")["scenario"]["mends"].as_array().unwrap().clone();
        assert!(!mends.is_empty(), "{changes}");
        for (position, mend) in mends.iter().enumerate() {
            assert_eq!(
                server.solved_by(json!({"action": "mend", "position": position}))["status"],
                "optimal",
                "{mend}"
            );
            fields.extend(mend["settings"].as_object().unwrap().keys().cloned());
            server.act(json!({"action": "undo"}));
        }
    }
    for field in ["max_trip", "servers", "budget", "facilities", "service_level"] {
        assert!(fields.iter().any(|mended| mended == field), "{field} is not among {fields:?}");
    }
}
