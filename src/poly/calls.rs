//! What the algebra of polynomials does with the calls among their factors.

use super::coefficient::{as_float, from_float};
use super::real::{enclosed, from_fraction};
use super::{Call, Coefficient, Monomial, Polynomial, Rational};
use crate::expr::{Expression, Step};
use crate::{Error, Result};

impl<T: Coefficient> Polynomial<T> {
    /// Whether a term [has a function](Monomial::has_functions), so that it is no true polynomial.
    pub fn has_functions(&self) -> bool {
        self.terms.last().is_some_and(|(monomial, _)| monomial.has_functions())
    }

    /// The calls in its terms, with repeats, and without those in their arguments.
    pub(crate) fn calls(&self) -> impl Iterator<Item = &Call> {
        let terms = self.terms.iter().rev().take_while(|(monomial, _)| monomial.has_functions());
        terms.flat_map(|(monomial, _)| monomial.calls())
    }

    /// The calls in its terms and in their arguments, the inner ones first.
    pub(crate) fn all_calls(&self) -> Vec<Call> {
        let with_inner =
            |call: &Call| call.argument().all_calls().into_iter().chain([call.clone()]);
        self.calls().flat_map(with_inner).collect()
    }

    /// Whether it was written with a function, even one that cancels or is a number.
    pub(crate) fn names_functions(&self) -> bool {
        self.has_functions() || self.written.as_ref().is_some_and(|written| written.has_calls())
    }

    /// Refuses a term with a function. `names` are those of the variables, or none.
    pub(crate) fn require_polynomial(&self, names: &[String]) -> Result<()> {
        self.calls().next().map_or(Ok(()), |call| Err(call.refusal(names)))
    }

    /// What the operators make of a change to what was written, which only floats can have.
    pub(super) fn rewritten(
        &self,
        change: impl FnOnce(Expression) -> Expression,
        mut image: impl FnMut(usize) -> Self,
    ) -> Self {
        if let (Err(error), None) = (self.require_polynomial(&[]), as_float(&T::zero())) {
            return Self::faulty(error);
        }
        let to_floats = |p: Self| Polynomial {
            written: p.written.clone(),
            ..p.map(|c| as_float(c).unwrap_or(f64::NAN))
        };
        let expression = change(self.expression());
        let result = match expression.steps().all(Step::is_finite) {
            true => Polynomial::from_expression(&expression, |i| to_floats(image(i))),
            false => Polynomial::constant(f64::NAN),
        };
        let fault = self.check().err().map(Self::faulty);
        fault.unwrap_or_else(|| Self { written: result.written.clone(), ..result.map(from_float) })
    }

    /// The terms with each call replaced.
    pub(crate) fn map_calls(&self, mut change: impl FnMut(&Call) -> Call) -> Self {
        let mut fault: Option<Error> = None;
        let changed = Self::collect(self.terms().map(|(monomial, coefficient)| {
            let calls = monomial.calls().iter().map(&mut change);
            let calls =
                calls.inspect(|call| fault = fault.take().or(call.argument().check().err()));
            (monomial.with_calls(calls), coefficient.clone())
        }));
        fault.map_or_else(|| changed.with_origin(self.origin.clone()), Self::faulty)
    }
}

impl<T: Coefficient + 'static> Polynomial<T> {
    /// The terms with each call that is a number taken into its coefficient, where that can hold it.
    /// In floats, one that is undefined makes that NaN.
    pub(crate) fn with_numbers(self) -> Self {
        if !self.calls().any(|call| call.variables().is_empty()) {
            return self;
        }
        let number = |call: &Call| -> Option<T> {
            call.variables().is_empty().then_some(())?;
            let value = || call.value_in::<f64>(&|_| f64::NAN);
            (call.fraction().map(|value| from_fraction(&value)))
                .or_else(|| as_float(&T::zero()).map(|_| from_float(&value())))
                .or_else(|| enclosed(call.constant()?))
        };
        let terms = self.terms().map(|(monomial, coefficient)| {
            let (mut coefficient, mut rest) = (coefficient.clone(), Vec::new());
            for call in monomial.calls() {
                match number(call) {
                    Some(value) => coefficient = coefficient * value,
                    None => rest.push(call.clone()),
                }
            }
            (monomial.with_calls(rest), coefficient)
        });
        Self::collect(terms).with_origin(self.origin.clone())
    }

    /// The terms with each variable `i` that has an image replaced: by `image(i)`, and within
    /// functions by `exact(i)`, which is the same.
    pub(crate) fn put(
        &self,
        image: &dyn Fn(usize) -> Option<Self>,
        exact: &dyn Fn(usize) -> Option<Polynomial<Rational>>,
    ) -> Self {
        let inner = self.map_calls(|call| call.substitute(exact)).with_numbers();
        let expand = |(monomial, coefficient): (&Monomial, &T)| {
            let first = Self::from_terms([(monomial.with_factors([]), coefficient.clone())]);
            monomial.powers().fold(first, |product, power| {
                let base = image(power.variable).unwrap_or_else(|| Self::variable(power.variable));
                product.expand_product(&base.expand_power(power.exponent))
            })
        };
        let (mut origin, mut terms) = (inner.origin.clone(), Vec::new());
        for part in inner.terms().map(expand) {
            origin = origin.join(&part.origin);
            terms.extend(part.terms);
        }
        Self::collect(terms).with_origin(origin)
    }

    /// The terms of the partial derivatives that come from its calls, each with its variable.
    pub(super) fn chain_rule(&self, terms: &mut Vec<(usize, (Monomial, T))>) {
        for (monomial, coefficient) in self.terms().filter(|(m, _)| m.has_functions()) {
            for (position, call) in monomial.calls().iter().enumerate() {
                let others = monomial.calls().iter().enumerate().filter(|&(i, _)| i != position);
                let rest = monomial.with_calls(others.map(|(_, other)| other.clone()));
                for (variable, slope) in call.gradient() {
                    terms.extend(slope.terms().map(|(factors, c)| {
                        (variable, (&rest * factors, coefficient.clone() * from_fraction(c)))
                    }));
                }
            }
        }
    }
}
