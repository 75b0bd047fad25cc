//! The scalars that a polynomial can have as coefficients.

use num_traits::{One, Zero};
use std::fmt::Debug;
use std::ops::{Neg, Sub};

/// An exact fraction of any size: `RBig` of `dashu-ratio` 0.6, whose version is part of this API.
pub type Rational = dashu_ratio::RBig;

/// A commutative ring: `f64`, complex numbers and [`Rational`] among others.
pub trait Coefficient:
    Clone + Debug + PartialEq + Zero + One + Neg<Output = Self> + Sub<Output = Self>
{
}

impl<T> Coefficient for T where
    T: Clone + Debug + PartialEq + Zero + One + Neg<Output = T> + Sub<Output = T>
{
}

/// `baseᵉˣᵖᵒⁿᵉⁿᵗ`, by squaring.
pub(super) fn power<T: Coefficient>(base: &T, exponent: u32) -> T {
    num_traits::pow(base.clone(), exponent as usize)
}

/// `count · value`, by doubling.
pub(super) fn multiple<T: Coefficient>(value: &T, count: u32) -> T {
    match count {
        0 => T::zero(),
        1 => value.clone(),
        _ => {
            let half = multiple(value, count / 2);
            half.clone() + half + multiple(value, count % 2)
        }
    }
}

/// The fraction that a float stands for. Callers have checked that it is finite.
pub(crate) fn exact(value: f64) -> Rational {
    debug_assert!(value.is_finite());
    Rational::try_from(value).unwrap_or_default()
}

/// The float nearest to a fraction.
pub(crate) fn nearest(value: &Rational) -> f64 {
    value.to_f64().value()
}

/// The coefficient as an `f64`, if that is its type.
#[inline]
pub(super) fn as_float<T>(value: &T) -> Option<f64> {
    castaway::cast!(value, &f64).ok().copied()
}

/// Whether `T` is `f64`, whose polynomials remember how they were written.
#[inline]
pub(super) fn is_float<T: Coefficient>() -> bool {
    as_float(&T::zero()).is_some()
}

/// A float as a coefficient, whose type is `f64`.
pub(super) fn from_float<T: Coefficient>(value: &f64) -> T {
    let mut coefficient = T::zero();
    if let Ok(float) = castaway::cast!(&mut coefficient, &mut f64) {
        *float = *value;
    }
    coefficient
}
