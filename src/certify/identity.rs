//! Checking a sum-of-squares certificate, without trusting whatever produced it.

use super::matrix::{IntervalMatrix, Spectrum};
use crate::interval::Interval;
use crate::poly::{Monomial, Polynomial};
use faer::MatRef;
use rustc_hash::FxHashMap;

/// What is left of a polynomial p after taking off terms that are never negative on the feasible
/// set. There, p is at least the remainder, however poorly the terms were chosen.
#[derive(Clone, Debug)]
pub(crate) struct Remainder(FxHashMap<Monomial, Interval>);

impl Remainder {
    pub(crate) fn of(polynomial: &Polynomial<Interval>) -> Self {
        Self(polynomial.terms().map(|(monomial, &c)| (monomial.clone(), c)).collect())
    }

    /// Takes off g·‖Lᵀ·basis‖², for a constraint g ≥ 0 and an L with LLᵀ near `gram`.
    pub(crate) fn subtract_squares(
        &mut self,
        g: &Polynomial<Interval>,
        basis: &[Monomial],
        gram: MatRef<'_, f64>,
    ) {
        let Some(spectrum) = Spectrum::of(gram) else { return };
        let root = IntervalMatrix::thin(spectrum.scaled_vectors(|value| value.max(0.0).sqrt()));
        let gram = root.times(&root.transpose());
        for (i, a) in basis.iter().enumerate() {
            for (j, b) in basis[..=i].iter().enumerate() {
                let weight = if i == j { gram.at(i, j) } else { gram.at(i, j) + gram.at(j, i) };
                self.subtract(g, &(a * b), weight);
            }
        }
    }

    /// Takes off weight·monomial·h, for a constraint h = 0.
    pub(crate) fn subtract_multiple(
        &mut self,
        h: &Polynomial<Interval>,
        monomial: &Monomial,
        weight: f64,
    ) {
        self.subtract(h, monomial, weight.into());
    }

    pub(crate) fn into_polynomial(self) -> Polynomial<Interval> {
        Polynomial::from_terms(self.0)
    }

    fn subtract(
        &mut self,
        polynomial: &Polynomial<Interval>,
        monomial: &Monomial,
        weight: Interval,
    ) {
        for (term, &coefficient) in polynomial.terms() {
            *self.0.entry(term * monomial).or_insert(Interval::ZERO) -= weight * coefficient;
        }
    }
}
