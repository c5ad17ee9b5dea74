//! The user's own title, currency and nouns, and no key or made-up id in their place.

use queueloc::{Baseline, Instance, Method, Options, Plan, PlanReport, Problem, evaluate};
use queueloc_oracle::Shape;
use serde_json::json;

use super::{embedded, road, text_of};
use crate::support::{Folder, assert_has, options, solved};

const WORDS: &str =
    "--title Libraries --currency CHF --site-noun library --server-noun assistant --customer-noun person/people";

#[test]
fn an_import_stores_the_words_and_the_open_hours_and_the_page_uses_them() {
    let folder = Folder::new();
    folder.write("edges.csv", "from,to,length_km,demand\nsite,b,5,6\n");
    let costs =
        "--service-time 5min --server-cost 30/h --site-cost 250000/year --time-cost 10/h --open-hours 2500h/year";
    folder.ok(&format!("import edges.csv --facilities 1 --candidates all {costs} {WORDS} -o town.json"));
    let text = folder.ok("evaluate town.json --plan site=1 --report page.html");
    assert_has(&text, &["CHF 325,000 per year"]);
    let page = text_of(&folder.read("page.html"));
    let said = [
        "Libraries 2 possible libraries for 6 people per hour on 1 street",
        "CHF 325,000 spent per year",
        "1 library 1 assistant",
        "A person spends",
        "that an assistant is busy",
    ];
    assert_has(&page, &said);
    // The one word "site" that is left is the user's own id.
    assert_eq!(
        ["site", "server", "customer"].map(|word| page.to_lowercase().matches(word).count()),
        [1, 0, 0],
        "{page}"
    );

    // The stored hours convert a later cost, until they are lifted.
    let later = folder.run("evaluate town.json --plan site=1 --site-cost 500000/year");
    assert!(later.out.contains("CHF 575,000 per year") && later.err.is_empty(), "{}{}", later.out, later.err);
    // Hours that say nothing of a day leave it as it is without any.
    assert_has(&folder.run("evaluate town.json --plan site=1 --site-cost 240/day").err, &["spread over 24 hours"]);
    assert_has(
        &folder.ok("evaluate town.json --plan site=1 --open-hours none --currency none"),
        &["Money      130.00 per hour"],
    );
    assert_has(
        &folder.ok("evaluate town.json --plan site=1 --open-hours 10h/day --currency $"),
        &["$1,300.00 per day"],
    );
}

#[test]
fn words_that_cannot_be_meant_are_refused() {
    let folder = road(json!({}));
    for flag in ["--currency 100", "--site-noun a/b/c", "--server-noun nurse/"] {
        assert_eq!(folder.run(&format!("solve road.json {flag}")).code, 2, "{flag}");
    }
    assert_has(&road(json!({"words": {"site": " "}})).refused("solve road.json"), &["words.site", "is not a noun"]);
    assert_has(&road(json!({"open_hours": {"day": 25}})).refused("solve road.json"), &["open_hours.day", "do not fit"]);
}

#[test]
fn no_page_has_a_key_a_flag_a_made_up_id_or_the_models_nouns() {
    let (mut without_a_plan, mut with_breaks) = (0, 0);
    for seed in 0..250 {
        let mut json: serde_json::Value =
            queueloc_oracle::board_instance(seed, Shape(8, 5, 3)).to_json().parse().unwrap();
        (json["words"], json["units"]) =
            (json!({"site": "hall", "server": "clerk", "customer": "voter"}), json!({"time": "h"}));
        let mut text = json.to_string();
        for (row, site) in Instance::from_json(&text).unwrap().candidates.iter().enumerate() {
            text = text.replace(&format!("\"{}\"", site.node), &format!("\"site-{}\"", row + 1));
        }
        let instance = Instance::from_json(&text).unwrap();
        let problem = Problem::new(instance.clone()).unwrap();
        let first = instance.candidates[0].node.clone();
        let today = if instance.service_rate.is_some() { Plan::staffed([(first, 1)]) } else { Plan::open([first]) };
        let mut further: Options = options(Method::Auto);
        (further.alternatives, further.price_rules) = (2, seed % 4 == 0);
        for mut outcome in [solved(&instance, &further), evaluate(&problem, &today).unwrap()] {
            outcome.baseline = Some(Baseline::new(&problem, &today).unwrap().compare(&outcome).unwrap());
            let page = text_of(&PlanReport::new(&problem, &outcome).unwrap().to_html().unwrap());
            let is_ours = |word: &&str| {
                ["_", "--", "site", "server", "customer", "NaN", "\u{2068}"]
                    .iter()
                    .any(|part| word.to_lowercase().contains(&part.to_lowercase()))
            };
            assert_eq!(page.split(' ').find(is_ours), None, "seed {seed}: {page}");
            without_a_plan += usize::from(outcome.facilities.is_empty());
            with_breaks += usize::from(page.contains("breaks the rules"));
        }
    }
    assert!(without_a_plan > 20 && with_breaks > 100, "{without_a_plan} {with_breaks}");
}

#[test]
fn every_site_has_a_name_of_its_own() {
    let sites = json!([{"node": "a", "name": "Hall"}, {"node": "d", "name": "Hall"}, {"node": "site-7", "name": "Barn"}, {"node": "site-9", "name": "Barn"}, "site-4", {"node": "b", "name": "مركز صحي"}]);
    let ways = ["site-7", "site-9", "site-4"].map(|site| json!({"from": "c", "to": site, "length": 0.1}));
    let folder = road(json!({}));
    let mut instance: serde_json::Value = folder.read("road.json").parse().unwrap();
    instance["edges"].as_array_mut().unwrap().extend(ways);
    instance["candidates"] = sites;
    folder.write("road.json", instance.to_string());
    folder.ok("solve road.json --facilities 6 --report page.html");
    let (page, markers) =
        (folder.read("page.html"), embedded(&folder.read("page.html"), "scene")["views"]["plan"]["markers"].clone());
    let names: Vec<&str> = markers.as_array().unwrap().iter().map(|marker| marker["name"].as_str().unwrap()).collect();
    assert_eq!(
        names,
        [
            "Hall (West Road)",
            "Hall (East Road)",
            "Barn (row 7)",
            "Barn (row 9)",
            "Site near Mid Road",
            "\u{2068}مركز صحي\u{2069}"
        ]
    );
    assert_has(&text_of(&page), &["on 3 streets"]);
}
