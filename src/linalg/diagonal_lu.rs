//! Sparse LU factorisation that pivots along the diagonal, and so reveals the inertia.
//!
//! If positive factors on its rows make a matrix symmetric, it has as many positive eigenvalues as
//! positive pivots, by Sylvester's law. Discretised elliptic operators seldom need other pivots.

use super::narrow_lu::NarrowLu;
use super::sparse_lu::{Lanes, SparseLu};
use super::{Pace, Pattern};
use faer::MatMut;
use rayon::prelude::*;

/// The factors of matrices that share one pattern, which holds the diagonal. Clones share the
/// symbolic work.
#[derive(Clone, Debug)]
pub(crate) struct DiagonalLu(Method);

#[derive(Clone, Debug)]
enum Method {
    Narrow(NarrowLu),
    Frontal(SparseLu),
}

impl DiagonalLu {
    pub(crate) fn new(pattern: &Pattern) -> Self {
        let frontal = || Method::Frontal(SparseLu::along_diagonal(pattern));
        Self(NarrowLu::new(pattern).map_or_else(frontal, Method::Narrow))
    }

    /// Whether a factorisation costs about as little as a solve.
    pub(crate) fn is_narrow(&self) -> bool {
        matches!(self.0, Method::Narrow(_))
    }

    /// The cost of a factorisation, in the operations of a dense product that take as long.
    pub(crate) fn flops(&self, order: usize) -> f64 {
        match &self.0 {
            Method::Narrow(lu) => lu.flops(),
            Method::Frontal(lu) => 2.0 * lu.flops() + 1e4 * order as f64,
        }
    }

    /// False if the matrix is singular, or the work is abandoned.
    pub(crate) fn factor<'a>(&mut self, values: &[f64], pace: impl Into<Pace<'a>>) -> bool {
        match &mut self.0 {
            Method::Narrow(lu) => lu.factor(values),
            Method::Frontal(lu) => lu.factor(values, pace),
        }
    }

    /// Overwrites `rhs` with the solution.
    pub(crate) fn solve(&mut self, rhs: &mut [f64]) {
        match &mut self.0 {
            Method::Narrow(lu) => lu.solve(rhs),
            Method::Frontal(lu) => lu.solve(rhs),
        }
    }

    /// Overwrites each column with its solution. The threads share the columns.
    pub(crate) fn solve_columns(&self, columns: MatMut<'_, f64>) {
        let lanes = Lanes::default().len();
        columns.par_col_chunks_mut(lanes).for_each(|mut block| match &self.0 {
            Method::Narrow(lu) => {
                for mut column in block.col_iter_mut() {
                    let mut rhs: Vec<f64> = column.as_ref().iter().copied().collect();
                    lu.solve(&mut rhs);
                    column.copy_from(faer::ColRef::from_slice(&rhs));
                }
            }
            Method::Frontal(lu) => {
                let mut rhs = vec![Lanes::default(); block.nrows()];
                for (lane, column) in block.as_ref().col_iter().enumerate() {
                    rhs.iter_mut().zip(column.iter()).for_each(|(row, &value)| row[lane] = value);
                }
                lu.solve_lanes(&mut rhs);
                for (lane, column) in block.as_mut().col_iter_mut().enumerate() {
                    rhs.iter().zip(column.iter_mut()).for_each(|(row, value)| *value = row[lane]);
                }
            }
        });
    }

    /// The number of positive pivots, unless one had to leave the diagonal.
    pub(crate) fn positive_pivots(&self) -> Option<usize> {
        match &self.0 {
            Method::Narrow(lu) => Some(lu.positive_pivots()),
            Method::Frontal(lu) => lu.positive_pivots(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::dense::symmetric_eigenvalues;
    use faer::{Mat, Par};

    /// Δ + c(x) on a torus, which is a ring if it has one row.
    fn helmholtz(width: usize, height: usize) -> Mat<f64> {
        let mut matrix = Mat::zeros(width * height, width * height);
        for i in 0..width * height {
            let east = i / width * width + (i + 1) % width;
            for j in [east, (i + width) % (width * height)].into_iter().filter(|&j| j != i) {
                for [row, column] in [[i, j], [j, i]] {
                    matrix[(row, column)] += 1.0;
                    matrix[(row, row)] -= 1.0;
                }
            }
            matrix[(i, i)] += 0.4 + 0.3 * (i as f64).sin();
        }
        matrix
    }

    #[test]
    fn both_methods_solve_and_count_the_positive_eigenvalues() {
        for (width, height) in [(90, 1), (23, 21)] {
            let (matrix, n) = (helmholtz(width, height), width * height);
            let all = (0..n).flat_map(|i| (0..n).map(move |j| [i, j]));
            let pattern = Pattern::from_sorted(n, n, all.filter(|&[i, j]| matrix[(i, j)] != 0.0));
            let values: Vec<f64> = pattern.entries().map(|[i, j]| matrix[(i, j)]).collect();
            let mut lu = DiagonalLu::new(&pattern);
            assert!(lu.factor(&values, Par::Seq) && lu.is_narrow() == (height == 1));

            let spectrum = symmetric_eigenvalues(matrix.as_ref()).unwrap();
            let positive = spectrum.iter().filter(|&&value| value > 0.0).count();
            assert!(positive > 10 && lu.positive_pivots() == Some(positive));
            let mut columns = matrix.subcols(0, 11).to_owned();
            lu.solve_columns(columns.as_mut());
            assert!((columns - Mat::<f64>::identity(n, 11)).norm_max() < 1e-8);
        }
    }
}
