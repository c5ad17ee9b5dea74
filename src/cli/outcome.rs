//! What `solve` and `evaluate` add to a result, and the forms in which they write it.

use std::path::{Path, PathBuf};

use queueloc_core::plan::Zoning;

use super::assignment::AssignmentArgs;
use super::backdrop::BackdropArgs;
use super::baseline::BaselineArgs;
use super::input::InstanceArgs;
use super::output::{distinct_files, optional_file, print};
use super::{Exit, question};
use crate::import::Backdrop;
use crate::message::Setting;
use crate::report::Colours;
use crate::{Baseline, Error, Grouping, Outcome, OutputFile, PlanReport, Problem, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutcomeArgs {
    /// Print the result as JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Also write the result, as JSON, to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write a page with a map and the figures, which works offline
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Write the facilities and their catchments for a GIS
    #[arg(long, value_name = "FILE")]
    geojson: Option<PathBuf>,
    /// The same as a GeoPackage, with a layer for each
    #[arg(long, value_name = "FILE.gpkg")]
    gpkg: Option<PathBuf>,
    /// Write a workbook with a summary, the facilities, their catchments and the zones
    #[arg(long, value_name = "FILE.xlsx")]
    xlsx: Option<PathBuf>,
    /// Write a table of the facilities
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write the map alone
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write a table of the zones of the demand, each with its site and its trip, today and under the plan
    #[arg(long, value_name = "FILE.csv")]
    zones: Option<PathBuf>,
    /// Give the trips and waits of each group of customers, by a column of the demand such as district. Numbers are cut into
    /// fifths of the customers; COLUMN:each or COLUMN:fifths chooses. It may be given several times
    #[arg(long, value_name = "COLUMN")]
    by: Vec<String>,
    #[command(flatten)]
    baseline: BaselineArgs,
    #[command(flatten)]
    pub assignment: AssignmentArgs,
    #[command(flatten)]
    backdrop: BackdropArgs,
}

/// The files that were asked for, known to be writable.
pub struct Files {
    result: Option<OutputFile>,
    /// The page, GeoJSON, CSV, SVG, GeoPackage, workbook and zones.
    reports: [Option<OutputFile>; 7],
}

/// All that is needed to deliver a result. It is read and checked before the solve, which may be long.
pub struct Delivery<'a> {
    json: bool,
    files: Files,
    context: Context<'a>,
}

/// What the results of a problem are set beside: today's plan, the groups of customers, and a backdrop for the maps.
pub struct Context<'a> {
    problem: &'a Problem,
    pub baseline: Option<Baseline<'a>>,
    groupings: Vec<Grouping<'a>>,
    pub backdrop: Option<Backdrop>,
}

impl OutcomeArgs {
    /// `inputs` are the command's other files, among which may be that of a `plan` to evaluate.
    pub fn files(&self, inputs: &[&Path], plan: Option<&Path>) -> Result<Files> {
        self.check_assignment(plan)?;
        if self.backdrop.path().is_some() && self.report.is_none() && self.svg.is_none() {
            return Err(Error::input("--backdrop", "there is no map to draw it on", "give --report or --svg too"));
        }
        let [result, reports @ ..] = distinct_files(self.paths(), &self.with_own_inputs(inputs))?;
        Ok(Files { result, reports })
    }

    /// Fails if a column of the assignment is named, and neither the baseline nor the `plan` is a table.
    pub fn check_assignment(&self, plan: Option<&Path>) -> Result<()> {
        self.assignment.check(plan.into_iter().chain(self.baseline.file()))
    }

    /// A further output of the command, which is none of its `inputs` and none of these outputs.
    pub fn file_beside(&self, path: Option<&Path>, inputs: &[&Path]) -> Result<Option<OutputFile>> {
        let mut others = self.with_own_inputs(inputs);
        others.extend(self.paths().into_iter().filter_map(Option::as_deref));
        optional_file(path, &others)
    }

