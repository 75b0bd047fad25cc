//! The rational univariate representation, as users see it.

use crate::poly::Rational;
use dashu_int::IBig;

/// A rational univariate representation, which has been verified exactly against the equations.
///
/// The linear form T = Σ cᵢxᵢ takes a different value at each root. These values are the roots
/// of a square-free polynomial f, and the root at which T = t has xᵢ = gᵢ(t) / f′(t). All
/// coefficients are whole numbers, and those of polynomials ascend from the constant term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Representation {
    pub(crate) form: Vec<IBig>,
    pub(crate) eliminant: Vec<IBig>,
    pub(crate) numerators: Vec<Vec<IBig>>,
}

impl Representation {
    /// The coefficient cᵢ of each variable in T.
    pub fn form(&self) -> Vec<Rational> {
        rationals(&self.form)
    }

    /// The polynomial f. Its degree is the number of distinct roots.
    pub fn eliminant(&self) -> Vec<Rational> {
        rationals(&self.eliminant)
    }

    /// The polynomial gᵢ of each variable.
    pub fn numerators(&self) -> Vec<Vec<Rational>> {
        self.numerators.iter().map(|numerator| rationals(numerator)).collect()
    }

    pub(crate) fn root_count(&self) -> usize {
        self.eliminant.len() - 1
    }
}

fn rationals(integers: &[IBig]) -> Vec<Rational> {
    integers.iter().cloned().map(Rational::from).collect()
}

pub(crate) fn derivative(polynomial: &[IBig]) -> Vec<IBig> {
    polynomial.iter().enumerate().skip(1).map(|(k, coefficient)| coefficient * k).collect()
}
