//! Verified counts of a sparse symmetric matrix's eigenvalues (S. M. Rump, "Verification of positive
//! definiteness", BIT 46, 2006, 433-452).
//!
//! Computed factors satisfy |A − LDLᵀ| ≤ γ|L||D||Lᵀ| in whatever order the sums were taken (N. J. Higham,
//! *Accuracy and Stability of Numerical Algorithms*, 2nd edition, SIAM, 2002, theorem 9.3). LDLᵀ has the
//! inertia of D by Sylvester's law, and by Weyl's no eigenvalue of A is further from it than that error.

use crate::interval::Interval;
use crate::interval::rounding::{TINY, gamma, sum_up};
use crate::linalg::vector::max_norm;
use crate::linalg::{Ldl, Pattern};
use std::iter::zip;

/// The `below` lowest eigenvalues are less than a level plus `slack`, and the others exceed it less `slack`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Count {
    pub(crate) below: usize,
    pub(crate) slack: f64,
}

/// Counts the eigenvalues below a level, of the symmetric matrix with these entries.
pub(crate) fn count_below(ldl: &Ldl, entries: &[f64], level: f64) -> Option<Count> {
    let shift = |([i, j], &a): ([usize; 2], &f64)| if i == j { a - level } else { a };
    let shifted = Vec::from_iter(zip(ldl.pattern.entries(), entries).map(shift));
    // The row sums of |L||D||Lᵀ|, and the number of products in each row's sums.
    let order = ldl.pattern.width;
    let (mut sums, mut lengths) = (vec![0.0; order], vec![0; order]);
    let (mut below, mut largest, mut is_normal) = (0, 1.0_f64, true);
    ldl.factor(&shifted)?.for_each_column(|pivot, rows, column| {
        let weight = pivot.abs() * (1.0 + column[1..].iter().map(|l| l.abs()).sum::<f64>());
        sums[rows[0]] += weight;
        for (&row, &l) in zip(rows, column).skip(1) {
            sums[row] += l.abs() * weight;
            lengths[row] += usize::from(l != 0.0);
        }
        below += usize::from(pivot < 0.0);
        largest = largest.max(weight).max(weight / pivot.abs());
        is_normal &= pivot.is_normal() && pivot.recip().is_normal();
    });
    let errors = Vec::from_iter(zip(sums, lengths).map(|(sum, length)| gamma(length) * sum));
    // The shift has rounded the diagonal, and products may have underflowed.
    let rest = f64::EPSILON * max_norm(&shifted) + TINY * largest * order as f64;
    let slack = sum_up(max_norm(&errors) + rest, 2 * order);
    (is_normal && slack.is_finite()).then_some(Count { below, slack })
}

/// An upper bound on the spectral norm of every matrix whose entries are at most these in size:
/// the geometric mean of the largest row sum and the largest column sum.
pub(crate) fn norm_bound(pattern: &Pattern, sizes: impl IntoIterator<Item = f64>) -> f64 {
    let (mut rows, mut columns) = (vec![0.0; pattern.height()], vec![0.0; pattern.width]);
    for ([i, j], size) in zip(pattern.entries(), sizes) {
        rows[i] += size.abs();
        columns[j] += size.abs();
    }
    sum_up(max_norm(&rows).sqrt() * max_norm(&columns).sqrt(), pattern.width + pattern.height())
}

/// An upper bound on the spectral norm of the difference between any member and `middle`.
pub(crate) fn distance(pattern: &Pattern, members: &[Interval], middle: &[f64]) -> f64 {
    norm_bound(pattern, zip(members, middle).map(|(&a, &b)| (a - b.into()).magnitude()))
}

/// The midpoints' symmetric part, whose mirrored entries are equal to the last bit. The pattern is symmetric.
pub(crate) fn symmetric_part(pattern: &Pattern, entries: &[Interval]) -> Vec<f64> {
    let mirrored = |i, j| pattern.find(j, i).map_or(0.0, |at| entries[at].midpoint());
    zip(pattern.entries(), entries)
        .map(|([i, j], a)| a.midpoint().midpoint(mirrored(i, j)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::dense::symmetric_eigenvalues;
    use crate::linalg::vector::irregular;
    use faer::Mat;

    #[test]
    fn counts_agree_with_the_spectrum_within_their_slack() {
        let (side, n) = (17, 17 * 17);
        let entry = |i: usize, j: usize| match i.abs_diff(j) {
            0 => 4.0 + irregular(i),
            gap if gap == 1 || gap == side => irregular(i + j) - 1.0,
            _ => 0.0,
        };
        let all = (0..n).flat_map(|i| (0..n).map(move |j| [i, j]));
        let pattern = Pattern::from_sorted(n, n, all.filter(|&[i, j]| entry(i, j) != 0.0));
        let entries = Vec::from_iter(pattern.entries().map(|[i, j]| entry(i, j)));
        let spectrum = symmetric_eigenvalues(Mat::from_fn(n, n, entry).as_ref()).unwrap();
        let ldl = Ldl::new(pattern).unwrap();
        for below in [1, 2, 9, 40, 150, 288] {
            let (last, next) = (spectrum[below - 1], spectrum[below]);
            let count = count_below(&ldl, &entries, last.midpoint(next)).unwrap();
            assert!(count.below == below && count.slack < 1e-6, "{count:?}");
            // On an eigenvalue the count may go either way, and the slack must say so.
            let count = count_below(&ldl, &entries, last).unwrap();
            assert!([below - 1, below].contains(&count.below) && count.slack > 1e-14, "{count:?}");
        }
    }
}
