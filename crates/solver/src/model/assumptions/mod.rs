//! What a proof may rely on, and how each part of a proof says what it does rely on.
//!
//! A bound that was written before a rule existed can be false once that rule is in force. For example, "every plan
//! has the same time in service" stops being true if one site's servers are faster than another's. So no part of
//! a proof runs unless it has answered for every rule that the model has:
//!
//! - An [`Assumption`] is a property of a model that some arguments need. Each is stated here once, with its reason.
//! - A [`Rule`] is something that a model can ask for. Each says which assumptions it [breaks](Rule::breaks).
//! - A `Declaration` stands beside each bound, presolve step and test of infeasibility. It lists the assumptions that
//!   this part needs, and says for every rule whether the part models it, may ignore it, or declines models that have
//!   it.
//!
//! A part that does not apply to a model is left out if the proof can do without it, as it can without presolve.
//! Otherwise the solve is refused, with an error that names the part and the reason.
//!
//! # Adding a rule
//!
//! The compiler leads the way. The capacity of a site is an example of a rule that went through each step.
//!
//! 1. Add a field, such as `capacity` of [`SiteRules`](super::SiteRules). `Rule::is_in_force` then fails to compile,
//!    because it names every field of the model.
//! 2. Add a variant, such as [`Rule::Capacities`], and say there when it is in force. [`Rule::breaks`] then fails to
//!    compile: a capacity breaks [`Assumption::LoadsDoNotMatter`].
//! 3. Every declaration fails to compile until it lists the new rule. A capacity only takes plans away, so a lower
//!    bound may ignore it and stay valid. The evaluator must model it.

mod declaration;
mod rule;

pub use declaration::Unmet;
pub(crate) use declaration::{Declaration, Premises, Treatment, declare};
pub use rule::Rule;

/// A property of a model that some bounds rely on. It holds unless a [`Rule`] that is in force breaks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assumption {
    /// Every customer goes to the closest open site, and a tie goes to the site that is listed first.
    ///
    /// It holds unless the plan assigns the customers. A set of open sites then fixes every trip and every arrival rate,
    /// and nobody passes an open site.
    ClosestAssignment,
    /// Every server finishes customers at the same rate `mu`, wherever it is.
    ///
    /// It holds unless sites have rates of their own. The time that customers spend in service is then the same
    /// under every plan, and one table of queue costs serves all the sites.
    OneServiceRate,
    /// Every customer is served, once, so the arrival rates of a feasible plan sum to the whole demand.
    ///
    /// It holds because a plan that leaves somebody without a usable site is infeasible, and because a customer who
    /// pays a `far_cost` still makes the trip and joins the queue. Customers who may give up would break it.
    EverybodyServed,
    /// The cost of a queue is convex and rising in its load, and convex and falling in its servers. With a given number
    /// of servers, the loads that meet the standards are all those from 0 up to some limit.
    ///
    /// It holds because the cost is a constant times the mean length of an M/M/c queue, which is convex in the load
    /// (Grassmann, 1983) and in the servers (Dyer and Proll, 1977), and because waits only grow with the load. So a
    /// tangent lies under the cost, and giving out servers greedily is optimal. A queue with limited room would break
    /// it.
    ConvexQueueCost,
    /// One queue with all the customers and all the servers, at the fastest rate of any site, costs no more than any
    /// separate queues, and meets any standard that each of them meets.
    ///
    /// It holds because faster servers only shorten a queue, and because in a shared queue no server is idle while a
    /// customer waits (Smith and Whitt, 1981). Customers with different service times would break it.
    Pooling,
    /// One more server lets a queue take at most `mu` more arrivals for the same cost and within the same standards.
    ///
    /// In the bounds' terms, it raises the convex conjugate of the cost at the slope `s` by at most `s mu`. It holds
    /// for M/M/c queues because a queue with `k` servers and arrivals `a - mu` has as many idle servers as one with
    /// `k + 1` and `a`; `queue/conjugate.rs` checks the consequence numerically, with and without standards. The bounds
    /// use it to pass over numbers of servers without pricing each. Periods break it, because a server in a quiet
    /// shift can take more than `mu` of the mean rate.
    LimitedGainPerServer,
    /// What a plan costs, and whether it is feasible, does not depend on how many customers each site gets.
    ///
    /// It holds when there are no queues. Sending each customer to the cheapest open site is then best of itself, so
    /// closest assignment needs no constraints. Queues break it, and so does a capacity.
    LoadsDoNotMatter,
}

impl Assumption {
    /// Every assumption.
    pub const ALL: [Self; 7] = [
        Self::ClosestAssignment,
        Self::OneServiceRate,
        Self::EverybodyServed,
        Self::ConvexQueueCost,
        Self::Pooling,
        Self::LimitedGainPerServer,
        Self::LoadsDoNotMatter,
    ];

    /// The words that follow "assumes that" in a message.
    fn in_words(self) -> &'static str {
        match self {
            Self::ClosestAssignment => "customers go to the closest open site",
            Self::OneServiceRate => "all servers work at one rate",
            Self::EverybodyServed => "every customer is served",
            Self::ConvexQueueCost => "the cost of a queue is convex",
            Self::Pooling => "one shared queue beats separate ones",
            Self::LimitedGainPerServer => "one more server takes no more customers than it can serve",
            Self::LoadsDoNotMatter => "the number of customers at a site does not matter",
        }
    }
}
