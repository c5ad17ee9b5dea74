//! A sweep as one page that works offline.

use minijinja::context;
use minijinja::value::Serde;
use queueloc_core::error::Result;
use queueloc_core::words::printable;

use super::results::Sweep;
use crate::report::chart::Chart;
use crate::report::templating::render;

impl Sweep {
    /// A page with its plots, its tables and what follows from them.
    pub fn to_html(&self) -> Result<String> {
        let has_a_plan = self.cells.iter().any(|cell| cell.result.objective.is_some());
        // A plot escapes its own text, so the template leaves it as it is.
        let plot = |chart: &Chart| Ok((chart.title.clone(), chart.to_svg()?));
        let plots: Vec<_> = self.charts().iter().filter(|_| has_a_plan).map(plot).collect::<Result<_>>()?;
        let title = printable(self.context.name.as_deref().unwrap_or("Sweep"));
        let warnings: Vec<String> = self.warnings().iter().map(|warning| format!("Warning: {warning}.")).collect();
        let values = context! {
            title,
            missing => self.context.missing.len(),
            plots => Serde(plots),
            remarks => Serde(self.remarks()),
            warnings => Serde(warnings),
            sections => Serde(self.sections()),
        };
        render(&[("a sweep's page.html", include_str!("page.html"))], &self.context.words, values)
    }
}
