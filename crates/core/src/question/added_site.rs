//! A further candidate, which the user gives by its position on the map.

use std::collections::HashSet;

use super::clock::Clock;
use super::values::{self, Amount};
use crate::error::{Error, Result};
use crate::message::{Message, Setting, message};
use crate::problem::{Candidate, DEGREES, Instance, Money, Node, NodeId};
use crate::web::{Frame, Point};
use crate::words::quoted;

/// A site may be outside the box around the instance's nodes by this share of that box's longer side. One that is further out
/// most likely has its coordinates swapped, or in another system.
const MARGIN: f64 = 0.25;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct AddedSite {
    at: Point,
    cost: Option<Amount>,
    name: String,
}

impl AddedSite {
    /// Reads sites such as `-3.5,50.7;-3.6,50.8,900/day,Old mill`.
    pub fn parse_all(text: &str) -> Result<Vec<Self>> {
        text.split(';').zip(1..).map(|(site, number)| Self::parse(site, number)).collect()
    }

    fn parse(text: &str, number: usize) -> Result<Self> {
        let mut parts = text.splitn(4, ',').map(str::trim);
        let [x, y] = [(); 2].map(|()| parts.next()?.parse::<f64>().ok().filter(|value| value.is_finite()));
        let mend = "write X,Y or X,Y,COST,NAME, with the longitude first and a semicolon between sites";
        let at = x.zip(y).ok_or_else(|| Error::input("", format!("{} is not a position", quoted(text)), mend))?;
        let [cost, name] = [(); 2].map(|()| parts.next().filter(|part| !part.is_empty()));
        let name = name.map_or_else(|| format!("New site {number}"), str::to_owned);
        Ok(Self { at: at.into(), cost: cost.map(values::running_cost).transpose()?, name })
    }

    /// Adds it as the last candidate, and returns a clause that says where it is and what was assumed of it.
    pub fn add_to(&self, instance: &mut Instance, clock: &mut Clock) -> Result<String> {
        let (node, mut remarks) = self.placed_in(instance)?;
        let cost = match self.cost {
            Some(cost) if !(0.0..f64::INFINITY).contains(&cost.value) => {
                return Err(self.refused("has a cost that is no amount of money", "give 0 or more"));
            }
            Some(cost) => Some(clock.cost(Setting::AddSites, cost)?),
            None => usual_cost(instance),
        };
        remarks.extend(cost.map(|cost| match (Money::of(instance).in_words(cost), self.cost) {
            (cost, Some(_)) => format!("costs {cost}"),
            (cost, None) => format!("is taken to cost the others' median of {cost}"),
        }));
        if instance.candidates.iter().any(|site| site.max_servers.is_some() || site.capacity.is_some()) {
            remarks.push("has no limit on its size".into());
        }
        if !instance.groups.is_empty() {
            remarks.push("counts in no rule on how many of some sites open".into());
        }
        instance.candidates.push(Candidate { name: Some(self.name.clone()), cost, ..Candidate::new(node) });
        let remarks = match &remarks[..] {
            [] => String::new(),
            [only] => format!(" (it {only})"),
            [first @ .., last] => format!(" (it {}, and {last})", first.join(", ")),
        };
        Ok(format!("{} may open{remarks}", quoted(&self.name)))
    }

    /// Its node, and a remark if that is not at its position. On streets it is the nearest junction that is no candidate yet.
    fn placed_in(&self, instance: &mut Instance) -> Result<(NodeId, Vec<String>)> {
        if instance.matrix.is_some() {
            let mend = message!["add it to the file of ", Setting::Candidates.called("sites"), ", and import again"];
            return Err(self.refused("cannot be added, as the instance's table has no trips to it", mend));
        }
        let located = || instance.nodes.iter().filter_map(|node| Some((&node.id, [node.x?, node.y?])));
        let frame = Frame::around(located().map(|node| node.1), instance.crs.as_deref() == Some(DEGREES), 1.0);
        let at = frame.place(self.at);
        if located().next().is_none() {
            return Err(self.refused("cannot be placed, as the instance has no coordinates", "list it as a candidate"));
        } else if !(0..2).all(|axis| (-MARGIN..=frame.size[axis] + MARGIN).contains(&at[axis])) {
            return Err(
                self.refused("is far outside the map", "give its x or longitude first, in the instance's own system")
            );
        }
        if instance.straight.is_some() {
            let [x, y] = self.at;
            let node = Node { x: Some(x), y: Some(y), ..Node::new(format!("added at {x} {y}")) };
            if instance.nodes.iter().any(|other| other.id == node.id) {
                return Err(self.refused("is at the position of another added site", "list each site once"));
            }
            instance.nodes.push(node.clone());
            return Ok((node.id, Vec::new()));
        }
        let taken: HashSet<&NodeId> = instance.candidates.iter().map(|site| &site.node).collect();
        let distance = |point: Point| (frame.place(point)[0] - at[0]).hypot(frame.place(point)[1] - at[1]);
        let free = located().filter(|node| !taken.contains(node.0)).map(|(id, point)| (id, distance(point)));
        let (id, distance) = free
            .min_by(|one, other| one.1.total_cmp(&other.1))
            .ok_or_else(|| self.refused("cannot be added, as every junction is a candidate already", "leave it out"))?;
        let away = frame.units_per_metre.map(|scale| format!("{:.0} m away ", distance / scale));
        let remark = (distance > 0.0).then(|| format!("is {}at the nearest free junction", away.unwrap_or_default()));
        Ok((id.clone(), remark.into_iter().collect()))
    }

    fn refused(&self, fault: &str, mend: impl Into<Message>) -> Error {
        Error::typed(Setting::AddSites, format!("{} {fault}", quoted(&self.name)), mend)
    }
}

/// The median of the candidates' own costs, if a site without one would otherwise be free.
fn usual_cost(instance: &Instance) -> Option<f64> {
    let mut costs: Vec<f64> = instance.candidates.iter().filter_map(|site| site.cost).collect();
    costs.sort_by(f64::total_cmp);
    let middle = costs.get(costs.len().checked_sub(1)? / 2)?.midpoint(costs[costs.len() / 2]);
    instance.site_cost.is_none().then_some(middle)
}
