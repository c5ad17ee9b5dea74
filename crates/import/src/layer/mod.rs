//! A table whose rows may have shapes, whichever format it came from.

mod choice;
mod download;
mod esri;
mod geojson;
mod geopackage;
mod json;
mod kml;
mod overpass;
mod rings;
mod shape_column;
mod shapefile;
mod survey;
mod table;
#[cfg(test)]
mod tests;
mod zipped;

use std::path::Path;

use choice::Chooser;
pub(super) use download::check_osm_xml;
use geo::{CoordsIter, Geometry};
pub(super) use overpass::as_osm_xml;
use queueloc_core::error::{Error, Result};
use queueloc_core::files::sheet::{Cell, Records, Sheet};
use queueloc_core::files::text;
use queueloc_core::message::{Message, Setting, message};
use queueloc_core::words::quoted;
pub use survey::Survey;

use super::ImportOptions;
use super::draft::Notes;
use super::space::{Projection, is_planar};
use crate::Table;
use crate::input::{Container, Input};

pub(super) struct Layer {
    /// The cells of a table, or the properties of features.
    pub sheet: Sheet,
    /// One for each row, in the layer's own coordinates.
    pub shapes: Vec<Option<Geometry>>,
    /// The coordinate system, as the file names it, or as the user does for a file of sites or demand.
    pub crs: Option<String>,
    /// Whether it is a spreadsheet, whose shapes, if it has any, come from one of its columns.
    pub is_table: bool,
}

/// What a layer is read for, which decides among the layers of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Streets,
    Nodes,
    Sites,
    Demand,
    Trips,
    /// Periods, or a rota.
    Hours,
    /// Boundaries and names to draw behind a map.
    Backdrop,
}

pub(super) struct Request<'a> {
    pub input: &'a Input<'a>,
    pub role: Role,
    pub options: &'a ImportOptions,
    /// The columns that a table needs, in words.
    pub wanted: Message,
    /// Whether a row of simplified cells is that table's header.
    pub is_header: &'a dyn Fn(&[String]) -> bool,
}

impl Layer {
    pub fn read(request: Request<'_>, notes: &mut Notes) -> Result<Self> {
        let read = |notes: &mut Notes| {
            let mut layer = Self::open(&request, Chooser::new(&request), notes)?;
            request.input.list_side_files(request.options, notes);
            layer.admit(request.options, notes)?;
            if layer.is_table {
                shape_column::fill(&mut layer, &request, notes)?;
            }
            layer.check_numbers()?;
            layer.settle_crs(&request, notes).map(|()| layer)
        };
        read(notes).map_err(|error| error.in_file(request.input.path))
    }

    /// Enters the layer's columns in the account, and tells what was assumed to read them. Every adapter's table passes here.
    pub fn admit(&mut self, options: &ImportOptions, notes: &mut Notes) -> Result<()> {
        let sheet = &mut self.sheet;
        sheet.read_numbers_by(&options.csv)?;
        notes.warnings.extend(sheet.warning.clone());
        notes.account.saw(sheet);
        notes.account.heed_if(Setting::Encoding, sheet.is_in_a_code_page);
        notes.account.heed_if(Setting::Decimal, options.csv.decimal.is_some() && sheet.has_decimal_marks());
        Ok(())
    }

    fn open(request: &Request<'_>, chooser: Chooser<'_>, notes: &mut Notes) -> Result<Self> {
        let bytes = &request.input.bytes;
        if let Some(table) = request.input.table {
            return chooser.only_one().map(|()| Self::in_memory(table, "row"));
        }
        let unusable = |fault: String| {
            Err(Error::input("", fault, "give a spreadsheet, GeoJSON, a shapefile, a GeoPackage or KML here"))
        };
        match Container::of(bytes) {
            Container::Zip => zipped::read(request, chooser, bytes, notes),
            Container::OldWorkbook => table::from_workbook(request, chooser, bytes, notes),
            Container::GeoPackage => geopackage::read(request, chooser, bytes, notes),
            Container::Kml => kml::read(request, chooser, bytes, notes),
            Container::Shapefile => chooser.only_one().and_then(|()| shapefile::read_loose(request, bytes, notes)),
            Container::Json => chooser.only_one().and_then(|()| json::read(request, &text::borrowed(bytes)?, notes)),
            Container::Text | Container::Table => chooser.only_one().and_then(|()| table::from_text(request, bytes)),
            Container::Pbf => unusable("an OpenStreetMap PBF file is read only for its streets".into()),
            Container::Xml => unusable(format!("the XML that starts {} is not KML", quoted(text::head(bytes).trim()))),
            Container::Tiff => Err(Error::typed(
                "",
                "the file is a TIFF image, which can only be a grid of demand",
                message!["give it with ", Setting::DemandPoints, ", beside a file of streets"],
            )),
        }
    }

