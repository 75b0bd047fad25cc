//! Elimination of the equalities, and of the rows that they make redundant.

use super::linear::{Block, Linearized};
use crate::Monitor;
use crate::linalg::vector::{advance, dot, norm, scale};
use crate::relax::forms::tableau::{Column, Tableau};
use crate::relax::shape::layout::Multiple;
use faer::{Mat, MatRef};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

impl Linearized {
    /// For each structural moment, how the moment matrices use it. Those that they do not use are
    /// the best pivots, for their elimination costs no sparsity.
    pub(crate) fn columns(&self) -> Vec<Column> {
        let mut columns = vec![Column::default(); self.structural];
        let matrices = self.blocks.iter().filter(|block| block.is_moment_matrix());
        for term in matrices.flat_map(|block| &block.terms) {
            columns[term.moment] = Column { protected: true, uses: columns[term.moment].uses + 1 };
        }
        columns
    }

    /// Moves the equations of the chosen multiples to the front, and counts them.
    pub(crate) fn put_first(&mut self, chosen: impl Fn(&Multiple) -> bool) -> usize {
        let mut pairs: Vec<_> = self.multiples.drain(..).zip(self.equations.drain(..)).collect();
        pairs.sort_by_key(|(multiple, _)| !chosen(multiple));
        (self.multiples, self.equations) = pairs.into_iter().unzip();
        self.multiples.partition_point(chosen)
    }

    /// Removes the rows that are combinations of earlier ones for all moments that solve the
    /// equations. These come from consequences of lower degree than the multiples they are
    /// summed from, and show at random moments.
    pub(crate) fn drop_dependent_rows(&mut self, tableau: &Tableau, monitor: &Monitor) {
        const SAMPLES: usize = 2;
        let mut random = Pcg64Mcg::seed_from_u64(0);
        let samples: [Vec<f64>; SAMPLES] = std::array::from_fn(|_| {
            let mut y: Vec<f64> =
                self.cost.iter().map(|_| random.random_range(-1.0..1.0)).collect();
            tableau.complete(&mut y);
            y
        });
        let shrink = |block: &mut Block| {
            let size = block.size();
            let mut stacked = Mat::<f64>::zeros(SAMPLES * size, size);
            for (sample, y) in samples.iter().enumerate() {
                for term in &block.terms {
                    let (row, column, first) = (term.row, term.column, sample * size);
                    stacked[(first + row, column)] += term.value * y[term.moment];
                    stacked[(first + column, row)] = stacked[(first + row, column)];
                }
            }
            if let Some(keep) = independent_columns(stacked.as_ref(), monitor) {
                block.keep_rows(&keep);
            }
        };
        self.blocks.iter_mut().take_while(|_| !monitor.should_stop()).for_each(shrink);
        self.blocks.retain(|block| !block.terms.is_empty());
    }
}

/// Marks each column that is not a combination of earlier ones. The entries are of size about 1.
/// `None` if it is told to stop.
pub(crate) fn independent_columns(matrix: MatRef<'_, f64>, monitor: &Monitor) -> Option<Vec<bool>> {
    const TOLERANCE: f64 = 1e-10;
    let mut orthonormal: Vec<Vec<f64>> = Vec::new();
    let mut admit = |column: faer::ColRef<'_, f64>| {
        let mut rest: Vec<f64> = column.iter().copied().collect();
        // Gram-Schmidt is accurate when done twice.
        for direction in orthonormal.iter().chain(&orthonormal) {
            let share = dot(direction, &rest);
            advance(&mut rest, -share, direction);
        }
        let length = norm(&rest);
        let independent = length > TOLERANCE * column.norm_l2().max(1.0);
        if independent {
            scale(&mut rest, length.recip());
            orthonormal.push(rest);
        }
        independent
    };
    matrix.col_iter().map(|column| (!monitor.should_stop()).then(|| admit(column))).collect()
}
