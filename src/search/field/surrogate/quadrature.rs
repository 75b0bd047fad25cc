//! Weights that let a few unknowns of a field stand for all of them in a sum.

use crate::linalg::dense::product;
use crate::linalg::tall::combination;
use faer::{Mat, MatRef};

/// The smooth part of the error, which is what matters, falls first.
const ITERATIONS: usize = 60;

/// Positive weights under which the `modes`, given by rows at the sample, are nearly as orthonormal as
/// on the whole grid. Their products span the smooth functions, whose means then come out right too.
///
/// The least-squares problem is solved by the multiplicative iteration of M. E. Daube-Witherspoon and
/// G. Muehllehner, IEEE Trans. Med. Imaging 5, 1986.
pub(super) fn weights(modes: MatRef<'_, f64>) -> Vec<f64> {
    let (count, kernel) = (modes.nrows(), product(modes, modes.transpose()));
    let normal = Mat::from_fn(count, count, |i, j| kernel[(i, j)].powi(2));
    let mut weights = vec![(count as f64).recip(); count];
    for _ in 0..ITERATIONS {
        for (i, sum) in combination(normal.as_ref(), &weights).into_iter().enumerate() {
            weights[i] *= if sum > 0.0 { kernel[(i, i)] / sum } else { 1.0 };
        }
    }
    weights
}
