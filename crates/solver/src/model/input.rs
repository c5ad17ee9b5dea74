//! A problem as plain numbers, and the checks that make it a [`Model`].

use std::fmt;
use std::ops::RangeInclusive;

use super::assumptions::Premises;
use super::trips::TripCost;
use super::{
    Balls, Budget, Calendar, Cardinality, Demand, Goal, Group, LIMIT_ROUNDING, Link, Model, Network, Objective, Period,
    Points, QueueRules, Queues, Site, SiteRules, Sites, Supply, Table, Ticks, Travel, TripRules, Vertex, Ways,
    connectivity,
};

/// No model has more servers than this.
pub const MAX_SERVERS: u32 = 100_000;
/// All the links of a network together are shorter than this, so that a few distances can be added without overflow.
const MAX_TOTAL_LENGTH: i128 = 1 << 61;

/// Where customers and sites are. Lengths are whole numbers of [`Ticks`], so that equal distances tie exactly.
#[derive(Debug)]
pub enum Geography {
    /// Trips follow the shortest path. Each link comes with the rate of the customers who appear along it.
    Streets { vertices: usize, streets: Vec<(Link, f64)> },
    /// Each trip from an origin to a site is given.
    Table(Table),
    /// Trips are straight lines.
    Straight(Points),
    /// The map and the demand of another model, which are not laid out again. Its demand takes the place of the input's,
    /// so the two must have the same periods.
    SameAs(Box<Model>),
}

impl Geography {
    fn has_demand_on_streets(&self) -> bool {
        match self {
            Self::Streets { streets, .. } => streets.iter().any(|street| street.1 > 0.0),
            Self::SameAs(model) => !model.demand.streets.is_empty() || model.demand.approach > 0.0,
            Self::Table(_) | Self::Straight(_) => false,
        }
    }

    fn vertices(&self) -> usize {
        match self {
            Self::Streets { vertices, .. } => *vertices,
            Self::Table(table) => table.vertices(),
            Self::Straight(points) => points.len(),
            Self::SameAs(model) => model.travel.vertices(),
        }
    }
}

/// Everything that defines a problem. [`Model::new`] checks it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Input {
    pub geography: Geography,
    /// The time that it takes to travel one tick.
    pub tick_time: f64,
    /// For each vertex, the rate of the customers who appear at the vertex itself.
    pub demand: Vec<f64>,
    /// The candidates, each at a vertex of its own. Of two that are equally close, customers use the first.
    pub sites: Vec<(Vertex, SiteRules)>,
    /// The fewest and the most sites that a plan opens.
    pub facilities: RangeInclusive<usize>,
    /// Without queues, the problem is a classical one such as the p-median.
    pub queues: Option<QueueRules>,
    pub trips: TripRules,
    /// Every rate of demand is multiplied by the factor of each period in turn.
    pub periods: Vec<Period>,
    pub groups: Vec<Group>,
    /// The most that the open sites and the servers may cost together.
    pub budget: Option<f64>,
    pub goal: Goal,
    /// Whether a plan sends each vertex's demand to any open site, and not to the closest. No street may then have demand.
    pub is_planned: bool,
}

impl Input {
    /// A p-median problem with no demand at its vertices, in which one tick takes one unit of time.
    pub fn new(geography: Geography, candidates: impl IntoIterator<Item = Vertex>, facilities: usize) -> Self {
        Self {
            tick_time: 1.0,
            demand: vec![0.0; geography.vertices()],
            sites: candidates.into_iter().map(|vertex| (vertex, SiteRules::default())).collect(),
            facilities: facilities..=facilities,
            queues: None,
            trips: TripRules::default(),
            periods: vec![Period::STEADY],
            groups: Vec::new(),
            budget: None,
            goal: Goal::Cost,
            is_planned: false,
            geography,
        }
    }

