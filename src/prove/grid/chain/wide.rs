//! Fixed-point numbers with 256 bits after the point. A stiff recurrence amplifies its rounding by 10³⁰
//! and more.

use crate::expr::Arithmetic;
use crate::interval::Interval;
use crate::poly::{Rational, exact};
use dashu_int::IBig;
use std::ops::AddAssign;

const BITS: usize = 256;

#[derive(Clone, Debug, Default)]
pub(super) struct Wide(IBig);

impl Wide {
    /// 2⁻²⁵⁶: the most by which a conversion or a product errs.
    pub(super) const UNIT: f64 = f64::from_bits((1023 - BITS as u64) << 52);

    pub(super) fn of_fraction(value: &Rational) -> Self {
        Self((value.numerator() << BITS) / value.denominator())
    }

    /// The value is finite.
    pub(super) fn of_float(value: f64) -> Self {
        Self::of_fraction(&exact(value))
    }

    /// The product of them all, rounded once.
    pub(super) fn times<'a>(&self, factors: impl Iterator<Item = &'a Self>) -> Self {
        let mut factors = factors.peekable();
        let Some(first) = factors.next() else { return self.clone() };
        let (product, count) =
            factors.fold((&self.0 * &first.0, 1), |(p, n), factor| (p * &factor.0, n + 1));
        Self(product >> (count * BITS))
    }

    pub(super) fn plus(&self, value: f64) -> Self {
        Self(&self.0 + Self::of_float(value).0)
    }

    pub(super) fn enclosure(&self) -> Interval {
        match self.0.to_f64().value() * Self::UNIT {
            0.0 => Interval::ZERO,
            near if near.is_finite() => Interval::near(near),
            _ => Interval::ENTIRE,
        }
    }
}

impl AddAssign for Wide {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}
