//! GeoPackage 1.2 (OGC 12-128r14): an SQLite database with a table for each layer.

use std::error::Error;

use geo::{Geometry, LineString};
use rusqlite::types::Value as Cell;
use rusqlite::{Connection, MAIN_DB, params, params_from_iter};
use serde_json::Value;
use wkb::Endianness;
use wkb::writer::{WriteOptions, write_geometry};

use super::dataset::{Content, Dataset, Shape};
use crate::report::map::Point;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The standard's id for a plane that is nowhere in particular.
const UNDEFINED: i32 = -1;

/// The tables and coordinate systems that every GeoPackage must have.
const SCHEMA: &str = include_str!("../templates/geopackage.sql");

pub(super) fn write<'a>(datasets: impl Iterator<Item = Dataset<'a>>, crs: Option<&str>) -> Result<Vec<u8>> {
    let mut database = Connection::open_in_memory()?;
    database.execute_batch(SCHEMA)?;
    let transaction = database.transaction()?;
    let system = crs.and_then(epsg_code).unwrap_or(UNDEFINED);
    // Readers look a system up by its code.
    transaction.execute(
        "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES ('EPSG:' || ?1, ?1, 'EPSG', ?1, 'undefined', NULL)",
        [system],
    )?;
    for dataset in datasets {
        add(&transaction, dataset, system)?;
    }
    transaction.commit()?;
    Ok(database.serialize(MAIN_DB)?.to_vec())
}

fn epsg_code(crs: &str) -> Option<i32> {
    crs.to_uppercase().strip_prefix("EPSG:")?.parse().ok().filter(|&code| code > 0)
}

fn add(database: &Connection, Dataset { name, shape, columns, rows, .. }: Dataset<'_>, system: i32) -> Result<()> {
    let geometry = match shape {
        Shape::None => None,
        Shape::Point => Some("POINT"),
        Shape::Line => Some("LINESTRING"),
    };
    let typed = columns
        .iter()
        .map(|column| (column.name.as_str(), type_of(column.content)))
        .chain(geometry.map(|kind| ("geom", kind)));
    let declared: Vec<String> = typed
        .map(|(column, kind)| format!("\"{}\" {kind}", column.replace(['"'], "\"\"").replace('\0', "\u{fffd}")))
        .collect();
    let table =
        format!("CREATE TABLE \"{name}\" (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, {})", declared.join(", "));
    database.execute(&table, [])?;

    let mut insert =
        database.prepare(&format!("INSERT INTO \"{name}\" VALUES (NULL{})", ", ?".repeat(declared.len())))?;
    // `min` and `max` pass over what is not a number, and SQLite stores that as NULL.
    let (mut low, mut high) = ([f64::NAN; 2], [f64::NAN; 2]);
    for row in rows {
        for point in row.points {
            low = [0, 1].map(|axis| low[axis].min(point[axis]));
            high = [0, 1].map(|axis| high[axis].max(point[axis]));
        }
        let blob = geometry.map(|_| blob(row.points, system)).transpose()?;
        let cells = columns.iter().map(|column| cell(&row.cells[&column.name]));
        insert.execute(params_from_iter(cells.chain(blob.map(Cell::Blob))))?;
    }

    database.execute(
        "INSERT INTO gpkg_contents (table_name, identifier, data_type, min_x, min_y, max_x, max_y, srs_id) \
         VALUES (?1, ?1, ?2, ?3, ?4, ?5, ?6, ?7)",
        params![
            name,
            geometry.map_or("attributes", |_| "features"),
            low[0],
            low[1],
            high[0],
            high[1],
            geometry.map(|_| system)
        ],
    )?;
    if let Some(kind) = geometry {
        database
            .execute("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)", params![name, kind, system])?;
    }
    Ok(())
}

fn type_of(content: Content) -> &'static str {
    match content {
        Content::Text => "TEXT",
        Content::Count => "MEDIUMINT",
        Content::Flag => "BOOLEAN",
        _ => "REAL",
    }
}

/// SQLite gives each number its column's type.
fn cell(value: &Value) -> Cell {
    match value {
        // GDAL would end the text at a NUL.
        Value::String(text) => Cell::Text(text.replace('\0', "\u{fffd}")),
        Value::Bool(flag) => Cell::Integer(i64::from(*flag)),
        other => other.as_f64().map_or(Cell::Null, Cell::Real),
    }
}

/// The standard's header, for version 1, little-endian and without an envelope; then well-known binary.
fn blob(points: &[Point], system: i32) -> Result<Vec<u8>> {
    let geometry = match *points {
        [point] => Geometry::Point(point.into()),
        _ => Geometry::LineString(LineString::from(points.to_vec())),
    };
    let mut blob = [*b"GP\x00\x01", system.to_le_bytes()].concat();
    write_geometry(&mut blob, &geometry, &WriteOptions { endianness: Endianness::LittleEndian })?;
    Ok(blob)
}
