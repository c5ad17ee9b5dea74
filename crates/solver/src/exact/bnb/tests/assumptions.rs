//! The declarations take effect: what needs an assumption is not used where that does not hold.
//!
//! Some assumptions hold under every rule, so these tests take one away by hand. The oracle's answers stay the same,
//! so whatever still runs must still find them.

use std::collections::HashSet;

use super::audit::{Event, Tally};
use super::bounds::{audit_under, mixed_case};
use super::case::Case;
use super::proving::{EXACT, cold, prove};
use super::tunings::{WALKOVER, with_trial};
use crate::exact::bnb::Tuning;
use crate::exact::bnb::step::Kind;
use crate::model::assumptions::{Assumption, Rule};
use crate::model::{Model, Objective};
use crate::random::seeded;
use crate::strategy::Strategy;
use crate::testing::{Instance, Minimize, Shape, board_instance, example, model_of, planning_instance};
use crate::{Heuristic, Method, Obstruction, Settings, Stop, paper, solve};

fn take_away(assumption: Assumption, model: &mut Model) {
    model.premises.broken.push(assumption);
    model.objective = Objective::of(model);
}

fn without(assumption: Assumption, mut case: Case) -> Case {
    take_away(assumption, &mut case.model);
    case
}

#[test]
fn a_model_has_exactly_the_rules_that_its_instance_asks_for() {
    let asks = |instance: &Instance, rule: Rule| {
        let (sites, required) = (&instance.candidates, instance.candidates.iter().filter(|site| site.required).count());
        let cells = || instance.matrix.iter().flat_map(|matrix| matrix.distances.iter().flatten());
        let counts_money = instance.minimize != Minimize::Time;
        let rate = |site: usize| sites[site].service_rate.or(instance.service_rate);
        match rule {
            Rule::RequiredSites => required > 0,
            Rule::FacilityRange => {
                instance.min_facilities.is_some_and(|min| min.max(required as u32) < instance.facilities)
            }
            Rule::SiteCosts => counts_money && sites.iter().any(|site| site.cost.or(instance.site_cost).is_some()),
            Rule::ForbiddenTrips => {
                instance.max_trip.is_some() && instance.far_cost.is_none() || cells().any(Option::is_none)
            }
            Rule::FarCost => instance.far_cost.is_some(),
            Rule::Queues => instance.service_rate.is_some(),
            Rule::ServerSupply => instance.servers.is_some(),
            Rule::ServerCost => counts_money && instance.server_cost.is_some(),
            Rule::StaffingLimits => sites.iter().any(|site| site.min_servers > Some(1) || site.max_servers.is_some()),
            Rule::QueueStandards => instance.max_wait.is_some() || instance.service_level.is_some(),
            Rule::Periods => instance.periods.len() > 1,
            Rule::Groups => !instance.groups.is_empty(),
            Rule::Budget => instance.budget.is_some(),
            Rule::Capacities => sites.iter().any(|site| site.capacity.is_some()),
            Rule::SiteRates => (1..sites.len()).any(|site| rate(site) != rate(0)),
            Rule::LongestTrip => instance.minimize == Minimize::LongestTrip,
            // No instance has this rule. A search for alternatives adds it.
            Rule::Distance => false,
            // The oracle's instances send everybody to the closest site.
            Rule::PlannedAssignment => false,
        }
    };
    let instances: Vec<Instance> =
        (0..600).map(|seed| [planning_instance, board_instance][seed as usize % 2](seed, Shape::SMALL)).collect();
    for instance in &instances {
        let (model, expected) = (model_of(instance), Rule::ALL.iter().copied().filter(|&rule| asks(instance, rule)));
        assert_eq!(model.premises.rules, expected.collect::<Vec<_>>());
        assert_eq!(
            model.satisfies(Assumption::LoadsDoNotMatter),
            !asks(instance, Rule::Queues) && !asks(instance, Rule::Capacities)
        );
    }
    assert!(Rule::ALL.iter().all(|&rule| [Rule::Distance, Rule::PlannedAssignment].contains(&rule)
        || instances.iter().any(|instance| asks(instance, rule))));
}

