//! The desk as JSON, which `page/state.js` describes.

use queueloc_core::plan::{how_many_sites, level_in_words};
use queueloc_core::words::number;
use serde_json::{Value, json};

use super::desk::{Desk, WORKING};
use super::folder::Folder;
use super::recipe::shell_word;
use super::record::About;
use super::scenario::{Asked, Scenario};
use crate::Status;
use crate::report::glossary::Glossary;
use crate::report::percent;

/// The scenario on the desk, of which `about` is the record.
pub fn of_scenario(scenario: &Scenario, about: &About, desk: &Desk, folder: &Folder) -> Value {
    let Scenario { asked, outcome, mends, panel, warnings } = scenario;
    let (instance, saved) =
        (asked.problem.instance(), desk.shelf.saved.iter().find(|saved| saved.about.is_the_same_as(about)));
    let glossary = Glossary::new(&instance.words);
    let open = outcome.facilities.iter().map(|facility| (&facility.node, facility.servers));
    let required = asked.source.instance.candidates.iter().filter(|site| site.required).map(|site| &site.node);
    // A what-if is measured against the last plan that a search found, and without one against the step before.
    let steps = || desk.past.iter().rev().take_while(|step| step.about.recipe.has_the_places_of(&asked.recipe));
    let before = steps().find(|step| step.is_a_solved_plan).or_else(|| steps().next());
    json!({
        "panel": panel,
        "recipe": asked.recipe,
        "before": before.map(|step| json!({"brief": step.about.brief, "is_solved": step.is_a_solved_plan})),
        "words": (["site", "sites", "server", "servers"].map(|noun| glossary.say(noun))),
        "open": open.collect::<Vec<_>>(),
        "required": required.collect::<Vec<_>>(),
        "has_queues": instance.service_rate.is_some(),
        "has_periods": !instance.periods.is_empty(),
        "has_today": outcome.baseline.is_some(),
        "has_no_plan": outcome.status == Status::Infeasible && outcome.facilities.is_empty(),
        "alternatives": outcome.alternatives.len(),
        "gap": outcome.gap.map(percent),
        "mends": mends,
        "account": asked.source.account,
        "warnings": warnings,
        "preview": asked.source.preview.as_ref().map(|_| format!("{:x}", asked.source.fingerprint)),
        "zone_columns": instance.zone_columns,
        "in_force": in_force(asked),
        "saved_as": saved.map(|saved| &saved.about.name),
        "commands": commands(scenario, saved.map_or(WORKING, |saved| &saved.path), folder),
    })
}

/// What the question has for each field that a saved instance can leave blank.
fn in_force(Asked { problem, flags, .. }: &Asked) -> Value {
    if flags.import.is_some() {
        return json!({});
    }
    let (instance, cost) = (problem.instance(), |cost: Option<f64>| cost.map(|cost| problem.rate_in_words(cost)));
    json!({
        "facilities": how_many_sites(problem),
        "servers": instance.servers.map(|servers| servers.to_string()),
        "site_cost": cost(instance.site_cost),
        "server_cost": cost(instance.server_cost),
        "time_cost": cost(instance.time_cost),
        "budget": cost(instance.budget),
        "far_cost": instance.far_cost.map(number),
        "max_trip": instance.max_trip.map(|time| problem.time_in_words(time)),
        "service_level": instance.service_level.map(|level| level_in_words(problem, (level.share, level.within))),
    })
}

/// The commands that repeat a scenario whose result is in the folder `place`, each under a comment.
fn commands(scenario: &Scenario, place: &str, folder: &Folder) -> String {
    let (flags, has_a_plan) = (&scenario.asked.flags, !scenario.outcome.facilities.is_empty());
    let steps = [
        flags.import_command().map(|command| ("Make the instance from the files.", command)),
        (scenario.is_from_a_search() || !has_a_plan).then(|| ("Find the best plan.", flags.solve_command())),
        has_a_plan
            .then(|| ("Give the figures of this very plan.", flags.evaluate_command(&format!("{place}/result.json")))),
    ];
    let steps: String =
        steps.into_iter().flatten().map(|(comment, command)| format!("\n# {comment}\n{command}\n")).collect();
    format!("cd {}\n{steps}", shell_word(&folder.path()))
}
