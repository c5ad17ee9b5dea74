//! Colours for catchments, such that any two that touch differ.

use std::collections::{BTreeSet, HashMap};

use queueloc_core::problem::NodeId;
use queueloc_solver::model::Vertex;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Map;
use crate::report::figures::Served;
use crate::report::palette::COLOURS;

/// The colour that each of some sites had on an earlier map.
pub(crate) type Colours = HashMap<NodeId, usize>;

/// For each facility, a number. Those beyond the palette, which a planar map hardly needs, are drawn dashed. A site keeps its
/// `earlier` colour unless a neighbour has that.
pub(super) fn colours(served: &Served<'_>, map: &Map, earlier: &Colours) -> Vec<usize> {
    let neighbours = neighbours(served, map);
    let mut colours: Vec<Option<usize>> = vec![None; neighbours.len()];
    let mut uses = [0; COLOURS.len()];
    for (slot, &site) in served.plan.sites.iter().enumerate() {
        let is_free = |&colour: &usize| {
            colour < COLOURS.len() && neighbours[slot].iter().all(|&other| colours[other] != Some(colour))
        };
        colours[slot] =
            earlier.get(served.problem.site_id(site)).copied().filter(is_free).inspect(|&colour| uses[colour] += 1);
    }
    let mut order = smallest_last(&neighbours);
    order.retain(|&slot| colours[slot].is_none());
    for slot in order {
        let taken: BTreeSet<usize> = neighbours[slot].iter().filter_map(|&other| colours[other]).collect();
        let least_used = (0..COLOURS.len()).filter(|colour| !taken.contains(colour)).min_by_key(|&colour| uses[colour]);
        least_used.into_iter().for_each(|colour| uses[colour] += 1);
        colours[slot] = least_used.or_else(|| (COLOURS.len()..).find(|colour| !taken.contains(colour)));
    }
    colours.into_iter().flatten().collect()
}

fn neighbours(served: &Served<'_>, map: &Map) -> Vec<BTreeSet<usize>> {
    let mut meetings = vec![BTreeSet::new(); served.problem.ids.len()];
    for link in served.problem.model.travel.links() {
        let slots: Vec<usize> = served.plan.along(link).filter_map(|stretch| stretch.slot).collect();
        meetings[link.from].extend(slots.first());
        meetings[link.to].extend(slots.last());
        meetings.extend((slots.first() != slots.last()).then(|| slots.into_iter().collect()));
    }
    meetings.extend(borders(served, map));
    meetings.extend(shared_corners(map));
    let mut neighbours = vec![BTreeSet::new(); served.plan.sites.len()];
    for meeting in meetings.iter().filter(|meeting| meeting.len() > 1) {
        meeting.iter().for_each(|&slot| neighbours[slot].extend(meeting.iter().filter(|&&other| other != slot)));
    }
    neighbours
}

/// Without streets, a place's catchment is taken to touch that of the other site that is drawn nearest to it.
fn borders(served: &Served<'_>, map: &Map) -> BTreeSet<BTreeSet<usize>> {
    let squeeze = map.squeeze(map.positions.first().copied().unwrap_or_default());
    // The index compares squares, which must stay finite.
    let flat = |vertex: Vertex| {
        [map.positions[vertex][0] * squeeze, map.positions[vertex][1]].map(|value| value.clamp(-1e100, 1e100))
    };
    let sites = served.plan.sites.iter().map(|&site| flat(served.problem.model.travel.location(site)));
    let index = RTree::bulk_load(sites.zip(0..).map(|(at, slot)| GeomWithData::new(at, slot)).collect());
    let border = |vertex: Vertex, own: usize| {
        let other = index.nearest_neighbor_iter(flat(vertex)).map(|site| site.data).find(|&slot| slot != own)?;
        Some(BTreeSet::from([own, other]))
    };
    map.spots.iter().filter_map(|spot| border(spot.vertex, spot.slot?)).collect()
}

/// For each corner of the spots' areas, the facilities of those that have it.
fn shared_corners(map: &Map) -> impl Iterator<Item = BTreeSet<usize>> + use<> {
    let mut corners: HashMap<_, BTreeSet<usize>> = HashMap::new();
    for spot in &map.spots {
        spot.outline
            .iter()
            .flatten()
            .for_each(|corner| corners.entry(corner.map(f64::to_bits)).or_default().extend(spot.slot));
    }
    corners.into_values()
}

/// An order in which, on a planar map, each comes after at most five of its neighbours.
fn smallest_last(neighbours: &[BTreeSet<usize>]) -> Vec<usize> {
    let mut degrees: Vec<usize> = neighbours.iter().map(BTreeSet::len).collect();
    let mut left: BTreeSet<(usize, usize)> = degrees.iter().copied().zip(0..).collect();
    let mut order = Vec::new();
    while let Some((_, slot)) = left.pop_first() {
        order.push(slot);
        for &other in &neighbours[slot] {
            if left.remove(&(degrees[other], other)) {
                degrees[other] -= 1;
                left.insert((degrees[other], other));
            }
        }
    }
    order.reverse();
    order
}
