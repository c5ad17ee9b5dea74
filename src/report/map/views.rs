//! The maps of the page: the plan's catchments, the change in trips, and a small map for today and for each option.

use queueloc_core::error::Result;
use queueloc_core::plan::{Catchments, Facility};
use queueloc_core::web::{Layer, Mark, Marker, MarkerKind, Scene, View};
use queueloc_import::Backdrop;
use serde::Serialize;

use super::alerts::alerts;
use super::shifts::{self, Classes};
use super::{Map, Point};
use crate::report::figures::Served;
use crate::report::palette::COLOURS;
use crate::report::roster::{Entry, Roster};
use crate::report::scenarios::Scenario;
use crate::report::wording::Wording;

/// The streets show through an area.
const AREA_OPACITY: f64 = 0.5;

/// The scene, and what the page says beside its maps.
#[derive(Serialize)]
pub(in crate::report) struct Views {
    #[serde(skip)]
    pub scene: Scene,
    has_streets: bool,
    /// What has the colours of the sites: each "street", "zone" or "place".
    unit: &'static str,
    has_far_trips: bool,
    has_unused_sites: bool,
    has_alerts: bool,
    /// The colour and the words of each class of change that a map has. It is empty if there is nothing to compare.
    changes: Vec<(&'static str, String)>,
    credit: String,
}

struct Builder<'a> {
    wording: &'a Wording<'a>,
    served: &'a Served<'a>,
    map: &'a Map,
    roster: &'a Roster,
    scene: Scene,
    /// The borders of the areas and the streets of the basemap, which every view draws over its areas.
    lines: Vec<Layer>,
}

