//! For an infeasible instance: which of its rules conflict, and which would allow a plan if it alone were lifted.
//!
//! A rule is offered only once a plan has been found without it.

use queueloc_core::error::Result;
use queueloc_core::message::{Message, Setting, message};
use queueloc_core::plan::{Mend, Plan, faults, priced};
use queueloc_core::problem::Problem;
use queueloc_solver::Status;

use super::mends::{Solver, Wanted, without_costs};
use super::rules::Rule;

/// A sentence for the reason of a result. `mends` are the other changes that are known to work.
pub(super) fn in_words(problem: &Problem, solver: Solver<'_>, mends: &[Mend]) -> Result<Option<Message>> {
    let (instance, mut offers, mut is_settled) = (without_costs(problem.instance()), Vec::new(), true);
    // The mends give figures for these. For servers they cannot if those are also paid for from a budget.
    let has_a_figure = |rule: &Rule| match rule {
        Rule::Servers => instance.budget.is_none(),
        _ => [Rule::MaxTrip, Rule::Budget].contains(rule),
    };
    for rule in Rule::all_of(&instance).into_iter().filter(|rule| !has_a_figure(rule)) {
        let Ok(lifted) = Problem::new(rule.lifted(&instance)) else { continue };
        let outcome = solver(&lifted, Wanted::AnyPlan)?;
        is_settled &= outcome.status != Status::Unknown;
        offers.extend(
            outcome.objective.and(outcome.plan()).map(|plan| offer(rule, problem, plan.unstaffed())).transpose()?,
        );
    }
    let opening = if mends.is_empty() { "A plan is possible with " } else { "A plan is also possible with " };
    Ok(match offers.into_iter().reduce(|all, offer| message![all, ", or with ", offer]) {
        Some(offers) => Some(message![opening, offers]),
        None if !mends.is_empty() => None,
        None if is_settled => Some("No change to a single rule was found that allows a plan".into()),
        None => Some("The time ran out before a change was found that allows a plan".into()),
    })
}

/// How to lift a rule, given the plan that was `found` without it.
fn offer(rule: Rule, problem: &Problem, found: Plan) -> Result<Message> {
    let example = || {
        let broken = faults(problem, &priced(problem, &found)?);
        Result::<_>::Ok(broken.first().map(|fault| format!(" (in one such plan, {fault})")).unwrap_or_default())
    };
    Ok(match rule {
        Rule::MaxServers => format!("a higher max_servers at the sites{}", example()?).into(),
        Rule::Capacities => format!("higher capacities at the sites{}", example()?).into(),
        Rule::MinServers => "no min_servers at the sites".into(),
        Rule::Required => "no site required".into(),
        Rule::MaxWait => "no max_wait".into(),
        Rule::NumberOfSites => Setting::Facilities.with_number(found.sites().len()).into(),
        Rule::Group(group) => {
            let open = problem.model.sites.groups[group].count(found.resolve(problem)?.0);
            format!("{open} of the sites of {} open", problem.group_in_words(group)).into()
        }
        Rule::ServiceLevel => Setting::ServiceLevel.with_text("none").into(),
        Rule::Budget => Setting::Budget.with_text("none").into(),
        Rule::MaxTrip => Setting::MaxTrip.with_text("none").into(),
        Rule::Servers => Setting::Servers.with_text("none").into(),
    })
}

/// A sentence that names some rules which allow no plan even with all the others lifted, if there are several.
///
/// Each rule in turn is lifted for good if there is still no plan without it. Every rule that is left is then needed
/// for the conflict, unless a solve was undecided. This is the deletion filter of Chinneck and Dravnieks (1991).
pub(super) fn conflict(problem: &Problem, solver: Solver<'_>) -> Result<Option<Message>> {
    let (mut instance, mut needed, mut is_settled) = (without_costs(problem.instance()), Vec::new(), true);
    for rule in Rule::all_of(&instance) {
        let lifted = rule.lifted(&instance);
        let status = match Problem::new(lifted.clone()) {
            Ok(easier) => solver(&easier, Wanted::AnyPlan)?.status,
            Err(_) => Status::Unknown,
        };
        is_settled &= status != Status::Unknown;
        if status == Status::Infeasible {
            instance = lifted;
        } else {
            needed.push(rule.in_words(problem));
        }
    }
    let opening = if is_settled { "These rules conflict, and each is needed for that" } else { "These rules conflict" };
    Ok((needed.len() > 1).then(|| format!("{opening}: {}", needed.join("; ")).into()))
}
