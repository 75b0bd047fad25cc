//! Sparse LDLᵀ factorisation without pivoting, which reveals the inertia.

use super::Pattern;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLdltRef;
use faer::sparse::linalg::cholesky::{
    self, CholeskySymbolicParams, LdltRef, SymbolicCholesky, SymbolicCholeskyRaw,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

/// The most numbers in a factor.
const MAX_FILL: usize = 100_000_000;

/// The symbolic work for symmetric matrices with one pattern, which holds the diagonal.
#[derive(Debug)]
pub(crate) struct Ldl {
    pub(crate) pattern: Pattern,
    symbolic: SymbolicCholesky<usize>,
}

pub(crate) struct LdlFactors<'a> {
    symbolic: &'a SymbolicCholesky<usize>,
    values: Vec<f64>,
}

impl Ldl {
    /// `None` if the factor would be too large.
    pub(crate) fn new(pattern: Pattern) -> Option<Self> {
        let params = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
            ..Default::default()
        };
        let (shape, ordering) = (columns(&pattern), Default::default());
        let symbolic = cholesky::factorize_symbolic_cholesky(shape, Side::Lower, ordering, params);
        Some(Self { symbolic: symbolic.ok().filter(|s| s.len_val() <= MAX_FILL)?, pattern })
    }

    /// The numbers in a factor.
    pub(crate) fn fill(&self) -> usize {
        self.symbolic.len_val()
    }

    /// `None` at a pivot that is zero.
    pub(crate) fn factor(&self, entries: &[f64]) -> Option<LdlFactors<'_>> {
        let (symbolic, (exactly, params)) = (&self.symbolic, Default::default());
        let mut values = vec![0.0; symbolic.len_val()];
        let mut scratch =
            MemBuffer::new(symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, params));
        let (matrix, stack) =
            (SparseColMatRef::new(columns(&self.pattern), entries), MemStack::new(&mut scratch));
        symbolic
            .factorize_numeric_ldlt(
                &mut values,
                matrix,
                Side::Lower,
                exactly,
                Par::Seq,
                stack,
                params,
            )
            .ok()?;
        Some(LdlFactors { symbolic, values })
    }
}

impl LdlFactors<'_> {
    /// Overwrites each column with its solution.
    pub(crate) fn solve_columns(&self, rhs: MatMut<'_, f64>) {
        let mut scratch =
            MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(rhs.ncols(), Par::Seq));
        let (factors, stack) =
            (LdltRef::new(self.symbolic, &self.values), MemStack::new(&mut scratch));
        factors.solve_in_place_with_conj(Conj::No, rhs, Par::Seq, stack);
    }

    pub(crate) fn solve(&self, rhs: &mut [f64]) {
        self.solve_columns(MatMut::from_column_major_slice_mut(rhs, rhs.len(), 1));
    }

    /// Visits each column of L, in the order of elimination: its pivot, and the rows and values of its
    /// entries, which begin with the diagonal's. That one's value is the pivot again.
    pub(crate) fn for_each_column(&self, mut visit: impl FnMut(f64, &[usize], &[f64])) {
        let SymbolicCholeskyRaw::Supernodal(shape) = self.symbolic.raw() else {
            unreachable!("the factor is supernodal")
        };
        let factors = SupernodalLdltRef::new(shape, &self.values);
        for node in (0..shape.n_supernodes()).map(|node| factors.supernode(node)) {
            let own = node.start()..node.start() + node.val().ncols();
            let rows = Vec::from_iter(own.chain(node.pattern().iter().copied()));
            for (j, column) in node.val().col_iter().enumerate() {
                let column = column.try_as_col_major().expect("it is stored by columns").as_slice();
                visit(column[j], &rows[j..], &column[j..]);
            }
        }
    }
}

/// A symmetric pattern's rows are its columns.
fn columns(pattern: &Pattern) -> SymbolicSparseColMatRef<'_, usize> {
    let order = pattern.width;
    SymbolicSparseColMatRef::new_checked(order, order, &pattern.row_starts, None, &pattern.columns)
}
