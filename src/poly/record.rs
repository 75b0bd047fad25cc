//! Keeping and reading the record of how a polynomial in floats was written.
//!
//! An operation that rounds nothing and hides no factor leaves no record.

use super::coefficient::{as_float, is_float};
use super::written::{Operation, Written, is_point, record_terms, thin, write_terms};
use super::{Coefficient, Monomial, Polynomial};
use crate::expr::{Arithmetic, Builder, Expression, Id, Rounded, Step};
use crate::interval::Interval;

impl<T: Coefficient> Polynomial<T> {
    /// Whether the terms are just what was written, and have no function.
    pub(crate) fn is_plain(&self) -> bool {
        self.written.is_none() && !self.has_functions()
    }

    /// What was written, unless the terms are just that.
    pub(crate) fn written(&self) -> Option<Expression> {
        let compile = || Builder::write(|builder| self.write(builder));
        Some(self.written.as_ref()?.compiled().cloned().unwrap_or_else(compile))
    }

    /// What was written, as a program.
    pub(crate) fn expression(&self) -> Expression {
        self.written().unwrap_or_else(|| Builder::write(|builder| self.write(builder)))
    }

    /// What was written, if it is [factored](Expression::is_factored).
    pub(crate) fn factored(&self) -> Option<Expression> {
        self.written().filter(Expression::is_factored)
    }

    /// The same terms, as the expansion of `written`; or, without that, standing for themselves.
    pub(crate) fn with_written(self, written: Option<Expression>) -> Self {
        Self { written: written.map(|w| Written::new(Operation::Compiled(w), [])), ..self }
    }

    /// Adds what was written to a program. The coefficients are floats.
    pub(crate) fn write(&self, builder: &mut Builder) -> Id {
        match &self.written {
            Some(written) => written.write(builder),
            None => {
                let number = |c| Step::Number(as_float(c).unwrap_or(f64::NAN));
                write_terms(builder, self.terms().map(|(m, c)| (m, number(c))))
            }
        }
    }

    /// Records that these terms are the product of two polynomials.
    pub(crate) fn into_product_of(self, left: &Self, right: &Self) -> Self {
        let is_nothing = |p: &Self| p.written.is_none() && p.is_zero();
        let is_plain = || {
            let is_number = |p: &Self| p.terms.len() == 1 && p.degree() == 0;
            let is_exact = |a: Interval, b: Interval| {
                a.magnitude() == 1.0 || b.magnitude() == 1.0 || is_point(a * b)
            };
            left.written.is_none()
                && right.written.is_none()
                && (left.terms.len() * right.terms.len() == 1
                    || is_number(left)
                    || is_number(right))
                && left.terms().all(|(_, a)| right.terms().all(|(_, b)| is_exact(thin(a), thin(b))))
        };
        let is_recorded = is_float::<T>()
            && (left.names_functions()
                || right.names_functions()
                || !is_nothing(left) && !is_nothing(right) && !is_plain());
        let record = || Written::new(Operation::Product, [left.record(), right.record()]);
        Self { written: is_recorded.then(record), ..self }
    }

    /// Records that these terms are `dividend` over a number.
    pub(crate) fn into_quotient_of(self, dividend: &Self, divisor: &T) -> Self {
        let Some(divisor) = as_float(divisor).filter(|divisor| divisor.is_finite()) else {
            return self;
        };
        let is_exact = |(_, c): &(Monomial, T)| is_point(thin(c) / divisor.into());
        let is_plain = dividend.written.is_none() && dividend.terms.iter().all(is_exact);
        let record = || Written::new(Operation::Quotient(divisor), [dividend.record()]);
        Self { written: (!is_plain).then(record), ..self }
    }

    /// Records that these terms are a power of `base`.
    pub(crate) fn into_power_of(self, base: &Self, exponent: u32) -> Self {
        let is_exact = |(_, c): &(Monomial, T)| is_point(thin(c).pow(exponent));
        let is_plain = base.written.is_none() && base.terms.len() <= 1;
        let written = match exponent {
            0 if is_float::<T>() && base.names_functions() => {
                Some(Written::new(Operation::Power(0), [base.record()]))
            }
            _ if !is_float::<T>() || (is_plain && base.terms.iter().all(is_exact)) => None,
            0 => None,
            1 => base.written.clone(),
            _ => Some(Written::new(Operation::Power(exponent), [base.record()])),
        };
        Self { written, ..self }
    }