    fn paths(&self) -> [&Option<PathBuf>; 8] {
        [&self.output, &self.report, &self.geojson, &self.csv, &self.svg, &self.gpkg, &self.xlsx, &self.zones]
    }

    fn with_own_inputs<'a>(&'a self, inputs: &[&'a Path]) -> Vec<&'a Path> {
        inputs.iter().copied().chain(self.baseline.file()).chain(self.backdrop.path()).collect()
    }

    pub fn delivery<'a>(&self, files: Files, problem: &'a Problem, instance: &InstanceArgs) -> Result<Delivery<'a>> {
        let context = self.context(problem, instance)?;
        context.backdrop.iter().for_each(|backdrop| question::warn(backdrop.warnings()));
        Ok(Delivery { json: self.json, files, context })
    }

    pub fn context<'a>(&self, problem: &'a Problem, instance: &InstanceArgs) -> Result<Context<'a>> {
        let of_the_instance = |error: Error| error.in_file(&instance.path);
        self.zones
            .iter()
            .try_for_each(|_| Zoning::required(problem, Setting::Zones).map(drop))
            .map_err(of_the_instance)?;
        let groupings = self
            .by
            .iter()
            .map(|column| Grouping::new(problem, column))
            .collect::<Result<_>>()
            .map_err(of_the_instance)?;
        let backdrop = self.backdrop.file(instance.csv()).map(|file| file.read(problem.instance())).transpose()?;
        let baseline = self.baseline.read(problem, &self.assignment, &instance.csv())?;
        Ok(Context { problem, baseline, groupings, backdrop })
    }
}

impl Context<'_> {
    /// Adds the comparison with today and the figures of the groups, in place of any that the result has.
    pub fn complete(&self, outcome: &mut Outcome) -> Result<()> {
        outcome.by.clear();
        outcome.alternatives.iter_mut().for_each(|plan| plan.by.clear());
        outcome.baseline = self.baseline.as_ref().map(|baseline| baseline.compare(outcome)).transpose()?;
        self.groupings.iter().try_for_each(|grouping| grouping.add_to(outcome))
    }

    pub fn report<'a>(&'a self, outcome: &'a Outcome, colours: &Colours) -> Result<PlanReport<'a>> {
        Ok(self.backdrop.iter().fold(PlanReport::coloured(self.problem, outcome, colours)?, PlanReport::with_backdrop))
    }
}

impl Delivery<'_> {
    pub fn deliver(&self, mut outcome: Outcome) -> Result<Exit> {
        self.context.complete(&mut outcome)?;
        let outcome = &outcome;
        // No destination is lost to the failure of another.
        let saved = self.files.result.as_ref().map_or(Ok(()), |file| file.write(outcome.to_json()));
        let printed = print(if self.json { outcome.to_json() } else { crate::summary(self.context.problem, outcome) });
        saved.and(printed).and(self.write_reports(outcome)).map(|()| outcome.status.into())
    }

    fn write_reports(&self, outcome: &Outcome) -> Result<()> {
        if self.files.reports.iter().all(Option::is_none) {
            return Ok(());
        }
        let report = self.context.report(outcome, &Colours::new())?;
        let [page, geojson, csv, svg, gpkg, xlsx, zones] = &self.files.reports;
        page.iter().try_for_each(|file| file.write(report.to_html()?))?;
        geojson.iter().try_for_each(|file| file.write(report.to_geojson()))?;
        csv.iter().try_for_each(|file| file.write(report.to_csv()))?;
        svg.iter().try_for_each(|file| file.write(report.to_svg()?))?;
        gpkg.iter().try_for_each(|file| file.write(report.to_gpkg()?))?;
        xlsx.iter().try_for_each(|file| file.write(report.to_xlsx()?))?;
        zones.iter().try_for_each(|file| file.write(report.to_zones_csv()?))
    }
}
