//! `--backdrop`.

use serde_json::json;

use super::{embedded, road};
use crate::support::{Folder, assert_has};

/// A district in web Mercator that reaches from 0 to 1 degree both ways, and one that is far away.
fn districts(folder: &Folder) {
    let square = |x: f64| json!({"type": "Polygon", "coordinates": [[[x, 0], [x + 111_319.49, 0], [x + 111_319.49, 111_325.14], [x, 111_325.14], [x, 0]]]});
    let feature = |code: &str, name: &str, x| json!({"type": "Feature", "properties": {"LAD21CD": code, "LAD21NM": name}, "geometry": square(x)});
    let features = [feature("E07000040", "Near <b>", 0.0), feature("E07000041", "Far", 9e6)];
    let crs = json!({"type": "name", "properties": {"name": "EPSG:3857"}});
    folder.write("districts.json", json!({"type": "FeatureCollection", "crs": crs, "features": features}).to_string());
}

#[test]
fn boundaries_and_their_names_are_drawn_in_the_instances_own_coordinates() {
    let folder = road(json!({"crs": "EPSG:4326"}));
    districts(&folder);
    folder.ok("solve road.json --backdrop districts.json --report page.html --svg map.svg");
    let scene = embedded(&folder.read("page.html"), "scene");
    let [marker] = &scene["backdrop"]["markers"].as_array().unwrap()[..] else { panic!("{scene}") };
    // The road's three degrees are 400,000 units, and the district's middle is half a degree east and north of its start.
    let at = [0, 1].map(|axis| marker["at"][axis].as_f64().unwrap());
    assert!(
        marker["name"] == "Near <b>" && (at[0] - 66_667.0).abs() < 5.0 && (at[1] + 66_667.0).abs() < 5.0,
        "{marker}"
    );
    assert_eq!(scene["backdrop"]["layers"][0]["shapes"].as_array().unwrap().len(), 1);
    assert!(!folder.read("page.html").contains("<b>"));
    assert_has(&folder.read("map.svg"), &["Near &lt;b&gt;"]);
    folder.ok("solve road.json --backdrop districts.json --backdrop-names lad21cd --svg map.svg");
    assert_has(&folder.read("map.svg"), &["E07000040"]);
}

#[test]
fn a_backdrop_that_cannot_be_drawn_is_refused() {
    let folder = road(json!({"crs": "EPSG:4326"}));
    districts(&folder);
    folder.write("towns.csv", "name,lon,lat\nOslo,10.7,59.9\n");
    let refusals = [
        ("--backdrop towns.csv --report page.html", "none of its boundaries or names is on the map"),
        ("--backdrop districts.json --backdrop-names title --report page.html", "there is no column \"title\""),
        ("--backdrop districts.json --report districts.json", "already reads or writes"),
        ("--backdrop districts.json", "there is no map to draw it on"),
    ];
    for (flags, fault) in refusals {
        assert_has(&folder.refused(&format!("solve road.json {flags}")), &[fault]);
    }
    let folder = road(json!({"nodes": []}));
    assert_has(&folder.refused("solve road.json --backdrop example.json --svg map.svg"), &["have no coordinates"]);
}
