//! What tests see of a proof in progress.
//!
//! A false bound seldom changes the answer on a small instance, and some code runs only on large
//! ones. So a proof tells a [`Probe`] of every bound that it relies on, for a test to compare with
//! enumeration, and of each rare path that it takes, for the test to assert that it got there.

use super::step::{Kind, Step};
use crate::exact::assignments::Domain;
use crate::exact::fixings::{Fixings, Opening};
use crate::model::Site;

/// Code that only some instances reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Path {
    /// A bound was raised to the next whole step of the objective.
    RoundedUp,
    /// The cutoff was lowered to just above the step below the incumbent.
    CutoffByStep,
    /// A node was divided by its number of sites.
    BranchedOnCount,
    /// A node was divided by where one zone goes.
    BranchedOnZone,
    /// A bound reached the objective's ceiling, and so proved that no plan exists.
    Ceiling,
    /// No choice of sites was left that everybody may use.
    Uncovered,
    /// Exact segments were too many, and streets were sampled instead.
    SampledStreets,
    /// The demand was cut into patches, and nothing else.
    PatchesAlone,
    /// Patches stood for the `max_trip`, and samples for the rest.
    PatchesBesideSamples,
    /// A round's steps priced only a core of the sites.
    Core,
    /// The sites' subproblems were shared among threads.
    ParallelSubproblems,
    /// Several numbers of servers were bounded at once.
    ServerStrides,
    /// The sites' subproblems were solved by their load.
    LoadCurves,
    /// A side constraint decided a site, or showed that no set of sites is left.
    Propagated,
    /// Catchments were sought among points, and not along streets.
    CatchmentsOfPoints,
    /// The search for a site's catchments ran out of steps, and settled for a bound.
    PricingOverBudget,
    /// The search for a site's catchments came to one that is too large to follow, and settled for a bound.
    PricingTooDeep,
    /// The search for a site's catchments found more than it may keep.
    ColumnsTruncated,
    /// A lattice stopped following some customers.
    SentElsewhere,
    /// A lattice was made again between two rounds, without the sites that are decided.
    LatticeNarrowed,
    /// Some of the linear program's rows had an odd sum, and gave a zero-half cut.
    OddSet,
    /// The linear program got cuts.
    CutsAdded,
    /// Strong branching showed that one side of a site reaches the cutoff.
    FixedByStrongBranching,
    /// The waiting nodes filled their memory, and the search went depth first.
    DepthFirst,
    /// Some waiting nodes had given up their multipliers, to save memory.
    Forgot,
}

/// An observer of a proof. Its methods may be called from any thread.
pub(crate) trait Probe: Sync {
    /// The scheduler has chosen a step.
    fn scheduled(&self, _: Step) {}

    fn took(&self, _: Path) {}

    /// The proof holds that no plan that agrees with the fixings is below the bound.
    fn bounded(&self, _: Kind, _: &Fixings, _bound: f64) {}

    /// The proof is about to fix sites, or to branch, by these bounds on each side of a free site.
    fn selected(&self, _: Kind, _: &Fixings, _sides: &dyn Fn(Site) -> [(Opening, f64); 2]) {}

    /// The proof holds that no assignment of a domain is below the bound.
    fn bounded_zones(&self, _: &Domain, _bound: f64) {}

    /// The proof has narrowed the first domain to the second, and holds that what it took away is not below the bound.
    fn narrowed_zones(&self, _: [&Domain; 2], _bound: f64) {}
}

/// The probe of an ordinary solve, which does nothing.
impl Probe for () {}
