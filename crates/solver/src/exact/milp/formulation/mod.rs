//! The linearised `Z_kj` model. `docs/methods/milp.md` states it in words.
//!
//! Names hold only positions, counted from 1: of a candidate, a customer vertex or a street.

mod queues;
mod rules;

use std::collections::HashMap;

use super::domain::Domain;
use super::tangents::Tangents;
use crate::exact::fixings::Opening;
use crate::exact::program::{Program, Sense, Variable};
use crate::model::{Evaluation, Flows, Goal, Model, Near, Rankings, Rota, Site};

/// The variables of a site that is not closed.
pub(super) struct SiteVariables {
    pub site: Site,
    /// `y_j`.
    pub open: Variable,
    /// Its mean load `gamma_j / mu`, if there are queues.
    load: Option<Variable>,
    /// There are none without queues.
    pub shifts: Vec<ShiftVariables>,
}

/// The variables of one site in one shift.
pub(super) struct ShiftVariables {
    /// `Z_kj`, with their `k`.
    pub servers: Vec<(u32, Variable)>,
    /// The mean length of its M/M/c queues.
    queue: Variable,
}

/// All that a plan chooses, apart from its servers.
#[derive(Clone, PartialEq)]
pub(super) struct Layout {
    /// In the order of the candidates.
    pub sites: Vec<Site>,
    /// Where each customer vertex is sent. It is empty unless the plan assigns them.
    pub sent: Vec<Near>,
}

impl Layout {
    pub fn of(model: &Model, plan: &Evaluation) -> Self {
        let destinations = model.assigns_zones().then(|| plan.destinations(model));
        let sent = destinations.map(|all| model.demand.vertices().into_iter().map(|vertex| all[vertex]).collect());
        Self { sites: plan.sites.clone(), sent: sent.unwrap_or_default() }
    }

    pub fn flows(&self, model: &Model) -> Flows {
        if !model.assigns_zones() {
            return Flows::of(model, &self.sites);
        }
        let mut all = vec![Near::NONE; model.travel.vertices()];
        model.demand.vertices().into_iter().zip(&self.sent).for_each(|(vertex, &near)| all[vertex] = near);
        Flows::assigned(model, &self.sites, all.into())
    }
}

pub(super) struct Formulation {
    /// Its objective leaves out the model's constant.
    pub program: Program,
    pub sites: Vec<SiteVariables>,
    /// For each customer vertex, `x_vj` for each site it may use, best first.
    pub assignments: Vec<Vec<(Near, Variable)>>,
    /// Each `q_ejj'`, with the two `x` that it is the product of.
    pairs: Vec<(Variable, [Variable; 2])>,
    /// For each site, the terms that sum to its arrival rate.
    arrivals: Vec<Vec<(Variable, f64)>>,
    /// For each point and each street, the terms that sum to its longest trip in ticks, if that is the goal.
    trips: Vec<Vec<(Variable, f64)>>,
    longest_trip: Option<Variable>,
    /// The binaries that choose between two inequalities. Each is 0 if the first of them is to hold.
    switches: Vec<Variable>,
}

impl Formulation {
    pub fn new(model: &Model, rankings: &Rankings, domain: &Domain, tangents: &Tangents, excluded: &[Layout]) -> Self {
        let mut formulation = Self {
            program: Program::default(),
            sites: Vec::new(),
            assignments: Vec::new(),
            pairs: Vec::new(),
            arrivals: vec![Vec::new(); model.sites.len()],
            trips: Vec::new(),
            longest_trip: None,
            switches: Vec::new(),
        };
        formulation.add_sites(model, domain);
        formulation.add_assignments(model, rankings, domain);
        formulation.add_streets(model, rankings);
        if let Some(queues) = &model.queues {
            formulation.add_queues(model, queues, domain, tangents);
        }
        formulation.add_capacities(model);
        formulation.add_side_constraints(model);
        formulation.add_budget(model);
        if model.goal == Goal::LongestTrip {
            formulation.minimise_the_longest_trip(model);
        }
        for (i, Layout { sites, sent }) in excluded.iter().enumerate() {
            // If the number is free, opening another site as well must stay possible.
            let other = if model.sites.cardinality.fixed().is_some() { 0.0 } else { -1.0 };
            let weight = |site: &SiteVariables| if sites.contains(&site.site) { 1.0 } else { other };
            let terms = formulation.sites.iter().map(|site| (site.open, weight(site)));
            let terms: Vec<_> = terms.chain(formulation.sending(sent).map(|x| (x, 1.0))).collect();
            let size = (sites.len() + sent.len()) as f64;
            formulation.program.constrain(format!("excluded_{}", i + 1), terms, Sense::AtMost, size - 1.0);
        }
        formulation
    }

