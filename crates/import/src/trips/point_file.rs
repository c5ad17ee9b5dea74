//! A file of demand or of sites that is put on no street: its rows, and where they are.

use std::collections::BTreeMap;
use std::collections::HashSet;
use std::path::Path;

use geo::{Centroid, Geometry};
use queueloc_core::error::{Error, Result};
use queueloc_core::files::sheet::Sheet;
use queueloc_core::message::{Setting, message};
use queueloc_core::problem::{DEGREES, Node};
use queueloc_core::updated;
use queueloc_core::words::{count, number, quoted};

use crate::checks::positions::{self, Region};
use crate::columns::Names;
use crate::draft::Notes;
use crate::input::{Container, Input};
use crate::layer::{Layer, Request, Role};
use crate::place_file;
use crate::source::INDEX_COLUMN;
use crate::space::is_planar;
use crate::space::{Point, Projection, Space, is_on_earth};
use crate::unplaced::{Fault, Unplaced};
use crate::{ImportOptions, coordinates, demand};

/// What a site's id may be called, beside the names of a node's.
const SITE_IDS: [&str; 6] = ["site", "siteid", "sitename", "facility", "label", "title"];

pub(super) struct PointFile {
    pub sheet: Sheet,
    pub positions: Vec<Option<Point>>,
    /// The rows whose position was given and cannot be right, each with the reason.
    strays: BTreeMap<usize, Fault>,
    /// As the options or the file name it.
    crs: Option<String>,
    /// The setting that gives its coordinate system.
    crs_setting: Setting,
    /// Whether it is GeoJSON, which by its standard is in degrees unless it names another system.
    is_geojson: bool,
}

impl PointFile {
    /// `title` is a further name, simplified, that a column of ids may have.
    pub fn open(path: &Path, role: Role, title: &str, options: &ImportOptions, notes: &mut Notes) -> Result<Self> {
        Self::read(&Input::open(path, options)?, role, title, options, notes)
    }

    /// The main file has the role of trips.
    pub fn read(
        input: &Input<'_>,
        role: Role,
        title: &str,
        options: &ImportOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let names = Names::new(&options.columns);
        let is_header = &|cells: &[String]| {
            [&names.id, &names.weight].iter().any(|name| name.is_in(cells))
                || names.x.is_in(cells) && names.y.is_in(cells)
                || cells.iter().any(|cell| !cell.is_empty() && cell == title || SITE_IDS.contains(&cell.as_str()))
        };
        let wanted = message![
            "the columns lon and lat, or a column id; or ",
            place_file::name_the_axes(),
            ", or that of ids with ",
            Setting::IdColumn
        ];
        let layer = Layer::read(Request { input, role, options, wanted, is_header }, notes)?;
        let Layer { sheet, shapes, crs, .. } = place_file::located(layer, role, options, notes)?;
        let (positions, (crs_setting, given)) =
            (centres(&sheet, &shapes, notes)?, place_file::stated_crs(role, options));
        let plane = options.crs.as_deref().filter(|crs| is_planar(crs));
        notes.account.heed_if(Setting::Crs, plane.is_some() && positions.iter().any(Option::is_some));
        let crs = given.or(plane).map(str::to_owned).or(crs);
        let is_geojson = input.container() == Container::Json;
        Ok(Self { sheet, positions, strays: BTreeMap::new(), crs, crs_setting, is_geojson })
    }

    /// Why a row has no position.
    pub fn fault(&self, row: usize) -> Fault {
        self.strays.get(&row).cloned().unwrap_or_else(|| Fault::no_position(self.sheet.place(row)))
    }

    /// For a file whose positions are only drawn: tells of those that are left off the map.
    pub fn warn_of_strays(&self, notes: &mut Notes) {
        let mut strays = Unplaced::default();
        self.strays.values().for_each(|fault| strays.add(None, || fault.clone()));
        if strays.count() > 0 {
            let (path, rows) = (self.sheet.path().display(), count(strays.count(), "row"));
            notes.warn(format!("{path}: the map leaves out {rows} ({})", strays.list()));
        }
    }

    /// The node of one row of a file of demand, which is in that row's zone if there are zones.
    pub fn home(&self, row: usize, id: &str, demand: f64, notes: &Notes) -> Node {
        let zones = notes.zones.as_ref().map(|zones| zones.of_row(row)).unwrap_or_default();
        updated!(Node { zones, ..node(id, self.positions[row], demand) })
    }

    /// Each row's demand.
    pub fn weights(&self, options: &ImportOptions, notes: &mut Notes) -> Result<Vec<f64>> {
        if options.columns.demand.is_none() {
            return demand::weights(&self.sheet, options, notes);
        }
        // Without streets, the column of demand and that of weights are the same thing.
        let mut options = options.clone();
        options.columns.weight = options.columns.demand.take();
        demand::weights(&self.sheet, &options, notes)
    }

