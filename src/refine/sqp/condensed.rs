//! The matrix H + δI + AᵀWA, to which every linear system of SQP reduces.

use super::program::{Model, Program};
use crate::linalg::Cholesky;
use crate::linalg::Pattern;

/// With large weights W on the active rows, the matrix is positive definite exactly when H + δI is
/// so on their null space. One Cholesky factorisation thus both solves and tests for convexity.
pub(super) struct Condensed {
    /// Where the diagonal, the Hessian's entries and each row's products go in `values`.
    diagonal: Vec<usize>,
    hessian: Vec<usize>,
    products: Vec<usize>,
    values: Vec<f64>,
    cholesky: Cholesky,
}

impl Condensed {
    pub(super) fn new(program: &Program) -> Self {
        let rows = &program.rows.pattern;
        let diagonal = || (0..rows.width).map(|i| [i, i]);
        let hessian = || program.hessian.entries.iter().map(|entry| [entry.row, entry.column]);
        let products = || {
            (0..rows.height()).flat_map(|row| {
                let columns = &rows.columns[rows.row(row)];
                (0..columns.len())
                    .flat_map(move |i| columns[..=i].iter().map(move |&j| [columns[i], j]))
            })
        };
        let mut entries: Vec<[usize; 2]> = diagonal().chain(hessian()).chain(products()).collect();
        entries.sort_unstable();
        entries.dedup();
        let position = |entry: [usize; 2]| entries.partition_point(|other| *other < entry);
        Self {
            diagonal: diagonal().map(position).collect(),
            hessian: hessian().map(position).collect(),
            products: products().map(position).collect(),
            values: vec![0.0; entries.len()],
            cholesky: Cholesky::new(Pattern::from_sorted(rows.width, rows.width, entries)),
        }
    }

    /// Returns false unless the matrix is positive definite.
    pub(super) fn factor(
        &mut self,
        program: &Program,
        model: &Model,
        shift: f64,
        weights: &[f64],
    ) -> bool {
        self.values.fill(0.0);
        self.diagonal.iter().for_each(|&at| self.values[at] = shift);
        self.hessian.iter().zip(&model.hessian).for_each(|(&at, value)| self.values[at] += value);
        let mut places = &self.products[..];
        for (row, weight) in weights.iter().enumerate() {
            let slopes = &model.jacobian[program.rows.pattern.row(row)];
            for (i, first) in slopes.iter().enumerate() {
                for (second, &at) in slopes[..=i].iter().zip(places) {
                    self.values[at] += weight * first * second;
                }
                places = &places[i + 1..];
            }
        }
        self.cholesky.factor(&self.values)
    }

    /// Factors with about the least shift from `least` up that makes the matrix definite.
    pub(super) fn convexify(
        &mut self,
        program: &Program,
        model: &Model,
        least: f64,
        weights: &[f64],
    ) -> Option<f64> {
        let first_raise = (4.0 * least).max(1e-6 * model.scale);
        let raised = std::iter::successors(Some(first_raise), |shift| Some(6.0 * shift));
        let mut shifts = std::iter::once(least).chain(raised).take(30);
        shifts.find(|&shift| self.factor(program, model, shift, weights))
    }

    pub(super) fn solve(&mut self, rhs: &mut [f64]) {
        self.cholesky.solve(rhs);
    }
}
