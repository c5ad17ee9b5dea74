//! What an import says that it did, in its summary and its preview.

use serde_json::{Value, json};

use super::fault;
use crate::importing::imported;
use crate::readers::embedded;
use crate::support::assert_has;

const FILES: &str = "streets.geojson --candidates sites.csv --demand homes.csv";

#[test]
fn the_summary_names_the_columns_that_were_used_and_then_those_that_were_not() {
    let folder = fault("site-names");
    folder.write("homes.csv", "lon,lat,demand,pop_2020,height\n10,50,3,900,4\n");
    folder.write("sites.csv", "name,x,y,max_servrs,capacity,colour\nHall,10,50,2,9,red\n");
    let (_, said) = imported(&folder, FILES);
    let lines = [
        "Columns     homes.csv: \"lon\" and \"lat\" for positions; \"demand\" for demand\n",
        "Columns     sites.csv: \"x\" and \"y\" for positions; \"name\" for names\n",
        "Not used    homes.csv: \"pop_2020\", \"height\"\n",
        "Not used    sites.csv: \"capacity\", \"max_servrs\", \"colour\"\n",
        "\"max_servrs\" was not used; did you mean \"max_servers\"",
    ];
    assert_has(&said, &lines);
}

#[test]
fn people_are_not_taken_for_customers_per_hour_without_a_word() {
    let folder = fault("site-names");
    let warns = |flags: &str| imported(&folder, &format!("{FILES} {flags}")).1.contains("one customer in every hour");
    let queues = "--servers 2 --service-rate 9";
    assert_eq!([queues, &format!("{queues} --total-demand 3"), ""].map(warns), [true, false, false]);
}

#[test]
fn the_preview_holds_the_network_the_dropped_piece_and_the_moves() {
    let folder = fault("cut-off-points");
    folder.write("sites.csv", "name,lon,lat\n</script><b>/*filling*/,10.03,50\nAway,10,50.1\n");
    folder.ok(&format!("import {FILES} --facilities 1 --skip-unplaced -o town.json --preview page.html"));
    let page = folder.read("page.html");
    assert!(!page.contains("<b>"));
    let scene = embedded(&page, "scene");
    let layer = |layer: &Value| json!([layer["title"], layer["shapes"].as_array().unwrap().len()]);
    let layers: Value = scene["views"]["import"]["layers"].as_array().unwrap().iter().map(layer).collect();
    let of_places = [("Ways to a street", 3), ("Demand", 1), ("Sites", 1), ("By a dropped street", 1), ("Left out", 1)];
    assert_eq!(layers, json!([&[("Streets", 3), ("Dropped streets", 1)], &of_places[..]].concat()));
    let names = ["homes.csv, line 3: demand 900, 890 m from its street", "</script><b>/*filling*/ (sites.csv, line 2)"];
    assert_has(&scene["names"].to_string(), &names);
}

#[test]
fn the_preview_replaces_no_input_and_not_the_instance() {
    let folder = fault("site-names");
    let homes = folder.read("homes.csv");
    for outputs in ["--preview homes.csv", "--preview town.json -o ./town.json", "--preview /dev/stdout"] {
        folder.refused(&format!("import {FILES} --facilities 1 {outputs}"));
    }
    assert!(folder.read("homes.csv") == homes && !folder.path("town.json").exists());
}
