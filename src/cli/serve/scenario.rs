//! A recipe that has been put to its instance, and the answer that it has. Neither ever changes: an action makes new ones.

use std::collections::HashSet;
use std::sync::{Arc, PoisonError};

use queueloc_core::files::json;
use queueloc_core::plan::adapted;
use queueloc_core::words::capitalised;
use serde::{Deserialize, Serialize};

use super::fault::Fault;
use super::folder::Folder;
use super::form::{FORM, Settings, Solving};
use super::recipe::{Flags, Recipe};
use super::source::{Source, fingerprint};
use crate::cli::flags;
use crate::cli::outcome::Context;
use crate::message::{Mention, Value};
use crate::report::panel::Panel;
use crate::{Error, NodeId, Outcome, PlanReport, Problem, Status};

/// The method of the result that stands in for one until a question has been solved.
const UNSOLVED: &str = "none";

pub struct Asked {
    pub recipe: Recipe,
    pub flags: Flags,
    pub args: Solving,
    pub source: Arc<Source>,
    pub problem: Problem,
    /// Those of the import, and then those of the question.
    warnings: Vec<Fault>,
    /// A proof holds only for a question that has the fingerprint of the one that was solved.
    pub fingerprint: u64,
}

pub struct Scenario {
    pub asked: Arc<Asked>,
    pub outcome: Outcome,
    pub mends: Vec<Mend>,
    pub panel: Panel,
    /// Those of what was asked, and then those of the backdrop.
    pub warnings: Vec<Fault>,
}

/// Changes to the form that have been found to allow a plan.
#[derive(Clone, Serialize, Deserialize)]
pub struct Mend {
    label: String,
    pub settings: Settings,
}

impl Asked {
    /// It takes over the instance of an `earlier` question if that is the same. A hold on a site that is gone is dropped.
    pub fn new(mut recipe: Recipe, folder: &Folder, earlier: Option<&Arc<Self>>) -> Result<Arc<Self>, Fault> {
        if let Some(same) = earlier.filter(|earlier| earlier.recipe == recipe) {
            return Ok(same.clone());
        }
        let flags = recipe.flags(folder)?;
        let source = match earlier.filter(|earlier| earlier.source.is_that_of(&flags)) {
            Some(earlier) => earlier.source.clone(),
            None => Arc::new(Source::load(&flags, &recipe.settings)?),
        };
        let candidates = source.instance.candidates.iter().map(|site| &site.node);
        let sites: HashSet<&NodeId> = candidates.chain(recipe.added.iter().flat_map(|added| &added.site)).collect();
        recipe.holds.retain(|site, _| sites.contains(site));

        let (flags, in_the_form) = (recipe.flags(folder)?, |error: Error| Fault::of_error(&error, &recipe.settings));
        let words = [&flags.question[..], &flags.search, &["--".into(), flags.instance.clone()]].concat();
        let args: Solving = flags::parse(&words, |name| FORM.label(name))?;
        args.output.check_assignment(None).map_err(in_the_form)?;
        let posed = args
            .instance
            .question()
            .and_then(|question| question.pose(source.instance.clone()))
            .map_err(in_the_form)?;
        let (problem, of_the_question) = (posed.problem, posed.warnings.iter().map(Fault::of_message));
        let warnings = source.warnings.iter().cloned().chain(of_the_question).collect();
        for (added, site) in
            recipe.added.iter_mut().zip(&problem.instance().candidates[source.instance.candidates.len()..])
        {
            added.site = Some(site.node.clone());
        }
        // The periods are the one part of a problem that can come from a file other than the instance.
        let parts = [source.fingerprint.to_string(), json::to_lines(&problem.instance().periods)];
        let fingerprint = fingerprint(parts.iter().chain(&flags.question));
        Ok(Arc::new(Self { recipe, flags, args, source, problem, warnings, fingerprint }))
    }

    pub fn context(&self) -> Result<Context<'_>, Fault> {
        self.args
            .output
            .context(&self.problem, &self.args.instance)
            .map_err(|error| Fault::of_error(&error, &self.recipe.settings))
    }

    pub fn answered(self: &Arc<Self>, mut outcome: Outcome) -> Result<Scenario, Fault> {
        let context = self.context()?;
        context.complete(&mut outcome)?;
        let mut colours = self.source.colours.lock().unwrap_or_else(PoisonError::into_inner);
        let panel = context.report(&outcome, &colours)?.to_panel(outcome.method != UNSOLVED)?;
        colours.extend(panel.colours.clone());
        let mends = crate::solve::offers(&self.problem, &outcome).iter().map(|changes| Mend::new(changes)).collect();
        let of_the_backdrop = context.backdrop.iter().flat_map(|backdrop| backdrop.warnings()).map(Fault::of_message);
        let warnings = self.warnings.iter().cloned().chain(of_the_backdrop).collect();
        Ok(Scenario { asked: self.clone(), outcome, mends, panel, warnings })
    }

    pub fn unsolved(self: &Arc<Self>) -> Result<Scenario, Fault> {
        let mut outcome = Outcome::without_plan(Status::Unknown, UNSOLVED);
        outcome.reason = Some("this question has not been solved yet".into());
        self.answered(outcome)
    }

    /// The figures of an `earlier` plan under this question, with some further sites `opened`. Nothing is proved of it.
    pub fn adapting(self: &Arc<Self>, earlier: &Outcome, opened: &[NodeId]) -> Result<Scenario, Fault> {
        adapted(&self.problem, earlier, opened)?.map_or_else(|| self.unsolved(), |outcome| self.answered(outcome))
    }
}

impl Scenario {
    /// Whether a search, and not a what-if, gave its result.
    pub fn is_from_a_search(&self) -> bool {
        ![UNSOLVED, "evaluate"].contains(&self.outcome.method.as_str())
    }

    /// Whether the two differ at most in what is proved of their plan.
    pub fn has_the_map_of(&self, other: &Self) -> bool {
        let (own, others) = (&self.outcome, &other.outcome);
        Arc::ptr_eq(&self.asked, &other.asked) && own.plan() == others.plan() && own.reason == others.reason
    }

    /// The plan that a what-if changes. That is its own, or if it has none, today's.
    pub fn plan_to_change(&self) -> Result<Outcome, Fault> {
        let today = if self.outcome.facilities.is_empty() { self.today()? } else { None };
        Ok(today.unwrap_or_else(|| self.outcome.clone()))
    }

    pub fn today(&self) -> Result<Option<Outcome>, Fault> {
        Ok(self.asked.context()?.baseline.map(|baseline| baseline.outcome()))
    }

    /// One of the forms of its report.
    pub fn reported<T>(&self, form: impl FnOnce(&PlanReport<'_>) -> crate::Result<T>) -> Result<T, Fault> {
        Ok(form(&self.asked.context()?.report(&self.outcome, &self.panel.colours)?)?)
    }
}

impl Mend {
    fn new(changes: &[Mention]) -> Self {
        let changes = changes.iter().filter_map(|mention| match &mention.value {
            Some(Value::Text(value) | Value::Number(value)) => Some((mention.setting.name(), value)),
            _ => None,
        });
        let words = changes.clone().map(|(field, value)| match value.as_str() {
            "none" => format!("lift {}", FORM.label(field)),
            _ => format!("set {} to {value}", FORM.label(field)),
        });
        let settings = changes.map(|(field, value)| (field.to_owned(), value.replace(' ', ""))).collect();
        Self { label: capitalised(&words.collect::<Vec<_>>().join(" and ")), settings }
    }
}
