//! A solver's answer to the exported MILP, whatever its layout, and the claim that it makes.

use std::collections::BTreeMap;

use queueloc_core::error::{Error, Result};
use queueloc_core::message::message;
use queueloc_core::plan::Plan;
use queueloc_core::problem::{NodeId, Problem};
use queueloc_core::words::quoted;
use queueloc_solver::model::Site;

use super::{AS_WRITTEN, Line, ONE_SOLUTION, at_line, candidate, figure, same_instance, whole};
use crate::verify::Claim;

/// How the solver says that it ended.
#[derive(Clone, Copy)]
pub(super) enum Ending<'a> {
    /// Its plan is optimal. A list of values with no status is taken to say this.
    Optimal,
    /// There is no plan. Any values are left over from a relaxation.
    Infeasible,
    /// It stopped early, with this status. The values, if it gives any, are the best plan that it had.
    Stopped(Line<'a>),
    /// It stopped with this status before it had a plan. Any values are left over from a relaxation.
    Empty(Line<'a>),
}

/// A variable or a constraint, and its value as printed.
pub(super) struct Value<'a> {
    pub at: usize,
    pub name: &'a str,
    pub printed: &'a str,
}

pub(super) struct Answer<'a> {
    ending: Ending<'a>,
    /// A variable that is left out is 0.
    values: Vec<Value<'a>>,
}

/// The variables that make up a plan, with their numbers as printed.
pub(super) enum Decision<'a> {
    /// `y_j`: candidate `j` opens.
    Opens(&'a str),
    /// `z_k_j`: candidate `j` has `k` servers. If there are several shifts, `z_k_j_s2` says so of the second.
    Staffs { servers: &'a str, site: &'a str, shift: Option<usize> },
}

impl<'a> Decision<'a> {
    pub fn named(name: &'a str) -> Option<Self> {
        match name.split('_').collect::<Vec<_>>()[..] {
            ["y", site] => Some(Self::Opens(site)),
            ["z", servers, site] => Some(Self::Staffs { servers, site, shift: None }),
            ["z", servers, site, shift] => {
                Some(Self::Staffs { servers, site, shift: Some(shift.strip_prefix('s')?.parse().ok()?) })
            }
            _ => None,
        }
    }
}

impl<'a> Answer<'a> {
    /// The `values` are read only if the `ending` says that they are a plan.
    pub fn new(ending: Ending<'a>, values: impl FnOnce() -> Result<Vec<Value<'a>>>) -> Result<Self> {
        let is_plan = matches!(ending, Ending::Optimal | Ending::Stopped(_));
        Ok(Self { ending, values: if is_plan { values()? } else { Vec::new() } })
    }

    /// The MILP's own objective is only a bound, so no value is claimed.
    pub fn claim(&self, problem: &Problem) -> Result<Claim> {
        let has_plan = self.values.iter().any(|value| Decision::named(value.name).is_some());
        match self.ending {
            Ending::Infeasible => Ok(Claim::infeasible()),
            Ending::Optimal | Ending::Stopped(_) if has_plan => Ok(Claim::new(self.plan(problem)?)),
            Ending::Stopped((at, status)) | Ending::Empty((at, status)) => Err(at_line(
                at,
                &format!("the solver has found no plan, and has not ruled one out ({})", quoted(status)),
                "let it run for longer",
            )),
            Ending::Optimal => Err(Error::input(
                "",
                "there is no plan in this file",
                "give a queueloc result, a GAMS solution file, a text AMPL .sol, or a MILP solver's solution file",
            )),
        }
    }

