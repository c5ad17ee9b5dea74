//! Results as people read them.

mod changes;
pub(crate) mod chart;
pub(crate) mod document;
mod figures;
mod further;
pub(crate) mod glossary;
mod groups;
mod headline;
mod map;
mod markdown;
mod moves;
pub(crate) mod names;
mod page;
mod palette;
#[cfg(not(queueloc_library_only))]
pub(crate) mod panel;
mod plan_report;
mod records;
mod roster;
mod rota;
mod rules;
mod scenarios;
mod summary;
pub(crate) mod table;
pub(crate) mod templating;
mod trip_matrix;
mod verdict;
pub(crate) mod wording;

#[cfg(not(queueloc_library_only))]
pub(crate) use map::Colours;
pub use plan_report::PlanReport;
#[cfg(not(queueloc_library_only))]
pub(crate) use plan_report::{PAGE_STYLE, SITE_CARD};
pub(crate) use rules::servers_at_once;
pub(crate) use summary::facilities;
pub use summary::summary;
pub use trip_matrix::trips_to_csv;
pub(crate) use wording::percent;
