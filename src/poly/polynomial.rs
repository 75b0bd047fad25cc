//! The polynomial type and its algebra.

use super::coefficient::{is_float, multiple, power};
use super::real;
use super::written::{Operation, Summands, Written, collects_exactly, record_terms};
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
///
/// With `f64` coefficients a polynomial also remembers how it was written, and that is the function
/// it stands for: each literal is its float, and every operation is exact. Its
/// [`terms`](Self::terms), which `==` compares, are the expansion in floating point.
///
/// Such a polynomial may also hold [functions](#method.exp) and quotients, so the type stands for any
/// formula of a model. Each function is one more factor of its term.
#[derive(Clone, Debug)]
pub struct Polynomial<T = f64> {
    /// Ascending and distinct in their monomials, with no zero coefficient.
    pub(super) terms: Vec<(Monomial, T)>,
    pub(super) origin: Origin,
    /// `None` if the terms are what was written.
    pub(super) written: Option<Written>,
}

impl<T> Default for Polynomial<T> {
    fn default() -> Self {
        Self { terms: Vec::new(), origin: Origin::Anonymous, written: None }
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
        Self::recording(terms.into_iter().collect())
    }

    fn recording(mut terms: Vec<(Monomial, T)>) -> Self {
        sort(&mut terms);
        let is_rounded = is_float::<T>() && !collects_exactly(&terms);
        let written = is_rounded.then(|| record_terms(&terms));
        Self { written, ..Self::from_sorted(terms) }
    }

    /// The sum of terms that an operation has formed, which is not itself recorded.
    pub(super) fn collect(terms: impl IntoIterator<Item = (Monomial, T)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        sort(&mut terms);
        Self::from_sorted(terms)
    }

    fn from_sorted(mut terms: Vec<(Monomial, T)>) -> Self {
        terms.dedup_by(|later, earlier| {
            let alike = later.0 == earlier.0;
            if alike {
                earlier.1 = earlier.1.clone() + later.1.clone();
            }
            alike
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { terms, ..Self::default() }
    }

    /// The nonzero terms, in ascending order of their monomials.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &T)> + DoubleEndedIterator {
        self.terms.iter().map(|(monomial, coefficient)| (monomial, coefficient))
    }

    /// Whether there are no terms.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The highest [degree](Monomial::degree) of a term, 0 for the zero polynomial.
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
        self.calls().for_each(|call| indices.extend(call.variables()));
        indices.sort_unstable();
        indices.dedup();
        indices
    }

    /// The value where variable `i` is `point[i]`.
    ///
    /// # Errors
    /// If the point is too short, the polynomial is faulty, or a function has no finite value there.
    pub fn evaluate(&self, point: &[T]) -> Result<T> {
        self.check()?;
        let written = self.written();
        let expected = self.span();
        if point.len() < expected {
            return Err(Error::WrongLength { what: "the point", expected, found: point.len() });
        }
        let mut value = T::zero();
        if self.names_functions() {
            let Ok(point) = castaway::cast!(point, &[f64]) else {
                return self.require_polynomial(&[]).map(|()| value);
            };
            let expression = self.expression();
            let expected = expression.variables().max().map_or(0, |last| last + 1);
            if point.len() < expected {
                return Err(Error::WrongLength { what: "the point", expected, found: point.len() });
            }
            let value = expression.value_at(point);
            Error::require(
                value.is_finite(),
                "point",
                "one where each function has a finite value",
            )?;
            return Ok(super::coefficient::from_float(&value));
        }
        for (monomial, c) in self.terms() {
            value = value + monomial.factors().fold(c.clone(), |term, i| term * point[i].clone());
        }
        // A variable that cancels need not have a value.
        if let Some(written) = written.filter(|w| w.variables().all(|i| i < point.len()))
            && let Ok(point) = castaway::cast!(point, &[f64])
            && let Ok(value) = castaway::cast!(&mut value, &mut f64)
        {
            *value = written.value_at(point);
        }
        Ok(value)
    }

