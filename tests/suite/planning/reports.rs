//! The summary, the page, CSV and GeoJSON of format 2.

use queueloc::{Instance, Method, Outcome, Plan, PlanReport, Problem, evaluate, summary};
use serde_json::{Value, json};

use crate::support::enumeration::Literal;
use crate::support::random::{Shape, planning_instance};
use crate::support::{assert_has, is_close, options, solved};

/// One server at 50%, for 6 customers an hour on a street that takes an hour.
fn clinic() -> Value {
    json!({"format": 2, "units": {"time": "h"}, "facilities": 2, "min_facilities": 1, "service_rate": 12, "service_cv": 0,
        "site_cost": 1000, "server_cost": 30, "time_cost": 10, "max_trip": 0.75, "far_cost": 2,
        "service_level": {"share": 0.5, "within": 0.25}, "candidates": ["a", "b"],
        "nodes": [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 8, "y": 0}],
        "edges": [{"from": "a", "to": "b", "length": 8, "time": 1, "demand": 6}]})
}

fn problem(instance: &Value) -> Problem {
    Problem::new(Instance::from_json(&instance.to_string()).unwrap()).unwrap()
}

fn geojson(problem: &Problem, outcome: &Outcome) -> Value {
    serde_json::from_str(&PlanReport::new(problem, outcome).unwrap().to_geojson()).unwrap()
}

#[test]
fn every_report_has_the_costs_and_standards_of_a_worked_example() {
    let problem = problem(&clinic());
    let outcome = evaluate(&problem, &Plan::staffed([("a", 1)])).unwrap();
    // By Pollaczek and Khinchine the queue takes 2.5 minutes, so 0.75 customers are at the site.
    let shared = [
        "from 1 to 2 of 2 candidates",
        "1.5 per hour (25.0%) are longer",
        "50% within 15 min",
        "97.5%",
        "Allen-Cunneen approximation",
    ];
    let text = summary(&problem, &outcome);
    assert_has(&text, &shared);
    let terms = "1070.5 per hour = sites 1000 + servers 30 + time travelling 30 + time at sites 7.5 + far trips 3";
    assert_has(
        &text,
        &[
            terms,
            "37.5 min = travel 30 min + queue 2.5 min + service 5 min",
            "median 30 min, 90th percentile 54 min, longest 60 min",
            "1,030.00",
        ],
    );
    let report = PlanReport::new(&problem, &outcome).unwrap();
    let page = report.to_html().unwrap();
    assert_has(&page, &shared);
    assert_has(&page, &["costs 1,070.50 per hour", "spends 37.5 min", "nine in ten take 54.0 min", "1,030.00"]);
    // The street is drawn from 44 to 844, and its last quarter is far.
    assert_has(&report.to_svg().unwrap(), &["d=\"M644 160 844 160\""]);

    let collection = geojson(&problem, &outcome);
    let expected = [
        ("queue_wait", 2.5 / 60.0),
        ("queue_wait_95", 10f64.ln() / 12.0),
        ("chance_of_waiting", 0.5),
        ("service_level", 1.0 - 0.5 * (-3f64).exp()),
        ("median_trip", 0.5),
        ("trip_90", 0.9),
        ("far_demand", 1.5),
        ("cost", 1030.0),
    ];
    let csv = report.to_csv();
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    for (name, value) in expected {
        let cell = rows[1][rows[0].iter().position(|column| *column == name).unwrap()];
        let property = collection["features"][0]["properties"][name].as_f64().unwrap();
        assert!(is_close(property, value, 1e-9) && is_close(cell.parse().unwrap(), value, 1e-9), "{name}");
    }
    assert_eq!(
        (&collection["result"]["period"], &collection["features"][1]["properties"]["time"]),
        (&json!("per hour"), &json!(1.0))
    );
}

#[test]
fn a_cost_is_not_called_customers_time_and_a_mend_is_shown() {
    let mut instance = clinic();
    let reports = |instance: &Value| {
        let problem = problem(instance);
        let outcome = solved(problem.instance(), &options(Method::Auto));
        let page = PlanReport::new(&problem, &outcome).unwrap().to_html().unwrap();
        (summary(&problem, &outcome), page, geojson(&problem, &outcome))
    };
    let (_, page, _) = reports(&instance);
    assert!(page.contains("at a lower cost") && !page.contains("less time"));
    (instance["max_trip"], instance["far_cost"]) = (json!(0.25), Value::Null);
    let (text, page, collection) = reports(&instance);
    assert_has(&text, &["the shortest max_trip that can be met is 30 min", "at most 15 min"]);
    assert_has(&page, &["but the trip limit, the shortest trip limit that can be met is 30 min", "at most 15 min"]);
    assert_eq!(collection["result"]["mends"][0]["max_trip"]["enough"], 0.5);
}

