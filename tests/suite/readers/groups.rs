//! `--by`: the figures of each group of customers.

use queueloc::{Baseline, Experience, Grouping, Instance, Outcome, Plan, Problem, ZoneShares, ZoneValue, evaluate};
use queueloc_oracle::Shape;
use serde_json::{Value, json};

use super::{road, rows_of, text_of};
use crate::support::enumeration::Literal;
use crate::support::{assert_has, is_close};

/// The shares of the zones "0" and "1" in the node or the edge at a position. The rest is in no zone.
fn shares(at: usize) -> [f64; 2] {
    [[1.0, 0.0], [0.25, 0.75], [0.0, 1.0], [0.0, 0.0]][at % 4]
}

fn with_zones(mut instance: Instance) -> Instance {
    let zones = |at: usize| {
        ZoneShares(
            (0..2)
                .filter(|&zone| shares(at)[zone] > 0.0)
                .map(|zone| (zone.to_string(), 8.0 * shares(at)[zone]))
                .collect(),
        )
    };
    instance.nodes.iter_mut().enumerate().for_each(|(at, node)| node.zones = zones(at));
    instance.edges.iter_mut().enumerate().for_each(|(at, edge)| edge.zones = zones(at));
    (instance.zone_columns, instance.zones) =
        (vec!["id".into()], vec![vec![ZoneValue::Number(0.0)], vec![ZoneValue::Number(1.0)]]);
    Instance::from_json(&instance.to_json()).unwrap()
}

/// The instance with only the customers of one group.
fn alone(mut instance: Instance, group: &str) -> Instance {
    let share = |at: usize| group.parse().map_or(1.0 - shares(at).iter().sum::<f64>(), |zone: usize| shares(at)[zone]);
    instance.nodes.iter_mut().enumerate().for_each(|(at, node)| node.demand *= share(at));
    instance.edges.iter_mut().enumerate().for_each(|(at, edge)| edge.demand *= share(at));
    instance
}

#[test]
fn each_group_has_the_literal_models_figures_for_its_own_customers() {
    let (mut compared, mut waits, mut stranded) = (0, 0, 0);
    for seed in 0..400 {
        let plain = Instance::from_json(&queueloc_oracle::board_instance(seed, Shape(10, 7, 4)).to_json()).unwrap();
        let problem = Problem::new(with_zones(plain.clone())).unwrap();
        let opens: [Vec<usize>; 2] = [2, 3].map(|step| (0..plain.candidates.len()).step_by(step).collect());
        let [plan, today] =
            opens.each_ref().map(|open| Plan::open(open.iter().map(|&site| plain.candidates[site].node.clone())));
        let mut outcome = evaluate(&problem, &plan).unwrap();
        outcome.baseline = Some(Baseline::new(&problem, &today).unwrap().compare(&outcome).unwrap());
        Grouping::new(&problem, "id").unwrap().add_to(&mut outcome).unwrap();
        let all: f64 = outcome.by[0].groups.iter().map(|group| group.demand).sum();
        assert!(is_close(all, plain.total_demand() * Literal::new(&plain).mean_factor(), 1e-9), "seed {seed}");

        for group in &outcome.by[0].groups {
            let own = alone(plain.clone(), &group.name);
            let (literal, demand) = (Literal::new(&own), own.total_demand());
            assert!(is_close(group.demand, demand * literal.mean_factor(), 1e-9), "seed {seed}");
            for (open, found) in opens.iter().zip([group.after, group.before.unwrap()]) {
                let cohorts = literal.groups(open);
                if cohorts.iter().any(|cohort| cohort.distance.is_infinite()) {
                    assert_eq!((found.trip, found.queue_wait), (None, None), "seed {seed}");
                    stranded += 1;
                    continue;
                }
                let travel: f64 = cohorts.iter().map(|it| it.rate * (it.distance + it.stretch / 2.0) / own.speed).sum();
                assert!(is_close(found.trip.unwrap(), travel / demand, 1e-9), "seed {seed}");
                let near = own.max_trip.map(|limit| 1.0 - literal.slower_than(limit, open) / demand);
                assert!((found.within_max_trip.unwrap_or(2.0) - near.unwrap_or(2.0)).abs() < 1e-8, "seed {seed}");
                compared += 1;
            }
            let Some(wait) = group.after.queue_wait else { continue };
            let queueing = |slot: usize| {
                let rate = own.candidates[opens[0][slot]].service_rate.or(own.service_rate).unwrap();
                outcome.facilities[slot].wait.unwrap() - 1.0 / rate
            };
            let total: f64 = literal
                .groups(&opens[0])
                .iter()
                .filter(|it| it.rate > 1e-12)
                .map(|it| it.rate * queueing(it.slot))
                .sum();
            assert!((wait - total / demand).abs() < 1e-9 * (1.0 + wait), "seed {seed}");
            waits += 1;
        }
    }
    assert!(compared > 1000 && waits > 200 && stranded > 20, "{compared} {waits} {stranded}");
}

