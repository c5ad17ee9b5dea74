//! Sweeps over the budget and the demand, and random instances with the keys of format 3.

use queueloc::Instance;

use super::{folder_with, valley};
use crate::support::enumeration::Literal;
use crate::support::{Folder, assert_has, is_close};

#[test]
fn each_budget_and_demand_has_the_enumerated_optimum() {
    let folder = folder_with(&valley());
    let sweep = folder.run("sweep valley.json --budget 2250/day,900/day,1800/day --demand-scale 1.2,0.8 --json").json();
    let cells = sweep["cells"].as_array().unwrap();
    let choices = [0.8, 1.2].into_iter().flat_map(|scale| [100.0, 200.0, 250.0].map(|budget| (scale, budget)));
    assert_eq!(cells.len(), 6);
    for (cell, (scale, budget)) in cells.iter().zip(choices) {
        let mut instance = valley();
        instance.budget = Some(budget);
        instance.periods.iter_mut().for_each(|period| period.demand *= scale);
        let (found, optimum) = (cell["result"]["objective"].as_f64(), Literal::new(&instance).optimum());
        assert!(is_close(found.unwrap_or(-1.0), optimum.unwrap_or(-1.0), 1e-9), "{scale} and {budget}");
        assert_eq!((cell["demand_scale"].as_f64(), cell["budget"].as_f64()), (Some(scale), Some(budget)));
        // Time is minimised, so the money is not added to it.
        assert!(cell["total_cost"].is_null() && cell["running_cost"] == cell["result"]["spending"]);
    }
    assert!(cells[0]["result"]["status"] == "infeasible" && cells[2]["result"]["status"] == "optimal");
}

#[test]
fn the_table_and_the_plots_name_the_budgets_and_the_demands() {
    let folder = folder_with(&valley());
    let flags = "--minimize cost --budget 200,none --demand-scale 1,1.1 --report page.html --csv cells.csv";
    // The valley is open for 3,285 hours of a year.
    assert_has(
        &folder.ok(&format!("sweep valley.json {flags}")),
        &["x 1.1", "657,000/year", "none", "total cost", "at one time"],
    );
    assert_has(
        &folder.read("page.html"),
        &["Cost against the demand", "Cost against the budget", "budget 657,000/year"],
    );
    assert_has(&folder.read("cells.csv"), &["budget,demand scale\n"]);
    assert_has(&folder.refused("sweep valley.json --budget 1,500/day"), &["without commas"]);
}

#[test]
fn a_random_instance_can_have_districts_capacities_and_rates() {
    let folder = Folder::new();
    let flags = "--nodes 30 --candidates 9 --facilities 4 --districts 3 --headroom 1.5 --rate-spread 0.2";
    let instance = Instance::from_json(&folder.ok(&format!("generate {flags}"))).unwrap();
    assert!(
        instance.groups.len() == 3
            && instance.groups.iter().all(|group| (group.sites.len(), group.min) == (3, Some(1)))
    );
    for site in &instance.candidates {
        assert!(is_close(site.capacity.unwrap(), 1.5 * instance.total_demand() / 4.0, 1e-3));
        assert!((20.0..=24.0).contains(&site.service_rate.unwrap()));
    }
    let again = instance.description.as_deref().unwrap().trim_start_matches("queueloc ");
    assert_eq!(folder.ok(again), instance.to_json());
    assert_has(&folder.refused("generate --nodes 30 --facilities 2 --districts 3"), &["districts", "give 0 to 2"]);
}
