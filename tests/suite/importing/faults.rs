//! Small files that were once misread or refused. Each has a folder in `tests/faults`, and stands for its kind.

use queueloc::{Instance, Method};

use crate::support::{Folder, Ran, assert_has, in_project, is_close, options, solved};

/// A scratch copy of one folder.
fn fault(name: &str) -> Folder {
    let folder = Folder::new();
    for file in std::fs::read_dir(in_project("tests/faults").join(name)).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.path(file.file_name().to_str().unwrap())).unwrap();
    }
    folder
}

fn run(name: &str, arguments: &str) -> Ran {
    fault(name).run(&format!("import {arguments} --facilities 1"))
}

/// The instance, and all that the import said.
fn read(name: &str, arguments: &str) -> (Instance, String) {
    super::imported(&fault(name), arguments)
}

/// The name or the id of the best site, and the objective.
fn best(instance: &Instance) -> (String, f64) {
    let outcome = solved(instance, &options(Method::Auto));
    let site = &outcome.facilities[0];
    (site.name.clone().unwrap_or(site.node.to_string()), outcome.objective.unwrap())
}

fn position(instance: &Instance, node: usize) -> [f64; 2] {
    [instance.nodes[node].x.unwrap(), instance.nodes[node].y.unwrap()]
}

#[test]
fn what_cannot_be_right_is_refused_with_its_place() {
    let rows: [(&str, &str, &[&str]); 9] = [
        ("null-island", "villages.csv --straight", &["line 5: (0, 0)", "line 6: (0, 0)", "--skip-unplaced"]),
        ("swapped-sites", "homes.csv --straight --candidates sites.csv", &["sites.csv", "axes look swapped"]),
        ("bad-row-unnamed", "list.csv --straight", &["line 4", "287.27", "--skip-unplaced"]),
        ("geojson-cut-short", "ogcapi.geojson --straight", &["cut short", "\"next\"", "--allow-incomplete"]),
        ("ods-xls-formula-cells", "error.ods --matrix", &["row 5", "formula"]),
        ("ods-xls-formula-cells", "no-value.ods --matrix", &["row 5", "formula"]),
        ("ods-xls-formula-cells", "no-value.xls --matrix", &["row 5", "formula"]),
        (
            "wrong-file-blamed",
            "streets.geojson --candidates sites.csv --total-demand 1",
            &["error: sites.csv: line 2, column \"max_servers\"", "--service-time"],
        ),
        (
            "one-way-note",
            "s.geojson --total-demand 1 --service-time 1min --servers 1 --service-level 80%/1e40h",
            &["error: --service-level"],
        ),
    ];
    for (name, arguments, words) in rows {
        let ran = run(name, arguments);
        assert_ne!(ran.code, 0, "{name}: {}", ran.err);
        assert_has(&ran.err, words);
    }
}

#[test]
fn what_may_be_wrong_gets_a_warning_that_strict_makes_an_error() {
    let rows: [(&str, &str, &[&str]); 11] = [
        ("thousands-dots", "towns.csv --straight", &["\"1.200\" was read as 1.2, and could be 1200", "--decimal"]),
        (
            "column-as-site",
            "times.csv --matrix --time-unit s",
            &["\"Pop2020\" was taken for a site", "--demand-column"],
        ),
        ("matrix-no-header", "times.csv --matrix --time-unit min", &["was taken as the header, but looks like trips"]),
        ("time-column-ignored", "referrals.csv --matrix", &["--time-column time_m"]),
        (
            "site-columns",
            "t.csv --matrix --time-unit min --candidates s.csv --service-time 45min --server-cost 2/h --time-cost 1/h",
            &["\"service_time\", \"service_rate\", \"rooms\""],
        ),
        ("oneway-boolean-with-blank", "blank.geojson --total-demand 1", &["T and F were read as true and false"]),
        ("oneway-boolean-with-blank", "full.geojson --total-demand 1", &["T and F were read as true and false"]),
        ("profile-ignored", "links.geojson --profile drive --total-demand 1", &["--profile had no effect"]),
        ("bad-row-unnamed", "list.csv --straight --skip-unplaced", &["line 4", "(5 of 65)"]),
        ("header-not-found", "bairros.csv --straight", &["each point counts 1"]),
        ("router-answers", "osrm-negative.json", &["known fault of OSRM"]),
    ];
    for (name, arguments, words) in rows {
        let said = read(name, arguments).1;
        assert_has(&said.lines().filter(|line| line.starts_with("warning")).collect::<String>(), words);
        let strict = run(name, &format!("{arguments} --strict"));
        assert_eq!((strict.code, strict.out.as_str()), (1, ""), "{name}");
        assert_has(&strict.err, words);
    }
}

