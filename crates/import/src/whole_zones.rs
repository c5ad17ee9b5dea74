//! Whole zones: each row of the file of demand, with the mean trip of its customers along the streets to each site.

use std::collections::{HashMap, HashSet};

use geo::{BoundingRect, LineString, Simplify};
use queueloc_core::error::Result;
use queueloc_core::problem::validation::within_limit;
use queueloc_core::problem::{
    Candidate, DEGREES, DrawnStreet, Edge, Instance, MAX_MATRIX_CELLS, Matrix, Node, NodeId, Problem, ZoneShares,
};
use queueloc_core::updated;
use queueloc_core::words::{count, some_of};
use queueloc_solver::model::{Link, Near, Site, Vertex};

use super::Array;
use super::assembly::{decimals_for, rounded};
use super::draft::Notes;
use super::space::Point;

/// The shortest paths to this many sites are held at once.
const SITES_AT_ONCE: usize = 32;
/// An outline loses the bends that are smaller than this share of the map's width.
const FINEST_BEND: f64 = 5e-5;

/// The zones that have demand, in the order of the file.
pub(super) struct ZoneTrips(Vec<Zone>);

struct Zone {
    /// Its position among the instance's zones, which is that of its row in the file.
    row: usize,
    demand: f64,
    /// The mean trip to each candidate, in hours.
    hours: Vec<f64>,
}

/// Where some of a zone's customers start.
#[derive(Clone, Copy)]
enum Home<'a> {
    At(Vertex),
    Along(&'a Link),
}

impl Home<'_> {
    /// The mean trip from here in ticks, given the distance from every vertex to the site.
    fn trip(self, to_site: &[Near]) -> f64 {
        let link = match self {
            Self::At(vertex) => return to_site[vertex].distance as f64,
            Self::Along(link) => link,
        };
        let [from, to, length] =
            [to_site[link.from].distance, to_site[link.to].distance, link.length].map(|it| it as f64);
        // Those who live within this distance of the street's start leave by it, and the others leave by its end.
        let back = if link.oneway { 0.0 } else { (to + length - from) / 2.0 };
        let share = if length > 0.0 { back / length } else { 0.0 };
        share * (from + back / 2.0) + (1.0 - share) * (to + (length - back) / 2.0)
    }
}

