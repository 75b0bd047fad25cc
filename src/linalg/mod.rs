//! Vectors, factorisations and eigenpairs, over faer.

mod arnoldi;
mod cholesky;
pub(crate) mod dense;
mod diagonal_lu;
mod least_squares;
mod lu;
mod narrow_lu;
mod ordering;
mod pace;
mod pattern;
mod pencil;
pub(crate) mod sparse_lu;
pub(crate) mod tall;
pub(crate) mod vector;

pub(crate) use arnoldi::{cutoff, rightmost};
pub(crate) use cholesky::Cholesky;
pub(crate) use diagonal_lu::DiagonalLu;
pub(crate) use least_squares::LeastSquares;
pub(crate) use lu::{DenseLu, Lu};
pub(crate) use ordering::Ordering;
pub(crate) use pace::Pace;
pub(crate) use pattern::Pattern;
pub(crate) use pencil::Pencil;
