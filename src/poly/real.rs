//! The kinds of coefficient beside which functions can stand: floats, intervals and fractions.
//! The solvers for complex roots refuse functions, so no other kind meets one.

use super::{Coefficient, Monomial, Rational, exact};
use crate::expr::{Arithmetic, Function};
use crate::interval::Interval;
use std::any::Any;

const ONLY_REAL: &str = "functions are evaluated only in floats and intervals";

/// The value as a `U`, if that is its type.
#[inline(always)]
fn cast<T: 'static, U: 'static>(value: T) -> Option<U> {
    (&mut Some(value) as &mut dyn Any).downcast_mut::<Option<U>>()?.take()
}

/// The number in an enclosure, as a float or an interval.
#[inline(always)]
pub(super) fn enclosed<T: 'static>(number: Interval) -> Option<T> {
    cast(f64::within(number)).or_else(|| cast(number))
}

/// A fraction as a coefficient.
pub(super) fn from_fraction<T: 'static>(value: &Rational) -> T {
    let number = || if value.is_one() { Interval::ONE } else { Interval::enclosing(value) };
    cast(value.clone()).or_else(|| enclosed(number())).expect(ONLY_REAL)
}

/// The fraction that a coefficient is, if it is one number.
pub(super) fn to_fraction<T: Clone + 'static>(value: &T) -> Option<Rational> {
    let number = cast::<_, f64>(value.clone()).map(Interval::from).or_else(|| cast(value.clone()));
    let point = number.filter(|number| number.width() == 0.0);
    point.map(|point| exact(point.lower())).or_else(|| cast(value.clone()))
}

/// `coefficient` times a monomial's value at a point that is long enough.
#[inline]
pub(super) fn term_value<T: Coefficient + 'static>(
    monomial: &Monomial,
    coefficient: T,
    point: &[T],
) -> T {
    let term = monomial.factors().fold(coefficient, |value, i| value * point[i].clone());
    monomial.calls().iter().fold(term, |value, call| {
        let terms = call.terms().map(|(inner, c)| term_value(inner, number(c), point));
        value * apply(call.function, terms.fold(T::zero(), |sum, term| sum + term))
    })
}

/// f(x).
#[inline(always)]
pub(super) fn apply<X: Clone + 'static>(function: Function, x: X) -> X {
    let float = cast(x.clone()).and_then(|x| cast(function.value(x)));
    float.or_else(|| cast(cast::<_, Interval>(x)?.call(function))).expect(ONLY_REAL)
}

/// [`enclosed`], where only floats and intervals can occur.
#[inline(always)]
pub(super) fn number<X: 'static>(number: Interval) -> X {
    enclosed(number).expect(ONLY_REAL)
}
