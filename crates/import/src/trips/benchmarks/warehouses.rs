//! The facility location files of OR-Library (Beasley, 1988), and of Holmberg, Rönnqvist and Yuan (1999).
//!
//! Both hold the numbers of sites and of customers, and then each site's capacity and fixed cost. OR-Library's go on with each
//! customer's demand, followed by the cost of serving all of it from each site. Holmberg's go on with all the demands, and
//! then with each site's cost for every customer. They have just as many numbers, so only the ends of lines tell them apart.

use queueloc_core::error::Result;
use queueloc_core::message::{Setting, message};
use queueloc_core::problem::{Candidate, Instance};
use queueloc_core::updated;
use queueloc_core::words::{count, quoted};

use super::{Customer, after_two_counts, at_line, finite, of_customers, positive, warn_of_open_end};
use crate::ImportOptions;
use crate::draft::Notes;
use crate::options::Kind;

/// OR-Library's largest problems leave the capacity to the user, and have this word in its place.
const ANY_CAPACITY: &str = "capacity";

/// A word of the file, with the number of its line.
type Word<'a> = (&'a str, usize);

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    OrLibrary,
    Holmberg,
}

pub(super) fn looks_like(head: &str) -> bool {
    let is_number = |word: &&str| word.parse::<f64>().is_ok() || *word == ANY_CAPACITY;
    after_two_counts(head).is_some_and(|words| words.len() == 2 && words.iter().all(is_number))
}

pub(super) fn read(text: &str, options: &ImportOptions, notes: &mut Notes) -> Result<Instance> {
    options.check_apply_to(Kind::Warehouses)?;
    let mut words = text.lines().zip(1..).flat_map(|(line, at)| line.split_whitespace().map(move |word| (word, at)));
    let [sites, customers] = [(); 2].map(|()| words.next().and_then(|(word, _)| word.parse::<u32>().ok()).unwrap_or(0));
    let (promised, found) =
        (u128::from(sites) * 2 + u128::from(customers) * (u128::from(sites) + 1), words.clone().count());
    if promised != found as u128 || sites.min(customers) == 0 {
        let fault = format!(
            "{} and {} need {promised} numbers, and there are {found}",
            count(sites, "site"),
            count(customers, "customer")
        );
        return Err(at_line(
            1,
            fault,
            "check that this is a whole facility location file of OR-Library or of Holmberg",
        ));
    }
    let (words, width, customers) = (words.collect::<Vec<Word<'_>>>(), sites as usize, customers as usize);
    let (of_sites, rest) = words.split_at(2 * width);
    let layout = layout(rest, width, customers, notes);
    let is_capacitated = layout == Layout::Holmberg || options.question.plans_the_assignment();
    let candidate = |(site, pair): (usize, &[Word<'_>])| {
        let capacity = match pair[0] {
            (ANY_CAPACITY, at) if is_capacitated => {
                return Err(at_line(at, "the file leaves the capacity open", "write a number in place of the word"));
            }
            (ANY_CAPACITY, _) => None,
            (word, at) if is_capacitated => Some(positive("capacity", word, at)?),
            (word, at) => finite(word, at).map(|_| None)?,
        };
        Ok(updated!(Candidate { capacity, cost: Some(cost(pair[1])?), ..Candidate::new(format!("s{site}")) }))
    };
    let candidates = of_sites.chunks(2).enumerate().map(candidate).collect::<Result<_>>()?;
    let customer = |customer: usize| {
        // A customer's demand is its number 0, and its costs follow.
        let word = |number: usize| match layout {
            Layout::OrLibrary => rest[customer * (width + 1) + number],
            Layout::Holmberg => rest[number * customers + customer],
        };
        let (demand, at) = word(0);
        let demand = if is_capacitated { positive("demand", demand, at)? } else { finite(demand, at).map(|_| 1.0)? };
        Ok(Customer { demand, position: None, costs: (1..=width).map(word).map(cost).collect::<Result<_>>()? })
    };
    let customers = (0..customers).map(customer).collect::<Result<_>>()?;
    warn_of_open_end(text, notes);
    notes.remark(match (layout, is_capacitated) {
        (Layout::Holmberg, _) => {
            "the file is in Holmberg's layout; each customer goes whole to one site, within its capacity".into()
        }
        (_, true) => {
            "each customer goes whole to one site, though OR-Library's optima let several sites share one".into()
        }
        (_, false) => message![
            "the problem is uncapacitated: capacities are not used, and each cost is for a whole customer; ",
            Setting::Assignment.with_text("planned"),
            " uses them"
        ],
    });
    Ok(updated!(Instance {
        min_facilities: options.most_facilities().is_none().then_some(1),
        ..of_customers(options.most_facilities().unwrap_or(sites), customers, candidates)
    }))
}

/// The layout of the `words` that follow the sites. It is the one whose records each begin a line.
fn layout(words: &[Word<'_>], sites: usize, customers: usize, notes: &mut Notes) -> Layout {
    // The line on which a record of this length first begins beside the end of the one before it.
    let run_on = |length: usize| {
        (length..words.len()).step_by(length).find(|&at| words[at - 1].1 == words[at].1).map(|at| words[at].1)
    };
    let has_a_lone_demand = || words[0].1 != words[1].1 && words.windows(2).any(|pair| pair[0].1 == pair[1].1);
    let doubt = match (run_on(sites + 1), run_on(customers)) {
        (Some(_), None) => return Layout::Holmberg,
        (Some(line), Some(_)) => format!("line {line}: a customer begins in the middle of this line"),
        (None, None) if customers > 1 && !has_a_lone_demand() => {
            "the ends of the lines fit Holmberg's layout too".into()
        }
        (None, _) => return Layout::OrLibrary,
    };
    notes.warn(format!(
        "{doubt}, so the file may not be in OR-Library's layout; it was read as each customer's demand followed by its cost at \
         each site. If it lists all the demands first, as Holmberg's do, begin a new line with the costs of each site"
    ));
    Layout::OrLibrary
}

fn cost((word, line): Word<'_>) -> Result<f64> {
    let cost = Some(finite(word, line)?).filter(|&cost| cost >= 0.0);
    cost.ok_or_else(|| at_line(line, format!("the cost {} is negative", quoted(word)), "give 0 or more"))
}
