//! TSPLIB, and the files of facility location and of capacitated p-medians.

use super::{assert_refused, folder_with, survives_mutation, table};
use crate::support::{assert_has, is_close};

const TSPLIB: &str = "NAME : three\nCOMMENT : invented: yes\nTYPE : TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE : EUC_2D\n\
    NODE_COORD_SECTION\n1 0 0\n2 2.0e+00 2\n 3 2 7.9\nEOF\n";
const WAREHOUSES: &str = " 2 3 \n capacity 10. \n 5 4.5 \n 146 \n 1 9 \n 87 \n 8\n 2 \n 3 7 1.5\n";
const HOLMBERG: &str = "2 4\n20 10\n7 4.5\n2 4 3 6\n1 8 7 5\n9 2 1.5 4\n";
const MEDIANS: &str = " 3 2\n 4 2 5 5\n 4 3 5 1\n 9 0 5 4\n";

#[test]
fn tsplib_distances_are_rounded_down() {
    let folder = folder_with(&[("cities", TSPLIB)]);
    assert_has(&folder.ok("import cities --facilities 1 -o cities.json"), &["rounded down", "p-median"]);
    // From the second city, 2.83 and 5.9.
    assert_eq!(folder.run("solve cities.json --json").json()["objective"], 7.0);
}

#[test]
fn other_tsplib_problems_are_refused_by_name() {
    let cases = [("EUC_2D", "GEO"), ("EUC_2D", "ATT"), ("EUC_2D", "CEIL_2D"), ("EUC_2D", "EXPLICIT"), ("TSP", "CVRP")];
    for (old, new) in cases {
        assert_refused(&folder_with(&[("cities", &TSPLIB.replace(old, new))]), "cities", &[new, "not supported"]);
    }
    assert_refused(&folder_with(&[("cities", &TSPLIB.replace("1 0 0\n", ""))]), "cities", &["promises 3"]);
    assert_refused(&folder_with(&[("cities", TSPLIB)]), "cities --speed 2", &["TSPLIB"]);
}

#[test]
fn a_warehouse_file_is_an_uncapacitated_problem() {
    let folder = folder_with(&[("cap", WAREHOUSES), ("cut", &WAREHOUSES.replace(" 1.5", ""))]);
    folder.ok("import cap -o cap.json");
    let instance = queueloc::Instance::read(folder.path("cap.json")).unwrap();
    assert_eq!(table(&instance), "s0 s1 | c0 1: 1 9 | c1 1: 8 2 | c2 1: 7 1.5");
    assert_eq!((instance.min_facilities, instance.facilities), (Some(1), 2));
    // The second site alone costs 4.5 + 12.5, the first 26, and both 19.
    assert_eq!(folder.run("solve cap.json --json").json()["objective"], 17.0);
    assert_refused(&folder, "cut", &["need 13 numbers", "12"]);
}

#[test]
fn holmbergs_layout_is_told_by_the_ends_of_its_lines_and_has_capacities() {
    let folder = folder_with(&[
        ("cap", WAREHOUSES),
        ("other", &format!("{HOLMBERG}\0\0\0")),
        ("flat", &HOLMBERG.replace("6\n1 8", "6 1 8")),
    ]);
    folder.ok("import cap --strict");
    assert_has(&folder.ok("import other --strict -o other.json"), &["Holmberg's layout"]);
    // The second site would serve the last three customers for 7.5, but has room only for the first two of those.
    assert_eq!(folder.run("solve other.json --json").json()["objective"], 10.0 + 4.5 + 1.0 + 2.0 + 1.5 + 5.0);
    assert_has(&folder.run("import flat").err, &["warning: line 4", "may not be in OR-Library's layout"]);
}

#[test]
fn a_warehouse_file_has_its_capacities_if_the_assignment_is_planned() {
    let folder = folder_with(&[("open", WAREHOUSES), ("cap", &WAREHOUSES.replace("capacity", "240"))]);
    assert_refused(&folder, "open --assignment planned", &["line 2", "leaves the capacity open"]);
    folder.ok("import cap --assignment planned -o cap.json");
    // The second site has room only for the last customer, and saves more on it than it costs to open.
    let objective = folder.run("solve cap.json --json").json()["objective"].as_f64().unwrap();
    assert!(is_close(objective, 10.0 + 4.5 + 1.0 + 8.0 + 1.5, 1e-9));
}

#[test]
fn a_capacitated_median_costs_its_distance_whatever_its_demand() {
    let folder = folder_with(&[
        ("grid", MEDIANS),
        ("town", &MEDIANS.replace("9 0", "109 0")),
        ("cut", &MEDIANS.replace(" 5 4", "")),
    ]);
    // The first point is too heavy to share its median, so the others share one, which is 5.83 from the other, or 105.04 in the town.
    for (file, objective) in [("grid", 5.0), ("grid --step 0.5", 5.5), ("town", (105f64.powi(2) + 9.0).sqrt())] {
        folder.ok(&format!("import {file} -o medians.json"));
        assert!(is_close(
            folder.run("solve medians.json --json").json()["objective"].as_f64().unwrap(),
            objective,
            1e-9
        ));
    }
    assert_refused(&folder, "cut", &["line 4", "x, y, capacity and demand"]);
}

#[test]
fn damaged_benchmarks_give_an_error_or_a_valid_instance() {
    [TSPLIB, WAREHOUSES, HOLMBERG, MEDIANS].into_iter().for_each(|text| survives_mutation(text, false));
}
