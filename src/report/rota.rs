//! The servers of each site in each shift.

use queueloc_core::plan::Outcome;
use queueloc_core::problem::Problem;
use queueloc_core::words::{count, shortened};

use super::table::Table;

/// A summary shows no more shifts than this, and cuts a site's name to so many letters.
const MOST_SHIFTS: usize = 24;
const LONGEST_NAME: usize = 8;

/// A table with a row for each of the first shifts and a column for each site. It is none without a rota.
pub(super) fn in_brief(problem: &Problem, outcome: &Outcome) -> Option<String> {
    let rota = outcome.plan()?.resolve(problem).ok()?.1.filter(|_| outcome.facilities[0].rota.is_some())?;
    let names = outcome
        .facilities
        .iter()
        .map(|site| shortened(site.name.as_deref().unwrap_or(site.node.as_str()), LONGEST_NAME));
    let mut table = Table::new(["Servers in".to_owned()].into_iter().chain(names).chain(["all".to_owned()]), 1);
    for (shift, servers) in rota.iter().enumerate().take(MOST_SHIFTS) {
        let all: u64 = servers.iter().map(|&count| u64::from(count)).sum();
        table.push(
            [problem.shift_name(shift)].into_iter().chain(servers.iter().map(u32::to_string)).chain([all.to_string()]),
        );
    }
    let more = (rota.len() > MOST_SHIFTS).then(|| {
        format!("The workbook and the JSON also hold the other {}.\n", count(rota.len() - MOST_SHIFTS, "shift"))
    });
    Some(table.to_text() + &more.unwrap_or_default())
}
