//! Every catchment that a site can have, as choices along its shortest-path tree.
//!
//! A catchment grows outwards from its site. Along each way out of a vertex it ends at the border
//! with the best open rival that wins the far end, and if there is none it goes on.

use std::collections::HashMap;
use std::ops::Range;

use crate::problem::reach::Search;
use crate::problem::{Near, Problem, Site, Street, Vertex};
use crate::run::Stop;

/// A constraint that a catchment takes part in: twice its number, plus 1 if it is on the negative side.
///
/// The first constraints say that each vertex with demand is in one catchment. The others say that
/// a border, between two given sites on a given street, has a catchment on both sides or on neither.
pub(super) type Mark = u32;
pub(super) const NO_MARK: Mark = Mark::MAX;

/// What a catchment gains from one choice.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub rate: f64,
    pub travel: f64,
    pub mark: Mark,
}

const NOTHING: Piece = Piece { rate: 0.0, travel: 0.0, mark: NO_MARK };

pub(super) struct Way {
    /// Its rivals, best first at the far end.
    pub gates: Range<usize>,
    /// What is gained if none of them is open, and the ways that then follow.
    pub through: Piece,
    pub next: Range<usize>,
}

/// The ways of one site. The first enters the site's own vertex, and each comes before those that follow it.
#[derive(Default)]
pub(super) struct Chart {
    pub ways: Vec<Way>,
    /// A rival, and what is gained up to the border with it.
    pub gates: Vec<(Site, Piece)>,
}

/// A street, and the share of it on the `from` side of a border.
pub(super) type Border = (Street, f64);

pub(super) struct Atlas {
    pub charts: Vec<Chart>,
    /// The vertices with demand, whose constraints come first.
    pub customers: Vec<Vertex>,
    pub borders: Vec<Border>,
}

impl Atlas {
    /// None if the time ran out.
    pub fn new(problem: &Problem, stop: &Stop) -> Option<Self> {
        let distances = problem.distances_to(&problem.all_sites().collect::<Vec<_>>(), || stop.is_due())?;
        let mut streets_at = vec![Vec::new(); problem.ids.len()];
        for (number, street) in problem.demand.streets.iter().enumerate() {
            [street.from, street.to].into_iter().for_each(|end| streets_at[end].push(number));
        }
        let rank = |vertex: usize| {
            let mut ranking: Vec<Near> =
                distances.iter().map(|to_site| to_site[vertex]).filter(|&near| near != Near::NONE).collect();
            ranking.sort_unstable();
            ranking
        };
        let atlas = Self { charts: Vec::new(), customers: problem.demand.vertices(), borders: Vec::new() };
        let mut surveyor = Surveyor {
            problem,
            rankings: (0..problem.ids.len()).map(rank).collect(),
            distances,
            streets_at,
            numbers: HashMap::new(),
            atlas,
        };
        for site in problem.all_sites() {
            let chart = (!stop.is_due()).then(|| surveyor.chart(site))?;
            surveyor.atlas.charts.push(chart);
        }
        Some(surveyor.atlas)
    }

    pub fn constraints(&self) -> usize {
        self.customers.len() + self.borders.len()
    }
}

struct Surveyor<'a> {
    problem: &'a Problem,
    /// By site, then vertex.
    distances: Vec<Vec<Near>>,
    rankings: Vec<Vec<Near>>,
    streets_at: Vec<Vec<usize>>,
    /// The constraint of each street with the sites of its `from` and `to` ends.
    numbers: HashMap<(usize, Site, Site), u32>,
    atlas: Atlas,
}

/// A way before it is laid out.
#[derive(Clone, Copy)]
struct Step {
    here: Option<Vertex>,
    there: Vertex,
    street: Option<usize>,
    /// Whether this is the tree's way into `there`.
    enters: bool,
}

