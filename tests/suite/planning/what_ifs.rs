//! Sites that are kept open, kept closed, staffed or added, and the plan that follows such a change without a search.

use queueloc::message::Setting;
use queueloc::{Instance, Method, Outcome, Plan, Problem, Question, Status};
use queueloc_core::plan::adapted;
use serde_json::json;

use crate::support::enumeration::Literal;
use crate::support::random::{Shape, planning_instance};
use crate::support::{Folder, assert_has, example, is_close, options, solved};

fn posed(instance: &Instance, settings: &[(Setting, &str)]) -> queueloc::Result<Problem> {
    let mut question = Question::default();
    settings.iter().try_for_each(|&(setting, text)| question.set(setting, text).map(drop))?;
    Ok(question.pose(instance.clone())?.problem)
}

fn servers_of(outcome: &Outcome) -> Vec<(&str, u32)> {
    outcome.facilities.iter().map(|site| (site.node.as_str(), site.servers.unwrap())).collect()
}

#[test]
fn a_solve_and_an_adapted_plan_keep_to_the_what_ifs_and_agree_with_enumeration() {
    let (mut feasible, mut adapted_plans) = (0, 0);
    for seed in 0..600 {
        let instance = planning_instance(seed, Shape::SMALL);
        let free: Vec<usize> =
            (0..instance.candidates.len()).filter(|&site| !instance.candidates[site].required).collect();
        let [kept, closed] = [0, 1].map(|step| free.get((seed as usize + step) % free.len().max(2)).copied());
        let Some((kept, closed)) = kept.zip(closed) else { continue };
        let [kept_id, closed_id] = [kept, closed].map(|site| Plan::escaped(instance.candidates[site].node.as_str()));
        let literal = Literal::new(&instance);
        let allowed =
            literal.facility_sets().into_iter().filter(|open| open.contains(&kept) && !open.contains(&closed));
        let best = allowed.map(|open| literal.objective(&open)).filter(|cost| cost.is_finite()).reduce(f64::min);
        let Ok(problem) = posed(&instance, &[(Setting::KeepOpen, &kept_id), (Setting::KeepClosed, &closed_id)]) else {
            assert_eq!(best, None, "seed {seed}");
            continue;
        };
        let outcome = queueloc::solve(&problem, &options(Method::Auto)).unwrap();
        assert_eq!(outcome.status, if best.is_some() { Status::Optimal } else { Status::Infeasible }, "seed {seed}");
        assert!(is_close(outcome.objective.unwrap_or(0.0), best.unwrap_or(0.0), 2e-6), "seed {seed}");
        feasible += usize::from(best.is_some());

        let earlier = solved(&instance, &options(Method::Auto));
        let was_open = |site: usize| earlier.facilities.iter().any(|it| it.node == instance.candidates[site].node);
        let is_open =
            |&site: &usize| site != closed && (site == kept || was_open(site) || instance.candidates[site].required);
        let open: Vec<usize> = (0..instance.candidates.len()).filter(is_open).collect();
        let plan = adapted(&problem, &earlier, &[]).unwrap().unwrap();
        assert!(plan.facilities.iter().map(|it| &it.node).eq(open.iter().map(|&site| &instance.candidates[site].node)));
        let cost =
            literal.facility_sets().contains(&open).then(|| literal.objective(&open)).filter(|cost| cost.is_finite());
        assert_eq!((plan.objective.is_some(), plan.lower_bound), (cost.is_some(), None), "seed {seed}");
        assert!(is_close(plan.objective.unwrap_or(0.0), cost.unwrap_or(0.0), 2e-6), "seed {seed}");
        adapted_plans += usize::from(cost.is_some());
    }
    assert!(feasible > 100 && adapted_plans > 50, "{feasible} {adapted_plans}");
}

#[test]
fn fixed_staff_leave_the_other_sites_alone_unless_the_total_is_fixed() {
    let plan = Plan::staffed([("market", 3), ("station", 2)]);
    let earlier = queueloc::evaluate(&Problem::new(example()).unwrap(), &plan).unwrap();
    let after =
        |settings: &[(Setting, &str)]| adapted(&posed(&example(), settings).unwrap(), &earlier, &[]).unwrap().unwrap();
    let priced = [(Setting::Servers, "none"), (Setting::ServerCost, "9"), (Setting::Staff, "station=4")];
    assert_eq!(servers_of(&after(&priced)), [("market", 3), ("station", 4)]);
    assert_eq!(
        servers_of(&after(&[(Setting::Servers, "8"), (Setting::Staff, "station=4")])),
        [("market", 4), ("station", 4)]
    );
    // Too few are shown as they are, and not as the number that the site would need.
    let short = after(&[(Setting::Staff, "market=1")]);
    assert_eq!((servers_of(&short)[0], short.status), (("market", 1), Status::Infeasible));
}

