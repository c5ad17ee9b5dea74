//! The model taken literally, sharing no code with the library: all-pairs distances, the textbook
//! queue formula, and every facility set with every allocation.

use std::collections::BTreeMap;

use queueloc::{Instance, NodeId};

pub struct Literal<'a> {
    instance: &'a Instance,
    index: BTreeMap<&'a NodeId, usize>,
    /// In hundredths, from each node to each other.
    distance: Vec<Vec<f64>>,
}

impl<'a> Literal<'a> {
    /// The instance's lengths must be whole hundredths.
    pub fn new(instance: &'a Instance) -> Self {
        let mut index = BTreeMap::new();
        for id in instance.edges.iter().flat_map(|edge| [&edge.from, &edge.to]) {
            let next = index.len();
            index.entry(id).or_insert(next);
        }
        let n = index.len();
        let mut distance: Vec<Vec<f64>> =
            (0..n).map(|u| (0..n).map(|v| if u == v { 0.0 } else { f64::INFINITY }).collect()).collect();
        for edge in &instance.edges {
            let (u, v, length) = (index[&edge.from], index[&edge.to], (edge.length * 100.0).round());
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
        Self { instance, index, distance }
    }

    /// The distance from `node` to the closest of the candidates `open`, and that one's place in `open`.
    pub fn closest(&self, node: &NodeId, open: &[usize]) -> (f64, usize) {
        let to = |site: usize| self.distance[self.index[node]][self.index[&self.instance.candidates[site].node]];
        let slot =
            (0..open.len()).min_by(|&a, &b| to(open[a]).total_cmp(&to(open[b])).then(open[a].cmp(&open[b]))).unwrap();
        (to(open[slot]) / 100.0, slot)
    }

    pub fn travel_and_arrivals(&self, open: &[usize]) -> (f64, Vec<f64>) {
        let (mut travel, mut arrivals) = (0.0, vec![0.0; open.len()]);
        let mut send = |rate: f64, approach: f64, (distance, slot): (f64, usize)| {
            travel += rate * (approach + distance);
            arrivals[slot] += rate;
        };
        for node in self.instance.nodes.iter().filter(|node| node.demand > 0.0) {
            send(node.demand, 0.0, self.closest(&node.id, open));
        }
        for edge in self.instance.edges.iter().filter(|edge| edge.demand > 0.0) {
            let (from, to, length) = (self.closest(&edge.from, open), self.closest(&edge.to, open), edge.length);
            if edge.oneway {
                send(edge.demand, length / 2.0, to);
            } else if length == 0.0 {
                send(edge.demand, 0.0, from);
            } else {
                let split = ((to.0 + length - from.0) / 2.0).clamp(0.0, length);
                send(edge.demand * split / length, split / 2.0, from);
                send(edge.demand * (length - split) / length, (length - split) / 2.0, to);
            }
        }
        (travel / self.instance.speed, arrivals)
    }

    /// The mean time in the system; infinite if it is unstable.
    pub fn wait(&self, arrivals: f64, servers: u32) -> f64 {
        let mu = self.instance.service_rate.unwrap();
        let (load, c) = (arrivals / mu, f64::from(servers));
        if load >= c * (1.0 - 1e-9) {
            return f64::INFINITY;
        }
        let term = |n: u32| load.powi(n as i32) / (1..=n).map(f64::from).product::<f64>();
        let empty = 1.0 / ((0..servers).map(term).sum::<f64>() + term(servers) / (1.0 - load / c));
        (1.0 + term(servers) * empty / (c * (1.0 - load / c).powi(2))) / mu
    }

    fn least_waiting(&self, open: &[usize], arrivals: &[f64], servers: u32) -> f64 {
        let Some((&site, others)) = open.split_first() else { return if servers == 0 { 0.0 } else { f64::INFINITY } };
        let candidate = &self.instance.candidates[site];
        let allowed = candidate.min_servers.unwrap_or(1)..=candidate.max_servers.unwrap_or(servers).min(servers);
        let waits = allowed
            .map(|k| (k, self.wait(arrivals[0], k)))
            .filter(|&(_, wait)| wait <= self.instance.max_wait.unwrap_or(f64::MAX));
        waits
            .map(|(k, wait)| arrivals[0] * wait + self.least_waiting(others, &arrivals[1..], servers - k))
            .fold(f64::INFINITY, f64::min)
    }

    /// The objective of `open` under its best allocation; infinite if there is none.
    pub fn objective(&self, open: &[usize]) -> f64 {
        let (travel, arrivals) = self.travel_and_arrivals(open);
        travel + self.instance.servers.map_or(0.0, |servers| self.least_waiting(open, &arrivals, servers))
    }

    /// Every set of the right size that holds the required sites.
    pub fn facility_sets(&self) -> Vec<Vec<usize>> {
        let candidates = &self.instance.candidates;
        let masks = (0..1u32 << candidates.len()).filter(|mask| mask.count_ones() == self.instance.facilities);
        let sets = masks.map(|mask| (0..candidates.len()).filter(|site| mask >> site & 1 == 1).collect::<Vec<_>>());
        sets.filter(|open| (0..candidates.len()).all(|site| open.contains(&site) || !candidates[site].required))
            .collect()
    }

    pub fn optimum(&self) -> Option<f64> {
        self.facility_sets().iter().map(|open| self.objective(open)).filter(|value| value.is_finite()).reduce(f64::min)
    }
}
