//! No change to a certificate, or to its instance, makes the checker say anything that enumeration denies.

use std::ops::Range;

use queueloc::{Candidate, Instance, Method, Problem};
use queueloc_check::{self as check, Multipliers, Opening, Relaxation};
use queueloc_oracle::Shape;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use super::{any_instance, certified, lines_of, packed};
use crate::support::enumeration::Literal;
use crate::support::{Folder, cold};

/// Each certificate is altered so many times.
const CHANGES: u64 = 50;
/// The enumeration's own sums are not rounded outwards.
const ROUNDING: f64 = 1e-9;

/// The lines of a certificate for a random instance. Its tables are thinned out in most cases, which keeps it valid and makes
/// it much quicker to check.
fn certificate(instance: &Instance, seed: u64) -> Vec<Value> {
    let (folder, mut options) = (Folder::new(), cold(Method::Bnb));
    (options.find_mends, options.threads) = (false, Some(1));
    certified(instance, &options, &folder);
    let mut lines = lines_of(&folder);
    let loads = lines[0]["loads"].as_array().unwrap();
    let stride = if seed.is_multiple_of(19) { 1 } else { loads.len() / 24 + 1 };
    lines[0]["loads"] = loads.iter().step_by(stride).cloned().collect();
    lines
}

/// Changes a number, or one or all of the numbers inside a list or an object.
fn alter(value: &mut Value, random: &mut Pcg64) {
    let factor = *[0.0, -1.0, 0.5, 0.99, 1.01, 1.2, 2.0, 1e3, 1e30].choose(random).unwrap();
    match value {
        Value::Number(number) if number.is_f64() => *value = json!((number.as_f64().unwrap() + 0.01) * factor),
        Value::Number(number) => *value = json!(((number.as_f64().unwrap() + 1.0) * factor) as i64),
        Value::Bool(flag) => *flag = !*flag,
        Value::Array(items) if random.random_bool(0.3) => items.iter_mut().for_each(|item| alter(item, random)),
        Value::Array(items) if !items.is_empty() => {
            let at = random.random_range(0..items.len());
            alter(&mut items[at], random);
        }
        Value::Object(fields) => {
            let at = random.random_range(0..fields.len());
            alter(fields.values_mut().nth(at).unwrap(), random);
        }
        _ => {}
    }
}

fn tamper_with_certificate(lines: &mut Vec<Value>, random: &mut Pcg64) {
    let last = lines.len() - 1;
    let step = random.random_range(1..last.max(2)).min(last);
    match random.random_range(0..9) {
        0 if step < last => drop(lines.remove(step)),
        1 if step < last => drop(lines.drain(step..last)),
        2 if step < last => {
            lines[step]["then"] = [json!("close"), json!("price"), json!({"branch": 0})].choose(random).unwrap().clone()
        }
        3 if step < last => lines[step]["fix"] = json!([[random.random_range(0..3), random.random_bool(0.5)]]),
        4 => alter(&mut lines[0], random),
        5 => alter(&mut lines[last], random),
        6 => lines[last]["status"] = json!(["optimal", "infeasible"].choose(random)),
        _ => lines[step].get_mut("multipliers").into_iter().for_each(|multipliers| alter(multipliers, random)),
    }
}

/// Makes an instance easier, as if the solver had misread it. Its optimum may then be below the certificate's bound.
fn tamper_with_instance(instance: &mut Instance, random: &mut Pcg64) {
    let (site, edge) =
        (random.random_range(0..instance.candidates.len()), random.random_range(0..instance.edges.len().max(1)));
    let is_no_candidate = |node: &&queueloc::NodeId| instance.candidates.iter().all(|site| site.node != **node);
    let mut nodes = instance.edges.iter().map(|edge| &edge.from).chain(instance.nodes.iter().map(|node| &node.id));
    let spare = nodes.rfind(is_no_candidate).cloned();
    let scaled = |value: &mut Option<f64>, factor: f64| *value = value.map(|value| value * factor);
    match random.random_range(0..10) {
        // The enumeration takes lengths in hundredths.
        0 | 1 if !instance.edges.is_empty() => {
            let edge = &mut instance.edges[edge];
            let halved = |length: f64| (length * 50.0).ceil() / 100.0;
            (edge.length, edge.time) = (halved(edge.length), edge.time.map(halved));
        }
        2 => instance.servers = instance.servers.map(|servers| servers + 1),
        3 if instance.matrix.is_none() => instance.candidates.extend(spare.map(Candidate::new)),
        4 => scaled(&mut instance.service_rate, 1.05),
        5 => instance.facilities += 1,
        6 => instance.candidates[site] = Candidate::new(instance.candidates[site].node.clone()),
        7 => (instance.max_wait, instance.service_level, instance.groups) = (None, None, Vec::new()),
        8 => [&mut instance.budget, &mut instance.max_trip].into_iter().for_each(|limit| scaled(limit, 1.5)),
        _ => [&mut instance.site_cost, &mut instance.server_cost].into_iter().for_each(|cost| scaled(cost, 0.9)),
    }
}

