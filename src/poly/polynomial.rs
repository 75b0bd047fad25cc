//! The polynomial type and its algebra.

use super::coefficient::{multiple, power};
use super::{Coefficient, Monomial, Origin, Variable};
use crate::{Error, Result};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The highest degree that a product or power may have.
pub(crate) const MAX_DEGREE: usize = 1000;

/// The most terms that a product may have before like terms are collected.
pub(crate) const MAX_TERMS: usize = 10_000_000;

/// A sparse polynomial in variables numbered from 0.
///
/// `+`, `-` and `*` work between polynomials, references to them, [`Variable`]s and numbers. A
/// product past degree 1000 or ten million terms is not formed: it yields a faulty polynomial, whose
/// error is returned by [`check`](Self::check) and by whatever consumes it.
#[derive(Clone, Debug)]
pub struct Polynomial<T = f64> {
    /// Ascending and distinct in their monomials, with no zero coefficient.
    terms: Vec<(Monomial, T)>,
    origin: Origin,
}

impl<T> Default for Polynomial<T> {
    fn default() -> Self {
        Self { terms: Vec::new(), origin: Origin::Anonymous }
    }
}

impl<T: PartialEq> PartialEq for Polynomial<T> {
    fn eq(&self, other: &Self) -> bool {
        self.terms == other.terms
    }
}

impl<T: Coefficient> Polynomial<T> {
    /// The polynomial with no terms.
    pub fn zero() -> Self {
        Self::default()
    }

    /// A constant.
    pub fn constant(value: T) -> Self {
        Self::from_terms([(Monomial::one(), value)])
    }

    /// The variable with this index.
    pub fn variable(index: usize) -> Self {
        Self::from_terms([(Monomial::product([index]), T::one())])
    }

    /// The sum of the terms, which may come in any order and repeat a monomial.
    pub fn from_terms(terms: impl IntoIterator<Item = (Monomial, T)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, earlier| {
            let alike = later.0 == earlier.0;
            if alike {
                earlier.1 = earlier.1.clone() + later.1.clone();
            }
            alike
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { terms, origin: Origin::Anonymous }
    }

    /// The nonzero terms, in ascending order of their monomials.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &T)> + DoubleEndedIterator {
        self.terms.iter().map(|(monomial, coefficient)| (monomial, coefficient))
    }

