//! Cholesky factorisation of symmetric matrices with a fixed pattern, dense or sparse by size.

use super::lu::Lu;
use crate::linalg::Pattern;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::sparse::linalg::cholesky::{self as sparse, LltRef, SymbolicCholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, MatRef, Par, Side};

/// Factors matrices given by their lower triangles.
pub(crate) struct Cholesky {
    lower: Pattern,
    /// None for a dense matrix.
    symbolic: Option<SymbolicCholesky<usize>>,
    factor: Vec<f64>,
    scratch: MemBuffer,
}

impl Cholesky {
    pub(crate) fn new(lower: Pattern) -> Self {
        let order = lower.width;
        let analyse = || {
            let (ordering, params) = Default::default();
            sparse::factorize_symbolic_cholesky(upper(&lower), Side::Upper, ordering, params).ok()
        };
        let symbolic = if Lu::is_dense(&lower) { None } else { analyse() };
        let params = Default::default();
        let scratch = match &symbolic {
            Some(symbolic) => symbolic
                .factorize_numeric_llt_scratch::<f64>(Par::Seq, params)
                .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq)),
            None => llt::factor::cholesky_in_place_scratch::<f64>(order, Par::Seq, params),
        };
        let factor = vec![0.0; symbolic.as_ref().map_or(order * order, SymbolicCholesky::len_val)];
        Self { lower, symbolic, factor, scratch: MemBuffer::new(scratch) }
    }

    /// Factors the matrix with these nonzeros. Returns false unless it is positive definite.
    pub(crate) fn factor(&mut self, values: &[f64]) -> bool {
        let (order, stack) = (self.lower.width, MemStack::new(&mut self.scratch));
        let (exactly, params) = Default::default();
        if let Some(symbolic) = &self.symbolic {
            let matrix = SparseColMatRef::new(upper(&self.lower), values);
            let (factor, side) = (&mut self.factor, Side::Upper);
            return symbolic
                .factorize_numeric_llt(factor, matrix, side, exactly, Par::Seq, stack, params)
                .is_ok();
        }
        self.factor.fill(0.0);
        for ([row, column], &value) in self.lower.entries().zip(values) {
            self.factor[row + order * column] = value;
        }
        let matrix = MatMut::from_column_major_slice_mut(&mut self.factor, order, order);
        llt::factor::cholesky_in_place(matrix, exactly, Par::Seq, stack, params).is_ok()
    }

    /// Overwrites `rhs` with the solution.
    pub(crate) fn solve(&mut self, rhs: &mut [f64]) {
        let (order, stack) = (self.lower.width, MemStack::new(&mut self.scratch));
        let rhs = MatMut::from_column_major_slice_mut(rhs, order, 1);
        if let Some(symbolic) = &self.symbolic {
            LltRef::new(symbolic, &self.factor).solve_in_place_with_conj(
                Conj::No,
                rhs,
                Par::Seq,
                stack,
            );
        } else {
            let factor = MatRef::from_column_major_slice(&self.factor, order, order);
            llt::solve::solve_in_place(factor, rhs, Par::Seq, stack);
        }
    }
}

/// The rows of a lower triangle are the columns of the upper one.
fn upper(lower: &Pattern) -> SymbolicSparseColMatRef<'_, usize> {
    let order = lower.width;
    SymbolicSparseColMatRef::new_checked(order, order, &lower.row_starts, None, &lower.columns)
}
