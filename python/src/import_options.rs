//! The keywords of an import, put into its options as the switches, numbers and texts that they are.

use std::ffi::OsString;
use std::str::FromStr;

use pyo3::prelude::*;
use queueloc::import::{BackdropFile, Candidates, Hours, ImportOptions, Profile};
use queueloc::message::Setting;
use queueloc::{Error, cli};

use crate::errors::Failure;

/// Pairs of keywords that say one thing in two ways.
const RIVALS: [[&str; 2]; 2] = [["utilization", "servers"], ["service_time", "service_rate"]];

/// A keyword's value. One with a unit, such as "10min", is text.
#[derive(FromPyObject)]
pub enum Given {
    Switch(bool),
    Number(f64),
    Text(OsString),
}

/// A value, or how to mend it.
type Read<T> = Result<T, String>;

impl Given {
    fn text(&self) -> String {
        match self {
            Self::Switch(is_on) => if *is_on { "True" } else { "False" }.into(),
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text.to_string_lossy().into_owned(),
        }
    }

    fn switch(&self) -> Read<bool> {
        if let Self::Switch(is_on) = self { Ok(*is_on) } else { Err("give True or False".into()) }
    }

    fn number<T: FromStr>(&self) -> Read<Option<T>> {
        self.text().parse().map(Some).map_err(|_| "give a number of the right kind".into())
    }

    /// A value that the library reads from text.
    fn parsed<T: FromStr<Err = Error>>(&self) -> Read<Option<T>> {
        self.text().parse().map(Some).map_err(|error: Error| error.to_string())
    }

    fn one_of<T: Copy>(&self, choices: &[(&str, T)]) -> Read<Option<T>> {
        let names = || choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", ");
        let chosen = choices.iter().find(|choice| choice.0 == self.text());
        chosen.map(|choice| Some(choice.1)).ok_or_else(|| format!("give one of {}", names()))
    }

    fn path(&self) -> Read<std::path::PathBuf> {
        if let Self::Text(path) = self { Ok(path.into()) } else { Err("give the path of a file".into()) }
    }
}

pub fn of(keywords: &[(String, Given)]) -> Result<ImportOptions, Failure> {
    let has = |wanted: &str| keywords.iter().any(|(keyword, _)| keyword == wanted);
    if let Some([one, other]) = RIVALS.into_iter().find(|pair| pair.iter().all(|keyword| has(keyword))) {
        return Err(Failure::of_keyword(one, format!("it contradicts {other}"), "leave out one of the two"));
    }
    let mut options = ImportOptions::default();
    let text_of = |wanted: &str| keywords.iter().find(|(keyword, _)| keyword == wanted).map(|(_, value)| value.text());
    for (keyword, value) in keywords
        .iter()
        .filter(|(keyword, _)| !["periods", "shifts"].contains(&keyword.as_str()) && !keyword.starts_with("backdrop"))
    {
        let refusal = |mend| Failure::of_keyword(keyword, format!("it cannot be {:?}", value.text()), mend);
        set(&mut options, keyword, value).map_err(refusal)?;
    }
    if let Some(path) = text_of("periods") {
        options.question.set_periods(Some(queueloc::read_periods(path, text_of("shifts").as_deref(), &options.csv)?));
    } else if has("shifts") {
        return Err(Failure::of_keyword("shifts", "there are no periods to put in shifts", "give periods too"));
    }
    if let Some(path) = text_of("backdrop") {
        let file = options.backdrop.insert(BackdropFile::new(path));
        (file.names, file.layer, file.crs) =
            (text_of("backdrop_names"), text_of("backdrop_layer"), text_of("backdrop_crs"));
    } else if let Some((keyword, _)) = keywords.iter().find(|(keyword, _)| keyword.starts_with("backdrop")) {
        return Err(Failure::of_keyword(keyword, "there is no backdrop for it", "give backdrop too"));
    }
    Ok(options)
}

