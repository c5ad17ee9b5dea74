//! A name for every site that a reader can tell from all the others, and a short form of it for maps.

use std::collections::HashMap;

use queueloc_core::problem::{Candidate, Instance, NodeId};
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
    let own_name = |site: &Candidate| {
        let is_a_number = site.node.as_str().bytes().all(|byte| byte.is_ascii_digit());
        match (
            site.name.as_deref().filter(|name| !name.trim().is_empty()),
            site.node.row_of_a_file(),
            streets.get(&site.node),
        ) {
            (Some(name), ..) => name.to_owned(),
            (None, row, Some(street)) if row.is_some() || is_a_number => format!("{noun} on {street}"),
            (None, Some(row), _) => format!("{noun} in row {row}"),
            (None, None, _) if is_a_number => format!("{noun} {}", site.node),
            (None, None, _) => site.node.to_string(),
        }
    };
    let mut names: Vec<String> = candidates.iter().map(|site| printable(&own_name(site))).collect();
    let plain = names.clone();
    set_apart(&mut names, |site, name| {
        let street = streets.get(&candidates[site].node).filter(|&&street| !name.contains(street))?;
        Some(format!("{name} ({})", printable(street)))
    });
    set_apart(&mut names, |site, _| {
        let (node, name) = (&candidates[site].node, &plain[site]);
        Some(format!(
            "{name} ({})",
            node.row_of_a_file().map_or_else(|| printable(node.as_str()), |row| format!("row {row}"))
        ))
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

/// A named street at each candidate that has one, or at the end of the way that joins the candidate to the streets.
fn streets_of_sites(instance: &Instance) -> HashMap<&NodeId, &str> {
    let mut feet: HashMap<&NodeId, &NodeId> = instance.candidates.iter().map(|site| (&site.node, &site.node)).collect();
    for way in instance.edges.iter().filter(|edge| edge.name.is_none() && edge.to.row_of_a_file().is_some()) {
        feet.entry(&way.to).and_modify(|foot| *foot = &way.from);
    }
    let mut streets: HashMap<&NodeId, Option<&str>> = feet.values().map(|&foot| (foot, None)).collect();
    for edge in &instance.edges {
        for end in [&edge.from, &edge.to] {
            streets.entry(end).and_modify(|street| *street = street.or(edge.name.as_deref()));
        }
    }
    feet.into_iter().filter_map(|(site, foot)| Some((site, streets[foot]?))).collect()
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
