//! The region between two parallel planes.

use crate::Monitor;
use crate::interval::Interval;
use crate::poly::Polynomial;
use crate::prove::frame::{Frame, affine};

/// The x with normal·x in a bounded range.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Slab {
    pub(super) normal: Vec<f64>,
    pub(super) range: Interval,
}

impl Slab {
    /// A box, as one slab for each variable.
    pub(super) fn faces(ranges: &[Interval]) -> impl Iterator<Item = Self> {
        let axis = |i: usize| (0..ranges.len()).map(|j| f64::from(i == j)).collect();
        ranges.iter().enumerate().map(move |(i, &range)| Self { normal: axis(i), range })
    }

    /// Its two sides, each a polynomial that is nonnegative on it.
    pub(super) fn sides(&self) -> [Polynomial<Interval>; 2] {
        let side = |sign: f64, end: f64| {
            affine(-sign * end, self.normal.iter().map(|a| sign * a).enumerate())
        };
        [side(1.0, self.range.lower()), side(-1.0, self.range.upper())]
    }

    /// The product of its sides in a frame's variables, scaled to about 1 in the middle.
    pub(super) fn quadric(&self, frame: &Frame, monitor: &Monitor) -> Polynomial<Interval> {
        let product: Polynomial<Interval> =
            self.sides().iter().map(|side| frame.pull_back(side, monitor)).product();
        product.scaled(&self.range.radius().powi(-2).min(1e100).into())
    }
}
