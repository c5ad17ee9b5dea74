//! Before and after: today's plan in each of its forms, and what a new plan changes.

use queueloc::{Baseline, Comparison, Instance, NodeId, Outcome, Plan, Problem, evaluate};
use serde_json::{Value, json};

use crate::support::enumeration::Literal;
use crate::support::random::{Shape, planning_instance};
use crate::support::{Folder, assert_has, in_project, is_close};

/// A street from "a" to "c" with 1 customer on each unit of length, and "b" in its middle.
const STREET: &str = r#"{"format": 2, "facilities": 2, "min_facilities": 1, "service_rate": 10, "units": {"time": "day"},
    "site_cost": 5, "server_cost": 3, "time_cost": 2, "service_level": {"share": 0.5, "within": 0.1},
    "candidates": ["a", {"node": "b", "name": "Middle", "cost": 7}, "c"],
    "nodes": [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 4, "y": 0}, {"id": "c", "x": 8, "y": 0}],
    "edges": [{"from": "a", "to": "b", "length": 4, "demand": 4}, {"from": "b", "to": "c", "length": 4, "demand": 4}]}"#;

fn compared(problem: &Problem, today: &Plan, plan: &Plan) -> Comparison {
    Baseline::new(problem, today).unwrap().compare(&evaluate(problem, plan).unwrap()).unwrap()
}

fn street() -> Folder {
    let folder = Folder::new();
    folder.write("street.json", STREET);
    folder
}

fn baseline(folder: &Folder, arguments: &str) -> Value {
    folder.run(&format!("{arguments} --json")).json()["baseline"].clone()
}

#[test]
fn moving_a_site_to_the_middle_has_the_closed_form() {
    let problem = Problem::new(Instance::from_json(STREET).unwrap()).unwrap();
    let comparison = compared(&problem, &Plan::staffed([("a", 1)]), &Plan::staffed([("b", 2)]));
    // A trip from x goes from x to |4 - x|: longer by 4 - 2x up to 2, then shorter by 2x - 4, and by 4 beyond 4.
    let (longer, shorter) = (comparison.longer.unwrap(), comparison.shorter.unwrap());
    assert_eq!((longer.demand, longer.share, longer.mean, longer.most), (2.0, 0.25, Some(2.0), Some(4.0)));
    assert_eq!((shorter.demand, shorter.mean, shorter.most), (6.0, Some(20.0 / 6.0), Some(4.0)));
    // M/M/1 holds rho / (1 - rho) customers, and M/M/2 holds 2 rho / (1 - rho^2).
    let (costs, waiting) = (comparison.costs, 2.0 * (0.8 / 0.84 - 4.0));
    let expected = [
        (costs.sites, 2.0),
        (costs.servers, 3.0),
        (costs.travel, -32.0),
        (costs.waiting, waiting),
        (costs.total, waiting - 27.0),
    ];
    for (figure, change) in expected {
        assert!(is_close(figure.change.unwrap(), change, 1e-12), "{figure:?}");
    }
    assert_eq!((comparison.opened[0].servers_after, comparison.closed[0].servers_before), (Some(2), Some(1)));
}

/// Each customer's rate and trip, with every street cut into `cuts` equal parts.
fn sampled(instance: &Instance, open: &[usize], cuts: u32) -> Vec<(f64, f64)> {
    let literal = Literal::new(instance);
    let from = |node: &NodeId| literal.closest(node.as_str(), open).0;
    let mut trips: Vec<_> = instance.nodes.iter().map(|node| (node.demand, from(&node.id))).collect();
    for edge in &instance.edges {
        let (length, ahead) = (edge.time.unwrap_or(edge.length), from(&edge.to));
        let back = if edge.oneway { f64::INFINITY } else { from(&edge.from) };
        let places = (0..cuts).map(|cut| length * (f64::from(cut) + 0.5) / f64::from(cuts));
        trips.extend(places.map(|x| (edge.demand / f64::from(cuts), (back + x).min(ahead + length - x))));
    }
    trips.into_iter().filter(|trip| trip.0 > 0.0).map(|(rate, distance)| (rate, distance / instance.speed)).collect()
}

