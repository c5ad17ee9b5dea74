//! Sweeps over instances of format 2, and over standards.

use queueloc::message::Setting;
use queueloc::{Costs, Instance, Method, Problem, Status, Sweep, SweepOptions, sweep};

use super::flags::example_in;
use crate::support::enumeration::Literal;
use crate::support::random::{Shape, planning_instance};
use crate::support::{Folder, assert_has, example, is_close, options};

fn swept(instance: &Instance, settings: &SweepOptions) -> Sweep {
    sweep(&Problem::new(instance.clone()).unwrap(), settings, |_, _| {}).unwrap()
}

#[test]
fn every_cell_agrees_with_enumeration() {
    let mut statuses = [0, 0];
    for seed in 0..60 {
        let (instance, mut settings) = (planning_instance(seed, Shape::TINY), SweepOptions::default());
        settings.solve = options(Method::Bnb);
        settings.max_trips = vec!["none".into(), instance.max_trip.unwrap_or(3.0).to_string()];
        settings.facilities = if seed % 2 == 0 { vec![1, 2, 3] } else { Vec::new() };
        if instance.service_rate.is_some() && seed % 3 == 0 {
            (settings.servers, settings.service_levels) = (vec![4, 7], vec!["none".into(), "60%/0.2".into()]);
        }
        let found = swept(&instance, &settings);
        for cell in &found.cells {
            let mut alone = instance.clone();
            (alone.min_facilities, alone.facilities, alone.servers) =
                (cell.min_facilities, cell.facilities, cell.servers);
            (alone.max_trip, alone.service_level) = (cell.max_trip, cell.service_level);
            alone.far_cost = alone.far_cost.filter(|_| cell.max_trip.is_some());
            let optimum = Literal::new(&alone).optimum();
            assert_eq!(cell.result.status, optimum.map_or(Status::Infeasible, |_| Status::Optimal), "seed {seed}");
            assert!(is_close(cell.result.objective.unwrap_or(0.0), optimum.unwrap_or(0.0), 1e-6), "seed {seed}");
            assert!(
                cell.result.mends.is_empty() && cell.total_cost.is_none_or(|cost| Some(cost) == cell.result.objective)
            );
            statuses[usize::from(optimum.is_some())] += 1;
        }
        assert_eq!(found.to_csv().lines().count(), found.cells.len() + 1);
        let has_a_plan = found.cells.iter().any(|cell| cell.result.objective.is_some());
        assert_eq!(found.to_html().unwrap().contains("against the longest trip allowed"), has_a_plan);
    }
    assert!(statuses.iter().all(|&count| count > 30), "{statuses:?}");
}

#[test]
fn a_cost_is_counted_once_wherever_it_is_given() {
    let mut priced = example();
    (priced.site_cost, priced.time_cost) = (Some(2.0), Some(3.0));
    let mut dearer = priced.clone();
    dearer.site_cost = Some(50.0);
    let mut plain = SweepOptions::default();
    plain.facilities = vec![1, 2, 3];
    let (mut by_costs, mut by_question) = (plain.clone(), plain.clone());
    by_costs.costs = Some(Costs { site: 2.0, server: 0.0, customer_time: 3.0 });
    by_question.question.set(Setting::SiteCost, "2").unwrap().set(Setting::TimeCost, "3").unwrap();
    let cases = [(&priced, &plain), (&dearer, &by_costs), (&dearer, &by_question), (&example(), &by_question)];
    for cell in cases.into_iter().flat_map(|(instance, settings)| swept(instance, settings).cells) {
        let mut alone = example();
        alone.facilities = cell.facilities;
        let (sites, time) = (2.0 * f64::from(cell.facilities), Literal::new(&alone).optimum());
        assert_eq!(cell.running_cost, time.map(|_| sites));
        assert!(is_close(cell.total_cost.unwrap_or(0.0), time.map_or(0.0, |time| sites + 3.0 * time), 1e-9));
    }
    let released = swept(&example(), &by_question);
    assert_eq!(released.costs, by_costs.costs);
    assert_eq!(released.to_csv(), swept(&example(), &by_costs).to_csv());
}

#[test]
fn a_cell_that_is_too_large_for_the_method_loses_no_other() {
    let folder = Folder::new();
    let text = folder.ok("sweep example.json --servers 5,50000 --method milp -o cells.json");
    assert_has(&text, &["optimal", "unknown", "1 choice could not be tried", "over the MILP's limit"]);
    assert_has(&folder.read("cells.json"), &["\"unknown\"", "over the MILP's limit"]);
}

#[test]
fn standards_are_in_the_table_the_csv_the_json_and_the_page() {
    let (folder, mut instance) = (Folder::new(), example_in(Some("h")));
    instance.name = Some("<script>alert(1)</script>".into());
    folder.write("hours.json", instance.to_json());
    let ran = folder.run(
        "sweep hours.json --facilities 1..3 --servers none --server-cost 1/h --site-cost 48/day \
         --max-trip none,30min,1s --service-level 80%/3min,95%/3min -o cells.json --csv cells.csv --report page.html",
    );
    assert_has(&ran.err, &["spread over 24 hours"]);
    assert_has(&ran.out, &["95% in 3 min", "servers used", "each standard costs", "Costs are per hour"]);
    let line = ran.out.lines().find(|line| line.starts_with("trips 0.01667 min, 80%")).unwrap();
    assert!(line.ends_with("infeasible"), "{line}");
    assert_has(&folder.read("cells.csv"), &["total cost,min sites,max trip,service share,", ",0.5,0.95,0.05,"]);
    let json: serde_json::Value = serde_json::from_str(&folder.read("cells.json")).unwrap();
    assert_eq!((json["cells"][6]["max_trip"].as_f64(), json["cells"][17].get("max_trip")), (Some(0.5), None));
    let page = folder.read("page.html");
    assert_has(
        &page,
        &["against the longest trip", "against the service level", "against the number of sites", "&lt;script"],
    );
    assert!(!page.contains("<script"));
}

#[test]
fn a_standard_is_not_settled_while_one_of_its_cells_is_missing() {
    let mut settings = SweepOptions::default();
    (settings.facilities, settings.max_trips) = (vec![2, 3], vec!["100".into(), "none".into()]);
    let observer = |done, _| {
        if done == 2 {
            settings.solve.interrupt.trigger();
        }
    };
    let text = sweep(&Problem::new(example()).unwrap(), &settings, observer).unwrap().to_text();
    let row = |start: &str| text.lines().rfind(|line| line.starts_with(start)).unwrap();
    assert_has(row("trips"), &["optimal"]);
    assert!(!row("no standard").contains("optimal") && !row("no standard").contains("infeasible"), "{text}");
}

#[test]
fn wrong_standards_are_refused_by_name() {
    let folder = Folder::new();
    for (flags, part) in [
        ("--max-trip=1,-2", "--max-trip: -2 is negative"),
        ("--service-level 80%/1,100%/1", "--service-level: "),
        ("--facilities 1..2 --far-cost 3", "give --max-trip"),
        ("--max-trip 1,2 --method paper-ga", "has no max_trip"),
        ("--servers none", "--servers: "),
    ] {
        assert_has(&folder.refused(&format!("sweep example.json {flags}")), &[part]);
    }
    assert_has(&folder.refused("sweep example.json --max-trip 1 --report example.json"), &["example.json"]);
}
