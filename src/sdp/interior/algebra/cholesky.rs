//! Cholesky factors and inverses. Only lower triangles are read.

use std::ops::Range;

use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, MatMut, MatRef, Par};

use super::{add_combination, dot, multiply, update_mirrored, vectorized, view, view_mut};
use crate::sdp::interior::team::Team;

/// Up to this many columns, plain loops beat recursion.
const NARROW: usize = 16;

/// Factors a positive definite matrix of order `n` in place, or finds that it is not one.
pub fn factor_definite(matrix: &mut [f64], n: usize, team: Team<'_>) -> bool {
    let positive = |_, pivot: f64| (pivot > 0.0 && pivot.is_finite()).then_some(pivot);
    factor_panel(matrix, n, 0..n, &positive, team)
}

/// Factors `columns` of a tall panel whose top is symmetric, and solves for the rows below.
///
/// `accept` sees each column and its pivot, and returns the pivot to use or `None` to give up. An
/// infinite pivot makes the column zero.
pub fn factor_panel(
    panel: &mut [f64],
    rows: usize,
    columns: Range<usize>,
    accept: &impl Fn(usize, f64) -> Option<f64>,
    team: Team<'_>,
) -> bool {
    let Range { start, end } = columns;
    if end - start <= NARROW {
        return vectorized(
            #[inline(always)]
            || {
                for column in start..end {
                    let (done, rest) = panel.split_at_mut(column * rows);
                    let (done, target) = (&*done, &mut rest[column..rows]);
                    let earlier = (start..column).map(|k| k * rows + column);
                    add_combination(target, done, earlier.map(|at| (at, -done[at])));
                    let Some(root) = accept(column, target[0]).map(f64::sqrt) else { return false };
                    let inverse = root.recip();
                    target.iter_mut().for_each(|value| *value *= inverse);
                    target[0] = root;
                }
                true
            },
        );
    }
    let middle = start + ((end - start) / 2).next_multiple_of(4);
    if !factor_panel(panel, rows, start..middle, accept, team) {
        return false;
    }
    let (left, right) = panel[start * rows..end * rows].split_at_mut((middle - start) * rows);
    let target = view_mut(right, rows).get_mut(middle.., ..);
    subtract_gram(target, Accum::Add, 1.0, view(left, rows).get(middle.., ..), team);
    factor_panel(panel, rows, middle..end, accept, team)
}

/// `target (+)= −sign · factor · factor'`, in as many leading columns as `target` has.
/// Entries above the diagonal are left undefined.
pub fn subtract_gram(
    target: MatMut<'_, f64>,
    accumulate: Accum,
    sign: f64,
    factor: MatRef<'_, f64>,
    team: Team<'_>,
) {
    use BlockStructure::{Rectangular, TriangularLower};
    let width = target.ncols();
    let (top, bottom) = factor.split_at_row(width);
    let right = top.transpose();
    if width <= 2 * NARROW {
        multiply(target, accumulate, -sign, factor, right, team);
    } else if width <= 256 {
        let (triangle, below) = target.split_at_row_mut(width);
        #[rustfmt::skip]
        triangular::matmul(
            triangle, TriangularLower, accumulate, top, Rectangular, right, Rectangular, -sign,
            Par::Seq,
        );
        multiply(below, accumulate, -sign, bottom, right, team);
    } else if !team.should_stop() {
        let half = width / 2;
        let (first, second) = target.split_at_col_mut(half);
        let (second, lower) = (second.get_mut(half.., ..), factor.get(half.., ..));
        team.join(
            || subtract_gram(first, accumulate, sign, factor, team),
            || subtract_gram(second, accumulate, sign, lower, team),
        );
    }
}

/// Writes `(L L')⁻¹`, formed as `L⁻ᵀ L⁻¹` so that it is positive definite too.
pub fn invert(
    inverse: &mut [f64],
    factor: &[f64],
    n: usize,
    [scratch, lower]: [&mut [f64]; 2],
    team: Team<'_>,
) {
    if n <= 3 * NARROW {
        return invert_small(inverse, factor, n, scratch);
    }
    use BlockStructure::{Rectangular, TriangularUpper};
    let strip = if n < 400 { 24 } else { 48 };
    let team = team.for_work((n as f64).powi(3) / 3.0);
    team.share(scratch.chunks_mut(strip * n).enumerate(), |(index, columns)| {
        let first = index * strip;
        columns.fill(0.0);
        columns[first..].iter_mut().step_by(n + 1).for_each(|diagonal| *diagonal = 1.0);
        if !team.should_stop() {
            let columns = view_mut(columns, n).get_mut(first.., ..);
            let corner = view(factor, n).get(first.., first..);
            solve_lower_triangular_in_place(corner, columns, Par::Seq);
        }
    });
    team.share(lower.chunks_mut(strip * n).enumerate(), |(index, columns)| {
        let first = index * strip;
        let target = view_mut(columns, n).get_mut(first.., ..);
        let corner = view(scratch, n).get(first.., first..);
        let right = corner.get(.., ..target.ncols());
        if !team.should_stop() {
            #[rustfmt::skip]
            triangular::matmul(
                target, Rectangular, Accum::Replace, corner.transpose(), TriangularUpper, right,
                Rectangular, 1.0, Par::Seq,
            );
        }
    });
    update_mirrored(inverse, n, team, |entry, own, mirror| *entry = lower[own.min(mirror)]);
}

fn invert_small(inverse: &mut [f64], factor: &[f64], n: usize, scratch: &mut [f64]) {
    vectorized(
        #[inline(always)]
        || {
            // X L = I gives each column of X = L⁻¹ from those to its right.
            scratch.fill(0.0);
            for column in (0..n).rev() {
                let (left, right) = scratch.split_at_mut((column + 1) * n);
                let (target, below) = (&mut left[column * n + column..], column * (n + 1));
                let diagonal = factor[below].recip();
                let terms = (1..n - column).map(|k| ((k - 1) * n + column, -factor[below + k]));
                target[0] = 1.0;
                add_combination(target, right, terms);
                target.iter_mut().for_each(|value| *value *= diagonal);
            }
            for row in 0..n {
                let tail = |column: usize| &scratch[column * n + row..(column + 1) * n];
                for column in 0..=row {
                    let value = dot(tail(row), tail(column));
                    (inverse[row + column * n], inverse[column + row * n]) = (value, value);
                }
            }
        },
    );
}
