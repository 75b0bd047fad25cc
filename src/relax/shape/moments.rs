//! The numbering of the moments.

use super::basis::SquareRules;
use crate::poly::{Monomial, Polynomial};
use crate::relax::forms::form::{Accumulator, Form};
use rustc_hash::FxHashMap;

/// A numbering of monomials, in which 1 comes first.
#[derive(Debug)]
pub(crate) struct Moments {
    numbers: FxHashMap<Monomial, usize>,
    pub(crate) monomials: Vec<Monomial>,
}

impl Default for Moments {
    fn default() -> Self {
        let mut moments = Self { numbers: FxHashMap::default(), monomials: Vec::new() };
        moments.number(Monomial::one());
        moments
    }
}

impl Moments {
    pub(crate) fn len(&self) -> usize {
        self.monomials.len()
    }

    pub(crate) fn find(&self, monomial: &Monomial) -> Option<usize> {
        self.numbers.get(monomial).copied()
    }

    /// The number of a monomial, which is given one if it has none.
    pub(crate) fn number(&mut self, monomial: Monomial) -> usize {
        *self.numbers.entry(monomial).or_insert_with_key(|monomial| {
            self.monomials.push(monomial.clone());
            self.monomials.len() - 1
        })
    }

    /// The moment of `polynomial·monomial`.
    pub(crate) fn form(
        &mut self,
        rules: &SquareRules,
        polynomial: &Polynomial,
        monomial: &Monomial,
        sum: &mut Accumulator,
    ) -> Form {
        for (term, value) in polynomial.terms() {
            let (product, factor) = rules.reduce(term * monomial);
            sum.add(self.number(product), factor * value);
        }
        sum.take()
    }
}
