//! The page, the map, GeoJSON and CSV. `scripts/browser_check.py` opens the page itself.

use std::collections::BTreeMap;

use queueloc::{Generator, Instance, Method, Plan, PlanReport, Problem, evaluate};
use serde_json::{Value, json};

use crate::support::random::{Shape, random_instance};
use crate::support::{Folder, assert_has, is_close, options, solved};

fn features(instance: &Instance, plan: &Plan) -> Vec<Value> {
    let problem = Problem::new(instance.clone()).unwrap();
    let geojson = PlanReport::new(&problem, &evaluate(&problem, plan).unwrap()).unwrap().to_geojson();
    serde_json::from_str::<Value>(&geojson).unwrap()["features"].as_array().unwrap().clone()
}

#[test]
fn a_street_is_split_at_the_true_dividing_point_with_the_textbook_figures() {
    // "b" is 2 beyond the end of a bent street of length 10, which therefore divides at 6.
    let instance = Instance::from_json(
        r#"{"facilities": 2, "servers": 3, "service_rate": 8, "speed": 2, "candidates": ["a", "b"],
        "nodes": [{"id": "a", "x": 0, "y": 0}, {"id": "m", "x": 4, "y": 6}, {"id": "b", "x": 4, "y": 8}],
        "edges": [{"from": "a", "to": "m", "length": 10, "demand": 10, "bends": [[4, 0]]}, {"from": "m", "to": "b", "length": 2}]}"#,
    );
    let features = features(&instance.unwrap(), &Plan::staffed([("a", 1), ("b", 2)]));
    assert_eq!(features[2]["geometry"]["coordinates"], json!([[0.0, 0.0], [4.0, 0.0], [4.0, 2.0]]));
    assert_eq!(
        (&features[3]["properties"]["facility"], &features[3]["geometry"]["coordinates"]),
        (&json!("b"), &json!([[4.0, 2.0], [4.0, 6.0]]))
    );
    // One server at 75%: three in four wait, and P(wait > t) = 0.75 exp(-2t).
    let expected = [
        (0, "chance_of_waiting", 0.75),
        (0, "queue_wait", 0.375),
        (0, "queue_wait_95", 15f64.ln() / 2.0),
        (0, "mean_trip", 1.5),
        (0, "longest_trip", 3.0),
        (1, "chance_of_waiting", 0.1),
        (1, "mean_trip", 2.0),
    ];
    for (facility, name, value) in expected {
        assert!(is_close(features[facility]["properties"][name].as_f64().unwrap(), value, 1e-12), "{name}");
    }
}

#[test]
fn lines_and_trips_add_up_to_the_evaluators_figures() {
    for seed in 0..150 {
        let mut instance = random_instance(seed, Shape::SMALL);
        instance.nodes.clear();
        let outcome = solved(&instance, &options(Method::Memetic));
        let Some(plan) = outcome.plan() else { continue };
        let features = features(&instance, &plan);
        let mut travel = 0.0;
        for (facility, feature) in outcome.facilities.iter().zip(&features) {
            let lines = features
                .iter()
                .map(|line| &line["properties"])
                .filter(|line| line["facility"] == facility.node.as_str());
            assert!(
                is_close(lines.map(|line| line["demand"].as_f64().unwrap()).sum(), facility.arrival_rate, 1e-9),
                "seed {seed}"
            );
            travel += facility.arrival_rate * feature["properties"]["mean_trip"].as_f64().unwrap_or(0.0);
        }
        assert!(is_close(travel, outcome.travel.unwrap(), 1e-9), "seed {seed}");
        assert!(features.iter().all(|feature| !feature["geometry"].to_string().contains("null")), "seed {seed}");
    }
}

