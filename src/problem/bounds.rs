//! The range of one variable.

use crate::interval::Interval;
use crate::{Error, Place, Result};
use std::ops::RangeInclusive;

/// The closed range that a variable may take. Either end may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least value.
    pub lower: f64,
    /// The greatest value.
    pub upper: f64,
}

impl From<RangeInclusive<f64>> for Bounds {
    fn from(range: RangeInclusive<f64>) -> Self {
        Self::new(*range.start(), *range.end())
    }
}

impl From<&Self> for Bounds {
    fn from(bounds: &Self) -> Self {
        *bounds
    }
}

/// Bounds that hold no number give the whole line.
impl From<Bounds> for Interval {
    fn from(bounds: Bounds) -> Self {
        Self::between(bounds.lower, bounds.upper)
    }
}

impl From<Interval> for Bounds {
    fn from(range: Interval) -> Self {
        Self { lower: range.lower(), upper: range.upper() }
    }
}

impl Bounds {
    /// The whole real line.
    pub const FREE: Self = Self { lower: f64::NEG_INFINITY, upper: f64::INFINITY };

    /// The range from `lower` to `upper`.
    pub const fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }

    /// Whether both ends are finite.
    pub fn is_finite(self) -> bool {
        self.lower.is_finite() && self.upper.is_finite()
    }

    /// Whether `value` lies in the range.
    pub fn contains(self, value: f64) -> bool {
        self.lower <= value && value <= self.upper
    }

    /// The point of the range nearest to `value`.
    pub(crate) fn clamp(self, value: f64) -> f64 {
        value.max(self.lower).min(self.upper)
    }

    /// The range from the least whole number in this one to the greatest. It may be crossed.
    pub(crate) fn whole(self) -> Self {
        Self { lower: self.lower.ceil() + 0.0, upper: self.upper.floor() + 0.0 }
    }

    pub(super) fn check(self, name: &str) -> Result<()> {
        let Self { lower, upper } = self;
        if lower.is_nan() || upper.is_nan() {
            Err(Error::NonFinite { place: Place::Variable(name.to_owned()) })
        } else if lower > upper || lower == f64::INFINITY || upper == f64::NEG_INFINITY {
            Err(Error::CrossedBounds { name: name.to_owned(), lower, upper })
        } else {
            Ok(())
        }
    }
}
