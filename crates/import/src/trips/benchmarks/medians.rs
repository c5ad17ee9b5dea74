//! The capacitated p-median files of Osman and Christofides (1994), and of Lorena and Senne (2004).
//!
//! They hold the numbers of points and of medians, and then each point's x, y, capacity and demand. Every point is a customer
//! and a candidate. A customer costs its distance from its median, whatever its demand.

use queueloc_core::error::Result;
use queueloc_core::message::{Setting, message};
use queueloc_core::problem::validation::within_limit;
use queueloc_core::problem::{Candidate, Instance, MAX_MATRIX_CELLS};
use queueloc_core::updated;
use queueloc_core::words::{count, number, quoted};

use super::{Customer, after_two_counts, at_line, finite, of_customers, positive, warn_of_open_end};
use crate::ImportOptions;
use crate::draft::Notes;
use crate::options::Kind;
use crate::trips::point_file::node;

/// Osman and Christofides' points have whole coordinates up to this, and their optima are for distances that are rounded down.
const SIDE_OF_THEIR_GRID: f64 = 100.0;

pub(super) fn looks_like(head: &str) -> bool {
    after_two_counts(head).is_some_and(|words| words.len() == 4 && words.iter().all(|word| word.parse::<f64>().is_ok()))
}

struct Point {
    at: [f64; 2],
    capacity: f64,
    demand: f64,
}

pub(super) fn read(text: &str, options: &ImportOptions, notes: &mut Notes) -> Result<Instance> {
    options.check_apply_to(Kind::Medians)?;
    let mut lines = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty());
    let (header, first) = lines.next().unwrap_or_default();
    let mut counts = header.split_whitespace().map(|word| word.parse::<u32>().unwrap_or(0));
    let [promised, medians] = [(); 2].map(|()| counts.next().unwrap_or(0));
    let points: Vec<Point> = lines.map(|(line, at)| point(line, at)).collect::<Result<_>>()?;
    if points.len() != promised as usize {
        let fault = format!("it promises {}, and there are {}", count(promised, "point"), points.len());
        return Err(at_line(first, fault, "check that this is a whole capacitated p-median file"));
    }
    within_limit("pairs of points", points.len().saturating_pow(2), MAX_MATRIX_CELLS)?;
    warn_of_open_end(text, notes);

    let is_on_their_grid = |value: &f64| value.fract() == 0.0 && (0.0..=SIDE_OF_THEIR_GRID).contains(value);
    let step = options.step.or(points.iter().flat_map(|point| &point.at).all(is_on_their_grid).then_some(1.0));
    notes.remark("each customer goes whole to one site, and costs its distance whatever its demand");
    notes.remark(match step {
        Some(step) if options.step.is_some() => format!("distances are rounded down to multiples of {}", number(step)).into(),
        Some(_) => message![
            "the points are on the grid of Osman and Christofides, so distances are rounded down to whole numbers as theirs are; ",
            Setting::Step,
            " gives a finer step"
        ],
        None => message!["distances are not rounded, as in Lorena and Senne's problems; ", Setting::Step, " rounds them down"],
    });
    let customer = |from: &Point| {
        let distance = |to: &Point| ((from.at[0] - to.at[0]).powi(2) + (from.at[1] - to.at[1]).powi(2)).sqrt();
        let costs = points.iter().map(distance).map(|exact| step.map_or(exact, |step| (exact / step).floor() * step));
        Customer { demand: from.demand, position: Some(from.at), costs: costs.collect() }
    };
    let sites = || points.iter().enumerate().map(|(site, point)| (format!("s{site}"), point));
    let candidates =
        sites().map(|(id, point)| updated!(Candidate { capacity: Some(point.capacity), ..Candidate::new(id) }));
    let facilities = options.most_facilities().unwrap_or(medians);
    let mut instance = of_customers(facilities, points.iter().map(customer).collect(), candidates.collect());
    instance.nodes.extend(sites().map(|(id, point)| node(&id, Some(point.at), 0.0)));
    Ok(instance)
}

fn point(line: &str, at: usize) -> Result<Point> {
    match line.split_whitespace().take(5).collect::<Vec<_>>()[..] {
        [x, y, capacity, demand] => Ok(Point {
            at: [finite(x, at)?, finite(y, at)?],
            capacity: positive("capacity", capacity, at)?,
            demand: positive("demand", demand, at)?,
        }),
        _ => Err(at_line(
            at,
            format!("{} is not a point's x, y, capacity and demand", quoted(line)),
            "correct or remove it",
        )),
    }
}
