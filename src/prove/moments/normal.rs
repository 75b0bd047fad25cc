//! Least squares with the rows of a relaxation, through their normal equations.

use super::program::{Row, add_row, apply_row};
use crate::Monitor;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, Par};
use std::iter::zip;

/// Added to the diagonal, since the multiples of the equalities are dependent: hᵢ·hⱼ = hⱼ·hᵢ.
const RIDGE: f64 = 1e-11;
/// The columns factored between two looks at the clock.
const PANEL: usize = 192;

/// The Cholesky factor of AAᵀ + D. D is 0 on the first rows, the hard ones, and 1 on the others.
#[derive(Debug)]
pub(super) struct Normal<'a> {
    rows: Vec<&'a Row>,
    pub(super) hard: usize,
    factor: Mat<f64>,
}

impl<'a> Normal<'a> {
    /// `None` if the monitor says to stop, or the rows are not finite.
    pub(super) fn new(
        rows: Vec<&'a Row>,
        hard: usize,
        moments: usize,
        monitor: &Monitor,
    ) -> Option<Self> {
        let size = rows.len();
        let mut columns: Vec<Row> = vec![Vec::new(); moments];
        let mut factor = Mat::zeros(size, size);
        for (i, row) in rows.iter().enumerate().rev() {
            (!monitor.should_stop()).then_some(())?;
            let target = factor.col_as_slice_mut(i);
            for &(position, value) in *row {
                columns[position as usize].push((i as u32, value));
                add_row(target, value, &columns[position as usize]);
            }
            target[i] += if i < hard { RIDGE } else { 1.0 };
        }
        let (par, params) = (monitor.par(), Default::default());
        let mut buffer = MemBuffer::new(cholesky_in_place_scratch::<f64>(PANEL, par, params));
        for first in (0..size).step_by(PANEL) {
            let width = PANEL.min(size - first);
            let (_, _, done, rest) = factor.as_mut().split_at_mut(first, first);
            let (done, mut panel) = (done.rb(), rest.subcols_mut(0, width));
            matmul(panel.rb_mut(), Accum::Add, done, done.subrows(0, width).transpose(), -1.0, par);
            let (mut head, tail) = panel.split_at_row_mut(width);
            let stack = MemStack::new(&mut buffer);
            cholesky_in_place(head.rb_mut(), Default::default(), par, stack, params).ok()?;
            solve_lower_triangular_in_place(head.rb(), tail.transpose_mut(), par);
            (!monitor.should_stop()).then_some(())?;
        }
        Some(Self { rows, hard, factor })
    }

    /// The values that the hard rows are to take: the last is the gauge.
    pub(super) fn hard_values(&self) -> Vec<f64> {
        (1..=self.hard).map(|row| f64::from(row == self.hard)).collect()
    }

    /// Moves `vector` until the first rows take the `wanted` values: the hard ones exactly, the
    /// others in the sense of least squares. Returns the μ for which the move is −Aᵀμ.
    pub(super) fn project(&self, vector: &mut [f64], wanted: &[f64]) -> Vec<f64> {
        let mut weights: Vec<f64> =
            zip(&self.rows, wanted).map(|(row, w)| apply_row(row, vector) - w).collect();
        let factor = self.factor.submatrix(0, 0, wanted.len(), wanted.len());
        let mut right = MatMut::from_column_major_slice_mut(&mut weights, wanted.len(), 1);
        solve_lower_triangular_in_place(factor, right.rb_mut(), Par::Seq);
        solve_upper_triangular_in_place(factor.transpose(), right, Par::Seq);
        zip(&self.rows, &weights).for_each(|(row, weight)| add_row(vector, -weight, row));
        weights
    }

    /// The hard rows as columns, made orthonormal but for the dependent ones, which nearly vanish.
    pub(super) fn whitened(&self, moments: usize) -> Mat<f64> {
        let mut dense = Mat::zeros(moments, self.hard);
        (0..self.hard).for_each(|i| add_row(dense.col_as_slice_mut(i), 1.0, self.rows[i]));
        let factor = self.factor.submatrix(0, 0, self.hard, self.hard);
        solve_lower_triangular_in_place(factor, dense.as_mut().transpose_mut(), Par::Seq);
        dense
    }
}
