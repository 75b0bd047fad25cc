//! Products, factorisations and eigenpairs of dense matrices, on one thread.
//!
//! faer's operators and methods for these follow its global thread setting and split their sums by
//! it. That would escape the option `threads` and make the last bits depend on the machine.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::linalg::evd::{self, ComputeEigenvectors};
use faer::linalg::householder;
use faer::linalg::matmul::matmul;
use faer::linalg::qr::no_pivoting::factor as qr;
use faer::{Accum, Conj, Mat, MatMut, MatRef, Par};
use num_complex::Complex64;

/// The matrix product.
pub(crate) fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Mat<f64> {
    let mut result = Mat::zeros(left.nrows(), right.ncols());
    matmul(result.as_mut(), Accum::Replace, left, right, 1.0, Par::Seq);
    result
}

/// Bᵀ·A·B, for the matrix A and the basis B.
pub(crate) fn congruence(matrix: MatRef<'_, f64>, basis: MatRef<'_, f64>) -> Mat<f64> {
    product(product(basis.transpose(), matrix).as_ref(), basis)
}

/// The Cholesky factorisation L·Lᵀ of a positive definite matrix.
#[derive(Clone, Debug)]
pub(crate) struct Llt(Mat<f64>);

impl Llt {
    /// Reads the lower triangle. Fails on a pivot that is not positive.
    pub(crate) fn of(matrix: MatRef<'_, f64>) -> Option<Self> {
        let (n, params) = (matrix.nrows(), Default::default());
        let mut factor = Mat::zeros(n, n);
        factor.copy_from_triangular_lower(matrix);
        let mut buffer =
            MemBuffer::new(llt::factor::cholesky_in_place_scratch::<f64>(n, Par::Seq, params));
        let (exactly, stack) = (Default::default(), MemStack::new(&mut buffer));
        llt::factor::cholesky_in_place(factor.as_mut(), exactly, Par::Seq, stack, params).ok()?;
        Some(Self(factor))
    }

    /// A⁻¹ times `rhs`.
    pub(crate) fn solve(&self, mut rhs: Mat<f64>) -> Mat<f64> {
        let scratch = llt::solve::solve_in_place_scratch::<f64>(rhs.nrows(), rhs.ncols(), Par::Seq);
        let mut buffer = MemBuffer::new(scratch);
        let stack = MemStack::new(&mut buffer);
        llt::solve::solve_in_place(self.0.as_ref(), rhs.as_mut(), Par::Seq, stack);
        rhs
    }
}

/// The factor Q of the thin QR factorisation, by Householder reflections.
pub(crate) fn orthonormal_basis(mut matrix: Mat<f64>) -> Mat<f64> {
    let (m, n) = matrix.shape();
    let (size, block) = (m.min(n), qr::recommended_block_size::<f64>(m, n));
    let (mut coefficients, mut basis) = (Mat::zeros(block, size), Mat::identity(m, size));
    let params = Default::default();
    let mut buffer =
        MemBuffer::new(qr::qr_in_place_scratch::<f64>(m, n, block, Par::Seq, params).or(
            householder::apply_block_householder_sequence_on_the_left_in_place_scratch::<f64>(
                m, block, size,
            ),
        ));
    let stack = MemStack::new(&mut buffer);
    qr::qr_in_place(matrix.as_mut(), coefficients.as_mut(), Par::Seq, stack, params);
    householder::apply_block_householder_sequence_on_the_left_in_place_with_conj(
        matrix.subcols(0, size),
        coefficients.as_ref(),
        Conj::No,
        basis.as_mut(),
        Par::Seq,
        stack,
    );
    basis
}

/// The approximate eigenvalues of a symmetric matrix, ascending, and its eigenvectors.
#[derive(Clone, Debug)]
pub(crate) struct Spectrum {
    pub(crate) values: Vec<f64>,
    pub(crate) vectors: Mat<f64>,
}

impl Spectrum {
    /// Reads the lower triangle. Fails on a matrix that is not finite.
    pub(crate) fn of(matrix: MatRef<'_, f64>) -> Option<Self> {
        let mut vectors = Mat::zeros(matrix.nrows(), matrix.nrows());
        Some(Self { values: decompose_symmetric(matrix, Some(vectors.as_mut()))?, vectors })
    }

    /// The matrix with the same eigenvectors, each scaled by a function of its eigenvalue.
    pub(crate) fn scaled_vectors(&self, scale: impl Fn(f64) -> f64) -> Mat<f64> {
        let scales: Vec<f64> = self.values.iter().map(|&value| scale(value)).collect();
        Mat::from_fn(scales.len(), scales.len(), |i, j| self.vectors[(i, j)] * scales[j])
    }
}

/// The values of a [`Spectrum`] alone.
pub(crate) fn symmetric_eigenvalues(matrix: MatRef<'_, f64>) -> Option<Vec<f64>> {
    decompose_symmetric(matrix, None)
}

fn decompose_symmetric(
    matrix: MatRef<'_, f64>,
    vectors: Option<MatMut<'_, f64>>,
) -> Option<Vec<f64>> {
    let n = matrix.nrows();
    let mut values = Diag::zeros(n);
    if !matrix.is_all_finite() {
        return None;
    } else if n > 0 {
        let params = Default::default();
        let scratch = evd::self_adjoint_evd_scratch::<f64>(n, wanted(&vectors), Par::Seq, params);
        let mut buffer = MemBuffer::new(scratch);
        let stack = MemStack::new(&mut buffer);
        evd::self_adjoint_evd(matrix, values.as_mut(), vectors, Par::Seq, stack, params).ok()?;
    }
    Some(values.column_vector().iter().copied().collect())
}