    /// The first requirement that it does not meet, if there is one.
    fn unmet_requirement(&self) -> Option<&'static str> {
        let Self {
            geography,
            tick_time,
            demand,
            sites,
            facilities,
            queues,
            trips,
            periods,
            groups,
            budget,
            goal,
            is_planned,
        } = self;
        let (vertices, required) = (geography.vertices(), sites.iter().filter(|site| site.1.required).count());
        let mut is_taken = vec![false; vertices];
        let is_own_vertex =
            |vertex: Vertex| is_taken.get_mut(vertex.index()).is_some_and(|taken| !std::mem::replace(taken, true));
        let is_sound = |rules: SiteRules| {
            is_amount(rules.cost)
                && rules.capacity >= 0.0
                && rules.service_rate.is_none_or(|rate| is_amount(rate) && rate > 0.0)
                && (1..=rules.staffing.max.min(MAX_SERVERS)).contains(&rules.staffing.min)
        };
        let is_ordered = |group: &Group| {
            group.sites.is_sorted_by(|a, b| a < b) && group.sites.last().is_none_or(|last| last.index() < sites.len())
        };
        let has_a_limit = budget.is_some() || queues.is_none_or(|queues| queues.supply.limit().is_some());
        let (fewest, most) = facilities.clone().into_inner();
        let requirements = [
            (is_amount(*tick_time) && *tick_time > 0.0, "tick_time must be above 0"),
            (
                demand.len() == vertices && demand.iter().copied().all(is_amount),
                "each vertex needs a demand of 0 or more",
            ),
            (
                self.has_sound_geography(),
                "the geography must have valid lengths, rates and vertices for all the demand",
            ),
            (sites.iter().map(|site| site.0).all(is_own_vertex), "each site needs a vertex of its own"),
            (sites.iter().all(|site| is_sound(site.1)), "each site's numbers must be in their ranges"),
            (
                (1..=most).contains(&fewest) && fewest <= sites.len() && required <= most,
                "facilities must allow a plan with at least one site, and with all the required ones",
            ),
            (queues.is_none_or(|queues| are_sound(&queues)), "the queues' numbers must be in their ranges"),
            (
                [Some(trips.time_cost), trips.max_trip, trips.far_cost].into_iter().flatten().all(is_amount),
                "the costs and the limit of trips must be 0 or more",
            ),
            (Calendar::accepts(periods, is_amount), "the periods need lengths, some demand, and shifts without a gap"),
            (groups.iter().all(is_ordered), "each group must list sites in their order, and each once"),
            (!(*is_planned && geography.has_demand_on_streets()), "a planned assignment needs all demand at vertices"),
            (budget.is_none_or(is_amount), "the budget must be 0 or more"),
            (*goal == Goal::Cost || trips.far_cost.is_none(), "a far_cost needs the goal of cost"),
            (*goal != Goal::Time || has_a_limit, "the goal of time needs a budget, or a limit on the servers"),
        ];
        requirements.into_iter().find_map(|(is_met, requirement)| (!is_met).then_some(requirement))
    }

    fn has_sound_geography(&self) -> bool {
        match &self.geography {
            Geography::Streets { vertices, streets } => {
                let is_sound = |(link, rate): &(Link, f64)| {
                    link.from.max(link.to).index() < *vertices && link.length >= 0 && is_amount(*rate)
                };
                let total: i128 = streets.iter().map(|street| i128::from(street.0.length)).sum();
                streets.iter().all(is_sound) && total < MAX_TOTAL_LENGTH
            }
            Geography::Table(table) => table.suits(&self.demand, self.sites.len()),
            Geography::Straight(points) => points.are_within(MAX_TOTAL_LENGTH as Ticks),
            Geography::SameAs(model) => {
                model.sites.all().map(|site| model.travel.location(site)).eq(self.sites.iter().map(|site| site.0))
            }
        }
    }
}

/// Whether a rate, a time or a cost is not negative, and small enough that products of a few stay finite.
fn is_amount(value: f64) -> bool {
    (0.0..=1e70).contains(&value)
}

