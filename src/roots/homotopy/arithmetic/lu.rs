//! Gaussian elimination for the small dense matrices of a path.
//!
//! It has to work in [`Wide`](super::Wide) numbers, and at the usual sizes it serves floats better
//! than faer too. To factor a dense complex matrix and solve once, faer takes 1.6, 1.4 and 1.1
//! times as long at orders 4, 9 and 12, and 0.9 and 0.7 times at 16 and 24. But 20 dense quadrics
//! already have a million paths, so larger systems are sparse, and zeros are skipped here.

use super::{Real, reciprocal, size};
use num_complex::Complex;
use num_traits::Zero;
use std::hint::select_unpredictable;
use std::iter::zip;

/// A square matrix, and after [`factor`](Self::factor) its factors.
#[derive(Clone, Debug)]
pub(crate) struct Lu<R> {
    /// Row by row. The factored diagonal holds the reciprocals of the pivots.
    pub(crate) entries: Vec<Complex<R>>,
    /// The row that each step exchanged with its own.
    exchanges: Vec<usize>,
    /// The reciprocal of each row's scale, in the rows' present order.
    weights: Vec<f64>,
}

impl<R: Real> Lu<R> {
    pub(crate) fn new(n: usize) -> Self {
        Self { entries: vec![Complex::zero(); n * n], exchanges: vec![0; n], weights: vec![0.0; n] }
    }

    /// Chooses each pivot by its size relative to its row's entry of `scales`. The solutions of a
    /// singular matrix are not finite.
    pub(crate) fn factor(&mut self, scales: &[f64]) {
        let n = self.exchanges.len();
        for (weight, scale) in zip(&mut self.weights, scales) {
            *weight = scale.max(f64::MIN_POSITIVE).recip();
        }
        for k in 0..n {
            let (mut best, mut largest) = (k, 0.0);
            for row in k..n {
                let candidate = size(self.entries[row * n + k]) * self.weights[row];
                (best, largest) =
                    select_unpredictable(candidate > largest, (row, candidate), (best, largest));
            }
            self.exchanges[k] = best;
            self.weights.swap(k, best);
            let (pivot_row, below) = self.entries[k * n..].split_at_mut(n);
            if best > k {
                pivot_row.swap_with_slice(&mut below[(best - k - 1) * n..][..n]);
            }
            pivot_row[k] = reciprocal(pivot_row[k]);
            for row in below.chunks_exact_mut(n).filter(|row| !row[k].is_zero()) {
                let multiplier = row[k] * pivot_row[k];
                row[k] = multiplier;
                for (entry, &above) in zip(&mut row[k + 1..], &pivot_row[k + 1..]) {
                    *entry = *entry - multiplier * above;
                }
            }
        }
    }

    /// Overwrites b with the solution of A·x = b.
    pub(crate) fn solve(&self, b: &mut [Complex<R>]) {
        let n = b.len();
        // The entry that was computed last is used last, so that the rows overlap in the pipeline.
        let less = |sum: Complex<R>, (&a, &x): (&Complex<R>, &Complex<R>)| sum - a * x;
        for (k, row) in self.entries.chunks_exact(n).enumerate() {
            b.swap(k, self.exchanges[k]);
            b[k] = zip(&row[..k], &b[..k]).fold(b[k], less);
        }
        for (k, row) in self.entries.chunks_exact(n).enumerate().rev() {
            b[k] = zip(&row[k + 1..], &b[k + 1..]).rfold(b[k], less) * row[k];
        }
    }
}
