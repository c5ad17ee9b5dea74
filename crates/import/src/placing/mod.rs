//! Putting sites and demand on a network.
//!
//! A [`Placer`] first finds the place of every row, so that all that have none can be told at once, and only then
//! cuts the streets.

mod areas;
mod surroundings;
mod tally;

use areas::Span;
use geo::{CoordsIter, Geometry, Polygon};
use queueloc_core::error::Result;
use queueloc_core::message::Setting;
use queueloc_core::message::message;
use queueloc_core::words::{number, quoted, suggestion};
use surroundings::Surroundings;
pub(super) use surroundings::{Frame, REACH_IN_METRES, REACH_ON_A_PLANE};
use tally::Tally;
pub(super) use tally::Wording;

use super::ImportOptions;
use super::account::{Fate, Mark};
use super::connectivity::Dropped;
use super::draft::{Draft, Notes};
use super::layer::Role;
use super::locator::{Locator, Spot};
use super::place_file::{PlaceFile, is_extended, middle, name_the_axes};
use super::space::{Point, is_on_earth};
use super::unplaced::Fault;
use super::zones::ZoneShape;
use crate::checks::positions;

/// A point within this many metres of a street is on it.
const ON_THE_STREET: f64 = 0.05;
/// How many of a polygon's corners are checked for being far from every street.
const CORNERS_CHECKED: usize = 16;
/// The most rows of one file that the preview lists as left out. It counts the others.
const MOST_MARKED_UNPLACED: usize = 2000;

/// An unknown node is compared with no more ids than this, as it may be one of many.
const MOST_SUGGESTED: usize = 50_000;

/// The network, and what is asked of it.
pub(super) struct Ground<'a> {
    pub draft: &'a mut Draft,
    pub dropped: &'a Dropped,
    pub options: &'a ImportOptions,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub number: usize,
    /// None for a site.
    pub demand: Option<f64>,
    /// What the file calls it.
    pub name: Option<&'a str>,
    pub node: Option<&'a str>,
    pub shape: Option<&'a Geometry>,
}

/// A row on its way to the nearest street.
struct Move {
    row: usize,
    demand: Option<f64>,
    from: Point,
    to: Spot,
}

pub(super) struct Placer<'a> {
    ground: Ground<'a>,
    wording: Wording<'a>,
    /// None if no row has a position.
    surroundings: Option<Surroundings>,
    /// Each row that is at a junction, with its demand and that junction.
    at_junctions: Vec<(usize, Option<f64>, usize)>,
    moves: Vec<Move>,
    /// Each with its row and its demand.
    spans: Vec<(Span, usize, f64)>,
    tally: Tally,
    marks: Vec<Mark>,
    zone_shapes: Vec<(usize, ZoneShape)>,
}

/// Places the rows of a file, which are sites unless they have `weights`. Returns what [`Placer::finish`] does.
pub(super) fn place(
    file: &PlaceFile,
    weights: Option<&[f64]>,
    ground: Ground<'_>,
    notes: &mut Notes,
) -> Result<Vec<(usize, usize)>> {
    let corners = || file.shapes.iter().flatten().filter_map(|shape| shape.coords_iter().next());
    let fits_degrees = 2 * corners().filter(|&corner| is_on_earth(corner.into())).count() > corners().count();
    // Positions beside ids are of no use on a network that is not drawn.
    let is_drawn = ground.draft.junctions.iter().any(|junction| junction.position.is_some());
    let has_use =
        file.shapes.iter().zip(&file.nodes).any(|(shape, node)| shape.is_some() && (is_drawn || node.is_none()));
    let frame = has_use.then_some(Frame { crs: file.crs.as_deref(), fits_degrees, is_a_grid: false });
    let (role, noun) = match weights {
        None => (Role::Sites, "site"),
        Some(_) if file.shapes.iter().flatten().any(|shape| !areas::polygons_of(shape).is_empty()) => {
            (Role::Demand, "polygon")
        }
        Some(_) => (Role::Demand, "point"),
    };
    let wording = Wording { path: file.sheet.path(), noun, place: &|row| file.sheet.place(row) };
    let Ground { draft, dropped, options } = ground;
    let mut placer = Placer::new(Ground { draft, dropped, options }, wording, role, frame, notes)?;
    let names = if options.preview { file.column_of_names(weights.is_none(), options) } else { None };
    for (number, (node, shape)) in file.nodes.iter().zip(&file.shapes).enumerate() {
        let demand = weights.map(|weights| weights[number]);
        let name = names.map(|column| file.sheet.cell(number, column)).filter(|name| !name.is_empty());
        placer.add(Row { number, demand, name, node: node.as_deref(), shape: shape.as_ref() });
    }
    notes.warnings.extend(file.doubt.clone());
    let placed = placer.finish(notes)?;
    let mut ids = vec![None; file.sheet.len()];
    placed.iter().for_each(|&(row, junction)| ids[row] = Some(draft.junctions[junction].id.as_str().into()));
    *(if weights.is_some() { &mut notes.rows.demand } else { &mut notes.rows.sites }) = ids;
    Ok(placed)
}

