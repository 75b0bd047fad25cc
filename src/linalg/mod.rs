//! Vectors, factorisations and eigenpairs, over faer.

mod arnoldi;
mod cholesky;
pub(crate) mod dense;
mod diagonal_lu;
mod ldl;
mod least_squares;
mod lu;
mod narrow_lu;
mod ordering;
mod pace;
mod pattern;
mod pencil;
pub(crate) mod sparse_lu;
mod symmetriser;
pub(crate) mod tall;
pub(crate) mod vector;

pub(crate) use arnoldi::{cutoff, rightmost};
pub(crate) use cholesky::Cholesky;
pub(crate) use diagonal_lu::DiagonalLu;
pub(crate) use ldl::{Ldl, LdlFactors};
pub(crate) use least_squares::LeastSquares;
pub(crate) use lu::{DenseLu, Lu};
pub(crate) use ordering::Ordering;
pub(crate) use pace::Pace;
pub(crate) use pattern::Pattern;
pub(crate) use pencil::Pencil;
pub(crate) use symmetriser::symmetriser;
