//! Sparse linear forms in the moments, and their elimination.

pub(super) mod form;
pub(super) mod tableau;
