//! The things that a model can ask for, beyond opening `p` sites so that trips are shortest.

use super::Assumption;
use crate::model::{Goal, Model, Queues, SiteRules, Sites, Staffing, TripRules};

/// Declares the rules once, so that [`Rule::ALL`] cannot miss one.
macro_rules! rules {
    ($($(#[$doc:meta])* $variant:ident = $words:literal,)*) => {
        /// Something that a model can ask for, and that every declaration must answer for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Rule {
            $($(#[$doc])* $variant,)*
        }

        impl Rule {
            /// Every rule.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The words that follow "cannot take" in a message.
            pub(super) fn in_words(self) -> &'static str {
                match self {
                    $(Self::$variant => $words,)*
                }
            }
        }
    };
}

rules! {
    /// Some sites must open.
    RequiredSites = "required sites",
    /// The number of open sites may be chosen within a range.
    FacilityRange = "a range for the number of sites",
    /// Opening a site has a cost.
    SiteCosts = "costs of sites",
    /// Some trips may not be made, because they are longer than `max_trip` or are missing from a table.
    ForbiddenTrips = "forbidden trips",
    /// A trip that is longer than `max_trip` has a cost of its own.
    FarCost = "a cost for long trips",
    /// Customers queue at the sites, and every queue must be stable.
    Queues = "queues",
    /// The servers of all the sites sum to a given number, or to no more than that.
    ServerSupply = "a limited supply of servers",
    /// Each server has a cost.
    ServerCost = "a cost of servers",
    /// Some site has a least or a greatest number of servers of its own.
    StaffingLimits = "limits on the servers of a site",
    /// Every queue must keep to `max_wait`, to a service level, or to both.
    QueueStandards = "standards for queues",
    /// Demand varies over several periods, and servers are chosen for each shift.
    Periods = "periods",
    /// The number of open sites in some group is limited.
    Groups = "groups of sites",
    /// The open sites and the servers may cost only so much.
    Budget = "a budget",
    /// Some site may take only so many customers.
    Capacities = "capacities of sites",
    /// The servers of some sites are faster than those of others.
    SiteRates = "a service rate for each site",
    /// The open sites must differ from those of earlier plans.
    Distance = "a distance from earlier plans",
    /// The objective is the longest trip, and not a sum of costs.
    LongestTrip = "the longest trip as the objective",
    /// The plan sends each point of demand to a site of its own choice, and loads matter. Where they do not, the closest
    /// site is as good as any.
    PlannedAssignment = "a planned assignment",
}

impl Rule {
    /// The assumptions that no longer hold in a model that has this rule.
    pub fn breaks(self) -> &'static [Assumption] {
        match self {
            Self::Queues | Self::Capacities => &[Assumption::LoadsDoNotMatter],
            Self::PlannedAssignment => &[Assumption::ClosestAssignment],
            Self::Periods => &[Assumption::LimitedGainPerServer],
            Self::SiteRates => &[Assumption::OneServiceRate],
            // These only take plans away, or judge them by another figure.
            Self::Groups | Self::Budget | Self::Distance | Self::LongestTrip => &[],
            // These come only with queues, and keep the shape of their cost.
            Self::ServerSupply | Self::ServerCost | Self::StaffingLimits | Self::QueueStandards => &[],
            // These change which sites may open, or what a trip costs. No trip gets cheaper as it gets longer.
            Self::RequiredSites | Self::FacilityRange | Self::SiteCosts | Self::ForbiddenTrips | Self::FarCost => &[],
        }
    }

    /// Whether `model` has this rule.
    ///
    /// The patterns here name every field that can hold a rule, and must never end in `..`. A new field then fails to
    /// compile until somebody has decided which rule it belongs to.
    pub(super) fn is_in_force(self, model: &Model) -> bool {
        let Model {
            demand: _,
            calendar,
            travel: _,
            sites,
            queues,
            site_queues,
            budget,
            goal,
            is_planned,
            objective,
            premises: _,
        } = model;
        let Sites { rules: site_rules, cardinality, groups, unlike } = sites;
        let TripRules { time_cost: _, max_trip, far_cost } = objective.trip_cost.rules;
        // A site's own service rate has taken its effect in `site_queues`.
        let of_site =
            |&SiteRules { required, cost, staffing, capacity, service_rate: _ }| (required, cost, staffing, capacity);
        let mut of_sites = site_rules.iter().map(of_site);
        let of_queues = queues.as_ref().map(|queues| {
            let Queues {
                supply,
                server_cost,
                max_wait,
                service_level,
                service_rate: _,
                least_saving: _,
                weight: _,
                variability: _,
                max_delay: _,
                most_useful: _,
                capacities: _,
            } = queues;
            (supply.limit().is_some(), *server_cost > 0.0, max_wait.is_some() || service_level.is_some())
        });
        let (has_supply, has_server_cost, has_standards) = of_queues.unwrap_or_default();
        match self {
            Self::RequiredSites => of_sites.any(|(required, ..)| required),
            Self::FacilityRange => cardinality.fixed().is_none(),
            Self::SiteCosts => of_sites.any(|(_, cost, ..)| cost > 0.0),
            Self::ForbiddenTrips => objective.trip_cost.can_strand,
            Self::FarCost => max_trip.is_some() && far_cost.is_some(),
            Self::Queues => queues.is_some(),
            Self::ServerSupply => has_supply,
            Self::ServerCost => has_server_cost,
            Self::StaffingLimits => of_sites.any(|(_, _, staffing, _)| staffing != Staffing::ANY),
            Self::QueueStandards => has_standards,
            Self::Periods => calendar.periods.len() > 1,
            Self::Groups => !groups.is_empty(),
            Self::Budget => budget.is_some(),
            Self::Capacities => of_sites.any(|(.., capacity)| capacity.is_finite()),
            Self::SiteRates => !site_queues.is_empty(),
            Self::Distance => !unlike.is_empty(),
            Self::LongestTrip => *goal == Goal::LongestTrip,
            Self::PlannedAssignment => *is_planned && (queues.is_some() || Self::Capacities.is_in_force(model)),
        }
    }
}
