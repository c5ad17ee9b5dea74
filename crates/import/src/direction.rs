//! Which way a street may be travelled.
//!
//! Two opposite arcs of one street become one two-way link, so that its demand counts once. A link has one speed,
//! so a street that is quicker one way is a two-way link at the slower speed, with a one-way link beside it at the
//! quicker. That has no demand and no frontage, and so carries only the trips that pass through.

use std::collections::HashMap;

use queueloc_core::message::{Setting, message};
use queueloc_core::words::count;

use super::draft::{Draft, Link, Notes};
use super::zones::RowWeights;
use super::{ImportOptions, Profile};

/// Opposite links are one street if their lengths, and their courses, differ by no more than this share.
const TOLERANCE: f64 = 0.01;
/// A junction pair with more unmatched links than this is not searched further, which keeps the work linear.
const MOST_PARALLEL: usize = 50;
/// A street whose two speeds differ by no more than this share takes the mean of its two times.
const SPEED_TOLERANCE: f64 = 0.02;

/// The directions in which a line may be travelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Both,
    Forward,
    Backward,
    Closed,
}

impl Way {
    /// From whether it may be travelled forward, and backward.
    pub fn allowing(directions: [bool; 2]) -> Self {
        match directions {
            [true, true] => Self::Both,
            [true, false] => Self::Forward,
            [false, true] => Self::Backward,
            [false, false] => Self::Closed,
        }
    }

    pub fn allows(self) -> [bool; 2] {
        [Self::Forward, Self::Backward].map(|direction| self == direction || self == Self::Both)
    }

    /// What both allow.
    pub fn and(self, other: Self) -> Self {
        Self::allowing([0, 1].map(|side| self.allows()[side] && other.allows()[side]))
    }

    pub fn flipped(self) -> Self {
        Self::allowing([1, 0].map(|side| self.allows()[side]))
    }
}

/// How a line may be travelled, and how fast.
#[derive(Clone, Copy, Debug)]
pub(super) struct Passage {
    way: Way,
    speed: Option<f64>,
    /// The direction in which it is quicker than that, and the speed there.
    quicker: Option<(Way, f64)>,
}

impl Passage {
    /// `speeds` are those forward and backward. Either stands in for the other.
    pub fn new(way: Way, speeds: [Option<f64>; 2], options: &ImportOptions) -> Self {
        let (speed, quicker) = match (way, speeds) {
            (Way::Both, [Some(forward), Some(backward)]) if forward != backward => {
                let (slow, quick) = (forward.min(backward), forward.max(backward));
                if is_all_two_way(options) || quick <= slow * (1.0 + SPEED_TOLERANCE) {
                    (Some(slow.recip().midpoint(quick.recip()).recip()), None)
                } else {
                    (Some(slow), Some((if forward > backward { Way::Forward } else { Way::Backward }, quick)))
                }
            }
            (Way::Backward, [forward, backward]) => (backward.or(forward), None),
            (_, [forward, backward]) => (forward.or(backward), None),
        };
        Self { way, speed, quicker }
    }

    pub fn is_closed(&self) -> bool {
        self.way == Way::Closed
    }

    pub fn is_uneven(&self) -> bool {
        self.quicker.is_some()
    }

    /// The links that a stretch of the line becomes.
    pub fn links(self, link: Link) -> impl Iterator<Item = Link> {
        let directed = |link: Link, way: Way, speed: Option<f64>| {
            let mut link = Link { oneway: way != Way::Both, speed, ..link };
            if way == Way::Backward {
                link.reverse();
            }
            link
        };
        let beside = self.quicker.map(|(way, speed)| {
            // It is a line of its own, so that it takes no share of the street's length.
            let line = link.line.map(|line| !line);
            directed(Link { demand: 0.0, lacks_frontage: true, line, ..link.clone() }, way, Some(speed))
        });
        (!self.is_closed()).then(|| directed(link, self.way, self.speed)).into_iter().chain(beside)
    }
}

/// Whether the user said that no column gives directions.
pub(super) fn is_declined(options: &ImportOptions) -> bool {
    options.columns.oneway.as_deref().is_some_and(|name| name.eq_ignore_ascii_case("none"))
}

/// One-way streets do not bind people on foot, unless the user asks for them.
pub(super) fn is_all_two_way(options: &ImportOptions) -> bool {
    let is_asked_for = options.directed || options.columns.oneway.is_some() && !is_declined(options);
    options.ignore_oneway || options.profile == Some(Profile::Walk) && !is_asked_for
}

pub(super) fn report_uneven(streets: usize, notes: &mut Notes) {
    if streets > 0 {
        let streets = count(streets, "two-way street");
        notes.remark(format!(
            "the speed depends on the direction in {streets}; a one-way street beside each has the quicker"
        ));
    }
}

