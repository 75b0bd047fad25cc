//! Dense linear algebra on column-major slices: faer's products, cut into tasks that can be shared
//! and interrupted, and plain loops for what is too small to repay a call.

mod cholesky;
mod lanczos;
mod square;
mod vector;

pub(super) use crate::linalg::vector::{dot, norm};
pub(super) use cholesky::{factor_definite, factor_panel, invert, subtract_gram};
pub(super) use lanczos::longest_step;
pub(super) use square::{STRIP, in_strips, multiply, product, update_mirrored, view, view_mut};
pub(super) use vector::{SafeNorm, add_combination, add_scaled, vectorized};