    /// Whether there are no terms.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The highest degree of a term, 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.terms().map(|(monomial, _)| monomial.degree()).max().unwrap_or(0)
    }

    /// The coefficient of a monomial, zero if it is absent.
    pub fn coefficient(&self, monomial: &Monomial) -> T {
        self.position(monomial).map_or_else(|_| T::zero(), |at| self.terms[at].1.clone())
    }

    /// The indices of the variables that occur, ascending.
    pub fn variables(&self) -> Vec<usize> {
        let mut indices: Vec<usize> = self.terms().flat_map(|(m, _)| m.factors()).collect();
        indices.sort_unstable();
        indices.dedup();
        indices
    }

    /// The value where variable `i` is `point[i]`.
    ///
    /// # Errors
    /// If the point is too short or the polynomial is faulty.
    pub fn evaluate(&self, point: &[T]) -> Result<T> {
        self.check()?;
        let expected = self.span();
        if point.len() < expected {
            return Err(Error::WrongLength { what: "the point", expected, found: point.len() });
        }
        Ok(self.value_at(point))
    }

    /// The partial derivative with respect to the variable with this index.
    #[must_use]
    pub fn derivative(&self, variable: usize) -> Self {
        let terms = self.terms().filter_map(|(monomial, coefficient)| {
            Some((monomial.without(variable)?, multiple(coefficient, monomial.exponent(variable))))
        });
        Self::from_terms(terms).with_origin(self.origin.clone())
    }

    /// The polynomial raised to a power.
    #[must_use]
    pub fn pow(&self, exponent: u32) -> Self {
        if let Err(error) = check_degree(self.degree() as u64 * u64::from(exponent)) {
            return Self::faulty(error);
        }
        if self.degree() == 0 {
            let value = power(&self.coefficient(&Monomial::one()), exponent);
            return Self::constant(value).with_origin(self.origin.clone());
        }
        // The power of t terms has at most C(t − 1 + e, e) terms, and a power in n variables at
        // most C(n + d·e, n). Refusing on the smaller count spares the work of getting there.
        let by_terms = combinations(self.terms.len() - 1, exponent as usize);
        let by_degree = combinations(self.variables().len(), self.degree() * exponent as usize);
        if let Err(error) = check_terms(by_terms.min(by_degree)) {
            return Self::faulty(error);
        }
        match exponent {
            0 => Self::constant(T::one()).with_origin(self.origin.clone()),
            _ => (1..exponent).fold(self.clone(), |product, _| product.times(self)),
        }
    }

    /// The polynomial with each coefficient converted, such as from fractions to floats.
    pub fn map<U: Coefficient>(&self, mut convert: impl FnMut(&T) -> U) -> Polynomial<U> {
        let terms = self.terms().map(|(monomial, value)| (monomial.clone(), convert(value)));
        let terms = terms.filter(|(_, value)| !value.is_zero()).collect();
        Polynomial { terms, origin: self.origin.clone() }
    }

    /// The polynomial with each variable `i` replaced by `image(i)`.
    #[must_use]
    pub fn substitute(&self, mut image: impl FnMut(usize) -> Self) -> Self {
        let expand = |(monomial, coefficient): (&Monomial, &T)| {
            monomial.powers().fold(Self::constant(coefficient.clone()), |product, factor| {
                product.times(&image(factor.variable).pow(factor.exponent))
            })
        };
        let fault = self.check().err().map(Self::faulty);
        self.terms().map(expand).chain(fault).sum()
    }

    /// Reports what went wrong while the polynomial was put together, if anything did.
    ///
    /// # Errors
    /// If a product was past a limit, or a stencil left its grid.
    pub fn check(&self) -> Result<()> {
        match &self.origin {
            Origin::Faulty(error) => Err(Error::clone(error)),
            _ => Ok(()),
        }
    }

    /// A polynomial that carries `error` to whatever consumes it.
    pub(crate) fn faulty(error: Error) -> Self {
        Self::zero().with_origin(Origin::Faulty(Arc::new(error)))
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.origin
    }

    pub(crate) fn with_origin(self, origin: Origin) -> Self {
        Self { origin, ..self }
    }

    /// One more than the highest index of a variable.
    pub(crate) fn span(&self) -> usize {
        self.terms.last().and_then(|(m, _)| m.factors().next_back()).map_or(0, |last| last + 1)
    }

    /// The value of each term at a point that is long enough.
    pub(crate) fn term_values(&self, point: &[T]) -> impl Iterator<Item = T> {
        self.terms().map(|(m, c)| m.factors().fold(c.clone(), |value, i| value * point[i].clone()))
    }

    /// The value at a point that is long enough.
    pub(crate) fn value_at(&self, point: &[T]) -> T {
        self.term_values(point).fold(T::zero(), |sum, term| sum + term)
    }

    /// The polynomial with each variable `i` renumbered `index(i)`.
    pub(crate) fn renumber(&self, index: impl Fn(usize) -> usize) -> Self {
        let renumber = |monomial: &Monomial| Monomial::product(monomial.factors().map(&index));
        Self::from_terms(self.terms().map(|(m, coefficient)| (renumber(m), coefficient.clone())))
    }

    /// The polynomial with a number put in for each variable that `value` gives one for.
    pub(crate) fn fix(&self, value: impl Fn(usize) -> Option<T>) -> Self {
        Self::from_terms(self.terms().map(|(monomial, coefficient)| {
            let rest = Monomial::product(monomial.factors().filter(|&i| value(i).is_none()));
            let values = monomial.factors().filter_map(&value);
            (rest, values.fold(coefficient.clone(), |product, value| product * value))
        }))
    }

    /// Every partial derivative that is not zero, by ascending variable, in one pass.
    pub(crate) fn gradient(&self) -> Vec<(usize, Self)> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in self.terms() {
            for factor in monomial.powers() {
                let quotient = monomial.without(factor.variable).unwrap_or_default();
                terms.push((factor.variable, (quotient, multiple(coefficient, factor.exponent))));
            }
        }
        terms.sort_by_key(|(variable, _)| *variable);
        terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, Self::from_terms(run.iter().map(|(_, term)| term.clone()))))
            .collect()
    }

    /// The product with a number.
    pub(crate) fn scaled(&self, factor: &T) -> Self {
        self.map(|coefficient| coefficient.clone() * factor.clone())
    }

    /// Adds `other`. Short summands go in by position, so a long sum built term by term is cheap.
    pub(super) fn add_in_place(&mut self, other: Self) {
        const SHORT: usize = 16;
        self.origin = self.origin.join(&other.origin);
        if other.terms.len() > SHORT {
            let terms = std::mem::take(&mut self.terms).into_iter().chain(other.terms);
            self.terms = Self::from_terms(terms).terms;
            return;
        }
        for (monomial, coefficient) in other.terms {
            match self.position(&monomial) {
                Err(at) => self.terms.insert(at, (monomial, coefficient)),
                Ok(at) => {
                    self.terms[at].1 = self.terms[at].1.clone() + coefficient;
                    if self.terms[at].1.is_zero() {
                        self.terms.remove(at);
                    }
                }
            }
        }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        const SHORT: u64 = 256;
        let products = self.terms.len() as u64 * other.terms.len() as u64;
        let degree = (self.degree() + other.degree()) as u64;
        if let Err(error) = check_terms(products).and_then(|()| check_degree(degree)) {
            return Self::faulty(error);
        }
        let terms = self
            .terms()
            .flat_map(|(a, p)| other.terms().map(move |(b, q)| (a * b, p.clone() * q.clone())));
        let product = if products <= SHORT {
            Self::from_terms(terms)
        } else {
            let mut sums = FxHashMap::<Monomial, T>::default();
            for (monomial, coefficient) in terms {
                let sum = sums.entry(monomial).or_insert_with(T::zero);
                *sum = sum.clone() + coefficient;
            }
            Self::from_terms(sums)
        };
        product.with_origin(self.origin.join(&other.origin))
    }

    fn position(&self, monomial: &Monomial) -> Result<usize, usize> {
        self.terms.binary_search_by(|(candidate, _)| candidate.cmp(monomial))
    }
}