    /// The partial derivative with respect to the variable with this index.
    #[must_use]
    pub fn derivative(&self, variable: usize) -> Self {
        if self.names_functions() {
            let differentiate =
                |written| Written::new(Operation::Compiled(written), []).derivative(variable);
            let derivative = self.rewritten(differentiate, Self::variable);
            let origin = self.origin.join(&derivative.origin);
            return derivative.with_origin(origin);
        }
        let terms = self.terms().filter_map(|(monomial, coefficient)| {
            Some((monomial.without(variable)?, multiple(coefficient, monomial.exponent(variable))))
        });
        Self::collect(terms).with_origin(self.origin.clone()).into_derivative_of(self, variable)
    }

    /// The polynomial raised to a power.
    #[must_use]
    pub fn pow(&self, exponent: u32) -> Self {
        self.expand_power(exponent).into_power_of(self, exponent)
    }

    pub(super) fn expand_power(&self, exponent: u32) -> Self {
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
        let bases = self.variables().len() + self.calls().count();
        let by_degree = combinations(bases, self.degree() * exponent as usize);
        if let Err(error) = check_terms(by_terms.min(by_degree)) {
            return Self::faulty(error);
        }
        match exponent {
            0 => Self::constant(T::one()).with_origin(self.origin.clone()),
            _ => (1..exponent).fold(self.clone(), |product, _| product.expand_product(self)),
        }
    }

    /// The polynomial with the coefficient of each of its [`terms`](Self::terms) converted, such as
    /// from fractions to floats.
    pub fn map<U: Coefficient>(&self, mut convert: impl FnMut(&T) -> U) -> Polynomial<U> {
        let terms = self.terms().map(|(monomial, value)| (monomial.clone(), convert(value)));
        let terms = terms.filter(|(_, value)| !value.is_zero()).collect();
        Polynomial { terms, origin: self.origin.clone(), written: None }
    }

