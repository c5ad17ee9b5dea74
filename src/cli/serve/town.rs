//! The invented town of the README, which the workbench carries with it.

use super::folder::Folder;
use super::form::Settings;
use crate::Result;

const STREETS: &str = include_str!("../../../instances/town.geojson");
const SITES: &str = include_str!("../../../instances/town-sites.csv");
const QUESTION: [(&str, &str); 16] = [
    ("demand_column", "residents"),
    ("total_demand", "140/h"),
    ("facilities", "1..12"),
    ("speed", "5km/h"),
    ("service_time", "10min"),
    ("open_hours", "10h/day"),
    ("server_cost", "40/h"),
    ("time_cost", "15/h"),
    ("max_trip", "30min"),
    ("service_level", "80%/15min"),
    ("by", "quarter"),
    ("title", "Clinics for the town"),
    ("currency", "€"),
    ("site_noun", "clinic"),
    ("server_noun", "nurse"),
    ("customer_noun", "patient"),
];

/// Puts its files among the uploads, and returns its form.
pub fn settings(folder: &Folder) -> Result<Settings> {
    let (streets, sites) = (folder.upload_once("town.geojson", STREETS)?, folder.upload_once("town-sites.csv", SITES)?);
    let files = [("streets", streets.as_str()), ("candidates", &sites), ("baseline", &sites)];
    Ok(QUESTION.into_iter().chain(files).map(|(field, text)| (field.to_owned(), text.to_owned())).collect())
}