impl Polynomial {
    /// Whether no coefficient is NaN or infinite.
    pub(crate) fn is_finite(&self) -> bool {
        self.terms().all(|(_, coefficient)| coefficient.is_finite())
    }
}

impl<T: Coefficient> std::iter::Sum for Polynomial<T> {
    fn sum<I: Iterator<Item = Self>>(summands: I) -> Self {
        let mut origin = Origin::Anonymous;
        let sum = Self::from_terms(summands.flat_map(|summand| {
            origin = origin.join(&summand.origin);
            summand.terms
        }));
        sum.with_origin(origin)
    }
}

impl From<Variable> for Polynomial {
    fn from(variable: Variable) -> Self {
        Self::variable(variable.index).with_origin(Origin::Model(variable.model))
    }
}

fn check_degree(degree: u64) -> Result<()> {
    Error::check_size("the degree of a polynomial", degree, MAX_DEGREE as u64)
}

fn check_terms(terms: u64) -> Result<()> {
    Error::check_size("the number of expanded terms", terms, MAX_TERMS as u64)
}

/// C(a + b, b), saturating.
fn combinations(a: usize, b: usize) -> u64 {
    let (few, many) = (a.min(b), a.max(b));
    (1..=few).fold(1.0, |count, i| count * (many + i) as f64 / i as f64).round() as u64
}
