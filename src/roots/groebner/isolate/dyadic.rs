//! Exact complex binary fractions, and polynomials evaluated at them with a bound on the error.
//!
//! Sizes, errors and radii are base-2 logarithms, with −∞ for zero. Each bound has slack of a
//! good fraction of a bit, against rounding errors in the logarithms that are below 2⁻²⁰.

use super::rough::Rough;
use crate::Monitor;
use crate::poly::Rational;
use crate::roots::groebner::halt::{Run, checkpoint};
use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use num_complex::Complex64;

/// (`re` + i·`im`) · 2^`exponent`.
#[derive(Clone, Debug, Default)]
pub(super) struct Dyadic {
    pub(super) re: IBig,
    pub(super) im: IBig,
    pub(super) exponent: i64,
}

/// log₂(2ᵃ + 2ᵇ).
pub(super) fn log_sum(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low == f64::NEG_INFINITY { high } else { high + (1.0 + (low - high).exp2()).log2() }
}

/// ⌊x · 2^`bits`⌋.
fn shifted(x: &IBig, bits: i64) -> IBig {
    if bits >= 0 { x << bits as usize } else { x >> bits.unsigned_abs() as usize }
}

/// x · 2^`exponent`.
pub(super) fn fraction(x: &IBig, exponent: i64) -> Rational {
    Rational::from_parts(x << exponent.max(0) as usize, UBig::ONE << (-exponent).max(0) as usize)
}

impl Dyadic {
    pub(super) fn integer(re: IBig) -> Self {
        Self { re, ..Self::default() }
    }

    /// The leading 60 bits of a float.
    pub(super) fn from_rough(z: Rough) -> Self {
        if z.value == Complex64::ZERO {
            return Self::default();
        }
        let shift = 60 - z.value.l1_norm().log2().ceil() as i32;
        let scaled = z.value * 2f64.powi(shift);
        let [re, im] = [scaled.re, scaled.im].map(|part| IBig::from(part as i64));
        Self { re, im, exponent: z.exponent() - i64::from(shift) }
    }

    pub(super) fn to_rough(&self) -> Rough {
        let excess = (self.bits() - 62).max(0);
        let [re, im] = [&self.re, &self.im].map(|part| shifted(part, -excess).to_f64().value());
        Rough::new(Complex64::new(re, im), self.exponent + excess)
    }

    pub(super) fn log2(&self) -> f64 {
        self.to_rough().log2()
    }

    pub(super) fn real_part(&self) -> Self {
        Self { re: self.re.clone(), im: IBig::ZERO, exponent: self.exponent }
    }

    /// The imaginary part, as a real number.
    pub(super) fn imaginary_part(&self) -> Self {
        Self { re: self.im.clone(), im: IBig::ZERO, exponent: self.exponent }
    }

    fn bits(&self) -> i64 {
        self.re.bit_len().max(self.im.bit_len()) as i64
    }

    /// Both parts rounded down to multiples of 2^`exponent`.
    fn rounded(&self, exponent: i64) -> Self {
        let [re, im] = [&self.re, &self.im].map(|part| shifted(part, self.exponent - exponent));
        Self { re, im, exponent }
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        let exponent = self.exponent.min(other.exponent);
        let (a, b) = (self.rounded(exponent), other.rounded(exponent));
        Self { re: a.re - b.re, im: a.im - b.im, exponent }
    }

    fn times(&self, other: &Self) -> Self {
        let exponent = self.exponent + other.exponent;
        if other.im.is_zero() {
            return Self { re: &self.re * &other.re, im: &self.im * &other.re, exponent };
        }
        let re = &self.re * &other.re - &self.im * &other.im;
        Self { re, im: &self.re * &other.im + &self.im * &other.re, exponent }
    }

