//! The demand, divided by which sites are within `max_trip` of it.
//!
//! A site's reach ends part of the way along a street, so a street is cut wherever that of some site ends. Everybody
//! between two cuts is then covered by the same sites (Church and Meadows, 1979). All the customers who are covered by
//! one set of sites are a *patch*, wherever they live. For example, if A reaches the first 60 m of a street of 100 m
//! and B the last 70 m, the street has 30 m in the patch {A}, 30 m in {A, B} and 40 m in {B}.
//!
//! Positions are in half ticks from the `from` end of a street, so the order of the cuts is decided in whole numbers.

use std::sync::atomic::{AtomicUsize, Ordering};

use fnv::FnvHashMap;
use rayon::prelude::*;

use super::assumptions::{Declaration, declare};
use super::{JaggedArray, Model, Near, Patch, Reach, Search, Site, Ticks};

const DECLARATION: Declaration = declare! {
    "the cutting of demand into patches",
    // Whoever has an open site in reach uses one that is in reach, and whoever has none is far or stranded.
    needs: [ClosestAssignment, EverybodyServed],
    models: [ForbiddenTrips, FarCost],
    // None of these changes how long a trip is.
    ignores: [
        RequiredSites, FacilityRange, SiteCosts, Queues, ServerSupply, ServerCost, StaffingLimits, QueueStandards,
        Periods, Groups, Budget, Capacities, SiteRates, Distance, LongestTrip,
    ],
    declines: [PlannedAssignment],
};

/// Patches are given up if the sites' reaches, or the patches' lists of sites, have more entries than this in all.
const MOST_ENTRIES: usize = 12_000_000;

impl Reach<'_> {
    /// The demand, divided by which sites are within `max_trip`. It is cut when it is first asked for. There are no
    /// patches without a `max_trip`, if they would be too large, or if `give_up` said so.
    pub fn patches(&self, give_up: impl Fn() -> bool + Sync) -> Option<&[Patch]> {
        self.patches.get_or_init(|| cut(self, &give_up)).as_deref()
    }

    /// The same, as if the patches were too large.
    pub fn without_patches(mut self) -> Self {
        self.patches = None.into();
        self
    }
}

/// The patches of a model that has a `max_trip`. Returns none if they would be too large, or once `give_up` says so.
///
/// With a `far_cost` they hold all the demand. Without one, a plan must cover every patch, so a patch is left out if
/// covering another always covers it too.
fn cut(reach: &Reach<'_>, give_up: &(impl Fn() -> bool + Sync)) -> Option<Vec<Patch>> {
    let (model, trip_cost) = (reach.model, reach.model.objective.trip_cost);
    trip_cost.rules.max_trip.filter(|_| DECLARATION.applies_to(model))?;
    let (radius, beyond) = trip_cost.radius_in_half_ticks();
    let in_reach = sites_in_reach(reach, radius / 2, give_up)?;
    let is_hard = trip_cost.rules.far_cost.is_none();
    let mut cutter = Cutter { radius, beyond, is_hard, spans: Vec::new(), found: FnvHashMap::default(), entries: 0 };
    for &(vertex, _) in &model.demand.points {
        for offset in model.demand.offsets(vertex) {
            cutter.cut((2.0 * offset.length) as Ticks, offset.rate, [in_reach.get(vertex.index()), &[]]);
        }
        (cutter.entries <= MOST_ENTRIES && !give_up()).then_some(())?;
    }
    for street in &model.demand.streets {
        cutter.cut(2 * street.length, street.rate, [street.from, street.to].map(|end| in_reach.get(end.index())));
        (cutter.entries <= MOST_ENTRIES && !give_up()).then_some(())?;
    }
    let mut patches: Vec<Patch> = cutter.found.into_iter().map(|(sites, rate)| Patch { sites, rate }).collect();
    patches.sort_unstable_by(|a, b| a.sites.cmp(&b.sites));
    Some(if is_hard { without_supersets(patches, model.sites.len(), |patch| &patch.sites) } else { patches })
}

/// Drops each item that has all the sites of another, and keeps one of several that have the same. Every site must be
/// below `sites`.
pub(crate) fn without_supersets<T>(mut items: Vec<T>, sites: usize, sites_of: impl Fn(&T) -> &[Site]) -> Vec<T> {
    items.sort_by_key(|item| sites_of(item).len());
    if items.first().is_some_and(|item| sites_of(item).is_empty()) {
        items.truncate(1);
    }
    // Each item that is kept is filed under one of its sites, so it is compared only with the items that have that.
    let (mut kept, mut filed, mut holder) = (Vec::<T>::new(), vec![Vec::new(); sites], vec![usize::MAX; sites]);
    for (number, item) in items.into_iter().enumerate() {
        sites_of(&item).iter().for_each(|&site| holder[site] = number);
        let is_subset = |&other: &usize| sites_of(&kept[other]).iter().all(|&site| holder[site] == number);
        if !sites_of(&item).iter().any(|&site| filed[site].iter().any(is_subset)) {
            let least_used = sites_of(&item).iter().copied().min_by_key(|&site| filed[site].len());
            least_used.into_iter().for_each(|site| filed[site].push(kept.len()));
            kept.push(item);
        }
    }
    kept
}

