//! What a relaxation will cost, from counts alone.

use super::layout::{Frame, Layout};
use crate::relax::Options;
use crate::{Error, Result};

/// The work of an iteration on one block beyond its arithmetic, in operations.
const BLOCK_OVERHEAD: f64 = 2e4;
/// The memory that one term of one entry takes on its way to the solver.
const BYTES_PER_TERM: f64 = 150.0;

/// An estimate. Its numbers may be infinite.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    /// Floating-point operations in one interior-point iteration.
    pub(crate) flops: f64,
    pub(crate) bytes: f64,
}

impl Size {
    /// Whole matrices of an order, with the moments as variables.
    pub(crate) fn of_whole(frame: &Frame, order: usize) -> Self {
        let mut size = Self::default();
        for (clique, members) in frame.cliques.iter().enumerate() {
            let equalities = frame.equalities_in[clique].iter();
            let degrees: Vec<_> =
                equalities.map(|&h| frame.problem.equalities()[h].degree()).collect();
            let counts: Vec<f64> =
                (0..=2 * order).map(|d| frame.rules.basis_size(members, d)).collect();
            let free = modulo_equalities(counts.clone(), &degrees);
            let (all, moments) = (counts[2 * order], free[2 * order]);
            size.bytes += BYTES_PER_TERM * all * (1.0 + degrees.len() as f64 / 4.0);
            for &generator in &frame.generators_in[clique] {
                let terms = frame.generators[generator].polynomial.terms().len();
                size.add_block(free[frame.basis_degree(generator, order)], terms as f64, moments);
            }
            // The clique's own moments are eliminated from the Schur complement before the shared.
            let separator: Vec<usize> = frame.cliques.separator(clique).collect();
            let shared = frame.rules.basis_size(&separator, 2 * order) / all;
            size.flops += moments.powi(3) * (1.0 - shared.powi(3)) / 3.0;
            size.bytes += 16.0 * moments.powi(2) * (1.0 - shared.powi(2));
        }
        size.or_infinite()
    }

    /// Blocks that term sparsity has split.
    pub(crate) fn of_layout(frame: &Frame, layout: &Layout) -> Self {
        let mut size = Self::default();
        for matrix in &layout.matrices {
            let rows = matrix.basis.len() as f64;
            let terms = frame.generators[matrix.generator].polynomial.terms().len() as f64;
            let moments = rows * (rows + 1.0) / 2.0;
            size.add_block(rows, terms, moments);
            size.flops += moments.powi(3) / 3.0;
            size.bytes += 8.0 * moments.powi(2);
        }
        size
    }

    /// Order 1 with the whole moment matrix as the unknown.
    pub(crate) fn of_matrix_form(frame: &Frame, products: usize) -> Self {
        let problem = &frame.problem;
        let linear = problem.equalities().iter().filter(|h| h.degree() == 1).count();
        let all = (problem.variable_count() + 1) as f64;
        let rows = (all - linear as f64).max(1.0);
        let variables =
            (problem.equalities().len() - linear + frame.generators.len() + products) as f64;
        Self {
            flops: BLOCK_OVERHEAD
                + 20.0 * rows.powi(3)
                + 20.0 * variables * rows.powi(2)
                + variables.powi(3) / 3.0
                + 200.0 * all.powi(2),
            bytes: 2.0 * BYTES_PER_TERM * all.powi(2) + 16.0 * variables.powi(2),
        }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self { flops: self.flops + other.flops, bytes: self.bytes + other.bytes }
    }

    fn add_block(&mut self, rows: f64, terms: f64, moments: f64) {
        let coefficients = terms * rows * rows / 2.0;
        if rows > 1.0 {
            let schur = (4.0 * coefficients.powi(2)).min(4.0 * moments * rows.powi(3));
            self.flops += BLOCK_OVERHEAD + 12.0 * rows.powi(3) + schur;
        }
        self.bytes += BYTES_PER_TERM * coefficients + 100.0 * rows * rows;
    }

    /// Counts that overflow leave NaN behind.
    fn or_infinite(self) -> Self {
        let overflowed = Self { flops: f64::INFINITY, bytes: f64::INFINITY };
        if (self.flops + self.bytes).is_nan() { overflowed } else { self }
    }
}

/// Turns the counts of monomials up to each degree into counts modulo generic equalities: each
/// multiplies the Hilbert series by 1 − tᵈ.
fn modulo_equalities(mut counts: Vec<f64>, degrees: &[usize]) -> Vec<f64> {
    for &degree in degrees.iter().filter(|&&degree| degree > 0) {
        for top in (degree..counts.len()).rev() {
            counts[top] = (counts[top] - counts[top - degree]).max(1.0);
        }
    }
    counts
}

pub(crate) fn check_bytes(bytes: u64, options: &Options) -> Result<()> {
    Error::check_size("the relaxation's memory in bytes", bytes, options.settings.memory_limit)
}
