//! All roots of a square polynomial system, by two independent methods.
//!
//! [`homotopy`] follows paths in floating point and certifies where they end. [`groebner`] works
//! over the rationals. Both take a [`SquareSystem`], and the second also a [`System`] with more equations.

pub mod groebner;
pub mod homotopy;
mod system;

pub use system::{Complex64, ComplexRational, SquareSystem, System};