impl Surveyor<'_> {
    fn chart(&mut self, site: Site) -> Chart {
        let root = self.problem.sites[site].vertex;
        let mut search = Search::new(self.problem);
        search.run(self.problem, root, usize::MAX, |_, _| true);
        let mut children = vec![Vec::new(); self.problem.ids.len()];
        search.tree_edges().for_each(|(parent, child)| children[parent].push(child));

        let (mut chart, mut steps) =
            (Chart::default(), vec![Step { here: None, there: root, street: None, enters: true }]);
        while let Some(&step) = steps.get(chart.ways.len()) {
            let (first_gate, first_next) = (chart.gates.len(), steps.len());
            for rival in self.rivals(site, step).collect::<Vec<_>>() {
                chart.gates.push((rival.site, self.part_of_street(site, step, rival)));
            }
            let mut through = self.part_of_street(site, step, self.distances[site][step.there]);
            if step.enters {
                let rate = self.problem.demand.at_vertex[step.there];
                through.rate += rate;
                through.travel += rate * self.distances[site][step.there].distance as f64 * self.problem.tick_time;
                through.mark =
                    self.atlas.customers.binary_search(&step.there).map_or(NO_MARK, |number| 2 * number as u32);
                steps.extend(self.steps_from(site, step, &children[step.there]));
            }
            chart.ways.push(Way { gates: first_gate..chart.gates.len(), through, next: first_next..steps.len() });
        }
        chart
    }

    /// The ways on from the vertex that `arrival` enters: every street, and a bare link to each child that no street leads to.
    fn steps_from(&self, site: Site, arrival: Step, children: &[Vertex]) -> Vec<Step> {
        let (here, distance) = (arrival.there, |vertex: Vertex| self.distances[site][vertex].distance);
        let (mut steps, mut unreached) = (Vec::new(), children.to_vec());
        for &number in &self.streets_at[here] {
            let street = &self.problem.demand.streets[number];
            let there = if street.from == here { street.to } else { street.from };
            let child = unreached.iter().position(|&child| child == there).map(|at| unreached.swap_remove(at));
            let step = Step { here: Some(here), there, street: Some(number), enters: child.is_some() };
            // A street on a shortest way back to the site has no rival, and nobody on it comes this way.
            if step.enters || distance(there) + street.length > distance(here) {
                steps.push(step);
            }
        }
        steps.extend(unreached.into_iter().map(|there| Step { here: Some(here), there, street: None, enters: true }));
        steps
    }

    /// The sites that beat `site` at the far end of a step and not at the near end, as the far end sees them.
    fn rivals(&self, site: Site, step: Step) -> impl Iterator<Item = Near> + '_ {
        let loses_here = move |rival: &Near| {
            step.here.is_none_or(|here| self.distances[site][here] < self.distances[rival.site][here])
        };
        self.rankings[step.there].iter().copied().take_while(move |rival| rival.site != site).filter(loses_here)
    }

    /// The part of a step's street that comes to `site`, when the far end goes to `far`.
    fn part_of_street(&mut self, site: Site, step: Step, far: Near) -> Piece {
        let (Some(number), Some(here)) = (step.street, step.here) else { return NOTHING };
        let street = self.problem.demand.streets[number];
        let (near, is_from) = (self.distances[site][here], street.from == here);
        let ends = if is_from { [near, far] } else { [far, near] };
        let split = street.split(ends[0].distance, ends[1].distance);
        let rate = if is_from { split.from } else { split.to };
        let travel = rate
            * (near.distance as f64 + 0.25 * (street.length + far.distance - near.distance) as f64)
            * self.problem.tick_time;
        if far.site == site {
            return Piece { rate, travel, mark: NO_MARK };
        }
        let constraint = *self.numbers.entry((number, ends[0].site, ends[1].site)).or_insert_with(|| {
            self.atlas.borders.push((street, split.from / street.rate));
            self.atlas.constraints() as u32 - 1
        });
        Piece { rate, travel, mark: 2 * constraint + u32::from(!is_from) }
    }
}
