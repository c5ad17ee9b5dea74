//! The paper's GA, MA and SA.

use queueloc::{Generator, Method, Options, Problem, Status, WarmStart, evaluate};

use crate::support::enumeration::Literal;
use crate::support::random::{Shape, random_instance};
use crate::support::{Folder, assert_has, example, is_close, options, solved};

const ALGORITHMS: [Method; 3] = [Method::PaperGa, Method::PaperMa, Method::PaperSa];

fn brief(method: Method) -> Options {
    let mut options = options(method);
    options.parameters.set(if method == Method::PaperSa { "n1" } else { "maxit" }, 3.0);
    options
}

#[test]
fn each_returns_only_feasible_plans_and_mostly_the_optimum_of_tiny_instances() {
    for method in ALGORITHMS {
        let (mut feasible, mut optimal) = (0, 0);
        for seed in 0..300 {
            let instance = random_instance(seed, Shape::TINY);
            let outcome = solved(&instance, &brief(method));
            let Some(optimum) = Literal::new(&instance).optimum() else {
                assert_eq!(outcome.objective, None, "{method}, seed {seed}");
                continue;
            };
            feasible += 1;
            let Some(plan) = outcome.plan() else { continue };
            assert_eq!((outcome.status, outcome.lower_bound), (Status::Feasible, None));
            assert_eq!(evaluate(&Problem::new(instance).unwrap(), &plan).unwrap().objective, outcome.objective);
            assert!(outcome.objective.unwrap() >= optimum * (1.0 - 1e-9), "{method}, seed {seed}");
            optimal += u32::from(is_close(outcome.objective.unwrap(), optimum, 1e-9));
        }
        assert!(optimal * 100 >= feasible * 97, "{method}: {optimal} of {feasible}");
    }
}

#[test]
fn each_improves_on_its_random_start() {
    let instance = Generator::preset("paper-10").unwrap().generate().unwrap();
    let best = solved(&instance, &options(Method::Memetic)).objective.unwrap();
    for method in ALGORITHMS {
        let outcome = solved(&instance, &options(method));
        assert!(
            outcome.trace[0].objective.unwrap() > 1.15 * best && outcome.objective.unwrap() < 1.05 * best,
            "{method}"
        );
    }
}

#[test]
fn the_defaults_are_the_tuned_levels_and_set_the_work_done() {
    let statistics = |options: &Options| solved(&example(), options).statistics.paper.unwrap();
    let values = |method, names: &[&str]| {
        names.iter().map(|&name| statistics(&options(method)).parameters[name]).collect::<Vec<_>>()
    };
    assert_eq!(values(Method::PaperGa, &["npop", "pc", "pm", "maxit", "pairs"]), [200.0, 0.9, 0.5, 200.0, 90.0]);
    assert_eq!(values(Method::PaperMa, &["npop", "pc", "pm", "maxit", "localit"]), [150.0, 0.8, 0.1, 150.0, 30.0]);
    assert_eq!(values(Method::PaperSa, &["t0", "tf", "alpha", "n1", "n2"]), [70.0, 0.1, 0.9, 30.0, 30.0]);
    // 70 * 0.9^n is above 0.1 for n up to 62.
    assert_eq!(statistics(&options(Method::PaperSa)).evaluations, 1 + 63 * 30 * 31);
    let mut small = options(Method::PaperMa);
    [("Npop", 10.0), ("pairs", 1.0), ("pm", 1.0), ("maxit", 7.0), ("localit", 5.0)]
        .iter()
        .for_each(|(name, value)| small.parameters.set(name, *value));
    assert_eq!(statistics(&small).evaluations, 10 + 7 * 2 * (2 + 5));
}

#[test]
fn each_can_warm_start_an_exact_method() {
    for method in ALGORITHMS {
        let mut options = brief(method);
        (options.method, options.warm_start) = (Method::Milp, WarmStart::Heuristic(method));
        let outcome = solved(&example(), &options);
        assert_eq!(
            (outcome.status, outcome.statistics.warm_start.unwrap().source.as_str()),
            (Status::Optimal, method.name())
        );
    }
}

#[test]
fn wrong_parameters_are_refused() {
    let folder = Folder::new();
    let faults = [
        ("paper-ga --param npp=5", "did you mean \"npop\"?"),
        ("paper-sa --param alpha=1", "between 0 and 1"),
        ("paper-ga --param localit=3", "no such parameter"),
        ("memetic --param npop=5", "no parameters"),
    ];
    for (flags, part) in faults {
        assert_has(&folder.refused(&format!("solve example.json --method {flags}")), &[part]);
    }
}
