//! What it costs to cover some rows, decided for certain.
//!
//! Dominated rows and sites are dropped first. What is left is the classical set covering problem, which is a model
//! like any other: each row is a customer who may use only the sites that cover it. `bnb` solves that.

use crate::error::Error;
use crate::model::{Geography, Input, Model, Site, Sites, Table, Vertex, without_supersets};
use crate::run::{GivenPlan, Stop};
use crate::settings::{Method, Settings, WarmStart};
use crate::solve::solve_by;
use crate::statistics::BnbStatistics;
use crate::strategy::Strategy;

/// A problem with more pairs of a row and a site than this is left undecided. Its table would take 200 MB.
const MOST_PAIRS: usize = 25_000_000;

/// Can some `rows` be covered for less than `to_beat`, by the required `sites` and no more than may open in all?
pub(crate) struct Question<'a> {
    pub sites: &'a Sites,
    /// These take the place of the sites' own costs.
    pub costs: &'a [f64],
    /// Each lists the sites that cover it.
    pub rows: Vec<Vec<Site>>,
    pub to_beat: f64,
}

#[derive(Default)]
pub(crate) struct Findings {
    /// No cover costs less than this. It is no more than the cost to beat.
    pub at_least: f64,
    /// Sites that, with the required ones, cover the rows for less than the cost to beat, if any were found.
    pub cover: Option<Vec<Site>>,
    /// What `bnb` did, if it was needed. It has no bound, since that would not be one on the objective.
    pub statistics: Option<BnbStatistics>,
}

impl Question<'_> {
    /// What can be found out in so much `work`.
    pub fn answer(self, work: u64, stop: &Stop) -> Result<Findings, Error> {
        let Self { sites, costs, mut rows, to_beat } = self;
        let required = sites.required_and_optional().0;
        let (paid, most) = (required.iter().map(|&site| costs[site]).sum(), sites.cardinality.most() - required.len());
        rows.retain(|row| row.iter().all(|&site| !sites[site].required));
        if paid >= to_beat || rows.iter().any(|row| row.is_empty() || most == 0) {
            return Ok(Findings { at_least: to_beat, ..Findings::default() });
        }
        let rows = reduced(rows, costs, stop);
        let (kept, columns): (Vec<Site>, Vec<Vec<u32>>) =
            sites.all().zip(rows_by_site(&rows, sites.len())).filter(|kept| !kept.1.is_empty()).unzip();
        if rows.is_empty() || rows.len() * kept.len() > MOST_PAIRS || stop.is_due() {
            return Ok(Findings { at_least: paid, cover: rows.is_empty().then(Vec::new), statistics: None });
        }

        // One more site covers every row, and has the cost to beat. The search starts from it, and so looks only for
        // covers that are cheaper.
        let (origins, stand_in) = (rows.len(), Site::new(kept.len()));
        let covers = |row: usize, site: usize| {
            columns.get(site).is_none_or(|rows| rows.binary_search(&(row as u32)).is_ok()).then_some(0)
        };
        let vertices = origins + kept.len() + 1;
        let table = Table::new(vertices, origins, kept.len() + 1, covers);
        let mut input = Input::new(Geography::Table(table), (origins..vertices).map(Vertex::new), 1);
        input.demand[..origins].fill(1.0);
        input.sites.iter_mut().zip(&kept).for_each(|(site, &kept)| site.1.cost = costs[kept]);
        (input.sites[stand_in].1.cost, input.trips.time_cost) = (to_beat - paid, 0.0);
        input.facilities = 1..=input.sites.len().min(most);
        let model =
            Model::new(input).map_err(|error| Error::Internal(format!("a covering model is invalid: {error}")))?;

        let settings = Settings {
            method: Method::Bnb,
            warm_start: WarmStart::None,
            known: Some(GivenPlan::opening(vec![stand_in])),
            ..Settings::default()
        };
        let mut strategy = Strategy { most_work: Some(work), covers: false, ..Strategy::default() };
        strategy.hand_over_at_once();
        let solution = solve_by(&strategy, &model, &settings, stop, &|_| {})?;
        let cover = solution.plan.map(|plan| plan.sites).filter(|sites| !sites.contains(&stand_in));
        Ok(Findings {
            at_least: to_beat.min(paid + solution.last.lower_bound.unwrap_or(0.0)),
            cover: cover.map(|sites| sites.into_iter().map(|site| kept[site]).collect()),
            statistics: solution.statistics.bnb.map(|statistics| BnbStatistics { root_bound: None, ..statistics }),
        })
    }
}

/// The rows, without the rows and the sites that make no difference to the cost or the size of the best cover.
///
/// A site is not needed if another covers all its rows and costs no more. A row is not needed if it has all the sites of
/// another row, since covering that one covers it too. Each kind of loss can allow more of the other.
fn reduced(mut rows: Vec<Vec<Site>>, costs: &[f64], stop: &Stop) -> Vec<Vec<Site>> {
    loop {
        rows = without_supersets(rows, costs.len(), |row| row);
        let (columns, mut is_kept) = (rows_by_site(&rows, costs.len()), vec![true; costs.len()]);
        let (mut holder, mut has_changed) = (vec![usize::MAX; rows.len()], false);
        for (site, own) in columns.iter().enumerate().take_while(|_| !stop.is_due()) {
            own.iter().for_each(|&row| holder[row as usize] = site);
            // A site that covers all these rows is in the shortest of them.
            let Some(rivals) = own.iter().map(|&row| &rows[row as usize]).min_by_key(|row| row.len()) else { continue };
            let replaces = |&other: &Site| {
                let is_fit = other.index() != site && is_kept[other] && costs[other] <= costs[site];
                let Some(spare) = columns[other].len().checked_sub(own.len()).filter(|_| is_fit) else { return false };
                columns[other].iter().filter(|&&row| holder[row as usize] != site).nth(spare).is_none()
            };
            is_kept[site] = !rivals.iter().any(replaces);
            has_changed |= !is_kept[site];
        }
        if !has_changed {
            return rows;
        }
        rows.iter_mut().for_each(|row| row.retain(|&site| is_kept[site]));
    }
}

/// For each of so many `sites`, the positions of the rows that have it, in order.
fn rows_by_site(rows: &[Vec<Site>], sites: usize) -> Vec<Vec<u32>> {
    let mut columns = vec![Vec::new(); sites];
    for (row, position) in rows.iter().zip(0..) {
        row.iter().for_each(|&site| columns[site].push(position));
    }
    columns
}
