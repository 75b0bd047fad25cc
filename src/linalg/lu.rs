//! LU factorisation of square matrices with a fixed pattern, dense or sparse by size.

use super::pace::Pace;
use super::sparse_lu::SparseLu;
use crate::linalg::Pattern;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor::{self, PartialPivLuParams};
use faer::linalg::triangular_solve::{
    solve_unit_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Auto, Mat, MatMut, MatRef, Par};

/// Below this order the bookkeeping of a sparse factorisation costs more than the zeros.
const DENSE_ORDER: usize = 110;
/// A larger matrix is dense too once this share of its entries is nonzero.
const DENSE_SHARE: f64 = 0.12;

/// Symbolic work is done once; each numeric factorisation and solve reuses it.
pub(crate) enum Lu {
    Dense(DenseLu),
    Sparse(Box<SparseLu>),
}

impl Lu {
    pub(crate) fn new(pattern: &Pattern) -> Self {
        if Self::is_dense(pattern) {
            Self::Dense(DenseLu::new(pattern))
        } else {
            Self::Sparse(Box::new(SparseLu::new(pattern)))
        }
    }

    pub(crate) fn is_dense(pattern: &Pattern) -> bool {
        let order = pattern.width;
        order <= DENSE_ORDER || pattern.columns.len() as f64 >= DENSE_SHARE * (order as f64).powi(2)
    }

    /// The cost of a factorisation in floating-point operations, overhead included.
    pub(crate) fn flops(&self) -> f64 {
        match self {
            Self::Dense(lu) => (lu.order as f64).powi(2) * (40.0 + 0.5 * lu.order as f64),
            Self::Sparse(lu) => 3.0 * lu.flops(),
        }
    }

    /// Factors the matrix with these nonzeros. Returns false if it is singular, or the work is
    /// abandoned.
    pub(crate) fn factor<'a>(&mut self, values: &[f64], pace: impl Into<Pace<'a>>) -> bool {
        match self {
            Self::Dense(lu) => lu.factor(values),
            Self::Sparse(lu) => lu.factor(values, pace),
        }
    }

    /// Overwrites `rhs` with the solution.
    pub(crate) fn solve(&mut self, rhs: &mut [f64]) {
        match self {
            Self::Dense(lu) => lu.solve(rhs),
            Self::Sparse(lu) => lu.solve(rhs),
        }
    }
}

pub(crate) struct DenseLu {
    order: usize,
    /// Where each nonzero lies in `factors`, which is stored by columns.
    offsets: Vec<usize>,
    factors: Vec<f64>,
    permutation: Vec<usize>,
    inverse_permutation: Vec<usize>,
    exchanges: usize,
    permuted: Vec<f64>,
    scratch: MemBuffer,
}

impl DenseLu {
    fn new(pattern: &Pattern) -> Self {
        let order = pattern.width;
        let offsets = pattern.entries().map(|[row, column]| row + order * column).collect();
        Self { offsets, ..Self::full(order) }
    }

    /// For matrices that are given whole.
    pub(crate) fn full(order: usize) -> Self {
        let scratch =
            factor::lu_in_place_scratch::<usize, f64>(order, order, Par::Seq, Default::default());
        Self {
            order,
            offsets: Vec::new(),
            factors: vec![0.0; order * order],
            permutation: vec![0; order],
            inverse_permutation: vec![0; order],
            exchanges: 0,
            permuted: vec![0.0; order],
            scratch: MemBuffer::new(scratch),
        }
    }

    fn factor(&mut self, values: &[f64]) -> bool {
        self.factors.fill(0.0);
        for (&offset, &value) in self.offsets.iter().zip(values) {
            self.factors[offset] = value;
        }
        self.decompose()
    }

    /// Factors a matrix after multiplying each row by its scale. Returns false if it is singular.
    pub(crate) fn factor_scaled(&mut self, matrix: &Mat<f64>, scales: &[f64]) -> bool {
        for (k, column) in self.factors.chunks_exact_mut(self.order).enumerate() {
            let entries = column.iter_mut().zip(matrix.col_as_slice(k)).zip(scales);
            entries.for_each(|((entry, value), scale)| *entry = value * scale);
        }
        self.decompose()
    }

    /// Whether the determinant is positive.
    pub(crate) fn is_positive(&self) -> bool {
        let negatives = self.factors.iter().step_by(self.order + 1).filter(|pivot| **pivot < 0.0);
        (negatives.count() + self.exchanges).is_multiple_of(2)
    }

    fn decompose(&mut self) -> bool {
        // Recursing down to narrow panels hands most of a small matrix to the product kernels.
        let params = PartialPivLuParams { recursion_threshold: 8, ..Auto::<f64>::auto() };
        let (info, _) = factor::lu_in_place(
            MatMut::from_column_major_slice_mut(&mut self.factors, self.order, self.order),
            &mut self.permutation,
            &mut self.inverse_permutation,
            Par::Seq,
            MemStack::new(&mut self.scratch),
            params.into(),
        );
        self.exchanges = info.transposition_count;
        self.factors.iter().step_by(self.order + 1).all(|pivot| pivot.is_normal())
    }

    pub(crate) fn solve(&mut self, rhs: &mut [f64]) {
        for (permuted, &row) in self.permuted.iter_mut().zip(&self.permutation) {
            *permuted = rhs[row];
        }
        rhs.copy_from_slice(&self.permuted);
        let factors = MatRef::from_column_major_slice(&self.factors, self.order, self.order);
        let mut rhs = MatMut::from_column_major_slice_mut(rhs, self.order, 1);
        solve_unit_lower_triangular_in_place(factors, rhs.as_mut(), Par::Seq);
        solve_upper_triangular_in_place(factors, rhs, Par::Seq);
    }
}
