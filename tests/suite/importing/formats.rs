//! Each format. At 50 degrees north, a degree is 71,696 m east and 111,229 m north.

use std::io::Write;

use queueloc::Method;

use super::{imported, maps, streets};
use crate::support::{assert_has, is_close, options, solved};

#[test]
fn openstreetmap_ways_are_filtered_directed_and_cut_at_junctions() {
    let folder = maps();
    let (drive, said) = imported(&folder, "village.osm --total-demand 30");
    assert_eq!(streets(&drive), ["1-2 143", "2-3 143", "2>3 588"]);
    assert_eq!(drive.edges[2].bends, [[8.002, 50.002], [8.004, 50.002]]);
    assert!(
        is_close(drive.total_demand(), 30.0, 1e-12) && is_close(drive.edges[0].demand, 30.0 * 143.39 / 875.0, 1e-3)
    );
    assert_eq!(drive.candidates[1].name.as_deref(), Some("Mill & Lock Road / Mühlweg"));
    assert_has(&drive.attribution.unwrap(), &["OpenStreetMap contributors"]);
    assert_has(&said, &["7.6% of the length (1 street) was left out", "edge of the extract", "at 30 km/h"]);
    let (walk, said) = imported(&folder, "village.osm --total-demand 30 --profile walk");
    assert_eq!(streets(&walk), ["1-2 143", "2-3 143", "2-6 111", "3-2 588"]);
    assert_has(&said, &["at 5 km/h"]);
}

#[test]
fn pbf_xml_and_gzip_give_one_instance_whatever_the_file_is_called() {
    let folder = maps();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    gzip.write_all(folder.read("village.osm").as_bytes()).unwrap();
    folder.write("download", gzip.finish().unwrap());
    let [xml, pbf, gzipped] = ["village.osm", "village.osm.pbf", "download"]
        .map(|file| imported(&folder, &format!("{file} --total-demand 30")).0);
    assert!(xml == pbf && xml == gzipped);
}

#[test]
fn geojson_lines_join_at_shared_vertices_and_snap_where_they_nearly_meet() {
    let folder = maps();
    let (exact, said) = imported(&folder, "village.geojson --demand-column People");
    assert_eq!(streets(&exact), ["1-2 143", "2-3 143", "2>3 588"]);
    assert!(exact.edges.iter().zip([15.0, 15.0, 10.0]).all(|(edge, demand)| is_close(edge.demand, demand, 1e-6)));
    assert_has(&said, &["and 7.0% of the demand was left out"]);
    let (snapped, _) = imported(&folder, "village.geojson --demand-column people --snap 1m");
    assert_eq!((snapped.edges.len(), snapped.total_demand().round()), (6, 43.0));
    assert_has(
        &folder.refused("import village.geojson --facilities 1 --demand-column peple"),
        &["did you mean \"people\"?"],
    );
}

