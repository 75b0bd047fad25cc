//! Polynomials as text.

use super::{Coefficient, FIRST_PARAMETER, Monomial, Polynomial};
use std::fmt;

/// Writes `x0^2*x3`, and `1` for the empty product. A model's parameters are `p0`, `p1`, …
impl fmt::Display for Monomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.degree() == 0 {
            return f.write_str("1");
        }
        for (position, factor) in self.powers().enumerate() {
            f.write_str(if position > 0 { "*" } else { "" })?;
            match factor.variable.checked_sub(FIRST_PARAMETER) {
                Some(parameter) => write!(f, "p{parameter}")?,
                None => write!(f, "x{}", factor.variable)?,
            }
            if factor.exponent > 1 {
                write!(f, "^{}", factor.exponent)?;
            }
        }
        Ok(())
    }
}

/// Writes `2*x0^2*x3 - x1 + 0.5`, with the terms in descending order.
impl<T: Coefficient + fmt::Display + PartialOrd> fmt::Display for Polynomial<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return f.write_str("0");
        }
        for (position, (monomial, coefficient)) in self.terms().rev().enumerate() {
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
                (_, true) => write!(f, "{monomial}")?,
                (_, false) => write!(f, "{size}*{monomial}")?,
            }
        }
        Ok(())
    }
}
