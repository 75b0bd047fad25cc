//! From a point to a checked, distinct, ranked solution: the one gate to a result.

pub(crate) mod borderline;
pub(crate) mod index;
pub(crate) mod orbits;
mod poles;
pub(crate) mod polish;
pub(crate) mod pool;
pub(crate) mod prepared;
pub(crate) mod ranking;
