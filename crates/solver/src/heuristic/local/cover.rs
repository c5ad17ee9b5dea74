//! Each vertex's nearest and second-nearest open site, kept up to date through moves.

use rand::seq::SliceRandom;

use crate::model::{Flows, Model, Near, Reach, Search, Site, Vertex};
use crate::random::seeded;
use crate::run::Stop;

#[derive(Clone, Copy)]
pub(super) struct Choices {
    pub first: Near,
    pub second: Near,
}

impl Choices {
    /// Where customers go if `site` closes.
    #[inline]
    pub fn without(&self, site: Site) -> Near {
        if self.first.site == site { self.second } else { self.first }
    }
}

const CLOSED: u32 = u32::MAX;
const UNCHANGED: u32 = u32::MAX;

pub(super) struct Cover {
    open: Vec<Site>,
    /// Each site's position in `open`.
    slots: Vec<u32>,
    choices: Vec<Choices>,
    /// The vertices that the move in progress has changed, with their choices before it.
    changed: Vec<Vertex>,
    before: Vec<Choices>,
    /// Each vertex's position in `changed`, if it is there.
    positions: Vec<u32>,
    /// The vertices that searches have come to, as a measure of work.
    pub visits: u64,
}

impl Cover {
    /// Returns none if it must `stop` first.
    pub fn new(model: &Model, reach: &Reach<'_>, open: &[Site], search: &mut Search, stop: &Stop) -> Option<Self> {
        let nowhere = Choices { first: Near::NONE, second: Near::NONE };
        let mut cover = Self {
            open: open.to_vec(),
            slots: vec![CLOSED; model.sites.len()],
            choices: vec![nowhere; model.travel.vertices()],
            changed: Vec::new(),
            before: Vec::new(),
            positions: vec![UNCHANGED; model.travel.vertices()],
            visits: 0,
        };
        open.iter().zip(0..).for_each(|(&site, slot)| cover.slots[site] = slot);
        // The sites are entered in a random order. In that order, few of them become a vertex's choice only to be
        // replaced by a later one.
        let mut order = open.to_vec();
        order.shuffle(&mut seeded(0));
        order.into_iter().try_for_each(|site| (!stop.is_due()).then(|| cover.spread(site, reach, search)))?;
        cover.settle(None);
        Some(cover)
    }

    pub fn open(&self) -> &[Site] {
        &self.open
    }

    pub fn is_open(&self, site: Site) -> bool {
        self.slots[site] != CLOSED
    }

    /// The *slot* of an open site, which is its position in `open`. Customers who have no site get the slot that is 1
    /// more than the number of open sites.
    #[inline]
    pub fn slot(&self, site: Site) -> usize {
        self.slots.get(site.index()).map_or(self.open.len() + 1, |&slot| slot as usize)
    }

    #[inline]
    pub fn at(&self, vertex: Vertex) -> &Choices {
        &self.choices[vertex]
    }

    pub fn flows(&self, model: &Model) -> Flows {
        Flows::given(model, self.open.len(), |vertex| self.at(vertex).first, |site| self.slot(site))
    }

    pub fn changed(&self) -> &[Vertex] {
        &self.changed
    }

    #[inline]
    pub fn is_changed(&self, vertex: Vertex) -> bool {
        self.positions[vertex] != UNCHANGED
    }

    /// A vertex's choices before the move in progress.
    #[inline]
    pub fn before(&self, vertex: Vertex) -> Choices {
        *self.before.get(self.positions[vertex] as usize).unwrap_or(self.at(vertex))
    }

    #[inline]
    fn set(&mut self, vertex: Vertex, choices: Choices) {
        if !self.is_changed(vertex) {
            self.positions[vertex] = self.changed.len() as u32;
            self.changed.push(vertex);
            self.before.push(self.choices[vertex]);
        }
        self.choices[vertex] = choices;
    }

    /// Opens a site, in a new slot.
    pub fn admit(&mut self, entering: Site, reach: &Reach<'_>, search: &mut Search) {
        self.slots[entering] = self.open.len() as u32;
        self.open.push(entering);
        self.spread(entering, reach, search);
    }

    /// Ends a move. The last slot takes the place of a site that was withdrawn.
    pub fn settle(&mut self, withdrawn: Option<Site>) {
        if let Some(leaving) = withdrawn {
            let slot = self.slot(leaving);
            self.open.swap_remove(slot);
            self.open.get(slot).into_iter().for_each(|&moved| self.slots[moved] = slot as u32);
            self.slots[leaving] = CLOSED;
        }
        self.changed.drain(..).for_each(|vertex| self.positions[vertex] = UNCHANGED);
        self.before.clear();
    }

    /// Finds other choices wherever a site is one. It keeps its slot until the move is settled.
    pub fn withdraw(&mut self, model: &Model, leaving: Site, reach: &Reach<'_>, search: &mut Search) {
        reach.won(leaving, search, |vertex| self.at(vertex).second);
        for &(vertex, _) in &search.found {
            self.set(vertex, Choices { first: self.at(vertex).without(leaving), second: Near::NONE });
        }
        let Some(network) = model.travel.network() else {
            let radius = search.found.iter().map(|found| found.1).max().unwrap_or(0);
            let heirs =
                model.travel.contenders(self.open.iter().copied().filter(|&site| site != leaving), leaving, radius);
            for &(vertex, _) in &search.found {
                let all = heirs.iter().filter_map(|&site| model.travel.direct(vertex, site));
                let choices = &mut self.choices[vertex];
                choices.second = all.filter(|&near| near != choices.first).min().unwrap_or(Near::NONE);
            }
            self.visits += (search.found.len() * heirs.len() + self.open.len()) as u64 / 2;
            return;
        };
        // A vertex's new second choice is either a site that stands in the region that has lost its choice, or the
        // choice of a vertex just outside that region.
        let mut is_heir: Vec<bool> =
            self.open.iter().map(|&site| self.at(model.travel.location(site)).second == Near::NONE).collect();
        for next in search.found.iter().flat_map(|&(vertex, _)| network.outgoing(vertex)) {
            for near in [self.at(next).first, self.at(next).second] {
                if near.site != Near::NONE.site {
                    is_heir[self.slot(near.site)] = true;
                }
            }
        }
        is_heir[self.slot(leaving)] = false;
        for slot in (0..is_heir.len()).filter(|&slot| is_heir[slot]) {
            self.spread(self.open[slot], reach, search);
        }
    }

    /// Makes `site` a choice wherever it is among the best two.
    fn spread(&mut self, site: Site, reach: &Reach<'_>, search: &mut Search) {
        reach.won(site, search, |vertex| self.at(vertex).second);
        self.visits += search.found.len() as u64;
        for &(vertex, distance) in &search.found {
            let (near, Choices { first, second }) = (Near { distance, site }, *self.at(vertex));
            if near != first && near != second {
                self.set(vertex, Choices { first: near.min(first), second: near.max(first) });
            }
        }
    }
}