fn set(options: &mut ImportOptions, keyword: &str, value: &Given) -> Read<()> {
    if let Some(name) = name_in(options, keyword) {
        *name = Some(value.text());
        return Ok(());
    } else if let Some(switch) = switch_in(options, keyword) {
        return value.switch().map(|is_on| *switch = is_on);
    }
    match keyword {
        "servers" => options.servers = value.number()?,
        "utilization" => options.utilization = Some(cli::search::share(&value.text())?),
        "service_rate" => options.service_rate = value.number()?,
        "service_time" => options.service_rate = value.parsed()?.map(|time: Hours| time.0.recip()),
        "max_wait" => options.max_wait = value.parsed()?,
        "speed" => options.speed = value.parsed()?,
        "road_speeds" => {
            options.road_speeds =
                value.switch().map_or_else(|_| value.parsed(), |is_on| Ok(is_on.then(Default::default)))?
        }
        "total_demand" => options.set_total_demand(&value.text()).map_err(|_| "give a number, or 300000/year")?,
        "max_servers" => options.max_servers = value.number()?,
        "max_closures" => options.max_closures = value.number()?,
        "max_openings" => options.max_openings = value.number()?,
        "open_per" => {
            let rules: queueloc::Result<_> = value.text().split(',').map(str::parse).collect();
            options.open_per = rules.map_err(|error| error.to_string())?;
        }
        "step" => options.step = value.number()?,
        "max_distance" => options.max_distance = Some(cli::import::metres(&value.text())?),
        "snap" => options.snap = Some(cli::import::metres(&value.text())?),
        "length_unit" => options.length_unit = value.parsed()?,
        "profile" => options.profile = value.one_of(&[("drive", Profile::Drive), ("walk", Profile::Walk)])?,
        "decimal" => options.csv.decimal = Some(cli::csv::decimal_mark(&value.text())?),
        "nodes" => options.nodes = Some(value.path()?),
        "trips" => options.trips = Some(value.path()?),
        "demand" => options.demand_points = Some(value.path()?),
        "candidates" if value.text() == "all" => options.candidates = Some(Candidates::All),
        "candidates" => {
            let spread = value.number().map(|wanted| wanted.map(Candidates::Spread));
            options.candidates = spread.or_else(|_| value.path().map(|path| Some(Candidates::File(path))))?;
        }
        _ => {
            let setting = Setting::ALL.iter().find(|setting| setting.name() == keyword).ok_or("leave it out")?;
            options
                .question
                .set(*setting, &cli::question::checked(*setting)(&value.text())?)
                .map_err(|error| error.to_string())?;
        }
    }
    Ok(())
}

/// The option of a keyword whose value is a name.
fn name_in<'a>(options: &'a mut ImportOptions, keyword: &str) -> Option<&'a mut Option<String>> {
    let columns = &mut options.columns;
    Some(match keyword {
        "crs" => &mut options.crs,
        "candidates_crs" => &mut options.candidates_crs,
        "demand_crs" => &mut options.demand_crs,
        "layer" => &mut options.layer,
        "candidates_layer" => &mut options.candidates_layer,
        "demand_layer" => &mut options.demand_layer,
        "cost_period" => &mut options.cost_period,
        "keep_columns" => &mut options.keep_columns,
        "merge_sites" => &mut options.merge_sites,
        "time_unit" => &mut options.time_unit,
        "encoding" => &mut options.csv.encoding,
        "from_column" => &mut columns.from,
        "to_column" => &mut columns.to,
        "length_column" => &mut columns.length,
        "demand_column" => &mut columns.demand,
        "oneway_column" => &mut columns.oneway,
        "id_column" => &mut columns.id,
        "x_column" => &mut columns.x,
        "y_column" => &mut columns.y,
        "weight_column" => &mut columns.weight,
        "cost_column" => &mut columns.cost,
        "name_column" => &mut columns.name,
        "required_column" => &mut columns.required,
        "speed_column" => &mut columns.speed,
        "time_column" => &mut columns.time,
        "level_columns" => &mut columns.levels,
        "existing_column" => &mut columns.existing,
        "capacity_column" => &mut columns.capacity,
        "service_time_column" => &mut columns.service_time,
        _ => return None,
    })
}

fn switch_in<'a>(options: &'a mut ImportOptions, keyword: &str) -> Option<&'a mut bool> {
    Some(match keyword {
        "skip_unplaced" => &mut options.skip_unplaced,
        "ignore_access" => &mut options.ignore_access,
        "ignore_oneway" => &mut options.ignore_oneway,
        "directed" => &mut options.directed,
        "matrix" => &mut options.matrix,
        "transpose" => &mut options.transpose,
        "straight" => &mut options.straight,
        "allow_incomplete" => &mut options.allow_incomplete,
        "preview" => &mut options.preview,
        "trip_matrix" => &mut options.trip_matrix,
        "strict" => &mut options.strict,
        _ => return None,
    })
}
