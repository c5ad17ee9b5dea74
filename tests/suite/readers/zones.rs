//! An import keeps the ids and the columns of the demand, whether that is at points, in polygons or along streets.

use queueloc::{Instance, ZoneValue};
use serde_json::{Value, json};

use super::rows_of;
use crate::support::{Folder, assert_has, in_project, is_close};

/// A straight street of 1,000 m from node `w` to node `e`, travelled at 1,000 m an hour, with a site at each end.
const STREET: &str = "edges.csv --nodes nodes.csv --crs planar --length-unit m --speed 1km/h --candidates all";

fn street() -> Folder {
    let folder = Folder::new();
    folder.write("edges.csv", "from,to,length\nw,e,1000\n");
    folder.write("nodes.csv", "id,x,y\nw,0,0\ne,1000,0\n");
    folder
}

/// The rows of `--zones`, with `e` open in the plan and `w` today.
fn zones(folder: &Folder, import: &str) -> Vec<Value> {
    folder.ok(&format!("import {import} --facilities 1 -o town.json"));
    folder.ok("evaluate town.json --plan e --baseline w --zones zones.csv");
    rows_of(&folder.read("zones.csv"))
}

fn assert_trips(zone: &Value, expected: [f64; 3]) {
    for (column, expected) in ["demand", "trip_before", "trip"].into_iter().zip(expected) {
        assert!(is_close(zone[column].as_f64().unwrap(), expected, 1e-6), "{column} of {zone}");
    }
}

#[test]
fn points_on_streets_keep_their_ids_even_where_they_share_a_node_or_are_left_out() {
    let folder = street();
    folder.write(
        "homes.csv",
        "ref_code,x,y,people,postcode\nA1,200,100,3,007\nB2,1000,0,1,008\nC3,1000,0,2,\nD4,,,5,009\n",
    );
    let rows = zones(&folder, &format!("{STREET} --demand homes.csv --skip-unplaced --total-demand 12"));
    let cells = |column: &str| rows.iter().map(|row| row[column].clone()).collect::<Value>();
    assert_eq!(cells("ref_code"), json!(["A1", "B2", "C3", "D4"]));
    assert_eq!((cells("postcode"), cells("people")), (json!(["007", "008", "", "009"]), json!([3.0, 1.0, 2.0, 5.0])));
    [[6.0, 0.3, 0.9], [2.0, 1.0, 0.0], [4.0, 1.0, 0.0]]
        .into_iter()
        .zip(&rows)
        .for_each(|(trips, row)| assert_trips(row, trips));
    assert_eq!((&rows[3]["demand"], &rows[3]["trip"], &rows[0]["facility"]), (&json!(0.0), &json!(""), &json!("e")));
}

#[test]
fn polygons_that_overlap_each_keep_their_own_stretch_of_street() {
    let folder = street();
    let area = |name: &str, people: u32, [west, east]: [u32; 2]| {
        format!("{name},{people},\"POLYGON(({west} -90,{east} -90,{east} 90,{west} 90,{west} -90))\"\n")
    };
    folder.write(
        "areas.csv",
        format!("name,people,wkt\n{}{}", area("Wide", 6, [0, 600]), area("Narrow", 20, [400, 800])),
    );
    let rows = zones(&folder, &format!("{STREET} --demand areas.csv"));
    assert_eq!([&rows[0]["name"], &rows[1]["name"]], ["Wide", "Narrow"]);
    assert_trips(&rows[0], [6.0, 0.3, 0.7]);
    assert_trips(&rows[1], [20.0, 0.6, 0.4]);
    // With both ends open, a quarter of the narrow one is nearer to the west.
    folder.ok("evaluate town.json --facilities 2 --plan w,e --zones zones.csv");
    let narrow = &rows_of(&folder.read("zones.csv"))[1];
    assert!(narrow["facility"] == "e" && is_close(narrow["facility_share"].as_f64().unwrap(), 0.75, 1e-6), "{narrow}");
}