    /// The quotient by a number that is not zero, with a relative error below 2^−`bits`.
    pub(super) fn over(&self, divisor: &Self, bits: i64) -> Self {
        let conjugate = Self { im: -&divisor.im, ..divisor.clone() };
        let (product, norm) = (self.times(&conjugate), divisor.times(&conjugate));
        let scaled = product.rounded(product.exponent + product.bits() - norm.bits() - bits - 4);
        Self {
            re: scaled.re / &norm.re,
            im: scaled.im / &norm.re,
            exponent: scaled.exponent - norm.exponent,
        }
    }
}

/// The numbers within 2^`radius` of `center`.
#[derive(Clone, Debug)]
pub(super) struct Ball {
    pub(super) center: Dyadic,
    pub(super) radius: f64,
}

impl Ball {
    /// An upper bound on the size of its members.
    pub(super) fn largest(&self) -> f64 {
        log_sum(self.center.log2(), self.radius) + 0.25
    }

    /// A lower bound on the size of its members, if it stays well away from zero.
    pub(super) fn smallest(&self) -> Option<f64> {
        let size = self.center.log2();
        (size > self.radius + 2.0).then_some(size - 1.0)
    }

    /// A ball that holds every quotient, if the divisor stays well away from zero.
    pub(super) fn over(&self, divisor: &Self, bits: i64) -> Option<Self> {
        let smallest = divisor.smallest()?;
        let center = self.center.over(&divisor.center, bits);
        let size = center.log2() + 1.0;
        let inherited = log_sum(self.radius, size + divisor.radius) - smallest;
        Some(Self { center, radius: log_sum(inherited, size - bits as f64) })
    }
}

/// A polynomial with whole coefficients, ascending, and the size of each.
#[derive(Debug)]
pub(super) struct Horner<'a> {
    pub(super) coefficients: &'a [IBig],
    pub(super) sizes: Vec<f64>,
}

impl<'a> Horner<'a> {
    pub(super) fn new(coefficients: &'a [IBig]) -> Self {
        let sizes = coefficients.iter().map(|c| Dyadic::integer(c.clone()).log2()).collect();
        Self { coefficients, sizes }
    }

    pub(super) fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The size of the largest term at a point of size `size`.
    pub(super) fn largest_term(&self, size: f64) -> f64 {
        let terms = self.sizes.iter().enumerate().skip(1).map(|(k, c)| c + k as f64 * size);
        terms.fold(self.sizes[0], f64::max)
    }

    /// The value at `z`, computed to `precision` bits of the largest term.
    pub(super) fn at(&self, z: &Dyadic, precision: f64, monitor: &Monitor) -> Run<Ball> {
        let size = z.log2();
        let unit = self.largest_term(size) - precision;
        if size == f64::NEG_INFINITY || unit == f64::NEG_INFINITY {
            let center = Dyadic::integer(self.coefficients[0].clone());
            return Ok(Ball { center, radius: f64::NEG_INFINITY });
        }
        // Step k errs by less than three of its last places, and |z|ᵏ such places are one unit.
        let mut sum = Dyadic::default();
        for (k, coefficient) in self.coefficients.iter().enumerate().rev() {
            if k % 64 == 0 {
                checkpoint(monitor)?;
            }
            sum = sum.times(z).rounded((unit - k as f64 * size).floor() as i64);
            sum.re += shifted(coefficient, -sum.exponent);
        }
        Ok(Ball { center: sum, radius: unit + 2.0 + (self.sizes.len() as f64).log2() })
    }

    /// A ball that holds the values on a ball.
    pub(super) fn on(&self, ball: &Ball, precision: f64, monitor: &Monitor) -> Run<Ball> {
        let Ball { center, radius } = self.at(&ball.center, precision, monitor)?;
        let reach = log_sum(ball.center.log2(), ball.radius);
        if reach == f64::NEG_INFINITY {
            return Ok(Ball { center, radius });
        }
        // The derivative has n terms, each at most n/|z| times the largest of the polynomial's.
        let slope = self.largest_term(reach) - reach + 2.0 * (self.sizes.len() as f64).log2() + 1.0;
        Ok(Ball { center, radius: log_sum(radius, slope + ball.radius) })
    }
}
