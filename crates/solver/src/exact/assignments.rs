//! The assignments that a part of the search holds: which sites are decided, and which sites each zone may still go to.

use super::fixings::{Fixings, Opening};
use crate::model::{Curves, Site, Zones};

/// A set of pairs of a zone and a site.
#[derive(Clone)]
pub(crate) struct Pairs {
    bits: Vec<u64>,
    /// The words that each zone has.
    words: usize,
}

impl Pairs {
    /// Every trip that the rules allow.
    pub fn all(zones: &Zones<'_>) -> Self {
        let words = zones.model.sites.len().div_ceil(64);
        let mut bits = vec![0; zones.len() * words];
        for (zone, choices) in zones.choices.iter().enumerate() {
            choices
                .iter()
                .for_each(|choice| bits[zone * words + choice.0.index() / 64] |= 1 << (choice.0.index() % 64));
        }
        Self { bits, words }
    }

    pub fn sites_of(&self, zone: usize) -> impl Iterator<Item = Site> + '_ {
        self.bits[zone * self.words..][..self.words].iter().enumerate().flat_map(|(word, &bits)| {
            let rest = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
            rest.take_while(|&bits| bits != 0).map(move |bits| Site::new(64 * word + bits.trailing_zeros() as usize))
        })
    }

    /// The site of a zone that has only one left.
    pub fn only_site_of(&self, zone: usize) -> Option<Site> {
        let mut sites = self.sites_of(zone);
        sites.next().filter(|_| sites.next().is_none())
    }

    /// Keeps a zone's pairs with the sites that pass a test.
    pub fn retain(&mut self, zone: usize, mut keeps: impl FnMut(Site) -> bool) {
        for (word, bits) in self.bits[zone * self.words..][..self.words].iter_mut().enumerate() {
            let mut rest = *bits;
            while rest != 0 {
                let bit = rest.trailing_zeros();
                rest &= rest - 1;
                *bits &= !(u64::from(!keeps(Site::new(64 * word + bit as usize))) << bit);
            }
        }
    }

    pub fn len(&self) -> usize {
        self.bits.iter().map(|bits| bits.count_ones() as usize).sum()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.bits[..])
    }
}

#[derive(Clone)]
pub(crate) struct Domain {
    pub fixings: Fixings,
    pub pairs: Pairs,
}

impl Domain {
    /// Draws the conclusions that take no feasible plan away. For example, a zone with one site left opens that site, and
    /// shuts out the zones that would no longer fit there. Returns false if no plan is left.
    pub fn propagate(&mut self, zones: &Zones<'_>, curves: &Curves<'_>) -> bool {
        let Self { fixings, pairs } = self;
        let mut before = None;
        loop {
            let mut certain = vec![0.0; zones.model.sites.len()];
            for (zone, site) in (0..zones.len()).filter_map(|zone| Some((zone, pairs.only_site_of(zone)?))) {
                certain[site] += zones.rates[zone];
                fixings.fix(site, Opening::Open);
            }
            for site in zones.model.sites.all().filter(|&site| certain[site] > curves.of(site).limit) {
                fixings.fix(site, Opening::Closed);
                if fixings.of(site) == Opening::Open {
                    return false;
                }
            }
            fixings.propagate();
            if fixings.is_contradictory() {
                return false;
            }
            if !fixings.leaves_a_choice() {
                let rest = if fixings.most_to_open() == 0 { Opening::Closed } else { Opening::Open };
                zones.model.sites.all().for_each(|site| fixings.fix(site, rest));
            }
            for zone in 0..zones.len() {
                let own = if pairs.only_site_of(zone).is_some() { 0.0 } else { zones.rates[zone] };
                pairs.retain(zone, |site| {
                    fixings.of(site) != Opening::Closed && certain[site] + own <= curves.of(site).limit
                });
                if pairs.sites_of(zone).next().is_none() {
                    return false;
                }
            }
            let now = Some((pairs.len(), fixings.sites(Opening::Free).count()));
            if std::mem::replace(&mut before, now) == now {
                let roomiest = fixings.completed_by(usize::MAX, |site| curves.of(site).limit);
                return roomiest.iter().map(|&site| curves.of(site).limit).sum::<f64>() >= zones.model.demand.total;
            }
        }
    }

    /// The open sites and the site of each zone, if there is no choice left of either.
    pub fn only_plan(&self, zones: &Zones<'_>) -> Option<(Vec<Site>, Vec<Site>)> {
        Some((
            self.fixings.only_set()?,
            (0..zones.len()).map(|zone| self.pairs.only_site_of(zone)).collect::<Option<_>>()?,
        ))
    }
}
