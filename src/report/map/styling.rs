//! What the page's map and the SVG picture both show, and how large.

use std::collections::HashMap;

use queueloc_core::problem::Problem;
use queueloc_core::web::Layer;
use queueloc_core::words::printable;
use queueloc_solver::model::Site;

use super::{Map, Point};
use crate::report::figures::Served;
use crate::report::palette::COLOURS;

/// More unused candidates than this would hide the plan, and are left out.
const MOST_RINGS: usize = 1000;
/// Places are joined to their facilities by lines if there are no more than this.
const MOST_SPOKES: usize = 1500;

impl Map {
    /// Every point that a drawing must hold.
    pub(super) fn extent(&self, problem: &Problem) -> impl Iterator<Item = Point> {
        let streets = self.lines.iter().flat_map(|line| line.points.iter().copied());
        let spots = self
            .spots
            .iter()
            .flat_map(|spot| spot.outline.iter().flatten().copied().chain([self.positions[spot.vertex]]));
        streets.chain(spots).chain(problem.model.sites.all().map(|site| self.site_at(problem, site)))
    }

    pub(super) fn site_at(&self, problem: &Problem, site: Site) -> Point {
        self.positions[problem.model.travel.location(site)]
    }

    pub(super) fn line_width(&self) -> f64 {
        Layer::width_for(self.lines.len())
    }

    pub(super) fn basemap_width(&self) -> f64 {
        Layer::width_for(self.basemap.len()).min(1.5) * 0.7
    }

    /// What one of the things that have a site's colour is called.
    pub(super) fn unit(&self) -> &'static str {
        match self.spots.iter().any(|spot| !spot.outline.is_empty()) {
            true => "zone",
            false if self.has_spots => "place",
            false => "street",
        }
    }

    /// The variable of the page's theme that holds a facility's colour.
    pub fn colour_name(&self, slot: usize) -> String {
        format!("c{}", self.colours[slot] % COLOURS.len())
    }

    /// The radius of each facility's disc, whose area is about in proportion to its servers.
    pub(super) fn radii(&self, served: &Served<'_>) -> Vec<f64> {
        let sizes = served.figures.iter().map(|figures| figures.facility.servers.map_or(1.0, f64::from));
        let (largest, widest) =
            (sizes.clone().fold(1.0, f64::max), (90.0 / (sizes.len() as f64).sqrt()).clamp(11.0, 17.0));
        sizes.map(|size| (widest * (size / largest).sqrt()).max(8.0).round()).collect()
    }

    /// For each facility, the lines that join it to its spots.
    pub(super) fn spokes(&self, served: &Served<'_>) -> Vec<Vec<[Point; 2]>> {
        let mut spokes = vec![Vec::new(); served.plan.sites.len()];
        for spot in self.spots.iter().filter(|_| self.spots.len() <= MOST_SPOKES) {
            let Some(slot) = spot.slot else { continue };
            spokes[slot].push([self.positions[spot.vertex], self.site_at(served.problem, served.plan.sites[slot])]);
        }
        spokes
    }

    /// The candidates that are open neither today nor in the plan, unless they would hide the plan.
    pub(super) fn unused_sites(&self, served: &Served<'_>) -> Vec<Site> {
        let model = &served.problem.model;
        // A ring on a spot would cover its colour.
        let is_bare = |site: Site| self.spots.is_empty() || model.demand.at_vertex[model.travel.location(site)] == 0.0;
        let is_open =
            |site: Site| served.today.iter().chain([&served.plan]).any(|plan| plan.sites.binary_search(&site).is_ok());
        let unused: Vec<Site> = model.sites.all().filter(|&site| is_bare(site) && !is_open(site)).collect();
        if unused.len() <= MOST_RINGS { unused } else { Vec::new() }
    }

    /// What the user calls each spot.
    pub(super) fn names_of_spots<'a>(&self, problem: &'a Problem) -> Vec<Option<&'a str>> {
        let nodes: HashMap<_, _> = problem.listed.iter().zip(&problem.instance().nodes).collect();
        self.spots.iter().map(|spot| nodes.get(&spot.vertex)?.label()).collect()
    }

    /// Whose map it is, and which of its positions are guessed.
    pub(super) fn credit(&self, problem: &Problem) -> String {
        let is_partly_guessed = !problem.instance().has_streets() && !self.is_schematic && self.given.contains(&None);
        let notes = [
            problem.instance().attribution.as_deref(),
            self.is_schematic.then_some("Computed layout: the instance has no coordinates"),
            is_partly_guessed.then_some("Places without coordinates are drawn among their nearest neighbours"),
        ];
        printable(&notes.into_iter().flatten().collect::<Vec<_>>().join(". "))
    }
}