pub(super) fn settle(draft: &mut Draft, options: &ImportOptions, notes: &mut Notes) {
    let is_zone: Vec<bool> = draft.junctions.iter().map(|junction| junction.is_zone).collect();
    draft.links.retain(|link| !is_zone[link.to]);
    // Opposite arcs with different speeds are averaged if every street is to be two-way.
    notes.account.heed_if(Setting::IgnoreOneway, draft.links.iter().any(|link| link.speed.is_some()));
    if !draft.lists_streets_once {
        let arcs = twins(draft, true);
        if !arcs.is_empty() {
            notes.remark(format!("{} of opposite arcs became two-way streets", count(arcs.len(), "pair")));
        }
        // In a list of two-way streets, a few opposite rows are parallel streets, but a majority are repeats.
        let mut repeats = twins(draft, false);
        let two_way = draft.links.iter().filter(|link| !link.oneway).count();
        if 4 * repeats.len() < two_way || repeats.len() < 2 {
            repeats.clear();
        } else if 2 * repeats.len() == two_way && two_way < draft.links.len() {
            // The file marks its one-way streets, and lists every other both ways, so nothing is in doubt.
            notes.remark(format!(
                "{} are listed in both directions, and were counted once",
                count(repeats.len(), "street")
            ));
        } else {
            notes.warn(message![
                count(repeats.len(), "street"),
                " are listed in both directions, and were counted once; if those listed once are one-way, give ",
                Setting::Directed.on()
            ]);
        }
        let uneven = merge(draft, arcs.into_iter().chain(repeats), options);
        report_uneven(uneven, notes);
    }
    // A file that lists its streets once has been read for the profile, and may have one-way footpaths.
    let frees_all = options.ignore_oneway || is_all_two_way(options) && !draft.lists_streets_once;
    for link in draft.links.iter_mut().filter(|link| frees_all && !is_zone[link.from]) {
        notes
            .account
            .heed_if(if options.ignore_oneway { Setting::IgnoreOneway } else { Setting::Profile }, link.oneway);
        link.oneway = false;
    }
}

/// Pairs of opposite links of one street, among those that are `oneway` or those that are not.
fn twins(draft: &Draft, oneway: bool) -> Vec<(usize, usize)> {
    let (mut unmatched, mut pairs) = (HashMap::<(usize, usize), Vec<usize>>::new(), Vec::new());
    for (i, link) in draft.links.iter().enumerate().filter(|(_, link)| link.oneway == oneway) {
        let opposite = unmatched.entry((link.to, link.from)).or_default();
        let difference = |at: usize| (draft.links[opposite[at]].length - link.length).abs();
        let fitting = (0..opposite.len().min(MOST_PARALLEL)).filter(|&at| {
            difference(at) <= TOLERANCE * link.length && run_together(draft, link, &draft.links[opposite[at]])
        });
        match fitting.min_by(|&a, &b| difference(a).total_cmp(&difference(b))) {
            Some(at) => pairs.push((opposite.swap_remove(at), i)),
            None => unmatched.entry((link.from, link.to)).or_default().push(i),
        }
    }
    pairs
}

/// The two halves of a roundabout are equally long, and are not one street.
fn run_together(draft: &Draft, one: &Link, other: &Link) -> bool {
    let centre = |link: &Link| {
        [0, 1].map(|axis| link.bends.iter().map(|bend| bend[axis]).sum::<f64>() / link.bends.len() as f64)
    };
    let size = draft.shape(one).map_or(f64::INFINITY, |shape| draft.space.length(&shape));
    one.bends.is_empty()
        || other.bends.is_empty()
        || draft.space.length(&[centre(one), centre(other)]) <= TOLERANCE * size
}

/// Returns how many of the streets are quicker one way.
fn merge(draft: &mut Draft, pairs: impl Iterator<Item = (usize, usize)>, options: &ImportOptions) -> usize {
    let (mut is_merged, mut beside) = (vec![false; draft.links.len()], Vec::new());
    for (kept, other) in pairs {
        let Link { length, demand, speed, .. } = draft.links[other];
        let mut street = std::mem::take(&mut draft.links[kept]);
        street.demand_rows =
            RowWeights::merged([(&street.demand_rows, street.demand), (&draft.links[other].demand_rows, demand)]);
        // Demand that is given on one arc alone is still the whole street's.
        street.demand =
            if street.demand.min(demand) == 0.0 { street.demand + demand } else { street.demand.midpoint(demand) };
        // Each arc keeps its time over the mean length.
        let mean = street.length.midpoint(length);
        let over_mean = |speed: Option<f64>, length: f64| {
            speed.map(|speed| if length > 0.0 { speed * (mean / length) } else { speed })
        };
        let passage =
            Passage::new(Way::Both, [over_mean(street.speed, street.length), over_mean(speed, length)], options);
        let mut links = passage.links(Link { length: mean, ..street });
        draft.links[kept] = links.next().unwrap_or_default();
        beside.extend(links);
        is_merged[other] = true;
    }
    let mut is_merged = is_merged.into_iter();
    draft.links.retain(|_| is_merged.next() == Some(false));
    let uneven = beside.len();
    draft.links.extend(beside);
    uneven
}
