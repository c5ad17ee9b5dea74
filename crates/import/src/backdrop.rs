//! The user's own boundaries and place names, to draw behind a map.

use geo::{BoundingRect, Geometry, Intersects, LineString, MapCoords, Rect, Simplify};
use queueloc_core::error::{Error, Result};
use queueloc_core::files::sheet::{Sheet, simplified};
use queueloc_core::message::{Message, Setting, message};
use queueloc_core::problem::{DEGREES, Instance};
use queueloc_core::web::{self, Mark, MarkerKind, Point, Scene};
use queueloc_core::words::{count, printable, shortened};

use super::columns::{self, Names};
use super::draft::Notes;
use super::layer::{Layer, Request, Role};
use super::space::{Projection, is_planar};
use super::{BackdropFile, ImportOptions, place_file};
use crate::input::Input;

/// Lines lose the bends that are smaller than this share of the map's width, which keeps a page small.
const FINEST_BEND: f64 = 1e-4;

/// The shapes of a [`BackdropFile`] that are on or near one instance's map, in that instance's coordinates.
#[derive(Clone, Debug, Default)]
pub struct Backdrop {
    #[doc(hidden)]
    pub lines: Vec<Vec<Point>>,
    /// Each name, with the middle of its shape.
    #[doc(hidden)]
    pub names: Vec<(String, Point)>,
    warnings: Vec<Message>,
}

impl BackdropFile {
    /// Reads it for the map of `instance`. It is an error if none of its shapes is on that map.
    pub fn read(&self, instance: &Instance) -> Result<Backdrop> {
        let (map, is_in_degrees) =
            (extent(instance)?, instance.crs.as_deref().is_some_and(|crs| crs.eq_ignore_ascii_case(DEGREES)));
        let mut options =
            ImportOptions { backdrop: Some(self.clone()), csv: self.csv.clone(), ..ImportOptions::default() };
        let path = options.path_of(self.data.clone());
        self.read_onto(&Input::open(&path, &options)?, &options, map, is_in_degrees)
            .map_err(|error| error.in_file(&path))
    }

    fn read_onto(
        &self,
        input: &Input<'_>,
        options: &ImportOptions,
        map: Rect,
        is_in_degrees: bool,
    ) -> Result<Backdrop> {
        let (notes, usual) = (&mut Notes::default(), Names::new(&options.columns));
        let is_header =
            &|cells: &[String]| usual.x.is_in(cells) && usual.y.is_in(cells) || cells.iter().any(|cell| cell == "name");
        let wanted = "a column name, with lon and lat or a column of shapes".into();
        let layer = Layer::read(Request { input, role: Role::Backdrop, options, wanted, is_header }, notes)?;
        let Layer { sheet, shapes, crs, .. } = place_file::located(layer, Role::Backdrop, options, notes)?;
        let crs = crs.filter(|crs| is_in_degrees && !is_planar(crs));
        let projection = crs.map(|crs| Projection::given_by(Setting::BackdropCrs, &crs)).transpose()?;
        let on_the_map = |shape: &Geometry| {
            let moved =
                |at: geo::Coord| projection.as_ref().map_or(Some(at), |it| it.to_degrees(at.into()).map(Into::into));
            shape.try_map_coords(|at| moved(at).ok_or(())).ok()
        };
        let (column, width) = (self.column_of_names(&sheet)?, map.width().max(map.height()));
        let around = geo::coord! { x: width / 4.0, y: width / 4.0 };
        let (near, mut backdrop, mut lost) =
            (Rect::new(map.min() - around, map.max() + around), Backdrop::default(), 0);
        for (row, shape) in shapes.iter().enumerate() {
            let Some(shape) = shape.as_ref().and_then(on_the_map) else {
                lost += 1;
                continue;
            };
            if shape.bounding_rect().is_some_and(|bounds| bounds.intersects(&near)) {
                let simple =
                    |line: LineString| line.simplify(FINEST_BEND * width).coords().map(|&at| at.into()).collect();
                backdrop.lines.extend(lines_of(&shape).into_iter().filter(|line| line.0.len() > 1).map(simple));
                let name = column.map(|column| sheet.cell(row, column)).filter(|name| !name.is_empty());
                backdrop.names.extend(name.map(printable).zip(place_file::middle(&shape)));
            }
        }
        if backdrop.lines.is_empty() && backdrop.names.is_empty() {
            let mend = message![
                "give boundaries or named points of this area, and if they name no coordinate system, ",
                Setting::BackdropCrs
            ];
            return Err(Error::typed("", "none of its boundaries or names is on the map", mend));
        } else if lost > 0 {
            notes.warn(format!(
                "{}: the map leaves out {} without a usable shape",
                input.path.display(),
                count(lost, "row")
            ));
        }
        Ok(Backdrop { warnings: std::mem::take(&mut notes.warnings), ..backdrop })
    }

