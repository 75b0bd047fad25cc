//! The kinds of number in which an expression is evaluated.

use super::function::Function;
use super::step::{Expression, Step};
use crate::interval::Interval;
use dashu_int::ops::BitTest;
use dashu_ratio::RBig;

/// What evaluating a [`Step`] needs.
pub(crate) trait Arithmetic: Sized {
    fn number(value: f64) -> Self;
    fn near(value: f64) -> Self {
        Self::number(value)
    }
    /// The number that a narrow interval holds.
    fn within(number: Interval) -> Self {
        if number.width() == 0.0 {
            Self::number(number.lower())
        } else {
            Self::near(number.midpoint())
        }
    }
    fn negation(&self) -> Self;
    fn sum(&self, other: &Self) -> Self;
    fn product(&self, other: &Self) -> Self;
    fn quotient(&self, divisor: f64) -> Self;
    fn call(&self, function: Function) -> Self;
    fn power(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::number(1.0),
            1 => self.product(&Self::number(1.0)),
            2 => self.product(self),
            _ if exponent.is_multiple_of(2) => self.power(exponent / 2).power(2),
            _ => self.power(exponent - 1).product(self),
        }
    }
}

impl Step {
    /// Its result, from those of the earlier steps.
    #[inline]
    pub(crate) fn apply<A: Arithmetic>(self, earlier: &[A], variable: impl Fn(usize) -> A) -> A {
        let at = |id: u32| &earlier[id as usize];
        match self {
            Self::Number(value) => A::number(value),
            Self::Near(value) => A::near(value),
            Self::Variable(index) => variable(index as usize),
            Self::Negation(a) => at(a).negation(),
            Self::Sum(a, b) => at(a).sum(at(b)),
            Self::Difference(a, b) => at(a).sum(&at(b).negation()),
            Self::Product(a, b) => at(a).product(at(b)),
            Self::Quotient(a, divisor) => at(a).quotient(divisor),
            Self::Power(a, exponent) => at(a).power(exponent),
            Self::Call(function, a) => at(a).call(function),
        }
    }
}

impl Function {
    /// Its derivative, where it is smooth. Each is one product, or nearly, of calls.
    pub(crate) fn slope<A: Arithmetic>(self, x: &A) -> A {
        let (one, square) = (A::number(1.0), |y: A| y.power(2));
        match self {
            Self::Exp => x.call(self),
            Self::Log => x.call(Self::Reciprocal),
            Self::Power(exponent) => {
                let lower = Interval::from(exponent) - Interval::ONE;
                A::number(exponent).product(&match lower.width() == 0.0 {
                    true => x.call(Self::Power(lower.lower())),
                    false => x.call(self).product(&x.call(Self::Reciprocal)),
                })
            }
            Self::Reciprocal => square(x.call(self)).negation(),
            Self::Sin => x.call(Self::Cos),
            Self::Cos => x.call(Self::Sin).negation(),
            Self::Tan => one.sum(&square(x.call(self))),
            Self::Sinh => x.call(Self::Cosh),
            Self::Cosh => x.call(Self::Sinh),
            Self::Tanh => one.sum(&square(x.call(self)).negation()),
            Self::Atan => square(x.call(self).call(Self::Cos)),
            Self::Abs => x.call(Self::Sign),
            Self::Sign => A::number(0.0),
            Self::Entropy => one.sum(&x.call(Self::Log)),
        }
    }
}

impl Expression {
    /// Its value. That of each step is left in `results`.
    pub(crate) fn evaluate<A: Arithmetic + Clone>(
        &self,
        variable: impl Fn(usize) -> A,
        results: &mut Vec<A>,
    ) -> A {
        results.clear();
        results.reserve(self.steps().len());
        for step in self.steps() {
            results.push(step.apply(results, &variable));
        }
        results[results.len() - 1].clone()
    }

    /// Its value at a point. A short expression that cancels is evaluated exactly, and then rounded.
    pub(crate) fn value_at(&self, point: &[f64]) -> f64 {
        let rounded = self.evaluate(|i| Rounded::number(point[i]), &mut Vec::new());
        let cancels = rounded.scale > 16.0 * rounded.value.abs();
        let exact = cancels.then(|| self.exact_value(point)).flatten();
        exact.map_or(rounded.value, |exact| exact.to_f64().value())
    }

    /// Its exact value at a point, unless that is much work.
    pub(crate) fn exact_value(&self, point: &[f64]) -> Option<RBig> {
        const MAX_STEPS: usize = 2000;
        (self.steps().len() <= MAX_STEPS).then_some(())?;
        self.evaluate(|i| Fraction::number(point[i]), &mut Vec::new()).0
    }
}

impl Arithmetic for f64 {
    fn number(value: f64) -> Self {
        value
    }

    fn negation(&self) -> Self {
        -self
    }

    fn sum(&self, other: &Self) -> Self {
        self + other
    }

    fn product(&self, other: &Self) -> Self {
        self * other
    }

    fn quotient(&self, divisor: f64) -> Self {
        self / divisor
    }

    fn call(&self, function: Function) -> Self {
        function.value(*self)
    }
}

/// An enclosure holds the values at the points where there are any. It does not show that there are.
impl Arithmetic for Interval {
    fn within(number: Interval) -> Self {
        number
    }

    fn call(&self, function: Function) -> Self {
        function.range(*self).unwrap_or(Self::ENTIRE)
    }

    fn number(value: f64) -> Self {
        value.into()
    }

