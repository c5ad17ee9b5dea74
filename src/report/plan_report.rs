//! A plan in the forms that planners take away.

use minijinja::context;
use minijinja::value::Serde;
use queueloc_core::error::Result;
use queueloc_core::plan::Outcome;
use queueloc_core::problem::Problem;
use queueloc_core::web;
use queueloc_import::Backdrop;

use super::figures::Served;
use super::map::{Colours, Drawing, Map, Views};
use super::page::Page;
use super::records::Records;
use super::roster::Roster;
use super::scenarios::scenarios;
use super::templating::render;
use super::wording::Wording;

/// The style of the page, which the workbench shares.
pub(crate) const PAGE_STYLE: &str = include_str!("templates/page.css");

/// The template of the page, and those that it includes.
pub(super) const PAGE: [(&str, &str); 10] = [
    ("page.html", include_str!("templates/page.html")),
    ("page.css", PAGE_STYLE),
    ("answer.html", include_str!("templates/answer.html")),
    ("plan.html", include_str!("templates/plan.html")),
    ("winners.html", include_str!("templates/winners.html")),
    ("zones.html", include_str!("templates/zones.html")),
    ("key.html", include_str!("templates/key.html")),
    ("options.html", include_str!("templates/options.html")),
    ("rota.html", include_str!("templates/rota.html")),
    ("method.html", include_str!("templates/method.html")),
];
/// The module that makes a site's card from its row of the table.
pub(crate) const SITE_CARD: &str = include_str!("templates/site_card.js");
const PICTURE: [(&str, &str); 2] =
    [("map.svg", include_str!("templates/map.svg")), ("catchment.svg", include_str!("templates/catchment.svg"))];

/// An outcome on the map of its problem. Without a plan it shows the network and the candidates.
pub struct PlanReport<'a> {
    pub(super) served: Served<'a>,
    pub(super) map: Map,
    pub(super) backdrop: Option<&'a Backdrop>,
}

impl<'a> PlanReport<'a> {
    /// `outcome` must be of `problem`. A network without coordinates gets a computed layout.
    pub fn new(problem: &'a Problem, outcome: &'a Outcome) -> Result<Self> {
        Self::coloured(problem, outcome, &Colours::new())
    }

    /// The same, with the sites in their `earlier` colours as far as neighbours allow.
    pub(crate) fn coloured(problem: &'a Problem, outcome: &'a Outcome, earlier: &Colours) -> Result<Self> {
        let served = Served::new(problem, outcome)?;
        Ok(Self { map: Map::new(&served, earlier), served, backdrop: None })
    }

    /// Draws a backdrop, which must have been read for the same instance, behind the maps of the page and of the SVG.
    #[must_use]
    pub fn with_backdrop(self, backdrop: &'a Backdrop) -> Self {
        Self { backdrop: Some(backdrop).filter(|_| !self.map.is_schematic), ..self }
    }

    /// One page, with a map to explore, that needs no other file and no network.
    pub fn to_html(&self) -> Result<String> {
        let (wording, roster) = self.names();
        let (drawn, scenarios) = ((&self.served, &self.map), scenarios(&wording, self.served.outcome));
        let views = Views::new(&wording, drawn, &roster, &scenarios, self.backdrop)?;
        let values = context! {
            page => Serde(Page::new(&wording, drawn, &roster, &scenarios)?),
            scene => web::embedded(&views.scene),
            map => Serde(views),
            map_style => web::MAP_STYLE,
            script => web::script(&[SITE_CARD, include_str!("templates/page.js")]),
        };
        render(&PAGE, &self.served.problem.instance().words, values)
    }

    /// The map alone.
    pub fn to_svg(&self) -> Result<String> {
        let (wording, roster) = self.names();
        let drawing = Drawing::new(&wording, (&self.served, &self.map), &roster, self.backdrop);
        render(&PICTURE, &self.served.problem.instance().words, context! { map => Serde(drawing) })
    }

    /// A row for each facility, and for each of a baseline's that closes. Times are in the instance's own unit.
    pub fn to_csv(&self) -> String {
        self.records().to_csv()
    }

    /// A row for each of the instance's zones, with its own columns and its site and trip, today and under each plan. It is an
    /// error if the instance has streets and no zones.
    pub fn to_zones_csv(&self) -> Result<String> {
        Ok(self.records().zones()?.into_csv())
    }

    /// The table of the zones, or else that of the groups, as JSON for the Python package.
    #[doc(hidden)]
    pub fn to_table(&self, is_of_zones: bool) -> Result<String> {
        let records = self.records();
        Ok(if is_of_zones { records.zones() } else { records.groups() }?.into_json())
    }

    /// A point for each facility, and a line for each street or each side of a street that two facilities share.
    /// Without streets, it has a point for each place with customers.
    pub fn to_geojson(&self) -> String {
        self.records().to_geojson()
    }

    /// A GeoPackage with a layer for each kind of feature in [the GeoJSON](Self::to_geojson), and a table `result`
    /// with the figures of the whole plan.
    pub fn to_gpkg(&self) -> Result<Vec<u8>> {
        self.records().to_geopackage()
    }

    /// An Excel workbook with a sheet for each table of [the GeoPackage](Self::to_gpkg). It opens on a further sheet, which
    /// is a summary.
    pub fn to_xlsx(&self) -> Result<Vec<u8>> {
        self.records().to_xlsx()
    }

    fn records(&self) -> Records<'_> {
        Records { served: &self.served, map: &self.map, wording: Wording::for_a_reader(self.served.problem) }
    }

    pub(super) fn names(&self) -> (Wording<'a>, Roster) {
        let wording = Wording::for_a_reader(self.served.problem);
        let roster = Roster::new(&wording, self.served.outcome, &self.served.plan.sites);
        (wording, roster)
    }
}
