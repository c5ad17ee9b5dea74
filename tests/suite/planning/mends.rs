//! The figures that come with "infeasible", against enumeration.

use queueloc::{Instance, Method, Remedy, Status};

use crate::support::enumeration::Literal;
use crate::support::random::{Shape, planning_instance};
use crate::support::{Folder, assert_has, example, is_close, options, solved};

/// The least longest trip among the sets that are feasible apart from `max_trip`.
fn shortest_trip(instance: &Instance) -> Option<f64> {
    let mut unlimited = instance.clone();
    unlimited.max_trip = None;
    let literal = Literal::new(&unlimited);
    let longest = |open: &Vec<usize>| literal.groups(open).iter().map(|g| g.distance + g.stretch).fold(0.0, f64::max);
    let feasible = literal.facility_sets().into_iter().filter(|open| literal.objective(open).is_finite());
    feasible.map(|open| longest(&open) / instance.speed).reduce(f64::min)
}

/// The least ceiling on the servers under which some set is feasible.
fn fewest_servers(instance: &Instance) -> Option<u32> {
    let mut counted = instance.clone();
    (counted.servers, counted.server_cost, counted.time_cost, counted.site_cost) = (None, Some(1.0), Some(0.0), None);
    counted.far_cost = counted.far_cost.map(|_| 0.0);
    counted.candidates.iter_mut().for_each(|candidate| candidate.cost = None);
    Literal::new(&counted).optimum().map(|servers| servers as u32)
}

#[test]
fn each_mend_is_the_least_change_that_allows_a_plan() {
    let mut seen = [0; 3];
    for seed in 0..2500 {
        let instance = planning_instance(seed, Shape::SMALL);
        if instance.oldest_format() == 1 || Literal::new(&instance).optimum().is_some() {
            continue;
        }
        let outcome = solved(&instance, &options(Method::Auto));
        assert_eq!(outcome.status, Status::Infeasible, "seed {seed}");
        let is_hard = instance.max_trip.is_some() && instance.far_cost.is_none();
        let trip = is_hard.then(|| shortest_trip(&instance)).flatten();
        let servers = instance.servers.and_then(|given| fewest_servers(&instance).filter(|&fewest| fewest > given));
        let alone = |has_trip: bool| {
            outcome.mends.iter().find(|mend| mend.max_trip.is_some() == has_trip && mend.servers.is_some() != has_trip)
        };
        let found = alone(true).and_then(|mend| mend.max_trip);
        assert_eq!(found.is_some(), trip.is_some(), "seed {seed}");
        if let Some((Remedy { enough, at_least, .. }, trip)) = found.zip(trip) {
            assert!(enough == at_least && is_close(enough, trip, 1e-9), "seed {seed}: {enough} against {trip}");
            seen[0] += 1;
        }
        let found = alone(false).and_then(|mend| mend.servers).map(|remedy| [remedy.at_least, remedy.enough]);
        assert_eq!(found, servers.map(|fewest| [fewest; 2]), "seed {seed}");
        seen[1] += u32::from(found.is_some());
        for (trip, servers) in outcome.mends.iter().filter_map(|mend| mend.max_trip.zip(mend.servers)) {
            let mut mended = instance.clone();
            (mended.max_trip, mended.servers) = (Some(trip.enough), Some(servers.enough));
            assert!(Literal::new(&mended).optimum().is_some(), "seed {seed}");
            seen[2] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count >= 5), "{seen:?}");
}

#[test]
fn the_reason_gives_a_trip_that_can_be_typed_back() {
    let (folder, mut instance) = (Folder::new(), example());
    instance.max_trip = Some(0.05);
    folder.write("tight.json", instance.to_json());
    let ran = folder.run("solve tight.json --json");
    let reason = ran.json()["reason"].as_str().unwrap().to_owned();
    assert_eq!(ran.code, 3);
    assert_has(&reason, &["max_trip 3 min", "the shortest max_trip that can be met is"]);
    let minutes: f64 = reason.rsplit(' ').nth(1).unwrap().parse().unwrap();
    for (factor, status) in [(1.0, Status::Optimal), (1.0 - 2e-6, Status::Infeasible)] {
        instance.max_trip = Some(factor * minutes / 60.0);
        assert_eq!(solved(&instance, &options(Method::Auto)).status, status);
    }
}

#[test]
fn a_search_that_is_cut_short_never_goes_below_what_was_just_ruled_out() {
    let (mut hasty, mut seen) = (options(Method::Auto), 0);
    hasty.time_limit = Some(std::time::Duration::ZERO);
    for seed in 0..1500 {
        let instance = planning_instance(seed, Shape::SMALL);
        let outcome = solved(&instance, &hasty);
        let alone = outcome.mends.iter().filter(|mend| mend.servers.is_none()).find_map(|mend| mend.max_trip);
        if let Some(Remedy { enough, at_least, .. }) = alone {
            let (given, shortest) = (instance.max_trip.unwrap(), shortest_trip(&instance).unwrap());
            let rising = [given, at_least, shortest, enough];
            assert!(rising.is_sorted_by(|a, b| *a <= b * (1.0 + 1e-9)), "seed {seed}: {rising:?}");
            seen += 1;
        }
    }
    assert!(seen >= 10, "{seen}");
}
