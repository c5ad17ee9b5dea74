//! Evaluation and search on generated instances, with one thread and seed 0.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use queueloc::{Generator, Method, Options, Plan, Problem, evaluate, solve};

fn preset(name: &str) -> Problem {
    Problem::new(Generator::preset(name).unwrap().generate().unwrap()).unwrap()
}

fn evaluation(criterion: &mut Criterion) {
    let city = Problem::new(Generator::new(50_000, 2000, 100).generate().unwrap()).unwrap();
    for (name, problem) in [("paper-24", preset("paper-24")), ("50000-nodes", city)] {
        let sites = problem.instance().candidates.iter().take(problem.instance().facilities as usize);
        let plan = Plan::open(sites.map(|candidate| candidate.node.clone()));
        criterion
            .bench_function(&format!("evaluate/{name}"), |bench| bench.iter(|| evaluate(&problem, &plan).unwrap()));
    }
}

fn search(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solve");
    group.sample_size(10);
    for (method, name) in [
        (Method::Memetic, "paper-24"),
        (Method::Memetic, "congested-24"),
        (Method::Tables, "congested-07"),
        (Method::Auto, "paper-24"),
        (Method::Auto, "congested-13"),
    ] {
        let (problem, mut options) = (preset(name), Options::default());
        (options.method, options.threads) = (method, Some(1));
        group.bench_function(format!("{method}/{name}"), |bench| bench.iter(|| solve(&problem, &options).unwrap()));
    }
}

criterion_group!(benches, evaluation, search);
criterion_main!(benches);
