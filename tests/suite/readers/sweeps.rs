//! What a sweep tells a reader beside its table.

use serde_json::json;

use super::{road, text_of};
use crate::support::assert_has;

#[test]
fn a_sweep_says_what_opens_what_is_fixed_and_what_each_standard_costs() {
    let more = json!({"facilities": 4, "min_facilities": 1, "time_cost": 0.001, "service_rate": 100, "open_hours": {"year": 1000}, "words": {"currency": "€", "site": "hall"}});
    let folder = road(more);
    let text = folder.ok("sweep road.json --max-trip 30min,2h --report page.html");
    let page = text_of(&folder.read("page.html"));
    // Half an hour needs all four sites, and each of the three more costs 130 an hour with its server.
    for report in [text.split_whitespace().collect::<Vec<_>>().join(" "), page.replace("hall", "site")] {
        assert_has(
            &report,
            &[
                "What each standard costs",
                "+€390,000",
                "every plan Cross also, with trip limit 30 min Abbey; Barn; Dock",
            ],
        );
        assert_has(
            &report,
            &[
                "Held fixed: 12 customers per hour; a service of 0.6 min; 1 to 4 sites; a site at €100 per hour",
                "Costs are per year",
            ],
        );
    }
    assert!(!page.contains("site") && !page.contains("max trip"), "{page}");
}

#[test]
fn a_sweep_without_any_plan_draws_no_empty_plot() {
    let folder = road(json!({}));
    assert_eq!(folder.run("sweep road.json --max-trip 1min,2min --report page.html").code, 3);
    let page = folder.read("page.html");
    assert!(page.contains("None of these choices allows a plan") && !page.contains("<svg"));
}