#[test]
fn one_of_three_villages_may_be_a_long_way_from_the_other_two() {
    let said = read("null-island", "villages.csv --straight --skip-unplaced").1;
    assert!(!said.contains("far from"), "{said}");
}

#[test]
fn places_and_grids_keep_their_demand() {
    let rows = [
        ("bad-row-unnamed", "list.csv --straight --skip-unplaced", 60.0),
        ("thousands-dots", "towns.csv --straight --candidates 1", 313.65),
        ("header-not-found", "bairros.csv --straight", 2.0),
        ("kml-nested-folder", "sites.kml --straight --layer x", 4.0),
        ("grid-nodata", "streets.geojson --demand people.tif", 100.0),
        ("palette-grid", "streets.geojson --demand people.tif", 100.0),
        ("geotiff-sidecars", "streets.geojson --demand masked.tif", 80.0),
        ("geotiff-sidecars", "streets.geojson --demand nodata.tif", 80.0),
        (
            "geotiff-tiled-lzw",
            "streets.geojson --demand people.tif",
            read("geotiff-tiled-lzw", "streets.geojson --demand deflate.tif").0.total_demand(),
        ),
    ];
    for (name, arguments, demand) in rows {
        let found = read(name, arguments).0.total_demand();
        assert!(is_close(found, demand, 1e-9), "{name}: {found}");
    }
}

#[test]
fn the_right_rows_become_sites() {
    let rows: [(&str, &str, &[&str]); 6] = [
        ("arcgis-od-names", "cutoff.csv --matrix --time-unit min", &["Pharmacy (1)", "Hall", "Pharmacy (3)"]),
        ("arcgis-od-names", "full.csv --matrix --time-unit min", &["Pharmacy (1)", "Pharmacy (3)"]),
        (
            "overpass-part-nodes",
            "streets.geojson --candidates clinics.json --total-demand 1",
            &["East clinic", "West clinic"],
        ),
        ("gdal-kmz", "sites.kmz --straight", &["a", "b"]),
        ("extra-sheets", "homes.csv --straight --candidates stations.xlsx", &["Station 1", "Station 2"]),
        ("shapefile-dos-code-page", "sites.shp --straight", &["Łódź", "Zürich"]),
    ];
    for (name, arguments, sites) in rows {
        let candidates = read(name, arguments).0.candidates;
        let found: Vec<String> =
            candidates.into_iter().map(|site| site.name.unwrap_or(site.node.to_string())).collect();
        assert_eq!(found, sites, "{name}");
    }
}

#[test]
fn trips_have_their_true_lengths_and_units() {
    let rows = [
        ("overpass", "streets.geojson --demand homes.csv --candidates sites.csv", 4.98 / 30.0),
        ("pair-order", "homes.csv --straight", 0.186),
        ("router-units", "answer.json --matrix", 0.17),
        ("router-answers", "graphhopper.json --matrix", 1700.0 / 3600.0),
        ("router-answers", "valhalla.json", 1700.0 / 3600.0),
        ("router-answers", "valhalla.json --speed 17km/h", 1.0),
        ("router-answers", "valhalla-verbose.json", 0.25),
        ("router-answers", "google.json", 300.0 / 3600.0),
    ];
    for (name, arguments, objective) in rows {
        let found = best(&read(name, arguments).0).1;
        assert!(is_close(found, objective, 3e-3), "{name} {arguments}: {found}");
    }
    assert_eq!(read("router-answers", "ors-null.json").0.matrix.unwrap().distances[1], [f64::INFINITY; 2]);
    assert_eq!(read("arcgis-od-shapefile", "minutes.shp --matrix").0.speed, 60.0);
    let ranked = read("arcgis-od-shapefile", "rankfirst.shp --matrix --time-unit min").0;
    assert_eq!(ranked.matrix.unwrap().distances[2], [14.67, 5.17]);
}