#[test]
fn a_site_that_overflows_does_not_take_servers_from_the_others() {
    let mut instance = example();
    (instance.facilities, instance.min_facilities, instance.servers, instance.server_cost) =
        (3, Some(1), None, Some(0.1));
    // The school has room for 2 servers, which is too few for the station's customers as well as its own.
    instance.scale_demand(2.0);
    let plan = Plan::staffed([("market", 12), ("station", 3), ("school", 2)]);
    let earlier = queueloc::evaluate(&Problem::new(instance.clone()).unwrap(), &plan).unwrap();
    let problem = posed(&instance, &[(Setting::KeepClosed, "station")]).unwrap();
    let after = adapted(&problem, &earlier, &[]).unwrap().unwrap();
    assert_eq!((servers_of(&after)[0], after.status), (("market", 12), Status::Infeasible));
    assert_has(&after.reason.unwrap(), &["above its max_servers of 2"]);
}

#[test]
fn a_zone_keeps_its_site_unless_that_closes_or_a_closer_one_opens() {
    let nodes = ["n", "e", "s"].map(|id| json!({"id": id, "demand": 1}));
    let matrix = json!({"origins": ["n", "e", "s"], "distances": [[1, 2, 9], [3, 4, 1], [5, 1, 9]]});
    let keys = json!({"facilities": 3, "min_facilities": 1, "assignment": "planned", "nodes": nodes, "matrix": matrix, "candidates": ["a", "b", "c"]});
    let instance = Instance::from_json(&keys.to_string()).unwrap();
    let plan = Plan::open(["a", "b"]).assigning([("n", "b"), ("e", "b"), ("s", "a")]);
    let earlier = queueloc::evaluate(&Problem::new(instance.clone()).unwrap(), &plan).unwrap();
    let travel =
        |setting, site| adapted(&posed(&instance, &[(setting, site)]).unwrap(), &earlier, &[]).unwrap().unwrap().travel;
    assert_eq!(travel(Setting::KeepOpen, "c"), Some(2.0 + 1.0 + 5.0));
    assert_eq!(travel(Setting::KeepClosed, "b"), Some(1.0 + 3.0 + 5.0));
}

#[test]
fn an_added_site_is_at_the_nearest_free_junction_or_with_straight_lines_at_its_own_place() {
    let mut instance = example();
    (instance.candidates[0].cost, instance.candidates[1].cost) = (Some(10.0), Some(30.0));
    // The station is nearer to the first, and is a candidate already.
    let problem = posed(&instance, &[(Setting::AddSites, "6.5,0.6;0.1,1.4,2/min,The mill, upstairs")]).unwrap();
    let added: Vec<_> =
        problem.instance().candidates[5..].iter().map(|it| (it.node.as_str(), it.name.as_deref(), it.cost)).collect();
    assert_eq!(added, [("harbour", Some("New site 1"), Some(20.0)), ("mill", Some("The mill, upstairs"), Some(120.0))]);

    let nodes = json!([{"id": "a", "x": 0, "y": 0, "demand": 1}, {"id": "b", "x": 6, "y": 8, "demand": 2}]);
    let keys = json!({"facilities": 1, "straight": {"step": 0.5}, "nodes": nodes, "candidates": ["a"]});
    let problem = posed(&Instance::from_json(&keys.to_string()).unwrap(), &[(Setting::AddSites, "3,4")]).unwrap();
    assert_eq!(queueloc::solve(&problem, &options(Method::Auto)).unwrap().objective, Some(5.0 + 2.0 * 5.0));
}

#[test]
fn the_flags_say_what_they_did_and_refuse_what_they_cannot_do() {
    let folder = Folder::new();
    let out = folder.ok("solve example.json --staff school=3 --keep-closed market --servers 7 --report page.html");
    assert_has(
        &out,
        &["this is a what-if", "\"school\" has 3 servers, though it has room for only 2", "\"market\" stays closed"],
    );
    assert_has(&folder.read("page.html"), &["the best plan with these what-ifs", "must open", "kept closed"]);
    folder.write(
        "matrix.json",
        r#"{"facilities": 1, "matrix": {"origins": ["o"], "distances": [[1]]}, "candidates": ["a"]}"#,
    );
    for (arguments, words) in [
        ("example.json --keep-open markt", "--keep-open: \"markt\" is not a candidate; did you mean \"market\"?"),
        ("example.json --staff market=2 --keep-closed market", "is also to be open"),
        ("example.json --keep-closed market,market", "appears twice"),
        ("example.json --keep-open market,church,bridge", "3 candidates are required, but only 2 may open"),
        ("example.json --add-sites 1.5,50", "is far outside the map"),
        ("example.json --add-sites 0,1,-5", "no amount of money"),
        ("example.json --add-sites 0,1;0,1;0,1", "every junction is a candidate already"),
        ("matrix.json --add-sites 0,0", "table has no trips to it"),
        ("matrix.json --staff a=1", "there are no queues"),
    ] {
        assert_has(&folder.refused(&format!("solve {arguments}")), &[words]);
    }
    for flags in ["--staff market", "--staff market=0", "--keep-open market=2", "--add-sites 1", "--add-sites nan,1"] {
        assert_eq!(folder.run(&format!("solve example.json {flags}")).code, 2, "{flags}");
    }
}

#[test]
fn a_sweep_refuses_a_what_if_that_it_would_ignore() {
    let mut sweeping = queueloc::SweepOptions::default();
    sweeping.question.set(Setting::KeepClosed, "market").unwrap();
    let refusal = queueloc::sweep(&Problem::new(example()).unwrap(), &sweeping, |_, _| {}).unwrap_err();
    assert_has(&refusal.to_string(), &["--keep-closed", "pose it first"]);
}
