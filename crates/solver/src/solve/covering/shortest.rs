//! The shortest radius within which the allowed number of sites can cover every customer: the p-centre problem.
//!
//! In a plan whose longest trip is `r`, every customer has an open site within `r`, and so has every spot. If no
//! allowed number of sites covers the spots within `r`, every plan therefore has a longer trip. Growing a subset of the
//! customers in this way is the idea of Chen and Chen (2009), and of Contardo, Iori and Kramer (2019).

use super::descent::Descent;
use super::set_cover::Question;
use super::spots::{OUT_OF_REACH, Spots};
use super::{FIRST_WORK, PROOF_WORK, WORK_WITHOUT_GAIN};
use crate::error::Error;
use crate::model::assumptions::{Declaration, declare};
use crate::model::{Site, Ticks};
use crate::run::{Interrupt, Run, Stop};

pub(crate) const DECLARATION: Declaration = declare! {
    "the covering bound",
    needs: [EverybodyServed],
    models: [RequiredSites, FacilityRange, LongestTrip],
    // These only take plans away, or change what they cost. A trip that a table lacks covers nobody.
    ignores: [
        SiteCosts, ForbiddenTrips, Queues, ServerSupply, ServerCost, StaffingLimits, QueueStandards, Periods, Groups,
        Budget, Capacities, SiteRates, Distance, PlannedAssignment,
    ],
    declines: [FarCost],
};

/// If the radius just below the best stays undecided, this many shorter ones are tried, for the sake of the bound.
const SHORTER_TRIALS: u64 = 4;

/// Offers the run ever better covers until `stop`, or until the last one is known to be the best. Unless it `proves`,
/// it reports no bound, and ends when it no longer improves.
///
/// In each round, the search for covers and the proof have the same counted work, and neither sees what the other finds
/// until both are done. So the threads' timing cannot change which plan a proof returns.
pub(crate) fn search(run: &Run<'_>, stop: &Stop, proves: bool) -> Result<(), Error> {
    let mut descent = Descent::new(run);
    // Opening more sites makes no trip longer.
    let mut least = descent.spots.missed(&run.model.sites.all().collect::<Vec<_>>(), OUT_OF_REACH).0;
    // The run's bound is a time, so it is lowered by more than the rounding of that before it is turned into half ticks.
    least = least
        .max(((2.0 * run.lower_bound() / run.model.travel.time(1.0) * (1.0 - 1e-12)) as Ticks).min(OUT_OF_REACH - 1));
    let mut work = FIRST_WORK;
    descent.run_for(work, least, stop);
    loop {
        if proves {
            run.raise_bound(if least < OUT_OF_REACH {
                run.model.travel.time(0.5 * least as f64)
            } else {
                f64::INFINITY
            });
        }
        let best = descent.radius;
        if least >= best || run.is_settled() || stop.is_due() {
            return Ok(());
        }
        let (spots, recall) = (descent.spots.clone(), Interrupt::default());
        let prove = || {
            let findings = if proves { narrow(&spots, [least, best], work, stop)? } else { (least, None) };
            if findings.0 >= best {
                recall.trigger();
            }
            Ok::<_, Error>(findings)
        };
        let (findings, ()) = rayon::join(prove, || descent.run_for(work, least, &stop.or_on(recall.clone())));
        let cover;
        (least, cover) = findings?;
        match cover {
            Some(sites) if descent.radius == best => descent.restart_from(&sites),
            _ if !proves && descent.radius == best && work >= WORK_WITHOUT_GAIN => return Ok(()),
            _ => work = work.saturating_mul(2),
        }
    }
}

/// Tries radii from `least` up to just below `best`. Returns a radius below which there is no cover, and sites that
/// cover the spots within less than `best` if it came upon some.
fn narrow(
    spots: &Spots<'_>,
    [mut least, best]: [Ticks; 2],
    work: u64,
    stop: &Stop,
) -> Result<(Ticks, Option<Vec<Site>>), Error> {
    let (mut trial, mut undecided, mut work) = (best - 1, best, work.saturating_mul(PROOF_WORK));
    let sites = &spots.model.sites;
    let (costs, to_beat) = (vec![1.0; sites.len()], sites.cardinality.most() as f64 + 1.0);
    for attempt in 0..=SHORTER_TRIALS {
        let findings = Question { sites, costs: &costs, rows: spots.rows(trial), to_beat }.answer(work, stop)?;
        match findings.cover {
            Some(sites) => return Ok((least, Some(sites))),
            None if findings.at_least > to_beat - 0.5 => least = spots.next_radius_after(trial).min(best),
            None => undecided = trial,
        }
        if least >= undecided || stop.is_due() {
            break;
        }
        // The best radius is nearly always close to the shortest, so a trial is nearer to it than half way.
        trial = undecided - 1 - (undecided - 1 - least) / 4;
        work /= if attempt == 0 { 2 * SHORTER_TRIALS } else { 1 };
    }
    Ok((least, None))
}
