//! Replays the tree of a certificate.
//!
//! Every set of sites that has the required ones is always either in one open node, or in a leaf. Each of those has a bound, so
//! the least of the bounds holds for all plans. A step only divides a node, or raises its bound. So a step that is missing or
//! wrong can lower the result, and can never raise it above the truth.

use std::collections::HashMap;

use crate::Error;
use crate::bound::{Opening, Relaxation, SiteValues};
use crate::file::{Step, Then};

/// The open nodes may take about so much memory.
const MOST_BYTES: usize = 1 << 31;

/// The plans that agree with some decisions, none of which costs less than the `bound`.
struct Node {
    openings: Vec<Opening>,
    bound: f64,
}

struct Tree<'a> {
    relaxation: &'a Relaxation<'a>,
    open: HashMap<u64, Node>,
    nodes_made: u64,
    /// The least bound of any leaf.
    of_leaves: f64,
}

/// A bound on all plans. If a step does not fit the instance or the tree, the replay ends before it, and this also says why.
pub fn replay(
    relaxation: &Relaxation<'_>,
    steps: impl Iterator<Item = Result<Step, Error>>,
) -> Result<(f64, Option<String>), Error> {
    let sites = &relaxation.instance.sites;
    let openings = sites.iter().map(|site| if site.is_required { Opening::Open } else { Opening::Free }).collect();
    // No cost is negative, so 0 is a bound to start from.
    let open = HashMap::from([(0, Node { openings, bound: 0.0 })]);
    let (mut tree, mut misfit) = (Tree { relaxation, open, nodes_made: 1, of_leaves: f64::INFINITY }, None);
    for (step, line) in steps.zip(2u64..) {
        if let Err(fault) = tree.take(&step?) {
            misfit = Some(format!("its line {line} {fault}"));
            break;
        } else if tree.open.len() * (sites.len() + 100) > MOST_BYTES {
            return Err(Error::Certificate("it has too many open nodes".into()));
        }
    }
    Ok((tree.open.values().fold(tree.of_leaves, |least, node| least.min(node.bound)), misfit))
}

impl Tree<'_> {
    /// Takes a step. If that fails, its node is still open, and so still counts.
    fn take(&mut self, step: &Step) -> Result<(), &'static str> {
        let (relaxation, node) =
            (self.relaxation, self.open.get_mut(&step.node).ok_or("is about a node that is not open")?);
        let values = step.multipliers.as_ref().map(|multipliers| relaxation.at(&node.openings, multipliers));
        let values =
            values.map(|values| values.ok_or("has multipliers for other clients, shifts or groups")).transpose()?;
        node.raise(relaxation, values.as_ref());
        let divide = |node: &Node, site: usize| {
            let sides =
                [Opening::Closed, Opening::Open].map(|opening| node.with(site, opening, relaxation, values.as_ref()));
            let [closed, open] = sides;
            closed.zip(open).ok_or("decides a site that is not free")
        };
        for &(site, opens) in &step.fix {
            let (closed, open) = divide(node, site)?;
            let (kept, leaf) = if opens { (open, closed) } else { (closed, open) };
            (*node, self.of_leaves) = (kept, self.of_leaves.min(leaf.bound));
        }
        match step.then {
            Then::Keep => return Ok(()),
            Then::Close => self.of_leaves = self.of_leaves.min(node.bound),
            Then::Price => {
                let least =
                    relaxation.of_the_only_set(&node.openings).ok_or("prices a node that has several sets of sites")?;
                self.of_leaves = self.of_leaves.min(node.bound.max(least));
            }
            Then::Branch(site) => {
                let (closed, open) = divide(node, site)?;
                self.open.extend([(self.nodes_made, closed), (self.nodes_made + 1, open)]);
                self.nodes_made += 2;
            }
        }
        self.open.remove(&step.node);
        Ok(())
    }
}

impl Node {
    fn raise(&mut self, relaxation: &Relaxation<'_>, values: Option<&SiteValues<'_>>) {
        let by_counting = || if relaxation.is_ruled_out(&self.openings) { f64::INFINITY } else { 0.0 };
        self.bound = self.bound.max(values.map_or_else(by_counting, |values| values.bound(&self.openings)));
    }

    /// The part of it in which a site has this `opening`. It is none unless that site is free.
    fn with(
        &self,
        site: usize,
        opening: Opening,
        relaxation: &Relaxation<'_>,
        values: Option<&SiteValues<'_>>,
    ) -> Option<Self> {
        let mut part = Self { openings: self.openings.clone(), bound: self.bound };
        *part.openings.get_mut(site).filter(|before| **before == Opening::Free)? = opening;
        part.raise(relaxation, values);
        Some(part)
    }
}
