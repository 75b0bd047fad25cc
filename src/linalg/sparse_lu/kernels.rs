//! The inner loops, on blocks stored by columns.
//!
//! Most fronts have a few dozen rows, where a loop costs more to enter than to run. So the
//! substitutions take four columns at a time, and are inlined into code compiled for the processor.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_unit_lower_triangular_in_place;
use faer::{Accum, MatMut, Par};

/// One entry of each of several vectors.
pub(crate) type Lanes = [f64; 8];

/// A pivot must be at least this share of the largest entry in its column.
const THRESHOLD: f64 = 0.01;

/// target −= factor · source.
#[inline(always)]
pub(super) fn subtract(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target -= factor * source;
    }
}

/// [`subtract`] with a factor for each lane.
#[inline(always)]
pub(super) fn subtract_lanes(target: &mut [Lanes], factors: Lanes, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        for lane in 0..factors.len() {
            target[lane] -= factors[lane] * source;
        }
    }
}

/// target −= the first four columns of `block`, which lie `stride` apart, times the factors.
#[inline(always)]
pub(super) fn subtract_four(
    target: &mut [f64],
    [p, q, r, s]: [f64; 4],
    block: &[f64],
    stride: usize,
) {
    let length = target.len();
    let column = |k: usize| &block[k * stride..][..length];
    let (a, b, c, d) = (column(0), column(1), column(2), column(3));
    for i in 0..length {
        target[i] -= (p * a[i] + q * b[i]) + (r * c[i] + s * d[i]);
    }
}

/// Forward substitution with columns `from..to` of the unit lower triangle of `matrix`.
#[inline(always)]
pub(super) fn apply_lower(vector: &mut [f64], matrix: &[f64], mut from: usize, to: usize) {
    let size = vector.len();
    while from + 4 <= to {
        let (block, rest) = (&matrix[from * size + from..], &mut vector[from..]);
        let l = |row: usize, column: usize| block[column * size + row];
        let p = rest[0];
        let q = rest[1] - p * l(1, 0);
        let r = rest[2] - p * l(2, 0) - q * l(2, 1);
        let s = rest[3] - p * l(3, 0) - q * l(3, 1) - r * l(3, 2);
        rest[..4].copy_from_slice(&[p, q, r, s]);
        subtract_four(&mut rest[4..], [p, q, r, s], &block[4..], size);
        from += 4;
    }
    for k in from..to {
        let factor = vector[k];
        subtract(&mut vector[k + 1..], factor, &matrix[k * size + k + 1..]);
    }
}

/// Back substitution with the leading upper triangle of `matrix`, whose columns lie `stride` apart.
#[inline(always)]
pub(super) fn apply_upper(vector: &mut [f64], matrix: &[f64], stride: usize) {
    let mut end = vector.len();
    while end > 0 {
        let start = end.saturating_sub(4);
        for k in (start..end).rev() {
            vector[k] /= matrix[k * stride + k];
            for row in start..k {
                vector[row] -= vector[k] * matrix[k * stride + row];
            }
        }
        if let (above, [p, q, r, s, ..]) = vector[..end].split_at_mut(start) {
            subtract_four(above, [*p, *q, *r, *s], &matrix[start * stride..], stride);
        }
        end = start;
    }
}

/// The pivot among a column's first `eligible` entries: the diagonal one if it has the share
/// `preference` of the largest, else the largest, unless that is small beside the entries that are not eligible.
#[inline(always)]
pub(super) fn choose_pivot(column: &[f64], eligible: usize, preference: f64) -> Option<usize> {
    // Magnitudes order like their bits, with NaN on top, and a maximum of integers vectorises.
    let largest = f64::from_bits(column.iter().fold(0, |top, x| x.abs().to_bits().max(top)));
    if !largest.is_normal() {
        return None;
    } else if column[0].abs() >= preference * largest {
        return Some(0);
    }
    let best = (0..eligible).max_by_key(|&row| column[row].abs().to_bits())?;
    (column[best].abs() >= THRESHOLD * largest).then_some(best)
}

/// Applies the pivots `from..to` to the columns right of them.
pub(super) fn update_rest(matrix: &mut [f64], size: usize, from: usize, to: usize) {
    let rest = MatMut::from_column_major_slice_mut(matrix, size, size).get_mut(from.., from..);
    let (diagonal, mut upper, lower, schur) = rest.split_at_mut(to - from, to - from);
    solve_unit_lower_triangular_in_place(diagonal.as_ref(), upper.as_mut(), Par::Seq);
    matmul(schur, Accum::Add, lower.as_ref(), upper.as_ref(), -1.0, Par::Seq);
}