#[test]
fn longer_and_shorter_trips_agree_with_fine_sampling() {
    const CUTS: u32 = 2000;
    let mut both_ways = 0;
    for seed in 0..300 {
        let instance = planning_instance(seed, Shape::SMALL);
        let (problem, sites) = (Problem::new(instance.clone()).unwrap(), 0..instance.candidates.len());
        let sets = [2, 3].map(|step| {
            sites.clone().filter(|site| site % step == (step - 2).min(sites.len() - 1)).collect::<Vec<_>>()
        });
        let [today, plan] =
            sets.each_ref().map(|set| Plan::open(set.iter().map(|&site| instance.candidates[site].node.clone())));
        let comparison = compared(&problem, &today, &plan);
        let [before, after] = sets.each_ref().map(|set| sampled(&instance, set, CUTS));
        for (found, sign) in [(comparison.longer.unwrap(), 1.0), (comparison.shorter.unwrap(), -1.0)] {
            let changes = before.iter().zip(&after).map(|(old, new)| (old.0, sign * (new.1 - old.1)));
            let grown: Vec<_> = changes.filter(|change| change.1 > 1e-9).collect();
            let (rate, total) =
                grown.iter().fold((0.0, 0.0), |sums, (rate, time)| (sums.0 + rate, sums.1 + rate * time));
            assert!((found.demand - rate).abs() <= instance.total_demand() / f64::from(CUTS), "seed {seed}: {found:?}");
            match found.mean {
                Some(mean) => assert!(is_close(mean * found.demand, total, 1e-3), "seed {seed}: {found:?}"),
                None => assert!(total == 0.0 || total.is_infinite(), "seed {seed}"),
            }
        }
        both_ways += u32::from([comparison.longer, comparison.shorter].iter().all(|way| way.unwrap().demand > 0.0));
    }
    assert!(both_ways > 100, "{both_ways}");
}

#[test]
fn a_list_a_result_and_a_sites_file_give_the_same_baseline() {
    let folder = street();
    folder.run("evaluate street.json --plan a=1,b=3 -o today.json");
    folder.write("by-node.csv", "node,existing,staff\na,yes,1\nb,X,3\nc,,\n");
    folder.write("by-name.csv", "Name;Existing;Staff\nc;0;0\nMiddle;TRUE;3\na;1;1\n");
    let point = |x: f64, existing: bool, staff: Option<u32>| json!({"type": "Feature", "properties": {"existing": existing, "staff": staff}, "geometry": {"type": "Point", "coordinates": [x, 0]}});
    let features = [point(8.0, false, None), point(0.0, true, Some(1)), point(4.0, true, Some(3))];
    folder.write("by-place.geojson", json!({"type": "FeatureCollection", "features": features}).to_string());
    let against = |today: &str| baseline(&folder, &format!("evaluate street.json --plan b=2,c=1 --baseline {today}"));
    let expected = against("a=1,b=3");
    let restaffed = json!([{"node": "b", "name": "Middle", "servers_before": 3, "servers_after": 2}]);
    assert_eq!(
        (&expected["restaffed"], &expected["opened"][0]["node"], &expected["closed"][0]["node"]),
        (&restaffed, &json!("c"), &json!("a"))
    );
    for file in ["today.json", "by-node.csv", "by-name.csv", "by-place.geojson"] {
        assert_eq!(against(file), expected, "{file}");
    }
}

#[test]
fn the_file_that_was_imported_finds_its_own_candidates_with_or_without_names() {
    // The second and third are at one spot and have one name.
    let rows = [
        "Hall,-34.9582,40.0226,no",
        "Post,-34.9665,40.0286,no",
        "Post,-34.9665,40.0286,yes",
        "Quay,-34.9565,40.0138,yes",
    ];
    for first in ["name", "remark"] {
        let folder = Folder::new();
        std::fs::copy(in_project("instances/town.geojson"), folder.path("town.geojson")).unwrap();
        folder.write("sites.csv", format!("{first},lon,lat,today\n{}\n", rows.join("\n")));
        folder.ok("import town.geojson -o town.json --candidates sites.csv --facilities 1 --total-demand 9");
        let candidates = Instance::read(folder.path("town.json")).unwrap().candidates;
        let today = baseline(&folder, "solve town.json --baseline sites.csv");
        let nodes: Vec<_> =
            today["facilities"].as_array().unwrap().iter().map(|site| site["node"].as_str().unwrap()).collect();
        assert_eq!(nodes, [candidates[2].node.as_str(), candidates[3].node.as_str()]);
        assert_has(&today["notes"].to_string(), &["matched to the nearest candidate"]);
    }
}

