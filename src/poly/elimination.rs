//! One step of exact elimination, as presolve and the homotopy both take it. Each chooses its own
//! pivots.

use super::real::to_fraction;
use super::{Coefficient, Monomial, Polynomial};
use std::ops::Div;

impl<T: Coefficient + Div<Output = T> + 'static> Polynomial<T> {
    /// What a variable equals where the polynomial vanishes. It must occur in one term, by itself.
    pub(crate) fn solved_for(&self, variable: usize) -> Self {
        let pivot = self.coefficient(&Monomial::product([variable]));
        Self::variable(variable) - self.scaled(&(T::one() / pivot))
    }

    /// The polynomial with `value` in place of one variable. The coefficients are exact.
    pub(crate) fn replace(&self, variable: usize, value: &Self) -> Self {
        if self.has_functions() {
            let image = |i| (i == variable).then(|| value.clone());
            return self
                .put(&image, &|i| Some(image(i)?.map(|c| to_fraction(c).unwrap_or_default())));
        }
        let terms = self.terms().map(|(monomial, c)| (monomial.clone(), c.clone()));
        let (touched, untouched): (Vec<_>, Vec<_>) =
            terms.partition(|(monomial, _)| monomial.exponent(variable) > 0);
        let image = |i| if i == variable { value.clone() } else { Self::variable(i) };
        Self::from_terms(untouched) + Self::from_terms(touched).substitute(image)
    }
}
