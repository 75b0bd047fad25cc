//! Polynomials, models and the local solvers.

#[path = "../common/mod.rs"]
mod common;
mod model;
mod newton;
mod polynomials;
mod sqp;
mod traits;
mod written;
