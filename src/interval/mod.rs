//! Outward-rounded numbers (R. E. Moore, *Interval Analysis*, Prentice-Hall, 1966).

mod complex;
mod elementary;
mod real;
pub(crate) mod rounding;

pub use complex::ComplexInterval;
pub use real::Interval;

pub(crate) use real::is_inside;