    fn column_of_names(&self, sheet: &Sheet) -> Result<Option<usize>> {
        if let Some(name) = &self.names {
            return columns::chosen(sheet, name, Setting::BackdropNames);
        }
        // Codes such as E01019902, ids in braces and shapes as text are no names.
        let is_a_name =
            |cell: &str| cell.chars().filter(char::is_ascii_digit).count() <= 5 && cell.parse::<f64>().is_err();
        let holds_names = |&column: &usize| {
            let mut names: Vec<&str> = sheet.cells(column).filter(|cell| !cell.is_empty() && is_a_name(cell)).collect();
            names.sort_unstable();
            names.dedup();
            2 * names.len() > sheet.len()
        };
        let named = |is_it: fn(&str) -> bool| {
            (0..sheet.header.len()).filter(move |&column| is_it(&simplified(&sheet.header[column])))
        };
        let likely = named(|name| name.contains("name") || name.ends_with("nm"))
            .chain(0..sheet.header.len())
            .filter(holds_names);
        Ok(named(|name| name == "name").chain(likely).next())
    }
}

impl Backdrop {
    /// What was left out of it, or assumed in reading it. A front end should show them.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    #[doc(hidden)]
    pub fn add_to(&self, scene: &mut Scene) {
        let shapes = self.lines.iter().map(|line| scene.add(line, None)).collect();
        scene.backdrop.layers.push(web::Layer { shapes, ..web::Layer::new(Mark::Line, "border", 3.0) });
        for (name, at) in &self.names {
            let mut marker = scene.marker(MarkerKind::Caption, *at, name.clone());
            marker.label = shortened(name, 32);
            scene.backdrop.markers.push(marker);
        }
    }
}

/// The rectangle around an instance's nodes. A map that is laid out from distances has no place for a backdrop.
fn extent(instance: &Instance) -> Result<Rect> {
    let points: Vec<Point> = instance.nodes.iter().filter_map(|node| Some([node.x?, node.y?])).collect();
    let is_drawn = 2 * points.len() > instance.nodes.len();
    LineString::from(points).bounding_rect().filter(|_| is_drawn).ok_or_else(|| {
        Error::typed(
            Setting::Backdrop,
            "the instance's places have no coordinates",
            "import them with positions, or leave it out",
        )
    })
}

fn lines_of(shape: &Geometry) -> Vec<LineString> {
    let rings = |polygon: &geo::Polygon| {
        [polygon.exterior()].into_iter().chain(polygon.interiors()).cloned().collect::<Vec<_>>()
    };
    match shape {
        Geometry::LineString(line) => vec![line.clone()],
        Geometry::MultiLineString(lines) => lines.0.clone(),
        Geometry::Polygon(polygon) => rings(polygon),
        Geometry::MultiPolygon(polygons) => polygons.iter().flat_map(rings).collect(),
        Geometry::GeometryCollection(parts) => parts.iter().flat_map(lines_of).collect(),
        _ => Vec::new(),
    }
}
