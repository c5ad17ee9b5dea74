//! Which of a plan's sites the customers of each node and each street use, and how long they travel.

use std::sync::Arc;

use queueloc_solver::model::{Link, Near, Site, Spread, Vertex};

use super::{Facility, Plan};
use crate::error::Result;
use crate::problem::Problem;

/// Where everybody goes when some sites are open. A slot is the position of a site among those.
pub struct Catchments<'a> {
    problem: &'a Problem,
    /// The open sites, in the order of the candidates.
    pub sites: Vec<Site>,
    /// Each vertex's closest site, which those who pass through it use.
    nearest: Vec<Near>,
    /// Where the customers at the vertices themselves go, if a plan has assigned them.
    sent: Option<Arc<[Near]>>,
}

/// The customers at a node, or along a stretch of a street, who all go one way. Their trips are spread evenly between two times.
#[derive(Clone, Copy)]
pub struct Stretch {
    /// Where it begins, as a share of the way from the street's `from` to its `to`. A node has the whole from 0 to 1.
    pub start: f64,
    /// Where it ends, in the same way.
    pub end: f64,
    /// The slot of their site. It is none if they can reach no open site, and the figures below then mean nothing.
    pub slot: Option<usize>,
    /// The shortest of their trips.
    pub shortest: f64,
    /// The longest of their trips.
    pub longest: f64,
    /// The share of them whose trips are longer than `max_trip`.
    pub far: f64,
    /// Whether they go towards the street's `from`, and not its `to`.
    leaves_by_its_start: bool,
}

impl<'a> Catchments<'a> {
    /// The catchments of some `facilities` of a result of `problem`. There may be none.
    pub fn of(problem: &'a Problem, facilities: &[Facility]) -> Result<Self> {
        let plan = Plan::open(facilities.iter().map(|facility| facility.node.clone()));
        let sites = if facilities.is_empty() { Vec::new() } else { plan.resolve(problem)?.0 };
        let members = facilities
            .iter()
            .flat_map(|site| site.assigned.iter().flatten().map(|node| (node.clone(), site.node.clone())));
        let is_assigned = problem.model.is_planned && !sites.is_empty();
        let sent = if is_assigned { plan.assigning(members).flows(problem, &sites)?.sent } else { None };
        Ok(Self { problem, nearest: problem.model.travel.nearest(&sites), sites, sent })
    }

    fn destinations(&self) -> &[Near] {
        self.sent.as_deref().unwrap_or(&self.nearest)
    }

    /// Everybody's trips.
    pub fn spread(&self) -> Spread {
        Spread::given(&self.problem.model, self.destinations())
    }

    /// The slot of the site that a vertex uses.
    pub fn slot(&self, vertex: Vertex) -> Option<usize> {
        self.sites.binary_search(&self.destinations()[vertex].site).ok()
    }

    /// The customers at a vertex itself.
    pub fn at(&self, vertex: Vertex) -> Stretch {
        self.stretch([0.0, 1.0], self.destinations()[vertex], 0.0)
    }

    /// The one or two stretches of a link, which meet at the true dividing point. With a planned assignment there are none,
    /// since the zones belong to sites and the streets do not.
    pub fn along(&self, link: &Link) -> impl Iterator<Item = Stretch> + use<> {
        let (from, to) = (self.nearest[link.from], self.nearest[link.to]);
        let is_planned = self.problem.model.is_planned;
        let divide = match link {
            Link { oneway: true, .. } => 0.0,
            Link { length: 0, .. } => 1.0,
            Link { length, .. } => (length + (to.distance - from.distance)) as f64 / (2.0 * *length as f64),
        };
        let stretch = |ends: [f64; 2], near| self.stretch(ends, near, (ends[1] - ends[0]) * link.length as f64);
        [Stretch { leaves_by_its_start: true, ..stretch([0.0, divide], from) }, stretch([divide, 1.0], to)]
            .into_iter()
            .filter(move |stretch| stretch.start < stretch.end && !is_planned)
    }

    /// The slot that most of the customers use on a part of a link, and the mean trip of them all. The part is between two shares
    /// of the way along the link.
    pub fn of_part(&self, link: &Link, [start, end]: [f64; 2]) -> Option<(usize, f64)> {
        let (mut most, mut travel) = ((None, 0.0), 0.0);
        for stretch in self.along(link) {
            let [from, to] = [start, end].map(|share| share.clamp(stretch.start, stretch.end));
            let along = (from.midpoint(to) - stretch.start) / (stretch.end - stretch.start);
            let away = if stretch.leaves_by_its_start { along } else { 1.0 - along };
            travel += (to - from) * (stretch.shortest + away * (stretch.longest - stretch.shortest));
            most = if to - from > most.1 { (stretch.slot, to - from) } else { most };
        }
        Some((most.0?, travel / (end - start)))
    }

    /// The shares of the way along a link between which trips are longer than `max_trip`.
    pub fn far_part(&self, link: &Link) -> Option<(f64, f64)> {
        let near = |vertex: Vertex| {
            let slack = self.problem.model.objective.trip_cost.radius - self.nearest[vertex].distance as f64;
            self.slot(vertex).map(|_| (slack / link.length as f64).max(0.0))
        };
        let (start, end) = (if link.oneway { 0.0 } else { near(link.from)? }, 1.0 - near(link.to)?);
        (start < end).then_some((start, end))
    }

    /// Customers who come from up to so many `ticks` away to a vertex, and go on from there to the site that is `near`.
    fn stretch(&self, [start, end]: [f64; 2], near: Near, ticks: f64) -> Stretch {
        let (model, distance) = (&self.problem.model, near.distance as f64);
        let [shortest, longest] = [distance, distance + ticks].map(|ticks| model.travel.time(ticks));
        let far = model.objective.trip_cost.far_share(distance, distance + ticks);
        Stretch {
            start,
            end,
            slot: self.sites.binary_search(&near.site).ok(),
            shortest,
            longest,
            far,
            leaves_by_its_start: false,
        }
    }
}

impl Stretch {
    /// The mean of its customers' trips, if they have a site.
    pub fn trip(&self) -> Option<f64> {
        self.slot.map(|_| self.shortest.midpoint(self.longest))
    }
}
