//! From a finished draft to an instance and its summary.

use queueloc_core::error::{Error, Result};
use queueloc_core::message::{Message, Setting, message};
use queueloc_core::plan::diagnosis;
use queueloc_core::problem::{Candidate, DEGREES, Edge, Instance, Node, Units};
use queueloc_core::question::{Amount, Posed};
use queueloc_core::updated;
use queueloc_core::words::number;

use super::draft::{Draft, Link, Notes};
use super::space::{Point, Space};
use super::zones::RowWeights;
use super::{ImportOptions, Imported, Profile, site_rules, summary};

pub(super) fn instance(
    draft: Draft,
    facilities: u32,
    candidates: Vec<Candidate>,
    options: &ImportOptions,
    notes: &mut Notes,
) -> Result<Instance> {
    // Millimetres, or about eight digits, so that lengths add exactly; and centimetres on the map.
    let decimals = if draft.unit.is_some() { 3 } else { decimals_for(draft.links.iter().map(|link| link.length)) };
    let is_timed = draft.links.iter().any(|link| link.speed.is_some());
    let needs_speed = !is_timed || draft.links.iter().any(|link| link.speed.is_none() && link.length > 0.0);
    notes.account.heed_if(Setting::Speed, needs_speed);
    notes
        .account
        .heed_if(Setting::Profile, options.profile == Some(Profile::Walk) && needs_speed && options.speed.is_none());
    let speed = if needs_speed || options.speed.is_some() { speed(&draft, options, notes)? } else { 1.0 };
    let time = |link: &Link| link.length / link.speed.unwrap_or(speed);
    let time_decimals = decimals_for(draft.links.iter().map(time));
    let place =
        |point: Point| if draft.space == Space::Degrees { point.map(|degrees| rounded(degrees, 7)) } else { point };
    let zones_of = |rows: &RowWeights, demand: f64| {
        notes.zones.as_ref().filter(|_| demand > 0.0).map(|zones| zones.shares(rows)).unwrap_or_default()
    };
    let edge = |link: &Link| {
        updated!(Edge {
            oneway: link.oneway,
            name: link.name.clone(),
            zones: zones_of(&link.demand_rows, link.demand),
            time: is_timed.then(|| rounded(time(link), time_decimals)),
            bends: link.bends.iter().copied().map(place).collect(),
            ..Edge::new(
                draft.junctions[link.from].id.as_str(),
                draft.junctions[link.to].id.as_str(),
                rounded(link.length, decimals),
                link.demand,
            )
        })
    };
    let nodes = draft.junctions.iter().filter(|junction| junction.position.is_some() || junction.demand > 0.0).map(
        |junction| {
            let [x, y] = [0, 1].map(|axis| junction.position.map(|point| place(point)[axis]));
            let zones = zones_of(&junction.demand_rows, junction.demand);
            updated!(Node { x, y, zones, demand: junction.demand, ..Node::new(junction.id.as_str()) })
        },
    );
    Ok(updated!(Instance {
        speed: if is_timed { 1.0 } else { speed },
        nodes: nodes.collect(),
        crs: (draft.space == Space::Degrees).then(|| DEGREES.into()),
        units: Some(updated!(Units {
            length: draft.unit.map(|_| "m".into()),
            time: Some("h".into()),
            ..Units::default()
        })),
        attribution: draft.attribution.clone(),
        ..Instance::new(facilities, draft.links.iter().map(edge).collect(), candidates)
    }))
}

/// How many decimals give the largest of `values` nine digits.
pub(super) fn decimals_for(values: impl Iterator<Item = f64>) -> i32 {
    9 - values.fold(1e-20, f64::max).min(1e300).log10().ceil() as i32
}

pub(super) fn rounded(value: f64, decimals: i32) -> f64 {
    format!("{}e{}", (value * 10f64.powi(decimals)).round(), -decimals).parse().unwrap_or(value)
}

fn speed(draft: &Draft, options: &ImportOptions, notes: &mut Notes) -> Result<f64> {
    match (options.speed, draft.unit.is_some()) {
        (Some(speed), is_in_metres) if speed.is_in_metres == is_in_metres => Ok(speed.per_hour),
        (Some(speed), true) => Err(Error::typed(
            Setting::Speed,
            "it has no unit",
            format!("write it as {0}km/h or {0}mph", number(speed.per_hour)),
        )),
        (Some(_), false) => Err(Error::typed(
            Setting::Speed,
            "the unit of the file's lengths is not known",
            message![
                "give ",
                Setting::LengthUnit,
                " or ",
                Setting::Crs,
                ", or a bare number of the file's units per hour"
            ],
        )),
        (None, true) => Ok(if options.profile == Some(Profile::Walk) { 5000.0 } else { 30_000.0 }),
        (None, false) => {
            notes.warn(message![
                "the unit of length is not known, so the speed is 1 unit an hour; give ",
                Setting::LengthUnit,
                " and ",
                Setting::Speed
            ]);
            Ok(1.0)
        }
    }
}

/// Adds the servers and the question, checks the instance and sums it up.
pub(super) fn finish(mut instance: Instance, options: &ImportOptions, mut notes: Notes) -> Result<Imported> {
    let mut clock = options.question.clock(&instance);
    if options.demand_period.is_some() {
        instance.scale_demand(clock.cost(Setting::TotalDemand, Amount { value: 1.0, unit: options.demand_period })?);
    }
    instance.groups = site_rules::groups(std::mem::take(&mut notes.rules), &instance.candidates);
    let busy = options.service_rate.map(|rate| instance.total_demand() * options.question.peak_factor() / rate);
    let by_utilization = busy
        .zip(options.utilization)
        .map(|(busy, share)| ((busy / share * (1.0 - 1e-12)).ceil() as u32).max(instance.facilities));
    (instance.servers, instance.service_rate, instance.max_wait) =
        (options.servers.or(by_utilization), options.service_rate, options.max_wait.map(|wait| wait.0));
    instance.candidates.iter_mut().for_each(|site| site.max_servers = site.max_servers.or(options.max_servers));
    for cost in instance.candidates.iter_mut().filter_map(|candidate| candidate.cost.as_mut()) {
        *cost = clock.cost(Setting::CostColumn, Amount { value: *cost, unit: notes.cost_period })?;
    }
    let Posed { problem, conversions, warnings, .. } = options.question.pose_by(clock, instance)?;
    conversions.into_iter().for_each(|conversion| notes.remark(conversion));
    notes.warnings.extend(warnings);
    let keys = problem.instance().planning_keys();
    if problem.is_in_hours() && keys.iter().any(|key| key.ends_with("cost")) && !keys.contains(&"time_cost") {
        notes.warn(message![
            "beside these costs, an hour of a customer's time counts as 1; say what it is worth with ",
            Setting::TimeCost
        ]);
    }
    notes.warnings.extend(problem.warnings.iter().map(|note| note.message.clone()));
    if let Some(reason) = diagnosis::plainly_infeasible(&problem) {
        notes.warn(format!("THE INSTANCE IS INFEASIBLE: {reason}. Solving it tries changes that may mend that"));
    }
    let summary = summary::of(&problem, notes.remarks);
    Ok(Imported {
        instance: problem.into_instance(),
        summary: summary.to_string(),
        warnings: notes.warnings.iter().map(Message::to_string).collect(),
        companions: notes.companions,
        preview: None,
        trip_matrix: None,
        rows: notes.rows,
        typed_summary: summary,
        typed_warnings: notes.warnings,
    })
}
