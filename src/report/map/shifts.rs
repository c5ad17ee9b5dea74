//! Where trips get longer and shorter from one plan to another, in a few classes that a map can colour.

use queueloc_core::plan::Catchments;
use queueloc_core::problem::Problem;
use queueloc_core::words::number;

use super::Map;
use crate::report::wording::Wording;

/// The colour of each class, from the trips that shrink most to those that grow most.
pub(super) const COLOURS: [&str; 7] = ["shorter3", "shorter2", "shorter1", "street", "longer1", "longer2", "longer3"];
pub(super) const UNCHANGED: usize = 3;

/// By how much the mean trip grows on each street, or without streets, at each of the map's spots. It is infinite for those who
/// lose their only site, and infinitely below 0 for those who gain one.
pub(super) fn shifts(problem: &Problem, map: &Map, plans: [&Catchments<'_>; 2]) -> Vec<f64> {
    let growth = |[before, after]: [Option<f64>; 2]| match (before, after) {
        (Some(before), Some(after)) if (after - before).abs() > 1e-9 * before => after - before,
        (Some(_), None) => f64::INFINITY,
        (None, Some(_)) => f64::NEG_INFINITY,
        _ => 0.0,
    };
    let streets = problem.instance().edges.iter().zip(problem.model.travel.links()).filter(|_| !map.has_spots);
    let on_streets = streets.map(|(edge, link)| {
        // Nobody starts from the way between a street and a site.
        let is_a_way = edge.to.row_of_a_file().is_some()
            && edge.demand + problem.model.demand.at_vertex[link.to] == 0.0
            && edge.name.is_none();
        if is_a_way { 0.0 } else { growth(plans.map(|plan| Some(plan.of_part(link, [0.0, 1.0])?.1))) }
    });
    on_streets.chain(map.spots.iter().map(|spot| growth(plans.map(|plan| plan.at(spot.vertex).trip())))).collect()
}

/// The two round changes that divide the classes on either side. All the maps of a page share them.
pub(super) struct Classes {
    /// In the instance's unit.
    limits: [f64; 2],
    /// The same, in the unit that the page shows.
    shown: [f64; 2],
}

impl Classes {
    pub fn of(wording: &Wording<'_>, shifts: impl Iterator<Item = f64>) -> Self {
        let mut sizes: Vec<f64> = shifts.map(f64::abs).filter(|size| size.is_finite() && *size > 0.0).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let scale = wording.time_scale();
        // The first limit is about a third of a change that few exceed.
        let wanted = sizes.get(sizes.len() * 9 / 10).map_or(1.0, |size| scale * size / 3.0);
        let power = 10f64.powf(wanted.log10().floor());
        let pair = [[5.0, 10.0], [2.0, 5.0]].into_iter().find(|pair| pair[0] * power <= wanted).unwrap_or([1.0, 2.0]);
        let shown = pair.map(|digit| digit * power);
        Self { limits: shown.map(|limit| limit / scale), shown }
    }

    /// The position in [`COLOURS`] of a change.
    pub fn class_of(&self, shift: f64) -> usize {
        let steps = usize::from(shift != 0.0) + self.limits.iter().filter(|&&limit| shift.abs() > limit).count();
        if shift < 0.0 { UNCHANGED - steps } else { UNCHANGED + steps }
    }

    /// Such as "2 to 5 min longer".
    pub fn in_words(&self, wording: &Wording<'_>, class: usize) -> String {
        let ([near, far], unit) = (self.shown.map(number), wording.time_unit());
        let way = if class < UNCHANGED { "shorter" } else { "longer" };
        match class.abs_diff(UNCHANGED) {
            0 => "No change".into(),
            1 => format!("Up to {near}{unit} {way}"),
            2 => format!("{near} to {far}{unit} {way}"),
            _ => format!("Over {far}{unit} {way}"),
        }
    }
}
