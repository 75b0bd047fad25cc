//! Vectors, factorisations and eigenpairs, over faer.

mod cholesky;
pub(crate) mod dense;
mod least_squares;
mod lu;
mod ordering;
mod pace;
mod pattern;
pub(crate) mod sparse_lu;
pub(crate) mod vector;

pub(crate) use cholesky::Cholesky;
pub(crate) use least_squares::LeastSquares;
pub(crate) use lu::Lu;
pub(crate) use ordering::Ordering;
pub(crate) use pace::Pace;
pub(crate) use pattern::Pattern;
