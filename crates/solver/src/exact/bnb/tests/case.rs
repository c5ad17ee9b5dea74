//! Small instances whose every facility set has been priced by the literal model.

use queueloc_oracle::{Candidate, Matrix, Node};
use rand::RngExt;

use crate::exact::fixings::{Fixings, Opening};
use crate::model::{Evaluation, Model, Site};
use crate::random::{Random, seeded};
use crate::testing::{
    Instance, Literal, Shape, board_instance, model_of, planning_instance, random_instance, whole_instance,
};

pub(crate) struct Case {
    pub seed: u64,
    pub model: Model,
    /// Each facility set as a mask of bits, with its objective; infinite if it is infeasible.
    sets: Vec<(u32, f64)>,
}

fn mask(sites: impl IntoIterator<Item = usize>) -> u32 {
    sites.into_iter().map(|site| 1 << site).sum()
}

fn without_queues(mut instance: Instance) -> Instance {
    (instance.servers, instance.service_rate, instance.server_cost) = (None, None, None);
    (instance.service_level, instance.max_wait, instance.service_cv) = (None, None, None);
    instance.candidates.iter_mut().for_each(|site| (site.min_servers, site.max_servers) = (None, None));
    instance
}

impl Case {
    /// Any kind of instance.
    pub fn plain(seed: u64) -> Self {
        Self::enumerated(seed, random_instance(seed, Shape::SMALL))
    }

    /// The same in odd units.
    pub fn any(seed: u64) -> Self {
        Self::rescaled(random_instance(seed, Shape::SMALL), seed)
    }

    /// The first from its seed on with queues, and enough facility sets for a search to have work to do.
    pub fn queued(seed: u64) -> Self {
        let instances = (0..).map(|attempt| random_instance(seed + (attempt << 32), Shape::SMALL));
        let has_work = |instance: &Instance| {
            instance.servers.is_some()
                && (2..instance.candidates.len().saturating_sub(2)).contains(&(instance.facilities as usize))
        };
        Self::rescaled(instances.into_iter().find(has_work).unwrap(), seed)
    }

    /// With costs, standards or a range of sites, and more than a few facility sets.
    pub fn planning(seed: u64) -> Self {
        let mut instances = (0..).map(|attempt| planning_instance(seed + (attempt << 32), Shape::SMALL));
        let instance = instances.find(|instance| Literal::new(instance).facility_sets().len() > 4).unwrap();
        Self::enumerated(seed, instance)
    }

    pub fn planning_without_queues(seed: u64) -> Self {
        Self::enumerated(seed, without_queues(planning_instance(seed, Shape(16, 10, 4))))
    }

    /// Only sites and far customers cost anything, and there is a `max_trip`: set covering or maximal covering.
    pub fn covering(seed: u64) -> Self {
        let mut instances = (0..).map(|attempt| planning_instance(seed + (attempt << 32), Shape(16, 10, 5)));
        let mut instance = without_queues(instances.find(|instance| instance.max_trip.is_some()).unwrap());
        instance.time_cost = Some(0.0);
        if instance.far_cost.is_none() {
            (instance.min_facilities, instance.site_cost) = (Some(1), Some(2.0));
            instance.facilities = [instance.facilities, instance.candidates.len() as u32][seed as usize % 2];
        }
        Self::enumerated(seed, instance)
    }

    /// Only sites and servers cost anything, all the sites cost the same, and their number is free.
    pub fn cheapest_service(seed: u64) -> Self {
        let mut instances = (0..).map(|attempt| planning_instance(seed + (attempt << 32), Shape::SMALL));
        let mut instance =
            instances.find(|instance| instance.service_rate.is_some() && instance.candidates.len() > 4).unwrap();
        instance.candidates.iter_mut().for_each(|site| site.cost = None);
        (instance.min_facilities, instance.facilities) = (Some(1), instance.candidates.len() as u32);
        (instance.site_cost, instance.server_cost) = (Some([10.0, 40.0, 120.0][seed as usize % 3]), Some(35.0));
        (instance.time_cost, instance.far_cost, instance.servers) = (Some(0.0), None, None);
        Self::enumerated(seed, instance)
    }

