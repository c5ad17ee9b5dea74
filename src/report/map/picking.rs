//! The plan's map for the workbench, on which every candidate can be clicked.

use std::collections::{HashMap, HashSet};

use queueloc_core::problem::NodeId;
use queueloc_core::web::{Layer, Mark, Point, Scene};
use queueloc_solver::model::Site;
use serde::Serialize;

use super::{Map, Views};
use crate::report::figures::Served;
use crate::report::roster::Roster;
use crate::report::wording::Wording;

/// With more candidates than this, their rings are faint so that they do not hide the plan.
const MOST_BOLD_RINGS: usize = 150;

#[derive(Serialize)]
pub(in crate::report) struct PickingMap<'a> {
    scene: Scene,
    /// The site of each numbered marker, in the order of their numbers.
    numbered: Vec<&'a NodeId>,
    /// The site that each ring or cross stands for, by its shape.
    of_shapes: HashMap<usize, &'a NodeId>,
    /// What turns a point of the scene into the instance's coordinates.
    origin_and_scale: [Point; 2],
    credit: String,
}

impl<'a> PickingMap<'a> {
    /// Gives each site that has no marker a ring, or a cross if it may not open, in place of the report's smaller rings.
    pub fn new(wording: &Wording<'_>, (served, map): (&Served<'a>, &Map), roster: &Roster, views: Views) -> Self {
        let (problem, mut scene, mut of_shapes) = (served.problem, views.scene, HashMap::new());
        let mut view = scene.views.remove("plan").unwrap_or_default();
        let marked: HashSet<Site> =
            view.markers.iter().filter_map(|marker| Some(roster.entries[marker.site? - 1].site)).collect();
        let kept_closed: HashSet<Site> = problem.model.sites.kept_closed().collect();
        let width = (140.0 / (problem.model.sites.len() as f64).sqrt()).clamp(5.0, 13.0).round();
        let ink = if problem.model.sites.len() > MOST_BOLD_RINGS { "quiet" } else { "text" };
        let mut layers = [(Mark::Ring, ink, "This site is closed."), (Mark::Cross, "bad", "This site is kept closed.")]
            .map(|(mark, colour, title)| Layer { title: Some(wording.say(title)), ..Layer::new(mark, colour, width) });
        for site in problem.model.sites.all().filter(|site| !marked.contains(site)) {
            let shape = scene.add(&[map.site_at(problem, site)], Some(wording.name_of(site)));
            layers[usize::from(kept_closed.contains(&site))].shapes.push(shape);
            of_shapes.insert(shape, problem.site_id(site));
        }
        view.layers.retain(|layer| layer.mark != Mark::Ring);
        view.layers.extend(layers);
        scene.views.insert("plan".into(), view);
        let numbered = roster.entries.iter().map(|entry| problem.site_id(entry.site)).collect();
        Self {
            origin_and_scale: scene.frame.origin_and_scale(),
            scene,
            numbered,
            of_shapes,
            credit: map.credit(problem),
        }
    }
}
