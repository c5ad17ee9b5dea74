//! Carries a plan over to a changed problem without a search, so that a what-if has its figures at once.

use std::collections::HashSet;
use std::time::Instant;

use queueloc_solver::model::{Evaluation, Flows, Near, Rota, Site, Vertex, Violation};

use super::Outcome;
use super::evaluation::evaluated;
use super::sending::{Sending, flows};
use crate::error::Result;
use crate::problem::{NodeId, Problem};

/// The figures of the plan that `problem` allows with the least change from an `earlier` one. It is none if no site is open.
///
/// The required sites and those in `opened` open, and the sites that may not open close. If no site opens or closes, each
/// keeps its servers unless the problem fixes them. Otherwise the servers are allocated afresh. The plan may break other rules.
pub fn adapted(problem: &Problem, earlier: &Outcome, opened: &[NodeId]) -> Result<Option<Outcome>> {
    let (model, start) = (&problem.model, Instant::now());
    let was_open: HashSet<&NodeId> = earlier.facilities.iter().map(|facility| &facility.node).collect();
    let kept_closed: HashSet<Site> = model.sites.kept_closed().collect();
    let is_open = |&site: &Site| {
        let id = problem.site_id(site);
        (model.sites[site].required || was_open.contains(id) || opened.contains(id)) && !kept_closed.contains(&site)
    };
    let sites: Vec<Site> = model.sites.all().filter(is_open).collect();
    if sites.is_empty() {
        return Ok(None);
    }
    let sent = earlier.assignment.as_ref().filter(|_| model.is_planned);
    let flows = flows(problem, &sites, sent.map(|sent| sent_again(problem, &sites, sent, &was_open)).as_ref())?;
    let before = earlier.plan().and_then(|plan| plan.resolve(problem).ok()).filter(|_| model.queues.is_some());
    let plan = staffed(problem, sites, flows, before.and_then(|(sites, rota)| Some((sites, rota?))));
    Ok(Some(evaluated(problem, &plan, None, start)))
}

/// A zone keeps its site, unless that has closed or its closest site has just opened. It then goes to the closest.
fn sent_again(problem: &Problem, sites: &[Site], sent: &Sending, was_open: &HashSet<&NodeId>) -> Sending {
    let nearest = problem.model.travel.nearest(sites);
    let open: HashSet<&NodeId> = sites.iter().map(|&site| problem.site_id(site)).collect();
    let zones = problem.model.demand.points.iter().map(|point| point.0).filter(|&zone| nearest[zone] != Near::NONE);
    let sent_to = |zone: Vertex| {
        let (id, closest) = (&problem.ids[zone], problem.site_id(nearest[zone].site));
        let kept = sent.get(id).filter(|site| open.contains(site) && was_open.contains(closest));
        (id.clone(), kept.unwrap_or(closest).clone())
    };
    zones.map(sent_to).collect()
}

/// Gives the sites the rota from `before` if they are the same and it fits the total of servers, and otherwise the best
/// allocation. If no allocation meets the rules, each site keeps its servers and gets any more that it needs. The plan then still
/// has figures, and they do not show a saving at sites that the change has not touched.
fn staffed(problem: &Problem, sites: Vec<Site>, flows: Flows, before: Option<(Vec<Site>, Rota)>) -> Evaluation {
    let model = &problem.model;
    let with_fixed_staff = |mut rota: Rota| {
        for (servers, &site) in rota.iter_mut().flat_map(|shift| shift.iter_mut().zip(&sites)) {
            let staffing = model.sites[site].staffing;
            *servers = if staffing.min == staffing.max { staffing.min } else { *servers };
        }
        Evaluation::new(model, sites.clone(), rota, flows.clone())
    };
    let misses_the_total =
        |plan: &Evaluation| plan.violations.iter().any(|it| matches!(it, Violation::ServersUsed { .. }));
    let kept = match before.clone().filter(|before| before.0 == sites).map(|before| with_fixed_staff(before.1)) {
        Some(kept) if !misses_the_total(&kept) => return kept,
        kept => kept,
    };
    let facilities = flows.facilities(&sites);
    let topped_up = || {
        let (mut rota, (were_open, had)) = (model.least_rota(&facilities), before.unwrap_or_default());
        for (shift, had) in rota.iter_mut().zip(had) {
            for (servers, site) in shift.iter_mut().zip(&sites) {
                *servers = were_open.binary_search(site).map_or(*servers, |slot| had[slot].max(*servers));
            }
        }
        with_fixed_staff(rota)
    };
    model.allocate(&facilities).map_or_else(|_| kept.unwrap_or_else(topped_up), |best| with_fixed_staff(best.rota))
}