impl Views {
    /// The view of the catchments is called `plan`. If there are two scenarios or more, each has a view called by its position,
    /// which shows how its trips differ from those of the first.
    pub fn new(
        wording: &Wording<'_>,
        (served, map): (&Served<'_>, &Map),
        roster: &Roster,
        scenarios: &[Scenario<'_>],
        backdrop: Option<&Backdrop>,
    ) -> Result<Self> {
        let (problem, instance) = (served.problem, served.problem.instance());
        let mut scene = Scene::around(map.extent(problem), map.is_in_degrees);
        // The streets or the spots come first among the shapes, each at its own position.
        for (edge, link) in instance.edges.iter().zip(problem.model.travel.links()).filter(|_| !map.has_spots) {
            scene.add(&map.course(edge, link), edge.name.as_deref());
        }
        for (spot, name) in map.spots.iter().zip(map.names_of_spots(problem)) {
            scene.add(&if spot.outline.is_empty() { vec![map.positions[spot.vertex]] } else { spot.area() }, name);
        }
        let streets = map.basemap.iter().map(|street| scene.add(&street.points, street.name.as_deref())).collect();
        let streets = Layer {
            shapes: streets,
            title: Some(String::new()),
            opacity: 0.45,
            ..Layer::new(Mark::Line, "quiet", map.basemap_width())
        };
        let borders = map.spots.iter().flat_map(|spot| &spot.outline).map(|ring| scene.add(ring, None)).collect();
        let borders = Layer { shapes: borders, ..Layer::new(Mark::Line, "ground", 1.5) };
        let lines = [streets, borders].into_iter().filter(|layer| !layer.shapes.is_empty()).collect();
        backdrop.into_iter().for_each(|backdrop| backdrop.add_to(&mut scene));
        let mut builder = Builder { wording, served, map, roster, scene, lines };
        let plan = builder.plan();
        let has_unused_sites = plan.layers.iter().any(|layer| layer.mark == Mark::Ring);
        let has_alerts = plan.markers.iter().any(|marker| marker.site.is_none());
        builder.scene.views.insert("plan".into(), plan);
        Ok(Self {
            changes: if scenarios.len() > 1 { builder.add_changes(scenarios)? } else { Vec::new() },
            scene: builder.scene,
            has_streets: !map.has_spots || !map.basemap.is_empty(),
            unit: map.unit(),
            has_far_trips: !map.far_lines.is_empty() || map.spots.iter().any(|spot| spot.is_far),
            has_unused_sites,
            has_alerts,
            credit: map.credit(problem),
        })
    }
}

impl Builder<'_> {
    fn plan(&mut self) -> View {
        let Self { wording, served, map, roster, .. } = *self;
        // The customers who can reach no site come after those of the last one.
        let unserved = served.plan.sites.len();
        let style =
            |slot: usize| match map.colours.get(slot) {
                Some(colour) => Layer {
                    title: Some(wording.say(&format!(
                        "Its customers go to {}.",
                        wording.own(wording.name_of(served.plan.sites[slot]))
                    ))),
                    site: Some(slot + 1),
                    dash: 2 * (colour / COLOURS.len()),
                    ..Layer::new(Mark::Line, map.colour_name(slot), 0.0)
                },
                None => Layer { title: Some(String::new()), ..Layer::new(Mark::Line, "street", 0.0) },
            };
        let (mut threads, has_areas) = (Vec::new(), map.unit() == "zone");
        for (slot, spokes) in map.spokes(served).into_iter().enumerate().filter(|(_, spokes)| !spokes.is_empty()) {
            let shapes = spokes.iter().map(|ends| self.scene.add(ends, None)).collect();
            let (width, opacity) = if has_areas { (1.6, 1.0) } else { (0.8, 0.3) };
            threads.push(Layer { shapes, width, opacity, title: None, ..style(slot) });
        }
        let edges = &served.problem.instance().edges;
        let mut parts: Vec<(usize, usize, f64)> = Vec::new();
        for line in &map.lines {
            let shape = if line.share == 1.0 {
                line.edge
            } else {
                self.scene.add(&line.points, edges[line.edge].name.as_deref())
            };
            parts.push((line.slot.unwrap_or(unserved), shape, map.line_width()));
        }
        parts.extend(map.spots.iter().zip(0..).map(|(spot, shape)| (spot.slot.unwrap_or(unserved), shape, spot.width)));
        let mut layers = self.with_lines(self.layers(parts, style), threads);

        let far_lines = map.far_lines.iter().map(|points| (0, self.scene.add(points, None), 0.6 * map.line_width()));
        let far_spots =
            map.spots.iter().zip(0..).filter(|(spot, _)| spot.is_far).map(|(spot, shape)| (0, shape, 0.6 * spot.width));
        let far = far_lines.chain(far_spots).collect();
        layers.extend(self.layers(far, |_| Layer::new(Mark::Line, "ground", 0.0)));

        let unused = map
            .unused_sites(served)
            .into_iter()
            .map(|site| self.scene.add(&[map.site_at(served.problem, site)], Some(wording.name_of(site))));
        let title = Some(wording.say("This site could open, and is not in the plan."));
        let rings =
            Layer { shapes: unused.collect(), title, ..Layer::new(Mark::Ring, "quiet", 4.0 + map.line_width()) };
        layers.extend(Some(rings).filter(|rings| !rings.shapes.is_empty()));

        let today = served.outcome.baseline.as_ref().map(|today| &today.facilities[..]);
        let mut markers = match today.filter(|_| served.plan.sites.is_empty()) {
            Some(today) => self.markers(None, today),
            None => self.markers(today, &served.outcome.facilities),
        };
        for (slot, (marker, radius)) in markers.iter_mut().zip(map.radii(served)).enumerate() {
            (marker.colour, marker.radius, marker.is_starred) =
                (map.colour_name(slot), radius.min(15.0), roster.entries[slot].is_in_every_option);
        }
        for alert in alerts(wording, served) {
            let mut marker = self.scene.marker(MarkerKind::Alert, map.positions[alert.vertex], alert.name);
            marker.label = alert.label;
            markers.push(marker);
        }
        View { layers, markers }
    }

    /// Adds a view for each scenario, and returns the key to their colours.
    fn add_changes(&mut self, scenarios: &[Scenario<'_>]) -> Result<Vec<(&'static str, String)>> {
        let Self { wording, served: &Served { problem, .. }, map, .. } = *self;
        let first = Catchments::of(problem, scenarios[0].facilities)?;
        let of_scenario = |scenario: &Scenario<'_>| {
            Ok(shifts::shifts(problem, map, [&first, &Catchments::of(problem, scenario.facilities)?]))
        };
        let all: Vec<Vec<f64>> = scenarios.iter().map(of_scenario).collect::<Result<_>>()?;
        let (classes, mut is_used) =
            (Classes::of(wording, all.iter().flatten().copied()), [false; shifts::COLOURS.len()]);
        // The largest changes are drawn last, so that nothing hides them.
        let order = [3, 2, 4, 1, 5, 0, 6];
        for (at, (scenario, shifts)) in scenarios.iter().zip(all).enumerate() {
            let part = |(shape, shift): (usize, f64)| {
                let class = classes.class_of(shift);
                is_used[class] = true;
                let rank = order.iter().position(|&other| other == class).unwrap_or_default();
                (rank, shape, map.spots.get(shape).map_or(map.line_width(), |spot| spot.width))
            };
            let style = |rank: usize| Layer {
                title: Some(format!("Trips from here: {}.", classes.in_words(wording, order[rank]).to_lowercase())),
                ..Layer::new(Mark::Line, shifts::COLOURS[order[rank]], 0.0)
            };
            let layers =
                self.with_lines(self.layers(shifts.into_iter().enumerate().map(part).collect(), style), Vec::new());
            let markers = self.markers(Some(scenarios[0].facilities), scenario.facilities);
            self.scene.views.insert(at.to_string(), View { layers, markers });
        }
        let used = shifts::COLOURS.into_iter().enumerate().filter(|&(class, _)| is_used[class]);
        Ok(used.map(|(class, colour)| (colour, classes.in_words(wording, class))).collect())
    }

    /// A layer for each style and width among some `parts`, each of which is the number of a style, a shape and a width.
    fn layers(&self, mut parts: Vec<(usize, usize, f64)>, style: impl Fn(usize) -> Layer) -> Vec<Layer> {
        let mark = |shape: usize| match self.map.spots.get(shape) {
            Some(spot) if spot.outline.is_empty() => Mark::Dot,
            Some(_) => Mark::Area,
            None => Mark::Line,
        };
        parts.iter_mut().filter(|part| mark(part.1) == Mark::Area).for_each(|part| part.2 = 0.0);
        parts.sort_by(|a, b| a.0.cmp(&b.0).then(a.2.total_cmp(&b.2)));
        let layer = |alike: &[(usize, usize, f64)]| Layer {
            mark: mark(alike[0].1),
            opacity: if mark(alike[0].1) == Mark::Area { AREA_OPACITY } else { 1.0 },
            width: alike[0].2,
            shapes: alike.iter().map(|part| part.1).collect(),
            ..style(alike[0].0)
        };
        parts.chunk_by(|a, b| (a.0, a.2) == (b.0, b.2)).map(layer).collect()
    }

    /// Some `layers` with the scene's lines and some `threads`, which go over their areas and under all the rest.
    fn with_lines(&self, layers: Vec<Layer>, threads: Vec<Layer>) -> Vec<Layer> {
        let (areas, rest): (Vec<_>, Vec<_>) = layers.into_iter().partition(|layer| layer.mark == Mark::Area);
        [areas, self.lines.clone(), threads, rest].concat()
    }

    /// The sites that are open `after`, and those that were open `before` and close, in the order of the roster.
    fn markers(&self, before: Option<&[Facility]>, after: &[Facility]) -> Vec<Marker> {
        let are_the_same = before.is_none_or(|before| std::ptr::eq(before, after));
        let is_an_option = !are_the_same || self.served.today.is_none();
        let [before, after] = [before.unwrap_or(after), after].map(|facilities| self.roster.among(facilities));
        let marker = |(at, entry): (usize, &Entry)| {
            let kind = match (before[at], after[at]) {
                (Some(_), Some(_)) => MarkerKind::Open,
                (None, Some(_)) => MarkerKind::New,
                (Some(_), None) => MarkerKind::Closing,
                (None, None) => return None,
            };
            let at: Point = self.map.site_at(self.served.problem, entry.site);
            let mut marker = self.scene.marker(kind, at, entry.name.clone());
            (marker.label, marker.site) = (entry.label.clone(), Some(entry.number));
            marker.radius = if kind == MarkerKind::Open && !are_the_same { 0.0 } else { marker.radius };
            marker.is_starred = is_an_option && entry.is_in_every_option;
            Some(marker)
        };
        self.roster.entries.iter().enumerate().filter_map(marker).collect()
    }
}