    fn near(value: f64) -> Self {
        Self::between(value.next_down(), value.next_up())
    }

    fn negation(&self) -> Self {
        -*self
    }

    fn sum(&self, other: &Self) -> Self {
        *self + *other
    }

    fn product(&self, other: &Self) -> Self {
        *self * *other
    }

    fn quotient(&self, divisor: f64) -> Self {
        *self / divisor.into()
    }

    fn power(&self, exponent: u32) -> Self {
        self.pow(exponent)
    }
}

/// A value in floating point, and the scale of its rounding error. For a sum of terms that is the
/// size of the largest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounded {
    pub(crate) value: f64,
    pub(crate) scale: f64,
}

impl From<f64> for Rounded {
    fn from(value: f64) -> Self {
        Self { value, scale: value.abs() }
    }
}

impl Arithmetic for Rounded {
    fn number(value: f64) -> Self {
        value.into()
    }

    fn negation(&self) -> Self {
        Self { value: -self.value, ..*self }
    }

    fn sum(&self, other: &Self) -> Self {
        Self { value: self.value + other.value, scale: self.scale.max(other.scale) }
    }

    fn product(&self, other: &Self) -> Self {
        /// A factor counts as at least this share of its scale, so that a multiple root has one.
        const LEAST: f64 = 1e-4;
        let size = |x: &Self| x.value.abs().max(LEAST * x.scale);
        let scale = (size(self) * other.scale).max(size(other) * self.scale);
        Self { value: self.value * other.value, scale }
    }

    fn quotient(&self, divisor: f64) -> Self {
        Self { value: self.value / divisor, scale: self.scale / divisor.abs() }
    }

    fn call(&self, function: Function) -> Self {
        /// Near a pole or far along a wave the argument's rounding would excuse any value.
        const MOST: f64 = 16.0;
        let value = function.value(self.value);
        let inherited = function.slope(&self.value).abs() * self.scale;
        Self { value, scale: value.abs().max(inherited.min(MOST * value.abs().max(1.0))) }
    }
}

/// An exact value, unless it is unknown or has grown too long.
#[derive(Clone, Debug)]
struct Fraction(Option<RBig>);

impl Fraction {
    fn combine(&self, other: &Self, operation: impl Fn(&RBig, &RBig) -> RBig) -> Self {
        const MAX_BITS: usize = 8192;
        let is_short = |x: &RBig| x.numerator().bit_len() + x.denominator().bit_len() <= MAX_BITS;
        Self(self.0.as_ref().zip(other.0.as_ref()).map(|(a, b)| operation(a, b)).filter(is_short))
    }
}

impl Arithmetic for Fraction {
    fn number(value: f64) -> Self {
        Self(RBig::try_from(value).ok())
    }

    fn near(_: f64) -> Self {
        Self(None)
    }

    fn negation(&self) -> Self {
        Self(self.0.as_ref().map(|value| -value))
    }

    fn sum(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a + b)
    }

    fn product(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a * b)
    }

    fn quotient(&self, divisor: f64) -> Self {
        self.combine(&Self(Self::number(divisor).0.filter(|d| !d.is_zero())), |a, b| a / b)
    }

    fn call(&self, function: Function) -> Self {
        Self(self.0.as_ref().and_then(|x| match function {
            Function::Reciprocal => (!x.is_zero()).then(|| RBig::ONE / x),
            Function::Abs => Some(num_traits::Signed::abs(x)),
            _ => None,
        }))
    }
}

/// An exact value modulo the prime 2⁶¹ − 1, as a numerator and a denominator. At a random point it
/// tells two functions apart however they are written (J. T. Schwartz, J. ACM 27, 1980, 701-717).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Residue([u64; 2]);

const PRIME: u64 = (1 << 61) - 1;

fn times(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    ((product as u64 & PRIME) + (product >> 61) as u64) % PRIME
}

impl Residue {
    pub(crate) fn whole(value: u64) -> Self {
        Self([value % PRIME, 1])
    }

    /// The residue as one number, by Fermat's little theorem.
    pub(crate) fn reduced(self) -> u64 {
        let Self([numerator, denominator]) = self;
        let digits = (0..61).rev().map(|bit| (PRIME - 2) >> bit & 1 == 1);
        let next = |power, digit| times(times(power, power), if digit { denominator } else { 1 });
        times(numerator, digits.fold(1, next))
    }
}

impl Arithmetic for Residue {
    fn number(value: f64) -> Self {
        let (mantissa, exponent, sign) = num_traits::Float::integer_decode(value);
        let size = Self([times(mantissa, 1 << exponent.rem_euclid(61)), 1]);
        if sign < 0 { size.negation() } else { size }
    }

    fn negation(&self) -> Self {
        Self([(PRIME - self.0[0]) % PRIME, self.0[1]])
    }

    fn sum(&self, &Self([c, d]): &Self) -> Self {
        let [a, b] = self.0;
        Self([(times(a, d) + times(c, b)) % PRIME, times(b, d)])
    }

    fn product(&self, other: &Self) -> Self {
        Self([0, 1].map(|i| times(self.0[i], other.0[i])))
    }

    fn quotient(&self, divisor: f64) -> Self {
        Self([self.0[0], times(self.0[1], Self::number(divisor).0[0])])
    }

    /// An arbitrary map of high degree for each function.
    fn call(&self, function: Function) -> Self {
        let key = Self::whole(function.key());
        self.sum(&key).power(65_537).sum(&key.power(2))
    }
}