    /// With periods, groups, a budget, another goal, or capacities and rates of the sites' own. One in four must also
    /// differ from the best plans before it.
    pub fn board(seed: u64) -> Self {
        let mut instances = (0..).map(|attempt| board_instance(seed + (attempt << 32), Shape(11, 8, 4)));
        let instance = instances.find(|instance| Literal::new(instance).facility_sets().len() > 4).unwrap();
        let (mut case, random) = (Self::enumerated(seed, instance), &mut seeded(seed));
        for _ in 0..if random.random_bool(0.25) { random.random_range(1..3) } else { 0 } {
            case.keep_apart_from_the_best(random.random_range(1..=2));
        }
        case
    }

    fn keep_apart_from_the_best(&mut self, distance: u32) {
        let best = self.sets.iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0;
        for (sites, objective) in &mut self.sets {
            if (*sites & !best).count_ones().max((best & !*sites).count_ones()) < distance {
                *objective = f64::INFINITY;
            }
        }
        self.model.keep_apart_from(&self.sites_in(best), distance as usize);
    }

    fn sites_in(&self, mask: u32) -> Vec<Site> {
        self.model.sites.all().filter(|site| mask >> site.index() & 1 == 1).collect()
    }

    /// Whole numbers of customers at nodes, or nearly.
    pub fn whole(seed: u64) -> Self {
        Self::enumerated(seed, whole_instance(seed, Shape(20, 11, 5)))
    }

    /// A matrix in which each origin is near a few sites at random, so that relaxations are seldom whole.
    pub fn tangled(seed: u64, has_queues: bool) -> Self {
        Self::enumerated(seed, Self::tangled_instance(seed, has_queues))
    }

    pub fn tangled_instance(seed: u64, has_queues: bool) -> Instance {
        let random = &mut seeded(seed);
        let (sites, origins) = (random.random_range(7..=12), random.random_range(12..if has_queues { 20 } else { 40 }));
        let (noise, gaps) = ([0.0, 0.01][seed as usize % 2], [0.0, 0.0, 0.3][seed as usize % 3]);
        let mut row = |_| {
            let mut distance = |_| match (random.random_bool(0.3), random.random_bool(gaps)) {
                (false, true) => None,
                (is_near, _) => {
                    let whole = random.random_range(1..3) + if is_near { 0 } else { 6 };
                    Some(f64::from(whole) + noise * f64::from(random.random_range(0..50)))
                }
            };
            (0..sites).map(&mut distance).chain([Some(1.0)]).skip(1).collect::<Vec<_>>()
        };
        let mut rows: Vec<_> = (0..origins).map(&mut row).collect();
        rows.iter_mut().for_each(|row| row.rotate_left(random.random_range(0..sites)));
        let candidates = (0..sites).map(|site| Candidate::new(format!("s{site}"))).collect();
        let mut instance = Instance::new(random.random_range(2..=5), Vec::new(), candidates);
        let node = |origin| Node { demand: f64::from(random.random_range(1..4)), ..Node::new(format!("o{origin}")) };
        instance.nodes = (0..origins).map(node).collect();
        instance.matrix =
            Some(Matrix { origins: instance.nodes.iter().map(|node| node.id.clone()).collect(), distances: rows });
        instance.candidates[0].required = random.random_bool(0.2);
        if random.random_bool(0.3) {
            (instance.min_facilities, instance.facilities) = (Some(1), instance.facilities + 2);
            instance.site_cost = Some(f64::from(random.random_range(1..20)));
        }
        if random.random_bool(0.3) {
            (instance.max_trip, instance.far_cost) = (Some(4.0), random.random_bool(0.5).then_some(5.0));
        }
        if has_queues {
            let servers = instance.facilities + random.random_range(2..8);
            let capacity = instance.total_demand() / random.random_range(0.5..0.85);
            (instance.servers, instance.service_rate) = (Some(servers), Some(capacity / f64::from(servers)));
            instance.speed = [1.0, 10.0, 100.0][random.random_range(0..3)];
            instance.max_trip = instance.max_trip.map(|trip| trip / instance.speed);
        }
        instance
    }

