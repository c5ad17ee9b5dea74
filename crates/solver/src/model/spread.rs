//! The lengths of a plan's trips, customer by customer.

use super::Model;
use super::index::{Site, Vertex};
use super::travel::Near;

/// Customers who go to one site, and whose travel times are spread evenly between two.
#[derive(Clone, Copy, Debug)]
pub struct Cohort {
    pub rate: f64,
    /// The vertex that is nearest to the furthest of them.
    pub vertex: Vertex,
    pub site: Site,
    /// The part of the rate whose trips are longer than `max_trip`.
    pub far: f64,
    pub shortest: f64,
    pub longest: f64,
}

/// Everybody who has a site to go to.
#[derive(Clone, Default)]
pub struct Spread {
    cohorts: Vec<Cohort>,
}

impl Spread {
    /// The trips to the closest of `open`.
    pub fn of(model: &Model, open: &[Site]) -> Self {
        Self::given(model, &model.travel.nearest(open))
    }

    /// The trips, given where the customers at each vertex go.
    pub fn given(model: &Model, nearest: &[Near]) -> Self {
        let mut cohorts = Vec::new();
        let mut add = |rate: f64, [through, vertex]: [Vertex; 2], length: f64| {
            let distance = nearest[through].distance as f64;
            let [shortest, longest] = [distance, distance + length].map(|ticks| model.travel.time(ticks));
            let is_served = rate > 0.0 && nearest[through] != Near::NONE;
            let (site, far) =
                (nearest[through].site, rate * model.objective.trip_cost.far_share(distance, distance + length));
            cohorts.extend(is_served.then_some(Cohort { rate, vertex, site, far, shortest, longest }));
        };
        for &(vertex, _) in &model.demand.points {
            model.demand.offsets(vertex).iter().for_each(|offset| add(offset.rate, [vertex; 2], offset.length));
        }
        for street in &model.demand.streets {
            let (from, to) = (nearest[street.from].distance, nearest[street.to].distance);
            let split = street.split(from, to);
            let further = if from < to { street.to } else { street.from };
            add(split.from, [street.from, further], 0.5 * (street.length + (to - from)) as f64);
            add(split.to, [street.to, further], 0.5 * (street.length - (to - from)) as f64);
        }
        Self { cohorts }
    }

    /// The longest travel time; 0 if nobody travels.
    pub fn longest(&self) -> f64 {
        self.furthest().map_or(0.0, |furthest| furthest.longest)
    }

    /// The customers of each of `open`, which must be in order.
    pub fn by_site(self, open: &[Site]) -> Vec<Self> {
        let mut spreads = vec![Self::default(); open.len()];
        for cohort in self.cohorts {
            open.binary_search(&cohort.site).into_iter().for_each(|slot| spreads[slot].cohorts.push(cohort));
        }
        spreads
    }

    /// The mean travel time; none if nobody travels.
    pub fn mean(&self) -> Option<f64> {
        let rate = self.sum(|cohort| cohort.rate);
        (rate > 0.0).then(|| self.sum(|cohort| cohort.rate * cohort.shortest.midpoint(cohort.longest)) / rate)
    }

    /// The rate of trips that are longer than `max_trip`.
    pub fn far(&self) -> f64 {
        self.sum(|cohort| cohort.far)
    }

    fn sum(&self, figure: impl Fn(&Cohort) -> f64) -> f64 {
        self.cohorts.iter().fold(0.0, |sum, cohort| sum + figure(cohort))
    }

    /// Those with the longest trip; none if nobody travels.
    pub fn furthest(&self) -> Option<Cohort> {
        self.cohorts.iter().copied().reduce(|best, next| if next.longest > best.longest { next } else { best })
    }

    /// The least time within which `share` of the customers arrive.
    pub fn quantile(&self, share: f64) -> f64 {
        let within = |time: f64| {
            let arrived = |cohort: &Cohort| match () {
                () if time >= cohort.longest => cohort.rate,
                () if time <= cohort.shortest => 0.0,
                () => cohort.rate * (time - cohort.shortest) / (cohort.longest - cohort.shortest),
            };
            self.cohorts.iter().map(arrived).sum::<f64>()
        };
        // Half of four equal customers is two, however their sum is rounded.
        let wanted = share * within(f64::INFINITY) * (1.0 - 1e-12);
        let mut ends: Vec<f64> = self.cohorts.iter().flat_map(|cohort| [cohort.shortest, cohort.longest]).collect();
        ends.sort_unstable_by(f64::total_cmp);
        let place = ends.partition_point(|&time| within(time) < wanted);
        let (Some(&after), Some(&before)) = (ends.get(place), ends.get(place.saturating_sub(1))) else { return 0.0 };
        // Between two ends the rate grows evenly. It may then jump, by those who are all at one distance.
        let spans = |cohort: &&Cohort| cohort.shortest <= before && before < cohort.longest;
        let slope: f64 = self.cohorts.iter().filter(spans).map(|c| c.rate / (c.longest - c.shortest)).sum();
        if slope > 0.0 { (before + (wanted - within(before)) / slope).clamp(before, after) } else { after }
    }
}