#[test]
fn each_sites_trips_agree_with_the_literal_model_on_every_kind_of_instance() {
    let mut without_streets = 0;
    for seed in 0..300 {
        let mut instance = planning_instance(seed, Shape::SMALL);
        // A matrix may have all of its coordinates, most, or none.
        let bare = if instance.matrix.is_some() { [0, 1, usize::MAX][seed as usize % 3] } else { 0 };
        instance.nodes.iter_mut().take(bare).for_each(|node| (node.x, node.y) = (None, None));
        let open: Vec<usize> = (0..instance.candidates.len()).step_by(2).collect();
        let (problem, literal) = (Problem::new(instance.clone()).unwrap(), Literal::new(&instance));
        let outcome =
            evaluate(&problem, &Plan::open(open.iter().map(|&site| instance.candidates[site].node.clone()))).unwrap();
        let page = PlanReport::new(&problem, &outcome).unwrap().to_html().unwrap() + &summary(&problem, &outcome);
        assert!(!page.contains("NaN") && !page.contains("inf "), "seed {seed}");
        let collection = geojson(&problem, &outcome);
        let features = collection["features"].as_array().unwrap();
        assert!(features.iter().all(|feature| !feature["geometry"].to_string().contains("null")), "seed {seed}");

        let groups = literal.groups(&open);
        for (slot, site) in features[..open.len()].iter().map(|feature| &feature["properties"]).enumerate() {
            let own =
                || groups.iter().filter(|group| group.slot == slot && group.distance.is_finite() && group.rate > 1e-12);
            let longest = own().map(|group| group.distance + group.stretch).fold(0.0, f64::max) / instance.speed;
            assert!(is_close(site["longest_trip"].as_f64().unwrap_or(0.0), longest, 1e-9), "seed {seed}");
            let parts =
                features.iter().map(|feature| &feature["properties"]).filter(|part| part["facility"] == site["node"]);
            let drawn: f64 = parts.map(|part| part["demand"].as_f64().unwrap()).sum();
            assert!(
                instance.has_streets() || is_close(drawn, own().map(|group| group.rate).sum(), 1e-9),
                "seed {seed}"
            );
        }
        if let Some(limit) = instance.max_trip.filter(|_| groups.iter().all(|group| group.distance.is_finite())) {
            let far = features[..open.len()].iter().map(|site| site["properties"]["far_demand"].as_f64().unwrap());
            assert!((far.sum::<f64>() - literal.slower_than(limit, &open)).abs() < 1e-8, "seed {seed}");
        }
        without_streets += u32::from(!instance.has_streets());
    }
    assert!(without_streets > 50, "{without_streets}");
}

#[test]
fn a_matrix_without_coordinates_is_drawn_with_places_near_their_sites() {
    let at = |i: usize| [(i % 10) as f64, (i / 10) as f64];
    let (sites, origins) = ([11, 18, 45, 81, 88], (0..100).map(|i| format!("o{i}")).collect::<Vec<_>>());
    let rows: Vec<_> =
        (0..100).map(|i| sites.map(|site| (at(i)[0] - at(site)[0]).hypot(at(i)[1] - at(site)[1]))).collect();
    let nodes: Vec<_> = origins.iter().map(|id| json!({"id": id, "demand": 1})).collect();
    let matrix = json!({"origins": origins, "distances": rows});
    let problem =
        problem(&json!({"format": 2, "facilities": 5, "nodes": nodes, "candidates": sites, "matrix": matrix}));
    let collection = geojson(&problem, &evaluate(&problem, &Plan::open(sites.map(|site| site.to_string()))).unwrap());
    let (facilities, places) = collection["features"].as_array().unwrap().split_at(5);
    let apart = |one: &Value, other: &Value| {
        let [x, y] =
            [0, 1].map(|axis| [one, other].map(|feature| feature["geometry"]["coordinates"][axis].as_f64().unwrap()));
        (x[0] - x[1]).hypot(y[0] - y[1])
    };
    let is_by_its_site = |place: &&Value| {
        let nearest = facilities.iter().min_by(|a, b| apart(a, place).total_cmp(&apart(b, place))).unwrap();
        nearest["properties"]["node"] == place["properties"]["facility"]
    };
    let count = places.iter().filter(is_by_its_site).count();
    assert!(count >= 85, "{count}");
}
