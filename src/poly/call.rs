//! A function of a polynomial, as a factor of a monomial.
//!
//! Sums of coefficient × variables × calls are closed under products, derivatives and substitution.
//! An argument's coefficients are exact whatever those around it are, so equal calls are equal
//! functions.

use super::{Monomial, Polynomial, Rational, exact};
use crate::expr::{Arithmetic, Builder, Function, Id, Step};
use crate::interval::Interval;
use crate::{Error, Result};
use num_traits::Signed;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The most functions that may stand one inside another.
const MAX_DEPTH: u64 = 64;
/// The most terms of an argument, with those of the arguments within it each time they occur.
const MAX_SIZE: u64 = 1_000_000;

/// f(a). Clones share the argument.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub(crate) function: Function,
    argument: Arc<Argument>,
}

#[derive(Debug)]
struct Argument {
    polynomial: Polynomial<Rational>,
    /// Holds each coefficient.
    enclosures: Box<[Interval]>,
    variables: Box<[usize]>,
    hash: u64,
    depth: u64,
    size: u64,
}

impl Call {
    pub(crate) fn new(function: Function, polynomial: Polynomial<Rational>) -> Self {
        let enclose =
            |c: &Rational| if c.is_one() { Interval::ONE } else { Interval::enclosing(c) };
        let enclosures: Box<[Interval]> = polynomial.terms().map(|(_, c)| enclose(c)).collect();
        let (mut hash, mut depth, mut size) = (0, 1, 0_u64);
        for ((monomial, _), enclosure) in polynomial.terms().zip(&enclosures) {
            let factors = monomial.factors().map(|i| i as u64);
            let calls = monomial.calls().iter().map(Self::fingerprint);
            hash = factors.chain(calls).fold(mix(hash, enclosure.lower().to_bits()), mix);
            size = size.saturating_add(1);
            for Self { argument, .. } in monomial.calls() {
                (depth, size) = (depth.max(argument.depth + 1), size.saturating_add(argument.size));
            }
        }
        let variables = polynomial.variables().into();
        let argument = Argument { polynomial, enclosures, variables, hash, depth, size };
        Self { function, argument: Arc::new(argument) }
    }

    /// Refuses a call that is past a limit.
    pub(super) fn check(&self) -> Result<()> {
        self.argument().check()?;
        Error::check_size("the nesting of functions", self.argument.depth, MAX_DEPTH)?;
        Error::check_size("the number of terms within a function", self.argument.size, MAX_SIZE)
    }

    pub(crate) fn argument(&self) -> &Polynomial<Rational> {
        &self.argument.polynomial
    }

    /// The argument's terms, with enclosures of their coefficients.
    pub(crate) fn terms(&self) -> impl Iterator<Item = (&Monomial, Interval)> {
        let monomials = self.argument().terms().map(|(monomial, _)| monomial);
        monomials.zip(self.argument.enclosures.iter().copied())
    }

    /// The variables of the argument, ascending.
    pub(crate) fn variables(&self) -> &[usize] {
        &self.argument.variables
    }

    /// Another function of the same argument.
    pub(crate) fn with_function(&self, function: Function) -> Self {
        Self { function, argument: self.argument.clone() }
    }

    /// A hash that is the same in every build.
    pub(crate) fn fingerprint(&self) -> u64 {
        mix(self.argument.hash, self.function.key())
    }

    /// The argument's value in any arithmetic.
    pub(crate) fn argument_in<A: Arithmetic>(&self, variable: &dyn Fn(usize) -> A) -> A {
        let terms = self.terms().map(|(monomial, c)| monomial.times_in(A::within(c), variable));
        terms.reduce(|sum, term| sum.sum(&term)).unwrap_or_else(|| A::number(0.0))
    }

    /// Its value in any arithmetic.
    pub(crate) fn value_in<A: Arithmetic>(&self, variable: &dyn Fn(usize) -> A) -> A {
        self.argument_in(variable).call(self.function)
    }

    /// Holds the argument's values on a box.
    pub(crate) fn argument_range(&self, region: &[Interval]) -> Interval {
        self.argument_in(&|i| region[i])
    }

    /// Whether it, and each call within it, passes a test on the range of its argument in a box.
    pub(crate) fn holds_on(
        &self,
        region: &[Interval],
        test: fn(Function, Interval) -> bool,
    ) -> bool {
        test(self.function, self.argument_range(region))
            && self.argument().calls().all(|inner| inner.holds_on(region, test))
    }

    /// Whether it, or a call within it, is the sign function.
    pub(crate) fn can_jump(&self) -> bool {
        self.function == Function::Sign || self.argument().calls().any(Self::can_jump)
    }

