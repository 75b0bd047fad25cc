//! Work on matrices with many rows and few columns. The threads share fixed blocks of rows, so their
//! number changes no bit.

use super::Pattern;
use super::dense::{Spectrum, orthonormal_basis, product};
use faer::linalg::matmul::matmul;
use faer::{Accum, ColMut, ColRef, Mat, MatMut, MatRef, Par};
use rayon::prelude::*;

const BLOCK: usize = 1024;

/// AᵀB.
pub(crate) fn gram(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Mat<f64> {
    let blocks = a.par_row_chunks(BLOCK).zip(b.par_row_chunks(BLOCK));
    let parts: Vec<Mat<f64>> = blocks.map(|(a, b)| product(a.transpose(), b)).collect();
    parts.into_iter().fold(Mat::zeros(a.ncols(), b.ncols()), |sum, part| sum + part)
}

/// Replaces the first columns of `tall` by its product with `small`.
pub(crate) fn recombine(tall: MatMut<'_, f64>, small: MatRef<'_, f64>) {
    tall.par_row_chunks_mut(BLOCK).for_each(|block| {
        let copy = block.to_owned();
        matmul(block.subcols_mut(0, small.ncols()), Accum::Replace, &copy, small, 1.0, Par::Seq);
    });
}

/// Aᵀ·S·B, for the sparse matrix S with these nonzeros.
pub(crate) fn form(
    a: MatRef<'_, f64>,
    pattern: &Pattern,
    values: &[f64],
    b: MatRef<'_, f64>,
) -> Mat<f64> {
    let part = |(index, a): (usize, MatRef<'_, f64>)| {
        let mut block = Mat::zeros(a.nrows(), b.ncols());
        multiply_rows(block.as_mut(), index * BLOCK, pattern, values, b);
        product(a.transpose(), block.as_ref())
    };
    let parts: Vec<Mat<f64>> = a.par_row_chunks(BLOCK).enumerate().map(part).collect();
    parts.into_iter().fold(Mat::zeros(a.ncols(), b.ncols()), |sum, part| sum + part)
}

/// S·B, for the sparse matrix S with these nonzeros.
pub(crate) fn sparse_product(pattern: &Pattern, values: &[f64], b: MatRef<'_, f64>) -> Mat<f64> {
    let mut result = Mat::zeros(pattern.height(), b.ncols());
    let blocks = result.par_row_chunks_mut(BLOCK).enumerate();
    blocks.for_each(|(index, block)| multiply_rows(block, index * BLOCK, pattern, values, b));
    result
}

/// Writes the rows of S·B from `first` on.
fn multiply_rows(
    block: MatMut<'_, f64>,
    first: usize,
    pattern: &Pattern,
    values: &[f64],
    b: MatRef<'_, f64>,
) {
    for (sums, source) in block.col_iter_mut().zip(b.col_iter()) {
        let source = source.try_as_col_major().expect("matrices are stored by columns").as_slice();
        for (sum, ends) in sums.iter_mut().zip(pattern.row_starts[first..].windows(2)) {
            let entries = pattern.columns[ends[0]..ends[1]].iter().zip(&values[ends[0]..]);
            *sum = entries.map(|(&j, value)| value * source[j]).sum();
        }
    }
}

/// Writes A·Sᵀ, as far as `result` has rows: each of its columns combines a few of A's.
pub(crate) fn combine_columns(
    result: &mut Mat<f64>,
    a: &Mat<f64>,
    pattern: &Pattern,
    values: &[f64],
) {
    pulp::Arch::new().dispatch(
        #[inline(always)]
        || {
            for row in 0..pattern.height() {
                let sums = result.col_as_slice_mut(row);
                sums.fill(0.0);
                for at in pattern.row(row) {
                    let (source, factor) = (a.col_as_slice(pattern.columns[at]), values[at]);
                    sums.iter_mut().zip(source).for_each(|(sum, source)| *sum += factor * source);
                }
            }
        },
    );
}

/// A·x.
pub(crate) fn combination(a: MatRef<'_, f64>, x: &[f64]) -> Vec<f64> {
    let mut result = vec![0.0; a.nrows()];
    matmul(
        ColMut::from_slice_mut(&mut result),
        Accum::Replace,
        a,
        ColRef::from_slice(x),
        1.0,
        Par::Seq,
    );
    result
}

/// Multiplies each row by its factor.
pub(crate) fn scale_rows(a: MatMut<'_, f64>, factor: impl Fn(usize) -> f64) {
    let factors = Vec::from_iter((0..a.nrows()).map(factor));
    for column in a.col_iter_mut() {
        column.iter_mut().zip(&factors).for_each(|(entry, factor)| *entry *= factor);
    }
}

/// Makes the columns orthonormal, and keeps their span.
///
/// This goes through the Gram matrix's eigenvectors (A. Stathopoulos and K. Wu, "A block
/// orthogonalization procedure with constant synchronization requirements", SIAM J. Sci. Comput. 23,
/// 2002), unless that is ill-conditioned.
pub(crate) fn orthonormalise(mut tall: MatMut<'_, f64>) {
    let gram = gram(tall.as_ref(), tall.as_ref());
    let scales = Vec::from_iter((0..gram.nrows()).map(|i| gram[(i, i)].sqrt().recip()));
    let scaled =
        Mat::from_fn(scales.len(), scales.len(), |i, j| scales[i] * gram[(i, j)] * scales[j]);
    match Spectrum::of(scaled.as_ref()).filter(|spectrum| spectrum.values[0] > 1e-7) {
        Some(spectrum) => {
            let vectors = spectrum.scaled_vectors(|value| value.sqrt().recip());
            let small =
                Mat::from_fn(scales.len(), scales.len(), |i, j| scales[i] * vectors[(i, j)]);
            recombine(tall, small.as_ref());
        }
        None => {
            let basis = orthonormal_basis(tall.to_owned());
            tall.copy_from(basis);
        }
    }
}