#[test]
fn a_doubtful_sites_file_is_refused_with_its_place() {
    let folder = street();
    let cases = [
        ("node,existing\na,maybe\n", "line 2, column \"existing\": \"maybe\" is neither"),
        ("node,existing\na,yes\nz,no\n", "line 3: \"z\" is not a candidate"),
        ("name,x,y,existing\nMidle,4,0,yes\n", "did you mean \"Middle\""),
        ("x,y,existing\n4,50,yes\n", "line 2: no candidate is at or near (4, 50)"),
        ("x,y,existing\n1e300,0,yes\n", "line 2: no candidate"),
        ("x,y,existing\n4,0,yes\n4.1,0,no\n", "line 3: this is the candidate \"b\", as is line 2"),
        ("node,staff\na,1\n", "there is no column \"existing\""),
        ("node,existing\na,no\n", "no site is open today"),
        ("node,existing,staff\na,yes,2\nb,yes,\n", "line 3, column \"staff\": the cell is empty"),
        ("node,existing,staff\na,yes,2\nb,no,1\n", "has staff, but is not open today"),
        ("node,existing,staff\na,yes,2.5\n", "not a count"),
    ];
    for (text, words) in cases {
        folder.write("sites.csv", text);
        assert_has(&folder.refused("solve street.json --baseline sites.csv"), &["sites.csv", words]);
    }
    assert_has(&folder.refused("solve street.json --baseline a,z"), &["baseline", "\"z\" is not a candidate"]);
    folder.write("today.json", r#"{"facilities": [{"node": "a", "servers": "two"}]}"#);
    assert_has(&folder.refused("solve street.json --baseline today.json"), &["today.json: facilities[0].servers"]);
    assert_has(&folder.refused("solve street.json --baseline lost.csv"), &["cannot read lost.csv"]);
}

#[test]
fn a_plan_that_breaks_the_rules_is_still_described() {
    let folder = street();
    let text = folder.ok("solve street.json --baseline a=0,b=1,c=1 --report page.html -o result.json");
    assert_has(&text, &["it opens 3 sites, but from 1 to 2 must open", "below its minimum", "no total"]);
    assert_has(&folder.ok("solve street.json --baseline b=0"), &["\"Middle\" has 0 servers"]);
    assert_has(&folder.read("page.html"), &["plan breaks the rules", "it opens 3 sites"]);
    let outcome = Outcome::read(folder.path("result.json")).unwrap();
    assert_eq!(outcome.to_json(), folder.read("result.json"));
    // With no server at "a" its queue is endless, but the sites and trips still have their costs.
    let costs = outcome.baseline.unwrap().costs;
    assert_eq!(
        [costs.sites, costs.servers, costs.travel, costs.total].map(|cost| cost.before),
        [Some(17.0), Some(6.0), Some(16.0), None]
    );
}

#[test]
fn assumed_servers_are_named_and_today_is_shown_even_without_a_plan() {
    let folder = street();
    assert_has(&folder.ok("solve street.json --baseline a"), &["servers were not given", "cost least"]);
    assert_has(&folder.ok("solve example.json --baseline church"), &["the instance's 5 servers"]);
    let today = baseline(&folder, "solve example.json --servers 3 --baseline church --report page.html");
    assert_has(&today["notes"].to_string(), &["the fewest servers that each needs"]);
    assert_eq!(
        (&today["facilities"][0]["servers"], &today["closed"], &today["longer"]),
        (&json!(4), &json!([]), &Value::Null)
    );
}

#[test]
fn no_output_replaces_the_baseline() {
    let (folder, sites) = (street(), "node,existing\na,yes\n");
    folder.write("sites.csv", sites);
    for command in ["solve street.json", "evaluate street.json --plan b"] {
        for flag in ["-o", "--csv", "--report", "--geojson", "--svg"] {
            folder.refused(&format!("{command} --baseline sites.csv {flag} ./sites.csv"));
            assert_eq!(folder.read("sites.csv"), sites);
        }
    }
}

#[test]
fn the_files_mark_what_opens_and_closes_and_names_stay_text() {
    let folder = Folder::new();
    folder.write("street.json", STREET.replace("Middle", "=<b>"));
    folder.ok("evaluate street.json --plan a=2,c=1 --baseline a=1,b=3 --csv plan.csv --geojson plan.geojson --report page.html");
    assert_has(
        &folder.read("plan.csv"),
        &[",change,servers_before\n", ",restaffed,1\n", ",opened,\n", "\nb,'=<b>,4.0,0.0,,", ",closed,3\n"],
    );
    assert_has(&folder.read("plan.geojson"), &[r#""kind": "closed""#]);
    let page = folder.read("page.html");
    assert_has(&page, &["=&lt;b&gt; (3 servers)", "a (from 1 to 2 servers)", r#""kind":"closing""#]);
    assert!(!page.contains("<b>"));
}