    /// Records that these terms are a partial derivative of `function`.
    pub(super) fn into_derivative_of(self, function: &Self, variable: usize) -> Self {
        let named = || function.terms.iter().filter(|(m, _)| m.exponent(variable) > 0);
        let is_exact =
            |(m, c): &(Monomial, T)| is_point(thin(c) * f64::from(m.exponent(variable)).into());
        let written = match &function.written {
            Some(written) => written.derivative(variable),
            None if !is_float::<T>() || named().all(is_exact) => return self,
            None => record_terms(&Vec::from_iter(named().cloned())).derivative(variable),
        };
        self.with_written(Some(written))
    }

    /// Records that `other` is about to be added to the terms.
    pub(super) fn record_sum_with(&mut self, other: &Self) {
        if is_float::<T>() {
            let is_exact = |(monomial, c): &(Monomial, T)| {
                self.position(monomial)
                    .map_or(true, |at| is_point(thin(&self.terms[at].1) + thin(c)))
            };
            let is_nothing = other.written.is_none() && other.is_zero();
            let is_plain = self.is_plain() && other.is_plain();
            if !(is_nothing || is_plain && other.terms.iter().all(is_exact)) {
                self.written = Some(Written::new(Operation::Sum, [self.record(), other.record()]));
            }
        }
    }

    pub(super) fn record(&self) -> Written {
        self.written.clone().unwrap_or_else(|| record_terms(&self.terms))
    }
}

impl Polynomial {
    /// The polynomial with its record compiled, in a builder that is empty and is left so.
    pub(crate) fn compiled(self, builder: &mut Builder) -> Self {
        if self.written.as_ref().is_none_or(|written| written.compiled().is_some()) {
            return self;
        }
        let result = self.write(builder);
        self.with_written(None).with_written(Some(builder.finish(result)))
    }

    /// The polynomial as it was written, with each variable `i` renumbered `index(i)`.
    pub(crate) fn renumber_written(&self, index: impl Fn(usize) -> usize) -> Self {
        self.renumber(&index).with_written(self.written().map(|written| written.renumber(&index)))
    }

    /// `factor * self`, without the work of a general product.
    pub(crate) fn multiple(&self, factor: f64) -> Self {
        let is_exact = |(_, c): &(Monomial, f64)| *c == 1.0 || is_point(thin(c) * factor.into());
        if self.written.is_none() && self.terms.iter().all(is_exact) {
            return self.scaled(&factor);
        }
        self.scaled(&factor).into_product_of(&factor.into(), self)
    }

    /// Leaves the terms to stand for themselves, unless what was written has been compiled.
    pub(crate) fn forget_operations(&mut self) {
        self.written.take_if(|written| written.compiled().is_none());
    }

    /// The value of what was written, at a point that is long enough.
    pub(crate) fn written_value(&self, point: &[f64]) -> f64 {
        self.expression().value_at(point)
    }

    /// Whether it has a finite value at a point that is long enough, as has each function in it.
    pub(crate) fn is_defined_at(&self, point: &[f64]) -> bool {
        self.value_at(point).is_finite()
            && (!self.names_functions() || self.value_in(|i| point[i], &mut Vec::new()).is_finite())
    }

    /// The value of what was written in any arithmetic. `results` is a workspace.
    pub(crate) fn value_in<A: Arithmetic + Clone>(
        &self,
        variable: impl Fn(usize) -> A,
        results: &mut Vec<A>,
    ) -> A {
        match self.written.as_ref().map(Written::compiled) {
            Some(Some(expression)) => expression.evaluate(variable, results),
            Some(None) => Builder::write(|b| self.write(b)).evaluate(variable, results),
            None => self.terms().fold(A::number(0.0), |sum, (monomial, &c)| {
                sum.sum(&monomial.times_in(A::number(c), &variable))
            }),
        }
    }

    /// The value of what was written in floating point, with the scale of its rounding.
    pub(crate) fn rounded_value(&self, point: &[f64], results: &mut Vec<Rounded>) -> Rounded {
        if !self.is_plain() {
            return self.value_in(|i| point[i].into(), results);
        }
        self.term_values(point).fold(0.0.into(), |sum: Rounded, term| sum.sum(&term.into()))
    }
}

impl Polynomial<super::Rational> {
    /// Adds the terms to a program.
    pub(crate) fn write_near(&self, builder: &mut Builder) -> Id {
        let step = |c| match super::nearest(c) {
            near if is_point(Interval::enclosing(c)) => Step::Number(near),
            near => Step::Near(near),
        };
        write_terms(builder, self.terms().map(|(m, c)| (m, step(c))))
    }
}
