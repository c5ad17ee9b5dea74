//! What-if studies over the numbers of sites and servers, the standards, the budget and the demand.

mod cell;
mod charts;
mod choices;
mod columns;
mod comparison;
mod findings;
mod fixed;
mod page;
mod results;
mod settings;
mod sites;
mod units;

use choices::Choices;
use queueloc_core::error::Result;
use queueloc_core::problem::Problem;
pub use results::{Sweep, SweepCell};
pub use settings::{Costs, SweepOptions};

/// Solves `problem` for every choice, each from the plan of a neighbour, and tells `observer` how
/// many of how many are done. After an interrupt it holds the cells that were reached.
///
/// A cell is infeasible only if it is proved to have no plan. A value that is out of range is an error, before any cell
/// is solved. A cell that is too large for the method is unknown, with the reason; if all are, that is an error.
pub fn sweep(problem: &Problem, options: &SweepOptions, mut observer: impl FnMut(usize, usize)) -> Result<Sweep> {
    let mut choices = Choices::new(problem, options)?;
    let (mut cells, mut refusals) = (Vec::<SweepCell>::new(), Vec::new());
    for choice in choices.all.clone().iter().take_while(|_| !options.solve.interrupt.is_triggered()) {
        observer(cells.len(), choices.all.len());
        let neighbour =
            cells.iter().rfind(|cell| cell.result.objective.is_some() && cell.choice().is_neighbour_of(choice));
        let (result, refusal) =
            cell::solve((&mut choices, choice), neighbour.map(|cell| &cell.result), &options.solve)?;
        refusals.extend(refusal);
        cells.push(SweepCell::new(choice, &choices, result));
    }
    if refusals.len() == choices.all.len() {
        refusals.into_iter().next().map_or(Ok(()), Err)?;
    }
    cells.chunk_by_mut(|one, other| one.standard() == other.standard()).for_each(comparison::compare);
    Ok(Sweep::new(cells, choices))
}