/// Returns how many altered certificates were checked, how many of those made a false claim, and how many were confirmed.
fn checks_altered_certificates(seeds: Range<u64>) -> [u64; 3] {
    let (mut checked, mut false_claims, mut confirmed) = (0, 0, 0);
    for seed in seeds {
        let (original, random) = (any_instance(seed, Shape::TINY), &mut Pcg64::seed_from_u64(seed));
        let (sound, first_optimum) = (certificate(&original, seed), Literal::new(&original).optimum());
        for change in 0..CHANGES {
            let (mut instance, mut lines) = (original.clone(), sound.clone());
            if change % 3 != 0 {
                tamper_with_certificate(&mut lines, random);
            }
            if change % 3 != 1 {
                tamper_with_instance(&mut instance, random);
            }
            let has_changed = instance != original;
            if !has_changed && lines == sound || has_changed && Problem::new(instance.clone()).is_err() {
                continue;
            }
            let Ok(verdict) = check::check(&instance.to_json(), &packed(&lines)) else { continue };
            let optimum =
                if has_changed { Literal::new(&instance).optimum() } else { first_optimum }.unwrap_or(f64::INFINITY);
            let context = format!("seed {seed}, change {change}: {verdict:?}, and the optimum is {optimum}");
            assert!(verdict.lower_bound.unwrap_or(f64::INFINITY) <= optimum * (1.0 + ROUNDING), "{context}");
            assert!(verdict.objective.is_none_or(|objective| objective >= optimum * (1.0 - ROUNDING)), "{context}");

            let claim = &lines[lines.len() - 1];
            let is_false = claim["lower_bound"].as_f64().is_some_and(|bound| bound > optimum * (1.0 + ROUNDING))
                || claim["status"] == "infeasible" && optimum.is_finite()
                || claim["status"] == "optimal" && verdict.objective.is_none_or(|cost| cost > optimum * (1.0 + 2e-6));
            assert!(!is_false || !verdict.faults.is_empty(), "{context}");
            (checked, false_claims) = (checked + 1, false_claims + u64::from(is_false));
            confirmed += u64::from(verdict.faults.is_empty());
        }
    }
    [checked, false_claims, confirmed]
}

#[test]
fn an_altered_certificate_or_instance_never_proves_anything_false() {
    let [checked, false_claims, confirmed] = checks_altered_certificates(0..60);
    assert!(checked > 1500 && false_claims > 150 && confirmed > 150, "{checked}, {false_claims}, {confirmed}");
}

#[test]
#[ignore = "it takes minutes"]
fn a_hundred_thousand_altered_certificates_never_prove_anything_false() {
    let [checked, false_claims, confirmed] = checks_altered_certificates(60..3300);
    println!("{checked} were checked, {false_claims} of them made a false claim, and {confirmed} were confirmed");
    assert!(checked >= 100_000);
}

/// A whole certificate shows a fault only in the leaf that holds the optimum. This tries the bound of any part.
#[test]
fn any_multipliers_bound_the_plans_that_agree_with_any_decisions() {
    let mut close = 0;
    for seed in 0..240 {
        let (instance, random) = (any_instance(seed, Shape::TINY), &mut Pcg64::seed_from_u64(seed));
        let (mut lines, literal) = (certificate(&instance, seed), Literal::new(&instance));
        let plans: Vec<_> = literal.facility_sets().into_iter().map(|open| (literal.objective(&open), open)).collect();
        // Another layout has other clients. Each takes the price of one of the old ones.
        if seed % 3 == 0 {
            (lines[0]["exact"], lines[0]["depth"]) = (json!(random.random_bool(0.3)), json!(random.random_range(1..6)));
        }
        let read = check::Instance::from_json(&instance.to_json()).unwrap();
        let relaxation = Relaxation::new(&read, &serde_json::from_value(lines[0].clone()).unwrap()).unwrap();
        for (trial, written) in lines.iter().filter_map(|line| line.get("multipliers")).cycle().take(30).enumerate() {
            let mut written = written.clone();
            (0..trial % 3).for_each(|_| alter(&mut written, random));
            let mut multipliers: Multipliers = serde_json::from_value(written).unwrap();
            let prices = multipliers.clients.iter().copied().chain([0]).cycle();
            multipliers.clients = prices.take(relaxation.clients().0.len()).collect();
            let any = [Opening::Free, Opening::Free, Opening::Free, Opening::Closed, Opening::Open];
            let opening = |site: &Candidate| if site.required { Opening::Open } else { *any.choose(random).unwrap() };
            let openings: Vec<Opening> = instance.candidates.iter().map(opening).collect();
            let agrees = |open: &[usize]| {
                let denied = |site: usize| if open.contains(&site) { Opening::Closed } else { Opening::Open };
                openings.iter().enumerate().all(|(site, &opening)| opening != denied(site))
            };
            let best = plans.iter().filter(|plan| agrees(&plan.1)).fold(f64::INFINITY, |best, plan| best.min(plan.0));
            let bound = relaxation.at(&openings, &multipliers).unwrap().bound(&openings);
            let priced = relaxation.of_the_only_set(&openings).unwrap_or(0.0);
            assert!(bound.max(priced) <= best * (1.0 + ROUNDING), "seed {seed}: {bound} or {priced} is above {best}");
            close += u32::from(best.is_finite() && bound > 0.99 * best);
        }
    }
    assert!(close > 300, "only {close} bounds were close enough to show a fault");
}
