//! The model taken literally, sharing no code with the library: all-pairs distances, the textbook
//! queue formula, and every facility set with every allocation.

use std::collections::BTreeMap;

use crate::{Edge, Instance, Minimize, NodeId};

pub struct Literal {
    pub(crate) instance: Instance,
    /// For each shift, its periods' shares of the time and their factors of demand.
    pub(crate) shifts: Vec<Vec<(f64, f64)>>,
    index: BTreeMap<NodeId, usize>,
    /// In hundredths, from each node to each candidate.
    distance: Vec<Vec<f64>>,
}

/// Customers whose distances to one open site are spread evenly over `stretch`, from `distance` up.
pub struct Group {
    pub rate: f64,
    pub distance: f64,
    pub stretch: f64,
    pub slot: usize,
}

fn length(edge: &Edge) -> f64 {
    edge.time.unwrap_or(edge.length)
}

impl Literal {
    /// The instance's lengths must be whole hundredths, and its straight lines on a plane.
    pub fn new(instance: &Instance) -> Self {
        let mut index = BTreeMap::new();
        let ends = instance.edges.iter().flat_map(|edge| [&edge.from, &edge.to]);
        for id in ends.chain(instance.nodes.iter().map(|node| &node.id)) {
            let next = index.len();
            index.entry(id).or_insert(next);
        }
        let place = |id: &NodeId| instance.nodes.iter().find(|node| node.id == *id).map(|node| [node.x, node.y]);
        let by_streets = shortest_paths(instance, &index);
        let between = |id: &NodeId, site: usize| match (&instance.matrix, instance.straight) {
            (Some(matrix), _) => {
                let row = matrix.origins.iter().position(|origin| origin == id);
                row.and_then(|row| matrix.distances[row][site]).map_or(f64::INFINITY, |cell| (100.0 * cell).round())
            }
            (_, Some(straight)) => {
                let [[x, y], [u, v]] =
                    [id, &instance.candidates[site].node].map(|id| place(id).unwrap().map(Option::unwrap));
                (100.0 * straight.step * (((x - u).powi(2) + (y - v).powi(2)).sqrt() / straight.step).floor()).round()
            }
            _ => by_streets[index[id]][index[&instance.candidates[site].node]],
        };
        let mut distance = vec![Vec::new(); index.len()];
        for (id, &node) in &index {
            distance[node] = (0..instance.candidates.len()).map(|site| between(id, site)).collect();
        }
        let periods = instance.periods();
        let cycle: f64 = periods.iter().map(|period| period.length).sum();
        let of_shift =
            |shift: Vec<usize>| shift.iter().map(|&at| (periods[at].length / cycle, periods[at].demand)).collect();
        Self {
            instance: instance.clone(),
            shifts: instance.shifts().into_iter().map(of_shift).collect(),
            index: index.into_iter().map(|(id, node)| (id.clone(), node)).collect(),
            distance,
        }
    }

    /// The distance from `node` to the closest of the candidates `open`, and that one's place in `open`.
    pub fn closest(&self, node: &str, open: &[usize]) -> (f64, usize) {
        let to = &self.distance[self.index[node]];
        let slot =
            (0..open.len()).min_by(|&a, &b| to[open[a]].total_cmp(&to[open[b]]).then(open[a].cmp(&open[b]))).unwrap();
        (to[open[slot]] / 100.0, slot)
    }

    pub fn groups(&self, open: &[usize]) -> Vec<Group> {
        let mut groups = Vec::new();
        let mut send = |rate: f64, stretch: f64, (distance, slot): (f64, usize)| {
            groups.extend((rate > 0.0).then_some(Group { rate, distance, stretch, slot }));
        };
        for node in &self.instance.nodes {
            send(node.demand, 0.0, self.closest(&node.id, open));
        }
        for edge in self.instance.edges.iter().filter(|edge| edge.demand > 0.0) {
            let (from, to, length) = (self.closest(&edge.from, open), self.closest(&edge.to, open), length(edge));
            if edge.oneway {
                send(edge.demand, length, to);
            } else if length == 0.0 {
                send(edge.demand, 0.0, from);
            } else {
                let split = ((to.0 + length - from.0) / 2.0).clamp(0.0, length);
                send(edge.demand * split / length, split, from);
                send(edge.demand * (length - split) / length, length - split, to);
            }
        }
        groups
    }

    /// The travel is infinite if somebody can use none of the sites.
    pub fn travel_and_arrivals(&self, open: &[usize]) -> (f64, Vec<f64>) {
        self.flows_of(&self.groups(open), open)
    }

    fn flows_of(&self, groups: &[Group], open: &[usize]) -> (f64, Vec<f64>) {
        let (mut travel, mut arrivals) = (0.0, vec![0.0; open.len()]);
        for group in groups {
            travel += group.rate * (group.distance + group.stretch / 2.0);
            arrivals[group.slot] += group.rate;
        }
        (travel / self.instance.speed, arrivals)
    }

    /// The rate of trips that take longer than `time`.
    pub fn slower_than(&self, time: f64, open: &[usize]) -> f64 {
        self.slower_among(&self.groups(open), time)
    }

    fn slower_among(&self, groups: &[Group], time: f64) -> f64 {
        let radius = time * self.instance.speed * (1.0 + 1e-12);
        let beyond = |group: &Group| match group.distance + group.stretch - radius {
            excess if excess <= 0.0 => 0.0,
            excess => group.rate * (excess / group.stretch).min(1.0),
        };
        groups.iter().map(beyond).sum()
    }

