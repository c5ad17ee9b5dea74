//! Points alone.

use queueloc::Instance;

use super::{assert_refused, folder_with, imported};
use crate::support::{Folder, assert_has, is_close};

/// The travel of the best plan with one site.
fn travel(folder: &Folder, arguments: &str) -> f64 {
    folder.ok(&format!("import {arguments} --straight --facilities 1 -o points.json"));
    folder.run("solve points.json --json").json()["travel"].as_f64().unwrap()
}

fn sites(instance: &Instance) -> Vec<&str> {
    instance.candidates.iter().map(|candidate| candidate.node.as_str()).collect()
}

#[test]
fn distances_follow_the_coordinate_system() {
    let folder = folder_with(&[
        ("plane", "x,y,demand\n0,0,5\n3,4,2\n"),
        ("degrees", "lon,lat,demand\n10,0,5\n11,0,2\n"),
        ("mercator", "x,y,demand\n1113194.908,0,5\n1224514.399,0,2\n"),
        ("site", "x,y\n1335833.89,0\n"),
    ]);
    // A degree of the equator on the model's sphere is 111,195.08 m.
    let cases = [
        ("plane", 10.0),
        ("plane --step 2", 8.0),
        ("plane --length-unit km --speed 5km/h", 2.0),
        ("degrees", 2.0 * 111_195.0 / 30_000.0),
        ("mercator --crs EPSG:3857 --step 1000 --profile walk", 2.0 * 111.0 / 5.0),
        ("degrees --candidates site --candidates-crs EPSG:3857", (5.0 * 222_390.0 + 2.0 * 111_195.0) / 30_000.0),
    ];
    for (arguments, expected) in cases {
        let found = travel(&folder, arguments);
        assert!(is_close(found, expected, 1e-9), "{arguments}: {found}");
    }
    assert_refused(&folder, "degrees --straight --candidates site", &["--candidates-crs"]);
    assert_refused(&folder, "mercator --straight --candidates degrees", &["--crs"]);
    assert_refused(&folder, "degrees --straight --length-unit km", &["--length-unit"]);
    assert_refused(&folder, "plane --straight --snap 1", &["does not apply"]);
    assert_refused(&folder, "plane --step 1", &["--straight"]);
}

#[test]
fn candidates_are_all_or_spread_or_from_a_file() {
    let folder = folder_with(&[
        ("points", "id,x,y,people\n1,0,0,9\n2,1,0,8\n3,100,0,1\n4,101,0,3\n"),
        ("own", "id,x,y\n1,50,0\n3,100,0\nmill,7,7\n"),
        ("listed", "node\n4\n2\n"),
    ]);
    for (flag, expected, nodes) in [
        ("all", &["1", "2", "3", "4"][..], 4),
        ("2", &["1", "4"], 4),
        ("own", &["site-1", "3", "mill"], 6),
        ("listed", &["4", "2"], 4),
    ] {
        let (instance, _) = imported(&folder, &format!("points --straight --candidates {flag}"));
        assert_eq!(
            (sites(&instance).as_slice(), instance.nodes.len(), instance.total_demand()),
            (expected, nodes, 21.0)
        );
    }
}

#[test]
fn polygons_count_at_their_centroids_and_rows_without_a_position_are_told() {
    let polygon = r#"{"type": "Feature", "properties": {"population": 7},
        "geometry": {"type": "Polygon", "coordinates": [[[10, 50], [10.5, 50], [10.5, 50.5], [10, 50.5], [10, 50]]]}}"#;
    let folder = folder_with(&[("polygon", polygon), ("gaps", "x,y,people\n0,0,1\n,,2\n,,3\n,,0\n")]);
    let node = imported(&folder, "polygon --straight").0.nodes.remove(0);
    assert_eq!((node.x, node.y, node.demand), (Some(10.25), Some(50.25), 7.0));
    assert_refused(&folder, "gaps --straight", &["2 points", "(5 of 6)", "line 3", "line 4", "--skip-unplaced"]);
    let (instance, said) = imported(&folder, "gaps --straight --skip-unplaced");
    assert_eq!(instance.total_demand(), 1.0);
    assert_has(&said, &["(5 of 6)", "left out"]);
}

#[test]
fn points_without_streets_have_a_preview_of_their_places_and_sites() {
    let folder = crate::support::Folder::new();
    folder.write("homes.csv", "name,lon,lat,people\nNorth end,8.0,50.02,3\nSouth end,8.01,50.0,1\n");
    folder.write("sites.csv", "name,lon,lat\nOld hall,8.0,50.01\n");
    folder.ok("import homes.csv --straight --candidates sites.csv --facilities 1 -o made.json --preview page.html");
    crate::support::assert_has(&folder.read("page.html"), &["North end: demand 3", "\"Old hall\""]);
}
