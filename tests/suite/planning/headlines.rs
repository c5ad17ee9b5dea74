//! What a reader takes away first: money apart from time, and no more confidence than there is.

use queueloc::{Instance, Method, PlanReport, Problem};
use serde_json::json;

use crate::support::{Folder, assert_has, example, options, solved};

/// One clinic with 14.9 customers an hour, where five servers can take 15.
fn clinic(more: serde_json::Value) -> Folder {
    let mut instance = json!({"format": 3, "units": {"time": "h"}, "facilities": 1, "service_rate": 3, "server_cost": 55,
        "time_cost": 12, "nodes": [{"id": "a", "demand": 14.9}], "edges": [{"from": "a", "to": "Clinic", "length": 0.5}],
        "candidates": ["Clinic"]});
    instance.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    let folder = Folder::new();
    folder.write("clinic.json", Instance::from_json(&instance.to_string()).unwrap().to_json());
    folder
}

#[test]
fn a_plan_that_spends_more_says_so_first_and_a_full_queue_is_no_plain_saving() {
    let folder = clinic(json!({}));
    let text = folder.ok("solve clinic.json --baseline Clinic=5 --report plan.html");
    for report in [text, folder.read("plan.html")] {
        assert_has(
            &report,
            &["It spends 55.00 per hour more than today (20.0%).", "A customer spends", "is 99.3% busy"],
        );
        assert!(!report.contains("It costs"), "{report}");
    }
    assert_has(
        &folder.read("plan.html"),
        &["What the model assumes", "closest open site", "330.00</strong> spent per hour"],
    );
    assert!(!folder.ok("solve clinic.json --baseline Clinic=7").contains("busy"));
}

#[test]
fn money_is_per_year_where_the_open_hours_are_known_whatever_is_minimised() {
    let periods = json!([{"length": 4, "demand": 1}, {"length": 6, "demand": 0.5}]);
    let folder = clinic(json!({"cycle": 24, "periods": periods, "minimize": "time", "budget": 400}));
    // A server costs 55 for each of 3,650 hours.
    let text = folder.ok("evaluate clinic.json --plan Clinic=6 --baseline Clinic=5");
    assert_has(&text, &["Money      1,204,500 per year", "It spends 200,750 per year more", "99.3% busy at its peak"]);
}

#[test]
fn sites_that_cannot_be_staffed_are_not_said_to_save_money() {
    let ran = clinic(json!({"servers": 4})).run("evaluate clinic.json --plan Clinic --baseline Clinic=7");
    assert_eq!(ran.code, 3);
    assert!(ran.out.contains("Money spent") && !ran.out.contains("It spends"), "{}", ran.out);
}

#[test]
fn a_plan_with_a_wide_gap_is_not_called_good() {
    let problem = Problem::new(example()).unwrap();
    let mut outcome = solved(&example(), &options(Method::Memetic));
    for (gap, is_good) in [(0.01, true), (0.5, false)] {
        outcome.gap = Some(gap);
        assert_eq!(PlanReport::new(&problem, &outcome).unwrap().to_html().unwrap().contains("A good plan"), is_good);
    }
}

#[test]
fn a_sweep_calls_a_plan_the_cheapest_to_run_only_among_its_own_and_says_when_there_is_none() {
    let folder = clinic(json!({}));
    let text = folder.ok("sweep clinic.json --facilities 1");
    assert_has(&text, &["Of these plans, the cheapest to run has 1 site and 6 servers", "may cost less to run"]);
    assert_has(&folder.ok("solve clinic.json --time-cost 0"), &["5 in all"]);
    assert_has(&folder.run("sweep clinic.json --servers 3..4").out, &["None of these choices allows a plan"]);
}