#[test]
fn a_worked_example_has_its_winners_and_losers_in_every_form() {
    let folder = road(json!({"max_trip": 1.5, "far_cost": 0, "service_level": {"share": 0.5, "within": 0.1}}));
    let flags = "evaluate road.json --plan c=2 --baseline a=1 --by side";
    let text = folder.ok(&format!("{flags} --report page.html --zones zones.csv -o result.json"));
    let outcome = Outcome::read(folder.path("result.json")).unwrap();
    let [east, west] = &outcome.by[0].groups[..] else { panic!("{:?}", outcome.by) };
    assert_eq!((east.name.as_str(), east.demand, west.name.as_str(), west.demand), ("East", 10.0, "West", 2.0));
    // Two servers that are 60% busy keep 45% of the customers waiting, for a mean of an eighth of an hour.
    let Experience { trip, longest_trip, within_max_trip, queue_wait, service_level, .. } = west.after;
    let expected = [1.5, 2.0, 0.5, 0.45 / 8.0, 1.0 - 0.45 * (-0.8f64).exp()];
    for (found, expected) in [trip, longest_trip, within_max_trip, queue_wait, service_level].into_iter().zip(expected)
    {
        assert!(is_close(found.unwrap(), expected, 1e-9), "{found:?} is not {expected}");
    }
    // Today's one server cannot keep up, so there is no mean wait, and nobody is served in time.
    let today = east.before.unwrap();
    assert_eq!((today.queue_wait, today.service_level), (None, Some(0.0)));
    assert!(is_close(today.trip.unwrap(), 2.1, 1e-12));
    for report in [text, text_of(&folder.read("page.html"))] {
        assert_has(
            &report,
            &[
                "By side, mean trips grow most for West, by 60.0 min, and shrink most for East, by 96.0 min",
                "The mean trip takes 70.0 min less",
            ],
        );
    }
    let zone = &rows_of(&folder.read("zones.csv"))[1];
    let cells = ["id", "by_side", "facility_name", "trip", "facility_name_before", "trip_before"]
        .map(|column| zone[column].clone());
    assert_eq!(json!(cells), json!(["q", "East", "Cross", 0.5, "Abbey", 1.5]));
}

/// The groups of ten places, whose scores are 0.5 to 9.5 and whose demands are given.
fn groups_of(demands: [f64; 10], by: &str) -> Vec<(String, f64)> {
    let nodes: Vec<Value> =
        (0..10).map(|i| json!({"id": i, "x": i, "y": 0, "demand": demands[i], "zones": i})).collect();
    let zones: Vec<Value> =
        (0..10).map(|i| json!([i, f64::from(i) + 0.5, (i < 9).then_some(10 - 4 * (i / 3))])).collect();
    let instance = json!({"facilities": 1, "candidates": [0], "straight": {"step": 1}, "nodes": nodes, "zone_columns": ["id", "score", "rank"], "zones": zones});
    let problem = Problem::new(Instance::from_json(&instance.to_string()).unwrap()).unwrap();
    let mut outcome = evaluate(&problem, &Plan::open(["0"])).unwrap();
    Grouping::new(&problem, by).unwrap().add_to(&mut outcome).unwrap();
    outcome.by[0].groups.iter().map(|group| (group.name.clone(), group.demand)).collect()
}

#[test]
fn numbers_are_cut_into_fifths_of_the_customers_and_not_of_the_zones() {
    let groups = groups_of([20.0, 10.0, 10.0, 20.0, 5.0, 5.0, 5.0, 5.0, 10.0, 10.0], "score");
    let names = [
        "Lowest fifth (0.5)",
        "Second fifth (1.5 to 2.5)",
        "Middle fifth (3.5)",
        "Fourth fifth (4.5 to 7.5)",
        "Highest fifth (8.5 to 9.5)",
    ];
    assert_eq!(groups, names.map(|name| (name.to_owned(), 20.0)));
    let names = |by: &str| groups_of([1.0; 10], by).into_iter().map(|group| group.0).collect::<Vec<_>>();
    assert_eq!(names("Rank"), ["2", "6", "10", "Not given"]);
    assert_eq!(names("rank:fifths"), ["2", "6", "10", "Not given"]);
    assert_eq!(names("score:each").len(), 10);
}

#[test]
fn spellings_of_one_name_are_one_group() {
    let folder = road(json!({"zones": [["p", "East  End"], ["q", "east\u{a0}end."], ["r", "EAST END"]]}));
    let groups = &folder.run("solve road.json --by side --json").json()["by"][0]["groups"];
    assert_eq!((groups.as_array().unwrap().len(), &groups[0]["name"]), (1, &json!("East  End")));
}

#[test]
fn a_column_that_cannot_group_is_refused_with_a_mend() {
    let folder = road(json!({}));
    assert_has(&folder.refused("solve road.json --by sides"), &["road.json", "--by", "did you mean \"side\"?"]);
    assert_has(&folder.refused("solve road.json --by side:fifths"), &["since it holds \"West\""]);
    for flags in ["--by side", "--zones zones.csv"] {
        assert_has(&folder.refused(&format!("solve example.json {flags}")), &["has no zones", "--keep-columns"]);
    }
    assert_has(&folder.refused("solve road.json --zones road.json"), &["already reads or writes"]);
}

#[test]
fn faulty_zones_are_refused_where_they_stand() {
    let faults = [
        (json!([["p", "West"], ["q"], ["r", "East"]]), "zones[1]: it has 1 value for 2 columns"),
        (json!([["p", "West"], ["p", "East"], ["r", "East"]]), "is also that of zones[1]"),
        (json!([["p", "West"], [null, "East"], ["r", "East"]]), "zones[1]: it has no id"),
        (json!([["p", "West"], ["q", "East"]]), "edges[2].zones: there is no zone \"r\""),
    ];
    for (zones, fault) in faults {
        assert_has(&road(json!({"zones": zones})).refused("solve road.json"), &[fault]);
    }
}
