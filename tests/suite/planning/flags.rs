//! The planner's flags: their units, and what they do on each command.

use queueloc::message::{Place, Setting};
use queueloc::{Instance, Posed, Question, Result, ServiceLevel, Units};

use crate::support::enumeration::Literal;
use crate::support::{Folder, assert_has, example, in_project, is_close};

pub fn example_in(unit: Option<&str>) -> Instance {
    let (mut instance, mut units) = (example(), Units::default());
    units.time = unit.map(str::to_owned);
    instance.units = Some(units);
    instance
}

fn posed(instance: Instance, settings: &[(Setting, &str)]) -> Result<Posed> {
    let mut question = Question::default();
    settings.iter().try_for_each(|&(setting, text)| question.set(setting, text).map(drop))?;
    question.pose(instance)
}

#[test]
fn a_cost_is_spread_over_the_open_hours_of_its_period() {
    for (unit, cost, open, expected, is_assumed) in [
        ("h", "40", "none", 40.0, false),
        ("h", "2/min", "none", 120.0, false),
        ("h", "900/day", "none", 37.5, true),
        ("h", "900 / Day", "10h/day", 90.0, false),
        ("h", "87600/year", "none", 10.0, true),
        ("h", "250000/year", "10h/day,2500h/year", 100.0, false),
        ("h", "10000/month", "2400h/year", 50.0, false),
        ("h", "36500/year", "70h/week", 10.0, false),
        ("min", "900/day", "10h/day", 1.5, false),
        ("day", "900/day", "none", 900.0, false),
        ("day", "40/h", "8h/day", 320.0, false),
    ] {
        let posed = posed(example_in(Some(unit)), &[(Setting::SiteCost, cost), (Setting::OpenHours, open)]).unwrap();
        assert!(is_close(posed.problem.instance().site_cost.unwrap(), expected, 1e-12), "{cost} at {open}");
        let warnings: Vec<String> = posed.warnings.iter().map(ToString::to_string).collect();
        assert_eq!(warnings.len(), usize::from(is_assumed), "{cost}: {warnings:?}");
        warnings.iter().for_each(|warning| assert_has(warning, &["round the clock", "--open-hours"]));
    }
}

#[test]
fn the_hours_of_a_day_are_not_taken_for_every_day_of_a_year() {
    for (cost, open) in [("250000/year", "10h/day"), ("900/day", "50h/week")] {
        let error = posed(example_in(Some("h")), &[(Setting::SiteCost, cost), (Setting::OpenHours, open)]).unwrap_err();
        assert_eq!(error.place(), Some(Place::Setting(Setting::OpenHours)));
    }
}

#[test]
fn times_are_converted_to_the_instances_unit() {
    for (unit, text, expected) in [("h", "45min", 0.75), ("h", "1.5h", 1.5), ("min", "90s", 1.5), ("s", "2", 2.0)] {
        let level = format!("80%/{text}");
        let posed =
            posed(example_in(Some(unit)), &[(Setting::MaxTrip, text), (Setting::ServiceLevel, &level)]).unwrap();
        let instance = posed.problem.instance();
        assert_eq!(
            (instance.max_trip, instance.service_level),
            (Some(expected), Some(ServiceLevel::new(0.8, expected)))
        );
    }
    let bare = posed(example_in(Some("h")), &[(Setting::MaxTrip, "20")]).unwrap();
    assert_has(&bare.warnings[0].to_string(), &["--max-trip", "20 hours", "20min"]);
}

#[test]
fn none_lifts_a_key_and_what_depends_on_it() {
    let mut instance = example();
    (instance.min_facilities, instance.site_cost, instance.candidates[0].cost) = (Some(1), Some(1.0), Some(2.0));
    (instance.server_cost, instance.time_cost, instance.service_cv) = (Some(1.0), Some(2.0), Some(0.5));
    (instance.max_trip, instance.far_cost) = (Some(1.0), Some(3.0));
    instance.service_level = Some(ServiceLevel::new(0.5, 1.0));
    use Setting::{MaxTrip, ServerCost, ServiceCv, SiteCost, TimeCost};
    let mut settings =
        [SiteCost, ServerCost, TimeCost, MaxTrip, Setting::ServiceLevel, ServiceCv].map(|key| (key, "none")).to_vec();
    settings.push((Setting::Facilities, "2"));
    assert_eq!(posed(instance, &settings).unwrap().problem.instance(), &example());
}

