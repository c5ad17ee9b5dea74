//! The paper's GA, MA and SA, as published. `docs/experiments.md` lists the readings that were needed.

mod annealing;
mod chromosome;
mod fitness;
mod genetic;
mod parameters;

use fitness::Judge;
pub use parameters::{Algorithm, BadParameter, Factor, Parameters};

use crate::model::assumptions::{Declaration, declare};
use crate::random::seeded;
use crate::run::{Run, Stop};
use crate::statistics::PaperStatistics;

pub(crate) const DECLARATION: Declaration = declare! {
    "the paper's algorithm",
    needs: [ClosestAssignment, OneServiceRate],
    models: [RequiredSites, Queues, ServerSupply, StaffingLimits, QueueStandards],
    ignores: [],
    // They are kept as they were published, and the paper's model has none of these.
    declines: [
        FacilityRange, SiteCosts, ForbiddenTrips, FarCost, ServerCost, Periods, Groups, Budget, Capacities, SiteRates,
        Distance, LongestTrip, PlannedAssignment,
    ],
};

pub(crate) fn search(run: &Run<'_>, algorithm: Algorithm, parameters: &Parameters, stop: &Stop) {
    let (mut judge, random) = (Judge::new(run, parameters.get(algorithm, "penalty"), stop), &mut seeded(run.seed));
    let value = |name: &str| parameters.get(algorithm, name);
    match algorithm {
        Algorithm::Genetic | Algorithm::Memetic => {
            genetic::evolve(&mut judge, &genetic::Settings::new(algorithm, value), random, stop)
        }
        Algorithm::Annealing => annealing::anneal(&mut judge, &annealing::Settings::new(value), random, stop),
    }
    let statistics = PaperStatistics { parameters: parameters.in_full(algorithm), evaluations: judge.evaluations };
    run.statistics(|all| all.paper = Some(statistics));
}
