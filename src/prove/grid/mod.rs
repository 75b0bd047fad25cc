//! Proofs for discretised PDEs, whose work hardly grows with the grid.
//!
//! The number of solutions does not depend on the grid, and a few numbers fix each. So after bounding
//! all solutions by the maximum principle, a proof branches on those few: the first values of a
//! [chain](chain), or the amplitudes of the lowest [modes](modes). `docs/grid-proofs.md` has the theorems.

mod barrier;
mod chain;
mod entry;
mod found;
mod invariance;
mod modes;
mod monomials;
mod separable;
mod tree;
mod univariate;

pub(super) use entry::{Goal, Outcome, run};