fn are_sound(queues: &QueueRules) -> bool {
    let &QueueRules { supply, service_rate, service_cv, max_wait, service_level, server_cost } = queues;
    [service_rate, service_cv, server_cost, max_wait.unwrap_or(0.0)].into_iter().all(is_amount)
        && service_rate > 0.0
        && service_cv <= QueueRules::MAX_SERVICE_CV
        && service_level.is_none_or(|(share, within)| share > 0.0 && share < 1.0 && is_amount(within))
        && supply.limit().is_none_or(|limit| (1..=MAX_SERVERS).contains(&limit))
        && matches!(supply, Supply::Exactly(_)) == (server_cost == 0.0)
}

/// Why an [`Input`] is not a model.
#[derive(Clone, Debug, PartialEq)]
pub enum InvalidInput {
    /// It does not meet this requirement.
    OutOfRange(&'static str),
    /// So much demand would take more than [`MAX_SERVERS`] servers.
    TooManyServers { demand: f64 },
    /// On streets, all demand must be able to reach every site. That at these vertices cannot reach this one.
    CutOff { site: Site, customers: Vec<Vertex> },
}

impl fmt::Display for InvalidInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfRange(requirement) => f.write_str(requirement),
            Self::TooManyServers { demand } => write!(f, "a demand of {demand} takes over {MAX_SERVERS} servers"),
            Self::CutOff { site, customers } => write!(f, "the demand at {customers:?} cannot reach {site:?}"),
        }
    }
}

impl std::error::Error for InvalidInput {}

impl Model {
    /// Checks `input`, and lays it out for the methods.
    pub fn new(input: Input) -> Result<Self, InvalidInput> {
        if let Some(requirement) = input.unmet_requirement() {
            return Err(InvalidInput::OutOfRange(requirement));
        }
        let Input {
            geography,
            tick_time,
            demand,
            sites,
            facilities,
            mut queues,
            mut trips,
            periods,
            groups,
            budget,
            goal,
            is_planned,
        } = input;
        let is_known_to_connect = matches!(geography, Geography::SameAs(_));
        let (demand, ways) = laid_out(geography, demand, Calendar::mean_demand(&periods));
        let (locations, mut rules): (Vec<Vertex>, Vec<SiteRules>) = sites.into_iter().unzip();
        let required = rules.iter().filter(|site| site.required).count();
        let cardinality = Cardinality::between(required.max(*facilities.start()), rules.len().min(*facilities.end()));
        let budget = budget.map(|limit| Budget {
            limit: limit * (1.0 + LIMIT_ROUNDING),
            site_costs: rules.iter().map(|site| site.cost).collect(),
            server_cost: queues.map_or(0.0, |queues| queues.server_cost),
        });
        if goal == Goal::Time {
            // The customers' time is the cost of a plan in which time is worth 1 and nothing else costs anything.
            trips.time_cost = 1.0;
            rules.iter_mut().for_each(|site| site.cost = 0.0);
            queues.iter_mut().for_each(|queues| queues.server_cost = 0.0);
        }
        let (calendar, travel) = (Calendar::new(&periods), Travel::new(ways, locations, tick_time));
        let at_sites = queues.map(|queues| queues_at(&rules, queues, trips.time_cost, demand.total * calendar.peak()));
        let (queues, site_queues) = at_sites.transpose()?.unzip();
        let mut model = Self {
            queues,
            site_queues: site_queues.unwrap_or_default(),
            objective: Objective::unknown(TripCost::new(trips, &travel)),
            premises: Premises::default(),
            sites: Sites { rules, cardinality, groups, unlike: Vec::new() },
            demand,
            calendar,
            travel,
            budget,
            goal,
            is_planned,
        };
        if let Some((site, customers)) = (!is_known_to_connect).then(|| connectivity::cut_off_site(&model)).flatten() {
            return Err(InvalidInput::CutOff { site, customers });
        }
        model.take_stock();
        Ok(model)
    }
}

