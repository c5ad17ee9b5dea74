//! The usual sizes of the multipliers, so that an ascent behaves alike in any units.

use crate::model::{Evaluation, Model, ShadowPrices, Site};

/// Until there is a plan, a server is priced as in an average facility, which is taken to be no busier than this.
const HIGHEST_UTILIZATION: f64 = 0.95;
/// The usual price of a server is kept within this range, in units of one customer's time. From 0 it could not grow by
/// factors, and in a nearly saturated plan it would blow up.
const USUAL_SERVER_PRICE: [f64; 2] = [1e-9, 1e4];
/// Where neither time nor servers cost anything, all the servers together are priced at this share of the objective.
const TOKEN_SERVER_PRICE: f64 = 1e-4;
/// The price of a server stays within these factors of its usual price, which is where the grid of slopes covers it.
const SERVER_PRICE_FACTORS: [f64; 2] = [1e-3, 1e5];
/// The unit of a client's multiplier is the cost of a usual trip, plus this share of what its service costs in servers.
const SERVICE_SHARE: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Scales {
    /// About how many sites a good plan opens.
    pub facilities: usize,
    /// The usual size of a client's multiplier. They are stored in this unit.
    pub unit: f64,
    /// The part of `unit` that pays for opening the sites.
    pub site_share: f64,
    /// The usual multiplier of a server; 0 without queues. It is the server's whole price, cost included.
    pub server: f64,
    /// The least and the most that the multiplier of a server may be.
    server_range: [f64; 2],
    /// The rate at which one server serves, which is infinite without queues.
    service_rate: f64,
    /// The limit that the multiplier of a server stands for. Without one, that multiplier does not move.
    pub limit: Option<ServerLimit>,
}

/// A limit on the servers of a plan: `its servers + per_money * what its sites cost <= servers`.
///
/// The supply is such a limit, with `per_money` 0. So is the budget, divided by the cost of a server: a site that costs
/// as much as three servers takes the place of three.
#[derive(Clone, Copy)]
pub(super) struct ServerLimit {
    pub servers: f64,
    per_money: f64,
}

impl ServerLimit {
    /// The supply or the budget, whichever leaves the sites of `guide` fewer servers.
    fn tightest(model: &Model, guide: Option<&Evaluation>) -> Option<Self> {
        let supply = model.server_limit().map(|servers| Self { servers: f64::from(servers), per_money: 0.0 });
        let budget = model.budget.as_ref().filter(|budget| budget.server_cost > 0.0);
        let budget = budget
            .map(|budget| Self { servers: budget.limit / budget.server_cost, per_money: budget.server_cost.recip() });
        let sites = || guide.iter().flat_map(|plan| &plan.sites);
        let left = |limit: &Self| sites().fold(limit.servers, |left, &site| left - limit.displaced_by(model, site));
        supply.into_iter().chain(budget).min_by(|a, b| left(a).total_cmp(&left(b)))
    }

    /// The servers whose place a site takes.
    #[inline]
    pub fn displaced_by(self, model: &Model, site: Site) -> f64 {
        model.budget.as_ref().map_or(0.0, |budget| self.per_money * budget.site_costs[site])
    }
}

