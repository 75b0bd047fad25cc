//! The share in the Schur complement of a block whose matrices are dense, by matrix products alone.
//!
//! There is a basis `R` with `W = R R'` and `Z = R D R'` for a diagonal `D`. With `Gᵢ = R' Fᵢ R`,
//! `Fᵢ•(W Fⱼ Z) = Σ dₚ Gᵢ[p, q] Gⱼ[p, q]`. That is a Gram matrix, so it stays positive semidefinite
//! where the direct formula loses all its digits to cancellation.

use std::ops::Range;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_upper_triangular_in_place;
use faer::{Accum, ColMut, Par};

use super::columns::{Columns, at_least};
use crate::sdp::interior::algebra::{multiply, subtract_gram, view, view_mut};
use crate::sdp::interior::cone::PsdCone;
use crate::sdp::interior::team::Team;

/// The vectors whose Gram matrix is a block's share.
#[derive(Debug, Default)]
pub struct Roots {
    /// For each variable, the upper triangle of `G` times the `scales`.
    vectors: Vec<f64>,
    scales: Vec<f64>,
    basis: Vec<f64>,
}

impl Roots {
    /// Computes them at the current iterate. `weights` has a column for each variable.
    pub fn update(&mut self, cone: &PsdCone, weights: &[f64], team: Team<'_>) {
        let (n, cells) = (cone.pattern.order, cone.pattern.variable_cells());
        self.find_basis(cone, team);
        let (basis, scales) = (view(&self.basis, n), &self.scales);
        let vectors = at_least(&mut self.vectors, scales.len() * cone.pattern.places.len());
        // As many matrices at once as stay in cache.
        let at_once = (9000 / (n * n)).max(1);
        let team = team.for_work((4 * n * vectors.len()) as f64);
        let batches =
            vectors.chunks_mut(at_once * scales.len()).zip(weights.chunks(at_once * cells.len()));
        team.share_with(
            &mut vec![Vec::new(); team.threads()],
            batches,
            |buffer, (vectors, weights)| {
                if team.should_stop() {
                    return;
                }
                // Matrices stacked on top of each other also lie side by side, with their columns
                // interleaved. So one product multiplies them all from the right, and one from the left.
                let tall = weights.len() / cells.len() * n;
                let (stack, half_done) = at_least(buffer, 2 * tall * n).split_at_mut(tall * n);
                if cells.len() < scales.len() {
                    stack.fill(0.0);
                }
                for (top, weights) in (0..tall).step_by(n).zip(weights.chunks(cells.len())) {
                    let matrix = &mut stack[top..];
                    for (cell, &weight) in cells.iter().zip(weights) {
                        let (upper, lower) = cell.mirror_pair(tall);
                        (matrix[upper], matrix[lower]) = (weight, weight);
                    }
                    matrix.iter_mut().step_by(tall + 1).for_each(|diagonal| *diagonal *= 2.0);
                }
                multiply(
                    view_mut(half_done, tall),
                    Accum::Replace,
                    1.0,
                    view(stack, tall),
                    basis,
                    team,
                );
                multiply(
                    view_mut(stack, n),
                    Accum::Replace,
                    1.0,
                    basis.transpose(),
                    view(half_done, n),
                    team,
                );
                for (top, vector) in (0..tall).step_by(n).zip(vectors.chunks_mut(scales.len())) {
                    for (q, column) in stack[top..].chunks(tall).enumerate() {
                        let packed = q * (q + 1) / 2..(q + 1) * (q + 2) / 2;
                        let factors = scales[packed.clone()].iter().zip(column);
                        vector[packed]
                            .iter_mut()
                            .zip(factors)
                            .for_each(|(root, (s, g))| *root = s * g);
                    }
                }
            },
        );
    }

    /// With `S = L L'` and `L' Z L = V D V'`, the basis is `L⁻ᵀ V`.
    fn find_basis(&mut self, cone: &PsdCone, team: Team<'_>) {
        use BlockStructure::{Rectangular, TriangularLower, TriangularUpper};
        let n = cone.pattern.order;
        let factors = cone.factors().map(|factor| view(factor, n));
        let (basis, mut scaled_dual) = (at_least(&mut self.basis, n * n), vec![0.0; n * n]);
        #[rustfmt::skip]
        triangular::matmul(
            view_mut(basis, n), Rectangular, Accum::Replace, factors.primal.transpose(),
            TriangularUpper, factors.dual, TriangularLower, 1.0, Par::Seq,
        );
        subtract_gram(view_mut(&mut scaled_dual, n), Accum::Replace, -1.0, view(basis, n), team);
        let mut diagonal = vec![0.0; n];
        let room = self_adjoint_evd_scratch::<f64>(
            n,
            ComputeEigenvectors::Yes,
            Par::Seq,
            Default::default(),
        );
        let outcome = self_adjoint_evd(
            view(&scaled_dual, n),
            ColMut::from_slice_mut(&mut diagonal).as_diagonal_mut(),
            Some(view_mut(basis, n)),
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(room)),
            Default::default(),
        );
        if outcome.is_err() {
            // The direction inherits this, and the solve ends with its best iterate.
            basis.fill(f64::NAN);
        }
        solve_upper_triangular_in_place(factors.primal.transpose(), view_mut(basis, n), Par::Seq);
        self.scales.clear();
        for (q, own) in diagonal.iter().enumerate() {
            let sums = diagonal[..q].iter().map(|other| own + other).chain([*own]);
            self.scales.extend(sums.map(|sum| sum.abs().sqrt()));
        }
    }

    /// Adds the columns of some of the block's variables.
    pub fn add_columns(
        &self,
        variables: Range<usize>,
        target: &mut Columns<'_>,
        buffer: &mut Vec<f64>,
        team: Team<'_>,
    ) {
        let later = view(&self.vectors, self.scales.len()).get(.., variables.start..).transpose();
        let height = later.nrows();
        let columns = at_least(buffer, height * variables.len());
        subtract_gram(view_mut(columns, height), Accum::Replace, -1.0, later, team);
        for (k, column) in columns.chunks(height).enumerate() {
            target.add(variables.start + k, column[k..].iter().copied());
        }
    }
}