impl<'a> Placer<'a> {
    pub fn new(
        ground: Ground<'a>,
        wording: Wording<'a>,
        role: Role,
        frame: Option<Frame<'_>>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let survey = |frame| Surroundings::new(ground.draft, ground.dropped, (role, frame), ground.options, notes);
        Ok(Self {
            surroundings: frame.map(survey).transpose().map_err(|error| error.in_file(wording.path))?,
            ground,
            wording,
            at_junctions: Vec::new(),
            moves: Vec::new(),
            spans: Vec::new(),
            tally: Tally::default(),
            marks: Vec::new(),
            zone_shapes: Vec::new(),
        })
    }

    pub fn add(&mut self, row: Row<'_>) {
        self.tally.read.add(row.number, row.demand, 0.0);
        let shape = self.surroundings.as_ref().zip(row.shape).and_then(|(around, shape)| around.shape_on_map(shape));
        let point = shape.as_ref().and_then(middle);
        if let Some((shape, middle)) = shape.as_ref().zip(point)
            && row.demand.is_some()
            && self.ground.options.keeps_zones_whole()
        {
            self.zone_shapes
                .push((row.number, ZoneShape { middle, rings: areas::rings_of(&areas::polygons_of(shape)) }));
        }
        if let Some(junction) = row.node.and_then(|id| self.ground.draft.find_given(id)) {
            return self.put_at_junction(row, junction, point);
        }
        let is_placed = shape.as_ref().zip(point).is_some_and(|(shape, point)| {
            self.spread(row, &areas::polygons_of(shape)) || self.move_to_street(row, point, is_extended(shape))
        });
        if !is_placed {
            let Self { tally, ground, wording, surroundings, .. } = self;
            let explain = || fault(row, (wording.place)(row.number), ground, surroundings.as_ref());
            tally.unplaced.add(row.demand, explain);
            if ground.options.preview && tally.unplaced.count() <= MOST_MARKED_UNPLACED {
                let why = explain().fault;
                self.mark(row, || Fate::LeftOut { at: point, why });
            }
        } else if row.node.is_some() {
            self.tally.unknown_nodes.add(row.number, row.demand, 0.0);
        }
    }

    fn put_at_junction(&mut self, row: Row<'_>, junction: usize, point: Option<Point>) {
        let draft = &self.ground.draft;
        if let (Some(around), Some(point), Some(node)) = (&self.surroundings, point, draft.junctions[junction].position)
        {
            let apart = draft.space.length(&[point, node]);
            if apart > 0.25 * around.reach {
                self.tally.contradictory.add(row.number, row.demand, apart);
            }
        }
        self.tally.at_nodes.add(row.number, row.demand, 0.0);
        self.at_junctions.push((row.number, row.demand, junction));
    }

    /// False for a site, and if no street is inside.
    fn spread(&mut self, row: Row<'_>, polygons: &[Polygon]) -> bool {
        let (Some(around), Some(demand)) = (&self.surroundings, row.demand) else { return false };
        let spans = areas::spans_in(polygons, &around.streets, around.margin);
        if spans.is_empty() {
            return false;
        }
        self.tally.spread.add(row.number, row.demand, 0.0);
        if demand > 0.0 {
            let length: f64 = spans.iter().map(|span| span.length).sum();
            self.spans.extend(
                spans.into_iter().map(|span| (span.length / length, span)).map(|it| (it.1, row.number, demand * it.0)),
            );
            let corners: Vec<Point> =
                polygons.iter().flat_map(|part| part.exterior_coords_iter()).map(Point::from).collect();
            let checked = corners.iter().step_by(corners.len().div_ceil(CORNERS_CHECKED).max(1));
            let furthest = checked.filter_map(|&at| Some(around.streets.nearest(at)?.distance)).fold(0.0, f64::max);
            if furthest > around.reach {
                self.tally.overhanging.add(row.number, row.demand, furthest);
            }
        }
        self.mark(row, || Fate::Spread(areas::rings_of(polygons)));
        true
    }

    /// False if no street is within reach.
    fn move_to_street(&mut self, row: Row<'_>, point: Point, is_a_middle: bool) -> bool {
        let Some((around, spot)) = self.surroundings.as_ref().and_then(|it| Some((it, it.spot(point)?))) else {
            return false;
        };
        let is_nearer = |others: &Option<Locator>| {
            let other = others.as_ref().filter(|_| row.demand != Some(0.0)).and_then(|others| others.nearest(point));
            other.is_some_and(|other| other.distance < spot.distance - around.metre)
        };
        let (tally, is_cut_off) = (&mut self.tally, is_nearer(&around.dropped));
        let groups = [
            (&mut tally.moved, true),
            (&mut tally.at_middles, is_a_middle),
            (&mut tally.by_dropped, is_cut_off),
            (&mut tally.by_barred, is_nearer(&around.barred)),
        ];
        groups.into_iter().filter(|it| it.1).for_each(|(group, _)| group.add(row.number, row.demand, spot.distance));
        tally.ways.push(spot.distance);
        self.moves.push(Move { row: row.number, demand: row.demand, from: point, to: spot });
        self.mark(row, || Fate::Moved { from: point, to: spot.position, distance: spot.distance, is_cut_off });
        true
    }