#[test]
fn a_method_is_refused_by_name_if_it_cannot_do_without_an_assumption() {
    for (assumption, &method) in
        Assumption::ALL.into_iter().flat_map(|one| EXACT.iter().map(move |method| (one, method)))
    {
        let mut model = example();
        take_away(assumption, &mut model);
        let refusal =
            solve(&model, &Settings { method, ..cold() }, &Stop::never()).err().map(|error| error.to_string());
        let part = match assumption {
            Assumption::EverybodyServed | Assumption::ConvexQueueCost => Some("the evaluator"),
            Assumption::ClosestAssignment if method == Method::Bnb => Some(crate::exact::bnb::TREE.name),
            Assumption::ClosestAssignment if method == Method::Tables => Some(crate::exact::tables::DECLARATION.name),
            _ => None,
        };
        assert_eq!(refusal.as_ref().map(|text| text.split(" assumes that ").next().unwrap()), part, "{assumption:?}");
    }
}

#[test]
fn a_method_is_refused_by_name_if_it_declines_a_rule() {
    let mut model = example();
    model.premises.rules.push(Rule::SiteCosts);
    let method = Method::Heuristic(Heuristic::Paper(paper::Algorithm::Genetic));
    let refusal = solve(&model, &Settings { method, ..cold() }, &Stop::never()).unwrap_err();
    assert_eq!(refusal.to_string(), "the paper's algorithm cannot take costs of sites");
}

#[test]
fn without_pooling_no_shared_queue_is_used_and_proofs_stay_true() {
    let is_by_pooling =
        |case: &Case| matches!(Obstruction::find(&case.model), Some(Obstruction::TooFewServersForDemand { .. }));
    let (mut had_a_floor, mut had_a_quick_proof) = (0, 0);
    for seed in 0..300 {
        let case = Case::planning(seed);
        had_a_floor += u32::from(case.model.objective.least_queueing > 0.0);
        had_a_quick_proof += u32::from(is_by_pooling(&case));
        let case = without(Assumption::Pooling, case);
        assert!(case.model.objective.least_queueing == 0.0 && !is_by_pooling(&case), "seed {seed}");
        prove(&case, Strategy::default(), &Settings { method: EXACT[seed as usize % EXACT.len()], ..cold() });
    }
    assert!(had_a_floor > 100 && had_a_quick_proof > 10, "{had_a_floor} and {had_a_quick_proof}");
}

#[test]
fn where_loads_matter_the_radius_relaxation_is_not_tried() {
    let events =
        |case: &Case| prove(case, Strategy { bnb: with_trial(Kind::Radius, WALKOVER), ..Strategy::default() }, &cold());
    Tally::of(60, |seed| events(&Case::without_queues(seed))).assert_saw(&[Event::Audited(Kind::Radius)], 30);
    for seed in 0..60 {
        let seen = events(&without(Assumption::LoadsDoNotMatter, Case::without_queues(seed)));
        assert!(!seen.contains(&Event::Audited(Kind::Radius)), "seed {seed}");
    }
}

#[test]
fn without_closest_assignment_only_the_bounds_that_do_not_need_it_are_left() {
    let tally = Tally::of(450, |seed| {
        let case = without(Assumption::ClosestAssignment, mixed_case(seed));
        assert!(case.model.presolved(|| false).is_none() && case.model.objective.tolerance.step_at(1.0).is_none());
        let seen = audit_under(&Tuning::default(), &case, &mut seeded(seed));
        let needing_it = [Kind::Catchment, Kind::ClosestAssignment].map(Event::Audited);
        assert!(seen.is_disjoint(&HashSet::from(needing_it)), "seed {seed}");
        seen
    });
    tally.assert_saw(&[Kind::Assignment, Kind::Radius].map(Event::Audited), 50);
}