    /// The polynomial with each variable `i` replaced by `image(i)`.
    #[must_use]
    pub fn substitute(&self, mut image: impl FnMut(usize) -> Self) -> Self {
        if self.names_functions() {
            return self.rewritten(|written| written, image);
        }
        let expand = |(monomial, coefficient): (&Monomial, &T)| {
            monomial.powers().fold(Self::constant(coefficient.clone()), |product, factor| {
                product.times(&image(factor.variable).pow(factor.exponent))
            })
        };
        let fault = self.check().err().map(Self::faulty);
        let result: Self = self.terms().map(expand).chain(fault).sum();
        let Some(written) = self.written() else { return result };
        let mut images = FxHashMap::default();
        result.with_written(Some(
            written.substitute(|builder, i| {
                *images.entry(i).or_insert_with(|| image(i).write(builder))
            }),
        ))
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

    pub(super) fn negated(mut self) -> Self {
        self.terms.iter_mut().for_each(|(_, c)| *c = -std::mem::replace(c, T::zero()));
        Self { written: self.written.map(|w| Written::new(Operation::Negation, [w])), ..self }
    }

    pub(super) fn into_terms(self) -> Vec<(Monomial, T)> {
        self.terms
    }

    /// One more than the highest index of a variable.
    pub(crate) fn span(&self) -> usize {
        let last = match self.has_functions() {
            true => self.variables().pop(),
            false => self.terms.last().and_then(|(m, _)| m.factors().next_back()),
        };
        last.map_or(0, |last| last + 1)
    }

    /// The value of each term at a point that is long enough.
    pub(crate) fn term_values(&self, point: &[T]) -> impl Iterator<Item = T>
    where
        T: 'static,
    {
        self.terms().map(|(monomial, c)| real::term_value(monomial, c.clone(), point))
    }

    /// The sum of the terms at a point that is long enough.
    pub(crate) fn value_at(&self, point: &[T]) -> T
    where
        T: 'static,
    {
        self.term_values(point).fold(T::zero(), |sum, term| sum + term)
    }

    /// The terms with each variable `i` renumbered `index(i)`.
    pub(crate) fn renumber(&self, index: impl Fn(usize) -> usize) -> Self {
        let renumber = |monomial: &Monomial| {
            let moved = monomial.with_factors(monomial.factors().map(&index));
            match monomial.has_functions() {
                true => moved.with_calls(monomial.calls().iter().map(|call| call.renumber(&index))),
                false => moved,
            }
        };
        Self::collect(self.terms().map(|(m, coefficient)| (renumber(m), coefficient.clone())))
    }

    /// The terms with a number put in for each variable that `value` gives one for. Within a
    /// function, an interval has to be a point.
    pub(crate) fn fix(&self, value: impl Fn(usize) -> Option<T>) -> Self
    where
        T: 'static,
    {
        let fixed = Self::collect(self.terms().map(|(monomial, coefficient)| {
            let rest = monomial.with_factors(monomial.factors().filter(|&i| value(i).is_none()));
            let values = monomial.factors().filter_map(&value);
            (rest, values.fold(coefficient.clone(), |product, value| product * value))
        }));
        let is_touched = |call: &super::Call| call.variables().iter().any(|&i| value(i).is_some());
        if !fixed.calls().any(is_touched) {
            return fixed;
        }
        let exact = |i| real::to_fraction(&value(i)?).map(Polynomial::constant);
        fixed.map_calls(|call| call.substitute(&exact)).with_numbers()
    }

    /// Every partial derivative that is not zero, by ascending variable, in one pass.
    pub(crate) fn gradient(&self) -> Vec<(usize, Self)>
    where
        T: 'static,
    {
        let mut terms = Vec::new();
        for (monomial, coefficient) in self.terms() {
            for factor in monomial.powers() {
                let quotient = monomial.without(factor.variable).unwrap_or_default();
                terms.push((factor.variable, (quotient, multiple(coefficient, factor.exponent))));
            }
        }
        if self.has_functions() {
            self.chain_rule(&mut terms);
        }
        terms.sort_by_key(|(variable, _)| *variable);
        terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, Self::collect(run.iter().map(|(_, term)| term.clone()))))
            .collect()
    }

    /// The terms times a number.
    pub(crate) fn scaled(&self, factor: &T) -> Self {
        self.map(|coefficient| coefficient.clone() * factor.clone())
    }

    /// Adds `other`. Short summands go in by position, so a long sum built term by term is cheap.
    pub(super) fn add_in_place(&mut self, other: Self) {
        const SHORT: usize = 16;
        self.origin = self.origin.join(&other.origin);
        self.record_sum_with(&other);
        if other.terms.len() > SHORT {
            let terms = std::mem::take(&mut self.terms).into_iter().chain(other.terms);
            self.terms = Self::collect(terms).terms;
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
        self.expand_product(other).into_product_of(self, other)
    }

    pub(super) fn expand_product(&self, other: &Self) -> Self {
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
            Self::collect(terms)
        } else {
            let mut sums = FxHashMap::<Monomial, T>::default();
            for (monomial, coefficient) in terms {
                let sum = sums.entry(monomial).or_insert_with(T::zero);
                *sum = sum.clone() + coefficient;
            }
            Self::collect(sums)
        };
        product.with_origin(self.origin.join(&other.origin))
    }

    pub(super) fn position(&self, monomial: &Monomial) -> Result<usize, usize> {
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
        let (mut terms, mut records, mut recorded) = (Vec::new(), Summands::default(), 0);
        for summand in summands {
            origin = origin.join(&summand.origin);
            let first = terms.len();
            terms.extend(summand.terms);
            if let Some(written) = summand.written {
                if recorded < first {
                    records.push(record_terms(&terms[recorded..first]));
                }
                records.push(written);
                recorded = terms.len();
            }
        }
        if records.is_empty() {
            return Self::from_terms(terms).with_origin(origin);
        }
        if recorded < terms.len() {
            records.push(record_terms(&terms[recorded..]));
        }
        let written = Some(records.sum());
        Self { origin, written, ..Self::collect(terms) }
    }
}

/// A closure in a function that takes any iterator would be compiled, with its sort, once for each.
fn sort<T>(terms: &mut [(Monomial, T)]) {
    terms.sort_by(|a, b| a.0.cmp(&b.0));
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
