//! The literature's files of points and of costs, recognised from their content.

mod medians;
mod tsplib;
mod warehouses;

use queueloc_core::error::{Error, Result};
use queueloc_core::files::text;
use queueloc_core::problem::{AssignmentRule, Candidate, Instance, Matrix};
use queueloc_core::updated;
use queueloc_core::words::quoted;

use crate::ImportOptions;
use crate::draft::Notes;
use crate::trips::point_file::node;

/// None if the file is no benchmark.
pub(super) fn read(bytes: &[u8], options: &ImportOptions, notes: &mut Notes) -> Result<Option<Instance>> {
    let head = ascii(&bytes[..bytes.len().min(1 << 13)]);
    let read = match () {
        () if tsplib::looks_like(&head) => tsplib::read,
        () if medians::looks_like(&head) => medians::read,
        () if warehouses::looks_like(&head) => warehouses::read,
        () => return Ok(None),
    };
    // Only a comment can hold anything but ASCII, so its code page does not matter.
    let text = text::decode(bytes).unwrap_or_else(|_| text::with_line_feeds(&String::from_utf8_lossy(bytes)));
    // Half of Holmberg's files are padded with NULs. Whatever follows those is left over from an older file.
    let (text, padding) = text.split_at(text.find("\n\0").map_or(text.len(), |end| end + 1));
    if !padding.trim_matches(['\0', '\n']).is_empty() {
        notes.warn("the file goes on after a line of NUL characters, and that part was not read");
    }
    read(text, options, notes).map(Some)
}

/// The ASCII in a text, whatever its encoding.
fn ascii(bytes: &[u8]) -> String {
    let kept: String = bytes.iter().filter(|byte| (1..0x80).contains(*byte)).map(|&byte| char::from(byte)).collect();
    text::with_line_feeds(&kept)
}

fn at_line(line: usize, fault: impl Into<String>, mend: impl Into<String>) -> Error {
    Error::input(format!("line {line}"), fault, mend)
}

fn finite(word: &str, line: usize) -> Result<f64> {
    let value = word.parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| at_line(line, format!("{} is not a finite number", quoted(word)), "correct it"))
}

fn positive(what: &str, word: &str, line: usize) -> Result<f64> {
    let value = Some(finite(word, line)?).filter(|&value| value > 0.0);
    value.ok_or_else(|| at_line(line, format!("the {what} {} is not above 0", quoted(word)), "correct it"))
}

/// The words of the second line, if the first has two counts.
fn after_two_counts(head: &str) -> Option<Vec<&str>> {
    let mut lines =
        head.lines().map(|line| line.split_whitespace().collect::<Vec<_>>()).filter(|words| !words.is_empty());
    let is_count = |word: &&str| word.parse::<u32>().is_ok_and(|count| count > 0);
    lines.next().filter(|words| words.len() == 2 && words.iter().all(is_count)).and(lines.next())
}

/// A customer of a problem that prices the service of each customer as a whole.
struct Customer {
    demand: f64,
    position: Option<[f64; 2]>,
    /// The cost of serving all its demand from each site.
    costs: Vec<f64>,
}

/// The instance of such a problem. An instance prices each unit of demand, so its matrix has the costs over the demands.
fn of_customers(facilities: u32, customers: Vec<Customer>, candidates: Vec<Candidate>) -> Instance {
    let origins: Vec<String> = (0..customers.len()).map(|customer| format!("c{customer}")).collect();
    let nodes = origins.iter().zip(&customers).map(|(id, it)| node(id, it.position, it.demand)).collect();
    let per_unit = |it: Customer| it.costs.into_iter().map(|cost| cost / it.demand).collect();
    let has_capacities = candidates.iter().any(|site| site.capacity.is_some());
    updated!(Instance {
        nodes,
        matrix: Some(Matrix::new(origins, customers.into_iter().map(per_unit).collect())),
        assignment: if has_capacities { AssignmentRule::Planned } else { AssignmentRule::Closest },
        ..Instance::new(facilities, Vec::new(), candidates)
    })
}

/// A file that ends in a digit may have lost the rest of its last number.
fn warn_of_open_end(text: &str, notes: &mut Notes) {
    if !text.ends_with(char::is_whitespace) && !text.ends_with("EOF") {
        notes.warn("the last line has no end, so check that the file is whole");
    }
}
