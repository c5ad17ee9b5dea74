//! An infeasible instance says why, and the mend it names works.

use queueloc::{Candidate, Edge, Instance, Method, Status};

use crate::support::{assert_has, example, options, solved};

fn reason(instance: &Instance) -> String {
    let outcome = solved(instance, &options(Method::Auto));
    assert_eq!((outcome.status, outcome.objective, outcome.facilities.len()), (Status::Infeasible, None, 0));
    outcome.reason.unwrap()
}

fn one_street(demand: f64, service_rate: f64, servers: u32) -> Instance {
    let mut instance =
        Instance::new(2, vec![Edge::new("a", "b", 2.0, demand)], vec![Candidate::new("a"), Candidate::new("b")]);
    (instance.servers, instance.service_rate) = (Some(servers), Some(service_rate));
    instance
}

#[test]
fn too_few_servers_for_the_demand() {
    assert_has(&reason(&one_street(130.0, 20.0, 6)), &["demand 130 needs at least 7 servers; there are 6"]);
    let mut strict = one_street(130.0, 20.0, 7);
    strict.max_wait = Some(0.06);
    assert_has(&reason(&strict), &["at least 9 servers to keep to max_wait 0.06"]);
}

#[test]
fn too_few_or_too_many_servers_for_the_sites() {
    assert_has(&reason(&one_street(1.0, 20.0, 1)), &["opening 2 sites takes at least 2 servers", "there is 1"]);
    let mut cramped = one_street(1.0, 20.0, 9);
    cramped.candidates.iter_mut().for_each(|candidate| candidate.max_servers = Some(4));
    assert_has(&reason(&cramped), &["room for at most 8", "exactly 9"]);
}

#[test]
fn service_slower_than_max_wait() {
    let mut instance = example();
    instance.max_wait = Some(0.1);
    assert_has(&reason(&instance), &["max_wait 6 min includes service, which alone takes 7.5 min"]);
}

#[test]
fn no_split_fits_and_the_named_number_of_servers_does() {
    assert_has(&reason(&one_street(9.0, 4.0, 3)), &["no choice of 2 sites", "4 servers would be enough"]);
    assert_eq!(solved(&one_street(9.0, 4.0, 4), &options(Method::Auto)).status, Status::Optimal);
}

#[test]
fn a_heuristic_that_finds_nothing_does_not_claim_infeasibility() {
    let outcome = solved(&one_street(9.0, 4.0, 3), &options(Method::Memetic));
    assert_eq!(outcome.status, Status::Unknown);
    assert_has(&outcome.reason.unwrap(), &["out by 1 server", "try an exact method"]);
}

#[test]
fn only_a_mend_that_works_is_offered_and_max_servers_is_named_when_it_is_the_cause() {
    // Each site gets 4.5 customers, and needs two servers for them whatever the standard.
    let mut cramped = one_street(9.0, 4.0, 4);
    (cramped.servers, cramped.server_cost, cramped.max_wait) = (None, Some(1.0), Some(5.0));
    for site in &mut cramped.candidates {
        (site.name, site.max_servers) = (Some("Pharmacy".into()), Some(1));
    }
    let reason = reason(&cramped);
    assert_has(
        &reason,
        &["A plan is possible with a higher max_servers", "\"Pharmacy\" (row 1, id \"a\") needs 2 servers"],
    );
    assert!(!reason.contains("no max_wait") && !reason.contains("--facilities"), "{reason}");
}