/// The demand, with every rate multiplied by `factor`, and the ways that it can travel.
fn laid_out(geography: Geography, mut at_vertices: Vec<f64>, factor: f64) -> (Demand, Ways) {
    at_vertices.iter_mut().for_each(|rate| *rate *= factor);
    match geography {
        Geography::Streets { vertices, streets } => (
            Demand::new(at_vertices, streets.iter().map(|&(link, rate)| (link, rate * factor))),
            Ways::Streets(Network::new(vertices, streets.into_iter().map(|street| street.0).collect())),
        ),
        Geography::Table(table) => (Demand::new(at_vertices, std::iter::empty()), Ways::Table(table)),
        Geography::Straight(points) => {
            (Demand::new(at_vertices, std::iter::empty()), Ways::Straight(Balls::new(points)))
        }
        Geography::SameAs(model) => (model.demand, model.travel.ways),
    }
}

/// The queues with the fastest servers, and those of each site if their rates differ. `demand` is the highest arrival
/// rate of all the sites together.
fn queues_at(
    sites: &[SiteRules],
    rules: QueueRules,
    time_cost: f64,
    demand: f64,
) -> Result<(Queues, Vec<Queues>), InvalidInput> {
    let rates = || sites.iter().map(|site| site.service_rate.unwrap_or(rules.service_rate));
    let (slowest, fastest) = (rates().fold(f64::INFINITY, f64::min), rates().fold(0.0, f64::max));
    let is_hopeless = rules.supply == Supply::Unlimited && demand / slowest > f64::from(MAX_SERVERS);
    // The slowest servers are the ones that a site can have most use for, so their count serves for all.
    let queues = (!is_hopeless).then(|| Queues::new(QueueRules { service_rate: slowest, ..rules }, time_cost, demand));
    let queues = queues.filter(|queues| queues.most_useful <= MAX_SERVERS);
    let queues = queues.ok_or(InvalidInput::TooManyServers { demand })?;
    let of_sites = rates().filter(|_| slowest < fastest).map(|rate| queues.at_rate(rate)).collect();
    Ok((queues.at_rate(fastest).remembering(), of_sites))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn road() -> Input {
        let streets = vec![(Link::two_way(Vertex(0), Vertex(1), 4), 6.0)];
        let input = Input::new(Geography::Streets { vertices: 3, streets }, [Vertex(0), Vertex(1)], 1);
        Input { queues: Some(QueueRules::plain(2, 8.0)), ..input }
    }

    #[test]
    fn numbers_that_make_no_model_are_refused_and_never_panic() {
        let spoilers: [fn(&mut Input); 19] = [
            |input| input.periods.clear(),
            |input| input.periods[0].demand = 0.0,
            |input| input.periods[0].shift = 1,
            |input| input.groups.push(Group { sites: vec![Site(2)], min: 0, max: 1 }),
            |input| input.budget = Some(f64::NAN),
            |input| input.sites[0].1.capacity = f64::NAN,
            |input| input.sites[0].1.service_rate = Some(0.0),
            |input| input.tick_time = 0.0,
            |input| input.demand[0] = f64::NAN,
            |input| input.demand.clear(),
            |input| input.sites[1].0 = Vertex(0),
            |input| input.sites[1].0 = Vertex(9),
            |input| input.sites[0].1.staffing.max = 0,
            |input| input.facilities = 0..=1,
            |input| input.facilities = 3..=3,
            |input| input.queues = Some(QueueRules { supply: Supply::Unlimited, ..QueueRules::plain(2, 8.0) }),
            |input| input.geography = Geography::Table(Table::new(3, 3, 1, |_, _| Some(1))),
            |input| input.geography = Geography::Table(Table::new(3, 3, 2, |_, _| Some(-1))),
            |input| {
                input.geography = Geography::Straight(Points::new(vec![[0.0; 2], [1e300; 2], [1.0; 2]], 1.0, false))
            },
        ];
        assert!(Model::new(road()).is_ok());
        for (number, spoil) in spoilers.into_iter().enumerate() {
            let mut input = road();
            spoil(&mut input);
            assert!(matches!(Model::new(input), Err(InvalidInput::OutOfRange(_))), "spoiler {number}");
        }
        let mut input = road();
        input.sites[1].0 = Vertex(2);
        let cut_off = InvalidInput::CutOff { site: Site(1), customers: vec![Vertex(0), Vertex(1)] };
        assert_eq!(Model::new(input).unwrap_err(), cut_off);
    }
}
