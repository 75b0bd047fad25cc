//! Multiplying out, beside the record of what was written, within an allowance of work that keeps reading linear in the text.

use super::scalar::Scalar;
use crate::expr::Function;
use crate::interval::Interval;
use crate::io::{ReadCause, Source, quote};
use crate::poly::{Call, Expander, MAX_DEGREE, MAX_TERMS, Monomial, Polynomial};
use crate::{Error, Monitor, Problem};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// The work allowed for multiplying out the expressions of one text, in products of two terms.
/// Each byte of the text allows 16 more. High degrees and long fractions count several times.
const MAX_EXPANSION: u64 = 3_000_000;

const WORK_PER_BYTE: u64 = 16;

/// The work of putting one term in its place.
const SORTING: u64 = 3;

type Outcome<T> = Result<T, ReadCause>;

/// A sum that is still growing.
pub(in crate::io) type Terms<T> = FxHashMap<Monomial, T>;

/// The account of the work done and the terms kept while one text is read.
#[derive(Debug)]
pub(in crate::io) struct Expansion {
    bytes: u64,
    work: u64,
    kept: u64,
    /// Whether the text may hold functions and quotients of variables.
    has_functions: bool,
    /// log a, for each aᵇ whose exponent holds an unknown.
    logarithms: Vec<Call>,
}

impl Expansion {
    pub(in crate::io) fn of(source: &Source) -> Self {
        Self::of_length(source.text().len())
    }

    pub(in crate::io) fn of_length(bytes: usize) -> Self {
        Self { bytes: bytes as u64, work: 0, kept: 0, has_functions: false, logarithms: Vec::new() }
    }

    pub(in crate::io) fn with_functions(self) -> Self {
        Self { has_functions: true, ..self }
    }

    /// Refuses a problem in which the base of such a power may not be positive. It was read as exp(b·log a),
    /// which would silently leave out (−2)³ and 0¹.
    pub(in crate::io) fn check_bases(&self, problem: &Problem) -> Outcome<()> {
        let bounds = Vec::from_iter(problem.bounds().iter().map(|&bounds| Interval::from(bounds)));
        let is_doubtful = |call: &&Call| !call.function.is_defined_on(call.argument_range(&bounds));
        let Some(call) = self.logarithms.iter().find(is_doubtful) else { return Ok(()) };
        let name = call.variables().first().map_or(String::new(), |&i| quote(&problem.names()[i]));
        Err(ReadCause::Unsupported {
            what: format!("a variable exponent on a base in {name} that may not be positive"),
            advice: "bound the base above 0, or write exp(b*log(a)) if only positive bases are meant",
        })
    }

    pub(super) fn number<T: Scalar>(&mut self, text: &str) -> Outcome<Polynomial<T>> {
        let value = T::parse(text)?;
        self.charge(value.weight())?;
        Ok(Polynomial::constant(value))
    }

    /// Adds `summand` to `sum`, or subtracts it.
    pub(super) fn add<T: Scalar>(
        &mut self,
        sum: &mut Terms<T>,
        summand: &Polynomial<T>,
        subtract: bool,
    ) -> Outcome<()> {
        self.charge(SORTING * size(summand))?;
        self.check_terms(sum.len() as u64 + size(summand))?;
        for (monomial, value) in summand.terms() {
            let value = if subtract { -value.clone() } else { value.clone() };
            match sum.entry(monomial.clone()) {
                Entry::Vacant(place) => drop(place.insert(value)),
                Entry::Occupied(mut place) => {
                    self.charge(place.get().weight() + value.weight())?;
                    let total = finite(place.get().clone() + value)?;
                    place.insert(total);
                }
            }
        }
        Ok(())
    }

    pub(in crate::io) fn negate<T: Scalar>(
        &mut self,
        operand: &Polynomial<T>,
    ) -> Outcome<Polynomial<T>> {
        self.charge(size(operand))?;
        Ok(-operand)
    }

