//! Real numbers that are not negative, each held between two doubles.
//!
//! The lower end of every result is rounded down and its upper end up, by the software floating point of the Rust compiler. So
//! the true value is always inside, whatever the processor does.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Sub};

use rustc_apfloat::Round::{self, TowardNegative as Down, TowardPositive as Up};
use rustc_apfloat::ieee::Double;
use rustc_apfloat::{Float, StatusAnd};

/// A number that is at least `low` and at most `high`. Either may be infinite.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

/// How to answer a comparison that the rounding leaves open. A plan must surely keep its rules, and a bound must allow for every
/// plan that may keep them.
#[derive(Clone, Copy, PartialEq)]
pub enum Doubt {
    Allow,
    Refuse,
}

type Operation = fn(Double, Double, Round) -> StatusAnd<Double>;

impl Interval {
    pub const ZERO: Self = Self::exactly(0.0);
    pub const ONE: Self = Self::exactly(1.0);
    pub const INFINITY: Self = Self::exactly(f64::INFINITY);

    pub const fn exactly(value: f64) -> Self {
        Self { low: value, high: value }
    }

    /// A whole number. One that is below 0 is taken as 0.
    pub fn whole(value: impl Into<i128>) -> Self {
        let value = value.into().max(0);
        if value < 1 << 53 {
            return Self::exactly(value as f64);
        }
        let [low, high] = [Down, Up].map(|round| double(Double::from_i128_r(value, round)));
        Self { low, high }
    }

    /// The number that a decimal such as `0.1` or `25e-3` stands for, if it is finite and not negative.
    pub fn parse(text: &str) -> Option<Self> {
        let [low, high] = [Down, Up].map(|round| Double::from_str_r(text, round).ok().map(double));
        Some(Self { low: low?.abs(), high: high?.abs() }).filter(|number| low >= Some(0.0) && number.high.is_finite())
    }

    /// `1 + 10^-digits`, which is the share by which the model lets a figure pass its limit.
    pub fn tolerance(digits: u32) -> Self {
        Self::ONE + Self::ONE / Self::whole(10i64.pow(digits))
    }

    pub fn at_most(self, limit: Self, doubt: Doubt) -> bool {
        if doubt == Doubt::Allow { self.low <= limit.high } else { self.high <= limit.low }
    }

    pub fn min(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.min(other.high) }
    }

    pub fn max(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    /// A whole number that is not above it, and not above `2^60`.
    pub fn floor(self) -> i64 {
        (self.low as i64).min(1 << 60)
    }

    /// The whole number that it is exactly, if it is one.
    pub fn as_whole(self) -> Option<u64> {
        (self.low == self.high && self.low.fract() == 0.0 && self.low < 2f64.powi(53)).then_some(self.low as u64)
    }

    /// `e` to its power. That is the square of `e` to half its power, and below 1/2 the series has less than `2^-60` left
    /// after 18 terms.
    pub fn exp(self) -> Self {
        if self.high > 0.5 {
            // Both ends are cut to 1024, where the lower is past every double and the upper is infinite anyway.
            let root = (self.min(Self::whole(1024)) / Self::whole(2)).exp();
            return root * root;
        }
        let series = (1..=18).rev().fold(Self::ONE, |rest, term| Self::ONE + rest * self / Self::whole(term));
        series + Self { low: 0.0, high: 0.5f64.powi(60) }
    }

    /// An end that is not defined, such as 0 times infinity, becomes 0 or infinity, which says nothing.
    fn of(operation: Operation, lows: [f64; 2], highs: [f64; 2]) -> Self {
        let end = |operands: [f64; 2], round: Round| {
            let [one, other] = operands.map(|operand| Double::from_bits(operand.to_bits().into()));
            double(operation(one, other, round))
        };
        let [low, high] = [end(lows, Down), end(highs, Up)];
        let not_negative = |end: f64| if end > 0.0 { end } else { 0.0 };
        Self { low: not_negative(low), high: if high.is_nan() { f64::INFINITY } else { not_negative(high) } }
    }
}

fn double(result: StatusAnd<Double>) -> f64 {
    f64::from_bits(result.value.to_bits() as u64)
}

impl Add for Interval {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::of(Double::add_r, [self.low, other.low], [self.high, other.high])
    }
}

/// The difference, or 0 if that is below 0.
impl Sub for Interval {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::of(Double::sub_r, [self.low, other.high], [self.high, other.low])
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::of(Double::mul_r, [self.low, other.low], [self.high, other.high])
    }
}

impl Div for Interval {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        Self::of(Double::div_r, [self.low, other.high], [self.high, other.low])
    }
}

impl Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_that_no_double_holds_is_between_two_neighbours() {
        for number in
            [Interval::parse("0.1").unwrap(), Interval::ONE / Interval::whole(3), Interval::whole((1i64 << 53) + 1)]
        {
            assert_eq!(number.low.next_up(), number.high);
        }
        assert_eq!(Interval::parse("2.5e1"), Some(Interval::whole(25)));
        assert_eq!(Interval::parse("-0.0"), Some(Interval::ZERO));
        assert!(["-1", "-1e-999", "1e999", "one"].iter().all(|text| Interval::parse(text).is_none()));
        assert_eq!(Interval::ZERO * Interval::INFINITY, Interval { low: 0.0, high: f64::INFINITY });
    }

    #[test]
    fn powers_of_e_hold_the_known_values() {
        for (power, known) in [("0", "1"), ("1", "2.71828182845904523536"), ("20", "485165195.409790277969")] {
            let [ours, known] = [Interval::parse(power).unwrap().exp(), Interval::parse(known).unwrap()];
            assert!(ours.low <= known.low && known.high <= ours.high && ours.high < ours.low * (1.0 + 1e-13));
        }
        assert!(Interval::whole(5000).exp().low > 1e300 && Interval::INFINITY.exp().low > 1e300);
    }
}
