//! Sparse vectors and matrices.

/// The rows or the columns of a matrix, one after another.
#[derive(Clone)]
pub(super) struct Lines<T> {
    starts: Vec<u32>,
    entries: Vec<T>,
}

impl<T> Default for Lines<T> {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl<T> Lines<T> {
    pub fn push(&mut self, line: impl IntoIterator<Item = T>) {
        self.entries.extend(line);
        self.starts.push(self.entries.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// In all the lines.
    pub fn entries(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn get(&self, line: usize) -> &[T] {
        self.span(line, line + 1)
    }

    /// The entries of the lines from `first`, and before `end`.
    #[inline]
    pub fn span(&self, first: usize, end: usize) -> &[T] {
        &self.entries[self.starts[first] as usize..self.starts[end] as usize]
    }

    pub fn entries_mut(&mut self) -> &mut [T] {
        &mut self.entries
    }
}

/// A set of small numbers that is as quick to list as it is short.
#[derive(Clone)]
pub(super) struct Marks {
    is_marked: Vec<bool>,
    list: Vec<u32>,
}

impl Marks {
    pub fn below(end: usize) -> Self {
        Self { is_marked: vec![false; end], list: Vec::new() }
    }

    #[inline]
    pub fn mark(&mut self, number: usize) {
        if !std::mem::replace(&mut self.is_marked[number], true) {
            self.list.push(number as u32);
        }
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.list.iter().map(|&number| number as usize)
    }

    #[inline]
    pub fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        self.list.retain(|&number| {
            self.is_marked[number as usize] = keep(number as usize);
            self.is_marked[number as usize]
        });
    }
}

/// The entries of a dense vector that are more than rounding errors.
pub(super) fn nonzeros(vector: &[f64]) -> impl Iterator<Item = (u32, f64)> + '_ {
    (0..).zip(vector.iter().copied()).filter(|entry| is_nonzero(entry.1))
}

/// Whether an entry of a solve with a matrix of small whole numbers is more than a rounding error.
#[inline]
pub(super) fn is_nonzero(value: f64) -> bool {
    value.abs() > 1e-11
}
