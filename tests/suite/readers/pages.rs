//! What the page says of options, rotas, closures and reasons, and what the preview says of the rows that were left out.

use serde_json::{Value, json};

use super::{embedded, road, text_of};
use crate::support::{Folder, assert_has};

/// The markers of one of a page's maps, each as its kind and its name, with a star if it has one.
fn markers(folder: &Folder, view: &str) -> Vec<String> {
    let scene = embedded(&folder.read("page.html"), "scene");
    let describe = |it: &Value| {
        format!(
            "{} {}{}",
            it["kind"].as_str().unwrap(),
            it["name"].as_str().unwrap(),
            if it["is_starred"] == true { "*" } else { "" }
        )
    };
    scene["views"][view]["markers"].as_array().unwrap().iter().map(describe).collect()
}

#[test]
fn each_option_has_its_changes_its_money_its_groups_and_its_map() {
    let sites = json!([{"node": "a", "name": "Abbey", "cost": 500}, {"node": "b", "name": "Barn"}, {"node": "c", "name": "Cross", "cost": 200}, {"node": "d", "name": "Dock", "required": true}]);
    let folder = road(json!({"facilities": 2, "candidates": sites, "service_rate": 100}));
    folder.ok("solve road.json --baseline a=1 --alternatives 2 --by side --report page.html");
    assert_eq!(markers(&folder, "0"), ["open Abbey"]);
    assert_eq!(markers(&folder, "1"), ["new Barn", "new Dock*", "closing Abbey"]);
    assert_eq!(markers(&folder, "2"), ["new Dock*", "closing Abbey", "new Cross"]);
    let said = [
        "Option 2 360.00 per hour -170.00 Opens 2 Dock 4 Cross Closes 3 Abbey",
        "Money spent per hour 530.00 260.00 -270.00 360.00 -170.00",
        // From the middle of West Road it is half an hour to Abbey or Barn, and an hour and a half to Cross.
        "West 30.0 min 30.0 min 90.0 min +60.0 min",
        "3 Abbey closes",
        "A star marks the one that every option keeps",
    ];
    assert_has(&text_of(&folder.read("page.html")), &said);
}

#[test]
fn the_map_of_changes_colours_each_street_by_its_own_change() {
    let folder = road(json!({}));
    folder.ok("evaluate road.json --plan d=2 --baseline a=2 --report page.html");
    let scene = embedded(&folder.read("page.html"), "scene");
    let layers =
        scene["views"]["1"]["layers"].as_array().unwrap().iter().map(|layer| json!([layer["colour"], layer["shapes"]]));
    assert_eq!(layers.collect::<Value>(), json!([["street", [1]], ["shorter3", [2]], ["longer3", [0]]]));
}

#[test]
fn the_rota_is_a_grid_of_days_and_hours_with_the_load_under_it() {
    let period = |name: &str, demand: f64| json!({"name": name, "length": 1, "demand": demand});
    let periods =
        [period("Mon 09:00", 0.5), period("Mon 10:00", 1.5), period("Tue 10:00", 0.25), period("Tue 11:00", 0.0)];
    let folder = road(json!({"periods": periods, "time_cost": 0}));
    folder.ok("solve road.json --report page.html");
    // One server takes 10 an hour, and 6, 18, 3 and 0 come.
    assert_has(&text_of(&folder.read("page.html")), &["09 10 11 Mon 1 2 Tue 1 1 Busy, % 60 90 0"]);
}

#[test]
fn the_place_that_a_reason_names_is_marked() {
    let folder = road(json!({"candidates": [{"node": "a", "name": "Abbey"}, {"node": "b", "name": "Barn"}]}));
    for (command, label) in [
        ("solve road.json --max-trip 1", "Too far from every site"),
        ("evaluate road.json --plan a --max-trip 2.5", "The longest trip"),
    ] {
        assert_eq!(folder.run(&format!("{command} --report page.html --svg map.svg")).code, 3);
        assert_eq!(markers(&folder, "plan").last().unwrap(), &format!("alert {label}: \"East Road\" at (3, 0)"));
        assert_has(&folder.read("map.svg"), &[label]);
    }
}

#[test]
fn a_building_that_is_listed_twice_is_not_said_to_move_without_a_word() {
    let folder = road(json!({"candidates": [{"node": "a", "name": "Hall"}, {"node": "c", "name": "Hall"}]}));
    assert_has(&folder.ok("solve road.json --baseline a"), &["one site called Hall opens and another closes"]);
}

#[test]
fn the_preview_names_every_row_that_was_left_out_or_counts_it_and_the_page_has_its_streets() {
    let folder = Folder::new();
    folder.write("edges.csv", "from,to,length\nw,e,1000\n");
    folder.write("nodes.csv", "id,x,y\nw,0,0\ne,1000,0\n");
    let far: String = (0..30).map(|row| format!("Farm {row},{row},5000\n")).collect();
    folder.write("sites.csv", format!("name,x,y\nHall,500,20\nNowhere,,\n{far}"));
    folder.write("homes.csv", format!("x,y,demand\n100,10,1\n{}", ",,1\n".repeat(2005)));
    let flags = "--crs planar --length-unit m --facilities 1 --skip-unplaced -o town.json --preview preview.html";
    let summary =
        folder.ok(&format!("import edges.csv --nodes nodes.csv --candidates sites.csv --demand homes.csv {flags}"));
    let facts = embedded(&folder.read("preview.html"), "facts");
    let rows = facts["left_out"].as_array().unwrap();
    assert_eq!((rows.len(), &facts["more_left_out"]), (2031, &json!(5)));
    assert_eq!(rows[2000], json!({"label": "Nowhere (sites.csv, line 3); the row has no position", "shape": null}));
    assert_has(rows[2030]["label"].as_str().unwrap(), &["Farm 29 (sites.csv, line 33)", "from the nearest street"]);
    // The street is cut in three, and the two ways to it are no streets.
    folder.ok("solve town.json --report page.html");
    assert_has(&summary, &["Streets     3 ("]);
    assert_has(&folder.read("page.html"), &["on 3 streets"]);
}