/// For each vertex, the sites that are no further than `radius`, in the order of the candidates.
fn sites_in_reach(reach: &Reach<'_>, radius: Ticks, give_up: &(impl Fn() -> bool + Sync)) -> Option<JaggedArray<Near>> {
    let (Model { travel, sites, .. }, entries) = (reach.model, AtomicUsize::new(0));
    let ball = |search: &mut Search, site: usize| {
        reach.won(Site::new(site), search, |_| Near { distance: radius, ..Near::NONE });
        let size = search.found.len();
        (entries.fetch_add(size, Ordering::Relaxed) + size <= MOST_ENTRIES && !give_up()).then(|| search.found.clone())
    };
    let balls: Vec<Vec<_>> =
        (0..sites.len()).into_par_iter().map_init(|| Search::new(travel), ball).collect::<Option<_>>()?;
    let pairs = sites
        .all()
        .zip(&balls)
        .flat_map(|(site, ball)| ball.iter().map(move |&(vertex, distance)| (vertex.index(), Near { distance, site })));
    Some(JaggedArray::new(travel.vertices(), pairs))
}

/// The part of a street that one site leaves uncovered. It is empty if the site covers the whole street.
#[derive(Clone, Copy)]
struct Span {
    site: Site,
    /// The site covers the street from its start up to the first position, and from the second to its end.
    gap: [Ticks; 2],
}

struct Cutter {
    /// The length of the longest trip that is not far is this many half ticks, and the fraction `beyond` of one more.
    radius: Ticks,
    beyond: f64,
    is_hard: bool,
    spans: Vec<Span>,
    /// The rate of each patch so far, and the entries of all their lists.
    found: FnvHashMap<Vec<Site>, f64>,
    entries: usize,
}

impl Cutter {
    /// Cuts customers who are spread evenly over a `length`, given the sites that are in reach of its two `ends`.
    fn cut(&mut self, length: Ticks, rate: f64, ends: [&[Near]; 2]) {
        self.find_spans(length, ends);
        // A cut is a position, and whether a site's cover ends there. Where one ends and another begins at the same
        // position, the beginning comes first, since nobody is between them.
        let partial = self.spans.iter().filter(|span| span.gap[0] < span.gap[1]);
        let cuts = partial.flat_map(|span| [(span.gap[0], true), (span.gap[1], false)]);
        let mut cuts: Vec<(Ticks, bool)> = cuts.filter(|cut| (0..=length).contains(&cut.0)).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let mut before = None;
        for after in cuts.into_iter().map(Some).chain([None]) {
            let is_least_covered = before.is_none_or(|cut: (Ticks, bool)| cut.1) && after.is_none_or(|cut| !cut.1);
            let size = self.exactly(after, length) - self.exactly(before, 0);
            if if self.is_hard { is_least_covered } else { size > 0.0 || length == 0 } {
                let covers = |&&Span { gap: [end, start], .. }: &&Span| {
                    end >= start || end >= 0 && Some((end, true)) > before || Some((start, false)) <= before
                };
                let sites: Vec<Site> = self.spans.iter().filter(covers).map(|span| span.site).collect();
                let entries = sites.len();
                *self.found.entry(sites).or_insert_with(|| {
                    self.entries += entries;
                    0.0
                }) += if length > 0 { rate * size.max(0.0) / length as f64 } else { rate };
            }
            before = after;
        }
    }

    /// The true position of a cut, or `otherwise` if there is none.
    fn exactly(&self, cut: Option<(Ticks, bool)>, otherwise: Ticks) -> f64 {
        cut.map_or(otherwise as f64, |(at, is_end)| at as f64 + if is_end { self.beyond } else { -self.beyond })
    }

    fn find_spans(&mut self, length: Ticks, [from, to]: [&[Near]; 2]) {
        let (radius, mut from, mut to) = (self.radius, from.iter().peekable(), to.iter().peekable());
        self.spans.clear();
        while let Some(site) = from.peek().into_iter().chain(to.peek()).map(|near| near.site).min() {
            let end = from.next_if(|near| near.site == site).map_or(-1, |near| radius - 2 * near.distance);
            let start =
                to.next_if(|near| near.site == site).map_or(length + 1, |near| length - radius + 2 * near.distance);
            self.spans.push(Span { site, gap: if end >= length || start <= 0 { [0, 0] } else { [end, start] } });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Flows;
    use crate::testing::{Shape, model_of, planning_instance, random_sites};

    #[test]
    fn the_uncovered_patches_are_the_far_customers_of_the_evaluator() {
        let mut seen = [[0; 2]; 2];
        for seed in 0..4000 {
            let model = &model_of(&planning_instance(seed, [Shape::SMALL, Shape::MEDIUM][seed as usize % 2]));
            let Some(patches) = cut(&Reach::new(model, || false), &|| false) else { continue };
            let is_hard = model.objective.trip_cost.rules.far_cost.is_none();
            for open in (0..4).map(|draw| random_sites(model, seed + (draw << 32))) {
                let flows = Flows::of(model, &open);
                let uncovered: Vec<_> =
                    patches.iter().filter(|patch| !patch.sites.iter().any(|site| open.contains(site))).collect();
                if is_hard {
                    assert_eq!(uncovered.is_empty(), flows.stranded == 0, "seed {seed}");
                } else if flows.stranded == 0 {
                    let far: f64 = uncovered.iter().map(|patch| patch.rate).sum();
                    assert!((far - flows.far).abs() <= 1e-13 * model.demand.total, "seed {seed}: {far}, {}", flows.far);
                }
                seen[usize::from(is_hard)][usize::from(uncovered.is_empty())] += 1;
            }
        }
        assert!(seen.as_flattened().iter().all(|&count| count > 200), "{seen:?}");
    }
}
