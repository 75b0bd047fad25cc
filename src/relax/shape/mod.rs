//! Which matrices and equations a relaxation has, in terms of monomials, and what they will cost.

pub(super) mod basis;
pub(super) mod generators;
pub(super) mod layout;
pub(super) mod moments;
pub(super) mod size;