#[test]
fn mercator_and_feet_are_not_taken_for_metres() {
    let folder = maps();
    let length = |crs: &str, line: &str, flags: &str| {
        let crs = format!(r#""crs": {{"type": "name", "properties": {{"name": "{crs}"}}}},"#)
            .repeat(usize::from(!crs.is_empty()));
        folder.write("line.geojson", format!(r#"{{"type": "Feature", {crs} "properties": null, "geometry": {{"type": "LineString", "coordinates": {line}}}}}"#));
        imported(&folder, &format!("line.geojson --total-demand 1 {flags}")).0.edges[0].length
    };
    // At 60 degrees north Mercator doubles every length.
    assert!(is_close(length("EPSG:3857", "[[0, 8399738], [1000, 8399738]]", ""), 500.0, 4e-3));
    assert!(is_close(length("urn:ogc:def:crs:EPSG::2263", "[[984250, 200000], [985250, 200000]]", ""), 304.8, 1e-4));
    assert!(is_close(length("", "[[0, 8399738], [1000, 8399738]]", "--crs EPSG:3857"), 500.0, 4e-3));
    assert_eq!(length("", "[[0, 8399738], [1000, 8399738]]", "--crs planar --length-unit ft"), 304.8);
    assert_has(
        &folder.refused("import line.geojson --facilities 1 --total-demand 1 --speed 30km/h"),
        &["not known", "--length-unit or --crs"],
    );
}

#[test]
fn graphml_arcs_of_one_street_merge_and_a_roundabouts_halves_do_not() {
    let folder = maps();
    let (instance, _) = imported(&folder, "village.graphml");
    assert_eq!(streets(&instance), ["007-123-0 143", "123-0>7 182", "7>123-0 182"]);
    assert_eq!(instance.edges.iter().map(|edge| edge.demand).collect::<Vec<_>>(), [2.0, 5.0, 2.0]);
    assert_eq!((instance.candidates[0].name.as_deref(), instance.attribution.is_some()), (Some("Mill & Lock"), true));
    assert!(imported(&folder, "village.graphml --ignore-oneway").0.edges.iter().all(|edge| !edge.oneway));

    let plain = r#"<graphml><key id="w" for="edge" attr.name="weight"/><graph edgedefault="undirected"><node id="a"/><node id="b"/>
        <edge source="a" target="b"><data key="w">2</data></edge><edge source="b" target="a"><data key="w">2</data></edge></graph></graphml>"#;
    folder.write("plain.xml", plain);
    assert_eq!(streets(&imported(&folder, "plain.xml --total-demand 1").0), ["a-b 2", "b-a 2"]);
}

#[test]
fn tntp_trips_start_at_zones_and_do_not_cross_them() {
    let folder = maps();
    let (instance, said) = imported(&folder, "village_net.tntp --trips village_trips.tntp --ignore-oneway");
    assert_eq!(streets(&instance), ["1>3 0", "1>5 0", "2>4 30", "3-4 305", "4-5 610"]);
    assert_eq!((instance.total_demand(), instance.candidates.len()), (12.5, 3));
    assert_has(&said, &["converted from feet", "village_node.tntp"]);
    assert_eq!(streets(&imported(&folder, "village_net.tntp --total-demand 5").0), ["3-4 305", "4-5 610"]);
    assert_has(
        &folder.refused("import village_net.tntp --facilities 1 --total-demand 5 -o village_node.tntp"),
        &["another name"],
    );
}

#[test]
fn carriage_returns_alone_end_lines_in_every_text_format() {
    let folder = maps();
    for (file, flags) in
        [("pmed.txt", ""), ("village_net.tntp", "--total-demand 1"), ("village.osm", "--total-demand 1")]
    {
        folder.write("old", folder.read(file).replace("\r\n", "\n").replace('\n', "\r"));
        assert_eq!(
            streets(&imported(&folder, &format!("old {flags}")).0),
            streets(&imported(&folder, &format!("{file} {flags}")).0)
        );
    }
}

#[test]
fn a_zone_that_leaves_by_a_one_way_ramp_keeps_its_trips() {
    let folder = maps();
    let ramp = folder
        .read("village_net.tntp")
        .replace("LINKS> 10", "LINKS> 11")
        .replace("\t2\t4\t", "\t6\t4\t900\t100\t1\t;\n\t2\t6\t");
    folder.write("ramp.tntp", ramp);
    let (instance, _) = imported(&folder, "ramp.tntp --trips village_trips.tntp");
    assert_eq!((instance.total_demand(), instance.candidates.len(), instance.edges.len()), (12.5, 3, 6));
}

#[test]
fn lengths_measured_on_a_web_map_are_corrected() {
    let folder = maps();
    folder.write("nodes.csv", "id,lon,lat\na,8.0,30.0\nb,8.002,30.0\nc,8.004,30.0\n");
    // Mercator makes 0.002 degrees 222.64 everywhere. At 30 degrees north they are 193 m.
    folder.write("links.csv", "from,to,length\na,b,222.64\nb,c,222.64\n");
    let (instance, said) = imported(&folder, "links.csv --nodes nodes.csv --total-demand 1");
    assert_eq!(streets(&instance), ["a-b 193", "b-c 193"]);
    assert_has(&said, &["Web Mercator", "at 30 km/h"]);
}

#[test]
fn an_or_library_file_takes_the_last_cost_of_a_repeated_edge() {
    let instance = queueloc::Instance::from_json(&maps().ok("import pmed.txt")).unwrap();
    assert_eq!(streets(&instance), ["1-2 3", "1-4 20", "2-3 5", "3-4 7"]);
    // Open 2 and 4: node 1 travels 3, and node 3 travels 5.
    assert_eq!(solved(&instance, &options(Method::Bnb)).objective, Some(8.0));
}

#[test]
fn gmns_links_follow_their_direction_uses_and_geometry() {
    let folder = maps();
    folder.write("node.csv", "\u{feff}node_id,name,x_coord,y_coord\n1,,8.0,50.0\n2,,8.002,50.0\n3,,8.004,50.0\n");
    let links = "link_id,from_node_,to_node_id,directed,geometry,length,allowed_uses\n\
        1,1,2,1,\"LINESTRING (8 50, 8.001 50, 8.002 50)\",0.0891,walk;auto\n2,2,1,1, ,0.0891,walk;auto\n3,2,3,0, , ,walk\n";
    folder.write("link.csv", links);
    let (instance, said) = imported(&folder, "link.csv --nodes node.csv --total-demand 1");
    assert_eq!((streets(&instance), instance.edges[0].bends.len()), (vec!["1-2 143".into(), "2-3 143".into()], 1));
    assert_has(&said, &["in miles, by comparison with the map"]);
    assert_eq!(imported(&folder, "link.csv --nodes node.csv --total-demand 1 --profile drive").0.edges.len(), 1);
}

#[test]
fn an_edge_list_is_two_way_unless_it_is_directed() {
    let folder = maps();
    folder.write("arcs.csv", "u,v,length\na,b,4\nb,a,4.001\nb,c,2\nc,b,2\nc,a,1\n");
    let (instance, said) = imported(&folder, "arcs.csv --total-demand 7");
    assert_eq!(streets(&instance), ["a-b 4", "b-c 2", "c-a 1"]);
    assert_has(&said, &["listed in both directions", "--directed"]);
    assert_eq!(streets(&imported(&folder, "arcs.csv --total-demand 7 --directed").0), ["a-b 4", "b-c 2", "c>a 1"]);
    folder.write("tail.csv", "u,v,length,oneway\na,b,1,no\nb,c,9,yes\n");
    assert_has(
        &imported(&folder, "tail.csv --total-demand 7").1,
        &["MUCH OF THE NETWORK IS MISSING: 90.0%", "--ignore-oneway"],
    );
}
