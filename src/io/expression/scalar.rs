//! The two kinds of coefficient that are read: floats, and exact complex fractions.

use crate::expr::Function;
use crate::io::{ReadCause, number};
use crate::poly::{Coefficient, Expander, Polynomial, Rational, nearest};
use crate::roots::ComplexRational;
use dashu_int::ops::BitTest;
use num_complex::Complex;

pub(in crate::io) trait Scalar: Coefficient {
    const IS_EXACT: bool;

    /// The value of a number token.
    fn parse(text: &str) -> Result<Self, ReadCause>;

    fn product(&self, other: &Self) -> Self;

    /// The quotient by a divisor that is not zero.
    fn over(&self, divisor: &Self) -> Self;

    /// The value, if it is a whole number. It saturates.
    fn whole(&self) -> Option<i64>;

    /// A real function of two numbers, unless the scalar is exact and so cannot hold its value.
    fn rounded(&self, other: &Self, function: impl Fn(f64, f64) -> f64) -> Option<Self>;

    /// The value, if the scalar is a float.
    fn float(&self) -> Option<f64> {
        None
    }

    /// A function of a polynomial, if the scalar is a float.
    fn call(
        _: Function,
        _argument: &Polynomial<Self>,
        _: &mut Expander,
    ) -> Option<Polynomial<Self>> {
        None
    }

    fn is_finite(&self) -> bool;

    /// Refuses a finished coefficient that no text could spell.
    fn check_length(&self) -> Result<(), ReadCause>;

    /// The cost of arithmetic on this number, where that on a float is 1.
    fn weight(&self) -> u64;
}

impl Scalar for f64 {
    const IS_EXACT: bool = false;

    fn parse(text: &str) -> Result<Self, ReadCause> {
        number::float(text)
    }

    fn product(&self, other: &Self) -> Self {
        self * other
    }

    fn over(&self, divisor: &Self) -> Self {
        self / divisor
    }

    fn whole(&self) -> Option<i64> {
        (self.fract() == 0.0).then_some(*self as i64)
    }

    fn rounded(&self, other: &Self, function: impl Fn(f64, f64) -> f64) -> Option<Self> {
        Some(function(*self, *other))
    }

    fn float(&self) -> Option<f64> {
        Some(*self)
    }

    fn call(
        function: Function,
        argument: &Polynomial,
        expander: &mut Expander,
    ) -> Option<Polynomial> {
        Some(argument.call_with(function, expander))
    }

    fn is_finite(&self) -> bool {
        Self::is_finite(*self)
    }

    fn check_length(&self) -> Result<(), ReadCause> {
        Ok(())
    }

    fn weight(&self) -> u64 {
        1
    }
}

impl Scalar for ComplexRational {
    const IS_EXACT: bool = true;

    fn parse(text: &str) -> Result<Self, ReadCause> {
        number::fraction(text).map(Complex::from)
    }

    fn product(&self, other: &Self) -> Self {
        let real = self.im.is_zero() && other.im.is_zero();
        if real { Complex::from(&self.re * &other.re) } else { self * other }
    }

    fn over(&self, divisor: &Self) -> Self {
        let norm = divisor.re.sqr() + divisor.im.sqr();
        self * Complex::new(&divisor.re / &norm, -&divisor.im / &norm)
    }

    fn whole(&self) -> Option<i64> {
        (self.im.is_zero() && self.re.denominator().is_one()).then(|| nearest(&self.re) as i64)
    }

    fn rounded(&self, _: &Self, _: impl Fn(f64, f64) -> f64) -> Option<Self> {
        None
    }

    fn is_finite(&self) -> bool {
        true
    }

    fn check_length(&self) -> Result<(), ReadCause> {
        [&self.re, &self.im].into_iter().try_for_each(number::check_digits)
    }

    /// Reducing a fraction takes time quadratic in its length.
    fn weight(&self) -> u64 {
        let bits = |part: &Rational| part.numerator().bit_len() + part.denominator().bit_len();
        let words = (bits(&self.re) + bits(&self.im)) as u64 / 64;
        8 + 4 * words + words * words / 32
    }
}
