//! Which of a file's layers or sheets to read.

use geo::Geometry;
use queueloc_core::error::{Error, Result};
use queueloc_core::message::{Setting, message};
use queueloc_core::words::{quoted, suggestion};

use super::{Request, Role};
use crate::draft::Notes;

/// How many layers an error lists.
const MOST_LISTED: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Holds {
    Points,
    Lines,
    Areas,
    /// Shapes of several kinds, or a file that has not been opened.
    Anything,
    /// A table, and whether it has the columns that are wanted.
    Rows {
        fits: bool,
    },
}

impl Holds {
    pub fn of<'a>(shapes: impl Iterator<Item = &'a Geometry>) -> Self {
        let kind = |shape: &Geometry| match shape {
            Geometry::Point(_) | Geometry::MultiPoint(_) => Self::Points,
            Geometry::LineString(_) | Geometry::MultiLineString(_) => Self::Lines,
            Geometry::Polygon(_) | Geometry::MultiPolygon(_) => Self::Areas,
            _ => Self::Anything,
        };
        let common = shapes.map(kind).reduce(|one, other| if one == other { one } else { Self::Anything });
        common.unwrap_or(Self::Rows { fits: false })
    }
}

pub(super) struct Offer {
    pub name: String,
    pub holds: Holds,
    /// Whether it is read only if it is named.
    pub is_hidden: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Chooser<'a> {
    request: &'a Request<'a>,
    /// The setting that names a layer of this file, if there is one.
    setting: Option<Setting>,
    name: Option<&'a str>,
}

impl<'a> Chooser<'a> {
    pub fn new(request: &'a Request<'a>) -> Self {
        let options = request.options;
        let (setting, name) = match request.role {
            Role::Streets | Role::Trips => (Setting::Layer, &options.layer),
            Role::Sites => (Setting::CandidatesLayer, &options.candidates_layer),
            Role::Demand => (Setting::DemandLayer, &options.demand_layer),
            Role::Backdrop => (Setting::BackdropLayer, options.backdrop.as_ref().map_or(&None, |file| &file.layer)),
            Role::Nodes | Role::Hours => return Self { request, setting: None, name: None },
        };
        Self { request, setting: Some(setting), name: name.as_deref() }
    }

    /// For a file within the file, once the setting has been spent on choosing it.
    pub fn spent(request: &'a Request<'a>) -> Self {
        Self { request, setting: None, name: None }
    }

    /// For a format that has no layers.
    pub fn only_one(self) -> Result<()> {
        match self.setting.filter(|_| self.name.is_some()) {
            Some(setting) => {
                Err(Error::typed(setting, "the file has no layers or sheets to choose from", "leave it out"))
            }
            None => Ok(()),
        }
    }

    /// The position of the one to read. The account lists the others.
    pub fn choose(self, offers: &[Offer], notes: &mut Notes) -> Result<usize> {
        let chosen = self.position(offers, notes)?;
        let names = offers.iter().map(|offer| offer.name.as_str());
        notes.account.read_layers(self.request.input.path, names, [offers[chosen].name.as_str()]);
        Ok(chosen)
    }

    /// The position of the one that is named, or of the only one that could serve.
    pub fn position(self, offers: &[Offer], notes: &mut Notes) -> Result<usize> {
        if offers.is_empty() {
            return Err(Error::input("", "the file has no layers or sheets", "export it again"));
        }
        if self.setting.is_some() {
            notes.layers = offers.iter().map(|offer| offer.name.clone()).collect();
        }
        if let Some((setting, name)) = self.setting.zip(self.name) {
            let exact = offers.iter().position(|offer| offer.name == name);
            let alike =
                || offers.iter().position(|offer| offer.name.trim().to_lowercase() == name.trim().to_lowercase());
            return exact.or_else(alike).ok_or_else(|| {
                let mend = suggestion(name, offers.iter().map(|offer| offer.name.as_str()));
                let fault = format!("there is no layer {} among {}", quoted(name), listed(offers.iter()));
                Error::typed(setting, fault, mend.unwrap_or("give one of those".into()))
            });
        }
        let shown: Vec<usize> = (0..offers.len()).filter(|&offer| !offers[offer].is_hidden).collect();
        let serving: Vec<usize> = shown.iter().copied().filter(|&offer| self.serves(offers[offer].holds)).collect();
        let of_trips = if self.request.options.straight { "demand" } else { "trips" };
        let purpose =
            ["streets", "nodes", "sites", "demand", of_trips, "hours", "backdrop"][self.request.role as usize];
        // The reader of a lone layer can say best what it lacks.
        let fault = match (&serving[..], &shown[..]) {
            (&[only], _) | (_, &[only]) => {
                if offers.len() > 1 {
                    let (path, name) = (self.request.input.path.display(), quoted(&offers[only].name));
                    notes.remark(format!("{path}: its layer {name} was read for the {purpose}"));
                }
                return Ok(only);
            }
            ([], _) => "no layer seems to",
            _ => "more than one layer could",
        };
        let mend = self
            .setting
            .map_or("save the right one as a file of its own".into(), |setting| message!["choose one with ", setting]);
        Err(Error::typed("", format!("{fault} hold the {purpose}: there are {}", listed(offers.iter())), mend))
    }

    fn serves(self, holds: Holds) -> bool {
        match (self.request.role, holds) {
            (_, Holds::Rows { fits }) => fits,
            (_, Holds::Anything)
            | (Role::Backdrop, _)
            | (Role::Streets, Holds::Lines)
            | (Role::Nodes, Holds::Points) => true,
            (Role::Sites | Role::Demand, Holds::Points | Holds::Areas) => true,
            // ArcGIS writes a matrix as lines.
            (Role::Trips, _) => self.request.options.straight != (holds == Holds::Lines),
            _ => false,
        }
    }
}

fn listed<'a>(offers: impl ExactSizeIterator<Item = &'a Offer>) -> String {
    let describe = |offer: &Offer| {
        let kind = match offer.holds {
            Holds::Points => " (points)",
            Holds::Lines => " (lines)",
            Holds::Areas => " (polygons)",
            Holds::Anything | Holds::Rows { .. } => "",
        };
        quoted(&offer.name) + kind
    };
    let more = (offers.len() > MOST_LISTED).then(|| format!("and {} more", offers.len() - MOST_LISTED));
    offers.take(MOST_LISTED).map(describe).chain(more).collect::<Vec<_>>().join(", ")
}