    fn mark(&mut self, row: Row<'_>, fate: impl FnOnce() -> Fate) {
        if self.ground.options.preview {
            let file = self.wording.path.file_name().unwrap_or_default().to_string_lossy();
            let place = format!("{file}, {}", (self.wording.place)(row.number));
            let label = row.name.map_or_else(|| place.clone(), |name| format!("{name} ({place})"));
            self.marks.push(Mark { label, demand: row.demand, fate: fate() });
        }
    }

    /// Cuts the streets and adds the demand. Returns each row that is at a junction, in order, with that junction.
    pub fn finish(mut self, notes: &mut Notes) -> Result<Vec<(usize, usize)>> {
        let (options, tally, wording) = (self.ground.options, &self.tally, self.wording);
        tally.unplaced.settle(wording.path, (tally.read.count, wording.noun, tally.read.demand), options, notes)?;
        for setting in [Setting::MaxDistance, Setting::IgnoreAccess] {
            notes.account.heed_if(setting, self.surroundings.is_some());
        }
        let in_words =
            |distance| self.surroundings.as_ref().map_or_else(|| number(distance), |it| it.in_words(distance));
        tally.tell(wording, in_words, options, notes);
        notes.account.unmarked += tally.unplaced.count().saturating_sub(MOST_MARKED_UNPLACED);
        notes.account.marks.append(&mut self.marks);
        notes.zone_shapes.extend(self.zone_shapes.drain(..));
        self.cut();
        self.at_junctions.sort_unstable_by_key(|&(row, ..)| row);
        for &(row, demand, junction) in &self.at_junctions {
            self.ground.draft.junctions[junction].add_demand(row, demand.unwrap_or(0.0));
        }
        Ok(self.at_junctions.into_iter().map(|(row, _, junction)| (row, junction)).collect())
    }

    fn cut(&mut self) {
        let Some(around) = &self.surroundings else { return };
        let Ground { draft, options, .. } = &mut self.ground;
        let has_way = |it: &Move| {
            !options.ignore_access && it.demand != Some(0.0) && it.to.distance > ON_THE_STREET * around.metre
        };
        let id = |it: &Move| format!("{}-{}", if it.demand.is_some() { "point" } else { "site" }, it.row + 1);
        let foot_id = |i: usize| id(&self.moves[i]) + if has_way(&self.moves[i]) { "-street" } else { "" };
        let (spots, known): (Vec<Spot>, _) = (self.moves.iter().map(|it| it.to).collect(), draft.junctions.len());
        let feet = areas::lay(draft, &spots, foot_id, &self.spans);
        for (it, foot) in self.moves.iter().zip(feet) {
            // A site has a junction of its own, and so its id, even where there was one already.
            let is_its_own = foot >= known && draft.junctions[foot].id.trim_end_matches('+') == id(it);
            let speed = draft.links[it.to.link].speed;
            let junction = if has_way(it) {
                draft.beside(foot, &id(it), Some(it.from), it.to.distance * around.scale, speed)
            } else if it.demand.is_none() && !is_its_own {
                draft.beside(foot, &id(it), draft.junctions[foot].position, 0.0, speed)
            } else {
                foot
            };
            self.at_junctions.push((it.row, it.demand, junction));
        }
    }
}

/// Why a row cannot be placed.
fn fault(row: Row<'_>, place: String, ground: &Ground<'_>, surroundings: Option<&Surroundings>) -> Fault {
    let (fault, mend) = match (surroundings.zip(row.shape), row.node) {
        (Some((around, shape)), _) => {
            let stray = shape.coords_iter().map(Point::from).find(|&corner| around.on_map(corner).is_none());
            let Some(point) = stray.or_else(|| middle(shape)) else { return Fault::no_position(place) };
            if point == [0.0; 2]
                && around.streets.origin.is_some_and(|street| positions::is_origin_a_blank([street].into_iter()))
            {
                return positions::at_the_origin(place);
            }
            let spot = around.on_map(point).and_then(|point| around.streets.nearest(point));
            let distance = spot.map_or("far".into(), |spot| around.in_words(spot.distance));
            let [x, y] = point.map(number);
            (format!("({x}, {y}) is {distance} from the nearest street"), around.mend(point))
        }
        (None, Some(id)) if ground.dropped.ids.contains(id) => (
            format!("node {} is not connected both ways with the rest", quoted(id)),
            "give its position instead".into(),
        ),
        (None, Some(id)) => {
            let given = ground.draft.junctions.iter().filter(|junction| !junction.is_made_up);
            let mend = match given.clone().next() {
                None => message!["its junctions have no ids of their own, so give positions, or ", name_the_axes()],
                Some(_) => suggestion(id, given.take(MOST_SUGGESTED).map(|junction| junction.id.as_str()))
                    .unwrap_or_else(|| "give a junction's id, or a position".into())
                    .into(),
            };
            (format!("the network has no node {}", quoted(id)), mend)
        }
        (None, None) => return Fault::no_position(place),
    };
    Fault { place, fault, mend }
}
