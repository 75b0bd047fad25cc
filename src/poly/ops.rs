//! Arithmetic operators between polynomials, variables and numbers.

use super::{Coefficient, Polynomial, Variable};
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

impl<T: Coefficient> From<&Self> for Polynomial<T> {
    fn from(polynomial: &Self) -> Self {
        polynomial.clone()
    }
}

impl From<&Variable> for Polynomial {
    fn from(variable: &Variable) -> Self {
        Self::from(*variable)
    }
}

impl From<f64> for Polynomial {
    fn from(value: f64) -> Self {
        Self::constant(value)
    }
}

impl<T: Coefficient, R: Into<Self>> AddAssign<R> for Polynomial<T> {
    fn add_assign(&mut self, other: R) {
        self.add_in_place(other.into());
    }
}

impl<T: Coefficient, R: Into<Self>> SubAssign<R> for Polynomial<T> {
    fn sub_assign(&mut self, other: R) {
        self.add_in_place(other.into().neg());
    }
}

impl<T: Coefficient, R: Into<Self>> MulAssign<R> for Polynomial<T> {
    fn mul_assign(&mut self, other: R) {
        *self = self.times(&other.into());
    }
}

/// One binary operator, from its assigning form, for every kind of left operand.
macro_rules! operator {
    ($Trait:ident, $method:ident, $assign:ident) => {
        operator!(@impl $Trait, $method, $assign, [T: Coefficient, R: Into<Polynomial<T>>], T, Polynomial<T>, R);
        operator!(@impl $Trait, $method, $assign, [T: Coefficient, R: Into<Polynomial<T>>], T, &Polynomial<T>, R);
        operator!(@impl $Trait, $method, $assign, [R: Into<Polynomial>], f64, Variable, R);
        operator!(@impl $Trait, $method, $assign, [R: Into<Polynomial>], f64, &Variable, R);
        operator!(@impl $Trait, $method, $assign, [], f64, f64, Polynomial);
        operator!(@impl $Trait, $method, $assign, [], f64, f64, &Polynomial);
        operator!(@impl $Trait, $method, $assign, [], f64, f64, Variable);
        operator!(@impl $Trait, $method, $assign, [], f64, f64, &Variable);
    };
    (@impl $Trait:ident, $method:ident, $assign:ident, [$($generics:tt)*], $T:ty, $Left:ty, $Right:ty) => {
        impl<$($generics)*> $Trait<$Right> for $Left {
            type Output = Polynomial<$T>;

            fn $method(self, other: $Right) -> Polynomial<$T> {
                let mut result = Polynomial::<$T>::from(self);
                result.$assign(other);
                result
            }
        }
    };
}

operator!(Add, add, add_assign);
operator!(Sub, sub, sub_assign);
operator!(Mul, mul, mul_assign);

impl<T: Coefficient> Neg for &Polynomial<T> {
    type Output = Polynomial<T>;

    fn neg(self) -> Polynomial<T> {
        self.clone().negated()
    }
}

impl<T: Coefficient> Neg for Polynomial<T> {
    type Output = Self;

    fn neg(self) -> Self {
        self.negated()
    }
}

impl Neg for Variable {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        -Polynomial::from(self)
    }
}

macro_rules! quotient {
    ($Left:ty: $($Right:ty),*) => {$(
        /// It is undefined where the divisor vanishes.
        impl Div<$Right> for $Left {
            type Output = Polynomial;

            fn div(self, divisor: $Right) -> Polynomial {
                Polynomial::from(self).over(&Polynomial::from(divisor))
            }
        }
    )*};
}

macro_rules! division {
    ($($Left:ty),*) => {$(
        impl Div<f64> for $Left {
            type Output = Polynomial;

            fn div(self, divisor: f64) -> Polynomial {
                let dividend = Polynomial::from(self);
                dividend.map(|coefficient| coefficient / divisor).into_quotient_of(&dividend, &divisor)
            }
        }

        quotient!($Left: Polynomial, &Polynomial, Variable, &Variable);
    )*};
}

division!(Polynomial, &Polynomial, Variable, &Variable);
quotient!(f64: Polynomial, &Polynomial, Variable, &Variable);

impl Sum<Variable> for Polynomial {
    fn sum<I: Iterator<Item = Variable>>(variables: I) -> Self {
        variables.map(Self::from).sum()
    }
}

impl<'a> Sum<&'a Variable> for Polynomial {
    fn sum<I: Iterator<Item = &'a Variable>>(variables: I) -> Self {
        variables.copied().sum()
    }
}

impl Product<Variable> for Polynomial {
    fn product<I: Iterator<Item = Variable>>(variables: I) -> Self {
        variables.map(Self::from).product()
    }
}

impl<'a> Product<&'a Variable> for Polynomial {
    fn product<I: Iterator<Item = &'a Variable>>(variables: I) -> Self {
        variables.copied().product()
    }
}

impl<T: Coefficient> Product for Polynomial<T> {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::constant(T::one()), |product, factor| product.times(&factor))
    }
}
