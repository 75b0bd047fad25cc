//! Enclosures of the values of polynomials with interval coefficients.

use super::written::write_terms;
use super::{Call, Polynomial};
use crate::expr::{Arithmetic, Builder, Id, Step};
use crate::interval::Interval;
use crate::interval::rounding::{TINY, UNDERFLOW_RISK};

impl Interval {
    /// The value of a polynomial at a point, as if in twice the precision: each rounding error of
    /// the plain evaluation is caught exactly, and only their sum is an interval.
    pub(crate) fn value_of(polynomial: &Polynomial<Self>, point: &[f64]) -> Self {
        let (mut sum, mut errors) = (0.0, Self::ZERO);
        for (monomial, &coefficient) in polynomial.terms() {
            let times = |c: Self, call: &Call| c * call.value_in(&|i| Self::from(point[i]));
            let coefficient = monomial.calls().iter().fold(coefficient, times);
            let mut term = coefficient.midpoint();
            let mut error = coefficient - term.into();
            for x in monomial.factors().map(|i| point[i]) {
                let product = term * x;
                let may_underflow = product.abs() < UNDERFLOW_RISK && term != 0.0 && x != 0.0;
                let lost = if may_underflow { TINY } else { 0.0 };
                error = error * x.into() + Self::around(term.mul_add(x, -product), lost);
                term = product;
            }
            let (large, small) = if term.abs() > f64::abs(sum) { (term, sum) } else { (sum, term) };
            sum += term;
            errors += error + (small - (sum - large)).into();
        }
        errors + sum.into()
    }

    /// The values of a polynomial on a box that is long enough.
    pub(crate) fn range_of(polynomial: &Polynomial<Self>, region: &[Self]) -> Self {
        polynomial.terms().map(|(monomial, &c)| monomial.times_in(c, |i| region[i])).sum()
    }
}

impl Polynomial<super::Rational> {
    /// Holds its values on a box that is long enough.
    pub(crate) fn range(&self, region: &[Interval]) -> Interval {
        self.terms().map(|(m, c)| m.times_in(Interval::enclosing(c), |i| region[i])).sum()
    }
}

impl Polynomial<Interval> {
    /// Adds the terms to a program, unless a coefficient is wider than a rounding.
    pub(crate) fn write_enclosed(&self, builder: &mut Builder) -> Option<Id> {
        let is_narrow = |c: &Interval| c.is_bounded() && c.is_subset_of(Interval::near(c.lower()));
        let step =
            |c: &Interval| if c.width() == 0.0 { Step::Number } else { Step::Near }(c.lower());
        let terms = self.terms().map(|(monomial, c)| (monomial, step(c)));
        self.terms().all(|(_, c)| is_narrow(c)).then(|| write_terms(builder, terms))
    }
}
