//! A name for every site that a reader can tell from all the others, and a short form of it for maps.

use std::collections::HashMap;

use queueloc_core::problem::{Candidate, Edge, Instance, NodeId};
use queueloc_core::words::{printable, shortened};

use super::glossary::Glossary;

/// The most letters in the short form of a name.
const LONGEST_LABEL: usize = 34;

/// The name of each candidate, in their order.
///
/// A site without a name of its own is called by its id, unless an import made that up. It is then called by its street or by
/// its row in the file. Sites that share a name have their streets, or else their rows or ids, after it.
pub(crate) fn site_names(instance: &Instance) -> Vec<String> {
    let (candidates, noun, streets) =
        (&instance.candidates, Glossary::new(&instance.words).say("Site"), streets_of_sites(instance));
    // A junction of a map has a number that says nothing to a reader.
    let is_a_number = |id: &NodeId| id.as_str().bytes().all(|byte| byte.is_ascii_digit());
    let own_name = |site: &Candidate| match (
        site.name.as_deref().filter(|name| !name.trim().is_empty()),
        site.node.row_of_a_file(),
        streets.get(&site.node),
    ) {
        (Some(name), ..) => name.to_owned(),
        (None, row, Some(street)) if row.is_some() || is_a_number(&site.node) => format!("{noun} near {street}"),
        (None, Some(row), _) => format!("{noun} in row {row}"),
        (None, None, _) if is_a_number(&site.node) => format!("{noun} {}", site.node),
        (None, None, _) => site.node.to_string(),
    };
    let mut names: Vec<String> = candidates.iter().map(|site| printable(&own_name(site))).collect();
    let plain = names.clone();
    set_apart(&mut names, |site, name| {
        let street = streets.get(&candidates[site].node).filter(|&&street| !name.contains(street))?;
        Some(format!("{name} ({})", printable(street)))
    });
    set_apart(&mut names, |site, _| {
        let node = &candidates[site].node;
        let mark = match node.row_of_a_file() {
            Some(row) => format!("row {row}"),
            None if is_a_number(node) && instance.has_streets() => format!("no. {}", site + 1),
            None => printable(node.as_str()),
        };
        Some(format!("{} ({mark})", plain[site]))
    });
    names
}

/// The short form of each of some different `names`. Names that begin alike keep a little of their beginning, and then the part
/// in which they differ: "Community…North Road" and "Community…South Road".
pub(super) fn labels(names: &[&str]) -> Vec<String> {
    const BEGINNING: usize = 10;
    let mut labels: Vec<String> = names.iter().map(|name| shortened(name, LONGEST_LABEL)).collect();
    let mut sorted: Vec<&str> = names.to_vec();
    sorted.sort_unstable();
    set_apart(&mut labels, |at, _| {
        // The name that is most like this one is next to it in the alphabet.
        let (name, rank) = (names[at], sorted.partition_point(|&other| other < names[at]));
        let neighbours = [rank.checked_sub(1), Some(rank + 1)].into_iter().filter_map(|rank| sorted.get(rank?));
        let shared =
            neighbours.map(|other| name.chars().zip(other.chars()).take_while(|(a, b)| a == b).count()).max()?;
        let letters: Vec<char> = name.chars().collect();
        // The part that differs begins with its bracket, or else with its word, if that is close by.
        let before = |sign: char| {
            letters[..shared].iter().rposition(|&letter| letter == sign).filter(|&at| shared - at <= BEGINNING)
        };
        let start =
            before('(').or(before(' ').map(|space| space + 1)).unwrap_or(shared.saturating_sub(4)).max(BEGINNING);
        let (head, tail): (String, String) =
            (letters.get(..BEGINNING)?.iter().collect(), letters.get(start..)?.iter().collect());
        Some(format!("{}…{}", head.trim_end(), shortened(&tail, LONGEST_LABEL - BEGINNING)))
    });
    set_apart(&mut labels, |at, _| Some(names[at].to_owned()));
    labels
}

/// Gives each text that is not the only one of its kind to `mend`, with its position.
fn set_apart(texts: &mut [String], mend: impl Fn(usize, &str) -> Option<String>) {
    let mut uses: HashMap<String, usize> = HashMap::new();
    texts.iter().for_each(|text| *uses.entry(text.clone()).or_default() += 1);
    for (at, text) in texts.iter_mut().enumerate().filter(|(_, text)| uses[text.as_str()] > 1) {
        mend(at, text).into_iter().for_each(|mended| *text = mended);
    }
}

/// The named street that is fewest edges from each candidate, if there is one close by.
fn streets_of_sites(instance: &Instance) -> HashMap<&NodeId, &str> {
    const MOST_NODES_VISITED: usize = 100;
    let (mut edges_at, has_names) =
        (HashMap::<&NodeId, Vec<&Edge>>::new(), instance.edges.iter().any(|edge| edge.name.is_some()));
    for edge in instance.edges.iter().filter(|_| has_names) {
        [&edge.from, &edge.to].into_iter().for_each(|end| edges_at.entry(end).or_default().push(edge));
    }
    let nearest = |site: &NodeId| {
        let mut reached = vec![site];
        for visit in 0..MOST_NODES_VISITED {
            for edge in edges_at.get(reached.get(visit)?)?.iter().take(MOST_NODES_VISITED) {
                if edge.name.is_some() {
                    return edge.name.as_deref();
                }
                let unseen = [&edge.from, &edge.to].into_iter().find(|end| !reached.contains(end));
                reached.extend(unseen.filter(|_| reached.len() < MOST_NODES_VISITED));
            }
        }
        None
    };
    instance.candidates.iter().filter_map(|site| Some((&site.node, nearest(&site.node)?))).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn long_names_that_begin_alike_keep_the_part_that_differs() {
        let names = [
            "Community Health Centre of the Borough, North Road",
            "Community Health Centre of the Borough, South Road",
            "Old hall",
        ];
        assert_eq!(super::labels(&names), ["Community…North Road", "Community…South Road", "Old hall"]);
    }
}