    /// The open sites and their servers. Values that no solution of the MILP has are an error, since they
    /// show a damaged file or another instance, and say nothing of the solver's claim.
    fn plan(&self, problem: &Problem) -> Result<Plan> {
        let calendar = &problem.model.calendar;
        let (mut open, mut staffed, mut seen) = (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        for value @ &Value { at, name, .. } in &self.values {
            let Some(decision) = Decision::named(name) else { continue };
            let is_chosen = value.is_one()?;
            if seen.insert(name, is_chosen).is_some_and(|earlier| earlier != is_chosen) {
                return Err(at_line(at, &format!("{} has a second value", quoted(name)), ONE_SOLUTION));
            }
            match decision {
                Decision::Opens(site) => {
                    let site = candidate(problem, at, site)?;
                    open.extend(is_chosen.then_some((site, value)));
                }
                Decision::Staffs { servers, site, shift } if is_chosen => {
                    if shift.map_or(calendar.shifts.len() > 1, |shift| !(1..=calendar.shifts.len()).contains(&shift)) {
                        return Err(at_line(
                            at,
                            &format!("{} is for other shifts than the instance has", quoted(name)),
                            same_instance(),
                        ));
                    }
                    let (site, servers) = (candidate(problem, at, site)?, whole(at, figure(at, servers)?)?);
                    if staffed
                        .insert((site, shift.unwrap_or(1) - 1), (servers, at))
                        .is_some_and(|(earlier, _)| earlier != servers)
                    {
                        let fault = format!("{} gives its site a second number of servers", quoted(name));
                        return Err(at_line(at, &fault, ONE_SOLUTION));
                    }
                }
                Decision::Staffs { .. } => {}
            }
        }
        let incomplete = || message!["check that the file is whole, and ", same_instance()];
        if let Some((_, &(_, at))) = staffed.iter().find(|((site, _), _)| !open.contains_key(site)) {
            return Err(at_line(at, "this gives servers to a site that does not open", incomplete()));
        }
        let is_staffed = |site: Site| (0..calendar.shifts.len()).all(|shift| staffed.contains_key(&(site, shift)));
        if let Some((_, y)) = open.iter().find(|(site, _)| problem.model.queues.is_some() && !is_staffed(**site)) {
            let fault = format!("{} opens a site, but no variable gives it servers", quoted(y.name));
            return Err(at_line(y.at, &fault, incomplete()));
        }
        // The `y` come first, so a file that goes on past them has not lost any.
        let ends_early = |last: &&Value<'_>| matches!(Decision::named(last.name), Some(Decision::Opens(_)));
        if let Some(last) =
            self.values.last().filter(ends_early).filter(|_| open.len() < problem.model.sites.cardinality.fewest())
        {
            let fault = format!(
                "the values end with {} of the {} sites open",
                open.len(),
                problem.model.sites.cardinality.fewest()
            );
            return Err(at_line(last.at, &fault, incomplete()));
        }
        let servers = |site: Site, shift: usize| staffed.get(&(site, shift)).map_or(0, |&(servers, _)| servers);
        let rota = |site: Site| calendar.periods.iter().map(|period| servers(site, period.shift)).collect();
        let id = |site: Site| problem.site_id(site).clone();
        let plan = match calendar.shifts.len() {
            1 => Plan::staffed(open.into_keys().map(|site| (id(site), servers(site, 0)))),
            _ => Plan::rostered(open.into_keys().map(|site| (id(site), rota(site)))),
        };
        Ok(if problem.model.assigns_zones() { plan.assigning(self.assignment(problem)?) } else { plan })
    }

    /// The site of each zone. `x_v_j` is 1 if zone `v` is sent to candidate `j`.
    fn assignment(&self, problem: &Problem) -> Result<BTreeMap<NodeId, NodeId>> {
        let (zones, mut sent) = (problem.model.demand.vertices(), BTreeMap::new());
        for value @ &Value { at, name, .. } in &self.values {
            let Some((zone, site)) = name.strip_prefix("x_").and_then(|numbers| numbers.split_once('_')) else {
                continue;
            };
            let unknown = || at_line(at, &format!("there is no zone number {}", quoted(zone)), same_instance());
            let zone =
                zone.parse::<usize>().ok().and_then(|number| zones.get(number.checked_sub(1)?)).ok_or_else(unknown)?;
            let site = problem.site_id(candidate(problem, at, site)?);
            if value.is_one()?
                && sent.insert(problem.ids[*zone].clone(), site.clone()).is_some_and(|other| other != *site)
            {
                return Err(at_line(at, &format!("{} sends its zone to a second site", quoted(name)), ONE_SOLUTION));
            }
        }
        Ok(sent)
    }
}

impl Value<'_> {
    fn is_one(&self) -> Result<bool> {
        match whole(self.at, figure(self.at, self.printed)?)? {
            0 => Ok(false),
            1 => Ok(true),
            other => {
                Err(at_line(self.at, &format!("{} is {other}, but must be 0 or 1", quoted(self.name)), AS_WRITTEN))
            }
        }
    }
}
