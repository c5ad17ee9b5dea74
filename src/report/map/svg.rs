//! The map as a picture that needs no script, as the template `map.svg` takes it.

use queueloc_core::web::Frame;
use queueloc_core::words::{count, number, shortened};
use queueloc_import::Backdrop;
use serde::Serialize;

use super::alerts::{Alert, alerts};
use super::paths::{Catchment, Paths, path, text};
use super::{Map, Point};
use crate::report::figures::{Fate, Figures, Served};
use crate::report::glossary::with_its_direction;
use crate::report::palette::{COLOURS, hex};
use crate::report::roster::Roster;
use crate::report::wording::Wording;

/// The longer side of the map, and the space around it.
const SIZE: f64 = 800.0;
const MARGIN: f64 = 44.0;
/// Sites are named on the map if there are no more than this, and otherwise only numbered.
const MOST_NAMED: usize = 40;
/// A generous width for one letter of a label.
const LETTER: f64 = 8.0;

#[derive(Serialize)]
pub(in crate::report) struct Drawing {
    width: f64,
    height: f64,
    stroke: f64,
    backdrop: String,
    /// The streets that belong to no site, and their width.
    basemap: (String, f64),
    /// The customers who can reach no facility.
    unserved: Catchment,
    /// Those whose trips are longer than `max_trip`.
    far: Catchment,
    /// The candidates that stay closed, today's sites that close, and the places that a reason names.
    unused: Vec<Dot>,
    closing: Vec<Dot>,
    alerts: Vec<Dot>,
    pins: Vec<Pin>,
    labels: Vec<Label>,
    scale_bar: Option<(f64, String)>,
    credit: String,
}

#[derive(Serialize)]
struct Dot {
    at: String,
    name: String,
}

/// A facility and its catchment.
#[derive(Serialize)]
struct Pin {
    at: String,
    radius: f64,
    colour: String,
    /// For the number inside it.
    ink: &'static str,
    dashes: Option<String>,
    catchment: Catchment,
    is_new: bool,
    title: String,
}

/// The name of a site, or of one of the backdrop's areas.
#[derive(Serialize)]
struct Label {
    /// The middle of its text.
    at: Point,
    text: String,
    /// "open", "closing" or "area".
    kind: &'static str,
    /// That of the disc that it stands beside.
    #[serde(skip)]
    radius: f64,
}

impl Drawing {
    pub fn new(
        wording: &Wording<'_>,
        (served, map): (&Served<'_>, &Map),
        roster: &Roster,
        backdrop: Option<&Backdrop>,
    ) -> Self {
        let problem = served.problem;
        let frame = Frame::around(map.extent(problem), map.is_in_degrees, SIZE).padded(MARGIN, 0.4 * SIZE);
        let (Paths { by_facility, unserved, far }, radii) = (Paths::new(served, map, &frame), map.radii(served));
        let dot = |site| Dot {
            at: text(&frame, map.site_at(problem, site)),
            name: with_its_direction(wording.name_of(site)),
        };
        let pin = |(slot, catchment): (usize, Catchment)| {
            let (&Figures { site, facility, fate, .. }, colour) = (&served.figures[slot], map.colours[slot]);
            let (Dot { at, name }, rgb) = (dot(site), COLOURS[colour % COLOURS.len()]);
            let servers = facility.servers.map(|servers| wording.say(&format!(": {}", count(servers, "server"))));
            Pin {
                at,
                radius: radii[slot],
                colour: hex(rgb),
                ink: if rgb[1] > 120 { "#111" } else { "#fff" },
                dashes: (colour >= COLOURS.len()).then(|| format!("{} 5", 2 * (colour / COLOURS.len()))),
                catchment,
                is_new: fate == Some(Fate::Opened),
                title: name + &servers.unwrap_or_default(),
            }
        };
        let sites =
            roster.entries.iter().take(served.figures.len() + served.closing.len()).enumerate().map(|(slot, entry)| {
                Label {
                    at: frame.place(map.site_at(problem, entry.site)),
                    text: entry.label.clone(),
                    kind: if slot < radii.len() { "open" } else { "closing" },
                    radius: radii.get(slot).copied().unwrap_or(9.0),
                }
            });
        let areas = backdrop.iter().flat_map(|backdrop| &backdrop.names).take(10 * MOST_NAMED).map(|(name, at)| {
            Label { at: frame.place(*at), text: with_its_direction(&shortened(name, 32)), kind: "area", radius: 0.0 }
        });
        let alert = |alert: Alert| Dot { at: text(&frame, map.positions[alert.vertex]), name: alert.name };
        Self {
            width: frame.size[0],
            height: frame.size[1],
            stroke: map.line_width(),
            backdrop: path(&frame, backdrop.iter().flat_map(|backdrop| &backdrop.lines).map(Vec::as_slice)),
            basemap: (path(&frame, map.basemap.iter().map(|street| &street.points[..])), map.basemap_width()),
            unserved,
            far,
            unused: map.unused_sites(served).into_iter().map(dot).collect(),
            closing: served.closing.iter().map(|closing| dot(closing.site)).collect(),
            alerts: alerts(wording, served).into_iter().map(alert).collect(),
            labels: placed(sites.collect(), areas, frame.size),
            pins: by_facility.into_iter().enumerate().map(pin).collect(),
            scale_bar: frame.units_per_metre.map(scale_bar),
            credit: map.credit(problem),
        }
    }
}

/// Moves each label to a side on which it covers no disc and no other label, and stays on the page. One without room is left out.
fn placed(sites: Vec<Label>, areas: impl Iterator<Item = Label>, size: Point) -> Vec<Label> {
    let around = |[x, y]: Point, [right, down]: Point| [x - right, x + right, y - down, y + down];
    let mut taken: Vec<[f64; 4]> = sites.iter().map(|site| around(site.at, [site.radius; 2])).collect();
    let named = if sites.len() <= MOST_NAMED { sites } else { Vec::new() };
    let place = |label: Label| {
        let (half, [x, y]) = ([LETTER * label.text.chars().count() as f64 / 2.0, 8.0], label.at);
        let [right, down] = half.map(|half| half + label.radius + 3.0);
        let sides = [[x, y], [x + right, y], [x - right, y], [x, y - down], [x, y + down]];
        let is_free = |&[left, right, top, bottom]: &[f64; 4]| {
            let is_apart =
                |other: &[f64; 4]| right < other[0] || other[1] < left || bottom < other[2] || other[3] < top;
            left.min(top) > 0.0 && right < size[0] && bottom < size[1] && taken.iter().all(is_apart)
        };
        let at = sides.into_iter().find(|&side| is_free(&around(side, half)))?;
        taken.push(around(at, half));
        Some(Label { at: at.map(f64::round), ..label })
    };
    named.into_iter().chain(areas).filter_map(place).collect()
}

/// The length on the page of a round distance, and its name.
fn scale_bar(per_metre: f64) -> (f64, String) {
    let most = SIZE / 6.0 / per_metre;
    let power = 10f64.powf(most.log10().floor());
    let metres = [5.0, 2.0].into_iter().map(|digit| digit * power).find(|&metres| metres <= most).unwrap_or(power);
    (
        (metres * per_metre * 10.0).round() / 10.0,
        if metres >= 1000.0 { format!("{} km", metres / 1000.0) } else { format!("{} m", number(metres)) },
    )
}
