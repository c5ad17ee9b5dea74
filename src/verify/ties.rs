//! Whether a claim would hold if tied nodes went elsewhere. The paper's (9) lets each choose freely.

use queueloc_core::problem::Problem;
use queueloc_core::words::{quoted, significant, some_of};
use queueloc_solver::model::{Evaluation, Flows, Near, Reach, Search, Vertex};
use queueloc_solver::random::seeded;
use rand::seq::SliceRandom;

use super::Claim;

/// Up to this many ways of settling the ties are all tried. Beyond it, as many random orders of the sites are.
const TRIES: usize = 20_000;

/// A vertex with more than one closest site.
struct Tie {
    vertex: Vertex,
    /// The demand that goes where it goes.
    rate: f64,
    /// Positions in the plan, ours first.
    slots: Vec<usize>,
}

pub(super) fn explanation(problem: &Problem, plan: &Evaluation, claim: &Claim) -> Option<String> {
    // Where a tied node goes changes no trip, so it cannot excuse one that is forbidden.
    let ties = if plan.flows.stranded == 0 && !problem.model.is_planned { ties(problem, plan) } else { return None };
    let given_servers = claim.plan.as_ref()?.servers().is_some();
    let holds = |choices: &Vec<usize>| {
        let mut flows = plan.flows.clone();
        for (tie, &choice) in ties.iter().zip(choices) {
            flows.arrivals[tie.slots[0]] = (flows.arrivals[tie.slots[0]] - tie.rate).max(0.0);
            flows.arrivals[tie.slots[choice]] += tie.rate;
        }
        let objective = objective_with(problem, plan, flows, given_servers)?;
        claim.objective.as_ref().is_none_or(|claimed| claimed.admits(objective)).then(|| (choices.clone(), objective))
    };
    let (choices, objective) = settlements(&ties, plan.sites.len()).iter().find_map(holds)?;
    let moved: Vec<(&Tie, usize)> = ties.iter().zip(choices).filter(|&(_, choice)| choice > 0).collect();
    let (first, choice) = moved.first()?;
    let site = |slot: usize| quoted(problem.site_id(plan.sites[slot]).as_str());
    Some(format!(
        "a tie explains the difference. With {} sent to another equally close site (the first to {} instead of {}), the plan is feasible \
         and its objective is {}. queueloc sends a tied node to the candidate listed first",
        some_of(moved.iter().map(|(tie, _)| problem.ids[tie.vertex].as_str())),
        site(first.slots[*choice]),
        site(first.slots[0]),
        significant(objective, 8),
    ))
}

fn objective_with(problem: &Problem, plan: &Evaluation, flows: Flows, given_servers: bool) -> Option<f64> {
    let rota = match given_servers {
        true => plan.rota.clone(),
        false => {
            problem.model.allocate(&flows.facilities(&plan.sites)).ok().filter(|_| problem.model.loads_matter())?.rota
        }
    };
    let other = Evaluation::new(&problem.model, plan.sites.clone(), rota, flows);
    other.is_feasible().then_some(other.objective)
}

fn ties(problem: &Problem, plan: &Evaluation) -> Vec<Tie> {
    let nearest = problem.model.travel.nearest(&plan.sites);
    let mut rates = problem.model.demand.at_vertex.clone();
    for street in &problem.model.demand.streets {
        let split = street.split(nearest[street.from].distance, nearest[street.to].distance);
        rates[street.from] += split.from;
        rates[street.to] += split.to;
    }
    let (mut search, mut slots) = (Search::new(&problem.model.travel), vec![Vec::new(); rates.len()]);
    let reach = Reach::on_demand(&problem.model);
    for (slot, &site) in plan.sites.iter().enumerate() {
        // As the last in a tie, the rival is beaten by any site that is as close.
        reach.won(site, &mut search, |vertex| Near { site: Near::NONE.site, ..nearest[vertex] });
        search.found.iter().for_each(|&(vertex, _)| slots[vertex].push(slot));
    }
    let vertices =
        slots.into_iter().zip(rates).enumerate().map(|(v, (slots, rate))| Tie { vertex: Vertex::new(v), rate, slots });
    vertices.filter(|tie| tie.slots.len() > 1 && tie.rate > 0.0).collect()
}

/// Ways to settle `ties` other than ours, as a choice for each.
fn settlements(ties: &[Tie], sites: usize) -> Vec<Vec<usize>> {
    let ways = ties.iter().fold(1usize, |ways, tie| ways.saturating_mul(tie.slots.len()));
    if ways <= TRIES {
        let digits = |mut way: usize| {
            let digit = |tie: &Tie| {
                let choice = way % tie.slots.len();
                way /= tie.slots.len();
                choice
            };
            ties.iter().map(digit).collect()
        };
        return (1..ways).map(digits).collect();
    }
    let (random, mut priority) = (&mut seeded(0), (0..sites).collect::<Vec<_>>());
    let by_priority = |_| {
        priority.shuffle(random);
        ties.iter()
            .map(|tie| (0..tie.slots.len()).min_by_key(|&choice| priority[tie.slots[choice]]).unwrap_or(0))
            .collect()
    };
    (0..TRIES.min(100 * TRIES / ties.len())).map(by_priority).collect()
}
