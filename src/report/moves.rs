//! With a planned assignment: the zones that are sent past a closer site, and those that change site.

use std::collections::HashMap;

use queueloc_core::plan::{Move, Outcome, TripChange};
use queueloc_core::problem::NodeId;
use queueloc_core::words::{count, significant};
use serde::Serialize;

use super::table::Table;
use super::wording::{Quantity, Wording, share};

/// One of the two lists of zones.
#[derive(Serialize)]
pub(super) struct Moves {
    pub heading: &'static str,
    /// How many zones and customers it has.
    pub sentence: String,
    /// It is none if there are no such zones.
    pub table: Option<Table>,
    /// How many zones the table leaves out, in words.
    pub omission: Option<String>,
}

impl Moves {
    /// The zones that are sent past a closer site. The table has at most so many `rows`.
    pub fn detours(wording: &Wording<'_>, outcome: &Outcome, rows: usize) -> Option<Self> {
        let extra = |TripChange { mean, most, .. }: TripChange| {
            let times = mean.zip(most).map(|(mean, most)| [mean, most].map(|time| wording.time(time)));
            times.map(|[mean, most]| format!(", which adds {mean} to their trips on average and {most} at most"))
        };
        let today = outcome.baseline.as_ref().and_then(|today| today.detours).filter(|today| today.demand > 0.0);
        let today = today.map(|today| format!(". Today {} of customers are", share(today.share)));
        let verb = if outcome.detoured.len() > 1 { "are" } else { "is" };
        let sentence = format!(
            "{} {verb} sent past a closer site{}{}",
            zones_in_words(wording, &outcome.detoured),
            extra(outcome.detours?).unwrap_or_default(),
            today.unwrap_or_default()
        );
        Some(Self::new(wording, ["Sent past a closer site", "Closest site"], sentence, &outcome.detoured, rows))
    }

    /// The zones whose site is not today's.
    pub fn reassigned(wording: &Wording<'_>, outcome: &Outcome, rows: usize) -> Option<Self> {
        let moves = &outcome.detours.and(outcome.baseline.as_ref())?.reassigned;
        let verb = if moves.len() > 1 { "change" } else { "changes" };
        let sentence = format!("{} {verb} site", zones_in_words(wording, moves));
        Some(Self::new(wording, ["Zones that change site", "Site today"], sentence, moves, rows))
    }

    fn new(
        wording: &Wording<'_>,
        [heading, from]: [&'static str; 2],
        sentence: String,
        moves: &[Move],
        rows: usize,
    ) -> Self {
        let instance = wording.problem.instance();
        let zones: HashMap<&NodeId, &str> =
            instance.nodes.iter().filter_map(|node| Some((&node.id, node.label()?))).collect();
        let site =
            |node: &NodeId| wording.own(wording.site_at(node).map_or(node.as_str(), |site| wording.name_of(site)));
        let customers = format!("Customers {}", wording.period);
        let mut table = Table::new(["Zone", from, "Sent to", &customers, "Trip"], 3);
        let size = moves.iter().map(|it| it.longer_by.abs()).fold(0.0, f64::max);
        for Move { node, demand, from, to, longer_by, .. } in moves.iter().take(rows) {
            let zone = zones
                .get(node)
                .map_or_else(|| format!("In row {}", node.row_of_a_file().unwrap_or(0)), |zone| wording.own(zone));
            table.push([
                zone,
                site(from),
                site(to),
                significant(*demand, 3),
                wording.change(Quantity::Time, *longer_by, size),
            ]);
        }
        let omission = (moves.len() > rows).then(|| format!("The workbook lists the other {}", moves.len() - rows));
        Self { heading, sentence, table: (!moves.is_empty()).then_some(table), omission }
    }
}

/// Such as "3 zones, with 12% of customers,".
fn zones_in_words(wording: &Wording<'_>, moves: &[Move]) -> String {
    let part = moves.iter().map(|it| it.demand).sum::<f64>() / wording.problem.model.demand.total;
    match moves.len() {
        0 => "no zone".into(),
        zones => format!("{}, with {} of customers,", count(zones, "zone"), share(part.min(1.0))),
    }
}
