//! Checks a certificate against the text of an instance, and trusts nothing else.
//!
//! A certificate holds a plan, and a tree that divides all the sets of sites among its leaves. The checker prices the plan, and
//! works out a lower bound for each leaf from that leaf's multipliers. Those bounds are valid at any multipliers, so no number in
//! the file has to be right for the answer to be true. `docs/certificates.md` gives the format and the argument.
//!
//! The modules are best read in this order:
//!
//! | Module | Job |
//! |---|---|
//! | `interval` | Numbers that are rounded outwards |
//! | `written`, `instance` | The instance's text, and what it means |
//! | `travel` | The closest sites of each node, and the pieces of each street |
//! | `queue` | The M/M/c queue, and its standards |
//! | `plan` | The cost of one plan, and the least cost of one set of sites |
//! | `clients`, `curves`, `bound` | The Lagrangian bound |
//! | `file`, `tree` | The certificate, and its replay |
//!
//! Only the API of the `queueloc` crate is kept stable. That crate also calls [`Relaxation`] while it writes a certificate, to
//! learn what the checker will make of its multipliers.

mod bound;
mod clients;
mod curves;
mod file;
mod instance;
mod interval;
mod plan;
mod queue;
mod travel;
mod tree;
mod written;

pub use bound::{Opening, Relaxation, SiteValues};
pub use clients::{Client, WHOLE_DEMAND};
pub use file::{
    Claim, FORMAT, Facility, Header, MOST_PACKED_BYTES, Multipliers, Status, Step, Then, most_unpacked_bytes,
};
pub use instance::Instance;
use serde::Serialize;

/// A plan is optimal if no plan is better by more than this share of its cost.
const PROOF_GAP: f64 = 1e-6;
/// A figure that is claimed may differ from the checker's own by this share, since it was not rounded outwards.
const CLAIM_ROUNDING: f64 = 1e-7;

/// Why nothing can be said of a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The instance is not valid, for this reason.
    Instance(String),
    /// The instance has this key or value, which certificates do not cover.
    Uncovered(String),
    /// The certificate is damaged, cut short, too large or of another format, as this says.
    Certificate(String),
}

/// What the checker itself has worked out.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Verdict {
    /// What is proved.
    pub status: Status,
    /// The cost of the certificate's plan, rounded up, if that plan keeps every rule.
    pub objective: Option<f64>,
    /// No plan costs less. It is none if there is no plan at all.
    pub lower_bound: Option<f64>,
    /// Each way in which the certificate fails to prove its claim. There are none if it is confirmed.
    pub faults: Vec<String>,
}

/// Replays a `certificate`, which is the contents of its file, against the text of an instance.
pub fn check(instance: &str, certificate: &[u8]) -> Result<Verdict, Error> {
    let (header, steps, claim) = file::read(certificate)?;
    let instance = Instance::from_json(instance)?;
    let (bound, misfit) = tree::replay(&Relaxation::new(&instance, &header)?, steps)?;
    let mut verdict = Verdict::new(&instance, &claim.plan, bound);
    verdict.faults.extend(misfit);
    verdict.compare(&claim);
    Ok(verdict)
}

impl Verdict {
    /// What follows from a `plan`, which is empty if there is none, and a `bound` on all plans.
    pub fn new(instance: &Instance, plan: &[Facility], bound: f64) -> Self {
        let priced = (!plan.is_empty()).then(|| plan::cost_of(instance, plan));
        let faults = priced.iter().filter_map(|cost| Some(format!("its plan {}", cost.as_ref().err()?))).collect();
        let objective = priced.and_then(Result::ok);
        let status = match objective {
            Some(objective) if bound >= instance.proving_bound(objective) => Status::Optimal,
            Some(_) => Status::Feasible,
            None if bound == f64::INFINITY => Status::Infeasible,
            None => Status::Unknown,
        };
        Self { status, objective, lower_bound: bound.is_finite().then_some(bound), faults }
    }

    /// Adds a fault for each part of a claim that goes beyond it.
    fn compare(&mut self, claim: &Claim) {
        let is_met = match claim.status {
            Status::Optimal | Status::Infeasible => self.status == claim.status,
            Status::Feasible => self.objective.is_some(),
            Status::Unknown => true,
        };
        if !is_met {
            self.faults.push(format!("it claims the status {}, and proves only {}", claim.status, self.status));
        }
        let is_near = |claimed: f64, own: f64| (claimed - own).abs() <= CLAIM_ROUNDING * own;
        if let Some(claimed) =
            claim.objective.filter(|&claimed| !self.objective.is_some_and(|own| is_near(claimed, own)))
        {
            self.faults.push(format!("it claims a plan that costs {claimed}, and has none that does"));
        }
        if let Some((claimed, own)) = claim.lower_bound.zip(self.lower_bound).filter(|(claimed, own)| claimed > own) {
            self.faults.push(format!("it claims that no plan is below {claimed}, and proves that only of {own}"));
        }
    }
}