    fn add_sites(&mut self, model: &Model, domain: &Domain) {
        for site in domain.fixings.live() {
            let open = self.program.binary(format!("y_{}", site.0 + 1), model.sites[site].cost);
            self.program.columns[open.0].lower = f64::from(domain.fixings.of(site) == Opening::Open);
            self.sites.push(SiteVariables { site, open, load: None, shifts: Vec::new() });
        }
        let (opened, range) = (self.sites.iter().map(|site| (site.open, 1.0)), model.sites.cardinality);
        if let Some(count) = range.fixed() {
            return self.program.constrain("facilities".into(), opened, Sense::Equal, count as f64);
        }
        self.program.constrain("min_facilities".into(), opened.clone(), Sense::AtLeast, range.fewest() as f64);
        self.program.constrain("facilities".into(), opened, Sense::AtMost, range.most() as f64);
    }

    fn add_assignments(&mut self, model: &Model, rankings: &Rankings, domain: &Domain) {
        let open: HashMap<Site, Variable> = self.sites.iter().map(|site| (site.site, site.open)).collect();
        for (v, (ranking, &vertex)) in domain.rankings.iter().zip(&rankings.customers).enumerate() {
            let rate = model.demand.at_vertex[vertex];
            let mut assignments: Vec<(Near, Variable)> = Vec::new();
            for (rank, choice) in ranking.iter().enumerate() {
                let (near, y) = (choice.near, open[&choice.near.site]);
                let name = format!("{}_{}", v + 1, near.site.0 + 1);
                if choice.allowed {
                    // Whole values of y leave x no choice, so it need not be declared whole unless the plan assigns it.
                    let x = self.program.continuous(
                        format!("x_{name}"),
                        1.0,
                        model.trips().vertex(vertex, rate, near.distance),
                    );
                    self.program.columns[x.0].integer = model.assigns_zones();
                    self.program.constrain(format!("only_open_{name}"), [(x, 1.0), (y, -1.0)], Sense::AtMost, 0.0);
                    self.arrivals[near.site].push((x, rate));
                    assignments.push((near, x));
                }
                // Where loads do not matter, the objective alone sends everyone to their closest site.
                if model.loads_matter()
                    && !model.assigns_zones()
                    && ranking[rank + 1..].iter().any(|later| later.allowed)
                {
                    let no_later = assignments.iter().map(|&(_, x)| (x, 1.0));
                    self.program.constrain(format!("closest_{name}"), no_later.chain([(y, -1.0)]), Sense::AtLeast, 0.0);
                }
            }
            self.program.constrain(
                format!("assigned_{}", v + 1),
                assignments.iter().map(|&(_, x)| (x, 1.0)),
                Sense::Equal,
                1.0,
            );
            let offsets = model.demand.offsets(vertex).iter().filter(|offset| offset.rate > 0.0);
            if let Some(offset) =
                offsets.map(|offset| offset.length).reduce(f64::max).filter(|_| model.goal == Goal::LongestTrip)
            {
                self.trips.push(assignments.iter().map(|&(near, x)| (x, near.distance as f64 + offset)).collect());
            }
            self.assignments.push(assignments);
        }
    }

    fn add_streets(&mut self, model: &Model, rankings: &Rankings) {
        for (e, street) in model.demand.streets.iter().enumerate() {
            let ends = [street.from, street.to].map(|end| &self.assignments[rankings.position(end)]);
            let mut marginals = ends.map(|end| end.iter().map(|&(_, x)| vec![(x, -1.0)]).collect::<Vec<_>>());
            let mut trips = Vec::new();
            for (a, &(from, x_from)) in ends[0].iter().enumerate() {
                for (b, &(to, x_to)) in ends[1].iter().enumerate() {
                    // Each end must like its own site at least as well as the other end's.
                    if from > rankings.near(street.from, to.site) || to > rankings.near(street.to, from.site) {
                        continue;
                    }
                    let split = model.trips().street(street, from.distance, to.distance);
                    if split.cost.is_infinite() {
                        continue;
                    }
                    let q = self.program.continuous(
                        format!("q_{}_{}_{}", e + 1, from.site.0 + 1, to.site.0 + 1),
                        1.0,
                        split.cost,
                    );
                    self.arrivals[from.site].push((q, split.from));
                    self.arrivals[to.site].push((q, split.to));
                    marginals[0][a].push((q, 1.0));
                    marginals[1][b].push((q, 1.0));
                    self.pairs.push((q, [x_from, x_to]));
                    trips.push((q, 0.5 * (from.distance + to.distance + street.length) as f64));
                }
            }
            self.trips.extend((model.goal == Goal::LongestTrip).then_some(trips));
            for ((end, rows), name) in ends.into_iter().zip(marginals).zip(["from", "to"]) {
                for (&(near, _), terms) in end.iter().zip(rows) {
                    self.program.constrain(format!("{name}_{}_{}", e + 1, near.site.0 + 1), terms, Sense::Equal, 0.0);
                }
            }
        }
    }

