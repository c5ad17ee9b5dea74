//! Fixtures for the unit tests: the oracle's instances as models.

use std::collections::BTreeMap;

use proptest::test_runner::{Config, RngSeed};
pub use queueloc_oracle::{
    Instance, Literal, Minimize, Shape, board_instance, planning_instance, random_instance, whole_instance,
};

use crate::model::{
    Geography, Goal, Group, Input, Link, Model, Period, Points, QueueRules, Site, SiteRules, Staffing, Supply, Table,
    Ticks, TripRules, Vertex,
};
use crate::run::{Run, Stop};

/// Property tests that run the same cases every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The model of an instance whose lengths are whole hundredths, as the oracle's are.
pub fn model_of(instance: &Instance) -> Model {
    Model::new(input_of(instance)).unwrap()
}

pub fn input_of(instance: &Instance) -> Input {
    let mut vertices = BTreeMap::new();
    let origins = instance.matrix.iter().flat_map(|matrix| &matrix.origins);
    let ends = instance.edges.iter().flat_map(|edge| [&edge.from, &edge.to]);
    let sites = instance.candidates.iter().map(|site| &site.node);
    for id in origins.chain(instance.nodes.iter().map(|node| &node.id)).chain(ends).chain(sites.clone()) {
        let next = Vertex::new(vertices.len());
        vertices.entry(id.as_str()).or_insert(next);
    }
    let (geography, tick) = geography(instance, &vertices);
    let mut input = Input::new(geography, sites.map(|id| vertices[id.as_str()]), 1);
    input.tick_time = tick / instance.speed;
    input.facilities = instance.min_facilities.unwrap_or(instance.facilities) as usize..=instance.facilities as usize;
    let &Instance { time_cost, max_trip, far_cost, max_wait, .. } = instance;
    input.trips = TripRules { time_cost: time_cost.unwrap_or(1.0), max_trip, far_cost };
    instance.nodes.iter().for_each(|node| input.demand[vertices[node.id.as_str()]] = node.demand);
    for ((_, rules), site) in input.sites.iter_mut().zip(&instance.candidates) {
        let staffing = Staffing { min: site.min_servers.unwrap_or(1), max: site.max_servers.unwrap_or(u32::MAX) };
        let (cost, capacity) =
            (site.cost.or(instance.site_cost).unwrap_or(0.0), site.capacity.unwrap_or(f64::INFINITY));
        *rules = SiteRules { required: site.required, cost, staffing, capacity, service_rate: site.service_rate };
    }
    let shifts = instance.shifts();
    let period = |(at, period): (usize, queueloc_oracle::Period)| Period {
        length: period.length,
        demand: period.demand,
        shift: shifts.iter().position(|shift| shift.contains(&at)).unwrap(),
    };
    input.periods = instance.periods().into_iter().enumerate().map(period).collect();
    let group = |group: &queueloc_oracle::SiteGroup| Group {
        sites: (0..input.sites.len())
            .filter(|&site| group.sites.contains(&instance.candidates[site].node))
            .map(Site::new)
            .collect(),
        min: group.min.unwrap_or(0),
        max: group.max.unwrap_or(usize::MAX),
    };
    (input.groups, input.budget) = (instance.groups.iter().map(group).collect(), instance.budget);
    input.goal = match instance.minimize {
        Minimize::Cost => Goal::Cost,
        Minimize::Time => Goal::Time,
        Minimize::LongestTrip => Goal::LongestTrip,
    };
    input.queues = instance.service_rate.map(|service_rate| QueueRules {
        supply: match instance.server_cost {
            Some(_) => instance.servers.map_or(Supply::Unlimited, Supply::AtMost),
            None => Supply::Exactly(instance.servers.unwrap()),
        },
        service_rate,
        service_cv: instance.service_cv.unwrap_or(1.0),
        max_wait,
        service_level: instance.service_level.map(|level| (level.share, level.within)),
        server_cost: instance.server_cost.unwrap_or(0.0),
    });
    input
}

/// With the length of a tick, which is the longest power of ten that holds every distance.
fn geography(instance: &Instance, vertices: &BTreeMap<&str, Vertex>) -> (Geography, f64) {
    if let Some(straight) = instance.straight {
        let places = instance.nodes.iter().map(|node| [node.x, node.y].map(Option::unwrap)).collect();
        return (Geography::Straight(Points::new(places, straight.step, false)), straight.step);
    }
    let hundredths = |length: f64| (100.0 * length).round() as Ticks;
    let cells = instance.matrix.iter().flat_map(|matrix| matrix.distances.iter().flatten().flatten().copied());
    let lengths = cells.chain(instance.edges.iter().map(|edge| edge.time.unwrap_or(edge.length))).map(hundredths);
    let tick = [100, 10, 1].into_iter().find(|tick| lengths.clone().all(|length| length % tick == 0)).unwrap();
    let geography = match &instance.matrix {
        Some(matrix) => {
            let distance = |origin: usize, site: usize| Some(hundredths(matrix.distances[origin][site]?) / tick);
            Geography::Table(Table::new(vertices.len(), matrix.origins.len(), instance.candidates.len(), distance))
        }
        None => {
            let street = |edge: &queueloc_oracle::Edge| {
                let (from, to) = (vertices[edge.from.as_str()], vertices[edge.to.as_str()]);
                let length = hundredths(edge.time.unwrap_or(edge.length)) / tick;
                (Link { from, to, length, oneway: edge.oneway }, edge.demand)
            };
            Geography::Streets { vertices: vertices.len(), streets: instance.edges.iter().map(street).collect() }
        }
    };
    (geography, tick as f64 / 100.0)
}

pub fn random_model(seed: u64, shape: Shape) -> Model {
    model_of(&random_instance(seed, shape))
}

pub fn random_sites(model: &Model, seed: u64) -> Vec<Site> {
    model.sites.random_set(&mut crate::random::seeded(seed))
}

/// A road of `vertices` junctions, each a tick from the next, with the given rate of customers on each of its streets.
pub fn road(vertices: usize, rate: impl Fn(usize) -> f64) -> Geography {
    let street = |at: usize| (Link::two_way(Vertex::new(at), Vertex::new(at + 1), 1), rate(at));
    Geography::Streets { vertices, streets: (0..vertices - 1).map(street).collect() }
}

/// Two of five sites along a road are to share four servers.
pub fn example() -> Model {
    let mut input = Input::new(road(9, |at| 1.0 + at as f64 / 7.0), (0..5).map(|site| Vertex(2 * site)), 2);
    input.queues = Some(QueueRules::plain(4, 8.0));
    Model::new(input).unwrap()
}

pub fn unlimited_run(model: &Model) -> Run<'_> {
    Run::new(model, Stop::never(), 0, 0.0, &|_| {})
}
