//! What the workbench keeps through a failed import, a crash or a changed file.

use serde_json::{Value, json};

use super::{Server, files_under};
use crate::support::enumeration::Literal;
use crate::support::{Folder, assert_has, example, in_project, is_close};

fn open(server: &Server, path: &str) -> (Value, Value) {
    (server.act(json!({"action": "open", "path": path}))["notice"].clone(), server.get("scenario/result.json"))
}

#[test]
fn saved_scenarios_are_ordinary_files_and_are_there_after_a_crash_with_the_unsaved_work() {
    let folder = Folder::new();
    let server = Server::start(&folder, "example.json");
    let best = server.solve();
    assert!(is_close(best["objective"].as_f64().unwrap(), Literal::new(&example()).optimum().unwrap(), 1e-9));
    server.act(json!({"action": "save", "name": "Best"}));
    assert_has(&server.attempt(json!({"action": "save", "name": " Best "}))["refusal"].to_string(), &["already"]);
    server.act(json!({"action": "hold", "site": best["facilities"][0]["node"], "hold": "closed"}));
    let other = server.solve();
    server.act(json!({"action": "save", "name": "Without it"}));
    server.act(json!({"action": "hold", "site": "school", "hold": {"staff": 2}}));
    server.act(json!({"action": "type", "settings": {"max_trip": "2"}}));
    let unsaved = server.get("scenario/result.json");
    drop(server);

    let solved = folder.command("solve --json").arg("desk/scenarios/Without it/instance.json").output().unwrap();
    assert_eq!(crate::support::Ran::from(solved).json()["objective"], other["objective"]);
    folder.ok("verify desk/scenarios/Best/instance.json desk/scenarios/Best/result.json");
    let server = Server::start(&folder, "example.json");
    assert_eq!((server.get("scenario/result.json"), &server.get("state")["form"]["max_trip"]), (unsaved, &json!("2")));
    assert_eq!(open(&server, "scenarios/Best"), (Value::Null, best));
    assert_eq!(open(&server, "scenarios/Without it"), (Value::Null, other));
    let state = server.act(json!({"action": "remove", "path": "scenarios/Best"}));
    assert_eq!(state["shelf"]["saved"].as_array().unwrap().len(), 1);
    assert_eq!(
        files_under(&folder.path("desk/removed")),
        ["Best/instance.json", "Best/result.json", "Best/scenario.json"]
    );
}

#[test]
fn a_saved_what_if_keeps_its_sites_name_when_other_files_use_the_same_id() {
    let folder = Folder::new();
    let server = Server::start(&folder, "");
    let ask = |name: &str| {
        let mut town = example();
        town.candidates
            .iter_mut()
            .filter(|site| site.node == "school".into())
            .for_each(|site| site.name = Some(name.into()));
        server.solved_by(json!({"action": "ask", "solves": true, "settings": {"instance": server.upload("town.json", town.to_json())}}));
    };
    ask("Old School");
    server.act(json!({"action": "hold", "site": "school", "hold": "closed"}));
    server.act(json!({"action": "save", "name": "Without it"}));
    ask("Depot");
    assert_eq!(server.get("state")["shelf"]["saved"][0]["sites"], json!([["school", "Old School"]]));
}

#[test]
fn a_backdrops_warning_stays_with_the_scenario() {
    let folder = Folder::new();
    let server = Server::start(&folder, "example.json");
    let place =
        |name: &str, geometry: Value| json!({"type": "Feature", "properties": {"name": name}, "geometry": geometry});
    let places = [place("Green", json!({"type": "Point", "coordinates": [2, 1]})), place("Nowhere", Value::Null)];
    let backdrop =
        server.upload("places.geojson", json!({"type": "FeatureCollection", "features": places}).to_string());
    server.solved_by(
        json!({"action": "ask", "solves": true, "settings": {"instance": "1/example.json", "backdrop": backdrop}}),
    );
    for state in [server.get("state"), server.act(json!({"action": "hold", "site": "school", "hold": "closed"}))] {
        assert_has(&state["scenario"]["warnings"].to_string(), &["places.geojson: the map leaves out 1 row"]);
    }
}

#[test]
fn a_proof_does_not_outlive_a_change_to_its_files() {
    let folder = Folder::new();
    let server = Server::start(&folder, "example.json");
    let best = server.solve();
    server.act(json!({"action": "save", "name": "Best"}));
    drop(server);
    let mut slower = example();
    slower.speed /= 2.0;
    folder.write("desk/files/1/example.json", slower.to_json());
    let server = Server::start(&folder, "");
    for (notice, result) in
        [(server.get("state")["notice"].clone(), server.get("scenario/result.json")), open(&server, "scenarios/Best")]
    {
        assert_has(&notice.to_string(), &["have changed"]);
        assert_eq!((&result["status"], &result["lower_bound"]), (&json!("feasible"), &Value::Null));
        assert!(is_close(result["travel"].as_f64().unwrap(), 2.0 * best["travel"].as_f64().unwrap(), 1e-9));
    }
    drop(server);

    std::fs::remove_dir_all(folder.path("desk/files")).unwrap();
    let server = Server::start(&folder, "");
    assert_has(&server.get("state")["notice"].to_string(), &["could not be opened", "removed/working"]);
    let (notice, result) = open(&server, "scenarios/Best");
    assert_has(&notice.to_string(), &["opened from its own instance"]);
    assert_eq!(result["objective"], best["objective"]);
}

#[test]
fn a_failed_import_keeps_the_scenario_the_files_and_the_form() {
    let folder = Folder::new();
    let server = Server::start(&folder, "example.json");
    let best = server.solve();
    let streets = server.upload("streets.csv", "Title\nfrom;to;far\na;b;1,5\n");
    let settings = json!({"streets": streets, "facilities": "1", "length_column": "fa"});
    let state = server.act(json!({"action": "ask", "solves": true, "settings": settings}));
    assert_eq!((&state["fault"]["field"], &state["form"]), (&json!("length_column"), &settings));
    assert_eq!(state["lists"]["streets"]["columns"], json!(["from", "to", "far"]));
    assert_eq!(server.get("scenario/result.json"), best);
}

#[test]
fn an_added_site_keeps_its_junction_and_its_hold_when_another_is_taken_away() {
    let folder = Folder::new();
    let server = Server::start(&folder, "example.json");
    // The mill is the nearest free junction to both, so the second goes to the harbour.
    for at in [[0.0, 1.4], [0.1, 1.5]] {
        server.act(json!({"action": "add", "at": at}));
    }
    server.act(json!({"action": "hold", "site": "harbour", "hold": "open"}));
    let recipe = server.act(json!({"action": "withdraw", "site": "mill"}))["scenario"]["recipe"].clone();
    assert_eq!((&recipe["added"][0]["site"], &recipe["holds"]), (&json!("harbour"), &json!({"harbour": "open"})));
}

#[test]
fn a_folder_of_format_1_opens_with_its_proof() {
    let (folder, stored) = (Folder::new(), in_project("tests/stored/workbench-1"));
    for file in files_under(&stored) {
        let copy = folder.path(&format!("desk/{file}"));
        std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
        std::fs::copy(stored.join(&file), copy).unwrap();
    }
    let server = Server::start(&folder, "");
    let (notice, result) = open(&server, "scenarios/What if");
    let instance = queueloc::Instance::read(stored.join("scenarios/What if/instance.json")).unwrap();
    assert_eq!((notice, &result["status"]), (Value::Null, &json!("optimal")));
    assert!(is_close(result["objective"].as_f64().unwrap(), Literal::new(&instance).optimum().unwrap(), 1e-9));
}
