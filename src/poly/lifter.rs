//! Polynomials with a further variable in place of each distinct call.

use super::{Call, Coefficient, Monomial, Polynomial, Rational};
use rustc_hash::FxHashMap;

/// The calls met so far. Each comes after those within its argument.
#[derive(Debug)]
pub(crate) struct Lifter {
    /// The variable that stands for the first call.
    first: usize,
    /// Each call, with its lifted argument.
    pub(crate) calls: Vec<(Call, Polynomial<Rational>)>,
    known: FxHashMap<Call, usize>,
}

impl Lifter {
    pub(crate) fn new(first: usize) -> Self {
        Self { first, calls: Vec::new(), known: FxHashMap::default() }
    }

    /// The terms, as a true polynomial.
    pub(crate) fn lift<T: Coefficient>(&mut self, polynomial: &Polynomial<T>) -> Polynomial<T> {
        Polynomial::collect(polynomial.terms().map(|(monomial, coefficient)| {
            let calls = monomial.calls().iter().map(|call| self.variable(call));
            (Monomial::product(monomial.factors().chain(calls)), coefficient.clone())
        }))
    }

    /// The variable that stands for a call.
    pub(crate) fn variable(&mut self, call: &Call) -> usize {
        if let Some(&variable) = self.known.get(call) {
            return variable;
        }
        let argument = self.lift(call.argument());
        let variable = self.first + self.calls.len();
        self.calls.push((call.clone(), argument));
        self.known.insert(call.clone(), variable);
        variable
    }
}
