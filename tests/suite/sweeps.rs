//! Sweeps over sites and servers.

use queueloc::{Costs, Generator, Method, Problem, Status, SweepOptions, sweep};

use crate::support::enumeration::Literal;
use crate::support::{Folder, assert_has, example, is_close, options, solved};

#[test]
fn cells_gains_and_verdicts_agree_with_enumeration() {
    let mut settings = SweepOptions::default();
    (settings.facilities, settings.servers) = (vec![3, 1, 2, 4], vec![3, 4, 5, 7]);
    settings.costs = Some(Costs { site: 2.0, server: 1.0, customer_time: 3.0 });
    let swept = sweep(&Problem::new(example()).unwrap(), &settings, |_, _| {}).unwrap();
    let optimum = |facilities, servers| {
        let mut instance = example();
        (instance.facilities, instance.servers) = (facilities, Some(servers));
        Literal::new(&instance).optimum()
    };
    let all: Vec<(u32, u32, f64)> =
        (1..=4).flat_map(|p| [3, 4, 5, 7].map(|c| optimum(p, c).map(|value| (p, c, value)))).flatten().collect();
    assert_eq!(
        (swept.cells.len(), swept.cells.iter().filter(|cell| cell.result.status == Status::Optimal).count()),
        (16, all.len())
    );
    let cell = |p, c| swept.cells.iter().find(|cell| (cell.facilities, cell.servers) == (p, Some(c))).unwrap();
    for &(p, c, value) in &all {
        assert!(is_close(cell(p, c).result.objective.unwrap(), value, 1e-9));
        assert_eq!(
            cell(p, c).non_dominated,
            all.iter().filter(|other| other.0 <= p && other.1 <= c && other.2 <= value).count() == 1
        );
    }
    assert!(is_close(
        cell(2, 5).gain_per_server.unwrap(),
        (optimum(2, 5).unwrap() - optimum(2, 7).unwrap()) / 2.0,
        1e-9
    ));
    assert!(is_close(cell(2, 7).gain_per_site.unwrap(), optimum(2, 7).unwrap() - optimum(3, 7).unwrap(), 1e-9));
    let least = all.iter().map(|&(p, c, value)| f64::from(2 * p + c) + 3.0 * value).fold(f64::INFINITY, f64::min);
    assert!(is_close(swept.cheapest().unwrap().total_cost.unwrap(), least, 1e-9));
}

#[test]
fn warm_started_cells_equal_separate_solves() {
    let (mut instance, mut settings) =
        (Generator::preset("paper-10").unwrap().generate().unwrap(), SweepOptions::default());
    (settings.facilities, settings.servers, settings.solve) = (vec![8, 11], vec![40, 70], options(Method::Auto));
    let swept = sweep(&Problem::new(instance.clone()).unwrap(), &settings, |_, _| {}).unwrap();
    assert!(swept.cells[1..].iter().all(|cell| cell.result.statistics.warm_start.as_ref().unwrap().source == "plan"));
    for cell in swept.cells {
        (instance.facilities, instance.servers) = (cell.facilities, cell.servers);
        assert!(is_close(cell.result.objective.unwrap(), solved(&instance, &settings.solve).objective.unwrap(), 1e-6));
    }
}

#[test]
fn infeasible_and_impossible_cells_are_marked_and_not_fatal() {
    let folder = Folder::new();
    let text = folder.ok("sweep example.json --facilities 2,6 --servers 3..6 --site-cost 2 --server-cost 1 --plot plot.svg --csv table.csv");
    assert_has(&text, &["infeasible", "6      none in this range", "Cheapest to run: 2 sites and"]);
    assert_has(&folder.read("table.csv"), &["\n6,3,infeasible,", "\n2,5,optimal,8.528"]);
    assert_has(&folder.read("plot.svg"), &["<polyline", "2 sites"]);
    assert_eq!(folder.run("sweep example.json --servers 1..3").code, 3);
    for range in ["5..3", "0..2", "1..9:0", "a"] {
        assert_eq!(folder.run(&format!("sweep example.json --servers {range}")).code, 2, "{range}");
    }
}
