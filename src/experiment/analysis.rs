//! One-way analysis of variance, and Tukey's test.

use statrs::distribution::{Continuous, ContinuousCDF, FisherSnedecor, Normal};
use statrs::function::gamma::ln_gamma;

/// The analysis of groups of equal size.
pub(super) struct Anova {
    pub means: Vec<f64>,
    /// Sums of squares, and degrees of freedom.
    pub between: (f64, f64),
    pub within: (f64, f64),
    pub f: f64,
    pub p: f64,
    group_size: f64,
}

impl Anova {
    /// None without two groups of two, or without any variation inside the groups.
    pub fn of(groups: &[Vec<f64>]) -> Option<Self> {
        let (count, group_size) = (groups.len() as f64, groups.first()?.len() as f64);
        let means: Vec<f64> = groups.iter().map(|group| group.iter().sum::<f64>() / group_size).collect();
        let overall = means.iter().sum::<f64>() / count;
        let between = (means.iter().map(|mean| group_size * (mean - overall).powi(2)).sum::<f64>(), count - 1.0);
        let squares =
            groups.iter().zip(&means).flat_map(|(group, mean)| group.iter().map(move |value| (value - mean).powi(2)));
        let within = (squares.sum::<f64>(), count * (group_size - 1.0));
        // Less than this is the rounding error of equal values.
        let distribution =
            FisherSnedecor::new(between.1, within.1).ok().filter(|_| within.0 > 1e-20 * overall * overall)?;
        let f = (between.0 / between.1) / (within.0 / within.1);
        Some(Self { means, between, within, f, p: distribution.sf(f), group_size })
    }

    /// The p-value of Tukey's honestly significant difference between two groups.
    pub fn tukey(&self, one: usize, other: usize) -> f64 {
        let standard_error = (self.within.0 / self.within.1 / self.group_size).sqrt();
        studentized_range_tail(
            (self.means[one] - self.means[other]).abs() / standard_error,
            self.means.len(),
            self.within.1,
        )
    }
}

/// The chance that the range of `groups` normal values is over `q` times an independent estimate of their deviation.
fn studentized_range_tail(q: f64, groups: usize, freedom: f64) -> f64 {
    let normal = Normal::standard();
    let others = groups as i32 - 1;
    // The largest value is at z, and not all the others are within `range` of it.
    let range_tail = |range: f64| {
        let density = |z: f64| {
            normal.pdf(z) * (normal.cdf(z).powi(others) - (normal.cdf(z) - normal.cdf(z - range)).powi(others))
        };
        groups as f64 * integral(density, -9.0, 12.0, 140)
    };
    // Over the logarithm of the estimate, whose density is smooth and falls off fast both ways.
    let half = freedom / 2.0;
    let density = |log: f64| 2.0 * (half * (half.ln() + 2.0 * log - (2.0 * log).exp()) - ln_gamma(half)).exp();
    let spread = 7.0 / freedom.sqrt();
    integral(|log| density(log) * range_tail(q * log.exp()), -spread - 30.0 / freedom, spread, 300).clamp(0.0, 1.0)
}

/// The trapezium rule, which converges very fast on smooth functions that vanish at both ends.
fn integral(function: impl Fn(f64) -> f64, from: f64, to: f64, steps: u32) -> f64 {
    let step = (to - from) / f64::from(steps);
    (1..steps).map(|i| function(from + step * f64::from(i))).sum::<f64>() * step
}

#[cfg(test)]
mod tests {
    use statrs::distribution::StudentsT;

    use super::*;

    #[test]
    fn the_range_of_two_is_students_t() {
        for (q, freedom) in [(0.0, 5.0), (1.0, 2.0), (3.5, 4.0), (6.0, 69.0), (2.0, 5000.0)] {
            let expected = 2.0 * StudentsT::new(0.0, 1.0, freedom).unwrap().sf(q / 2f64.sqrt());
            assert!((studentized_range_tail(q, 2, freedom) / expected - 1.0).abs() < 1e-6, "{q} on {freedom}");
        }
    }

    #[test]
    fn larger_ranges_match_scipy() {
        // From scipy.stats.studentized_range.sf.
        for (q, groups, freedom, expected) in [
            (3.5, 3, 12.0, 0.06999548528),
            (5.0, 4, 92.0, 0.003519510911),
            (2.0, 10, 10.0, 0.897353324),
            (7.0, 20, 400.0, 0.0001951631729),
        ] {
            assert!((studentized_range_tail(q, groups, freedom) / expected - 1.0f64).abs() < 1e-6, "{groups} groups");
        }
    }

    #[test]
    fn equal_values_have_no_analysis() {
        assert!(Anova::of(&[vec![0.5, 0.5], vec![0.5, 0.5]]).is_none());
        assert!(Anova::of(&[vec![0.4], vec![0.6]]).is_none() && Anova::of(&[vec![0.4, 0.5]]).is_none());
    }
}