#[test]
fn streets_keep_their_columns_if_they_give_the_demand_or_are_asked_to() {
    let folder = street();
    folder.write(
        "edges.csv",
        "from,to,length,demand,ward\nw,m,400,2,North\nm,w,400,6,South\nm,e,600,3,South\ne,m,600,3,South\n",
    );
    folder.write("nodes.csv", "id,x,y\nw,0,0\nm,400,0\ne,1000,0\n");
    // Opposite arcs become one street with the mean of their demands.
    let rows = zones(&folder, &format!("{STREET} --directed"));
    assert_eq!([&rows[0]["row"], &rows[0]["ward"]], ["line 2", "North"]);
    [[1.0, 0.2, 0.8], [3.0, 0.2, 0.8], [1.5, 0.7, 0.3]]
        .into_iter()
        .zip(&rows)
        .for_each(|(trips, row)| assert_trips(row, trips));

    folder.write("edges.csv", "from,to,length,ward\nw,m,400,North\nm,e,600,South\n");
    assert_trips(&zones(&folder, &format!("{STREET} --total-demand 10 --keep-columns ward"))[1], [6.0, 0.7, 0.3]);
    assert_has(&folder.ok(&format!("import {STREET} --total-demand 10 --facilities 1")), &["\"format\": 1"]);
}

#[test]
fn matrices_and_straight_lines_have_zones_with_or_without_further_columns() {
    let folder = Folder::new();
    folder.write("times.csv", "origin,w,e\np,6,30\nq,12,3\n");
    folder.write("sites.csv", "id,x,y\nw,0,0\ne,10,0\n");
    for (homes, id) in [("id,demand\nq,1\np,2\n", "zone"), ("id,demand,trip\nq,1,long\np,2,short\n", "id")] {
        folder.write("homes.csv", homes);
        let rows = zones(&folder, "times.csv --matrix --time-unit min --demand homes.csv");
        assert_eq!(rows[1][id], "p");
        assert_trips(&rows[1], [2.0, 0.1, 0.5]);
        // A column of the user's gives way to ours of the same name.
        assert!(id == "zone" || rows[1]["own_trip"] == "short");
    }
    folder.write("homes.csv", "id,x,y,demand,age\np,2,0,5,41.5\nq,9,0,1,..\n");
    let rows =
        zones(&folder, "homes.csv --straight --crs planar --length-unit km --speed 10km/h --candidates sites.csv");
    assert_eq!((&rows[0]["age"], &rows[1]["age"]), (&json!(41.5), &json!("")));
    assert_trips(&rows[0], [5.0, 0.2, 0.8]);
}

#[test]
fn the_columns_to_keep_can_be_named_or_declined() {
    let folder = street();
    folder.write("homes.csv", "id,x,y,demand,ward,age\np,200,0,3,North,30\n");
    let import = |flags: &str| format!("import {STREET} --demand homes.csv --facilities 1 {flags}");
    let kept = |flags: &str| Instance::from_json(&folder.ok(&import(flags))).unwrap();
    assert_eq!(kept("").zone_columns, ["id", "ward", "age", "demand"]);
    assert_eq!(
        kept("--keep-columns AGE").zones,
        [[ZoneValue::Text("p".into()), ZoneValue::Number(30.0), ZoneValue::Number(3.0)]]
    );
    assert_eq!((kept("").format, kept("--keep-columns none").format), (3, 1));
    assert_has(&folder.refused(&import("--keep-columns wards")), &["homes.csv", "did you mean \"ward\"?"]);
    std::fs::copy(in_project("tests/maps/village.osm"), folder.path("village.osm")).unwrap();
    assert_has(
        &folder.run("import village.osm --total-demand 1 --facilities 1 --keep-columns all").err,
        &["--keep-columns had no effect"],
    );
}

#[test]
fn a_part_of_a_street_has_its_own_trip_today() {
    let folder = street();
    folder.ok(&format!("import {STREET} --total-demand 10 --facilities 2 -o town.json"));
    folder.ok("evaluate town.json --plan w,e --baseline e --geojson map.json");
    let map: Value = folder.read("map.json").parse().unwrap();
    let parts = map["features"]
        .as_array()
        .unwrap()
        .iter()
        .map(|feature| &feature["properties"])
        .filter(|it| it["kind"] == "catchment");
    let found: Vec<Value> =
        parts.map(|it| json!([it["facility"], it["trip"], it["facility_before"], it["trip_before"]])).collect();
    assert_eq!(found, [json!(["w", 0.25, "e", 0.75]), json!(["e", 0.25, "e", 0.25])]);
}
