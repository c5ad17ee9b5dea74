//! The places that a result's reason names, so that the map can mark them.

use queueloc_core::plan::{Catchments, diagnosis};
use queueloc_core::words::quoted;
use queueloc_solver::model::Vertex;

use crate::report::figures::Served;
use crate::report::wording::Wording;

/// A reason names no more of the places that have no way to any site.
const MOST_STRANDED: usize = 6;

pub(super) struct Alert {
    pub vertex: Vertex,
    /// A few words for the map.
    pub label: String,
    /// What is wrong, and where.
    pub name: String,
}

pub(super) fn alerts(wording: &Wording<'_>, served: &Served<'_>) -> Vec<Alert> {
    let (problem, model) = (served.problem, &served.problem.model);
    let alert = |label: &str, vertex: Vertex| Alert {
        vertex,
        label: wording.say(label),
        name: wording.say(&format!("{label}: {}", problem.place_in_words(vertex))),
    };
    let is_limited = problem.instance().max_trip.is_some() && problem.instance().far_cost.is_none();
    let too_far = |plan: &Catchments<'_>| plan.spread().furthest().filter(|furthest| is_limited && furthest.far > 0.0);
    let of_today = served.today.as_ref().and_then(too_far);
    let mut alerts: Vec<Alert> =
        of_today.map(|furthest| alert("Today's longest trip", furthest.vertex)).into_iter().collect();
    let Some(reason) = served.outcome.reason.as_deref() else { return alerts };

    let stranded = model.demand.points.iter().map(|point| point.0).filter(|&vertex| served.plan.slot(vertex).is_none());
    let named = stranded
        .filter(|&vertex| reason.contains("no way to") && reason.contains(&quoted(problem.ids[vertex].as_str())));
    alerts.extend(named.take(MOST_STRANDED).map(|vertex| alert("No way to a site", vertex)));
    if !served.plan.sites.is_empty() {
        alerts.extend(too_far(&served.plan).map(|furthest| alert("The longest trip", furthest.vertex)));
        return alerts;
    }
    alerts.extend(diagnosis::out_of_reach(problem).map(|vertex| alert("Too far from every site", vertex)));
    // Without a plan no site has a marker, so those that the reason speaks of get one.
    let candidates = model.sites.all().zip(&problem.instance().candidates);
    let named =
        candidates.filter(|(_, site)| reason.contains(&quoted(site.name.as_deref().unwrap_or(site.node.as_str()))));
    alerts.extend(named.map(|(site, _)| {
        let name = wording.say(&wording.own(wording.name_of(site)));
        Alert { vertex: model.travel.location(site), label: name.clone(), name }
    }));
    alerts
}
