//! Rectangles of complex numbers, with outward rounding.

use super::Interval;
use num_complex::Complex64;
use num_traits::{One, Zero};
use std::ops::{Add, Mul, Neg, Sub};

/// The complex numbers whose real and imaginary parts lie in two intervals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ComplexInterval {
    /// The real parts.
    pub re: Interval,
    /// The imaginary parts.
    pub im: Interval,
}

impl ComplexInterval {
    /// Whether `value` is a member.
    pub fn contains(self, value: Complex64) -> bool {
        self.re.contains(value.re) && self.im.contains(value.im)
    }

    /// The common members, if there are any.
    pub fn intersection(self, other: Self) -> Option<Self> {
        Some(Self { re: self.re.intersection(other.re)?, im: self.im.intersection(other.im)? })
    }
}

impl From<Complex64> for ComplexInterval {
    fn from(value: Complex64) -> Self {
        Self { re: value.re.into(), im: value.im.into() }
    }
}

impl From<Interval> for ComplexInterval {
    fn from(re: Interval) -> Self {
        Self { re, im: Interval::ZERO }
    }
}

impl Neg for ComplexInterval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl Add for ComplexInterval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for ComplexInterval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for ComplexInterval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.im.is_zero() {
            return Self { re: self.re * other.re, im: self.re * other.im };
        }
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}

impl Zero for ComplexInterval {
    fn zero() -> Self {
        Interval::ZERO.into()
    }

    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }
}

impl One for ComplexInterval {
    fn one() -> Self {
        Interval::ONE.into()
    }
}
