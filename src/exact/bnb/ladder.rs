//! A geometric grid of prices on load, and each queue's conjugate on it.

use std::sync::OnceLock;

use crate::queue::Queues;

/// A float's leading bits are a logarithm of sorts: these give 16 rungs to a doubling.
const SHIFT: u32 = 48;
pub(super) const RUNGS: usize = 16 * 36;
/// The usual price is this many doublings above the lowest that is not 0.
const DOUBLINGS_BELOW: i32 = 12;
/// Conjugates are computed this many at a time, when first needed.
const BLOCK: usize = 16;

type Blocks = Vec<OnceLock<[f64; BLOCK]>>;

/// Prices are per unit of arrival rate. Rung 0 is the price 0.
pub(super) struct Ladder<'a> {
    pub queues: &'a Queues,
    offset: i64,
    /// By number of servers.
    conjugates: Vec<OnceLock<Blocks>>,
}

impl<'a> Ladder<'a> {
    pub fn new(queues: &'a Queues, usual_server_price: f64) -> Self {
        let lowest = usual_server_price / queues.service_rate * 2f64.powi(-DOUBLINGS_BELOW);
        Self {
            queues,
            offset: (lowest.to_bits() >> SHIFT) as i64,
            conjugates: vec![OnceLock::new(); queues.servers as usize + 1],
        }
    }

    #[inline]
    pub fn price(&self, rung: usize) -> f64 {
        if rung == 0 { 0.0 } else { f64::from_bits((self.offset as u64 + rung as u64) << SHIFT) }
    }

    /// The highest rung whose price is at most `price`, which must not be negative.
    #[inline]
    pub fn rung_below(&self, price: f64) -> usize {
        ((price.to_bits() as i64 >> SHIFT) - self.offset).clamp(0, RUNGS as i64 - 1) as usize
    }

    /// About the arrival rate at which a queue has a rung's price as its slope.
    pub fn suited_rate(&self, servers: u32, rung: usize) -> f64 {
        let (conjugate, below, above) = (self.conjugates(servers), rung.saturating_sub(1), (rung + 1).min(RUNGS - 1));
        (conjugate(above) - conjugate(below)) / (self.price(above) - self.price(below))
    }

    /// For one number of servers: the most that `price * arrivals - Lq` can be, by rung.
    #[inline]
    pub fn conjugates(&self, servers: u32) -> impl Fn(usize) -> f64 + '_ {
        let blocks = self.conjugates[servers as usize].get_or_init(|| vec![OnceLock::new(); RUNGS / BLOCK]);
        move |rung| {
            let fill = || {
                std::array::from_fn(|i| {
                    self.queues.conjugate(servers, self.price(rung / BLOCK * BLOCK + i) * self.queues.service_rate)
                })
            };
            blocks[rung / BLOCK].get_or_init(fill)[rung % BLOCK]
        }
    }
}