    pub(super) fn multiply<T: Scalar>(
        &mut self,
        left: &Polynomial<T>,
        right: &Polynomial<T>,
    ) -> Outcome<Polynomial<T>> {
        let degree = (left.degree() + right.degree()) as u64;
        check_degree(degree)?;
        let products = left.terms().len() as u64 * right.terms().len() as u64;
        let each = length(degree) + heaviest(left).max(heaviest(right)) - 1;
        self.charge(products.saturating_mul(each))?;
        if left.terms().len().min(right.terms().len()) > 1 {
            let product = left.clone() * right;
            self.charge(SORTING * product.terms().len() as u64)?;
            return checked(product);
        }
        // A product with one term keeps the order of the terms, and collects none.
        let pairs = left.terms().flat_map(|a| right.terms().map(move |b| (a, b)));
        let product = Polynomial::from_terms(pairs.map(|((a, p), (b, q))| (a * b, p.product(q))));
        checked(product.into_product_of(left, right))
    }

    pub(super) fn divide<T: Scalar>(
        &mut self,
        dividend: &Polynomial<T>,
        divisor: &Polynomial<T>,
    ) -> Outcome<Polynomial<T>> {
        let Some(divisor) = constant(divisor) else {
            let reciprocal = self.call("division by a variable", Function::Reciprocal, divisor)?;
            return self.multiply(dividend, &reciprocal);
        };
        if divisor.is_zero() {
            return Err(ReadCause::DivisionByZero);
        }
        self.charge(size(dividend).saturating_mul(heaviest(dividend).max(divisor.weight())))?;
        checked(dividend.map(|value| value.over(&divisor)).into_quotient_of(dividend, &divisor))
    }

    pub(super) fn power<T: Scalar>(
        &mut self,
        base: &Polynomial<T>,
        exponent: &Polynomial<T>,
    ) -> Outcome<Polynomial<T>> {
        let Some(exponent) = constant(exponent) else {
            let logarithm = self.call("a variable exponent", Function::Log, base)?;
            self.logarithms.extend(logarithm.calls().cloned());
            let product = self.multiply(exponent, &logarithm)?;
            return self.call("a variable exponent", Function::Exp, &product);
        };
        let one = Polynomial::constant(T::one());
        match (constant(base), exponent.whole()) {
            (Some(base), None) => self.apply("a fractional power", &base, &exponent, f64::powf),
            (None, None) => {
                let function = Function::Power(exponent.float().unwrap_or(f64::NAN));
                self.call("a fractional power of a variable", function, base)
            }
            (None, Some(..0)) => {
                let reciprocal =
                    self.call("a negative power of a variable", Function::Reciprocal, base)?;
                self.power(&reciprocal, &Polynomial::constant(-exponent))
            }
            (Some(_), Some(negative @ ..0)) => {
                let reciprocal = self.power_by_squaring(base, negative.unsigned_abs())?;
                self.divide(&one, &reciprocal.with_written(None))
            }
            (_, Some(whole)) => {
                let count = whole.unsigned_abs();
                let degree = base.degree().max(usize::from(!base.is_plain()));
                check_degree(count.saturating_mul(degree as u64))?;
                let power = if base.terms().len() <= 1 {
                    self.power_by_squaring(base, count)?
                } else {
                    // Squaring a sum forms far more products than multiplying by it in turn.
                    (0..count).try_fold(one, |product, _| self.multiply(&product, base))?
                };
                // Only a number can have a higher power, and that is rounded.
                Ok(match u32::try_from(count) {
                    Ok(count) => power.into_power_of(base, count),
                    Err(_) => power.with_written(None),
                })
            }
        }
    }

    /// A function of what need not be a number, if the text may hold that.
    pub(super) fn call<T: Scalar>(
        &mut self,
        what: &str,
        function: Function,
        argument: &Polynomial<T>,
    ) -> Outcome<Polynomial<T>> {
        let monitor = Monitor::default();
        let mut expander = Expander::new(&monitor);
        let result =
            self.has_functions.then(|| T::call(function, argument, &mut expander)).flatten();
        let result = result.ok_or_else(|| not_polynomial(what))?;
        self.charge(SORTING * size(argument) + expander.work().max(0.0) as u64)?;
        checked(result)
    }

