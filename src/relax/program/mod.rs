//! The semidefinite program: written in numbered moments, made smaller, and solved.

pub(super) mod linear;
pub(super) mod matrix_form;
pub(super) mod moment_form;
pub(super) mod outcome;
mod prune;
mod reduce;