/// The eigenvalues of a real square matrix, and its right eigenvectors, which are not normalised.
/// They come in no order, but the two of a conjugate pair are neighbours.
#[derive(Clone, Debug)]
pub(crate) struct Eigenpairs {
    pub(crate) values: Vec<Complex64>,
    pub(crate) vectors: Mat<Complex64>,
}

impl Eigenpairs {
    /// Fails on a matrix that is not finite, or if the QR algorithm does not converge.
    pub(crate) fn of(matrix: MatRef<'_, f64>) -> Option<Self> {
        let n = matrix.nrows();
        let mut packed = Mat::zeros(n, n);
        let values = decompose(matrix, Some(packed.as_mut()))?;
        let mut vectors = Mat::from_fn(n, n, |i, j| Complex64::from(packed[(i, j)]));
        // A pair's two columns hold the real and the imaginary part of its first vector.
        let complex: Vec<usize> = (0..n).filter(|&j| values[j].im != 0.0).collect();
        for &j in complex.iter().step_by(2) {
            for i in 0..n {
                vectors[(i, j)] = Complex64::new(packed[(i, j)], packed[(i, j + 1)]);
                vectors[(i, j + 1)] = vectors[(i, j)].conj();
            }
        }
        Some(Self { values, vectors })
    }
}

/// The values of [`Eigenpairs`] alone.
pub(crate) fn eigenvalues(matrix: MatRef<'_, f64>) -> Option<Vec<Complex64>> {
    decompose(matrix, None)
}

fn decompose(matrix: MatRef<'_, f64>, vectors: Option<MatMut<'_, f64>>) -> Option<Vec<Complex64>> {
    let n = matrix.nrows();
    let (mut real, mut imaginary) = (Diag::zeros(n), Diag::zeros(n));
    if !matrix.is_all_finite() {
        return None;
    } else if n > 0 {
        let (left, params) = (ComputeEigenvectors::No, Default::default());
        let scratch = evd::evd_scratch::<f64>(n, left, wanted(&vectors), Par::Seq, params);
        let mut buffer = MemBuffer::new(scratch);
        let (re, im, stack) = (real.as_mut(), imaginary.as_mut(), MemStack::new(&mut buffer));
        evd::evd_real(matrix, re, im, None, vectors, Par::Seq, stack, params).ok()?;
    }
    Some((0..n).map(|k| Complex64::new(real[k], imaginary[k])).collect())
}

fn wanted(vectors: &Option<MatMut<'_, f64>>) -> ComputeEigenvectors {
    if vectors.is_some() { ComputeEigenvectors::Yes } else { ComputeEigenvectors::No }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    fn random(rows: usize, columns: usize) -> Mat<f64> {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        Mat::from_fn(rows, columns, |_, _| random.random_range(-1.0..1.0))
    }

    #[test]
    fn eigenpairs_meet_their_equation() {
        for n in [0, 1, 2, 7, 90] {
            let a = random(n, n);
            let Eigenpairs { values, vectors } = Eigenpairs::of(a.as_ref()).unwrap();
            assert!(n < 7 || values.iter().any(|value| value.im != 0.0));
            for (k, value) in values.iter().enumerate() {
                let length = vectors.col(k).norm_l2();
                for i in 0..n {
                    let image: Complex64 = (0..n).map(|j| a[(i, j)] * vectors[(j, k)]).sum();
                    assert!((image - value * vectors[(i, k)]).norm() < 1e-11 * length);
                }
            }
            let alone = eigenvalues(a.as_ref()).unwrap();
            assert!(values.iter().all(|v| alone.iter().any(|w| (v - w).norm() < 1e-10)));
        }
        assert!(eigenvalues(Mat::full(2, 2, f64::NAN).as_ref()).is_none());
    }

    #[test]
    fn factorisations_reproduce_their_matrix() {
        for (m, n) in [(3, 0), (1, 1), (9, 4), (150, 70)] {
            let a = random(m, n);
            let q = orthonormal_basis(a.clone());
            let close = |a: &Mat<f64>, b: &Mat<f64>| (a - b).norm_max() < 1e-11;
            assert!(close(&product(q.transpose(), q.as_ref()), &Mat::identity(n, n)));
            assert!(close(&product(q.as_ref(), product(q.transpose(), a.as_ref()).as_ref()), &a));

            let gram = product(a.transpose(), a.as_ref());
            assert!(close(
                &Llt::of(gram.as_ref()).unwrap().solve(gram.clone()),
                &Mat::identity(n, n)
            ));
            assert_eq!(Llt::of((-&gram).as_ref()).is_none(), n > 0);
            let Spectrum { vectors, .. } = Spectrum::of(gram.as_ref()).unwrap();
            let values = symmetric_eigenvalues(gram.as_ref()).unwrap();
            let diagonal = Mat::from_fn(n, n, |i, j| if i == j { values[i] } else { 0.0 });
            assert!(
                values.is_sorted()
                    && close(&congruence(gram.as_ref(), vectors.as_ref()), &diagonal)
            );
        }
    }
}
