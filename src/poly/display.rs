//! Polynomials as text.

use super::{Call, Coefficient, FIRST_PARAMETER, Monomial, Polynomial, nearest};
use crate::Error;
use crate::expr::Function;
use std::fmt;

/// Something with the names of its variables. One that has none is `x` and its index.
struct Named<'a, T>(&'a T, &'a [String]);

/// Writes `x0^2*x3`, and `1` for the empty product. A model's parameters are `p0`, `p1`, …
impl fmt::Display for Monomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Named(self, &[]).fmt(f)
    }
}

/// Writes `2*x0^2*x3 - x1 + 0.5`, with the terms in descending order.
impl<T: Coefficient + fmt::Display + PartialOrd> fmt::Display for Polynomial<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Named(self, &[]).fmt(f)
    }
}

impl Call {
    /// The error of a method that needs polynomials.
    pub(crate) fn refusal(&self, names: &[String]) -> Error {
        const LONGEST: usize = 80;
        let mut term = Named(self, names).to_string();
        if let Some((end, _)) = term.char_indices().nth(LONGEST) {
            term.replace_range(end.., "…");
        }
        Error::NotPolynomial { term }
    }
}

impl fmt::Display for Named<'_, Call> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(call, names) = *self;
        let argument = Named(&call.argument().map(nearest), names).to_string();
        match (call.function.name(), call.function) {
            (Some(name), _) => write!(f, "{name}({argument})"),
            (None, Function::Power(exponent)) => write!(f, "({argument})^{exponent}"),
            (None, _) => write!(f, "1/({argument})"),
        }
    }
}

impl fmt::Display for Named<'_, Monomial> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(monomial, names) = *self;
        if monomial.degree() == 0 {
            return f.write_str("1");
        }
        let mut separator = "";
        for factor in monomial.powers() {
            f.write_str(std::mem::replace(&mut separator, "*"))?;
            let name = names.get(factor.variable).filter(|name| !name.is_empty());
            match (name, factor.variable.checked_sub(FIRST_PARAMETER)) {
                (Some(name), _) => f.write_str(name)?,
                (None, Some(parameter)) => write!(f, "p{parameter}")?,
                (None, None) => write!(f, "x{}", factor.variable)?,
            }
            if factor.exponent > 1 {
                write!(f, "^{}", factor.exponent)?;
            }
        }
        monomial.calls().iter().try_for_each(|call| {
            write!(f, "{}{}", std::mem::replace(&mut separator, "*"), Named(call, names))
        })
    }
}

impl<T: Coefficient + fmt::Display + PartialOrd> fmt::Display for Named<'_, Polynomial<T>> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(polynomial, names) = *self;
        if polynomial.is_zero() {
            return f.write_str("0");
        }
        for (position, (monomial, coefficient)) in polynomial.terms().rev().enumerate() {
            let negative = *coefficient < T::zero();
            f.write_str(match (position, negative) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            })?;
            let size = if negative { -coefficient.clone() } else { coefficient.clone() };
            match (monomial.degree(), size.is_one()) {
                (0, _) => write!(f, "{size}")?,
                (_, true) => write!(f, "{}", Named(monomial, names))?,
                (_, false) => write!(f, "{size}*{}", Named(monomial, names))?,
            }
        }
        Ok(())
    }
}