#[test]
fn catchments_that_touch_differ_in_colour() {
    let instance = Generator::new(2000, 150, 150).generate().unwrap();
    let mut seen = BTreeMap::new();
    for line in &features(&instance, &Plan::open(instance.candidates.iter().map(|site| site.node.clone())))[150..] {
        let (colour, facility) =
            (line["properties"]["colour"].as_u64().unwrap(), line["properties"]["facility"].to_string());
        assert!(colour < 7);
        for point in line["geometry"]["coordinates"].as_array().unwrap() {
            assert_eq!(*seen.entry((point.to_string(), colour)).or_insert(facility.clone()), facility);
        }
    }
}

#[test]
fn a_computed_layout_keeps_lengths_about_true() {
    let mut instance = Generator::new(300, 1, 1).generate().unwrap();
    instance.nodes.clear();
    let features = features(&instance, &Plan::open([instance.candidates[0].node.clone()]));
    let scale = |line: &Value| {
        let step = |axis: usize| {
            line["geometry"]["coordinates"][1][axis].as_f64().unwrap()
                - line["geometry"]["coordinates"][0][axis].as_f64().unwrap()
        };
        step(0).hypot(step(1)) / line["properties"]["length"].as_f64().unwrap()
    };
    let mut scales: Vec<f64> = features[1..].iter().map(scale).collect();
    scales.sort_by(f64::total_cmp);
    assert!(scales[scales.len() * 9 / 10] < 2.0 * scales[scales.len() / 10]);
}

#[test]
fn ids_and_names_stay_text_in_every_form() {
    let folder = Folder::new();
    let hostile = folder
        .read("example.json")
        .replace("market", "</script><b>")
        .replace("station", "=1+1")
        .replace("\"example\"", "\"<b>\\u0001\"");
    folder.write("hostile.json", hostile);
    folder.ok("solve hostile.json --report page.html --svg map.svg --csv sites.csv --geojson map.geojson");
    for file in ["page.html", "map.svg"] {
        let text = folder.read(file);
        assert!(!text.contains("<b>") && !text.contains('\u{1}'), "{file}");
        assert_has(&text, &["&lt;&#x2f;script&gt;&lt;b&gt;", "=1+1"]);
    }
    let svg = folder.read("map.svg");
    let mut reader = quick_xml::Reader::from_str(&svg);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
    assert_has(&folder.read("sites.csv"), &["\n'=1+1,,5.8,0.6,2,"]);
    assert_has(&folder.read("map.geojson"), &[r#""node": "=1+1""#]);
}

#[test]
fn the_page_says_in_words_what_is_known() {
    let folder = Folder::new();
    let commands = [
        ("solve example.json", "This is the best plan"),
        ("solve example.json --method memetic", "Nothing is proved"),
        ("solve example.json --method bnb --time-limit 0", "no plan saves more than"),
        ("solve example.json --servers 3", "needs at least 4 servers"),
        ("evaluate example.json --plan market=4,station=1", "endless"),
    ];
    for (command, words) in commands {
        folder.run(&format!("{command} --report page.html"));
        assert_has(&folder.read("page.html"), &[words, r#""mark":"line""#]);
    }
    assert_has(&folder.refused("solve example.json --report same --svg ./same"), &["another name"]);
}

/// `scripts/outputs_check.py` compares the values, in GDAL and openpyxl.
#[test]
fn a_geopackage_and_a_workbook_are_written_and_never_over_an_input() {
    let folder = Folder::new();
    folder.ok("evaluate example.json --plan market,station --gpkg plan.gpkg --xlsx plan.xlsx");
    let bytes = |name: &str| std::fs::read(folder.path(name)).unwrap();
    assert_eq!((&bytes("plan.gpkg")[68..72], &bytes("plan.xlsx")[..2]), (&b"GPKG"[..], &b"PK"[..]));
    for flags in ["--gpkg example.json", "--xlsx example.json", "--gpkg plan --xlsx plan"] {
        assert_has(&folder.refused(&format!("solve example.json {flags}")), &["already reads or writes"]);
    }
}