    pub fn without_queues(seed: u64) -> Self {
        Self::tangled(seed, false)
    }

    /// With queues.
    pub fn at_points(seed: u64) -> Self {
        Self::tangled(seed, true)
    }

    /// The textbook formula overflows with so many servers, so these sets are priced by the evaluator.
    pub fn with_thousands_of_servers(seed: u64) -> Self {
        let (mut instance, random) = (random_instance(seed, Shape::SMALL), &mut seeded(seed));
        let servers = random.random_range(200..3000);
        instance.candidates.iter_mut().for_each(|site| site.max_servers = None);
        (instance.servers, instance.max_wait, instance.speed) = (Some(servers), None, 1.0);
        instance.service_rate =
            Some(instance.total_demand().max(0.1) / (random.random_range(0.95..0.995) * f64::from(servers)));
        let model = model_of(&instance);
        let priced = |open: Vec<usize>| {
            let plan = Evaluation::allocated(&model, &open.iter().map(|&i| Site::new(i)).collect::<Vec<_>>());
            (mask(open), plan.map_or(f64::INFINITY, |plan| plan.objective))
        };
        let sets = Literal::new(&instance).facility_sets().into_iter().map(priced).collect();
        Self { seed, model, sets }
    }

    /// Rates are scaled by 1e-6 to 1e6. The speed makes up for that, or for most of it, or is scaled by itself.
    fn rescaled(mut instance: Instance, seed: u64) -> Self {
        let random = &mut seeded(seed);
        let [speed_power, rate_power] = [(); 2].map(|()| random.random_range(-6..=6));
        let rate = 10f64.powi(rate_power);
        instance.nodes.iter_mut().for_each(|node| node.demand *= rate);
        instance.edges.iter_mut().for_each(|edge| edge.demand *= rate);
        instance.service_rate = instance.service_rate.map(|service| service * rate);
        instance.max_wait = instance.max_wait.map(|wait| wait / rate);
        instance.speed *=
            10f64.powi(if random.random_bool(0.7) { rate_power + random.random_range(-1..=1) } else { -speed_power });
        Self::enumerated(seed, instance)
    }

    pub fn enumerated(seed: u64, instance: Instance) -> Self {
        let literal = Literal::new(&instance);
        let priced = |open: Vec<usize>| (mask(open.iter().copied()), literal.objective(&open));
        let sets = literal.facility_sets().into_iter().map(priced).collect();
        Self { seed, model: model_of(&instance), sets }
    }

    /// Infinite if no plan is feasible.
    pub fn optimum(&self) -> f64 {
        self.best_under(&Fixings::new(&self.model))
    }

    /// The set with the least objective, if there is any set.
    pub fn best_sites(&self) -> Option<Vec<Site>> {
        self.sets.iter().min_by(|a, b| a.1.total_cmp(&b.1)).map(|best| self.sites_in(best.0))
    }

    pub fn best_under(&self, fixings: &Fixings) -> f64 {
        let [open, closed] = [Opening::Open, Opening::Closed].map(|side| mask(fixings.sites(side).map(Site::index)));
        let count = fixings.count();
        let agrees =
            |sites: u32| sites & open == open && sites & closed == 0 && count.contains(&(sites.count_ones() as usize));
        let agreeing = self.sets.iter().filter(|set| agrees(set.0));
        agreeing.map(|&(_, objective)| objective).fold(f64::INFINITY, f64::min)
    }

    pub fn random_set(&self, random: &mut Random) -> Vec<Site> {
        self.sites_in(self.sets[random.random_range(0..self.sets.len())].0)
    }

    /// Fixings that leave a choice, if the problem has one.
    pub fn random_fixings(&self, random: &mut Random) -> Option<Fixings> {
        let mut fixings = Some(Fixings::new(&self.model)).filter(Fixings::leaves_a_choice)?;
        let share = random.random_range(0.0..0.7);
        for site in self.model.sites.all() {
            let more = fixings.with(site, if random.random_bool(0.4) { Opening::Open } else { Opening::Closed });
            if random.random_bool(share) && more.leaves_a_choice() {
                fixings = more;
            }
        }
        Some(fixings)
    }
}