#[test]
fn positions_are_those_of_proj() {
    let rows = [
        ("web-mercator-wkt1", "ogc.shp --straight", [8.003, 50.003]),
        ("geojson-compound-urn", "sites.geojson --straight", [8.003, 50.003]),
        ("tokyo-1892", "point.csv --straight --crs EPSG:5170", [127.0, 37.5]),
    ];
    for (name, arguments, expected) in rows {
        let found = position(&read(name, arguments).0, 0);
        assert!((0..2).all(|axis| (found[axis] - expected[axis]).abs() < 1e-4), "{name}: {found:?}");
    }
}

#[test]
fn a_grid_with_its_own_datum_or_unit_lies_where_gdal_puts_it() {
    for (file, expected) in [("datum", [8.009_256, 50.009_699]), ("feet", [8.010_194, 50.010_878])] {
        let instance = read("geotiff-own-geokeys", &format!("streets.geojson --demand {file}.tif")).0;
        let found = position(&instance, instance.nodes.iter().position(|node| node.demand > 0.0).unwrap());
        assert!((0..2).all(|axis| (found[axis] - expected[axis]).abs() < 1e-5), "{file}: {found:?}");
    }
}

#[test]
fn streets_keep_their_directions_and_limits() {
    let oneway = |name, arguments| read(name, arguments).0.edges.iter().filter(|edge| edge.oneway).count();
    assert_eq!(oneway("direction-unseen", "routes.geojson --total-demand 1"), 2);
    assert_eq!(oneway("oneway-boolean-with-blank", "blank.geojson --total-demand 1"), 0);
    assert!(!read("one-way-note", "s.geojson --profile walk --total-demand 1").1.contains("row one-way"));
    assert_has(&run("osm-tags", "psv.osm --total-demand 1").err, &["no streets"]);
    for (file, speed) in [("za", 60.0), ("no", 110.0)] {
        let edge = read("osm-tags", &format!("{file}.osm --road-speeds --total-demand 1")).0.edges.remove(0);
        assert!(is_close(edge.length / edge.time.unwrap(), 1000.0 * speed, 1e-5), "{file}");
    }
}

#[cfg(unix)]
#[test]
fn a_geopackage_with_unsaved_edits_is_refused_by_any_name() {
    let folder = fault("geopackage-wal-name");
    std::fs::copy(folder.path("homes.gpkg"), folder.path("B.GPKG")).unwrap();
    std::os::unix::fs::symlink("homes.gpkg", folder.path("link.gpkg")).unwrap();
    ["homes.gpkg-wal", "B.GPKG-wal"].into_iter().for_each(|log| folder.write(log, "edits"));
    for name in ["homes.gpkg", "link.gpkg", "B.GPKG"] {
        assert_has(&folder.refused(&format!("import {name} --straight --facilities 1")), &["latest edits"]);
    }
}

#[test]
fn a_place_out_of_reach_is_named_by_its_street_and_marked_on_the_map() {
    let folder = fault("unknown-place");
    let import =
        "import s.geojson --profile walk --candidates c.csv --max-trip 20min --total-demand 1 --facilities 1 -o i.json";
    assert_has(&folder.run(import).err, &["\"Long Lane\" at (-71.14, 42.37)"]);
    let ran = folder.run("solve i.json --report page.html");
    assert_has(
        &ran.out.split_whitespace().collect::<Vec<_>>().join(" "),
        &["\"Long Lane\" at (-71.14, 42.37)", "--max-trip"],
    );
    assert_has(&folder.read("page.html"), &[r#""kind":"alert""#, r#"every site: \"Long Lane\""#]);
}
