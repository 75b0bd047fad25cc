//! Products of variables, and of calls of functions.

use super::Call;
use crate::expr::Arithmetic;
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Mul;
use std::sync::Arc;

/// What a call adds to the degree. So a term of degree 2 or less is truly quadratic.
const CALL_DEGREE: usize = 3;
/// So many variables fit into a monomial's own 24 bytes.
const SHORT: usize = 5;

type Variables = SmallVec<[u32; 8]>;

/// One factor of a [`Monomial`]: a variable raised to a positive exponent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Power {
    /// The variable's index.
    pub variable: usize,
    /// Its exponent.
    pub exponent: u32,
}

/// A product of variables, such as x₀²x₃. The default is the monomial 1. A term of a model with
/// functions [may also have those](Self::has_functions) as factors.
///
/// Monomials are ordered lexicographically, with later variables the more significant. Those with
/// functions come last.
#[derive(Clone)]
pub struct Monomial(Factors);

/// The variables are in ascending order, each repeated by its exponent, and so are the calls.
#[derive(Clone)]
enum Factors {
    Short(u8, [u32; SHORT]),
    Long(Box<[u32]>),
    Mixed(Arc<(Variables, SmallVec<[Call; 1]>)>),
}

impl Monomial {
    /// The empty product.
    pub fn one() -> Self {
        Self(Factors::Short(0, [0; SHORT]))
    }

    /// The product of the variables with these indices, which may repeat.
    pub fn product(variables: impl IntoIterator<Item = usize>) -> Self {
        Self::one().with_factors(variables)
    }

    /// The sum of the exponents. Each function counts as 3, so that no such term passes for a
    /// constant, linear or quadratic one.
    #[inline]
    pub fn degree(&self) -> usize {
        self.indices().len() + CALL_DEGREE * self.calls().len()
    }

    /// The exponent of a variable outside any function, 0 if it is absent.
    pub fn exponent(&self, variable: usize) -> u32 {
        self.factors().filter(|&factor| factor == variable).count() as u32
    }

    /// The variables that occur outside any function, ascending, with their exponents.
    pub fn powers(&self) -> impl Iterator<Item = Power> + '_ {
        self.indices()
            .chunk_by(|a, b| a == b)
            .map(|run| Power { variable: run[0] as usize, exponent: run.len() as u32 })
    }

    /// Whether it has factors besides its [`powers`](Self::powers), such as exp x or 1/x.
    #[inline]
    pub fn has_functions(&self) -> bool {
        matches!(self.0, Factors::Mixed(_))
    }

    /// The variables outside any function, ascending, each repeated by its exponent.
    pub(crate) fn factors(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        self.indices().iter().map(|&variable| variable as usize)
    }

    /// The other factors, each repeated by its exponent.
    #[inline]
    pub(crate) fn calls(&self) -> &[Call] {
        match &self.0 {
            Factors::Mixed(mixed) => &mixed.1,
            _ => &[],
        }
    }

    /// The distinct calls, with their exponents.
    pub(crate) fn call_powers(&self) -> impl Iterator<Item = (&Call, u32)> {
        self.calls().chunk_by(|a, b| a == b).map(|run| (&run[0], run.len() as u32))
    }

    /// Every variable that it depends on, in no order and with repeats.
    pub(crate) fn variables(&self) -> impl Iterator<Item = usize> + '_ {
        self.factors().chain(self.calls().iter().flat_map(|call| call.variables().iter().copied()))
    }

    /// Its calls, times these variables.
    pub(crate) fn with_factors(&self, variables: impl IntoIterator<Item = usize>) -> Self {
        let narrow = |index| u32::try_from(index).unwrap_or(u32::MAX);
        let mut factors: Variables = variables.into_iter().map(narrow).collect();
        factors.sort_unstable();
        Self::of(&factors, self.calls())
    }

    /// Its variables, times these calls.
    pub(crate) fn with_calls(&self, calls: impl IntoIterator<Item = Call>) -> Self {
        let mut calls: SmallVec<[Call; 2]> = calls.into_iter().collect();
        calls.sort_unstable();
        Self::of(self.indices(), &calls)
    }

    /// The quotient by one variable, if it occurs outside any function.
    pub(crate) fn without(&self, variable: usize) -> Option<Self> {
        let position = self.factors().position(|factor| factor == variable)?;
        let mut factors = Variables::from_slice(self.indices());
        factors.remove(position);
        Some(Self::of(&factors, self.calls()))
    }

    /// `coefficient` times its value, in any arithmetic.
    pub(crate) fn times_in<A: Arithmetic>(
        &self,
        coefficient: A,
        variable: impl Fn(usize) -> A,
    ) -> A {
        let times = |term: A, (base, exponent): (A, u32)| match exponent {
            1 => term.product(&base),
            _ => term.product(&base.power(exponent)),
        };
        let term =
            self.powers().map(|p| (variable(p.variable), p.exponent)).fold(coefficient, times);
        self.call_powers().map(|(call, n)| (call.value_in(&variable), n)).fold(term, times)
    }

    #[inline]
    fn indices(&self) -> &[u32] {
        match &self.0 {
            Factors::Short(length, indices) => &indices[..usize::from(*length)],
            Factors::Long(indices) => indices,
            Factors::Mixed(mixed) => &mixed.0,
        }
    }

    #[inline]
    fn of(indices: &[u32], calls: &[Call]) -> Self {
        Self(if !calls.is_empty() {
            Factors::Mixed(Arc::new((indices.into(), calls.into())))
        } else if indices.len() > SHORT {
            Factors::Long(indices.into())
        } else {
            let padded = std::array::from_fn(|i| indices.get(i).copied().unwrap_or(0));
            Factors::Short(indices.len() as u8, padded)
        })
    }
}

impl Default for Monomial {
    fn default() -> Self {
        Self::one()
    }
}

impl From<Call> for Monomial {
    fn from(call: Call) -> Self {
        Self::of(&[], &[call])
    }
}

impl Mul for &Monomial {
    type Output = Monomial;

    fn mul(self, other: Self) -> Monomial {
        let mut factors = Variables::from_slice(self.indices());
        factors.extend_from_slice(other.indices());
        factors.sort_unstable();
        let product = Monomial::of(&factors, &[]);
        match self.has_functions() || other.has_functions() {
            true => product.with_calls(self.calls().iter().chain(other.calls()).cloned()),
            false => product,
        }
    }
}

impl Ord for Monomial {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let by_variables = || self.indices().iter().rev().cmp(other.indices().iter().rev());
        match self.has_functions() || other.has_functions() {
            true => {
                self.calls().iter().rev().cmp(other.calls().iter().rev()).then_with(by_variables)
            }
            false => by_variables(),
        }
    }
}

impl PartialOrd for Monomial {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Monomial {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Factors::Short(m, a), Factors::Short(n, b)) => m == n && a == b,
            _ => self.indices() == other.indices() && self.calls() == other.calls(),
        }
    }
}

impl Eq for Monomial {}

impl Hash for Monomial {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.indices().hash(state);
        self.calls().iter().for_each(|call| call.hash(state));
    }
}

impl std::fmt::Debug for Monomial {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Monomial({self})")
    }
}