#[test]
fn every_command_answers_the_same_question() {
    let (folder, mut instance) = (Folder::new(), example_in(Some("h")));
    folder.write("hours.json", instance.to_json());
    let flags = "hours.json --facilities 1..4 --servers none --site-cost 16/day --open-hours 8h/day --server-cost 1/h \
                 --time-cost 3/h --max-trip 15min --far-cost 0.5 --service-level 80%/3min --service-cv 0.5";
    (instance.min_facilities, instance.facilities, instance.servers) = (Some(1), 4, None);
    (instance.site_cost, instance.server_cost, instance.time_cost) = (Some(2.0), Some(1.0), Some(3.0));
    (instance.max_trip, instance.far_cost, instance.service_cv) = (Some(0.25), Some(0.5), Some(0.5));
    instance.service_level = Some(ServiceLevel::new(0.8, 0.05));
    folder.write("written.json", instance.to_json());
    let optimum = Literal::new(&instance).optimum().unwrap();
    for command in [format!("solve {flags} -o plan.json --json"), format!("evaluate {flags} plan.json --json")] {
        let ran = folder.run(&command);
        assert!(is_close(ran.json()["objective"].as_f64().unwrap(), optimum, 1e-9), "{command}");
        assert_eq!(ran.err, "");
    }
    folder.ok(&format!("verify {flags} plan.json"));
    assert_eq!(folder.ok(&format!("export {flags} --format lp")), folder.ok("export written.json --format lp"));
    let simulated =
        |instance: &str| folder.run(&format!("simulate {instance} plan.json --customers 2000 --json")).json();
    assert_eq!(simulated(flags)["objective"], simulated("written.json")["objective"]);
    let exact = folder.run("solve written.json --facilities 4 --json").json();
    assert_eq!(exact["facilities"].as_array().unwrap().len(), 4);
}

#[test]
fn text_that_cannot_be_read_is_bad_usage() {
    let folder = Folder::new();
    for flag in [
        "--facilities=5..2",
        "--facilities=none",
        "--facilities=1..",
        "--servers=1.5",
        "--site-cost=$900/day",
        "--site-cost=1,000",
        "--site-cost=9/fortnight",
        "--server-cost=/h",
        "--time-cost=100/day",
        "--max-trip=20m",
        "--max-trip=1day",
        "--max-trip=é.é",
        "--far-cost=3/h",
        "--service-level=80%",
        "--service-level=80/20",
        "--service-cv=high",
        "--open-hours=25h/day",
        "--open-hours=8",
        "--open-hours=8h/day,9h/day",
    ] {
        let ran = folder.run(&format!("solve example.json {flag}"));
        assert_eq!(ran.code, 2, "{flag}");
        assert_has(&ran.err, &[flag.split('=').next().unwrap()]);
    }
}

#[test]
fn a_wrong_or_contradictory_value_names_its_option() {
    let folder = Folder::new();
    folder.write("bare.json", example_in(None).to_json());
    for (flags, parts) in [
        ("--max-trip 20min", ["--max-trip: it has a unit", "\"units\""]),
        ("--site-cost 900/day", ["--site-cost: it has a unit", "bare number"]),
        ("--site-cost -1", ["--site-cost: ", "negative"]),
        ("--time-cost nan", ["--time-cost: ", "not finite"]),
        ("--far-cost 2", ["--far-cost: ", "give --max-trip"]),
        ("--service-level 100%/1", ["--service-level: ", "everybody"]),
        ("--service-cv 1000", ["--service-cv: ", "limit"]),
        ("--facilities 0..3", ["--facilities: ", "at least 1"]),
        ("--facilities 8..9", ["--facilities: ", "8 cannot open"]),
        ("--servers none", ["--servers: ", "no servers"]),
    ] {
        assert_has(&folder.refused(&format!("solve bare.json {flags}")), &[&parts[..], &["bare.json"]].concat());
    }
}

#[test]
fn a_server_cost_says_that_it_makes_a_ceiling() {
    let folder = Folder::new();
    assert_has(&folder.run("solve example.json --server-cost 1").err, &["5 is a ceiling", "--servers none"]);
    assert_eq!(folder.run("solve example.json --server-cost 1 --servers 9").err, "");
}

#[test]
fn an_import_states_its_costs_per_hour_and_needs_no_servers_if_they_have_one() {
    let folder = Folder::new();
    std::fs::copy(in_project("tests/maps/village.osm"), folder.path("village.osm")).unwrap();
    let start = "import village.osm --total-demand 30 --facilities 1..3";
    let summary = folder.ok(&format!(
        "{start} -o out.json --service-time 10min --server-cost 320/day --site-cost 250000/year --time-cost 15/h \
         --open-hours 8h/day,2000h/year --max-trip 30min --service-level 80%/15min"
    ));
    assert_has(&summary, &["1 to 3 open", "per hour: a site 125, a server 40, a customer's time 15", "over 8 hours"]);
    let instance = Instance::read(folder.path("out.json")).unwrap();
    assert_eq!(
        (instance.format, instance.min_facilities, instance.facilities, instance.servers),
        (3, Some(1), 3, None)
    );
    assert_eq!((instance.max_trip, instance.service_level), (Some(0.5), Some(ServiceLevel::new(0.8, 0.25))));
    assert_has(&folder.run(&format!("{start} --site-cost 9")).err, &["counts as 1", "--time-cost"]);
    for (flags, part) in [
        ("--server-cost 40", "--service-time"),
        ("--service-level 80%/15min", "--service-level: there are no queues"),
        ("--service-rate 6 --server-cost 0", "--server-cost above 0"),
    ] {
        assert_has(&folder.refused(&format!("{start} {flags}")), &[part]);
    }
}
