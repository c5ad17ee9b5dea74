//! A travel matrix as a file.

use queueloc_import::Array;

use super::table::Table;

/// The [`trip_matrix`](crate::import::Imported::trip_matrix) of an import as CSV, with the columns `origin`, `destination` and
/// `minutes`. An import reads such a file as a table of trips.
pub fn trips_to_csv(trips: &Array) -> String {
    let mut table = Table::new(["origin", "destination", "minutes"], 2);
    for (origin, minutes) in trips.rows.iter().zip(&trips.values) {
        for (site, minutes) in trips.columns.iter().zip(minutes) {
            table.push([origin.clone(), site.clone(), minutes.to_string()]);
        }
    }
    table.to_csv()
}