    /// The mean of the periods' factors of demand.
    pub fn mean_factor(&self) -> f64 {
        self.shifts.iter().flatten().map(|(share, factor)| share * factor).sum()
    }

    /// The highest of those factors.
    pub fn peak_factor(&self) -> f64 {
        self.shifts.iter().flatten().map(|period| period.1).fold(0.0, f64::max)
    }

    /// Whether `open` keep to the groups, and to their capacities at these arrival rates.
    fn keeps_the_rules(&self, open: &[usize], arrivals: &[f64]) -> bool {
        let Instance { candidates, groups, .. } = &self.instance;
        let fits = |(&site, rate): (&usize, &f64)| {
            candidates[site].capacity.is_none_or(|capacity| rate * self.peak_factor() <= capacity * (1.0 + 1e-9))
        };
        open.iter().zip(arrivals).all(fits)
            && groups.iter().all(|group| {
                let count = open.iter().filter(|&&site| group.sites.contains(&candidates[site].node)).count();
                (group.min.unwrap_or(0)..=group.max.unwrap_or(count)).contains(&count)
            })
    }

    /// The objective of `open` under its best allocation; infinite if there is none.
    pub fn objective(&self, open: &[usize]) -> f64 {
        self.objective_of(&self.groups(open), open)
    }

    /// The same where each node that has demand is `sent` to a candidate, which must be open. No street may have demand.
    pub fn objective_when_sent(&self, open: &[usize], sent: &[usize]) -> f64 {
        let group = |(node, &site): (&crate::Node, &usize)| {
            let slot = open.iter().position(|&other| other == site).unwrap();
            Group { rate: node.demand, distance: self.closest(&node.id, &[site]).0, stretch: 0.0, slot }
        };
        self.objective_of(
            &self.instance.nodes.iter().filter(|node| node.demand > 0.0).zip(sent).map(group).collect::<Vec<_>>(),
            open,
        )
    }

    /// Every set of sites with every way of sending the nodes that have demand to them.
    pub fn assignments(&self) -> impl Iterator<Item = (Vec<usize>, Vec<usize>)> {
        let zones = self.instance.nodes.iter().filter(|node| node.demand > 0.0).count() as u32;
        self.facility_sets().into_iter().flat_map(move |open| {
            let sent = |code: usize| (0..zones).map(|zone| open[code / open.len().pow(zone) % open.len()]).collect();
            (0..open.len().pow(zones)).map(|code| (open.clone(), sent(code))).collect::<Vec<_>>()
        })
    }

    fn objective_of(&self, groups: &[Group], open: &[usize]) -> f64 {
        let (instance, (travel, arrivals)) = (&self.instance, self.flows_of(groups, open));
        let far = instance.max_trip.map_or(0.0, |time| self.slower_among(groups, time));
        if travel.is_infinite() || far > 0.0 && instance.far_cost.is_none() || !self.keeps_the_rules(open, &arrivals) {
            return f64::INFINITY;
        }
        let (factor, at_facilities) = (self.mean_factor(), self.least_at_facilities(open, &arrivals));
        match instance.minimize {
            _ if at_facilities.is_infinite() => f64::INFINITY,
            Minimize::Cost => {
                instance.time_cost.unwrap_or(1.0) * factor * travel
                    + instance.far_cost.unwrap_or(0.0) * factor * far
                    + open.iter().map(|&site| instance.cost_of(site)).sum::<f64>()
                    + at_facilities
            }
            Minimize::Time => factor * travel + at_facilities,
            Minimize::LongestTrip => {
                groups.iter().map(|group| group.distance + group.stretch).fold(0.0, f64::max) / instance.speed
            }
        }
    }

    /// Every set of an allowed size that holds the required sites.
    pub fn facility_sets(&self) -> Vec<Vec<usize>> {
        let (candidates, most) = (&self.instance.candidates, self.instance.facilities);
        let sizes = self.instance.min_facilities.unwrap_or(most)..=most;
        let masks = (0..1u32 << candidates.len()).filter(|mask| sizes.contains(&mask.count_ones()));
        let sets = masks.map(|mask| (0..candidates.len()).filter(|site| mask >> site & 1 == 1).collect::<Vec<_>>());
        sets.filter(|open| (0..candidates.len()).all(|site| open.contains(&site) || !candidates[site].required))
            .collect()
    }

    pub fn optimum(&self) -> Option<f64> {
        self.facility_sets().iter().map(|open| self.objective(open)).filter(|value| value.is_finite()).reduce(f64::min)
    }
}

/// In hundredths, from each node to each other, by Floyd and Warshall's rule.
fn shortest_paths(instance: &Instance, index: &BTreeMap<&NodeId, usize>) -> Vec<Vec<f64>> {
    let n = index.len();
    let mut distance: Vec<Vec<f64>> =
        (0..n).map(|u| (0..n).map(|v| if u == v { 0.0 } else { f64::INFINITY }).collect()).collect();
    for edge in &instance.edges {
        let (u, v, length) = (index[&edge.from], index[&edge.to], (length(edge) * 100.0).round());
        distance[u][v] = distance[u][v].min(length);
        if !edge.oneway {
            distance[v][u] = distance[v][u].min(length);
        }
    }
    for via in 0..n {
        for (u, v) in (0..n).flat_map(|u| (0..n).map(move |v| (u, v))) {
            distance[u][v] = distance[u][v].min(distance[u][via] + distance[via][v]);
        }
    }
    distance
}
