//! Checks on an input's values. They do not depend on its format, its language, or the kind of source that it is part of.
//!
//! Each looks for a sign that a file means something other than what was read. None of them changes what is read.

pub(crate) mod figures;
pub(crate) mod positions;
pub(crate) mod speeds;
pub(crate) mod trips;
pub(crate) mod unused;

/// Checks that compare rows with each other look at no more than about this many, spread evenly.
const SAMPLE: usize = 2000;

pub(crate) fn sample(rows: usize) -> impl Iterator<Item = usize> + Clone {
    (0..rows).step_by(rows.div_ceil(SAMPLE).max(1))
}

/// The middle one of `values`, or the mean of the middle two.
pub(crate) fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_unstable_by(f64::total_cmp);
    Some(values.get(values.len() / 2)?.midpoint(values[(values.len() - 1) / 2]))
}
