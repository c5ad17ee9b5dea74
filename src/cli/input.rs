//! The flags that name an instance or a plan.

use std::path::{Path, PathBuf};

use queueloc_core::files::text;

use super::assignment::AssignmentArgs;
use super::question::{self, QuestionArgs, checked};
use crate::message::Setting;
use crate::{CsvOptions, Error, Instance, Plan, Problem, Result};

#[derive(clap::Args)]
pub struct InstanceArgs {
    /// The instance file
    #[arg(value_name = "INSTANCE")]
    pub path: PathBuf,
    /// Open exactly this many sites, or the best number in a range such as 1..25, whatever the file says
    #[arg(long, value_name = "P", value_parser = checked(Setting::Facilities))]
    facilities: Option<String>,
    /// Share this many servers, whatever the file says. If they have a cost it is a ceiling, which "none" lifts
    #[arg(long, value_name = "C", value_parser = checked(Setting::Servers))]
    servers: Option<String>,
    #[command(flatten)]
    question: QuestionArgs,
    #[command(flatten)]
    what_ifs: WhatIfArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "What if (a site is given by its name or its id)")]
struct WhatIfArgs {
    /// These sites must open, as in Market,Quay
    #[arg(long, value_name = "SITES", value_parser = checked(Setting::KeepOpen))]
    keep_open: Option<String>,
    /// These sites must stay closed
    #[arg(long, value_name = "SITES", value_parser = checked(Setting::KeepClosed))]
    keep_closed: Option<String>,
    /// These sites open with exactly these servers in every shift, as in Market=4,Quay=2
    #[arg(long, value_name = "SITE=N,...", value_parser = checked(Setting::Staff))]
    staff: Option<String>,
    /// Further candidates, with a semicolon between them. On streets, each goes to the nearest junction
    #[arg(long, value_name = "X,Y[,COST[,NAME]]", allow_hyphen_values = true, value_parser = checked(Setting::AddSites))]
    add_sites: Option<String>,
}

impl InstanceArgs {
    pub fn question(&self) -> Result<crate::Question> {
        let mut question = self.question.with(self.facilities.as_deref(), self.servers.as_deref())?;
        let WhatIfArgs { keep_open, keep_closed, staff, add_sites } = &self.what_ifs;
        let settings = [Setting::KeepOpen, Setting::KeepClosed, Setting::Staff, Setting::AddSites];
        for (setting, text) in settings.into_iter().zip([keep_open, keep_closed, staff, add_sites]) {
            text.as_deref().map(|text| question.set(setting, text)).transpose()?;
        }
        Ok(question)
    }

    /// The files that are read: the instance, and any periods.
    pub fn files(&self) -> Vec<&Path> {
        [self.path.as_path()].into_iter().chain(self.question.file()).collect()
    }

    pub fn csv(&self) -> CsvOptions {
        self.question.csv()
    }

    pub fn problem(&self) -> Result<Problem> {
        self.posed(&self.question()?, Instance::read(&self.path))
    }

    /// The text of that problem's instance. It is the file's own, unless a flag has changed the question.
    pub fn text(&self) -> Result<String> {
        let (own, question) = (text::read(&self.path)?, self.question()?);
        let problem = self.posed(&question, Instance::from_json(&own))?;
        Ok(if question == crate::Question::default() { own } else { problem.instance().to_json() })
    }

    fn posed(&self, question: &crate::Question, instance: Result<Instance>) -> Result<Problem> {
        let posed = instance.and_then(|instance| question.pose(instance)).map_err(|error| error.in_file(&self.path))?;
        question::warn(&posed.warnings);
        Ok(posed.problem)
    }
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub struct PlanArgs {
    /// A result file that holds the plan, or with periods a rota in CSV or a workbook, or a table with an --assignment-column
    #[arg(value_name = "RESULT")]
    pub result: Option<PathBuf>,
    /// Sites with their servers, as a=3,c=2; or sites alone, as a,c, to have servers allocated optimally
    #[arg(long, value_name = "SITES", allow_hyphen_values = true)]
    pub plan: Option<String>,
}

impl PlanArgs {
    /// The plan, which may be in a column of a table.
    pub fn assigned(&self, problem: &Problem, instance: &InstanceArgs, columns: &AssignmentArgs) -> Result<Plan> {
        let table = self.result.as_deref().and_then(|path| Some((path, columns.column_in(path)?)));
        let Some((path, column)) = table else { return self.plan(problem, instance) };
        let (plan, notes) = crate::read_assignment(problem, path, column, &instance.csv())?;
        question::warn(&notes);
        Ok(plan)
    }

    pub fn plan(&self, problem: &Problem, instance: &InstanceArgs) -> Result<Plan> {
        match &self.result {
            Some(path) => crate::read_plan(problem, path, &instance.csv()),
            None => Plan::parse(self.plan.as_deref().unwrap_or_default()),
        }
    }

    /// The files that are read: the instance's, and any result.
    pub fn files_with<'a>(&'a self, instance: &'a InstanceArgs) -> Vec<&'a Path> {
        self.result.as_deref().into_iter().chain(instance.files()).collect()
    }

    /// Names the result file, if there is one, in an error about the plan.
    pub fn locate(&self, error: Error) -> Error {
        match &self.result {
            Some(path) => error.in_file(path),
            None => error,
        }
    }
}
