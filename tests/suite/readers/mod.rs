//! What a board reads: its own words, who wins and loses, options, rotas and maps. `scripts/browser_check.py` opens the pages.

mod backdrops;
mod groups;
mod pages;
mod sweeps;
mod words;
mod zones;

use queueloc::Instance;
use serde_json::{Value, json};

use crate::support::Folder;

/// The text that a page shows, without its markup, its style and its scripts.
fn text_of(page: &str) -> String {
    let body = page.split_once("<body>").unwrap().1;
    let body = body.split_once("<script").map_or(body, |parts| parts.0);
    let words: Vec<&str> =
        body.split('<').flat_map(|piece| piece.rsplit('>').next().unwrap().split_whitespace()).collect();
    [("&quot;", "\""), ("&#x27;", "'"), ("&#x2f;", "/")]
        .into_iter()
        .fold(words.join(" "), |text, (code, sign)| text.replace(code, sign))
}

/// The JSON that a page holds under an id.
pub fn embedded(page: &str, id: &str) -> Value {
    page.split_once(&format!("id=\"{id}\">")).unwrap().1.split_once("</script>").unwrap().0.parse().unwrap()
}

/// The rows of a CSV file, each as an object by the header's names.
fn rows_of(csv: &str) -> Vec<Value> {
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let header = reader.headers().unwrap().clone();
    let cell = |text: &str| {
        text.parse::<f64>().ok().filter(|_| !text.starts_with("00")).map_or(json!(text), |number| json!(number))
    };
    reader.records().map(|row| header.iter().zip(row.unwrap().iter().map(cell)).collect()).collect()
}

/// A road of three hours, with a site at each end and each junction, and with 2, 4 and 6 customers an hour on its three parts.
fn road(more: Value) -> Folder {
    let mut instance = json!({"format": 3, "name": "road", "units": {"time": "h"}, "facilities": 1, "service_rate": 10, "server_cost": 30,
        "site_cost": 100, "time_cost": 10,
        "nodes": [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 1, "y": 0}, {"id": "c", "x": 2, "y": 0}, {"id": "d", "x": 3, "y": 0}],
        "edges": [{"from": "a", "to": "b", "length": 1, "demand": 2, "zones": "p", "name": "West Road"},
                  {"from": "b", "to": "c", "length": 1, "demand": 4, "zones": "q", "name": "Mid Road"},
                  {"from": "c", "to": "d", "length": 1, "demand": 6, "zones": "r", "name": "East Road"}],
        "zone_columns": ["id", "side"], "zones": [["p", "West"], ["q", "East"], ["r", "East"]],
        "candidates": [{"node": "a", "name": "Abbey"}, {"node": "b", "name": "Barn"}, {"node": "c", "name": "Cross"}, {"node": "d", "name": "Dock"}]});
    instance.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    let folder = Folder::new();
    folder.write("road.json", Instance::from_json(&instance.to_string()).unwrap().to_json());
    folder
}
