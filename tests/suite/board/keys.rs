//! The keys in files, plans and outputs, and in the commands that cannot take them.

use queueloc::{Claim, Finding, Instance, Method, Minimize, Plan, Problem, Status};
use serde_json::{Value, json};

use super::{board_instance, folder_with, valley};
use crate::support::enumeration::Literal;
use crate::support::{assert_has, example, is_close, options, solved};

#[test]
fn a_result_holds_its_whole_plan_and_figures_that_add_up() {
    let mut with_rotas = 0;
    for seed in 0..300 {
        let instance = board_instance(seed);
        assert_eq!(Instance::from_json(&instance.to_json()).unwrap().to_json(), instance.to_json());
        let (outcome, literal) = (solved(&instance, &options(Method::Auto)), Literal::new(&instance));
        assert_eq!(outcome.objective.is_some(), literal.optimum().is_some(), "seed {seed}");
        let Some(optimum) = literal.optimum() else { continue };
        assert!(is_close(outcome.objective.unwrap(), optimum, 1e-6), "seed {seed}");
        let (problem, claim) =
            (Problem::new(instance.clone()).unwrap(), Claim::from_result_json(&outcome.to_json()).unwrap());
        assert_eq!(queueloc::verify(&problem, &claim, &options(Method::Auto)).unwrap().overall(), Finding::Confirmed);
        let at_sites: f64 = outcome.facilities.iter().map(|site| site.arrival_rate * site.wait.unwrap_or(0.0)).sum();
        assert!(is_close(at_sites, outcome.waiting.unwrap(), 1e-9), "seed {seed}");
        assert!(outcome.spending.unwrap_or(0.0) <= instance.budget.unwrap_or(f64::MAX) * (1.0 + 2e-9), "seed {seed}");
        with_rotas += u32::from(outcome.facilities[0].rota.is_some());
        let report = queueloc::PlanReport::new(&problem, &outcome).unwrap();
        for text in [queueloc::summary(&problem, &outcome), report.to_csv()] {
            assert!(!text.contains("NaN"), "seed {seed}: {text}");
        }
    }
    assert!(with_rotas > 30, "{with_rotas}");
}

#[test]
fn an_instance_is_written_in_format_3_only_if_it_needs_it() {
    let mut instance = example();
    instance.minimize = Minimize::LongestTrip;
    assert_eq!(instance.oldest_format(), 3);
    instance.minimize = Minimize::Cost;
    assert_eq!(instance.to_json(), example().to_json());
}

#[test]
fn a_wrong_key_is_named_with_its_place() {
    let many = vec![json!({"length": 1e-3, "demand": 1}); 2017];
    let faults = [
        (
            "/groups/0/sites/1",
            json!("brigde"),
            "groups[0].sites[1]: \"brigde\" is not a candidate; did you mean \"bridge\"?",
        ),
        ("/groups/0/sites/1", json!("mill"), "is in the group already"),
        ("/groups/0/min", json!(2), "its min 2 is above its max 1"),
        ("/groups/0", json!({"sites": ["mill"], "min": 2}), "2 cannot open among its 1 site"),
        ("/periods/1/length", json!(0), "periods[1].length: 0 is not positive"),
        ("/periods/1/demand", json!(-1), "periods[1].demand: -1 is negative"),
        ("/periods", json!([{"length": 1, "demand": 0}]), "no period has any demand"),
        ("/periods", json!(many), "2017 periods are over the limit of 2016"),
        ("/cycle", json!(8), "the periods last 9 together"),
        ("/budget", json!(null), "minimize: every further server saves some time"),
        ("/budget", json!(-3), "budget: -3 is negative"),
        ("/minimize", json!("money"), "longest_trip"),
        ("/candidates/2/capacity", json!(-1), "candidates[2].capacity"),
        ("/candidates/3/service_rate", json!(0), "candidates[3].service_rate"),
    ];
    for (place, value, words) in faults {
        let mut file: Value = valley().to_json().parse().unwrap();
        *file.pointer_mut(place).unwrap() = value;
        assert_has(&Instance::from_json(&file.to_string()).and_then(Problem::new).unwrap_err().to_string(), &[words]);
    }
}