impl ZoneTrips {
    /// The nodes and the edges of `streets` must say which of its zones their customers live in.
    pub fn of(streets: &Instance, notes: &mut Notes) -> Result<Self> {
        let candidates = streets.candidates.iter().map(|site| Candidate::new(site.node.clone())).collect();
        let problem = Problem::new(updated!(Instance { facilities: 1, candidates, ..streets.clone() }))?;
        let (travel, sites) = (&problem.model.travel, problem.model.sites.all().collect::<Vec<Site>>());
        let rows: HashMap<String, usize> = (0..streets.zones.len()).map(|row| (id_of(streets, row), row)).collect();
        let mut homes: Vec<Vec<(Home<'_>, f64)>> = vec![Vec::new(); rows.len()];
        let nodes =
            streets.nodes.iter().zip(&problem.listed).map(|(node, &at)| (&node.zones, node.demand, Home::At(at)));
        let edges =
            streets.edges.iter().zip(travel.links()).map(|(edge, link)| (&edge.zones, edge.demand, Home::Along(link)));
        for (zones, demand, home) in nodes.chain(edges).filter(|it| it.1 > 0.0) {
            zones.shares().for_each(|(id, share)| homes[rows[id]].push((home, share * demand)));
        }
        let (inhabited, empty): (Vec<usize>, Vec<usize>) = (0..homes.len()).partition(|&row| !homes[row].is_empty());
        if !empty.is_empty() {
            let ids: Vec<String> = empty.iter().map(|&row| id_of(streets, row)).collect();
            let (zones, ids) = (count(ids.len(), "zone"), some_of(ids.iter().map(String::as_str)));
            notes.remark(format!("no trips were worked out for {zones} without demand on the streets: {ids}"));
        }
        within_limit("pairs of a zone and a site", inhabited.len() * sites.len(), MAX_MATRIX_CELLS)?;
        let zone = |row: usize| Zone { row, demand: homes[row].iter().map(|home| home.1).sum(), hours: Vec::new() };
        let mut zones: Vec<Zone> = inhabited.into_iter().map(zone).collect();
        for to_site in sites.chunks(SITES_AT_ONCE).filter_map(|some| travel.distances_to(some, || false)).flatten() {
            for zone in &mut zones {
                let ticks: f64 = homes[zone.row].iter().map(|&(home, rate)| rate * home.trip(&to_site)).sum();
                zone.hours.push(travel.time(ticks / zone.demand));
            }
        }
        Ok(Self(zones))
    }

    /// The table for [`Imported::trip_matrix`](super::Imported::trip_matrix).
    pub fn in_minutes(&self, streets: &Instance) -> Array {
        let names: Option<Vec<String>> = streets.candidates.iter().map(|site| site.name.clone()).collect();
        let names = names.filter(|names| names.iter().collect::<HashSet<_>>().len() == names.len());
        let sites = names.unwrap_or_else(|| streets.candidates.iter().map(|site| site.node.to_string()).collect());
        Array::new(self.0.iter().map(|zone| id_of(streets, zone.row)).collect(), sites, self.scaled(60.0))
    }

    /// The trips in hours times a `factor`, to about nine digits.
    fn scaled(&self, factor: f64) -> Vec<Vec<f64>> {
        let decimals = decimals_for(self.0.iter().flat_map(|zone| &zone.hours).map(|hours| hours * factor));
        self.0.iter().map(|zone| zone.hours.iter().map(|hours| rounded(hours * factor, decimals)).collect()).collect()
    }

    /// The instance in which each zone is one node, and a matrix takes the place of the `streets`. Those stay on its maps.
    pub fn instance(&self, streets: &Instance, notes: &mut Notes) -> Instance {
        let positions: HashMap<&NodeId, Point> =
            streets.nodes.iter().filter_map(|node| Some((&node.id, [node.x?, node.y?]))).collect();
        let placed = |id: NodeId, at: Option<Point>| {
            let [x, y] = [0, 1].map(|axis| at.map(|at| at[axis]));
            updated!(Node { x, y, ..Node::new(id) })
        };
        // A zone whose row names a node, and has no shape, is drawn at that node.
        let named_node = |row: usize| positions.get(notes.rows.demand.get(row)?.as_ref()?).copied();
        let (origins, pen) = (self.node_ids(streets), Pen::for_map(streets, positions.values().copied().collect()));
        let of_zone = |(zone, id): (&Zone, &NodeId)| {
            let shape = notes.zone_shapes.get(&zone.row);
            updated!(Node {
                demand: zone.demand,
                zones: ZoneShares::whole(id_of(streets, zone.row)),
                outline: shape.iter().flat_map(|shape| &shape.rings).filter_map(|ring| pen.ring(ring)).collect(),
                ..placed(id.clone(), shape.map(|shape| pen.point(shape.middle)).or_else(|| named_node(zone.row)))
            })
        };
        let sites = streets.candidates.iter().map(|site| placed(site.node.clone(), positions.get(&site.node).copied()));
        let nodes: Vec<Node> = self.0.iter().zip(&origins).map(of_zone).chain(sites).collect();
        let drawn = |edge: &Edge| {
            let points = [&[*positions.get(&edge.from)?], &edge.bends[..], &[*positions.get(&edge.to)?]].concat();
            Some(DrawnStreet::new(points, edge.name.clone()))
        };
        notes.rows.demand.fill(None);
        self.0.iter().zip(&origins).for_each(|(zone, id)| notes.rows.demand[zone.row] = Some(id.clone()));
        notes.remark("each zone goes to one site as a whole, and its trip there is the mean of its customers' trips along the streets");
        let mut units = streets.units.clone();
        // Streets that have times of their own give a matrix of hours.
        units.iter_mut().filter(|_| streets.has_edge_times()).for_each(|units| units.length = None);
        updated!(Instance {
            matrix: Some(Matrix::new(origins, self.scaled(streets.speed))),
            basemap: streets.streets().filter_map(drawn).collect(),
            edges: Vec::new(),
            nodes,
            units,
            ..streets.clone()
        })
    }

    /// The zones' own ids, all with a prefix if any of them is also that of a site.
    fn node_ids(&self, streets: &Instance) -> Vec<NodeId> {
        let sites: HashSet<&str> = streets.candidates.iter().map(|site| site.node.as_str()).collect();
        let mut ids: Vec<String> = self.0.iter().map(|zone| id_of(streets, zone.row)).collect();
        while ids.iter().any(|id| sites.contains(id.as_str())) {
            ids.iter_mut().for_each(|id| id.insert_str(0, "zone-"));
        }
        ids.into_iter().map(NodeId::from).collect()
    }
}

fn id_of(instance: &Instance, zone: usize) -> String {
    instance.zones[zone][0].to_string()
}

/// Draws outlines with no more detail than a map can show.
struct Pen {
    finest: f64,
    is_in_degrees: bool,
}

impl Pen {
    fn for_map(streets: &Instance, junctions: Vec<Point>) -> Self {
        let width = LineString::from(junctions).bounding_rect().map_or(0.0, |map| map.width().max(map.height()));
        Self { finest: FINEST_BEND * width, is_in_degrees: streets.crs.as_deref() == Some(DEGREES) }
    }

    fn point(&self, point: Point) -> Point {
        point.map(|value| if self.is_in_degrees { rounded(value, 7) } else { value })
    }

    /// It is none if the ring is too small to see.
    fn ring(&self, ring: &[Point]) -> Option<Vec<Point>> {
        let simple = LineString::from(ring.to_vec()).simplify(self.finest);
        (simple.0.len() > 3).then(|| simple.coords().map(|&at| self.point(at.into())).collect())
    }
}
