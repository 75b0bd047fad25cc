//! Products of square matrices, and passes over them.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

use crate::sdp::interior::team::Team;

/// A slice as a matrix with this many rows.
pub fn view(values: &[f64], rows: usize) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(values, rows, values.len() / rows)
}

pub fn view_mut(values: &mut [f64], rows: usize) -> MatMut<'_, f64> {
    let columns = values.len() / rows;
    MatMut::from_column_major_slice_mut(values, rows, columns)
}

/// `target (+)= factor · left · right`, halved until the pieces are short enough to interrupt.
pub fn multiply(
    target: MatMut<'_, f64>,
    accumulate: Accum,
    factor: f64,
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
    team: Team<'_>,
) {
    /// Smaller pieces would spend a noticeable share of their time packing the factors.
    const LONGEST_SIDE: usize = 448;
    let (rows, columns) = target.shape();
    if rows.max(columns) <= LONGEST_SIDE || rows * columns * left.ncols() < 1 << 23 {
        return matmul(target, accumulate, left, right, factor, Par::Seq);
    }
    if team.should_stop() {
        return;
    }
    let half =
        |target, left, right| move || multiply(target, accumulate, factor, left, right, team);
    let middle = (rows.max(columns) / 2).next_multiple_of(12);
    if rows > columns {
        let (target, left) = (target.split_at_row_mut(middle), left.split_at_row(middle));
        team.join(half(target.0, left.0, right), half(target.1, left.1, right));
    } else {
        let (target, right) = (target.split_at_col_mut(middle), right.split_at_col(middle));
        team.join(half(target.0, left, right.0), half(target.1, left, right.1));
    }
}

/// `target = left · right` for matrices of order `n`.
pub fn product(target: &mut [f64], left: &[f64], right: &[f64], n: usize, team: Team<'_>) {
    multiply(view_mut(target, n), Accum::Replace, 1.0, view(left, n), view(right, n), team);
}

/// The columns in a strip of [`in_strips`].
pub const STRIP: usize = 32;

/// Shares a pass over a matrix of order `n`: `job` gets some columns' numbers and their entries.
pub fn in_strips(
    matrix: &mut [f64],
    n: usize,
    team: Team<'_>,
    job: impl Fn(Range<usize>, &mut [f64]) + Sync,
) {
    let team = team.for_pass(matrix.len());
    team.share(matrix.chunks_mut(STRIP * n).enumerate(), |(index, strip)| {
        job(index * STRIP..index * STRIP + strip.len() / n, strip);
    });
}

/// Calls `update` with each entry of `target`, its place, and the place of its mirror image. It goes
/// tile by tile, so that both stay in cache.
#[inline(always)]
pub fn update_mirrored(
    target: &mut [f64],
    n: usize,
    team: Team<'_>,
    update: impl Fn(&mut f64, usize, usize) + Sync,
) {
    in_strips(target, n, team, |columns, strip| {
        for top in (0..n).step_by(STRIP) {
            for (column, entries) in columns.clone().zip(strip.chunks_exact_mut(n)) {
                for (row, entry) in (top..).zip(&mut entries[top..n.min(top + STRIP)]) {
                    update(entry, row + column * n, column + row * n);
                }
            }
        }
    });
}