#[test]
fn each_broken_rule_is_named_with_its_shift() {
    let problem = Problem::new(valley()).unwrap();
    let reason = |plan: Plan| queueloc::evaluate(&problem, &plan).unwrap().reason.unwrap();
    assert_has(
        &reason(Plan::open(["market", "quay"])),
        &["opens 0 of the sites of \"upper valley\", but exactly 1 must"],
    );
    assert_has(
        &reason(Plan::open(["mill", "market"])),
        &["\"market\" has arrivals of", "in \"early\", above its capacity of 11/h"],
    );
    // These are 255 and 215 for each of 3,285 open hours.
    assert_has(
        &reason(Plan::staffed([("bridge", 5), ("quay", 4)])),
        &["cost 837,675 per year, above the budget of 706,275 per year"],
    );
    let thin = Plan::rostered([("bridge", vec![4, 4, 1]), ("quay", vec![3, 3, 3])]);
    assert_has(&reason(thin), &["\"bridge\" in \"13:00\" is unstable"]);
    for (rota, words) in [(vec![4, 3, 3], "changes in \"early\""), (vec![4, 4], "has 2 numbers for 3 periods")] {
        assert_has(
            &queueloc::evaluate(&problem, &Plan::rostered([("bridge", rota)])).unwrap_err().to_string(),
            &[words],
        );
    }
}

#[test]
fn the_flags_change_the_question_and_the_open_hours_follow_from_the_periods() {
    let folder = folder_with(&valley());
    let solve = |flags: &str| folder.run(&format!("solve valley.json --json {flags}")).json();
    // The sites are open for 9 hours a day.
    assert_eq!(solve("--budget 2250/day")["objective"], solve("--budget 250")["objective"]);
    assert_eq!(solve("--budget 821250/year")["objective"], solve("--budget 250")["objective"]);
    assert!(solve("--budget 250")["objective"].as_f64() < solve("")["objective"].as_f64());
    let mut grown = valley();
    grown.periods.iter_mut().for_each(|period| period.demand *= 0.8);
    assert!(is_close(
        solve("--demand-scale 0.8")["objective"].as_f64().unwrap(),
        Literal::new(&grown).optimum().unwrap(),
        1e-9
    ));
    let by_trip = solve("--minimize longest_trip");
    assert_eq!(by_trip["objective"], by_trip["trips"]["longest"]);
    assert_has(&folder.ok("solve valley.json --minimize longest_trip"), &["min (the longest trip)", "Spending"]);
    assert_has(
        &folder.ok("solve valley.json"),
        &["Servers in", "early", "steady queue", "exactly 1 of the 2 sites of \"upper valley\""],
    );
}

#[test]
fn what_cannot_take_a_key_refuses_it_by_name() {
    let mut grouped = example();
    grouped.groups.push(queueloc::Group::new([grouped.candidates[0].node.clone()]));
    let folder = folder_with(&grouped);
    for command in ["solve valley.json --method paper-ga", "export valley.json --format nl"] {
        assert_has(&folder.refused(command), &["has no groups"]);
    }
}

#[test]
fn another_solvers_answer_is_read_with_its_rota() {
    let folder = folder_with(&valley());
    let best = solved(&valley(), &options(Method::Auto));
    assert_eq!(best.status, Status::Optimal);
    let mut answer = String::new();
    for facility in &best.facilities {
        let j = valley().candidates.iter().position(|site| site.node == facility.node).unwrap() + 1;
        let rota = facility.rota.as_ref().unwrap();
        answer += &format!("y_{j} 1\nz_{}_{j}_s1 1\nz_{}_{j}_s2 1\n", rota[0], rota[2]);
    }
    let model = folder.ok("export valley.json --format lp");
    assert!(answer.split_whitespace().all(|name| model.contains(name)), "{answer}");
    folder.write("answer.sol", &answer);
    assert_eq!(folder.run("verify valley.json answer.sol").code, 0);
    folder.write("answer.sol", answer.replace("_s2", "_s3"));
    assert_has(&folder.refused("verify valley.json answer.sol"), &["other shifts"]);
}
