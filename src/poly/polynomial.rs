//! The polynomial type and its algebra.

use super::coefficient::{as_float, is_float, multiple, power};
use super::written::{Operation, Written, write_terms};
use super::{Coefficient, Monomial, Origin, Variable};
use crate::expr::{Arithmetic, Builder, Expression, Id, Rounded, Step};
use crate::interval::Interval;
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
#[derive(Clone, Debug)]
pub struct Polynomial<T = f64> {
    /// Ascending and distinct in their monomials, with no zero coefficient.
    terms: Vec<(Monomial, T)>,
    origin: Origin,
    /// `None` if the terms are what was written.
    written: Option<Written>,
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
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        let is_rounded = is_float::<T>() && !collects_exactly(&terms);
        let written = is_rounded.then(|| record_terms(&terms));
        Self { written, ..Self::from_sorted(terms) }
    }

    /// The sum of terms that an operation has formed, which is not itself recorded.
    fn collect(terms: impl IntoIterator<Item = (Monomial, T)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by(|a, b| a.0.cmp(&b.0));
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
        let written = self.written();
        let expected = self.span();
        if point.len() < expected {
            return Err(Error::WrongLength { what: "the point", expected, found: point.len() });
        }
        let mut value = self.value_at(point);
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
        let terms = self.terms().filter_map(|(monomial, coefficient)| {
            Some((monomial.without(variable)?, multiple(coefficient, monomial.exponent(variable))))
        });
        let derivative = Self::collect(terms).with_origin(self.origin.clone());
        let is_exact =
            |(m, c): &(Monomial, T)| is_point(thin(c) * f64::from(m.exponent(variable)).into());
        if !is_float::<T>() || (self.written.is_none() && self.terms.iter().all(is_exact)) {
            return derivative;
        }
        derivative.with_written(Some(Builder::write(|builder| {
            let result = self.write(builder);
            let partial = builder.gradient(result).into_iter().find(|(i, _)| *i == variable);
            partial.map_or_else(|| builder.number(0.0), |(_, id)| id)
        })))
    }

    /// The polynomial raised to a power.
    #[must_use]
    pub fn pow(&self, exponent: u32) -> Self {
        self.expand_power(exponent).into_power_of(self, exponent)
    }

    /// Records that these terms are a power of `base`.
    pub(crate) fn into_power_of(self, base: &Self, exponent: u32) -> Self {
        let is_exact = |(_, c): &(Monomial, T)| is_point(thin(c).pow(exponent));
        let is_plain = base.written.is_none() && base.terms.len() <= 1;
        let written = match exponent {
            _ if !is_float::<T>() || (is_plain && base.terms.iter().all(is_exact)) => None,
            0 => None,
            1 => base.written.clone(),
            _ => Some(Written::new(Operation::Power(exponent), [base.record()])),
        };
        Self { written, ..self }
    }

    fn expand_power(&self, exponent: u32) -> Self {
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

    /// Whether the terms are just what was written.
    pub(crate) fn is_plain(&self) -> bool {
        self.written.is_none()
    }

    /// What was written, unless the terms are just that.
    pub(crate) fn written(&self) -> Option<Expression> {
        let compile = || Builder::write(|builder| self.write(builder));
        Some(self.written.as_ref()?.compiled().cloned().unwrap_or_else(compile))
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
            Some(written) => written.write(builder, |i| i),
            None => {
                let number = |c| Step::Number(as_float(c).unwrap_or(f64::NAN));
                write_terms(builder, self.terms().map(|(m, c)| (m, number(c))), Builder::variable)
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
        let is_recorded = is_float::<T>() && !is_nothing(left) && !is_nothing(right) && !is_plain();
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

    pub(super) fn negated(mut self) -> Self {
        self.terms.iter_mut().for_each(|(_, c)| *c = -std::mem::replace(c, T::zero()));
        Self { written: self.written.map(|w| Written::new(Operation::Negation, [w])), ..self }
    }

    pub(super) fn into_terms(self) -> Vec<(Monomial, T)> {
        self.terms
    }

    fn record(&self) -> Written {
        self.written.clone().unwrap_or_else(|| record_terms(&self.terms))
    }

    /// One more than the highest index of a variable.
    pub(crate) fn span(&self) -> usize {
        self.terms.last().and_then(|(m, _)| m.factors().next_back()).map_or(0, |last| last + 1)
    }

    /// The value of each term at a point that is long enough.
    pub(crate) fn term_values(&self, point: &[T]) -> impl Iterator<Item = T> {
        self.terms().map(|(m, c)| m.factors().fold(c.clone(), |value, i| value * point[i].clone()))
    }

    /// The sum of the terms at a point that is long enough.
    pub(crate) fn value_at(&self, point: &[T]) -> T {
        self.term_values(point).fold(T::zero(), |sum, term| sum + term)
    }

    /// The terms with each variable `i` renumbered `index(i)`.
    pub(crate) fn renumber(&self, index: impl Fn(usize) -> usize) -> Self {
        let renumber = |monomial: &Monomial| Monomial::product(monomial.factors().map(&index));
        Self::collect(self.terms().map(|(m, coefficient)| (renumber(m), coefficient.clone())))
    }

    /// The terms with a number put in for each variable that `value` gives one for.
    pub(crate) fn fix(&self, value: impl Fn(usize) -> Option<T>) -> Self {
        Self::collect(self.terms().map(|(monomial, coefficient)| {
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
        if is_float::<T>() {
            let is_exact = |(monomial, c): &(Monomial, T)| {
                self.position(monomial)
                    .map_or(true, |at| is_point(thin(&self.terms[at].1) + thin(c)))
            };
            let is_nothing = other.written.is_none() && other.is_zero();
            let is_plain = self.written.is_none() && other.written.is_none();
            if !(is_nothing || is_plain && other.terms.iter().all(is_exact)) {
                self.written = Some(Written::new(Operation::Sum, [self.record(), other.record()]));
            }
        }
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

    fn expand_product(&self, other: &Self) -> Self {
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

    fn position(&self, monomial: &Monomial) -> Result<usize, usize> {
        self.terms.binary_search_by(|(candidate, _)| candidate.cmp(monomial))
    }
}

impl Polynomial {
    /// Whether no coefficient is NaN or infinite.
    pub(crate) fn is_finite(&self) -> bool {
        self.terms().all(|(_, coefficient)| coefficient.is_finite())
    }

    /// The polynomial as it was written, with each variable `i` renumbered `index(i)`.
    pub(crate) fn compile(&self, builder: &mut Builder, index: impl Fn(usize) -> usize) -> Self {
        let compile = |written: &Written| {
            let result = written.write(builder, &index);
            builder.finish(result)
        };
        self.renumber(&index).with_written(self.written.as_ref().map(compile))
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
        self.written().unwrap_or_else(|| Builder::write(|b| self.write(b))).value_at(point)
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
                let times = |term: A, p: super::Power| match p.exponent {
                    1 => term.product(&variable(p.variable)),
                    exponent => term.product(&variable(p.variable).power(exponent)),
                };
                sum.sum(&monomial.powers().fold(A::number(c), times))
            }),
        }
    }

    /// The value of what was written in floating point, with the scale of its rounding.
    pub(crate) fn rounded_value(&self, point: &[f64], results: &mut Vec<Rounded>) -> Rounded {
        if self.written.is_some() {
            return self.value_in(|i| point[i].into(), results);
        }
        self.term_values(point).fold(0.0.into(), |sum: Rounded, term| sum.sum(&term.into()))
    }
}

impl Polynomial<super::Rational> {
    /// The polynomial with `value` in place of one variable.
    pub(crate) fn replace(&self, variable: usize, value: &Self) -> Self {
        let (touched, untouched): (Vec<_>, Vec<_>) =
            self.terms.iter().cloned().partition(|(monomial, _)| monomial.exponent(variable) > 0);
        let image = |i| if i == variable { value.clone() } else { Self::variable(i) };
        Self::from_terms(untouched) + Self::from_terms(touched).substitute(image)
    }

    /// Adds the terms to a program.
    pub(crate) fn write_near(&self, builder: &mut Builder) -> Id {
        let step = |c| match super::nearest(c) {
            near if is_point(Interval::enclosing(c)) => Step::Number(near),
            near => Step::Near(near),
        };
        write_terms(builder, self.terms().map(|(m, c)| (m, step(c))), Builder::variable)
    }
}

impl<T: Coefficient> std::iter::Sum for Polynomial<T> {
    fn sum<I: Iterator<Item = Self>>(summands: I) -> Self {
        let mut origin = Origin::Anonymous;
        let (mut terms, mut records, mut recorded) = (Vec::new(), Vec::new(), 0);
        for summand in summands {
            origin = origin.join(&summand.origin);
            let first = terms.len();
            terms.extend(summand.terms);
            if let Some(written) = summand.written {
                records.extend((recorded < first).then(|| record_terms(&terms[recorded..first])));
                records.push(written);
                recorded = terms.len();
            }
        }
        if records.is_empty() {
            return Self::from_terms(terms).with_origin(origin);
        }
        records.extend((recorded < terms.len()).then(|| record_terms(&terms[recorded..])));
        let written = Some(Written::new(Operation::Sum, records));
        Self { origin, written, ..Self::collect(terms) }
    }
}

impl From<Variable> for Polynomial {
    fn from(variable: Variable) -> Self {
        Self::variable(variable.index).with_origin(Origin::Model(variable.model))
    }
}

/// A float coefficient as an interval.
fn thin<T>(coefficient: &T) -> Interval {
    as_float(coefficient).map_or(Interval::ENTIRE, Interval::from)
}

fn is_point(result: Interval) -> bool {
    result.width() == 0.0
}

/// Whether adding up the like terms of a sorted list rounds nothing.
fn collects_exactly<T>(terms: &[(Monomial, T)]) -> bool {
    let mut runs = terms.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1);
    runs.all(|run| is_point(run.iter().map(|(_, c)| thin(c)).sum()))
}

fn record_terms<T>(terms: &[(Monomial, T)]) -> Written {
    let terms = terms.iter().map(|(m, c)| (m.clone(), as_float(c).unwrap_or(f64::NAN)));
    Written::new(Operation::Terms(terms.collect()), [])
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