impl Scales {
    /// `trip` is the mean cost of a usual trip, and `guide` the best plan so far. The multiplier of a server stays
    /// where it starts unless it `moves`.
    pub fn new(model: &Model, trip: f64, guide: Option<&Evaluation>, facilities: usize, moves: bool) -> Self {
        let (mut server, mut server_range, mut service_rate) = (0.0, [0.0; 2], f64::INFINITY);
        let limit = ServerLimit::tightest(model, guide).filter(|_| moves);
        if let Some(queues) = &model.queues {
            let at_average_facility = || queues.saving(&model.average_queue(queues, facilities, HIGHEST_UTILIZATION));
            let price = guide.map_or_else(at_average_facility, |plan| plan.prices(model).of_mean_server(model));
            let [least, most] = USUAL_SERVER_PRICE.map(|customers| customers * queues.weight);
            // If servers and customers' time both cost nothing, only the number of servers matters. The price must
            // still start above 0, because it grows by factors until that number is kept.
            let token = TOKEN_SERVER_PRICE * model.objective.scale / f64::from(queues.most_useful);
            server = usable(price.clamp(least, most).max(queues.server_cost), token);
            server_range = SERVER_PRICE_FACTORS.map(|factor| (server * factor).max(queues.server_cost));
            service_rate = queues.service_rate;
            if limit.is_none() {
                let is_plentiful = ServerLimit::tightest(model, guide).is_none();
                server = if is_plentiful { queues.server_cost } else { server };
                server_range = [server; 2];
            }
        }
        let charged = |plan: &Evaluation| {
            let prices = model.budget.as_ref().map(|_| plan.prices(model)).unwrap_or_default();
            plan.sites.iter().fold(plan.terms.sites, |sum, &site| sum + prices.of_site(model, site))
        };
        let site_share = usable(guide.map_or(model.sites.least_cost(), charged) / model.demand.total, 0.0);
        let otherwise = usable(model.objective.scale / model.demand.total, 1.0);
        let unit = usable(trip + SERVICE_SHARE * server / service_rate + site_share, otherwise);
        Self { facilities, unit, site_share, server, server_range, service_rate, limit }
    }

    /// What a bound must give back when it charges `price` for every server: the part of that price which is not a real
    /// cost, on the whole limit.
    ///
    /// Only a price from the cost of a server up gives a bound, and only that cost itself if there is no limit. For any
    /// other price the refund is infinite, so the bound becomes minus infinity and proves nothing.
    pub fn refund(&self, model: &Model, price: f64) -> f64 {
        match (self.limit, premium(model, price)) {
            (_, 0.0) => 0.0,
            (Some(limit), premium) if premium > 0.0 => premium * limit.servers,
            _ => f64::INFINITY,
        }
    }

    /// The part of a server's `price` that is not its cost, as a price on the supply or on the budget.
    pub fn shadow_prices(&self, model: &Model, price: f64) -> ShadowPrices {
        match self.limit.map_or(0.0, |limit| limit.per_money) {
            0.0 => ShadowPrices::of_scarce_servers(model, premium(model, price)),
            per_money => ShadowPrices { money: per_money * premium(model, price), scarcity: Vec::new() },
        }
    }

    /// What a site is charged for opening, when servers have this `price`.
    #[inline]
    pub fn site_price(&self, model: &Model, site: Site, price: f64) -> f64 {
        model.sites[site].cost + self.limit.map_or(0.0, |limit| premium(model, price) * limit.displaced_by(model, site))
    }

    /// Whether the server's multiplier has room to move up, for a positive `direction`, or otherwise down.
    pub fn can_move(&self, server: f64, direction: f64) -> bool {
        if direction > 0.0 { server < self.server_range[1] } else { server > self.server_range[0] }
    }

    /// Brings the multiplier of a server into its range. Within that range it is no lower than a server's cost, the
    /// grid of slopes covers it, and it is not so large that the bound is lost in rounding errors.
    pub fn limited(&self, server: f64) -> f64 {
        server.clamp(self.server_range[0], self.server_range[1])
    }

    /// What the service of one customer costs in servers, at their multiplier: `nu / mu`.
    pub fn service_charge(&self, server: f64) -> f64 {
        server / self.service_rate
    }
}

/// The part of a server's price that is not its cost in the objective.
#[inline]
fn premium(model: &Model, price: f64) -> f64 {
    price - model.queues.as_ref().map_or(0.0, |queues| queues.server_cost)
}

/// Returns `scale` if it is a positive number that is safe to divide by, and `otherwise` if not.
pub(super) fn usable(scale: f64, otherwise: f64) -> f64 {
    if scale > 0.0 && scale.is_normal() { scale } else { otherwise }
}
