//! The three precisions in which paths are followed: 53, 106 and 384 bits.

mod lu;
mod wide;

pub(super) use faer::fx128 as DoubleDouble;
pub(super) use lu::Lu;
pub(super) use wide::Wide;

use crate::roots::{Complex64, ComplexRational};
use num_complex::Complex;
use num_traits::Num;
use std::fmt::Debug;
use std::ops::Neg;

/// A floating-point type.
pub(super) trait Real:
    'static + Copy + Debug + Num + Neg<Output = Self> + Send + Sync
{
    /// The relative error of one operation, roughly.
    const EPSILON: f64;

    fn of(value: f64) -> Self;
    fn rounded(self) -> f64;
    fn from_wide(value: &Wide) -> Self;
    fn to_wide(self) -> Wide;
}

impl Real for f64 {
    const EPSILON: f64 = f64::EPSILON;

    fn of(value: f64) -> Self {
        value
    }

    fn rounded(self) -> f64 {
        self
    }

    fn from_wide(value: &Wide) -> Self {
        value.rounded()
    }

    fn to_wide(self) -> Wide {
        Wide::of(self)
    }
}

impl Real for DoubleDouble {
    const EPSILON: f64 = f64::EPSILON * f64::EPSILON;

    fn of(value: f64) -> Self {
        Self::from_f64(value)
    }

    fn rounded(self) -> f64 {
        self.0
    }

    fn from_wide(value: &Wide) -> Self {
        let head = value.rounded();
        Self::of(head) + Self::of((*value - Wide::of(head)).rounded())
    }

    fn to_wide(self) -> Wide {
        Wide::of(self.0) + Wide::of(self.1)
    }
}

impl Real for Wide {
    const EPSILON: f64 = Self::ERROR;

    #[inline]
    fn of(value: f64) -> Self {
        Self::of(value)
    }

    #[inline]
    fn rounded(self) -> f64 {
        Self::rounded(self)
    }

    fn from_wide(value: &Wide) -> Self {
        *value
    }

    fn to_wide(self) -> Wide {
        self
    }
}

/// |re| + |im|, which is cheaper than the modulus and at most √2 times it.
#[inline]
pub(super) fn size<R: Real>(z: Complex<R>) -> f64 {
    z.re.rounded().abs() + z.im.rounded().abs()
}

#[inline]
pub(super) fn rounded<R: Real>(z: Complex<R>) -> Complex64 {
    Complex::new(z.re.rounded(), z.im.rounded())
}

#[inline]
pub(super) fn extended<R: Real>(z: Complex64) -> Complex<R> {
    Complex::new(R::of(z.re), R::of(z.im))
}

/// A vector in another precision.
pub(super) fn converted<R: Real, S: Real>(vector: &[Complex<R>]) -> Vec<Complex<S>> {
    let convert = |part: R| S::from_wide(&part.to_wide());
    if R::EPSILON.max(S::EPSILON) == f64::EPSILON {
        return vector.iter().map(|&z| extended(rounded(z))).collect();
    }
    vector.iter().map(|z| Complex::new(convert(z.re), convert(z.im))).collect()
}

pub(super) fn widened(z: &ComplexRational) -> Complex<Wide> {
    Complex::new(Wide::from(&z.re), Wide::from(&z.im))
}

/// 1/z, without the overflow of |z|².
#[inline]
pub(super) fn reciprocal<R: Real>(z: Complex<R>) -> Complex<R> {
    let square = z.norm_sqr();
    if (1e-200..1e200).contains(&square.rounded()) {
        return z.conj().scale(R::one() / square);
    }
    let shrink = R::of(size(z).recip());
    let unit = z.scale(shrink);
    unit.conj().scale(shrink / unit.norm_sqr())
}

/// The larger number, or NaN if either is, so that a fault is never taken for a small norm.
#[inline]
pub(super) fn worst(a: f64, b: f64) -> f64 {
    if a >= b || a.is_nan() { a } else { b }
}