    /// The ids in a column of them, if every row has one of its own.
    pub fn own_ids(&self, options: &ImportOptions, notes: &mut Notes) -> Result<Option<Vec<String>>> {
        let sheet = &self.sheet;
        let Some(column) = self.id_column(options)? else { return Ok(None) };
        let ids: Vec<&str> = (0..sheet.len()).map(|row| sheet.cell(row, column)).collect();
        let mut seen = HashSet::from([""]);
        if let Some(row) = ids.iter().position(|id| !seen.insert(id)) {
            notes.warn(format!(
                "{}: the rows are numbered, as the id in {} at {} is empty or repeated",
                sheet.path().display(),
                quoted(&sheet.header[column]),
                sheet.place(row)
            ));
            return Ok(None);
        }
        notes.account.used(sheet, column, "ids");
        Ok(Some(ids.into_iter().map(str::to_owned).collect()))
    }

    /// The column that holds ids, by its name.
    pub fn id_column(&self, options: &ImportOptions) -> Result<Option<usize>> {
        let index =
            self.sheet.header.iter().position(|name| name == INDEX_COLUMN).filter(|_| options.columns.id.is_none());
        let usual =
            index.map_or_else(|| Names::new(&options.columns).id.column(&self.sheet), |column| Ok(Some(column)))?;
        usual.map_or_else(|| self.sheet.column(&SITE_IDS), |column| Ok(Some(column)))
    }

    /// Settles the coordinates of the first file that has any, and returns its system unless that is a bare plane.
    fn lead(&mut self, options: &ImportOptions, notes: &mut Notes) -> Result<Option<String>> {
        let points: Vec<Point> = self.points().collect();
        if let Some(row) =
            self.positions.iter().position(|at| at.is_some_and(|at| !at.iter().all(|value| value.abs() < 1e15)))
        {
            return Err(self.sheet.fault(row, None, "this is not a position", "correct it"));
        }
        notes.account.heed_if(Setting::Crs, self.crs.is_none());
        let by_standard = || (self.is_geojson && could_be_degrees(&points, options)).then(|| DEGREES.to_owned());
        let stated = self.crs.clone().or(options.crs.clone()).or_else(by_standard);
        let Some(crs) = stated.or_else(|| coordinates::assumed_system(&points, notes)).filter(|crs| !is_planar(crs))
        else {
            return Ok(None);
        };
        let projection = Projection::named(&crs).map_err(|error| error.in_file(self.sheet.path()))?;
        let warning = projection.warning(points.iter().copied().find(|&point| point != [0.0; 2]), self.crs_setting);
        // The reader of the layer has given this warning already, if the layer had shapes and named its system.
        let warning = warning.map(|warning| message![format!("{}: ", self.sheet.path().display()), warning]);
        notes.warnings.extend(warning.filter(|warning| !notes.warnings.contains(warning)));
        self.convert(&projection)?;
        if projection.moves_points() {
            notes.remark(format!("coordinates were converted from {} to longitude and latitude", projection.title()));
        }
        Ok(Some(crs))
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        self.positions.iter().flatten().copied()
    }

    /// Turns the positions into degrees. A few that cannot be right are faults of their rows, and most are one of the file.
    fn convert(&mut self, projection: &Projection) -> Result<()> {
        let (is_origin_a_blank, given) = (positions::is_origin_a_blank(self.points()), self.points().count());
        let mut outside = Vec::new();
        for (row, position) in self.positions.iter_mut().enumerate() {
            let Some([x, y]) = position.take() else { continue };
            if is_origin_a_blank && [x, y] == [0.0; 2] {
                self.strays.insert(row, positions::at_the_origin(self.sheet.place(row)));
                continue;
            }
            *position = projection.to_degrees([x, y]);
            if position.is_none() {
                outside.push((row, [x, y]));
                let fault = format!("({}, {}) is not a position in {}", number(x), number(y), projection.title());
                self.strays.insert(row, Fault { place: self.sheet.place(row), fault, mend: "correct it".into() });
            }
        }
        match outside.first().filter(|_| 2 * outside.len() > given) {
            Some(&(row, point)) => {
                let error = coordinates::outside(point, projection, self.crs_setting);
                Err(error.relocated(|_| self.sheet.place(row)).in_file(self.sheet.path()))
            }
            None => Ok(()),
        }
    }

    /// Warns of the positions that are far from a `region`, which is that of the `others`.
    fn warn_of_far(&self, region: &Region, others: &str, notes: &mut Notes) {
        let rows =
            self.positions.iter().enumerate().filter_map(|(row, at)| Some(((*at)?, move || self.sheet.place(row))));
        region.warn_of_far((self.sheet.path(), others), rows, notes);
    }

