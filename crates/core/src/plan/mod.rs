//! Plans and outcomes as users see them: by the sites' ids, and in words.

mod assignment;
mod breakdown;
mod carry_over;
mod catchments;
mod changes;
mod choice;
mod comparison;
pub mod diagnosis;
mod evaluation;
mod facility;
mod figures;
mod grouping;
mod moves;
mod outcome;
mod sending;
mod solved;
mod violations;
mod zoning;

pub use assignment::{Assignment, assignments};
pub use breakdown::{Breakdown, CustomerGroup, Experience};
pub use carry_over::{StaffedSite, with_queues_carried_over};
pub use catchments::{Catchments, Stretch};
pub use changes::compared;
pub use choice::{Plan, as_read};
pub use comparison::{Change, Comparison, CostChanges, SiteChange, TripChange};
pub use evaluation::{evaluate, outcome_of, priced};
pub use facility::{CarriedOver, Facility, PeriodFigures, SiteQueues};
pub use figures::{Certified, CostTerms, Mend, Remedy, RulePrice, TripTimes};
pub use grouping::Grouping;
pub use moves::Move;
pub use outcome::{FORMAT as RESULT_FORMAT, Outcome};
pub use solved::{solved, solver_error};
pub use violations::{faults, how_many_sites, level_in_words};
pub use zoning::{Tallies, Tally, Zoning};
