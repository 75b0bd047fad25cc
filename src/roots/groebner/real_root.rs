//! A real root, and its enclosure.

use crate::poly::Rational;
use std::ops::RangeInclusive;

/// A root whose coordinates are all real.
#[derive(Clone, Debug, PartialEq)]
pub struct RealRoot {
    pub(super) values: Vec<f64>,
    pub(super) enclosure: Vec<RangeInclusive<Rational>>,
}

impl RealRoot {
    /// The coordinates, right to the last place. One past the range of a float is infinite.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// An interval that is certain to hold each coordinate.
    ///
    /// For a [precision](super::Options::precision) of b bits, its width is at most 2⁻ᵇ times the
    /// size of the coordinate, or 2⁻ᵇ if it holds zero.
    pub fn enclosure(&self) -> &[RangeInclusive<Rational>] {
        &self.enclosure
    }
}