    /// Points that name no system are in degrees if they can be, and otherwise in the `leading` file's.
    fn follow(&mut self, leading: Option<&str>, leader: Setting) -> Result<()> {
        let own = self.crs.as_deref();
        let crs = match (own.filter(|crs| !crs.eq_ignore_ascii_case("planar")), leading) {
            (None, None) => return Ok(()),
            (Some(own), Some(_)) => own,
            (None, Some(_))
                if own.is_none()
                    && 2 * self.points().filter(|&point| is_on_earth(point) && point != [0.0; 2]).count()
                        >= self.points().filter(|&point| point != [0.0; 2]).count().max(1) =>
            {
                DEGREES
            }
            (None, Some(leading)) if own.is_none() => leading,
            _ => {
                let fault = "only one of the demand and the sites is in a known coordinate system";
                let mend =
                    message!["give the other's with ", if leading.is_none() { leader } else { self.crs_setting }];
                return Err(Error::typed("", fault, mend).in_file(self.sheet.path()));
            }
        };
        let projection = Projection::named(crs).map_err(|error| error.in_file(self.sheet.path()))?;
        self.convert(&projection)
    }
}

/// Brings the files' positions into one space, and says whether that is longitude and latitude.
pub(super) fn settle_positions<'a>(
    files: impl IntoIterator<Item = &'a mut PointFile>,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<bool> {
    let mut files = files.into_iter().filter(|file| file.positions.iter().any(Option::is_some));
    let Some(first) = files.next() else { return Ok(false) };
    let crs = first.lead(options, notes)?;
    let space = if crs.is_some() { Space::Degrees } else { Space::Planar };
    let region = Region::of(space, &first.points().collect::<Vec<_>>());
    region.iter().for_each(|region| first.warn_of_far(region, "all the others", notes));
    for file in files {
        file.follow(crs.as_deref(), first.crs_setting)?;
        let Some(region) = &region else { continue };
        let (path, others) = (file.sheet.path(), format!("the places in {}", first.sheet.path().display()));
        if options.straight && file.points().all(|point| region.is_swapped(point)) {
            return Err(
                Error::typed("", format!("all its places are far from {others}"), positions::SWAPPED).in_file(path)
            );
        }
        file.warn_of_far(region, &others, notes);
    }
    Ok(crs.is_some())
}

/// Many a GeoJSON file is on a plane and does not say so. Its numbers, or a unit that the user gives, then show that.
fn could_be_degrees(points: &[Point], options: &ImportOptions) -> bool {
    let has_own_unit = options.length_unit.is_some() || options.speed.is_some_and(|speed| !speed.is_in_metres);
    let on_earth = points.iter().filter(|&&point| is_on_earth(point)).count();
    !has_own_unit && 10 * on_earth >= 9 * points.len() && points.iter().flatten().any(|value| value.fract() != 0.0)
}

fn centres(sheet: &Sheet, shapes: &[Option<Geometry>], notes: &mut Notes) -> Result<Vec<Option<Point>>> {
    let is_line =
        |shape: &Option<Geometry>| matches!(shape, Some(Geometry::LineString(_) | Geometry::MultiLineString(_)));
    if let Some(row) = shapes.iter().position(is_line) {
        return Err(sheet.fault(row, None, "this is a line", "give points or polygons"));
    }
    let wide = shapes.iter().flatten().filter(|shape| !matches!(shape, Geometry::Point(_))).count();
    if wide > 0 {
        notes.remark(format!("{}: the centroid stands for {}", sheet.path().display(), count(wide, "shape")));
    }
    Ok(shapes.iter().map(|shape| Some(shape.as_ref()?.centroid()?.into())).collect())
}

/// Ids for rows that have none: `prefix` and the row's number.
pub(super) fn numbered(prefix: &str, rows: usize) -> Vec<String> {
    (1..=rows).map(|number| format!("{prefix}-{number}")).collect()
}

pub(super) fn node(id: &str, position: Option<Point>, demand: f64) -> Node {
    updated!(Node { x: position.map(|point| point[0]), y: position.map(|point| point[1]), demand, ..Node::new(id) })
}

/// Checks that there is demand, and scales it to the total that the options give.
pub(super) fn scale_demand(nodes: &mut [Node], options: &ImportOptions, notes: &mut Notes) -> Result<()> {
    let found: f64 = nodes.iter().map(|node| node.demand).sum();
    if found <= 0.0 || !found.is_finite() {
        return Err(Error::input("", format!("the demand adds up to {}", number(found)), "check its column"));
    }
    if let Some(total) = options.total_demand {
        nodes.iter_mut().for_each(|node| node.demand *= total / found);
        notes.remark(format!("the demand, {} in all, was scaled to the total", number(found)));
    }
    Ok(())
}