    /// The variables that are 1 if each customer vertex is sent like this.
    fn sending<'a>(&'a self, sent: &'a [Near]) -> impl Iterator<Item = Variable> + 'a {
        self.assignments.iter().zip(sent).filter_map(|(own, to)| own.iter().find(|it| it.0 == *to).map(|it| it.1))
    }

    /// Allows the layout of `plan` no servers but its own.
    pub fn bind_servers(&mut self, model: &Model, plan: &Evaluation) {
        let (size, mut terms) = ((plan.sites.len() * plan.rota.len().max(1)) as f64, Vec::new());
        for SiteVariables { site, open, shifts, .. } in &self.sites {
            let slot = plan.sites.binary_search(site).ok();
            for (shift, servers) in shifts.iter().zip(&plan.rota) {
                let others = shift.servers.iter().filter(|&&(k, _)| slot.is_some_and(|slot| k != servers[slot]));
                terms.extend(others.map(|&(_, z)| (z, 1.0)));
            }
            terms.push((*open, if slot.is_some() { size } else { -size }));
        }
        let Layout { sites, sent } = Layout::of(model, plan);
        terms.extend(self.sending(&sent).map(|x| (x, size)));
        self.program.constrain("best_servers".into(), terms, Sense::AtMost, size * (sites.len() + sent.len()) as f64);
    }

    /// The values that stand for a feasible `plan`; none if the model has lost one of its choices.
    pub fn values_of(&self, model: &Model, plan: &Evaluation) -> Option<Vec<f64>> {
        let mut values = vec![0.0; self.program.columns.len()];
        for (slot, &site) in plan.sites.iter().enumerate() {
            let variables = self.sites.iter().find(|variables| variables.site == site)?;
            values[variables.open.0] = 1.0;
            if let Some((load, queues)) = variables.load.zip(model.queues.as_ref()) {
                values[load.0] = model.queues_at(queues, site).load(plan.flows.arrivals[slot]);
            }
            for (shift, servers) in variables.shifts.iter().zip(&plan.rota) {
                values[shift.servers.iter().find(|&&(k, _)| k == servers[slot])?.1.0] = 1.0;
            }
        }
        let sent = Layout::of(model, plan).sent;
        for (v, assignments) in self.assignments.iter().enumerate() {
            let is_used =
                |near: &Near| sent.get(v).map_or(plan.sites.binary_search(&near.site).is_ok(), |to| to == near);
            values[assignments.iter().find(|(near, _)| is_used(near))?.1.0] = 1.0;
        }
        for &(q, [from, to]) in &self.pairs {
            values[q.0] = values[from.0] * values[to.0];
        }
        let queues = self.sites.iter().flat_map(|site| &site.shifts).map(|shift| shift.queue);
        for variable in queues.chain(self.longest_trip).chain(self.switches.iter().copied()) {
            let least = self.program.least_value(variable, &values);
            values[variable.0] = if self.program.columns[variable.0].integer { least.ceil() } else { least };
        }
        self.program.accepts(&values, false).then_some(values)
    }

    /// An allowed number of the sites that `values` open most, with the customers and the servers that they mostly give each.
    pub fn plan_in(&self, model: &Model, values: &[f64]) -> (Layout, Rota) {
        let range = model.sites.cardinality;
        let mut sites: Vec<&SiteVariables> = self.sites.iter().collect();
        let is_fixed = |site: &SiteVariables| self.program.columns[site.open.0].lower;
        sites.sort_by(|a, b| (values[b.open.0] + is_fixed(b)).total_cmp(&(values[a.open.0] + is_fixed(a))));
        let opened: f64 = sites.iter().map(|site| values[site.open.0]).sum();
        sites.truncate((opened.round() as usize).clamp(range.fewest(), range.most()));
        sites.sort_by_key(|site| site.site);
        let servers = |shift: &ShiftVariables| {
            shift.servers.iter().max_by(|a, b| values[a.1.0].total_cmp(&values[b.1.0])).map_or(0, |&(k, _)| k)
        };
        let in_shift = |shift: usize| sites.iter().map(|site| servers(&site.shifts[shift])).collect();
        let rota = (0..sites.first().map_or(0, |site| site.shifts.len())).map(in_shift).collect();
        let sites: Vec<Site> = sites.iter().map(|site| site.site).collect();
        let most_used = |own: &Vec<(Near, Variable)>| {
            let open = own.iter().filter(|it| sites.binary_search(&it.0.site).is_ok());
            open.max_by(|a, b| values[a.1.0].total_cmp(&values[b.1.0])).map_or(Near::NONE, |it| it.0)
        };
        let sent = self.assignments.iter().filter(|_| model.assigns_zones()).map(most_used).collect();
        (Layout { sites, sent }, rota)
    }
}