    /// Holds its value, if that is a number: it names no variable, and is proven to be defined.
    pub(super) fn constant(&self) -> Option<Interval> {
        (self.variables().is_empty() && self.holds_on(&[], Function::is_defined_on))
            .then(|| self.value_in(&|_| Interval::ENTIRE))
    }

    /// Its value, if that is plainly a fraction.
    pub(super) fn fraction(&self) -> Option<Rational> {
        (self.argument().degree() == 0).then_some(())?;
        let argument = self.argument().coefficient(&Monomial::one());
        match self.function {
            Function::Reciprocal => (!argument.is_zero()).then(|| Rational::ONE / argument),
            Function::Abs => Some(argument.abs()),
            _ => self.constant().filter(|value| value.width() == 0.0).map(|v| exact(v.lower())),
        }
    }

    /// The call with each variable `i` replaced by `image(i)`, where there is one. Its argument may
    /// come out faulty.
    pub(crate) fn substitute(&self, image: &dyn Fn(usize) -> Option<Polynomial<Rational>>) -> Self {
        match self.variables().iter().any(|&i| image(i).is_some()) {
            true => Self::new(self.function, self.argument().put(image, image)),
            false => self.clone(),
        }
    }

    pub(crate) fn renumber(&self, index: &dyn Fn(usize) -> usize) -> Self {
        match self.variables().iter().all(|&i| index(i) == i) {
            true => self.clone(),
            false => Self::new(self.function, self.argument().renumber(index)),
        }
    }

    /// Every partial derivative that is not zero, by ascending variable: the chain rule.
    pub(super) fn gradient(&self) -> Vec<(usize, Polynomial<Rational>)> {
        let outer = self.function.slope(&Slope::Argument(self.clone())).expanded();
        let chain = |(i, inner): (usize, Polynomial<Rational>)| {
            let pairs = outer.terms().flat_map(|a| inner.terms().map(move |b| (a, b)));
            (i, Polynomial::from_terms(pairs.map(|((a, p), (b, q))| (a * b, p * q))))
        };
        self.argument().gradient().into_iter().map(chain).collect()
    }

    /// Adds it to a program.
    pub(super) fn write(&self, builder: &mut Builder) -> Id {
        let argument = self.argument().write_near(builder);
        builder.push(Step::Call(self.function, argument))
    }
}

/// The arithmetic in which a function's derivative becomes calls that share its argument.
#[derive(Clone)]
enum Slope {
    Argument(Call),
    Terms(Polynomial<Rational>),
}

impl Slope {
    fn expanded(&self) -> Polynomial<Rational> {
        match self {
            Self::Argument(call) => call.argument().clone(),
            Self::Terms(terms) => terms.clone(),
        }
    }
}

impl Arithmetic for Slope {
    fn number(value: f64) -> Self {
        Self::Terms(Polynomial::constant(exact(value)))
    }

    fn negation(&self) -> Self {
        Self::Terms(-self.expanded())
    }

    fn sum(&self, other: &Self) -> Self {
        Self::Terms(self.expanded() + other.expanded())
    }

    fn product(&self, other: &Self) -> Self {
        Self::Terms(self.expanded() * other.expanded())
    }

    fn quotient(&self, divisor: f64) -> Self {
        Self::Terms(self.expanded().scaled(&(Rational::ONE / exact(divisor))))
    }

    fn call(&self, function: Function) -> Self {
        let call = match self {
            Self::Argument(call) => call.with_function(function),
            Self::Terms(terms) => Call::new(function, terms.clone()),
        };
        Self::Terms(Polynomial::from_terms([(call.into(), Rational::ONE)]))
    }
}

fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9e37_79b9_7f4a_7c15) * u128::from(b ^ 0xd1b5_4a32_d192_ed03);
    (product >> 64) as u64 ^ product as u64
}

/// By the last variable, so that a sum over a grid grows at its end, and then arbitrarily.
impl Ord for Call {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |call: &Self| (call.variables().last().copied(), call.function.key());
        key(self).cmp(&key(other)).then_with(|| {
            match Arc::ptr_eq(&self.argument, &other.argument) {
                true => Ordering::Equal,
                false => (self.argument.hash.cmp(&other.argument.hash))
                    .then_with(|| self.argument().terms().cmp(other.argument().terms())),
            }
        })
    }
}

impl PartialOrd for Call {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Call {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Call {}

impl Hash for Call {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fingerprint());
    }
}

/// An argument has no record, which is all that could change behind a shared reference.
impl std::panic::RefUnwindSafe for Argument {}
