//! Whole zones from maps, and today's assignment from a column.

use rand::RngExt;
use serde_json::{Value, json};

use crate::support::{Folder, assert_has, is_close};

const IMPORT: &str = "import road.geojson --crs planar --length-unit m --speed 6km/h --demand zones.geojson";
const SITES: &str = "name,address,x,y,precincts\nMill,1 High St,0,0,\nCross,9 High St,1000,0,east\n\
    Cross Annex,9  high st ,1002,0,west; moor\nQuay,40 High St,4000,0,\n";

fn layer(features: impl IntoIterator<Item = (Value, Value)>) -> String {
    let feature = |(geometry, properties)| json!({"type": "Feature", "geometry": geometry, "properties": properties});
    json!({"type": "FeatureCollection", "features": features.into_iter().map(feature).collect::<Vec<_>>()}).to_string()
}

fn rectangle([left, bottom, right, top]: [f64; 4]) -> Value {
    json!({"type": "Polygon", "coordinates": [[[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]]})
}

/// High St is 4 km long, and is walked at 100 m a minute. The zone "west" has its first half and "east" its second.
fn road() -> Folder {
    let street = json!({"type": "LineString", "coordinates": [[0, 0], [4000, 0]]});
    let zones = [
        (rectangle([-100.0, -300.0, 2000.0, 300.0]), json!({"code": "west", "demand": 6, "today": "Cross Annex"})),
        (rectangle([2000.0, -300.0, 4100.0, 300.0]), json!({"code": "east", "demand": 5, "today": "cross"})),
        (rectangle([3000.0, 310.0, 3100.0, 390.0]), json!({"code": "moor", "demand": 0, "today": null})),
    ];
    let folder = Folder::new();
    folder.write("road.geojson", layer([(street, json!({"name": "High St"}))]));
    folder.write("zones.geojson", layer(zones));
    folder.write("sites.csv", SITES);
    folder.ok(&format!(
        "{IMPORT} --candidates sites.csv --merge-sites address --assignment planned --facilities 2 -o road.json"
    ));
    folder
}

#[test]
fn a_zone_has_the_mean_of_the_trips_along_its_streets() {
    let folder = road();
    let run = folder.run(&format!("{IMPORT} --candidates sites.csv --merge-sites address --trip-matrix trips.csv"));
    assert_eq!((run.code, run.out.as_str()), (0, ""));
    assert_has(&run.err, &["4 rows were merged into 3 sites", "1 zone without demand", "moor"]);
    let expected = "origin,destination,minutes\nwest,Mill,10\nwest,Cross,5\nwest,Quay,30\neast,Mill,30\neast,Cross,20\neast,Quay,10\n";
    assert_eq!(folder.read("trips.csv"), expected);

    let result = folder.run("solve road.json --json").json();
    assert_eq!(result["assignment"], json!({"west": "site-2", "east": "site-4"}));
    assert!(is_close(result["objective"].as_f64().unwrap(), (6.0 * 5.0 + 5.0 * 10.0) / 60.0, 1e-9));
    folder.write("demand.csv", "id,demand\nwest,6\neast,5\n");
    folder.ok("import trips.csv --matrix --demand demand.csv --facilities 2 -o back.json");
    let back = folder.run("solve back.json --json").json();
    assert!(is_close(back["objective"].as_f64().unwrap(), result["objective"].as_f64().unwrap(), 1e-9));
}

/// With one site open, nobody has a choice. So whole zones must give the travel that the evaluator finds on the streets.
#[test]
fn whole_zones_keep_the_total_travel_to_each_site() {
    for seed in 0..6 {
        let (folder, random) = (Folder::new(), &mut queueloc_solver::random::seeded(seed));
        let mut streets = Vec::new();
        for (x, y) in (0..25).map(|at| (f64::from(at % 5) * 100.0, f64::from(at / 5) * 100.0)) {
            for to in [[x + 100.0, y], [x, y + 100.0]].into_iter().filter(|to| to[0].max(to[1]) <= 400.0) {
                let mut rules = json!({"oneway": random.random_bool(0.2)});
                rules["speed_kmh"] = json!(if seed % 2 == 0 { random.random_range(10..50) } else { 20 });
                streets.push((json!({"type": "LineString", "coordinates": [[x, y], to]}), rules));
            }
        }
        let zones = (0..7).map(|_| {
            let [x, y] = [(); 2].map(|()| random.random_range(0.0..250.0));
            let is_a_point = random.random_bool(0.3);
            let shape = if is_a_point {
                json!({"type": "Point", "coordinates": [x, y]})
            } else {
                rectangle([x, y, x + 140.0, y + 160.0])
            };
            (shape, json!({"demand": random.random_range(1..9)}))
        });
        folder.write("zones.geojson", layer(zones));
        folder.write("road.geojson", layer(streets));
        folder.write("sites.csv", "x,y\n130,110\n290,330\n");
        let speeds = if seed % 2 == 0 { "--speed-column speed_kmh" } else { "" };
        let import = format!("{IMPORT} --candidates sites.csv --max-distance 400 --facilities 1 {speeds}");
        folder.ok(&format!("{import} -o streets.json"));
        folder.ok(&format!("{import} --assignment planned -o whole.json"));
        for site in ["site-1", "site-2"] {
            let travel =
                |file| folder.run(&format!("evaluate {file} --plan {site} --json")).json()["travel"].as_f64().unwrap();
            assert!(is_close(travel("whole.json"), travel("streets.json"), 1e-7), "seed {seed}");
        }
    }
}

#[test]
fn todays_assignment_comes_from_a_column_of_the_sites_or_of_the_zones() {
    let folder = road();
    for table in ["sites.csv --assignment-column precincts", "zones.geojson --assignment-column today"] {
        let today = folder.run(&format!("evaluate road.json {table} --facilities 1 --json")).json();
        assert_eq!(today["assignment"], json!({"west": "site-2", "east": "site-2"}));
        let summary =
            folder.ok(&format!("solve road.json --baseline {table} -o plan.json --report plan.html --svg plan.svg"));
        assert_has(&summary, &["1 zone, with 45.5% of customers, changes site", "no zone is sent past a closer site"]);
        let moved = &serde_json::from_str::<Value>(&folder.read("plan.json")).unwrap()["baseline"]["reassigned"];
        assert_eq!(
            [&moved[0]["node"], &moved[0]["from"], &moved[0]["to"], &moved[1]],
            [&json!("east"), &json!("site-2"), &json!("site-4"), &json!(null)]
        );
        assert!(is_close(moved[0]["longer_by"].as_f64().unwrap(), -10.0 / 60.0, 1e-9));
    }
    assert_has(
        &folder.read("plan.html"),
        &["Each zone has the colour", r#""mark":"area""#, "High St", "the mean trip from its streets"],
    );
    assert_eq!(folder.read("plan.svg").matches(r#"class="zone""#).count(), 2);
}

#[test]
fn an_assignment_that_is_not_whole_and_clear_is_refused() {
    let folder = road();
    let cases = [
        ("zone,site\nwest,Mill\n", r#"no site is given for "east""#),
        ("zone,site\nwest,Mill\neast,Quai\n", r#"line 3, column "site": "Quai" is not a candidate"#),
        ("zone,site\nwest,Mill\neast,Quay\neats,Quay\n", r#"line 4, column "zone": "eats" is no zone"#),
        ("zone,site\nwest,Mill\neast,Quay\nwest,Quay\n", r#""west" is sent to two sites"#),
        ("zone,site\n1,Mill\n2,Quay\n", "no column has the ids of the instance's zones"),
        ("zone,next,site\nwest,east,Mill\neast,west,Quay\n", r#"each of the columns "zone", "next""#),
        ("node,site,staff\nMill,west,2\nMill,east,2\n", "the staff of this site are also given at line 2"),
    ];
    for (table, fault) in cases {
        folder.write("today.csv", table);
        assert_has(&folder.refused("evaluate road.json today.csv --assignment-column site"), &["today.csv", fault]);
    }
    assert_has(&folder.refused("solve road.json --baseline sites.csv"), &["--assignment-column"]);
    assert_has(&folder.refused("solve road.json --assignment-column today"), &["there is no table"]);
    let closest = "solve road.json --assignment closest --baseline zones.geojson --assignment-column today";
    assert_has(&folder.refused(closest), &["--assignment planned"]);
}

#[test]
fn rows_of_one_building_are_told_of_and_must_agree() {
    let folder = road();
    let import = format!(
        "{IMPORT} --candidates twins.csv --facilities 2 --servers 9 --service-rate 2 --max-servers 6 --cost-period hour"
    );
    folder.write("twins.csv", "name,address,x,y,cost\nA,1,0,0,5\nB,2,900,0,5\nC,1,0,0,5\n");
    assert_has(&folder.run(&import).err, &["line 4 does that of line 2", "--merge-sites"]);
    let sites = &folder.run(&format!("{import} --merge-sites address")).json()["candidates"];
    assert_eq!([&sites[0]["aliases"], &sites[1]["max_servers"], &sites[2]], [&json!(["C"]), &json!(6), &json!(null)]);
    folder.write("twins.csv", folder.read("twins.csv").replace("C,1,0,0,5", "C,1,0,0,7"));
    assert_has(&folder.refused(&format!("{import} --merge-sites address")), &["line 4", "the same site as line 2"]);
}