    /// A function that is not polynomial, of constants.
    pub(super) fn apply<T: Scalar>(
        &self,
        name: &str,
        first: &T,
        second: &T,
        function: impl Fn(f64, f64) -> f64,
    ) -> Outcome<Polynomial<T>> {
        let value = first.rounded(second, function).ok_or_else(|| ReadCause::Unsupported {
            what: name.to_owned(),
            advice: "coefficients are exact here, so write a decimal or a fraction",
        })?;
        finite(value).map(Polynomial::constant)
    }

    /// Counts a finished polynomial against the limits on terms and digits.
    pub(in crate::io) fn keep<T: Scalar>(&mut self, polynomial: &Polynomial<T>) -> Outcome<()> {
        self.check_terms(size(polynomial))?;
        self.kept += size(polynomial);
        polynomial.terms().try_for_each(|(_, value)| value.check_length())
    }

    fn power_by_squaring<T: Scalar>(
        &mut self,
        base: &Polynomial<T>,
        count: u64,
    ) -> Outcome<Polynomial<T>> {
        match count {
            0 => Ok(Polynomial::constant(T::one())),
            1 => Ok(base.clone()),
            _ => {
                let half = self.power_by_squaring(base, count / 2)?;
                let square = self.multiply(&half, &half)?;
                if count.is_multiple_of(2) { Ok(square) } else { self.multiply(&square, base) }
            }
        }
    }

    fn charge(&mut self, work: u64) -> Outcome<()> {
        self.work = self.work.saturating_add(work);
        let limit = MAX_EXPANSION + WORK_PER_BYTE * self.bytes;
        Ok(Error::check_size("the number of term products in the expansion", self.work, limit)?)
    }

    fn check_terms(&self, more: u64) -> Outcome<()> {
        let limit = self.bytes.max(MAX_TERMS as u64);
        Ok(Error::check_size("the number of expanded terms", self.kept + more, limit)?)
    }
}

/// The value of a polynomial that is plainly a number.
pub(super) fn constant<T: Scalar>(polynomial: &Polynomial<T>) -> Option<T> {
    (polynomial.degree() == 0 && polynomial.is_plain())
        .then(|| polynomial.coefficient(&Monomial::one()))
}

pub(super) fn not_polynomial(what: impl Into<String>) -> ReadCause {
    ReadCause::NotPolynomial { what: what.into() }
}

/// How many terms a monomial counts as: it stores one entry for each unit of its degree.
fn length(degree: u64) -> u64 {
    1 + degree / 8
}

fn size<T: Scalar>(polynomial: &Polynomial<T>) -> u64 {
    polynomial.terms().map(|(monomial, _)| length(monomial.degree() as u64)).sum()
}

fn heaviest<T: Scalar>(polynomial: &Polynomial<T>) -> u64 {
    polynomial.terms().map(|(_, value)| value.weight()).max().unwrap_or(1)
}

fn check_degree(degree: u64) -> Outcome<()> {
    Ok(Error::check_size("the degree of a polynomial", degree, MAX_DEGREE as u64)?)
}

fn checked<T: Scalar>(polynomial: Polynomial<T>) -> Outcome<Polynomial<T>> {
    polynomial.check()?;
    let all_finite = polynomial.terms().all(|(_, value)| value.is_finite());
    if all_finite { Ok(polynomial) } else { Err(not_finite()) }
}

fn finite<T: Scalar>(value: T) -> Outcome<T> {
    if value.is_finite() { Ok(value) } else { Err(not_finite()) }
}

fn not_finite() -> ReadCause {
    ReadCause::OutOfRange {
        what: "the result".to_owned(),
        range: "a finite real number".to_owned(),
    }
}
