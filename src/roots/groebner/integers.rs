//! Equations with whole coefficients, and common factors.

use crate::poly::{Polynomial, Rational};
use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// A polynomial that is to vanish.
pub(super) type Equation = Polynomial<IBig>;

/// The generators of an ideal, and the number of unknowns of its ring.
#[derive(Debug)]
pub(super) struct Ideal {
    pub(super) equations: Vec<Equation>,
    pub(super) variables: usize,
}

impl Ideal {
    /// The product of the degrees, if there are as many equations as unknowns. It saturates.
    pub(super) fn bezout_number(&self) -> Option<u64> {
        let degrees = self.equations.iter().map(|p| p.degree() as u64);
        (self.equations.len() == self.variables).then(|| degrees.fold(1, u64::saturating_mul))
    }
}

/// The polynomial times the least common multiple of its denominators.
pub(super) fn without_denominators(polynomial: &Polynomial<Rational>) -> Equation {
    let denominators = polynomial.terms().map(|(_, coefficient)| coefficient.denominator());
    let multiple = denominators.fold(UBig::ONE, |multiple, d| d / (&multiple).gcd(d) * multiple);
    polynomial.map(|c| c.numerator() * (&multiple / c.denominator()))
}

/// The numbers over their greatest common divisor.
pub(super) fn primitive(numbers: Vec<IBig>) -> Vec<IBig> {
    let mut divisor = UBig::ZERO;
    for number in numbers.iter().filter(|number| !number.is_zero()) {
        divisor = number.unsigned_abs().gcd(divisor);
        if divisor.is_one() {
            break;
        }
    }
    if divisor <= UBig::ONE { numbers } else { numbers.into_iter().map(|n| n / &divisor).collect() }
}