    fn table(sheet: Sheet) -> Self {
        Self { shapes: vec![None; sheet.len()], sheet, crs: None, is_table: true }
    }

    pub fn in_memory(table: &Table, row_name: &str) -> Self {
        let is_table = table.shapes.iter().all(Option::is_none);
        Self { sheet: table.sheet(row_name), shapes: table.shapes.clone(), crs: table.crs.clone(), is_table }
    }

    /// A binary format can hold coordinates that no comparison works on.
    fn check_numbers(&self) -> Result<()> {
        let is_faulty = |shape: &Geometry| shape.coords_iter().any(|at| !at.x.is_finite() || !at.y.is_finite());
        match self.shapes.iter().position(|shape| shape.as_ref().is_some_and(is_faulty)) {
            Some(row) => Err(self.sheet.fault(row, None, "a coordinate is not a number", "mend it, or remove it")),
            None => Ok(()),
        }
    }

    /// A network's system is settled later, when its streets and nodes are together.
    fn settle_crs(&mut self, &Request { role, options, input, .. }: &Request<'_>, notes: &mut Notes) -> Result<()> {
        let (setting, given) = match role {
            Role::Streets | Role::Nodes | Role::Hours => return Ok(()),
            Role::Sites => (Setting::CandidatesCrs, &options.candidates_crs),
            Role::Demand => (Setting::DemandCrs, &options.demand_crs),
            Role::Trips => (Setting::Crs, &options.crs),
            Role::Backdrop => (Setting::BackdropCrs, options.backdrop.as_ref().map_or(&None, |file| &file.crs)),
        };
        notes.account.overrule(input.path, self.crs.as_deref(), given.as_deref());
        self.crs = given.clone().or(self.crs.take());
        let is_on_a_plane = given.is_none() && options.crs.as_deref().is_some_and(is_planar);
        if let Some(crs) = self.crs.as_deref().filter(|crs| !is_planar(crs) && !is_on_a_plane) {
            let sample = self.shapes.iter().flatten().find_map(|shape| shape.coords_iter().next());
            let warning = Projection::given_by(setting, crs)?.warning(sample.map(Into::into), setting);
            notes.warnings.extend(warning.map(|warning| message![format!("{}: ", input.path.display()), warning]));
        }
        Ok(())
    }
}

/// One row of a format in which each row names its own properties.
#[derive(Default)]
struct Feature {
    properties: Vec<(String, Cell)>,
    shape: Option<Geometry>,
}

impl Feature {
    fn with_json(properties: Option<&serde_json::Map<String, serde_json::Value>>, shape: Option<Geometry>) -> Self {
        let cell = |value: &serde_json::Value| match value {
            serde_json::Value::Null => Cell::default(),
            serde_json::Value::String(text) => Cell::text(text.trim()),
            serde_json::Value::Number(number) => Cell::number(number),
            other => Cell::text(other.to_string()),
        };
        Self {
            properties: properties.into_iter().flatten().map(|(key, value)| (key.clone(), cell(value))).collect(),
            shape,
        }
    }
}

/// The features so far. Each is taken in as it is parsed, so that a large file is never held as a tree of JSON.
#[derive(Default)]
struct Features {
    records: Records,
    shapes: Vec<Option<Geometry>>,
}

impl Features {
    fn push(&mut self, feature: Feature) {
        self.records.push(feature.properties);
        self.shapes.push(feature.shape);
    }

    fn into_layer(self, path: &Path, crs: Option<String>) -> Layer {
        Layer { sheet: self.records.into_sheet(path, "feature"), shapes: self.shapes, crs, is_table: false }
    }
}
